// Changing the layout by hand. The server says where a part comes to rest and what it runs into.

import { send } from "./api.js";
import { fit, paintSoon, partAt, picked, view } from "./sheet-picture.js";
import { changed, inTurn, isOpen, loadLayout, shown, shownSheet, state, takeLayout } from "./store.js";

/** In pixels. */
const SNAP_REACH = 10;
/** Arrow keys move a part by these millimetres, or shares of an inch; and it is let go after these milliseconds. */
const KEY_STEP = { mm: 1, in: 25.4 / 16, withShift: 10 };
const KEYS_SETTLE = 500;
/** In degrees. */
export const TURN = { quarter: 90, fine: 5 };
/** @type {Record<string, number[] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @typedef {{material: number, spot: number[], by: number[], turn: number, snap: number}} Move */
export const hand = { snaps: true, move: /** @type {Move | null} */ (null), isAsking: false, timer: 0 };

/** @param {Record<string, unknown>} command */
async function byHand(command) {
  const isDone = await inTurn(async () => takeLayout(await send(shown(), command)));
  if (!hand.move) picked.trial = null;
  if (!isDone) await loadLayout();
  changed();
}

/** @param {Record<string, unknown>} change */
export const change = (change, material = shownSheet()?.ofMaterial) => byHand({ do: "change", material, change });

/** @param {number} part */
export function pick(part) {
  letGo();
  Object.assign(picked, { part, trial: null });
  changed();
}

/** @param {string} step `undo` or `redo`. */
export function goThrough(step) {
  pick(-1);
  return byHand({ do: step });
}

/** @returns {Move} */
const noMove = () => ({
  material: shownSheet()?.ofMaterial ?? 0,
  spot: [shownSheet()?.sheet.sheet ?? 0, picked.part],
  by: [0, 0],
  turn: 0,
  snap: 0,
});
const snapReach = () => (hand.snaps ? SNAP_REACH / view.camera.scale : 0);

/** Only one question is out at a time, and the next is about where the part is by then. @param {Partial<Move>} more */
async function moveOn(more) {
  hand.move = { ...(hand.move ?? noMove()), ...more };
  if (hand.isAsking) return;
  hand.isAsking = true;
  for (let asked = null; hand.move && hand.move !== asked;) {
    asked = hand.move;
    const before = picked.trial;
    const trial = await send(shown(), { do: "try", ...asked }).catch(() => before);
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
  if (move) void change({ kind: "move", ...move }, move.material);
}

function cancel() {
  hand.move = null;
  pick(picked.part);
}

/** @param {number} degrees */
export function turn(degrees) {
  if (picked.part < 0) return;
  if (hand.move) void moveOn({ turn: hand.move.turn + degrees });
  else void change({ kind: "move", ...noMove(), turn: degrees, snap: snapReach() });
}

export function togglePin() {
  const own = shownSheet()?.sheet.placements[picked.part];
  letGo();
  if (own) void change({ kind: "pin", spot: noMove().spot, pinned: !own.isPinned });
}

export function takeOff() {
  const { spot } = noMove();
  pick(-1);
  if (spot[1] >= 0) void change({ kind: "take-off", spot });
}

/** @param {number} item */
export async function putBack(item) {
  pick(-1);
  await change({ kind: "put-back", sheet: noMove().spot[0], item });
  pick((shownSheet()?.sheet.placements.length ?? 0) - 1);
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
  if (arrow && picked.part >= 0 && isOpen()) return () => nudge(arrow, shiftKey);
  /** @type {Record<string, () => unknown>} */
  const ofParts = {
    n: () => pick(shiftKey ? (Math.max(0, picked.part) + count - 1) % count : (picked.part + 1) % count),
    r: () => turn(shiftKey ? -TURN.quarter : TURN.quarter),
    t: () => turn(shiftKey ? -TURN.fine : TURN.fine),
    p: togglePin,
    Delete: takeOff,
    Backspace: takeOff,
    Escape: () => (hand.move ? cancel() : pick(-1)),
  };
  return letter === "0" ? fit : (view.keys[letter] ?? (isOpen() ? ofParts[letter] : undefined));
}

/** @param {number[]} from */
function grab(from) {
  const part = isOpen() ? partAt(from) : -1;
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

export function listenForHands() {
  view.listen((at) => pick(isOpen() ? partAt(at) : -1), grab);
  addEventListener("keydown", (event) => {
    const action = state.screen === "nest" ? actionFor(event) : undefined;
    if (action) event.preventDefault();
    action?.();
  });
}
