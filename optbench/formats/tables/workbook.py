"""One sheet of an .xlsx workbook, as the text that its cells show."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from optbench.formats.limits import MAX_EMPTY_CELLS, unpacked_limit
from optbench.formats.units import unit_named
from optbench.validators.core.errors import InputError
from optbench.validators.reading.compression import read_within

_MAX_ROWS = 2**20
"""A spreadsheet has no more."""
_FORMULA = re.compile(rb"[<:]f[\s>/]")
_STALE = re.compile(rb"fullCalcOnLoad=.(?:1|true)")
_HIDDEN = re.compile(rb"[<:](row|col)\s(?=[^<>]{0,500}?hidden=.(?:1|true))([^<>]{0,999})>")
_ATTRIBUTE = re.compile(rb"\b(r|min)=.(\d{1,9})")
_MERGED = re.compile(rb"mergeCell ref=.([A-Z]{1,3})([1-9]\d{0,6}):\1(\d{1,7})")
_SUFFIX = re.compile(r'[#0?,./ ]+(?:\\ )?(%|"[^"]*"|(?:\\.)+)')
"""A number format that ends in some text, as 0.0 "mm" does."""


class StoredNumber(str):
    """A cell stored as a number: its point is a decimal one, whatever text cells use."""


class FormattedNumber(StoredNumber):
    """A number that its format shows with a unit, as 0.6 is shown as 60%."""

    shown: str


class Uncomputed(str):
    """A formula with no result. It looks like a number, and is refused if it is used."""

    cause: str
    line: int


def read_sheet(data: bytes, chosen: str | None, notes: list[str]) -> list[list[str]]:
    """The rows from the first on. By default the sheet is the first that shows anything."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            archive, has_formulas = _repacked(data)
            book = openpyxl.load_workbook(archive, read_only=True, data_only=True, keep_links=False)
            rows: list[list[str]] = []
            for sheet in _candidates(book.worksheets, chosen):
                if any(rows := _rows(sheet, unpacked_limit(len(data)))):
                    break
            else:
                raise InputError(f"the {'sheet' if chosen else 'workbook'} is empty")
            with zipfile.ZipFile(archive) as parts:
                markup = parts.read(sheet._worksheet_path)
                books = (name for name in parts.namelist() if name.endswith("workbook.xml"))
                stale = any(_STALE.search(parts.read(name)) for name in books)
            if has_formulas:
                typed = openpyxl.load_workbook(archive, read_only=True, keep_links=False)
                _mark_uncomputed(rows, sheet, typed[sheet.title], notes, stale=stale)
            _fill_merged(rows, markup)
            _note_hidden(rows, markup, notes)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise InputError(f"this is not a readable .xlsx workbook: {error!s:.200}") from None
    if chosen is None and len(book.worksheets) > 1:
        notes.append(f"only the sheet {sheet.title!r} was read; --sheet chooses another")
    return rows


def _repacked(data: bytes) -> tuple[io.BytesIO, bool]:
    """A copy whose sizes are true and whose XML expands nothing, and whether it has formulas."""
    most = unpacked_limit(len(data))
    left, copy, has_formulas = most, io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as checked:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(
                "this zip archive is not an .xlsx workbook; unpack it, or save it as one"
            )
        for member in archive.infolist():
            # The other methods cannot be unpacked a piece at a time.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the workbook is packed by a method that .xlsx does not use")
            with archive.open(member) as stream:
                content = read_within(stream, left) if member.file_size <= left else None
            if content is None:
                raise InputError(f"it unpacks to over the limit of {most:,} bytes; save it as CSV")
            left -= len(content)
            if re.search(rb"<!(ENTITY|ATTLIST)", content.replace(b"\0", b"")):
                raise InputError("a workbook with XML entity declarations is not read")
            has_formulas |= member.filename.endswith(".xml") and bool(_FORMULA.search(content))
            checked.writestr(member.filename, content)
    return copy, has_formulas


def _candidates(sheets: list[Any], chosen: str | None) -> list[Any]:
    if chosen is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    named = [sheet for sheet in sheets if sheet.title.casefold() == chosen.casefold()]
    numbered = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == chosen]
    if not (named or numbered):
        known = ", ".join(sheet.title for sheet in sheets)
        raise InputError(f"there is no sheet {chosen!r}; the sheets are {known:.300}")
    return named or numbered


def _cells(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    """The rows that the file writes, with their numbers."""
    # Some programs state too small a range, and the rest would be left out without a word.
    sheet.reset_dimensions()
    spare = MAX_EMPTY_CELLS
    for line, row in enumerate(sheet.iter_rows(), 1):
        if line > _MAX_ROWS:
            raise InputError(f"the sheet is over the limit of {_MAX_ROWS:,} rows")
        if not row:
            continue
        spare += 11 * sum(cell.value is not None for cell in row) - len(row)
        if spare < 0:
            cause = f"the sheet is over the limit of {MAX_EMPTY_CELLS:,} empty cells"
            raise InputError(cause, line=line)
        yield line, row


def _rows(sheet: Any, most: int) -> list[list[str]]:
    rows, left = list[list[str]](), most
    for line, row in _cells(sheet):
        rows += ([] for _ in range(line - 1 - len(rows)))
        rows.append(cells := list(map(_shown, row)))
        while cells and not cells[-1]:
            cells.pop()
        # Many cells can share one long string.
        left -= sum(map(len, cells))
        if left < 0:
            raise InputError(f"the sheet is over the limit of {most:,} characters", line=line)
    return rows


@lru_cache(maxsize=256)
def _unit_of_format(number_format: str) -> str | None:
    found = _SUFFIX.fullmatch(number_format.partition(";")[0][:100])
    if found is None or found[1] == "%":
        return found and "%"
    unit = unit_named(found[1].strip('"') if found[1][0] == '"' else found[1][1::2])
    return "percent" if unit and unit.symbol == "%" else unit and unit.symbol


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float) and (unit := _unit_of_format(cell.number_format)):
        number = FormattedNumber(f"{value:.15g}")
        number.shown = f"{value * (100 if unit == '%' else 1):.15g} {unit}"
        return number
    if isinstance(value, float):
        # A spreadsheet shows 15 digits; the rest is the noise of its binary arithmetic.
        return StoredNumber(f"{value:.15g}")
    if type(value) is int and re.fullmatch("0{2,30}", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value).strip()


def _mark_uncomputed(
    rows: list[list[str]], values: Any, formulas: Any, notes: list[str], *, stale: bool
) -> None:
    """A script stores no result with a formula, or stores 0 and marks the workbook as `stale`."""
    empty, zeros, computed = [], [], False
    for (_, results), (_, typed) in zip(_cells(values), _cells(formulas), strict=True):
        for result, cell in zip(results, typed, strict=True):
            if cell.data_type != "f":
                continue
            if result.value is None and result.data_type == "n":
                empty.append(cell)
            elif stale and type(result.value) is int and result.value == 0:
                zeros.append(cell)
            else:
                computed = True
    if zeros and computed:
        note = f"the formula in {zeros[0].coordinate} was read as 0"
        notes.append(f"{note}; if it was never calculated, open and save the workbook")
    top = next(line for line, row in enumerate(rows, 1) if row)
    unknown = empty if computed else empty + zeros
    for cell in unknown:
        marked = Uncomputed("0")
        marked.line = cell.row
        marked.cause = f"the formula in {cell.coordinate} has no stored value"
        marked.cause += "; open and save the workbook first"
        if cell.row <= top:
            raise InputError(marked.cause, line=cell.row)
        row = rows[cell.row - 1]
        row += [""] * (cell.column - len(row))
        row[cell.column - 1] = marked
    if unknown:
        notes.append(f"some formulas have no stored value; the first is in {unknown[0].coordinate}")


def _fill_merged(rows: list[list[str]], markup: bytes) -> None:
    """A cell that is merged down several rows holds for each of them."""
    from openpyxl.utils import column_index_from_string

    left = MAX_EMPTY_CELLS
    for letters, first, last in _MERGED.findall(markup):
        at, (top, *below) = (
            column_index_from_string(letters.decode()) - 1,
            rows[int(first) - 1 : int(last)] or [[]],
        )
        left -= len(below) * (at + 1)
        # Only words: a number that spans rows may be their sum, and a title spans no data.
        if left < 0 or at >= len(top) or not re.search(r"[^\d.,eE+-]", top[at]):
            continue
        for row in below if any(cell[:1].isdigit() for cell in top) else ():
            if row:
                row += [""] * (at + 1 - len(row))
                row[at] = row[at] or top[at]


def _note_hidden(rows: list[list[str]], markup: bytes, notes: list[str]) -> None:
    """What a filter or the user has hidden is read like the rest."""
    hidden = [(tag, dict(_ATTRIBUTE.findall(inside))) for tag, inside in _HIDDEN.findall(markup)]
    numbers = (int(each.get(b"r", 0)) for tag, each in hidden if tag == b"row")
    if lines := [line for line in numbers if 0 < line <= len(rows) and rows[line - 1]]:
        counted = "1 hidden row was" if len(lines) == 1 else f"{len(lines):,} hidden rows were"
        notes.append(f"{counted} read (line {lines[0]}); delete rows to leave them out")
    width = max(map(len, rows))
    if any(tag == b"col" and int(each.get(b"min", 0)) <= width for tag, each in hidden):
        notes.append("hidden columns were read; --ignore-columns leaves some out")
