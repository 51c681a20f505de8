"""Checks of the settings that commands share: counts, numbers, names, the clock and the cores."""

import math
import os
import threading
from collections.abc import Iterable
from numbers import Integral
from typing import Protocol, TypeVar

from optbench.solvers.control import THREADS, Control, Progress
from optbench.validators.core.errors import InputError, unknown
from optbench.validators.core.exact import Exact, rational

MAX_THREADS, MAX_WORKERS = 64, 512


class _HasName(Protocol):
    @property
    def name(self) -> str: ...


Named = TypeVar("Named", bound=_HasName)


def by_name(noun: str, name: object, choices: Iterable[Named]) -> Named:
    """The algorithm, family or adversary of this name. The error lists the choices."""
    known = {each.name: each for each in choices}
    if not isinstance(name, str) or name not in known:
        raise unknown(noun, name, known)
    return known[name]


def check_count(name: str, given: object, least: int = 1, most: float = math.inf) -> int:
    """An option that is a whole number in a range."""
    if isinstance(given, Integral) and not isinstance(given, bool) and least <= int(given) <= most:
        return int(given)
    upper = f"to {most:,}" if most < math.inf else "up"
    raise InputError(f"{name} is a whole number from {least} {upper}, not {given!r:.40}")


def cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def number_option(name: str, given: object) -> Exact:
    """An option's exact number, such as 2, "11/9" or 0.1."""
    try:
        return rational(given)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def new_control(
    time_limit: float | None,
    seed: int = 0,
    progress: Progress | None = None,
    interrupt: threading.Event | None = None,
    threads: int = THREADS,
) -> Control:
    """Start the clock, after checking the user's settings."""
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
        raise InputError(f"the time limit is a number of seconds from 0 up, not {time_limit!r}")
    seed = check_count("the seed", seed, 0, 2**64 - 1)
    threads = check_count("threads", threads, 1, MAX_THREADS)
    return Control(time_limit, seed, progress, interrupt, threads)
