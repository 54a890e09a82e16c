// One drawing, large: its problems circled, its remedies, and what its layers and colours become.

import { ask } from "./api.js";
import { button, byId, capitalised, onceButton, render, tag } from "./dom.js";
import { note, worded } from "./messages.js";
import { operations, ownSettings } from "./part-settings.js";
import { COLOURS, paintDrawing, thumbnail } from "./pictures.js";
import { SheetView } from "./sheet-view.js";
import { changed, edit, failureOf, state } from "./store.js";
import { plainly } from "./wording.js";

/** In pixels. */
const CIRCLE = 16;
const HANDLE = { radius: 5, reach: 14 };
/** How much nearer a problem is shown than the whole drawing. */
const CLOSE_UP = 6;

const dialog = /** @type {HTMLDialogElement} */ (byId("drawing"));
const view = new SheetView(/** @type {HTMLCanvasElement} */ (byId("drawing-picture")), paint);
/** Answers by their question and the part's stamp. One that is awaited is null. @type {Map<string, unknown>} */
const answers = new Map();
const open = {
  /** The part's key. */
  id: "",
  fitted: "",
  preview: /** @type {DrawingPicture | null} */ (null),
  /** The bridge that is being dragged. */
  bridge: /** @type {{from: number[], to: number[]} | null} */ (null),
};
const openPart = () => state.job?.parts.find((part) => part.key === open.id);

/** Asks for it if it is not known yet. @param {string} question @param {Texts | undefined} part */
function answer(question, part) {
  if (!part) return null;
  const key = `${question} ${part.stamp}`;
  if (!answers.has(key)) {
    answers.set(key, null);
    void ask(question, { job: state.jobName, id: part.key })
      .catch(failureOf)
      .then((own) => answers.set(key, own))
      .then(changed);
  }
  return answers.get(key);
}

/** @param {Texts | undefined} part */
export const drawingOf = (part) => /** @type {Drawing | null} */ (answer("drawing", part));

/** @param {Texts} part */
export const nameOf = (part) => `${part.name ?? part.file ?? ""}${part.only ? `, part ${part.only}` : ""}`;

/** @param {Texts} part */
export function openDrawing(part) {
  Object.assign(open, { id: part.key, fitted: "", preview: null });
  dialog.showModal();
  byId("drawing-side").scrollTop = 0;
  changed();
}

/** @param {number[]} at */
function grabBridge([x, y]) {
  const distance = (/** @type {number[]} */ own) => Math.hypot(own[0] - x, own[1] - y) * view.camera.scale;
  const [from] = (drawingOf(openPart())?.bridges ?? []).toSorted((a, b) => distance(a) - distance(b));
  if (!from || distance(from) > HANDLE.reach) return null;
  const hold = (/** @type {number[] | null} */ to) => {
    open.bridge = to && { from, to };
    paint();
  };
  const drop = () => void edit({ kind: "move-bridge", id: open.id, ...open.bridge }).then(() => hold(null));
  return { move: hold, drop, cancel: () => hold(null) };
}

/** Without those whose circles would cross an earlier one's at this zoom. @param {number[][]} places */
function spaced(places) {
  const [kept, apart] = [/** @type {number[][]} */ ([]), (2 * CIRCLE) / view.camera.scale];
  for (const [x, y] of places) if (kept.every((at) => Math.hypot(at[0] - x, at[1] - y) > apart)) kept.push([x, y]);
  return kept;
}

function paint() {
  const drawing = dialog.open ? drawingOf(openPart()) : null;
  view.begin();
  if (open.preview) return paintDrawing(view, open.preview);
  if (!drawing?.picture) return;
  paintDrawing(view, drawing.picture);
  for (const at of drawing.bridges ?? []) {
    const dot = view.dot(at === open.bridge?.from ? open.bridge.to : at, HANDLE.radius);
    view.stroke(dot, "#fff", 5);
    view.stroke(dot, COLOURS.zero, 2.5);
  }
  drawing.notes?.forEach(({ isError, places }, place) => {
    const colour = isError ? COLOURS.alert : COLOURS.doubt;
    view.inMillimetres();
    spaced(places).forEach((at) => view.stroke(view.dot(at, CIRCLE), colour, 3, isError ? [] : [4, 6]));
    view.inPixels();
    Object.assign(view.pen, { fillStyle: colour, font: "bold 18px system-ui" });
    places
      .slice(0, 1)
      .map((at) => view.onScreen(at))
      .forEach(([x, y]) => view.pen.fillText(String(place + 1), x + CIRCLE, y - CIRCLE));
  });
}

const shownFrame = () => (open.preview ?? drawingOf(openPart())?.picture)?.frame ?? [0, 0, 1, 1];

/** @param {DrawingPicture | null} picture */
function preview(picture) {
  open.preview = picture;
  changed();
}

/** @param {NoteView} problem @param {number} place */
function problemNote({ isError, diagnostic, places }, place) {
  const closeUp = () => {
    view.fit(shownFrame());
    Object.assign(view.camera, { x: places[0][0], y: places[0][1] });
    view.zoom(CLOSE_UP);
  };
  return tag(
    `p.note.${isError ? "error" : "warning"}`,
    {},
    tag("b", {}, `${place + 1}. ${isError ? "Error" : "Note"}: `),
    worded(diagnostic),
    " ",
    places.length > 0 && button("Show", closeUp, { class: "link" }),
  );
}

/** @param {boolean} isRefused */
function remedies(isRefused) {
  const found = /** @type {Answer<Remedies> | null} */ (answer("remedies", openPart()));
  if (!found) return note("info", "Trying other ways to read it…");
  if (!found.remedies?.length)
    return (
      isRefused &&
      note(
        "info",
        found.diagnostic ?? found.error ?? "No other reading gives a program. Mend the drawing, and drop it again.",
      )
    );
  const remedy = (/** @type {RemedyView} */ { flags, label: title, gives, picture }) => {
    const [look, leave] = [() => preview(picture), () => preview(null)];
    const label = [
      thumbnail(picture),
      tag(
        "span.grow",
        {},
        tag("b", {}, capitalised(title.replace(/layer colour:/gi, "colour "))),
        tag("br"),
        `Gives ${plainly(gives)}`,
      ),
    ];
    const use = () => edit({ kind: "remedy", id: open.id, flags }).then(leave);
    return onceButton(label, use, {
      class: "remedy",
      // The next remedy may come to lie under a pointer that is at rest, and must not hide what this one gave.
      onpointermove: () => open.preview !== picture && state.pending === 0 && look(),
      onfocus: () => byId("drawing-side").querySelector(".remedy:focus-visible") && look(),
      onpointerleave: leave,
      onblur: leave,
    });
  };
  return [
    tag("h3", {}, isRefused ? "Remedies: choose the one that you meant" : "Other ways to read it"),
    found.remedies.map(remedy),
  ];
}

export function renderDrawing() {
  const part = openPart();
  if (!dialog.open || !part) return dialog.close();
  const drawing = drawingOf(openPart());
  const isRefused = drawing?.notes?.some((own) => own.isError) ?? false;
  const legend = "Black is cut, blue an open cut, violet marked, and red dashes are left out.";
  render(
    byId("drawing-top"),
    tag(
      "div.grow",
      {},
      tag("h2", { id: "drawing-title" }, nameOf(part)),
      tag(
        "small",
        {},
        open.preview ? "A preview of that remedy. " : "",
        legend,
        Boolean(drawing?.bridges?.length) && " Drag a green ring to move its bridge.",
      ),
    ),
    button("+", view.keys["+"], { "aria-label": "Zoom in" }),
    button("−", view.keys["-"], { "aria-label": "Zoom out" }),
    button("Fit", () => view.fit(shownFrame())),
    button("Done", () => dialog.close(), { class: "primary" }),
  );
  // The last reading stays while the next is made, so that a button keeps its focus.
  if (!drawing && open.fitted) return;
  const notes = drawing?.notes ?? [];
  render(
    byId("drawing-side"),
    drawing ? drawing.error && note("error", drawing.diagnostic ?? drawing.error) : note("info", "Reading it…"),
    drawing?.sizes &&
      !isRefused &&
      note(
        "good",
        `Can be cut: ${drawing.sizes.length > 3 ? `${drawing.sizes.length} parts` : drawing.sizes.join(", ")}`,
      ),
    tag(
      "div.stack",
      {},
      notes.slice(0, 1).map(problemNote),
      drawing?.hasIdeas && remedies(isRefused),
      notes.map(problemNote).slice(1),
    ),
    tag("div.stack", {}, drawing?.layers?.length ? operations("Layers", drawing.layers, part) : ""),
    tag(
      "div.stack",
      {},
      (drawing?.colours?.length ?? 0) > (drawing?.layers?.length ? 1 : 0) &&
        operations("Colours", drawing?.colours ?? [], part),
    ),
    tag("div.stack", {}, ownSettings(part)),
  );
  if (drawing && open.fitted !== String(shownFrame())) view.fit(shownFrame());
  if (drawing) open.fitted = String(shownFrame());
  paint();
}

view.listen(() => {}, grabBridge);
view.canvas.onkeydown = (event) => view.keys[event.key]?.();
dialog.onclose = changed;
