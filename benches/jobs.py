"""The acceptance jobs through the reference checker, against cutting each contour separately."""
import json
import tempfile
from pathlib import Path

from common import checked, cut, job_words

RUNS: list[tuple[str, list[object]]] = [
    ("laser-mixed", ["--time", 10]),
    ("tiles", ["--time", 10]),
    ("plasma-common-line", ["--time", 10]),
    ("plasma-common-line", ["--time", 20, "--lead-in", 0]),
    ("plasma-common-line", ["--time", 20, "--lead-in", 0, "--objective", "length"]),
    ("plasma-spaced", ["--time", 10]),
    ("rings", ["--time", 10]),
    ("production", ["--time", 60]),
]

print("| Job | Sheets | Last length | Cut | Of separate contours | Cut twice | Pierces | On an edge | Seconds |\n" + "|---" * 9 + "|")
for name, flags in RUNS:
    with tempfile.TemporaryDirectory() as folder:
        result = checked(name, *flags, "--report", f"{folder}/report.json")
        report = json.loads(Path(folder, "report.json").read_text())
    length, twice, pierces, on_edge = (sum(sheet[key] for sheet in result["sheets"]) for key in ("cut", "cut_twice", "pierces", "pierces_on_part_edge"))
    print(f"| `{name} {' '.join(map(str, flags))}` | {len(result['sheets'])} | {report['length']:.1f} | {length:.0f} | {length / (length + report['shared_length']):.2f} "
          f"| {twice:.1f} | {pierces} | {on_edge} | {result['seconds']} |", flush=True)

print()
for name, times, seconds in [("laser-mixed", 1, 10), ("production", 1, 60)]:
    report, run = cut(*job_words(name, times), "--time", seconds)
    print(f"{name} x{times}: {len(report['sheets'])} sheets, utilisation {report['utilisation']:.1%}, {run.seconds:.1f} s of {seconds}, {run.megabytes:.0f} MB", flush=True)
