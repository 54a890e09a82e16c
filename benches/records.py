"""Our strip length over sparrow's published ones, on two threads. The reference checker passes every layout.

    records.py SECONDS [SEED ...]      default seeds: 1 2 3
    records.py industry [SEED ...]     four instances from industry, 60 s each, over their records
    records.py any OTHER               --rotations any for 10 s, over the nestcut binary OTHER
    records.py threads                 the same work on one thread and on two
"""

import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from beaten import job_of, keep
from common import NESTCUT, cut, geometric_mean, instance, job_words, reference_check, timed

# Densities in per cent: sparrow's mean after 20 minutes, and its record.
SPARROW = {
    "albano": (89.5, 89.82),
    "blaz1": (84.7, 86.22),
    "fu": (92.2, 92.40),
    "jakobs1": (89.1, 89.25),
    "shapes0": (68.6, 70.00),
    "shirts": (89.7, 90.92),
    "swim": (78.3, 79.83),
    "trousers": (91.7, 92.62),
}
# The shortest lengths that were known in December 2026.
INDUSTRY = {"gardeyn0": 48629.967, "gardeyn4": 4724.856, "gardeyn6": 17037.131, "gardeyn7": 5067.831}
ROUNDING = 0.005
FREELY_TURNED = ["swim", "shirts", "gardeyn0"]
SEEDS = ["1", "2", "3"]
GENERATIONS = 300
REPEATS = 3


def length_at(density: float, name: str) -> float:
    def area(corners: list[list[float]]) -> float:
        return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(corners, corners[1:] + corners[:1]))) / 2

    job = job_of(name)
    whole = sum(item["demand"] * area(item["shape"]["data"]) for item in job["items"])
    return 100 * whole / job["strip_height"] / density


def length(binary: str, name: str, seconds: str, seed: str, *flags: str) -> float:
    path = instance("nesting", name)
    with tempfile.TemporaryDirectory() as folder:
        program, report = Path(folder, "job.nc"), Path(folder, "report.json")
        search = ["--objective", "length", "--time", seconds, "--seed", seed, "--threads", "2"]
        assert timed(binary, "cut", path, *search, *flags, "-o", program, "--report", report).code == 0, name
        height = job_of(name)["strip_height"]
        faults = reference_check([program], [path], "--strip", height)["faults"]
        assert not faults, (name, seed, faults)
        found = json.loads(report.read_text())["length"]
        if not flags and found < (INDUSTRY.get(name) or length_at(SPARROW[name][1] + ROUNDING, name)):
            keep(program.with_suffix(".nest"), name, search)
        return found


def beside_sparrow(seconds: str, seeds: list[str]) -> None:
    print("| Instance | Length | Shortest | Of the mean | Of the record |\n|---|---|---|---|---|")
    rows = []
    for name, densities in SPARROW.items():
        lengths = [length(NESTCUT, name, seconds, seed) for seed in seeds]
        ours = geometric_mean(lengths)
        rows.append([ours / length_at(density, name) for density in densities])
        print(f"| {name} | {ours:.2f} | {min(lengths):.2f} | {rows[-1][0]:.3f} | {rows[-1][1]:.3f} |", flush=True)
    mean, record = (geometric_mean(list(column)) for column in zip(*rows))
    print(f"\nGeometric means: {mean:.4f} of the mean, {record:.4f} of the record")


def from_industry(seeds: list[str]) -> None:
    print("| Instance | Length | Of the record | The worst seed |\n|---|---|---|---|")
    ratios = []
    for name, record in INDUSTRY.items():
        lengths = [length(NESTCUT, name, "60", seed) for seed in seeds]
        ratios.append(geometric_mean(lengths) / record)
        print(f"| {name} | {ratios[-1] * record:.1f} | {ratios[-1]:.3f} | {max(lengths) / record:.3f} |", flush=True)
    print(f"\nGeometric mean {geometric_mean(ratios):.4f}")


def turned_freely(other: str) -> None:
    print("| Instance | Ours | The other | Ratio |\n|---|---|---|---|")
    for name in FREELY_TURNED:
        ours, theirs = (
            geometric_mean([length(binary, name, "10", seed, "--rotations", "any") for seed in SEEDS])
            for binary in (NESTCUT, other)
        )
        print(f"| {name} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.3f} |", flush=True)


def same_work(words: list[str], threads: int) -> tuple[float, float]:
    """The length, and the seconds that it took."""
    report, run = cut(*words, "--generations", GENERATIONS, "--threads", threads)
    return report["length"], run.seconds


def one_two_and_apart(words: list[str]) -> tuple[float, float, float]:
    """The seconds for the same work on one thread, on two, and at the joint pace of two separate runs."""
    one, two = (same_work(words, threads) for threads in (1, 2))
    assert one[0] == two[0], words
    with ThreadPoolExecutor() as pool:
        apart = 1 / sum(1 / run[1] for run in pool.map(same_work, [words] * 2, [1] * 2))
    return one[1], two[1], apart


def on_two_threads() -> None:
    jobs = {name: [instance("nesting", name), "--objective", "length"] for name in ["shirts", "swim", "trousers"]}
    jobs["plasma-common-line"] = job_words("plasma-common-line")
    print("| Job | One thread, s | Two, s | Ratio | Two separate runs |\n|---|---|---|---|---|")
    for name, words in jobs.items():
        one, two, apart = map(median, zip(*(one_two_and_apart(words) for _ in range(REPEATS))))
        print(f"| {name} | {one:.1f} | {two:.1f} | {one / two:.2f} | {one / apart:.2f} |", flush=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["any", other]:
            turned_freely(str(Path(other).resolve()))
        case ["industry", *seeds]:
            from_industry(seeds or SEEDS)
        case ["threads"]:
            on_two_threads()
        case [seconds, *seeds]:
            beside_sparrow(seconds, seeds or SEEDS)
        case _:
            sys.exit(__doc__)
