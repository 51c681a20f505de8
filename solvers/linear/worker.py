"""One core's share of a branch and bound: some open cases, and an LP to work on them.

The case with the weakest bound is taken next, and followed down until it closes. A case is closed
by the bound that the kernel will give its rounded duals, or failing that its exact ones.
"""

import heapq
import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from optbench.lp_models.model import Floats
from optbench.solvers.control import Control
from optbench.solvers.highs import Answer, SolverError
from optbench.solvers.linear.branching import Brancher
from optbench.solvers.linear.cases import TOLERANCE, exact_leaf
from optbench.solvers.linear.incumbent import Incumbent
from optbench.solvers.linear.narrowing import Narrower
from optbench.solvers.linear.tree import Cost, Duals, Fixing, Node, beyond
from optbench.validators.core.effort import Stop
from optbench.validators.core.linear_tree import Leaf, Split

Waiting: TypeAlias = tuple[float, Cost, float, int, Node]
"""A case's bound in floats and exactly, its parent's objective, a number of its own, the case."""

_LEAST_FRACTION = 1e-11
_MAX_DEPTH = 300


class Worker:
    """During a turn it touches nothing that another worker holds."""

    def __init__(self, best: Incumbent, brancher: Brancher, serials: Iterator[int]) -> None:
        self.best, self.program, self.serials = best, best.program, serials
        self.cases, self.brancher = brancher.cases, brancher
        self.narrower = Narrower(self.cases) if brancher.thorough and self.cases.is_boxed else None
        self.open: list[Waiting] = []
        self.current: Node | None = None
        """The case that is being followed down."""
        self.leaves = self.numbers = self.terms = 0.0
        """What the kernel will have to check: in leaves, numbers in the file, and products."""

    @property
    def bound(self) -> Cost:
        """The least cost that its cases may still hold."""
        waiting = self.open[0][1] if self.open else math.inf
        return min(waiting, self.current.bound) if self.current else waiting

    def take_turn(self, work: float, solves: float, phase: Control) -> bool:
        """Do so much work, in at most so many LPs. False if the search cannot go on."""
        cases, best = self.cases, self.best
        work, solves = cases.work + work, cases.solves + solves
        try:
            while self.bound < best.cost and not best.satisfied:
                if cases.work >= work or cases.solves >= solves:
                    break
                phase.check()
                cases.take_new_rows()
                if self.current is None:
                    self.current = node = heapq.heappop(self.open)[-1]
                    if node.basis and node.basis[0] == len(self.program.rows):
                        cases.lp.restore(node.basis[1])
                self.current = self._expand(self.current)
        except (Stop, SolverError):
            return False
        return True

    def _expand(self, node: Node) -> Node | None:
        """Close a case, or split it and return the child to go on with."""
        cases, best, node.basis = self.cases, self.best, None
        if self.narrower and node.bound < best.cost:
            self.narrower.propagate(node)
        if node.bound >= best.cost:
            self._count(node, None)
            return None
        answer, sign = cases.solve(node.path), self.program.sign
        optimal = answer.state == "optimal"
        if node.origin and optimal:
            self.brancher.learn(*node.origin[:3], sign * (answer.objective - node.origin[3]))
        node.origin = duals = estimate = None
        if self.narrower or not (optimal and sign * answer.objective < cases.in_floats(node.bound)):
            duals = cases.rounded_duals(answer)
        if duals:
            bound, estimate = cases.bound(duals, node.path, best.cost)
            self._strengthen(node, duals, bound)
        if node.bound >= best.cost:
            return None
        if optimal and best.cuts_off(answer.values):
            return node
        if self.narrower and duals and estimate and best.cost < math.inf:
            self.narrower.fix(node, duals, estimate, cases.in_floats(best.cost - cases.step))
        split = self._float_split(node, answer) if optimal else None
        if len(self.program.rows) > cases.rows:
            return node
        if split is None and node.bound < best.cost:
            split = self._exact_split(node)
        return self._children(node, split, answer) if split else None

    def _count(self, node: Node, leaf: Leaf | Duals | None) -> None:
        sums = [leaf, *(step.duals for step in node.steps if isinstance(step, Fixing))]
        for each in filter(None, sums):
            self.leaves += 1
            self.numbers += 2 * len(each.rows) + 10
            self.terms += self.cases.width + self.cases.lengths[np.array(each.rows, int)].sum()
        self.leaves += len(node.steps) / 8
        self.numbers += sum(10 + len(step.columns) for step in node.steps)

    def _children(self, node: Node, split: Split, answer: Answer) -> Node:
        cases, value = self.cases, float(answer.values[split.column])
        if node.depth > _MAX_DEPTH + 2 * cases.width:
            raise SolverError("splits on variables without bounds may never end")
        basis = cases.rows, cases.lp.snapshot()
        down, up = (
            Node(
                beyond(node.path, cases.width, split, above),
                node.leaf,
                node.bound,
                basis,
                (split.column, above, value, answer.objective),
                node.depth + 1,
            )
            for above in (False, True)
        )
        node.children = split, down, up
        self._count(node, node.leaf)
        near, far = (up, down) if value - split.at >= 0.5 else (down, up)
        estimate = self.program.sign * answer.objective if answer.state == "optimal" else 0
        waiting = cases.in_floats(far.bound), far.bound, estimate, next(self.serials), far
        heapq.heappush(self.open, waiting)
        return near

    def _strengthen(self, node: Node, leaf: Leaf | Duals, bound: Cost) -> None:
        if bound > node.bound:
            node.leaf, node.bound, node.needed = leaf, bound, len(node.steps)

    def _float_split(self, node: Node, answer: Answer) -> Split | None:
        """None if floats see no reason to split."""
        best, cases, values = self.best, self.cases, answer.values
        apart = np.abs(values - np.rint(values)) * cases.model.integer
        fractional = (apart > TOLERANCE).nonzero()[0]
        cost = self.program.sign * answer.objective
        if not len(fractional):
            if best.separate or cost < cases.in_floats(best.cost) - TOLERANCE:
                best.offer(cases.completed(values))
            return self._fine_split(node, answer, apart) if self.brancher.thorough else None
        if best.heuristic:
            best.offer(best.heuristic(values))
        if node.bound >= best.cost or cases.in_floats(best.cost) - cost < TOLERANCE:
            return None
        closing = cases.in_floats(best.cost if best.cost == math.inf else best.cost - cases.step)
        return self.brancher.choose(node.path, answer, fractional, closing - cost)

    def _fine_split(self, node: Node, answer: Answer, apart: Floats) -> Split | None:
        """Rounded cuts leave vertices just off whole numbers. A split spares an exact solve."""
        box, width, values = self.cases.box(node.path), self.cases.width, answer.values
        apart = apart * ((box[:width] < values) & (values < -box[width:]))
        column = int(apart.argmax())
        if node.bound >= self.best.cost or apart[column] < _LEAST_FRACTION:
            return None
        return Split.model_construct(column=column, at=math.floor(values[column]))

    def _exact_split(self, node: Node) -> Split | None:
        """Settle in exact numbers a case that floats call closed but the kernel would not."""
        while True:
            exact = self.cases.solve_exactly(node.path)
            if exact is None or exact.state == "unbounded":
                raise SolverError("the LP relaxation is unbounded")
            leaf = exact_leaf(exact)
            self._strengthen(node, leaf, self.cases.shown(leaf, node.path))
            if node.bound >= self.best.cost or self.best.offer(exact.values):
                return None
            for column, value in enumerate(exact.values):
                if self.program.integer[column] and value.denominator != 1:
                    return Split(column=column, at=math.floor(value))
            if not self.cases.take_new_rows():
                raise SolverError("an integral vertex is infeasible")
