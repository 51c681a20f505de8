"""Every tiny instance of a layout, in levels from the fewest instances up."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from optbench.commands.hunt.drafts import Draft, Name, Pattern, Row, is_link, renamed
from optbench.commands.hunt.layout import Layout

_FIRST_CAP, _LAST_CAP = 16, 65_536
_ABSENT = object()


@dataclass(frozen=True)
class Level:
    """The instances of one size whose numbers are 1 to `numbers`, or so many equal shares."""

    size: int
    numbers: int
    every_order: bool
    """If not, each list of items comes in one order only."""


class _TooMany(Exception):
    pass


def levels(layout: Layout, size: int) -> Iterator[tuple[Level, int, Iterator[Draft]]]:
    """Each level, with the number of its drafts and the drafts."""
    sizes = min(size, _LAST_CAP.bit_length())
    frontier = {(n, ordered): 1 for ordered in (False, True) for n in range(1, sizes + 1)}
    cap = _FIRST_CAP
    while frontier and cap <= _LAST_CAP:
        for (n, ordered), numbers in list(frontier.items()):
            for most in range(numbers, 2 * n + 3 if layout.has_numbers else 2):
                level = Level(n, most, ordered)
                try:
                    drafts = _Options(layout, level, cap).of(())
                except _TooMany:
                    frontier[n, ordered] = most
                    break
                yield level, len(drafts), (layout.tidy(renamed(each)) for each in drafts)
            else:
                del frontier[n, ordered]
        cap *= 2


class _Options:
    """All that may stand at each pattern, at one level."""

    def __init__(self, layout: Layout, level: Level, cap: int) -> None:
        self.layout, self.level, self.cap = layout, level, cap
        self.names = list(map(Name, range(level.size)))

    def _listed(self, options: Iterable[Any]) -> list[Any]:
        listed = list(itertools.islice(options, self.cap + 1))
        if len(listed) > self.cap:
            raise _TooMany
        return listed

    def _product(self, factors: Sequence[Sequence[Any]]) -> list[tuple[Any, ...]]:
        return self._listed(itertools.product(*factors))

    def of(self, pattern: Pattern) -> list[Any]:
        seen = self.layout.values[pattern] if pattern else self.layout.samples
        example: Any = next((each for each in seen if each), seen[0])
        if type(example) is Name:
            return self.names
        if type(example) in (int, Fraction):
            steps = range(pattern not in self.layout.with_zero, self.level.numbers + 1)
            unit = Fraction(1, self.level.numbers) if pattern in self.layout.shares else 1
            kind: Any = type(example)
            return [kind(step * unit) for step in steps]
        if not isinstance(example, list | dict) or not example:
            return [example]
        if type(example) is Row:
            places = [self.of((*pattern, place)) for place in range(len(example))]
            return list(map(Row, self._product(places)))
        if isinstance(example, list):
            return self._lists(pattern, example[0])
        keys: list[Any] = list(example)
        entries = []
        if type(keys[0]) is Name:
            optional = [] if pattern[0] in self.layout.label_lists else [_ABSENT]
            keys, entries = self.names, [optional + self.of((*pattern, "*"))] * len(self.names)
        chosen = self._product(entries or [self.of((*pattern, key)) for key in keys])
        return [
            {key: value for key, value in zip(keys, values, strict=True) if value is not _ABSENT}
            for values in chosen
        ]

    def _lists(self, pattern: Pattern, item: Any) -> list[Any]:
        layout, size, inner = self.layout, self.level.size, (*pattern, "*")
        if pattern[0] in layout.label_lists and len(pattern) == 1:
            return [self.names]
        if type(item) is Name:
            sets = (itertools.combinations(self.names, count) for count in range(1, size + 1))
            return self._listed(map(list, itertools.chain.from_iterable(sets)))
        if is_link(item):
            return self._link_sets(inner, len(item))
        if pattern[0] in layout.matrices:
            return self._matrices((*inner, "*"))
        items = self.of(inner)
        if pattern in layout.widths:
            return list(map(list, self._product([items] * layout.widths[pattern])))
        # A list whose length is not the size, such as one of classes, stays short.
        sized = len(pattern) == 1 and pattern[0] in layout.sized
        follows = (
            len(pattern) == 1 and layout.parallel.get(str(pattern[0]), pattern)[0] != pattern[0]
        )
        chosen = (
            itertools.product(items, repeat=length)
            if self.level.every_order or follows
            else itertools.combinations_with_replacement(items, length)
            for length in ([size] if sized else [1, 2])
        )
        return self._listed(map(list, itertools.chain.from_iterable(chosen)))

    def _link_sets(self, pattern: Pattern, width: int) -> list[Any]:
        numbers = self._product([self.of((*pattern, place)) for place in range(2, width)])
        pairs = itertools.permutations if self.layout.directed else itertools.combinations
        each = [[None, *(Row([*ends, *rest]) for rest in numbers)] for ends in pairs(self.names, 2)]
        return [list(filter(None, links)) for links in self._product(each)]

    def _matrices(self, pattern: Pattern) -> list[Any]:
        """Upper triangles, which `tidy` mirrors."""
        size, entries = self.level.size, [entry for entry in self.of(pattern) if entry]
        rows = [
            self._product([[Fraction(0)]] * (row + 1) + [entries] * (size - row - 1))
            for row in range(size)
        ]
        return [list(map(list, matrix)) for matrix in self._product(rows)]
