"""What reading costs: clean drawings beside another build, and `inspect` with its remedies on every public drawing.

    remedies.py OTHER_NESTCUT
"""

import csv
import sys

from common import NESTCUT, SHARED, fastest, timed

FOLDER = SHARED / "drawings/wild"

with (FOLDER / "expected.tsv").open() as table:
    rows = list(csv.DictReader(table, delimiter="\t"))
clean = [FOLDER / row["file"] for row in rows if row["trait"] == "clean"]
# In turns, so that a change in the machine's speed falls on both.
turns = [[fastest(build, "inspect", *clean) for build in (NESTCUT, sys.argv[1])] for _ in range(15)]
ours, other = map(min, zip(*turns))
print(f"{len(clean)} clean drawings: {ours:.2f} s, {ours / other:.2f} times the other build's {other:.2f} s")
seconds = sorted((timed(NESTCUT, "inspect", FOLDER / row["file"]).seconds, row["file"]) for row in rows)
print(f"All {len(rows)}, with remedies: median {seconds[len(rows) // 2][0]:.2f} s")
for taken, name in seconds[-3:]:
    print(f"  {name}: {taken:.2f} s")
