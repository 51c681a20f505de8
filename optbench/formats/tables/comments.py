"""Which rows and ends of rows are comments. "#1", "C#" and "#python" may be labels."""

import re
from collections import Counter
from collections.abc import Collection

from optbench.formats.source import Source
from optbench.formats.tables.delimiters import COMMENTS, TAG
from optbench.formats.tables.numerals import is_numeric

SPREADSHEET_ERROR = re.compile(r"#(N/A|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC)!|NAME\?)")
_SAMPLE = 2000


def without_remark(row: list[str], delimiter: str) -> list[str]:
    """The row up to a comment that follows its data, as in "1 2 # a bridge"."""
    for at, cell in enumerate(row):
        if "#" not in cell:
            continue
        if delimiter != " ":
            number, mark, _ = cell.partition(" #")
            if mark and is_numeric(number.rstrip()):
                return [*row[:at], number.rstrip()]
            if at > 1 and cell.startswith("# ") and is_numeric(row[at - 1]):
                return row[:at]
        elif (cell == "#" and 0 < at < len(row) - 1) or (
            at > 1 and cell[0] == "#" and all(map(is_numeric, row[:2]))
        ):
            return row[:at]
    return row


def comment_rows(
    source: Source, rows: list[list[str]], lines: list[int], delimiter: str, quoted: Collection[int]
) -> set[int]:
    """The positions of comments. A row on one of the `quoted` lines began with a quote."""
    marked = [at for at, row in enumerate(rows) if row[0].startswith(COMMENTS)]
    if not marked:
        return set()
    plain = [row for row in rows if not row[0].startswith(COMMENTS)]
    tagged = [rows[at] for at in marked if TAG.match(rows[at][0])]
    sample = plain[:_SAMPLE]
    below = sample[1:] or sample
    numbered = bool(below) and all(is_numeric(row[0]) for row in below)
    shapes = sample if numbered or len(sample) > 1 else tagged + sample
    width = Counter(map(len, reversed(shapes))).most_common(1)[0][0] if shapes else 0
    known = {cell for row in plain for cell in row} if tagged else set()
    known.update(cell for row in tagged if len(row) == width for cell in filter(TAG.match, row[1:]))
    first = next((at for at, row in enumerate(rows) if not row[0].startswith(COMMENTS)), 0)

    def is_data(at: int) -> bool:
        row = rows[at]
        if SPREADSHEET_ERROR.fullmatch(row[0]) or (lines[at] in quoted and len(row) >= width):
            return len(row) > 1 or not row[0].startswith("# ")
        if not TAG.match(row[0]):
            return False
        if len(row) == width and (row[0] in known or any(map(TAG.match, row[1:]))):
            return True
        if numbered:
            return False
        if delimiter == " ":
            # Above the data, "#my graph" is a comment unless the data goes on to speak of "graph".
            return len(row) == width and (at >= first or _goes_on(row, known))
        if len(row) != width:
            return len(row) > 1 and any(map(is_numeric, row[1:]))
        return at >= first or not sample or _alike(row, sample[-1])

    data = set(filter(is_data, marked))
    doubtful = [at for at in marked if len(rows[at]) == width and rows[at][0] not in known]
    kept = [at for at in doubtful if at in data and lines[at] not in quoted]
    if kept and len(data) < len(plain):
        note = f"{rows[kept[0]][0]!r:.30} read as a label (line {lines[kept[0]]})"
        source.notes.append(f"{note}; a comment starts with # and a space")
    dropped = [at for at in doubtful if at not in data and at > first and width > 1]
    if dropped := [at for at in dropped if delimiter != " " or TAG.match(rows[at][0])]:
        count = f"{len(dropped):,} comment{'s' * (len(dropped) > 1)}"
        note = f"{count} skipped among the rows (line {lines[dropped[0]]})"
        source.notes.append(f"{note}; if that is a label, put it in quotes")
    return set(marked) - data


def _goes_on(row: list[str], known: set[str]) -> bool:
    return is_numeric(row[0][1:]) or any(cell in known or is_numeric(cell) for cell in row[1:])


def _alike(row: list[str], other: list[str]) -> bool:
    """Whether the row has numbers wherever the other has."""
    pairs = zip(row[1:], other[1:], strict=False)
    return all(is_numeric(cell) or not cell or not is_numeric(model) for cell, model in pairs)
