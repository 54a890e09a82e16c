"""Programs from other CAM tools and from LinuxCNC: their verdicts, and a restart at every pierce of theirs and ours."""

import csv
import json
import random
import re
from pathlib import Path

import pytest
import rs274
from common import ROOT, SHARED, nestcut

FOLDER = SHARED / "programs"
EXAMPLES = sorted(Path("/usr/share/linuxcnc/ncfiles/plasmac").glob("*.ngc"))
TORCH_CODES = ["--tool-on", "M13", "--tool-off", "M15"]
# For each program, the flags that it is checked with and the kinds of error that it then has.
VERDICTS: dict[str, list[tuple[list[str], set[str]]]] = {
    "lightburn-speed.nc": [([], set())],
    "laserweb-pyth.gcode": [([], {"early-drop"})],
    "gcodetools-clock.ngc": [([], {"early-drop"}), (["--engrave", "all"], set()), (["--engrave", "S1000"], set())],
    "sheetcam-holes.ngc": [([], set())],
    "sheetcam-monokrom.ngc": [([], set())],
    "plasma-49.tap": [(TORCH_CODES, set())],
    "dxf2gcode-side.ngc": [([], set())],
    "svg2gcode-lid.gcode": [([], {"early-drop"})],
}
POSTS = re.findall(r"^(\S+) ", nestcut("posts").stdout, re.MULTILINE)
READ_BY_RS274 = {"grbl", "grbl-plasma", "linuxcnc", "qtplasmac"}


def check(program: Path, *flags: str) -> dict:
    return json.loads(nestcut("check", program, "--json", "--moves", *flags).stdout)


def for_rs274(text: str) -> str:
    """Without what needs a machine: materials, HAL pins and Mach3's torch codes. A program must also end."""
    text = re.sub(r"(?im)^(M190|M66) .*$", "", text).replace("#<_hal[plasmac.cut-feed-rate]>", "77")
    text = re.sub(r"\bM1([35])\b", r"M\1", text)
    return re.sub(r"(?m)^%\s*$", "", text) + "\nM2\n"


def cuts_by_rs274(text: str, folder: Path, start: complex = 0j) -> list[rs274.Move]:
    program = folder / "for-rs274.nc"
    program.write_text(f"G21 G0 X{start.real:.3f} Y{start.imag:.3f}\n{for_rs274(text)}")
    return [move for move in rs274.moves(program, folder) if move.state.lit and not move.is_rapid]


def test_every_listed_program_has_a_verdict_and_every_example_is_there():
    with (FOLDER / "expected.tsv").open() as table:
        assert {row["file"] for row in csv.DictReader(table, delimiter="\t")} == set(VERDICTS)
    assert len(EXAMPLES) == 18 and len(POSTS) == 13


@pytest.mark.parametrize("name", VERDICTS)
def test_a_program_gets_its_verdict_and_plots(name, tmp_path):
    for flags, errors in VERDICTS[name]:
        findings = check(FOLDER / name, *flags)["findings"]
        assert {finding["kind"] for finding in findings if finding["severity"] == "error"} == errors
        assert not name.startswith(("lightburn", "laserweb")) or "rapid" not in json.dumps(findings)
        assert nestcut("plot", FOLDER / name, "-o", tmp_path / "plot.svg", *flags).returncode == 0


def test_unknown_torch_codes_are_offered():
    assert " ".join(TORCH_CODES) in nestcut("check", FOLDER / "plasma-49.tap").stdout


@pytest.mark.parametrize("program", [*EXAMPLES, FOLDER / "sheetcam-monokrom.ngc"], ids=lambda path: path.stem)
def test_a_linuxcnc_program_is_read_as_rs274_reads_it(program, tmp_path):
    report, theirs = check(program), cuts_by_rs274(program.read_text(), tmp_path)
    assert report["dialect"] == "qtplasmac" and all(finding["severity"] != "error" for finding in report["findings"])
    assert report["cut_length"] + report["mark_length"] == pytest.approx(sum(move.length for move in theirs), abs=0.1)
    ends = [complex(*move["end"]) for move in report["moves"] if move["lit"]]
    assert all(min(abs(end - move.end) for end in ends) < 0.003 for move in theirs)
    assert (report["cut_length"] == 0, report["mark_length"] > 0) == ("scribe" in program.name,) * 2


def assert_resumes_everywhere(program: Path, flags: list[str], folder: Path, by_rs274: bool) -> None:
    whole, rest, rng = check(program, *flags), folder / "rest.nc", random.Random(1)
    lit = [move for move in whole["moves"] if move["lit"]]
    original = cuts_by_rs274(program.read_text(), folder) if by_rs274 else []
    for pierce in range(1, whole["pierces"] + 1):
        done = nestcut("resume", program, "--pierce", pierce, "-o", rest, *flags)
        assert done.returncode == 0, done.stderr
        text, report = rest.read_text(), check(rest, "--post", whole["dialect"], *flags)
        ends = [complex(*move["end"]) for move in report["moves"] if move["lit"]]
        assert report["pierces"] == whole["pierces"] - pierce + 1
        assert ends == pytest.approx([complex(*move["end"]) for move in lit[-len(ends) :]], abs=0.001)
        first_move = re.search(r"(?m)^(G53 )?G0?[01] ?[XYZ]", text)
        assert first_move and (first_move[0].endswith("Z") or "Lift the head" in done.stderr), pierce
        if by_rs274:
            resumed = cuts_by_rs274(text, folder, start=complex(rng.uniform(-500, 500), rng.uniform(-500, 500)))
            assert abs(resumed[-1].end - ends[-1]) < 0.003 or whole["laser_mode"]
            for ours, theirs in zip(resumed, original[-len(resumed) :], strict=True):
                assert abs(ours.end - theirs.end) < 0.003 and abs(ours.length - theirs.length) < 0.02, pierce
                assert ours.state == theirs.state, pierce


@pytest.mark.parametrize("program", [*(FOLDER / name for name in VERDICTS), *EXAMPLES], ids=lambda path: path.stem)
def test_another_tools_program_resumes_at_every_pierce(program, tmp_path):
    assert_resumes_everywhere(program, TORCH_CODES if program.suffix == ".tap" else [], tmp_path, by_rs274=True)


@pytest.mark.parametrize("units", ["mm", "in"])
@pytest.mark.parametrize("post", POSTS)
def test_our_program_resumes_at_every_pierce(post, units, tmp_path):
    parts, program = [f"{ROOT}/samples/{name}.dxf:2" for name in ("tag", "rib")], tmp_path / "job.nc"
    done = nestcut("cut", *parts, "--strip", 200, "--post", post, "--units", units, "--generations", 0, "-o", program)
    assert done.returncode == 0, done.stderr
    assert_resumes_everywhere(program, [], tmp_path, by_rs274=post in READ_BY_RS274)
