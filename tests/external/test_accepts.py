"""`check --post linuxcnc` accepts and refuses the programs that LinuxCNC's own interpreter does.

Each seeded program is sound but for up to two lines that are put together at random from codes that nestcut reads.
RANDOM_PROGRAMS sets how many there are.
"""

import json
import os
import random

import rs274
from common import nestcut

# The findings by which nestcut says that the controller will not run a program.
REFUSALS = {"refused", "unreadable", "no-feed", "bad-arc"}
MODES = ["G17", "G21", "G40", "G49", "G54", "G55", "G61", "G64", "G80", "G90", "G91.1", "G92.1", "G94", "G97", "G98"]
SWITCHES = ["M1", "M3", "M4", "M5", "M7", "M8", "M9", "T1 M6", "M62 P1", "M63 P1", "M65 P0", "M67 E0 Q50", "M68 E0 Q0"]
WITH_WORDS = ["G4 P0.5", "G64 P0.05", "G64 P0.1 Q0.1", "G43 H1", "G92 Z0", "G10 L20 P1 Z0", "G0 Z5", "G1 Z1", "G53 G0 Z0"]
WORDS = ["F900", "S200", "T1", "Z3", "(a note)", "; a note"]
DOUBTFUL = [
    *["G4", "G4 P-1", "G92", "G10 P1 Z0", "G38.2", "G38.2 Z-5 F0", "G38.2 Z-5 F50", "G31 Z-5", "G70", "G71", "G28.1", "G2"],
    *["G0", "G1", "G91 G53 G0 Z0", "G53", "G50", "G69", "G15", "M62", "M67 Q5", "M12", "M666", "M190 P1", "M3 $0", "M6"],
    *["F-10", "S-1", "T-1", "T1.5", "H1", "P2", "Q1", "I5", "R4", "D1", "L2", "K1", "E1", "F0", "N20", "%", "G1.25"],
    *["(open", "(a (b) c)", "(" + "x" * 250 + ")", "(" + "x" * 251 + ")", "; " + "x" * 260, "Z1e-3", "Z", "$0"],
]


def random_line(rng: random.Random) -> str:
    pools = [MODES, SWITCHES, WITH_WORDS, WORDS, DOUBTFUL]
    pieces = [rng.choice(rng.choice(pools)) for _ in range(rng.choice([1, 1, 2, 3]))]
    return " ".join(sorted(pieces, key=lambda piece: piece.startswith(";")))


def random_program(rng: random.Random) -> str:
    miss = rng.choice([0, 0, 0, 0, 0.01, 0.2])
    lines = ["G21 G90 G17", "G0 X10 Y10", "M3 S100", "G1 X40" + " F600" * (rng.random() > 0.05)]
    lines += [f"G3 X40 Y{30 + miss} I0 J10" + " K1" * (rng.random() < 0.03), "G1 X10", rng.choice(["G1 Y10", "Y10", "G2 Y10 R15"]), "M5"]
    for _ in range(rng.choice([1, 1, 2])):
        lines.insert(rng.randint(1, len(lines)), rng.choice(["", "", "N10 "]) + random_line(rng))
    opening, end = rng.choice([([], ["M2"])] * 8 + [([], ["M30"]), ([], []), (["%"], ["%"]), (["%"], ["M2", "%"])])
    return "\n".join([*opening, *lines, *end, ""])


def is_accepted_by_rs274(program, home) -> bool:
    try:
        rs274.calls(program, home)
    except AssertionError:
        return False
    return True


def test_check_agrees_with_rs274(tmp_path):
    program, verdicts, disagreements = tmp_path / "program.ngc", [], []
    for seed in range(int(os.environ.get("RANDOM_PROGRAMS", "200"))):
        program.write_text(random_program(random.Random(seed)))
        findings = json.loads(nestcut("check", program, "--post", "linuxcnc", "--json").stdout)["findings"]
        objections = [finding["message"] for finding in findings if finding["kind"] in REFUSALS]
        verdicts.append(is_accepted_by_rs274(program, tmp_path))
        if verdicts[-1] == bool(objections):
            disagreements.append((seed, program.read_text(), objections))
    assert disagreements == []
    assert 0.25 < sum(verdicts) / len(verdicts) < 0.75
