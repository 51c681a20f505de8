"""What every table of distances shares: missing routes, halves, and the direction of a trip."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from optbench.formats.metrics.choices import Choices
from optbench.formats.tables.measures import amounts_in
from optbench.formats.tables.table import Table
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact
from optbench.validators.metric.grids import DecimalRows

Cells: TypeAlias = Sequence[Sequence[Any]]

NO_ROUTE = {"", "-", "--", "\u2013", "\u2014", "inf", "+inf", "infinity", "\u221e", "na", "n/a"}
NO_ROUTE |= {"nan", "null", "<null>", "none", "<na>", "unreachable", "x"}
"""How tools and people write that there is no distance, in lower case."""


def read_distances(table: Table, column: int) -> tuple[list[Exact | None], str | None]:
    """A column's distances with None for no route, and their unit."""
    cells = table.cells(column)
    gaps = {cell for cell in set(cells) if cell.lower() in NO_ROUTE}
    known = table.select(at for at, cell in enumerate(cells) if cell not in gaps) if gaps else table
    if not known.rows:
        raise table.source.error("there is no distance", table.lines[0])
    amounts = amounts_in(known, column, "distance", least=0)
    numbers = iter(amounts.numbers)
    unit = None if amounts.unit is None else str(amounts.unit)
    return [None if cell in gaps else next(numbers) for cell in cells], unit


def long_column(table: Table, title: str, cells: list[str], width: int) -> Table:
    """A block's cells as one column, so that they share a decimal mark and a unit."""
    lines = [line for line in table.lines for _ in range(width)]
    return replace(table, header=[title], rows=[[cell] for cell in cells], lines=lines)


def is_symmetric(rows: Cells) -> bool:
    """Whether the rows are square, and equal to the columns."""
    if isinstance(rows, DecimalRows):
        return len(rows) == len(rows[0]) and bool((rows.whole == rows.whole.T).all())
    square = all(len(row) == len(rows) for row in rows)
    return square and list(map(tuple, rows)) == list(zip(*rows, strict=True))


def filled_half(rows: Cells, empty: Sequence[object]) -> str | None:
    """Which half, "upper" or "lower", is full while the other is empty."""
    size = len(rows)
    if size < 2 or len(rows[0]) != size or (rows[0][1] in empty) == (rows[1][0] in empty):
        return None
    upper = rows[1][0] in empty
    for at, row in enumerate(rows):
        before, after = row[:at], row[at + 1 :]
        full, blank = (after, before) if upper else (before, after)
        if any(x not in empty for x in blank) or any(x in empty for x in full):
            return None
    return "upper" if upper else "lower"


def mirrored(rows: Cells, half: str) -> list[list[Any]]:
    """The symmetric matrix that one half stands for."""
    first, second = (min, max) if half == "upper" else (max, min)
    places = range(len(rows))
    return [[rows[first(a, b)][second(a, b)] for b in places] for a in places]


def oriented(fields: dict[str, Any], choices: Choices, notes: list[str]) -> dict[str, Any]:
    """The fields with a row per client, from fields with a row per origin."""
    rows = fields["distances"]
    own_sites = fields.get("site_labels") is not None or len(rows) != len(rows[0])
    if choices.trips is None and not own_sites and not is_symmetric(rows):
        notes.append(
            "distances depend on the direction; trips run from the client to its center, "
            "unless you give --trips from-center"
        )
    if choices.trips != "from-center":
        return fields
    turned = fields | {"distances": list(zip(*rows, strict=True))}
    for name in ("labels", "names") if own_sites else ():
        turned[name], turned[f"site_{name}"] = fields.get(f"site_{name}"), fields.get(name)
    if own_sites and turned["site_labels"] is None:
        turned["site_labels"] = range(len(rows))
    return turned


def square_matrix(rows: Cells, choices: Choices, notes: list[str]) -> Cells:
    """The distances among one set of places. Half a matrix stands for the whole."""
    if isinstance(rows, DecimalRows) and (rows.whole == 0).sum() <= len(rows):
        return rows
    rows = [[0 if x is None and a == b else x for b, x in enumerate(r)] for a, r in enumerate(rows)]
    half = filled_half(rows, [None]) or (len(rows) > 2 and filled_half(rows, [0]))
    if half and choices.trips is None:
        note = f"the {half} triangle counts both ways"
        notes.append(f"{note}; if its distances hold in one direction only, give --trips")
        return mirrored(rows, half)
    zeros = [(a, b) for a, row in enumerate(rows) for b, x in enumerate(row) if x == 0 and a != b]
    # Two names for one place have equal rows. Other zeros are often a graph's missing edges.
    odd = sum(rows[a] != rows[b] for a, b in zeros)
    if choices.format is None and odd > 1 and 6 * odd >= len(rows) * (len(rows) - 1):
        raise InputError(
            "the zeros off the diagonal may be distances, or a graph's missing edges; "
            "give --format matrix or --format adjacency"
        )
    if odd:
        note = f"{odd:,} zeros off the diagonal are read as distances"
        notes.append(f"{note}; if they mean no edge, give --format adjacency")
    return rows


def as_graph(rows: Cells, labels: Sequence[Any] | None) -> dict[str, Any]:
    """The graph of an adjacency matrix, in which 0 is no edge."""
    if any(len(row) != len(rows) for row in rows):
        raise InputError("an adjacency matrix has as many rows as columns")
    names, directed = labels or range(len(rows)), not is_symmetric(rows)
    edges = [
        (names[a], names[b], x)
        for a, row in enumerate(rows)
        for b, x in enumerate(row)
        if x and (a != b if directed else a < b)
    ]
    return {"edges": edges, "vertices": list(names), "directed": directed}
