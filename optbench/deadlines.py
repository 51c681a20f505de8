"""Ending Python code that does not look at the clock, by an exception raised from outside."""

import ctypes
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from types import FrameType
from typing import Any, Protocol, TypeAlias, TypeVar

from optbench.validators.core.effort import Stop
from optbench.validators.reading.text_file import paused_collector

Answer = TypeVar("Answer")
Overdue: TypeAlias = Callable[[FrameType | None], list[FrameType]]
"""Given the running frame, those that must end now, if any."""

_TICK = 0.05
_PATIENT_TICKS = 3
"""Our own code gets so long to stop by itself."""
_FRAGILE = (
    *(__name__, "importlib", "_frozen_importlib", "threading", "concurrent", "subprocess"),
    *("optbench.solvers.highs", "optbench.solvers.jit", "numba"),
)
"""Modules that an exception at an arbitrary place would leave broken for the next caller."""
_current_frames, _listing = sys._current_frames, threading.Lock()


class Overrun(BaseException):
    """Raised inside running code at its deadline. `except Exception` does not catch it."""


class Clock(Protocol):
    """Whatever can say that work must end, such as a solver's control."""

    @property
    def stopped(self) -> object:
        """True once it must."""


def in_time(control: Clock, work: Callable[[], Answer]) -> Answer:
    """The work's answer. Raises Stop if it goes on after the control has said stop."""
    ticks = 0

    def overdue(frame: FrameType | None) -> list[FrameType]:
        nonlocal ticks
        ticks += bool(control.stopped)
        frames = frames_within(_door, frame) if ticks > _PATIENT_TICKS else []
        names = (each.f_globals.get("__name__", "") for each in frames)
        return [] if any(name.startswith(_FRAGILE) for name in names) else frames

    try:
        with ending(overdue):
            return _door(work)
    except Overrun:
        raise Stop from None


def _door(work: Callable[[], Answer]) -> Answer:
    return work()


def frames_within(door: Callable[..., Any], frame: FrameType | None) -> list[FrameType]:
    """The frames that a call of this function has led to; none if no such call is running."""
    frames = []
    while frame is not None and frame.f_code is not door.__code__:
        frames.append(frame)
        frame = frame.f_back
    return [] if frame is None else frames


def running_frames() -> dict[int, FrameType]:
    """Each thread's frame, as `sys._current_frames` gives it, with the collector held off.

    Python 3.11 holds the lock on its list of threads during that call. If a collection then lets
    another thread start or end, the whole process hangs (CPython issue 106883).
    """
    with _listing, paused_collector():
        return _current_frames()


def ending(overdue: Overdue) -> AbstractContextManager[None]:
    """Raise Overrun in this thread at every tick at which some of its frames are overdue."""
    in_main = threading.current_thread() is threading.main_thread()
    return (_alarm if in_main and hasattr(signal, "setitimer") else _watcher)(overdue)


def _end_at_next_line(_frame: FrameType, event: str, _argument: object) -> Any:
    if event == "line":
        raise Overrun
    return _end_at_next_line


@contextmanager
def _alarm(overdue: Overdue) -> Iterator[None]:
    tracer, rings = sys.gettrace(), 0

    def ring(_signal: int, frame: FrameType | None) -> None:
        nonlocal rings
        if frames := overdue(frame):
            rings += 1
            if rings > 2:
                # A bare `except:` swallows Overrun, so it is raised again on the next line.
                for each in frames:
                    each.f_trace = _end_at_next_line
                sys.settrace(lambda *_: None)
            raise Overrun

    handler = signal.signal(signal.SIGALRM, ring)
    pending, interval = signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
    began = time.monotonic()
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if pending:
            left = max(pending - (time.monotonic() - began), 1e-3)
            signal.setitimer(signal.ITIMER_REAL, left, interval)
        if rings > 2:
            sys.settrace(tracer)


@contextmanager
def _watcher(overdue: Overdue) -> Iterator[None]:
    """Where no signal can be had: on Windows, and outside the main thread, as in a Dask worker.

    Python has no other way to raise an exception in a thread. It cannot wake one that sleeps.
    """
    thread, finished = threading.get_ident(), threading.Event()

    def watch() -> None:
        while not finished.wait(_TICK):
            if overdue(running_frames().get(thread)):
                raised = ctypes.py_object(Overrun)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), raised)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        with suppress(Overrun):
            watcher.join()
