// The sheets and remnants to cut from.

import { button, input, labelled, tag } from "./dom.js";
import { chooseFiles } from "./drops.js";
import { edit, state } from "./store.js";

function stockEndings() {
  const { drawings = [], lists = [] } = state.overview?.endings ?? {};
  return [...drawings, ...lists].map((ending) => `.${ending}`).join();
}

/** @param {string} text */
const addSheet = (text) => text.trim() && edit({ kind: "add", list: "stock", text });

/** @param {Texts} stock @param {number} place @param {string} unit */
function stockRow(stock, place, unit) {
  const field = (/** @type {string} */ key, /** @type {Record<string, unknown>} */ properties) =>
    input(stock[key] ?? "", (text) => edit({ kind: "change", list: "stock", place, key, text }), properties);
  const grade = [stock.thickness, stock.material].filter(Boolean).join(" ");
  return tag(
    "div.row.labelled",
    {},
    stock.sheet
      ? tag("label.grow", {}, tag("span", {}, `Sheet, ${unit}${grade && `: ${grade}`}`), field("sheet", {}))
      : tag("p.grow", {}, tag("b", {}, stock.list ? "Stock list" : "Remnant"), tag("br"), stock.list ?? stock.remnant),
    !stock.list &&
      labelled(
        "How many",
        field("count", { class: "short", placeholder: stock.sheet ? "plenty" : "1", inputmode: "numeric" }),
      ),
    !stock.list && labelled("Price", field("price", { class: "short", placeholder: "85, 1.2/kg" })),
    button("✕", () => edit({ kind: "remove", list: "stock", place }), {
      "aria-label": `Remove ${stock.sheet ?? stock.list ?? stock.remnant}`,
    }),
  );
}

/** @param {JobView} job */
export function stockPanel({ stock, unit, usualSheets }) {
  return tag(
    "div.stack",
    {},
    tag("h2", {}, "Stock"),
    tag(
      "div.stack",
      {},
      stock.map((own, place) => stockRow(own, place, unit)),
    ),
    stock.length === 0 &&
      tag(
        "div.columns",
        {},
        usualSheets.map((size) => button(size.replace("x", " × "), () => addSheet(size))),
      ),
    tag(
      "div.row",
      {},
      input("", addSheet, {
        id: "add-sheet",
        class: "grow",
        placeholder: `Add a size: ${usualSheets[2]}`,
        "aria-label": `Add a sheet by its size in ${unit}`,
      }),
      button("Remnant or list…", () => chooseFiles("stock", stockEndings()), { id: "add-stock" }),
    ),
  );
}
