"""The paper's decoded orders and its best results."""
import json

import pytest
from common import PAPER, SHARED, checked, cut, instance

VECTORS = json.loads((SHARED / "instances/paper/vectors.json").read_text())


def test_all_vectors_are_there():
    assert len(VECTORS) == 35


@pytest.mark.parametrize("router", ["milp", "matching"])
@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector["instance"])
def test_a_decoded_order_is_reproduced(vector, router):
    report, _ = cut(instance("paper", vector["instance"]), "--order", ",".join(map(str, vector["order"])), "--router", router)
    sheet = report["sheets"][0]
    assert (sheet["router"], sheet["proven_optimal"]) == (router, True)
    assert [value for p in sheet["placements"] for value in (p["x"], p["y"])] == pytest.approx(sum(vector["corners"], []), abs=1e-4)
    assert [sheet["length"], sheet["router_idle_length"]] == pytest.approx([vector["length"], vector["idle"]], abs=1e-3)
    assert [sheet["cut_length"], sheet["circuit"]] == pytest.approx([vector["cut"], vector["cut"] + vector["idle"]], abs=0.01)


@pytest.mark.parametrize("name", PAPER)
def test_the_papers_best_is_met(name):
    for objective, figure, best in [("length", "length", PAPER[name][0]), ("path", "circuit", PAPER[name][1])]:
        assert checked(instance("paper", name), "--objective", objective, "--generations", 40)["sheets"][0][figure] <= best + 0.01
