"""The hard inputs of Smedira and Shmoys (2022), and of the lower-bound LP."""

from collections.abc import Iterator
from random import Random
from typing import Annotated, Any

from optbench.problems.challenge import Challenge
from optbench.validators.bin_packing import BinPacking
from optbench.validators.core.errors import InputError
from optbench.validators.core.online import Game
from optbench.validators.core.records import Count, Whole, within
from optbench.validators.mpas.checks import book


def _in_order(capacity: int, *runs: tuple[int, int]) -> dict[str, Any]:
    sizes, quantities = zip(*(run for run in runs if run[1]), strict=True)
    return {"capacity": capacity, "sizes": sizes, "quantities": quantities}


def hard(size: int, rng: Random) -> dict[str, Any]:
    """Appendix A: OPT = SIZE, and smedira-shmoys tends to 427/297 of that."""
    return _in_order(10_000, (3438, 2 * size), (2501, size), (623, size))


_GROUPS = (
    ((34, 8), (60, 5)),
    ((38, 2), (60, 2)),
    ((34, 8), (26, 11), (68, 14)),
    ((45, 2), (26, 11), (60, 8)),
    ((22, 10), (26, 11), (60, 8)),
    ((22, 10), (26, 11), (34, 24)),
    ((26, 11), (60, 9)),
    ((26, 11), (34, 24)),
    ((45, 10), (60, 11)),
    ((60, 1), (70, 1)),
)
"""For each rematching step, the sizes in hundredths and the counts of one of its groups."""


def rematching(
    size: int, rng: Random, *, step: Annotated[Whole, within(1, 10)] = 5
) -> dict[str, Any]:
    """The items of SIZE groups of one --step of the rematching in smedira-shmoys."""
    return _in_order(100, *((length, count * size) for length, count in _GROUPS[step - 1]))


def thirds(size: int, rng: Random) -> dict[str, Any]:
    """Theorem 3: 3 SIZE thirds then, with chance 3/5, as many two-thirds; E[ratio] >= 6/5."""
    return _in_order(3, (1, 3 * size), (2, 3 * size * (rng.randrange(5) < 3)))


def two_phase(
    size: int, rng: Random, *, t: Annotated[Whole, within(3)] = 10, q: Count = 1
) -> dict[str, Any]:
    """The LP's inputs: SIZE q t items of size 1, then SIZE t of size t - q, if q > 0."""
    if 2 * q >= t:
        raise InputError(f"--q must be below half of --t {t}")
    return _in_order(t, (1, size * t * (q or 1)), (t - q, size * t * bool(q)))


def _watch_the_middle(opening: BinPacking) -> Game[dict[str, Any]]:
    count, covering = sum(opening.copies), 0
    for item in range(count):
        start = yield from book(item, 1, 3)
        covering += 2 * start <= 3 < 2 * start + 2
    return _in_order(3, (1, count), (2, count * (5 * covering >= count)))


def adaptive_thirds(size: int) -> Iterator[Challenge]:
    """Theorem 2: 3 SIZE thirds, then as many two-thirds iff a fifth of them cover the middle."""
    yield Challenge(_in_order(3, (1, 3 * size)), _watch_the_middle)


def oblivious_phases(size: int, *, t: Annotated[Whole, within(3, 1000)] = 3) -> Iterator[Challenge]:
    """The LP's inputs, which share their small items: they stop, or go on with each q < t/2."""
    yield Challenge(_in_order(t, (1, size * t)))
    for q in range(1, (t + 1) // 2):
        yield Challenge(_in_order(t, (1, size * t), (t - q, size * t // q)))


EXAMPLES = {
    "clinic": lambda: {
        "capacity": 480,
        "sizes": [240, 90, 180, 120, 45, 300, 160, 60, 210, 120, 30, 165, 270, 90, 150, 135],
    },
}
