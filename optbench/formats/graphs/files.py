"""A graph file of any format."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from optbench.formats.graphs import adjacency
from optbench.formats.graphs.attribute_lines import read_attribute_lines
from optbench.formats.graphs.dimacs import read_dimacs
from optbench.formats.graphs.dot import read_dot
from optbench.formats.graphs.edge_list import read_edge_list
from optbench.formats.graphs.gexf import read_gexf
from optbench.formats.graphs.gml import read_gml
from optbench.formats.graphs.graph6 import read_graph6
from optbench.formats.graphs.graphml import read_graphml
from optbench.formats.graphs.hcp import read_hcp
from optbench.formats.graphs.listing import Listing
from optbench.formats.graphs.matrix_market import read_matrix_market
from optbench.formats.graphs.metis import read_metis
from optbench.formats.graphs.numbers import EdgeNumber
from optbench.formats.graphs.oddities import oddities, returning_share
from optbench.formats.graphs.pajek import read_pajek
from optbench.formats.graphs.recognition import GraphFormat, graph_format, refuse_unread
from optbench.formats.graphs.tgf import read_tgf
from optbench.formats.source import Reading, Source
from optbench.formats.tables.named_columns import Dialect

_READERS: dict[GraphFormat, tuple[str, Callable[[Source, EdgeNumber], Listing]]] = {
    "networkx": ("networkx edge list", read_attribute_lines),
    "adjlist": ("adjacency list", adjacency.read_adjacency_list),
    "multiline-adjlist": ("multiline adjacency list", adjacency.read_multiline),
    "lgl": ("LGL", adjacency.read_lgl),
    "metis": ("METIS", read_metis),
    "tgf": ("TGF", read_tgf),
    "graph6": ("graph6 or sparse6", read_graph6),
    "mtx": ("Matrix Market", read_matrix_market),
    "dimacs": ("DIMACS", read_dimacs),
    "hcp": ("TSPLIB", read_hcp),
    "pajek": ("Pajek", read_pajek),
    "dot": ("DOT", read_dot),
    "gml": ("GML", read_gml),
    "graphml": ("GraphML", read_graphml),
    "gexf": ("GEXF", read_gexf),
}
_COMMENTED = re.compile(r"^[#%] *(directed|asym)", re.IGNORECASE | re.MULTILINE)


def read_graph(
    source: Source, number: EdgeNumber, *, directed: bool | None = None, **options: Any
) -> Reading:
    """The fields `edges`, `vertices` and `directed`. The options are those of `list_graph`."""
    return with_oddities(list_graph(source, number, directed=directed, **options).reading(directed))


def list_graph(
    source: Source,
    number: EdgeNumber,
    *,
    format: GraphFormat | None = None,
    directed: bool | None = None,
    ends: tuple[str | None, str | None] = (None, None),
    own: Sequence[str] = (),
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Listing:
    """The graph with its vertices' attributes. `own` names columns that the caller reads itself."""
    with source.blamed():
        kind = format or graph_format(source) or "edges"
        if not format and kind == "adjlist" and (any(ends) or header is False):
            kind = "edges"
        if kind == "edges":
            refuse_unread(source)
            source.understood.append("edge list")
            dialect = Dialect(header, delimiter, decimal)
            listing = read_edge_list(source, number, ends, dialect, own, sure=bool(format))
        else:
            name, read = _READERS[kind]
            source.understood.append(name)
            if any(option is not None for option in (*ends, header, delimiter, decimal)):
                source.notes.append(f"options for a table have no effect on {name}")
            listing = read(source, number)
    silent = listing.arcs is None and not (listing.direction_from or listing.declares_direction)
    if silent and directed is None:
        _weigh_direction(listing)
    if kind.endswith("adjlist") and not directed and listing.arcs is None:
        adjacency.listed_once(listing)
    return listing


def with_oddities(reading: Reading) -> Reading:
    """The reading with the notes on loops, repeated edges and labels that look alike."""
    odd = oddities(reading.fields["edges"], reading.fields["directed"])
    return replace(reading, notes=reading.notes + odd)


def _weigh_direction(listing: Listing) -> None:
    """A file that does not say is undirected, unless its numbers differ between there and back."""
    source, edges = listing.source, listing.edges
    share = returning_share(edges) if len(edges) > 3 else 0
    if share == 1 and len(edges[0]) > 2:
        arcs = set(edges)
        if any((head, tail, *rest) not in arcs for tail, head, *rest in arcs):
            listing.arcs, listing.direction_from = edges, "the different numbers there and back"
    elif 0.5 <= share < 1:
        source.notes.append(
            "read as undirected; most edges are listed in both directions, "
            "so if the others are one-way, give --directed"
        )
    elif not source.is_workbook and _COMMENTED.search(source.text[:100_000]):
        source.notes.append(
            "read as undirected; if it is directed, as a comment says, give --directed"
        )
