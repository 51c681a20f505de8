"""A proof by cases that an integer program has no solution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from optbench.lp_models.steps import objective_step
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact
from optbench.validators.core.linear import Program, Terms
from optbench.validators.core.linear_tree import Split, Tree, tree_bound


@dataclass(frozen=True)
class Disjunction:
    """An integer sum is at most `at`, or at least `at` + 1."""

    terms: Terms
    at: int
    above_first: bool = False


@dataclass(frozen=True)
class Combination:
    """Multipliers that give a contradiction, once variable bounds cancel what is left.

    A positive one takes a constraint's lower side, and a negative one its upper side.
    """

    rows: Mapping[int, Exact]
    assumptions: Sequence[Exact] = ()
    """One for each disjunction on the way from the root."""


@dataclass(frozen=True)
class Infeasibility:
    """What is claimed in words, the program that says it, and the cases in preorder."""

    claim: str
    program: Program
    nodes: Sequence[Disjunction | Combination]


def tree_proof(program: Program, tree: Tree, claim: str) -> Infeasibility:
    """That nothing beats the bound of a branch tree. The row that asks for it is added."""
    bound, sign, step = tree_bound(program, tree), program.sign, objective_step(program)
    better = None
    if isinstance(bound, Exact) and (step or not any(program.cost)):
        terms = {column: sign * cost for column, cost in enumerate(program.cost) if cost}
        side = sign * (bound - program.offset) - (step or 1)
        better = program.add_constraints("better", {0: terms}, upper=side)[0]
    elif bound != sign * float("inf"):
        raise InputError("this bound cannot be stated as the infeasibility of an integer program")
    nodes: list[Disjunction | Combination] = []
    for node in tree:
        if isinstance(node, Split):
            nodes.append(Disjunction({node.column: 1}, node.at))
            continue
        rows = {row: sign * y for row, y in zip(node.rows, node.multipliers, strict=True)}
        nodes.append(Combination(rows if better is None else rows | {better: -node.scale}))
    return Infeasibility(claim, program, nodes)
