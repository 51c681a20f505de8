"""A table of series: one in each row, one in each column, or one point in each row."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from optbench.formats.source import Reading, Source
from optbench.formats.tables.accounting import account
from optbench.formats.tables.cells import is_numeric
from optbench.formats.tables.frames import Frame
from optbench.formats.tables.measures import Amounts, aligned, amounts_in, titled_unit
from optbench.formats.tables.named_columns import Column, Dialect, is_untitled
from optbench.formats.tables.table import Table, canonical
from optbench.validators.core.exact import Exact

_SERIES = ("series", "sequence", "seriesid", "trajectory", "track", "id", "name")
_TIMES = ("time", "t", "timestamp", "date", "step", "index", "position", "year")
_VALUES = ("value", "values", "x", "y", "z")
_PADDING = ("", "nan", "na")


def read(
    file: Source,
    *,
    layout: Literal["rows", "columns", "long"] | None = None,
    labelled: bool | None = None,
    series: str | None = None,
    time: str | None = None,
    columns: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """`series`, `time` and `columns` (a list) name columns. `labelled` rows start with a label."""
    chosen = [name.strip() for name in columns.split(",")] if columns else []
    known = [Column("series", _SERIES, series), Column("time", _TIMES, time)]
    known.append(Column("columns", (*_VALUES, *chosen)))
    table = Dialect(header, delimiter, decimal).table(file, known)
    names = table.column(_SERIES, series)
    if layout is None and isinstance(file, Frame) and file.is_series:
        layout, chosen = "columns", chosen or [str(table.width)]
    if layout is None:
        repeats = names is not None and len(set(table.cells(names))) < len(table.rows)
        by_rows = (is_untitled(table) and not chosen) or names is not None or labelled
        layout = "long" if series or repeats else "rows" if by_rows else "columns"
        meaning = {
            "rows": "row is a series",
            "columns": "column is a series",
            "long": "row is a point",
        }
        file.notes.append(f"each {meaning[layout]}; --layout chooses another reading")
    if layout == "rows" and not chosen:
        if table.header and not table.title(0) and labelled is None and names is None:
            names = 0
        return Reading({"sequences": _rows(table, labelled, names)}, file.notes)
    times = None if layout == "rows" else table.column(_TIMES, time)
    values = [at for name in chosen if (at := table.column((), name)) is not None]
    if layout == "long" and not values:
        named = ([table.column(_VALUES[:2])], [table.column([axis]) for axis in _VALUES[2:]])
        values = next(filter(None, ([at for at in each if at is not None] for each in named)), [])
    values = values or [at for at in range(table.width) if at not in (names, times)]
    if table.header and not chosen and values and not table.header[values[0]]:
        values = values[1:]
    if not values:
        raise file.error("no column is left for the values; choose some with --columns")
    account(table, {"series": names, "time": times, "values": values})
    if layout == "long":
        return _long(table, names, times, values)
    units = {unit for at in values[:200] if (unit := titled_unit(table, at))}
    if layout == "columns" and len(units) > 1 == len({unit.dimension for unit in units}):
        return _in_units(table, times, values)
    if layout == "rows":
        rows = zip(zip(*map(table.cells, values), strict=True), table.lines, strict=True)
        cells = [[(cell, line) for cell in row] for row, line in rows]
    else:
        order = _in_time(table, times, list(range(len(table.rows))))
        listed = map(table.cells, values)
        cells = [[(column[at], table.lines[at]) for at in order] for column in listed]
    return Reading({"sequences": _numbers(table, cells)}, file.notes)


def _numbers(table: Table, series: list[list[tuple[str, int]]]) -> list[list[Exact]]:
    """Each series, given as cells with their lines, without the padding at its end."""
    for cells in series:
        line = cells[0][1] if cells else None
        while cells and cells[-1][0].casefold() in _PADDING:
            cells.pop()
        if not cells:
            raise table.source.error("a series has no values", line)
    flat = [cell for cells in series for cell in cells]
    column = replace(table, rows=[[text] for text, _ in flat], lines=[line for _, line in flat])
    numbers = iter(column.numbers(0, "value"))
    return [[next(numbers) for _ in cells] for cells in series]


def _rows(table: Table, labelled: bool | None, names: int | None) -> list[list[Exact]]:
    if labelled is None and names is None:
        # The UCR archive puts a class number first, and names its files in this way.
        archive = re.search(r"_(TRAIN|TEST)\b", table.source.name)
        words = all(canonical(row[0]) and not is_numeric(row[0]) for row in table.rows)
        labelled = bool(archive or (words and not any("/" in row[0] for row in table.rows)))
        if labelled:
            table.source.notes.append(
                "the first column is taken as labels; if it holds values, give --no-labelled"
            )
    skipped = 0 if labelled else names
    rows = zip(table.rows, table.lines, strict=True)
    return _numbers(
        table, [[(c, line) for at, c in enumerate(r) if at != skipped] for r, line in rows]
    )


def _in_time(table: Table, times: int | None, rows: list[int]) -> list[int]:
    """The rows of one series by their times, or as they come if those are not numbers."""
    if times is None:
        return rows
    own = table.select(rows)
    cells = own.cells(times, "time")
    iso = all(re.match(r"\d{4}-\d\d", cell) for cell in cells)
    if not iso and not all(re.fullmatch(r"[+-]?\d*[.,]?\d+(e[+-]?\d+)?", c, re.I) for c in cells):
        note = "the times are neither numbers nor ISO dates, so the rows keep their order"
        table.source.notes += [note] * (note not in table.source.notes)
        return rows
    keys: list[Any] = cells if iso else own.numbers(times, "time")
    order = sorted(range(len(rows)), key=keys.__getitem__)
    for first, second in itertools.pairwise(order):
        if keys[first] == keys[second]:
            cause = (
                f"the time {cells[second]} comes twice in one series; --series tells series apart"
            )
            raise table.source.error(cause, own.lines[second])
    return [rows[at] for at in order]


def _in_units(table: Table, times: int | None, columns: list[int]) -> Reading:
    """A series in each column, where their titles name different units."""
    order = _in_time(table, times, list(range(len(table.rows))))
    series = []
    for at in columns:
        cells = table.cells(at)
        (numbers,) = _numbers(table, [[(cells[row], table.lines[row]) for row in order]])
        series.append(Amounts(numbers, titled_unit(table, at)))
    sequences, unit = aligned(table, columns, series)
    return Reading({"sequences": sequences}, table.source.notes, unit=unit and unit.symbol)


def _long(table: Table, names: int | None, times: int | None, values: list[int]) -> Reading:
    read = [amounts_in(table, at, "value") for at in values]
    numbers, unit = [each.numbers for each in read], None
    # Coordinates may measure different things, as a height and a weight do.
    if len({each.unit and each.unit.dimension for each in read}) == 1:
        numbers, unit = aligned(table, values, read)
    points: list[Any] = list(zip(*numbers, strict=True))
    if len(values) == 1:
        points = [point[0] for point in points]
    else:
        table.source.notes.append(f"the coordinates are {', '.join(map(table.name, values))}")
    members: dict[str, list[int]] = {}
    for at, name in enumerate(
        [""] * len(points) if names is None else table.cells(names, "series")
    ):
        members.setdefault(name, []).append(at)
    sequences = [[points[at] for at in _in_time(table, times, rows)] for rows in members.values()]
    return Reading({"sequences": sequences}, table.source.notes, unit=unit and unit.symbol)


def adopt(given: object) -> Reading | None:
    """A bare list or array of series, or fields whose series are arrays."""
    fields = dict(given) if isinstance(given, Mapping) else {"sequences": given}
    sequences = _listed(fields.get("sequences"))
    if not isinstance(sequences, list | tuple):
        return None
    return Reading(fields | {"sequences": list(map(_listed, sequences))})


def _listed(given: Any) -> Any:
    return given.tolist() if hasattr(given, "tolist") else given
