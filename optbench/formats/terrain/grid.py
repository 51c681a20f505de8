"""ESRI ASCII grids, and the graph of a landscape's cells that can burn."""

import itertools
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from optbench.formats.source import Source
from optbench.formats.tables.table import read_count, read_number, read_numbers
from optbench.formats.terrain.fuels import non_fuel_codes, shown
from optbench.validators.core.exact import Exact, rational

_KEYS = ["ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize"]
_KEYS += ["dx", "dy", "nodata_value"]
_ONWARD = {4: ((0, 1), (1, 0)), 8: ((0, 1), (1, -1), (1, 0), (1, 1))}


@dataclass(frozen=True)
class Grid:
    """Cells are numbered from 1, row by row from the north-west corner."""

    source: Source
    rows: int
    columns: int
    origin: tuple[Exact, Exact]
    """The centre of the south-west cell."""
    step: tuple[Exact, Exact]
    cells: list[Exact | None]
    """None where there is no data."""
    lines: list[int]

    def centres(self) -> list[tuple[Exact, Exact]]:
        """Where each cell lies."""
        east = [self.origin[0] + column * self.step[0] for column in range(self.columns)]
        north = [self.origin[1] + row * self.step[1] for row in reversed(range(self.rows))]
        return [(x, y) for y in north for x in east]


def is_grid(source: Source) -> bool:
    """Whether the file opens with the header of a grid."""
    if source.is_workbook:
        return False
    return re.search(r"(?im)^[ \t]*n(cols|rows)[ \t]+\S+[ \t]*$", source.text[:2000]) is not None


def read_grid(source: Source, decimal: str | None) -> Grid:
    """The header and the cells. A row may be folded over several lines."""
    header: dict[str, tuple[str, int]] = {}
    words: list[str] = []
    lines: list[int] = []
    for line, text in source.lines(("#",)):
        found = text.split()
        if not words and found[0].lower() in _KEYS:
            if len(found) != 2 or found[0].lower() in header:
                raise source.error(f"expected {found[0]} once, with one number", line)
            header[found[0].lower()] = found[1].replace(",", "."), line
        else:
            words += found
            lines += [line] * len(found)

    def stated(*keys: str) -> tuple[str, int, str]:
        for key in keys:
            if key in header:
                return *header[key], key
        raise source.error(f"the grid's header has no {keys[0]}")

    rows, columns = (read_count(source, *stated(key), least=1) for key in ("nrows", "ncols"))
    if len(words) != rows * columns:
        widths = ((line, len(list(run))) for line, run in itertools.groupby(lines))
        odd = next((line for line, width in widths if width != columns), None)
        raise source.error(f"{len(words):,} cells, but the header says {rows} by {columns}", odd)
    origin, step = [], []
    for axis in "xy":
        step.append(read_number(source, *stated("cellsize", f"d{axis}"), least=0))
        edge = read_number(source, *stated(f"{axis}llcorner", f"{axis}llcenter"))
        origin.append(rational(edge + Fraction(step[-1], 2) * (f"{axis}llcorner" in header)))
    if 0 in step:
        raise source.error("the size of a cell is 0", stated("cellsize", "dx")[1])

    marker, line = header.get("nodata_value", ("-9999", 1))
    no_data = None if marker.lower() == "nan" else read_number(source, marker, line, "NODATA_value")
    first_lines = dict(zip(reversed(words), reversed(lines), strict=True))
    distinct = [word for word in dict.fromkeys(words) if word.lower() != "nan"]
    numbers = read_numbers(
        source, distinct, [first_lines[w] for w in distinct], "a cell", decimal=decimal
    )
    known = {word: each for word, each in zip(distinct, numbers, strict=True) if each != no_data}
    cells = list(map(known.get, words))
    return Grid(source, rows, columns, (origin[0], origin[1]), (step[0], step[1]), cells, lines)


def landscape(grid: Grid, non_fuel: str | None, neighbours: int) -> dict[str, Any]:
    """The fields `vertices`, `edges` and `positions`. Cells that cannot burn are left out."""
    source = grid.source
    if neighbours not in _ONWARD:
        raise source.error(f"a cell has 4 or 8 neighbours, not {neighbours}")
    source.understood.append(f"a grid of {grid.rows:,} by {grid.columns:,} cells")
    codes = sorted({code for code in grid.cells if code is not None})
    barren = non_fuel_codes(source, codes, non_fuel)
    fuels = set(codes) - set(barren)
    cells = dict.fromkeys(cell for cell, code in enumerate(grid.cells, 1) if code in fuels)
    if not cells:
        raise source.error("no cell of the grid can burn; --non-fuel says which codes do not")
    source.notes.append(
        f"{len(cells):,} of {len(grid.cells):,} cells can burn, each with up to {neighbours} "
        f"neighbours; non-fuel codes found: {shown(barren)} "
        "(--non-fuel and --neighbours change this)"
    )
    edges = [
        (cell, other)
        for cell in cells
        for down, right in _ONWARD[neighbours]
        if 0 <= (cell - 1) % grid.columns + right < grid.columns
        and (other := cell + down * grid.columns + right) in cells
    ]
    centres = grid.centres()
    positions = {cell: centres[cell - 1] for cell in cells}
    return {"vertices": list(cells), "edges": edges, "positions": positions}
