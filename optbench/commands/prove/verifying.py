"""What `verify --problem` and `verify --algorithm` add to the audit of a proof."""

import time
from functools import partial
from typing import TYPE_CHECKING, Any

from optbench.commands.prove.setup import LoadedAlgorithm, Setup
from optbench.commands.subjects import resolve
from optbench.problems.declaration import Problem
from optbench.solvers.control import Control
from optbench.validators.audit.proofs import ProofAudit
from optbench.validators.core.errors import InputError, require
from optbench.validators.core.options import validated
from optbench.validators.core.records import Record
from optbench.validators.proofs.records import Case, Question

if TYPE_CHECKING:
    from optbench.commands.rerun import Reruns


def add_users_code(
    audit: ProofAudit, problem: Problem, reruns: "Reruns | None", deadline: float
) -> None:
    """Give the audit a user's domain, and the algorithms that they have named."""
    if problem.definition:
        audit.space = partial(_space, problem)
    if reruns:
        reruns.used.update(range(len(reruns.candidates)))
        algorithms = [
            LoadedAlgorithm.of(problem, resolve(problem, each)) for each in reruns.candidates
        ]
        audit.algorithms = partial(_Rerun, problem, algorithms, deadline)


def _space(problem: Problem) -> Any:
    from optbench.commands.prove.reals import has_domain, space_of

    return space_of(problem) if has_domain(problem) else None


class _Rerun:
    """The algorithms, with the options, the seed and the work limit that the proof states."""

    def __init__(
        self,
        problem: Problem,
        algorithms: list[LoadedAlgorithm],
        deadline: float,
        question: Question,
    ) -> None:
        names = [each.name for each in question.algorithms]
        if len(algorithms) != len(names):
            about = " and ".join(names) or "no algorithm"
            raise InputError(f"the proof is about {about:.200}; give --algorithm once for each")
        if [each.subject.name for each in reversed(algorithms)] == names:
            algorithms = algorithms[::-1]
        for named, given in zip(question.algorithms, algorithms, strict=True):
            same = given.built_in and given.built_in.name == named.name
            require(
                same or named.options is None, f"it is about {named.name}, not {given.subject.name}"
            )
            guesses = (None, given.built_in and given.built_in.guess)
            require(named.guess in guesses, f"{given.subject.name} is not given the optimum")
            if given.built_in:
                # Validated first, so that no option is taken for the name of a file.
                guess = {named.guess: 1} if named.guess else {}
                validated(given.built_in.run, {**(named.options or {}), **guess})
        self.names = [each.subject.name for each in algorithms]
        self.setup = Setup(problem, question, algorithms, {})
        self.control = Control(max(0.0, deadline - time.monotonic()), question.seed, threads=1)

    def runs(self, instance: Record, case: Case) -> list[dict[str, Any]]:
        checker, optimum = self.setup.problem.checker, None
        if any(each.guess for each in self.setup.question.algorithms):
            optimum = checker.value(instance, checker.solution.parse(case.solution))
        return self.setup.runs(instance, optimum, self.control)

    @property
    def rerun(self) -> Any:
        return self.setup.prover.rerun
