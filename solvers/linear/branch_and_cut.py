"""A proof of the optimum of any integer program, with all that the kernel can check.

A tiny program is solved on an exact tableau, and an easy one by a short plain tree. For any other,
HiGHS finds a good point. The case of the better points is then strengthened by bounds and cuts,
and searched until it closes, time is up, or the proof would be too large to verify.
"""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, cast

import numpy as np

from optbench.lp_models.steps import objective_step
from optbench.solvers.control import Control
from optbench.solvers.highs import SolverError
from optbench.solvers.linear.branch_and_bound import plain_bound
from optbench.solvers.linear.cases import Cases
from optbench.solvers.linear.cutoff import Cutoff
from optbench.solvers.linear.handover import bound_by_highs
from optbench.solvers.linear.incumbent import Incumbent
from optbench.solvers.linear.scaling import is_extreme
from optbench.solvers.linear.search import Search
from optbench.solvers.linear.totals import ranks_of, with_sums
from optbench.solvers.linear.tree import (
    Cost,
    Duals,
    Fixing,
    bound_within,
    least_tree,
    plain_tree,
)
from optbench.validators.core.effort import Stop
from optbench.validators.core.exact import Exact
from optbench.validators.core.linear import Program
from optbench.validators.core.linear_tree import Leaf, Narrowing, Node, Split, Tree, tree_bound

if TYPE_CHECKING:
    from optbench.solvers.linear.root import Reduced

_PLAIN_LPS = 30
_FIRST_NODES, _FIRST_SHARE, _SHARE_WITHOUT_POINT = 300, 1 / 5, 2 / 3
"""What HiGHS gets to find a good point. Most often it is the nodes that run out."""
_ROOT_SHARE = 1 / 3
_REVIEW, _PROMISING = 0.6, 0.6
"""After this share of the time, a tree that has closed less of its gap lets HiGHS try again."""
_YOUNG, _TREES = 20_000, 4
"""A tree of fewer LPs is begun again when a point closes most of its gap, up to so many times."""
_FLOAT_BITS = 200
_MAX_OPEN_NUMBERS = 2_000_000
"""The size to which a tree is cut back if it leaves a gap."""


@dataclass(frozen=True)
class Proved:
    """The best point, a tree for `tree_bound`, and HiGHS's bound if that is credible."""

    point: Sequence[Exact] | None
    tree: tuple[Node, ...]
    bound: Exact | float
    """What the tree shows, at least."""
    solver_bound: Exact | float | None


def branch_and_cut(
    program: Program, control: Control, start: Sequence[Exact] | None, known: Tree, nodes: float
) -> Proved:
    """Improve on a point and a tree. After `nodes` LPs HiGHS takes over. Never raises Stop."""
    prover = _Prover(program, control, known, nodes)
    prover.best.offer(start)
    with control.until_stopped():
        prover.run()
    bound, stated = min(prover.bound, prover.best.cost), prover.solver_bound
    credible = bound < stated <= prover.best.cost
    return Proved(
        prover.best.point,
        prover.tree,
        program.sign * bound,
        program.sign * stated if credible else None,
    )


class _Prover:
    def __init__(self, program: Program, control: Control, known: Tree, nodes: float) -> None:
        self.program, self.control, self.nodes = program, control, nodes
        self.best, self.cutoff = Incumbent(program), Cutoff(program)
        self.tree: tuple[Node, ...] = known
        self.bound: Cost = program.sign * cast(Cost, tree_bound(program, known))
        self.solver_bound: Cost = -math.inf
        """HiGHS's bound on the cost."""
        self.asked_in_full, self.trees = False, 0
        self.check_seconds = 0.0
        """About how long the kernel takes over `tree`."""

    @property
    def is_open(self) -> bool:
        return self.bound < self.best.cost and not self.control.stopped

    def run(self) -> None:
        if not self.is_open:
            return
        search = Search(self.best, self.control, plain_bound(self.program))
        self.cases: Cases = search.workers[0].cases
        search.grow(min(self.nodes, _PLAIN_LPS), self.control.share(_FIRST_SHARE))
        self.nodes -= search.solves
        if search.bound > self.bound:
            self.tree, self.bound = plain_tree(search.root, search.bound), search.bound
        if self.is_open and self.nodes > 0:
            share = _SHARE_WITHOUT_POINT if self.best.point is None else _FIRST_SHARE
            self._ask_highs(self.control.share(share), mip_max_nodes=_FIRST_NODES)
        while self.is_open and self.nodes > 0 and self._search():
            pass
        if self.is_open and self.solver_bound < self.best.cost and not self.asked_in_full:
            self._ask_highs(self.control.reserving(self.check_seconds))

    def _ask_highs(self, phase: Control, **options: float) -> None:
        if not phase.stopped:
            bound = bound_by_highs(self.cases, self.best, phase, options)
            if bound is not None:
                self.solver_bound = max(self.solver_bound, self.program.sign * bound)

    def _strengthened(self) -> tuple[list[Node], "Reduced"]:
        # It needs scipy, which takes longer to import than an easy program takes to solve.
        from optbench.solvers.linear.root import Root

        phase = self.control.share(_ROOT_SHARE)
        root = Root(self.cutoff, self.best.cost, phase)
        if not is_extreme(self.program, _FLOAT_BITS):
            with suppress(Stop, SolverError, OverflowError), np.errstate(all="ignore"):
                root.strengthen()
        return root.nodes, root.reduced()

    def _search(self) -> bool:
        """One tree under the best cost. True if a much better point calls for a new one."""
        best, cost, started = self.best, self.best.cost, time.monotonic()
        derived, reduced = self._strengthened()
        reserve = (time.monotonic() - started) / 8
        control = self.control.reserving(reserve)

        def is_outdated() -> bool:
            """The derived rows and bounds would be much tighter under the best cost."""
            if best.cost == cost or best.cost <= search.bound:
                return False
            first, old, new = map(self.cases.in_floats, (search.root.bound, cost, best.cost))
            shrunk = search.solves < _YOUNG and not new - first > (old - first) / 3
            return self.cutoff.has_loads or (shrunk and self.trees < _TREES)

        def lift(point: Sequence[Exact]) -> bool:
            whole = list(reduced.fixed)
            for column, value in zip(reduced.columns, point, strict=True):
                if column >= 0:
                    whole[column] = value
            best.offer(whole)
            return is_outdated()

        inner = Incumbent(reduced.program, cost, enough=lift)
        step, ranks = objective_step(self.program), ranks_of(reduced.program)
        plain = plain_bound(reduced.program)
        search = Search(inner, control, plain, ranks, step=step, thorough=True)
        with control.until_stopped():
            search.grow(self.nodes, control.share(1 if self.asked_in_full else _REVIEW))
            if not (search.ended or search.is_full) and search.solves < self.nodes:
                self._review(search)
                inner.cost, inner.satisfied = best.cost, is_outdated()
                search.grow(self.nodes - search.solves, control)
        self.nodes, self.trees = self.nodes - search.solves, self.trees + 1
        bound, leaves = search.checkable_bound(), search.leaves
        if bound < best.cost and search.numbers > _MAX_OPEN_NUMBERS:
            leaves *= _MAX_OPEN_NUMBERS / search.numbers
            bound = min(bound, bound_within(search.root, leaves))
        if bound > self.bound:
            nodes = self._translated(search, bound, reduced)
            tree = [*derived, *with_sums(nodes, reduced.kinds, reduced.next_row, self.program.sign)]
            self.tree, self.bound = self.cutoff.around(tree, best.cost), bound
            self.check_seconds = reserve + leaves * search.seconds_per_leaf
        return inner.satisfied

    def _review(self, search: Search) -> None:
        """Give HiGHS half of the time that is left, if the tree is not likely to close."""
        first, now, last = map(
            self.cases.in_floats, (search.root.bound, search.bound, self.best.cost)
        )
        if self.solver_bound < self.best.cost and not now - first > _PROMISING * (last - first):
            self.asked_in_full = True
            self._ask_highs(self.control.share(1 / 2))

    def _translated(
        self, search: Search, bound: Cost, reduced: "Reduced"
    ) -> Iterator[Leaf | Split | Narrowing]:
        """The search's tree, in the kernel's numbers for rows and columns."""
        rows, columns = np.array(reduced.rows, int), np.array(reduced.columns, int)

        def renamed(numbers: Sequence[int]) -> tuple[int, ...]:
            return tuple(map(reduced.rows.__getitem__, numbers))

        for node in least_tree(search.root, bound):
            if isinstance(node, Duals):
                yield node._replace(rows=rows[node.rows]).leaf()
            elif isinstance(node, Split):
                yield Split.model_construct(column=reduced.columns[node.column], at=node.at)
            elif isinstance(node, Fixing):
                leaf = node.duals._replace(rows=rows[node.duals.rows]).leaf()
                weight = Fraction(leaf.scale * self.cutoff.rate)
                factor = self.program.sign * weight.denominator
                yield Narrowing.model_construct(
                    rows=(*leaf.rows, self.cutoff.first),
                    multipliers=(*(factor * y for y in leaf.multipliers), -weight.numerator),
                    columns=tuple(columns[node.columns].tolist()),
                )
            elif isinstance(node, Leaf):
                yield node.model_copy(update={"rows": renamed(node.rows)})
            else:
                kept = tuple(map(reduced.columns.__getitem__, node.columns))
                yield node.model_copy(update={"rows": renamed(node.rows), "columns": kept})
