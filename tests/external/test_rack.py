"""The rack through sixty days of work, and through a failure at every step of a change. Also the shared lists."""

import itertools
import json
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from common import NESTCUT, ROOT, SHARED

from rack import live, run

WEEK = ROOT / "samples/week"


@pytest.mark.parametrize("flags", [["--post", "grbl-plasma", "--crop"], ["--post", "grbl", "--preset", "fibre"]])
def test_sixty_days_use_no_piece_twice_and_cross_no_old_cut(flags, tmp_path):
    tally = live(tmp_path, 7, flags)
    assert all(tally.values()) and tally["sheets with the rack"] < tally["sheets with no rack"], tally


@pytest.mark.parametrize("failure", ["kill", "full"])
@pytest.mark.parametrize("change", ["book", "undo", "add"])
def test_the_rack_is_whole_whichever_step_fails(change, failure, tmp_path):
    disk, rack, start = tmp_path / "disk.so", tmp_path / "rack.db", tmp_path / "start.db"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", disk, Path(__file__).with_name("failing_disk.c")], check=True)
    run("rack", "add", WEEK / "delivery.csv", "--rack", rack)
    run("cut", WEEK / "po-88", "--profile", WEEK / "shop.toml", "--rack", rack, "--generations", 0, "-o", tmp_path / "j.nc")
    if change == "undo":
        run("rack", "book", tmp_path / "j.nest")
    words = ["rack", change, WEEK / "delivery.csv" if change == "add" else tmp_path / "j.nest", "--rack", rack]
    shutil.copy(rack, start)
    before, _, after = (run(*own) for own in (["rack", "list", "--json", "--rack", rack], words, ["rack", "list", "--json", "--rack", rack]))
    assert before != after

    for step in itertools.count(1):
        Path(f"{rack}-journal").unlink(missing_ok=True)
        shutil.copy(start, rack)
        failing = {"LD_PRELOAD": str(disk), "FAIL_AT": str(step), "FAIL_BY": failure}
        done = subprocess.run([NESTCUT, *words], env=os.environ | failing, capture_output=True, text=True, check=False)
        now = run("rack", "list", "--json", "--rack", rack)
        with closing(sqlite3.connect(rack)) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        if done.returncode == 0:
            break
        assert done.returncode == -9 if failure == "kill" else "room" in done.stderr, done.stderr
        assert now in (before, after) and not (now == after and "left as it was" in done.stderr)
        if now == before:
            run(*words)
            assert run("rack", "list", "--json", "--rack", rack) == after
    assert step > 10 and now == after


def report_of(folder: Path, *words: object) -> dict:
    run("cut", *words, "--generations", 0, "-o", folder / "job.nc", "--report", folder / "job.json")
    return json.loads((folder / "job.json").read_text())


def test_a_customers_zip_needs_no_other_step(tmp_path):
    cases = SHARED / "cases"
    report = report_of(tmp_path, cases / "order-4471.zip", "--profile", cases / "plasma.toml", "--sheet", "96x48")
    assert sum(len(sheet["placements"]) for sheet in report["sheets"]) == 116
    groups = [(own["material"], own["settings"]["process"]["feed"] / 25.4) for own in report["materials"]]
    assert [own["name"] for own, _ in groups] == ["A36", "A36", "HRS", "304 SS", "5052-H32"]
    assert [feed for _, feed in groups[:3]] == pytest.approx([48, 33, 33])
    assert [own["source"].rsplit(", as ")[1] for own, _ in groups[3:]] == ["stainless steel", "aluminium"]


@pytest.mark.parametrize("name, counts", [("enabled", [2, 1]), ("indented", [3, 6]), ("box-sizes", [2, 3]), ("panels", [2, 3])])
def test_the_shared_lists_count_rightly(name, counts, tmp_path):
    report = report_of(tmp_path, SHARED / f"cases/{name}.csv", "--sheet", "600x400")
    assert [part["quantity"] for part in report["parts"]] == counts
