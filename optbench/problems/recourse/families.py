"""Random arrivals, tight ones, and the adversaries of Liu and Toole-Charignon (2022)."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from optbench.problems.challenge import Challenge
from optbench.validators.core.errors import InputError
from optbench.validators.core.online import Game
from optbench.validators.core.records import NonNegative, Rational
from optbench.validators.recourse import Arrivals
from optbench.validators.recourse.guarantees import flips_allowed
from optbench.validators.recourse.histories import reveal
from optbench.validators.recourse.holding import Holding
from optbench.validators.recourse.prefix import Arrival, Prefix, Variant
from optbench.validators.recourse.records import MAX_ARRIVALS

_MAX_BIPARTITE = 700
"""More would pass the limit on arrivals times edges."""
_EDGE_ARRIVALS = {"variant": "matching", "arrival_model": "edge"}


def by_vertex(variant: Variant, earlier: Sequence[Iterable[int]]) -> dict[str, Any]:
    """The fields in which vertex v arrives with the neighbours earlier[v]."""
    edges = [(other, vertex) for vertex, near in enumerate(earlier) for other in near]
    return {"variant": variant, "vertices": list(range(len(earlier))), "edges": edges}


def _limited(arrivals: int, most: int = MAX_ARRIVALS) -> int:
    if arrivals > most:
        raise InputError(f"that is {arrivals:,} arrivals, and the limit is {most:,}")
    return arrivals


def random(size: int, rng: Random, *, degree: NonNegative = 3) -> dict[str, Any]:
    """SIZE vertices of mean --degree, for independent set unless --variant says otherwise."""
    chance = float(degree / max(_limited(size) - 1, degree + 2))
    edges = [pair for pair in itertools.combinations(range(size), 2) if rng.random() < chance]
    rng.shuffle(edges)
    return {"vertices": list(range(size)), "edges": edges}


def bipartite(size: int, rng: Random, *, t: Rational = 2) -> dict[str, Any]:
    """Theorem 3 against tas, whose amortized recourse tends to t/(t - 1) at its switches."""
    own, other, earlier = [0], list[int](), [list[int]()]
    for vertex in range(1, _limited(size, _MAX_BIPARTITE)):
        earlier.append(list(own))
        other.append(vertex)
        if len(other) > t * len(own):
            own, other = other, own
    return by_vertex("independent-set", earlier) | {"t": t}


def path(size: int, rng: Random) -> dict[str, Any]:
    """Theorem 6: 2 SIZE + 1 edges at alternate ends of a path; l-greedy pays SIZE(SIZE + 1)."""
    _limited(2 * size + 1)
    edges = [edge for k in range(size) for edge in ((2 * k, 2 * k + 2), (2 * k + 1, 2 * k + 3))]
    return {**_EDGE_ARRIVALS, "edges": [(0, 1), *edges], "t": Fraction(size + 2, size + 1)}


def pendant_pairs(size: int, rng: Random, *, t: Rational = Fraction(4, 3)) -> dict[str, Any]:
    """SIZE rounds of two leaves on an alternating path; l-greedy's recourse per edge tends to L."""
    if not 1 < t < 2:
        raise InputError("--t must lie between 1 and 2")
    chain, edges = [0, 1], [(0, 1)]
    for leaf in range(2, _limited(2 * size + 1), 2):
        chain = chain[: 2 * flips_allowed(t)]
        edges += [(chain[0], leaf), (chain[-1], leaf + 1)]
        chain = [leaf, *chain, leaf + 1]
    return {**_EDGE_ARRIVALS, "edges": edges, "t": t}


def apex(size: int, rng: Random) -> dict[str, Any]:
    """Theorem 9: SIZE edges, then a vertex joined to all; duo-halve holds 2 OPT - 2 vertices."""
    pairs = [[vertex - 1] * (vertex % 2) for vertex in range(_limited(2 * size + 1) - 1)]
    return by_vertex("vertex-cover", [*pairs, range(2 * size)])


def band(size: int, rng: Random) -> dict[str, Any]:
    """Each vertex is joined to those 1, 2 and 4 before it; duo-halve pays 3 per vertex."""
    earlier = [[at - back for back in (4, 2, 1) if back <= at] for at in range(_limited(size))]
    return by_vertex("vertex-cover", earlier)


def _grow_the_other_side(size: int, opening: Arrivals) -> Game[dict[str, Any]]:
    prefix, earlier = Prefix(opening.variant), list[list[int]]()
    sides, held = (list[int](), list[int]()), Holding(opening.variant)
    for vertex in range(size):
        own, other = sides if held.values.keys() & sides[0] else sides[::-1]
        earlier.append(list(own))
        other.append(vertex)
        yield from reveal(prefix, held, Arrival(vertex, tuple((end, vertex) for end in own)))
    return by_vertex(opening.variant, earlier)


def bipartite_adversary(size: int, *, t: Rational = 2) -> Iterator[Challenge]:
    """A complete bipartite graph grows on the side that does not hold the solution."""
    opening = by_vertex("independent-set", [[]]) | {"t": t}
    yield Challenge(opening, partial(_grow_the_other_side, _limited(size, _MAX_BIPARTITE)))


def _grow_the_path(size: int, opening: Arrivals) -> Game[dict[str, Any]]:
    prefix, edges = Prefix("matching"), [(0, 1)]
    line, links, held = [0, 1], [0], Holding("matching")
    yield from reveal(prefix, held, Arrival(None, (edges[0],)))
    for vertex in range(2, 2 * size + 2):
        # An odd path ends up with its 1st, 3rd, ... edges. The end that changes more is chosen.
        wanted = [set(links[first::2]) ^ held.values.keys() for first in (1, 0)]
        if len(wanted[0]) > len(wanted[1]):
            line, links = line[::-1], links[::-1]
        links.append(len(edges))
        edges.append((line[-1], vertex))
        line.append(vertex)
        yield from reveal(prefix, held, Arrival(None, (edges[-1],)))
    return {"edges": edges}


def path_adversary(size: int) -> Iterator[Challenge]:
    """A path grows to 2 SIZE + 1 edges, each time at the end that costs the algorithm more."""
    yield Challenge(path(size, Random()), partial(_grow_the_path, size))


def apex_adversary(size: int) -> Iterator[Challenge]:
    """Disjoint edges, then a vertex joined to all."""
    yield Challenge(apex(size, Random()))


EXAMPLES = {
    "switches": lambda: by_vertex("independent-set", [[], [0], [0], [0], *[[1, 2, 3]] * 6]),
    "star": lambda: by_vertex("vertex-cover", [[], [0], [0], [0]]),
    "pendants": lambda: {
        **_EDGE_ARRIVALS,
        "edges": [(2, 3), (1, 2), (3, 4), (0, 1), (4, 5), (0, 6), (3, 7)],
        "t": "4/3",
    },
}
