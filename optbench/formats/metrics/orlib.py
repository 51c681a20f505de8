"""OR-Library's p-median files: a line "vertices edges k", then a line "u v length" per edge."""

import re
from typing import Any

from optbench.formats.graphs import EdgeNumber
from optbench.formats.graphs.numbered import numbered_graph
from optbench.formats.source import Source
from optbench.formats.tables.table import read_count

_COINCIDENCE = 10
"""Below so many lines, a first row of points or edges may count the others by chance."""


def is_pmed(source: Source) -> bool:
    """Whether the first line is three counts, by the file's name or by the lines below it."""
    first = next(source.lines(("#",)), (0, ""))[1]
    counts = re.fullmatch(r"(\d{1,9})\s+(\d{1,9})\s+-?\d{1,9}", first, re.ASCII)
    if counts is None or re.search(r"pmed[^/\\]*$", source.name, re.IGNORECASE):
        return counts is not None
    rows = [text.split() for _, text in source.lines(("#",))][1:]
    size, count = int(counts[1]), int(counts[2])
    ends = {end for row in rows for end in row[:2]}
    numbered = all(end.isdecimal() and len(end) < 10 and 1 <= int(end) <= size for end in ends)
    if count == len(rows):
        return numbered or count >= _COINCIDENCE or 2 < size <= count + 1
    return numbered and count > size


def read_pmed(source: Source) -> dict[str, Any]:
    """Of an edge that is listed twice the last length counts, as the published optima need."""
    rows = [(line, text.split()) for line, text in source.lines(("#",))]
    line, first = rows.pop(0) if rows else (1, [])
    if len(first) != 3:
        raise source.error("expected the numbers of vertices, edges and centers", line)
    size = read_count(source, first[0], line, "number of vertices", 1)
    count = read_count(source, first[1], line, "number of edges")
    k = read_count(source, first[2], line, "k", 1)
    number = EdgeNumber("length", synonyms=("cost",))
    fields = numbered_graph(source, rows, (line, size, count), number)
    last = {frozenset(edge[:2]): edge for edge in fields["edges"]}
    if repeats := len(rows) - len(last):
        again = "1 edge is" if repeats == 1 else f"{repeats:,} edges are"
        source.notes.append(f"{again} listed again; the last length of an edge is used")
    return {**fields, "edges": list(last.values()), "k": k}
