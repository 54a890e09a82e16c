"""Drawings that people made to be cut: each gives a program at any kerf, in any number of copies.

WILD=all runs every combination. Otherwise each drawing gets two.
"""

import csv
import importlib
import json
import os
import random
from itertools import product

import pytest
from common import SHARED, nestcut

FOLDER = SHARED / "drawings/wild"
with (FOLDER / "expected.tsv").open() as table:
    GOOD = [row for row in csv.DictReader(table, delimiter="\t") if row["how"] == "default"]
COMBINATIONS = list(product([0.1, 0.2, 0.6, 1.4, 2.5], range(1, 7)))
# Coprime with the number of combinations, so that the short form meets all of them.
STRIDE = 7
TABLES = ["reported", "reported-svg", "reported-cad", "wild", "wild-svg", "other-formats"]


def cases():
    for number, row in enumerate(GOOD):
        few = [COMBINATIONS[STRIDE * (2 * number + k) % len(COMBINATIONS)] for k in range(2)]
        for kerf, copies in COMBINATIONS if os.environ.get("WILD") == "all" else few:
            yield pytest.param(row, kerf, copies, id=f"{row['file']}-{kerf}-{copies}")


@pytest.mark.parametrize("row, kerf, copies", list(cases()))
def test_a_good_drawing_gives_a_sound_program(row, kerf, copies, tmp_path):
    drawing, program, report = FOLDER / row["file"], tmp_path / "job.nc", tmp_path / "job.json"
    parts = json.loads(nestcut("inspect", "--json", drawing).stdout)["parts"]
    # A strip that is two parts high makes them meet on every side.
    strip = 30 + 2.2 * max(max(part["width"], part["height"]) for part in parts)
    settings = [*row["flags"].split(), "--kerf", kerf, "--strip", strip, "--generations", 0]
    done = nestcut("cut", f"{drawing}:{copies}", *settings, "-o", program, "--report", report)
    assert done.returncode == 0, (done.args, done.stderr)
    [sheet] = json.loads(report.read_text())["sheets"]
    assert len(sheet["placements"]) == copies * len(parts)
    assert nestcut("check", program).returncode == 0


@pytest.mark.parametrize("name", ["wild/laser-cut-opti-ringcuvette.dxf", "reported/plasma-holes.dxf"])
def test_touching_and_small_holes_are_pierced_in_scrap(name, tmp_path):
    outputs = ["-o", tmp_path / "job.nc", "--report", tmp_path / "job.json"]
    done = nestcut("cut", SHARED / "drawings" / name, "--preset", "plasma-45", "--strip", 600, *outputs)
    assert done.returncode == 0, done.stderr
    assert json.loads((tmp_path / "job.json").read_text())["pierces_on_part_edge"] == 0


def rows_of(folder):
    with (SHARED / "drawings" / folder / "expected.tsv").open() as rows:
        return [pytest.param(folder, row, id=row["file"]) for row in csv.DictReader(rows, delimiter="\t")]


DOUBTFUL = [row for row in rows_of("wild") + rows_of("wild-svg") if row.values[1]["how"] != "default"]


@pytest.mark.parametrize("folder, row", [row for folder in TABLES for row in rows_of(folder)])
def test_a_drawing_is_read_as_its_table_says(folder, row):
    assert importlib.import_module("read_drawings").holds(SHARED / "drawings" / folder / row["file"], row)


@pytest.mark.parametrize("folder, row", DOUBTFUL)
def test_every_remedy_gives_the_parts_that_it_promises(folder, row):
    drawing = SHARED / "drawings" / folder / row["file"]
    for remedy in json.loads(nestcut("inspect", "--json", drawing).stdout)["remedies"]:
        done = nestcut("inspect", "--json", drawing, *remedy["flags"])
        assert done.returncode == 0 and len(json.loads(done.stdout)["parts"]) == int(remedy["gives"].split()[0]), remedy


def test_outlines_that_defeat_the_exact_offset_are_cut(tmp_path):
    drawing, program = FOLDER / "things2d-animals.dxf", tmp_path / "job.nc"
    done = nestcut("cut", drawing, "--kerf", 0.2, "--strip", 300, "--generations", 0, "-o", program)
    assert done.returncode == 0, done.stderr
    assert nestcut("check", program).returncode == 0


@pytest.mark.parametrize("seed", range(60))
def test_parts_as_small_as_the_kerf_are_cut_in_any_order_of_placing(seed, tmp_path):
    name, parts, flags = [
        ("laser-cutting-box.dxf", 17, ["--strip", 236, "--kerf", 2.5, "--layer", "*=cut"]),
        ("laser-projects-84621-kerf-gauge.dxf", 48, ["--strip", 279, "--kerf", 2, "--preset", "fibre", "--tabs", 2]),
    ][seed % 2]
    flags += ["--lettering", "cut"]
    order = list(range(parts)) * 2
    random.Random(seed).shuffle(order)
    done = nestcut("cut", f"{FOLDER / name}:2", *flags, "--order", ",".join(map(str, order)), "-o", tmp_path / "job.nc")
    assert done.returncode == 0, done.stderr
