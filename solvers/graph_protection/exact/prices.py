"""Prices on the vertices, by column generation on the partition LP.

The duals of that LP are far from unique, and at a vertex of their polytope they jump from round to
round. So the master is the dual with each constraint turned into an exponential penalty, and with a
pull towards the best prices so far. The penalties get sharper as the rounds go on.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array

from optbench.lp_models.linear import floats
from optbench.lp_models.model import Floats
from optbench.solvers.control import Control
from optbench.solvers.graph_protection.cut_arrays import hazards
from optbench.solvers.graph_protection.exact.swept_sets import Columns, SweptSets, columns_of
from optbench.solvers.graph_protection.exact.traced_sets import TracedSets, drawing
from optbench.solvers.graph_protection.narrow_order import narrow_order
from optbench.validators.core.effort import Tick
from optbench.validators.core.exact import Exact
from optbench.validators.graph_protection import Protection
from optbench.validators.graph_protection.value import components
from optbench.validators.graph_protection.vertex_prices import SURE, WHOLE, Drawing, Market, Prices

_MAX_VERTICES = 2600
_MAX_SWEPT = 2**22
"""Of 2^width times the units of risk. A round then takes seconds."""
_MAX_RISK = 1500
_POOL = 1500
_ROUNDS = 40
_STIFFNESS = 3
"""Neighbours' prices move together, which spares the rounds that would even them out."""
_CHECK_ROUNDS = 13
"""The kernel follows outlines without compiled loops, which takes up to so many rounds."""


def _unit(instance: Protection) -> Exact:
    """The survival of a unit of risk: that of all vertices at risk, if they are alike."""
    chances = {chance for chance in instance.survival or () if chance < 1}
    if len(chances) == 1:
        return chances.pop()
    units = min(_MAX_RISK, 6 * len(instance.labels))
    hazard = np.minimum(hazards(instance), 6).sum() / units
    return Fraction(math.ceil(math.exp(-hazard) * 2**32), 2**32)


def searches_for(
    instance: Protection, control: Control, spend: Tick
) -> tuple[Market, SweptSets, list[TracedSets]] | None:
    """A sweep over the narrow components and outlines for the others, if each has one of them."""
    if len(instance.labels) > _MAX_VERTICES:
        return None
    market, order, traced = Market(instance, _unit(instance), spend), [], []
    repeats = 1 + market.slopes
    widest = (_MAX_SWEPT // (len(market.safety) * repeats)).bit_length() - 1
    for part in sorted(components(instance, ()), key=len, reverse=True):
        if narrow := narrow_order(instance, part, widest, spend):
            order += narrow
        elif (
            len(part) ** 2 * repeats <= _MAX_VERTICES**2
            and all(market.risks[vertex] == 1 for vertex in part)
            and (around := drawing(instance, part))
        ):
            traced.append(TracedSets(market, around, control))
        else:
            return None
    return market, SweptSets(instance, order, market.risks, spend), traced


class _Master:
    """The sets so far. A point is the prices and then the toll, in units of the mean worth."""

    def __init__(self, market: Market) -> None:
        instance, size = market.instance, len(market.worth)
        self.spend, self.grain = market.spend, WHOLE / size
        self.worth, self.safety = floats(market.worth) / self.grain, floats(market.safety) / SURE
        budget = instance.whole_budget or 1
        self.shares = floats(
            Fraction(min(cost, 2 * budget), budget) for cost in instance.whole_costs[0]
        )
        self.stride = math.sqrt(size)
        """The toll's factor, which makes a step in it count as much as a step in all prices."""
        self.rows, self.values = np.zeros((0, size + 1)), np.zeros(0)
        self.totals = np.r_[np.ones(size), 2 * self.stride]
        ends, count = np.array([link[:2] for link in instance.links]), len(instance.links)
        entries = np.tile([1.0, -1.0], count), ends.ravel(), 2 * np.arange(count + 1)
        self.across = csr_array(entries, (count, size + 1))
        """The difference in price across each link."""

    def add(self, columns: Columns, point: Floats) -> None:
        """Take in the sets, and keep those that have the most left, each once."""
        rows = np.column_stack([columns.vertices, columns.links @ self.shares * self.stride])
        values = (columns.vertices @ self.worth) * self.safety[columns.risks]
        chosen = np.argsort(rows @ point - values, kind="stable")[: _POOL // 3]
        rows, values = np.r_[self.rows, rows[chosen]], np.r_[self.values, values[chosen]]
        # Equal prices make different sets tie, so sets are told apart at another point.
        _, distinct = np.unique((rows @ np.sin(np.arange(len(point))) - values).round(9), True)
        kept = distinct[np.argsort((rows @ point - values)[distinct], kind="stable")[:_POOL]]
        self.rows, self.values = rows[kept], values[kept]

    def solve(self, centre: Floats, point: Floats, softness: float, pull: float) -> Floats:
        """The prices with the least sum, after the penalties and the pull."""

        def penalised(at: Floats) -> tuple[float, Floats]:
            self.spend(50 + self.rows.size // 1500)
            excess = (self.values - self.rows @ at) / softness
            # Beyond a share of 1 the penalty goes on as a parabola, so that nothing overflows.
            over, shares = np.maximum(excess, 0), np.exp(np.clip(excess, -30, 0))
            penalty = softness * (shares + over + over**2 / 2).sum()
            step = at - centre
            force = pull * (step + _STIFFNESS * (self.across.T @ (self.across @ step)))
            slope = self.totals - (shares + over) @ self.rows + force
            return self.totals @ at + penalty + force @ step / 2, slope

        found = minimize(penalised, point, jac=True, method="L-BFGS-B", options={"maxiter": 80})
        return np.asarray(found.x)


def improving_prices(
    market: Market,
    swept: SweptSets,
    traced: Sequence[TracedSets],
    cut: set[int],
    value: Exact,
    control: Control,
) -> Iterator[tuple[Exact, Prices]]:
    """Ever lower bounds with their certificates, from a good cut and its value."""
    instance, master, size = market.instance, _Master(market), len(market.worth)
    parts, labels = components(instance, cut), instance.labels
    scale = max(float(value / market.part) / master.grain, 1e-3)
    centre = point = np.r_[master.worth * scale / size / 2, scale / 4 / master.stride]
    known = [np.isin(np.arange(size), part) for part in [*parts, range(size)]]
    master.add(columns_of(instance, np.array(known), market.risks), point)
    sweep = tuple(labels[vertex] for vertex in swept.order)
    drawings = tuple(
        Drawing(
            around=tuple(tuple(labels[v] for v in (at, *near)) for at, near in each.around.items()),
            stops=tuple(each.stops),
            lakes=len(each.lakes),
        )
        for each in traced
    )
    bounds, check = list[Exact](), 0.0
    for round_ in range(_ROUNDS):
        prices = np.clip(point[:-1] * master.grain, -WHOLE, WHOLE).round().astype(int).tolist()
        toll, began = max(0, round(point[-1] * master.stride * master.grain)), control.elapsed
        bound = market.bound([swept, *traced], prices, toll)
        if not bounds or bound < bounds[-1]:
            check = (control.elapsed - began) * (_CHECK_ROUNDS if traced else 1)
        if control.remaining < check:
            control.cut()
            return
        if not bounds or bound < bounds[-1]:
            centre, named = point, tuple(zip(labels.names, prices, strict=True))
            yield (
                bound,
                Prices(
                    prices=named, toll=toll, survival=market.unit, sweep=sweep, drawings=drawings
                ),
            )
        bounds.append(min([bound, *bounds[-1:]]))
        if round_ >= 10 and bounds[-6] - bounds[-1] <= bounds[-1] / 400:
            return
        for found in (swept.found, *(each.found for each in traced)):
            while found:
                master.add(found.pop(), point)
        softness = scale / (1 + len(parts)) / 20 * max(0.03, 0.8**round_)
        point = master.solve(centre, point, softness, size / scale)
