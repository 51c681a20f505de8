"""All candidate solutions at once, as the linear conditions under which each is feasible and good.

The optimum is the value of some candidate, so a point (with the optimum as a coordinate) satisfies
all conditions of some candidate. The candidates share few conditions, such as one for each set of
items, and a set of candidates is a bit mask. So one contradiction rules out thousands at once.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.validators.core.checker import Sense
from optbench.validators.core.effort import spend
from optbench.validators.core.exact import Exact
from optbench.validators.regions.rows import (
    OPTIMUM,
    Form,
    Orthant,
    Row,
    added,
    as_number,
    at_least,
    combination,
    negation,
)

_CACHED_BITS = 2**32


class Piece(NamedTuple):
    """Where the guards hold, a solution's value is the worst of the forms.

    With no forms, it is no solution there.
    """

    guards: tuple[Row, ...]
    forms: tuple[Form, ...]


def integer_array(rows: Sequence[Sequence[int]], width: int) -> NDArray[Any]:
    """In machine integers if sums and products of two entries are sure to fit."""
    small = all(max(row) < 2**30 and min(row) > -(2**30) for row in rows)
    return np.array(rows, np.int64 if small else object).reshape(len(rows), width)


class Candidates:
    """The feasible pieces of all candidates, in an order that depends on nothing else."""

    def __init__(self, orthant: Orthant, sense: Sense, pieces: Iterable[Piece]) -> None:
        self.orthant, self.sense, self.pieces = orthant, sense, list(pieces)
        spend(20 * len(self.pieces))
        forms = {form for piece in self.pieces for form in piece.forms}
        numbers = [as_number(form) for form in forms]
        self.levels: list[Exact] | None = (
            None if None in numbers else sorted(x for x in numbers if x is not None)
        )
        """All values that the optimum may have, if they are finitely many."""
        self.optimum = self._optimum({form for form in forms if min(form) >= 0})
        bounds = {form: self.no_better(form) for form in forms}
        guards = {row for piece in self.pieces for row in piece.guards}
        self.conditions: list[Row] = sorted(guards | {*bounds.values()})
        place = {row: at for at, row in enumerate(self.conditions)}
        weight = [sum(map(abs, row)) ** 2 for row in self.conditions]
        own = {
            tuple(sorted({place[row] for row in (*rows, *map(bounds.__getitem__, values))}))
            for rows, values in self.pieces
        }
        # Those with many light conditions are the hardest to rule out, and come last.
        self.members = sorted(own, key=lambda x: (len(x), -sum(map(weight.__getitem__, x)), x))
        """Each candidate's conditions."""
        self.totals = self._totals(place)
        """For each candidate, two implied conditions: the sum of its guards, and of the rest."""
        self.everyone = (1 << len(self.members)) - 1
        self.matrix = integer_array(self.conditions, orthant.width)
        kept = _CACHED_BITS // max(len(self.members), 4096)
        self.excluded_by = lru_cache(kept)(self._excluded_by)
        self.holders = lru_cache(kept)(self._holders)

    def _optimum(self, not_negative: set[Form]) -> Form:
        """It needs no negative part if no candidate can have a negative value."""
        some = any if self.sense == "min" else all
        plus, minus = self.orthant.unit(OPTIMUM), self.orthant.unit(OPTIMUM + 1)
        if all(some(map(not_negative.__contains__, piece.forms)) for piece in self.pieces):
            return plus
        return added(plus, minus, -1)

    def no_better(self, form: Form) -> Row:
        """The row that says that the optimum is no better than the form."""
        return at_least(self.optimum, form) if self.sense == "min" else at_least(form, self.optimum)

    def no_worse(self, form: Form) -> Row:
        """The row that says that the optimum is no worse than the form."""
        return at_least(form, self.optimum) if self.sense == "min" else at_least(self.optimum, form)

    def _totals(self, place: dict[Row, int]) -> list[tuple[int, ...]]:
        rows, width = self.conditions, self.orthant.width
        longest = max(map(len, self.members), default=0)
        bits = 2 + (longest * max((max(map(abs, row)) for row in rows), default=0)).bit_length()
        spend(len(rows) * width * (1 + bits * width // 512))
        # With a row as one long integer, one addition tells whether two sums are the same.
        keys = [
            sum(x << bits * at for at, x in enumerate(row, width * bool(row[OPTIMUM])))
            for row in rows
        ]
        known: dict[int, tuple[int, ...]] = {}

        def sums(members: tuple[int, ...]) -> tuple[int, ...]:
            key = sum(map(keys.__getitem__, members))
            if key not in known:
                found = []
                for valued in (False, True):
                    group = [(rows[at], 1) for at in members if bool(rows[at][OPTIMUM]) == valued]
                    strict, *total = combination(group, width)
                    if (row := (min(strict, 1), *total)) not in place and group:
                        place[row] = len(rows)
                        rows.append(row)
                    found += [place[row]] if group else []
                known[key] = tuple(found)
            return known[key]

        return list(map(sums, self.members))

    @cached_property
    def _lists(self) -> list[list[int]]:
        lists: list[list[int]] = [[] for _ in self.conditions]
        for candidate, (members, totals) in enumerate(zip(self.members, self.totals, strict=True)):
            for at in members + totals:
                lists[at].append(candidate)
        return lists

    def _holders(self, condition: int) -> int:
        """The candidates that have this condition."""
        flags = np.zeros(len(self.members), bool)
        flags[self._lists[condition]] = True
        return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")

    def _excluded_by(self, row: Row) -> int:
        """The candidates with a condition whose sum with this row is a contradiction."""
        sums = self.matrix + integer_array([row], self.orthant.width)
        strict = (sums[:, 0] > 0) | (sums[:, self.orthant.positive] < 0).any(axis=1)
        found = np.flatnonzero((sums[:, 1:] <= 0).all(axis=1) & strict).tolist()
        spend(20 + len(sums) // 8 + len(found) * (1 + len(self.members) // 32768))
        excluded = 0
        for condition in found:
            excluded |= self.holders(condition)
        return excluded

    def satisfying(self, conditions: Iterable[int]) -> int:
        """The candidates whose own conditions imply all of these."""
        found = self.everyone
        for at in conditions:
            found &= self.excluded_by(negation(self.conditions[at]))
        return found

    def rows_of(self, candidate: int) -> list[Row]:
        """A candidate's conditions."""
        return [self.conditions[at] for at in self.members[candidate]]

    def alternatives(self, candidate: int, valued: bool) -> list[Row]:
        """One of these always holds: the candidate is infeasible, or no better than the optimum.

        If it is not `valued`, one of them holds on each instance that has no solution.
        """
        opposites = [negation(row) for row in self.rows_of(candidate) if valued or not row[OPTIMUM]]
        return [(0, *row[1:]) if row[OPTIMUM] else row for row in opposites]
