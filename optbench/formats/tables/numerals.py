"""Numbers as people type them: with a decimal point or comma, and with grouped digits."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from optbench.formats.limits import MAX_DIGITS
from optbench.formats.source import Source
from optbench.formats.tables.workbook import StoredNumber, Uncomputed
from optbench.validators.core.exact import Exact, lossless, rational

_SIGN = "[+\u2212-]?"
_SPACED = re.compile(rf"{_SIGN}\d{{1,3}}(?:[ \u00a0\u202f'\u2019]\d{{3}}){{1,20}}(?:[.,]\d+)?")
_NUMERIC = re.compile(rf"{_SIGN}(?:[.,]*\d[\d.,]*(?:[eE][+-]?\d+)?|\d+/\d+)|{_SPACED.pattern}")
_PLAIN = re.compile(r"(-?[0-9]{1,18})(?:\.([0-9]{1,18}))?")
_ZERO = re.compile(r"-?|0[0.,]*+\D*")
_EITHER = re.compile(rf"{_SIGN}[1-9]\d{{0,2}}[.,]\d{{3}}")
"""A number whose one mark may be a decimal one or a thousands separator."""
_FRACTIONAL = re.compile(rf"{_SIGN}\d+([.,])\d+")
_GROUPED = {
    mark: re.compile(rf"{_SIGN}[1-9]\d{{0,2}}(?:[{group}]\d{{3}}){{1,20}}(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}


def is_numeric(cell: str) -> bool:
    """Whether a cell looks like a number, in any locale."""
    return _NUMERIC.fullmatch(cell) is not None


def is_zero(cell: str) -> bool:
    """Whether a cell is empty or spells 0, as "0.00" and "0 mm" do. An unknown result is not."""
    return type(cell) is not Uncomputed and _ZERO.fullmatch(cell) is not None


def refuse_uncomputed(source: Source, cells: Iterable[str]) -> None:
    """Raise InputError for a formula whose result the workbook does not hold."""
    for cell in cells if source.is_workbook else ():
        if isinstance(cell, Uncomputed):
            raise source.error(cell.cause, cell.line)


def plain_integers(cells: Sequence[str]) -> list[int] | None:
    """The numbers, if each cell is a few digits with no leading zero. Quick on millions."""
    text = "\n" + "\n".join(cells)
    digits = text.replace("\n", "")
    if not (digits.isascii() and digits.isdigit()) or len(text) - len(digits) != len(cells):
        return None
    lengths = set(map(len, cells))
    if 0 in lengths or max(lengths) > 18 or text.count("\n0") != cells.count("0"):
        return None
    return list(map(int, cells))


def read_number(
    source: Source,
    text: str,
    line: int,
    what: str,
    least: Exact | None = None,
    most: Exact | None = None,
) -> Exact:
    """One number of a file, or the error that names its line."""
    if type(text) is Uncomputed:
        raise source.error(text.cause, line)
    try:
        number = _parsed(text)
    except ValueError as error:
        raise source.error(f"{what}: {error}", line) from None
    if least is not None and number < least:
        fault = f"below {least}" if least else "negative"
        raise source.error(f"{what} {text:.40} is {fault}", line)
    if most is not None and number > most:
        raise source.error(f"{what} {text:.40} is above {lossless(most)}", line)
    return number


def _parsed(text: str) -> Exact:
    if plain := _PLAIN.fullmatch(text):
        decimals = (plain[2] or "").rstrip("0")
        return (
            Fraction(int(plain[1] + decimals), 10 ** len(decimals)) if decimals else int(plain[1])
        )
    if len(text) > MAX_DIGITS:
        raise ValueError(f"{text[:20]!r}... is over the limit of {MAX_DIGITS:,} digits")
    return rational(text.replace("\u2212", "-"))


def read_count(source: Source, text: str, line: int, what: str, least: int = 0) -> int:
    """One whole number of a file."""
    number = read_number(source, text, line, what, least)
    if not isinstance(number, int):
        raise source.error(f"{what} {text:.40} is not a whole number", line)
    return number


def read_numbers(
    source: Source,
    cells: Sequence[str],
    lines: Sequence[int],
    what: str,
    least: Exact | None = None,
    most: Exact | None = None,
    *,
    decimal: str | None = None,
    beside: Iterable[str] = (),
    semicolons: bool = False,
) -> list[Exact]:
    """Cells that share one decimal mark. If they leave it open, those `beside` them may tell.

    Where `most` is 1, a cell may be a percentage.
    """
    refuse_uncomputed(source, cells)
    whole = plain_integers(cells)
    if whole and (least is None or min(whole) >= least) and (most is None or max(whole) <= most):
        return list(whole)
    first_lines = dict(zip(reversed(cells), reversed(lines), strict=True))
    if most == 1 and any(cell.endswith("%") for cell in first_lines):
        # With its exponent, a percentage has no mark that could group digits.
        cells = [f"{cell[:-1].rstrip()}e-2" if cell.endswith("%") else cell for cell in cells]
        first_lines = dict(zip(reversed(cells), reversed(lines), strict=True))
    mark = decimal or _decimal_mark(source, first_lines, what, beside, semicolons)
    known = {
        cell: read_number(source, _with_point(cell, mark), first_lines[cell], what, least, most)
        for cell in dict.fromkeys(cells)
    }
    return list(map(known.__getitem__, cells))


def _decimal_mark(
    source: Source, lines: dict[str, int], what: str, beside: Iterable[str], semicolons: bool
) -> str:
    typed = [cell for cell in lines if not isinstance(cell, StoredNumber)]
    commas = [cell for cell in typed if "," in cell and is_numeric(cell)]
    points = (cell for cell in typed if "." in cell and is_numeric(cell))
    told: dict[str, str] = {}
    doubtful = None
    for cell in (*commas, *points) if commas else points:
        if _EITHER.fullmatch(cell):
            doubtful = cell if doubtful is None or lines[cell] < lines[doubtful] else doubtful
            continue
        last = max(".,", key=cell.rfind)
        told[last if cell.count(last) == 1 else "." if last == "," else ","] = cell
        if not commas:
            break
    if doubtful is not None and not told:
        others = (_FRACTIONAL.fullmatch(cell) for cell in beside if not _EITHER.fullmatch(cell))
        told = {
            found[1]: found.string
            for found in others
            if found and not isinstance(found.string, StoredNumber)
        }
    # A file with semicolons may mean either by "1.234", and any file either by "1,234".
    if doubtful is not None and len(told) != 1 and (commas or semicolons):
        cause = f"{what} {doubtful} has a decimal mark or a thousands separator"
        raise source.error(f"{cause}; give --decimal . or --decimal ,", lines[doubtful])
    mark = "," if "," in told and (doubtful is None or len(told) == 1) else "."
    if doubtful is not None and mark not in doubtful:
        note = f"{doubtful} read as {_with_point(doubtful, mark)}"
        source.notes.append(f"{note}; if its mark is a decimal one, give --decimal")
    return mark


def _with_point(cell: str, mark: str) -> str:
    if isinstance(cell, StoredNumber):
        return cell
    if _SPACED.fullmatch(cell):
        return re.sub(r"[^\d.,+\u2212-]", "", cell).replace(",", ".")
    group = "," if mark == "." else "."
    if group in cell and _GROUPED[mark].fullmatch(cell):
        cell = cell.replace(group, "")
    return cell.replace(",", ".") if mark == "," and is_numeric(cell) else cell
