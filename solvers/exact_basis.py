"""Square sparse systems over the rationals, such as the one of an LP's basis.

Most are solved by lifting. Where floats or 64 bits do not suffice for that, pivots that cause
little fill are eliminated, and what is left goes to FLINT's dense solver.
"""

import heapq
import numbers
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, cast

from optbench.solvers.control import Control
from optbench.solvers.dense_system import solve_dense
from optbench.solvers.lifting import Rows, Whole, lifted
from optbench.validators.core.effort import Stop
from optbench.validators.core.exact import Exact, scaled

_DENSE_SIZE = 12
"""A system this small is not worth the bookkeeping."""
_LIFTED_SIZE = 40
_LONG = 1_000
_MAX_DENSE = 5_000
_TOO_DENSE = "the dense part of an exact linear system does not fit in memory"


def solve_exactly(
    rows: Sequence[Mapping[int, Exact]], sides: Sequence[Exact], control: Control | None = None
) -> list[Exact] | None:
    """The solution of a square system with sparse rows, or None if singular. May raise Stop."""
    whole = [scaled([side, *row.values()])[0] for row, side in zip(rows, sides, strict=True)]
    pairs = (zip(row, each[1:], strict=True) for row, each in zip(rows, whole, strict=True))
    matrix = [[pair for pair in row if pair[1]] for row in pairs]
    solved = solve_whole(matrix, [each[0] for each in whole], control)
    return None if solved is None else fractions_of(*solved, control)


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` takes these as they are, and spares its own slow gcd."""

    numerator: int
    denominator: int


def fractions_of(whole: Sequence[int], over: int, control: Control | None = None) -> list[Exact]:
    """Each of the numerators over the denominator."""
    if over.bit_length() < _LONG:
        return [Fraction(x, over) if x % over else x // over for x in whole]
    from flint import fmpq, fmpz

    bottom, entries = fmpz(over), list[Exact]()
    for x in whole:
        if control and x:
            control.check()
        ratio = fmpq(x, bottom)
        terms = _LowestTerms(int(ratio.p), int(ratio.q))
        entries.append(terms[0] if terms[1] == 1 else Fraction(cast(numbers.Rational, terms)))
    return entries


def solve_whole(rows: Rows, sides: Sequence[int], control: Control | None = None) -> Whole | None:
    """The same for a system in integers, with the solution over one denominator."""
    from flint import fmpq, fmpz

    check = (control or Control()).check
    if len(rows) > _LIFTED_SIZE and (lifting := lifted(rows, sides, check)):
        return lifting
    left = {at: {column: fmpq(a) for column, a in row} for at, row in enumerate(rows)}
    right = list(map(fmpq, sides))
    pivots = _eliminate(left, right, check) if len(rows) > _DENSE_SIZE else []
    unknowns = sorted(set(range(len(rows))) - {column for column, _, _ in pivots})
    solution = _solve_dense(left, right, unknowns, check)
    if solution is None:
        return None
    for column, row, side in reversed(pivots):
        check()
        pivot = row.pop(column)
        solution[column] = (side - sum(a * solution[other] for other, a in row.items())) / pivot
    common = fmpz(1)
    for x in solution.values():
        check()
        common = common.lcm(x.q)
    return [int(x.p * (common // x.q)) for _, x in sorted(solution.items())], int(common)


def _eliminate(
    left: dict[int, dict[int, Any]], right: list[Any], check: Callable[[], None]
) -> list[tuple[int, dict[int, Any], Any]]:
    """Take cheap pivots out of the system. Returns the column, row and side of each."""
    users: list[set[int]] = [set() for _ in left]
    for at, row in left.items():
        for column in row:
            users[column].add(at)
    shortest = sorted((len(row), at) for at, row in left.items())
    lonely = [column for column, rows in enumerate(users) if len(rows) == 1]
    pivots = []
    while lonely or shortest:
        if lonely:
            column = lonely.pop()
            if len(users[column]) != 1:
                continue
            (at,) = users[column]
        else:
            length, at = heapq.heappop(shortest)
            if not length or len(left.get(at, ())) != length:
                continue
            column = min(left[at], key=lambda each: len(users[each]))
            if (length - 1) * (len(users[column]) - 1) > len(left) // 4:
                continue
        check()
        row = left.pop(at)
        for each in row:
            users[each].discard(at)
        for other in list(users[column]):
            target = left[other]
            factor = target[column] / row[column]
            right[other] -= factor * right[at]
            for each, entry in row.items():
                target[each] = target.get(each, 0) - factor * entry
                users[each].add(other)
                if not target[each]:
                    del target[each]
                    users[each].discard(other)
            heapq.heappush(shortest, (len(target), other))
        lonely += [each for each in row if len(users[each]) == 1]
        pivots.append((column, row, right[at]))
    return pivots


def _solve_dense(
    left: Mapping[int, Mapping[int, Any]],
    right: Sequence[Any],
    unknowns: Sequence[int],
    check: Callable[[], None],
) -> dict[int, Any] | None:
    if not all(left.values()):
        return None
    if len(unknowns) > _MAX_DENSE:
        raise Stop(_TOO_DENSE)
    places = {column: at for at, column in enumerate(unknowns)}
    rows = [{places[column]: entry for column, entry in row.items()} for row in left.values()]
    try:
        solved = solve_dense(rows, [right[at] for at in left], check)
    except MemoryError:
        raise Stop(_TOO_DENSE) from None
    return None if solved is None else dict(zip(unknowns, solved, strict=True))


def transposed(
    rows: Sequence[Mapping[int, Exact]], width: int | None = None
) -> list[dict[int, Exact]]:
    """The columns of a sparse matrix, which is square unless its width is given."""
    columns: list[dict[int, Exact]] = [{} for _ in range(len(rows) if width is None else width)]
    for at, row in enumerate(rows):
        for column, entry in row.items():
            columns[column][at] = entry
    return columns
