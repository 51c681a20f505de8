"""Pajek's .net files. networkx's parser leaves out the lists and the mix of arcs and edges."""

import re

from optbench.formats.graphs.attributed import Link, Node, attributed_graph, labels_or_ids
from optbench.formats.graphs.directions import Way
from optbench.formats.graphs.listing import Listing, note_ignored
from optbench.formats.graphs.numbered import check_size
from optbench.formats.graphs.numbers import EdgeNumber
from optbench.formats.source import Source
from optbench.formats.tables.numerals import is_numeric
from optbench.formats.tables.table import read_count, read_number

_WORD = re.compile(r'"((?:[^"\\]|\\.)*+)"|(\S+)')
_OF_THE_NETWORK = ("vertices", "edges", "arcs", "edgeslist", "arcslist", "matrix")
_BESIDE_IT = ("partition", "vector", "permutation", "cluster", "hierarchy")

_Rows = list[tuple[int, list[str]]]


def read_pajek(source: Source, number: EdgeNumber) -> Listing:
    """Vertices go by their labels where those tell them apart. An edge's number is its weight."""
    (kind, line, title, rows), *sections = _sections(source)
    if kind != "vertices" or not title:
        raise source.error("a Pajek file starts with *Vertices and their number", line)
    size, *first_mode = (read_count(source, word, line, "count") for word in title[:2])
    check_size(source, size, len(source.text), line)
    # networkx numbers the vertices from 0 if they have an attribute "id" that does.
    first = 0 if any(words[0] == "0" for _, words in rows) else 1
    nodes = {str(key): Node("", {}, line) for key in range(first, first + size)}
    for at, (key, *words) in rows:
        if key not in nodes or nodes[key].line != line:
            raise source.error(f"expected each of the vertices 1 to {size:,} once: {key!r:.40}", at)
        nodes[key] = Node(words[0] if words else "", _of_vertex(words[1:]), at)
    names = labels_or_ids(source, {key: node.name for key, node in nodes.items()})

    def vertex(word: str, at: int) -> str:
        if word not in names:
            raise source.error(f"vertex {word!r:.40} is not in 1 to {size:,}", at)
        return names[word]

    links = []
    for kind, line, _, rows in sections:
        way = Way.BOTH if kind.startswith("edges") else Way.FORWARD
        if kind == "vertices":
            raise source.error("the file has several networks, and one is needed", line)
        if kind == "matrix":
            rows, way = _entries(source, rows, line, size, *first_mode)
        for at, (tail, *words) in rows:
            if kind.endswith("list"):
                links += [Link(vertex(tail, at), vertex(head, at), {}, at, way) for head in words]
            elif words:
                attributes = _of_edge(words[1:])
                links.append(Link(vertex(tail, at), vertex(words[0], at), attributes, at, way))
            else:
                cause = f"an edge needs two ends, but this line has only {tail!r:.40}"
                raise source.error(cause, at)
    named = [node._replace(name=names[key]) for key, node in nodes.items()]
    return attributed_graph(source, named, links, number)


def _sections(source: Source) -> list[tuple[str, int, list[str], _Rows]]:
    """Each section's kind, line, further words and rows."""
    sections: list[tuple[str, int, list[str], _Rows]] = []
    ignored: list[str] = []
    for line, text in source.lines(("%", "#")):
        words = [quoted or bare for quoted, bare in _WORD.findall(text)]
        kind = words[0][1:].lower() if text.startswith("*") else None
        if kind == "network" and sections:
            raise source.error("the file has several networks, and one is needed", line)
        if kind in _BESIDE_IT:
            ignored.append(words[0])
        elif kind == "network" or (ignored and kind in (None, "vertices")):
            continue
        elif kind in _OF_THE_NETWORK and not ignored:
            sections.append((kind, line, words[1:], []))
        elif kind is None and sections:
            sections[-1][3].append((line, words))
        else:
            raise source.error(f"expected a section of a Pajek file, but found {text!r:.40}", line)
    if not sections:
        raise source.error("a Pajek file needs a line *Vertices")
    note_ignored(source, "section", ignored)
    return sections


def _entries(
    source: Source, rows: _Rows, line: int, size: int, first_mode: int = 0
) -> tuple[_Rows, Way]:
    """A matrix as rows of an edge list. That of a two-mode network has a row per first mode."""
    cells = [(at, word) for at, words in rows for word in words]
    height, width = first_mode or size, size - first_mode
    if len(cells) != height * width:
        raise source.error(f"the matrix has {len(cells):,} entries, not {height} by {width}", line)
    filled = {
        (place // width + 1, place % width + 1 + first_mode): (at, word)
        for place, (at, word) in enumerate(cells)
        if read_number(source, word, at, "an entry")
    }
    mutual = all(filled.get(pair[::-1], (0, ""))[1] == word for pair, (_, word) in filled.items())
    edges = [
        (at, [str(tail), str(head), word])
        for (tail, head), (at, word) in filled.items()
        if tail <= head or not mutual
    ]
    return edges, Way.BOTH if mutual or first_mode else Way.FORWARD


def _of_vertex(words: list[str]) -> dict[str, str]:
    """Up to three coordinates of a drawing, perhaps a shape, and then names with values."""
    count = next((at for at, word in enumerate(words) if not is_numeric(word)), len(words))
    start = count + (len(words) - count) % 2
    return ({"drawing": ""} if start else {}) | _pairs(words[start:])


def _of_edge(words: list[str]) -> dict[str, str]:
    if words and (is_numeric(words[0]) or len(words) % 2):
        return {"weight": words[0]} | _pairs(words[1:])
    return _pairs(words)


def _pairs(words: list[str]) -> dict[str, str]:
    return dict(zip(words[::2], [*words[1::2], ""], strict=False))
