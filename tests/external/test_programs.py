"""Our programs and our reader beside LinuxCNC's interpreter, the reference checker and dxf2gcode."""
import json
import math
import os
import random
import re
import subprocess

import pytest
import rs274
from common import ROOT, instance, nestcut, reference_check

POSTS = [("grbl", "co2"), ("grbl-plasma", "plasma"), ("grblhal-plasma", "plasma"), ("linuxcnc", "fibre"), ("linuxcnc", "plasma"), ("qtplasmac", "plasma")]


def interpreted(program, home):
    """Each move of rs274 in X or Y as its end, its length, and whether the tool is on."""
    return [(move.end, move.length, move.state.lit) for move in rs274.moves(program, home)]


def read(program):
    """The same from nestcut, which splits arcs of over half a turn."""
    moves, line = [], None
    for move in json.loads(nestcut("check", program, "--json", "--moves").stdout)["moves"]:
        end, half = complex(*move["end"]), 2 * math.atan(abs(move["bulge"]))
        length = abs(end - complex(*move["start"])) * (half / math.sin(half) if half else 1)
        if move["line"] == line:
            length += moves.pop()[1]
        moves.append((end, length, move["lit"]))
        line = move["line"]
    return moves


def assert_agree(program, home, lit_too=True):
    ours, theirs = read(program), interpreted(program, home)
    assert len(ours) == len(theirs) > 3
    for (end, length, lit), (their_end, their_length, their_lit) in zip(ours, theirs):
        # A length is worked out from three points that rs274 prints rounded.
        assert abs(end - their_end) <= 0.001 and abs(length - their_length) < 0.02 and (lit == their_lit or not lit_too)


@pytest.mark.parametrize("units", ["mm", "in"])
@pytest.mark.parametrize("post, preset", POSTS)
def test_rs274_accepts_our_programs_and_moves_as_we_read_them(post, preset, units, tmp_path):
    parts = [f"{ROOT}/samples/{name}.dxf:2" for name in ("cover", "bracket", "collar", "tag")]
    program = tmp_path / "job.nc"
    assert nestcut("cut", *parts, "--strip", 300, "--post", post, "--preset", preset, "--units", units, "--tabs", 1, "--generations", 1, "-o", program).returncode == 0
    # rs274 does not know that M62 P3 puts the torch out.
    assert_agree(program, tmp_path, lit_too=post != "qtplasmac")
    for command in (["resume", "--pierce", 5], ["trace"], ["trace", "--frame"]):
        assert nestcut(*command, program, "-o", tmp_path / "other.nc").returncode == 0
        assert_agree(tmp_path / "other.nc", tmp_path, lit_too=post != "qtplasmac")


@pytest.mark.parametrize("program", sorted((ROOT / "tests/programs").glob("*.nc")), ids=lambda path: path.stem)
def test_other_styles_are_read_as_rs274_reads_them(program, tmp_path):
    assert nestcut("check", program).returncode == 0
    assert_agree(program, tmp_path)


def test_a_dxf2gcode_program_plots(tmp_path):
    program = tmp_path / "rib.ngc"
    environment = {**os.environ, "HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    # Debian 12's dxf2gcode hands Qt a fractional font size for a label in its window, and dies of it before exporting.
    start = ("import runpy, PyQt5.QtGui as gui; font = gui.QFont; "
             "gui.QFont = type('QFont', (font,), {'__init__': lambda self, *_: font.__init__(self)}); "
             "runpy.run_path('/usr/bin/dxf2gcode', run_name='__main__')")
    subprocess.run(["/usr/bin/python3", "-c", start, "-q", "-e", program, ROOT / "samples/rib.dxf"], env=environment, capture_output=True, timeout=120, check=True)
    assert_agree(program, tmp_path)
    extent = json.loads(nestcut("check", program, "--json").stdout)["extent"]
    assert extent["min"] + extent["max"] == pytest.approx([0, 0, 110, 84], abs=0.001)
    assert nestcut("plot", program, "-o", tmp_path / "rib.svg").returncode == 0 and 'class="cut"' in (tmp_path / "rib.svg").read_text()


@pytest.mark.parametrize("parts, stock, flags", [
    ([instance("paper", "fu12")], ["--strip", 38], []),
    ([f"{ROOT}/samples/rib.dxf:4"], ["--strip", 200, "--kerf", 0.4], ["--lead-in", 0]),
    ([f"{ROOT}/samples/rib.dxf:2", f"{ROOT}/samples/collar.dxf"], ["--strip", 200, "--kerf", 1.5], ["--gap", 6]),
])
def test_verdicts_on_shuffled_routes_agree_with_the_reference(parts, stock, flags, tmp_path):
    program, verdicts = tmp_path / "job.nc", set()
    assert nestcut("cut", *parts, *stock, *flags, "--rapids", "direct", "--generations", 1, "-o", program).returncode == 0
    start, *cuts = re.split(r"(?m)^(?=G0 X)", program.read_text().removesuffix("M2\n"))
    for seed in range(12):
        rng, order = random.Random(seed), list(cuts)
        for _ in range(seed):
            order.insert(rng.randrange(len(order)), order.pop(rng.randrange(len(order))))
        program.write_text("".join([start, *order, "M2\n"]))
        ours = any(finding["kind"] == "early-drop" for finding in json.loads(nestcut("check", program, "--json").stdout)["findings"])
        assert ours == any("is loose" in fault for fault in reference_check([program], parts, *stock)["faults"]), seed
        verdicts.add(ours)
    assert verdicts == {True, False}
