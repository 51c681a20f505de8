"""One instance tried: its optimum, and the algorithm's check."""

import json
import math
from dataclasses import dataclass, replace
from functools import cached_property

from optbench.commands.checking import CheckSettings, Subject, check
from optbench.commands.hunt.drafts import Draft, draft_of, weight
from optbench.commands.hunt.layout import Layout
from optbench.commands.solve import solve_loaded
from optbench.problems.declaration import Problem
from optbench.problems.defined.calls import DefinitionError
from optbench.problems.loading import Loaded
from optbench.results.check import Check, badness
from optbench.results.result import Result
from optbench.solvers.control import Control
from optbench.solvers.highs import SolverError
from optbench.validators.core.errors import InputError
from optbench.validators.core.records import Record
from optbench.validators.core.verdicts import REFUTING

_SCREENING_RUNS = 120
"""What an expectation gets at first. It is enough to enumerate the orders of five items."""


@dataclass(frozen=True)
class Trial:
    """An instance, with its optimum and the check on it."""

    optimum: Result
    check: Check
    layout: Layout
    badness: float | None
    """The ratio, or its inverse for a maximum; None if it was not measured. For a claim about the
    optimum alone, it is the claim's tightness."""
    certainty: float = 1
    """The share of the badness that a sample establishes. Ranking by the mean would favour luck."""

    def score(self, discount: float = 1) -> float:
        """The badness, lowered for a sample. With `discount` 1, it is its confidence bound."""
        if self.badness is None:
            return -math.inf
        return float(self.badness * self.certainty**discount) if self.certainty else 0

    @property
    def refuted(self) -> bool:
        return self.check.verdict in REFUTING

    @cached_property
    def draft(self) -> Draft:
        return draft_of(self.optimum.instance)

    @cached_property
    def weight(self) -> tuple[int, int, int]:
        return weight(self.draft)


@dataclass
class Evaluator:
    """Solves the instances of one hunt, and checks the algorithm on them."""

    problem: Problem
    subject: Subject | None
    asked: CheckSettings
    crashes: int = 0
    """The number of instances on which the problem's own code has raised an exception."""
    first_crash: str = ""

    def optimum(self, instance: Record, control: Control) -> Result | None:
        """None if the instance has no optimum, or none was found in time."""
        try:
            optimum = solve_loaded(self.problem, Loaded(instance), control, self.asked.options)
        except DefinitionError as mistake:
            # An edit may make an instance that the user's code was never meant for.
            if mistake.__cause__ is None:
                raise
            self.crashes += 1
            self.first_crash = self.first_crash or f"{json.dumps(instance.dump()):.300}: {mistake}"
            return None
        except (InputError, SolverError):
            return None
        except Exception as crash:
            crash.add_note(f"while solving {instance.dump()}")
            raise
        return optimum if optimum.status == "optimal" else None

    def trial(self, optimum: Result, layout: Layout, control: Control, record: float) -> Trial:
        """The algorithm against an optimum. An expectation near the record gets more runs."""
        found = self._judged(optimum, layout, control, self.asked.samples or _SCREENING_RUNS)
        suspect = found.check.verdict == "undecided" and (found.check.tightness or 0) > 1
        # A third of the margin is about one standard error.
        promising = found.check.margin and found.score(1 / 3) > record
        if found.refuted or not (suspect or promising):
            return found
        return self.remeasured(found, control, 1)

    def remeasured(self, trial: Trial, control: Control, shift: int) -> Trial:
        """The same trial with all the runs allowed, and fresh randomness."""
        fresh = control.share(1)
        fresh.seed += shift
        again = self._judged(trial.optimum, trial.layout, fresh, self.asked.samples)
        return trial if again.badness is None and not again.refuted else again

    def _judged(
        self, optimum: Result, layout: Layout, control: Control, samples: int | None
    ) -> Trial:
        sense, claim = self.problem.checker.on(optimum.instance).sense, self.asked.claim
        found = check(optimum, self.subject, control, replace(self.asked, samples=samples))
        measured = None
        # Over an LP that was cut short, the ratio is only a bound.
        settled = found.relaxation is None or not found.relaxation["stopped"]
        if self.subject is None and claim and claim.denominator == "OPT":
            measured = None if found.verdict == "not-applicable" else found.tightness or 0
        elif found.value is not None and found.verdict != "not-applicable" and settled:
            measured = badness(found.ratio, sense)
        if not found.margin or found.value is None:
            return Trial(optimum, found, layout, measured)
        mean, margin = abs(found.value), found.margin
        if sense == "max":
            return Trial(optimum, found, layout, measured, mean / (mean + margin))
        return Trial(optimum, found, layout, measured, max(0, 1 - margin / mean) if mean else 0)
