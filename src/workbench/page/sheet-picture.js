// A sheet with its parts. While one is moved, the rest is painted once and kept.

import { byId } from "./dom.js";
import { COLOURS, paintPart, pathsOf } from "./pictures.js";
import { SheetView } from "./sheet-view.js";
import { shownSheet, state } from "./store.js";

const FILLS = {
  sheet: "#fff",
  clamp: "#f4cfbf",
  pinned: "#ffd98a",
  clashing: "#ff9b7a",
  chosen: "#7db7f5",
  lifted: "#7db7f5cc",
};
/** In pixels: how near a finger must come to a part, and the size of a pin's badge. */
const TOUCH_REACH = 8;
const BADGE = 7;

export const view = new SheetView(/** @type {HTMLCanvasElement} */ (byId("sheet")), paintSoon);
export const picked = {
  /** The place of the selected part on the sheet that is shown, or -1. */
  get part() {
    return (state.selected && shownSheet()?.sheet.placements.indexOf(state.selected)) ?? -1;
  },
  /** Where it is while it is moved. */
  trial: /** @type {Trial | null} */ (null),
};
/** For each mode, what it paints over the parts. @type {Record<string, ((shown: ShownSheet) => void) | undefined>} */
export const overlays = {};
const backdrop = { canvas: document.createElement("canvas"), of: /** @type {unknown[]} */ ([]) };
let [frame, fitted] = [0, ""];
// In pixels: the zoom buttons lie beside the sheet, and the scale bar and the hint below it.
const ROOM_FOR_CONTROLS = [60, 40];

export function paintSoon() {
  frame ||= requestAnimationFrame(paint);
}

export function fit() {
  const sheet = shownSheet()?.sheet;
  if (sheet) view.fit(sheet.frame, ROOM_FOR_CONTROLS);
}

/** @param {number[]} matrix */
export function placeAt([a, b, c, d, x, y]) {
  view.inMillimetres();
  view.pen.transform(a, b, c, d, x, y);
}

/** @param {number[]} frame */
function rectangle([x, y, width, height]) {
  const path = new Path2D();
  path.rect(x, y, width, height);
  return path;
}

/** The topmost part at that place, or else one whose edge is near, or -1. @param {number[]} at */
export function partAt([x, y]) {
  const shown = shownSheet();
  if (!shown) return -1;
  view.pen.resetTransform();
  view.pen.setLineDash([]);
  view.pen.lineWidth = (2 * TOUCH_REACH) / view.camera.scale;
  const find = (/** @type {(path: Path2D, at: DOMPoint) => boolean} */ holds) =>
    shown.sheet.placements.findLastIndex(({ item, matrix }) =>
      holds(
        pathsOf(shown.material.parts[item].picture).outline,
        new DOMMatrix(matrix).inverse().transformPoint({ x, y }),
      ),
    );
  const inside = find((path, own) => view.pen.isPointInPath(path, own.x, own.y, "evenodd"));
  return inside >= 0 ? inside : find((path, own) => view.pen.isPointInStroke(path, own.x, own.y));
}

/** @param {SheetPicture} sheet */
function paintStock({ outline, usable, clamps, zero }) {
  view.pen.fillStyle = FILLS.sheet;
  view.pen.fill(new Path2D(outline), "evenodd");
  view.stroke(new Path2D(outline), "#4b5866", 1.5);
  view.stroke(rectangle(usable), "#aab3bd", 1, [5, 4]);
  view.pen.fillStyle = FILLS.clamp;
  for (const clamp of clamps.map(rectangle)) {
    view.pen.fill(clamp);
    view.stroke(clamp, COLOURS.alert, 1);
  }
  view.stroke(view.dot(zero, 6), COLOURS.zero, 3);
}

/** In the middle of a part. @param {PlacementView} placement @param {string} text @param {string} colour */
export function paintBadge({ frame: [x, y, width, height] }, text, colour) {
  const [left, top] = view.onScreen([x + width / 2, y + height / 2]);
  view.inPixels();
  Object.assign(view.pen, { fillStyle: colour, font: "bold 13px system-ui", textAlign: "center" });
  const half = Math.max(BADGE, view.pen.measureText(text).width / 2 + 2);
  view.pen.fillRect(left - half, top - BADGE - 1, 2 * half, 2 * BADGE + 2);
  view.pen.fillStyle = "#fff";
  view.pen.fillText(text, left, top + 5);
}

/** @param {ShownSheet} shown @param {number} lifted */
function paintStill({ sheet, material }, lifted) {
  paintStock(sheet);
  sheet.placements.forEach(({ item, matrix, isPinned, clashes }, part) => {
    if (part === lifted) return;
    placeAt(matrix);
    paintPart(view, material.parts[item].picture, clashes ? FILLS.clashing : isPinned ? FILLS.pinned : COLOURS.part);
  });
  view.inPixels();
  Object.assign(view.pen, { fillStyle: COLOURS.ink, font: "14px system-ui", textAlign: "left" });
  view.scaleBar(material.unit);
}

/** @param {ShownSheet} shown */
function paintBackdrop(shown) {
  const { canvas, camera, pen } = view;
  const of = [shown.sheet, picked.part, camera.scale, camera.x, camera.y, canvas.width, canvas.height];
  if (of.every((own, place) => own === backdrop.of[place])) {
    pen.resetTransform();
    return pen.drawImage(backdrop.canvas, 0, 0);
  }
  paintStill(shown, picked.part);
  if (picked.part < 0) return void (backdrop.of = []);
  Object.assign(backdrop.canvas, { width: canvas.width, height: canvas.height })
    .getContext("2d")
    ?.drawImage(canvas, 0, 0);
  backdrop.of = of;
}

/** @param {ShownSheet} shown @param {PlacementView} own */
function paintPicked({ sheet, material }, own) {
  const { trial } = picked;
  for (const { item, matrix } of trial?.others.map((other) => sheet.placements[other]) ?? []) {
    placeAt(matrix);
    paintPart(view, material.parts[item].picture, FILLS.clashing, COLOURS.alert, 2);
  }
  const clashes = trial ? Boolean(trial.trouble) : own.clashes;
  placeAt(trial?.matrix ?? own.matrix);
  paintPart(
    view,
    material.parts[own.item].picture,
    clashes ? `${FILLS.clashing}cc` : trial ? FILLS.lifted : FILLS.chosen,
    clashes ? COLOURS.alert : COLOURS.doubt,
    3,
  );
}

function paint() {
  frame = 0;
  const shown = shownSheet();
  view.begin();
  if (!shown || !view.canvas.width || !view.canvas.height) return;
  // A strip's length changes with each layout, and the view must not jump under a hand.
  const of = String([
    state.jobName,
    shown.sheet.stock,
    view.canvas.width,
    view.canvas.height,
    state.layout?.state === "searching" && shown.sheet.frame,
  ]);
  if (fitted !== of) fit();
  fitted = of;
  view.begin();
  paintBackdrop(shown);
  const own = shown.sheet.placements[picked.part];
  if (own) paintPicked(shown, own);
  // A pin or a clash is marked by a sign as well as by colour.
  for (const other of shown.sheet.placements.filter(
    (other) => (other.isPinned || other.clashes) && !(picked.trial && other === own),
  ))
    paintBadge(other, other.clashes ? "!" : "P", other.clashes ? COLOURS.alert : COLOURS.ink);
  overlays[state.mode]?.(shown);
}

new ResizeObserver(paintSoon).observe(view.canvas);
