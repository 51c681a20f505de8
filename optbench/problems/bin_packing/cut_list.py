"""A table of items: the rows that count, and their sizes, quantities, names and capacity."""

import re
from dataclasses import dataclass, replace
from typing import Any

from optbench.formats.source import Reading
from optbench.formats.tables.accounting import account
from optbench.formats.tables.measures import Amounts, amounts_in, unit_column
from optbench.formats.tables.names import SWITCHED_OFF, SWITCHED_ON, canonical, words_of
from optbench.formats.tables.table import Table
from optbench.formats.tables.totals import ends_in_sum_of_two, labelled_totals, summing_rows
from optbench.formats.units import Measure, Unit, terms_of, unit_named
from optbench.problems.bin_packing.columns import Columns, columns_of
from optbench.problems.bin_packing.concerns import (
    COLOUR,
    CONCERNS,
    CROSS_SECTION,
    LOSS,
    SECTION,
    STOCK,
    UNCLEAR_KERF,
)
from optbench.problems.bin_packing.kerf import KERF, columns_taken, kerf_columns, stated_kerf
from optbench.problems.bin_packing.measures import Scale, quantities_in, settled
from optbench.problems.bin_packing.titles import LENGTH, LOAD, NAME, WIDTH, role_of
from optbench.validators.core.exact import rational

_SAYS_UNIT = re.compile(
    r"(?:\b(?:dimensions|lengths|sizes|measurements|ma(?:ß|ss)e) (?:are )?in|^\W*units?\W)\W*(\w+)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Choices:
    """The columns that the user names, and whether rows that look like totals are such."""

    size: str | None
    quantity: str | None
    name: str | None
    totals: bool | None


def read_cut_list(table: Table, scale: Scale, chosen: Choices) -> Reading:
    """The instance of a table."""
    file = table.source
    if chosen.totals is not False:
        table = _without(table, labelled_totals(table, table.column(NAME, chosen.name)), "totals")
    table, switches = _switched_on(table)
    if not table.rows:
        raise file.error("the table has no items")
    columns = columns_of(table, scale.capacity, chosen.size, chosen.quantity, chosen.name)
    if chosen.totals is not False:
        table = _without_sums(table, columns, sure=bool(chosen.totals))

    stated, told, scale = scale.capacity is not None, scale, _with_preamble(table, scale, columns)
    if columns.capacity is not None and not stated:
        scale = replace(scale, capacity=_capacity(table, columns.capacity))
    title = table.title(columns.size)
    of_bin = bool(re.search(r"(?i)(%|percent) of", title) or set(words_of(title)) & {*LENGTH})
    amounts = _sizes(table, columns)
    sizes, capacity, unit = settled(file, amounts, scale, file.notes, of_bin=of_bin)
    fields: dict[str, Any] = {"sizes": sizes}
    if capacity is not None and not stated:
        fields["capacity"] = capacity
    if columns.quantity is not None:
        fields["quantities"] = quantities_in(table, columns.quantity)
    if columns.name is not None:
        fields["names"] = table.cells(columns.name)
    for name, line in zip(fields.get("names", ()), table.lines, strict=False):
        if len(name) < 20 and name.lower().rstrip(": ") in KERF:
            raise file.error(
                "this row states a kerf, and is not an item; put it above the header", line
            )
    above = [(line, _joined(table, row)) for line, row in table.preamble]
    if kerf := stated_kerf(table, above, scale, unit, sizes):
        fields["kerf"] = kerf
    _account(table, columns, switches, unit, told, size_chosen=chosen.size is not None)
    return Reading(fields, file.notes, unit=unit and unit.symbol)


def _sizes(table: Table, columns: Columns) -> Amounts:
    """Bare sizes are in the unit of a line such as "All lengths in cm", if there is one."""
    amounts = amounts_in(table, columns.size, "size", 0)
    if columns.inches is not None:
        pairs = zip(amounts.numbers, table.optional_numbers(columns.inches, "size", 0), strict=True)
        return Amounts(
            [rational(12 * feet + (inches or 0)) for feet, inches in pairs], unit_named("in")
        )
    for line, row in table.preamble if amounts.unit is None else ():
        if (said := _SAYS_UNIT.search(" ".join(row)[:300])) and (unit := unit_named(said[1])):
            table.source.understood.append(f"unit from line {line}")
            return replace(amounts, unit=unit)
    return amounts


def _account(
    table: Table,
    columns: Columns,
    switches: list[int],
    unit: Unit | None,
    told: Scale,
    *,
    size_chosen: bool,
) -> None:
    overridden, kerfs = told.capacity is not None, kerf_columns(table)
    used: dict[str, int | list[int] | None] = {
        "sizes": [at for at in (columns.size, columns.inches) if at is not None],
        "units": unit_column(table, columns.size),
        "quantities": columns.quantity,
        "names": columns.name,
        "capacity": None if overridden else columns.capacity,
        "kerf": None if told.kerf else kerfs,
    }
    concerns, words = list(CONCERNS), set(words_of(table.title(columns.size)))
    if told.kerf is None:
        concerns.append(UNCLEAR_KERF)
    if words.isdisjoint(LOAD) and (unit is None or unit.dimension in ("length", "share")):
        concerns[:0] = (*STOCK, COLOUR) if unit or words & {*LENGTH, *WIDTH} else STOCK
    if not size_chosen and words & {*LENGTH, *WIDTH, "l", "x"}:
        concerns.append(CROSS_SECTION)
    names = "" if columns.name is None else "\n".join(table.cells(columns.name))
    if len(set(re.findall(SECTION, names))) > 1:
        note = "all pieces are cut from one stock, though their names have different dimensions"
        table.source.notes.append(f"{note}; --where keeps some rows")
    own_unit = None if columns.capacity is None else unit_column(table, columns.capacity)
    replaced = {"--capacity": columns.capacity if overridden else None}
    replaced["--kerf"] = kerfs[0] if kerfs and told.kerf else None
    silent = [*switches, own_unit, *columns_taken(table)]
    account(table, used, concerns, overridden=replaced, silent=silent)


def _without(table: Table, rows: set[int], what: str, advice: str = "") -> Table:
    if not rows:
        return table
    lines = ", ".join(str(table.lines[at]) for at in sorted(rows)[:20])
    table.source.notes.append(f"{what} skipped (line{'s' * (len(rows) > 1)} {lines:.60}){advice}")
    return table.select(at for at in range(len(table.rows)) if at not in rows)


def _without_sums(table: Table, columns: Columns, *, sure: bool) -> Table:
    summed = [at for at in (columns.size, columns.quantity) if at is not None]
    found = summing_rows(table, summed)
    if not found and ends_in_sum_of_two(table, summed):
        if sure:
            return _without(table, {2}, "totals")
        reading = f"line {table.lines[2]} holds the sums of the two above, and is read as an item"
        table.source.notes.append(f"{reading}; if it is a total, give --totals")
    for at, certain in found.items():
        if not (certain or sure):
            cause = "this row holds the sums of those above; give --totals to skip it"
            raise table.source.error(f"{cause}, or --no-totals if it is an item", table.lines[at])
    return _without(table, set(found), "totals")


def _switched_on(table: Table) -> tuple[Table, list[int]]:
    """The rows that a column such as "Enabled" or "Skip" leaves in, and those columns."""
    switches = []
    for at in range(table.width):
        title = canonical(table.title(at))
        if title in (*SWITCHED_ON, *SWITCHED_OFF) and table.is_marks(at):
            cells, marks = table.cells(at), table.truths(at)
            if title in SWITCHED_ON and "" in cells and sum(marks) < sum(map(bool, cells)):
                cause = f"{table.name(at)} says neither yes nor no"
                raise table.source.error(cause, table.lines[cells.index("")])
            off = {row for row, mark in enumerate(marks) if mark == (title in SWITCHED_OFF)}
            rows = f"{len(off):,} switched-off row{'s' * (len(off) > 1)}"
            table = _without(table, off, rows, f", as {table.name(at)} says")
            switches.append(at)
    return table, switches


def _capacity(table: Table, column: int) -> Measure:
    """The one capacity that all rows of a column give."""
    given = table.select(at for at, cell in enumerate(table.cells(column)) if cell)
    amounts = amounts_in(given, column, "capacity", 0)
    if not amounts.numbers[0]:
        raise table.source.error("the capacity must be above 0", given.lines[0])
    for other, line in zip(amounts.numbers, given.lines, strict=True):
        if other != amounts.numbers[0]:
            cause = "all bins must have the same capacity; choose some rows with --where"
            raise table.source.error(cause, line)
    return Measure(amounts.numbers[0], amounts.unit)


def _joined(table: Table, row: list[str]) -> str:
    return (" " if table.delimiter == " " else ":").join(row)[:200]


def _with_preamble(table: Table, scale: Scale, columns: Columns) -> Scale:
    """What lines such as "Stock length: 6 m" above the header add."""
    file, capacities = table.source, []
    for line, row in table.preamble:
        title, _, value = re.sub(r"\s*[:=][\s:=]*", ":", _joined(table, row)).partition(":")
        value, words = value.replace(":", " "), set(words_of(title))
        if terms_of(value) and role_of(title) == "capacity":
            capacities.append(replace(table, header=[title], rows=[[value]], lines=[line]))
        elif terms_of(value) and words & {*(LOSS.words or ())} and words.isdisjoint(KERF):
            file.notes.append(f"{title!r:.30} is not applied (line {line}); work it into the sizes")
    if len(capacities) == 1 and scale.capacity is not None:
        file.notes.append(f"--capacity overrides line {capacities[0].lines[0]}")
    elif len(capacities) == 1 and columns.capacity is None:
        file.understood.append(f"capacity from line {capacities[0].lines[0]}")
        scale = replace(scale, capacity=_capacity(capacities[0], 0))
    return scale
