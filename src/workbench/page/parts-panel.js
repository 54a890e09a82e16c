// The job's parts, each with its picture, size and quantity.

import { button, counted, input, tag } from "./dom.js";
import { drawingOf, nameOf, openDrawing } from "./drawing-dialog.js";
import { chooseFiles } from "./drops.js";
import { note } from "./messages.js";
import { thumbnail } from "./pictures.js";
import { openShapes } from "./shape-dialog.js";
import { changed, edit, inTurn, state } from "./store.js";

/** A long list is shown, and its drawings are read, this many at a time. */
const PAGE = 40;
let listed = PAGE;

const choose = () => chooseFiles("parts", "");

/** @param {Drawing | null} drawing @param {Texts} part */
function about(drawing, part) {
  if (!drawing) return tag("p", {}, "Reading it…");
  const fault = drawing.diagnostic ?? drawing.notes?.find((own) => own.isError)?.diagnostic;
  const error = fault?.message ?? drawing.error;
  if (error) return tag("p.error-text", {}, `Cannot be cut: ${error.replaceAll("`", "")}`);
  const [sizes, notes] = [drawing.sizes ?? [], drawing.notes?.length ?? 0];
  const grade = [part.thickness, part.material].filter(Boolean).join(" ");
  return tag(
    "p",
    {},
    [sizes.length === 1 ? sizes[0] : `a set of ${counted(sizes.length, "part")}`, grade].filter(Boolean).join(", "),
    notes > 0 && tag("span.warning-text", {}, ` · ${counted(notes, "note")} to read`),
  );
}

/** @param {Texts} part @param {number} place */
function card(part, place) {
  const [drawing, name] = [drawingOf(place), nameOf(part)];
  const isRefused = Boolean(drawing?.error ?? drawing?.notes?.some((own) => own.isError));
  const change = (/** @type {string} */ text) => edit({ kind: "change", list: "part", place, key: "quantity", text });
  const step = (/** @type {number} */ by) => {
    // Taps come faster than answers.
    part.quantity = String(Math.max(0, Number(part.quantity ?? 1) + by));
    return change(part.quantity);
  };
  return tag(
    isRefused ? "div.card.error" : "div.card",
    { role: "group", "aria-label": name },
    button(thumbnail(drawing?.picture), () => openDrawing(place), {
      class: "quiet",
      tabindex: -1,
      "aria-hidden": true,
    }),
    tag("div.grow", {}, tag("h3", {}, name), about(drawing, part)),
    button(isRefused ? "Mend" : "Open", () => openDrawing(place), { class: isRefused ? "alert" : undefined }),
    tag(
      "div.stepper",
      {},
      button("−", () => step(-1), { "aria-label": "One fewer" }),
      input(part.quantity ?? "1", change, { class: "short", inputmode: "numeric", "aria-label": "Quantity" }),
      button("+", () => step(1), { "aria-label": "One more" }),
    ),
    button("✕", () => edit({ kind: "remove", list: "part", place }), { class: "quiet", "aria-label": "Remove" }),
  );
}

/** @param {JobView} job */
export function partsPanel({ parts, pins, hasLayout }) {
  const addShape = (/** @type {string} */ text) => text.trim() && edit({ kind: "add", list: "part", text });
  const showMore = () => {
    listed += PAGE;
    changed();
  };
  return [
    tag(
      "div.row",
      {},
      tag("h2.grow", {}, "Parts"),
      input("", addShape, {
        size: 30,
        placeholder: "Add a shape: rect 100x50, disc 80",
        "aria-label": "Add a plain shape",
      }),
      button("Shapes and lettering…", () => inTurn(openShapes)),
      parts.length > 0 && button("Add files…", choose),
    ),
    pins > 0 &&
      note(
        "info",
        `${counted(pins, "part")} pinned: nesting leaves ${pins === 1 ? "it" : "them"} in place. `,
        button("Unpin all", () => edit({ kind: "unpin" }), { class: "link" }),
      ),
    parts.length === 0 &&
      hasLayout &&
      note(
        "info",
        "This job is a saved layout, with its own parts, stock and machine. Nothing on this screen changes it: see it under Nest.",
      ),
    parts.length === 0 &&
      tag(
        "div.target",
        {},
        tag(
          "div.empty",
          {},
          tag("h2", {}, "Drop your drawings here"),
          tag(
            "p",
            {},
            "DXF, DWG, SVG, PDF or AI drawings, a zip or a cut list with its drawings, a job file or a saved layout.",
          ),
          button("Choose files…", choose, { class: "primary" }),
          tag(
            "small",
            {},
            `Up to ${state.overview?.uploadLimit} MB at a time. Nothing leaves this computer: jobs are kept in ${state.overview?.folder}`,
          ),
        ),
      ),
    tag("div.stack", {}, parts.slice(0, listed).map(card)),
    parts.length > listed && button(`Show more: ${parts.length - listed} are not listed`, showMore),
  ];
}
