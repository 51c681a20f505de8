"""An upper bound with independent ignition, from a price on each vertex.

The components of a cut hold each vertex once and each cut link twice. Let a set pay the prices of
its vertices, and a toll for each unit of cost on its boundary. A cut within the budget is then
worth at most all the prices, plus twice the toll on the budget, plus what its components have left.
With the best prices nothing is left, and this is the dual of the partition LP.

Risk is counted in whole units, rounded down. `sweep` or `outlines` bounds what a set of each risk
has left. The risks of the components add up to that of the graph, so a knapsack bounds their sum.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest

import numpy as np

from optbench.validators.core.effort import Tick
from optbench.validators.core.errors import require
from optbench.validators.core.exact import Exact, bits, rational
from optbench.validators.core.records import Count, Label, Probability, Record, Whole
from optbench.validators.graph_protection.instance import Protection
from optbench.validators.graph_protection.outlines import NEVER, Outlines
from optbench.validators.graph_protection.sweep import Sweep
from optbench.validators.pacing import paced

WHOLE = 2**22
"""Prices and the toll count in parts of the graph's worth, of which there are so many."""
SURE = 2**40
_MAX_UNITS = 64
_SLOPES = 6


class Drawing(Record):
    """A component in the plane."""

    around: tuple[tuple[Label, ...], ...]
    """Each vertex, followed by its neighbours in their order around it."""
    stops: tuple[Count, ...] = ()
    """Where the rim is split into stretches."""
    lakes: Count = 0
    """From so many of the largest inner faces, the closed walks are searched."""


class Prices(Record):
    """The prices, and how each component is searched: by the sweep, or in a drawing."""

    prices: tuple[tuple[Label, Whole], ...]
    toll: Count
    """What a set pays if its boundary costs the whole budget."""
    survival: Probability
    """The chance to survive one unit of risk."""
    sweep: tuple[Label, ...] = ()
    drawings: tuple[Drawing, ...] = ()


class Market:
    """An instance in whole numbers: worth and safety are rounded up, and risk and tolls down."""

    def __init__(self, instance: Protection, unit: Exact, spend: Tick) -> None:
        require(instance.survival is not None, "a bound by prices needs independent ignition")
        self.instance, self.unit, self.spend = instance, unit, spend
        steps = 1 + bits(unit) // 1000
        chances = paced(instance.survival or (), 30 * steps, spend)
        self.risks = [_units(chance, unit) for chance in chances]
        self.safety = [SURE]
        for _ in paced(range(sum(self.risks)), 3 * steps**2, spend):
            self.safety.append(math.ceil(self.safety[-1] * unit))
        worth, denominator = instance.whole_worth
        total = sum(worth) or 1
        self.part = Fraction(total, denominator * WHOLE)
        self.worth = [-(-each * WHOLE // total) for each in worth]
        # What a set has left is convex in its safety, so it lies below the chords between slopes.
        # Where worth goes with risk it is linear, and one search is enough.
        pairs = [*zip(self.worth, self.risks, strict=True)]
        self.rate = max((worth // risk for worth, risk in pairs if risk), default=0)
        is_even = all(worth <= self.rate * risk <= worth + risk for worth, risk in pairs)
        self.slopes = 0 if is_even else _SLOPES

    def bound(
        self, searches: Sequence[Sweep | Outlines], prices: Sequence[int], toll: int
    ) -> Exact:
        """No cut within the budget protects more, if the searches cover the graph."""
        costs, budget = self.instance.whole_costs[0], self.instance.whole_budget
        # No cut takes a link beyond the budget, so that may pay any toll.
        tolls = [toll * cost // (budget or 1) if cost <= budget else WHOLE for cost in costs]
        require(sum(map(abs, prices)) + sum(tolls) < 2**38, "the prices are too large")
        self.spend(len(self.safety) * (10 + len(self.safety) // 500))
        tables = []
        for slope in range(self.slopes + 1):
            earned = (-(-worth * slope // _SLOPES) for worth in self.worth)
            gains = [each - price for each, price in zip(earned, prices, strict=True)]
            found = (search.best_sets(gains, tolls) for search in searches)
            nothing = [NEVER] * len(self.safety)
            tables.append([*map(max, zip_longest(nothing, *found, fillvalue=NEVER))])
        left = np.array([self._left(tables, risk) for risk in range(len(self.safety))], np.int64)
        most = np.zeros_like(left)
        for risk in range(1, len(left)):
            most[risk] = (most[:risk] + left[risk:0:-1]).max()
        riskless = self.risks.count(0) * max(0, int(left[0]))
        return rational((sum(prices) + 2 * toll + int(most[-1]) + riskless) * self.part)

    def _left(self, tables: list[list[int]], risk: int) -> int:
        safe = self.safety[risk]
        if not self.slopes:
            return tables[0][risk] - (-self.rate * risk * safe // SURE)
        low = min(safe * _SLOPES // SURE, _SLOPES - 1)
        rise = (tables[low + 1][risk] - tables[low][risk]) * (safe * _SLOPES - low * SURE)
        return tables[low][risk] - (-rise // SURE)


def _units(chance: Exact, unit: Exact) -> int:
    """A number of units of risk that is at least as likely to be survived as the vertex is."""
    if chance == unit:
        return 1
    count, safe, needed = 0, SURE, math.ceil(chance * SURE)
    while count < _MAX_UNITS and (safe := safe * unit.numerator // unit.denominator) >= needed:
        count += 1
    return count


def priced_bound(instance: Protection, given: Prices, spend: Tick) -> Exact:
    """The bound that these prices show."""
    number, everyone = instance.labels.position, [*range(len(instance.labels))]
    priced = sorted((number(name), price) for name, price in given.prices)
    require([vertex for vertex, _ in priced] == everyone, "each vertex needs one price")
    order = [*map(number, given.sweep)]
    drawn = [[[*map(number, row)] for row in each.around if row] for each in given.drawings]
    searched = sorted(order + [row[0] for rows in drawn for row in rows])
    require(searched == everyone, "each vertex must be in the sweep or in a drawing, once")
    market = Market(instance, given.survival, spend)
    searches: list[Sweep | Outlines] = [Sweep(instance, order, market.risks, spend)]
    for rows, drawing in zip(drawn, given.drawings, strict=True):
        is_even = all(market.risks[row[0]] == 1 for row in rows)
        require(is_even, "each vertex of a drawing must have one unit of risk")
        around = {row[0]: row[1:] for row in rows}
        searches.append(Outlines(instance, around, drawing.stops, drawing.lakes, spend))
    return market.bound(searches, [price for _, price in priced], given.toll)
