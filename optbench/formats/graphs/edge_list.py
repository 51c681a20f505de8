"""Edge lists: SNAP's, CSV with or without a header, and workbooks."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from optbench.formats.graphs.adjacency import (
    AS_NEIGHBOURS,
    refuse_neighbour_lists,
    refuse_packed_neighbours,
)
from optbench.formats.graphs.directions import ARROWS, arcs_of
from optbench.formats.graphs.edge_columns import edges_with_columns
from optbench.formats.graphs.listing import Listing
from optbench.formats.graphs.numbered import numbered_edges
from optbench.formats.graphs.numbers import EdgeNumber
from optbench.formats.source import Source
from optbench.formats.tables.named_columns import Dialect
from optbench.formats.tables.numerals import is_numeric, plain_integers
from optbench.formats.tables.rows import widths_of
from optbench.formats.tables.table import Table, canonical, read_table

TAILS = ["source", "from", "u", "tail", "src", "node1", "id1", "vertex1", "fromnodeid", "fromnode"]
TAILS += ["start", "origin", "sourceid", "fromid", "sourcenode", "startnode", "nodea"]
TAILS += ["startid", "startnodeid", "fnode", "initnode", "anode"]
HEADS = ["target", "to", "v", "head", "dst", "node2", "id2", "vertex2", "tonodeid", "tonode"]
HEADS += ["end", "destination", "targetid", "toid", "dest", "targetnode", "endnode", "nodeb"]
HEADS += ["endid", "endnodeid", "tnode", "termnode", "bnode"]
_ROW_NAMES = ("", "id", "index", "edge", "edgeid", "link", "linkid", "row", "fid")
_NO_VERTEX = ("nan", "na", "null", "none", "total", "sum")
_NO_ENDS = ("weight", "length", "distance", "cost")
_COINCIDENCE = 10
"""Below so many edges, the first may count the vertices and the others by chance."""


def read_edge_list(
    source: Source,
    number: EdgeNumber,
    ends: tuple[str | None, str | None],
    dialect: Dialect,
    own: Sequence[str] = (),
    *,
    sure: bool = False,
) -> Listing:
    """One edge per row. The caller reads the columns `own`; `sure` is the user's word for it."""
    header = dialect.header
    chosen = [name for name in (*ends, number.chosen) if name and not name.isdecimal()]
    names = [*TAILS, *HEADS, *number.names, "weight", *chosen]
    table = read_table(
        source, names, header=header, delimiter=dialect.delimiter, decimal=dialect.decimal
    )
    if not table.rows:
        raise source.error("the file has no edge")
    if ends == (None, None) and not sure:
        _refuse_matrix(table)
    arrows = None
    if table.header is None and ends == (None, None):
        if header is None and (declared := _counts_on_top(table)):
            first = 0 if "0" in (*table.below(1).cells(0), *table.below(1).cells(1)) else 1
            return Listing(source, **numbered_edges(table.below(1), declared, number, first))
        if header is None:
            table = _below_title(table)
        if table.width > 2 and ARROWS.keys() >= set(table.cells(1)):
            arrows = [ARROWS[cell] for cell in table.cells(1)]
            table = replace(table, rows=[[row[0], *row[2:]] for row in table.rows])
        _check_unheaded(table, sure=header is not None)
        if not sure:
            refuse_neighbour_lists(table)
    tail, head = _end_columns(table, ends)
    if tail == head:
        raise source.error(f"{table.name(tail)} would be both ends of the edges")
    refuse_packed_neighbours(table, head)
    for at, end in ((tail, "first"), (head, "second")):
        table.cells(at, f"edge's {end} end")
    labels: list[Sequence[Any]] = [*table.labels(tail, head, what="edge's end")]
    if isinstance(labels[0][0], str):
        _mind_strays(table, labels)
    listing = edges_with_columns(table, (tail, head), labels, number, own)
    if arrows:
        listing.arcs, listing.direction_from = arcs_of(listing.edges, arrows), "the arrows"
    return listing


def _counts_on_top(table: Table) -> tuple[int, int, int] | None:
    """The line, vertices and edges of a first row "n m", as programming contests write it."""
    counts, line = plain_integers(table.rows[0]), table.lines[0]
    if not counts or len(counts) != 2 or counts[1] != len(table.rows) - 1 or not counts[1]:
        return None
    edges = table.below(1)
    ends = plain_integers(edges.cells(0) + edges.cells(1))
    if not ends or max(ends) - (min(ends) > 0) >= counts[0]:
        return None
    if edges.width == 2 and counts[1] < _COINCIDENCE:
        note = f"line {line} was read as an edge"
        table.source.notes.append(f"{note}; if it counts vertices and edges, give --header")
        return None
    note = f"counts of vertices and edges skipped (line {line})"
    table.source.notes.append(f"{note}; if they are an edge, give --no-header")
    return line, counts[0], counts[1]


def _below_title(table: Table) -> Table:
    """Above integers, "Roads 2020" is a title, unless 2020 is a vertex."""
    first, edges = table.rows[0], table.below(1)
    if len(edges.rows) < 2 or len(first[0]) < 4 or is_numeric(first[0]):
        return table
    ends = edges.cells(0) + edges.cells(1)
    if not plain_integers(ends) or not set(first).isdisjoint(ends):
        return table
    note = f"title skipped (line {table.lines[0]}); if it is an edge, give --no-header"
    table.source.notes.append(note)
    return edges


def _mind_strays(table: Table, ends: list[Sequence[Any]]) -> None:
    """A few words among integers are often a gap or a footer, and they make every label text."""
    labels = dict.fromkeys(itertools.chain(*ends))
    strays = list(itertools.islice(itertools.filterfalse(str.isdecimal, labels), 4))
    if strays and len(strays) < 4 and len(labels) > 2 * len(strays):
        at = min(column.index(strays[0]) for column in ends if strays[0] in column)
        if canonical(strays[0]) in _NO_VERTEX:
            cause = f"{strays[0]!r} stands among numbered vertices; fill it in, or remove the row"
            raise table.source.error(cause, table.lines[at])
        stray = f"{strays[0]!r:.40} is not an integer (line {table.lines[at]})"
        table.source.notes.append(f"all labels are read as text, since {stray}")


def _end_columns(table: Table, ends: tuple[str | None, str | None]) -> tuple[int, int]:
    tail, head = table.column(TAILS, ends[0]), table.column(HEADS, ends[1])
    free = [at for at in range(table.width + 2) if at not in (tail, head)]
    if table.header and table.width > 2 and canonical(table.header[0]) in _ROW_NAMES:
        free = [at for at in free if at]
    guessed = None in (tail, head)
    tail = free.pop(0) if tail is None else tail
    head = free[0] if head is None else head
    if ends[1] is None and table.header and canonical(table.header[: head + 1][-1]) in _NO_ENDS:
        cause = f"{table.name(head)} holds no vertices, so an end of the edges is missing"
        raise table.source.error(f"{cause}; name the ends with --source and --target")
    if guessed and table.header and table.width > 2:
        table.source.notes.append(
            "the columns of the edges' ends were guessed; --source and --target choose others"
        )
    return tail, head


def _refuse_matrix(table: Table) -> None:
    """A square with zeros down the diagonal, or of only 0 and 1. Names may stand beside it."""
    size = len(table.rows)
    if size < 3 or not size <= table.width <= size + 1:
        return
    squares = [row[-size:] for row in table.rows]
    zeros = all(row[at : at + 1] in (["0"], ["0.0"]) for at, row in enumerate(squares))
    marks = size > 3 and all(cell in ("0", "1", "0.0", "1.0") for row in squares for cell in row)
    if (zeros or marks) and all(is_numeric(cell) for row in squares for cell in row):
        cause = "this is an adjacency matrix; give a list of edges, one to a row"
        raise table.source.error(f"{cause}, or name its ends with --source 1 --target 2")


def _check_unheaded(table: Table, *, sure: bool) -> None:
    """With no header to go by, rows of different shapes are no edge list."""
    first = table.rows[0]
    if widths_of(table.rows) != {max(2, len(first))}:
        for row, line in zip(table.rows, table.lines, strict=True):
            if len(row) < 2:
                cause = f"an edge needs two ends, but this line has only {row[0]!r:.60}"
                raise table.source.error(f"{cause}; {AS_NEIGHBOURS}", line)
            if len(row) != len(first) and not table.is_rectangular:
                cause = f"{len(row)} fields, but line {table.lines[0]} has {len(first)}"
                raise table.source.error(f"{cause}; {AS_NEIGHBOURS}", line)
    last = table.rows[-1]
    bracketed = (
        last[0][:1] in ("(", "[")
        and not set(last[0]) & set(")]")
        and any(set(cell) & set(")]") for cell in last[1:])
    )
    if not sure and (bracketed or all(row[0].endswith(":") for row in table.rows)):
        cause = f"{last[0]!r:.40} would be a label; write each edge as its two ends alone"
        raise table.source.error(f"{cause}, or give --no-header to keep it", table.lines[-1])
    if table.delimiter == " " and len(first) > 2 and not is_numeric(first[2]):
        cause = f"expected two ends and perhaps a number, but found {' '.join(first)!r:.60}"
        raise table.source.error(f"{cause}; put a label with spaces in quotes", table.lines[0])
    if sure or len(table.rows) < 2 or any(map(is_numeric, first[:2])):
        return
    named = canonical(first[0]) in TAILS and canonical(first[1]) in HEADS
    if named or all(map(set(first[:2]).isdisjoint, table.rows[1:])):
        table.source.notes.append(
            f"line {table.lines[0]} was read as an edge; if it is a header, give --header"
        )
