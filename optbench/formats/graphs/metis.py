"""METIS and Chaco: "n m", and then a line with the neighbours of each vertex from 1 to n."""

import itertools
import re
from typing import Any

from optbench.formats.graphs.listing import Listing
from optbench.formats.graphs.numbered import check_size
from optbench.formats.graphs.numbers import NO_NUMBER, EdgeNumber
from optbench.formats.source import Source
from optbench.formats.tables.numerals import plain_integers
from optbench.formats.tables.table import read_count, read_number
from optbench.validators.core.errors import InputError

_HEADER = re.compile(r"(\d{1,12})\s+(\d{1,12})(?:\s+([01]{1,3})(?:\s+(\d{1,4}))?)?")
_COMMENTS = ("%", "#")


def has_metis_header(source: Source) -> bool:
    """Whether the first line could be the header."""
    return _HEADER.fullmatch(next(source.lines(_COMMENTS), (0, ""))[1]) is not None


def is_metis(source: Source) -> bool:
    """Whether the counts are right and each edge is listed at both ends, which is rarely chance."""
    header = _HEADER.fullmatch(next(source.lines(_COMMENTS), (0, ""))[1])
    if header is None or not int(header[2]) or source.text.count("\n") > 2 * int(header[1]) + 1000:
        return False
    try:
        read_metis(source.reopened(encoding=source.encoding), NO_NUMBER)
    except InputError:
        return False
    return True


def read_metis(source: Source, number: EdgeNumber) -> Listing:
    """The header's third field says which weights there are, and its fourth how many."""
    line, text = next(source.lines(_COMMENTS), (1, ""))
    if (header := _HEADER.fullmatch(text)) is None:
        raise source.error(f"expected METIS's counts of vertices and edges, not {text!r:.40}", line)
    size, count = int(header[1]), int(header[2])
    check_size(source, size, len(source.text), line)
    sized, weighted, numbered = (flag == "1" for flag in (header[3] or "").zfill(3))
    skipped, step = sized + weighted * int(header[4] or 1), 1 + numbered
    arcs: dict[tuple[int, int], tuple[Any, int]] = {}
    for vertex, (at, row) in enumerate(_rows(source, line, size), 1):
        words = row.split()[skipped:]
        if len(words) % step:
            raise source.error("each neighbour needs the weight of its edge after it", at)
        others = plain_integers(words[::step])
        others = others or [read_count(source, word, at, "neighbour") for word in words[::step]]
        for place, other in enumerate(others):
            if other == vertex or not 1 <= other <= size or (vertex, other) in arcs:
                cause = f"{vertex} must list other vertices from 1 to {size:,}, each at most once"
                raise source.error(cause, at)
            weight = read_number(source, words[2 * place + 1], at, "weight") if numbered else None
            arcs[vertex, other] = weight, at
    for (tail, head), (weight, at) in arcs.items():
        if (head, tail) not in arcs or arcs[head, tail][0] != weight:
            cause = f"{tail} lists {head}, but {head} does not list {tail}"
            raise source.error(cause + " with the same weight" * numbered, at)
    if len(arcs) != 2 * count:
        raise source.error(f"{count:,} edges are declared, but {len(arcs) // 2:,} are listed", line)
    if skipped:
        source.notes.append("ignored: the weights of the vertices")
    width = 2 + number.takes_unnamed(numbered, source.notes)
    kept = [(pair, *rest) for pair, rest in arcs.items() if pair[0] < pair[1]]
    source.origins["edges"] = [at for _, _, at in kept]
    edges = [(*pair, weight)[:width] for pair, weight, _ in kept]
    return Listing(source, edges, range(1, size + 1), declares_direction=True)


def _rows(source: Source, header: int, size: int) -> list[tuple[int, str]]:
    """A row per vertex. A blank line is a vertex with no neighbour, unless all have their rows."""
    filled = list(itertools.islice(source.lines(_COMMENTS), 1, size + 2))
    if len(filled) == size:
        return filled
    lines = enumerate(source.text.rstrip().split("\n")[header:], header + 1)
    rows = [(at, text) for at, text in lines if not text.lstrip().startswith(_COMMENTS)]
    if len(rows) > size:
        raise source.error(f"{size:,} vertices are declared, but more lines follow", rows[size][0])
    return rows
