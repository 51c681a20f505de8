"""`verify --algorithm`: run algorithms again, for the kernel to compare with their saved checks.

Only what the user names is run. A saved file gives the options, and never a file or code.
"""

import json
import time
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

from optbench.commands.checking import CheckSettings, Subject, check
from optbench.commands.claims import MAX_ASKED_SAMPLES
from optbench.commands.settings import new_control
from optbench.commands.subjects import Candidates, listed, subjects
from optbench.problems.declaration import Algorithm, Problem
from optbench.problems.loading import Loaded
from optbench.problems.trials import MAX_OUTCOMES
from optbench.results.result import Result
from optbench.solvers.control import Control
from optbench.solvers.outcome import Outcome
from optbench.validators.audit.documents import Audit, AuditedCheck
from optbench.validators.core.effort import Stop
from optbench.validators.core.errors import InputError
from optbench.validators.core.options import validated


class Reruns:
    """The algorithms that one verification runs again. Their processes end with the stack."""

    def __init__(
        self, algorithms: Candidates, seed: int | None, deadline: float, stack: ExitStack
    ) -> None:
        self.candidates, self.seed = listed(algorithms), seed
        self.deadline, self.stack = deadline, stack
        self.ready: dict[str, tuple[Problem, list[Subject]]] = {}
        self.used: set[int] = set()
        self.checked_names: dict[str, None] = {}
        """The names of all checks so far."""

    def _control(self, seed: int | None) -> Control:
        return new_control(max(0.0, self.deadline - time.monotonic()), seed or 0)

    def prepare(self, problem: Problem) -> None:
        """Load the algorithms for a problem. Raises InputError for one that cannot be loaded."""
        if problem.name not in self.ready:
            clock = partial(self._control, self.seed)
            loading = subjects(problem, self.candidates, clock)
            self.ready[problem.name] = problem, self.stack.enter_context(loading)[0]

    def repeat(self, audit: Audit) -> None:
        """Run each algorithm for each of its checks."""
        problem, algorithms = self.ready[audit.problem]
        self.checked_names |= dict.fromkeys(each.saved.algorithm for each in audit.checks)
        for position, algorithm in enumerate(algorithms):
            for audited in _checks_of(algorithm, audit.checks, len(self.candidates) == 1):
                self.used.add(position)
                if audited.repeatable:
                    self._run(problem, algorithm, audited)

    def refuse_unused(self) -> None:
        """Raise InputError for an algorithm of which no file had a check."""
        for position, algorithm in enumerate(next(iter(self.ready.values()))[1]):
            if position not in self.used:
                known = (
                    f"the checks are of {', '.join(self.checked_names):.300}"
                    if self.checked_names
                    else ""
                )
                cause = known or "only a report, a hunt or a sweep has checks"
                raise InputError(f"there is no check of {algorithm.name} to run again; {cause}")

    def _run(self, problem: Problem, algorithm: Subject, audited: AuditedCheck) -> None:
        saved, claim, shown = audited.saved, audited.optimum.claim, audited.optimum.shown
        known = (shown.value, shown.stated_bound, Loaded(shown.instance))
        outcome = Outcome(shown.solution, shown.certificate)
        optimum = Result(problem, claim.status, claim.proof, 0, *known, outcome)
        options = {}
        if isinstance(algorithm, Algorithm) and saved.options:
            # Validated first, so that no option is taken for the name of a file.
            options = validated(algorithm.run, saved.options)
        runs = min(saved.runs or 0, MAX_ASKED_SAMPLES)
        control = self._control(self.seed if saved.seed is None else saved.seed)
        asked = CheckSettings(
            options,
            saved.claim,
            None if saved.work_limit is None else float(saved.work_limit),
            samples=runs if runs > (0 if saved.is_sampled else MAX_OUTCOMES) else None,
            given=audited.given,
        )
        again = check(optimum, algorithm, control, asked)
        if control.cut_short and saved.verdict != "gave-up":
            raise Stop
        if not control.cut_short:
            audited.confirm(json.loads(json.dumps(again.to_dict())))


def _checks_of(
    algorithm: Subject, checks: Sequence[AuditedCheck], alone: bool
) -> list[AuditedCheck]:
    """A user's function may have been saved under another path, or from Python."""
    if isinstance(algorithm, Algorithm):
        return [each for each in checks if each.saved.algorithm == algorithm.name]
    users = [each for each in checks if each.saved.options is None and _has_algorithm(each)]
    own = [each for each in users if each.saved.algorithm == algorithm.name]
    function = algorithm.name.rpartition(":")[2]
    alike = [each for each in users if each.saved.algorithm.rpartition(":")[2] == function]
    only = alone and len({each.saved.algorithm for each in users}) == 1
    return own or alike or users * only


def _has_algorithm(check: AuditedCheck) -> bool:
    return check.saved.claim is None or check.saved.claim.numerator == "ALG"
