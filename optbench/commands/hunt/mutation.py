"""Small random changes to a draft. One that gives no valid instance is the caller's to discard."""

import math
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import Any

from optbench.commands.hunt import edits
from optbench.commands.hunt.drafts import (
    Draft,
    Name,
    Slot,
    columns,
    is_link,
    labels,
    renamed,
    slots,
)
from optbench.commands.hunt.layout import Layout

_FINEST = 10**6
"""Numbers are not refined beyond this many steps, which keeps the optimum cheap."""


def mutated(draft: Draft, layout: Layout, rng: Random) -> Draft:
    """A copy with one change or, less often, a few."""
    copy: Draft = renamed(draft)
    for _ in range(rng.choice((1, 1, 1, 2, 2, 3))):
        changes = [_change_list, _change_list]
        changes += [_change_number, _change_number, _change_column] * layout.has_numbers
        changes += [_change_label, _change_label, _change_links, _change_links] * layout.has_labels
        rng.choice(changes)(copy, layout, rng)
    return layout.tidy(copy)


def _some_column(draft: Draft, rng: Random) -> list[Slot]:
    found = list(columns(draft, int, Fraction).values())
    return rng.choices(found, [math.sqrt(len(each)) for each in found])[0] if found else []


def _range(draft: Draft, layout: Layout, column: list[Slot]) -> tuple[Fraction, int]:
    """A column's step, and how many steps its numbers may reach."""
    if column[0].pattern in layout.shares:
        step = min(edits.step_of(column), Fraction(1, 4))
        return step, step.denominator
    peers = column if type(column[0].value) is int else edits.magnitudes(draft, layout)
    step = edits.step_of(peers)
    return step, max(3, int(max(abs(slot.value) for slot in peers) / step) + 1)


def _change_number(draft: Draft, layout: Layout, rng: Random) -> None:
    if not (column := _some_column(draft, rng)):
        return
    slot, other = rng.choice(column), rng.choice(column)
    step, top = _range(draft, layout, column)
    change = step * rng.choice((-1, 1)) * rng.choice((1, 1, 1 + rng.randrange(1 + top // 4)))
    match rng.randrange(7):
        case 0 | 1:
            edits.set_number(layout, slot, slot.value + change)
        case 2:
            edits.set_number(layout, slot, step * rng.randint(0, top))
        case 3:
            edits.set_number(layout, slot, other.value)
        case 4:
            edits.set_number(layout, slot, slot.value + change)
            edits.set_number(layout, other, other.value - change)
        case 5:
            for same in [each for each in column if each.value == slot.value]:
                edits.set_number(layout, same, same.value + change)
        case _:
            doubled = slot.value * 2 if slot.value < step * _FINEST else slot.value
            edits.set_number(layout, slot, rng.choice((doubled, slot.value / step // 2 * step)))


def _change_column(draft: Draft, layout: Layout, rng: Random) -> None:
    if not (column := _some_column(draft, rng)):
        return
    numbers = edits.magnitudes(draft, layout)
    choice = rng.randrange(5)
    if choice == 0 and all(abs(slot.value) < _FINEST for slot in numbers):
        for slot in numbers:
            slot.put(slot.value * 2)
    elif choice <= 2:
        edits.rescale(layout, numbers, rng.randint(2, rng.choice((12, 30))), round)
    if choice >= 2:
        # Hard instances tend to have their numbers in a narrow band, or few distinct ones.
        step, top = _range(draft, layout, column)
        high = rng.randint(1, top)
        low = rng.randint(0, high)
        palette = [rng.randint(low, high) for _ in range(rng.choice((2, 3, 3 * len(column))))]
        for slot in column:
            edits.set_number(layout, slot, step * rng.choice(palette))


def _change_list(draft: Draft, layout: Layout, rng: Random) -> None:
    lists = [slot for slot in edits.free_lists(draft, layout) if slot.value]
    if not lists:
        return
    slot = rng.choice(lists)
    items, order = slot.value, list(range(len(slot.value)))
    at, other = rng.choice(order), rng.choice(order)
    choice = rng.randrange(4, 8) if slot.key in layout.label_lists else rng.randrange(8)
    if choice <= 1 and (len(order) > 1 or is_link(items[0])):
        del order[at]
    elif choice <= 2:
        # Tight examples often repeat a block.
        block = order[at : at + rng.choice((1, 1, 2, 3))]
        place = rng.choice((at, other, len(order)))
        order[place:place] = block
    elif choice == 3 and type(items[at]) is type(items[other]) is Fraction:
        # Split an item in two, or join two.
        step = edits.step_of(edits.magnitudes(draft, layout))
        part = step * rng.randint(0, max(0, int(items[at] / step)))
        if at != other and rng.random() < 0.5:
            edits.set_number(
                layout, Slot((*slot.pattern, "*"), items, other), items[at] + items[other]
            )
            del order[at]
        elif 0 < part < items[at]:
            order.append(at)
            items[at] -= part
            edits.reindex(draft, layout, slot, order)
            slot.value[-1] = part
            return
    elif choice <= 5:
        order.insert(other, order.pop(at))
    elif choice == 6:
        order[at], order[other] = order[other], order[at]
    elif not isinstance(items[0], dict):
        # Entries that are left out, or of mixed kinds, have no order.
        with suppress(TypeError):
            order = sorted(order, key=items.__getitem__, reverse=rng.random() < 0.5)
    edits.reindex(draft, layout, slot, order)


def _change_label(draft: Draft, layout: Layout, rng: Random) -> None:
    if not (names := labels(draft)):
        return
    name, other = rng.choice(names), rng.choice(names)
    match rng.randrange(6):
        case 0:
            edits.remove_labels(draft, [name])
        case 1:
            edits.merge_labels(draft, name, other)
        case 2:
            swap = {name: other, other: name}
            for field in draft.keys() - layout.label_lists:
                draft[field] = renamed(draft[field], lambda each: swap.get(each, each))
        case 3:
            _toggle(draft, layout, name, rng)
        case _:
            free = [slot for slot in slots(draft) if slot.pattern[0] not in layout.label_lists]
            if named := [slot for slot in free if type(slot.value) is Name]:
                rng.choice(named).put(name)


def _toggle(draft: Draft, layout: Layout, name: Name, rng: Random) -> None:
    """Put a label into a set or a map of some labels, or take it out."""
    holders: list[Any] = [
        slot.value
        for slot in slots(draft)
        if slot.pattern[0] not in layout.label_lists and type(slot.value) in (list, dict)
        if type(next(iter(slot.value), None)) is Name
    ]
    if not holders:
        return
    holder = rng.choice(holders)
    if name in holder and len(holder) > 1:
        holder.remove(name) if isinstance(holder, list) else holder.pop(name)
    elif isinstance(holder, list):
        holder.append(name)
    else:
        holder[name] = renamed(rng.choice(list(holder.values())))


def _change_links(draft: Draft, layout: Layout, rng: Random) -> None:
    fields = [name for name in draft if is_link(layout.values.get((name, "*"), [None])[0])]
    fields = [name for name in fields if draft[name] is not None]
    if not fields or not (names := labels(draft)):
        return
    field = rng.choice(fields)
    links = draft[field]
    model = rng.choice(links or layout.values[field, "*"])
    tail, choice = rng.choice(names), rng.randrange(6)
    head = rng.choice(names) if choice < 2 else edits.add_label(draft, layout, rng.choice(names))
    if choice == 4 and links:
        links.append(edits.link_like(model, head, model[1]))
        model[1] = head
    elif choice < 5:
        links.append(edits.link_like(model, tail, head))
