"""`certify --adversary`: a paper's lower-bound construction builds each algorithm's instance."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from optbench.commands.checking import CheckSettings, Subject, attempt_of, check
from optbench.commands.settings import check_count, number_option
from optbench.commands.solve import solve_loaded
from optbench.deadlines import in_time
from optbench.problems.challenge import Challenge
from optbench.problems.declaration import Adversary, Algorithm, Problem
from optbench.problems.loading import Loaded
from optbench.problems.options import bind
from optbench.problems.trials import Attempt, Plan, stop_reason
from optbench.results.check import Check, badness
from optbench.results.report import Report, cut_short
from optbench.results.result import Result
from optbench.solvers.control import Control
from optbench.validators.core.effort import Stop
from optbench.validators.core.records import Record
from optbench.validators.core.reports import NOT_ONLINE
from optbench.validators.core.verdicts import REFUTING

MAX_SIZE = 100_000


@dataclass(frozen=True, repr=False)
class AdversaryReport(Report):
    """Each algorithm has an instance of its own, in `optima`. `optimum` is the first one's."""

    adversary: str = ""
    forces: str = ""
    optima: list[Result] = field(default_factory=list)

    def _optima(self) -> list[Result]:
        return self.optima

    def to_dict(self) -> dict[str, Any]:
        """The report as JSON data, in which each check carries its own optimum and instance."""
        data = super().to_dict()
        for entry, optimum in zip(data["checks"], self.optima, strict=True):
            entry["optimum"] = optimum.to_dict()
        return data | {"adversary": self.adversary, "forces": self.forces}


@dataclass(frozen=True)
class AdversaryRuns:
    """The runs of one call of `certify` against an adversary."""

    problem: Problem
    asked: CheckSettings

    def report(
        self, adversary: Adversary, algorithms: Sequence[Subject], control: Control
    ) -> AdversaryReport:
        """Each algorithm in turn, with an equal share of the time."""
        given = number_option("size", self.asked.options.get("size", adversary.size))
        size = check_count("the size", given, most=MAX_SIZE)
        build = partial(adversary.build, size, **bind(adversary.build, self.asked.options))
        found = [
            self._worst(build(), each, control.share(1 / (len(algorithms) - done)))
            for done, each in enumerate(algorithms)
        ]
        optima, checks = map(list, zip(*found, strict=True))
        stopped = cut_short(control, optima, checks)
        return AdversaryReport(
            optima[0], checks, stopped, adversary.name, adversary.promise, optima
        )

    def _solve(self, instance: Record, control: Control) -> Result:
        return solve_loaded(self.problem, Loaded(instance), control.share(0.5), self.asked.options)

    def _worst(
        self, inputs: Iterable[Challenge], algorithm: Subject, control: Control
    ) -> tuple[Result, Check]:
        """The optimum and the check on the input where the algorithm fares worst."""
        found, cut = list[tuple[Result, Check]](), ""
        for challenge in inputs:
            if found and control.stopped:
                cut = ", as far as time allowed"
                break
            found.append(self._run(challenge, algorithm, control))
        optimum, worst = max(found, key=lambda run: self._badness(*run))
        among = f" (the worst of {len(found):,}{cut})" if len(found) > 1 or cut else ""
        if worst.value is None and worst.verdict not in REFUTING:
            return optimum, worst
        where = f"OPT = {optimum.exact_value or optimum.value} on {optimum.instance}{among}"
        return optimum, replace(worst, reason="; ".join(filter(None, [worst.reason, where])))

    def _run(
        self, challenge: Challenge, algorithm: Subject, control: Control
    ) -> tuple[Result, Check]:
        checker = self.problem.checker
        instance = checker.instance.parse(challenge.fields)
        if challenge.game is None:
            optimum = self._solve(instance, control)
            return optimum, check(optimum, algorithm, control, self.asked)
        if not algorithm.online:
            passed_over = Check(algorithm.name, "not-applicable", "none", NOT_ONLINE)
            return self._solve(instance, control), passed_over
        built_in = algorithm if isinstance(algorithm, Algorithm) else None
        settings = bind(built_in.run, self.asked.options) if built_in else {}
        plan, share = Plan(adversary=challenge.game), control.share(0.4)
        work = self.asked.work_limit
        play = partial(attempt_of, checker, instance, algorithm, settings, share, plan, work)
        try:
            played = in_time(share, play) if built_in else play()
        except Stop:
            played = Attempt(None, "gave-up", (stop_reason(share),))
        if played.settled is None:
            reason = "; ".join(played.notes)
            failed = Check(algorithm.name, played.verdict, "none", reason)
            failed = replace(failed, traceback=played.traceback, output=played.output)
            return self._solve(instance, control), failed
        return self._run(Challenge({**challenge.fields, **played.settled}), algorithm, control)

    def _badness(self, optimum: Result, found: Check) -> tuple[bool, float]:
        if found.value is None:
            return found.verdict in REFUTING, -math.inf
        sense = self.problem.checker.on(optimum.instance).sense
        return found.verdict in REFUTING, badness(found.ratio, sense)
