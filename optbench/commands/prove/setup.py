"""A question with its problem and algorithms, ready to run here or on a worker."""

import json
import pickle
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from optbench.commands.checking import Subject, attempt_of, theorem_of
from optbench.problems.declaration import Algorithm, Problem
from optbench.problems.options import bind
from optbench.problems.trials import Attempt, Plan
from optbench.solvers.control import Control
from optbench.user_code.algorithms import UserFunction, name_of
from optbench.user_code.named_code import UserCode
from optbench.user_code.problems import Reference
from optbench.validators.core.effort import Stop
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Value
from optbench.validators.core.records import Record
from optbench.validators.proofs.cases import Judge, randomized
from optbench.validators.proofs.records import Question

if TYPE_CHECKING:
    from optbench.commands.prove.reals import Prover

Resolved: TypeAlias = Algorithm | UserCode | Callable[..., Any]


class Unsettled(Stop):
    """A case can be neither proved nor refuted. The message says why."""


class LoadedAlgorithm(NamedTuple):
    """An algorithm, and how it was given."""

    given: Resolved
    subject: Subject
    function: Algorithm | Callable[..., Any]

    @classmethod
    def of(cls, problem: Problem, given: Resolved) -> "LoadedAlgorithm":
        """Import a user's code, and refuse an algorithm that is randomized."""
        if isinstance(given, Algorithm):
            found = cls(given, given, given)
        else:
            with redirect_stdout(sys.stderr):
                function = given.load() if isinstance(given, UserCode) else given
            name = given.name if isinstance(given, UserCode) else name_of(given)
            found = cls(given, UserFunction(problem.checker, function, name), function)
        if theorem_of(problem.checker, found.subject).randomized:
            raise randomized(found.subject.name)
        return found

    @property
    def built_in(self) -> Algorithm | None:
        """The algorithm, unless it is a user's."""
        given = self.given
        return given if isinstance(given, Algorithm) and not given.users_function else None

    def portable(self) -> str | UserCode:
        """What a worker loads it from."""
        given = self.given
        if isinstance(given, Algorithm):
            return given.name
        return given if isinstance(given, UserCode) else UserCode.of(given, name_of(given), [given])


class Setup:
    """When it is pickled, a worker builds it once and keeps it for later tasks."""

    def __init__(
        self,
        problem: Problem,
        question: Question,
        algorithms: Sequence[LoadedAlgorithm],
        search_options: Mapping[str, object],
    ) -> None:
        self.problem, self.question, self.algorithms = problem, question, algorithms
        self.search_options = search_options
        theorems = {each.name: each.theorem for each in problem.algorithms}
        self.judge = Judge(question, problem.checker, theorems)

    @cached_property
    def _pickled(self) -> bytes:
        algorithms = [each.portable() for each in self.algorithms]
        parts = Reference.to(self.problem), self.question, algorithms, self.search_options
        return pickle.dumps(parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._pickled,)

    @cached_property
    def prover(self) -> "Prover":
        """The search through a problem's own domain."""
        from optbench.commands.prove.reals import Prover
        from optbench.validators.proofs.domains import of_each_size

        options = {
            k: v for each in self.question.algorithms for k, v in (each.options or {}).items()
        }
        functions = [each.function for each in self.algorithms]
        return Prover(self.problem, functions, of_each_size(self.question), options)

    def words(self, size: int) -> str:
        """The problem's own domain up to a size."""
        return self.prover.words(size)

    def runs(
        self, instance: Record, optimum: Value | None, control: Control
    ) -> list[dict[str, Any]]:
        """What each algorithm returns, as a case saves it."""
        found = []
        checker, limit = self.problem.checker.on(instance), self.question.work_limit
        work = None if limit is None else float(limit)
        for named, algorithm in zip(self.question.algorithms, self.algorithms, strict=True):
            settings, plan = {}, Plan()
            if own := algorithm.built_in:
                guess = {named.guess: optimum} if named.guess else {}
                settings = bind(own.run, {**(named.options or {}), **guess})
                plan = Plan(averaged=True, samples=1)  # which shows whether it tosses a coin
            run = partial(attempt_of, checker, instance, algorithm.subject, settings, control, plan)
            found.append(_saved(named.name, run(work), control))
            # Only a second run can show that a function keeps state or has coins of its own.
            again = found[-1] if own else _saved(named.name, run(work), control)
            if again.get("solution") != found[-1].get("solution"):
                raise unrepeatable(named.name, instance)
        return found


def unrepeatable(name: str, instance: Record) -> InputError:
    """The refusal of a function that is no function of its input."""
    return InputError(
        f"{name} answers differently when it is run again on {json.dumps(instance.dump()):.300}, "
        "so its runs prove nothing; hunt can search for a bad case"
    )


def _saved(name: str, attempt: Attempt, control: Control) -> dict[str, Any]:
    if control.cut_short:
        raise Stop
    reason = "; ".join(attempt.notes)
    tossed = attempt.runs is not None and len(attempt.runs.evaluations) > 1
    if tossed or any(note.startswith("it is randomized") for note in attempt.notes):
        raise randomized(name)
    if attempt.solution is not None:
        return {"solution": attempt.solution}
    if attempt.runs is not None:
        raise InputError(f"a run of {name} is no single solution, so a proof cannot hold it")
    if attempt.verdict == "gave-up":
        raise Unsettled(f"{name} gave up: {reason}")
    return {"declined" if attempt.verdict == "not-applicable" else "error": reason}


@lru_cache(maxsize=2)
def _restored(pickled: bytes) -> Setup:
    reference, question, algorithms, search_options = pickle.loads(pickled)
    problem = reference.problem
    own = {each.name: each for each in problem.algorithms}
    loaded = [LoadedAlgorithm.of(problem, own[a] if isinstance(a, str) else a) for a in algorithms]
    return Setup(problem, question, loaded, search_options)
