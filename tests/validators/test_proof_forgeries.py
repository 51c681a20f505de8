"""Saved proofs about graphs, each with one lie in it."""

import copy
import json
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import optbench
from optbench.validators.proofs.cases import Judge
from optbench.validators.proofs.graphs import edges_of, graph6
from optbench.validators.proofs.records import Question
from tests import real_problems as real

COVER = f"{Path(__file__).parents[2] / 'docs' / 'examples' / 'vertex_cover.py'}:VERTEX_COVER"
QUESTIONS = {
    "trees": ("burning", {"size": 7, "graphs": "trees", "claim": "OPT <= ceil(sqrt(n))"}),
    "ratio": ("burning", {"size": 6, "graphs": "connected", "algorithm": "farthest-first"}),
    "labelled": ("burning", {"size": 4, "labelled": True, "claim": "OPT <= n"}),
    "rooted": ("firefighter", {"size": 5, "graphs": "trees", "algorithm": "greedy-subtree"}),
    "refuted": ("burning", {"size": 6, "graphs": "trees", "claim": "OPT <= 2"}),
    "users": (COVER, {"size": 4, "algorithm": "greedy"}),
}


@cache
def _honest(name):
    problem, options = QUESTIONS[name]
    proof = json.loads(json.dumps(optbench.prove(problem, workers=1, **options).to_dict()))
    assert optbench.verify(proof)
    return proof


def honest(name):
    return copy.deepcopy(_honest(name))


def last_cases(proof):
    return proof["evidence"][-1]["cases"]


def assert_refused(proof, cause, **options):
    found = optbench.verify(proof, **options)
    assert found.verdict == "refused", found.reason
    assert cause in found.reason


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_dropped_case_or_size(name):
    proof = honest(name)
    del last_cases(proof)[1]
    proof["sizes"][-1]["cases"] -= 1
    assert_refused(proof, "lacks a case" if name == "rooted" else "but there are")
    proof = honest(name)
    del proof["evidence"][1], proof["sizes"][1]
    assert_refused(proof, "a size is missing")


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_repeated_case(name):
    proof = honest(name)
    last_cases(proof)[1] = last_cases(proof)[0]
    assert_refused(proof, "out of place" if name == "rooted" else "are the same")


@pytest.mark.parametrize("name", ["trees", "ratio", "users"])
def test_an_isomorphic_case(name):
    proof = honest(name)
    size, cases = proof["size"], last_cases(proof)
    mirrored = [(size - 1 - u, size - 1 - v) for u, v in edges_of(cases[1]["graph"], size)]
    cases[0] = {**cases[1], "graph": graph6(size, mirrored)}
    assert cases[0] != cases[1]
    assert_refused(proof, "are the same")


def test_a_graph_of_another_class():
    proof = honest("trees")
    last_cases(proof)[0] = {"graph": "F~~~w", "solution": {"sequence": [0, 1]}}
    assert_refused(proof, "is not a tree")
    proof = honest("trees")
    proof["question"]["graphs"] = "connected"
    assert_refused(proof, "but there are")


@pytest.mark.parametrize(
    ("field", "lie"),
    [
        ("ratio", 1),
        ("exact_ratio", "4/3"),
        ("attained", False),
        ("size", 7),
        ("verdict", "refuted"),
        ("claim", "ALG <= OPT"),
        ("algorithms", ["greedy"]),
        ("domain", "every graph"),
        ("instance", {"edges": [[0, 1]]}),
        ("sizes", []),
    ],
)
def test_a_changed_field(field, lie):
    assert_refused(honest("ratio") | {field: lie}, f"`{field}`")


def test_a_wider_question():
    proof = honest("trees")
    proof["question"]["size"] = 8
    assert_refused(proof, '`verdict` is "open"')
    proof = honest("trees")
    proof["question"]["claim"] = proof["claim"] = "OPT <= 2"
    assert_refused(proof, "is undecided")
    proof = honest("ratio")
    proof["question"]["claim"] = proof["claim"] = "ALG <= OPT"
    assert_refused(proof, "is refuted: ALG = 3, OPT = 2")


def test_an_unsound_solution_or_bound():
    proof = honest("trees")
    last_cases(proof)[0]["solution"]["sequence"].pop()
    assert_refused(proof, "unburnt")
    proof = honest("ratio")
    for case in last_cases(proof):
        case["solution"] = case["runs"][0]["solution"]
    assert_refused(proof, "the ratio is not known")
    for case in last_cases(proof):
        case["bound"]["certificate"]["rounds"] = len(case["solution"]["sequence"]) - 1
    assert optbench.verify(proof).verdict == "refused"


def test_a_case_that_slips_in_other_fields():
    proof = honest("trees")
    last_cases(proof)[0]["fields"] = {"edges": [[0, leaf] for leaf in range(1, 7)]}
    assert_refused(proof, "out of place")


def test_a_false_counterexample():
    proof = honest("refuted")
    del proof["counterexample"]["cases"][0]["bound"]
    assert_refused(proof, "does not refute")
    proof = honest("refuted")
    proof["counterexample"]["cases"][0]["graph"] = "D??"
    assert_refused(proof, "is not a tree")
    proof = honest("refuted")
    del proof["evidence"][-1], proof["sizes"][-1]
    assert_refused(proof, "not of the next size")
    assert_refused(honest("refuted") | {"counterexample": None, "verdict": "proved"}, "`verdict`")


def test_the_proof_of_another_algorithm():
    assert_refused(honest("ratio"), "it is about farthest-first", algorithm="greedy")
    assert_refused(honest("users"), "another answer", problem=COVER, algorithm="matching")
    proof = honest("ratio")
    case = last_cases(proof)[-1]
    case["runs"][0]["solution"]["sequence"].reverse()
    assert optbench.verify(proof).verdict == "verified in part"
    assert_refused(proof, "another answer", algorithm="farthest-first")


def test_stated_numbers_are_held_to_the_definition():
    proof = honest("users")
    last_cases(proof)[-1]["stated"]["known"] |= {"ALG": [2, 2], "OPT": [2, 2]}
    assert optbench.verify(proof).verdict == "verified in part"
    assert_refused(proof, "stated numbers", problem=COVER)


def test_a_users_problem_may_tell_isomorphic_graphs_apart():
    first_degree = optbench.define(
        "first-degree",
        sense="min",
        instance=optbench.Graph,
        value=lambda instance, _: instance.graph.degree[0],
        solutions=lambda _: [0],
    )
    proof = optbench.prove(first_degree, size=3, graphs="trees", claim="OPT <= n", workers=1)
    assert "in one labelling of each" in proof.domain
    forged = proof.to_dict() | {"domain": proof.domain.removesuffix(", in one labelling of each")}
    assert_refused(forged, "`domain` is")
    assert_refused(forged, "`domain` is", problem=first_degree)
    assert "labelling" not in honest("trees")["domain"]


def test_fields_of_another_kind():
    assert_refused(honest("trees") | {"status": "optimal"}, "fields of a result and of a proof")


def test_no_solver_is_loaded(tmp_path):
    regions = optbench.prove("bin-packing", size=4, algorithm="first-fit", workers=1).to_dict()
    (tmp_path / "proofs.json").write_text(json.dumps([regions, *map(honest, QUESTIONS)]))
    script = """
import json, sys, optbench
assert optbench.verify(json.load(open(sys.argv[1])))
assert not [name for name in sys.modules if name.startswith(("optbench.solvers", "highspy"))]
"""
    subprocess.run([sys.executable, "-c", script, tmp_path / "proofs.json"], check=True)


@pytest.mark.parametrize("root", [True, 1.0])
def test_a_case_that_is_spelled_so_that_it_is_rejected(root):
    proof = honest("rooted")
    last_cases(proof)[1]["fields"]["root"] = root
    assert_refused(proof, "out of place")


def test_a_proof_that_judges_nothing():
    proof = honest("ratio")
    for case in (case for size in proof["evidence"] for case in size["cases"]):
        case["runs"] = [{"declined": "no"}]
    assert_refused(proof, "none of its cases is judged")


def test_digits_that_a_float_would_lose():
    def halves(size, pick):
        return {"times": [pick.real(0, 0.5) for _ in range(size)], "machines": 1}

    def tenths(size, pick):
        return {"times": [pick.one_of([0.1, 1])], "machines": 1}

    beyond = [Decimal("0.50000000000000000001")]
    problem = real.makespan(domain=halves)
    proof = optbench.prove(problem, size=1, claim="OPT < 1/2", workers=1).to_dict()
    proof["question"]["claim"] = proof["claim"] = "OPT <= 1/2"
    proof["counterexample"]["cases"][0]["fields"]["times"] = beyond
    assert_refused(proof, "it is no case", problem=problem)

    problem = real.makespan(domain=tenths)
    proof = optbench.prove(problem, size=1, claim="OPT >= 1/10", workers=1).to_dict()
    proof["question"]["claim"] = proof["claim"] = "OPT > 1/10"
    last_cases(proof)[0]["fields"]["times"] = [Decimal("0.10000000000000000001")]
    assert_refused(proof, "not the instances of the domain", problem=problem)


def test_a_tiny_gap_is_no_enclosure_of_a_tiny_number():
    question = Question(sense="min", size=1, integrality_gap=True)
    tiny = Fraction(1, 10**12)
    found = Judge(question, None, {}).decided({"OPT": (tiny, tiny), "LP": (tiny / 100, tiny)})
    assert found.verdict == "undecided"


def test_what_is_run_again_is_named_with_its_options():
    proof = optbench.prove("bin-packing", size=2, algorithm="harmonic", classes=3, workers=1)
    assert "harmonic (classes = 3)" in optbench.verify(proof).reason
    proof = optbench.prove("bin-packing", size=2, algorithm=real.first_fit, workers=1).to_dict()
    proof["algorithms"] = [proof["question"]["algorithms"][0].update(name="next-fit") or "next-fit"]
    assert optbench.verify(proof, algorithm=real.first_fit).reason.endswith("case: first_fit")
    proof["question"]["algorithms"][0]["guess"] = "classes"
    assert_refused(proof, "is not given the optimum", algorithm=real.first_fit)
