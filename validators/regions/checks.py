"""The check of a proof about all instances of one size.

The two children of a comparison are a row and its negation, so the leaves of a complete tree cover
the domain. Each leaf is shown to be empty, or to have solutions that meet every obligation.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from optbench.validators.core.effort import spend
from optbench.validators.core.errors import Refuted, require
from optbench.validators.core.exact import Value, quotient
from optbench.validators.regions.candidates import Piece
from optbench.validators.regions.domains import Branch, filled, template
from optbench.validators.regions.obligations import Obligation, Obligations
from optbench.validators.regions.records import (
    DECLINED,
    EMPTY,
    Bound,
    Leaf,
    Multipliers,
    Question,
    SizeProof,
    Step,
    Tree,
    Worst,
)
from optbench.validators.regions.rows import (
    Form,
    Point,
    Row,
    combination,
    holds_at,
    negation,
)
from optbench.validators.regions.spaces import Space
from optbench.validators.regions.statements import StatedSpace, check_rows, statement

Rerun: TypeAlias = Callable[[Branch, Sequence[Row]], list[Any] | None]
"""Runs the algorithms along a path, and raises Refuted if they leave it. None if they decline."""

_NEARLY = Fraction(1, 10**6)


class Covered(NamedTuple):
    """What the kernel has found to hold for all instances of one size."""

    size: int
    cases: int
    ratio: Value | None
    """The worst ALG / OPT. None if there is no algorithm, or if a value can be negative."""
    attained: bool | None
    instance: dict[str, Any] | None
    """A worst instance, or one within a millionth of a ratio that is not attained."""
    declined: int
    """The cases in which the algorithm says that it does not apply. Nothing is shown of them."""


def check_size(
    space: Space | None, question: Question, proof: SizeProof, rerun: Rerun | None = None
) -> Covered:
    """Raises Refuted unless the trees cover the domain and every case keeps the claim and ratio.

    With no `space`, the problem is taken to be what the proof states.
    """
    space = space or StatedSpace(proof)
    branches, worst = space.branches(proof.size, question), proof.worst
    require(
        len(branches) == len(proof.trees),
        f"the domain has {len(branches)} branches at size {proof.size}, not {len(proof.trees)}",
    )
    require(worst is None or question.algorithms, "there is a ratio but no algorithm")
    instance = None
    for at, (branch, tree) in enumerate(zip(branches, proof.trees, strict=True)):
        walk = _Walk(Obligations(space, branch, question), tree, worst, rerun)
        try:
            walk.check(worst.point if worst and worst.tree == at else None)
        except Refuted as reason:
            raise Refuted(f"size {proof.size}{walk.place}: {reason}") from None
        instance = instance or walk.instance
    declined = sum(tree.nodes.count(DECLINED) for tree in proof.trees)
    if worst is None:
        return Covered(proof.size, proof.cases, None, None, None, declined)
    require(instance, f"size {proof.size}: the worst instance is in none of the cases")
    bound = Bound.read(worst.bound)
    ratio = bound.ratio if space.sense == "min" else quotient(1, bound.ratio)
    return Covered(proof.size, proof.cases, ratio, bound.attained, instance, declined)


def _entry(table: Sequence[Any], place: int, noun: str) -> Any:
    if not 0 <= place < len(table):
        raise Refuted(f"it cites {noun} that is not there")
    return table[place]


def _next(entries: Iterator[Any], noun: str) -> Any:
    if (entry := next(entries, None)) is None:
        raise Refuted(f"{noun} is missing")
    return entry


class _Walk:
    def __init__(
        self, obligations: Obligations, tree: Tree, worst: Worst | None, rerun: Rerun | None
    ) -> None:
        self.obligations, self.tree, self.worst, self.rerun = obligations, tree, worst, rerun
        self.branch, self.orthant = obligations.branch, obligations.orthant
        self.bounds = list(map(Bound.read, tree.bounds))
        self.instance: dict[str, Any] | None = None
        self.cases = 0

    @property
    def place(self) -> str:
        return f", case {self.cases:,}" if self.cases else ""

    def _check_tables(self) -> None:
        tree, space = self.tree, self.obligations.space
        check_rows(tree.comparisons, self.orthant.width)
        if self.worst is not None:
            worst = Bound.read(self.worst.bound)
            require(all(x <= worst for x in self.bounds), "a case has a worse ratio than is stated")
        if space.stated:
            own = statement(space, self.branch, tree.solutions, self.obligations.needs_candidates)
            cause = "the proof is not about this problem's domain, values and candidates"
            require(tree.statement is not None and own.says_the_same(tree.statement), cause)

    def check(self, point: Point | None) -> None:
        """Go through the tree. The point, if there is one, is followed down to its leaf."""
        self._check_tables()
        tree, rows, start = self.tree, list(self.branch.rows), len(self.branch.rows)
        empty, leaves = iter(tree.empty), iter(tree.leaves)
        inside = point is not None and self.orthant.contains(point)
        inside = inside and all(holds_at(row, point or ()) for row in rows)
        waiting: list[tuple[int, list[Row], bool]] = [(start, [], inside)]
        for node in tree.nodes:
            require(waiting, "the tree goes on after its last case")
            depth, last, inside = waiting.pop()
            rows[depth:] = last
            spend(3)
            if node >= 0:
                row = _entry(tree.comparisons, node, "a comparison")
                first = inside and holds_at(row, point or ())
                waiting.append((len(rows), [negation(row)], inside and not first))
                waiting.append((len(rows), [row], first))
            elif node == EMPTY:
                self._contradiction(rows, _next(empty, "a proof that a case is empty"), False)
            else:
                self.cases += 1
                leaf = None if node == DECLINED else _next(leaves, "its solution")
                self._check_leaf(rows, leaf, inside)
        self.cases = 0
        require(not waiting, "a case is missing, so the tree does not cover the domain")
        require(not [*empty, *leaves], "it has cases outside the tree")

    def _check_leaf(self, rows: list[Row], leaf: Leaf | None, is_worst: bool) -> None:
        spend(30 + len(rows))
        solutions = leaf and [_entry(self.tree.solutions, at, "a solution") for at in leaf[0]]
        if self.rerun is not None:
            found = self.rerun(self.branch, rows[len(self.branch.rows) :])
            require(found == solutions, "the algorithm gives another solution here")
        if leaf is None or solutions is None:
            require(
                self.obligations.question.algorithms, "there is no algorithm that could decline"
            )
            return
        require(len(solutions) == self.obligations.question.algorithms, "a solution is missing")
        require(leaf[1] is not None or self.worst is None, "it has no bound on the ratio")
        bound = None if leaf[1] is None else _entry(self.bounds, leaf[1], "a bound")
        valued = [self.obligations.space.pieces(self.branch, each) for each in solutions]
        steps = iter(leaf[2])
        for obligation in self.obligations.at_leaf(valued, bound, set(rows)):
            self._refute(obligation, [*rows, *obligation.rows], steps)
        require(next(steps, None) is None, "it has more steps than obligations")
        if is_worst:
            self._check_worst(rows, valued)

    def _contradiction(self, rows: list[Row], weights: Multipliers, candidates: bool) -> list[int]:
        """The conditions that cannot all hold together with the rows."""
        spend(5 + len(weights) * (1 + self.orthant.width // 16))
        places, by = weights[::2], weights[1::2]
        require(len(places) == len(by) > 0 and min(by) > 0, "a multiplier is not positive")
        conditions = self.obligations.candidates.conditions if candidates else ()
        require(-len(conditions) <= min(places) <= max(places) < len(rows), "a row is not there")
        cited = [rows[at] if at >= 0 else conditions[~at] for at in places]
        total = combination(zip(cited, by, strict=True), self.orthant.width)
        require(self.orthant.excludes(total), "its multipliers give no contradiction")
        return [~at for at in places if at < 0]

    def _refute(self, obligation: Obligation, rows: list[Row], steps: Iterator[Step]) -> None:
        waiting, valued = [rows], obligation.kind != "unsolvable"
        while waiting:
            rows, step = (
                waiting.pop(),
                _next(steps, f"the proof against {_FAILURES[obligation.kind]}"),
            )
            if isinstance(step, int):
                require(
                    obligation.needs_candidates,
                    "it cites a candidate where the optimum plays no part",
                )
                _entry(self.obligations.candidates.members, step, "a candidate")
                ways = self.obligations.candidates.alternatives(step, valued)
                spend(len(ways) * len(rows) // 16)
                waiting += ([*rows, way] for way in reversed(ways))
            elif not self._rules_out(rows, step, obligation.needs_candidates and valued):
                raise Refuted(f"it does not rule out {_FAILURES[obligation.kind]}")

    def _rules_out(
        self, rows: list[Row], step: Sequence[Multipliers], with_candidates: bool
    ) -> bool:
        conflicts = [self._contradiction(rows, weights, with_candidates) for weights in step]
        if [] in conflicts or not with_candidates:
            return bool(conflicts)
        candidates, covered = self.obligations.candidates, 0
        spend((len(rows) + sum(map(len, conflicts))) * (1 + len(candidates.members) // 32768))
        for conditions in conflicts:
            covered |= candidates.satisfying(conditions)
        for row in reversed(rows):
            if covered == candidates.everyone:
                break
            covered |= candidates.excluded_by(row)
        return covered == candidates.everyone

    def _check_worst(self, rows: list[Row], valued: list[list[Piece]]) -> None:
        """A candidate's value is no better than the optimum, so the true ratio is at least this."""
        worst = self.worst
        assert worst is not None
        bound, point = Bound.read(worst.bound), worst.point
        if len(valued) == 1:
            _entry(
                self.obligations.candidates.members,
                -1 if worst.candidate is None else worst.candidate,
                "a candidate",
            )
            rows = rows + self.obligations.candidates.rows_of(worst.candidate or 0)
        limit = point if bound.attained else worst.limit or ()
        require(self.orthant.borders(limit), "the worst ratio has no point that shows it")
        for case in self.obligations.cases(valued):
            closed = (holds_at((0, *row[1:]), limit) for row in (*rows, *case.rows))
            if all(holds_at(row, point) for row in (*rows, *case.rows)) and all(closed):
                sides = self.obligations.ratio(case.values)
                top, bottom = _sides_at(sides, limit)
                rated = min(top, bottom) >= 0 and (bound.attained or top or bottom)
                if rated and quotient(top, bottom) == bound.ratio:
                    near = point if bound.attained else _near(point, limit, sides, bound)
                    self.instance = filled(template(self.branch.fields), near)
                    return
        raise Refuted("the worst instance does not have the stated ratio")


_FAILURES = {
    "invalid": "an invalid solution",
    "ratio": "a worse ratio",
    "claim": "a violation of the claim",
    "unsolvable": "an instance with no solution",
}


def _sides_at(sides: tuple[Form, Form], point: Point) -> tuple[Fraction, Fraction]:
    """Times the point's first coordinate, which may be 0 at a limit."""
    top, bottom = (Fraction(sum(map(int.__mul__, form, point)), form[0]) for form in sides)
    return top, bottom


def _near(point: Point, limit: Point, sides: tuple[Form, Form], bound: Bound) -> Point:
    """The case is convex, so it holds all points between one of its own and one of its border."""
    weight = 1
    while True:
        spend(20 + weight.bit_length())
        between = tuple(a + weight * b for a, b in zip(point, limit, strict=True))
        ratio = quotient(*_sides_at(sides, between))
        if ratio >= (1 / _NEARLY if bound.ratio == math.inf else bound.ratio - _NEARLY):
            return between
        weight *= 10
