"""A table with one object in each row, in the order of arrival."""

from collections.abc import Mapping, Sequence

from optbench.formats.source import Reading, Source
from optbench.formats.tables.accounting import COPIES, Concern
from optbench.formats.tables.measures import in_one_unit, titled_unit
from optbench.formats.tables.named_columns import Column, Dialect, find_columns, is_untitled, locate
from optbench.formats.tables.table import Table, canonical
from optbench.validators.core.exact import Exact
from optbench.validators.geometric_streaming.shapes import FORMS, Kind, fault_of

_NAMES = {
    "left": ("l", "start", "begin", "from", "starttime", "xmin", "minx", "x1", "x"),
    "right": ("r", "end", "finish", "to", "stop", "endtime", "xmax", "maxx", "x2"),
    "bottom": ("ymin", "miny", "y1", "y"),
    "top": ("ymax", "maxy", "y2"),
    "left1": ("l1", "start1"),
    "right1": ("r1", "end1"),
    "left2": ("l2", "start2"),
    "right2": ("r2", "end2"),
}
_BY_HEADER: tuple[Kind, ...] = (
    "two-interval",
    "segment",
    "box",
    "rectangle",
    "interval",
    "two-line-segment",
)
"""The first kind whose columns are all there is meant."""
_FURTHER = Concern(
    ("z", "zmin", "zmax", "angle", "rotation", "radius"),
    "would change the shapes; choose the columns with --columns",
)


def _columns(kind: Kind) -> list[Column]:
    return [Column(field, (field, *_NAMES.get(field, ()))) for field in FORMS[kind].fields]


def read(
    file: Source,
    *,
    kind: Kind | None = None,
    columns: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """`columns` lists the kind's columns by name or number, such as "from,until"."""
    chosen = [name.strip() for name in columns.split(",")] if columns else []
    known = [column for each in FORMS for column in _columns(each)]
    table = Dialect(header, delimiter, decimal).table(file, [*known, Column("columns", chosen)])
    if kind is None:
        kind = _kind_of(table, chosen)
        file.notes.append(f"read as {FORMS[kind].plural}; --kind chooses another shape")
    wanted, fields = _columns(kind), FORMS[kind].fields
    if chosen and len(chosen) != len(fields):
        raise file.error(f"--columns names {len(chosen)}, but a {kind} has {', '.join(fields)}")
    if chosen:
        wanted = [Column(field, (), name) for field, name in zip(fields, chosen, strict=True)]
    elif not is_untitled(table) and (missing := [c for c in wanted if locate(table, c) is None]):
        cause = f"no column is named {missing[0].role}"
        raise file.error(f"{cause}; give those for {','.join(fields)} with --columns")
    found = find_columns(table, wanted, [] if chosen else [COPIES, _FURTHER])
    numbers, unit = _coordinates(table, [(found[field], field) for field in fields])
    objects = list(zip(*numbers, strict=True))
    for shape, line in zip(objects, table.lines, strict=True):
        if fault := fault_of(kind, shape):
            raise file.error(fault, line)
    return Reading({"kind": kind, "objects": objects}, file.notes, unit=unit)


def _coordinates(
    table: Table, columns: list[tuple[int, str]]
) -> tuple[list[list[Exact]], str | None]:
    """The axes may measure different things, such as a time and a place."""
    dimensions = [(unit := titled_unit(table, at)) and unit.dimension for at, _ in columns]
    if len(set(dimensions) - {None}) < 2:
        numbers, unit = in_one_unit(table, columns)
        return numbers, unit and unit.symbol
    read: dict[tuple[int, str], list[Exact]] = {}
    for dimension in dict.fromkeys(dimensions):
        alike = [each for each, own in zip(columns, dimensions, strict=True) if own == dimension]
        read |= dict(zip(alike, in_one_unit(table, alike)[0], strict=True))
    return [read[each] for each in columns], None


def _kind_of(table: Table, chosen: Sequence[str]) -> Kind:
    if len(chosen) == 2 or (
        not chosen and is_untitled(table) and table.width - bool(table.header) == 2
    ):
        return "interval"
    for kind in _BY_HEADER if table.header and not chosen else ():
        if all(locate(table, column) is not None for column in _columns(kind)):
            if kind == "rectangle" and {"height", "h"} & set(map(canonical, table.header or ())):
                raise table.source.error("a height is not read; give left, right, bottom and top")
            return kind
    raise table.source.error(f"the columns do not tell the kind; give --kind {' | '.join(FORMS)}")


def adopt(given: object, *, kind: Kind | None = None) -> Reading | None:
    """A bare list of objects, or fields whose objects are nested, as [[x1, y1], [x2, y2]] is."""
    fields = dict(given) if isinstance(given, Mapping) else {"objects": given}
    objects = fields.get("objects")
    if objects is not None and hasattr(objects, "tolist"):
        objects = objects.tolist()
    if not isinstance(objects, list | tuple):
        return None
    # A box as two pairs could be two corners or two ranges, so it is left to be refused.
    if (kind or fields.get("kind")) in ("segment", "two-interval"):
        objects = list(map(_flat, objects))
    return Reading(fields | {"objects": objects})


def _flat(shape: object) -> object:
    if isinstance(shape, list | tuple) and all(
        isinstance(part, list | tuple) and len(part) == 2 for part in shape
    ):
        return [number for part in shape for number in part]
    return shape
