"""Real drawings, and one plate saved in many ways."""
import csv
import json
import re

import pytest
from common import SHARED, nestcut

REAL = list(csv.DictReader((SHARED / "drawings/real/expected.tsv").open(), delimiter="\t"))
CAUSES = {"block-in-itself": "contains itself", "crossing-outline": "crosses itself", "cut-short": "cut short", "dwg": "DWG", "open-outline": "is open"}


@pytest.mark.parametrize("row", REAL, ids=lambda row: row["file"])
def test_a_real_drawing_matches_its_reference(row):
    done = nestcut("inspect", "--json", SHARED / "drawings/real" / row["file"])
    listing = json.loads(done.stdout)
    if not row["parts"]:
        assert listing["warnings"] if done.returncode == 0 else re.search(r"\(-?[\d.]+, -?[\d.]+\)|line \d+", done.stderr)
        return
    parts, scale = listing["parts"], 25.4 if row["insunits"] == "1" else 1
    assert (len(parts), sum(part["holes"] for part in parts)) == (int(row["parts"]), int(row["holes"]))
    assert sum(part["area"] for part in parts) == pytest.approx(float(row["area"]) * scale**2, rel=0.003)


@pytest.mark.parametrize("path", sorted((SHARED / "drawings/forms").glob("*.dxf")), ids=lambda path: path.stem)
def test_each_form_gives_the_plate_or_its_cause(path):
    done = nestcut("inspect", "--json", path)
    if path.stem.startswith("refuse-"):
        assert done.returncode == 1 and CAUSES[path.stem.removeprefix("refuse-")] in done.stderr
    else:
        [part] = json.loads(done.stdout)["parts"]
        assert [part[key] for key in ("holes", "width", "height", "area")] == pytest.approx([2, 100, 60, 5385.84], abs=0.01)
