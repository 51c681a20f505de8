"""A bound on an integer program: a tree of cases, with multipliers at each leaf.

A split or a disjunction makes two cases. A narrowing or a cut keeps its one case, and adds bounds
or a row that all its integer points obey. No node is taken on trust, so a wrong number in a proof
can weaken its bound, but never falsify it.
"""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Self, TypeAlias

from pydantic import Discriminator, Tag, WrapSerializer, WrapValidator, model_validator

from optbench.validators.core.branch_tree import walk
from optbench.validators.core.errors import require
from optbench.validators.core.exact import Exact, Value, in_lowest_terms, rational
from optbench.validators.core.linear import Program, Row
from optbench.validators.core.linear_case import Case, Goal
from optbench.validators.core.records import Count, PositiveCount, Rational, Record, Whole

_WORTH_FOLDING = 120
"""In a longer tree, what is fixed at the first split is taken out of the rows."""


def _are_short(numbers: object) -> bool:
    """Whether they need no conversion, in either direction. A proof may hold millions."""
    if not isinstance(numbers, list | tuple) or not set(map(type, numbers)) <= {int}:
        return False
    return max(map(int.bit_length, numbers), default=0) < 900


Wholes: TypeAlias = Annotated[
    tuple[Whole, ...],
    WrapValidator(lambda given, each: tuple(given) if _are_short(given) else each(given)),
    WrapSerializer(lambda kept, each: kept if _are_short(kept) else each(kept), when_used="json"),
]


class _Multipliers(Record):
    rows: Wholes
    multipliers: Wholes

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if not len(self.rows) == len(set(self.rows)) == len(self.multipliers):
            raise ValueError("a leaf has one multiplier for each of its rows")
        return self


class Leaf(_Multipliers):
    """The duals multipliers / scale on the given rows. A scale of 0 shows infeasibility."""

    scale: Count


class _Branch(Record):
    """A node that other nodes follow."""


class Split(_Branch):
    """A branch: an integer variable is at most `at`, which comes first, or at least `at` + 1."""

    column: Count
    at: Whole


class Narrowing(_Multipliers, _Branch):
    """The bounds that a sum of rows implies for some variables.

    With one row this is bound propagation. With LP duals and a row that limits the objective, it
    is reduced-cost fixing. A positive multiplier takes a row's lower side.
    """

    columns: Wholes


class _Terms(_Branch):
    columns: Wholes
    coefficients: Wholes

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if not len(self.columns) == len(set(self.columns)) == len(self.coefficients):
            raise ValueError("a sum has one coefficient for each of its columns")
        return self

    def terms(self, program: Program) -> dict[int, int]:
        """The coefficients by column."""
        known = all(0 <= column < len(program.cost) for column in self.columns)
        require(known, "a coefficient belongs to no variable")
        return dict(zip(self.columns, self.coefficients, strict=True))


class Disjunction(_Terms):
    """A new row: a sum is at most `at`, which comes first, or at least `next_above`."""

    at: Rational

    def next_above(self, program: Program) -> Exact:
        """The next whole number if the sum is one, and else `at` itself."""
        whole = all(program.integer[column] for column in self.columns)
        return math.floor(self.at) + 1 if whole else self.at


class Cut(_Terms):
    """A new row: a sum over `scale` is at least `lower` / `scale`.

    Its own tree shows that, as if this were an objective to minimise.
    """

    lower: Whole
    scale: PositiveCount = 1
    tree: tuple[Leaf | Split | Disjunction, ...]


def _kind(node: Any) -> str:
    """Only a cut has a tree, and so on."""
    fields = node if isinstance(node, dict) else getattr(node, "__dict__", ())
    kinds = ("tree", "coefficients", "columns", "column")
    return next((kind for kind in kinds if kind in fields), "leaf")


Tree: TypeAlias = tuple[Leaf | Split, ...]
Node: TypeAlias = Annotated[
    Annotated[Leaf, Tag("leaf")]
    | Annotated[Split, Tag("column")]
    | Annotated[Narrowing, Tag("columns")]
    | Annotated[Disjunction, Tag("coefficients")]
    | Annotated[Cut, Tag("tree")],
    Discriminator(_kind),
]
_Pending: TypeAlias = tuple[tuple[int, int], Row | tuple[int, bool, int] | None]
"""A case that is still to be entered: its parent's mark, and its own row or bound."""


class BranchAndBound(Record):
    """A certificate that holds a tree and nothing else."""

    tree: Tree

    def __str__(self) -> str:
        return describe_tree(self.tree)


def describe_tree(tree: Sequence[Node]) -> str:
    """What kind of argument a tree is."""
    match tree:
        case (Leaf() as leaf,):
            shown = "give the bound" if leaf.scale else "add up to a contradiction"
            return f"dual multipliers on {len(leaf.rows):,} of the ILP's constraints {shown}"
    kinds = list(map(type, tree))
    cuts = kinds.count(Cut)
    derived = f"{cuts:,} derived cut{'s' * (cuts > 1)} and " * bool(cuts)
    if kinds.count(Leaf) == 1:
        return f"{derived or 'tightened bounds and '}LP duals give the bound"
    return f"{derived}LP duals rule out anything better in each of {kinds.count(Leaf):,} branches"


def objective_of(case: Case) -> Goal:
    """The objective without its offset, negated when maximising."""
    sign, costs = case.program.sign, enumerate(case.program.cost)
    return case.goal(case.whole_row({column: sign * cost for column, cost in costs if cost}))


def value_of(program: Program, objective: Goal, least: Exact | float) -> Exact | float:
    """The bound on the program's optimum that a bound on the terms of `objective_of` gives."""
    if isinstance(least, float):
        return program.sign * least
    least = in_lowest_terms(least, objective.row.denominator)
    return rational(program.offset + program.sign * least)


def branches(case: Case, node: _Branch) -> list[_Pending]:
    """Check a node, and give the cases that follow it. They hold all of its integer points."""
    program = case.program
    if isinstance(node, Split):
        integer = node.column < len(program.integer) and program.integer[node.column]
        require(integer, "it splits on something that is not an integer variable")
        below, above = node.at * case.unit, (node.at + 1) * case.unit
        mark = case.mark()
        return [(mark, (node.column, False, below)), (mark, (node.column, True, above))]
    if isinstance(node, Disjunction):
        terms = node.terms(program)
        rows = case.whole_row(terms, None, node.at), case.whole_row(terms, node.next_above(program))
        return [(case.mark(), row) for row in rows]
    if isinstance(node, Narrowing):
        case.narrow(node.rows, node.multipliers, node.columns)
    elif isinstance(node, Cut):
        row = case.whole_row(node.terms(program), node.lower)._replace(denominator=node.scale)
        require(least(case, case.goal(row), node.tree) >= node.lower, "its cut does not follow")
        case.added.append(row)
    return [(case.mark(), None)]


def enter(case: Case, pending: _Pending) -> None:
    """Go to one of the cases that `branches` gave."""
    mark, change = pending
    case.undo(mark)
    if isinstance(change, Row):
        case.added.append(change)
    elif change:
        case.limit(*change)


def least(case: Case, goal: Goal, tree: Sequence[Node], sign: int = 1) -> Exact | float:
    """What a tree shows of a goal's terms. The multipliers at its leaves count with this sign."""
    to_fold = len(tree) > _WORTH_FOLDING

    def split(pending: _Pending, node: _Branch) -> list[_Pending]:
        nonlocal to_fold
        enter(case, pending)
        if to_fold and isinstance(node, Split):
            case.fold()
            to_fold = False
        return branches(case, node)

    def close(pending: _Pending, leaf: Leaf) -> Exact | float:
        enter(case, pending)
        multipliers = leaf.multipliers if sign > 0 else map(int.__neg__, leaf.multipliers)
        return case.bound(goal, leaf.scale, leaf.rows, multipliers)

    root: _Pending = (case.mark(), None)
    shown = min(walk(tree, root, _Branch, split, close))
    enter(case, root)
    return shown


def tree_bound(program: Program, tree: Sequence[Node] | None) -> Value:
    """The bound on the integer optimum that a tree shows; infinite if nothing is feasible."""
    case = Case(program)
    objective = objective_of(case)
    nodes = (Leaf(rows=(), multipliers=(), scale=1),) if tree is None else tree
    return value_of(program, objective, least(case, objective, nodes, program.sign))
