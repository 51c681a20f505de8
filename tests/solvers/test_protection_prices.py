"""The bound by prices on the vertices: true for any prices, and close for those that are found."""

import itertools
from fractions import Fraction
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from optbench.solvers.control import Control
from optbench.solvers.graph_protection.annealing import annealed
from optbench.solvers.graph_protection.cut_arrays import CutArrays
from optbench.solvers.graph_protection.exact import prices, traced_sets
from optbench.solvers.graph_protection.exact.traced_sets import TracedSets, drawing
from optbench.validators.core.effort import Effort
from optbench.validators.core.errors import Refuted
from optbench.validators.graph_protection import CHECKER, Ceiling, Protection
from optbench.validators.graph_protection.outlines import Outlines
from optbench.validators.graph_protection.sweep import Sweep
from optbench.validators.graph_protection.value import cost, cut_value
from optbench.validators.graph_protection.vertex_prices import WHOLE, Market, Prices
from tests.protection_oracle import instances, optimum


def checked(instance, found):
    return CHECKER.bound(instance, Ceiling(method="prices", prices=found))


def best_prices(instance, value):
    searches = prices.searches_for(instance, Control(), Effort())
    *_, last = prices.improving_prices(*searches, set(), value, Control())
    return last


def plane_graph(random):
    """Up to 16 cells of a grid with some diagonals, less some links: it has holes and bridges."""
    rows, columns = random.choice([(4, 4), (4, 4), (3, 5), (2, 6)])
    graph = nx.grid_2d_graph(rows, columns)
    cells = itertools.product(range(rows - 1), range(columns - 1))
    graph.add_edges_from(((x, y), (x + 1, y + 1)) for x, y in cells if random.random() < 0.2)
    graph.remove_edges_from(random.sample([*graph.edges], random.randint(0, 6)))
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    graph = nx.convert_node_labels_to_integers(graph, label_attribute="place")
    edges = [(*edge, random.choice([1, 1, 2])) for edge in graph.edges]
    random.shuffle(edges)
    places = nx.get_node_attributes(graph, "place") if random.random() < 0.7 else {}
    budget = random.choice([4, 8, 40])
    return Protection.parse(
        {"edges": edges, "budget": budget, "ignition": 0.1, "positions": places}
    )


def best_by_listing(instance, gains, tolls):
    """By size: the best of all sets, and of the connected ones within the budget."""
    size = len(gains)
    sets = np.arange(2**size)[:, None] >> np.arange(size) & 1
    tails, heads, costs = np.array(instance.links).T
    crossed, sizes = sets[:, tails] != sets[:, heads], sets.sum(axis=1)
    earned, masks = sets @ gains - crossed @ tolls, np.arange(2**size)
    reached = masks & -masks
    for _, (tail, head, _) in itertools.product(range(size), instance.links):
        reached |= ((reached >> tail & 1) << head | (reached >> head & 1) << tail) & masks
    allowed = (reached == masks) & (crossed @ costs <= instance.budget)
    return (
        [earned[sizes == each].max() for each in range(size + 1)],
        [earned[allowed & (sizes == each)].max(initial=-(2**31)) for each in range(size + 1)],
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_searches_miss_no_set(seed):
    random = Random(seed)
    instance = plane_graph(random)
    everyone = [*range(len(instance.labels))]
    gains = [random.randint(-90, 60) for _ in everyone]
    tolls = [random.choice([15, 16, 40]) for _ in instance.links]
    of_all, of_connected = best_by_listing(instance, gains, tolls)
    order = random.sample(everyone, len(everyone))
    assert Sweep(instance, order, [1] * len(order), Effort()).best_sets(gains, tolls) == of_all
    around = drawing(instance, order)
    traced = TracedSets(Market(instance, Fraction(9, 10), Effort()), around, Control())
    for stops in ((), range(50), traced.stops):
        found = Outlines(instance, around, stops, len(traced.lakes), Effort()).best_sets(
            gains, tolls
        )
        assert all(np.greater_equal(found, of_connected)[1:])
    assert traced.best_sets(gains, tolls) == found


@pytest.mark.parametrize("seed", range(6))
def test_lakes_tighten_the_bound_off_the_rim_and_miss_no_set(seed, monkeypatch):
    random, graph = Random(seed), nx.grid_2d_graph(6, 6)
    inland = [(x, y) for x in range(1, 5) for y in range(1, 5)]
    graph.remove_nodes_from(random.sample([(2, 2), (2, 3), (3, 2), (3, 3)], 2))
    graph.remove_edges_from(random.sample([*graph.subgraph(inland).edges], 2))
    graph = nx.convert_node_labels_to_integers(graph, label_attribute="place")
    fields = {"vertices": [*graph], "edges": [*graph.edges], "budget": 20, "ignition": 0.1}
    instance = Protection.parse(fields | {"positions": dict(graph.nodes("place"))})
    around = drawing(instance, [*graph])
    inner = [vertex for vertex, place in graph.nodes("place") if place in inland]
    gains = [random.randint(-6, 6) for _ in graph]
    tolls = [20 if tail in inner or head in inner else 500 for tail, head, _ in instance.links]
    best = {}
    for size in range(1, 7):
        sets = itertools.combinations(inner, size)
        best[size] = max(
            sum(gains[vertex] for vertex in each) - 20 * nx.cut_size(graph, each)
            for each in sets
            if nx.is_connected(graph.subgraph(each))
        )
    found = [Outlines(instance, around, (), n, Effort()).best_sets(gains, tolls) for n in range(4)]
    assert all(table[size] >= best[size] for table in found for size in best)
    assert sum(found[3][1:7]) < sum(found[0][1:7])

    monkeypatch.setattr(traced_sets, "_LAKE_FACTOR", 1)
    traced = TracedSets(Market(instance, Fraction(9, 10), Effort()), around, Control())
    assert traced.lakes
    kernel = Outlines(instance, around, traced.stops, len(traced.lakes), Effort())
    assert traced.best_sets(gains, tolls) == kernel.best_sets(gains, tolls)


@settings(max_examples=60)
@given(instances(most=6), st.integers(0, 10**6))
def test_no_prices_forge_a_bound(fields, seed):
    """The prices are near the best ones, where an error in the check would show."""
    instance, random, best = Protection.parse(fields), Random(seed), optimum(fields)
    assume(instance.links)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prices, "_ROUNDS", 4)
        bound, found = best_prices(instance, best)
    assert bound >= checked(instance, found) >= best
    shaken = tuple((name, price - random.randrange(WHOLE // 20)) for name, price in found.prices)
    for change in ({"prices": shaken}, {"toll": found.toll // 2}, {"survival": Fraction(1, 2)}):
        assert checked(instance, found.model_copy(update=change)) >= best


CLIQUE = [(0, 1, 2, 3), (1, 0, 3, 2), (2, 0, 1, 3), (3, 0, 2, 1)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"prices": [(0, 0), (1, 0), (2, 0), (2, 0)]}, "one price"),
        ({"prices": [(0, 0), (1, 0), (2, 0), (3, -(2**70))]}, "too large"),
        ({"drawings": []}, "in the sweep or in a drawing"),
        ({"sweep": [0]}, "in the sweep or in a drawing"),
        ({"sweep": [0], "drawings": [{"around": CLIQUE[1:]}]}, "whole components"),
        ({"drawings": [{"around": [(0, 1, 2), *CLIQUE[1:]]}]}, "every neighbour"),
        ({"drawings": [{"around": [(0, 1, 3, 2), *CLIQUE[1:]]}]}, "plane graph"),
        ({"drawings": [{"around": CLIQUE, "lakes": 4}]}, "more lakes than faces"),
        ({"survival": "9/10"}, "one unit of risk"),
    ],
)
def test_malformed_prices_are_refuted(change, cause):
    fields = {"edges": [*nx.complete_graph(4).edges], "budget": 3, "ignition": "1/2"}
    instance, free = Protection.parse(fields), [(vertex, 0) for vertex in range(4)]
    honest = {"prices": free, "toll": 0, "survival": "1/2", "drawings": [{"around": CLIQUE}]}
    assert checked(instance, Prices.parse(honest)) >= Fraction(7, 8)
    with pytest.raises(Refuted, match=cause):
        checked(instance, Prices.parse(honest | change))


def grid(rows, columns, budget, ignition):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))
    return Protection.parse({"edges": [*graph.edges], "budget": budget, "ignition": ignition})


@pytest.mark.parametrize("is_wide", [False, True])
def test_prices_nearly_close_the_gap(is_wide, monkeypatch):
    if is_wide:
        monkeypatch.setattr(prices, "_MAX_SWEPT", 1000)
    instance, quadrants = grid(8, 8, 16, "0.04"), 64 * Fraction(96, 100) ** 16
    bound, found = best_prices(instance, quadrants)
    assert bool(found.drawings) == is_wide
    assert quadrants <= checked(instance, found) == bound <= quadrants * Fraction(105, 100)


def test_annealing_comes_near_the_strips_from_no_cut():
    instance = grid(4, 30, 16, "0.03")
    *_, cut = annealed(CutArrays(instance, Effort()), (), Control())
    assert cost(instance, cut) <= 16
    assert cut_value(instance, cut) >= 120 * Fraction(97, 100) ** 24 * Fraction(99, 100)
