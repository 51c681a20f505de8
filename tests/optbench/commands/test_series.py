"""`series` as a user runs it: families, workers, outputs and bad input."""

import csv
import json
import math
import threading
from fractions import Fraction
from pathlib import Path

import pytest

import optbench
from optbench.commands.ranges import sizes_in

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"

FAULTY = """\
import os, sys


def family(k, top=1):
    print("building", k)
    if k == 3:
        return 1 / 0
    if k == 4:
        return None
    if k == 5:
        return {"sense": "max", "objective": {"x": 1}}
    if k == 6:
        return {"sense": "max", "objective": {"x": 1}, "bounds": {"x": [2, 1]}}
    if k == 7:
        return {"sense": "max", "objective": {"x": "many"}}
    if k == 8:
        os._exit(7)
    if k == 9:
        sys.exit("enough")
    if k == 20:
        sum(range(10**15))
    return {"sense": "max", "objective": {"x": 1}, "bounds": {"x": [0, top * k]}}
"""


def example(name, sizes, **options):
    return optbench.series(f"{EXAMPLES / name}_lp.py:{name}", sizes, **options)


def values(found):
    return {row.size: Fraction(row.exact_value) for row in found.rows}


def odd_cycle(k):
    """The independence number of a cycle on 2k + 1 vertices, as a share of them."""
    n = 2 * k + 1
    edges = [{"terms": {v: 1, (v + 1) % n: 1}, "upper": 1} for v in range(n)]
    share = dict.fromkeys(range(n), Fraction(1, n))
    return {"sense": "max", "objective": share, "constraints": edges, "integers": range(n)}


@pytest.fixture(scope="module")
def balance():
    return example("balance", "2:20")


def test_balance_has_the_papers_values_duals_and_limit(balance):
    assert values(balance) == {k: 1 - Fraction(k - 1, k) ** k for k in range(2, 21)}
    assert abs(balance.limit.estimate - (1 - 1 / math.e)) <= balance.limit.error < 1e-6
    papers = {f"slab[{i}]": str(-(Fraction(4, 5) ** (4 - i)) / 5) for i in range(1, 5)}
    assert balance.result(5).exact_duals["constraints"] == papers
    assert [list(row) for row in balance.duals([2, 3]).rows] == [
        ["slab[1]", "-1/2", "-2/9"],
        ["slab[2]", None, "-1/3"],
    ]


def test_the_secretary_lp_gives_the_best_threshold_rule():
    found = example("secretary", "2:30")
    for n, value in values(found).items():
        rules = (Fraction(r, n) * sum(Fraction(1, i) for i in range(r, n)) for r in range(1, n))
        assert value == max(rules)
    assert abs(found.limit.estimate - 1 / math.e) <= found.limit.error < 0.01
    assert values(optbench.series("secretary", "2:30", variant="classical")) == values(found)


@pytest.mark.parametrize(
    ("name", "at_two", "at_fifty", "bound"),
    [
        ("switching", Fraction(4, 3), 1.58839, 1.61),
        ("dual_fitting", Fraction(3, 2), 1.79787, 1.861),
    ],
)
def test_the_facility_location_lps_stay_below_their_bounds(name, at_two, at_fifty, bound):
    found = example(name, "2:12")
    assert values(found)[2] == at_two
    assert max(values(found).values()) < at_fifty < found.limit.estimate < bound
    assert optbench.verify(found, require="exact")


def test_a_function_may_give_an_ilp():
    found = optbench.series(odd_cycle, range(1, 9), workers=1)
    assert values(found) == {k: Fraction(k, 2 * k + 1) for k in range(1, 9)}
    assert abs(found.limit.estimate - 1 / 2) <= found.limit.error < 1e-9
    assert optbench.verify(found, require="exact")


def test_a_function_that_cannot_be_pickled_runs_here():
    lock = threading.Lock()
    found = optbench.series(lambda k: lock and odd_cycle(k), [1, 2])
    assert [row.exact_value for row in found.rows] == ["1/3", "2/5"]
    assert "it ran in this process" in found.notes[0]


def test_the_built_in_families():
    found = optbench.series("mpas", [2, 3, 10, 100, 1000])
    assert [row.exact_value for row in found.rows[:3]] == [None, "6/5", "95/77"]
    assert abs(found.limit.estimate - 1.2691) < 1e-3
    assert optbench.verify(found, require="exact")
    packed = optbench.series("mpas", "1:3", family="hard", model="configuration")
    assert packed.result(2).model == "configuration"
    assert optbench.verify(packed, require="exact")
    paths = optbench.series("burning", "1:20", family="path")
    assert values(paths) == {n: math.isqrt(n - 1) + 1 for n in range(1, 21)}
    assert paths.limit is None


def test_a_users_problem_with_its_generator(tmp_path):
    problem = f"{EXAMPLES / 'makespan.py'}:MAKESPAN"
    optbench.series(problem, [2, 3], family="random", workers=1).save(tmp_path / "s.json")
    assert optbench.verify(tmp_path / "s.json").verdict == "verified in part"
    assert optbench.verify(tmp_path / "s.json", problem=problem).verdict == "verified"
    assert optbench.load(tmp_path / "s.json").result(3).status == "optimal"


def test_a_failure_costs_only_its_row(cli, write, tmp_path):
    file, saved = write("faulty.py", FAULTY), tmp_path / "s.json"
    run = cli("series", f"{file}:family", "--sizes", "2:10", "--top", "0.1", "--json", "-o", saved)
    rows = {row["size"]: row for row in json.loads(run.out)["rows"]}
    assert run.code == 0
    assert (rows[2]["exact_value"], rows[10]["exact_value"]) == ("1/5", "1")
    for size, status, reason in [
        (3, "error", "faulty.py, line 7: family(3) raised ZeroDivisionError"),
        (4, "error", "faulty.py, line 9: family(4) returned nothing"),
        (5, "unbounded", "faulty.py, line 11: family(5) gave an LP that is unbounded"),
        (6, "infeasible", "faulty.py, line 13: family(6) gave an LP that is infeasible"),
        (7, "error", "faulty.py, line 15: family(7) gave no LP"),
        (8, "error", "its process ended with status 7"),
        (9, "error", "faulty.py, line 19: family(9) raised SystemExit"),
    ]:
        assert rows[size]["status"] == status
        assert reason in rows[size]["reason"]
    assert optbench.verify(saved, require="exact")


def test_an_interrupt_keeps_the_finished_rows_while_a_size_hangs(write):
    interrupt = threading.Event()
    found = optbench.series(
        f"{write('faulty.py', FAULTY)}:family",
        "19:22",
        workers=2,
        interrupt=interrupt,
        progress=lambda done, _: done == 3 and interrupt.set(),
    )
    assert (list(values(found)), found.unfinished) == ([19, 21, 22], [20])
    assert found.stopped == "interrupt"
    assert optbench.verify(found, require="exact")


def test_a_run_with_no_time_has_every_output(cli, tmp_path):
    files = ["-o", tmp_path / "s.json", "--plot", tmp_path / "s.png", "--table", tmp_path / "s.tex"]
    run = cli("series", "secretary", "--sizes", "2:40", "--time-limit", 0, "--duals", 2, *files)
    assert run.code == 0
    assert "stopped at the time limit" in run.err
    assert optbench.load(tmp_path / "s.json").unfinished == list(range(2, 41))
    assert optbench.verify(tmp_path / "s.json").verdict == "not checked"


def test_a_cluster_gives_the_same_rows(balance):
    distributed = pytest.importorskip("distributed")
    settings = {"processes": False, "dashboard_address": None, "host": "127.0.0.1"}
    with distributed.LocalCluster(n_workers=1, protocol="tcp", **settings) as cluster:
        found = example("balance", "2:5", scheduler=cluster.scheduler_address)
    assert found.rows == balance.rows[:4]


def test_tables_pictures_and_loading(balance, tmp_path):
    balance.save(tmp_path / "s.json")
    loaded = optbench.load(tmp_path / "s.json")
    assert (loaded.to_dict(), repr(loaded)) == (balance.to_dict(), repr(balance))
    loaded.save_table(tmp_path / "s.csv")
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text("utf-8-sig").splitlines()))
    assert [row["exact value"].strip() for row in rows] == [row.exact_value for row in balance.rows]
    assert r"$19/27 \approx 0.703703704$" in loaded.table().to_bytes("tex").decode()
    assert list(loaded.to_frame()["size"]) == list(range(2, 21))
    assert "limit about 0.63212" in loaded._repr_html_()
    (optima, *_), (_, estimate) = (chart.lines for chart in loaded.plot().axes)
    assert list(optima.get_ydata()) == [row.value for row in balance.rows]
    assert estimate.get_ydata()[0] == balance.limit.estimate


def test_a_damaged_file_is_not_loaded(balance, write):
    document = balance.to_dict()
    del document["rows"][0]["status"]
    with pytest.raises(optbench.InputError, match="damaged"):
        optbench.load(write("s.json", json.dumps(document)))


def test_sizes():
    assert sizes_in(" 5, 2:4 ,3") == sizes_in([5, *range(2, 6)]) == [5, 2, 3, 4]
    assert sizes_in("10:1000:x10") == [10, 100, 1000]


@pytest.mark.parametrize(
    "sizes",
    [
        "",
        "x",
        "5:2",
        "0:3",
        "-1:3",
        "1.5",
        "2:",
        "2:9:0",
        "2:9:x1",
        "1:999999999",
        "2,,3",
        "0:8:x2",
        "1:2:3:4",
        "1:9:x1.5",
    ],
)
def test_bad_sizes(cli, sizes):
    run = cli("series", "secretary", f"--sizes={sizes}")
    assert (run.code, run.out) == (2, "")
    assert "sizes" in run.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["secretary", "--k", 3], "the series itself sets --k"),
        (["secretary", "--variant", "odd"], "variant"),
        (["secretary", "--varient", "classical"], "did you mean --variant"),
        (["secretary", "--duals", 9], "9 is not among the sizes"),
        (["burning"], "name a family of burning"),
        (["mpas", "--family", "hard", "--model", "lower-bound"], "takes only a size"),
        (["missing.py:family"], "missing.py"),
        ([f"{EXAMPLES}/balance_lp.py:balanse"], "did you mean balance"),
        ([f"{EXAMPLES}/balance_lp.py:balance", "--gamma", 2], "cannot be called with a size and"),
    ],
)
def test_mistakes_that_no_size_gets_past(cli, words, cause):
    run = cli("series", *words, "--sizes", "3:4", "--workers", 1)
    assert run.code == 2
    assert cause in run.err
