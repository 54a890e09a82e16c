"""Signs, standard shapes and test cuts on a simulated sheet. RANDOM_SIGNS sets how many random signs are cut."""

import json
import math
import os
import random
import string
from pathlib import Path

import pytest
import shapely
from common import SHARED, nestcut, reference_check
from ezdxf.filemanagement import new as new_drawing

import check_nc  # isort: skip (common puts it on the path)

SHEET = (3000, 1000)
# A program's rounding, and the chords that stand for its arcs.
ROUNDING = 0.04


def sign_from(program: Path, kerf: float) -> tuple[shapely.Polygon, list[shapely.Polygon]]:
    """The largest piece that comes off the sheet, and the other pieces that fall out of it."""
    bands = [shapely.LineString(move.points).buffer(kerf / 2) for move in check_nc.interpret(str(program)) if move.cuts]
    sheet = shapely.box(-10, -10, *SHEET)
    pieces = shapely.get_parts(sheet.difference(shapely.union_all(bands)))
    loose = sorted((piece for piece in pieces if not piece.intersects(sheet.exterior)), key=lambda piece: -piece.area)
    return loose[0], loose[1:]


def assert_comes_off_whole(tmp_path: Path, sign: object, flags: list[object], kerf: float, bridge: float) -> None:
    # Any neck that is narrower than a bridge must then be named.
    flags = [*flags, "--kerf", kerf, "--bridge-width", bridge, "--least-web", bridge]
    program, report = tmp_path / "job.nc", tmp_path / "job.json"
    stock = ["--sheet", "{}x{}".format(*SHEET), "--rotations", 0, "--generations", 0]
    done = nestcut("cut", sign, *flags, *stock, "-o", program, "--report", report)
    if done.returncode:
        assert "has no room for two bridges" in done.stderr, (done.args, done.stderr)
        return
    [part] = json.loads(nestcut("inspect", "--json", sign, *flags).stdout)["parts"]
    piece, scrap = sign_from(program, kerf)
    # A corner that is sharper than the kerf keeps a little material, so the piece is never less than the part.
    assert piece.area > part["area"] - ROUNDING * part["cut_length"] / 4, done.args
    assert sum(own.area for own in scrap) < part["width"] * part["height"] - part["area"], done.args
    cores = [core for core in shapely.get_parts(piece.buffer(ROUNDING - bridge / 2)) if core.area > bridge**2]
    assert len(cores) == 1 or "may not survive the cut" in done.stderr, done.args
    print("whole" if len(cores) == 1 else "warned")


def test_the_lettered_sign_comes_off_as_one_piece(tmp_path, capsys):
    flags: list[object] = ["--post", "grbl-plasma", "--islands", "bridge", "--fit-width", "24in"]
    assert_comes_off_whole(tmp_path, SHARED / "cases/lettered-sign.dxf", flags, 1.4, 3.1)
    assert capsys.readouterr().out == "whole\n"


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_SIGNS", "20"))))
def test_random_lettering_comes_off_as_one_piece_or_is_warned_of(seed, tmp_path):
    choose = random.Random(seed)
    letters = "".join(choose.choices(string.ascii_letters + string.digits + "ABO08&", k=choose.randint(3, 9)))
    kerf = round(choose.uniform(0.1, 2.0), 2)
    sign = f"text {letters} height={choose.randint(20, 160)} style=sign font={['sans', 'serif'][seed % 2]}"
    post = "grbl-plasma" if kerf > 0.8 else "grbl"
    assert_comes_off_whole(tmp_path, sign, ["--post", post], kerf, round(max(1.5, 2.2 * kerf), 1))


def drawn(path: Path, corners: list[tuple[float, float, float]], circles: list[tuple[float, float, float]]) -> str:
    """Corners are x, y and bulge, and circles x, y and diameter."""
    drawing = new_drawing(units=4)
    if corners:
        drawing.modelspace().add_lwpolyline(corners, format="xyb", close=True)
    for x, y, diameter in circles:
        drawing.modelspace().add_circle((x, y), diameter / 2)
    drawing.saveas(path)
    return f"{path}:2"


def test_a_nest_of_every_shape_gives_the_parts_of_drawings_made_apart(tmp_path):
    round_corner, sixths = math.tan(math.pi / 8), [k * math.pi / 3 for k in range(6)]
    xs, ys = [10, 190, 200, 200, 190, 10, 0, 0], [0, 0, 10, 70, 80, 80, 70, 10]
    shapes: dict[str, tuple[list, list]] = {
        "disc 80": ([], [(0, 0, 80)]),
        "ring od=100 id=50": ([], [(0, 0, 100), (0, 0, 50)]),
        "flange od=150 id=80 holes=6 hole=12 pcd=120": (
            [],
            [(0, 0, 150), (0, 0, 80)] + [(60 * math.cos(turn), 60 * math.sin(turn), 12) for turn in sixths],
        ),
        "plate 200x80 radius=10 hole=9 inset=15": (
            list(zip(xs, ys, [0, round_corner] * 4)),
            [(x, y, 9) for x in (15, 185) for y in (15, 65)],
        ),
        "gusset 100x80 snipe=15": ([(15, 0, 0), (100, 0, 0), (0, 80, 0), (0, 15, 0)], []),
        "polygon sides=6 across=100 id=30": (
            [(100 / math.sqrt(3) * math.cos(turn), 100 / math.sqrt(3) * math.sin(turn), 0) for turn in sixths],
            [(0, 0, 30)],
        ),
    }
    parts = [drawn(tmp_path / f"{number}.dxf", *lines) for number, lines in enumerate(shapes.values())]
    program, settings = tmp_path / "job.nc", ["--kerf", 0.2, "--sheet", "1000x500"]
    done = nestcut("cut", *(f"{shape}:2" for shape in shapes), *settings, "--generations", 1, "-o", program)
    assert done.returncode == 0, done.stderr
    assert reference_check([program], parts, *settings)["faults"] == []


@pytest.mark.parametrize("post", ["grbl", "grbl-plasma", "linuxcnc"])
def test_the_kerf_gauges_table_gives_the_true_kerf(post, tmp_path):
    program, true_kerf = tmp_path / "kerf.nc", 0.9
    assert nestcut("test-cut", "kerf", "--post", post, "--kerf", 0.5, "-o", program).returncode == 0
    first, others = sign_from(program, true_kerf)
    measured = sum(strip.bounds[2] - strip.bounds[0] for strip in [first, *others] if strip.area > 100)
    assert 0.5 + (100 - measured) / 5 == pytest.approx(true_kerf, abs=0.005)
    assert nestcut("test-cut", "material", "--post", post, "-o", program).returncode == 0
    assert check_nc.interpret(str(program))
