"""No cut lies in a leftover, and ezdxf repairs nothing in any export. RANDOM_JOBS sets how many jobs run."""

import json
import os
import random
from pathlib import Path

import pytest
import shapely
from common import ROOT, nestcut
from ezdxf import recover
from shapely.geometry.base import BaseGeometry
from test_jobs import draw_part
from test_table import ROUNDING, move_to_sheet_corner, random_job

import check_nc  # isort: skip (common puts it on the path)


def whole(path: Path):
    drawing, audit = recover.readfile(path)
    assert [entry.message for entry in audit.fixes + audit.errors] == []
    assert (drawing.header["$INSUNITS"], drawing.header["$MEASUREMENT"]) == (4, 1)
    return drawing


def plate(path: Path) -> BaseGeometry:
    """What lies inside an odd number of its outlines."""
    found: BaseGeometry = shapely.Polygon()
    for outline in whole(path).modelspace():
        found = found.symmetric_difference(shapely.make_valid(shapely.Polygon(outline.get_points("xy"))))
    return found


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_JOBS", "40"))))
def test_no_cut_of_a_random_job_lies_in_its_leftover(seed, tmp_path):
    rng = random.Random(seed)
    parts = [f"{draw_part(rng, tmp_path / f'{i}.dxf')}:{rng.randint(1, 4)}" for i in range(rng.randint(1, 2))]
    job = random_job(rng)
    # A skeleton that is cut up leaves only what a crop does, so most of these jobs leave it whole.
    job.flags[job.flags.index("--cut-up") + 1] = 0 if seed % 5 else job.flags[job.flags.index("--cut-up") + 1]
    job.flags[job.flags.index("--chain") + 1] = rng.choice([1, 3, 6, 6])
    files = ["-o", tmp_path / "job.nc", "--report", tmp_path / "job.json", "--leftover", tmp_path / "rest.dxf"]
    done = nestcut("cut", *parts, *job.flags, "--seed", seed, *files)
    assert done.returncode == 0, (done.args, done.stderr)
    if not (tmp_path / "rest.dxf").exists():
        assert "nothing worth keeping" in done.stderr
        return

    report = json.loads((tmp_path / "job.json").read_text())
    program, kerf = Path(report["sheets"][-1]["program"]), report["settings"]["process"]["kerf"]
    move_to_sheet_corner(program, job.zero)
    cuts = shapely.MultiLineString([move.points for move in check_nc.interpret(str(program)) if move.cuts])
    left = plate(tmp_path / "rest.dxf")
    assert left.area > 0 and job.sheet.buffer(ROUNDING).contains(left)
    assert left.distance(cuts) > kerf / 2 - ROUNDING, done.args


@pytest.mark.parametrize("flags", [["--post", "qtplasmac", "--shop-units", "in", "--sheet", "24x16"], ["--sheet", "600x400"]])
def test_ezdxf_repairs_nothing_in_any_export(flags, tmp_path):
    names = {"--export-dxf": "layout.dxf", "--export-toolpath": "path.dxf", "--leftover": "rest.dxf"}
    exports = [word for flag, name in names.items() for word in (flag, tmp_path / name)]
    parts = [ROOT / "samples" / name for name in ("tag.dxf", "cover.dxf")]
    done = nestcut("cut", *parts, *flags, *exports, "--generations", 0, "-o", tmp_path / "job.nc")
    assert done.returncode == 0, done.stderr
    for name in names.values():
        assert len(whole(tmp_path / name).modelspace()) > 1
