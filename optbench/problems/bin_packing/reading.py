"""Which layout a file of items has."""

import itertools
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal, TypeAlias

from optbench.formats.source import Reading, Source
from optbench.formats.tables.cells import is_numeric, split_cells
from optbench.formats.tables.measures import Amounts, amounts_in, is_measure
from optbench.formats.tables.names import QUANTITY
from optbench.formats.tables.rows import widths_of
from optbench.formats.tables.table import Table, read_table, read_words
from optbench.formats.units import Measure, Measured, unit_named
from optbench.problems.bin_packing.cut_list import Choices, read_cut_list
from optbench.problems.bin_packing.kerf import stated_kerf
from optbench.problems.bin_packing.libraries import (
    as_bpplib,
    bpplib,
    flattened,
    or_library,
    part_of,
)
from optbench.problems.bin_packing.measures import Scale, settled
from optbench.problems.bin_packing.titles import NAME, SIZE, role_of
from optbench.validators.bin_packing.records import BinPacking
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact

Layout: TypeAlias = Literal["bpplib", "orlib", "list", "table"]

_COMMENTS = ("#", "%", "//")


def read(
    file: Source,
    *,
    capacity: Measured | None = None,
    kerf: Measured | None = None,
    unit: str | None = None,
    layout: Layout | None = None,
    pick: str | None = None,
    size_column: str | None = None,
    quantity_column: str | None = None,
    name_column: str | None = None,
    totals: bool | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> Reading:
    """Any file of items. `pick` names one instance of an OR-Library collection.

    `unit` is that of the instance, and of the sizes that name none. `totals` says whether a row
    that holds the sums of those above is a total.
    """
    columns = (size_column, quantity_column, name_column)
    scale, words = replace(_scale(capacity, unit), kerf=kerf), _words(file, decimal)
    if layout is None:
        told = (*columns, header, delimiter, totals, file.headed)
        tabular = file.where or file.ignore_columns or any(each is not None for each in told)
        layout = "table" if tabular else _layout(words, capacity and capacity.number)
    if pick is not None and layout != "orlib":
        raise file.error("--pick is for an OR-Library file of several instances")
    if layout == "table":
        titles = _titles(words)
        names = [*SIZE, *QUANTITY, *NAME, *titles, *filter(None, columns)]
        if lines := _first_lines(file):
            delimiter = delimiter or (";" if _one_column(file, lines, decimal) else None)
        if header is None and not titles and file.headed is None:
            header = _has_header(lines[0] if lines else ";".join(words.rows[0]), decimal)
        table = read_table(file, names, header=header, delimiter=delimiter, decimal=decimal)
        return read_cut_list(table, scale, Choices(*columns, totals))
    if layout == "list":
        words = flattened(words)
        file.notes.append(f"read as a plain list of {len(words.rows):,} sizes")
        fields, sizes = {}, amounts_in(words, 0, "size", 0)
    else:
        file.understood.append("OR-Library layout" if layout == "orlib" else "BPPLIB layout")
        fields = or_library(words, pick) if layout == "orlib" else bpplib(_rejoined(words) or words)
        sizes = Amounts(fields["sizes"], None)
    fields["sizes"], _, common = settled(file, sizes, scale, file.notes)
    top = () if file.is_workbook else itertools.islice(file.lines(), 200)
    comments = [(at, line) for at, line in top if line.startswith(_COMMENTS)]
    if stated := stated_kerf(words, comments, scale, common, fields["sizes"]):
        fields["kerf"] = stated
    return Reading(fields, file.notes, unit=common and common.symbol)


def adopt(
    given: object, *, capacity: Measured | None = None, unit: str | None = None
) -> Reading | None:
    """A list or array of sizes."""
    if not isinstance(given, Iterable) or isinstance(given, Mapping | str | bytes):
        return None
    sizes, scale, notes = list(given), _scale(capacity, unit), list[str]()
    if unit is None and not (capacity and capacity.unit):
        return Reading({"sizes": sizes})
    exact = list(BinPacking.parse({"sizes": sizes, "capacity": 1}).sizes)
    sizes, _, common = settled(None, Amounts(exact, None), scale, notes)
    return Reading({"sizes": sizes}, notes, unit=common and common.symbol)


def _scale(capacity: Measure | None, unit: str | None) -> Scale:
    if unit is not None and unit_named(unit) is None:
        raise InputError(f"--unit takes a unit such as mm, m, in or ft, not {unit!r:.40}")
    return Scale(capacity, unit_named(unit or ""))


def _words(file: Source, decimal: str | None) -> Table:
    """The file split at every separator that a list of numbers may use."""
    if file.is_workbook:
        cells = split_cells(file.reopened(sheet=file.sheet))
        rows, lines = cells.rows, cells.lines
    elif not any(mark in file.text for mark in ',;|"'):
        plain = read_words(file, _COMMENTS)
        rows, lines = plain.rows, plain.lines
    else:
        numbered = list(file.lines(_COMMENTS))
        # Below a line with one number, "36,6" is a number too.
        lone = bool(numbered) and numbered[0][1].isdecimal() and len(numbered) > 1
        word = re.compile(r'[^\s;|"]+' if decimal or lone or ";" in file.text else r'[^\s,;|"]+')
        split = [(at, [w.strip(",") for w in word.findall(line)]) for at, line in numbered]
        kept = [(at, [cell for cell in row if cell]) for at, row in split if any(row)]
        rows, lines = [row for _, row in kept], [at for at, _ in kept]
    if not rows:
        raise file.error("the file has no data")
    return Table(file, None, rows, lines, " ", decimal)


def _first_lines(file: Source) -> list[str]:
    lines = () if file.is_workbook else itertools.islice(file.lines(_COMMENTS), 200)
    return [line[:2000] for _, line in lines]


def _titles(words: Table) -> list[str]:
    """The cells near the top that could be the title of a known column."""
    cells = [cell for row in words.rows[:30] for cell in row[:100]]
    cells += [
        cell for line in _first_lines(words.source)[:30] for cell in re.split("[,;\t|]", line)
    ]
    return [cell for cell in cells if role_of(cell) and not re.search(r"\d", cell)]


def _has_header(line: str, decimal: str | None) -> bool | None:
    """Yes where pandas numbers the columns, no for "leg,850 mm", and else None."""
    if re.fullmatch("[,;]0", line) or (decimal is None and line in ("0,1", "0,1,2")):
        return True
    return False if any(map(is_measure, re.split("[,;\t|]", line))) else None


def _one_column(file: Source, lines: list[str], decimal: str | None) -> bool:
    """Whether each line is one size, such as "47 1/2" or, under a lone "Length", "6,5"."""
    first, *below = lines
    if not all(is_numeric(line) or is_measure(line) for line in below):
        return False
    if is_numeric(first) or is_measure(first):
        return any(map(is_measure, lines))
    if re.search("[,;\t|]", first) or role_of(first) != "size":
        return False
    if " " not in first.partition(" (")[0] or decimal == ",":
        return True
    # Several words may also be a title above sizes and quantities.
    if below and all(re.fullmatch(r"\d+,\d+", line) for line in below):
        cause = f"{below[0]:.40} is one size, or a size and a quantity"
        raise file.error(f"{cause}; give --decimal , or --delimiter comma")
    return not all(re.search("[, ]", line) and not is_measure(line) for line in below)


def _rejoined(words: Table) -> Table | None:
    """`as_bpplib`, unless the file has that layout already."""
    usual = widths_of(words.rows[:2]) == {1} and words.rows[0][0] == str(len(words.rows) - 2)
    return None if usual else as_bpplib(words)


def _layout(words: Table, capacity: Exact | None) -> Layout:
    rows, file = words.rows, words.source
    shape = [(len(row), all(map(is_numeric, row))) for row in rows[:3]]
    if shape == [(1, True), (1, False), (3, True)] or shape == [(1, False), (3, True), (1, True)]:
        return "orlib"
    if not all(map(is_numeric, rows[0])):
        return "table"
    widths = widths_of(rows)
    if any(map(is_measure, _first_lines(file))):
        return "table"
    joined = _rejoined(words)
    stated = joined and _is_largest(joined) and part_of(joined, 1, 2).numbers(0, "size")[0]
    if stated and capacity in (None, stated):
        file.notes.append("read as a count, the capacity and sizes; if not, give --layout")
        return "bpplib"
    if [width for width, _ in shape[:2]] == [1, 1] and rows[0][0].isdecimal():
        if capacity is None or widths_of(rows[2:]) == {2}:
            return "bpplib"
        if rows[0][0] == str(len(rows) - 2) and _is_largest(words):
            file.notes.append(
                "read as BPPLIB's count, capacity and sizes; if all are sizes, give --layout list"
            )
            return "bpplib"
    return "list" if len(rows) == 1 or widths == {1} or max(widths) > 3 else "table"


def _is_largest(words: Table) -> bool:
    """Whether the second row could be the capacity for those below."""
    numbers = part_of(words, 1).numbers(0, "size")
    return numbers[0] == max(numbers)
