"""Bounds that need no LP: weights from dual feasible functions."""

import contextlib
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from optbench.solvers.bin_packing.exact.incumbent import Incumbent
from optbench.solvers.bin_packing.exact.nodes import Node
from optbench.solvers.bin_packing.plans import bins_in
from optbench.validators.bin_packing.cases import Case, overweight_bin
from optbench.validators.bin_packing.records import Weights
from optbench.validators.core.effort import Effort, TooLong

_MAX_PER_BIN = 10


def _martello_toth(case: Case) -> tuple[list[int], int]:
    """Items below a threshold count for nothing, and those that leave less room for a bin."""
    capacity, sizes = case.capacity, sorted(case.demands)
    counts = [0, *accumulate(case.demands[size] for size in sizes)]
    volumes = [0, *accumulate(size * case.demands[size] for size in sizes)]

    def total(first: int) -> int:
        end = bisect_right(sizes, capacity - sizes[first])
        return volumes[end] - volumes[first] + capacity * (counts[-1] - counts[end])

    first = max(range(bisect_right(sizes, capacity // 2)), key=total, default=None)
    least = (capacity + 1) // 2 if first is None else sizes[first]
    weights = [
        capacity if size > capacity - least else size * (size >= least) for size in case.demands
    ]
    return weights, capacity


def raise_bound(root: Node, best: Incumbent) -> None:
    """Try Martello and Toth's L2, and counts of the items of which only so many fit in a bin."""
    case = root.case

    def functions() -> Iterator[tuple[list[int], int]]:
        yield _martello_toth(case)
        for k in range(1, _MAX_PER_BIN + 1):
            best.control.check()
            yield [(size * (k + 1) - 1) // case.capacity for size in case.demands], k

    def needed(function: tuple[list[int], int]) -> int:
        weights, full = function
        return -(-sum(map(int.__mul__, weights, case.demands.values())) // full)

    strongest = max(functions(), key=needed)
    refuted = bins_in(root.fixed) + needed(strongest) - 1
    if refuted >= best.low and strongest[1].bit_length() < 1000:
        leaf = Weights.model_construct(weights=tuple(strongest[0]))
        effort = Effort(tick=best.control.tick)
        with contextlib.suppress(TooLong):
            if overweight_bin(root.aiming(refuted).case, leaf, effort) is None:
                best.refuted(refuted, (leaf,), effort.steps)
