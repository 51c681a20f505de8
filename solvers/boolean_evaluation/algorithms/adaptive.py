"""Adaptive strategies, which learn each value through the online interface."""

from collections.abc import Callable
from functools import lru_cache

from optbench.solvers.context import Context
from optbench.solvers.policies import policy_of
from optbench.validators.boolean_evaluation import BooleanEvaluation
from optbench.validators.boolean_evaluation.depth_first import by_ratio
from optbench.validators.boolean_evaluation.formulas import Formula, given, literals
from optbench.validators.boolean_evaluation.guarantees import (
    address_terms,
    dnf_terms,
    require_read_once,
)
from optbench.validators.core.online import Game, Policy

# An expectation takes many runs on one instance.
_by_ratio = lru_cache(maxsize=1)(by_ratio)


def _following(
    instance: BooleanEvaluation,
    context: Context,
    formula: Formula,
    choose: Callable[[Formula], int],
) -> Policy:
    def strategy(_: None) -> Game[None]:
        rest = formula
        while rest.size:
            context.spend(25 + 2 * len(rest.inputs) + (0 if rest.read_once else 5 * rest.size))
            variable = choose(rest)
            rest = given(rest, variable, (yield instance.labels[variable]))

    return policy_of(strategy)


def _leftmost(formula: Formula) -> int:
    return next(literals(formula)).variable


def boros_unluyurt(instance: BooleanEvaluation, context: Context) -> Policy:
    """Terms by C/P, each up to its first false variable: optimal on a read-once DNF.

    Boros and Ünlüyurt, as Section 2 of Hellerstein et al. 2022 gives it, with C(T) corrected.
    """
    context.spend(len(dnf_terms(instance)) + len(instance.tests))
    return _following(instance, context, _by_ratio(instance).formula, _leftmost)


def tree_dfs(instance: BooleanEvaluation, context: Context) -> Policy:
    """Search from left to right, below true edges only (Theorem 6, equation 3)."""
    require_read_once(instance)
    return _following(instance, context, instance.tree, _leftmost)


def address_first(instance: BooleanEvaluation, context: Context) -> Policy:
    """The address bits, which occur with both signs, then the data bit (Theorems 7 and 8)."""
    context.spend(2 * instance.tree.size)
    address = sum(1 << variable for variable in address_terms(instance)[0])

    def choose(rest: Formula) -> int:
        return (rest.support & address or rest.support).bit_length() - 1

    return _following(instance, context, instance.tree, choose)


def skipping_cost(instance: BooleanEvaluation, context: Context) -> Policy:
    """`increasing_cost` without the variables that have left the formula, so never dearer."""
    context.spend(len(instance.tests))
    order = iter(sorted(range(len(instance.tests)), key=instance.costs.__getitem__))

    def choose(rest: Formula) -> int:
        return next(variable for variable in order if rest.support >> variable & 1)

    return _following(instance, context, instance.tree, choose)
