"""A table of tasks, with one capacity for all edges or a table of capacities."""

from collections.abc import Mapping, Sequence
from typing import Any

from optbench.formats.source import Reading, Source
from optbench.formats.tables.accounting import COPIES, account
from optbench.formats.tables.measures import amounts_in, in_one_unit, titled_unit
from optbench.formats.tables.named_columns import Column, Dialect, find_columns
from optbench.formats.units import Measure, Measured, Unit
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact, lossless
from optbench.validators.core.records import NonNegative, Record
from optbench.validators.unsplittable_flow import Task
from optbench.validators.unsplittable_flow.records import fault_of

_STARTS = ("start", "s", "from", "source", "begin", "starttime", "arrival")
_ENDS = ("end", "t", "to", "target", "sink", "finish", "endtime", "departure")
_DEMANDS = ("demand", "d", "size", "load", "bandwidth")
_WEIGHTS = ("profit", "value", "revenue", "weight", "w")
_CAPACITIES = ("capacity", "capacities", "u", "cap")
_LONGEST = 100_000
"""With one capacity, a path that would be longer keeps only the vertices that tasks name."""


class _Tasks(Record):
    tasks: tuple[Task, ...]


def read(
    file: Source,
    *,
    capacity: Measured | None = None,
    profile: Source | None = None,
    start: str | None = None,
    end: str | None = None,
    demand: str | None = None,
    weight: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """`profile` has a capacity per edge. `start`, `end`, `demand` and `weight` name columns."""
    if capacity is not None and profile:
        raise InputError("give either --capacity or --profile, not both")
    if capacity is None and not profile:
        raise file.error("give --capacity U for every edge, or --profile FILE with one for each")
    wanted = [
        Column("start", _STARTS, start),
        Column("end", _ENDS, end),
        Column("demand", _DEMANDS, demand),
        Column("weight", _WEIGHTS, weight, required=False),
    ]
    table = Dialect(header, delimiter, decimal).table(file, wanted)
    replaced = {"--profile" if profile else "--capacity": table.column(_CAPACITIES[:2])}
    found = find_columns(table, wanted, [COPIES], replaced)
    amounts = amounts_in(table, found["demand"], "demand", 0)
    demands, unit = amounts.numbers, amounts.unit
    weights: Sequence[Exact] = [1] * len(demands)
    if "weight" in found:
        weights = table.numbers(found["weight"], "weight", 0)
    else:
        file.notes.append("each task has the weight 1; --weight names a column of weights")
    (starts, ends), _ = in_one_unit(table, [(found[name], name) for name in ("start", "end")])
    for first, last, line in zip(starts, ends, table.lines, strict=True):
        if first >= last:
            cause = f"the start {lossless(first)} is not before the end {lossless(last)}"
            raise file.error(cause, line)
    if profile:
        capacities = _profile(profile, Dialect(decimal=decimal), file.notes, unit)
        if len({titled_unit(table, found[name]) for name in ("start", "end")} - {None}) > 1:
            raise file.error("with --profile, starts and ends number the vertices; use one unit")
        vertices = [table.counts(found[name], name) for name in ("start", "end")]
    else:
        vertices = _numbered(starts, ends, file.notes)
        capacities = [_in_unit(capacity, unit)] * max(vertices[1])
    tasks = list(map(Task, vertices[0], vertices[1], demands, weights))
    for task, line in zip(tasks, table.lines, strict=True):
        if fault := fault_of(task, len(capacities)):
            raise file.error(fault, line)
    return Reading(
        {"capacities": capacities, "tasks": tasks}, file.notes, unit=unit and unit.symbol
    )


def _in_unit(capacity: Measure | None, unit: Unit | None) -> Exact:
    try:
        number = capacity.to(unit) if capacity else 0
    except ValueError as error:
        raise InputError(f"option capacity: {error}") from None
    return number


def _numbered(starts: list[Exact], ends: list[Exact], notes: list[str]) -> list[list[int]]:
    points = sorted({*starts, *ends})
    if points[0] >= 0 and points[-1] <= _LONGEST and all(isinstance(at, int) for at in points):
        return [list(map(int, starts)), list(map(int, ends))]
    notes.append(f"the {len(points):,} distinct starts and ends are numbered from 0, in order")
    numbers = {point: number for number, point in enumerate(points)}
    return [[numbers[point] for point in side] for side in (starts, ends)]


def _profile(
    source: Source, dialect: Dialect, notes: list[str], unit: Unit | None = None
) -> list[Exact]:
    table = dialect.table(source, [Column("capacity", (*_CAPACITIES, "edge"))])
    column, index = table.column(_CAPACITIES), table.column(["edge", "e", *_STARTS])
    if column is None and table.width == 1 and index is None:
        column = 0
    elif table.header is None and table.width == 2:
        index, column = 0, 1
    if column is None:
        raise source.error("no column is named capacity")
    try:
        capacities = amounts_in(table, column, "capacity", 0).to(unit)
    except InputError:
        raise
    except ValueError as error:
        raise source.error(f"the capacities do not suit the demands: {error}") from None
    account(table, {"capacity": column, "edge": index})
    edges = range(len(capacities)) if index is None else table.counts(index, "edge")
    by_edge: dict[int, Exact] = {}
    for edge, capacity, line in zip(edges, capacities, table.lines, strict=True):
        if edge in by_edge or edge >= len(capacities):
            cause = f"edge {edge} is out of place: the rows are the edges 0 to {len(edges) - 1}"
            raise source.error(f"{cause}, once each", line)
        by_edge[edge] = capacity
    notes += [f"{source.name}: {note}" for note in source.notes]
    return [by_edge[edge] for edge in range(len(edges))]


def adopt(
    given: object, *, capacity: NonNegative | None = None, profile: Source | None = None
) -> Reading | None:
    """Fields with one `capacity` for all edges, or with the capacities given apart."""
    if not isinstance(given, Mapping) or (
        capacity is None and not profile and "capacity" not in given
    ):
        return None
    fields: dict[str, Any] = dict(given)
    own, notes = fields.pop("capacity", None), list[str]()
    if profile:
        return Reading(fields | {"capacities": _profile(profile, Dialect(), notes)}, notes)
    if capacity is None and "capacities" in fields:
        raise InputError("give either capacity or capacities, not both")
    tasks = _Tasks.parse({"tasks": fields.get("tasks", ())}).tasks
    edges = max((task.end for task in tasks), default=1)
    if edges > _LONGEST:
        raise InputError(f"with one capacity, the path has at most {_LONGEST:,} edges")
    return Reading(fields | {"capacities": [own if capacity is None else capacity] * edges})
