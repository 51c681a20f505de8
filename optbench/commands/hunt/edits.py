"""The edits that mutation and shrinking share. Each changes a draft in place."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction
from typing import Any

from optbench.commands.hunt.drafts import Draft, Name, Row, Slot, columns, labels, renamed
from optbench.commands.hunt.layout import Layout


def free_lists(draft: Draft, layout: Layout) -> list[Slot]:
    """The lists whose length may change."""
    return [
        slot
        for pattern, column in columns(draft, list).items()
        if pattern not in layout.widths and not (pattern[0] in layout.matrices and pattern[1:])
        for slot in column
    ]


def reindex(draft: Draft, layout: Layout, slot: Slot, order: Sequence[int]) -> None:
    """Keep these positions of a list, in this order, and likewise in those parallel to it."""
    if slot.holder is not draft:
        slot.put([renamed(slot.value[at]) for at in order])
        return
    for name in layout.parallel.get(slot.key, [slot.key]):
        if name in draft:
            draft[name] = [renamed(draft[name][at]) for at in order]
            if name in layout.matrices:
                draft[name] = [[row[at] for at in order] for row in draft[name]]


def remove_labels(node: Any, gone: Collection[Name]) -> None:
    """Remove labels, with the edges and map entries that name them, and what is left empty."""
    if isinstance(node, dict):
        for key in [key for key in node if type(key) is Name and key in gone]:
            del node[key]
        for part in node.values():
            remove_labels(part, gone)
    elif type(node) is list:
        kept = []
        for part in node:
            before = labels(part)
            remove_labels(part, gone)
            after = labels(part)
            if not before or (after and not set(after) & set(gone)):
                kept.append(part)
        node[:] = kept


def merge_labels(draft: Draft, gone: Name, kept: Name) -> None:
    """Make two labels one, which contracts an edge between them."""
    draft.update(renamed(draft, lambda name: kept if name == gone else name))


def add_label(draft: Draft, layout: Layout, like: Name) -> Name:
    """A new label, with another one's entries in the lists and maps that have every label."""
    new = Name(labels(draft)[-1] + 1)
    for name in layout.label_lists & draft.keys():
        if isinstance(draft[name], list):
            draft[name].append(new)
        elif like in draft[name]:
            draft[name][new] = renamed(draft[name][like])
    return new


def link_like(model: Row, tail: Name, head: Name) -> Row:
    """An edge with another one's numbers."""
    return Row([tail, head, *model[2:]])


def step_of(column: Iterable[Slot]) -> Fraction:
    """The spacing of the coarsest grid that has these numbers and 1."""
    return Fraction(1, math.lcm(*(slot.value.denominator for slot in column)))


def set_number(layout: Layout, slot: Slot, number: Fraction | int) -> None:
    """Change a number, unless its column has none of that kind."""
    typed = int(number) if type(slot.value) is int else Fraction(number)
    if layout.allows(slot.pattern, typed):
        slot.put(typed)


def magnitudes(draft: Draft, layout: Layout) -> list[Slot]:
    """The numbers that have a unit: neither counts nor shares."""
    found = columns(draft, Fraction)
    return [slot for pattern in found if pattern not in layout.shares for slot in found[pattern]]


def rescale(
    layout: Layout, numbers: Sequence[Slot], largest: int, rounded: Callable[[Fraction], int]
) -> None:
    """Scale numbers to integers, of which the greatest is given."""
    top = max((abs(slot.value) for slot in numbers), default=0)
    for slot in numbers if top else ():
        number = rounded(Fraction(slot.value * largest, top))
        set_number(layout, slot, number if layout.allows(slot.pattern, number) else 1)
