// The layout: as it improves, with the others on offer, and with the tools that change it.

import { button, byId, capitalised, render, select, tag } from "./dom.js";
import { TURN, changeLayout, goThrough, hand, pick, pickedPart, takeOff, togglePin, turn, useMode } from "./hand.js";
import { note, worded } from "./messages.js";
import { recutHint, recutTools } from "./recut.js";
import { resultPanel } from "./result-panel.js";
import { fit, paintSoon, picked, view } from "./sheet-picture.js";
import { canBeChanged, changed, isOpen, isSound, nest, sheets, show, shownSheet, state } from "./store.js";
import { toolpathHint, toolpathTools } from "./toolpath.js";

/** @type {Texts} */
const OFFERS = { best: "best balance", tightest: "tightest", cheapest: "cheapest", quickest: "quickest" };

export function sheetChooser() {
  const choose = (/** @type {string} */ place) => {
    pick(-1);
    state.sheet = Number(place);
    changed();
  };
  const options = sheets().map(({ title }, place) => [String(place), title]);
  return select(options, String(Math.min(state.sheet, options.length - 1)), choose, {
    "aria-label": "Sheet",
    title: shownSheet()?.title,
  });
}

function partTools() {
  const part = canBeChanged() ? pickedPart() : undefined;
  const ofPart = (/** @type {string} */ title) => ({ title, disabled: !part });
  const toggleSnap = () => {
    hand.snaps = !hand.snaps;
    changed();
  };
  return [
    button("↺ 90°", () => turn(TURN.quarter), { ...ofPart("R"), "aria-label": "Turn a quarter" }),
    button("↺ 5°", () => turn(TURN.fine), { ...ofPart("T"), "aria-label": "Turn a little anticlockwise" }),
    button("↻ 5°", () => turn(-TURN.fine), { ...ofPart("Shift+T"), "aria-label": "Turn a little clockwise" }),
    button("Pin", togglePin, { ...ofPart("P"), "aria-pressed": part?.isPinned ?? false }),
    button("Delete", takeOff, ofPart("Delete")),
    button("Snap", toggleSnap, { "aria-pressed": hand.snaps }),
  ];
}

/** @param {Layout} layout */
function tools(layout) {
  const isOfPath = state.mode === "toolpath";
  if (state.mode === "recut") return [sheetChooser(), recutTools()];
  return [
    sheetChooser(),
    button("Undo", () => goThrough("undo"), { title: "Ctrl+Z", disabled: !layout.canUndo }),
    button("Redo", () => goThrough("redo"), { title: "Ctrl+Y", disabled: !layout.canRedo }),
    isOfPath ? toolpathTools() : partTools(),
    button("Toolpath", () => useMode(isOfPath ? "parts" : "toolpath"), {
      "aria-pressed": isOfPath,
      disabled: !isOfPath && !isSound(),
    }),
  ];
}

/** @param {string} heading @param {Message | string} words @param {Content[]} more */
export const emptyScreen = (heading, words, ...more) =>
  tag("div.empty", {}, tag("h2", {}, heading), tag("p", {}, worded(words)), more);

/** What is said in place of a layout that can be used. */
export function whyNoLayout() {
  const { layout } = state;
  const nestButton = button(layout?.isStale ? "Nest again" : "Nest", nest, { class: "primary" });
  const toJob = button("Go to the job", () => show("job"));
  if (!layout) return emptyScreen("Opening the layout…", "");
  if (layout.state === "none")
    return emptyScreen(
      "There is no layout yet",
      state.check?.diagnostic ?? state.check?.error ?? "The job is ready to be nested.",
      state.check?.error ? toJob : nestButton,
    );
  return (
    layout.isStale &&
    emptyScreen(
      "The job has changed",
      "This layout is of the job as it was, so it cannot be downloaded or changed.",
      nestButton,
      toJob,
    )
  );
}

/** @param {ShownSheet} own */
function hint(own) {
  const part = pickedPart();
  const name = part && `${own.material.parts[part.item].name}, turned ${+part.turn.toFixed(2)}°. `;
  if (state.mode === "recut") return recutHint(own);
  if (!canBeChanged()) return [name, "A booked job cannot be changed."];
  const times = own.sheet.repeats > 1 && ` A change is made to all ${own.sheet.repeats} sheets.`;
  if (state.mode === "toolpath") return [toolpathHint(), times];
  return part ? [name, "Arrows move it, R turns, P pins.", times] : "Drag a part to move it, or press N to select one.";
}

/** @param {ShownSheet | undefined} own */
function overSheet(own) {
  return [
    whyNoLayout() || (!own && emptyScreen("Nesting…", "A large order takes longer to show its first layout.")),
    picked.trial?.trouble && note("error", picked.trial.trouble),
    own && isOpen() && tag("small.hint", {}, hint(own)),
    own &&
      tag(
        "div.zoom",
        {},
        button("+", view.keys["+"], { "aria-label": "Zoom in" }),
        button("−", view.keys["-"], { "aria-label": "Zoom out" }),
        button("Fit", fit, { title: "0" }),
      ),
  ];
}

/** Each layout once, with all the names that it has earned. @param {MaterialView} material */
function offers({ offers = [] }) {
  const order = [...Object.keys(OFFERS), undefined];
  const offer = (/** @type {OfferView} */ own) => {
    const [{ names, figures }, choice] = [own, offers.indexOf(own)];
    const title = new Intl.ListFormat("en-GB").format(names.map((name) => OFFERS[name] ?? name)) || "by hand";
    const label = [
      tag("b", {}, capitalised(title)),
      tag("span", {}, `${figures.utilisation}, ${figures.sheets}, ${figures.length} of the last`),
      tag("span", {}, figures.time ? `${figures.time}, cost ${figures.cost}` : "–"),
    ];
    const use = () => choice > 0 && [pick(-1), changeLayout({ kind: "pick", choice })];
    return button(label, use, { "aria-pressed": choice === 0, disabled: !canBeChanged() });
  };
  return offers.toSorted((a, b) => order.indexOf(a.names[0]) - order.indexOf(b.names[0])).map(offer);
}

export function renderNest() {
  const [own, { layout }] = [shownSheet(), state];
  if (!isOpen() || picked.part < 0) [state.selected, picked.trial] = [null, null];
  render(byId("tools"), own && layout && tools(layout));
  render(byId("over-sheet"), overSheet(own));
  render(byId("offers"), own && offers(own.material));
  render(byId("result"), layout && resultPanel(own, layout));
  paintSoon();
}
