"""A table of requests: on the line, or between the vertices of a graph in a second file."""

from collections.abc import Mapping
from typing import Any

from optbench.formats.graphs import EdgeNumber, GraphFormat, read_graph
from optbench.formats.source import Reading, Source
from optbench.formats.tables.accounting import COPIES, Concern
from optbench.formats.tables.measures import Amounts, amounts_in, in_one_unit
from optbench.formats.tables.named_columns import IDENTIFIERS, Column, Dialect, find_columns
from optbench.formats.tables.table import Table
from optbench.formats.units import Unit, unit_named
from optbench.validators.core.errors import InputError
from optbench.validators.graph import vertex_labels

_COLUMNS = {
    "source": ("source", "from", "pickup", "origin", "start"),
    "destination": ("destination", "to", "dropoff", "delivery", "target", "end"),
    "release": ("release", "releasetime", "time", "ready", "t"),
}
_LOAD = Concern(
    ("passengers", "pax", "seats", "load", "demand", "riders", "party"),
    "may count riders, but each request takes one seat; repeat the rows",
    even_if_constant=True,
    neutral=("1",),
)
_LENGTH = EdgeNumber("length", None, ("distance", "time", "weight", "cost"))


def read(
    file: Source,
    *,
    graph: Source | None = None,
    format: GraphFormat | None = None,
    source: str | None = None,
    destination: str | None = None,
    release: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """`source`, `destination` and `release` name columns. With no header, that is their order."""
    chosen = {"source": source, "destination": destination, "release": release}
    wanted = [Column(role, names, chosen[role]) for role, names in _COLUMNS.items()]
    wanted.append(Column("id", IDENTIFIERS, required=False))
    # In a graph, a vertex may be named "Total".
    dialect = Dialect(header, delimiter, decimal)
    table = dialect.table(file, wanted, "requests", labels=graph is not None)
    columns = find_columns(table, wanted, [COPIES, _LOAD])
    ends = [(columns[role], role) for role in ("source", "destination")]
    releases = amounts_in(table, columns["release"], "release", 0)
    fields: dict[str, Any] = {}
    places: list[list[Any]]
    if graph is None:
        places, unit = in_one_unit(table, ends)
    else:
        streets = read_graph(graph, _LENGTH, format=format)
        if streets.fields.get("directed"):
            raise graph.error("the graph is directed, but distances must be symmetric")
        fields["edges"], unit = streets.fields["edges"], unit_named(streets.unit or "")
        file.notes += [f"{graph.name}: {note}" for note in streets.notes]
        places = [_vertices(table, at, role, fields["edges"]) for at, role in ends]
    values = dict(zip(_COLUMNS, [*places, _at_unit_speed(file, releases, unit)], strict=True))
    if "id" in columns:
        values["id"] = table.cells(columns["id"], "id")
    rows = zip(*values.values(), strict=True)
    fields["requests"] = [dict(zip(values, row, strict=True)) for row in rows]
    return Reading(fields, file.notes, unit=unit and unit.symbol)


def _at_unit_speed(file: Source, releases: Amounts, unit: Unit | None) -> list[Any]:
    """The server covers one unit of distance in one of time, so travel times share their unit."""
    if unit is None or releases.unit in (None, unit):
        return releases.numbers
    assert releases.unit is not None
    if releases.unit.dimension == unit.dimension:
        file.notes.append(f"{releases.unit} converted to {unit} in the release times")
        return releases.to(unit)
    file.notes.append(f"the speed is 1 {unit} per {releases.unit}; for another, scale the times")
    return releases.numbers


def _vertices(table: Table, column: int, what: str, edges: Any) -> list[Any]:
    labels, cells = vertex_labels(edges, ()), table.cells(column, what)
    for cell, line in zip(cells, table.lines, strict=True):
        if labels.find(cell) is None:
            raise table.source.error(f"the {what} {cell!r} is not a vertex of the graph", line)
    return [labels[labels.position(cell)] for cell in cells]


def adopt(given: object) -> Reading | None:
    """Requests as triples, a `metric` that is "line" or a graph, and the capacity "unbounded"."""
    if not isinstance(given, Mapping):
        return Reading({"requests": _named(given)}) if isinstance(given, list | tuple) else None
    fields = dict(given)
    if isinstance(metric := fields.pop("metric", "line"), Mapping):
        fields |= metric
    elif metric != "line":
        raise InputError(f'metric is "line", or has edges and an origin; not {metric!r:.40}')
    if fields.get("capacity") == "unbounded":
        del fields["capacity"]
    if isinstance(fields.get("requests"), list | tuple):
        fields["requests"] = _named(fields["requests"])
    return Reading(fields)


def _named(requests: Any) -> list[Any]:
    triples = (isinstance(each, list | tuple) and len(each) == 3 for each in requests)
    pairs = zip(requests, triples, strict=True)
    return [dict(zip(_COLUMNS, each, strict=True)) if triple else each for each, triple in pairs]
