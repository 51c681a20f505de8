"""The burning number, by the ball-cover search."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from random import Random

import numpy as np

from optbench.lp_models.burning import textbook
from optbench.lp_models.model import Model
from optbench.solvers.ball_cover.descent import descend
from optbench.solvers.ball_cover.peeling import Peeling
from optbench.solvers.ball_cover.traces import Cover
from optbench.solvers.ball_cover.tree import witnesses_of
from optbench.solvers.ball_cover.witnesses import Witnesses
from optbench.solvers.burning.algorithms.farthest_first import farthest_first, traversal
from optbench.solvers.burning.algorithms.placement import schedule_of
from optbench.solvers.burning.forests import Forest, may_be_forest
from optbench.solvers.burning.searches import QuickSearches
from optbench.solvers.burning.thin_graphs import (
    LONG,
    is_thin,
    peeled,
    rounds_by_counting,
    rounds_by_length,
)
from optbench.solvers.context import Context
from optbench.solvers.control import Control
from optbench.solvers.outcome import Outcome
from optbench.validators.ball_cover import MAX_CELLS, Balls, Tree, Weights
from optbench.validators.burning import Burning, Refutation, Schedule
from optbench.validators.burning.checks import rounds_at
from optbench.validators.core.exact import Exact

_FEW_ROUNDS = 10
_MANY_ROUNDS = 400
"""Beyond this, the master LP of a forest is too large."""
_SMALL_FOREST = 1000
"""Up to so many vertices, the general search ends before the forest's loops are loaded."""
_QUICK_CHECK = 5_000_000
"""Witnesses times vertices."""


class Rounds:
    """The candidate numbers of rounds, with the best schedule and refutation so far."""

    def __init__(self, instance: Burning, control: Control) -> None:
        self.instance, self.control = instance, control
        self.space = QuickSearches(instance.network, control)
        self.witnesses = Witnesses(self.space)
        self.schedule = Schedule.model_construct(sequence=instance.labels.names)
        self.refutation: Refutation | None = None
        self.low, self.high = 1, len(instance.labels)
        self.merged: int | None = None
        self._deadline = control.deadline

    def start(self) -> None:
        """Quick bounds from both sides, and the first witnesses."""
        if len(self.instance.labels) > LONG and self._settle_long_graph():
            return
        picks, gaps = self._traverse()
        for pick in picks:
            self.witnesses.add(pick)
        if self.instance.directed:
            return
        network = self.instance.network
        # Every vertex is within the first finite gap of a pick, so twice that spans a component.
        widest = max((gap for gap in gaps if gap <= network.farthest), default=0)
        self.merged = -(-2 * widest // network.scale)
        for rounds in reversed(range(self.low, min(len(picks), self.high))):
            if gaps[rounds] > min(network.farthest, 2 * (rounds - 1) * network.scale):
                apart = picks[: rounds + 1]
                self.refuted(rounds, self._leaf(dict.fromkeys(apart, 1)), apart)
                break
        if self.low < self.high and self.high > _FEW_ROUNDS and is_thin(network, picks, self.high):
            self._settle_thin_graph()
        elif network.size > LONG and self.high > _FEW_ROUNDS:
            self._peel()
        if self.low < self.high and self._is_large_forest():
            self._settle_forest()

    @cached_property
    def _peeling(self) -> Peeling:
        return Peeling(self.space, self.instance.network.farthest, self.control)

    def _peel(self) -> None:
        """Bisect on the rounds that peeling needs, if it improves on the traversal at all."""
        floor, rounds = self.low, self.high - 1
        while floor < self.high and self.high - floor > self.high >> 5:
            if centers := peeled(self._peeling, self.instance.network, rounds):
                self._keep(centers)
            else:
                floor = rounds + 1
            rounds = (floor + self.high - 1) // 2

    def _traverse(self) -> tuple[list[int], list[int]]:
        """Farthest-first until it is a schedule, and as far again for more witnesses."""
        picks: list[int] = []
        gaps: list[int] = []
        network = self.instance.network
        for pick, apart, done in traversal(self.instance):
            picks.append(pick)
            gaps.append(apart)
            if done and len(picks) <= self.high:
                self._keep(dict(enumerate(reversed(picks))))
            # A few cheap searches are finished whatever the clock says, for a usable answer.
            late = self.control.stopped and len(picks) * (network.size + 1000) > 200_000
            wait = -(-apart // network.scale)
            if late and apart <= network.farthest and len(picks) + wait <= self.high:
                self._keep(dict(enumerate(reversed(picks[:-1]), wait)))
            if len(picks) >= 2 * self.high or (late and len(picks) > 1):
                break
        return picks, gaps

    def _settle_long_graph(self) -> bool:
        """Whether the graph is so like a path that its length decides."""
        network = self.instance.network
        if len(network.tails) > 2 * network.size:
            return False
        least, witnesses = rounds_by_length(network)
        if 4 * least**2 < network.size:
            return False
        self._refuted_by_counting(least - 1, witnesses)
        if not network.directed:
            # If time runs out here, the traversal still finds a schedule.
            with self.control.until_stopped():
                if centers := peeled(self._peeling, network, least):
                    self._keep(centers)
        return self.low == self.high

    def _settle_thin_graph(self) -> None:
        network, control = self.instance.network, self.control
        while self.low < self.high and (centers := peeled(self._peeling, network, self.high - 1)):
            self._keep(centers)
            control.check()
        if (
            self.low < self.high
            and (least := rounds_by_counting(network, self.high, control)) > self.low
        ):
            self._refuted_by_counting(least - 1, range(network.size))
        rng = Random(control.seed)
        for _ in range(3_000_000 // (network.size + 100 * self.high)):
            control.check()
            if self.low < self.high and (
                centers := peeled(self._peeling, network, self.high - 1, rng)
            ):
                self._keep(centers)

    def _is_large_forest(self) -> bool:
        network = self.instance.network
        return (
            _SMALL_FOREST < network.size <= MAX_CELLS // self.high
            and _FEW_ROUNDS <= self.high <= _MANY_ROUNDS
            and may_be_forest(network)
            and len(network.forward.heads) == 2 * np.count_nonzero(self._peeling.depths)
        )

    def _settle_forest(self) -> None:
        """Bisect on the LP, and dive from its bound upwards."""
        forest = Forest(self.instance.network, self.space, self._peeling.depths, self.control)
        feasible, weights = self.high, dict[int, int]()
        while self.low < feasible:
            rounds = (self.low + feasible) // 2
            mixture = forest.relax(forest.whole(rounds), 0)
            if mixture.refutes:
                weights = mixture.weights
                self.refuted(rounds, self._leaf(weights), list(weights))
            else:
                feasible = rounds
        for rounds in range(self.low, self.high):
            if centers := forest.dive(rounds, 2 * rounds):
                self._keep(centers)
                break
        for witness in weights:
            self.witnesses.add(witness)

    def _leaf(self, weights: Mapping[int, int]) -> Tree:
        labels = self.instance.labels
        return (Weights(weights={str(labels[vertex]): weights[vertex] for vertex in weights}),)

    def _refuted_by_counting(self, rounds: int, witnesses: Sequence[int]) -> None:
        self._keep_refutation(rounds, self._leaf(dict.fromkeys(witnesses, 1)))

    def _keep(self, centers: dict[int, int]) -> None:
        self.schedule = schedule_of(self.instance, centers)
        self.high = len(self.schedule.sequence)
        self.witnesses.centers = [centers[radius] for radius in sorted(centers, reverse=True)]
        self.control.report(self.high, self.low)

    def balls(self, index: int) -> Balls:
        return replace(self.instance.balls(index, self.merged), space=self.space)

    def covered(self, index: int, cover: Cover) -> None:
        centers: dict[int, int] = {}
        for site, kind in sorted(cover, key=lambda ball: ball[1]):
            # Balls of the merged class take its radii one after another.
            centers[max(kind, next(reversed(centers), -1) + 1)] = site
        self._keep(centers)

    def refuted(self, index: int, tree: Tree, witnesses: Sequence[int]) -> None:
        self._keep_refutation(index, tree)
        self._leave_time_to_check(index, tree)

    def _keep_refutation(self, index: int, tree: Tree) -> None:
        merged = self.merged if self.merged is not None and self.merged < index - 1 else None
        self.refutation = Refutation(rounds=index, merged=merged, tree=tree)
        self.low = index + 1
        self.control.report(self.high, self.low)

    def _leave_time_to_check(self, rounds: int, tree: Tree) -> None:
        """The kernel searches from each witness, which may take longer than a run may overshoot."""
        network, control = self.instance.network, self.control
        named = witnesses_of(tree, network.clients)
        if control.remaining < math.inf and len(named) * network.size > _QUICK_CHECK:
            began = control.elapsed
            network.sites_near(named[-1], (rounds - 1) * network.scale)
            control.deadline = self._deadline - len(named) * (control.elapsed - began)


def solve(instance: Burning, control: Control) -> Outcome:
    """An optimal schedule, and the refutation of one round fewer."""
    rounds = Rounds(instance, control)
    with control.until_stopped():
        rounds.start()
        descend(rounds, rounds.witnesses, control)
    return Outcome(rounds.schedule, rounds.refutation)


def model(instance: Burning, at: Exact | None) -> Model:
    """The textbook ILP, with as many rounds as farthest-first takes or as `at` fixes."""
    if at is not None:
        return textbook(instance, rounds_at(at), decision=True)
    return textbook(instance, len(farthest_first(instance, Context(work=float("inf"))).sequence))
