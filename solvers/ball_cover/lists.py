"""The compiled loops of `incidence`. `levels[witness, site]` is the least class that covers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optbench.solvers.jit import jit

Array: TypeAlias = NDArray[Any]

_LEVELS = "uint8[:, ::1]", "uint16[:, ::1]"
_LIST, _WHOLE = "uint32[::1]", "int64[::1]"
_BY_SITE = f"{_LIST}, uint16[::1], {_WHOLE}"
_BY_WITNESS = f"{_LIST}, int64[:, ::1]"


@jit([f"Tuple(({_BY_SITE}, {_WHOLE}))({levels}, int64)" for levels in _LEVELS])
def witnesses_by_site(levels: Array, height: int) -> tuple[Array, Array, Array, Array]:
    """A site reaches `members[starts[site]:starts[site + 1]]`, each with the class in `needs`.

    The last array is greater at a site than at any that it dominates.
    """
    size, width = levels.shape
    counts = np.zeros(width, np.int32)
    for witness in range(size):
        for site in range(width):
            counts[site] += levels[witness, site] < height
    starts = np.zeros(width + 1, np.int64)
    for site in range(width):
        starts[site + 1] = starts[site] + counts[site]
    members, needs = np.empty(starts[-1], np.uint32), np.empty(starts[-1], np.uint16)
    free, totals = starts.copy(), np.zeros(width, np.int64)
    for first in range(0, width, 256):  # so that the lists being written stay in the cache
        for witness in range(size):
            row = levels[witness, first : first + 256]
            for at in range(len(row)):
                if row[at] < height:
                    members[free[first + at]], needs[free[first + at]] = witness, row[at]
                    free[first + at] += 1
                    totals[first + at] += height - row[at]
    return members, needs, starts, totals


@jit(f"Tuple(({_BY_WITNESS}))({_BY_SITE}, {_WHOLE}, int64, int64)")
def sites_by_witness(
    members: Array, needs: Array, starts: Array, sites: Array, size: int, height: int
) -> tuple[Array, Array]:
    """Class c covers a witness from `sites[near[ends[witness, 0]:ends[witness, c + 1]]]`."""
    ends, total = np.zeros((size, height + 1), np.int64), 0
    for site in sites:
        for at in range(starts[site], starts[site + 1]):
            ends[members[at], needs[at] + 1] += 1
    for witness in range(size):
        ends[witness, 0] = total
        for kind in range(1, height + 1):
            ends[witness, kind], total = total, total + ends[witness, kind]
    near = np.empty(total, np.uint32)
    for place, site in enumerate(sites):
        for at in range(starts[site], starts[site + 1]):
            near[ends[members[at], needs[at] + 1]] = place
            ends[members[at], needs[at] + 1] += 1
    return near, ends


@jit([f"{_WHOLE}({levels}, {_BY_SITE}, {_WHOLE}, int64)" for levels in _LEVELS])
def dominators(
    levels: Array, members: Array, needs: Array, starts: Array, order: Array, effort: int
) -> Array:
    """For each site an earlier one that is as good for every witness, or else the site itself.

    The effort grows with each one that is found, so the search ends early only where they are few.
    """
    best, firsts = np.arange(len(order)), np.zeros(len(levels) + 1, np.int64)
    for witness in members:
        firsts[witness + 1] += 1
    for witness in range(len(levels)):
        firsts[witness + 1] += firsts[witness]
    # For each witness, the undominated sites that reach it.
    kept, counts = np.empty(len(members), np.uint32), np.zeros(len(levels), np.int64)
    for site in order:
        own, own_needs = members[starts[site] : starts[site + 1]], needs[starts[site] :]
        if effort < 0 or not len(own):
            continue
        rarest, telling = own[0], 0
        for witness in own:
            rarest = witness if counts[witness] < counts[rarest] else rarest
        for other in kept[firsts[rarest] : firsts[rarest] + counts[rarest]][::-1]:
            effort -= 1
            # The witness that told the last pair apart often tells this one apart too.
            if levels[own[telling], other] > own_needs[telling]:
                continue
            telling = 0
            while telling < len(own) and levels[own[telling], other] <= own_needs[telling]:
                telling += 1
            effort -= telling
            if telling == len(own):
                best[site], effort = other, effort + 5000
                break
        for witness in own[: len(own) * (best[site] == site)]:
            kept[firsts[witness] + counts[witness]] = site
            counts[witness] += 1
    return best


@jit(f"float64[:, ::1]({_BY_SITE}, {_WHOLE}, float64[::1], int64)")
def gains(
    members: Array, needs: Array, starts: Array, sites: Array, weights: Array, height: int
) -> Array:
    """Classes by these sites: the weight that each ball collects."""
    table, exactly = np.empty((height, len(sites))), np.zeros(height)
    for place, site in enumerate(sites):
        for at in range(starts[site], starts[site + 1]):
            exactly[needs[at]] += weights[members[at]]
        total = 0.0
        for kind in range(height):
            total += exactly[kind]
            table[kind, place], exactly[kind] = total, 0.0
    return table
