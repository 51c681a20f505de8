"""Counted work. It limits the checks that can take far longer than reading their input does.

A step is about a microsecond. Steps are counted and not timed, so a limit means the same anywhere.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from optbench.validators.core.errors import InputError, NotApplicable

MAX_STEPS = 200_000_000

Tick: TypeAlias = Callable[[int], None]
"""Is told of work that is about to be done, and may raise to end it."""

_meter: ContextVar[Tick | None] = ContextVar("meter", default=None)
_steps_so_far = 0


class TooLong(NotApplicable):
    """A method has passed its own limit on steps or memory. No algorithm is to blame for that."""


class TooManyDigits(TooLong, InputError):
    """Numbers are too long to work with. Where they are an instance's, that is bad input."""


class Stop(Exception):
    """Whoever asked for the work has ended it, at a limit or by Ctrl-C. That refutes nothing.

    A solver answers with its best so far, and an algorithm has given up.
    """


def spend(steps: int) -> None:
    """Tell whoever asked for this check of work that is about to be done."""
    global _steps_so_far
    _steps_so_far += steps
    if meter := _meter.get():
        meter(steps)


def steps_so_far() -> int:
    """All that the kernel has spent in this process, whichever meter was told of it."""
    return _steps_so_far


def product_steps(bits: int, other_bits: int) -> int:
    """The steps of one product, quotient or gcd of integers with so many bits."""
    return 1 + ((bits + 64) * (other_bits + 64) >> 19)


@contextmanager
def metered(meter: Tick, free: int = 0) -> Iterator[None]:
    """Report what the kernel spends in this block beyond `free` steps. The meter may raise Stop."""

    def beyond_free(steps: int) -> None:
        nonlocal free
        free -= steps
        if free < 0:
            meter(steps)

    token = _meter.set(beyond_free if free else meter)
    try:
        yield
    finally:
        _meter.reset(token)


class Effort:
    """A tick with a limit of its own, whose steps also count for the tick that it is part of."""

    def __init__(self, most: int = MAX_STEPS, what: str = "the check", tick: Tick = spend) -> None:
        self.most, self.what, self.tick, self.steps = most, what, tick, 0

    def __call__(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.most:
            raise TooLong(f"{self.what} takes over {self.most:,} steps")
        self.tick(steps)
