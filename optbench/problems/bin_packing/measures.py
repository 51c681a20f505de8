"""Sizes and the capacity in one unit, and quantities as a workshop writes them."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import median_low

from optbench.formats.source import Source
from optbench.formats.tables.measures import Amounts
from optbench.formats.tables.table import Table
from optbench.formats.units import Measure, Unit, convert, unit_named
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact, lossless, rational

_PIECES = re.compile(
    r"[x\u00d7] ?(\d+)|(\d+) ?(?:[x\u00d7]|pcs?|pces?|pieces?|ea|each|off|nos?|st|stk|stück)\.?",
    re.IGNORECASE,
)
_SYSTEMS = ("mm cm m", "in ft", "s min h", "g kg t", "oz lb", "ml l", "kB MB GB TB", "MiB GiB TiB")
"""The units that a list of bare numbers may be in, beside a capacity in one of them."""
_TINY = 200
"""If so many of the largest item fit in a bin, the two may well be in different units."""


@dataclass(frozen=True)
class Scale:
    """What the user says of the measure: `capacity` is the option's or else the file's."""

    capacity: Measure | None
    unit: Unit | None
    """That of the sizes which name none."""
    kerf: Measure | None = None


def settled(
    file: Source | None, sizes: Amounts, scale: Scale, notes: list[str], *, of_bin: bool = False
) -> tuple[list[Exact], Exact | None, Unit | None]:
    """The sizes and the capacity in one unit, and that unit. `of_bin` is for "% of stock"."""
    try:
        return _settled(sizes, scale, notes, of_bin)
    except ValueError as error:
        raise (file.error(str(error)) if file else InputError(str(error))) from None


def _settled(
    sizes: Amounts, scale: Scale, notes: list[str], of_bin: bool
) -> tuple[list[Exact], Exact | None, Unit | None]:
    capacity, numbers = scale.capacity, sizes.to(scale.unit)
    unit = scale.unit or sizes.unit
    if unit and unit.dimension == "share":
        if capacity is None:
            notes.append("the capacity is taken to be 100%")
            return numbers, 100, unit
        if capacity.unit != unit and (of_bin or capacity.unit or capacity.number == 1):
            notes.append("sizes are percentages of the capacity")
            shares = [rational(Fraction(number * capacity.number, 100)) for number in numbers]
            return shares, capacity.number, capacity.unit
    if capacity is None:
        return numbers, None, unit
    if unit is None and capacity.unit:
        unit = _unit_of_bare(numbers, capacity, capacity.unit)
        notes.append(f"the sizes name no unit, and are taken to be in {unit}; --unit gives another")
    elif unit and capacity.unit is None and scale.unit is None:
        _require_evident(sizes, capacity.number, unit)
        largest = max(numbers, default=0)
        if not largest <= capacity.number < 20 * largest:
            notes.append(f"the capacity is taken to be in {unit}; --capacity may name a unit")
    try:
        return numbers, capacity.to(unit), unit
    except ValueError:
        raise ValueError(f"the capacity is {capacity}, but the sizes are in {unit}") from None


def _system(unit: Unit) -> list[Unit]:
    symbols = next((each.split() for each in _SYSTEMS if unit.symbol in each.split()), [])
    return list(filter(None, map(unit_named, symbols))) or [unit]


def _unit_of_bare(sizes: list[Exact], capacity: Measure, own: Unit) -> Unit:
    """The capacity's unit where that suits the sizes, or else the only one that does."""
    largest = max(sizes, default=0)
    fitting = [unit for unit in _system(own) if largest <= capacity.to(unit)]
    suiting = [unit for unit in fitting if capacity.to(unit) < _TINY * largest]
    if own in suiting or not suiting:
        return own
    if len(fitting) == 1 and median_low(sizes) > capacity.number:
        return fitting[0]
    choices = " or ".join(f"--unit {unit}" for unit in dict.fromkeys([*suiting, own]))
    raise ValueError(f"the capacity is {capacity}, but the sizes name no unit; give {choices}")


def _require_evident(sizes: Amounts, capacity: Exact, unit: Unit) -> None:
    """A bare capacity is in the sizes' unit, unless they have several or it is absurd in theirs."""
    number = lossless(capacity)
    example = f"give it one, as in --capacity {number}{unit}"
    if len(sizes.written) > 1 and {each.symbol for each in sizes.written} != {"ft", "in"}:
        units = " and ".join(map(str, sizes.written))
        raise ValueError(f"the sizes are in {units}, and the capacity has no unit; {example}")
    largest = max(sizes.numbers, default=0)
    for other in _system(unit) if capacity >= 5 * _TINY * largest > 0 else ():
        if largest <= convert(capacity, other, unit) < _TINY * largest and len(sizes.numbers) < 500:
            cause = f"a capacity of {number} may be in {other}, though the sizes are in {unit}"
            raise ValueError(f"{cause}; give --capacity {number}{other} or {number}{unit}")


def quantities_in(table: Table, column: int) -> list[int]:
    """A column's counts, which may read "4 pcs" or "4x"."""
    cells = table.cells(column, "quantity")
    bare = {cell: found[1] or found[2] for cell in set(cells) if (found := _PIECES.fullmatch(cell))}
    if not bare:
        return table.counts(column, "quantity")
    rows = [[bare.get(cell, cell)] for cell in cells]
    return replace(table, header=None, rows=rows).counts(0, "quantity")
