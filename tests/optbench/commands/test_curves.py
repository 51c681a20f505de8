"""`solve --budgets`, `optbench.curve`, and `solve --vipr`."""

import json
import threading
from fractions import Fraction

import pytest

import optbench

TREE = ("solve", "graph-protection", "--example", "tree")


def test_each_point_is_the_result_at_its_budget(cli, tmp_path):
    saved, picture = tmp_path / "curve.json", tmp_path / "curve.png"
    run = cli(*TREE, "--budgets", "0:3", "-o", saved, "--plot", picture)
    assert run.out.splitlines()[-1].split()[:5] == ["3", "11.1", "+0.1", "optimal", "exact"]
    assert picture.read_bytes().startswith(b"\x89PNG")
    points = json.loads(saved.read_text())["points"]
    assert [point["budget"] for point in points] == [0, 1, 2, 3]
    for point in points:
        assert point["value"] == cli(*TREE, "--budget", point["budget"], "--json").json["value"]
        assert optbench.verify(point, require="exact")


@pytest.mark.parametrize(
    ("budgets", "meant"),
    [
        ("4,0..1,1", [0, 1, 4]),
        ("1-2", [1, 2]),
        ("0:1:0.4", [0, "2/5", "4/5"]),
        ([2, 0.5], ["1/2", 2]),
    ],
)
def test_ways_to_give_budgets(budgets, meant):
    found = optbench.curve("graph-protection", example="tree", budgets=budgets)
    assert list(found.points) == list(map(Fraction, meant))


def test_any_number_of_any_problem():
    found = optbench.curve(
        "bin-packing", {"sizes": [3, 3, 3, 3]}, budgets="3,6,12", over="capacity"
    )
    assert [result.value for result in found.points.values()] == [4, 2, 1]


def test_a_field_named_budgets_takes_the_option(cli, write):
    path = write("path.json", '{"edges": [[0, 1], [1, 2]], "root": 0}')
    assert cli("solve", "rmfc", path, "--budgets", "1,2", "--json").json["instance"]["budgets"] == [
        1,
        2,
    ]


def test_a_gap_is_shown_and_an_interrupt_ends_the_curve():
    stop = threading.Event()
    stop.set()
    found = optbench.curve("graph-protection", example="tree", budgets="1:5", interrupt=stop)
    assert (found.stopped, list(found.points)) == ("interrupt", [1])
    assert "bound" in found.table().titles
    assert found.plot().axes[0].get_legend()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([*TREE, "--budgets", "3:1"], "does not rise"),
        ([*TREE, "--budgets", "0:1:0"], "does not rise"),
        ([*TREE, "--budgets", "0:1e9"], "at most 1,000 values"),
        ([*TREE, "--budgets", "a"], "'a' is not a number"),
        ([*TREE, "--budgets", "-1"], "-1 is negative"),
        ([*TREE, "--budgets", "1", "--budget", "2"], "not both"),
        ([*TREE, "--budgets", "1", "--over", "directed"], "--over budget"),
        ([*TREE, "--over", "budget"], "give --budgets too"),
        ([*TREE, "--budgets", "1", "--vipr", "x"], "cannot go with"),
        (["solve", "burning", "--example", "karate", "--budgets", "1"], "no number to vary"),
    ],
)
def test_bad_usage(cli, words, message):
    run = cli(*words)
    assert run.code == 2
    assert message in run.err


def test_a_proof_is_written_as_vipr(cli, tmp_path):
    assert cli("solve", "burning", "--example", "karate", "--vipr", tmp_path / "p.vipr").code == 0
    assert "VER 1.1" in (tmp_path / "p.vipr").read_text()
