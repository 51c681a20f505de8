"""What the families of the stochastic problems share."""

from collections.abc import Callable, Iterator
from random import Random

from optbench.problems.challenge import Challenge
from optbench.problems.graph_families import Fields
from optbench.validators.core.errors import InputError


def check_size(size: int, most: int, least: int = 1) -> None:
    """Refuse a size before anything is built."""
    if not least <= size <= most:
        raise InputError(f"the size of this family is from {least} to {most:,}, not {size:,}")


def against(
    family: Callable[[int, Random], Fields], most: int
) -> Callable[[int], Iterator[Challenge]]:
    """An adversary that need not watch the moves, since chance decides what they reveal.

    Above the size `most` the optimum is only bounded, and a ratio would overstate what is forced.
    """

    def challenges(size: int) -> Iterator[Challenge]:
        if size > most:
            raise InputError(f"this adversary's optimum is exact up to size {most}, not {size:,}")
        yield Challenge(family(size, Random(0)))

    return challenges
