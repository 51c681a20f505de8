"""With equal balls and no outliers, the LP of a case is the least fractional set cover.

Gradient steps solve it roughly, for sixteen cases in the time of one. The method is primal-dual
hybrid gradient with diagonal strides, reflected Halpern steps and a restart after every round.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from optbench.lp_models.model import Floats
from optbench.solvers.ball_cover.differences import as_bits
from optbench.solvers.ball_cover.relaxed import Case, Relaxed, leaf_of
from optbench.solvers.ball_cover.traces import Group, Traces

_ROUND = 150
"""Steps between two restarts."""
_MAX_ROUNDS = 20
_BALANCE = 3
"""The strides of the shares against those of the weights."""
_MARGIN = 2e-5
"""By what part the weights must exceed the budget, which keeps a leaf's integers short."""
_NEARLY_FULL = 0.99
"""A ball whose load in single precision is below this is surely not overloaded."""


def _tables(count: int, rows: int, lanes: int) -> NDArray[np.float32]:
    """Zeros, with each row in one line of the processor's cache."""
    size = count * rows * lanes
    memory = np.zeros(size + 16, np.float32)
    first = -memory.ctypes.data % 64 // 4
    return memory[first : first + size].reshape(count, rows, lanes)


class SetCovers:
    """The LP of a case or, given questions, those of both answers to each. Each has a lane.

    The rows are the witnesses, the questions that were answered "yes", and the new questions.
    """

    def __init__(
        self, traces: Traces, case: Case, start: Relaxed, questions: Sequence[Group] = ()
    ) -> None:
        self.traces, self.budget = traces, int(traces.budgets[0])
        self.matrix = matrix = traces.differences()
        self.cases = [side for group in questions for side in case.split(group)] or [case]
        self._groups = (*case.required, *questions)
        count, width, lanes = traces.count, len(matrix.sites), matrix.loops.LANES
        allowed = np.ones(width, bool)
        for members, _ in case.barred:
            allowed &= ~matrix.covering_all(members)
        asked = [matrix.covering_all(members) & allowed for members, _ in self._groups]
        self._asked = np.array(asked, bool).reshape(-1, width)
        self._asked_bits = as_bits(self._asked)
        self._asked_lists = matrix.loops.positions(self._asked_bits)

        self._primal = _tables(5, width + 1, lanes)
        self._shares, self._share_anchors, self._allowed, self._loads, _ = self._primal[:, :width]
        self._dual = _tables(4, count + len(asked), lanes)
        self._weights, self._weight_anchors, self._demands, self._coverage = self._dual
        shared = count + len(case.required)
        self._allowed[allowed], self._demands[:shared] = 1, 1
        for at, answering in enumerate(asked[len(case.required) :]):
            self._demands[shared + at, 2 * at], self._allowed[answering, 2 * at + 1] = 1, 0

        shares = np.bincount(matrix.columns[traces.column_of(start.sites)], start.shares, width)
        self._shares[:] = (shares / start.coverage)[:, None] * self._allowed
        weights = np.zeros(len(self._weights))
        weights[: len(start.duals)] = start.duals
        weights[count:shared] = [start.multipliers.get(group, 0) for group in case.required]
        self._weights[:] = weights[:, None] * self.budget / start.coverage / (weights.sum() or 1)

        columns = matrix.column_sizes + self._asked.sum(axis=0)
        rows = np.r_[matrix.row_sizes, self._asked.sum(axis=1)]
        strides = _BALANCE / columns.clip(1), 1 / _BALANCE / rows.clip(1)
        self._strides = tuple(each.astype(np.float32) for each in strides)
        self.needs: Floats = np.zeros(lanes)
        """By lane, an estimate of the optimum. It settles much sooner than any bound."""
        self.work = 1_000_000 + 200 * width

    def advance(self) -> None:
        """Take a round of steps."""
        self.traces.control.check()
        matrix = self.matrix
        self._share_anchors[:], self._weight_anchors[:] = self._shares, self._weights
        lists = matrix.by_site, matrix.by_witness, self._asked_lists
        matrix.loops.advance(
            matrix.parents, *lists, self._primal, self._dual, self._strides, _ROUND
        )
        shortfall = self._weights * (self._demands - self._coverage)
        self.needs = self._shares.sum(axis=0, dtype=float) + shortfall.sum(axis=0, dtype=float)
        entries = len(matrix.by_site[1]) + len(self._asked_lists[1])
        self.work += _ROUND * (entries + 5 * (len(self._shares) + len(self._weights)))

    def solve(self, gap: float) -> Relaxed:
        """Step until the weights refute the first case, or plainly will not.

        The coverage is only an estimate, known to within the gap times its distance from 1.
        """
        for _ in range(_MAX_ROUNDS):
            self.advance()
            bound, spare = self._feasible_weights(0).sum(), self.budget - self.needs[0]
            settled = abs(self.needs[0] - bound) < gap * spare + _MARGIN * self.budget
            if bound > self.budget * (1 + _MARGIN) or settled:
                break
        return self.answer(0)

    def answer(self, lane: int) -> Relaxed:
        """Where a lane stands, on the scale of the LP that maximises the least coverage."""
        count, weights = self.traces.count, self._weights[:, lane].astype(float)
        coverage, refuted = self.budget / max(self.needs[lane], 1), False
        if coverage < 1:
            feasible = self._feasible_weights(lane)
            if refuted := feasible.sum() > self.budget * (1 + _MARGIN):
                weights = feasible
        total = weights[:count].sum() or 1
        if refuted:
            coverage = 1 - (weights.sum() - self.budget) / total
        used = np.flatnonzero(self._shares[:, lane] > 0)
        shares = self._shares[used, lane].astype(float) * coverage
        multipliers = dict(zip(self._groups, (weights[count:] / total).tolist(), strict=True))
        placed = self.matrix.sites[used], np.zeros(len(used), int), shares
        relaxed = Relaxed(coverage, *placed, weights[:count] / total, multipliers, is_vertex=False)
        leaf = leaf_of(self.traces, self.cases[lane], relaxed) if refuted else None
        return replace(relaxed, leaf=leaf)

    def _feasible_weights(self, lane: int) -> Floats:
        """The lane's weights, lowered until no ball collects over 1. Their sum is a bound."""
        count, bits = self.traces.count, self.matrix.bits
        weights = (self._weights[:, lane] * self._demands[:, lane]).astype(float)
        loads = self._loads[:, lane] + (weights[count:, None] * self._asked).sum(axis=0)
        full = np.flatnonzero(loads * self._allowed[:, lane] > _NEARLY_FULL)
        full = full[np.argsort(-loads[full], kind="stable")]
        rows = np.r_[:count, 64 * bits.shape[1] + np.arange(len(self._groups))]
        by_bit = np.zeros(rows[-1] + 1)
        by_bit[rows] = weights
        self.matrix.loops.relieve(np.hstack([bits[full], self._asked_bits[full]]), by_bit)
        self.work += 100_000 + int(self.matrix.column_sizes[full].sum())
        return by_bit[rows]
