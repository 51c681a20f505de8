"""The answers of routing services: OSRM, openrouteservice, GraphHopper, Valhalla and Google."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from optbench.formats.metrics.choices import Choices
from optbench.formats.metrics.distances import oriented
from optbench.formats.source import Reading
from optbench.formats.units import unit_named
from optbench.validators.core.errors import InputError

_Tables: TypeAlias = dict[str, tuple[Any, str]]
"""Each kind of distance that an answer has, with its rows and its unit."""

_MARKS = {"durations", "times", "sources", "sources_to_targets", "origin_addresses"}


def is_routing_answer(given: object) -> bool:
    """Whether this has a key that such an answer has, and that an instance does not."""
    if not isinstance(given, Mapping):
        return False
    return bool(_MARKS & given.keys()) or {"code", "distances"} <= given.keys()


def read_routing_answer(answer: Mapping[str, Any], choices: Choices) -> Reading:
    """A row per source and a column per destination, with null where there is no route."""
    notes: list[str] = []
    try:
        tables = _tables(answer)
        name = _chosen(tables, choices.length)
        rows, unit = tables[name]
        origins = answer.get("sources") or answer.get("origin_addresses")
        ends = ("destinations", "targets", "destination_addresses")
        destinations = next(filter(None, map(answer.get, ends)), None)
        fields = {"distances": rows, "unit": unit, "names": _names(origins)}
        square = len(rows) == len(rows[0]) and not any(row[at] for at, row in enumerate(rows))
        if not square:
            fields |= {"site_labels": range(len(rows[0])), "site_names": _names(destinations)}
        fields = oriented(fields, choices, notes)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(
            "this answer of a routing service has no complete table of trips"
        ) from None
    if estimated := answer.get("fallback_speed_cells"):
        notes.append(f"the service estimated some pairs as the crow flies: {estimated!s:.60}")
    notes += [f"ignored: {other!r}" for other in tables if other != name]
    role = "sites" if choices.trips == "from-center" else "clients"
    return Reading(fields, notes, understood=[f"a routing service's {name!r}, sources as {role}"])


def _tables(answer: Mapping[str, Any]) -> _Tables:
    if "rows" in answer:
        cells = [row["elements"] for row in answer["rows"]]
        return {
            name: ([[cell.get(name, {}).get("value") for cell in row] for row in cells], unit)
            for name, unit in (("distance", "m"), ("duration", "s"))
            if any(name in cell for row in cells for cell in row)
        }
    units = answer.get("units") or answer.get("metadata", {}).get("query", {}).get("units")
    length = str(unit_named(units or "") or ("km" if "sources_to_targets" in answer else "m"))
    inner = answer.get("sources_to_targets", answer)
    if not isinstance(inner, Mapping):
        kinds = (("distance", length), ("time", "s"))
        return {name: ([[c.get(name) for c in row] for row in inner], unit) for name, unit in kinds}
    kinds_of_rows = (("distances", length), ("durations", "s"), ("times", "s"))
    return {name: (inner[name], unit) for name, unit in kinds_of_rows if inner.get(name)}


def _chosen(tables: _Tables, chosen: str | None) -> str:
    names = [n for n in tables if chosen is None or n.removesuffix("s") == chosen.removesuffix("s")]
    if tables and len(names) != 1:
        options = " or ".join(f"--length {name}" for name in tables)
        raise InputError(f"the answer has {' and '.join(tables)}; give {options}")
    return names[0]


def _names(places: Any) -> list[str] | None:
    """Addresses, or the streets that the places were moved to."""
    names = [
        each if isinstance(each, str) else each.get("name") if isinstance(each, Mapping) else None
        for each in places or ()
    ]
    return [str(name or "") for name in names] if any(names) else None
