// The server's messages as the page shows them. A flag that one names leads to its field, and a remedy is a button.

import { button, byId, capitalised, render, tag } from "./dom.js";
import { changed, dismiss, nest, set, show, state } from "./store.js";
import { controlOf, labelOf, pieces } from "./wording.js";

/** The page edits the job's file, and its lines mean nothing to the operator. */
const JOB_FILE = "job.toml";

/** @param {string} id */
function goTo(id) {
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  show("job");
  byId(id)?.closest("details")?.setAttribute("open", "");
  byId(id)?.focus();
  byId(id)?.scrollIntoView({ block: "center" });
}

/** A name keeps its case. @param {string} text */
function startsWithAName(text) {
  const { parts = [], materials = [] } = state.job ?? {};
  const names = [
    state.jobName,
    ...materials,
    ...parts.map((part) => (part.name ?? part.file ?? "").replace(/\.\w+$/, "")),
  ];
  return (
    /^\S*[.\d_]\w|^[a-z]+[A-Z]/.test(text) ||
    names.some((name) => name && text.startsWith(name) && !/[a-z]/.test(text[name.length] ?? ""))
  );
}

/** @param {string} text @returns {Content} */
export function message(text) {
  return pieces(startsWithAName(text) ? text : capitalised(text)).map((piece, place, all) => {
    if (/^`.*`$/s.test(piece)) return tag("code", {}, piece.slice(1, -1));
    if (!piece.startsWith("--")) return piece;
    const [name, opens] = [piece.slice(2), /(^|[.?] )$/.test(all.slice(0, place).join(""))];
    const [label, id] = [opens ? labelOf(name) : labelOf(name).toLowerCase(), controlOf(name)];
    // A dialog has its own fields for a drawing or a list, and so has the check.
    const isAtHand = state.screen === "check" || document.querySelector("dialog[open]");
    return id && !isAtHand ? button(label, () => goTo(id), { class: "link" }) : tag("b", {}, label);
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

/** The page's own words are shown as they are. @param {Message | string} said @returns {Content} */
export function worded(said) {
  if (typeof said === "string") return said;
  const isNamed = said.file && said.file !== JOB_FILE;
  const where = [isNamed && said.file, isNamed && said.line && `line ${said.line}`, said.part].filter(Boolean);
  const lines = [...where, said.message].join(": ").split("\n");
  const ended = (/** @type {string} */ line) => line.trim().replace(/([^.?:])$/, "$1.");
  return [lines.map((line, place) => [place > 0 && "\n", message(ended(line))]), said.remedies.map(remedyButton)];
}

/** @param {string} kind @param {Message | string} said @param {Content[]} more */
export const note = (kind, said, ...more) =>
  tag(`p.note.${kind}`, { role: kind === "error" ? "alert" : undefined }, worded(said), more);

/** @param {Notice} notice */
function noticeRow(notice) {
  const { kind, said, action } = notice;
  const act = () => [dismiss(notice), action?.act()];
  return tag(
    `div.note.${kind}`,
    { role: kind === "error" ? "alert" : undefined },
    tag("span.grow", {}, worded(said), action && [" ", button(action.label, act, { class: "link" })]),
    button("✕", () => dismiss(notice), { class: "quiet", "aria-label": "Dismiss" }),
  );
}

export function renderNotices() {
  const box = byId("notices");
  // An open dialog makes all that is outside it dead.
  const place = (document.querySelector("dialog[open]") ?? byId(`${state.screen}-screen`)).querySelector(
    ".for-notices",
  );
  if (box.parentNode !== place) place?.append(box);
  const dismissAll = () => {
    state.notices = [];
    changed();
  };
  const weight = (/** @type {Notice} */ own) => ["error", "warning", "info"].indexOf(own.kind);
  const notices = state.notices.toSorted((a, b) => weight(a) - weight(b));
  render(
    box,
    notices.map(noticeRow),
    notices.length > 2 && button(`Dismiss all ${notices.length}`, dismissAll, { class: "link" }),
  );
}
