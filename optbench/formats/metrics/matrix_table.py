"""A table of distances, with or without labels above and to the left."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from optbench.formats.metrics.choices import Choices
from optbench.formats.metrics.decimals import packed
from optbench.formats.metrics.distances import (
    NO_ROUTE,
    Cells,
    as_graph,
    filled_half,
    is_symmetric,
    long_column,
    oriented,
    read_distances,
    square_matrix,
)
from optbench.formats.metrics.labelling import NAME_WORDS, typed
from optbench.formats.metrics.point_table import check_rectangular
from optbench.formats.metrics.titles import CLIENTS, IDS, SITES, has_word, is_distance, is_serial
from optbench.formats.tables.measures import is_measure
from optbench.formats.tables.numerals import is_numeric
from optbench.formats.tables.table import Table, canonical
from optbench.formats.units import unit_in_title, unit_named

_ZERO = re.compile(r"[+-]?0*[.,]?0*(?:[eE][+-]?\d+)?(?<=\d)(?: ?[a-z]+)?|0[.,]")
_FEWEST_ZEROS = 4
"""So long a diagonal of zeros is no accident of a table of points."""
_ORIGINS = {"from", "origin", "fromto", *CLIENTS}
_SAMPLE = 200


@dataclass(frozen=True)
class Block:
    """A table taken apart into the titles above, the columns of labels, and the distances."""

    titles: list[str] | None
    body: Table
    margin: int
    """How many columns hold labels and names."""

    @classmethod
    def of(cls, table: Table, header: bool | None) -> "Block":
        """Labels are told by being text, by their title, or by where the diagonal's zeros lie."""
        table = _labels_first(table)
        titles = table.header
        if titles is None and header is None and _is_heading(table):
            titles, table = table.rows[0], table.below(1)
        body = replace(table, header=None)
        return cls(titles, body, _margin(titles, body))

    @cached_property
    def labels(self) -> list[str] | None:
        """Of the rows."""
        return self.body.cells(0) if self.margin else None

    @cached_property
    def heads(self) -> list[str] | None:
        """The labels of the columns, spelled as the rows' are where only the case differs."""
        if self.titles is None:
            return None
        spelled = {name.casefold(): name for name in self.labels or ()}
        heads = self.titles[self.margin :]
        if len(spelled) != len(self.body.rows):
            return heads
        return [spelled.get(name.casefold(), name) for name in heads]

    @property
    def width(self) -> int:
        """How many columns hold distances."""
        return max(self.body.width, len(self.titles or ())) - self.margin

    @property
    def is_square(self) -> bool:
        """Whether there is a column of distances for each row."""
        return self.width == len(self.body.rows)

    @cached_property
    def cells(self) -> list[list[str]]:
        """The distances as text, with short rows filled up."""
        width, margin = self.width, self.margin
        return [(row[margin:] + [""] * width)[:width] for row in self.body.rows]

    @property
    def has_same_labels(self) -> bool:
        """Whether the rows and the columns are the same places, in any order."""
        heads, labels = self.heads or (), self.labels or ()
        return len(heads) == len(labels) > 0 and sorted(heads) == sorted(labels)

    @property
    def has_zero_diagonal(self) -> bool:
        """Whether each row is at no distance from its own column."""
        return _zero_diagonal(self.body, self.margin)


def _labels_first(table: Table) -> Table:
    """A square table whose last column is its id, with that column moved to the front."""
    header, size = table.header or [], len(table.rows)
    if (
        len(header) != size + 1
        or canonical(header[-1]) not in IDS
        or canonical(header[0]) in ("", *IDS)
    ):
        return table
    if not (all(table.cells(size)) and all(map(_is_distance, table.cells(0)))):
        return table
    rows = [[row[-1], *row[:-1]] for row in table.rows]
    return replace(table, header=[header[-1], *header[:-1]], rows=rows)


def _is_distance(cell: str) -> bool:
    return is_numeric(cell) or cell.lower() in NO_ROUTE or is_measure(cell)


def _zero_diagonal(body: Table, margin: int) -> bool:
    rows = body.rows[: body.width + 1]
    diagonal = [row[at] for at, row in enumerate(rows, margin) if at < len(row)]
    blank = len(diagonal) > 2 and len(set(diagonal)) == 1 and diagonal[0].lower() in NO_ROUTE
    return blank or (bool(diagonal) and all(map(_ZERO.fullmatch, diagonal)))


def _is_heading(table: Table) -> bool:
    """Whether a first row that the table's reader took for data holds the columns' labels."""
    first, rest = table.rows[0], table.below(1)
    if not rest.rows:
        return False
    if not first[0]:
        return not _zero_diagonal(table, 0)
    if not is_numeric(first[0]) and first[0].lower() not in NO_ROUTE:
        below = [row[0] for row in rest.rows[: len(first) + _SAMPLE]]
        labelled = first[1:] == below or all(map(is_numeric, below))
        return labelled and _is_distance(rest.rows[-1][-1])
    numbered = len(first) == len(rest.rows) > 2 and all(map(str.isdecimal, first))
    return numbered and len(set(first)) == len(first) and _zero_diagonal(rest, 0)


def _margin(titles: list[str] | None, body: Table) -> int:
    def holds_text(column: int) -> bool:
        cells = [row[column] for row in body.rows[:_SAMPLE] if column < len(row)]
        return 2 * sum(is_numeric(cell) or cell.lower() in NO_ROUTE for cell in cells) < len(cells)

    size, corner = len(body.rows), titles[0] if titles else None
    width = max(body.width, len(titles or ()))
    if width > 2 and holds_text(1) and (titles is None or has_word(titles[1], NAME_WORDS)):
        return 2
    if titles and width == size + 1 and sorted(titles[1:]) == sorted(body.cells(0)):
        return 1
    if holds_text(0) and not all(is_measure(row[0]) for row in body.rows[:3]):
        return 1
    if width == size + 1 > 3 and _zero_diagonal(body, 1) and len(set(body.cells(0))) == size:
        return 1
    if corner is None or (corner and width == size and _zero_diagonal(body, 0)):
        return 0
    known = canonical(corner) in (*IDS, *_ORIGINS) or is_serial(corner)
    return int(not corner or known)


def is_matrix(block: Block) -> bool:
    """Whether rows and columns have the same labels, or it is symmetric or has a diagonal of 0."""
    body, size = block.body, len(block.body.rows)
    # By default a data frame numbers both from 0, whatever it holds.
    if block.has_same_labels and block.labels != list(map(str, range(size))):
        return True
    if block.is_square and size > 2 and is_symmetric(block.cells):
        return True
    if block.is_square and size > 2 and filled_half(block.cells, list(NO_ROUTE)):
        return True
    if not block.has_zero_diagonal:
        return False
    square = size + block.margin in map(len, body.rows) or (block.is_square and size > 2)
    if not square and min(size, block.width) >= _FEWEST_ZEROS:
        check_rectangular(body)
        shape = f"{size:,} rows and {block.width:,} columns"
        cause = f"a matrix with a diagonal of zeros has {shape}"
        raise body.source.error(f"{cause}; if that is meant, give --format matrix", body.lines[-1])
    return square and size > 1 and not (size == 2 and may_be_matrix(block))


def may_be_matrix(block: Block) -> bool:
    """Whether a table that is not surely a matrix still has the look of one."""
    heads, labels = block.heads or [], (block.labels or [])[:_SAMPLE]
    if block.is_square and block.width == 2 and block.has_zero_diagonal:
        (_, there), (back, _) = block.cells
        return bool(_ZERO.fullmatch(there)) != bool(_ZERO.fullmatch(back))
    if block.has_same_labels or _has_shuffled_diagonal(block):
        return True
    words = {label for label in labels if not is_numeric(label)}
    if not block.titles or not block.margin:
        return False
    corner = block.titles[0]
    if (words and not corner) or len(words & set(heads)) > 1:
        return True
    sited = all(has_word(head, {*SITES, "distance", "dist", "to"}) for head in heads)
    proper = len(heads) > 2 and corner.islower() and all(map(str.istitle, heads))
    from_to = has_word(corner, {"from", "origin", "fromto"}) or is_distance(corner)
    numbered = bool(corner) and all(map(str.isdecimal, heads)) and not _is_count(heads)
    return len(heads) > 1 and (sited or proper or from_to or numbered)


def _has_shuffled_diagonal(block: Block) -> bool:
    """Whether each row and each column has one zero, as in a matrix whose rows were sorted."""
    if not block.is_square or block.width < _FEWEST_ZEROS:
        return False
    zeros = [[at for at, cell in enumerate(row) if _ZERO.fullmatch(cell)] for row in block.cells]
    return sorted(zeros) == [[at] for at in range(block.width)]


def _is_count(labels: list[str] | None) -> bool:
    """Whether these only number the rows or columns, as a data frame's do by default."""
    size = len(labels or ())
    return any(labels == list(map(str, range(start, start + size))) for start in (0, 1))


def read_matrix(block: Block, choices: Choices) -> dict[str, Any]:
    """A row per client and a column per site, unless `--trips` says the reverse."""
    body, heads, source = block.body, block.heads, block.body.source
    if block.width < 1:
        raise source.error("there is no distance beside the labels", body.lines[0])
    _refuse_short_rows(block)
    if heads is not None and len(heads) != block.width:
        raise source.error(f"{block.width} distances under {len(heads)} labels", body.lines[0])
    body.refuse_totals()
    rows, unit = _distances(block, choices)
    labels = body.cells(0, "label") if block.margin else None
    if heads and labels and block.has_same_labels:
        if heads != labels:
            place = {name: at for at, name in enumerate(heads)}
            rows = [[row[place[name]] for name in labels] for row in rows]
        heads = None
    elif heads and block.is_square and (labels is None or block.has_zero_diagonal):
        untitled = not (block.titles or [""])[0]
        if labels is None or (untitled and _is_count(labels) and not _is_count(heads)):
            labels, heads = heads, None
        elif _is_count(heads) or all(map(str.isdecimal, labels)):
            heads = None
    fields: dict[str, Any] = {"labels": labels and typed(labels)}
    if choices.format == "adjacency":
        source.understood.append("an adjacency matrix")
        return as_graph(rows, fields["labels"]) | {"unit": unit}
    if heads:
        fields["site_labels"] = typed(heads)
    elif block.is_square:
        rows = square_matrix(rows, choices, source.notes)
    if block.margin > 1:
        fields["names"] = list(map(str, body.cells(1)))
    role = "site" if choices.trips == "from-center" else "client"
    source.notes.append(f"read as a {len(rows):,} by {block.width:,} matrix of distances")
    source.understood.append(f"a row per {role}")
    return oriented(fields | {"distances": rows, "unit": unit}, choices, source.notes)


def _distances(block: Block, choices: Choices) -> tuple[Cells, str | None]:
    body, width = block.body, block.width
    corner = block.titles[0] if block.titles and block.margin else ""
    units = {unit_in_title(head) for head in block.heads or () if is_distance(head)}
    if len(units) > 1 and None not in units:
        raise body.source.error("the columns are in different units; give them all in one")
    unit = unit_in_title(corner) or (unit_named(corner) if len(corner) > 1 else None)
    if unit is None and all(map(is_distance, block.heads or [""])):
        unit = units.pop()
    quick = packed(body, range(block.margin, block.margin + width))
    if quick is not None and quick.whole.min() >= 0:
        return quick, unit and str(unit)
    cells = [cell for row in block.cells for cell in row]
    if choices.format is None and block.is_square:
        _refuse_lone_nan(block, cells)
    title = f"distance ({unit})" if unit else "distance"
    numbers, found = read_distances(long_column(body, title, cells, width), 0)
    return [numbers[at : at + width] for at in range(0, len(numbers), width)], found


def _refuse_lone_nan(block: Block, cells: list[str]) -> None:
    """NaN both ways is a missing route. One way only, it is as likely a failed calculation."""
    for at in (at for at, cell in enumerate(cells) if cell in ("nan", "NaN", "NAN")):
        row, column = divmod(at, block.width)
        if block.cells[column][row] != cells[at] or row == column:
            if not filled_half(block.cells, list({*NO_ROUTE, cells[at]})):
                cause = f"distance: {cells[at]!r} is not a number"
                advice = "if there is no route, give --format matrix"
                raise block.body.source.error(f"{cause}; {advice}", block.body.lines[row])
            return


def _refuse_short_rows(block: Block) -> None:
    """A row may end early if its last cells are written and empty, or if it is a triangle's."""
    body, full = block.body, block.margin + block.width
    if min(map(len, body.rows)) < full and not (
        body.is_rectangular or filled_half(block.cells, [""])
    ):
        check_rectangular(body)
        cause = f"{body.width - block.margin} distances under {block.width} labels"
        raise body.source.error(cause, body.lines[0])
