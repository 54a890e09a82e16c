"""Seeded random jobs that vary every rule of the toolpath.

The reference checker judges those that have no tabs. The others are cut on a simulated sheet here.
RANDOM_JOBS sets how many run.
"""

import itertools
import json
import os
import random
import re
from pathlib import Path

import ezdxf
import pytest
import rs274
import shapely
from common import nestcut, reference_check
from shapely import affinity
from shapely.geometry.base import BaseGeometry
from test_jobs import draw_part

import check_nc  # isort: skip (common puts it on the path)
import drawing  # isort: skip

SEEDS = range(int(os.environ.get("RANDOM_JOBS", "40")))
# How far a drawn edge may stray, in millimetres.
SLACK = 0.05
TAB_WIDTH = 2


def random_rules(rng: random.Random, is_plasma: bool) -> dict[str, object]:
    gap = rng.choice([0, 0, 3, 8] if not is_plasma else [0, 4, 8, 8])
    flags: dict[str, object] = {
        "kerf": rng.choice([1, 1.5, 2.5] if is_plasma else [0.1, 0.2, 0.5]),
        "gap": gap,
        "margin": rng.choice([0, 5, 10]),
        "lead-in": rng.choice([0, 2, 5, 5]),
        "rotations": rng.choice(["0", "0,180", "0,90,180,270", "0,30,45", "any"]),
        "fill-from": rng.choice(["left", "right", "bottom", "top"]),
        "start": rng.choice(["corner", "anywhere"]),
    }
    optional: dict[str, list] = {
        "corner-speed": [30, 60],
        "corner-loop": [1, 3, 6],
        "heat-distance": [40, 150],
        "chain": [4],
        "cut-up": [150],
        "hatch-angle": [30, 90],
        "overscan": [0, 4, 30],
    }
    if is_plasma:
        optional |= {"wiggle": [1, 3], "puddle-jump": [150]}
    flags |= {name: rng.choice(values) for name, values in optional.items() if rng.random() < 0.3}
    if is_plasma and gap > 0 and rng.random() < 0.2:
        return flags | {"edge-start": 1, "margin": 10}
    if rng.random() < 0.35:
        tabs = {"tabs": rng.randint(0, 3), "tabs-under": rng.choice([0, 70]), "slug-tabs": rng.choice([0, 11, 30])}
        flags |= tabs | {"tab-width": TAB_WIDTH}
    return flags


def random_job(rng: random.Random, folder: Path, post: str) -> tuple[list[object], list[tuple[Path, int]], dict]:
    """The words of the command, each plain drawing with its quantity, and the flags."""
    flags = random_rules(rng, "plasma" in post) | {"post": post, "sheet": rng.choice(["500x300", "300x420"])}
    parts, lines = [], ["version = 1"]
    for number in range(rng.randint(1, 3)):
        plain, quantity = draw_part(rng, folder / f"plain{number}.dxf"), rng.randint(1, 5)
        document = ezdxf.readfile(plain)
        if "edge-start" in flags:
            # Its holes could not be pierced.
            for hole in list(document.modelspace())[1:]:
                hole.destroy()
            document.saveas(plain)
        if rng.random() < 0.4:
            logo = [(2, 2), (35, 4), (30, 30), (18, 12), (4, 25)]
            document.modelspace().add_lwpolyline(logo, close=True, dxfattribs={"layer": "logo"})
        document.saveas(folder / f"{number}.dxf")
        parts.append((plain, quantity))
        lines += ["[[part]]", f"file = '{number}.dxf'", f"quantity = {quantity}"]
        by_hand = [f"start-at = [{rng.randint(0, 40)}, 0]", f"pierce-at = [-5, {rng.randint(0, 30)}]", "cut-order = 1"]
        by_hand += [f"tab-at = [0, {rng.randint(0, 30)}]"] * ("tabs" in flags)
        lines += [key for key in by_hand if rng.random() < 0.15]
    (folder / "job.toml").write_text("\n".join(lines))
    words: list[object] = [folder / "job.toml", "--layer", "logo=hatch", "--hatch-spacing", 1.5]
    words += [word for name, value in flags.items() for word in (f"--{name}", value)]
    return [*words, "--generations", rng.randint(0, 1), "-o", folder / "job.nc"], parts, flags


def placed_parts(sheet: dict, folder: Path) -> list[BaseGeometry]:
    shapes: list[BaseGeometry] = []
    for placement in sheet["placements"]:
        [(part, _)] = drawing.read_parts(str(folder / f"plain{placement['name']}.dxf"))
        turned = affinity.rotate(part, placement["rotation"])
        shapes.append(affinity.translate(turned, placement["x"] - turned.bounds[0], placement["y"] - turned.bounds[1]))
    return shapes


def take_out_marks(program: Path, parts: BaseGeometry, size: list[float]) -> None:
    """Fills must be lit only on their parts, and stay on the sheet."""
    moves = rs274.moves(program, program.parent)
    for before, move in itertools.pairwise(moves):
        way = shapely.LineString([(own.end.real, own.end.imag) for own in (before, move)])
        assert shapely.box(0, 0, size[0], size[1]).buffer(SLACK).contains(way)
        if move.state.lit and move.state.power == 150:
            assert parts.contains(way)
    program.write_text(re.sub(r"\((MARK|FILL)\)\n.*?M5\n", "", program.read_text(), flags=re.DOTALL))


def strokes_of(program: Path) -> list[BaseGeometry]:
    strokes: list[list] = [[]]
    for move in check_nc.interpret(str(program)):
        if move.cuts:
            strokes[-1].append(move.points)
        elif strokes[-1]:
            strokes.append([])
    return [shapely.MultiLineString(stroke) for stroke in strokes if stroke]


def cut_with_tabs(sheet: dict, parts: list[BaseGeometry], kerf: float) -> None:
    """No part is gouged, all of its edge is cut but for the tabs, and none is cut after it has come loose."""
    whole = shapely.union_all(parts)
    inside, rim = whole.buffer(-SLACK), shapely.Point(-20, -20)
    held: BaseGeometry = shapely.box(-30, -30, 600, 600)
    kerfs: list[BaseGeometry] = []
    for stroke in strokes_of(Path(sheet["program"])):
        band = stroke.buffer(kerf / 2 + 0.001)
        assert not band.intersects(inside)
        new_edge = whole.boundary.intersection(band.buffer(SLACK)).difference(shapely.union_all(kerfs).buffer(SLACK))
        assert new_edge.difference(held.buffer(SLACK)).length < 3 * kerf + 0.1
        kerfs.append(band)
        [held] = [face for face in shapely.get_parts(held.difference(band)) if face.contains(rim)]
    uncut = shapely.get_parts(shapely.line_merge(whole.boundary.difference(shapely.union_all(kerfs).buffer(SLACK))))
    tabs = [stretch for stretch in uncut if stretch.length > kerf]
    assert all(stretch.length < 1.5 * (TAB_WIDTH + kerf) for stretch in tabs)
    # A tab on a shared edge shows on both parts, and one at the start of a ring in two pieces.
    assert len(tabs) <= 3 * sheet["tabs"]
    assert sum(stretch.length for stretch in uncut) >= 0.6 * TAB_WIDTH * sheet["tabs"]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_job_with_rules_cuts_true_parts(seed, tmp_path):
    rng = random.Random(seed)
    words, parts, flags = random_job(rng, tmp_path, rng.choice(["grbl", "grbl-plasma", "grblhal-plasma"]))
    done = nestcut("cut", *words, "--report", tmp_path / "report.json")
    assert done.returncode == 0, (" ".join(map(str, done.args)), done.stderr)
    sheets = json.loads((tmp_path / "report.json").read_text())["sheets"]
    for sheet in sheets:
        program, placed = Path(sheet["program"]), placed_parts(sheet, tmp_path)
        pierce = rng.randint(1, sheet["pierces"])
        resumed = nestcut("resume", program, "--pierce", pierce, "-o", tmp_path / "resumed.txt")
        assert resumed.returncode == 0, (" ".join(map(str, done.args)), resumed.stderr)
        take_out_marks(program, shapely.union_all(placed).buffer(SLACK), [*map(float, flags["sheet"].split("x"))])
        if any(own["tabs"] for own in sheets):
            cut_with_tabs(sheet, placed, flags["kerf"])
    if not any(sheet["tabs"] for sheet in sheets):
        wanted = [f"{file}:{quantity}" for file, quantity in parts]
        programs = [Path(sheet["program"]) for sheet in sheets]
        result = reference_check(programs, wanted, "--kerf", flags["kerf"], "--sheet", flags["sheet"])
        assert result["faults"] == [], " ".join(map(str, done.args))
