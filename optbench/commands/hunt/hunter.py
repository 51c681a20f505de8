"""The search itself: enumeration, an archive of elites to mutate, and shrinking.

The archive keeps the worst instance of each size and optimum (Mouret and Clune's MAP-Elites), so a
ratio that only a larger or a tighter instance can reach is not crowded out by an early record.
"""

import itertools
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import NamedTuple, TypeAlias

from optbench.commands.hunt import enumeration
from optbench.commands.hunt.drafts import Draft, draft_of, fields_of, size_of, weight
from optbench.commands.hunt.enumeration import Level
from optbench.commands.hunt.layout import Layout
from optbench.commands.hunt.mutation import mutated
from optbench.commands.hunt.shrinking import simpler
from optbench.commands.hunt.space import Seeds, Space
from optbench.commands.hunt.trial import Evaluator, Trial
from optbench.results.result import Result
from optbench.solvers.control import Control
from optbench.validators.core.comparisons import by_size
from optbench.validators.core.exact import Exact, Value, at_most
from optbench.validators.core.records import Record

HuntProgress: TypeAlias = Callable[[int, float | None], None]
"""Receives the number of instances tried, and the worst ratio so far."""

_FIRST_LEVELS = 64
"""Levels of up to so many drafts are exhausted before any mutation."""
_MAX_MISSES = 20_000
"""So many drafts in a row that are invalid or not new mean that the space is used up."""
_MAX_DRAWN_MISSES = 500
_FEWEST_TRIES = 10
"""The time limit does not end a hunt before it has an answer, or has tried so many instances."""
_FIRST_SECONDS = 0.3
"""What the first optimum and the first check get, even if time is up."""
_MAX_REMEMBERED = 2_000_000
_SHRINKING_MUTATIONS = 400
SMALL_OPTIMUM = "optimum too small"


class _Candidate(NamedTuple):
    draft: Draft | None
    layout: Layout
    drawn: bool = False


class Hunter:
    """One hunt's state. Given the seed, its course depends on the clock only for where it ends."""

    def __init__(
        self,
        space: Space,
        evaluator: Evaluator,
        seed: int,
        instance_limit: float,
        progress: HuntProgress | None,
        least_optimum: Exact | None = None,
    ) -> None:
        self.space, self.evaluator, self.instance_limit, self.progress = (
            space,
            evaluator,
            instance_limit,
            progress,
        )
        self.rng = Random(f"hunt:{seed}")
        self.verdicts = Counter[str]()
        self.hypotheses = Counter[str]()
        """Why the algorithm did not apply."""
        self.exhausted: list[Level] = []
        self.worst: Trial | None = None
        self.unmeasured: dict[str, Trial] = {}
        """For each verdict that gives no ratio, its first trial."""
        self.least_optimum = least_optimum
        self.by_optimum: dict[Value, tuple[float, float | None, str | None]] = {}
        """For each optimum, the worst score, with its ratio and its exact ratio."""
        self.too_small: dict[int, tuple[Value, _Candidate]] = {}
        """For each size, the greatest optimum below the least. The search climbs from these."""
        self._seen = set[int]()
        self._elites: dict[tuple[object, ...], tuple[float, Trial]] = {}

    @property
    def tried(self) -> int:
        """The number of distinct instances so far."""
        return self.verdicts.total()

    @property
    def _answered(self) -> bool:
        return bool(self.worst or self.unmeasured)

    def explore(
        self,
        starts: Sequence[tuple[Record, Layout]],
        families: Sequence[Seeds],
        control: Control,
        tries: float,
    ) -> None:
        """Search until a refutation, the time limit or so many tries."""
        for instance, layout in starts:
            self._keep(self._trial(instance, layout, control))
        misses, most_misses = 0, _MAX_MISSES if self.space.is_editable else _MAX_DRAWN_MISSES
        for draft, layout, drawn in self._candidates(families):
            if (self.worst and self.worst.refuted) or misses > most_misses:
                return
            answered = self._answered or self.tried >= _FEWEST_TRIES
            if control.stopped == "interrupt" or (
                answered and (control.stopped or self.tried >= tries)
            ):
                return
            before = self.tried
            if draft is not None:
                self._keep(self._try(draft, layout, control, drawn=drawn))
            misses = misses + 1 if self.tried == before else 0

    def _candidates(self, families: Sequence[Seeds]) -> Iterator[_Candidate]:
        rng, editable = self.rng, self.space.is_editable
        tiny = self._enumerated() if editable else iter(())
        # Few tiny instances have a large optimum, so they then get fewer of the tries.
        share = 0.2 if self.least_optimum is None else 0.03
        for count, draft in tiny if self.least_optimum is None else ():
            yield _Candidate(draft, self.space.layout)
            if count > _FIRST_LEVELS:
                break
        for seeds in families:
            for size in seeds.sizes:
                yield _Candidate(seeds.draw(size, rng), seeds.layout, drawn=True)
        while True:
            turn = rng.random() if editable else 1
            if turn < share or not self._elites:
                yield _Candidate(next(tiny, (0, None))[1], self.space.layout)
            if families and (turn > 0.93 or not self._elites):
                seeds = rng.choice(families)
                yield _Candidate(seeds.draw(rng.choice(seeds.sizes), rng), seeds.layout, drawn=True)
            parent = self._parent() if editable else None
            if parent is not None and parent.draft is not None:
                yield _Candidate(mutated(parent.draft, parent.layout, rng), parent.layout)

    def _enumerated(self) -> Iterator[tuple[int, Draft]]:
        for level, count, drafts in enumeration.levels(self.space.layout, self.space.size):
            yield from zip(itertools.repeat(count), drafts)
            self.exhausted.append(level)

    def _parent(self) -> Trial | _Candidate | None:
        elites, rng = list(self._elites.items()), self.rng
        if self.too_small and (not elites or rng.random() < 0.05):
            climbers = rng.choices(list(self.too_small.values()), k=3)
            return max(climbers, key=lambda each: by_size(each[0]))[1]
        if not elites:
            return rng.choice(list(self.unmeasured.values())) if self.unmeasured else None
        first = rng.choice(elites)
        rivals = (rng.choice(elites) for _ in range(rng.choice((0, 2, 6, 20))))
        comparable = (each for each in rivals if each[0][0] == first[0][0])
        return max([first, *comparable], key=lambda each: each[1][0])[1][1]

    def _try(
        self, draft: Draft, layout: Layout, control: Control, *, drawn: bool = False
    ) -> Trial | None:
        mark = hash(repr(fields_of(draft) | self.space.fixed))
        if mark in self._seen:
            return None
        if len(self._seen) > _MAX_REMEMBERED:
            self._seen.clear()
        self._seen.add(mark)
        instance = self.space.instance(draft, drawn=drawn)
        if instance is None:
            return None
        return self._trial(instance, layout, control, self.instance_limit)

    def _trial(
        self, instance: Record, layout: Layout, control: Control, instance_limit: float = math.inf
    ) -> Trial | None:
        def clock(share: float) -> Control:
            own, least = control.share(1), 0 if self._answered else _FIRST_SECONDS
            own.started = time.monotonic()
            own.deadline = own.started + min(share * instance_limit, max(control.remaining, least))
            return own

        optimum = self.evaluator.optimum(instance, clock(0.5))
        small = optimum is not None and self._is_too_small(optimum, layout)
        record = self.worst.score() if self.worst else -math.inf
        trial = None
        if optimum and not small:
            trial = self.evaluator.trial(optimum, layout, clock(1), record)
        if control.stopped and self._answered and (not trial or trial.check.verdict == "gave-up"):
            return None
        self.verdicts[
            trial.check.verdict if trial else SMALL_OPTIMUM if small else "no optimum"
        ] += 1
        if trial and trial.badness is not None and trial.check.verdict != "invalid":
            self._note(trial)
        if trial and trial.check.verdict == "not-applicable":
            self.hypotheses[trial.check.reason] += 1
        if self.progress:
            self.progress(self.tried, self.worst.check.ratio if self.worst else None)
        return trial

    def _note(self, trial: Trial) -> None:
        value, score = trial.optimum._value, trial.score()
        if value is not None and score > self.by_optimum.get(value, (-math.inf,))[0]:
            self.by_optimum[value] = score, trial.check.ratio, trial.check.exact_ratio

    def _is_too_small(self, optimum: Result, layout: Layout) -> bool:
        value = optimum._value
        if self.least_optimum is None or value is None or at_most(self.least_optimum, value):
            return False
        draft = draft_of(optimum.instance)
        if at_most(self.too_small.get(size_of(draft), (-math.inf,))[0], value):
            self.too_small[size_of(draft)] = value, _Candidate(draft, layout)
        return True

    def _keep(self, trial: Trial | None) -> None:
        if trial is None or (self.worst and self.worst.refuted):
            return
        if trial.badness is None and not trial.refuted:
            self.unmeasured.setdefault(trial.check.verdict, trial)
            return
        score, worst = trial.score(), self.worst
        if (
            worst is None
            or trial.refuted
            or score > worst.score()
            or (score == worst.score() and trial.weight < worst.weight)
        ):
            self.worst = trial
        size, optimum = size_of(trial.draft), trial.optimum.value
        niche = (id(trial.layout), size, optimum if optimum in range(2 * size) else None)
        # A guarantee with an additive term may be tightest where the ratio is not worst.
        for aim, merit in enumerate([score, trial.check.tightness]):
            # A tie replaces the elite, so that the search drifts across plateaus.
            if merit is not None and merit >= self._elites.get((aim, *niche), (-math.inf,))[0]:
                self._elites[aim, *niche] = merit, trial

    def shrink(self, control: Control) -> None:
        """Simplify the worst instance, for as long as it stays as bad."""
        self._seen.clear()
        while self.worst is not None and self.space.is_editable and not control.stopped:
            worst = self.worst
            mutants = (
                mutated(worst.draft, worst.layout, self.rng) for _ in range(_SHRINKING_MUTATIONS)
            )
            for draft in itertools.chain(simpler(worst.draft, worst.layout), mutants):
                if control.stopped:
                    return
                trial = (
                    self._try(draft, worst.layout, control)
                    if weight(draft) < worst.weight
                    else None
                )
                if trial and self._serves(trial, worst):
                    self.worst = trial
                    break
            else:
                return

    def _serves(self, trial: Trial, worst: Trial) -> bool:
        if trial.refuted and not worst.refuted:
            return True
        if worst.refuted:
            return trial.check.verdict == worst.check.verdict and trial.weight < worst.weight
        return trial.score() >= worst.score() and trial.weight < worst.weight
