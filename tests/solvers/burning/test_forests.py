"""The LP and the dive on forests, against the LP as it is stated and the general search."""

from random import Random

import networkx as nx
import pytest

import optbench
from optbench.solvers.ball_cover.peeling import Peeling
from optbench.solvers.burning import exact
from optbench.solvers.burning.forests import Forest
from optbench.solvers.control import Control
from optbench.validators.ball_cover import Weights, coverage_bound


def random_forest(rng, size):
    graph = nx.random_labeled_tree(size, seed=rng.randrange(10**6))
    graph.remove_edges_from(rng.sample(list(graph.edges), rng.choice([0, 0, 1, 3])))
    return optbench.read("burning", graph)


def forest_of(instance):
    network, control = instance.network, Control()
    return Forest(network, network, Peeling(network, network.farthest, control).depths, control)


def test_column_generation_reaches_the_stated_lp_from_both_sides():
    rng = Random(0)
    for _ in range(40):
        instance, rounds = random_forest(rng, rng.randint(5, 60)), rng.randint(1, 8)
        forest = forest_of(instance)
        mixture = forest.relax(forest.whole(rounds), 1e-5)
        stated = optbench.relax("burning", instance, at=rounds).value
        weights = {str(instance.labels[vertex]): w for vertex, w in mixture.weights.items()}
        bound = coverage_bound(instance.balls(rounds), Weights(weights=weights))
        assert mixture.refutes == (stated < 1) == (bound < 1)
        if not mixture.refutes:
            coverage = dict.fromkeys(range(len(instance.labels)), 0)
            for (center, radius), share in mixture.shares.items():
                for vertex in instance.network.clients_near(center, radius)[0]:
                    coverage[vertex] += share
            assert min(coverage.values()) > 1 - 1e-6
            assert bound == pytest.approx(stated, rel=1e-3)


def test_the_dive_finds_the_optimum_of_the_general_search():
    rng = Random(1)
    for _ in range(20):
        instance = random_forest(rng, 150)
        best = optbench.solve("burning", instance).value
        centers = forest_of(instance).dive(best, 100)
        balls = (instance.network.clients_near(centers[radius], radius)[0] for radius in centers)
        assert max(centers) < best
        assert len(set().union(*balls)) == 150
        assert forest_of(instance).dive(best - 1, 100) is None


def test_a_large_forest_needs_no_other_search():
    instance = random_forest(Random(2), 4000)
    rounds = exact.Rounds(instance, Control())
    rounds.start()
    assert rounds.low == rounds.high
    assert optbench.verify(optbench.solve("burning", instance), require="exact").ok


@pytest.mark.parametrize("change", ["cycle", "halves"])
def test_a_graph_with_few_edges_is_not_mistaken_for_a_forest_of_unit_edges(change):
    edges = list(nx.random_labeled_tree(1200, seed=3).edges)
    if change == "cycle":
        edges += [("a", "b"), ("b", "c"), ("c", "a")]
    else:
        edges = [(*edge, "1/2") for edge in edges]
    rounds = exact.Rounds(optbench.read("burning", {"edges": edges}), Control())
    rounds.high = 20
    assert not rounds._is_large_forest()
