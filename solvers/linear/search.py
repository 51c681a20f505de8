"""A branch tree that grows in turns.

A search that proves hard goes on in several workers, which share their cases, points and
pseudocosts between turns only.
"""

import copy
import itertools
import math
from collections.abc import Sequence
from functools import partial

from optbench.lp_models.linear import floats
from optbench.solvers.control import Control
from optbench.solvers.linear.branching import Brancher, pool_pseudocosts
from optbench.solvers.linear.cases import Cases
from optbench.solvers.linear.incumbent import Incumbent
from optbench.solvers.linear.tree import NO_DUALS, Cost, Node, bound_within
from optbench.solvers.linear.worker import Worker
from optbench.solvers.lockstep import in_lockstep
from optbench.validators.core.exact import Exact

_HARD = 400_000
"""The work after which further workers are opened."""
_LEAST_LP = 2_000
"""With less work per LP the time goes into Python, where threads only hinder each other."""
_TURNS = 50_000, 2_000_000
"""The least and the most work of a turn. In between it is a sixteenth of the work so far."""
_DEVEX = 1
_LATE_CHECK = 0.3
"""The seconds that the kernel's check of the tree may take beyond the time limit."""
_MAX_NUMBERS, _MAX_TERMS = 25_000_000, 900_000_000
_FREE_TERMS, _TERMS_PER_NUMBER = 80_000_000, 100
"""A tree within these limits fits into a file that `verify` reads and checks by default."""


class Search:
    """A thorough one also narrows its cases, and takes more care over its splits."""

    def __init__(
        self,
        best: Incumbent,
        control: Control,
        plain_bound: Cost,
        ranks: Sequence[int] | None = None,
        *,
        step: Exact | None = None,
        thorough: bool = False,
    ) -> None:
        self.best, self.control, self.ranks = best, control, ranks
        self.step, self.thorough = step, thorough
        self.root = Node(None, NO_DUALS, plain_bound)
        self.workers: list[Worker] = []
        self._open_worker(best).current = self.root

    def _open_worker(self, best: Incumbent) -> Worker:
        serials = itertools.count(len(self.workers), self.control.threads)
        cases = Cases(best.program, self.control, self.step)
        if self.thorough:
            # Steepest edge weights would be worked out again at each jump in the tree.
            cases.lp.set_options(simplex_dual_edge_weight_strategy=_DEVEX)
        brancher = Brancher(cases, self.ranks, thorough=self.thorough)
        self.workers.append(Worker(best, brancher, serials))
        return self.workers[-1]

    @property
    def bound(self) -> Cost:
        """What the whole tree shows, up to the best cost."""
        return min(self.best.cost, *(worker.bound for worker in self.workers))

    @property
    def ended(self) -> bool:
        """Whether there is nothing left to look for."""
        return self.best.satisfied or self.bound >= self.best.cost

    @property
    def solves(self) -> int:
        """The LPs so far."""
        return sum(worker.cases.solves for worker in self.workers)

    @property
    def leaves(self) -> float:
        """The size of the whole tree."""
        return sum(worker.leaves for worker in self.workers)

    @property
    def numbers(self) -> float:
        """About how many the whole tree would put into a file."""
        return sum(worker.numbers for worker in self.workers)

    @property
    def is_full(self) -> bool:
        """Whether a larger tree would be too much for `verify`."""
        most = min(_MAX_TERMS, _FREE_TERMS + _TERMS_PER_NUMBER * self.numbers)
        return self.numbers > _MAX_NUMBERS or sum(worker.terms for worker in self.workers) > most

    @property
    def seconds_per_leaf(self) -> float:
        """How long the kernel takes over a leaf."""
        return self.workers[0].cases.seconds_per_leaf

    def leaving(self, leaves: float, phase: Control) -> Control:
        """The phase, cut short if the check of so many leaves needs the time."""
        early = copy.copy(phase)
        needed = leaves * self.seconds_per_leaf - _LATE_CHECK
        early.deadline = min(phase.deadline, self.control.deadline - needed)
        return early

    def checkable_bound(self) -> Cost:
        """A weaker bound that can be checked in time is worth more than one that cannot."""
        if self.control.stopped and self.seconds_per_leaf:
            leaves = 1.5 * _LATE_CHECK / self.seconds_per_leaf
            return min(self.bound, bound_within(self.root, leaves))
        return self.bound

    def grow(self, nodes: float, phase: Control) -> None:
        """Work on the tree until it is closed or full, the LPs are spent or the phase is over."""
        workers, going, last = self.workers, True, nodes + self.solves
        while going and not (self.ended or self.is_full) and (solves := self.solves) < last:
            work = sum(worker.cases.work for worker in workers)
            if work >= max(_HARD, _LEAST_LP * solves) and not self.best.separate:
                while len(workers) < min(self.control.threads, 1 + len(workers[0].open) // 2):
                    self._open_worker(Incumbent(self.best.program))
            self._report()
            self._share_out()
            turn = min(max(_TURNS[0], work / 16 / len(workers)), _TURNS[1])
            early, allowed = self.leaving(self.leaves, phase), (last - solves) / len(workers)
            turns = [partial(worker.take_turn, turn, allowed, early) for worker in workers]
            going = all(in_lockstep(turns, self.control))
            for worker in workers[1:]:
                if worker.best.cost < self.best.cost:
                    self.best.offer(worker.best.point)

    def _share_out(self) -> None:
        """Deal the open cases in turn, so that each worker has some of the weakest."""
        workers, cost = self.workers, self.best.cost
        if len(workers) > 1:
            waiting = sorted(
                entry for worker in workers for entry in worker.open if entry[1] < cost
            )
            for at, worker in enumerate(
                sorted(workers, key=lambda worker: worker.current is not None)
            ):
                worker.open, worker.best.cost = waiting[at :: len(workers)], cost
            pool_pseudocosts([worker.brancher for worker in workers])

    def _report(self) -> None:
        numbers = (self.best.program.sign * floats([self.best.cost, self.bound])).tolist()
        self.control.report(*(each if math.isfinite(each) else None for each in numbers))
