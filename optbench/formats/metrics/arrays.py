"""Arrays and nested lists, whose shape alone says whether they are points, distances or edges."""

import math
import numbers
from decimal import Decimal
from typing import Any

import numpy as np

from optbench.formats.metrics.choices import Choices, Format
from optbench.formats.metrics.distances import as_graph, is_symmetric, oriented, square_matrix
from optbench.formats.source import Reading
from optbench.validators.core.errors import InputError
from optbench.validators.metric.grids import distance_rows, is_sequence


def read_array(given: Any, choices: Choices) -> Reading:
    """One number for each point, a row for each point, a matrix, or a list of edges."""
    if isinstance(given, np.ma.MaskedArray):
        given = given.tolist()
    whole = isinstance(given, np.ndarray) and given.ndim == 2 and len(given)
    rows = np.asarray(given) if whole else list(given)
    if not any(map(is_sequence, rows)):
        return Reading({"points": [[x] for x in rows]})
    kind, notes = choices.format, []
    if kind is None:
        kind = _format(rows, choices)
        notes.append(f"the rows were read in the format {kind!r}; --format chooses another")
    if kind not in ("matrix", "adjacency"):
        return Reading({"edges": list(rows)} if kind == "graph" else {"points": rows}, notes)
    try:
        table: Any = distance_rows(rows, nan_is_missing=choices.format is not None)
    except ValueError as error:
        advice = "; if there is no route, give --format matrix" * ("'nan'" in str(error))
        raise InputError(f"distances: {error}{advice}") from None
    if kind == "adjacency":
        return Reading(as_graph(table, None), notes)
    if len(table) == len(table[0]):
        table = square_matrix(table, choices, notes)
    return Reading(oriented({"distances": table}, choices, notes), notes)


def lists_trips(given: Any, choices: Choices) -> bool:
    """Whether these are rows of two places and a distance, for every ordered pair of places."""
    if choices.format is not None or not isinstance(given, list | tuple | np.ndarray):
        return choices.format == "od" and is_sequence(given)
    if choices.metric or choices.unweighted or getattr(given, "ndim", 2) != 2:
        return False
    size, places, pairs = math.isqrt(len(given)) + 1, set[object](), set[object]()
    for row in given:
        if not (isinstance(row, list | tuple | np.ndarray) and len(row) == 3):
            return False
        ends = (row[0], row[1])
        if not all(isinstance(x, str | numbers.Real) and str(x).lower() != "nan" for x in row):
            return False
        places.update(ends)
        if len(places) > size or (ends[0] == ends[1] and row[2] != 0):
            return False
        pairs |= {ends} if ends[0] != ends[1] else set()
    return len(places) > 2 and len(pairs) == len(places) * (len(places) - 1)


def _format(rows: Any, choices: Choices) -> Format:
    first = rows[0]
    if not isinstance(rows, np.ndarray) and not all(
        isinstance(row, list | tuple) or getattr(row, "ndim", 0) == 1 for row in rows
    ):
        return "points"
    if not all(x is None or isinstance(x, numbers.Real | Decimal) for x in first):
        return "graph"
    size = len(rows)
    if choices.metric or size < 2 or any(len(row) != size for row in rows):
        return "matrix" if choices.trips else "points"
    cells = rows.tolist() if isinstance(rows, np.ndarray) else rows
    flat: list[Any] = [x for row in cells for x in row if isinstance(x, numbers.Real | Decimal)]
    zeros = all(np.ndim(row[at]) == 0 and row[at] == 0 for at, row in enumerate(cells))
    if len(flat) < size * size or math.inf in flat:
        return "matrix"
    symmetric = is_symmetric(cells)
    if min(flat, default=0) < 0 and not (zeros and size > 3):
        return "points"
    # The origin and points on the axes have a diagonal of zeros too.
    if zeros and (symmetric or size > 3 or flat.count(0) == size):
        return "matrix"
    if zeros or (symmetric and size > 2):
        raise InputError(
            "these rows may be distances or coordinates; give --format matrix or --format points"
        )
    return "points"
