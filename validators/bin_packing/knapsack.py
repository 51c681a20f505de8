"""The kernel's knapsack: is there a bin whose items weigh at least so much?

A dynamic program gives, for each suffix of the items and each room, the most weight that fits. It
is a table where the capacity is small, and a list of undominated (load, weight) states where it is
not. It knows nothing of conflicts and cuts, so it only prunes a depth-first search that does. The
items that they touch come first; after those the program is exact and the search walks straight.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optbench.validators.bin_packing.records import Cut
from optbench.validators.core.effort import Effort, Tick, TooLong, product_steps, spend
from optbench.validators.core.exact import make_room

MAX_BYTES = 2**28
"""The limit on the states of the dynamic program."""
MAX_CELLS = 2**24
"""A table with more cells than this gives way to lists of states."""
MAX_PIECES = 200_000
MAX_STEPS = 3_000_000
"""The limit on the search."""

_Most: TypeAlias = Callable[[int, int], int]
"""From the first piece that may be used and the room, to a ceiling on the weight that they add."""


@dataclass(frozen=True)
class Bins:
    """What one bin may hold."""

    capacity: int
    demands: Mapping[int, int]
    waste: int
    """The most room that it may leave."""
    apart: Collection[tuple[int, int]] = ()
    """Pairs of sizes that it may not hold both of."""


class Piece(NamedTuple):
    """Some copies of one size, taken all or not at all."""

    size: int
    copies: int
    load: int
    weight: int


def bundles(
    capacity: int, demands: Mapping[int, int], order: Iterable[int]
) -> list[tuple[int, int]]:
    """Each size in bundles of 1, 2, 4, ... copies, whose subsets give every count that fits."""
    found = []
    for size in order:
        left, copies = min(demands[size], capacity // size), 1
        while left > 0:
            found.append((size, min(copies, left)))
            left, copies = left - copies, 2 * copies
    return found


def count_bundles(capacity: int, demands: Mapping[int, int]) -> int:
    """How many bundles there are."""
    return sum(min(demand, capacity // size).bit_length() for size, demand in demands.items())


def _pieces(bins: Bins, weights: Mapping[int, int], order: Sequence[int]) -> list[Piece]:
    bundled = bundles(bins.capacity, bins.demands, order)
    return [Piece(size, copies, copies * size, copies * weights[size]) for size, copies in bundled]


def _table(bins: Bins, pieces: Sequence[Piece], total: int) -> _Most:
    table = np.empty((len(pieces) + 1, bins.capacity + 1), np.int64)
    # A bin that leaves too much room stays negative, whatever it holds.
    table[-1] = np.where(np.arange(bins.capacity + 1) <= bins.waste, 0, -total - 1)
    for at in reversed(range(len(pieces))):
        _, _, load, weight = pieces[at]
        row, later = table[at], table[at + 1]
        row[:load] = later[:load]
        np.maximum(later[load:], later[:-load] + weight, out=row[load:])
    return table.item


def _fronts(bins: Bins, pieces: Sequence[Piece], total: int, least: int, tick: Tick) -> _Most:
    # Weights are lifted so that little is lost when a weight per unit of size is rounded up.
    capacity = bins.capacity
    reach = total + least + capacity * max(-(-piece.weight // piece.load) for piece in pieces)
    small = max(reach, capacity) < 2**61
    lift, state_bytes = (2**61 // reach, 16) if small else (capacity, 80 + reach.bit_length() // 4)
    rates = [0]
    for piece in pieces:
        rates.append(max(rates[-1], -(-piece.weight * lift // piece.load)))

    loads: NDArray[Any] = np.zeros(1, np.int64 if capacity < 2**61 else object)
    gains: NDArray[Any] = np.zeros(1, np.int64 if small else object)
    fronts, stored = [(loads, gains)], 1
    per_state = 1 / 16 if small else product_steps(reach.bit_length(), capacity.bit_length())
    for at in reversed(range(len(pieces))):
        if not len(loads) or loads[0] > capacity - pieces[at].load:
            fronts.append(fronts[-1])
            continue
        tick(25 + int(len(loads) * per_state))
        fits = loads <= capacity - pieces[at].load
        loads = np.concatenate([loads, loads[fits] + pieces[at].load])
        gains = np.concatenate([gains, gains[fits] + pieces[at].weight])
        order = np.argsort(loads, kind="stable")
        loads, gains = loads[order], gains[order]
        # A state must beat every lighter one, and get there if earlier pieces fill its room.
        keep = gains * lift + (capacity - loads).astype(gains.dtype) * rates[at] >= least * lift
        keep[1:] &= gains[1:] > np.maximum.accumulate(gains)[:-1]
        loads, gains = loads[keep], gains[keep]
        fronts.append((loads, gains))
        stored += len(loads) + 16
        if (stored + 8 * len(loads)) * state_bytes > MAX_BYTES:
            raise TooLong("the knapsack has too many states")

    def most(at: int, room: int) -> int:
        loads, gains = fronts[-1 - at]
        fitting = loads.searchsorted(room, "right")
        return int(gains[fitting - 1]) if fitting else -total - 1

    return most


def tabulated(capacity: int, pieces: int) -> bool:
    """Whether the dynamic program is a table. Only then does the limit on waste make it tighter."""
    return (pieces + 1) * (capacity + 1) <= MAX_CELLS


def ceilings(
    bins: Bins,
    weights: Mapping[int, int],
    least: int,
    first: Collection[int],
    tick: Tick,
) -> tuple[list[Piece], _Most]:
    """The pieces in order, and ceilings that hold for every bin that weighs `least` or more."""
    weight_bits, size_bits = max(weights.values()).bit_length(), bins.capacity.bit_length()
    count = count_bundles(bins.capacity, bins.demands)
    if count > MAX_PIECES:
        raise TooLong(f"the knapsack has over {MAX_PIECES:,} pieces")
    make_room(2 * count, weight_bits + size_bits)
    tick(5 * count * product_steps(weight_bits, size_bits))
    rest = sorted(weights.keys() - first, reverse=True)
    pieces = _pieces(bins, weights, sorted(first, reverse=True) + rest)
    total = sum(piece.weight for piece in pieces)
    if total < least:
        return [], lambda _at, _room: 0
    if tabulated(bins.capacity, count) and total < 2**62:
        tick(count * (2 + bins.capacity // 500))
        return pieces, _table(bins, pieces, total)
    # Any order is sound. With the best rates last, states are pruned soonest.
    touched = sum(piece.size in first for piece in pieces)
    pieces[touched:] = sorted(pieces[touched:], key=lambda p: (p.weight << 2 * size_bits) // p.load)
    return pieces, _fronts(bins, pieces, total, least, tick)


def _search(
    bins: Bins,
    pieces: Sequence[Piece],
    most: _Most,
    least: int,
    cuts: Sequence[Cut],
    tick: Tick,
) -> Counter[int] | None:
    conflicts, cuts_of = defaultdict(set), defaultdict(list)
    for one, other in bins.apart:
        conflicts[one].add(other)
        conflicts[other].add(one)
    for cut in cuts:
        members = set(cut.sizes)
        for size in members:
            cuts_of[size].append((members, cut.weight))

    pending: list[tuple[int, int, int, dict[int, int]]] = [(0, bins.capacity, 0, {})]
    effort, prepaid = Effort(MAX_STEPS, "the knapsack's search", tick), 0
    while pending:
        first, room, weight, held = pending.pop()
        if weight >= least and room <= bins.waste:
            return Counter(held)
        for at in range(first, len(pieces)):
            if prepaid <= 0:
                effort((100 - prepaid) * (1 + least.bit_length() // 8192))
                prepaid = 100
            prepaid -= 1
            if weight + most(at, room) < least:
                break
            size, copies, load, gain = pieces[at]
            if load > room or weight + gain + most(at + 1, room - load) < least:
                continue
            prepaid -= (1 + len(held)) * (1 + len(cuts_of[size]))
            twins = copies > 1 and size in conflicts[size]
            if twins or not conflicts[size].isdisjoint(held):
                continue
            for members, penalty in cuts_of[size]:
                unpaired = sum(held[other] for other in held if other in members) % 2
                gain -= penalty * ((unpaired + copies) // 2)
            larger = {**held, size: held.get(size, 0) + copies}
            pending.append((at + 1, room - load, weight + gain, larger))
    return None


def heavy_bin(
    bins: Bins,
    weights: Mapping[int, int],
    least: int,
    cuts: Sequence[Cut] = (),
    tick: Tick = spend,
) -> Counter[int] | None:
    """The sizes in some bin that weighs `least` > 0 or more, or None if there is no such bin.

    A cut takes its weight off for every two items that the bin holds of its sizes. Raises TooLong.
    """
    per_size = product_steps(least.bit_length(), bins.capacity.bit_length())
    tick(len(weights) * per_size + len(bins.apart))
    if all(weight * bins.capacity < least * size for size, weight in weights.items()):
        return None
    touched = {size for pair in bins.apart if set(pair) <= weights.keys() for size in pair}
    touched.update(size for cut in cuts for size in cut.sizes if size in weights)
    pieces, most = ceilings(bins, weights, least, touched, tick)
    return _search(bins, pieces, most, least, cuts, tick)
