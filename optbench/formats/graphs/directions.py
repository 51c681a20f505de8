"""Edges that lead one way only, in a graph whose other edges may lead both ways."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any

from optbench.formats.tables.names import canonical, words_of
from optbench.formats.tables.table import Table


class Way(Enum):
    """Where an edge leads, from its first end."""

    FORWARD = 1
    BACKWARD = -1
    BOTH = 0


def _spelled(forward: str, backward: str, both: str) -> dict[str, Way]:
    ways = zip(Way, (forward, backward, both), strict=True)
    return {word: way for way, words in ways for word in words.split()}


ARROWS = _spelled("-> --> \u2192", "<- <-- \u2190", "- -- <-> \u2013 \u2194")
_WORDS = ARROWS | _spelled(
    "directed oneway one-way one_way forward ft einbahn \u00fanico unico",
    "backward reverse tf",
    "undirected mutual twoway two-way two_way both bidirectional beide doble",
)
_YES, _NO = "true yes y 1 1.0 x ja j oui si s\u00ed s\u00ec sim wahr vrai", "false no n 0 0.0"
_NO += " nein nee non n\u00e3o falsch faux"
_UNSAID = dict.fromkeys(["", "na", "nan", "none", "null", "<na>"], Way.BOTH)
_ONE_WAY = _WORDS | _spelled(_YES, "-1 -1.0", f"{_NO} b reversible alternating") | _UNSAID
_TWO_WAY = _WORDS | _spelled(_NO, "", _YES)
_MARKS = {
    **dict.fromkeys(["oneway", "isoneway", "directed", "isdirected"], _ONE_WAY),
    **dict.fromkeys(["twoway", "istwoway", "bidirectional", "bothways", "undirected"], _TWO_WAY),
}
_ONE_WAY_TITLE = re.compile("oneway|einbahn|sensunique|sen(so|tido)[u\u00fa]nico|eenrichting")
_DIRECTION = {"direction", "dir", "richtung", "fahrtrichtung", "sens", "sentido", "richting"}
_CODES = {"1", "0", "-1", "b", "f", "t"}
_KINDS = {"directed", "undirected", "mutual"}
_SAYS_ONE_WAY = {"oneway", "one-way", "one_way"}
_SAMPLE = 1000


def direction_column(table: Table, free: Iterable[int]) -> int | None:
    """The column that says which edges are one-way, as OpenStreetMap and Gephi write one."""
    for at in free:
        title = canonical(table.title(at))
        if title in _MARKS or (title and _cells_tell(table, at)):
            return at
    return None


def _cells_tell(table: Table, column: int) -> bool:
    """A column with a title such as "type" or "direction" may hold anything."""
    title, words = canonical(table.title(column)), words_of(table.title(column))
    telling, flags = set(_SAYS_ONE_WAY), set[str]()
    if _ONE_WAY_TITLE.search(title):
        flags = {*_ONE_WAY, *_CODES}
    elif not _DIRECTION.isdisjoint(words) and "id" not in words:
        telling, flags = set(_WORDS) - {"-"}, _CODES
    elif title in ("type", "edgetype"):
        telling |= _KINDS
    else:
        sample = {_cell(row, column) for row in table.rows[:_SAMPLE]} - {""}
        return bool(sample & telling) and sample <= _WORDS.keys()
    cells = {_spelling(cell) for cell in set(table.cells(column))} - {""}
    return bool(cells) and (cells <= flags or not cells.isdisjoint(telling))


def _cell(row: Sequence[str], column: int) -> str:
    return _spelling(row[column]) if column < len(row) else ""


def _spelling(cell: str) -> str:
    return cell.casefold().replace(" ", "-")


def ways_in(table: Table, column: int) -> list[Way]:
    """Each row's direction."""
    cells = table.cells(column)
    title, used = canonical(table.title(column)), set(map(_spelling, set(cells)))
    known = _MARKS.get(title, _ONE_WAY if _ONE_WAY_TITLE.search(title) else _WORDS | _UNSAID)
    if known is not _TWO_WAY and (used <= {"0", ""} or "b" in used):
        known = known | _spelled("f", "t", "b 0")
    elif known is _ONE_WAY and used & {"t", "f"}:
        # Beside B, as in Geofabrik's shapefiles, F and T are directions. R has them for truths.
        known = known | _spelled("t", "", "f")
    for cell, line in zip(cells, table.lines, strict=True):
        if _spelling(cell) not in known:
            cause = f"{cell!r:.40} in {table.name(column)} is not a known direction"
            escape = f"--ignore-columns {table.title(column)!r:.40}"
            raise table.source.error(f"{cause}; write one-way or two-way, or give {escape}", line)
    return [known[_spelling(cell)] for cell in cells]


def arcs_of(edges: list[Any], ways: Sequence[Way]) -> list[Any] | None:
    """The directed graph, or None if every edge leads both ways. Return arcs come last."""
    kinds = set(ways)
    if kinds <= {Way.BOTH}:
        return None
    if kinds == {Way.FORWARD}:
        return edges
    arcs = [_turned(e) if way is Way.BACKWARD else e for e, way in zip(edges, ways, strict=True)]
    two_way = [edge for edge, way in zip(edges, ways, strict=True) if way is Way.BOTH]
    # osmnx lists a two-way street once in each direction already.
    present = set(two_way)
    return arcs + [back for back in map(_turned, two_way) if back not in present]


def _turned(edge: tuple[Any, ...]) -> tuple[Any, ...]:
    return edge[1], edge[0], *edge[2:]
