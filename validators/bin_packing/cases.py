"""A proof that so many bins are too few, by Ryan-Foster branching on sizes.

A case is live if its items can be packed, and none of their packings has a bin with two disjoint
groups of items whose totals are a pair in `apart`. If the instance can be packed, the root is live.
A live case has a live child, and a leaf shows that its case is not.

A branch names two items. If some packing has them in one bin, they are glued into one item, whose
packings are also the parent's. If none does, then no bin holds groups with those totals either,
since each group could change places with the item of its size. So conflicts are between sizes, and
equal items never need to be told apart (da Silva and Schouery, arXiv:2308.03595).

A step by the exchange rule has one child, whose packings are the parent's with some bins less.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, cast

from optbench.validators.bin_packing.exchanges import others_can_fill, repeats
from optbench.validators.bin_packing.knapsack import Bins, heavy_bin
from optbench.validators.bin_packing.records import Full, Pair, Step, Stock, Tree, Weights
from optbench.validators.core.branch_tree import walk
from optbench.validators.core.effort import Tick, TooLong, spend
from optbench.validators.core.errors import require

MAX_STORED = 3_000_000
"""The limit on the sizes and conflicts of the cases that are open at one time."""


@dataclass(frozen=True)
class Case:
    """The question whether these items fit into so many bins."""

    capacity: int
    bins: int
    demands: Mapping[int, int]
    """The number of items of each size, largest first."""
    apart: frozenset[tuple[int, int]] = frozenset()
    stored: int = 0
    """The size of the cases above it, which a walk keeps open."""

    @property
    def extent(self) -> int:
        """The steps of one pass over its sizes and conflicts."""
        return (len(self.demands) + len(self.apart)) * (1 + self.capacity.bit_length() // 512)

    @cached_property
    def waste(self) -> int:
        """The room that all the bins leave together, which no one of them can exceed."""
        return self.bins * self.capacity - sum(size * n for size, n in self.demands.items())

    def full_bins(self) -> list[tuple[tuple[int, ...], int]]:
        """The items and pairs of items that fill a bin exactly, and how many bins they fill."""
        found: list[tuple[tuple[int, ...], int]] = []
        for size, demand in self.demands.items():
            other = self.capacity - size
            if not other:
                found.append(((size,), demand))
            elif size >= other and other in self.demands:
                found.append(
                    ((size, other), min(demand, self.demands[other]) // (1 + (size == other)))
                )
        return found

    def settled(self) -> Self:
        """Without those bins. Whatever shares a bin with one of a pair can swap with the other."""
        demands, bins = dict(self.demands), self.bins
        for sizes, count in self.full_bins():
            bins -= count
            for size in sizes:
                demands[size] -= count
        return replace(self, bins=bins, demands={size: n for size, n in demands.items() if n})

    def exchanged(self, triple: tuple[int, int, int]) -> Self:
        """Without the bins of these three sizes, provided that the exchange rule fixes them."""
        require(sum(triple) == self.capacity, "the three sizes do not fill a bin")
        count, demands = repeats(self.demands, triple), dict(self.demands)
        require(count, "the case has no such three items")
        require(
            not others_can_fill(demands, self.waste, triple, spend), "other items can fill that bin"
        )
        for size in triple:
            demands[size] -= count
        left = {size: n for size, n in demands.items() if n}
        return replace(self, bins=self.bins - count, demands=left)

    def glued(self, one: int, other: int) -> Self:
        """The case in which two items have become one, which has the conflicts of both."""
        demands, both = Counter(self.demands), one + other
        demands.subtract([one, other])
        require(min(demands[one], demands[other]) >= 0, "the case has no such pair of items")
        require(both <= self.capacity, "the pair does not fit in a bin")
        demands[both] += 1
        inherited = {
            (both, partner)
            for pair in self.apart
            for size, partner in (pair, pair[::-1])
            if size in (one, other)
        }
        stored = self.stored + self.extent
        if stored > MAX_STORED:
            raise TooLong("the tree is too deep")
        left = {size: demands[size] for size in sorted(demands, reverse=True) if demands[size]}
        return replace(self, demands=left, apart=self.apart | inherited, stored=stored)

    def parted(self, one: int, other: int) -> Self:
        """The case in which no packing has two such items in one bin."""
        return replace(self, apart=self.apart | {(one, other)})


def _split(case: Case, step: Step) -> list[Case]:
    spend(2 * case.extent)
    if isinstance(step, Full):
        return [case.exchanged(step.full)]
    pair = cast(Pair, step).together
    return [case.glued(*pair).settled(), case.parted(*pair)]


def overweight_bin(case: Case, leaf: Weights, tick: Tick = spend) -> Counter[int] | None:
    """A bin that holds its even share of the leaf's weights. Every packing would have one."""
    require(len(leaf.weights) == len(case.demands), f"it needs {len(case.demands)} weights")
    weights = dict(zip(case.demands, leaf.weights, strict=True))
    total = sum(weights[size] * demand for size, demand in case.demands.items())
    for cut in leaf.cuts:
        total -= cut.weight * (sum(case.demands.get(size, 0) for size in set(cut.sizes)) // 2)
    require(total > 0 and case.bins > 0, "there are no weights to share out, or no bins")
    bins = Bins(case.capacity, case.demands, case.waste, case.apart)
    return heavy_bin(bins, weights, -(-total // case.bins), leaf.cuts, tick)


def _close(case: Case, leaf: Weights) -> None:
    spend(case.extent)
    found = None if case.waste < 0 else overweight_bin(case, leaf)
    require(found is None, f"a bin of the sizes {list(found or ())!s:.80} weighs too much")


def check_refutation(stock: Stock, bins: int, tree: Tree) -> None:
    """Raise Refuted unless the tree shows that the stock does not fit into so many bins."""
    walk(tree, Case(stock.capacity, bins, stock.demands).settled(), Step, _split, _close)
