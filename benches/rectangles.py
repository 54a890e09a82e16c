"""Jobs whose best result is known, on two threads. Each figure is the geometric mean of the seeds.

    rectangles.py known [SEED ...]        the strips and sheets of the reference material, 10 s each
    rectangles.py plates [SEED ...]       the same as plates with round corners and a hole, a kerf and a gap
    rectangles.py generated [SEED ...]    strips that can be filled with no waste, with a few very large parts

The default seeds are 1 2 3.
"""

import json
import math
import random
import sys
import tempfile
from pathlib import Path

from common import SHARED, cut, geometric_mean

Size = tuple[float, float]

SECONDS = 10
KERF, GAP, CORNER = 0.2, 1.5, 5.0
# The plates are smaller than the rectangles by what lies between two of them, so the best result is the same.
BETWEEN = GAP + 2 * KERF
QUARTER_CIRCLE = math.tan(math.pi / 8)
GENERATED_COUNTS = [50, 100, 200, 500, 1500, 5000]
HEIGHT = 1200


def instances() -> list[Path]:
    return sorted((SHARED / "instances/rectangles").glob("*.json"))


def stock(job: dict) -> list[object]:
    return ["--sheet", "x".join(map(str, job["sheet"]))] if "sheet" in job else ["--strip", job["strip_height"]]


def used(words: list[object], job: dict, seed: str, seconds: float = SECONDS) -> float:
    """Whole sheets, or the strip's length."""
    report = cut(*words, *stock(job), "--objective", "length", "--time", seconds, "--seed", seed, "--threads", 2)[0]
    assert sum(len(sheet["placements"]) for sheet in report["sheets"]) == len(job["items"]), words
    return len(report["sheets"]) if "sheet" in job else report["length"]


def plate(x: float, y: float, size: Size) -> str:
    """As DXF entities. A small plate has smaller corners."""
    w, h = (max(side - BETWEEN, side / 2) for side in size)
    r = min(CORNER, min(w, h) / 3)
    corners = [(r, 0), (w - r, 0), (w, r), (w, h - r), (w - r, h), (r, h), (0, h - r), (0, r)]
    vertices = "".join(
        f"10\n{x + a}\n20\n{y + b}\n42\n{QUARTER_CIRCLE * (i % 2)}\n" for i, (a, b) in enumerate(corners)
    )
    hole = f"0\nCIRCLE\n8\n0\n10\n{x + w / 2}\n20\n{y + h / 2}\n40\n{min(w, h) / 6}\n"
    return f"0\nLWPOLYLINE\n8\n0\n90\n8\n70\n1\n{vertices}{hole}"


def as_plates(job: dict, folder: str) -> list[object]:
    sizes = [tuple(item["shape"]["data"][2]) for item in job["items"]]
    pitch, columns = max(map(max, sizes)) + 10, math.isqrt(len(sizes))
    entities = "".join(plate(i % columns * pitch, i // columns * pitch, size) for i, size in enumerate(sizes))
    path = Path(folder, "plates.dxf")
    path.write_text(f"0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n")
    spacing = ["--kerf", KERF, "--gap", GAP, "--margin", 0, "--lead-in", 0]
    return [path, "--units", "mm", "--rotations", "0,90", *spacing]


def known(seeds: list[str], are_plates: bool) -> None:
    print("| Instance | Ours | Best known | Ratio |\n|---|---|---|---|")
    ratios, sheets, best_sheets = [], 0.0, 0
    for path in instances():
        job = json.loads(path.read_text())
        with tempfile.TemporaryDirectory() as folder:
            words: list[object] = as_plates(job, folder) if are_plates else [path]
            ours = geometric_mean([used(words, job, seed) for seed in seeds])
        best = job.get("best_sheets") or job["best_length"]
        if "sheet" in job:
            sheets, best_sheets = sheets + ours, best_sheets + best
        else:
            ratios.append(ours / best)
        print(f"| {path.stem} | {ours:.1f} | {best} | {ours / best:.3f} |", flush=True)
    print(f"\nStrips: {geometric_mean(ratios):.4f}, worst {max(ratios):.4f}. Sheets: {sheets:.1f} for {best_sheets}")


def no_waste(count: int) -> dict:
    """Three long bars, and the rest of the strip cut again and again, the larger pieces first."""
    rng, length = random.Random(count), min(max(10 * count, 1200), 12000)
    bars = [(rng.randint(length // 3, 4 * length // 5), rng.randint(80, 250)) for _ in range(3)]
    pieces = [(length - w, h) for w, h in bars] + [(length, HEIGHT - sum(h for _, h in bars))]
    while len(bars) + len(pieces) < count:
        place = rng.choices(range(len(pieces)), [(w * h) ** 1.5 for w, h in pieces])[0]
        short, long = sorted(pieces[place])
        first = rng.randint(long // 4, 3 * long // 4)
        pieces[place : place + 1] = [(short, first), (short, long - first)]
    shapes = [{"type": "simple_polygon", "data": [[0, 0], [w, 0], [w, h], [0, h]]} for w, h in bars + pieces]
    items = [{"id": i, "demand": 1, "allowed_orientations": [0, 90], "shape": own} for i, own in enumerate(shapes)]
    return {"name": f"no-waste-{count}", "strip_height": HEIGHT, "best_length": length, "items": items}


def generated(seeds: list[str]) -> None:
    print("| Parts | Of the best length | The worst seed |\n|---|---|---|")
    for count in GENERATED_COUNTS:
        job = no_waste(count)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "job.json")
            path.write_text(json.dumps(job))
            ratios = [used([path], job, seed) / job["best_length"] for seed in seeds]
        print(f"| {count} | {geometric_mean(ratios):.3f} | {max(ratios):.3f} |", flush=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["known" | "plates" as kind, *seeds]:
            known(seeds or ["1", "2", "3"], are_plates=kind == "plates")
        case ["generated", *seeds]:
            generated(seeds or ["1", "2", "3"])
        case _:
            sys.exit(__doc__)
