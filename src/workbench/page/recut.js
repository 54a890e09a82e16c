// Choosing the parts on a sheet that were spoiled, for a job of their own.

import { button, counted, tag } from "./dom.js";
import { modes, pickedPart, useMode } from "./hand.js";
import { COLOURS, paintPart } from "./pictures.js";
import { overlays, paintBadge, partAt, placeAt, view } from "./sheet-picture.js";
import { changed, goToJob, sheets, shownSheet } from "./store.js";

/** How many of each are spoiled, by its sheet and its place there. One on a repeated sheet may be spoiled on several. @type {Map<string, number>} */
const spoiled = new Map();

/** @param {ShownSheet} own @param {PlacementView} placement */
const keyOf = ({ inOrder }, { item, matrix }) => `${inOrder} ${item} ${matrix}`;

export function beginRecut() {
  spoiled.clear();
  useMode("recut");
}

/** @param {PlacementView | undefined} placement */
function countUp(placement) {
  const own = shownSheet();
  if (!own || !placement) return;
  spoiled.set(keyOf(own, placement), ((spoiled.get(keyOf(own, placement)) ?? 0) + 1) % (own.sheet.repeats + 1));
  changed();
}

function chosen() {
  /** @type {Map<string, {material: number, item: number, count: number}>} */
  const parts = new Map();
  for (const own of sheets())
    for (const placement of own.sheet.placements) {
      const [material, item, count] = [own.ofMaterial, placement.item, spoiled.get(keyOf(own, placement)) ?? 0];
      const key = `${material} ${item}`;
      if (count) parts.set(key, { material, item, count: count + (parts.get(key)?.count ?? 0) });
    }
  return [...parts.values()];
}

overlays.recut = (own) => {
  for (const placement of own.sheet.placements) {
    const count = spoiled.get(keyOf(own, placement));
    if (!count) continue;
    placeAt(placement.matrix);
    paintPart(view, own.material.parts[placement.item].picture, "#ff9b7a", COLOURS.alert, 2);
    paintBadge(placement, count > 1 ? `✕ ${count}` : "✕", COLOURS.alert);
  }
};
modes.recut = {
  tap: (at) => countUp(shownSheet()?.sheet.placements[partAt(at)]),
  grab: () => null,
  keys: { x: () => countUp(pickedPart()) },
};

export function recutTools() {
  const parts = chosen();
  const count = parts.reduce((sum, own) => sum + own.count, 0);
  return [
    tag("b", {}, `${counted(count, "part")} spoiled`),
    button("Cancel", () => useMode("parts")),
    button("Make a job of them", () => goToJob({ do: "recut", parts }, "nest"), { disabled: count === 0 }),
  ];
}

/** @param {ShownSheet} own */
export const recutHint = ({ sheet }) =>
  sheet.repeats > 1
    ? `Click a part once for each of the ${sheet.repeats} sheets that it was spoiled on.`
    : "Click each part that was spoiled, on any sheet.";
