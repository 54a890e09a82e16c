"""What the benchmarks and the external tests share: running nestcut, and the reference material."""
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("NESTCUT_SHARED", ROOT.parent / "shared"))
NESTCUT = os.environ.setdefault("NESTCUT", str(ROOT / "target/release/nestcut"))
os.environ["PYTHONDONTWRITEBYTECODE"] = "1"
sys.dont_write_bytecode = True
sys.path.insert(0, str(SHARED / "tools"))

import run_job  # noqa: E402

JOBS: dict = json.loads((SHARED / "jobs.json").read_text())
# Trevisan, Andretta and Oliveira's best length, best circuit, and balanced pair.
PAPER: dict[str, tuple[float, float, tuple[float, float]]] = {
    "threep3w9": (11.100, 97.487, (11.400, 99.154)),
    "fu7": (24.000, 242.213, (24.000, 227.549)),
    "fu9": (27.889, 298.012, (29.000, 300.233)),
    "fu10": (30.000, 342.782, (30.000, 373.542)),
    "fu12": (35.000, 396.830, (35.143, 446.283)),
    "shapes8": (44.000, 264.199, (44.000, 274.684)),
    "jakobs1": (19.000, 362.491, (19.000, 362.491)),
}


@dataclass
class Timed:
    seconds: float
    megabytes: float
    code: int


def timed(*command: object) -> Timed:
    """Runs a command for its wall time and peak memory."""
    with tempfile.TemporaryDirectory() as home:
        peak = Path(home) / "peak"
        start = time.monotonic()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", peak, *map(str, command)], cwd=home, env={**os.environ, "HOME": home},
                              stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        return Timed(time.monotonic() - start, int(peak.read_text().split()[-1]) / 1024, done.returncode)


def fastest(*command: object, runs: int = 3) -> float:
    results = [timed(*command) for _ in range(runs)]
    assert all(result.code == 0 for result in results), command
    return min(result.seconds for result in results)


def nestcut(*words: object) -> subprocess.CompletedProcess:
    return subprocess.run([NESTCUT, *map(str, words)], capture_output=True, text=True)


def cut(*words: object) -> tuple[dict, Timed]:
    """The report of `nestcut cut`, with its time and memory."""
    with tempfile.TemporaryDirectory() as folder:
        run = timed(NESTCUT, "cut", *words, "-o", f"{folder}/job.nc", "--report", f"{folder}/report.json")
        assert run.code == 0, words
        return json.loads(Path(folder, "report.json").read_text()), run


def job_words(name: str, times: int = 1) -> list[str]:
    parts = [part.rsplit(":", 1) for part in JOBS[name]["parts"]]
    return [f"{SHARED}/drawings/{file}:{int(count) * times}" for file, count in parts] + run_job.as_flags(JOBS[name]["flags"])


def instance(group: str, name: str) -> str:
    return str(SHARED / "instances" / group / f"{name}.json")


def checked(job: str, *flags: object) -> dict:
    """Runs a job or an instance through the reference checker, which must find no fault."""
    result = run_job.run(job, [str(flag) for flag in flags])
    assert not result["faults"], (job, flags, result["faults"])
    return result


def reference_check(programs: Iterable[Path], parts: Iterable[str], *flags: object) -> dict:
    command = [sys.executable, SHARED / "tools/check_nc.py", *programs, "--parts", *parts, *map(str, flags)]
    return json.loads(subprocess.run(command, capture_output=True, text=True).stdout)


def geometric_mean(values: list[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))
