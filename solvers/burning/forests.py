"""The covering LP of a forest by column generation over whole covers, and a dive on it.

If each radius has a price instead of a budget, the cheapest cover of a forest is easy to find. The
master LP mixes such covers so that each radius is used once on average, and has only a row for each
radius. Its duals are the next prices. A cheapest cover that costs more than all radii together
shows that they are too few, and the dual weights of that cover are the certificate.
"""

import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.lp_models.model import Floats, Indices, Model
from optbench.solvers.ball_cover.traces import Cover
from optbench.solvers.control import Control
from optbench.solvers.highs import LinearProgram, compressed
from optbench.solvers.jit import load
from optbench.validators.ball_cover import Space
from optbench.validators.shortest_paths import Network

_TOP_PRICE = 2**24
_SMOOTHING = 0.85
"""The share of the best prices so far in the next ones (Wentges 1997)."""
_MAX_COVERS = 1000
_DIVE_GAP = 2e-3
_WHOLE = 0.97
"""A dive takes all balls with at least this share at once."""
_ALTERNATIVES = 2


class Remainder(NamedTuple):
    """What is left to do once some balls are placed."""

    centers: dict[int, int]
    """By radius."""
    free: list[int]
    """The other radii, in ascending order."""
    uncovered: NDArray[np.bool_]


class Mixture(NamedTuple):
    """An answer of the LP."""

    shares: dict[tuple[int, int], float]
    """By center and radius."""
    weights: dict[int, int]
    """The dual weights of the vertices at the best prices."""
    refutes: bool
    """Whether the free radii cannot collect those weights."""


def may_be_forest(network: Network) -> bool:
    """Whether the edges are undirected, of length 1, and few enough."""
    arcs = network.forward
    plain = not network.directed and arcs.unit and network.scale == 1
    return plain and len(arcs.heads) < 2 * network.size


class Forest:
    """A forest of unit edges, given each vertex's depth below a root. It remembers its prices."""

    def __init__(self, network: Network, space: Space, depths: Indices, control: Control) -> None:
        self.space, self.control, size = space, control, network.size
        self._loops = load("optbench.solvers.burning.forest_loops", control)
        self._vertices = np.argsort(depths, kind="stable")
        numbers = np.argsort(self._vertices)
        tails = np.repeat(np.arange(size), np.diff(network.forward.starts))
        heads = network.forward.heads
        upwards = depths[heads] < depths[tails]
        self._parents = np.full(size, size, np.int32)
        self._parents[numbers[tails[upwards]]] = numbers[heads[upwards]]
        self._depths = depths[self._vertices].astype(np.int32)
        self._levels = np.searchsorted(self._depths, np.arange(depths.max() + 3)).astype(np.int32)
        self._prices: Floats = np.zeros(0)

    def whole(self, rounds: int) -> Remainder:
        """The question of so many rounds, before any ball is placed."""
        return Remainder({}, list(range(rounds)), np.ones(len(self._parents), bool))

    def relax(self, left: Remainder, gap: float) -> Mixture:
        """Generate covers until the radii are refuted, or the LP's value is known within the gap.

        That value is the factor by which the budgets would have to grow. A gap of 0 asks only
        on which side of 1 it lies.
        """
        loops, radii, needed = self._loops, left.free[-1] + 1, left.uncovered[self._vertices]
        balls = loops.listed_balls(self._parents, self._depths, needed, radii)
        forest = self._parents, self._depths, self._levels, *balls, needed
        master, covers = _Master(left.free, self.control), []
        best = self._prices[:radii] if len(self._prices) >= radii else (np.arange(radii) + 5) ** 1.5
        best = prices = best / best[left.free].sum()
        bound = 0.0
        for _ in range(_MAX_COVERS):
            whole = np.maximum(1, (prices / prices[-1] * _TOP_PRICE).astype(np.int64))
            rows = loops.greedy_weights(*forest, whole)
            covers.append(rows[loops.cover_among(self._parents, rows, radii), 2:])
            if (ratio := rows[:, 1].sum() / whole[left.free].sum()) > bound:
                bound, best, weighted = ratio, prices, rows
            value, mixed, duals = master.with_cover(covers[-1][:, 1])
            if bound > 1 or value - bound < max(gap, 1e-5) or (not gap and value <= 1):
                break
            prices = _SMOOTHING * best + (1 - _SMOOTHING) * duals
        self._prices = best
        shares: dict[tuple[int, int], float] = defaultdict(float)
        for used in np.flatnonzero(mixed > 1e-9):
            for center, radius in covers[used].tolist():
                shares[int(self._vertices[center]), radius] += mixed[used]
        weights = zip(self._vertices[weighted[:, 0]].tolist(), weighted[:, 1].tolist(), strict=True)
        return Mixture(shares, dict(weights), bool(bound > 1))

    def dive(self, rounds: int, steps: int) -> dict[int, int] | None:
        """Centers by radius: place the balls that the LP favours, and go back where it refutes."""
        pending = [iter([self.whole(rounds)])]
        while pending and steps:
            if (left := next(pending[-1], None)) is None:
                pending.pop()
            elif not left.uncovered.any():
                return left.centers
            elif left.free:
                steps -= 1
                if not (mixture := self.relax(left, _DIVE_GAP)).refutes:
                    pending.append(self._children(left, mixture.shares))
        return None

    def _children(
        self, left: Remainder, shares: dict[tuple[int, int], float]
    ) -> Iterator[Remainder]:
        if whole := [ball for ball, share in shares.items() if share > _WHOLE]:
            yield self._after(left, whole)
            return
        ranked = sorted(shares, key=lambda ball: -shares[ball] * (ball[1] + 1))
        for ball in ranked[:_ALTERNATIVES]:
            yield self._after(left, [ball])

    def _after(self, left: Remainder, balls: Cover) -> Remainder:
        """Each ball takes the least free radius that is at least its own."""
        centers, free, uncovered = dict(left.centers), list(left.free), left.uncovered.copy()
        for center, least in balls:
            if (at := bisect.bisect_left(free, least)) < len(free):
                centers[radius := free.pop(at)] = center
                uncovered[self.space.clients_near(center, radius)[0]] = False
        return Remainder(centers, free, uncovered)


class _Master:
    """Row r counts the balls of radius r and more, which makes the prices ascend."""

    def __init__(self, free: Sequence[int], control: Control) -> None:
        self.radii, model = free[-1] + 1, Model("min")
        factor = model.add_variables("factor", [0], cost=1)
        budgets = np.arange(self.radii), factor, -self._from_each_radius(np.array(free))
        model.add_constraints("budget", range(self.radii), budgets, upper=0)
        model.add_constraints("mixture", [0], lower=1, upper=1)
        self.program = LinearProgram(model, control, presolve="off", simplex_strategy=4)

    def _from_each_radius(self, radii: Indices) -> Floats:
        return np.cumsum(np.bincount(radii, minlength=self.radii)[::-1], dtype=float)[::-1]

    def with_cover(self, radii: Indices) -> tuple[float, Floats, Floats]:
        """Add a cover. Returns the LP's value, the share of each cover, and the prices."""
        column = np.r_[self._from_each_radius(radii), 1]
        rows = np.flatnonzero(column)
        self.program.add_columns(compressed([rows], [column[rows]]), 0)
        answer = self.program.solve()
        return answer.objective, answer.values[1:], np.maximum(0, -answer.duals[:-1]).cumsum()
