"""An origin-destination table: a row per trip, as routing tools write it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from optbench.formats.limits import MAX_EMPTY_CELLS
from optbench.formats.metrics.choices import Choices
from optbench.formats.metrics.distances import NO_ROUTE, oriented, read_distances
from optbench.formats.metrics.pair_columns import distance_column, name_column
from optbench.formats.metrics.pairs import Pairs
from optbench.formats.metrics.titles import CLIENTS, SITES, has_word
from optbench.formats.tables.accounting import Concern, account
from optbench.formats.tables.measures import unit_column
from optbench.formats.tables.numerals import is_numeric
from optbench.formats.tables.table import Table
from optbench.validators.core.exact import Exact, lossless, rational
from optbench.validators.core.records import Label

_FAILED = re.compile(r"(?i)zero.results|not.?found|no.?route|unreachable|^fail|^error")
_CONCERNS = (
    Concern(
        {"enabled", "disabled", "active", "reachable", "allowed", "feasible"},
        "may switch pairs off; choose the rows with --where",
    ),
)


def read_od_table(pairs: Pairs, choices: Choices) -> dict[str, Any]:
    """Origins are clients and destinations are sites, unless the titles or `--trips` say not."""
    table, ends, source = pairs.table, pairs.ends, pairs.table.source
    table.refuse_totals()
    column = distance_column(table, ends, choices.length)
    if len({ends.origin, ends.destination, column}) < 3:
        raise source.error("name three different columns with --source, --target and --length")
    tails, heads = table.labels(ends.origin, ends.destination, what="place")
    _refuse_misspelt(pairs)
    numbers, unit = read_distances(table, column)
    _refuse_failed(table, numbers)
    trips = _trips(table, tails, heads, numbers)
    origins, destinations = list(dict.fromkeys(tails)), list(dict.fromkeys(heads))

    one_set = _is_one_set(pairs, numbers)
    if one_set and choices.trips is None and _is_undirected(pairs):
        source.notes.append(
            "each pair counts both ways; if its distance holds in one direction only, give --trips"
        )
        trips |= {(head, tail): number for (tail, head), number in trips.items()}
        origins = destinations = list(dict.fromkeys(origins + destinations))
    if one_set and not any(numbers[at] for at in pairs.loops):
        trips = {(place, place): 0 for place in origins} | trips
    if len(origins) * len(destinations) > MAX_EMPTY_CELLS + 11 * len(trips):
        cause = f"{len(origins):,} origins and {len(destinations):,} destinations leave over"
        raise source.error(f"{cause} {MAX_EMPTY_CELLS:,} pairs out; for roads, give --format graph")

    same = one_set and set(origins) == set(destinations)
    destinations = origins if same else destinations
    named = [name_column(table, end) for end in (ends.origin, ends.destination)]
    fields: dict[str, Any] = {
        "distances": [[trips.get((tail, head)) for head in destinations] for tail in origins],
        "labels": origins,
        "names": _names(table, named[0], tails, origins),
        "unit": unit,
    }
    if not same:
        fields["site_labels"] = destinations
        fields["site_names"] = _names(table, named[1], heads, destinations)
    if choices.trips is None and ends.wording == "roles":
        first, second = table.title(ends.origin), table.title(ends.destination)
        outward = not has_word(first, CLIENTS) and (
            has_word(second, CLIENTS) or has_word(first, SITES)
        )
        choices = replace(choices, trips="from-center" if outward else "to-center")
    elif choices.trips is None and not same:
        source.notes.append(
            "the origins are the clients; if they are the sites, give --trips from-center"
        )
    roles = ("sites", "clients") if choices.trips == "from-center" else ("clients", "sites")
    used = dict(zip(roles, (ends.origin, ends.destination), strict=True))
    source.understood.append("an origin-destination table")
    more = {"names": [at for at in named if at is not None], "unit": unit_column(table, column)}
    account(table, {**used, "distance": column, **more}, _CONCERNS)
    return oriented(fields, choices, source.notes)


def _refuse_failed(table: Table, numbers: Sequence[object]) -> None:
    """Scripts often write 0 for a trip that the routing service did not find."""
    column = table.column(["status", "result", "error"])
    cells = () if column is None else table.cells(column)
    failures = set(filter(_FAILED.search, set(cells)))
    for cell, number, line in zip(cells if failures else (), numbers, table.lines, strict=False):
        if cell in failures and number is not None:
            cause = f"this trip has a distance, but is marked {cell!r:.40}"
            raise table.source.error(
                f"{cause}; empty its distance, or leave it out with --where", line
            )


def _refuse_misspelt(pairs: Pairs) -> None:
    """A place that is spelled in two ways, or not at all, would be one more with no routes."""
    places = dict.fromkeys(pairs.tails + pairs.heads)
    words = [place for place in places if not is_numeric(place)]
    spellings: dict[object, str] = {}
    for place in places:
        plain: object = "".join(unicodedata.normalize("NFKC", place).casefold().split()).rstrip(".")
        if re.fullmatch(r"\d{1,18}\.\d{1,18}e[+-]?\d{1,2}", str(plain)):
            plain = str(rational(plain))
        first, cause = spellings.setdefault(plain, place), None
        if words == [place] and len(places) > 2 and place.lower() in NO_ROUTE - {"x"}:
            cause = f"{place!r} stands among numbered places; fill it in, or remove the row"
        elif first != place and len(place) > 1 and not pairs.is_rectangle:
            cause = f"{first!a:.40} and {place!a:.40} would be two places; spell them alike"
        if cause:
            at = min(side.index(place) for side in (pairs.tails, pairs.heads) if place in side)
            raise pairs.table.source.error(cause, pairs.table.lines[at])


def _trips(
    table: Table, tails: Sequence[Label], heads: Sequence[Label], numbers: Sequence[Exact | None]
) -> dict[tuple[Label, Label], Exact | None]:
    """Each pair's distance. A pair that comes again must have the same one."""
    trips: dict[tuple[Label, Label], Exact | None] = {}
    ends = zip(tails, heads, strict=True)
    for pair, number, line in zip(ends, numbers, table.lines, strict=True):
        if (first := trips.setdefault(pair, number)) is not number and first != number:
            both = " and ".join("none" if x is None else str(lossless(x)) for x in (first, number))
            cause = f"the trip from {pair[0]!r:.40} to {pair[1]!r:.40} has two distances, {both}"
            raise table.source.error(f"{cause}; choose the rows with --where", line)
    return trips


def _is_one_set(pairs: Pairs, numbers: Sequence[Exact | None]) -> bool:
    """Whether an origin and a destination with the same label are the same place.

    A GIS numbers two layers from 1 each, and lists origin 1 at some distance from destination 1.
    """
    if pairs.origins == pairs.destinations and pairs.has_self_pairs:
        return pairs.ends.wording != "roles" or not any(numbers[at] for at in pairs.loops)
    ranked = pairs.table.column(["destinationrank"]) is not None
    if pairs.loops:
        return all(numbers[at] == 0 for at in pairs.loops) and not ranked
    return not (ranked or pairs.are_two_sets or pairs.ends.wording == "roles")


def _is_undirected(pairs: Pairs) -> bool:
    """Whether no pair is listed both ways because one way stands for both."""
    if (
        pairs.returns
        or not pairs.listed
        or (pairs.is_rectangle and pairs.ends.wording == "routing")
    ):
        return False
    return pairs.is_triangle or not (
        pairs.is_rectangle or pairs.ends.wording == "routing" or pairs.loops
    )


def _names(
    table: Table, column: int | None, labels: Sequence[Label], places: Sequence[Label]
) -> list[str] | None:
    if column is None:
        return None
    known = dict(zip(labels, table.cells(column), strict=True))
    return [str(known.get(place, "")) for place in places]
