"""The simpler drafts next to a given one, boldest first."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from optbench.commands.hunt import edits
from optbench.commands.hunt.drafts import Draft, Pattern, Slot, columns, is_link, labels, renamed
from optbench.commands.hunt.layout import Layout

Edit: TypeAlias = Callable[[Draft], None]

_MAX_SCALES = 40


def simpler(draft: Draft, layout: Layout) -> Iterator[Draft]:
    """Copies with fewer parts, and then ones with smaller numbers."""
    for edit in itertools.chain(_removals(draft, layout), _reductions(draft, layout)):
        copy: Draft = renamed(draft)
        edit(copy)
        yield layout.tidy(copy)


def _runs(count: int) -> Iterator[range]:
    """Halves of range(count), quarters, and so on down to single positions."""
    length = max(1, count // 2)
    while length:
        yield from (range(at, min(at + length, count)) for at in reversed(range(0, count, length)))
        length //= 2


def _removals(draft: Draft, layout: Layout) -> Iterator[Edit]:
    def drop(which: int, run: Sequence[int], copy: Draft, *, into: int | None = None) -> None:
        slot = edits.free_lists(copy, layout)[which]
        if into is not None:
            slot.value[into] += slot.value[run[0]]
        edits.reindex(copy, layout, slot, [at for at in range(len(slot.value)) if at not in run])

    names = labels(draft)
    for run in _runs(len(names)):
        yield partial(edits.remove_labels, gone=[names[at] for at in run])
    for which, slot in enumerate(edits.free_lists(draft, layout)):
        items = slot.value
        if slot.key in layout.label_lists or not items:
            continue
        if is_link(items[0]):
            yield from (partial(edits.merge_labels, gone=v, kept=u) for u, v, *_ in items)
        if len(items) > 1 or is_link(items[0]):
            yield from (partial(drop, which, run) for run in _runs(len(items)))
        numbers = [at for at, item in enumerate(items) if type(item) is Fraction]
        for into, at in itertools.combinations(numbers, 2):
            yield partial(drop, which, [at], into=into)


def _reductions(draft: Draft, layout: Layout) -> Iterator[Edit]:
    def rescale(largest: int, rounded: Callable[[Fraction], int], copy: Draft) -> None:
        edits.rescale(layout, edits.magnitudes(copy, layout), largest, rounded)

    def replace(pattern: Pattern, numbers: Sequence[Fraction | int], copy: Draft) -> None:
        for slot, number in zip(columns(copy, int, Fraction)[pattern], numbers, strict=True):
            edits.set_number(layout, slot, number)

    if edits.magnitudes(draft, layout):
        for largest in (*range(1, _MAX_SCALES), 60, 100, 1000):
            yield from (partial(rescale, largest, way) for way in (round, math.floor, math.ceil))
    for pattern, column in columns(draft, int, Fraction).items():
        yield from (partial(replace, pattern, lower) for lower in _lowered(column))


def _lowered(column: list[Slot]) -> Iterator[list[Fraction | int]]:
    values, step = [slot.value for slot in column], edits.step_of(column)
    ranks = sorted(set(values))
    yield [1] * len(values)
    yield [ranks.index(value) + 1 for value in values]
    yield [value - ranks[0] for value in values]
    yield [value - step for value in values]
    for at, value in enumerate(values):
        rounder = [Fraction(value).limit_denominator(most) for most in (2, 4, 10)]
        lowers: list[Fraction | int] = [0, 1, *rounder, value / step // 2 * step, value - step]
        for lower in dict.fromkeys(lowers):
            if lower != value:
                yield [lower if each == value else each for each in values]
                yield [*values[:at], lower, *values[at + 1 :]]
