"""Which format a graph file is in. A mark of the format comes first, then structure and ending."""

import itertools
import re
from typing import Literal, TypeAlias

from optbench.formats.graphs.adjacency import is_adjacency_list, is_lgl, is_multiline
from optbench.formats.graphs.attribute_lines import is_attribute_lines
from optbench.formats.graphs.dot import BLANK
from optbench.formats.graphs.graph6 import is_graph6
from optbench.formats.graphs.matrix_market import is_matrix_market
from optbench.formats.graphs.metis import has_metis_header, is_metis
from optbench.formats.graphs.tgf import tgf_fit
from optbench.formats.source import Source

GraphFormat: TypeAlias = Literal[
    "edges",
    "networkx",
    "adjlist",
    "multiline-adjlist",
    "lgl",
    "metis",
    "tgf",
    "graph6",
    "mtx",
    "dimacs",
    "hcp",
    "pajek",
    "dot",
    "gml",
    "graphml",
    "gexf",
]

_TITLE = rf'{BLANK}("[^"]*+"|[\w.]++)?{BLANK}'
_MARKS: dict[GraphFormat, str] = {
    "graphml": r"\A<(?s:.*?)(?<=[<:])graphml\b",
    "gexf": r"\A<(?s:.*?)(?<=<)gexf\b",
    "dot": rf"(?i)\A{BLANK}(strict\s++)?(di)?graph\b{_TITLE}\{{(?!\'|\}}.*\n.)",
    "gml": r"^[ \t]*+graph\s*+\[",
    "pajek": r"(?i)^[ \t]*+\*vertices[ \t]++\d",
    "dimacs": r"^[ \t]*+p[ \t]++[a-z]++([ \t]++\d++){2}[ \t]*+$",
    "hcp": r"^[ \t]*+EDGE_DATA_(SECTION|FORMAT)\b",
}
_ENDINGS: dict[str, GraphFormat] = {
    **dict.fromkeys([".g6", ".s6", ".d6", ".graph6", ".sparse6"], "graph6"),
    **dict.fromkeys([".metis", ".chaco"], "metis"),
    ".adjlist": "adjlist",
    ".gml": "gml",
    ".tgf": "tgf",
    ".lgl": "lgl",
}
"""Endings that no table goes by."""
_OF_EDGE_LISTS = (".edges", ".edgelist", ".el", ".ncol", ".csv", ".tsv")
_UNREAD = {
    "XML or HTML": r"\A<(\?xml|!doctype|html)",
    "LEDA": r"^LEDA\.GRAPH",
    "GDF": r"^nodedef>",
    "UCINET's DL": r"\Adl\s*+,?\s*+n\w{0,2}\s*+=",
    "Netdraw's VNA": r"^\*(node|tie) data",
    "Tulip": r"\A\(tlp\b",
    "SteinLib": r"\A33D32945",
    "TNTP": r"\A<NUMBER OF",
}
_START = 100_000


def graph_format(source: Source) -> GraphFormat | None:
    """The file's format, or None if it can only be a table. Raises InputError if two fit."""
    if source.is_workbook:
        return None
    start = source.text[:_START].lstrip()
    for kind, mark in _MARKS.items():
        if re.search(mark, start, re.MULTILINE):
            return kind
    if is_multiline(source):
        return "multiline-adjlist"
    if source.suffix in _ENDINGS:
        return _ENDINGS[source.suffix]
    if is_adjacency_list(source):
        return "adjlist"
    if is_attribute_lines(source):
        return "networkx"
    if is_matrix_market(source) and not tgf_fit(source)[0]:
        return "mtx"
    if is_graph6(source):
        return "graph6"
    return None if source.suffix in _OF_EDGE_LISTS else _by_structure(source)


def _by_structure(source: Source) -> GraphFormat | None:
    """The formats that have no mark, and whose lines may all pass for edges."""
    rows = [text.split() for _, text in itertools.islice(source.lines(("%", "#")), 1, 1000)]
    widths = set(map(len, rows))
    like_edges = widths in ({2}, {3})
    found: GraphFormat | None = None
    if is_metis(source):
        # Three vertices with two neighbours each are a triangle by either reading.
        found, like_edges = "metis", like_edges and len(rows) > 3 and source.suffix != ".graph"
    elif source.suffix == ".graph" and has_metis_header(source) and len(widths) > 1:
        return "metis"
    elif (tgf := tgf_fit(source))[0]:
        found, like_edges = "tgf", tgf[1]
    elif is_lgl(source):
        found, like_edges = "lgl", like_edges and all("".join(row).isdecimal() for row in rows)
    if found and like_edges:
        cause = f"this fits both {found.upper()} and a list of edges, which give different graphs"
        raise source.error(f"{cause}; give --format {found} or --format edges")
    return found


def refuse_unread(source: Source) -> None:
    """Name a format that is not read, before it is taken for a table."""
    start = "" if source.is_workbook else source.text[:_START].lstrip()
    for name, mark in _UNREAD.items():
        if re.search(mark, start, re.IGNORECASE | re.MULTILINE):
            raise source.error(f"{name} is not supported; save it as GraphML or a list of edges")
