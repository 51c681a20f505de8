"""The cover that one finds by eye: from the far end inwards, each ball as far in as it can go.

On a tree with balls of one radius, no cover has fewer.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from optbench.lp_models.model import Indices
from optbench.solvers.ball_cover.traces import Cover
from optbench.solvers.control import Control
from optbench.validators.ball_cover import Balls, Space
from optbench.validators.shortest_paths import Near

_UNHURRIED = 2000
"""With up to so many clients, a pass is finished whatever the clock says."""
_STRIDE = 1024
"""So many clients are looked through at once."""


class Peel(NamedTuple):
    """The outcome of one pass."""

    cover: Cover
    picks: list[int]
    """The client that each ball was placed for, and the first one that got none."""
    left: int
    """How many clients are uncovered."""


class Peeling:
    """Gives each component a root at one end, and every point its depth below that root."""

    def __init__(self, space: Space, farthest: int, control: Control) -> None:
        self.space, self.control = space, control
        kind = np.int64 if farthest < 2**62 else object
        self.depths = np.full(len(space.clients), -1, kind)
        self._site_depths = self.depths
        if space.sites is not space.clients:
            self._site_depths = np.full(len(space.sites), -1, kind)
        components = []
        for first in range(0, len(self.depths), _STRIDE):
            while len(bare := np.flatnonzero(self.depths[first : first + _STRIDE] < 0)):
                self._keep_time()
                components.append(self._component(first + int(bare[0]), farthest))
        self._order = np.concatenate(sorted(components, key=len))

    def _keep_time(self) -> None:
        if len(self.depths) > _UNHURRIED:
            self.control.check()

    def _component(self, client: int, farthest: int) -> Indices:
        """The clients that the farthest site of this one is the first to reach, deepest first."""
        sites, distances = self.space.sites_near(client, farthest)
        if not len(sites):
            self.depths[client] = 0
            return np.array([client])
        below = self.space.clients_near(int(sites[distances.argmax()]), farthest)
        members, depths = _assign(self.depths, below)
        if self._site_depths is not self.depths:
            top = int(members[depths.argmin()])
            _assign(self._site_depths, self.space.sites_near(top, farthest))
        return members[np.argsort(-depths, kind="stable")]

    def peel(
        self, balls: Balls, choose: Callable[[int], int | None], fixed: Sequence[int] = ()
    ) -> Peel:
        """One pass. `choose` gives the class of the next ball from its client's depth, or None."""
        space, order, at = balls.space, self._order, 0
        covered, cover, picks = np.zeros(len(order), bool), Cover(), list[int]()
        for site in fixed:
            covered[space.clients_near(site, balls.reaches[0])[0]] = True
        while at < len(order):
            ahead = covered[order[at : at + _STRIDE]]
            if ahead.all():
                at += len(ahead)
                continue
            self._keep_time()
            at += int(ahead.argmin()) + 1
            picks.append(client := int(order[at - 1]))
            if (kind := choose(int(self.depths[client]))) is None:
                break
            sites, _ = space.sites_near(client, balls.reaches[kind])
            if len(sites):
                cover.append((site := int(sites[self._site_depths[sites].argmin()]), kind))
                covered[space.clients_near(site, balls.reaches[kind])[0]] = True
        return Peel(cover, picks, len(order) - int(np.count_nonzero(covered)))

    def largest_first(self, balls: Balls, fixed: Sequence[int]) -> Peel:
        """One pass that spends the budgets from the largest class down, after the fixed centers."""
        classes = reversed(range(len(balls.budgets)))
        kinds = (kind for kind in classes for _ in range(balls.budgets[kind]))
        return self.peel(balls, lambda _depth: next(kinds, None), fixed)


def _assign(depths: Indices, near: Near) -> Near:
    """Give the points that have no depth yet their distance, and return those."""
    points, distances = near
    fresh = depths[points] < 0
    depths[points[fresh]] = distances[fresh]
    return points[fresh], distances[fresh]
