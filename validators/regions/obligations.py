"""The proof obligations at the end of a path through an algorithm.

Each is a system of linear inequalities that describes one way to fail: an invalid solution, a worse
ratio, or a violated claim. A proof has to show that none of these systems has a solution.
"""

import itertools
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from optbench.validators.core.effort import spend
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact, quotient
from optbench.validators.inequalities.inequality import Inequality
from optbench.validators.regions.candidates import Candidates, Piece
from optbench.validators.regions.claims import violations
from optbench.validators.regions.domains import Branch
from optbench.validators.regions.records import QUANTITIES, Bound, Question
from optbench.validators.regions.rows import Form, Row, above, as_number, at_least, negation, times
from optbench.validators.regions.spaces import Space

Kind = Literal["invalid", "ratio", "claim", "unsolvable"]


class Case(NamedTuple):
    """Where the rows hold, the algorithms have these values."""

    rows: tuple[Row, ...]
    values: tuple[Form, ...]


class Obligation(NamedTuple):
    """Rows that no instance on the path may satisfy."""

    kind: Kind
    rows: tuple[Row, ...]
    case: Case
    needs_candidates: bool = False
    """Whether the rows speak of the optimum."""


class Obligations:
    """The obligations that one question gives on one branch of the domain."""

    def __init__(self, space: Space, branch: Branch, question: Question) -> None:
        self.space, self.branch, self.question = space, branch, question
        self.orthant, self.zero = branch.orthant, branch.orthant.number(0)
        names = [*QUANTITIES[: question.algorithms], "OPT", "LP", *branch.names]
        self.claim = None if question.claim is None else Inequality(question.claim, names)
        if self.claim and "LP" in self.claim.names:
            raise InputError(
                "over real unknowns a claim must be linear in them, and LP is not; "
                "`optbench hunt` takes any claim"
            )
        self.claims_optimum = self.claim is not None and "OPT" in self.claim.names
        self.needs_candidates = self.claims_optimum or question.algorithms == 1
        self._of_values = lru_cache(1 << 14)(self._obligations_of_values)

    @cached_property
    def candidates(self) -> Candidates:
        """The solutions among which the optimum is sought."""
        return self.space.table(self.branch)

    def cases(self, valued: Sequence[Sequence[Piece]]) -> Iterator[Case]:
        """Each way in which the algorithms' solutions, given by their pieces, may be valid."""
        ways = [[(piece, form) for piece in pieces for form in piece.forms] for pieces in valued]
        for chosen in itertools.product(*ways):
            rows = [row for piece, _ in chosen for row in piece.guards]
            for piece, form in chosen:
                pairs = ((form, other) for other in piece.forms if other != form)
                rows += (at_least(*self._worse_first(*pair)) for pair in pairs)
            spend(3 + len(rows))
            yield Case(tuple(rows), tuple(form for _, form in chosen))

    def _worse_first(self, worse: Form, better: Form) -> tuple[Form, Form]:
        return (worse, better) if self.space.sense == "min" else (better, worse)

    def ratio(self, values: Sequence[Form]) -> tuple[Form, Form]:
        """The top and the bottom of the ratio, such that more is worse."""
        return self._worse_first(
            values[0], values[1] if len(values) > 1 else self.candidates.optimum
        )

    def at_leaf(
        self, valued: Sequence[Sequence[Piece]], bound: Bound | None, known: Collection[Row]
    ) -> Iterator[Obligation]:
        """All obligations, except those in which a single row is already a contradiction."""
        for obligation in self._all(valued, bound):
            if not any(
                negation(row) in known or self.orthant.excludes(row) for row in obligation.rows
            ):
                yield obligation

    def _all(self, valued: Sequence[Sequence[Piece]], bound: Bound | None) -> Iterator[Obligation]:
        nothing = Case((), ())
        for pieces in valued:
            yield from (Obligation("invalid", x.guards, nothing) for x in pieces if not x.forms)
        if not valued and self.claims_optimum:
            yield Obligation("unsolvable", (), nothing, True)
        for case in self.cases(valued):
            for kind, rows, needs_candidates in self._of_values(case.values, bound):
                yield Obligation(kind, case.rows + rows, case, needs_candidates)

    def _obligations_of_values(
        self, values: tuple[Form, ...], bound: Bound | None
    ) -> list[tuple[Kind, tuple[Row, ...], bool]]:
        """Those of the ratio come first, so that those of the claim may take it for granted."""
        alone, found = len(values) == 1, list[tuple[Kind, tuple[Row, ...], bool]]()
        if not values:
            bound = None
        if self._has_levels(values):
            ratios, claims = self._by_level(values, bound)
        else:
            # A valid solution is no better than the optimum.
            given = tuple(map(self.candidates.no_worse, values)) if self.needs_candidates else ()
            ratios = [rows + given * alone for rows in self._beyond(values, bound)]
            kept = (negation(self.exceeds(values, bound.ratio)),) if bound and alone else ()
            claims = self._violations(
                values, self.candidates.optimum if self.claims_optimum else None
            )
            claims = [rows + (given + kept) * self.claims_optimum for rows in claims]
        found += [("ratio", rows, alone) for rows in ratios]
        return found + [("claim", rows, self.claims_optimum) for rows in claims]

    def exceeds(self, values: Sequence[Form], ratio: Exact | float, strictly: bool = True) -> Row:
        """The row top > ratio * bottom. For an infinite ratio it is 0 > bottom."""
        top, bottom = self.ratio(values)
        if isinstance(ratio, float):
            top, ratio = self.zero, 1
        return (above if strictly else at_least)(top, times(bottom, *ratio.as_integer_ratio()))

    def with_ratio(self, values: Sequence[Form], ratio: Exact | float) -> tuple[Row, ...]:
        """Rows for the points with at least this ratio, apart from those where it is 0/0."""
        positive = self.ratio(values)[not isinstance(ratio, float)]
        return self.exceeds(values, ratio, False), above(positive, self.zero)

    def _beyond(self, values: tuple[Form, ...], bound: Bound | None) -> list[tuple[Row, ...]]:
        """The points with a worse ratio, and those with a negative value, which has no ratio."""
        if bound is None:
            return []
        top, bottom = self.ratio(values)
        found: list[tuple[Row, ...]] = [(self.exceeds(values, bound.ratio),)]
        if not bound.attained:
            found.append(self.with_ratio(values, bound.ratio))
        if bound < (1, True):
            found.append((at_least(self.zero, top), at_least(self.zero, bottom)))
        # With one algorithm top >= bottom, so that a negative bottom exceeds any ratio above 1.
        if len(values) > 1 or bound.ratio <= 1:
            found += [(above(self.zero, side),) for side in (top, bottom)]
        return found

    def _violations(self, values: tuple[Form, ...], optimum: Form | None) -> list[tuple[Row, ...]]:
        if self.claim is None:
            return []
        named = {**dict(zip(QUANTITIES, values, strict=False)), "OPT": optimum or self.zero}
        return violations(self.claim, {**self.branch.names, **named}, self.orthant)

    def _has_levels(self, values: tuple[Form, ...]) -> bool:
        names = self.claim.names & self.branch.names.keys() if self.claim else ()
        forms = [*values, *(self.branch.names[name] for name in names)]
        constant = all(as_number(form) is not None for form in forms)
        return constant and self.needs_candidates and self.candidates.levels is not None

    def _by_level(
        self, values: tuple[Form, ...], bound: Bound | None
    ) -> tuple[list[tuple[Row, ...]], list[tuple[Row, ...]]]:
        """Where the optimum has finitely many values, any claim is decided for each of them."""
        candidates, alone = self.candidates, len(values) == 1
        levels = list(map(self.orthant.number, candidates.levels or ()))
        levels = levels if self.space.sense == "min" else levels[::-1]
        spend(10 * len(levels))

        def verdict(level: Form) -> Kind | None:
            if any(self.orthant.excludes(at_least(*self._worse_first(x, level))) for x in values):
                return None
            if bound and alone:
                top, bottom = (Fraction(x[1], x[0]) for x in self._worse_first(values[0], level))
                if min(top, bottom) < 0 or (quotient(top, bottom), True) > bound:
                    return "ratio"
            return "claim" if self.claims_optimum and self._violations(values, level) else None

        found: dict[Kind | None, list[tuple[Row, ...]]] = {"ratio": [], "claim": [], None: []}
        for kind, group in itertools.groupby(levels, verdict):
            best, *_, worst = 2 * list(group)
            rows = (candidates.no_worse(worst), *[candidates.no_better(best)] * (best != levels[0]))
            found[kind].append(rows)
        return (
            found["ratio"] if alone else self._beyond(values, bound),
            found["claim"] if self.claims_optimum else self._violations(values, None),
        )
