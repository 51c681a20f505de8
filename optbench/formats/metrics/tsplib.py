"""TSPLIB (Reinelt, 1991): coordinates with a rounding rule, or an explicit matrix."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from optbench.formats.limits import MAX_LINES
from optbench.formats.metrics.choices import Choices
from optbench.formats.metrics.distances import oriented
from optbench.formats.source import Source
from optbench.formats.tables.table import read_count, read_number, typed_labels
from optbench.validators.core.exact import Exact

_Lines: TypeAlias = list[tuple[int, list[str]]]

_RULES = {
    "EUC": "rounded-euclidean",
    "MAN": "rounded-manhattan",
    "MAX": "rounded-chebyshev",
    "CEIL": "ceiling-euclidean",
    "ATT": "att",
    "GEO": "geo",
}
_ROWS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda row, size: range(size),
    "UPPER_ROW": lambda row, size: range(row + 1, size),
    "LOWER_ROW": lambda row, size: range(row),
    "UPPER_DIAG_ROW": lambda row, size: range(row, size),
    "LOWER_DIAG_ROW": lambda row, size: range(row + 1),
}
# A symmetric matrix's upper triangle by columns is its lower one by rows.
_ROWS |= {
    f"{half}{diagonal}_COL": _ROWS[f"{other}{diagonal}_ROW"]
    for half, other in (("UPPER", "LOWER"), ("LOWER", "UPPER"))
    for diagonal in ("", "_DIAG")
}
_UNDERSTOOD = ["NAME", "COMMENT", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"]
_UNDERSTOOD += ["NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"]
_KEYWORD = re.compile(r"^\s*(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE\s*:)", re.MULTILINE)


def is_tsplib(source: Source) -> bool:
    """Whether the file has TSPLIB's ending or one of its keywords."""
    start = source.text[:20_000]
    if "EDGE_DATA_SECTION" in start and not _KEYWORD.search(start):
        return False
    return source.suffix in (".tsp", ".atsp") or bool(_KEYWORD.search(start))


def read_tsplib(source: Source, choices: Choices) -> dict[str, Any]:
    """The points under the file's rule, which `metric` replaces, or the matrix."""
    header, sections = _parts(source)
    for needed in ("DIMENSION", "EDGE_WEIGHT_TYPE"):
        if needed not in header:
            raise source.error(f"this TSPLIB file has no {needed}")
    size = read_count(source, header["DIMENSION"][1], header["DIMENSION"][0], "DIMENSION", 1)
    if size > MAX_LINES:
        raise source.error(f"DIMENSION is over the limit of {MAX_LINES:,}", header["DIMENSION"][0])
    line, kind = header["EDGE_WEIGHT_TYPE"]
    used = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    if unused := [name for name in (*header, *sections) if name not in (*_UNDERSTOOD, used)]:
        source.notes.append(f"ignored: {', '.join(unused):.300}")
    source.understood.append(f"TSPLIB's {kind:.20}")
    if kind == "EXPLICIT":
        layout = header.get("EDGE_WEIGHT_FORMAT", (line, "missing"))
        rows = _matrix(source, sections.get("EDGE_WEIGHT_SECTION", []), size, *layout)
        return oriented({"distances": rows, "labels": range(1, size + 1)}, choices, source.notes)

    metric = choices.metric
    rule = _RULES.get(re.sub("_[23]D$", "", kind))
    if metric is None and rule is None:
        raise source.error(f"the EDGE_WEIGHT_TYPE {kind} is not known; choose a --metric", line)
    if metric is None:
        source.notes.append(f"distances are rounded by TSPLIB's rule {kind}; --metric replaces it")
    nodes, width = sections.get("NODE_COORD_SECTION", []), 4 if kind.endswith("3D") else 3
    if len(nodes) != size:
        cause = f"DIMENSION is {size:,}, but the NODE_COORD_SECTION has {len(nodes):,} lines"
        raise source.error(cause, header["DIMENSION"][0])
    points: dict[str, list[Exact]] = {}
    for line, words in nodes:
        if len(words) != width:
            found = " ".join(words)
            raise source.error(f"expected a node and {width - 1} coordinates: {found:.60}", line)
        if words[0] in points:
            raise source.error(f"node {words[0]} is listed twice", line)
        points[words[0]] = [read_number(source, word, line, "coordinate") for word in words[1:]]
    places, labels = list(points.values()), list(typed_labels(points).values())
    if kind == "GEO" and metric not in (None, "geo"):
        source.notes.append("GEO's degrees and minutes converted to degrees")
        places = [[int(x) + Fraction(5, 3) * (x - int(x)) for x in place] for place in places]
    return {"points": places, "labels": labels, "metric": metric or rule}


def _parts(source: Source) -> tuple[dict[str, tuple[int, str]], dict[str, _Lines]]:
    header: dict[str, tuple[int, str]] = {}
    sections: dict[str, _Lines] = {}
    section: _Lines | None = None
    for line, text in source.lines(("#",)):
        if text == "EOF":
            section = None
        elif opening := re.fullmatch(r"([A-Z_]+_SECTION)\s*:?", text):
            section = sections.setdefault(opening[1], [])
        elif entry := re.fullmatch(r"([A-Za-z_]+)\s*:(.*)", text):
            header[entry[1].upper()] = line, entry[2].strip().upper()
        elif section is not None:
            section.append((line, text.split()))
        else:
            raise source.error(f"expected KEYWORD : value, but found {text!r:.60}", line)
    return header, sections


def _matrix(source: Source, lines: _Lines, size: int, line: int, layout: str) -> list[list[Exact]]:
    if layout not in _ROWS:
        known = ", ".join(_ROWS)
        raise source.error(f"the EDGE_WEIGHT_FORMAT is {layout}, not one of {known}", line)
    numbers = [read_number(source, x, at, "distance", 0) for at, words in lines for x in words]
    wanted = size * (len(_ROWS[layout](0, size)) + len(_ROWS[layout](size - 1, size))) // 2
    if len(numbers) != wanted:
        cause = f"{layout} of DIMENSION {size:,} has {wanted:,} numbers, not {len(numbers):,}"
        raise source.error(cause, line)
    rows: list[list[Exact]] = [[0] * size for _ in range(size)]
    cells = ((row, column) for row in range(size) for column in _ROWS[layout](row, size))
    for (row, column), number in zip(cells, numbers, strict=True):
        # A tour never uses the diagonal, so files fill it with anything.
        if row != column:
            rows[row][column] = number
            if layout != "FULL_MATRIX":
                rows[column][row] = number
    return rows
