"""LinuxCNC's interpreter, as a second reader of programs."""

import cmath
import math
import os
import re
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

MOVES = ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED", "ARC_FEED")


@dataclass(frozen=True)
class State:
    """Lengths are millimetres."""

    lit: bool = False
    feed: float = 0
    power: float = 0
    coolant: bool = False
    fixture: int = 1
    origin: complex = 0j
    turn: float = 0
    shift: complex = 0j
    z: float = 0


@dataclass(frozen=True)
class Move:
    end: complex
    length: float
    is_rapid: bool
    state: State


def calls(program: Path, home: Path) -> list[tuple[str, str]]:
    (home / "machine.ini").write_text("[TRAJ]\nSPINDLES = 3\n")
    (home / "tools.tbl").write_text("T1 P1\nT6 P6\n")
    done = subprocess.run(
        ["rs274", "-i", home / "machine.ini", "-t", home / "tools.tbl", "-g", program],
        cwd=home,
        env={**os.environ, "HOME": str(home)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    # It would keep the offsets for the next program.
    for kept in home.glob("*.var*"):
        kept.unlink()
    assert done.returncode == 0, done.stderr
    return re.findall(r"^ *\d+ N\S+ +(\w+)\((.*)\)$", done.stdout, re.MULTILINE)


def changed(state: State, call: str, text: str, scale: float) -> State:
    words = text.split(",")
    if call.startswith(("START_SPINDLE", "STOP_SPINDLE")):
        return replace(state, lit=call.startswith("START"))
    if call in ("FLOOD_ON", "FLOOD_OFF"):
        return replace(state, coolant=call == "FLOOD_ON")
    if call == "SET_FEED_RATE":
        return replace(state, feed=round(float(text) * scale, 1))
    if call == "SET_SPINDLE_SPEED":
        return replace(state, power=float(words[-1]))
    if call == "SET_G92_OFFSET":
        return replace(state, shift=complex(*map(float, words[:2])) * scale)
    if call == "SET_G5X_OFFSET":
        return replace(state, fixture=int(words[0]), origin=complex(*map(float, words[1:3])) * scale)
    if call == "SET_XY_ROTATION":
        return replace(state, turn=math.radians(float(text)))
    return state


def moves(program: Path, home: Path) -> list[Move]:
    """Each move in X or Y, in machine coordinates."""
    found, here, scale, state = [], 0j, 1.0, State()
    for call, text in calls(program, home):
        if call == "USE_LENGTH_UNITS":
            scale = 25.4 if "INCH" in text else 1.0
        if call not in MOVES:
            state = changed(state, call, text, scale)
            continue
        words = [float(word) for word in text.split(",")]
        end, centre = (
            state.origin + (complex(*pair) * scale + state.shift) * cmath.rect(1, state.turn)
            for pair in (words[:2], words[2:4])
        )
        length = abs(end - here)
        if call == "ARC_FEED":
            sweep = cmath.phase((end - centre) / (here - centre)) * words[4] % math.tau if length > 1e-6 else math.tau
            length = abs(here - centre) * sweep
        state = replace(state, z=round(words[5 if call == "ARC_FEED" else 2] * scale, 2))
        if length > 1e-6:
            found.append(Move(end, length, call == "STRAIGHT_TRAVERSE", state))
        here = end
    return found
