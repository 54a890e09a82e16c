"""Our strip length over sparrow's, run in turn on two threads. Every layout of ours goes through the reference checker.

    density.py [mixed] [SECONDS [SEED ...]]      default: 10 1 2 3; `mixed` takes the jobs of hundreds of different parts
"""
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import NESTCUT, SHARED, geometric_mean, reference_check, timed

group = sys.argv.pop(1) if sys.argv[1:2] == ["mixed"] else "nesting"
seconds, *seeds = sys.argv[1:] or ["10", "1", "2", "3"]
instances = sorted((SHARED / "instances" / group).glob("*.json"))


def sparrow(path: Path, seed: str) -> float:
    command = [sys.executable, SHARED / "tools/sparrow_peer.py", path, "--time", seconds, "--seed", seed, "--threads", "2"]
    return json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[-1])["length"]


def faults(run: tuple[Path, Path]) -> list[str]:
    program, path = run
    return reference_check([program], [str(path)], "--strip", json.loads(path.read_text())["strip_height"])["faults"]


with tempfile.TemporaryDirectory() as folder:
    ratios, programs, longest = [], [], 0.0
    print("| Instance | Ours | Sparrow | Ratio |\n|---|---|---|---|")
    for path in instances:
        ours, theirs = [], []
        for seed in seeds or ["1"]:
            program, report = Path(folder, f"{path.stem}-seed{seed}.nc"), Path(folder, "report.json")
            run = timed(NESTCUT, "cut", path, "--objective", "length", "--time", seconds, "--seed", seed, "--threads", 2, "-o", program, "--report", report)
            assert run.code == 0, path
            ours.append(json.loads(report.read_text())["length"])
            theirs.append(sparrow(path, seed))
            programs.append((program, path))
            longest = max(longest, run.seconds)
        ratios.append(geometric_mean(ours) / geometric_mean(theirs))
        print(f"| {path.stem} | {geometric_mean(ours):.2f} | {geometric_mean(theirs):.2f} | {ratios[-1]:.3f} |", flush=True)
    print(f"\nGeometric mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}; our longest run took {longest:.2f} s", flush=True)
    found = sum(ThreadPoolExecutor(2).map(faults, programs), [])
    print(f"{len(programs)} layouts checked, faults: {found}")
    sys.exit(bool(found))
