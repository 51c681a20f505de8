"""Whether coordinates are degrees on the globe or lengths on a map.

Projected coordinates are nearly always far beyond the range of degrees, so the numbers and the
system's code are evidence together, and no database of systems is needed.
"""

import re
from typing import Any

from optbench.formats.source import Reading
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import lossless
from optbench.validators.metric.grids import DecimalRows, Rows
from optbench.validators.metric.rules import SPHERICAL
from optbench.validators.metric.sphere import MAX_DEGREES

_GEOGRAPHIC = {3819, 3821, 3824, 3889, 3906, 5340, 5360, 5381, 5489, 6318, 6319, 6365, 6668}
_GEOGRAPHIC |= {6706, 6783, 7843, 7844, 7912, 8252, 8255, 9000, 9057, 9755, 9777, 9782}
_GEOGRAPHIC_RANGES = (range(4000, 5000), range(37000, 37300), range(104000, 105000))
_PROJECTED_RANGES = (range(2000, 4000), range(20000, 33000), range(53000, 55000))
_IN_GRADS = {4807, 4810, 4811, 4816, 4821, 4902}
_MERCATOR = {3395, 3785, 3857, 102100, 102113, 900913}
_UTM = (range(25828, 25839), range(26901, 26924), range(32601, 32661), range(32701, 32761))

ON_A_MAP = "plane coordinates in "
MAY_BE_DEGREES = "the coordinates may be degrees; if they are, give --metric great-circle"


def extents(points: Rows) -> list[Any]:
    """The greatest magnitude along each axis."""
    if isinstance(points, DecimalRows):
        return list(abs(points.whole).max(axis=0) / points.scale)
    return [max(map(abs, axis)) for axis in zip(*points, strict=True)]


def fit_degrees(points: Rows) -> bool:
    """Whether the points could be latitudes and longitudes, in one order or the other."""
    sizes = sorted(extents(points))
    return len(sizes) == 2 and sizes[0] <= MAX_DEGREES[0] and sizes[1] <= MAX_DEGREES[1]


def placed(points: Rows, system: str | None, metric: str | None) -> Reading:
    """Points that list x or the longitude first, in a reference system that may be unknown."""
    found = re.search(
        r"(?i)(?:EPSG|ESRI|SRID|wkid)\D{1,6}(?:[\d.]+[:/])?(\d{4,6})\D*$", system or ""
    )
    code = int(found[1]) if found else 0
    if code in _IN_GRADS and metric in (None, *SPHERICAL):
        raise InputError(f"EPSG:{code} has angles in grads; save the points in EPSG:4326")
    on_globe = metric in SPHERICAL
    if metric is None and system is not None:
        on_globe = _is_geographic(system, code, fit_degrees(points))
    if on_globe:
        for x, y, *_ in points:
            if max(y, -y) > MAX_DEGREES[0] or max(x, -x) > MAX_DEGREES[1]:
                cause = f"({lossless(x)!s:.20}, {lossless(y)!s:.20}) is not a longitude"
                raise InputError(f"{cause} and latitude; for a flat map, give --metric euclidean")
        return Reading({"points": [(y, x) for x, y, *_ in points], "metric": "great-circle"})
    fields: dict[str, Any] = {"points": points}
    notes = []
    if code in _MERCATOR:
        notes.append(
            "a Mercator map stretches distances; for true ones, save the points in EPSG:4326"
        )
    elif any(code in codes for codes in _UTM):
        fields["unit"] = "m"
    elif metric is None and system is None and fit_degrees(points):
        notes.append(MAY_BE_DEGREES)
    called = f"EPSG:{code}" if code else "a reference system of their own"
    return Reading(fields, notes, understood=[ON_A_MAP + called] * bool(system))


def _is_geographic(system: str, code: int, fit: bool) -> bool:
    if re.search(r"(?i)PROJC(RS|S)|projected", system):
        return False
    if code == 4326 or re.search(r"(?i)CRS:?(84|83|27)|GEOGC(RS|S)|longlat|geographic", system):
        return True
    if not fit:
        return False
    if code in _GEOGRAPHIC or any(code in codes for codes in _GEOGRAPHIC_RANGES):
        return True
    if code in _MERCATOR or any(code in codes for codes in _PROJECTED_RANGES):
        return False
    called = f"EPSG:{code}" if code else f"{system:.60}"
    raise InputError(
        f"the reference system {called} may be in degrees or in lengths; "
        "give --metric great-circle or --metric euclidean"
    )
