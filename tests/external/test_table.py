"""Seeded random jobs that vary thickness, units, origin, clamps, crop, sequence and chains.

The reference checker judges the parts. It knows no clamp, table, origin or sheet edge, so those are judged here, by
brute force on the moves that LinuxCNC's interpreter reads. RANDOM_JOBS sets how many jobs run.
"""

import json
import os
import random
import re
from dataclasses import dataclass
from pathlib import Path

import pytest
import shapely
from common import checked, nestcut, reference_check
from test_jobs import draw_part

import check_nc  # isort: skip (common puts it on the path)

INCH = 25.4
# A program's rounding, and the chords that stand for its arcs.
ROUNDING = 0.01
# Each machine's flags, and a material with the thicknesses that its chart covers.
MACHINES = [
    (["--post", "grbl-plasma"], "mild steel", (1.6, 12.0)),
    (["--post", "linuxcnc", "--preset", "plasma-45"], "Aluminum", (2.0, 6.0)),
    (["--post", "grbl", "--preset", "fibre"], "mild-steel", (1.0, 10.0)),
    (["--post", "grbl", "--preset", "co2"], "acrylic", (3.0, 6.0)),
]
CORNERS = {"bottom-left": (0, 0), "bottom-right": (1, 0), "top-left": (0, 1), "top-right": (1, 1)}


@dataclass
class Job:
    """In millimetres, from the sheet's lower-left corner."""

    flags: list[object]
    sheet: shapely.Polygon
    zero: tuple[float, float]
    reach: shapely.Polygon | None
    clamps: list[shapely.Polygon]
    margins: list[float]
    cut_up: float


def random_job(rng: random.Random) -> Job:
    scale = rng.choice([1, INCH])

    def typed(*lengths: float, between: str = "x") -> str:
        return between.join(f"{length / scale:.8f}" for length in lengths)

    machine, material, thicknesses = rng.choice(MACHINES)
    width, height = rng.choice([(600, 400), (900, 380), (480, 520)])
    origin, offset = rng.choice(list(CORNERS)), rng.choice([(0, 0), (0, 0), (12.7, -30)])
    right, top = CORNERS[origin]
    margins = [rng.choice([0.0, 8.0, 25.0]) for _ in range(4)]
    zero = (right * width - offset[0], top * height - offset[1])
    flags: list[object] = [*machine, "--material", material, "--thickness", typed(round(rng.uniform(*thicknesses), 1))]
    flags += ["--shop-units", "mm" if scale == 1 else "in", "--sheet", typed(width, height), "--origin", origin]
    flags += [f"--offset={typed(*offset, between=',')}"]
    for side, margin in zip(["left", "bottom", "right", "top"], margins, strict=True):
        flags += [f"--margin-{side}", typed(margin)]

    clamps = []
    for _ in range(rng.choice([0, 1, 2, 4])):
        x, y = rng.uniform(60, width - 120), rng.choice([0, height - 25, rng.uniform(60, height - 90)])
        size = (rng.uniform(10, 60), 25)
        clamps.append(shapely.box(x, y, x + size[0], y + size[1]))
        flags += ["--keep-out", f"{typed(x, y, between=',')},{typed(*size)}"]
    reach = None
    if rng.random() < 0.3:
        # No sheet fits one of these better when it is turned, so each lies as it is given.
        travel = rng.choice([(440, 370), (440, 400), (1000, 370), (1000, 1000)])
        low = (zero[0] - right * travel[0], zero[1] - top * travel[1])
        reach = shapely.box(*low, low[0] + travel[0], low[1] + travel[1])
        flags += ["--table", typed(*travel)]

    cut_up = rng.choice([0, 0, 150, 300])
    choices: dict[str, list[object]] = {
        "--sequence": ["parts", "shortest"],
        "--chain": [1, 1, 2, 6],
        "--rotations": ["0,180", "0,90,180,270", "any"],
        "--generations": [0, 1],
    }
    flags += [word for flag, values in choices.items() for word in (flag, rng.choice(values))]
    flags += ["--cut-up", typed(cut_up), f"--crop={rng.choice(['true', 'false'])}"]
    flags += rng.choice([[], [], ["--gap", 0], ["--gap", typed(9)], ["--lead-in", typed(10)]])
    flags += ["--skip-probe", typed(rng.choice([0, 100]))] * ("grbl" not in machine)
    return Job(flags, shapely.box(0, 0, width, height), zero, reach, clamps, margins, cut_up)


def move_to_sheet_corner(program: Path, zero: tuple[float, float]) -> None:
    text = program.read_text()
    scale = INCH if re.search(r"^[^(]*\bG20\b", text, re.MULTILINE) else 1

    def moved(word: re.Match[str]) -> str:
        return f"{word[1]}{float(word[2]) + zero['XY'.index(word[1])] / scale:.7f}"

    lines = [line if line.startswith("(") else re.sub(r"([XY])(-?[\d.]+)", moved, line) for line in text.split("\n")]
    program.write_text("\n".join(lines))


def check_the_table(job: Job, program: Path, sheet: dict, kerf: float) -> None:
    moves = check_nc.interpret(str(program))
    # The interpreter starts at its own zero.
    moves[0].points[0] = job.zero
    every = shapely.MultiLineString([move.points for move in moves])
    cuts = shapely.MultiLineString([move.points for move in moves if move.cuts])
    assert job.sheet.buffer(ROUNDING).contains(cuts)
    assert job.reach is None or job.reach.buffer(ROUNDING).contains(every)
    for clamp in job.clamps:
        assert not every.intersects(clamp.buffer(-ROUNDING)), clamp
        assert cuts.distance(clamp) > kerf / 2 - ROUNDING, clamp

    pieces = shapely.get_parts(job.sheet.difference(cuts.buffer(kerf / 2 + ROUNDING / 2)))
    _, _, width, height = job.sheet.bounds
    if sheet["crop"] is not None:
        end = shapely.box(sheet["crop"] + kerf / 2, 0, width, height)
        assert any(end.hausdorff_distance(piece) < 0.1 + kerf / 2 for piece in pieces), "the crop parts no whole end"
    if job.cut_up and not job.clamps and job.reach is None:
        skeleton = [piece for piece in pieces if piece.intersects(job.sheet.exterior)]
        bounds = [piece.bounds for piece in skeleton if sheet["crop"] is None or piece.bounds[0] < sheet["crop"]]
        assert max(max(x1 - x0, y1 - y0) for x0, y0, x1, y1 in bounds) < job.cut_up + 1, "a piece is too large to lift"


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_JOBS", "40"))))
def test_a_random_job_on_a_real_table_cuts_true_parts(seed, tmp_path):
    rng = random.Random(seed)
    parts = [f"{draw_part(rng, tmp_path / f'{i}.dxf')}:{rng.randint(1, 6)}" for i in range(rng.randint(1, 3))]
    job = random_job(rng)
    files = ["-o", tmp_path / "job.nc", "--report", tmp_path / "job.json"]
    done = nestcut("cut", *parts, *job.flags, "--seed", seed, *files)
    command = " ".join(done.args)
    assert done.returncode == 0, (command, done.stderr)
    report = json.loads((tmp_path / "job.json").read_text())
    process, programs = report["settings"]["process"], [Path(sheet["program"]) for sheet in report["sheets"]]
    print(command)

    for program, sheet in zip(programs, report["sheets"], strict=True):
        assert nestcut("check", program).returncode == 0
        move_to_sheet_corner(program, job.zero)
        check_the_table(job, program, sheet, process["kerf"])
        assert all(part["x"] >= job.margins[0] and part["y"] >= job.margins[1] for part in sheet["placements"])
    # The checker's sheet ends at the margins, so that it finds a part beyond them.
    _, _, width, height = job.sheet.bounds
    within = f"{width - job.margins[2]}x{height - job.margins[3]}"
    result = reference_check(programs, parts, "--kerf", process["kerf"], "--sheet", within)
    assert result["faults"] == []
    for sheet in result["sheets"]:
        assert process["gap"] == 0 or sheet["least_web"] is None or sheet["least_web"] >= process["gap"] - 0.002
        if report["settings"]["sequence"] == "parts" and process["gap"] > 0 and report["links"] == 0:
            assert sheet["parts_interrupted"] == 0


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_JOBS", "40")) // 4))
def test_a_random_job_of_repeated_and_filled_sheets_cuts_true_parts(seed, tmp_path):
    rng = random.Random(seed)
    files = [draw_part(rng, tmp_path / f"{i}.dxf") for i in range(rng.randint(2, 3))]
    stock = ["--kerf", rng.choice([0, 0.2, 1.5]), "--sheet", "300x240"]
    parts = [f"{file}:{rng.randint(80, 160)}" for file in files[1:]]
    flags = ["--gap", rng.choice([0, 0, 4]), "--post", rng.choice(["grbl", "grbl-plasma"]), "--generations", 1]
    outputs = ["-o", tmp_path / "job.nc", "--report", tmp_path / "job.json"]
    done = nestcut("cut", *parts, *stock, *flags, *["--fill", files[0]] * (seed % 2), *outputs)
    assert done.returncode == 0, (done.args, done.stderr)
    # The first sheet of each layout stands for them all.
    layouts = {sheet["layout"]: sheet for sheet in json.loads((tmp_path / "job.json").read_text())["sheets"][::-1]}
    names = [part["name"] for sheet in layouts.values() for part in sheet["placements"]]
    wanted = [f"{file}:{names.count(file.stem)}" for file in files if file.stem in names]
    programs = [Path(sheet["program"]) for sheet in layouts.values()]
    assert reference_check(programs, wanted, *stock)["faults"] == [], done.args


def test_the_plasma_job_is_cut_part_by_part():
    [sheet] = checked("plasma-spaced", "--generations", 3, "--sequence", "parts")["sheets"]
    assert (sheet["parts_interrupted"], sheet["pierces_on_part_edge"]) == (0, 0)


def test_chains_save_a_quarter_of_the_plasma_jobs_pierces():
    [plain], [chained] = (checked("plasma-spaced", "--generations", 3, "--chain", most)["sheets"] for most in (1, 6))
    assert plain["pierces"] == 182 and chained["pierces"] <= 138 and chained["cut"] <= 1.04 * plain["cut"]
