"""What each rule of the toolpath costs, and how many pierces land on a part's edge.

python benches/plasma.py [order|rules|edges OTHER|fills OTHER], where OTHER is another build of nestcut.
"""

import itertools
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import shapely
from common import JOBS, NESTCUT, ROOT, SHARED, checked, cut, job_words, nestcut

import check_nc  # isort: skip (common puts it on the path)

HEAT_DISTANCE = 300
RULES = [
    "",
    "--start anywhere",
    "--corner-speed 60",
    "--corner-loop 3",
    f"--heat-distance {HEAT_DISTANCE}",
    "--tabs 2",
    "--tabs 2 --tabs-under 150",
    "--slug-tabs 50",
    "--wiggle 2",
    "--puddle-jump 150",
    "--fill-from bottom",
]
SEEDS = range(1, 31)



def order_and_chains() -> None:
    print("| Flags | Cut | Rapids | Pierces | On an edge | Parts interrupted |\n|---|---|---|---|---|---|")
    for flags in ["--sequence shortest", "--sequence parts", "--sequence parts --chain 6"]:
        [sheet] = checked("plasma-spaced", "--time", 10, *flags.split())["sheets"]
        figures = [sheet[key] for key in ("cut", "idle", "pierces", "pierces_on_part_edge", "parts_interrupted")]
        print(f"| `{flags}` | " + " | ".join(f"{figure:.0f}" for figure in figures) + " |", flush=True)


def rules() -> None:
    print("| Rule | Seconds | Ratio | Sheet used, m2 | Ratio | Pierces |\n|---|---|---|---|---|---|")
    job, usual = [*job_words("plasma-spaced"), "--post", "grbl-plasma", "--generations", 20], None
    for rule in RULES:
        report = cut(*job, *rule.split())[0]
        seconds, area = report["seconds"], report["length"] * (2500 if "bottom" in rule else 1250) / 1e6
        usual = usual or (seconds, area)
        ratios = f"{seconds:.0f} | {seconds / usual[0]:.3f} | {area:.3f} | {area / usual[1]:.3f}"
        print(f"| {f'`{rule}`' if rule else 'None'} | {ratios} | {report['pierces']} |", flush=True)
    for rule in ["", f"--heat-distance {HEAT_DISTANCE}"]:
        print(f"Successive parts {HEAT_DISTANCE} apart with `{rule}`: {share_apart([*job, *rule.split()]):.0%}")


def share_apart(words: list[object]) -> float:
    """Between the outlines themselves, as the program cuts them. Those run clockwise."""
    with tempfile.TemporaryDirectory() as folder:
        assert nestcut("cut", *words, "-o", f"{folder}/job.nc").returncode == 0
        strokes: list[list] = [[]]
        for move in check_nc.interpret(f"{folder}/job.nc"):
            if move.cuts:
                strokes[-1].extend(move.points)
            elif strokes[-1]:
                strokes.append([])
    outlines = [enclosed(stroke) for stroke in strokes if twice_area(stroke) < 0]
    return statistics.mean(one.distance(other) >= HEAT_DISTANCE for one, other in itertools.pairwise(outlines))


def twice_area(stroke: list) -> float:
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in itertools.pairwise(stroke + stroke[:1]))


def enclosed(stroke: list) -> shapely.Polygon:
    """Without its leads."""
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.node(shapely.LineString(stroke)))))
    return max(faces, key=lambda face: face.area)


def report_of(binary: str, *words: object) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        command = [binary, "cut", *map(str, words), "-o", f"{folder}/job.nc", "--report", f"{folder}/report.json"]
        subprocess.run(command, capture_output=True, check=True)
        return json.loads(Path(folder, "report.json").read_text())


def edge_pierces(other: str, *only: str) -> None:
    print("| Job | Seeds with a scar | The other's | Length, of the other's |\n|---|---|---|---|")
    sample = ROOT / "samples/job.toml"
    jobs: dict[str, list] = {"job.toml": [sample], "job.toml --tabs 2": [sample, "--tabs", 2]}
    jobs.update({name: job_words(name) for name, job in JOBS.items() if job["flags"].get("lead-in") != 0})
    for name in only or jobs:
        words = [*jobs[name], "--time", 6 if name == "production" else 2]
        runs = [[report_of(binary, *words, "--seed", seed) for binary in (NESTCUT, other)] for seed in SEEDS]
        scarred = [sum(run[own]["pierces_on_part_edge"] > 0 for run in runs) for own in (0, 1)]
        lengths = [sum(sheet["length"] for run in runs for sheet in run[own]["sheets"]) for own in (0, 1)]
        print(f"| {name} | {scarred[0]} | {scarred[1]} | {lengths[0] / lengths[1]:.4f} |", flush=True)


def fills(other: str) -> None:
    print("| Fill | Flags | Seconds | The other's | Ratio | Lit alone |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        barred = Path(folder, "bars.svg")
        bars = "".join(f'<rect x="{10 + 3 * bar}" y="10" width="1" height="10"/>' for bar in range(40))
        outline = '<rect width="140" height="30" fill="none" stroke="red"/>'
        page = 'xmlns="http://www.w3.org/2000/svg" width="140mm" height="30mm" viewBox="0 0 140 30"'
        barred.write_text(f"<svg {page}>{outline}{bars}</svg>")
        lid: list[object] = [SHARED / "cases/engraved-lid.svg", "--layer", "colour:blue=mark"]
        drawings: dict[str, list[object]] = {"engraved-lid.svg": lid, "Forty bars, 1 mm wide": [barred]}
        for name, drawing in drawings.items():
            job = [*drawing, "--post", "grbl", "--sheet", "300x200", "--rotations", 0, "--generations", 0]
            hatched, outlined = ([*job, "--layer", f"colour:black={work}"] for work in ("hatch", "mark"))
            before = report_of(other, *hatched)["seconds"] - report_of(other, *outlined)["seconds"]
            for flags in ([], ["--overscan", "0"]):
                whole, rest = report_of(NESTCUT, *hatched, *flags), report_of(NESTCUT, *outlined)
                seconds = whole["seconds"] - rest["seconds"]
                lit = 60 * (whole["mark_length"] - rest["mark_length"]) / whole["settings"]["process"]["mark_feed"]
                words = " ".join(map(str, flags))
                print(f"| {name} | {words} | {seconds:.1f} | {before:.1f} | {seconds / before:.2f} | {lit:.1f} |")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["edges", other, *only]:
            edge_pierces(other, *only)
        case ["fills", other]:
            fills(other)
        case ["order"]:
            order_and_chains()
        case _:
            rules()
