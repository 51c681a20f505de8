"""The covering LP of any case, by whichever method suits its shape."""

import math
from functools import cached_property

import numpy as np

from optbench.solvers.ball_cover.first_order import MAX_CLASSES, Game
from optbench.solvers.ball_cover.master import Master
from optbench.solvers.ball_cover.relaxed import Case, Relaxed
from optbench.solvers.ball_cover.set_cover import SetCovers
from optbench.solvers.ball_cover.traces import Traces

_GAP = 0.5
_DENSE_ROWS = 100
_DENSE_ROWS_PER_BALL = 8


class Bounder:
    """One worker's LP solvers. They only read the traces."""

    def __init__(self, traces: Traces) -> None:
        self.traces = traces
        self.work = 0
        """In the units of the local search's effort, about a nanosecond."""

    @cached_property
    def _master(self) -> Master:
        return Master(self.traces)

    def relax(self, case: Case, start: Relaxed, work: float = math.inf) -> Relaxed:
        """An answer from a nearby one. It is rough where the simplex method would be slow."""
        traces, rows = self.traces, np.count_nonzero(start.duals)
        if traces.is_set_cover and traces.has_many_balls:
            covers = SetCovers(traces, case, start)
            relaxed = covers.solve(_GAP)
            self.work += covers.work
            return relaxed
        dense = rows >= max(_DENSE_ROWS, _DENSE_ROWS_PER_BALL * traces.budgets.sum())
        if not dense or traces.balls.outliers or traces.height > MAX_CLASSES:
            return self.vertex(case, work)
        game = Game(traces, case, start)
        relaxed = game.solve(2 * _GAP)
        self.work += game.work
        return relaxed

    def vertex(self, case: Case, work: float = math.inf) -> Relaxed:
        """An answer of the simplex method, which is unfinished if it takes more than the work."""
        master = self._master
        before = master.work
        master.enter(case)
        relaxed = master.solve(_GAP, work=work)
        self.work += master.work - before
        return relaxed
