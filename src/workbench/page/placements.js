// Follows each placed part from one layout to the next, since its place in the list changes when another is deleted.

/** @type {WeakMap<PlacementView, PlacementView>} */
const successors = new WeakMap();

/** @param {PlacementView} placement */
const lieOf = ({ item, matrix }) => `${item} ${matrix}`;

/** A part is the same if it lies as it did, or is the one that was `moved`. @param {SheetPicture} old @param {SheetPicture | undefined} now @param {PlacementView} [moved] */
function pairs(old, now, moved) {
  const lies = new Map(now?.placements.map((own) => [lieOf(own), own]));
  return old.placements.flatMap((own, part) => {
    const next = own === moved ? now?.placements[part] : lies.get(lieOf(own));
    return next ? [[own, next]] : [];
  });
}

/** @param {Layout | null} old @param {Layout} now @param {PlacementView} [moved] */
export function link(old, now, moved) {
  old?.materials?.forEach(({ sheets }, material) => {
    const next = now.materials?.[material]?.sheets ?? [];
    sheets.forEach((sheet, place) => {
      // A sheet goes with its last part, and those behind it move up.
      const [same, before] = [next[place], next.length < sheets.length ? next[place - 1] : undefined].map((own) =>
        pairs(sheet, own, moved),
      );
      for (const [own, successor] of before.length > same.length ? before : same) successors.set(own, successor);
    });
  });
}

/** As the latest layout that had it has it. @param {PlacementView} placement @returns {PlacementView} */
export function latest(placement) {
  const next = successors.get(placement);
  return next ? latest(next) : placement;
}
