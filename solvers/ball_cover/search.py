"""Decide one question: can these balls cover the clients?

The LP and the tree refute, and the local search finds covers. Neither side knows which will
succeed, so they take turns or work side by side, with effort that is counted and not timed.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np

from optbench.solvers.ball_cover.bounding import Bounder
from optbench.solvers.ball_cover.branching import rounded
from optbench.solvers.ball_cover.local_search import LocalSearch
from optbench.solvers.ball_cover.relaxed import Case, Relaxed
from optbench.solvers.ball_cover.separation import holds_everywhere, tighten
from optbench.solvers.ball_cover.traces import FEW_CLASSES, Cover, Traces
from optbench.solvers.ball_cover.tree import Node, Worker, share_out
from optbench.solvers.lockstep import in_lockstep
from optbench.validators.ball_cover import Tree

_Turn: TypeAlias = Callable[[], Cover | None]

_FEW_WITNESSES = 90
"""Up to here the LP finds covers sooner than the compiled local search loads."""
_TURN = 40_000_000
"""The least effort of a turn; about a twentieth of a second."""
_HOPEFUL = 100 * _TURN
"""Until the local search has had this much, it gets half of the effort; then a quarter."""
_AMPLE = 1.03
"""More witnesses seldom bring so large a coverage of many below 1."""
_BORDERLINE = 0.99
"""With few classes the questions lie close, and a slightly easier one is refuted much sooner."""
_WIDE_GAP, _WIDE_FOR_STRONG_BRANCHING = 1.5, 2.5
"""If the LP has so many balls to spare on many witnesses, a tree is unlikely to close the gap."""
_MANY_WITNESSES = 500


class Slow(Exception):
    """The question has taken the turns that it was given. The search can be taken up again."""


class Search:
    """Its answers are a list for a cover and a tuple for a refutation."""

    def __init__(self, traces: Traces) -> None:
        self.traces, self.bounder = traces, Bounder(traces)
        duals, none = np.zeros(traces.count), np.zeros(0, int)
        duals[: len(traces.witnesses.duals)] = traces.witnesses.duals
        self._root = Relaxed(1, none, none, np.zeros(0), duals)
        self._by_simplex = False
        self._matched = -_TURN
        """The LP's work that the local search has had its share of."""

    @cached_property
    def _local(self) -> LocalSearch:
        return LocalSearch(self.traces)

    def at_root(self, *, certain: bool = False, turns: float = math.inf) -> Cover | Tree | None:
        """What can be decided without branching. None means that the LP is feasible.

        Unless that must be `certain`, it may also be infeasible by a hair or, once the turns are
        over, on clients that are no witnesses yet.
        """
        traces, until = self.traces, self.bounder.work + turns * _TURN
        while True:
            if self.bounder.work > until:
                if not certain and self._is_ample:
                    return None
                raise Slow
            owed = self.bounder.work - self._matched
            if traces.count <= _FEW_WITNESSES or owed < _TURN:
                self._relax()
            elif cover := self._search_and_relax(owed):
                return cover
            relaxed = self._root
            if relaxed.leaf:
                return (relaxed.leaf,)
            if not relaxed.is_finished:
                continue
            cover = rounded(traces, relaxed)
            if traces.is_enough(cover):
                if holds_everywhere(traces, cover):
                    return cover
            elif (
                not tighten(traces, relaxed.placements, 1, rough=not relaxed.is_vertex)
                and len(relaxed.duals) == traces.count
            ):
                if relaxed.is_vertex or not certain:
                    return None
                self._by_simplex = True

    @property
    def _is_ample(self) -> bool:
        many = len(self._root.duals) > _MANY_WITNESSES
        least = _AMPLE if self.traces.height > FEW_CLASSES else _BORDERLINE
        return many and self._root.is_finished and self._root.coverage > least

    def _relax(self) -> None:
        bounder, root = self.bounder, Case()
        if self._by_simplex:
            self._root = bounder.vertex(root)
        else:
            self._root = bounder.relax(root, self._root, 3 * _TURN + bounder.work // 4)
        self.traces.witnesses.duals = self._root.duals

    def _search_and_relax(self, effort: int) -> Cover | None:
        """The local search and the LP: side by side once the LP has proved slow."""
        self._matched, local = self.bounder.work, self._local
        if self.traces.control.threads == 1 or self._matched < 2 * _TURN:
            if not (cover := local.run(effort)):
                self._relax()
            return cover
        self.traces.settle()
        effort = max(effort - local.prepare(), effort // 2)
        turns: list[_Turn] = [self._relax, partial(local.cover_witnesses, effort)]
        return local.extend(in_lockstep(turns, self.traces.control)[1])

    @property
    def turns(self) -> float:
        """How much work the LP has had."""
        return self.bounder.work / _TURN

    def briefly(self, turns: float) -> Cover | Tree | None:
        """A short look for a cover: by a dive on a small question, else by local search."""
        if self.traces.count > _FEW_WITNESSES:
            workers = self.traces.control.threads if turns > 4 else 1
            return self._local.run(int(turns * _TURN), workers)
        root, worker = self._planted()
        for _ in range(30):
            if (cover := worker.step()) is not None and holds_everywhere(self.traces, cover):
                return cover
            if not worker.pending:
                return root.tree()
        return None

    def beyond_root(self) -> Cover | Tree:
        """Branch until the question is decided: alone at first, then on all workers."""
        traces, (root, first) = self.traces, self._planted()
        patience = self.bounder.work + 2 * _TURN
        while first.pending and self.bounder.work < patience:
            if (cover := first.step()) is not None and holds_everywhere(traces, cover):
                return cover
        workers = [first, *(Worker(Bounder(traces)) for _ in range(traces.control.threads - 1))]
        searched = 0
        while any(worker.pending for worker in workers):
            share_out(workers)
            turn = min(2 * _TURN + searched // 10, 10 * _TURN)
            effort = turn * min(len(workers), 2) // (2 if searched < _HOPEFUL else 4)
            searched += effort
            extra = self._extra_turns * turn
            if extra and (cover := self._local.run(extra, len(workers))):
                return cover
            traces.settle(branching=True)
            self._local.prepare()
            turns = [partial(worker.run, turn) for worker in workers[:-1]]
            turns.append(partial(self._search_then_branch, self._local, effort, workers[-1], turn))
            for cover in in_lockstep(turns, traces.control):
                if cover is not None and holds_everywhere(traces, cover):
                    return cover
        return root.tree()

    @property
    def _extra_turns(self) -> int:
        """For each turn of the tree, those that all workers give to the local search."""
        traces = self.traces
        spare = (self._root.coverage - 1) * traces.budgets.sum()
        wide = _WIDE_FOR_STRONG_BRANCHING if traces.is_set_cover else _WIDE_GAP
        if spare <= wide or traces.count <= _MANY_WITNESSES:
            return 0
        return 3 if spare <= 2 * wide else 12

    def _planted(self) -> tuple[Node, Worker]:
        root, worker = Node(Case()), Worker(self.bounder)
        worker.pending.append((root, self._root))
        return root, worker

    @staticmethod
    def _search_then_branch(
        local: LocalSearch, effort: int, worker: Worker, turn: int
    ) -> Cover | None:
        return local.cover_witnesses(effort if worker.pending else turn) or worker.run(
            turn - effort
        )
