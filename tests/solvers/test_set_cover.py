"""Gradient steps and strong branching for equal balls, against exact methods."""

import itertools
import random

import numpy as np
import pytest

import optbench
from optbench.solvers.ball_cover import search, strong_branching, traces
from optbench.solvers.ball_cover.master import Master
from optbench.solvers.ball_cover.relaxed import Case, Relaxed
from optbench.solvers.ball_cover.set_cover import SetCovers
from optbench.solvers.ball_cover.witnesses import Witnesses
from optbench.solvers.control import Control
from optbench.validators.ball_cover import Question, Weights, check_refutation
from optbench.validators.core.errors import Refuted


def table_of(seed, k, radius):
    points = np.random.default_rng(seed).integers(100, size=(130, 2)).tolist()
    balls = optbench.read("k-center", points, k=k).question(radius)
    witnesses = Witnesses(balls.space)
    for client in range(len(points)):
        witnesses.add(client)
    return traces.Traces(balls, witnesses, Control())


def cold(table):
    none = np.zeros(0, int)
    return Relaxed(1, none, none, np.zeros(0), np.zeros(table.count))


def by_simplex(table, case):
    master = Master(table)
    master.enter(case)
    return master.solve(gap=0, refute=False).coverage


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("radius", [17, 21, 25])
def test_the_root_agrees_with_the_simplex_method(seed, radius):
    table = table_of(seed, 9, radius)
    optimum, rough = by_simplex(table, Case()), SetCovers(table, Case(), cold(table)).solve(0.01)
    assert (rough.leaf is not None) == (optimum < 1 - 1e-9)
    if rough.leaf:
        check_refutation(table.balls, (rough.leaf,))
    else:
        assert rough.coverage == pytest.approx(optimum, rel=0.01)


def test_the_differences_add_up_to_the_table():
    table = table_of(0, 9, 21)
    matrix = table.differences()
    starts, members = matrix.by_site
    columns = {len(matrix.sites): set()}
    for at, site in enumerate(matrix.sites):
        added, dropped = (members[starts[row] : starts[row + 1]] for row in (2 * at, 2 * at + 1))
        columns[at] = columns[matrix.parents[at]].union(added).difference(dropped)
        assert columns[at] == set(np.flatnonzero(table.levels[:, site] == 0))


def test_each_lane_is_refuted_exactly_where_the_simplex_method_refutes_it():
    refuted = set()
    for seed in range(4):
        table = next(
            each
            for radius in itertools.count(15)
            if by_simplex(each := table_of(seed, 9, radius), Case()) >= 1
        )
        covers = (table.levels == 0).astype(int)
        pairs = np.argwhere(np.triu(covers @ covers.T, 1) == 1)[:8].tolist()
        lps = SetCovers(table, Case(), cold(table), [(tuple(pair), 0) for pair in pairs])
        for _ in range(20):
            lps.advance()
        for lane, case in enumerate(lps.cases):
            leaf = lps.answer(lane).leaf
            assert (leaf is not None) == (by_simplex(table, case) < 1 - 1e-6)
            refuted.add(leaf is not None)
            if leaf and case.required:
                # The kernel gets past this leaf, and stops at the empty one of the other case.
                question = Question(together=tuple(pairs[lane // 2]))
                with pytest.raises(Refuted, match="node 2"):
                    check_refutation(table.balls, (question, leaf, Weights(weights={})))
    assert refuted == {True, False}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("many_balls", [1, 100])
def test_strong_branching_matches_brute_force(threads, many_balls, monkeypatch):
    monkeypatch.setattr(traces, "_MANY_WITNESSES", 0)
    monkeypatch.setattr(traces, "_MANY_BALLS", many_balls)
    monkeypatch.setattr(search, "_FEW_WITNESSES", 0)
    monkeypatch.setattr(search, "_TURN", 2_000)
    splits, split = [], strong_branching.Split
    monkeypatch.setattr(strong_branching, "Split", lambda *parts: splits.append(1) or split(*parts))
    rng = random.Random(threads)
    for _ in range(12):
        size, k = 18, rng.randint(2, 4)
        distances = np.triu([[rng.randint(20, 39) for _ in range(size)] for _ in range(size)], 1)
        distances += distances.T
        choices = itertools.combinations(range(size), k)
        least = min(distances[list(centers)].min(axis=0).max() for centers in choices)
        result = optbench.solve("k-center", {"distances": distances.tolist()}, k=k, threads=threads)
        assert (result.value, result.status, result.proof) == (least, "optimal", "exact")
    assert splits
