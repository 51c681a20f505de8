"""Matrix Market, and the look-alikes that burning papers save under the same ending."""

import re

from optbench.formats.graphs.listing import Listing
from optbench.formats.graphs.numbered import numbered_edges
from optbench.formats.graphs.numbers import EdgeNumber
from optbench.formats.source import Source
from optbench.formats.tables.table import Table, read_count, read_words

_BANNER = re.compile(r"(?:\s*+[%#].*+){0,30}?\s*+%++ ?MatrixMarket(.*)", re.IGNORECASE)
_COUNTS = re.compile(r"\s*+\d++[ \t]*+\n\s*+\d++[ \t]*+(\n|$)")
_SCHEDULE = re.compile(r"\?|\d++(?: ?, ?\d++)*+,?")
_ZERO = re.compile(r"[+-]?[0.]++([eE][+-]?\d++)?")


def is_matrix_market(source: Source) -> bool:
    """Whether the file has the banner, the ending, or the look-alike's two lines of counts."""
    if _BANNER.match(source.text) or _COUNTS.match(source.text):
        return True
    first = next(source.lines(("%", "#")), (0, ""))[1].split() if source.suffix == ".mtx" else []
    return len(first) == 1 or (len(first) == 3 and first[0] == first[1])


def read_matrix_market(source: Source, number: EdgeNumber) -> Listing:
    """A "general" matrix is a directed graph, with the entry (i, j) as an arc from i to j."""
    banner = _BANNER.match(source.text)
    kind = banner[1].lower().split() if banner else []
    if "array" in kind:
        raise source.error("a dense array is not read; save the matrix in coordinate form", 1)
    table = read_words(source, ("%", "#"))
    if not table.rows:
        raise source.error("expected rows, columns and entries, but the file ends")
    start, line, words = 1, table.lines[0], table.rows[0]
    if banner and (commented := _size_in_comment(source, table)):
        start, (line, words) = 0, commented
        source.notes.append(f"the size was read from a comment (line {line})")
    elif len(words) == 1 and not banner and len(table.rows) > 1 and len(table.rows[1]) == 1:
        line, words = table.lines[1], [*words, *words, *table.rows[1]]
        # The third line holds a known burning sequence, or "?". It is skipped unread.
        start = 2 + bool(len(table.rows) > 2 and _SCHEDULE.fullmatch(" ".join(table.rows[2])))
        if start > 2:
            source.understood.append("the burning sequence in the file was skipped")
    if len(words) != 3:
        found = " ".join(words)
        raise source.error(f"expected rows, columns and entries, but found {found!r:.60}", line)
    size, columns, count = (read_count(source, word, line, "size") for word in words)
    if size != columns:
        cause = f"a graph's matrix is square, not {words[0]:.20} by {words[1]:.20}"
        raise source.error(cause, line)
    listing = Listing(source, **numbered_edges(table.below(start), (line, size, count), number))
    _mind_entries(listing, table.below(start), kind, number)
    listing.declares_direction = "symmetric" in kind
    if "general" in kind:
        arcs = set(listing.edges)
        if any((head, tail, *rest) not in arcs for tail, head, *rest in arcs):
            listing.arcs, listing.direction_from = listing.edges, "the unsymmetric matrix"
    return listing


def _size_in_comment(source: Source, table: Table) -> tuple[int, list[str]] | None:
    """Network Repository puts "% n n m" there. It counts if exactly m entries follow."""
    for line, text in source.lines():
        if line >= table.lines[0]:
            break
        words = text.lstrip("%#").split()
        if len(words) == 3 and words[0] == words[1] and words[2] == str(len(table.rows)):
            return line, words
    return None


def _mind_entries(listing: Listing, entries: Table, kind: list[str], number: EdgeNumber) -> None:
    """Not every stored number is the length of an edge."""
    source, edges = listing.source, listing.edges
    if entries.width < 3:
        return
    if len(edges[0]) > 2 and ("complex" in kind or "skew-symmetric" in kind):
        what = "complex" if "complex" in kind else "skew-symmetric"
        advice = "--unweighted" if number.unweighted is not None else "a matrix of real numbers"
        raise source.error(
            f"the entries of a {what} matrix cannot be {number.meaning}s; give {advice}"
        )
    cells = entries.cells(2)
    zero = {cell for cell in set(cells) if _ZERO.fullmatch(cell)}
    zeros = [at for at, cell in enumerate(cells) if cell in zero and edges[at][0] != edges[at][1]]
    if zeros and "complex" not in kind:
        source.notes.append(
            f"a stored 0 is an edge (line {entries.lines[zeros[0]]}); "
            f"if it means no edge, remove such entries ({len(zeros):,} in all)"
        )
