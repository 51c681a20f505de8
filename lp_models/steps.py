"""The grids on which the objective values, and the optimum, of a mixed integer program lie."""

import math
from collections.abc import Iterable
from fractions import Fraction

from optbench.validators.core.exact import Exact, rational, scaled
from optbench.validators.core.linear import Program


def common_step(numbers: Iterable[Exact]) -> Exact:
    """The greatest number of which all these are whole multiples; 0 if they are all 0."""
    whole, scale = scaled(numbers)
    return math.gcd(*whole) if scale == 1 else rational(Fraction(math.gcd(*whole), scale))


def objective_step(program: Program) -> Exact:
    """Every feasible objective is the offset plus a multiple of this; 0 if there is no such."""
    if any(cost and not whole for cost, whole in zip(program.cost, program.integer, strict=True)):
        return 0
    return common_step(program.cost)


def optimum_step(program: Program) -> Exact:
    """The optimum is the offset plus a multiple of this; 0 if no such number is known.

    If rows only bound single continuous variables or differences of two, those columns are totally
    unimodular. So at a vertex they are on the grid of the other numbers in their rows.
    """
    integer = program.integer
    loose = [column for column, whole in enumerate(integer) if not whole]
    if not any(program.cost[column] for column in loose):
        return common_step(program.cost)
    grid = [side for at in loose for side in (program.lower[at], program.upper[at]) if side]
    for row, low, high in zip(program.rows, program.row_lower, program.row_upper, strict=True):
        entries = [entry for column, entry in row.items() if entry and not integer[column]]
        if len(entries) > 1 and (len(entries) > 2 or entries[0] != -entries[1]):
            return 0
        if entries:
            others = [entry for column, entry in row.items() if integer[column]]
            grid.append(Fraction(common_step([*others, low or 0, high or 0]), entries[0]))
    unit = common_step(grid)
    pairs = zip(program.cost, integer, strict=True)
    return common_step(cost if whole else cost * unit for cost, whole in pairs)
