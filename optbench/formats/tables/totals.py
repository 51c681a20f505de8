"""Rows that sum up other rows, with a label that says so or with none."""

import re
from collections.abc import Sequence
from decimal import Decimal

from optbench.formats.tables.numerals import is_numeric
from optbench.formats.tables.table import Table

_WORD = (
    r"(?:sub|grand)?[ -]?tota(?:ls?|le|al|ux)|sum(?:me|ma)?|somme|zwischensumme"
    r"|suma|soma|totalt|yhteens\u00e4|\u00f6sszesen|celkem|toplam|insgesamt|\u5408\u8a08"
    r"|gesamt(?:summe|ergebnis)?|razem|\u03c3|\u2211|\u0438\u0442\u043e\u0433\u043e|\u5408\u8ba1"
)
_LABEL = re.compile(rf"(?:{_WORD}|average|mittelwert) ?:?", re.IGNORECASE)
_IN_LABEL = re.compile(rf"(?<!\w)(?:{_WORD}|all)(?!\w)", re.IGNORECASE)
_LEADING_NUMBER = re.compile(r"\d[\d.,]{0,30}")
_MAX_ROWS = 20_000
"""No one sums up a longer table by hand."""


def labelled_totals(table: Table, labels: int | None) -> set[int]:
    """The rows that say "Total" in the first column, in that of the labels, or at the bottom."""
    found = set()
    for cells in map(table.cells, {0, labels or 0}):
        named = set(filter(_LABEL.fullmatch, set(cells)))
        found |= {at for at, cell in enumerate(cells) if cell in named} if named else set()
    if table.rows and _LABEL.fullmatch(next(filter(None, table.rows[-1]), "")):
        found.add(len(table.rows) - 1)
    return found


def summing_rows(table: Table, columns: Sequence[int]) -> dict[int, bool]:
    """The rows whose cells in those columns are sums of the rows above, and which are surely so.

    That is sure where the row lacks the label that others have, or has one such as "Oak total".
    The first of two columns may also hold the sum of their products.
    """
    if not 2 < len(table.rows) <= _MAX_ROWS:
        return {}
    worded = [at for at in range(table.width) if at not in columns and _is_worded(table, at)]
    labels = [" ".join(cells).strip() for cells in zip(*map(table.cells, worded), strict=True)]
    found: dict[int, bool] = {}
    marked = any(re.search(r"[.,]\d{3}", "\n".join(table.cells(at))) for at in columns)
    for grouped in (False, True)[: 1 + marked]:
        numbers = [[_number(cell, grouped) for cell in table.cells(at)] for at in columns]
        found = found or _summing(list(zip(*numbers, strict=True)), labels)
    return found


def ends_in_sum_of_two(table: Table, columns: Sequence[int]) -> bool:
    """Whether the last of three rows sums up the others, which may well be by chance."""
    if len(table.rows) != 3 or len(columns) != 2:
        return False
    numbers = [[_number(cell, False) or Decimal(0) for cell in table.cells(at)] for at in columns]
    products = [size * count for size, count in zip(*numbers, strict=True)]
    sums = [first + second for first, second, _ in (*numbers, products)]
    return _is_sum([column[-1] for column in numbers], sums)


def _summing(rows: Sequence[Sequence[Decimal | None]], labels: list[str]) -> dict[int, bool]:
    found: dict[int, bool] = {}
    # Each column's sum and then that of the products: since the top, and since the last total.
    nothing = [Decimal(0)] * (len(rows[0]) + 1)
    sums, counts, all_named = [nothing, nothing], [0, 0], bool(labels)
    for at, row in enumerate(rows):
        unnamed = bool(labels) and not labels[at]
        said = bool(labels) and _IN_LABEL.search(labels[at]) is not None
        last, paired = at == len(rows) - 1, len(row) > 1
        if said or unnamed or last:
            matches = (n for each, n in zip(sums, counts, strict=True) if _is_sum(row, each))
            summed = max(matches, default=0)
            if summed and (said or (unnamed and all_named and summed > 1 and (last or paired))):
                found[at], sums[1], counts[1] = True, nothing, 0
                continue
            if last and paired and summed > (0 if None in row else 1 if unnamed else 2):
                found[at] = None in row
        amounts = (*row, (row[0] or 0) * (row[-1] or 0))
        sums = [[a + (b or 0) for a, b in zip(each, amounts, strict=True)] for each in sums]
        counts, all_named = [count + 1 for count in counts], all_named and not unnamed
    return found


def refuse_sums(table: Table) -> None:
    """Raise InputError for a row with no name that holds the sum of each column of numbers."""
    if table.header and 2 < len(table.rows) <= _MAX_ROWS and "" in table.rows[-1]:
        columns = [at for at in range(table.width) if not _is_worded(table, at)]
        if columns and summing_rows(table, columns).get(len(table.rows) - 1):
            raise table.source.error("this looks like a row of totals; remove it", table.lines[-1])


def _is_sum(row: Sequence[Decimal | None], sums: Sequence[Decimal]) -> bool:
    allowed = [{each, None} for each in sums[:-1]]
    if len(row) == 2:
        allowed[0].add(sums[-1])
    return any(row) and all(number in each for number, each in zip(row, allowed, strict=True))


def _is_worded(table: Table, column: int) -> bool:
    """Whether a column names the rows: by words, or by numbers that count them."""
    cells = list(filter(None, table.cells(column)))
    counting = cells[:3] in (["0", "1", "2"], ["1", "2", "3"])
    return bool(cells) and (counting or not is_numeric(cells[0]))


def _number(cell: str, grouped: bool) -> Decimal | None:
    """Near enough to find a sum. If `grouped`, three digits after the last mark are no decimals."""
    found = _LEADING_NUMBER.match(cell)
    if found is None:
        return None
    *groups, last = re.split("[.,]", found[0])
    whole = not groups or (grouped and len(last) == 3)
    return Decimal("".join(groups) + ("" if whole else ".") + last)
