"""Files and Python objects that hold a metric: graphs, points, matrices and lists of trips."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from optbench.formats.graphs import EdgeNumber, GraphFormat, adopt_graph, read_graph
from optbench.formats.graphs.edge_list import HEADS, TAILS
from optbench.formats.metrics.arrays import lists_trips, read_array
from optbench.formats.metrics.choices import Choices, Format, Trips
from optbench.formats.metrics.formats import (
    below_stacked_header,
    file_format,
    table_format,
    without_frame_header,
)
from optbench.formats.metrics.geojson import is_geojson, read_geojson
from optbench.formats.metrics.geometries import style_of
from optbench.formats.metrics.matrix_table import Block, read_matrix
from optbench.formats.metrics.od_table import read_od_table
from optbench.formats.metrics.orlib import read_pmed
from optbench.formats.metrics.pair_columns import LENGTHS, ROUTING_ENDS
from optbench.formats.metrics.point_table import read_points
from optbench.formats.metrics.rescaling import in_unit
from optbench.formats.metrics.routing_json import is_routing_answer, read_routing_answer
from optbench.formats.metrics.sites import with_sites
from optbench.formats.metrics.titles import KNOWN
from optbench.formats.metrics.tsplib import read_tsplib
from optbench.formats.source import Reading, Source
from optbench.formats.tables.table import read_table
from optbench.formats.units import unit_named
from optbench.validators.core.errors import InputError
from optbench.validators.metric.grids import is_sequence
from optbench.validators.metric.rules import SPHERICAL, Rule

__all__ = ["adopt", "read"]

_TABLES = (None, "points", "matrix", "od", "adjacency")


def read(
    file: Source,
    *,
    format: Format | None = None,
    metric: Rule | None = None,
    candidates: Source | None = None,
    coordinates: str | None = None,
    id: str | None = None,
    roles: str | None = None,
    fixed_column: str | None = None,
    length: str | None = None,
    trips: Trips | None = None,
    unit: str | None = None,
    unweighted: bool = False,
    directed: bool | None = None,
    source: str | None = None,
    target: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """Points, a matrix, trips, a graph, or a file of OR-Library or TSPLIB, with any sites."""
    choices = Choices(format, metric, coordinates, id, roles, length, trips, unweighted)
    choices = replace(choices, fixed_column=fixed_column)
    choices = replace(choices, directed=directed, source=source, target=target, header=header)
    style = {"header": header, "delimiter": delimiter, "decimal": decimal}
    own = replace(choices, fixed_column=None) if candidates else choices
    return _finished(_read(file, own, style), choices, candidates, unit)


def adopt(
    given: Any,
    *,
    format: Format | None = None,
    metric: Rule | None = None,
    candidates: Source | None = None,
    coordinates: str | None = None,
    id: str | None = None,
    roles: str | None = None,
    fixed_column: str | None = None,
    length: str | None = None,
    trips: Trips | None = None,
    unit: str | None = None,
    unweighted: bool = False,
) -> Reading | None:
    """GeoJSON, a routing service's answer, a networkx graph, records, an array or nested lists."""
    choices = Choices(format, metric, coordinates, id, roles, length, trips, unweighted)
    every = replace(choices, fixed_column=fixed_column)
    choices = choices if candidates else every
    if hasattr(given, "__geo_interface__"):
        # The interface leaves out the reference system, which a projected frame needs.
        projected = getattr(getattr(given, "crs", None), "is_projected", False)
        given = {**given.__geo_interface__, "crs": "projected" if projected else None}
    reading: Reading | None
    if is_geojson(given):
        reading = read_geojson(given, choices)
    elif is_routing_answer(given):
        reading = read_routing_answer(given, choices)
    elif (records := _as_table(given, choices)) is not None:
        style = {"header": records[1], "delimiter": ",", "decimal": "."}
        reading = _read(records[0], replace(choices, header=records[1]), style)
    elif is_sequence(given) and not hasattr(given, "is_directed") and not hasattr(given, "tocoo"):
        reading = read_array(given, choices)
    else:
        reading = adopt_graph(given, EdgeNumber("length", length, LENGTHS, unweighted=unweighted))
    changed = candidates or unweighted or unit or fixed_column
    if reading is None and isinstance(given, Mapping) and (changed or "unit" in given):
        reading = Reading(
            dict(given), ["--trips has no effect on an instance's fields"] * bool(trips)
        )
    if reading is not None and reading.unit and not unweighted:
        reading = replace(reading, fields=reading.fields | {"unit": reading.unit})
    return None if reading is None else _finished(reading, every, candidates, unit)


def _read(file: Source, choices: Choices, style: dict[str, Any]) -> Reading:
    kind, ends = choices.format or file_format(file), (choices.source, choices.target)
    if kind == "pmed" and choices.format is None and any(ends):
        kind = None
    fields: dict[str, Any] = {}
    if kind in _TABLES:
        chosen = [choices.id, choices.length, *ends, *(choices.coordinates or "").split(",")]
        titles = [*KNOWN, *TAILS, *HEADS, *ROUTING_ENDS, *ROUTING_ENDS.values()]
        told = style | {key: x for key, x in style_of(file).items() if style[key] is None}
        table = read_table(file, [*titles, *(n for n in chosen if n and n.isalpha())], **told)
        if not table.rows:
            raise file.error("the file has a header, but no data")
        table = below_stacked_header(table, choices.header)
        kind, pairs = table_format(table, choices)
        if kind == "points":
            fields = read_points(without_frame_header(table, choices.header), choices)
        elif kind in ("matrix", "adjacency"):
            fields = read_matrix(Block.of(table, choices.header), choices)
        elif pairs and kind == "od":
            fields = read_od_table(pairs, choices)
        elif pairs:
            if pairs.ends.wording != "graph" or table.header is None:
                file.notes.append("read as a list of edges; --format chooses another reading")
            if table.header and None in (table.column(TAILS), table.column(HEADS)):
                ends = str(pairs.ends.origin + 1), str(pairs.ends.destination + 1)
    if kind == "pmed":
        fields = read_pmed(file)
    elif kind == "tsplib":
        fields = read_tsplib(file, choices)
    elif kind not in _TABLES:
        number = EdgeNumber("length", choices.length, LENGTHS, unweighted=choices.unweighted)
        exact = None if kind == "graph" else cast("GraphFormat", kind)
        graph = read_graph(
            file, number, format=exact, directed=choices.directed, ends=ends, **style
        )
        fields = graph.fields | ({"unit": graph.unit} if graph.unit else {})
        return replace(graph, fields=fields, understood=[*file.understood, *graph.understood])
    return Reading(fields, file.notes, understood=file.understood)


def _as_table(given: Any, choices: Choices) -> tuple[Source, bool] | None:
    """Records, a structured array or a list of trips as a table, and whether it has a header."""
    titles: Sequence[Any] | None = getattr(getattr(given, "dtype", None), "names", None)
    listed = isinstance(given, list | tuple) and given and isinstance(given[0], Mapping)
    if not (titles or listed or lists_trips(given, choices)):
        return None
    rows = list(given)
    if all(isinstance(row, Mapping) for row in rows):
        titles = list(dict.fromkeys(key for record in rows for key in record))
        rows = [[record.get(key) for key in titles] for record in rows]
    if not (titles or all(map(is_sequence, rows))):
        raise InputError("expected rows that are all records, or all lists of cells")
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(
        [*[titles or ()] * bool(titles), *map(tuple, rows)]
    )
    return Source("the rows", text.getvalue().encode(errors="replace")), bool(titles)


def _finished(
    reading: Reading, choices: Choices, candidates: Source | None, unit: str | None
) -> Reading:
    """The reading with the options that apply to every format."""
    fields = {name: value for name, value in reading.fields.items() if value is not None}
    if choices.unweighted and is_sequence(edges := fields.get("edges")):
        fields["edges"] = [e[:2] if isinstance(e, list | tuple) else e for e in edges or ()]
        fields.pop("unit", None)
    idle = {"trips": "distances", "coordinates": "points", "id": "points", "roles": "points"}
    notes = [
        f"--{option} has no effect; it is for {field}"
        for option, field in idle.items()
        if getattr(choices, option) is not None and field not in fields
    ]
    reading = in_unit(replace(reading, fields=fields, notes=reading.notes + notes), unit)
    if candidates is not None:
        reading = with_sites(reading, candidates, choices)
    if choices.fixed_column is not None and "fixed" not in reading.fields:
        raise InputError("--fixed-column needs a table of points or of candidates; use --fixed")
    on_globe = (choices.metric or fields.get("metric")) in SPHERICAL
    unit = "km" if on_globe else unit or str(fields.get("unit", ""))
    return replace(reading, unit=str(unit_named(unit) or unit) or None)
