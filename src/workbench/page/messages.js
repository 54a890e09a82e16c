// The server's messages as the page shows them. A flag that one names leads to its field, and a remedy is a button.

import { button, byId, capitalised, render, tag } from "./dom.js";
import { dismiss, nest, set, show, state } from "./store.js";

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
/** The page edits the job's file, and its lines mean nothing to the operator. */
const JOB_FILE = "job.toml";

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
  const pieces = (PLAIN_START.test(text) ? capitalised(text) : text).split(/(`[^`]*`|(?<![\w-])--[a-z][a-z-]*)/);
  return pieces.map((piece) => {
    if (/^`.*`$/.test(piece)) return tag("code", {}, piece.slice(1, -1));
    const name = piece.startsWith("--") ? piece.slice(2) : "";
    const id = state.overview?.fields.some((field) => field.name === name) ? `field-${name}` : CONTROLS[name];
    return id ? button(labelOf(name).toLowerCase(), () => goTo(id), { class: "link" }) : piece;
  });
}

/** Other readings of a drawing are offered with its part. @param {RemedyRecord} remedy @returns {Content} */
function remedyButton(remedy) {
  const link = (/** @type {string} */ label, /** @type {() => unknown} */ act) => [
    " ",
    button(label, act, { class: "link" }),
  ];
  switch (remedy.kind) {
    case "change": {
      const { setting, value } = remedy;
      if (value === null) return null;
      return link(
        value === "true"
          ? `Switch on ${labelOf(setting).toLowerCase()}`
          : `Set ${labelOf(setting).toLowerCase()} to ${value}`,
        () => set({ [setting]: value }),
      );
    }
    case "add-stock":
      return link("Add a sheet", () => goTo("add-sheet"));
    case "nest-again":
      return link("Nest it again", nest);
    case "rename-program":
      return link("Rename the job", () => byId("job-name").focus());
    case "read":
    case "inspect":
      return null;
  }
}

/** @param {Message | string} said @returns {Content} */
export function worded(said) {
  if (typeof said === "string") return message(said);
  const isNamed = said.file && said.file !== JOB_FILE;
  const where = [isNamed && said.file, isNamed && said.line && `line ${said.line}`, said.part].filter(Boolean);
  // A drawing's further errors are with its part.
  const [first] = said.message.split("\n");
  return [message(`${[...where, first].join(": ").replace(/([^.?])$/, "$1.")}`), said.remedies.map(remedyButton)];
}

/** @param {string} kind @param {Message | string} said @param {Content[]} more */
export const note = (kind, said, ...more) =>
  tag(`p.note.${kind}`, { role: kind === "error" ? "alert" : undefined }, worded(said), more);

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
        tag("span.grow", {}, worded(notice.said)),
        button("✕", () => dismiss(notice), { class: "quiet", "aria-label": "Dismiss" }),
      ),
    ),
  );
  box.togglePopover(state.notices.length > 0);
}
