// Changing the layout by hand. The server says where a part comes to rest and what it runs into.

import { send } from "./api.js";
import { latest } from "./placements.js";
import { fit, paintSoon, partAt, picked, view } from "./sheet-picture.js";
import { canBeChanged, changed, inTurn, sheets, shown, shownSheet, state, takeLayout } from "./store.js";

/** In pixels. */
const SNAP_REACH = 10;
/** Arrow keys move a part by these millimetres, or shares of an inch; and it is let go after these milliseconds. */
const KEY_STEP = { mm: 1, in: 25.4 / 16, withShift: 10 };
const KEYS_SETTLE = 500;
/** In degrees. */
export const TURN = { quarter: 90, fine: 5 };
/** @type {Record<string, number[] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @typedef {{part: PlacementView, by: number[], turn: number, snap: number}} Move */
/** @typedef {{tap: (at: number[]) => void, grab: (at: number[]) => import("./sheet-view.js").Grip | null, keys: Record<string, () => unknown>}} Mode */
export const hand = { snaps: true, move: /** @type {Move | null} */ (null), isAsking: false, timer: 0 };
/** What the pointer and the keys do in each. @type {Record<string, Mode>} */
export const modes = {};

/** Where that part is by now. Changes that were asked for before may have moved it up the list. @param {PlacementView} part */
function whereIs(part) {
  const now = latest(part);
  const own = sheets().find(({ sheet }) => sheet.placements.includes(now));
  if (!own) throw new Error("That part is no longer where it was shown, so nothing is done to it.");
  return { material: own.ofMaterial, spot: [own.sheet.sheet, own.sheet.placements.indexOf(now)] };
}

/** @param {() => Promise<void>} step */
async function byHand(step) {
  const isDone = await inTurn(step);
  if (!hand.move) picked.trial = null;
  changed();
  return isDone;
}

/** @param {Record<string, unknown>} change */
export const changeLayout = (change, material = shownSheet()?.ofMaterial) =>
  byHand(async () => takeLayout(await send(shown(), { do: "change", material, change })));

/** @param {PlacementView} part @param {Record<string, unknown>} change */
export const changePart = (part, change) =>
  byHand(async () => {
    const { material, spot } = whereIs(part);
    const layout = await send(shown(), { do: "change", material, change: { ...change, spot } });
    takeLayout(layout, change.kind === "move" ? latest(part) : undefined);
  });

/** @param {number} part */
export function pick(part) {
  letGo();
  [state.selected, picked.trial] = [shownSheet()?.sheet.placements[part] ?? null, null];
  changed();
}

export const pickedPart = () => shownSheet()?.sheet.placements[picked.part];

/** @param {string} mode */
export function useMode(mode) {
  state.mode = mode;
  pick(mode === "recut" ? -1 : picked.part);
}

/** @param {string} step `undo` or `redo`. */
export function goThrough(step) {
  pick(-1);
  return byHand(async () => takeLayout(await send(shown(), { do: step })));
}

const snapReach = () => (hand.snaps ? SNAP_REACH / view.camera.scale : 0);

/** @param {Move} move */
const tried = async ({ part, ...how }) => send(shown(), { do: "try", ...whereIs(part), ...how });

/** Only one question is out at a time, and the next is about where the part is by then. @param {Partial<Move>} more */
async function moveOn(more) {
  const part = pickedPart();
  if (!part) return;
  hand.move = { ...(hand.move ?? { part, by: [0, 0], turn: 0, snap: 0 }), ...more };
  if (hand.isAsking) return;
  hand.isAsking = true;
  for (let asked = null; hand.move && hand.move !== asked;) {
    asked = hand.move;
    const before = picked.trial;
    const trial = await tried(asked).catch(() => before);
    if (!hand.move) break;
    picked.trial = trial;
    if (!before || before.trouble !== trial?.trouble) changed();
    paintSoon();
  }
  hand.isAsking = false;
}

function letGo() {
  const { move } = hand;
  clearTimeout(hand.timer);
  hand.move = null;
  if (move) void changePart(move.part, { kind: "move", by: move.by, turn: move.turn, snap: move.snap });
}

function cancel() {
  hand.move = null;
  pick(picked.part);
}

/** @param {number} degrees */
export function turn(degrees) {
  const part = pickedPart();
  if (hand.move) void moveOn({ turn: hand.move.turn + degrees });
  else if (part) void changePart(part, { kind: "move", by: [0, 0], turn: degrees, snap: snapReach() });
}

export function togglePin() {
  const part = pickedPart();
  letGo();
  if (part) void changePart(part, { kind: "pin", pinned: !part.isPinned });
}

export function takeOff() {
  const part = pickedPart();
  pick(-1);
  if (part) void changePart(part, { kind: "take-off" });
}

/** It may go back to another sheet, which is then shown. @param {number} item */
export async function putBack(item) {
  const before = sheets().flatMap(({ sheet }) => sheet.placements);
  pick(-1);
  if (!(await changeLayout({ kind: "put-back", sheet: shownSheet()?.sheet.sheet, item }))) return;
  const old = new Set(before.map(latest));
  const isNew = (/** @type {PlacementView} */ own) => !old.has(own);
  state.sheet = Math.max(
    0,
    sheets().findIndex(({ sheet }) => sheet.placements.some(isNew)),
  );
  pick(shownSheet()?.sheet.placements.findIndex(isNew) ?? -1);
}

/** @param {number[]} direction @param {boolean} isLong */
function nudge([dx, dy], isLong) {
  const step =
    (shownSheet()?.material.unit.name === "in" ? KEY_STEP.in : KEY_STEP.mm) * (isLong ? KEY_STEP.withShift : 1);
  const [x, y] = hand.move?.by ?? [0, 0];
  // Within half a step, it cannot pass a resting place unsnapped, and can always leave one.
  void moveOn({ by: [x + dx * step, y + dy * step], snap: hand.snaps ? step / 2 : 0 });
  clearTimeout(hand.timer);
  hand.timer = setTimeout(letGo, KEYS_SETTLE);
}

/** @param {KeyboardEvent} event @returns {(() => unknown) | undefined} */
function actionFor({ key, shiftKey, ctrlKey, metaKey, altKey, target }) {
  const [letter, count] = [key.length === 1 ? key.toLowerCase() : key, shownSheet()?.sheet.placements.length ?? 1];
  if (altKey || (target instanceof Element && target.matches("input, select, textarea"))) return undefined;
  if (ctrlKey || metaKey)
    return letter === "z" || letter === "y" ? () => goThrough(letter === "y" || shiftKey ? "redo" : "undo") : undefined;
  const arrow = ARROWS[key];
  if (arrow && picked.part >= 0 && canBeChanged() && state.mode === "parts") return () => nudge(arrow, shiftKey);
  /** @type {Record<string, () => unknown>} */
  const ofAnyMode = {
    0: fit,
    n: () => pick(shiftKey ? (Math.max(0, picked.part) + count - 1) % count : (picked.part + 1) % count),
    Escape: () => (hand.move ? cancel() : picked.part >= 0 ? pick(-1) : useMode("parts")),
  };
  const ofMode = canBeChanged() || state.mode === "recut" ? modes[state.mode].keys : {};
  return (
    view.keys[letter] ??
    ofAnyMode[letter] ??
    ofMode[shiftKey && key.length === 1 ? key.toUpperCase() : letter] ??
    ofMode[letter]
  );
}

/** @param {number[]} from */
function grab(from) {
  const part = canBeChanged() ? partAt(from) : -1;
  if (part < 0) return null;
  pick(part);
  let hasMoved = false;
  const move = (/** @type {number[]} */ [x, y]) => {
    // Escape ends a drag, though the pointer is still down.
    if (!hasMoved || hand.move) void moveOn({ by: [x - from[0], y - from[1]], snap: snapReach() });
    hasMoved = true;
  };
  return { move, drop: letGo, cancel };
}

modes.parts = {
  tap: (at) => pick(partAt(at)),
  grab,
  keys: {
    r: () => turn(TURN.quarter),
    R: () => turn(-TURN.quarter),
    t: () => turn(TURN.fine),
    T: () => turn(-TURN.fine),
    p: togglePin,
    Delete: takeOff,
    Backspace: takeOff,
  },
};

export function listenForHands() {
  view.listen(
    (at) => modes[state.mode].tap(at),
    (at) => modes[state.mode].grab(at),
  );
  addEventListener("keydown", (event) => {
    const action = state.screen === "nest" ? actionFor(event) : undefined;
    if (action) event.preventDefault();
    action?.();
  });
}
