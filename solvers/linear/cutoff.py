"""The first disjunctions of a proof: a point is no better than the best, or obeys further rows."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from optbench.lp_models.steps import common_step, objective_step
from optbench.solvers.linear.tree import NO_DUALS, Cost
from optbench.validators.core.exact import Exact, rational, scaled
from optbench.validators.core.linear import Program
from optbench.validators.core.linear_tree import Cut, Disjunction, Leaf, Node

_PLACEHOLDER = Cut(columns=(), coefficients=(), lower=0, tree=(NO_DUALS,))


class _Limit(NamedTuple):
    """The cost without its offset is at least base + rate terms·x, by this multiple of a row."""

    terms: dict[int, int]
    base: Exact
    rate: Exact
    row: int | None = None
    multiplier: Exact = 0


class Cutoff:
    """The objective's row comes first, and is numbered on from the program's.

    If the objective is one continuous variable, such as a makespan, each sum of integers that it
    stands above gets a row too: in a better point that sum is lower by a whole step.
    """

    def __init__(self, program: Program) -> None:
        self.program, self.first = program, len(program.rows)
        costs = {column: program.sign * cost for column, cost in enumerate(program.cost) if cost}
        self.rate = common_step(costs.values()) or 1
        self.limits = [_Limit({at: cost // self.rate for at, cost in costs.items()}, 0, self.rate)]
        self.covers_every_row = False
        """Whether that variable is in no other kind of row."""
        if len(costs) == 1 and not objective_step(program):
            self._add_loads(*costs.popitem())

    def _add_loads(self, top: int, cost: Exact) -> None:
        program, self.covers_every_row = self.program, True
        for number, row in enumerate(program.rows):
            if not row.get(top):
                continue
            factor = Fraction(cost) / row[top]
            side, other = (program.row_lower[number], program.row_upper[number])[
                :: 1 if factor > 0 else -1
            ]
            terms = {at: -factor * entry for at, entry in row.items() if entry and at != top}
            is_load = side is not None and terms and all(program.integer[at] for at in terms)
            self.covers_every_row &= bool(is_load) and other is None
            if is_load and side is not None:
                rate = common_step(terms.values())
                whole = {at: entry // rate for at, entry in terms.items()}
                self.limits.append(_Limit(whole, factor * side, rate, number, factor))

    @property
    def has_loads(self) -> bool:
        """Whether a better point makes further rows tighter, besides the objective's."""
        return len(self.limits) > 1

    def opening(self, cost: Cost) -> Sequence[Cut | Disjunction]:
        """The nodes that lead to the points that are better than this cost."""
        if isinstance(cost, float):
            return [_PLACEHOLDER] * len(self.limits)
        program, nodes = self.program, list[Disjunction]()
        for terms, base, rate, _, _ in self.limits:
            at: Exact = Fraction(cost - program.sign * program.offset - base) / rate
            at = math.ceil(at) - 1 if all(program.integer[c] for c in terms) else rational(at)
            columns, coefficients = tuple(terms), tuple(terms.values())
            nodes.append(
                Disjunction.model_construct(columns=columns, coefficients=coefficients, at=at)
            )
        return nodes

    def around(self, tree: Sequence[Node], cost: Cost) -> tuple[Node, ...]:
        """The whole proof, from one about the points that are better than this cost."""
        closing = []
        for number, limit in enumerate(() if isinstance(cost, float) else self.limits, self.first):
            duals = {number: limit.rate} | (
                {} if limit.row is None else {limit.row: limit.multiplier}
            )
            closing.append(self._leaf(duals, 1))
        return (*self.opening(cost), *tree, *reversed(closing))

    def restated(self, leaf: Leaf) -> Leaf:
        """A leaf that shows the objective to be above its next lower step, as a contradiction."""
        sign, duals = self.program.sign, dict[int, Exact]()
        loads = {limit.row: (number, limit) for number, limit in enumerate(self.limits, self.first)}
        for row, multiplier in zip(leaf.rows, leaf.multipliers, strict=True):
            if row in loads:
                number, limit = loads[row]
                duals[number] = Fraction(-sign * multiplier * limit.rate, limit.multiplier)
            else:
                duals[row] = sign * multiplier
        return self._leaf(duals, 0)

    def _leaf(self, duals: dict[int, Exact], scale: int) -> Leaf:
        whole, denominator = scaled(self.program.sign * dual for dual in duals.values())
        return Leaf.model_construct(
            rows=tuple(duals), multipliers=tuple(whole), scale=scale * denominator
        )
