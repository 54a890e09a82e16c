// The toolpath on the layout. Its starts and tabs can be dragged, and its parts cut earlier or later.

import { ask } from "./api.js";
import { button } from "./dom.js";
import { changePart, modes, pick, pickedPart } from "./hand.js";
import { COLOURS } from "./pictures.js";
import { overlays, paintBadge, paintSoon, partAt, picked, view } from "./sheet-picture.js";
import { canBeChanged, changed, failureOf, isSound, shown, shownSheet, state } from "./store.js";

/** In pixels. */
const HANDLE = { radius: 4, reach: 12 };
const TAB_COLOUR = "#b45f00";

const path = { of: "", view: /** @type {Answer<ToolpathView>} */ ({}) };
const tool = {
  addsTab: false,
  /** The tab that is selected, and the handle that is being dragged with where it is. */
  tab: /** @type {HandleView | null} */ (null),
  held: /** @type {{handle: HandleView, at: number[]} | null} */ (null),
};

/** That of the sheet which is shown. It is asked for if it is not known yet. */
export function toolpath() {
  const own = shownSheet();
  const query = { ...shown(), material: own?.ofMaterial, sheet: own?.sheet.sheet };
  const of = String([state.jobName, state.layout?.revision, query.material, query.sheet, isSound()]);
  if (path.of !== of) {
    Object.assign(path, { of, view: {} });
    Object.assign(tool, { tab: null, held: null });
    const take = (/** @type {Answer<ToolpathView>} */ answer) => {
      if (path.of === of) path.view = answer;
      changed();
    };
    if (isSound()) void ask("toolpath", query).catch(failureOf).then(take);
  }
  return path.view;
}

/** @param {number} part @param {Record<string, unknown>} edit */
async function editPath(part, edit) {
  const placement = shownSheet()?.sheet.placements[part];
  if (placement) await changePart(placement, { kind: "path", ...edit });
  tool.held = null;
  changed();
}

/** @param {number[]} at */
function handleAt([x, y]) {
  const distance = (/** @type {HandleView} */ { at }) => Math.hypot(at[0] - x, at[1] - y) * view.camera.scale;
  const { starts = [], tabs = [] } = toolpath();
  return [...tabs, ...starts]
    .filter((own) => distance(own) <= HANDLE.reach)
    .sort((a, b) => distance(a) - distance(b))[0];
}

const isTab = (/** @type {HandleView} */ handle) => toolpath().tabs?.includes(handle);
const removeTab = () => tool.tab && editPath(tool.tab.part, { edit: "tab", from: tool.tab.at, to: null });
const ofPicked = (/** @type {string} */ edit) => () => editPath(picked.part, { edit });

/** @param {number[]} at */
function tap(at) {
  const handle = tool.addsTab ? undefined : handleAt(at);
  const part = handle?.part ?? partAt(at);
  tool.tab = handle && isTab(handle) ? handle : null;
  if (tool.addsTab && part >= 0) void editPath(part, { edit: "tab", from: null, to: at });
  tool.addsTab &&= part < 0;
  pick(part);
}

/** @param {number[]} from */
function grab(from) {
  const handle = canBeChanged() && !tool.addsTab ? handleAt(from) : undefined;
  if (!handle) return null;
  const hold = (/** @type {number[] | null} */ at) => {
    tool.held = at && { handle, at };
    paintSoon();
  };
  const drop = () => {
    const to = tool.held?.at;
    pick(handle.part);
    if (to)
      void editPath(handle.part, isTab(handle) ? { edit: "tab", from: handle.at, to } : { edit: "start", at: to });
  };
  return { move: hold, drop, cancel: () => hold(null) };
}

/** A start is a ring and a tab is a square. @param {HandleView} handle @param {boolean} isSquare */
function paintHandle(handle, isSquare) {
  const [x, y] = tool.held?.handle === handle ? tool.held.at : handle.at;
  const radius = (handle === tool.tab || handle === tool.held?.handle ? 1.8 : 1) * HANDLE.radius;
  const [shape, half] = [isSquare ? new Path2D() : view.dot([x, y], radius), radius / view.camera.scale];
  if (isSquare) shape.rect(x - half, y - half, 2 * half, 2 * half);
  view.pen.fillStyle = isSquare ? TAB_COLOUR : "#fff";
  view.pen.fill(shape);
  view.stroke(shape, isSquare ? "#fff" : COLOURS.zero, isSquare ? 1 : 2.5);
}

overlays.toolpath = ({ sheet }) => {
  const { rapids = "", leads = "", starts = [], tabs = [], order = [], changed: byHand = [] } = toolpath();
  view.inMillimetres();
  view.stroke(new Path2D(rapids), "#6b7785", 1, [3, 4]);
  view.stroke(new Path2D(leads), COLOURS.zero, 2);
  order.forEach((part, turn) =>
    paintBadge(sheet.placements[part], `${turn + 1}${byHand.includes(part) ? "*" : ""}`, COLOURS.doubt),
  );
  view.inMillimetres();
  starts.forEach((own) => paintHandle(own, false));
  tabs.forEach((own) => paintHandle(own, true));
};
modes.toolpath = {
  tap,
  grab,
  keys: { "[": ofPicked("earlier"), "]": ofPicked("later"), Delete: removeTab, Backspace: removeTab },
};

export function toolpathTools() {
  const [isIdle, part] = [canBeChanged() && isSound(), pickedPart()];
  const toggleAdding = () => {
    tool.addsTab = !tool.addsTab;
    changed();
  };
  const isChanged = toolpath().changed?.includes(picked.part);
  return [
    button("Earlier", ofPicked("earlier"), { title: "[", disabled: !isIdle || !part }),
    button("Later", ofPicked("later"), { title: "]", disabled: !isIdle || !part }),
    button("Add tab", toggleAdding, { "aria-pressed": tool.addsTab, disabled: !isIdle }),
    button("Remove tab", removeTab, { title: "Delete", disabled: !isIdle || !tool.tab }),
    button("Reset", ofPicked("reset"), { title: "Back to the job's rules", disabled: !isIdle || !isChanged }),
  ];
}

export const toolpathHint = () =>
  tool.addsTab
    ? "Click the edge where the tab is to be."
    : "Drag a start (ring) or a tab (square). The numbers are the order; * is changed by hand.";
