"""An instance as the paper sees it: levels, the balls at one dilation, and centers as pairs."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optbench.lp_models.model import Floats, Indices
from optbench.solvers.context import Context
from optbench.solvers.dilation.searches import ball_cost
from optbench.solvers.trace import LemmaBroken, Relation
from optbench.validators.ball_cover import Space
from optbench.validators.core.errors import NotApplicable
from optbench.validators.core.exact import Exact, Root, Value, quotient
from optbench.validators.core.records import Label
from optbench.validators.metric.triangle import require_metric
from optbench.validators.nukc import Nukc, Placement
from optbench.validators.rmfc.budgets import Budgets

Center: TypeAlias = tuple[int, int]
"""A point and a level."""
Shares: TypeAlias = Mapping[Center, float]
"""A fractional placement."""


@dataclass(frozen=True)
class Levels:
    """Descending radii, with budgets that carry over to later levels."""

    radii: Sequence[Exact]
    budgets: Sequence[Exact]
    origins: Sequence[int]
    """The instance's level on which the centers of each are opened."""

    @classmethod
    def of(cls, instance: Nukc) -> Self:
        """The instance's own, with whole budgets. Those have the same optimum if it is smooth."""
        size, classes = len(instance.space.sites), instance.classes[::-1]
        budgets = [min(count, size) for count, _ in classes]
        return cls([radius for _, radius in classes], budgets, range(len(classes)))

    @property
    def caps(self) -> list[int]:
        """Whole budgets per level that cover whatever these do."""
        return Budgets(self.budgets, smooth=True).caps(1, int(sum(self.budgets)))

    def counts(self, centers: Iterable[Center]) -> list[int]:
        """How many of the centers each level has."""
        counted = Counter(level for _, level in centers)
        return [counted[level] for level in range(len(self.radii))]

    def pooled(self, spent: Sequence[Exact]) -> Value:
        """The most that a prefix of the levels spends, over its budgets."""
        return Budgets(self.budgets, smooth=True).stretch(spent)

    def mapped_back(self, centers: Iterable[Center]) -> list[Center]:
        """The centers on the instance's levels."""
        return [(point, self.origins[level]) for point, level in centers]


def placement_of(instance: Nukc, centers: Iterable[Center]) -> Placement:
    """Entries of one radius are filled in order, and the last of them takes any surplus."""
    left: dict[Exact, list[Label]] = {radius: [] for _, radius in instance.classes}
    for point, level in sorted(set(centers)):
        left[instance.classes[-1 - level][1]].append(instance.space.sites[point])
    last = {radius: at for at, (count, radius) in enumerate(instance.entries) if count}
    lists = []
    for at, (count, radius) in enumerate(instance.entries):
        sites = left.get(radius, [])
        lists.append(tuple(sites if last.get(radius) == at else sites[:count]))
        del sites[: len(lists[-1])]
    return Placement(centers=tuple(lists))


class Dilated:
    """The space with every radius multiplied by a dilation. Its searches are charged as work."""

    def __init__(self, instance: Nukc, dilation: Exact | Root, context: Context) -> None:
        self.instance, self.metric = instance, instance.space
        self.dilation, self.context = dilation, context
        self.size, self._cost = len(instance.space.clients), ball_cost(instance)
        self._view = cache(self._question)
        self._known = lru_cache(maxsize=1 + 10**8 // self.size)(self._search)

    def _question(self, radius: Exact) -> tuple[Space, Sequence[int]]:
        self.context.spend(30)
        return self.metric.question([self.metric.gauge.reach(self.dilation * radius)])

    def _search(self, site: int, radius: Exact) -> NDArray[np.bool_]:
        self.context.spend(self._cost)
        space, (reach,) = self._view(radius)
        inside = np.zeros(self.size, bool)
        inside[space.clients_near(site, reach)[0]] = True
        return inside

    def ball(self, site: int, radius: Exact) -> NDArray[np.bool_]:
        """Which clients lie within the dilated radius of a site. The array must not be changed."""
        self.context.spend(8 + self.size / 300)
        return self._known(site, radius)

    def coverage(self, x: Shares, level: int, radius: Exact) -> Floats:
        """How much of each client the shares of one level cover."""
        covered = np.zeros(self.size)
        for (site, other), share in x.items():
            if other == level:
                covered[self.ball(site, radius)] += share
        return covered

    def needed(self, centers: Sequence[Center], radii: Sequence[Exact], clients: Indices) -> Value:
        """The least factor on this dilation at which the centers cover the clients."""
        metric, gauge = self.metric, self.metric.gauge
        keys = {}
        for level in {level for _, level in centers}:
            sites = [site for site, other in centers if other == level]
            self.context.spend(100 + len(sites) * self._cost)
            keys[level] = metric.nearest(sites)
        worst: Exact | Root = 0
        # Each round moves up to the need of one client that is left out, so few are worked out.
        while True:
            for level, row in keys.items():
                reach = min(gauge.reach(worst * radii[level]), metric.farthest)
                clients = clients[row[clients] > reach]
            if not len(clients):
                return 0 if worst == 0 else quotient(worst, self.dilation)
            client = clients[len(clients) // 2]
            needs = (
                quotient(gauge.distance(row[client]), radii[level])
                for level, row in keys.items()
                if row[client] <= metric.farthest
            )
            if isinstance(need := min(needs, default=math.inf), float):
                return need
            worst = need

    def lemma(self, source: str, what: str, found: Value, relation: Relation, bound: Value) -> None:
        """Check a lemma. Without the triangle inequality it promises nothing, and may fail."""
        try:
            self.context.trace.lemma(source, what, found, relation, bound)
        except LemmaBroken:
            with suppress(NotApplicable):
                require_metric(self.instance)
                raise
