"""The kinds of saved file and of certificate that came with version 0.2.

python -m tests.compatibility.further writes their fixture, unless it exists.
"""

import json
import random
from collections import Counter
from contextlib import chdir
from pathlib import Path
from unittest.mock import patch

import networkx as nx

import optbench
from optbench.solvers.bin_packing.exact import search as packing
from optbench.solvers.graph_protection.exact import prices, traced_sets
from optbench.solvers.linear import branch_and_cut, root, tableau
from tests.compatibility.fields import used
from tests.solvers.test_bin_packing_exchanges import CAPACITY, NO_THREE_BINS, augmented
from tests.solvers.test_branch_and_cut import knapsacks, mixed

FIXTURE = Path(__file__).with_name("format-1-version-0.2") / "further" / "answers.jsonl"
SUBSET_SUM, COVER, GREEDY = (f"problems.py:{name}" for name in ("SUBSET_SUM", "COVER", "greedy"))
ITEMS = {"capacity": 10, "sizes": [4, 4, 7, 2, 4]}


def _proofs():
    graphs = {"inputs": [nx.path_graph(5), nx.cycle_graph(4)], "size": None}
    for problem, asked in [
        ("bin-packing", {"algorithm": "next-fit"}),
        ("bin-packing", {"algorithm": "next-fit", "versus": "first-fit", "size": 4}),
        ("bin-packing", {"algorithm": "next-fit", "ratio": 1}),
        (SUBSET_SUM, {"algorithm": GREEDY, "sorted": True}),
        (SUBSET_SUM, {"algorithm": GREEDY, "sorted": True, "claim": "ALG >= OPT/2"}),
        ("burning", {"size": 6, "graphs": "trees", "claim": "OPT <= ceil(sqrt(n))"}),
        ("burning", {**graphs, "claim": "OPT <= 3"}),
        ("burning", {"claim": "OPT <= 2"}),
        ("k-center", {"size": 4, "graphs": "connected", "algorithm": "gonzalez", "k": 2}),
        ("firefighter", {"graphs": "trees", "labelled": True, "algorithm": "greedy-subtree"}),
        (COVER, {"size": 4, "integrality_gap": True}),
    ]:
        code = {"algorithm": [asked[name] for name in ("algorithm", "versus") if name in asked]}
        code |= {"problem": problem} if ":" in problem else {}
        yield optbench.prove(problem, workers=1, **{"size": 3} | asked), code


def _other_answers():
    weights, ring = {"weights": ["1/3", 0.5, 0.6]}, nx.cycle_graph(5)
    yield optbench.series("secretary", "2:12"), {}
    yield optbench.solve("bin-packing", ITEMS, kerf="1/2"), {}
    yield optbench.solve("k-center", [[x, 0] for x in range(9)], k=1, fixed=[0]), {}
    yield optbench.certify("bin-packing", ITEMS, integrality_gap=True, ratio=1), {}
    yield optbench.certify("bin-packing", ITEMS, algorithm="next-fit", claim="ALG <= H(n)*LP"), {}
    yield optbench.hunt("bin-packing", "next-fit", versus="best-fit", tries=9), {}
    yield optbench.hunt("burning", claim="OPT <= ceil(sqrt(n))", graphs="trees", tries=9), {}
    yield optbench.certify(SUBSET_SUM, weights, algorithm=GREEDY), {"problem": SUBSET_SUM}
    yield optbench.solve(COVER, ring), {"problem": COVER}
    yield optbench.relax(COVER, ring), {"problem": COVER}


def _certificates():
    """Small instances reach these only with the quicker searches switched off."""
    sizes = augmented(Counter(NO_THREE_BINS).elements(), 20, random.Random(1))
    with patch.object(packing, "MAX_LP_SIZES", 0):
        for problem in ("bin-packing", "mpas"):
            yield optbench.solve(problem, capacity=CAPACITY, sizes=sizes)
    land, risk = nx.grid_2d_graph(11, 11), {"budget": 14, "ignition": "0.05"}
    land.remove_node((5, 5))
    land = nx.convert_node_labels_to_integers(land)
    yield optbench.solve("graph-protection", land, **risk)
    with patch.object(prices, "_MAX_SWEPT", 1000), patch.object(traced_sets, "_LAKE_FACTOR", 1):
        yield optbench.solve("graph-protection", land, **risk)
    yield optbench.solve("graph-protection", nx.path_graph(200), budget=2, ignition="0.5")
    with patch.object(tableau, "_MAX_ENTRIES", 0), patch.object(branch_and_cut, "_PLAIN_LPS", 0):
        results = [optbench.solve("lp", mixed(seed)) for seed in range(100)]
        with patch.object(root, "_ROUNDS", 0):
            results += [optbench.solve("lp", knapsacks(seed, 14, 2)[0]) for seed in range(10)]
    seen = set()
    for result in results:
        if new := used([result.to_dict()])["lp certificate"] - seen:
            seen |= new
            yield result


if __name__ == "__main__":
    with chdir(FIXTURE.parent), FIXTURE.open("x") as file:
        for answer, code in [*_proofs(), *_other_answers(), *((x, {}) for x in _certificates())]:
            saved = json.loads(json.dumps(answer.to_dict()))
            verdicts = [optbench.verify(saved, **given).verdict for given in ({}, code)]
            entry = {"verdicts": verdicts, "code": code, "file": saved}
            print(json.dumps(entry, separators=(",", ":")), file=file)
