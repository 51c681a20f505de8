"""What the formats with named attributes on their vertices and edges have in common."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from optbench.formats.graphs.directions import Way, arcs_of, direction_column, ways_in
from optbench.formats.graphs.listing import Listing, note_ignored
from optbench.formats.graphs.numbers import EdgeNumber
from optbench.formats.limits import MAX_EMPTY_CELLS
from optbench.formats.source import Source
from optbench.formats.tables.measures import amounts_in
from optbench.formats.tables.table import Table, typed_labels
from optbench.validators.core.records import Label


class Node(NamedTuple):
    """A vertex as the file spells it."""

    name: str
    attributes: dict[str, str]
    line: int


class Link(NamedTuple):
    """An edge as the file spells it."""

    tail: str
    head: str
    attributes: dict[str, str]
    line: int
    way: Way | None = None
    """None in a format that does not say."""


def attributed_graph(
    source: Source,
    nodes: Sequence[Node],
    links: Sequence[Link],
    number: EdgeNumber,
    label: Mapping[str, Label] | None = None,
) -> Listing:
    """The graph in the file's order, which online problems go by."""
    ends = (end for link in links for end in link[:2])
    label = label or typed_labels(itertools.chain((node.name for node in nodes), ends))
    table = _tabulated(source, links)
    edges: list[Any] = [(label[link.tail], label[link.head]) for link in links]
    listing = Listing(source, edges, list(dict.fromkeys(label.values())))
    unused = list(range(table.width))
    if (column := number.column(table, unused, "attribute")) is not None:
        unused.remove(column)
        _add_numbers(listing, table, column, number.meaning)
    if links and links[0].way is not None:
        listing.arcs = arcs_of(edges, [link.way or Way.BOTH for link in links])
        listing.declares_direction = True
    elif (marks := direction_column(table, unused)) is not None:
        unused.remove(marks)
        listing.arcs = arcs_of(edges, ways_in(table, marks))
        listing.direction_from = f"attribute {table.title(marks)!r}"
    # Writers give every edge of a graph without weights the weight 1.
    unused = [at for at in unused if not _is_unit_weight(table, at)]
    named = number.note_unused(table, unused, "attribute")
    note_ignored(source, "edge attribute", (table.title(at) for at in unused if at not in named))
    if any(node.attributes for node in nodes):
        known = {label[node.name]: node for node in nodes}
        rows = [known.get(vertex, Node("", {}, 0)) for vertex in listing.vertices or ()]
        listing.vertex_table = _tabulated(source, rows)
    source.origins["edges"] = table.lines
    return listing


def labels_or_ids(source: Source, labels: Mapping[str, str | None]) -> dict[str, str]:
    """The vertices' names by their ids: their labels if those tell them apart, else the ids."""
    distinct = len(set(labels.values()) - {None, ""}) == len(labels)
    if not distinct and any(labels.values()):
        source.notes.append("vertices are named by their ids, since labels are missing or repeated")
    return {key: name if distinct and name else key for key, name in labels.items()}


def _tabulated(source: Source, items: Sequence[Node] | Sequence[Link]) -> Table:
    titles = list(dict.fromkeys(name for item in items for name in item.attributes))
    if len(titles) * len(items) > MAX_EMPTY_CELLS + 11 * sum(len(i.attributes) for i in items):
        raise source.error(f"{len(titles):,} different attributes are too many to read")
    rows = [[item.attributes.get(title, "") for title in titles] for item in items]
    return Table(source, titles, rows, [item.line for item in items], "")


def _is_unit_weight(table: Table, column: int) -> bool:
    return table.title(column) == "weight" and set(table.cells(column)) <= {"1", "1.0", ""}


def _add_numbers(listing: Listing, table: Table, column: int, meaning: str) -> None:
    source, edges, title = table.source, listing.edges, table.title(column)
    filled = [at for at, cell in enumerate(table.cells(column)) if cell]
    amounts = amounts_in(table.select(filled), column, meaning, 0)
    for at, amount in zip(filled, amounts.numbers, strict=True):
        edges[at] = (*edges[at], amount)
    listing.unit = amounts.unit and str(amounts.unit)
    source.understood.append(f"{meaning} from {title!r:.40}")
    if bare := len(edges) - len(filled):
        lacking = f"{bare:,} edge{'s' * (bare > 1)} without it"
        source.notes.append(f"{title!r} is taken as 1 on {lacking}")
