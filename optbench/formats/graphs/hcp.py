"""TSPLIB's graphs, which its problems of Hamiltonian cycles come in."""

import re

from optbench.formats.graphs.listing import Listing, note_ignored
from optbench.formats.graphs.numbered import numbered_graph
from optbench.formats.graphs.numbers import EdgeNumber
from optbench.formats.source import Source
from optbench.formats.tables.table import read_count

_KEYWORD = re.compile(r"([A-Za-z_]++)\s*+:?\s*+(.*)")


def read_hcp(source: Source, number: EdgeNumber) -> Listing:
    """The edges are pairs, or under ADJ_LIST a vertex and its neighbours up to a -1."""
    stated: dict[str, tuple[int, str]] = {}
    words: list[tuple[int, str]] = []
    section = ""
    for line, text in source.lines():
        if found := _KEYWORD.fullmatch(text):
            section = found[1].upper()
            stated[section] = line, found[2]
        elif section == "EDGE_DATA_SECTION":
            words += [(line, word) for word in text.split()]
    if "DIMENSION" not in stated or "EDGE_DATA_SECTION" not in stated:
        raise source.error("a TSPLIB graph needs a DIMENSION and an EDGE_DATA_SECTION")
    if weights := stated.keys() & {"EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"}:
        cause = f"a graph with lengths in a {min(weights)} is not read; list its edges with lengths"
        raise source.error(cause, stated[min(weights)][0])
    lists = stated.get("EDGE_DATA_FORMAT", (0, ""))[1].upper() == "ADJ_LIST"
    rows, tail = [], None
    for line, word in words:
        if word == "-1" and (lists or tail is None):
            tail = None
        elif tail is None:
            tail = word
        else:
            rows.append((line, [tail, word]))
            tail = tail if lists else None
    if tail is not None and not lists:
        cause = f"an edge needs two ends, but the last one has only {tail!r:.40}"
        raise source.error(cause, words[-1][0])
    line, text = stated["DIMENSION"]
    declared = line, read_count(source, text, line, "DIMENSION"), len(rows)
    others = (key for key in stated if key.endswith("_SECTION") and key != "EDGE_DATA_SECTION")
    note_ignored(source, "section", others)
    fields = numbered_graph(source, rows, declared, number)
    return Listing(source, **fields, declares_direction=True)
