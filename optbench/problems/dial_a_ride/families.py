"""Random requests, and those on which LAZY does worst (Baligács et al., 2022, Section 4)."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import Any, TypeAlias

from optbench.problems.challenge import Challenge
from optbench.solvers.dial_a_ride.algorithms.lazy import ALPHA
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact
from optbench.validators.core.records import NonNegative
from optbench.validators.dial_a_ride.records import MAX_REQUESTS

Fields: TypeAlias = dict[str, Any]
_EPSILON = Fraction(1, 1000)


def on_the_line(*requests: tuple[Exact | str, ...], capacity: int | None = 1) -> Fields:
    """Each request is (source, destination, release), or (place, release) for a visit."""
    named = [{"source": each[0], "destination": each[-2], "release": each[-1]} for each in requests]
    return {"requests": named, "capacity": capacity}


def _drawn(size: int, rng: Random, place: Callable[[], int]) -> Fields:
    if size > MAX_REQUESTS:
        raise InputError(f"there are at most {MAX_REQUESTS:,} requests")
    times = sorted(rng.randint(0, 5 * size) for _ in range(size))
    return on_the_line(*((place(), place(), time) for time in times), capacity=rng.randint(1, 3))


def random(size: int, rng: Random) -> Fields:
    """SIZE rides on the line, for a server with 1 to 3 seats."""
    return _drawn(size, rng, lambda: rng.randint(-9, 9))


def town(size: int, rng: Random) -> Fields:
    """SIZE rides in a grid of 5 by 5 crossings, from its middle."""
    pairs = [(at, at + 1) for at in range(25) if at % 5 < 4] + [(at, at + 5) for at in range(20)]
    edges = [(*pair, rng.randint(1, 4)) for pair in pairs]
    return _drawn(size, rng, lambda: rng.randrange(25)) | {"edges": edges, "origin": 12}


def _require(condition: bool, needs: str) -> None:
    if not condition:
        raise InputError(f"this construction needs {needs}")


def waiting(size: int, rng: Random, *, alpha: NonNegative = ALPHA) -> Fields:
    """Lemma 1: one visit, on which lazy has the ratio 1 + alpha."""
    return on_the_line((1, min(Fraction(1, 2), alpha)))


def late_visit(
    size: int, rng: Random, *, alpha: NonNegative = Fraction(5, 4), epsilon: NonNegative = _EPSILON
) -> Fields:
    """Proposition 1, repaired: lazy tends to 2 + 2/(3 alpha), for alpha from 1 to 1.457."""
    last = 3 * alpha + epsilon
    _require(alpha >= 1 and epsilon > 0, "alpha >= 1 and epsilon > 0")
    _require(3 * alpha + 2 - 2 * epsilon > alpha * last, "alpha below 1.457, and a small epsilon")
    return on_the_line((0, 1, epsilon), (0, epsilon - 1, 2 * epsilon), (2 - 3 * alpha, last))


def back_and_forth(
    size: int, rng: Random, *, alpha: NonNegative = Fraction(1, 2), epsilon: NonNegative = _EPSILON
) -> Fields:
    """Proposition 2: lazy tends to 1 + 3/(alpha + 1), for alpha below 1."""
    _require(0 < 2 * epsilon < alpha < 1 - epsilon, "0 < 2 epsilon < alpha < 1 - epsilon")
    half = Fraction(1, 2)
    early = [(half * epsilon, half, half * epsilon), (1, epsilon), (0, alpha + epsilon)]
    return on_the_line(*early, (half + epsilon, 1, alpha + 2 * epsilon), (1, alpha + 1 + epsilon))


def far_visit(
    size: int, rng: Random, *, alpha: NonNegative = Fraction(3, 4), epsilon: NonNegative = _EPSILON
) -> Fields:
    """Proposition 3: for alpha < 1, lazy tends to at least 2 + alpha + (1-alpha)/(2+3 alpha)."""
    _require(0 < 2 * epsilon < alpha < 1 - epsilon, "0 < 2 epsilon < alpha < 1 - epsilon")
    far, inverse, soon = 2 + alpha - epsilon, 1 / Fraction(alpha), alpha + 2 * epsilon
    first = (2 * inverse + 1 - 2 * alpha - epsilon, soon)
    between: list[tuple[Exact, Exact]]
    if 3 * alpha < 2:
        between = [(far, soon)]
    elif 3 * alpha**2 + alpha < 3 - epsilon:
        between = [first, (far, far)]
    else:
        second = (3 - (2 + alpha) * epsilon) * inverse + 1 - 2 * alpha
        between = [first, (second, far), (far, 3 + alpha - 3 * epsilon)]
    return on_the_line((0, 1, epsilon), (-alpha, alpha + epsilon), *between, (far, 2 + 3 * alpha))


def against_waiting(size: int, *, alpha: NonNegative = ALPHA) -> Iterator[Challenge]:
    """Each of the four constructions that exists for this alpha, with epsilon = 1/SIZE."""
    yield Challenge(waiting(size, Random(), alpha=alpha))
    for family in (late_visit, back_and_forth, far_visit):
        with suppress(InputError):
            yield Challenge(family(size, Random(), alpha=alpha, epsilon=Fraction(1, size)))


EXAMPLES = {
    "three-rides": lambda: on_the_line((1, 3, 1), (2, 4, 2), (3, 0, 3), capacity=2),
    "interrupted": lambda: on_the_line((0, 2, 1), (-1, 6)),
    "town": lambda: town(6, Random(1)),
}
