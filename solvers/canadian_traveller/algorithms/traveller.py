"""What all the algorithms do: try a route, and walk back to the source if it is blocked."""

from collections.abc import Callable, Generator, Set
from typing import TypeAlias

from optbench.solvers.context import Context
from optbench.solvers.policies import policy_of
from optbench.validators.canadian_traveller import RoadMap
from optbench.validators.canadian_traveller.game import Sight
from optbench.validators.canadian_traveller.roads import Road, Route, road, roads_of
from optbench.validators.core.online import Policy
from optbench.validators.core.records import Label

Steps: TypeAlias = Generator[Label, Sight, None]
WORK = 60_000_000
"""Enough for a dozen searches of a graph with a million edges."""


class Traveller:
    """The game ends at the target, so code that follows an attempt runs only if that failed."""

    def __init__(self, known: RoadMap, context: Context, sight: Sight) -> None:
        self.known, self.context = known, context
        self.blocks: set[Road] = set()
        self.walked = 0
        self.cost = known.roads.cost
        self._look(sight)

    def _look(self, sight: Sight) -> None:
        number = self.known.labels.position
        self.blocks.update(road(number(sight.at), number(other)) for other in sight.blocked)

    def cheapest(self, avoiding: Set[Road]) -> Route | None:
        """The cheapest route without these edges."""
        self.context.spend(2 * self.known.roads.size)
        return self.known.roads.search(avoiding)

    def nearest(self) -> Route:
        """The cheapest route with no known block. Every instance has one."""
        return self.cheapest(self.blocks) or ()

    def attempt(self, route: Route) -> Steps:
        """Follow the route until one of its edges is known to be blocked, then retrace it."""
        self.context.spend(10 * len(route))
        edges, reached = set(roads_of(route)), 0
        while edges.isdisjoint(self.blocks):
            reached += 1
            self._look((yield self.known.labels[route[reached]]))
        for vertex in reversed(route[:reached]):
            yield self.known.labels[vertex]
        self.walked += 2 * self.cost(route[: reached + 1])


def travelling(known: RoadMap, context: Context, plan: Callable[[Traveller], Steps]) -> Policy:
    """The policy that carries out a plan."""
    return policy_of(lambda sight: plan(Traveller(known, context, sight)))
