// The server words its messages for the command line. On the page a flag is a field, and a command is a screen.

import { capitalised } from "./dom.js";
import { state } from "./store.js";

/** @type {Texts} */
const LABELS = {
  post: "Controller",
  preset: "Kind of machine",
  "shop-units": "Units",
  units: "Program units",
  table: "Table size",
  "keep-out": "Clamps",
  "fit-width": "Finished width",
  "fit-height": "Finished height",
  islands: "Centres of letters",
  "drawing-units": "Drawn in",
  "drawing-for": "Drawings of a list",
  column: "Columns of a list",
  time: "Search time",
  stock: "Stock list",
  engrave: "Only engraves",
  fill: "Fill",
};
/** The flags that are not settings, with the controls that stand for them. @type {Texts} */
const CONTROLS = {
  sheet: "add-sheet",
  stock: "add-stock",
  remnant: "add-stock",
  time: "search-time",
  ...Object.fromEntries(["fill", "tool-on", "tool-off", "harmless", "engrave", "laser-mode"].map((name) => [name, ""])),
};
/** @type {[RegExp, string][]} */
const REWORDINGS = [
  [/[Gg]ive it to `nestcut rack add`/g, "drop it on the Rack screen"],
  [/(with|by) `nestcut rack [^`]*`/g, "on the Rack screen"],
  [/`nestcut rack [^`]*`/g, "the Rack screen"],
  [/`nestcut check`/g, "Check a program"],
  [/`nestcut plot`/g, "the dry run"],
  [/`nestcut test-cut kerf`/g, "the kerf test"],
  [/`nestcut serve`/g, "the workbench"],
  [/\s?\[default:[^\]]*--[^\]]*\]/g, ""],
  [/--column "[^"]*"/g, "the --column"],
  [/`(--[a-z-]+)[^`]*`/g, "$1"],
  [/\b([Gg])ive (--[a-z-]+) (?=\d)/g, "$1ive the $2 as "],
  [/\b([Gg]ive|[Ss]ay with|[Rr]aise|[Uu]se|[Cc]heck|by|with) (?=--)/g, "$1 the "],
  [/\bLeave out (?=--)/g, "Clear the "],
];
const FLAG = /(?<![\w`-])--[a-z][a-z-]*[a-z]/g;

/** @param {string} name */
export const labelOf = (name) => LABELS[name] ?? capitalised(name.replaceAll("-", " "));

/** The id of its control: empty if it has several, and undefined if it has none. @param {string} name */
export const controlOf = (name) =>
  state.overview?.fields.some((field) => field.name === name) ? `field-${name}` : CONTROLS[name];

/**
 * Advice that only the command line can follow is left out. Each flag that is left stands by itself, to be made a link.
 * @param {string} text
 */
export function pieces(text) {
  const reworded = REWORDINGS.reduce((own, [from, to]) => own.replace(from, to), text);
  const isOfThePage = (/** @type {string} */ sentence) =>
    !/`nestcut | -o\b/.test(sentence) &&
    (sentence.match(FLAG) ?? []).every((flag) => controlOf(flag.slice(2)) !== undefined);
  const [first, ...others] = reworded.split(/(?<=[.?]) (?=[A-Z`-]|the (?:Rack|dry))/);
  const sentences = [first, ...others.filter(isOfThePage).map(capitalised)];
  return sentences.join(" ").split(new RegExp(`(\`[^\`]*\`|${FLAG.source})`));
}

/** With no links. @param {string} text */
export const plainly = (text) =>
  pieces(text)
    .map((piece) => (piece.startsWith("--") ? labelOf(piece.slice(2)).toLowerCase() : piece.replaceAll("`", "")))
    .join("");
