"""`--claim`, `--integrality-gap` and `--versus`: what they find, and that `verify` holds to it."""

import json
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import optbench
from optbench import InputError, certify, hunt, verify
from optbench.commands.checking import CheckSettings, check
from optbench.problems import NAMES, problem_named
from optbench.results.verification import verification_facts
from optbench.solvers.control import Control
from optbench.testing import assert_ratio
from optbench.validators.core.conjectures import Conjecture
from optbench.validators.inequalities.quantities import names_of, size_of

SET_COVER = f"{Path(__file__).parents[3]}/docs/examples/set_cover.py:SET_COVER"
# First fit and the optimum take 3 bins, and the LP 5/2.
ITEMS = {"capacity": 10, "sizes": [4, 4, 4, 4, 4]}
STAR = {"edges": [["a", "b"], ["b", "c"]]}


def saved(answer):
    return json.loads(json.dumps(answer.to_dict()))


def one_each(instance):
    return [[item] for item in range(len(instance.sizes))]


def any_order(instance, coins):
    """It takes 2 rounds with chance 1/3, and else 3."""
    first, second, *_ = order = coins.shuffled(list(instance.graph))
    return [first, second] if first == "b" else order


def drawn_order(instance, rng):
    return ["b", "a"] if rng.randrange(3) == 0 else ["a", "c", "b"]


@pytest.mark.parametrize(
    ("claim", "verdict", "tightness", "allowed"),
    [
        ("ALG <= 5/3*OPT", "holds", 1, Fraction(5, 3)),
        ("ALG < 5/3*OPT", "violated", 1, Fraction(5, 3)),
        ("ALG/OPT <= 2", "holds", Fraction(5, 6), 2),
        ("2*OPT + 1 >= ALG", "holds", Fraction(5, 7), Fraction(7, 3)),
        ("ALG <= 2*LP", "holds", 1, Fraction(5, 3)),
        ("ALG <= n - 1", "violated", Fraction(5, 4), Fraction(4, 3)),
        ("ALG <= capacity/OPT", "violated", Fraction(3, 2), Fraction(10, 9)),
        ("ALG <= e*OPT", "holds", 5 / (3 * math.e), math.e),
        ("ALG == n", "holds", None, None),
        ("ALG <= 5*ln(e)", "undecided", 1, Fraction(5, 3)),
        ("ALG <= ln(n - 5)", "undecided", None, None),
    ],
)
def test_a_claim_is_judged_and_verified(claim, verdict, tightness, allowed):
    report = certify("bin-packing", ITEMS, algorithm=one_each, claim=claim)
    (found,) = report.checks
    assert (found.verdict, found.guarantee, found.claim) == (verdict, claim, {"text": claim})
    figures = [each and float(each) for each in (tightness, allowed)]
    assert [found.tightness, found.guaranteed_ratio] == pytest.approx(figures)
    assert verify(saved(report), require="exact", algorithm=one_each).not_shown == []


def test_a_claim_without_alg_needs_no_algorithm():
    path = {"edges": [[at, at + 1] for at in range(9)]}
    for claim, verdict in [("OPT <= ceil(sqrt(n))", "holds"), ("OPT <= sqrt(n)", "violated")]:
        report = certify("burning", path, claim=claim)
        assert [(c.algorithm, c.value, c.verdict) for c in report.checks] == [
            ("optimum", 4, verdict)
        ]
        assert verify(saved(report), require="exact").not_shown == []
    assert assert_ratio("burning", path, claim="OPT <= 4").verdict == "holds"
    with pytest.raises(AssertionError, match="OPT = 4 > 3"):
        assert_ratio("burning", path, claim="OPT <= 3")


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("OPT <= 3", "holds"),
        ("OPT <= 2", "undecided"),
        ("OPT < 1", "violated"),
        ("(OPT - 2)^2 >= 1", "undecided"),
    ],
)
def test_a_gap_in_the_optimum_is_not_judged_by_its_ends_alone(claim, verdict):
    gap = replace(optbench.solve("bin-packing", ITEMS), status="feasible", _bound=1)
    stated = Conjecture(text=claim, numerator="OPT")
    assert check(gap, None, Control(), CheckSettings(claim=stated)).verdict == verdict


@pytest.mark.parametrize("name", NAMES)
def test_every_problem_has_a_size_and_its_lp_is_that_of_relax(name):
    problem = problem_named(name)
    fields = problem.families[0].build(4, Random(1)) if problem.families else {"k": 4}
    claim = "n >= 1 + 0*LP" if problem.relaxations else "n >= 1"
    report = certify(name, fields, claim=claim)
    assert report.checks[0].verdict == "holds"
    assert str(size_of(report.optimum.instance)) in str(report.optimum.instance) or name in (
        "knapsack-secretary",
    )
    if problem.relaxations:
        assert report.checks[0].relaxation["value"] == optbench.relax(name, fields).value
    assert verify(saved(report), require="exact")


def test_only_numeric_fields_are_names():
    assert names_of(problem_named("firefighter").checker.instance) == ("n", "budget")
    many = {"capacity": 10, "sizes": [6, 3], "quantities": [4, 3]}
    assert certify("bin-packing", many, claim="n == 7").checks[0].verdict == "holds"


def test_a_field_that_an_instance_leaves_out_is_not_applicable():
    rides = problem_named("dial-a-ride").families[0].build(2, Random(0)) | {"capacity": None}
    report = certify("dial-a-ride", rides, claim="OPT <= capacity")
    assert report.checks[0].verdict == "not-applicable"
    assert verify(saved(report), require="exact")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"claim": "ALG <= 2*opt"},
            r"column 10: opt is unknown; did you mean OPT.*\n.*\n {11}\^{3}",
        ),
        ({"claim": "ALG <= 2 OPT"}, "column 10: an operator is missing"),
        ({"claim": "ALG <= B"}, "--versus"),
        ({"claim": "ALG <= 2", "ratio": 2}, "not both"),
        ({"claim": 2}, "a claim is text"),
        ({"claim": "ALG <= 2*LP", "integrality_gap": True}, "no algorithm is run"),
        ({"integrality_gap": True, "algorithm": "next-fit"}, "takes no algorithm"),
        ({"integrality_gap": True, "expected": True}, "no algorithm is run"),
    ],
)
@pytest.mark.parametrize("command", [certify, hunt, optbench.sweep])
def test_a_bad_claim_is_refused_before_any_input_is_read(command, settings, message):
    with pytest.raises(InputError, match=message):
        command("bin-packing", **settings)


def test_a_problem_with_no_lp_has_no_gap():
    for settings in ({"claim": "OPT <= LP"}, {"integrality_gap": True}):
        with pytest.raises(InputError, match="no LP relaxation"):
            hunt("knapsack-secretary", **settings)


@pytest.mark.parametrize(
    ("function", "claim", "verdict"),
    [
        (any_order, "ALG <= 4/3*OPT", "holds"),
        (any_order, "E[ALG] < 8/3", "violated"),
        (drawn_order, "ALG <= n - 1/10", "holds"),
        (drawn_order, "ALG <= 8/3", "undecided"),
        (drawn_order, "ALG <= OPT", "violated"),
    ],
)
def test_a_claim_about_a_randomized_algorithm_is_in_expectation(function, claim, verdict):
    report = saved(certify("burning", STAR, algorithm=function, claim=claim, samples=200))
    (found,) = report["checks"]
    assert (found["verdict"], found["guarantee"][:6]) == (verdict, "E[ALG]")
    assert verify(report, algorithm=function)
    for other in {"holds", "undecided", "violated"} - {verdict}:
        assert not verify(report | {"checks": [found | {"verdict": other}]})


def test_the_integrality_gap_is_opt_over_lp():
    found = hunt("bin-packing", integrality_gap=True, size=4, tries=60)
    assert (found.check.exact_ratio, len(found.instance.sizes)) == ("4/3", 3)
    assert verify(saved(found), require="exact")
    # When maximising it is below 1: two tasks that just fail to fit have the LP 2 - 1/5.
    tasks = {"capacities": [9], "tasks": [(0, 1, 5, 1)] * 2}
    (gap,) = certify("unsplittable-flow", tasks, integrality_gap=True, ratio="3/2").checks
    assert (gap.exact_ratio, gap.verdict, gap.guarantee) == ("5/9", "violated", "OPT >= 2/3*LP")


def test_versus_compares_two_algorithms():
    found = hunt("bin-packing", "first-fit", versus="best-fit", ratio=1, tries=3000)
    values = [
        certify("bin-packing", found.instance, algorithm=name).checks[0].value
        for name in ("first-fit", "best-fit")
    ]
    assert not found
    assert Fraction(found.check.exact_ratio) == Fraction(*values) > 1
    shown = verify(saved(found), require="exact", algorithm=["first-fit", "best-fit"])
    assert [each["repeated"] for each in shown.checks] == [True, True]


def test_a_second_algorithm_that_fails_is_named():
    report = certify("bin-packing", ITEMS, algorithm="first-fit", versus=lambda _: 1 / 0)
    assert report.checks[0].verdict == "error"
    assert "the second algorithm, <lambda>" in report.checks[0].reason
    assert verify(saved(report), algorithm="first-fit").verdict == "verified in part"


def test_a_sampled_second_algorithm_refutes_nothing():
    report = certify("burning", STAR, solution=["a", "c", "b"], versus=drawn_order, ratio=1)
    (found,) = report.checks
    assert (found.verdict, found.proof, found.exact_ratio) == ("undecided", "none", None)
    assert verify(saved(report)).verdict == "verified in part"


def forged(document, path, value):
    *steps, last = path
    for step in steps:
        document = document[step]
    document[last] = value


@pytest.mark.parametrize(
    ("settings", "path", "value"),
    [
        *(
            ({"algorithm": one_each, "claim": "ALG <= 3/2*LP"}, *edit)
            for edit in [
                (["verdict"], "holds"),
                (["verdict"], "undecided"),
                (["claim", "text"], "ALG <= 2*LP"),
                (["claim", "text"], "ALG <= __class__"),
                (["guarantee"], "ALG <= 2*LP"),
                (["tightness"], 1),
                (["guaranteed_ratio"], 2),
                (["relaxation"], None),
                (["relaxation", "exact_value"], "2"),
                (["relaxation", "solution"], None),
                (["relaxation", "model"], None),
                (["relaxation", "at"], "3"),
            ]
        ),
        *(
            ({"integrality_gap": True, "ratio": 1}, *edit)
            for edit in [
                (["exact_ratio"], "1"),
                (["verdict"], "holds"),
                (["verdict"], "not-applicable"),
                (["claim", "denominator"], "OPT"),
                (["algorithm"], "first-fit"),
                (["relaxation"], None),
            ]
        ),
        *(
            ({"algorithm": one_each, "versus": "first-fit", "ratio": 1}, *edit)
            for edit in [
                (["versus"], None),
                (["versus", "exact_value"], "2"),
                (["versus", "solution"], {"bins": [[0, 1, 2, 3, 4]]}),
                (["claim", "denominator"], "OPT"),
                (["exact_ratio"], "2"),
            ]
        ),
    ],
)
def test_a_forged_check_is_refused(settings, path, value):
    report = saved(certify("bin-packing", ITEMS, **settings))
    assert report["checks"][0]["verdict"] == "violated"
    assert verify(report, require="exact")
    forged(report["checks"][0], path, value)
    assert verify(report).verdict == "refused"


def test_an_lp_with_no_solution_is_not_shown_as_solved():
    report = saved(certify("bin-packing", ITEMS, integrality_gap=True))
    assert "LP = 5/2" in str(verification_facts(verify(report)))
    blank = dict.fromkeys(["solution", "value", "exact_value"]) | {"status": "unknown"}
    report["checks"][0]["relaxation"] |= blank
    assert "LP unknown, OPT / LP = 6/5 = 1.2 at worst" in str(verification_facts(verify(report)))


def test_the_lp_of_another_instance_is_refused():
    report = saved(certify("bin-packing", ITEMS, integrality_gap=True))
    other = certify("bin-packing", {"capacity": 10, "sizes": [6, 6, 2, 2, 4]}, integrality_gap=True)
    report["checks"] = saved(other)["checks"]
    assert verify(report).verdict == "refused"


def test_a_sweep_saves_each_lp_once_and_verify_checks_it(tmp_path):
    settings = {"output": tmp_path / "gap", "workers": 1, "integrality_gap": True, "ratio": 2}
    (row,) = optbench.sweep("bin-packing", [ITEMS], **settings).rows
    assert (row["algorithm"], row["exact_ratio"], row["verdict"]) == ("optimum", "6/5", "holds")
    assert verify(tmp_path / "gap", require="exact")
    proof = tmp_path / "gap" / row["relaxation"]
    proof.write_text(proof.read_text().replace('"5/2"', '"3"'))
    assert not verify(tmp_path / "gap")


def test_a_sweep_compares_with_a_second_algorithm(tmp_path):
    settings = {"output": tmp_path, "workers": 1, "claim": "ALG <= B + LP", "algorithm": one_each}
    (row,) = optbench.sweep("bin-packing", [ITEMS], versus="first-fit", **settings).rows
    assert (row["exact_ratio"], row["verdict"]) == ("5/3", "holds")
    assert verify(tmp_path, require="exact", algorithm=[one_each, "first-fit"])
    with pytest.raises(InputError, match="it holds a sweep with"):
        optbench.sweep("bin-packing", [ITEMS], versus="best-fit", **settings)


def test_a_sweep_of_irrational_values_verifies(tmp_path):
    points = {"points": [[0, 0], [1, 1], [5, 0], [7, 1]], "k": 2}
    settings = {"algorithm": "gonzalez", "versus": "hochbaum-shmoys", "claim": "ALG <= 2*B"}
    (row,) = optbench.sweep("k-center", [points], output=tmp_path, workers=1, **settings).rows
    assert (row["exact_value"], row["exact_ratio"]) == (None, "1")
    assert verify(tmp_path)


def test_two_algorithms_outside_their_hypotheses_are_not_compared():
    ring = {"edges": [[0, 1], [1, 2], [2, 0]], "root": 0}
    report = certify("firefighter", ring, algorithm="greedy-subtree", versus="cai-verbin-yang")
    assert report.checks[0].verdict == "not-applicable"
    assert verify(saved(report), require="exact")


def test_a_definition_is_held_to_its_own_claims():
    report = saved(certify(SET_COVER, example="greedy-tight"))
    greedy = report["checks"][0]
    assert (greedy["verdict"], greedy["guarantee"]) == ("holds", "ALG <= H(largest)*LP")
    assert greedy["tightness"] == pytest.approx(100 / 101)
    assert verify(report, problem=SET_COVER, require="exact", algorithm="greedy")
    assert verify(report).verdict == "verified in part"
    greedy["relaxation"]["exact_bound"] = "2"
    assert not verify(report)


@dataclass
class Numbers:
    entries: list[int]
    slack: Fraction = Fraction(1, 2)

    @property
    def spread(self):
        return max(self.entries) // min(self.entries)


def least(claim):
    return optbench.define(
        "least",
        sense="min",
        instance=Numbers,
        value=lambda numbers, at: numbers.entries[at],
        solutions=lambda numbers: range(len(numbers.entries)),
        algorithms={"first": (lambda _: 0, claim)},
    )


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (None, "measured"),
        (3, "holds"),
        ("5/2", "violated"),
        ("ALG <= spread*OPT", "holds"),
        ("ALG <= n + slack", "violated"),
    ],
)
def test_a_definition_may_claim_text_a_ratio_or_nothing(claim, verdict):
    problem = least(claim)
    report = certify(problem, {"entries": [3, 1]})
    assert report.checks[0].verdict == verdict
    assert verify(saved(report), problem=problem, require="exact")


@pytest.mark.parametrize("claim", ["ALG <= LP", "ALG <= entries", "ALG <=", -1, [2]])
def test_a_bad_claim_in_a_definition_is_a_mistake_at_its_line(claim):
    with pytest.raises(InputError, match=r"test_claims.py, line \d+: the algorithm first"):
        least(claim)


def test_a_property_that_raises_is_reported_at_its_line():
    with pytest.raises(InputError, match=r"test_claims.py, line \d+: the property spread raised"):
        certify(least("ALG <= spread"), {"entries": [3, 0]})
