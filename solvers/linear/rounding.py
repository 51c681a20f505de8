"""A feasible point and duals that give a bound, from floats that are neither, when time is up.

The floats are rounded. Each row that is then broken is mended by variables whose move can break no
other row. That always works on covering and packing LPs and their duals, and seldom on equations.
"""

from collections.abc import Sequence
from fractions import Fraction

from optbench.lp_models.model import Floats
from optbench.solvers.exact_basis import transposed
from optbench.validators.core.exact import Exact, rational
from optbench.validators.core.linear import Box, Program, Side, Terms

_UNIT = 10**12


def rounded_point(program: Program, values: Floats) -> list[Exact] | None:
    """A point of the LP near these values, if one is found."""
    sides = program.row_lower, program.row_upper
    return _mended(program.rows, sides, (program.lower, program.upper), values)


def rounded_duals(program: Program, duals: Floats) -> list[Exact] | None:
    """Duals near these that leave no variable a reduced cost towards a missing bound."""
    columns = transposed(program.rows, len(program.cost))

    def where_missing(sides: Box, limits: Sequence[Exact]) -> Box:
        lower, upper = (
            [limit if side is None else None for side, limit in zip(each, limits, strict=True)]
            for each in sides[:: program.sign]
        )
        return lower, upper

    zeros = [0] * len(program.rows)
    signs = where_missing((program.row_upper, program.row_lower), zeros)
    costs = where_missing((program.lower, program.upper), program.cost)
    return _mended(columns, costs, signs, duals)


def _in_units(sides: Sequence[Side]) -> list[Side]:
    return [side and side * _UNIT for side in sides]


def _outside(value: Exact, low: Side, high: Side) -> Exact:
    """The move that brings a value within its sides."""
    if low is not None and value < low:
        return low - value
    return high - value if high is not None and value > high else 0


def _mended(rows: Sequence[Terms], sides: Box, box: Box, start: Floats) -> list[Exact] | None:
    (lower, upper), (row_lower, row_upper) = map(_in_units, box), map(_in_units, sides)
    point: list[Exact] = [round(x * _UNIT) if abs(x) < 1e200 else 0 for x in start.tolist()]
    point = [x + _outside(x, low, high) for x, low, high in zip(point, lower, upper, strict=True)]
    # Whether a move down, and a move up, can break some row.
    locked = [False] * len(point), [False] * len(point)
    for row, low, high in zip(rows, row_lower, row_upper, strict=True):
        for column, entry in row.items():
            locked[entry < 0][column] |= low is not None
            locked[entry > 0][column] |= high is not None
    for row, low, high in zip(rows, row_lower, row_upper, strict=True):
        activity = sum(entry * point[column] for column, entry in row.items())
        for column, entry in row.items():
            if not (gap := _outside(activity, low, high)):
                break
            up = (gap > 0) == (entry > 0)
            if entry and not locked[up][column]:
                move: Exact = -(-gap // entry) if up else gap // entry
                move += _outside(point[column] + move, lower[column], upper[column])
                point[column] += move
                activity += entry * move
        if _outside(activity, low, high):
            return None
    return [rational(Fraction(x, _UNIT)) if x else 0 for x in point]
