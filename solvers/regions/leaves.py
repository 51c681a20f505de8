"""The end of a path: discharge each proof obligation, or find an instance that violates it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from operator import ge, mul
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.solvers.regions.tableau import Conflict, Tableau, greatest_ratio
from optbench.validators.core.effort import spend
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact, quotient, rational
from optbench.validators.regions.candidates import Piece
from optbench.validators.regions.obligations import Obligation, Obligations
from optbench.validators.regions.records import QUANTITIES, Bound, Multipliers, Step
from optbench.validators.regions.rows import (
    FIRST_UNKNOWN,
    ONE,
    OPTIMUM,
    Point,
    Row,
    above,
    at_least,
    combination,
    holds_at,
    reduced,
    value_at,
)

_GRIDS = (*range(1, 61), *(10**digits for digits in range(2, 30)))
"""The denominators to which a point is rounded, in turn, until it still satisfies its rows."""


class Witness(NamedTuple):
    """The worst ratio so far, and where it is."""

    bound: Bound | None
    """None once a negative value has been met, since then there is no ratio."""
    tree: int = 0
    point: Point = ()
    candidate: int | None = None
    limit: Point | None = None

    @property
    def badness(self) -> tuple[Any, ...]:
        """What witnesses are ranked by."""
        return (self.bound is None, self.bound or ())


NO_WITNESS = Witness(Bound(0, False))


class Broken(Exception):
    """An instance on which a solution is invalid or, if there are `values`, the claim fails."""

    def __init__(self, point: Point, values: dict[str, Any] | None = None) -> None:
        self.point, self.values = point, values


class _Feasible(Exception):
    """An obligation's system has a solution, together with one candidate's conditions."""

    def __init__(self, tableau: Tableau, rows: list[Row], candidate: int | None) -> None:
        self.tableau, self.rows, self.candidate = tableau, rows, candidate


def multipliers(conflict: Conflict) -> Multipliers:
    """A conflict as it is saved."""
    return tuple(x for pair in zip(conflict.places, conflict.weights, strict=True) for x in pair)


def simple_point(tableau: Tableau, rows: Sequence[Row]) -> Point:
    """A point that is easy to read. Where the scale does not matter, it is in whole numbers."""
    point = tableau.simplest_point()
    for steps in _GRIDS:
        if steps >= point[ONE]:
            break
        near = reduced([(2 * x * steps + point[ONE]) // (2 * point[ONE]) for x in point])
        if all(map(ge, near, tableau.lowest)) and all(holds_at(row, near) for row in rows):
            point = near
            break
    whole = reduced([0, math.gcd(*point[FIRST_UNKNOWN:]) or point[ONE], *point[OPTIMUM:]])
    return whole if all(holds_at(row, whole) for row in rows) else point


class Leaves:
    """The search at the leaves of one tree."""

    def __init__(self, obligations: Obligations, tree: int) -> None:
        self.obligations, self.tree, self.orthant = obligations, tree, obligations.orthant
        self._weaker = lru_cache(4096)(self._weaker_conditions)

    def settle(
        self, tableau: Tableau, rows: list[Row], valued: list[list[Piece]], worst: Witness
    ) -> tuple[tuple[Step, ...], Witness]:
        """The steps that discharge all obligations. This leaf may raise the worst ratio.

        Raises Broken at a counterexample.
        """
        known = set(rows)
        while True:
            steps: list[Step] = []
            for obligation in self.obligations.at_leaf(valued, worst.bound, known):
                try:
                    self._refute(
                        obligation,
                        tableau.add_all(obligation.rows),
                        [*rows, *obligation.rows],
                        steps,
                    )
                except _Feasible as feasible:
                    found = self._worst_of(tableau, rows, obligation, feasible.candidate)
                    assert found.badness > worst.badness
                    worst = found
                    break
            else:
                return tuple(steps), worst

    def _refute(
        self, obligation: Obligation, system: Tableau | Conflict, rows: list[Row], steps: list[Step]
    ) -> None:
        waiting = [(system, rows)]
        while waiting:
            system, rows = waiting.pop()
            if isinstance(system, Conflict):
                steps.append((multipliers(system),))
                continue
            try:
                if not obligation.needs_candidates or obligation.kind == "unsolvable":
                    raise _Feasible(system, rows, None)
                steps.append(self._rule_out(system, rows))
            except _Feasible as feasible:
                if obligation.kind == "ratio":
                    raise
                candidate = self._better_candidate(
                    obligation, simple_point(feasible.tableau, feasible.rows)
                )
                steps.append(candidate)
                ways = self.obligations.candidates.alternatives(
                    candidate, obligation.kind != "unsolvable"
                )
                waiting += ((system.add(way), [*rows, way]) for way in reversed(ways))

    def _rule_out(self, tableau: Tableau, rows: list[Row]) -> tuple[Multipliers, ...]:
        """Take the hardest candidate that is left, and learn why it fails, until none is left."""
        candidates, found, covered = self.obligations.candidates, [], 0
        for row in reversed(rows):
            covered |= candidates.excluded_by(row)
            if covered == candidates.everyone:
                return ()
        left = candidates.everyone ^ covered
        systems: dict[tuple[int, ...], Tableau | Conflict] = {}
        while left:
            spend(200)
            candidate = left.bit_length() - 1
            own = candidates.totals[candidate] + candidates.members[candidate]
            system: Tableau | Conflict = tableau
            for count, condition in enumerate(own, 1):
                if (known := systems.get(own[:count])) is None:
                    assert isinstance(system, Tableau)
                    known = systems[own[:count]] = system.add(candidates.conditions[condition])
                if isinstance(system := known, Conflict):
                    break
            else:
                assert isinstance(system, Tableau)
                raise _Feasible(system, rows + candidates.rows_of(candidate), candidate)
            places = [at if at < len(rows) else ~own[at - len(rows)] for at in system.places]
            places = self._generalised(rows, places, system.weights)
            found.append(multipliers(Conflict(places, system.weights)))
            left ^= left & candidates.satisfying(~at for at in places if at < 0)
        return tuple(found)

    def _weaker_conditions(self, condition: int) -> tuple[list[int], NDArray[Any]]:
        """Those that it implies, the weakest first, and by how much each differs from it."""
        matrix = self.obligations.candidates.matrix
        gaps = (matrix - matrix[condition])[:, 1:]
        implied = (
            (gaps >= 0).all(axis=1) & gaps.any(axis=1) & (matrix[:, 0] == matrix[condition, 0])
        )
        found = np.flatnonzero(implied)
        found = found[np.argsort(-gaps[found].sum(axis=1), kind="stable")]
        return found.tolist(), gaps[found]

    def _generalised(self, rows: list[Row], places: list[int], weights: list[int]) -> list[int]:
        """Use up the slack of a contradiction on weaker conditions, which more candidates have."""
        conditions = self.obligations.candidates.conditions
        cited = [rows[at] if at >= 0 else conditions[~at] for at in places]
        total = combination(zip(cited, weights, strict=True), self.orthant.width)
        for at, (place, weight) in enumerate(zip(places, weights, strict=True)):
            if place >= 0 or not any(total[1:]):
                continue
            weaker, gaps = self._weaker(~place)
            room = [min(-x // weight, 2**62) for x in total[1:]]
            for fitting in np.flatnonzero((gaps <= room).all(axis=1))[:4].tolist():
                new = conditions[weaker[fitting]]
                changed = [
                    x + weight * (b - a) for x, a, b in zip(total, cited[at], new, strict=True)
                ]
                if self.orthant.excludes(changed):
                    total, places[at] = changed, ~weaker[fitting]
                    break
        return places

    def _optimum_at(self, point: Point) -> tuple[Exact | float, int | None]:
        """The optimum of the instance at a point, and a candidate that has it."""
        candidates, sign = (
            self.obligations.candidates,
            1 if self.obligations.space.sense == "min" else -1,
        )
        instance = (*point[:OPTIMUM], 0, 0, *point[FIRST_UNKNOWN:])
        left, costs = candidates.everyone, []
        spend(10 * len(candidates.conditions))
        for at, row in enumerate(candidates.conditions):
            if row[OPTIMUM]:
                cost = Fraction(-sum(map(mul, row, instance)), abs(row[OPTIMUM]) * point[ONE])
                costs.append((cost, at))
            elif not holds_at(row, instance):
                left ^= left & candidates.holders(at)
        for cost, at in sorted(costs, reverse=True) if left else ():
            if not (rest := left ^ left & candidates.holders(at)):
                return rational(sign * cost), left.bit_length() - 1
            left = rest
        return sign * math.inf, None

    def _better_candidate(self, obligation: Obligation, point: Point) -> int:
        """Raises Broken, unless the point is a counterexample only for a wrong optimum."""
        obligations, claim = self.obligations, self.obligations.claim
        if obligation.kind == "invalid" or claim is None:
            raise Broken(point)
        values: dict[str, Any] = {
            x: value_at(f, point) for x, f in obligations.branch.names.items()
        }
        named = zip(QUANTITIES, obligation.case.values, strict=False)
        values |= {name: value_at(form, point) for name, form in named}
        candidate = None
        if obligation.needs_candidates:
            values["OPT"], candidate = self._optimum_at(point)
        if candidate is not None and obligation.kind == "unsolvable":
            return candidate
        decision = claim.decide({name: (x, x) for name, x in values.items()})
        if decision.true is False:
            raise Broken(point, {name: values[name] for name in sorted(claim.names)})
        if candidate is not None and values["OPT"] != value_at(
            obligations.candidates.optimum, point
        ):
            return candidate
        where = ", ".join(f"{name} = {values[name]}" for name in sorted(claim.names))
        why = "an instance has no solution" if obligation.kind == "unsolvable" else decision.why_not
        raise InputError(f"the claim cannot be decided where {where}: {why or 'it is too close'}")

    def _worst_of(
        self, tableau: Tableau, path: list[Row], obligation: Obligation, candidate: int | None
    ) -> Witness:
        """The supremum of the ratio in one case and against one candidate."""
        obligations, values = self.obligations, obligation.case.values
        more = list(obligation.case.rows)
        if candidate is not None:
            more += [
                *obligations.candidates.rows_of(candidate),
                obligations.candidates.no_worse(values[0]),
            ]
        rows, system = path + more, tableau.add_all(more)
        assert isinstance(system, Tableau)

        def point_with(*extra: Row) -> Point | None:
            found = system.add_all(extra)
            return simple_point(found, [*rows, *extra]) if isinstance(found, Tableau) else None

        top, bottom = obligations.ratio(values)
        for side in (top, bottom):
            if point := point_with(above(obligations.zero, side)):
                return Witness(None, self.tree, point)
        limit = greatest_ratio(rows, top, bottom)
        a, b = (Fraction(sum(map(mul, side, limit)), side[0]) for side in (top, bottom))
        ratio: Any = quotient(a, b) if a else 0
        if point := point_with(*obligations.with_ratio(values, ratio)):
            found = Witness(Bound(ratio, True), self.tree, point, candidate)
        else:
            found = Witness(Bound(ratio, False), self.tree, point_with() or (), candidate, limit)
        if found.badness < (False, (1, True)) and (
            point := point_with(at_least(obligations.zero, top), at_least(obligations.zero, bottom))
        ):
            return Witness(Bound(1, True), self.tree, point, candidate)
        return found
