// Parts and drawings on a canvas.

import { tag } from "./dom.js";
import { SheetView } from "./sheet-view.js";
import { state } from "./store.js";

export const COLOURS = {
  ink: "#16202b",
  part: "#c3d3e6",
  alert: "#d53e00",
  doubt: "#0b62a4",
  zero: "#008060",
};

/** @typedef {Record<string, Path2D>} Paths */
/** @type {WeakMap<PartPicture, Paths>} */
const parsed = new WeakMap();
/** What each small canvas shows. @type {WeakMap<HTMLCanvasElement, DrawingPicture | undefined>} */
const painted = new WeakMap();

/** @param {PartPicture} picture */
export function pathsOf(picture) {
  const parse = () => Object.fromEntries(Object.entries(picture).map(([key, data]) => [key, new Path2D(data)]));
  const paths = parsed.get(picture) ?? parse();
  parsed.set(picture, paths);
  return paths;
}

/** @param {SheetView} view @param {PartPicture} picture */
export function paintPart(view, picture, fill = COLOURS.part, edge = COLOURS.ink, width = 1.2) {
  const paths = pathsOf(picture);
  view.pen.fillStyle = fill;
  view.pen.fill(paths.outline, "evenodd");
  view.stroke(paths.outline, edge, width);
  for (const own of state.overview?.operations ?? [])
    if (picture[own.key]) view.stroke(paths[own.key], own.colour, own.width);
}

/** What is cut or marked is painted over the lines as drawn, so only the rest shows of those. @param {SheetView} view @param {DrawingPicture} picture */
export function paintDrawing(view, { drawn, parts }) {
  view.stroke(new Path2D(drawn), parts.length ? COLOURS.alert : COLOURS.ink, 1, parts.length ? [4, 3] : []);
  for (const part of parts) Object.values(pathsOf(part)).forEach((path) => view.stroke(path, "#fff", 2.4));
  parts.forEach((part) => paintPart(view, part, `${COLOURS.part}99`));
}

/** @param {DrawingPicture | undefined} picture */
export function thumbnail(picture) {
  const after = (/** @type {HTMLCanvasElement} */ canvas) => {
    if (painted.get(canvas) === picture || !canvas.clientWidth) return;
    painted.set(canvas, picture);
    const view = new SheetView(canvas, () => {
      view.begin();
      if (picture) paintDrawing(view, picture);
    });
    view.fit(picture?.frame ?? [0, 0, 1, 1]);
  };
  return tag("canvas", { after, width: 0, height: 0, "aria-hidden": true });
}
