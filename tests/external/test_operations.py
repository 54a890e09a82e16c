"""Seeded random jobs whose parts have open cuts, marks and spots.

Our dry run judges the whole program. The reference checker knows only outlines and holes, so it gets those.
RANDOM_JOBS sets how many run.
"""

import json
import os
import random
import re
from pathlib import Path

import ezdxf
import pytest
from common import nestcut, reference_check
from test_jobs import draw_part

OPERATION = re.compile(r"^\((?:MARK|OPEN CUT)\)\n.*?^M5\b.*?\n", re.MULTILINE | re.DOTALL)


def with_operations(rng: random.Random, plain: Path) -> Path:
    """The same part with slits that leave its edges or lie close together, text and points."""
    document = ezdxf.readfile(plain)
    space, cut = document.modelspace(), {"layer": "CUT"}
    x, pitch = rng.uniform(20, 24), rng.choice([0.6, 1.5, 3])
    for column in range(rng.randint(1, 4)):
        low = rng.choice([-1, 0, 3])
        space.add_line((x + pitch * column, low), (x + pitch * column, low + rng.uniform(4, 9)), cut)
    space.add_arc((rng.uniform(20, 25), 20), rng.uniform(1, 1.5), 20, rng.uniform(120, 340), dxfattribs=cut)
    space.add_text("A7", height=4, dxfattribs={"layer": "ETCH", "insert": (2, 19), "rotation": rng.uniform(-20, 20)})
    for _ in range(3):
        space.add_point((rng.uniform(0, 30), rng.uniform(0, 30)))
    path = plain.with_stem(f"{plain.stem}-worked")
    document.saveas(path)
    return path


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_JOBS", "40"))))
def test_a_random_job_with_operations_cuts_true_parts(seed, tmp_path):
    rng = random.Random(seed)
    files = [(draw_part(rng, tmp_path / f"{i}.dxf"), rng.randint(1, 5)) for i in range(rng.randint(1, 3))]
    worked = [f"{with_operations(rng, file)}:{count}" for file, count in files]
    stock = ["--kerf", rng.choice([0, 0.1, 0.2, 0.5, 1.5, 2.5]), *rng.choice([("--strip", 300), ("--sheet", "500x300")])]
    choices: dict[str, list[object]] = {
        "--gap": [0, 0, 3],
        "--lead-in": [0, 1.5, 5],
        "--rotations": ["0,180", "0,90,180,270", "any"],
        "--post": ["grbl", "grbl-plasma", "linuxcnc"],
        "--label": [0, 4],
        "--generations": [0, 1],
    }
    flags = [word for flag, values in choices.items() for word in (flag, rng.choice(values))]
    done = nestcut("cut", *worked, *stock, *flags, "--seed", seed, "-o", tmp_path / "job.nc")
    assert done.returncode == 0, (done.args, done.stderr)
    programs = sorted(tmp_path.glob("*.nc"))
    for program in programs:
        checked = nestcut("check", program, "--json")
        kinds = {finding["kind"] for finding in json.loads(checked.stdout)["findings"]}
        assert checked.returncode == 0 and "early-drop" not in kinds, (done.args, checked.stdout)
        program.write_text(OPERATION.sub("", program.read_text()))
    if not re.search("notch|as one|edge to edge|closed where", done.stderr):
        assert reference_check(programs, [f"{file}:{count}" for file, count in files], *stock)["faults"] == [], done.args
