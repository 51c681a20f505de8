"""The columns of a table with a row per pair of places: its two ends, and the distance."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, TypeAlias

from optbench.formats.graphs.edge_list import HEADS, TAILS
from optbench.formats.metrics.choices import Choices
from optbench.formats.metrics.distances import NO_ROUTE
from optbench.formats.metrics.labelling import holds_numbers
from optbench.formats.metrics.titles import CLIENTS, SITES, has_word, is_distance, is_serial
from optbench.formats.tables.measures import is_measure
from optbench.formats.tables.names import words_of
from optbench.formats.tables.table import Table, canonical

Wording: TypeAlias = Literal["routing", "roles", "trips", "neutral", "graph"]
"""What the titles suggest, from a routing tool's table to a graph's edges."""

LENGTHS = ("distance", "dist", "cost", "weight")
ROUTING_ENDS = {"startvid": "endvid", "inputid": "targetid", "infid": "nearfid"}
ROUTING_ENDS |= {"inputfid": "nearfid", "originoid": "destinationoid"}
_ROUTING_COLUMNS = {"destinationrank", "aggcost", "networkcost", "traveltimep50"}
_ROAD_COLUMNS = {"oneway", "osmid", "highway", "reversecost", "maxspeed", "lanes"}
_ORIGINS, _DESTINATIONS = ("origin", "orig", "o"), ("destination", "dest", "d")
_STARTS = (*_ORIGINS, "from", "source", "src", "start", "von")
_ENDS = (*_DESTINATIONS, "to", "target", "dst", "end", "nach")
_KEYS = {"", "id", "vid", "oid", "fid", "idx", "index", "code", "key", "no", "node", "zone", "taz"}
_PLACES = {"name", "city", "town", "place", "location", "station", "stop", "zip", "point", "site"}
_PLACES |= {"address", "postcode", "airport", "tract", "geoid", "label"}
_PREFERRED = ("length", *LENGTHS, "aggcost", "totalcost")
_NO_DISTANCES = {"shape", "rank", "departure", "arrival", "start", "end", "day", "date", "speed"}
_NO_DISTANCES |= {"text", "unit", "window"}


@dataclass(frozen=True)
class Ends:
    """The columns of a pair's two places."""

    origin: int
    destination: int
    wording: Wording


def named_ends(table: Table, choices: Choices) -> Ends | None:
    """The ends that the options or the header name."""
    if choices.source or choices.target:
        origin, destination = (
            table.column(TAILS, choices.source),
            table.column(HEADS, choices.target),
        )
        rest = (at for at in range(table.width + 2) if at not in (origin, destination))
        return worded(table, *(next(rest) if at is None else at for at in (origin, destination)))
    if table.header is None:
        return None
    for first, second in (*(([a], [b]) for a, b in ROUTING_ENDS.items()), (TAILS, HEADS)):
        origin, destination = table.column(first), table.column(second)
        if origin is not None and destination is not None:
            return worded(table, origin, destination)
    for starts, ends in ((_STARTS, _ENDS), (CLIENTS, SITES)):
        origins, destinations = end_columns(table, starts), end_columns(table, ends)
        if origins and destinations and origins[0] != destinations[0]:
            found = worded(table, origins[0], destinations[0])
            if distance_columns(table, found):
                return found
    return None


def end_columns(table: Table, words: Collection[str]) -> list[int]:
    """The columns that are titled by one of the words and what a place is known by, ids first."""
    found = []
    for at, title in enumerate(table.header or ()):
        own = words_of(title)
        rest = [word for word in own if word not in words]
        if len(rest) < len(own) and all(word in _KEYS or word in _PLACES for word in rest):
            found.append(("name" in rest, at))
    return [at for _, at in sorted(found)]


def name_column(table: Table, end: int) -> int | None:
    """The column such as "origin_name" that goes with "origin_id"."""
    stem = [word for word in words_of(table.title(end)) if word not in _KEYS]
    titles = enumerate(table.header or ())
    return next((at for at, t in titles if at != end and words_of(t) == [*stem, "name"]), None)


def worded(table: Table, origin: int, destination: int) -> Ends:
    """The ends, with what the header says about the kind of table."""
    titles = set(map(canonical, table.header or ()))
    first, second = table.title(origin), table.title(destination)
    roles = [(has_word(each, CLIENTS), has_word(each, SITES)) for each in (first, second)]
    wording: Wording = "neutral"
    if titles & _ROAD_COLUMNS:
        wording = "graph"
    elif titles & _ROUTING_COLUMNS or ROUTING_ENDS.get(canonical(first)) == canonical(second):
        wording = "routing"
    elif roles[0] != roles[1]:
        wording = "roles"
    elif has_word(first, _ORIGINS):
        wording = "trips"
    elif (
        not titles
        or titles & {"weight", "length"}
        or has_word(first, {"source", "u", "tail", "node", "vertex"})
    ):
        wording = "graph"
    return Ends(origin, destination, wording)


def has_road_columns(table: Table) -> bool:
    """Whether a column describes streets."""
    return not _ROAD_COLUMNS.isdisjoint(map(canonical, table.header or ()))


def distance_columns(table: Table, ends: Ends) -> list[int]:
    """The columns that may hold the distance: those titled so, or else any numbers."""
    first = table.rows[0]
    free = [at for at in range(table.width) if at not in (ends.origin, ends.destination)]
    numeric = [
        at
        for at in free
        if holds_numbers(table, at)
        or any(is_measure(cell) or cell.lower() in NO_ROUTE - {""} for cell in first[at : at + 1])
    ]
    if table.header is None:
        return numeric
    # A column that is titled so counts with bad cells too, which an error then names.
    titled = [
        at
        for at in free
        if is_distance(title := table.title(at))
        and not (is_serial(title) or has_word(title, _NO_DISTANCES))
        and (at in numeric or any(map(str.isdigit, "".join(table.cells(at)[:200]))))
    ]
    return titled or [at for at in numeric if table.title(at) and not is_serial(table.title(at))]


def distance_column(table: Table, ends: Ends, chosen: str | None) -> int:
    """The one that counts. Of several, only a plain title such as "distance" goes first."""
    if chosen is not None:
        return table.column((), chosen) or 0
    columns = distance_columns(table, ends)
    if not columns:
        raise table.source.error("no column holds distances; choose one with --length")
    titles = [canonical(table.title(at)) for at in columns]
    plain = [columns[titles.index(name)] for name in _PREFERRED if titles.count(name) == 1]
    options = [f"--length {table.title(at) or at + 1!r:.60}" for at in columns]
    if len(columns) > 1 and not plain:
        raise table.source.error(
            f"several columns may be the distance; give {' or '.join(options[:4])}"
        )
    column = (plain or columns)[0]
    for at, option in list(zip(columns, options, strict=True))[:8]:
        if at != column:
            table.source.notes.append(
                f"{table.name(at)} is not the distance; to use it, give {option}"
            )
    return column
