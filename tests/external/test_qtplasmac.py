"""Our programs through QtPlasmaC's own load filter, with its window and its HAL stubbed."""

import json
import math
import random
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import MagicMock

import pytest
from common import ROOT, nestcut
from test_rules import SEEDS, random_job

FILTER = Path("/usr/bin/qtplasmac_gcode")
PARTS = [f"{ROOT}/samples/{name}.dxf:2" for name in ("tag", "bracket")]
STORED_MATERIAL = "[MATERIAL_NUMBER_7]\nKERF_WIDTH = 1.2\nCUT_SPEED = 2500\n"


@dataclass
class Loaded:
    raised_a_dialog: bool
    lines: list[str]
    material: dict[str, str]


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads a program on a machine that is set up in `mm` or `inch`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("INI_FILE_NAME", "table.ini")
    Path("table.prefs").write_text("Cut feed rate = 4000\nKerf width = 1\n")
    Path("table_material.cfg").write_text(STORED_MATERIAL)
    real_run = subprocess.run

    def run(command, **options):
        return subprocess.CompletedProcess(command, 0, b"0") if command[0] == "halcmd" else real_run(command, **options)

    monkeypatch.setattr(subprocess, "run", run)

    def load_on(machine_units: str, program: Path | str) -> Loaded:
        ini = {"DISPLAY": "qtvcp qtplasmac", "MACHINE": "table", "LINEAR_UNITS": machine_units}
        stubs = {name: MagicMock() for name in ("linuxcnc", "PyQt5", "PyQt5.QtCore", "PyQt5.QtGui", "PyQt5.QtWidgets")}
        stubs["linuxcnc"].ini().find = lambda _, key: ini[key]
        for name, stub in stubs.items():
            monkeypatch.setitem(sys.modules, name, stub)
        monkeypatch.setattr(sys, "argv", [str(FILTER), str(program)])
        material = Path("table_material.gcode")
        material.unlink(missing_ok=True)
        names: dict = {}
        exec(FILTER.read_text().replace("/tmp/qtplasmac", str(tmp_path)), names)  # noqa: S102
        pairs = [line.split("=") for line in material.read_text().splitlines()] if material.exists() else []
        values = {pair[0]: pair[1] for pair in pairs if len(pair) == 2}
        return Loaded(stubs["PyQt5.QtWidgets"].QDialog.called, names["gcodeList"], values)

    return load_on


def job_and_its_offspring(*flags: object) -> list[str]:
    done = nestcut("cut", *PARTS, "--strip", 300, "--post", "qtplasmac", "--generations", 0, *flags)
    assert done.returncode == 0, done.stderr
    moves = json.loads(nestcut("check", "job.nc", "--json", "--moves").stdout)["moves"]
    longest = max((move for move in moves if move["lit"]), key=lambda move: math.dist(move["start"], move["end"]))
    commands: dict[str, list[object]] = {
        "dark.nc": ["trace"],
        "frame.nc": ["trace", "--frame"],
        "first.nc": ["resume", "--pierce", 1],
        "fourth.nc": ["resume", "--pierce", 4],
        "within.nc": ["resume", "--line", longest["line"], "--along", 20, "--lead-in", 3],
    }
    for name, command in commands.items():
        done = nestcut(*command, "job.nc", "-o", name)
        assert done.returncode == 0, done.stderr
    return ["job.nc", *commands]


@pytest.mark.parametrize("machine_units", ["mm", "inch"])
@pytest.mark.parametrize("units", ["mm", "in"])
def test_every_program_loads_without_a_dialog_and_with_our_values(units, machine_units, load):
    kerf = 1.6 / (25.4 if machine_units == "inch" else 1)
    for name in job_and_its_offspring("--units", units, "--amps", 65, "--volts", 131, "--kerf", 1.6):
        loaded = load(machine_units, name)
        assert not loaded.raised_a_dialog, name
        if name not in ("dark.nc", "frame.nc"):
            values = [float(loaded.material[key]) for key in ("CUT_AMPS", "CUT_VOLTS", "KERF_WIDTH", "THC_ENABLE")]
            assert values == pytest.approx([65, 131, kerf, 1], rel=0.002), name
    lines = load(machine_units, "job.nc").lines
    assert lines.count("m3$1s1") == 4 and lines.count("t1m6") == lines.count("t0m6") == 1


def test_a_stored_material_is_selected_and_gives_the_feed(load):
    for name in job_and_its_offspring("--stored-material", 7):
        loaded = load("mm", name)
        assert not loaded.raised_a_dialog and not loaded.material, name
        assert ("m190p7" in loaded.lines) == (name not in ("dark.nc", "frame.nc"))


def test_the_first_release_raised_a_dialog_and_loaded_the_wrong_values(load):
    loaded = load("mm", ROOT / "tests/released/9405d52/programs/qtplasmac.nc")
    assert loaded.raised_a_dialog and [loaded.material[key] for key in ("CUT_AMPS", "CUT_VOLTS")] == ["15", "100"]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_job_with_rules_loads_without_a_dialog(seed, load, tmp_path):
    words, _, _ = random_job(random.Random(seed), tmp_path, "qtplasmac")
    done = nestcut("cut", *words)
    assert done.returncode == 0, (done.args, done.stderr)
    programs = list(tmp_path.glob("*.nc"))
    assert programs and not any(load("mm", program).raised_a_dialog for program in programs), done.args
