"""Sixty days of a shop with a rack and without one, and planning beside racks of 10 and 10,000 pieces."""

import copy
import json
import random
import statistics
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

import shapely
from common import nestcut
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

import check_nc  # isort: skip (common puts it on the path)

DAYS = 60
SHEET = (1200, 600)
MATERIALS = [("S235", 3), ("S235", 6), ("304", 3)]
# How far a drawn edge may stray, in millimetres.
SLACK = 0.06


def run(*words: object) -> str:
    done = nestcut(*words)
    assert done.returncode == 0, (done.args, done.stderr)
    return done.stdout


@dataclass
class Plate:
    """A real piece, in its own coordinates, with every cut that was ever made in it or in what it came from."""

    shape: BaseGeometry
    kerfs: BaseGeometry = field(default_factory=shapely.MultiLineString)


@dataclass
class Floor:
    """What is really in the shop, kept apart from what the rack believes."""

    plates: dict[str, list[Plate]] = field(default_factory=dict)
    delivered: float = 0.0
    sheets_begun: int = 0
    used_up: float = 0.0
    on_remnants: int = 0

    def cut(self, sheet: dict, pieces: dict[str, dict], kerf: float) -> None:
        # A piece that is used twice is missing here.
        plate = self.plates[sheet["rack"]["id"]].pop() if sheet["rack"] else Plate(shapely.box(0, 0, *SHEET))
        self.delivered += 0 if sheet["rack"] else plate.shape.area
        self.sheets_begun += "remnant" not in sheet["stock"]
        self.on_remnants += "remnant" in sheet["stock"]
        lines = [move.points for move in check_nc.interpret(sheet["program"]) if move.cuts]
        cuts = shapely.MultiLineString(lines)
        # A crop runs out to the edge, which may be an old crop. All else keeps clear.
        for line in (shapely.LineString(own) for own in lines):
            assert plate.shape.buffer(kerf).contains(line), sheet["program"]
        assert plate.kerfs.is_empty or not cuts.intersects(plate.kerfs), sheet["program"]

        rest = plate.shape
        for remnant in sheet["remnants"]:
            piece = pieces[remnant["id"]]
            outline, *holes = ([corner[:2] for corner in contour] for contour in piece["contours"])
            shape, (x, y) = shapely.make_valid(shapely.Polygon(outline, holes)), piece["at"]
            where = translate(shape, x, y)
            assert plate.shape.buffer(SLACK).contains(where) and where.distance(cuts) > kerf / 2 - SLACK
            rest = rest.difference(where)
            kerfs = translate(shapely.GeometryCollection([plate.kerfs, cuts]), -x, -y)
            self.plates.setdefault(remnant["id"], []).append(Plate(shape, kerfs))
        self.used_up += rest.area

    def must_agree_with(self, pieces: dict[str, dict]) -> None:
        counts = {name: len(plates) for name, plates in self.plates.items() if plates}
        assert {name: piece["count"] for name, piece in pieces.items()} == counts
        in_hand = sum(piece["area"] * piece["count"] for piece in pieces.values())
        assert abs(in_hand + self.used_up - self.delivered) <= 1e-5 * self.delivered


def random_order(rng: random.Random, day: int) -> str:
    rows = ["file,quantity,material,thickness,order,due"]
    for line in range(rng.randint(1, 4)):
        a, b, (material, thickness) = rng.randint(60, 380), rng.randint(50, 220), rng.choice(MATERIALS)
        shape = rng.choice([f"rect {a}x{b}", f"gusset {a}x{b}", f"ring od={b + 40} id={b // 2}"])
        rows.append(f"{shape},{rng.randint(1, 8)},{material},{thickness},{day}/{line},2027-01-{rng.randint(10, 11)}")
    return "\n".join(rows)


def live(folder: Path, seed: int, flags: list[str], days: int = DAYS) -> dict[str, int]:
    """Counts what happens. Every job that is cut is nested once more with no rack, for the sheets that it would take."""
    rng, floor, rack = random.Random(seed), Floor(), ["--rack", folder / "rack.db"]
    size, quick = "{}x{}".format(*SHEET), ["--generations", 0]
    tally = dict.fromkeys(["orders", "recuts", "undone", "refused", "sheets with no rack"], 0)

    def pieces() -> dict[str, dict]:
        return {piece["id"]: piece for piece in json.loads(run("rack", "list", "--json", *rack))}

    def plan(name: str, *words: object) -> dict:
        run("cut", *words, *quick, "-o", folder / f"{name}.nc", "--report", folder / "report.json")
        return json.loads((folder / "report.json").read_text())

    def deliver(day: int) -> None:
        rows = [f"D{day}-{place},{name},{thickness},{size},1" for place, (name, thickness) in enumerate(MATERIALS)]
        (folder / "in.csv").write_text("\n".join(["id,material,thickness,size,count", *rows]))
        run("rack", "add", folder / "in.csv", *rack)
        floor.plates |= {row.split(",")[0]: [Plate(shapely.box(0, 0, *SHEET))] for row in rows}
        floor.delivered += len(rows) * SHEET[0] * SHEET[1]

    earlier: list[tuple[Path, str]] = []
    for day in range(days):
        if day % 10 == 0:
            deliver(day)
        is_recut, order = bool(earlier) and rng.random() < 0.25, folder / f"order{day}.csv"
        order.write_text(random_order(rng, day))
        if is_recut:
            layout, part = rng.choice(earlier)
            job = [layout, "--recut", f"{part}:{rng.randint(1, 3)}", "--sheet", size]
        else:
            job = [order, "--sheet", size, *flags]
        report, nest, before = plan(f"day{day}", *job, *rack), folder / f"day{day}.nest", copy.deepcopy(floor)
        order.write_text(order.read_text() + f"\nrect 60x50,1,S235,3,{day}/rival,")
        rival = plan("rival", order, "--sheet", size, *flags, *rack) if rng.random() < 0.2 else None
        order.write_text(order.read_text().rsplit("\n", 1)[0])

        run("rack", "book", nest, *rack)
        now = pieces()
        for sheet in report["sheets"]:
            floor.cut(sheet, now, report["materials"][sheet["material"]]["settings"]["process"]["kerf"])
        assert nestcut("rack", "book", nest, *rack).returncode == 1
        if rival and any(sheet["rack"] and sheet["rack"]["id"] not in now for sheet in rival["sheets"]):
            assert nestcut("rack", "book", folder / "rival.nest", *rack).returncode == 1
            tally["refused"] += 1
        floor.must_agree_with(pieces())
        if rng.random() < 0.15:
            run("rack", "undo", *rack)
            floor = before
            floor.must_agree_with(pieces())
            tally["undone"] += 1
            continue
        tally["recuts" if is_recut else "orders"] += 1
        tally["sheets with no rack"] += len(plan("alone", *job)["sheets"])
        earlier.append((nest, "{name}@{order}".format(**report["parts"][0])))
    return tally | {"sheets with the rack": floor.sheets_begun, "remnants cut": floor.on_remnants}


def planning_ratio(folder: Path, job: str, runs: int = 15) -> float:
    """All the pieces are of the job's own material, which is the hardest case."""
    rng, seconds = random.Random(1), {10: list[float](), 10_000: list[float]()}
    rows = ["S235,3,2500x1250,50,"] + [f"S235,3,{rng.randint(150, 1200)}x{rng.randint(150, 600)},1,yes" for _ in range(9999)]
    for count in seconds:
        if not (folder / f"{count}.db").exists():
            (folder / "in.csv").write_text("\n".join(["material,thickness,size,count,remnant", *rows[:count]]))
            run("rack", "add", folder / "in.csv", "--rack", folder / f"{count}.db")
    for _ in range(runs):
        for count, times in seconds.items():
            start = time.monotonic()
            run("cut", *job.split(","), "--post", "grbl-plasma", "--rack", folder / f"{count}.db", "-o", folder / "job.nc")
            times.append(time.monotonic() - start)
    return statistics.median(seconds[10_000]) / statistics.median(seconds[10])


def main() -> None:
    for flags in (["--post", "grbl-plasma", "--crop"], ["--post", "grbl-plasma"]):
        for seed in (1, 2, 3):
            with tempfile.TemporaryDirectory() as folder:
                print(flags, seed, live(Path(folder), seed, flags), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for parts in ("gusset 200x120:3", "gusset 200x120:12,ring od=150 id=60:10", "gusset 200x120:80,rect 300x90:60"):
            for budget, runs in (("--generations,0", 15), ("--time,2", 3)):
                print(parts, budget, f"{planning_ratio(Path(folder), f'{parts},{budget}', runs):.2f}", flush=True)


if __name__ == "__main__":
    main()
