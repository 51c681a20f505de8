"""Covers by local search: witnesses that stay uncovered grow heavier until a ball moves to them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from optbench.lp_models.model import Indices
from optbench.solvers.ball_cover.separation import holds_everywhere
from optbench.solvers.ball_cover.traces import FEW_CLASSES, Cover, Traces
from optbench.solvers.jit import load
from optbench.solvers.lockstep import in_lockstep

_SLICE = 100_000_000
"""Effort between looks at the clock; about a tenth of a second."""
_MAX_CELLS = 60_000_000
_CHEAP_TABLE = 10_000_000
"""A table that takes no more effort is built anew for each new witness."""


class _Table:
    """The witnesses and the undominated sites, as the compiled loop takes them."""

    def __init__(self, traces: Traces) -> None:
        self.traces, lists = traces, traces.incidence()
        self._by_site, self._kept = lists.by_site, lists.by_number
        self.sites: Indices = traces.distinct()[0][self._kept]
        places = np.zeros(len(lists.dominators), int)
        places[self._kept] = np.arange(len(self._kept))
        self._places = places[lists.dominators]
        self._near, self._ends = lists.loops.sites_by_witness(
            *lists.by_site, self._kept, traces.count, traces.height
        )
        self._late = np.zeros((len(self.sites), 0), np.uint16)
        self.listed = self.count = traces.count
        self.work = lists.work

    @property
    def arrays(self) -> tuple[Indices, ...]:
        return *self._by_site, self._near, self._ends, self._late, self._kept

    def places(self, sites: Indices) -> Indices:
        """The position of a site that is as good as each of these. The table must be new."""
        return self._places[self.traces.column_of(sites)]

    def append(self) -> int:
        """Take in the new witnesses but no new sites, and return the effort of that."""
        height, rows = self.traces.height, self.traces.levels[self.count :].take(self.sites, axis=1)
        near, ends, total = [self._near], [self._ends], len(self._near)
        for row in rows:
            reached = np.flatnonzero(row < height).astype(np.uint32)
            near.append(reached[np.argsort(row[reached], kind="stable")])
            counts = np.bincount(row[reached], minlength=height)
            ends.append(total + np.append(0, counts.cumsum())[None])
            total += len(reached)
        self._near, self._ends = np.concatenate(near), np.concatenate(ends)
        self._late = np.ascontiguousarray(np.hstack([self._late, rows.T]), np.uint16)
        self.count += len(rows)
        return 3 * total + self._late.size + 500_000 * len(rows)


@dataclass
class _Walk:
    """What one worker keeps between runs."""

    placed: Indices
    """Each ball's position among the table's sites."""
    weights: Indices
    random: np.random.Generator
    unspent: int = 0
    spent: int = 0
    """Since the table was built."""


class LocalSearch:
    """A walk for each worker. They start at the best cover, and go on while the witnesses grow."""

    def __init__(self, traces: Traces) -> None:
        self.traces = traces
        self.kinds = np.repeat(np.arange(traces.height), np.minimum(traces.budgets, traces.width))
        start, centers = np.zeros(len(self.kinds), int), traces.witnesses.centers[: len(self.kinds)]
        start[::-1][: len(centers)] = centers
        seeds = traces.random.integers(2**63, size=traces.control.threads)
        self._walks = [_Walk(start, np.zeros(0, np.int64), np.random.default_rng(s)) for s in seeds]
        self._table: _Table | None = None

    def run(self, effort: int, workers: int = 1) -> Cover | None:
        """A cover of all clients, if this effort from each worker finds one."""
        while effort > 0:
            effort = max(effort - self.prepare(), effort // 2 + 1)
            part = effort if workers == 1 else min(effort, _SLICE)
            turns = [partial(self.cover_witnesses, part, worker) for worker in range(workers)]
            covers, effort = in_lockstep(turns, self.traces.control), effort - part
            for cover in filter(None, covers):
                if holds_everywhere(self.traces, cover):
                    return cover
            effort += max(walk.unspent for walk in self._walks[:workers])
        return None

    def extend(self, cover: Cover | None) -> Cover | None:
        """From the first walk's cover of the witnesses to one of all clients, if effort is left."""
        if cover is None or holds_everywhere(self.traces, cover):
            return cover
        return self.run(self._walks[0].unspent)

    def cover_witnesses(self, effort: int, worker: int = 0) -> Cover | None:
        """A cover of the witnesses, if the effort finds one. Call `prepare` first."""
        traces, table, walk, left = self.traces, self._table, self._walks[worker], 0
        assert table is not None
        walk.unspent = 0
        if len(table.sites) * len(self.kinds) > _MAX_CELLS:
            return None
        typical = int(walk.weights.mean()) if len(walk.weights) else 1
        walk.weights = np.r_[walk.weights, np.full(table.count - len(walk.weights), typical)]
        moves = load("optbench.solvers.ball_cover.moves", traces.control)
        state = (self.kinds, walk.placed, walk.weights, min(traces.balls.outliers, table.count))
        # Under ever heavier weights, balls of many classes would settle into one arrangement.
        halving = traces.height > FEW_CLASSES
        while effort > 0 and not left:
            traces.control.check()
            seed, part = int(walk.random.integers(2**31)), min(effort, _SLICE)
            left = moves.relocate(*table.arrays, *state, halving, part, seed)
            effort, walk.spent = effort - part, walk.spent + part - left
        walk.unspent, sites = effort + left, table.sites[walk.placed].tolist()
        return list(zip(sites, self.kinds.tolist(), strict=True)) if left else None

    def prepare(self) -> int:
        """Follow the witnesses, and return the effort of that.

        New witnesses may call for sites that were dominated. A large table is built anew for their
        sake only once the walks have had as much effort as that takes.
        """
        traces, old = self.traces, self._table
        if old is not None:
            stale = old.work < max(_CHEAP_TABLE, self._walks[0].spent // 2)
            if old.listed == traces.count or not (stale or 2 * traces.count > 3 * old.listed):
                return old.append() if old.count < traces.count else 0
        self._table = table = _Table(traces)
        for walk in self._walks:
            sites = walk.placed if old is None else old.sites[walk.placed]
            walk.placed, walk.spent = table.places(sites), 0
        return table.work
