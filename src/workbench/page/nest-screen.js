// The layout: as it improves, with the others on offer, and with the tools that change it.

import { download, send } from "./api.js";
import { button, byId, capitalised, counted, render, select, tag } from "./dom.js";
import { TURN, change, goThrough, hand, pick, putBack, takeOff, togglePin, turn } from "./hand.js";
import { message, note, worded } from "./messages.js";
import { fit, paintSoon, picked, view } from "./sheet-picture.js";
import { changed, inTurn, isOpen, isSound, nest, sheets, show, shown, shownSheet, state, tell } from "./store.js";

const OFFERS = { best: "Best balance", tightest: "Tightest", cheapest: "Cheapest", quickest: "Quickest" };

export function sheetChooser() {
  const choose = (/** @type {string} */ place) => {
    pick(-1);
    state.sheet = Number(place);
    changed();
  };
  const options = sheets().map(({ title }, place) => [String(place), title]);
  return select(options, String(Math.min(state.sheet, options.length - 1)), choose, { "aria-label": "Sheet" });
}

/** @param {ShownSheet} own @param {Layout} layout */
function tools({ sheet }, layout) {
  const part = isOpen() ? sheet.placements[picked.part] : undefined;
  const ofPart = (/** @type {string} */ title) => ({ title, disabled: !part });
  const toggleSnap = () => {
    hand.snaps = !hand.snaps;
    changed();
  };
  return [
    sheetChooser(),
    button("Undo", () => goThrough("undo"), { title: "Ctrl+Z", disabled: !layout.canUndo }),
    button("Redo", () => goThrough("redo"), { title: "Ctrl+Y", disabled: !layout.canRedo }),
    button("↺ 90°", () => turn(TURN.quarter), { ...ofPart("R"), "aria-label": "Turn a quarter" }),
    button("↺ 5°", () => turn(TURN.fine), { ...ofPart("T"), "aria-label": "Turn a little anticlockwise" }),
    button("↻ 5°", () => turn(-TURN.fine), { ...ofPart("Shift+T"), "aria-label": "Turn a little clockwise" }),
    button("Pin", togglePin, { ...ofPart("P"), "aria-pressed": part?.isPinned ?? false }),
    button("Delete", takeOff, ofPart("Delete")),
    button("Snap", toggleSnap, { "aria-pressed": hand.snaps }),
    button("+", view.keys["+"], { "aria-label": "Zoom in" }),
    button("−", view.keys["-"], { "aria-label": "Zoom out" }),
    button("Fit", fit, { title: "0" }),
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

/** @param {ShownSheet | undefined} own */
function overSheet(own) {
  const part = own?.sheet.placements[picked.part];
  const times = own && own.sheet.repeats > 1 ? ` A change is made to all ${own.sheet.repeats} sheets.` : "";
  const hint = part
    ? `${own.material.parts[part.item].name}, turned ${+part.turn.toFixed(2)}°. Arrows move it, R turns, P pins.${times}`
    : "Drag a part to move it, or press N to select one.";
  return [
    whyNoLayout() || (!own && emptyScreen("Nesting…", "A large order takes longer to show its first layout.")),
    picked.trial?.trouble && note("error", picked.trial.trouble),
    isOpen() && tag("small.hint", {}, hint),
  ];
}

/** @param {MaterialView} material */
function offers({ offers = [] }) {
  const offer = (/** @type {string} */ title, /** @type {number} */ choice) => {
    const figures = offers[choice]?.figures;
    const label = figures && [
      tag("b", {}, title),
      tag("span", {}, `${figures.utilisation}, ${figures.length}`),
      tag("span", {}, figures.time ? `${figures.time}, cost ${figures.cost}` : "–"),
    ];
    const use = () => [pick(-1), change({ kind: "pick", choice })];
    return label && button(label, use, { "aria-pressed": choice === 0, disabled: !isOpen() });
  };
  return [
    Object.entries(OFFERS).map(([name, title]) =>
      offer(
        title,
        offers.findIndex((own) => own.names.includes(name)),
      ),
    ),
    offer(
      "By hand",
      offers.findIndex((own) => own.names.length === 0),
    ),
  ];
}

/** @param {Headline} figures */
function headline({ utilisation, sheets, time, cost }) {
  const figures = [
    ["Utilisation", utilisation],
    ["Stock", sheets],
    ["Cutting time", time],
    ["Cost", cost],
  ];
  return tag(
    "dl.figures",
    {},
    figures.map(([name, value]) => tag("div", {}, tag("dt", {}, name), tag("dd", {}, value ?? "–"))),
  );
}

/** @param {Layout} layout */
function progress({ elapsed = 0, seconds }) {
  const stop = () => inTurn(() => send(shown(), { do: "stop" }));
  return [
    tag("progress", { max: seconds ?? 1, value: elapsed, "aria-label": "Search" }),
    tag(
      "p",
      {},
      `Improving the layout: ${Math.floor(elapsed)} s${seconds ? ` of ${Math.ceil(seconds)}` : ""}. Time and cost are estimates.`,
    ),
    button("Stop and keep the best", stop, { class: "primary" }),
  ];
}

/** @param {ShownSheet} own @param {Layout} layout */
function downloads({ inOrder }, { programs = [], priceDoubts = [] }) {
  const get = (/** @type {string} */ what) => () =>
    inTurn(async () => {
      await download({ ...shown(), what, sheet: inOrder });
      if (what.startsWith("quote")) tell("warning", priceDoubts);
    });
  const disabled = !isSound() || hand.move !== null;
  return [
    programs.length > 1
      ? button(`Download ${programs.length} programs`, get("programs"), { class: "primary", disabled })
      : button("Download program", get("program"), { class: "primary", disabled }),
    tag(
      "div.row",
      {},
      button("Dry run", () => show("dry-run"), { disabled }),
      button("Set-up sheets", get("setup-sheets"), { disabled }),
      button("Quote PDF", get("quote-pdf"), { disabled }),
      button("Quote CSV", get("quote-csv"), { disabled }),
      programs.length > 1 && button("Only this sheet's program", get("program"), { disabled }),
    ),
  ];
}

/** @param {MaterialView} material @param {"left" | "takenOff"} list @param {boolean} isShown */
function waiting(material, list, isShown) {
  const items = material[list];
  const why =
    list === "left" ? "No room in the stock, so not cut:" : "Deleted, so not cut. Nesting again brings them back:";
  return (
    items.length > 0 &&
    tag(
      `div.note.${list === "left" ? "error" : "warning"}`,
      {},
      tag("b", {}, why),
      [...new Set(items)].map((item) =>
        tag(
          "div.row",
          {},
          tag("span.grow", {}, `${items.filter((own) => own === item).length} × ${material.parts[item].name}`),
          isShown && isOpen() && button("Put back", () => putBack(item), { class: "link" }),
        ),
      ),
    )
  );
}

/** @param {ShownSheet} own @param {Layout} layout */
function finished(own, layout) {
  const materials = layout.materials ?? [];
  const pins = materials
    .flatMap((material) => material.sheets)
    .flatMap((sheet) => sheet.placements)
    .filter((part) => part.isPinned).length;
  // The job's own come again here, since Nest may have been pressed before they were shown.
  const all = [...(layout.diagnostics ?? []), ...(state.check?.diagnostics ?? [])];
  const warnings = [...new Map(all.map((said) => [said.text, said])).values()].filter(
    ({ code }) => code !== "taken-off" && code !== "other-reading",
  );
  const verdict = layout.fault
    ? note("error", `Cannot be cut: ${layout.fault}. Move the part, or undo.`)
    : isOpen() && note("good", "Passed its dry run.");
  return [
    state.pending > 0 && picked.trial ? note("info", "Routing this sheet…") : verdict,
    tag(
      "div.stack",
      {},
      materials.map((material) => [
        waiting(material, "left", material === own.material),
        waiting(material, "takenOff", material === own.material),
      ]),
    ),
    downloads(own, layout),
    button(pins ? `Nest again round ${counted(pins, "pin")}` : "Nest again", nest, {
      disabled: !state.job?.parts.length,
    }),
    tag(
      "div.stack",
      {},
      warnings.map((warning) => note("warning", warning)),
    ),
    tag(
      "details",
      {},
      tag("summary", {}, "All figures and assumed values"),
      tag(
        "div.stack",
        {},
        own.material.details?.map(([name, figure]) => tag("p", {}, name && tag("b", {}, `${name}: `), message(figure))),
      ),
    ),
  ];
}

export function renderNest() {
  const [own, { layout }] = [shownSheet(), state];
  const isSearching = layout?.state === "searching";
  if (!isOpen() || picked.part >= (own?.sheet.placements.length ?? 0)) Object.assign(picked, { part: -1, trial: null });
  render(byId("tools"), own && layout && tools(own, layout));
  render(byId("over-sheet"), overSheet(own));
  render(byId("offers"), own && offers(own.material));
  render(
    byId("result"),
    own?.material.name && tag("h2", {}, capitalised(own.material.name)),
    own && headline(own.material.figures),
    isSearching ? progress(layout) : own && layout && finished(own, layout),
  );
  paintSoon();
}
