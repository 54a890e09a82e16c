"""Acceptance jobs and seeded random ones, cut on the reference checker's simulated sheet.

RANDOM_JOBS sets how many random jobs run.
"""
import math
import os
import random

import ezdxf
import pytest
from common import SHARED, checked, nestcut, reference_check

# A short lead in a narrow gap, a cut at a very fine angle to a freed part, and an arc tangent to one.
CLOSE_CALLS = [168, 209, 233]


@pytest.mark.parametrize("name, on_edge", [("laser-mixed", 0.05), ("plasma-common-line", 0.05), ("plasma-spaced", 0), ("rings", 0), ("tiles", 1)])
def test_an_acceptance_job_cuts_true_parts(name, on_edge):
    [sheet] = checked(name, "--generations", 3)["sheets"]
    assert sheet["cut_twice"] < 0.005 * sheet["cut"] and sheet["pierces_on_part_edge"] <= on_edge * sheet["pierces"]
    assert name != "tiles" or (sheet["length"] <= 807 and sheet["cut"] <= 8950)


def draw_part(rng, path):
    """A plate, angle, wedge, ring, star or cam, of at least 30 mm, often with a hole."""
    document = ezdxf.new(units=4)
    space, w, h = document.modelspace(), rng.choice([40, 60, 90, rng.uniform(40, 130)]), rng.choice([40, 60, rng.uniform(40, 100)])
    r, quarter = rng.uniform(2, 9), math.tan(math.pi / 8)
    spokes = [(rng.uniform(22, 50), math.tau * (k + rng.uniform(-0.2, 0.2)) / 7) for k in range(7)]
    outline = rng.choice([
        [(0, 0, 0), (w, 0, 0), (w, h, 0), (0, h, 0)],
        [(0, 0, 0), (w - r, 0, quarter), (w, r, 0), (w, h - r, quarter), (w - r, h, 0), (0, h, 0)],
        [(0, 0, 0), (w, 0, 0), (w, 26, 0), (26 + r, 26, -quarter), (26, 26 + r, 0), (26, h, 0), (0, h, 0)],
        [(0, 0, 0), (w + 30, 0, 0), (0, h + 20, 0)],
        [(0, 0, 0), (w, 0, -0.25), (w, h, 0.6), (0, h, 0)],
        [(13 + d * math.cos(a), 13 + d * math.sin(a), 0) for d, a in spokes],
        None,
    ])
    if outline is None:
        space.add_circle((0, 0), 0.6 * w)
        space.add_circle((0, 0), 0.6 * w - rng.uniform(6, 15))
    else:
        space.add_lwpolyline(outline, format="xyb", close=True)
        if rng.random() < 0.4:
            space.add_circle((13, 13), rng.uniform(2.5, 7))
        elif rng.random() < 0.5:
            space.add_lwpolyline([(7, 8), (19, 8), (19, 17), (7, 17)], close=True)
    document.saveas(path)
    return path


@pytest.mark.parametrize("seed", sorted({*range(int(os.environ.get("RANDOM_JOBS", 40))), *CLOSE_CALLS}))
def test_a_random_job_cuts_true_parts(seed, tmp_path):
    rng = random.Random(seed)
    files = [draw_part(rng, tmp_path / f"{i}.dxf") for i in range(rng.randint(1, 3))]
    files += [SHARED / "drawings/shop" / f"{rng.choice(['lug', 'gusset', 'tile'])}.dxf"] * rng.randint(0, 1)
    parts = [f"{file}:{rng.randint(1, 6)}" for file in files]
    stock = ["--kerf", rng.choice([0, 0.1, 0.2, 0.5, 1.5, 2.5]), *rng.choice([("--strip", 240), ("--strip", 400), ("--sheet", "300x240"), ("--sheet", "500x300")])]
    gap = rng.choice([0, 0, 0, 0.2, 3, 8])
    done = nestcut("cut", *parts, *stock, "--gap", gap, "--margin", rng.choice([0, 5, 10]), "--lead-in", rng.choice([0, 1.5, 5]),
                   "--rotations", rng.choice(["0", "0,180", "0,90,180,270", "0,30,45", "any"]), "--objective", rng.choice(["length", "path", "balanced", "cost"]),
                   "--post", rng.choice(["grbl", "grbl-plasma", "linuxcnc"]), "--units", rng.choice(["mm", "mm", "in"]),
                   "--generations", rng.randint(0, 2), "--seed", seed, "-o", tmp_path / "job.nc")
    assert done.returncode == 0, (done.args, done.stderr)
    result = reference_check(sorted(tmp_path.glob("*.nc")), parts, *stock)
    assert result["faults"] == [], done.args
    webs = [sheet["least_web"] for sheet in result["sheets"] if sheet["least_web"] is not None]
    assert gap == 0 or min(webs, default=gap) >= gap, done.args
