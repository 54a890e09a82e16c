"""The layouts in `records/`, which beat sparrow's records. A search by time cannot be run again, so they are kept.

Run as a script, it checks each against its instance. A placement turns an item about the lower-left corner of its box,
and puts that corner at x and y.
"""

import json
import sys
from itertools import combinations
from pathlib import Path

from common import instance
from shapely import Polygon, affinity, union_all

FOLDER = Path(__file__).with_name("records")
# Shares of the strip's area and of its height.
MOST_OVERLAP = 1e-9
MOST_OVERHANG = 1e-7


def keep(saved_layout: Path, name: str, flags: list[str]) -> None:
    """In place of a longer one of that instance."""
    [sheet] = json.loads(saved_layout.read_text())["choices"][0]["layout"]["sheets"]
    layout = {"command": " ".join(["nestcut", "cut", f"{name}.json", *flags]), "placements": sheet["placements"]}
    path = FOLDER / f"{name}.json"
    try:
        density = checked_density(name, layout)
    except AssertionError as fault:
        print(f"A layout of {name} beats the record, but is not exact enough to keep: {fault}", file=sys.stderr)
        return
    if not path.exists() or density > checked_density(name, json.loads(path.read_text())):
        FOLDER.mkdir(exist_ok=True)
        path.write_text(json.dumps(layout).replace('{"item"', '\n{"item"') + "\n")


def placed(item: dict, placement: dict) -> Polygon:
    assert placement["rotation"] in item["allowed_orientations"] and not placement["mirrored"], placement
    shape = Polygon(item["shape"]["data"])
    at_origin = affinity.translate(shape, -shape.bounds[0], -shape.bounds[1])
    turned = affinity.rotate(at_origin, placement["rotation"], origin=(0, 0))
    return affinity.translate(turned, placement["x"], placement["y"])


def checked_density(name: str, layout: dict) -> float:
    """In per cent."""
    job = json.loads(Path(instance("nesting", name)).read_text())
    items, height = job["items"], job["strip_height"]
    ordered = [number for number, item in enumerate(items) for _ in range(item["demand"])]
    assert sorted(own["item"] for own in layout["placements"]) == ordered, name
    shapes = [placed(items[own["item"]], own) for own in layout["placements"]]
    left, bottom, length, top = union_all(shapes).bounds
    assert max(-left, -bottom, top - height) < MOST_OVERHANG * height, name
    overlap = sum(a.intersection(b).area for a, b in combinations(shapes, 2))
    assert overlap < MOST_OVERLAP * length * height, f"{name} has an overlap of {overlap:.1e}"
    return 100 * sum(shape.area for shape in shapes) / (length * height)


if __name__ == "__main__":
    for kept in sorted(FOLDER.glob("*.json")):
        print(f"{kept.stem}: {checked_density(kept.stem, json.loads(kept.read_text())):.3f}%")
