"""Strategies for any tree, with no guarantee."""

from collections.abc import Callable
from functools import lru_cache

from optbench.solvers.context import Context, GaveUp
from optbench.solvers.control import Control
from optbench.solvers.exploration.strategies import as_list
from optbench.solvers.policies import policy_of
from optbench.validators.core.effort import TooLong
from optbench.validators.core.online import Game, Policy
from optbench.validators.exploration import Exploration, Strategy
from optbench.validators.exploration.guarantees import allow_lists
from optbench.validators.exploration.pieces import density_order
from optbench.validators.exploration.process import fewest_states

# An expectation takes many runs on one tree.
_order = lru_cache(maxsize=1)(density_order)


def density_list(instance: Exploration, context: Context) -> Strategy:
    """The pieces of the subtree LP, densest first."""
    context.spend(100 * instance.tree.size)
    return as_list(instance, _order(instance.tree))


def density_greedy(instance: Exploration, context: Context) -> Policy:
    """The same order, adaptively: it passes over each vertex that can no longer fit."""
    tree = instance.tree

    def strategy(_: None) -> Game[None]:
        held, left = {0}, tree.room
        context.spend(tree.size / 4)
        for vertex in _order(tree)[1:]:
            if tree.parents[vertex] in held and min(tree.costs[vertex].weights) <= left:
                context.spend(20)
                left -= (yield tree.labels[vertex]) * tree.unit
                held.add(vertex)
        yield None

    return policy_of(strategy)


def best_of_kind(
    oracle: Callable[[Exploration, Control], tuple[Strategy, object]],
    kind: str,
    instance: Exploration,
    context: Context,
) -> Strategy:
    """The exact best list or set, so that its ratio is the instance's adaptivity gap."""
    if kind == "list":
        allow_lists(instance)
    context.spend(50 * fewest_states(instance.tree))
    try:
        return oracle(instance.model_copy(update={"kind": kind}), context.control)[0]
    except TooLong as error:
        raise GaveUp(str(error)) from None
