"""Columns of amounts, whose unit stands in the title, in each cell or in a column of its own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from optbench.formats.tables.names import words_of
from optbench.formats.tables.numerals import is_numeric
from optbench.formats.tables.table import Table
from optbench.formats.tables.workbook import FormattedNumber
from optbench.formats.units import Unit, convert, finest, terms_of, unit_in_title, unit_named
from optbench.validators.core.exact import Exact, rational

_UNIT_TITLES = {"unit", "units", "uom", "einheit", "unite", "unidad", "unita", "eenheid"}
_OPPOSITES = {"min": "max", "in": "out"}
_MEASURED = {
    "time": "time",
    "duration": "time",
    "weight": "mass",
    "mass": "mass",
    "volume": "volume",
}
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d(?:\.\d{1,9})?)")


@dataclass(frozen=True)
class Amounts:
    """A column's exact numbers, all in one unit."""

    numbers: list[Exact]
    unit: Unit | None
    written: tuple[Unit, ...] = ()
    """The units of the cells, where the title names none."""

    def to(self, unit: Unit | None) -> list[Exact]:
        """The numbers in that unit, in which bare ones are already. Raises ValueError."""
        if unit is None or self.unit in (None, unit):
            return self.numbers
        return [convert(number, self.unit or unit, unit) for number in self.numbers]


def is_measure(cell: str) -> bool:
    """Whether the cell is a number with a unit, a mixed fraction, or a time such as 1:30:00."""
    return not is_numeric(cell) and _terms(cell) is not None


def titled_unit(table: Table, column: int) -> Unit | None:
    """The unit in a column's title, as far as the other titles bear it out.

    Beside "x_max", "x_min" has none; beside "end_min", "start_h" is in hours.
    """
    title = table.title(column)
    *stem, last = words_of(title) or [""]
    unit = unit_in_title(title)
    if not stem or re.search(r"[(\[]", title):
        return unit
    others = (table.header or [])[:200]
    if last in _OPPOSITES and [*stem, _OPPOSITES[last]] in map(words_of, others):
        return None
    if unit is None and len(last) == 1 and (letter := unit_named(last)):
        dimensions = {_MEASURED.get(word) for word in stem}
        dimensions |= {each.dimension for each in map(unit_in_title, others) if each}
        return letter if letter.dimension in dimensions else None
    return unit


def unit_column(table: Table, column: int) -> int | None:
    """The column such as "Unit" or "Length unit" that names each row's unit for this one."""
    own, found = set(words_of(table.title(column))), []
    for at in range(table.width):
        words = set(words_of(table.title(at))) - {"of", "measure", "measurement"}
        words = {"uom"} if words == {"uo", "m"} else words
        if at != column and words & _UNIT_TITLES and words - _UNIT_TITLES <= own:
            cells = set(table.cells(at)) - {""}
            if cells and any(map(unit_named, cells)):
                found.append((-len(words), at < column, abs(at - column), at))
    return min(found)[-1] if found else None


def amounts_in(table: Table, column: int, what: str, least: Exact | None = None) -> Amounts:
    """A column in the unit of its title, or else in the finest that its cells use."""
    cells, titled = table.cells(column, what), titled_unit(table, column)
    if table.source.is_workbook:
        cells = [cell.shown if isinstance(cell, FormattedNumber) else cell for cell in cells]
    beside = unit_column(table, column)
    if beside is None and not re.search(r"[^\d.,\n]", "\n".join(cells)):
        return Amounts(table.numbers(column, what, least), titled)
    written = {cell: None if is_numeric(cell) else _terms(cell) for cell in set(cells)}
    defaults = [titled] * len(cells) if beside is None else _units_in(table, beside, titled)
    terms = [
        [(number, unit or default) for number, unit in written[cell] or [(cell, None)]]
        for cell, default in zip(cells, defaults, strict=True)
    ]
    lines = [line for row, line in zip(terms, table.lines, strict=True) for _ in row]
    numbers = iter(table.parsed([text for row in terms for text, _ in row], lines, what, least))
    units = list(dict.fromkeys(unit for row in terms for _, unit in row if unit))
    if not units:
        return Amounts(list(numbers), None)
    common = finest(unit for unit in units if unit.dimension == units[0].dimension)
    # Feet and inches are counted in inches, whichever of the two the title names.
    if titled and not (titled.symbol == "ft" and any(len(row) > 1 for row in terms)):
        common = titled
    assert common is not None
    amounts = []
    for row, cell, line in zip(terms, cells, table.lines, strict=True):
        if row[0][1] is None and len(units) > 1:
            cause = f"{what} {cell!r:.40} has no unit, and others are in {units[0]} and {units[1]}"
            raise table.source.error(cause, line)
        try:
            parts = [convert(next(numbers), unit or common, common) for _, unit in row]
        except ValueError as error:
            raise table.source.error(f"{what} {cell!r:.40}: {error}", line) from None
        amounts.append(parts[0] if len(parts) == 1 else rational(sum(parts)))
    if units != [common]:
        others = " and ".join(str(unit) for unit in units if unit != common)
        table.source.notes.append(f"{others} converted to {common} in {table.name(column)}")
    return Amounts(amounts, common, () if titled else tuple(units))


def in_one_unit(
    table: Table, columns: Sequence[tuple[int, str]], least: Exact | None = None
) -> tuple[list[list[Exact]], Unit | None]:
    """Columns of one dimension, each with what it holds, in the finest of their units."""
    read = [amounts_in(table, at, what, least) for at, what in columns]
    return aligned(table, [at for at, _ in columns], read)


def aligned(
    table: Table, columns: Sequence[int], read: Sequence[Amounts]
) -> tuple[list[list[Exact]], Unit | None]:
    """The same for amounts that have been read from those columns."""
    units = dict.fromkeys(each.unit for each in read if each.unit)
    unit, converted = finest(units), []
    for at, each in zip(columns, read, strict=True):
        if each.unit is None and len(units) > 1 and any(each.numbers):
            cause = f"{table.name(at)} has no unit, and the others differ in theirs"
            raise table.source.error(f"{cause}; add one to its title, as in ({unit})")
        try:
            converted.append(each.to(unit))
        except ValueError as error:
            raise table.source.error(f"{table.name(at)}: {error}") from None
        if each.unit not in (None, unit):
            table.source.notes.append(f"{each.unit} converted to {unit} in {table.name(at)}")
    return converted, unit


def shares_in(table: Table, column: int, what: str, least: Exact | None = None) -> list[Exact]:
    """A column of probabilities, which its title or its cells may give in percent."""
    titled = titled_unit(table, column)
    in_cells = any(cell.endswith("%") for cell in table.cells(column))
    if not (in_cells or (titled and titled.dimension == "share")):
        return table.numbers(column, what, least)
    if titled is None:
        return table.numbers(column, what, 0, 1)
    percentages = amounts_in(table, column, what, least).numbers
    return [rational(each * titled.size) for each in percentages]


def _terms(cell: str) -> list[tuple[str, Unit | None]] | None:
    if clock := _CLOCK.fullmatch(cell):
        return terms_of("{} h {} min {} s".format(*clock.groups()))
    return terms_of(cell)


def _units_in(table: Table, column: int, default: Unit | None) -> list[Unit | None]:
    cells = table.cells(column)
    for cell, line in zip(cells, table.lines, strict=True):
        if cell and not unit_named(cell):
            raise table.source.error(
                f"{cell!r:.40} in {table.name(column)} is not a known unit", line
            )
    return [unit_named(cell) or default for cell in cells]
