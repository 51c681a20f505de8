"""The optimum of an LP that a guarantee is stated against, from a primal and a dual solution."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Self

from optbench.validators.core.effort import product_steps, spend
from optbench.validators.core.errors import require
from optbench.validators.core.exact import Exact, Value, bits
from optbench.validators.core.linear import Program
from optbench.validators.core.linear_relaxation import Dual, Primal, dual_bound, named, primal_value
from optbench.validators.core.records import Record

_CONSTANT = -1
_PATIENCE = 50
"""After so many pivots that gain nothing, Bland's rule takes over, which cannot cycle."""


class LpOptimum(Record):
    """A feasible point, and multipliers that show that none is better."""

    primal: Primal
    dual: Dual

    @classmethod
    def of(cls, program: Program, values: Sequence[Exact], duals: Sequence[Exact]) -> Self:
        """From a value for each column and a multiplier for each row."""
        primal = Primal(values=named(program.variables, values))
        return cls(primal=primal, dual=Dual(multipliers=named(program.constraints, duals)))

    def value(self, program: Program) -> Value:
        """The LP's optimum, if the two solutions meet."""
        value = primal_value(program, self.primal)
        require(value == dual_bound(program, self.dual), "its LP's primal and dual values differ")
        return value


def by_simplex(program: Program) -> LpOptimum:
    """Solve the LP of a check that saved no optimum. The answer is checked like a saved one.

    The LP must maximise over Ax <= b and finite bounds, and be feasible at its lower bounds.
    Variables are the columns less those bounds, then the rows' slacks, then the upper bounds'.
    """
    width, height = len(program.cost), len(program.rows)
    lower = [side or 0 for side in program.lower]
    rows = [*program.rows, *({column: 1} for column in range(width))]
    basic: dict[int, dict[int, Exact]] = {}
    for at, (row, side) in enumerate(zip(rows, [*program.row_upper, *program.upper], strict=True)):
        room = (side or 0) - sum(entry * lower[column] for column, entry in row.items())
        basic[width + at] = {_CONSTANT: room} | {at: -entry for at, entry in row.items() if entry}
    gains = {column: cost for column, cost in enumerate(program.cost) if cost}
    stalled = 0
    while improving := [at for at, gain in gains.items() if at != _CONSTANT and gain > 0]:
        spend(len(basic) // 20 + len(gains))
        entering = min(improving) if stalled > _PATIENCE else max(improving, key=gains.__getitem__)
        touched = {at: row for at, row in basic.items() if entering in row}
        step, leaving = min(
            (Fraction(row.get(_CONSTANT, 0)) / -row[entering], at)
            for at, row in touched.items()
            if row[entering] < 0
        )
        stalled = 0 if step else stalled + 1
        del basic[leaving]
        solved = touched.pop(leaving) | {leaving: -1}
        pivot = -Fraction(solved.pop(entering))
        basic[entering] = {at: entry / pivot for at, entry in solved.items()}
        for terms in (*touched.values(), gains):
            _substitute(terms, entering, basic[entering])
    values = [low + basic.get(at, {}).get(_CONSTANT, 0) for at, low in enumerate(lower)]
    return LpOptimum.of(program, values, [-gains.get(width + at, 0) for at in range(height)])


def _substitute(terms: dict[int, Exact], variable: int, meaning: dict[int, Exact]) -> None:
    factor = terms.pop(variable)
    spend(len(meaning) * (1 + product_steps(bits(factor), bits(factor))))
    for at, entry in meaning.items():
        if total := terms.get(at, 0) + factor * entry:
            terms[at] = total
        else:
            terms.pop(at, None)
