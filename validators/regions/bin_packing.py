"""Bin packing over all sizes in (0, capacity]. Its candidates are all partitions of the items."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from optbench.validators.bin_packing.records import BinPacking
from optbench.validators.core.effort import TooLong
from optbench.validators.core.errors import InputError, require
from optbench.validators.core.exact import lossless, rational
from optbench.validators.regions.candidates import Piece
from optbench.validators.regions.domains import Branch, Choice, Fields, Pick, choices
from optbench.validators.regions.records import Question
from optbench.validators.regions.rows import Row, at_least, negation
from optbench.validators.regions.spaces import Space

MAX_ITEMS = 11
"""They have 678,570 partitions, and the table of those of 12 would take gigabytes."""


class BinPackingSpace(Space):
    """A saved solution is a list of bins, each a list of positions."""

    sense, largest_size = "min", MAX_ITEMS

    def choices(self, size: int, question: Question) -> Iterable[Choice]:
        if others := question.held.keys() - {"capacity"}:
            raise InputError(f"only the capacity can be held fixed, not {min(others)}")
        capacity = BinPacking.parse({"capacity": 1, **question.held, "sizes": []}).capacity

        def domain(size: int, pick: Pick) -> Fields:
            sizes = [pick.real(0, capacity, exclusive=True) for _ in range(size)]
            return {"capacity": capacity, "sizes": sizes}

        return choices(domain, size)

    def instance(self, fields: Fields) -> BinPacking:
        capacity = rational(fields["capacity"])
        return BinPacking.model_construct(capacity=capacity, sizes=tuple(fields["sizes"]))

    def plain(self, solution: Any) -> list[list[int]]:
        # A pattern that is used twice packs its items twice, which is wrong enough.
        return [list(items) for items, count in solution.contents() for _ in range(min(count, 2))]

    def words(self, size: int, question: Question) -> str:
        capacity = lossless(rational(question.held.get("capacity", 1)))
        order = " in non-increasing order" * question.sorted
        sizes = f"{size} real size{'s' * (size != 1)} in (0, {capacity}]"
        return f"every list of at most {sizes}{order}, with capacity {capacity}"

    def pieces(self, branch: Branch, solution: Any) -> list[Piece]:
        shaped = type(solution) is list and all(type(each) is list for each in solution)
        require(shaped, "a packing is a list of bins")
        items = [item for each in solution for item in each]
        if {*map(type, items)} != {int} or sorted(items) != [*range(len(branch.fields["sizes"]))]:
            return [Piece((), ())]
        bins = [sum(1 << item for item in each) for each in solution if each]
        overflows = [Piece((negation(_fits(branch, each)),), ()) for each in bins]
        return [*overflows, Piece((), (branch.orthant.number(len(bins)),))]

    def candidates(self, branch: Branch) -> Iterator[Piece]:
        size = len(branch.fields["sizes"])
        if size > MAX_ITEMS:
            raise TooLong(f"the partitions of over {MAX_ITEMS} items are too many to go through")
        fits = [_fits(branch, items) for items in range(1 << size)]
        counts = [(branch.orthant.number(count),) for count in range(size + 1)]
        for bins in _partitions(size):
            yield Piece(tuple(map(fits.__getitem__, bins)), counts[len(bins)])


@lru_cache(1 << MAX_ITEMS)
def _fits(branch: Branch, items: int) -> Row:
    load: Any = sum(size for at, size in enumerate(branch.fields["sizes"]) if items >> at & 1)
    zero = branch.orthant.number(0)
    return at_least(
        branch.orthant.number(rational(branch.fields["capacity"])), load.form if items else zero
    )


def _partitions(size: int) -> Iterator[tuple[int, ...]]:
    """Each bin is an integer with a bit for each of its items."""
    if not size:
        yield ()
        return
    last = 1 << size - 1
    for bins in _partitions(size - 1):
        yield (*bins, last)
        for at, items in enumerate(bins):
            yield (*bins[:at], items | last, *bins[at + 1 :])


SPACE = BinPackingSpace
