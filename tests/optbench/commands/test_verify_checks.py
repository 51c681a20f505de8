"""What `verify` makes of edited verdicts, of algorithms that it runs again, and of many files."""

import json
from pathlib import Path

import pytest

import optbench
from optbench.validators.audit import allowance
from optbench.validators.catalogue import NAMES
from tests.optbench.commands.test_verify import ITEMS, PATH, changed, numbers, refused, saved

NO_NUMBERS = dict.fromkeys(["value", "exact_value", "ratio", "exact_ratio", "tightness"])
NO_NUMBERS |= {"guaranteed_ratio": None, "factors": {}, "measures": {}, "proof": "none"}
ERASED = NO_NUMBERS | {"solution": None, "reason": "it could not be done"}
EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
JOBS = {"times": [3, 3, 2, 2, 2], "machines": 2}


@pytest.fixture
def violated():
    """Next fit takes 3 bins where 2 are enough."""
    return saved(optbench.certify("bin-packing", ITEMS, algorithm="next-fit", ratio=1))


def in_part(document, words):
    shown = optbench.verify(document)
    assert shown.verdict == "verified in part"
    assert words in shown.reason
    assert optbench.verify(document, require="exact").verdict == "refused"


def test_a_violating_solution_cannot_be_passed_over(violated):
    hidden = NO_NUMBERS | {"reason": "no time"}
    refused(changed(violated, hidden | {"verdict": "not-applicable"}), "its verdict is 'violated'")
    refused(changed(violated, hidden | {"verdict": "gave-up"}), "did not give up")


@pytest.mark.parametrize("more", [{}, {"options": None, "claim": None, "guarantee": "none"}])
def test_erasing_it_shows_no_hypothesis_to_fail(violated, more):
    forged = changed(violated, ERASED | more | {"verdict": "not-applicable"})
    in_part(forged, "that next-fit cannot be run on this instance")
    assert optbench.verify(forged, algorithm="next-fit").verdict == "refused"
    refused(changed(forged, {"reason": "the instance is infeasible"}), "is feasible")


@pytest.mark.parametrize("algorithm", ["three-center-7-4", "tree-coverage"])
def test_a_failed_hypothesis_is_judged_again(algorithm):
    cycle = [[v, (v + 1) % 5] for v in range(5)]
    report = saved(optbench.certify("k-center", {"edges": cycle, "k": 2}, algorithm=algorithm))
    assert "is confirmed (1 not-applicable)" in optbench.verify(report, require="exact").reason
    assert not optbench.verify(changed(report, {"reason": "it rains"}), require="exact")
    refused(changed(report, {"guarantee": "ALG = 0"}), "its guarantee is")
    fitting = saved(optbench.solve("k-center", PATH, k=3))
    assert not optbench.verify(report | {"optimum": fitting}, require="exact")


def test_giving_up_is_shown_only_by_running_again(violated):
    honest = saved(optbench.certify("burning", PATH, algorithm="burning-ptas", work_limit=1))
    assert optbench.verify(honest).not_shown == ["that burning-ptas gave up"]
    assert optbench.verify(honest, algorithm="burning-ptas", require="exact").not_shown == []
    late = ERASED | {"verdict": "gave-up", "reason": "it ran past the time limit"}
    assert "'violated'" in optbench.verify(changed(violated, late), algorithm="next-fit").reason
    slow = changed(violated, late | {"claim": None, "guarantee": "ALG <= 2 OPT - 1"})
    assert optbench.verify(slow, algorithm="next-fit").verdict == "verified in part"


@pytest.mark.parametrize("reason", ["", "ALG = 2 <= 2", "fine", "ALG = 3 > 2; ALG = 1 <= 2"])
def test_a_false_reason_is_refused(violated, reason):
    refused(changed(violated, {"reason": reason}), "its reason")


def test_an_option_is_within_the_range_of_its_theorem():
    report = saved(optbench.certify("bin-packing", ITEMS, algorithm="harmonic"))
    assert optbench.verify(changed(report, {"options": {"classes": 12, "newer": "x"}}))
    refused(changed(report, {"options": {"classes": 2}}), "below 3")
    refused(changed(report, {"options": {}}), "classes is missing")


@pytest.fixture(scope="module")
def expectations():
    tree = optbench.generate("graph-protection", size=7, seed=1)
    names = ["component-rounding", "bicriteria-tree"]
    return saved(optbench.certify("graph-protection", tree, algorithm=names))


@pytest.mark.parametrize("which", [0, 1])
@pytest.mark.parametrize(
    "lie",
    [
        {"factors": {"budget": 100}},
        {"factors": {"budget": None}},
        {"measures": {"budget": 100}},
        {"tightness": 7},
        {"guaranteed_ratio": 1},
        {"margin": 3},
        {"verdict": "undecided"},
        {"verdict": "invalid"},
        {"reason": "E[ALG] = 1000 >= 1; exact expectation over 2 outcomes"},
        {"reason": "all is well"},
    ],
)
def test_the_fields_of_an_expectation_must_fit(expectations, which, lie):
    report = expectations | {"checks": [expectations["checks"][which]]}
    assert optbench.verify(report).verdict == "verified in part"
    refused(changed(report, lie), "the check of")


def test_a_mean_cost_in_a_reason_must_keep_its_limit(expectations):
    value, cost, method = expectations["checks"][0]["reason"].split("; ")
    assert cost.startswith("E[budget] = ")
    for lie in ("E[budget] = 100 <= 1", "E[budget] = 100 <= 100", "E[budget] = 100 > 1"):
        refused(changed(expectations, {"reason": f"{value}; {lie}; {method}"}), "does not fit")


def test_the_margin_and_tightness_of_a_sample_are_those_of_its_reason():
    options = {"algorithm": "random-uniform-radii", "samples": 30}
    report = saved(optbench.certify("burning", PATH, **options))
    refused(changed(report, {"tightness": 0.123}), "its tightness")
    report = saved(optbench.certify("burning", PATH, ratio=9, **options))
    assert optbench.verify(report)
    refused(changed(report, {"margin": report["checks"][0]["margin"] / 2}), "does not fit")


def test_a_check_that_gave_up_is_no_violation(violated):
    lie = ERASED | {"claim": {"ratio": 1, "expected": True}, "guarantee": "E[ALG] <= OPT"}
    refused(changed(violated, lie), "does not say why")


def test_no_solution_in_the_file_beats_a_solvers_bound(violated):
    three = violated["checks"][0]["solution"]
    told = numbers(value=3, bound=3) | {"solution": three, "proof": "solver"}
    best = saved(optbench.certify("bin-packing", ITEMS, algorithm="first-fit-decreasing"))
    best["optimum"] |= told
    refused(changed(best, {"proof": "solver"}), "beats the stated bound")

    curve = saved(optbench.curve("k-center", PATH, budgets="2:3", over="k"))
    told = numbers(value=4, bound=4) | {"solution": {"centers": [4]}, "certificate": None}
    curve["points"][1] |= told | {"proof": "solver"}
    refused(curve, "the solution at k 2 beats")


def test_a_renamed_counterexample_is_found_out_by_running_it(write, cli):
    hunt = saved(optbench.hunt("bin-packing", "next-fit", ratio=1, start=[ITEMS], tries=1))
    honest = write("honest.json", json.dumps(hunt))
    assert cli("verify", honest, "--algorithm", "next-fit", "--require", "exact").code == 0
    hunt["check"]["algorithm"] = name = "first-fit-decreasing"
    forged = write("forged.json", json.dumps(hunt))
    run = cli("verify", forged)
    assert f"that {name} produced the saved solution" in run.out
    assert "ALG = 3, OPT = 2, ratio 3/2" in run.out
    assert cli("verify", forged, "--algorithm", name).code == 1
    assert cli("verify", forged, "--algorithm", "next-fit").code == 2


def test_running_again_shows_an_exact_expectation_but_no_sample():
    def shuffled(instance, coins):
        return coins.choice([[[0, 2], [1, 3]], [[0], [1], [2], [3]]])

    def drawn(instance, rng):
        return shuffled(instance, rng)

    exact = optbench.certify("bin-packing", ITEMS, algorithm=shuffled, ratio=2)
    assert optbench.verify(exact, algorithm=shuffled, require="exact")
    assert optbench.verify(exact, algorithm=drawn).verdict == "refused"
    sampled = saved(optbench.certify("bin-packing", ITEMS, algorithm=drawn, samples=40, seed=5))
    shown = optbench.verify(sampled, algorithm=drawn)
    assert (shown.verdict, shown.checks[0]["repeated"]) == ("verified in part", True)
    unrecorded = changed(sampled, {"seed": None})
    assert "with the seed 0" in optbench.verify(unrecorded, algorithm=drawn).reason
    assert optbench.verify(unrecorded, algorithm=drawn, seed=5)


def test_several_files_get_the_gravest_verdict(violated, write, cli):
    good = write("good.json", json.dumps(violated))
    bad = write("bad.json", json.dumps(changed(violated, {"verdict": "holds"})))
    broken = write("broken.json", "{")
    assert cli("verify", good, good).code == 0
    assert cli("verify", broken, good).code == 2
    run = cli("verify", good, broken, bad, "--json")
    verdicts = [each["verdict"] for each in run.json["files"]]
    assert (run.code, verdicts) == (1, ["verified", "not checked", "refused"])
    assert "bad.json" in run.json["reason"]


def test_a_new_run_shows_which_step_answered():
    tree = {"edges": [[0, 1], [0, 2], [1, 3], [1, 4], [2, 5]], "root": 0}
    again = {"algorithm": "smooth-ptas"}
    shortcut = saved(optbench.certify("rmfc", tree, early_exit=True, **again))
    assert shortcut["checks"][0]["fallback"] == "lp-round"
    assert optbench.verify(shortcut, **again).not_shown == []
    hidden = optbench.verify(changed(shortcut, {"fallback": None}), **again)
    assert hidden.verdict == "refused"
    assert "it answers by the fallback lp-round" in hidden.reason
    steps = [{"source": "Theorem 2.2", "step": "never taken", "times": 1}]
    traced = optbench.verify(changed(shortcut, {"trace": steps}), **again)
    assert traced.not_shown == ["what smooth-ptas noted of its own run"]


def test_what_a_hunt_says_of_other_instances_is_not_shown():
    hunt = saved(optbench.hunt("burning", "farthest-first", size=5, graphs="trees", tries=20))
    reason = optbench.verify(hunt).reason.partition("Not shown: ")[2]
    assert "`by_optimum`" in reason
    assert "that the instance is within trees" in reason


def test_a_sweeps_folder(tmp_path):
    names = ["next-fit", "optimum"]
    table = optbench.sweep(
        "bin-packing", family="random", size=[5, 8], algorithm=names, workers=1, output=tmp_path
    )
    assert optbench.verify(table).verdict == "verified in part"
    assert optbench.verify(tmp_path, algorithm="next-fit", require="exact")
    log = tmp_path / "results.jsonl"
    rows = list(map(json.loads, log.read_text().splitlines()))
    ran, best = (next(row for row in rows if row["algorithm"] == name) for name in names)
    for row, lie in (
        (ran, {"verdict": "violated"}),
        (ran, {"optimum": 99}),
        (ran, numbers(ratio=9)),
        (best, {"value": 99}),
        (best, {"verdict": "holds"}),
        (best, {"guarantee": "OPT <= 1"}),
    ):
        log.write_text(json.dumps(row | lie) + "\n")
        assert optbench.verify(tmp_path).verdict == "refused", lie
    log.write_text(json.dumps(ran | {"optimum_file": "../other.json"}) + "\n")
    with pytest.raises(optbench.InputError, match="line 1: the folder has no optimum"):
        optbench.verify(tmp_path)
    with pytest.raises(optbench.InputError, match="holds no sweep"):
        optbench.verify(tmp_path / "optima")


@pytest.fixture
def stingy(monkeypatch):
    """With these limits every check is too long, as that of a huge instance would be."""
    monkeypatch.setattr(allowance, "BASE_STEPS", 0)
    monkeypatch.setattr(allowance, "STEPS_PER_BYTE", 0)


@pytest.mark.parametrize("name", NAMES)
def test_whatever_solve_saves_is_allowed_its_work(name, stingy):
    family = name != "secretary"
    instance = optbench.generate(name, size=8, seed=2).dump() if family else {"k": 9}
    shown = optbench.verify(saved(optbench.solve(name, instance)))
    assert shown, shown.reason


def test_stated_work_has_a_ceiling_and_yields_to_the_user(stingy, monkeypatch):
    result = saved(optbench.solve("burning", PATH)) | {"check_steps": 10**30}
    assert optbench.verify(result)
    assert optbench.verify(result, work_limit=5).verdict == "not checked"
    monkeypatch.setattr(allowance, "MAX_STATED_STEPS", 5)
    assert optbench.verify(result).verdict == "not checked"


def test_a_certificate_that_was_never_checked_is_not_needed(stingy):
    unchecked = {"bound": None, "exact_bound": None, "proof": "none", "status": "feasible"}
    result = saved(optbench.solve("burning", [[v, v + 1] for v in range(99)])) | unchecked
    assert optbench.verify(result, work_limit=10**6).status == "optimal"
    shown = next(filter(None, (optbench.verify(result | {"check_steps": 2**n}) for n in range(30))))
    assert (shown.status, shown.bound) == ("feasible", None)
    assert "--work-limit" in shown.not_shown[0]


def test_a_users_problem_is_verified_in_full_only_with_its_definition():
    problem = f"{EXAMPLES / 'makespan.py'}:MAKESPAN"
    report = saved(optbench.certify(problem, JOBS))
    in_part(report, "--problem")
    assert optbench.verify(report).value is None
    assert optbench.verify(report, problem=problem, require="exact").value == 6
    name = report["checks"][0]["algorithm"]
    assert optbench.verify(report, problem=problem, algorithm=name).checks[0]["repeated"]
    assert not optbench.verify(changed(report, {"verdict": "violated"}), problem=problem)
    assert not optbench.verify(report, JOBS | {"machines": 3}, problem=problem)
    refused(report["optimum"] | {"problem": "burning"}, "a built-in problem's name")
    with pytest.raises(optbench.InputError, match="need --problem"):
        optbench.verify(report, algorithm=name)


def test_a_saved_model_must_be_the_instances():
    problem = f"{EXAMPLES / 'vertex_cover.py'}:VERTEX_COVER"
    result = saved(optbench.solve(problem, PATH))
    in_part(result, "that the saved model is the problem's")
    assert optbench.verify(result).bound == 4
    assert optbench.verify(result, problem=problem, require="exact")
    refused(result | numbers(value=5, bound=5), "its certificate shows only")
    refused(result | {"defined": {"sense": "max"}}, "another sense")
    shorter = saved(optbench.solve(problem, {"edges": PATH["edges"][:-1]}))
    for lie in ({"instance": shorter["instance"]}, {"formulation": None}):
        assert optbench.verify(result | lie, problem=problem).verdict == "refused"
