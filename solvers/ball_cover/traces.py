"""One question, seen through the witnesses: which class of ball covers each from each site."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optbench.lp_models.model import Floats, Indices
from optbench.solvers.ball_cover.differences import Differences
from optbench.solvers.ball_cover.incidence import Incidence
from optbench.solvers.ball_cover.witnesses import Witnesses
from optbench.solvers.control import Control
from optbench.validators.ball_cover import Balls
from optbench.validators.core.effort import Stop

Cover: TypeAlias = list[tuple[int, int]]
"""Each ball's site and class."""
Levels: TypeAlias = NDArray[np.unsignedinteger[Any]]
"""The least class that covers; the number of classes where none does."""
Group: TypeAlias = tuple[tuple[int, ...], int]
"""A branch's question: witnesses by position, and the least class."""

FEW_CLASSES = 4
"""Up to here, gains are summed one class at a time."""
_MAX_CELLS = 10**9
"""Past so many witnesses times sites, the search answers with its best so far."""
_MANY_WITNESSES, _MANY_BALLS = 150, 15
_LARGE = 3_000_000
"""From so many witnesses times distinct sites, the LPs gain by the compiled lists."""


def _column_sums(table: NDArray[np.bool_]) -> Indices:
    """In the narrowest type that holds them, which is several times quicker."""
    sums: Indices = table.view(np.uint8).sum(axis=0, dtype=np.min_scalar_type(len(table)))
    return sums.astype(int)


class Traces:
    """A row of levels per witness. Sites with equal columns are interchangeable."""

    def __init__(self, balls: Balls, witnesses: Witnesses, control: Control) -> None:
        self.balls, self.witnesses, self.control = balls, witnesses, control
        self.height, self.width = len(balls.reaches), len(balls.space.sites)
        self.budgets = np.minimum(np.array(balls.budgets, object), 2**40).astype(int)
        self.random = np.random.default_rng(abs(control.seed))
        self._store: Levels = np.empty(
            (16 + min(len(witnesses), _MAX_CELLS // self.width), self.width),
            np.min_scalar_type(self.height),
        )
        self._hashes = np.zeros(self.width, np.uint64)
        self._remoteness = np.zeros(self.width)
        self._distinct: tuple[Indices, Levels] | None = None
        self._incidence: Incidence | None = None
        self._differences: Differences | None = None
        self.count = 0
        self.catch_up()

    @property
    def levels(self) -> Levels:
        """Witnesses by sites."""
        return self._store[: self.count]

    def catch_up(self) -> None:
        """Add the rows of new witnesses."""
        self.witnesses.enter(self.balls.space)
        top = self.balls.reaches[-1]
        for client in self.witnesses.clients[self.count :]:
            self.control.check()
            if self.count * self.width > _MAX_CELLS:
                raise Stop
            if self.count == len(self._store):
                self._store = np.concatenate([self._store, np.empty_like(self._store)])
            sites, distances = self.witnesses.sites_near(client, top)
            classes = self.balls.classes(distances)
            row = self._store[self.count]
            row[:] = self.height
            row[sites] = classes
            salt = self.random.integers(0, 2**64, self.height + 1, np.uint64)
            self._hashes[sites] += salt[classes] - salt[-1:]
            slack = np.maximum(0, 1 - (distances / (top + 1)).astype(float))
            self._remoteness[sites] -= np.sqrt(slack)
            self.count += 1
            self._distinct = self._incidence = self._differences = None

    def distinct(self) -> tuple[Indices, Levels]:
        """One site per distinct column, the most central first, and those columns."""
        if self._distinct is None:
            order = np.argsort(self._remoteness, kind="stable")
            _, first = np.unique(self._hashes[order], return_index=True)
            sites = order[np.sort(first)]
            self._distinct = sites, self.levels.take(sites, axis=1)
        return self._distinct

    def incidence(self) -> Incidence:
        """The table of the distinct sites as lists."""
        if self._incidence is None:
            self._incidence = Incidence(*self.distinct(), self.height, self.control)
        return self._incidence

    def differences(self) -> Differences:
        """The table of the distinct sites, for a question with one class."""
        if self._differences is None:
            sites, levels = self.distinct()
            self._differences = Differences(sites, levels == 0, self.control)
        return self._differences

    @property
    def is_set_cover(self) -> bool:
        """Whether the balls are equal, with no outliers, and the LP is worth the compiled loops."""
        return self.height == 1 and not self.balls.outliers and self.count > _MANY_WITNESSES

    @property
    def has_many_balls(self) -> bool:
        """Whether an LP uses so many of the sites that generating them would not pay."""
        return bool(self.budgets.sum() >= _MANY_BALLS)

    @property
    def is_large(self) -> bool:
        """Whether the LPs use the lists."""
        return self.distinct()[1].size > _LARGE and self.height < 2**16

    def settle(self, *, branching: bool = False) -> None:
        """Fill the caches, since workers must only read."""
        if self.is_large:
            _ = self.incidence().levels
        if self.is_set_cover and (branching or self.has_many_balls):
            self.differences()

    def columns(self, *, barring: bool) -> tuple[Indices, Indices, Levels]:
        """The sites that an LP needs, their positions among the distinct ones, and their table.

        Where balls are barred, a dominated site may be all that is left.
        """
        sites, levels = self.distinct()
        if barring or not self.is_large:
            return sites, np.arange(len(sites)), levels
        lists = self.incidence()
        return sites[lists.undominated], lists.undominated, lists.levels

    def column_of(self, sites: Indices) -> Indices:
        """For each site, the position of its like among the distinct ones."""
        hashes = self._hashes[self.distinct()[0]]
        order = np.argsort(hashes)
        return order[np.searchsorted(hashes[order], self._hashes[sites])]

    def shared(self, group: Group) -> Levels:
        """By site, the least class that answers a question with "yes"."""
        members, least = group
        return np.asarray(np.maximum(self.levels[list(members)].max(axis=0), least))

    def gains(self, levels: Levels, weights: Floats) -> Floats:
        """Classes by columns: the weight that each ball collects of the given rows."""
        if self.height <= FEW_CLASSES:
            return np.array([weights @ (levels <= kind) for kind in range(self.height)])
        width = levels.shape[1]
        table, columns = np.zeros((self.height + 1) * width), np.arange(width)
        step = 1 + 2_000_000 // width
        for start in range(0, len(levels), step):
            cells = levels[start : start + step].astype(int) * width + columns
            shares = np.repeat(weights[start : start + step], width)
            table += np.bincount(cells.ravel(), shares, len(table))
        return np.cumsum(table.reshape(-1, width)[:-1], axis=0)

    def covered(self, cover: Sequence[tuple[int, int]]) -> NDArray[np.bool_]:
        """Which witnesses the balls cover."""
        sites, kinds = np.array(cover, int).reshape(-1, 2).T
        return np.asarray((self.levels[:, sites] <= kinds).any(axis=1))

    def is_enough(self, cover: Cover) -> bool:
        """Whether the balls cover the witnesses, but for the outliers allowed."""
        return self.count - int(self.covered(cover).sum()) <= self.balls.outliers

    def completed(self, partial: Cover) -> Cover:
        """The balls, and the rest of each budget placed greedily, the largest first."""
        sites, levels = self.distinct()
        cover, uncovered = list(partial), ~self.covered(partial)
        left = self.budgets - np.bincount([kind for _, kind in partial], minlength=self.height)
        for kind in np.flatnonzero(left > 0)[::-1].tolist():
            self.control.check()
            gains = _column_sums(levels[uncovered] <= kind)
            for _ in range(left[kind]):
                best = int(gains.argmax())
                if not gains[best]:
                    break
                cover.append((int(sites[best]), kind))
                taken = uncovered & (levels[:, best] <= kind)
                gains -= _column_sums(levels[taken] <= kind)
                uncovered &= ~taken
        return cover
