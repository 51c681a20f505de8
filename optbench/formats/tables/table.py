"""The table reader that every problem shares: a title, a header, columns by name, numbers."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, cast

from optbench.formats.limits import MAX_COLUMNS, MAX_EMPTY_CELLS
from optbench.formats.source import Source
from optbench.formats.tables.cells import split_cells, split_words
from optbench.formats.tables.comments import SPREADSHEET_ERROR
from optbench.formats.tables.layout import commented_header, find_layout
from optbench.formats.tables.names import canonical, listed, typed_labels
from optbench.formats.tables.numerals import (
    is_numeric,
    plain_integers,
    read_count,
    read_number,
    read_numbers,
    refuse_uncomputed,
)
from optbench.formats.tables.rows import column_of, widths_of
from optbench.formats.tables.selection import selected
from optbench.formats.units import unit_named
from optbench.validators.core.exact import Exact
from optbench.validators.core.records import Label

__all__ = [
    "Table",
    "canonical",
    "read_count",
    "read_number",
    "read_numbers",
    "read_table",
    "read_words",
    "typed_labels",
]

_MANY_ROWS = 2_000_000
_TRUTHS = dict.fromkeys(["1", "1.0", "true", "t", "yes", "y", "x"], True)
_TRUTHS |= dict.fromkeys(["", "0", "0.0", "false", "f", "no", "n", "-"], False)
_TRUTHS |= dict.fromkeys(listed("wahr vrai ja oui si on \u2713 \u2714 \u2611"), True)
_TRUTHS |= dict.fromkeys(listed("falsch faux nein non off \u2610"), False)
_TOTALS = ("total", "totals", "sum", "grandtotal", "subtotal")


@dataclass(frozen=True)
class Table:
    """Data rows with their line numbers. A row may be short: its last cells were empty."""

    source: Source
    header: list[str] | None
    rows: Sequence[list[str]]
    lines: Sequence[int]
    delimiter: str
    decimal: str | None = None
    preamble: Sequence[tuple[int, list[str]]] = ()
    """The rows of the title and the comments above the data, with their lines."""
    filtered: Sequence[int] = ()
    """The columns by which --where chose the rows."""

    @cached_property
    def is_rectangular(self) -> bool:
        """Whether all rows were written equally wide, so that a short one ends in empty cells."""
        if self.source.is_workbook or len(widths_of(self.rows)) < 2:
            return True
        text = self.source.text.split("\n")
        written = (next(csv.reader([text[at - 1]], delimiter=self.delimiter)) for at in self.lines)
        try:
            return self.delimiter != " " and len(set(map(len, written))) == 1
        except csv.Error:
            return False

    @cached_property
    def width(self) -> int:
        """The number of columns."""
        return len(self.header) if self.header else max(widths_of(self.rows), default=0)

    @cached_property
    def _names(self) -> list[str]:
        return [canonical(name) for name in self.header or ()]

    def column(self, names: Sequence[str], chosen: str | None = None) -> int | None:
        """The column that the user chose, by name or number from 1, else the first of `names`."""
        header = self.header or []
        if chosen is not None and header.count(chosen) == 1:
            return header.index(chosen)
        for name in map(canonical, names if chosen is None else [chosen]):
            if self._names.count(name) > 1:
                raise self.source.error(f"two columns are named {name!r}; choose one by number")
            if name in self._names:
                return self._names.index(name)
        if chosen is None:
            return None
        if re.fullmatch("[0-9]{1,9}", chosen) and 1 <= int(chosen) <= self.width:
            return int(chosen) - 1
        known = ", ".join(header) or f"1 to {self.width}"
        raise self.source.error(f"there is no column {chosen!r}; the columns are {known:.300}")

    def title(self, column: int) -> str:
        """What the header calls a column, which is empty if there is none."""
        return self.header[column] if self.header and column < len(self.header) else ""

    def name(self, column: int) -> str:
        """A column as a message calls it."""
        named = self.title(column)
        return f"column {named!r:.60}" if named else f"column {column + 1}"

    def below(self, start: int) -> Self:
        """The table without its first rows."""
        return replace(self, rows=self.rows[start:], lines=self.lines[start:])

    def select(self, positions: Iterable[int]) -> Self:
        """The table of some of the rows."""
        kept = list(positions)
        rows, lines = [self.rows[at] for at in kept], [self.lines[at] for at in kept]
        return replace(self, rows=rows, lines=lines)

    def cells(self, column: int, what: str | None = None) -> list[str]:
        """A column's text. If `what` names it, an empty cell or a formula's error is refused."""
        cells = column_of(self.rows, column)
        if what:
            refuse_uncomputed(self.source, cells)
        if what and not all(cells):
            raise self.source.error(f"the {what} is missing", self.lines[cells.index("")])
        if what and SPREADSHEET_ERROR.search("".join(cells)):
            for cell, line in zip(cells, self.lines, strict=True):
                if SPREADSHEET_ERROR.fullmatch(cell):
                    raise self.source.error(f"the {what} is a spreadsheet's error, {cell}", line)
        return cells

    def labels(self, *columns: int, what: str = "label") -> list[list[Label]]:
        """Each column's labels: integers if all of them are plain ones, and else text as typed."""
        cells = [self.cells(column, what) for column in columns]
        shared = _shared if len(self.rows) > _MANY_ROWS and len(columns) > 1 else list
        plain = itertools.takewhile(bool, map(plain_integers, cells))
        integers: list[list[Label]] = [shared(column or ()) for column in plain]
        if len(integers) == len(cells):
            return integers
        label = typed_labels(itertools.chain.from_iterable(cells))
        return [list(map(label.__getitem__, column)) for column in cells]

    def numbers(
        self, column: int, what: str, least: Exact | None = None, most: Exact | None = None
    ) -> list[Exact]:
        """A column's exact numbers, with a decimal point or a decimal comma."""
        return self.parsed(self.cells(column, what), self.lines, what, least, most)

    def optional_numbers(
        self, column: int, what: str, least: Exact | None = None, most: Exact | None = None
    ) -> list[Exact | None]:
        """The same, with None for an empty cell."""
        cells = self.cells(column)
        lines = list(itertools.compress(self.lines, cells))
        numbers = iter(self.parsed(list(filter(None, cells)), lines, what, least, most))
        return [next(numbers) if cell else None for cell in cells]

    def parsed(
        self,
        cells: list[str],
        lines: Sequence[int],
        what: str,
        least: Exact | None = None,
        most: Exact | None = None,
    ) -> list[Exact]:
        """Any cells of this table as numbers that share one decimal mark."""
        beside = itertools.chain.from_iterable(self.rows)
        return read_numbers(
            self.source,
            cells,
            lines,
            what,
            least,
            most,
            decimal=self.decimal,
            beside=itertools.islice(beside, 20 * len(cells) + 20),
            semicolons=self.delimiter == ";",
        )

    def counts(self, column: int, what: str, least: int = 0) -> list[int]:
        """A column's whole numbers."""
        numbers = self.numbers(column, what, least)
        if set(map(type, numbers)) - {int}:
            at = next(at for at, number in enumerate(numbers) if not isinstance(number, int))
            cause = f"{what} {self.rows[at][column]:.40} is not a whole number"
            raise self.source.error(cause, self.lines[at])
        return cast("list[int]", numbers)

    def is_marks(self, column: int) -> bool:
        """Whether a column has some marks, and nothing else."""
        cells = set(self.cells(column))
        return any(cells) and all(cell.casefold() in _TRUTHS for cell in cells)

    def truths(self, column: int) -> list[bool]:
        """A column of marks, such as yes and no, 1 and 0, or x and nothing."""
        cells = self.cells(column)
        refuse_uncomputed(self.source, cells)
        for cell, line in zip(cells, self.lines, strict=True):
            if cell.casefold() not in _TRUTHS:
                raise self.source.error(
                    f"{self.name(column)} must hold yes or no, not {cell!r:.40}", line
                )
        return [_TRUTHS[cell.casefold()] for cell in cells]

    def refuse_ragged(self) -> None:
        """Raise InputError at the first row that is longer or shorter than most."""
        if len(widths_of(self.rows)) > 1:
            usual = Counter(map(len, self.rows)).most_common(1)[0][0]
            at = next(at for at, row in enumerate(self.rows) if len(row) != usual)
            count = len(self.rows[at])
            cause = f"{count} field{'s' * (count != 1)}, but other rows have {usual}"
            raise self.source.error(cause, self.lines[at])

    def refuse_totals(self) -> None:
        """Raise InputError if the last row sums up the others."""
        if self.rows and canonical(next(filter(None, self.rows[-1]), "")) in _TOTALS:
            raise self.source.error("this looks like a row of totals; remove it", self.lines[-1])

    def note_ignored(self, used: Iterable[int | None]) -> None:
        """Add a note that names the other columns, if there are any."""
        unused = sorted(set(range(self.width)).difference(used))
        if unused:
            more = f" and {len(unused) - 8:,} more" * (len(unused) > 8)
            self.source.notes.append(f"ignored: {', '.join(map(self.name, unused[:8]))}{more}")


def _shared(integers: Sequence[int]) -> list[Label]:
    """The list with one object for each value. The ends of millions of edges repeat a lot."""
    import numpy as np

    numbers = np.array(integers, np.int64)
    if (largest := int(numbers.max())) >= len(numbers):
        return list(integers)
    return list(np.arange(largest + 1).astype(object)[numbers])


def read_words(source: Source, comments: tuple[str, ...] = ()) -> Table:
    """A row for each line of a format that has no header, split at white space."""
    cells = split_words(source, comments)
    return Table(source, None, cells.rows, cells.lines, " ")


def read_table(
    source: Source,
    names: Collection[str],
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read a table whose header, if it has one, is likely to use some of the given names."""
    if decimal not in (None, ".", ","):
        raise source.error(f"the decimal mark is '.' or ',', not {decimal!r}")
    known = set(map(canonical, names)) - {""}
    cells = split_cells(source, delimiter, names=known, decimal=decimal)
    if not cells.rows:
        raise source.error("the file has no data")
    _refuse_sparse(source, cells.rows, cells.lines)
    if source.headed is not None:
        top = int(_frame_has_header(source.headed, cells.rows, known, header))
        titles = list(map(_title, cells.rows[0])) if top else None
        table = Table(source, titles, cells.rows[top:], cells.lines[top:], "", decimal)
        return selected(_with_units(table))
    # R quotes its row names, and gives their column no name in the header.
    named_rows = not source.is_workbook and re.match(r'".*"\n"', source.text)
    if named_rows and widths_of(cells.rows[1:]) == {len(cells.rows[0]) + 1} != {2}:
        cells = replace(cells, rows=[["", *cells.rows[0]], *cells.rows[1:]])
    start, headed = find_layout(source, cells, known, header)
    rows, lines = cells.rows, cells.lines
    if start:
        skipped = f"line {lines[0]}" if start == 1 else f"lines {lines[0]} to {lines[start - 1]}"
        source.notes.append(f"title skipped ({skipped})")
    heading = (lines[start], rows[start]) if headed else None
    if header is not False and not (headed and header is None):
        commented = commented_header(cells, start, known)
        heading, headed = commented or heading, headed and not commented
    first = start + headed
    title = list(zip(lines[:start], rows[:start], strict=True))
    title += [(line, row) for line, row in cells.remarks.items() if line < lines[start]]
    table = Table(source, None, rows[first:], lines[first:], cells.delimiter, decimal, title)
    return selected(table if heading is None else _with_units(_with_header(table, *heading)))


def _frame_has_header(
    titled: bool, rows: Sequence[list[str]], names: set[str], header: bool | None
) -> bool:
    """A frame that was read from a file may hold data as its titles, or its titles as data."""
    if titled:
        return header is not False or not any(map(is_numeric, rows[0]))
    words = len(rows) > 1 and not any(map(is_numeric, rows[0])) and any(map(is_numeric, rows[1]))
    known = sum(canonical(cell) in names for cell in rows[0]) >= min(2, len(rows[0]))
    return words and (known if header is None else header)


def _with_units(table: Table) -> Table:
    """A row of units below the header becomes part of the titles, as in "length (mm)"."""
    if not table.header or len(table.rows) < 2 or any(map(is_numeric, table.rows[0])):
        return table
    first, second = table.rows[:2]
    units = {at: unit for at, cell in enumerate(first) if (unit := unit_named(cell.strip("()[]")))}
    numbered = [at for at, cell in enumerate(second) if is_numeric(cell)]
    # A row of dashes says that there are none, and Markdown draws one below the header.
    dashes = bool(numbered) and all(re.fullmatch(r"[-:=\[\]() ]+", cell) for cell in first)
    if (units.keys().isdisjoint(numbered) and not dashes) or len(first) > table.width:
        return table
    header = list(table.header)
    for at in units.keys() & numbered:
        header[at] = f"{header[at]} ({units[at]})"
    table.source.notes.append(
        f"units read from line {table.lines[0]}"
        if units
        else f"dashes skipped (line {table.lines[0]})"
    )
    return replace(table.below(1), header=header)


def _refuse_sparse(source: Source, rows: Sequence[list[str]], lines: Sequence[int]) -> None:
    """Reading every column takes as long as if all rows were as wide as the widest."""
    width = max(widths_of(rows))
    if width > MAX_COLUMNS:
        cause = f"{width:,} columns are over the limit of {MAX_COLUMNS:,}"
    elif width > 10 and len(rows) * width > MAX_EMPTY_CELLS + 11 * sum(map(len, rows)):
        cause = f"{width:,} columns leave the other rows over {MAX_EMPTY_CELLS:,} empty cells"
    else:
        return
    raise source.error(cause, lines[next(at for at, row in enumerate(rows) if len(row) == width)])


def _title(cell: str) -> str:
    """pandas calls a column with no title "Unnamed: 0" when it reads a file."""
    return "" if re.fullmatch(r"Unnamed: \d+", cell) else cell.lstrip("#").strip()


def _with_header(table: Table, line: int, cells: list[str]) -> Table:
    source, header = table.source, [_title(name) for name in cells]
    source.notes.append(f"header skipped (line {line})")
    if table.width > len(header) or cells[-1] in table.cells(len(cells) - 1):
        for row, at in zip(table.rows, table.lines, strict=True):
            if len(row) > len(header):
                raise source.error(f"{len(row)} fields, but the header has {len(header)}", at)
            if row == cells:
                raise source.error("the header appears again", at)
    return replace(table, header=header)
