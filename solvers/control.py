"""Time limit, Ctrl-C, memory, seed and progress: what a running search needs from outside.

A search learns that it must end only by asking its control, and the control records each such
answer. So `cut_short` tells whether a limit had a say in the result, however early a phase ended.
"""

import copy
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal, Self, TypeAlias

from optbench.solvers.memory import MemoryWatch, is_out_of_memory
from optbench.validators.core.effort import Stop, steps_so_far

Reason: TypeAlias = Literal["interrupt", "time-limit", "memory"]
Progress: TypeAlias = Callable[[float | None, float | None], None]
"""Receives the best value and the best bound so far. Neither has been checked yet."""

THREADS = 2
"""The default. It does not follow the machine, since it has a say in which optimum is found."""
_GRACE = 0.6
"""Of the second or the tenth by which a run may overshoot, the part that a check may take."""


class Control:
    """One run's limits. Setting `interrupt` from any thread acts as Ctrl-C does."""

    def __init__(
        self,
        time_limit: float | None = None,
        seed: int = 0,
        progress: Progress | None = None,
        interrupt: threading.Event | None = None,
        threads: int = THREADS,
    ) -> None:
        self.started = time.monotonic()
        self.deadline = math.inf if time_limit is None else self.started + time_limit
        self.first_step = steps_so_far()
        self.seed, self.threads = seed, threads
        self.interrupt = interrupt or threading.Event()
        self._progress = progress
        self._memory: MemoryWatch | None = None
        self._records: tuple[set[Reason], ...] = (set(),)
        """Why this phase was cut short, and the same for each phase that it is part of."""
        self._last_call = self.deadline + _GRACE * max(1, (time_limit or 0) / 10)

    @property
    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        """Seconds left, which may be infinite."""
        return max(0.0, self.deadline - time.monotonic())

    @property
    def stopped(self) -> Reason | None:
        """Why the run must end, if it must. Whoever is told so counts as cut short."""
        if self.interrupt.is_set():
            return self.cut("interrupt")
        now = time.monotonic()
        if self._memory and self._memory.is_exhausted(now):
            return self.cut("memory")
        return self.cut("time-limit") if now >= self.deadline else None

    @property
    def cut_short(self) -> Reason | None:
        """Why this phase or a part of it has ended early, if one has."""
        gravest_first: tuple[Reason, ...] = ("interrupt", "memory", "time-limit")
        return next((reason for reason in gravest_first if reason in self._records[0]), None)

    def cut(self, reason: Reason = "time-limit") -> Reason:
        """Record that work is left undone. Code that decides so by `remaining` must call this."""
        for record in self._records:
            record.add(reason)
        return reason

    @property
    def overdue(self) -> bool:
        """Whether even the check of what was found must end: the whole run is past its limit."""
        now = time.monotonic()
        if self.interrupt.is_set():
            self._last_call = min(self._last_call, now + _GRACE)
        if now > self._last_call:
            self.cut("interrupt" if self.interrupt.is_set() else "time-limit")
        return now > self._last_call

    def check(self) -> None:
        """Raise Stop if the run must end."""
        if self.stopped:
            raise Stop

    def tick(self, _steps: int) -> None:
        """`check`, for kernel code that counts its work."""
        self.check()

    def report(self, value: float | None, bound: float | None) -> None:
        """Tell the caller where the search stands."""
        if self._progress:
            self._progress(value, bound)

    def share(self, fraction: float) -> Self:
        """The control of a phase that may take this fraction of the time left."""
        phase = copy.copy(self)
        phase.deadline = time.monotonic() + fraction * self.remaining
        phase._records = (set(), *self._records)
        return phase

    def reserving(self, seconds: float) -> Self:
        """The control of a phase that leaves so much time for what follows it, if that is any."""
        phase = copy.copy(self)
        phase.deadline -= max(0, seconds)
        return phase

    def for_search(self) -> Self:
        """The control of one search for an optimum, which also ends when memory runs out.

        Its record is its own, since a search that closes its gap has lost nothing by a cut.
        """
        search = copy.copy(self)
        search._records, search._memory = (set(),), MemoryWatch()
        return search

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """End the block at Stop or at a lack of memory, so that the best so far can be returned."""
        try:
            yield
        except Stop:
            pass
        except Exception as error:
            if self._memory is None or not is_out_of_memory(error):
                raise
            self._memory.exhausted = True
            self.cut("memory")

    def reporting(self, progress: Progress | None) -> Self:
        """The control of an inner search, whose bounds are not those of the run."""
        inner = copy.copy(self)
        inner._progress = progress
        return inner

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Turn a first Ctrl-C into a request to stop. A second one raises as usual."""
        in_main = threading.current_thread() is threading.main_thread()
        if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        first = math.inf

        def request_stop(_signal: int, _frame: object) -> None:
            nonlocal first
            first = min(first, time.monotonic())
            # A wrapper such as `timeout` or `sudo` forwards the terminal's signal a second time.
            if time.monotonic() > first + 0.5:
                raise KeyboardInterrupt
            self.interrupt.set()

        signal.signal(signal.SIGINT, request_stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
