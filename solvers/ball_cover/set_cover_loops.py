"""The compiled loops of `differences`, `set_cover` and `strong_branching`."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optbench.solvers.ball_cover.lanes import LANES as LANES
from optbench.solvers.ball_cover.lanes import get, positive, put, same
from optbench.solvers.jit import jit

Array: TypeAlias = NDArray[Any]
Lists: TypeAlias = tuple[Array, Array]

_LIST, _BITS, _TABLES = "uint32[::1]", "uint64[:, ::1]", "float32[:, :, ::1]"
_LISTS, _STRIDES = f"UniTuple({_LIST}, 2)", "UniTuple(float32[::1], 2)"


@jit("int64(uint64)")
def _ones(word: Any) -> int:
    """The number of bits that are set. LLVM makes one instruction of this."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count


@jit("int64(uint64)")
def _lowest(word: Any) -> int:
    """The position of the lowest bit that is set."""
    return _ones(~word & (word - np.uint64(1)))


@jit(f"{_LIST}({_BITS}, int64)")
def parents_of(columns: Array, window: int) -> Array:
    """For each column of bits, the most similar among so many before it, or else the empty one."""
    parents = np.empty(len(columns) - 1, np.uint32)
    for site in range(len(parents)):
        least, own = 2**62, columns[site]
        for other in range(max(0, site - window), site + 1):
            parent, distance = other if other < site else len(parents), 0
            for word in range(len(own)):
                distance += _ones(own[word] ^ columns[parent, word])
            if distance <= least:
                least, parents[site] = distance, parent
    return parents


@jit(f"{_LISTS}({_BITS})")
def positions(rows: Array) -> Lists:
    """Row r has its bits at `members[starts[r]:starts[r + 1]]`. Returns `starts` and `members`."""
    starts = np.zeros(len(rows) + 1, np.uint32)
    for row in range(len(rows)):
        starts[row + 1] = starts[row]
        for word in rows[row]:
            starts[row + 1] += _ones(word)
    members, at = np.empty(starts[-1], np.uint32), 0
    for row in range(len(rows)):
        for place in range(rows.shape[1]):
            word = rows[row, place]
            while word:
                members[at], at = 64 * place + _lowest(word), at + 1
                word &= word - np.uint64(1)
    return starts, members


@jit(f"void({_LIST}, {_LISTS}, {_LISTS}, {_LISTS}, {_TABLES}, {_TABLES}, {_STRIDES}, int64)")
def advance(
    parents: Array,
    by_site: Lists,
    by_witness: Lists,
    questions: Lists,
    primal: Array,
    dual: Array,
    strides: tuple[Array, Array],
    steps: int,
) -> None:
    """Take reflected Halpern steps of the primal-dual hybrid gradient method, in every lane.

    The last step is a plain one, so that no share or weight is negative. One more pass, which
    moves nothing, then leaves the answer's `loads` (of the witnesses' weights) and `coverage`.
    """
    shares, share_anchors, allowed = primal[0], primal[1], primal[2]
    loads, sums = primal[3], primal[4]
    weights, weight_anchors, demands, coverage = dual[0], dual[1], dual[2], dual[3]
    (starts, members), (row_starts, row_members) = by_site, by_witness
    (asked_starts, asked), width, count = questions, len(parents), len(row_starts) // 2
    for step in range(steps + 1):
        pull = 1 / (step + 2) if step < steps - 1 else 0.0
        moving, ahead, back = same(step < steps), same(2 - 2 * pull if pull else 1), same(pull)
        for row in range(count, len(weights)):
            put(coverage, row, same(0))
        for site in range(width):
            load = get(loads, parents[site])
            for at in range(starts[2 * site], starts[2 * site + 1]):
                load = load + get(weights, members[at])
            for at in range(starts[2 * site + 1], starts[2 * site + 2]):
                load = load - get(weights, members[at])
            put(loads, site, load)
            for at in range(asked_starts[site], asked_starts[site + 1]):
                load = load + get(weights, count + asked[at])
            old = get(shares, site)
            new = positive(old + same(strides[0][site]) * (load - same(1))) * get(allowed, site)
            move = (new - old) * moving
            reflected = old + move + move
            put(sums, site, reflected)
            put(shares, site, old + ahead * move + back * (get(share_anchors, site) - old))
            for at in range(asked_starts[site], asked_starts[site + 1]):
                put(coverage, count + asked[at], get(coverage, count + asked[at]) + reflected)
        # A difference counts for its own column and for all that descend from it.
        for site in range(width - 1, -1, -1):
            put(sums, parents[site], get(sums, parents[site]) + get(sums, site))
        for row in range(count):
            total = same(0)
            for at in range(row_starts[2 * row], row_starts[2 * row + 1]):
                total = total + get(sums, row_members[at])
            for at in range(row_starts[2 * row + 1], row_starts[2 * row + 2]):
                total = total - get(sums, row_members[at])
            put(coverage, row, total)
        for row in range(len(weights) if step < steps else 0):
            old, short = get(weights, row), get(demands, row) - get(coverage, row)
            move = positive(old + same(strides[1][row]) * short) - old
            put(weights, row, old + ahead * move + back * (get(weight_anchors, row) - old))


@jit(f"void({_BITS}, float64[::1])")
def relieve(columns: Array, weights: Array) -> None:
    """In each column of bits in turn, scale the weights down until their sum is at most 1."""
    weighted, held = np.zeros(columns.shape[1], np.uint64), np.empty(len(weights), np.int64)
    for row in range(len(weights)):
        weighted[row >> 6] |= np.uint64(weights[row] > 0) << np.uint64(row & 63)
    for column in columns:
        load, count = 0.0, 0
        for place in range(len(weighted)):
            word = column[place] & weighted[place]
            while word:
                held[count] = 64 * place + _lowest(word)
                load, count = load + weights[held[count]], count + 1
                word &= word - np.uint64(1)
        for row in held[: count * (load > 1)]:
            weights[row] /= load


@jit(f"float64[:, ::1]({_BITS}, float64[::1], int64)")
def pair_shares(columns: Array, shares: Array, count: int) -> Array:
    """For rows a < b, the total share of the columns that have both."""
    starts, members = positions(columns)
    table = np.zeros((count, count))
    for column in range(len(columns)):
        for first in range(starts[column], starts[column + 1]):
            for second in range(first + 1, starts[column + 1]):
                table[members[first], members[second]] += shares[column]
    return table
