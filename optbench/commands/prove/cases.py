"""Instances one by one: find what each case needs, and have the kernel judge it."""

import json
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from optbench.commands.prove.setup import Setup, Unsettled
from optbench.commands.solve import searched
from optbench.problems.options import bind
from optbench.solvers.control import Control
from optbench.solvers.outcome import Outcome
from optbench.validators.core.effort import steps_so_far
from optbench.validators.core.errors import InputError, Refuted
from optbench.validators.core.given import main_lp
from optbench.validators.core.records import Record
from optbench.validators.core.verdicts import interval
from optbench.validators.proofs.cases import Finding, Optimum
from optbench.validators.proofs.records import Case
from optbench.validators.proofs.summary import Tally

_KEPT_SOLUTIONS = 48


class Batch(NamedTuple):
    """Some graphs of one size, or the fields of some instances of a domain."""

    key: tuple[int, ...]
    size: int
    members: Sequence[Any]


class Settled(NamedTuple):
    """A case as it is saved, and what the kernel has found."""

    saved: dict[str, Any]
    finding: Finding
    instance: Any
    """The record, or None if the problem rejects the fields."""


@dataclass
class Judged:
    """A batch, up to its first counterexample."""

    tally: Tally
    saved: list[dict[str, Any]] = field(default_factory=list)
    identities: list[Hashable] = field(default_factory=list)
    steps: int = 0
    """What checking it costs the kernel."""
    counterexample: dict[str, Any] | None = None
    why_left_out: str = ""
    """Why one of its cases was left out."""
    more: tuple[Batch, ...] = ()

    @property
    def cases(self) -> int:
        """The graphs or instances that are done."""
        return self.tally.cases


def judged(setup: Setup, batch: Batch, control: Control) -> Judged:
    """The task of a worker."""
    question, size = setup.question, batch.size
    found, search = Judged(Tally(question.sense, size)), CaseSearch(setup, size, control)
    choices = question.choices(size)
    for member in batch.members:
        if kind := question.graph_class:
            before = steps_so_far()
            found.identities.append(kind.identity(member, size))
            found.steps += steps_so_far() - before
        for chosen in choices:
            start = {"graph": member, "fields": chosen} if question.graphs else {"fields": member}
            saved, finding, instance = search.settle({k: v for k, v in start.items() if v})
            if finding.verdict == "refuted":
                found.counterexample = saved
                return found
            found.saved.append(saved)
            found.tally.count(finding, instance and instance.dump)
            found.why_left_out = found.why_left_out or finding.reason
        found.tally.cases += 1
    found.steps += search.steps
    return found


def one_solution_may_do(setup: Setup) -> bool:
    """Whether no ratio is sought, so that the optimum matters only as far as the claim goes."""
    return setup.question.quotient is None and "LP" not in setup.judge.names


class CaseSearch:
    """Settles instances of one size, and keeps the solutions that may settle later ones."""

    def __init__(self, setup: Setup, size: int, control: Control) -> None:
        self.setup, self.judge, self.size, self.control = setup, setup.judge, size, control
        self.steps = 0
        self.solutions: list[Record] = []

    def settle(self, start: dict[str, Any]) -> Settled:
        """The case of a graph or of some fields. Raises Unsettled if it stays undecided."""
        self.control.check()
        fields = Case.parse(start).instance(self.size, self.setup.question)
        instance = self.judge.instance(fields)
        try:
            saved = start if instance is None else start | self._evidence(instance)
            before = steps_so_far()
            finding = self.judge.finding(Case.parse(saved), self.size, instance)
            self.steps += steps_so_far() - before
            if finding.verdict == "undecided":
                raise Unsettled(f"the claim is undecided: {finding.reason}")
        except Unsettled as cause:
            raise Unsettled(f"{cause}; the instance is {json.dumps(fields):.300}") from None
        except Refuted as cause:
            if self.setup.problem.parts is None:
                raise
            raise InputError(
                f"the definition contradicts itself: {cause}; "
                f"the instance is {json.dumps(fields):.300}"
            ) from None
        if instance is None:
            finding = finding._replace(reason=rejection(self.setup.problem, fields) or "")
        if self.setup.problem.parts is not None:
            saved = saved | {"stated": finding.stated.dump()}
        return Settled(saved, finding, instance)

    def _evidence(self, instance: Record) -> dict[str, Any]:
        setup, problem = self.setup, self.setup.problem
        if one_solution_may_do(setup) and (known := self._known_solution(instance)):
            return {"solution": known.dump()}
        settings = bind(problem.solve, setup.search_options)
        best = self._solved(lambda control: problem.solve(instance, control, **settings))
        if best.solution and one_solution_may_do(setup) and self._settles(instance, best.solution):
            self.solutions = [best.solution, *self.solutions[: _KEPT_SOLUTIONS - 1]]
            return {"solution": best.solution.dump()}
        saved = _saved(best)
        if best.solution is None:
            return saved
        if setup.algorithms:
            value = problem.checker.value(instance, best.solution)
            known_best = Optimum(best.solution, None, value, value)
            first = setup.question.algorithms[0]
            if setup.question.by_theorem and self.judge.terms(first, instance, known_best).unmet:
                return saved
            saved["runs"] = setup.runs(instance, value, self.control)
        if "LP" in self.judge.names:
            relax = problem.relaxations[main_lp(problem.checker) or ""]
            given = bind(relax, setup.search_options)
            saved["lp"] = _saved(
                self._solved(lambda control: relax(instance, control, None, **given))
            )
        return saved

    def _solved(self, search: Callable[[Control], Outcome]) -> Outcome:
        control = self.control.for_search()
        outcome = searched(lambda: search(control), control)
        self.control.check()
        if control.cut_short == "memory":
            raise Unsettled("the search ran out of memory")
        return outcome

    def _known_solution(self, instance: Record) -> Record | None:
        """Neighbours in a list are alike, and trying a solution costs a hundredth of a search.

        A user's `value` may not expect another instance's solution, so it is never shown one.
        """
        for at, solution in enumerate(self.solutions if self.setup.problem.parts is None else ()):
            if self._settles(instance, solution):
                self.solutions.insert(0, self.solutions.pop(at))
                return solution
        return None

    def _settles(self, instance: Record, solution: Record) -> bool:
        checker = self.setup.problem.checker.on(instance)
        try:
            value = checker.value(instance, solution)
        except Refuted:
            return False
        known = self.judge.parameters(instance)
        known["OPT"] = interval(checker, value, -checker.worst)
        return self.judge.decided(known).verdict == "holds"


def _saved(outcome: Outcome) -> dict[str, Any]:
    solution = {} if outcome.solution is None else {"solution": outcome.solution.dump()}
    bound = {} if outcome.certificate is None else {"certificate": outcome.certificate.dump()}
    return {**solution, "bound": bound}


def rejection(problem: Any, fields: dict[str, Any]) -> str | None:
    """Why these fields are no instance of a problem, if they are none."""
    try:
        problem.checker.instance.parse(fields)
    except InputError as error:
        return str(error)
    return None
