"""The compiled loop of the local search, on the lists that `lists` builds."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optbench.solvers.jit import jit

Array: TypeAlias = NDArray[Any]

_WHOLE = "int64[::1]"
_LISTS = f"uint32[::1], uint16[::1], {_WHOLE}, uint32[::1], int64[:, ::1], uint16[:, ::1]"
_PROBES = 8
"""With many equal balls, so many sites around a witness tell which of them are near it."""
_HEAVY = 10
"""The mean weight at which all weights are halved."""


@jit(f"int64({_LISTS}, " + 4 * f"{_WHOLE}, " + "int64, boolean, int64, int64)")
def relocate(  # noqa: C901 (one loop, so that numba compiles it as one)
    members: Array,
    needs: Array,
    starts: Array,
    near: Array,
    ends: Array,
    late: Array,
    sites: Array,
    kinds: Array,
    placed: Array,
    weights: Array,
    outliers: int,
    halving: bool,
    effort: int,
    seed: int,
) -> int:
    """Move balls until the witnesses are covered or the effort is spent; return what is left of it.

    Each step moves one ball onto an uncovered witness, at the least loss of weight. Unless that is
    a gain, the uncovered witnesses grow heavier. `kinds` ascends, and `placed` has positions in
    `sites`. The scheme follows Zhang, Lü, Su et al. (2020), with classes of balls added.
    With `halving`, the weights are halved whenever they have piled up.

    The last witnesses are in no site's list. `late[site]` has their levels.
    """
    width, size, slots, height = len(sites), len(ends), len(kinds), ends.shape[1] - 1
    covers, owners = np.zeros(size, np.int64), np.zeros(size, np.int64)
    loss, moved, marked = np.zeros((3, slots), np.int64)
    left = np.zeros((height, width), np.int32)
    # Of the weight that only one ball covers, what it keeps on moving to each site.
    keeps = np.zeros((slots, width), np.int64)
    # The uncovered weight that each class collects at each site, beyond the class below it.
    finds, found = np.zeros((height, width), np.int64), np.zeros(width, np.int64)
    uncovered, places, count = np.zeros(size, np.int64), np.zeros(size, np.int64), 0
    firsts = np.zeros(height + 1, np.int64)
    for kind in kinds:
        firsts[kind + 1] += 1
    for kind in range(height):
        firsts[kind + 1] += firsts[kind]
    listed, crowded = size - late.shape[1], slots > 2 * _PROBES * height

    def book(witness: int, amount: int) -> int:
        """Adds to the tables what a witness counts for, and returns the work done."""
        if covers[witness] == 1:
            slot = owners[witness]
            loss[slot] += amount
            row, reached = keeps[slot], near[ends[witness, 0] : ends[witness, kinds[slot] + 1]]
            for site in reached:
                row[site] += amount
            return 10 + len(reached)
        if covers[witness] == 0:
            for kind in range(height):
                for at in range(ends[witness, kind], ends[witness, kind + 1]):
                    finds[kind, near[at]] += amount
            return int(10 * height + ends[witness, height] - ends[witness, 0])
        return 0

    for slot in range(slots):
        for at in range(starts[sites[placed[slot]]], starts[sites[placed[slot]] + 1]):
            if needs[at] <= kinds[slot]:
                covers[members[at]] += 1
                owners[members[at]] += slot
        for at in range(size - listed):
            if late[placed[slot], at] <= kinds[slot]:
                covers[listed + at] += 1
                owners[listed + at] += slot
    total = 0
    for witness in range(size):
        total += weights[witness]
        book(witness, weights[witness])
        if covers[witness] == 0:
            uncovered[count], places[witness], count = witness, count, count + 1

    step, shifts, changed = 10, np.zeros(size, np.int64), np.zeros(2 * size, np.int64)
    while effort > 0:
        step += 1
        if count <= outliers:
            return effort
        seed = (seed * 48271 + 11) % 2147483647
        target, rest = uncovered[seed % count], 1 + (seed >> 8) % 2 if slots > 3 else 0
        options = near[ends[target, 0] : ends[target, height]]
        if crowded:
            # A ball far from the target keeps nothing, so of those only the lightest is tried.
            stride = 1 + len(options) // _PROBES
            for site in options[(seed >> 10) % stride :: stride]:
                for witness in members[starts[sites[site]] : starts[sites[site] + 1]]:
                    if covers[witness] == 1:
                        marked[owners[witness]] = step
                effort -= starts[sites[site] + 1] - starts[sites[site]]

        best, best_age, best_slot, best_site = -(2**62), 0, -1, -1
        found[: len(options)] = 0
        for kind in range(height):
            for at in range(len(options)):
                found[at] += finds[kind, options[at]]
            lightest, least = -1, 2**62
            for slot in range(firsts[kind], firsts[kind + 1] * crowded):
                if loss[slot] < least and step - moved[slot] > rest:
                    lightest, least = slot, loss[slot]
            reached = ends[target, kind + 1] - ends[target, 0]
            for slot in range(firsts[kind], firsts[kind + 1]):
                if (crowded and marked[slot] != step and slot != lightest) or (
                    step - moved[slot] <= rest
                ):
                    continue
                row, lost = keeps[slot], loss[slot]
                for at in range(reached):
                    change = found[at] + row[options[at]] - lost
                    if change < best or step - left[kind, options[at]] <= 2:
                        continue
                    age = moved[slot] + left[kind, options[at]]
                    if change > best or age < best_age:
                        best, best_age, best_slot, best_site = change, age, slot, options[at]
                effort -= 5 + reached
        effort -= 50 + height * len(options) + 2 * slots

        if best_slot >= 0:
            kind, old = kinds[best_slot], placed[best_slot]
            placed[best_slot], moved[best_slot], left[kind, old] = best_site, step, step
            touched = 0
            for place, shift in ((best_site, 1), (old, -1)):
                for at in range(starts[sites[place]], starts[sites[place] + 1]):
                    if needs[at] <= kind:
                        shifts[members[at]] += shift
                        changed[touched], touched = members[at], touched + 1
                for at in range(size - listed):
                    if late[place, at] <= kind:
                        shifts[listed + at] += shift
                        changed[touched], touched = listed + at, touched + 1
            effort -= 3 * touched + size - listed
            for witness in changed[:touched]:
                shift, shifts[witness] = shifts[witness], 0
                if not shift:
                    continue
                effort -= book(witness, -weights[witness])
                if covers[witness] == 0:
                    count -= 1
                    last = uncovered[count]
                    uncovered[places[witness]], places[last] = last, places[witness]
                covers[witness] += shift
                owners[witness] += shift * best_slot
                if covers[witness] == 0:
                    uncovered[count], places[witness], count = witness, count, count + 1
                effort -= book(witness, weights[witness])
        if best <= 0:
            for witness in uncovered[:count]:
                weights[witness] += 1
                effort -= book(witness, 1)
            total += count
        if halving and total > _HEAVY * size:
            for witness in range(size):
                half = weights[witness] // 2
                weights[witness], total = weights[witness] - half, total - half
                effort -= book(witness, -half)
    return 0
