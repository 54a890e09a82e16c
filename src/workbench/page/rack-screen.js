// The sheets and remnants in hand.

import { download } from "./api.js";
import { button, byId, input, labelled, onceButton, render, table, tableRow, tag } from "./dom.js";
import { chooseFiles, stockEndings } from "./drops.js";
import { note } from "./messages.js";
import { changed, command, inTurn, reload, shown, state } from "./store.js";

/** The sheets that are being typed in. @type {Texts} */
const typed = {};

async function add() {
  if (await command({ do: "add-to-rack", rack: state.rack?.revision, values: typed })) typed.count = typed.heat = "";
  changed();
}

/** @param {JobView} job */
function form({ unit, usualSheets }) {
  const field = (/** @type {string} */ key, /** @type {string} */ label, placeholder = "") =>
    labelled(
      label,
      input(typed[key] ?? "", (text) => (typed[key] = text), { placeholder }),
    );
  return tag(
    "div.form",
    {},
    field("material", "Material", "mild steel"),
    field("thickness", `Thickness, ${unit}`, unit === "in" ? "1/4 or 10ga" : "3"),
    field("sheet", `Size, ${unit}`, usualSheets[2]),
    field("count", "How many"),
    field("price", "Price each"),
    field("heat", "Heat number"),
    onceButton("Add sheets", add),
  );
}

/** @param {PieceView} piece */
function row({ id, cells }) {
  const takeOut = () =>
    confirm(`Take one of ${id} out of the rack?`) &&
    command({ do: "take-from-rack", rack: state.rack?.revision, id, count: 1 });
  return tableRow([...cells, onceButton("Take one out", takeOut, { "aria-label": `Take out one of ${id}` })], {
    key: id,
  });
}

export function renderRack() {
  const { rack, job } = state;
  const pieces = rack?.pieces ?? [];
  const find = (/** @type {string} */ text) => {
    state.rackFilter = text;
    return inTurn(reload);
  };
  const empty = state.rackFilter
    ? "No piece has those words."
    : "The rack is empty. Type in your sheets above, or drop a stock list here. A job then uses them first, and booking it takes its sheets out and puts its remnants in.";
  render(
    byId("rack"),
    tag(
      "div.row",
      {},
      tag("h2.grow", {}, "Rack"),
      input(state.rackFilter, find, {
        size: 24,
        placeholder: "Find a material or an id",
        "aria-label": "Find a piece",
      }),
      button("Add a list or a leftover…", () => chooseFiles("rack", stockEndings())),
      button("Export", () => inTurn(() => download({ ...shown(), what: "rack" })), { disabled: pieces.length === 0 }),
    ),
    job && form(job),
    rack?.error ? note("error", rack.diagnostic ?? rack.error) : rack && pieces.length === 0 && note("info", empty),
    pieces.length > 0 && table([...(rack?.headings ?? []), ""], pieces.map(row)),
    Boolean(rack?.unlisted) && tag("p", {}, `${rack?.unlisted} more are not listed. Type a word to find one.`),
  );
}
