// The server's messages as the page shows them. A flag that one names leads to its field.

import { button, byId, capitalised, render, tag } from "./dom.js";
import { dismiss, show, state } from "./store.js";

/** @type {Texts} */
const LABELS = {
  post: "Controller",
  preset: "Kind of machine",
  "shop-units": "Units",
  units: "Program units",
  table: "Table size",
  "keep-out": "Clamps",
};
/** The flags that are not settings, with the controls that stand for them. @type {Texts} */
const CONTROLS = { sheet: "add-sheet", stock: "add-stock", remnant: "add-stock", time: "search-time" };
/** A message that starts otherwise starts with a name, which keeps its case. */
const PLAIN_START = /^(a|an|every|it|its|more|no|not|taken|that|the|there|this|those|with|your) /;
/** What a message offers that only a terminal has. @type {[RegExp, string][]} */
const REWORDED = [
  [/Give --sheet 2500x1250 or --strip 1250, or a \[\[stock\]\] in the job file/, "Add a --sheet"],
  [/Try another --seed/, "Nest it again"],
  [/`nestcut inspect( --plot)?`/g, "Opening the part"],
  [/job\.toml: line \d+: /g, ""],
];

/** @param {string} name */
export const labelOf = (name) => LABELS[name] ?? capitalised(name.replaceAll("-", " "));

/** @param {string} id */
function goTo(id) {
  /** @type {HTMLDialogElement} */ (byId("drawing")).close();
  show("job");
  byId(id)?.closest("details")?.setAttribute("open", "");
  byId(id)?.focus();
  byId(id)?.scrollIntoView({ block: "center" });
}

/** @param {string} text @returns {Content} */
export function message(text) {
  const reworded = REWORDED.reduce((own, [pattern, words]) => own.replace(pattern, words), text);
  const pieces = (PLAIN_START.test(reworded) ? capitalised(reworded) : reworded).split(
    /(`[^`]*`|(?<![\w-])--[a-z][a-z-]*)/,
  );
  return pieces.map((piece) => {
    if (/^`.*`$/.test(piece)) return tag("code", {}, piece.slice(1, -1));
    const name = piece.startsWith("--") ? piece.slice(2) : "";
    const id = state.overview?.fields.some((field) => field.name === name) ? `field-${name}` : CONTROLS[name];
    return id ? button(labelOf(name).toLowerCase(), () => goTo(id), { class: "link" }) : piece;
  });
}

/** @param {string} kind @param {string} text @param {Content[]} more */
export const note = (kind, text, ...more) =>
  tag(`p.note.${kind}`, { role: kind === "error" ? "alert" : undefined }, message(text), more);

export function renderNotices() {
  const box = byId("notices");
  // An open dialog makes all that is outside it dead.
  const parent = document.querySelector("dialog[open]") ?? document.body;
  if (box.parentNode !== parent) parent.append(box);
  render(
    box,
    state.notices.map((notice) =>
      tag(
        `div.note.${notice.kind}`,
        {},
        tag("span.grow", {}, message(notice.text)),
        button("✕", () => dismiss(notice), { class: "quiet", "aria-label": "Dismiss" }),
      ),
    ),
  );
  box.togglePopover(state.notices.length > 0);
}
