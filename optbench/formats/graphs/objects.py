"""Graphs that are Python data already: networkx's, its node-link JSON, and lists of edges."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from optbench.formats.graphs.attributed import Link, Node, attributed_graph
from optbench.formats.graphs.directions import Way
from optbench.formats.graphs.listing import Listing
from optbench.formats.graphs.numbers import EdgeNumber
from optbench.formats.source import Reading, Source
from optbench.formats.tables.workbook import StoredNumber
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import lossless, rational
from optbench.validators.core.records import Label


def adopt_graph(given: Any, number: EdgeNumber) -> Reading | None:
    """The graph's fields, or None if the object is none of these."""
    if isinstance(given, list | tuple):
        bare = [edge[:2] if isinstance(edge, list | tuple) else edge for edge in given]
        return Reading({"edges": bare if number.unweighted else given})
    listing = list_object(given, number)
    return listing.reading() if listing else None


def list_object(given: Any, number: EdgeNumber) -> Listing | None:
    """A networkx graph or its node-link data, or None if the object is neither."""
    if hasattr(given, "is_directed") and hasattr(given, "nodes"):
        parts = given.nodes(data=True), given.edges(data=True)
        return _from_parts(*parts, given.is_directed(), number)
    if not (isinstance(given, Mapping) and "nodes" in given):
        return None
    try:
        nodes = [(_hashable(node.pop("id")), node) for node in map(dict, given["nodes"])]
        edges = [
            (_hashable(link.pop("source")), _hashable(link.pop("target")), link)
            for link in map(dict, given["links"] if "links" in given else given["edges"])
        ]
        return _from_parts(nodes, edges, given.get("directed", False), number)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        cause = "node-link data needs nodes with an id, and links with a source and a target"
        raise InputError(cause) from None


def _hashable(name: Any) -> Any:
    if name is None:
        raise ValueError("null is not a label")
    if isinstance(name, list):
        return tuple(map(_hashable, name))
    return float(name) if isinstance(name, Decimal) else name


def _from_parts(
    nodes: Iterable[tuple[Hashable, Mapping[Any, Any]]],
    edges: Iterable[tuple[Hashable, Hashable, Mapping[Any, Any]]],
    directed: bool,
    number: EdgeNumber,
) -> Listing:
    points, pairs = dict(nodes), list(edges)
    everyone = dict.fromkeys([*points, *(end for edge in pairs for end in edge[:2])])
    spelled = {node: _spelled(node) for node in everyone}
    name = {node: str(label) for node, label in spelled.items()}
    label = dict(zip(name.values(), spelled.values(), strict=True))
    if len(label) < len(spelled):
        raise InputError("two different vertices are spelled alike; give them distinct labels")
    way = Way.FORWARD if directed else Way.BOTH
    listing = attributed_graph(
        Source("", b""),
        [Node(name[node], _texts(data), 0) for node, data in points.items()],
        [Link(name[tail], name[head], _texts(data), 0, way) for tail, head, data in pairs],
        number,
        label,
    )
    listing.arcs = listing.edges if directed else None
    listing.originals = {n: node for node, n in spelled.items() if isinstance(n, str) and n != node}
    return listing


def _texts(attributes: Mapping[Any, Any]) -> dict[str, str]:
    return {str(name): _text(value) for name, value in attributes.items() if value is not None}


def _text(value: object) -> str:
    if type(value) is float:
        return StoredNumber(value)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        with suppress(ValueError):
            return StoredNumber(lossless(rational(value)))
    # A geometry or an array would take long to spell, and is no number anyway.
    plain = isinstance(value, str | numbers.Number | Decimal) or getattr(value, "ndim", 1) == 0
    return str(value) if plain else f"a {type(value).__name__}"


def _spelled(node: Hashable) -> Label:
    if isinstance(node, numbers.Integral) and not isinstance(node, bool):
        return int(node)
    return str(node)
