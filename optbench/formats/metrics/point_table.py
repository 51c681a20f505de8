"""A table with a row per point."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from optbench.formats.metrics.choices import Choices
from optbench.formats.metrics.decimals import packed
from optbench.formats.metrics.geometries import (
    is_geometry,
    is_pair,
    read_angles,
    read_geometries,
    read_pairs,
)
from optbench.formats.metrics.labelling import holds_numbers, read_labels, row_numbers
from optbench.formats.metrics.reference_systems import MAY_BE_DEGREES, extents, fit_degrees, placed
from optbench.formats.metrics.roles import NO_ROLES, mind_roles, with_fixed, with_roles
from optbench.formats.metrics.titles import (
    IDS,
    Axes,
    degrees_by_other_names,
    has_word,
    is_serial,
    named_axes,
)
from optbench.formats.tables.accounting import Concern, account
from optbench.formats.tables.measures import in_one_unit, is_measure, unit_column
from optbench.formats.tables.rows import widths_of
from optbench.formats.tables.table import Table, canonical
from optbench.formats.units import unit_in_title
from optbench.validators.metric.grids import Rows
from optbench.validators.metric.rules import SPHERICAL
from optbench.validators.metric.sphere import MAX_DEGREES

_SYSTEMS = ("crs", "epsg", "srid")
_ATTRIBUTES = {"demand", "population", "pop", "capacity", "class", "cluster", "target", "label"}
"""Numbers that describe a point and do not place it."""
_CONCERNS = (
    Concern(
        {"enabled", "disabled", "active", "inactive", "include", "exclude", "excluded"},
        "may switch rows off; choose the rows with --where",
    ),
    Concern(
        {"utmzone", *_SYSTEMS},
        "puts the points on different maps; save them in one reference system",
    ),
)


def read_points(table: Table, choices: Choices) -> dict[str, Any]:
    """The field `points`, and what the table has of `metric`, `unit`, labels, names and roles."""
    if not table.rows:
        raise table.source.error("the file has a header but no points")
    if table.header is None:
        check_rectangular(table)
    table.refuse_totals()
    roles = None if choices.roles in (None, NO_ROLES) else table.column((), choices.roles)
    fixed = None if choices.fixed_column is None else table.column((), choices.fixed_column)
    axes, counter = _named(table, choices), None
    if axes is not None:
        columns = list(axes.columns)
    elif choices.coordinates is not None:
        columns = _chosen(table, choices.coordinates)
    elif (cell := geometry_column(table)) is not None:
        columns = [cell]
    else:
        counter = row_numbers(table) if table.column(IDS, choices.id) is None else None
        columns = _unnamed(table, {table.column(IDS, choices.id), counter, roles, fixed})
    fields, used = _coordinates(table, columns, axes, choices.metric)

    taken = {*columns, roles, fixed, *(at for each in used.values() for at in each)}
    free = [at for at in range(table.width) if at not in taken]
    harmless = [
        at
        for at in free
        if not any(has_word(table.title(at), each.words or ()) for each in _CONCERNS)
    ]
    labels, labelled = read_labels(table, harmless, choices.id, counter)
    fields |= labels
    if roles is not None:
        fields = with_roles(fields, table.title(roles), table.cells(roles))
    elif choices.roles is None:
        titled = {table.title(at): at for at in free}
        table.source.notes += mind_roles(titled, lambda title: table.cells(titled[title]))
    if fixed is not None:
        fields = with_fixed(fields, table.title(fixed), table.cells(fixed))
    flat = "metric" not in fields
    account(
        table, {**used, **labelled, "roles": roles, "fixed centers": fixed}, _CONCERNS[: 1 + flat]
    )
    return fields


def check_rectangular(table: Table) -> None:
    """Raise InputError at the first row that is longer or shorter than most."""
    if len(widths_of(table.rows)) > 1:
        usual = sorted(map(len, table.rows))[len(table.rows) // 2]
        at = next(at for at, row in enumerate(table.rows) if len(row) != usual)
        cause = f"this row has {len(table.rows[at])} fields, but others {usual}"
        raise table.source.error(cause, table.lines[at])


def geometry_column(table: Table) -> int | None:
    """The column whose cells each hold a whole place."""
    first = table.rows[0]
    found = [at for at, cell in enumerate(first) if is_geometry(cell)]
    found = [at for at in found if not re.search("(?i)LINE|POLY", first[at][:40])] or found
    return next(iter(found or [at for at, cell in enumerate(first) if is_pair(cell)]), None)


def _chosen(table: Table, names: str) -> list[int]:
    whole = [names] if names in (table.header or ()) else names.split(",")
    return [at for name in whole if (at := table.column((), name.strip())) is not None]


def _named(table: Table, choices: Choices) -> Axes | None:
    """The axes that the header names. Columns that are chosen by number are taken in order."""
    if choices.coordinates is not None:
        chosen = _chosen(table, choices.coordinates)
        numbered = choices.coordinates.replace(",", "").replace(" ", "").isdecimal()
        if numbered and len({table.title(at) for at in chosen}) < len(chosen):
            return None
        whole = (each for each in named_axes(table, chosen) if len(each.columns) == len(chosen))
        axes = next(whole, None)
        if axes is None or axes.on_globe:
            return axes
        if choices.metric in SPHERICAL:
            return None if numbered else axes
        return replace(axes, columns=tuple(chosen))
    found = named_axes(table) or degrees_by_other_names(table)
    globe = [each for each in found if each.on_globe]
    plain = [each for each in found if each.is_plain]
    # A GIS adds X and Y beside the columns that the points were made from.
    if plain and not (globe and _repeats(table, plain[0], globe[0])):
        return plain[0]
    rivals = globe or found
    if len(rivals) > 1:
        ways = (",".join(map(table.title, each.columns)) for each in rivals[:2])
        listed = " or ".join(f"--coordinates {way!r:.80}" for way in ways)
        raise table.source.error(f"each row has several places; give {listed}")
    return next(iter(rivals), None)


def _repeats(table: Table, flat: Axes, globe: Axes) -> bool:
    heads = ({table.cells(at)[0][:4] for at in each.columns[:2]} for each in (flat, globe))
    return not flat.on_globe and next(heads) == next(heads)


def _unnamed(table: Table, taken: set[int | None]) -> list[int]:
    """With no title to go by, the columns of numbers that are not known to be something else."""
    numeric = [at for at in range(table.width) if at not in taken and holds_numbers(table, at)]
    columns = [
        at
        for at in numeric
        if not (is_serial(table.title(at)) or canonical(table.title(at)) in _ATTRIBUTES)
    ]
    if not columns:
        cause = "no column holds coordinates; name some with --coordinates" if numeric else None
        raise table.source.error(cause or "no column holds numbers", table.lines[0])
    where = ", ".join(table.name(at).removeprefix("column ") for at in columns[:8])
    table.source.notes.append(
        f"read as points, with coordinates in column {where}{', ...' * (len(columns) > 8)}; "
        "--coordinates chooses other columns, and --format another reading"
    )
    return columns


def _coordinates(
    table: Table, columns: list[int], axes: Axes | None, metric: str | None
) -> tuple[dict[str, Any], dict[str, Sequence[int]]]:
    """The fields, and the columns that they come from by what each was taken for."""
    source, first = table.source, table.cells(columns[0])[0]
    system = table.column(_SYSTEMS)
    codes = set() if system is None else set(table.cells(system))
    stated = f"EPSG:{codes.pop().rpartition(':')[2]}" if len(codes) == 1 and all(codes) else None
    used: dict[str, Sequence[int]] = {"coordinates": columns}
    if len(columns) == 1 and is_pair(first):
        return _paired(table, columns[0], metric), used
    if len(columns) == 1 and is_geometry(first):
        shapes, own = read_geometries(table, columns[0])
        return _on_a_map(table, shapes, own or stated, metric), used
    if axes is not None and axes.on_globe:
        if any(re.search(r"(?i)(\b|_)rad(ians?)?\b", table.title(at)) for at in columns):
            raise source.error("the latitude and longitude are in radians; give them in degrees")
        return _degrees(table, columns, metric)
    if metric in SPHERICAL:
        if axes is not None:
            source.notes.append("x is read as the longitude, and y as the latitude")
        return _degrees(table, columns if axes is None else columns[1::-1], metric)

    fields = _lengths(table, columns)
    if units := {at for column in columns[:3] if (at := unit_column(table, column)) is not None}:
        used["unit"] = sorted(units)
    if stated and system is not None and axes is not None:
        used["reference system"] = [system]
        return fields | _on_a_map(table, fields["points"], stated, metric), used
    if metric is None and "unit" not in fields and _like_degrees(table, columns, fields["points"]):
        source.notes.append(MAY_BE_DEGREES)
    return fields, used


def _on_a_map(table: Table, points: Rows, system: str | None, metric: str | None) -> dict[str, Any]:
    reading = placed(points, system, metric)
    table.source.notes += reading.notes
    table.source.understood += reading.understood
    if len(reading.fields["points"][0]) < len(points[0]):
        table.source.notes.append("heights ignored")
    return reading.fields


def _lengths(table: Table, columns: list[int]) -> dict[str, Any]:
    """Coordinates in one unit. Where the columns measure different things, each keeps its own."""
    titled = [unit_in_title(table.title(at)) for at in columns]
    comparable = all(unit is None or unit.dimension == "length" for unit in titled)
    marked = any(is_measure(cell) for at in columns[:3] for cell in table.rows[0][at : at + 1])
    marked |= unit_column(table, columns[0]) is not None
    what = [(at, f"coordinate in {table.name(at)}") for at in columns]
    if comparable and (marked or len(set(titled) - {None}) > 1):
        axes, unit = in_one_unit(table, what)
        points: Rows = list(zip(*axes, strict=True))
    else:
        unit = titled[0] if len(set(titled)) == 1 else None
        points = packed(table, columns) or list(
            zip(*(table.numbers(*each) for each in what), strict=True)
        )
    return {"points": points} | ({"unit": str(unit)} if unit else {})


def _like_degrees(table: Table, columns: list[int], points: Rows) -> bool:
    fine = any(re.search(r"[.,]\d\d", cell) for at in columns[:2] for cell in table.cells(at)[:50])
    return len(columns) == 2 and fine and fit_degrees(points) and max(extents(points)) > 1


def _degrees(
    table: Table, columns: list[int], metric: str | None
) -> tuple[dict[str, Any], dict[str, Sequence[int]]]:
    if len(columns) != 2:
        cause = f"a place on the globe has 2 coordinates, not {len(columns)}"
        raise table.source.error(f"{cause}; give --coordinates LATITUDE,LONGITUDE")
    sides = zip(columns, ("NS", "EW"), strict=True)
    points = packed(table, columns) or list(
        zip(*(read_angles(table, *side) for side in sides), strict=True)
    )
    used: dict[str, Sequence[int]] = {"latitude": columns[:1], "longitude": columns[1:]}
    if metric not in (None, *SPHERICAL):
        return {"points": points}, used
    return _on_the_globe(table, points), used


def _on_the_globe(table: Table, points: Rows) -> dict[str, Any]:
    for axis, (size, most) in enumerate(zip(extents(points), MAX_DEGREES, strict=True)):
        if size > most:
            at = next(at for at, point in enumerate(points) if not -most <= point[axis] <= most)
            cause = f"the {('latitude', 'longitude')[axis]} is not within {most} degrees of 0"
            raise table.source.error(cause, table.lines[at])
    return {"points": points, "metric": "great-circle"}


def _paired(table: Table, column: int, metric: str | None) -> dict[str, Any]:
    """Cells such as "(48.85, 2.35)", which list the latitude first unless the title says not."""
    points, title = read_pairs(table, column), canonical(table.title(column))
    latitude, longitude = title.find("lat"), max(title.find("lon"), title.find("lng"))
    named = min(latitude, longitude) >= 0 or has_word(table.title(column), {"gps"})
    if metric is None and not named and fit_degrees(points):
        raise table.source.error(
            f"{table.name(column)} may hold latitudes and longitudes, in that order; "
            "give --metric great-circle or --metric euclidean"
        )
    if metric not in SPHERICAL and not (named and metric is None):
        return {"points": points}
    return _on_the_globe(table, [p[::-1] for p in points] if longitude < latitude else points)
