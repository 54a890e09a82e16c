// The job's parts, each with its picture, size and quantity.

import { button, counted, input, onceButton, tag } from "./dom.js";
import { drawingOf, nameOf, openDrawing } from "./drawing-dialog.js";
import { chooseFiles } from "./drops.js";
import { openList } from "./list-dialog.js";
import { note } from "./messages.js";
import { thumbnail } from "./pictures.js";
import { openShapes } from "./shape-dialog.js";
import { changed, command, edit, editPartFrom, inTurn, state, tell } from "./store.js";
import { plainly } from "./wording.js";

/** A long list is shown, and its drawings are read, this many at a time. */
const PAGE = 40;
let listed = PAGE;

const choose = () => chooseFiles("parts", "");
const undo = () => command({ do: "undo-edit" });

/** @param {Drawing | null} drawing @param {Texts} part */
function about(drawing, part) {
  if (!drawing) return tag("p", {}, "Reading it…");
  const fault = drawing.diagnostic ?? drawing.notes?.find((own) => own.isError)?.diagnostic;
  const error = fault?.message ?? drawing.error;
  if (error) return tag("p.error-text", {}, `Cannot be cut: ${plainly(error)}`);
  const [sizes, notes] = [drawing.sizes ?? [], drawing.notes?.length ?? 0];
  const thickness = /^[\d./]+$/.test(part.thickness ?? "") ? `${part.thickness} ${state.job?.unit}` : part.thickness;
  const [grade, whose] = [
    [thickness, part.material],
    [part.customer, part.order && `order ${part.order}`],
  ].map((own) => own.filter(Boolean).join(" "));
  return tag(
    "p",
    {},
    [sizes.length === 1 ? sizes[0] : `a set of ${counted(sizes.length, "part")}`, grade, whose]
      .filter(Boolean)
      .join(" · "),
    notes > 0 && tag("span.warning-text", {}, ` · ${counted(notes, "note")} to read`),
  );
}

/** @param {Texts} part */
function card(part) {
  const [drawing, name] = [drawingOf(part), nameOf(part)];
  const isRefused = Boolean(drawing?.error ?? drawing?.notes?.some((own) => own.isError));
  const change = (/** @type {string} */ text, key = "quantity") =>
    edit({ kind: "change", list: "part", id: part.key, key, text });
  const remove = async () => {
    if (await edit({ kind: "remove", list: "part", id: part.key }))
      tell("info", [`${name} is removed. Undo brings it back.`]);
  };
  const step = (/** @type {number} */ by) =>
    editPartFrom(part, "quantity", ({ quantity }) => String(Math.max(0, Number(quantity ?? 1) + by)));
  return tag(
    isRefused ? "div.card.error" : "div.card",
    { key: part.key, role: "group", "aria-label": name },
    button(thumbnail(drawing?.picture), () => openDrawing(part), {
      class: "quiet",
      tabindex: -1,
      "aria-hidden": true,
    }),
    tag("div.grow", {}, tag("h3", {}, name), about(drawing, part)),
    button(isRefused ? "Mend" : "Open", () => openDrawing(part), { class: isRefused ? "alert" : undefined }),
    tag(
      "div.stepper",
      {},
      button("−", () => step(-1), { "aria-label": "One fewer" }),
      input(part.quantity ?? "1", change, { class: "short", inputmode: "numeric", "aria-label": "Quantity" }),
      button("+", () => step(1), { "aria-label": "One more" }),
    ),
    button("Fill", () => change(part.fill ? "" : "true", "fill"), {
      "aria-pressed": Boolean(part.fill),
      title: "Also cut as many more as there is room for",
    }),
    onceButton("✕", remove, { class: "quiet", "aria-label": "Remove" }),
  );
}

/** @param {JobView} job */
export function partsPanel({ parts, pins, hasLayout, canUndo, lists, waitingList }) {
  const toList = (/** @type {string} */ name, label = name) =>
    button(label, () => inTurn(() => openList(name)), { class: "link" });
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
      button("Undo", undo, { disabled: !canUndo, title: "Take back the last change to the job" }),
      input("", addShape, {
        size: 19,
        placeholder: `Add a shape: ${state.job?.unit === "in" ? "rect 4x2" : "disc 80"}`,
        "aria-label": "Add a plain shape",
      }),
      button("Shapes and lettering…", () => inTurn(openShapes)),
      parts.length > 0 && button("Add files…", choose),
    ),
    waitingList &&
      note(
        "error",
        `${waitingList} cannot be read yet, so none of its parts is in the job. `,
        toList(waitingList, "Match its columns and drawings"),
      ),
    lists.length > 0 &&
      tag(
        "small",
        {},
        "See the columns and drawings of: ",
        lists.map((name) => [toList(name), " "]),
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
