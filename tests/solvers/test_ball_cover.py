"""The parts of the search that only hard instances reach, made to work on small ones."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import optbench
from optbench.solvers.ball_cover import bounding, descent, local_search, search, traces
from optbench.solvers.ball_cover.first_order import Game
from optbench.solvers.ball_cover.master import Master
from optbench.solvers.ball_cover.relaxed import Case, Relaxed
from optbench.solvers.ball_cover.traces import Traces
from optbench.solvers.ball_cover.witnesses import Witnesses
from optbench.solvers.control import Control
from optbench.validators.ball_cover import coverage_bound


@pytest.fixture(params=["small tables", "large tables"])
def as_if_hard(monkeypatch, request):
    if request.param == "large tables":
        monkeypatch.setattr(traces, "_LARGE", 0)
        monkeypatch.setattr(local_search, "_CHEAP_TABLE", 0)
    monkeypatch.setattr(bounding, "_DENSE_ROWS", 1)
    monkeypatch.setattr(bounding, "_DENSE_ROWS_PER_BALL", 0)
    monkeypatch.setattr(search, "_FEW_WITNESSES", 0)
    monkeypatch.setattr(search, "_TURN", 2_000)
    monkeypatch.setattr(search, "_HOPEFUL", 20_000)


def all_witnesses(graph, rounds):
    instance = optbench.read("burning", graph)
    witnesses = Witnesses(instance.network)
    for vertex in range(len(graph)):
        witnesses.add(vertex)
    return Traces(instance.balls(rounds), witnesses, Control())


def cold(table):
    none = np.zeros(0, int)
    return Relaxed(1, none, none, np.zeros(0), np.ones(table.count))


@pytest.mark.parametrize("rounds", [4, 5, 6])
def test_gradient_steps_agree_with_the_simplex_method(rounds):
    table = all_witnesses(nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9)), rounds)
    optimum = Master(table).solve(gap=0, refute=False).coverage
    rough = Game(table, Case(), cold(table)).solve(gap=0.05)
    assert (rough.leaf is not None) == (optimum < 1)
    if rough.leaf:
        assert optimum - 1e-9 <= coverage_bound(table.balls, rough.leaf) < 1
    else:
        assert rough.coverage == pytest.approx(optimum, rel=0.05)


def least_radius(graph, k):
    distances = nx.floyd_warshall_numpy(graph)
    choices = itertools.combinations(range(len(graph)), k)
    return min(distances[list(centers)].min(axis=0).max() for centers in choices)


@pytest.mark.usefixtures("as_if_hard")
@pytest.mark.parametrize("threads", [1, 2, 3])
def test_every_method_together_matches_brute_force(threads):
    rng = random.Random(threads)
    for _ in range(15):
        graph = nx.complete_graph(14)
        for edge in graph.edges.values():
            edge["weight"] = rng.randint(20, 39)
        k = rng.randint(2, 4)
        result = optbench.solve("k-center", graph, k=k, threads=threads)
        assert (result.value, result.status) == (least_radius(graph, k), "optimal")
        assert result.proof == "exact"


@pytest.mark.usefixtures("as_if_hard")
def test_workers_grow_the_same_tree_every_time():
    graph = nx.random_regular_graph(4, 50, seed=0)
    first, second = (optbench.solve("k-center", graph, k=11, threads=2) for _ in range(2))
    assert first.proof == "exact"
    assert len(first.certificate.tree) > 5
    assert (first.solution, first.certificate) == (second.solution, second.certificate)


def test_a_full_table_of_witnesses_ends_the_search_with_true_bounds(monkeypatch):
    monkeypatch.setattr(traces, "_MAX_CELLS", 400)
    result = optbench.solve("burning", nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10)))
    assert result.bound <= 6 <= result.value
    assert result.status == "feasible"


@pytest.mark.parametrize(("side", "rounds"), [(10, 6), (20, 10)])
def test_closing_in_on_a_hard_question_keeps_the_optimum(side, rounds, monkeypatch):
    closed_in, close_in = [], descent._close_in
    monkeypatch.setattr(descent, "_PATIENCE", 0)
    monkeypatch.setattr(descent, "_close_in", lambda *given: closed_in.append(close_in(*given)))
    result = optbench.solve("burning", nx.grid_2d_graph(side, side))
    assert closed_in
    assert (result.value, result.bound, result.proof) == (rounds, rounds, "exact")


@pytest.mark.usefixtures("as_if_hard")
@pytest.mark.parametrize(("orders", "rounds"), [((2, 3, 18), 6), ((2, 2, 2, 2, 27), 8)])
def test_many_classes_are_branched_on(orders, rounds):
    result = optbench.solve("burning", nx.disjoint_union_all(map(nx.path_graph, orders)))
    assert (result.value, result.bound, result.proof) == (rounds, rounds, "exact")


def test_the_lists_agree_with_the_table():
    instance = optbench.read("burning", nx.random_labeled_tree(200, seed=1))
    witnesses = Witnesses(instance.network)
    for vertex in range(0, 200, 9):
        witnesses.add(vertex)
    table = Traces(instance.balls(7), witnesses, Control())
    levels, lists = table.distinct()[1], table.incidence()
    dominates = (levels[:, :, None] <= levels[:, None, :]).all(axis=0)
    reaching = (levels < table.height).any(axis=0)
    assert dominates[lists.dominators, np.arange(len(dominates))].all()
    undominated = (dominates.sum(axis=0) == 1) | ~reaching
    assert lists.undominated.tolist() == np.flatnonzero(undominated).tolist()
    weights = np.random.default_rng(0).random(table.count)
    expected = table.gains(lists.levels, weights)
    assert np.allclose(lists.gains(lists.undominated, weights), expected)


def test_the_local_search_does_not_settle_on_a_tight_grid():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(56, 56))
    instance = optbench.read("burning", graph)
    witnesses = Witnesses(instance.network)
    witnesses.add(0)
    table = Traces(instance.balls(18), witnesses, Control(seed=1))
    cover = local_search.LocalSearch(table).run(10**10)
    assert sorted(radius for _, radius in cover) == list(range(18))
    balls = (nx.ego_graph(graph, int(instance.labels[site]), radius) for site, radius in cover)
    assert set().union(*balls) == set(graph)
