"""One case against the claim. Each number is worked out from a solution or a certificate."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from optbench.validators.core.checker import Checker, Evaluation
from optbench.validators.core.effort import TooLong, spend
from optbench.validators.core.errors import InputError, NotApplicable, Refuted, require
from optbench.validators.core.exact import (
    Exact,
    Rounded,
    Value,
    at_most,
    exact_text,
    plain_number,
    quotient,
)
from optbench.validators.core.given import main_lp
from optbench.validators.core.guarantees import NO_GUARANTEE, Guarantee
from optbench.validators.core.lp_optimum import by_simplex
from optbench.validators.core.prefixes import judge_runs
from optbench.validators.core.records import Record
from optbench.validators.core.theorems import Terms, Theorem, held_to
from optbench.validators.core.verdicts import Runs, interval
from optbench.validators.defined.records import Defined
from optbench.validators.inequalities.inequality import Inequality
from optbench.validators.inequalities.quantities import numbers_of
from optbench.validators.proofs.models import with_sorted_rows
from optbench.validators.proofs.records import Case, LeftOut, Named, Question, Run, Solved, Stated

_NEAR = Fraction(1, 10**9)


class Finding(NamedTuple):
    """What one case shows."""

    verdict: Literal["holds", "refuted", "undecided", "left out"]
    reason: str = ""
    known: Mapping[str, tuple[Value, Value]] = {}
    """Where each quantity lies."""
    ratio: Value | None = None
    left_out: LeftOut | None = None

    @property
    def stated(self) -> Stated:
        """The finding's premises, as a case of a user's problem states them."""
        known: Any = {
            name: tuple(None if isinstance(end, float) else end for end in ends)
            for name, ends in self.known.items()
        }
        failure = self.reason if self.verdict == "refuted" and not known else None
        return Stated.model_construct(known=known, left_out=self.left_out, failure=failure)


class Optimum(NamedTuple):
    """A solution and a certificate, with what the kernel has made of them."""

    solution: Record | None
    certificate: Record | None
    value: Value | None
    bound: Value

    @classmethod
    def of(cls, checker: Checker[Any, Any, Any], instance: Record, saved: Solved) -> "Optimum":
        """Raises Refuted if either is unsound."""
        solution = None if saved.solution is None else checker.solution.parse(saved.solution)
        value = None if solution is None else checker.value(instance, solution)
        if saved.bound is None:
            return cls(solution, None, value, -checker.worst)
        given = saved.bound.certificate
        certificate = None if given is None else checker.certificate.parse(given)
        return cls(solution, certificate, value, checker.bound(instance, certificate))


class Judge:
    """Holds cases to one question. Without a checker, it takes their numbers as stated."""

    def __init__(
        self,
        question: Question,
        checker: Checker[Any, Any, Any] | None,
        theorems: Mapping[str, Theorem],
    ) -> None:
        self.question, self.checker, self.theorems = question, checker, theorems
        self.claim = None if question.claim is None else Inequality(question.claim)
        self.names = {*(self.claim.names if self.claim else ()), *(question.quotient or ())}
        self._decided = lru_cache(maxsize=4096)(self._decide)
        for each in question.algorithms:
            require(each.options is None or each.name in theorems, f"{each.name:.60} is unknown")

    @property
    def statement(self) -> str | None:
        """The claim, if there is one."""
        text = self.question.claim
        if self.question.by_theorem:
            theorem = self.theorems[self.question.algorithms[0].name]
            text = theorem.statement if theorem.guarantee else None
        allowed = [f"with {name} x{exact_text(by)}" for name, by in self.question.allow.items()]
        return ", ".join(filter(None, [text, *allowed])) or None

    @property
    def may_depend_on_labels(self) -> bool:
        """An algorithm breaks ties by label. A held field or a user's problem may name a vertex."""
        built_in = self.checker is not None and not issubclass(self.checker.instance, Defined)
        return not built_in or bool(self.question.algorithms or self.question.held)

    def instance(self, fields: Mapping[str, Any]) -> Record | None:
        """The instance with these fields, or None if the problem rejects them."""
        try:
            instance: Record | None = self.checker.instance.parse(fields) if self.checker else None
        except TooLong:
            raise
        except InputError:
            return None
        if isinstance(instance, Defined):
            instance._built["arrange"] = with_sorted_rows
        return instance

    def finding(self, case: Case, size: int, instance: Record | None) -> Finding:
        """What a case shows of its instance. Raises Refuted if a part of it is unsound."""
        spend(100 + 10 * size)
        if self.checker is None:
            return self._as_stated(case.stated)
        found = _left_out("rejected") if instance is None else self._shown(case, instance)
        same = case.stated is None or dict(case.stated) == dict(found.stated)
        require(same, "its stated numbers are not those of its solutions")
        return found

    def _as_stated(self, stated: Stated | None) -> Finding:
        if stated is None:
            raise Refuted("it states no numbers")
        if stated.left_out:
            return _left_out(stated.left_out)
        if stated.failure:
            return Finding("refuted", stated.failure)
        known = {
            name: (-math.inf if low is None else low, math.inf if high is None else high)
            for name, (low, high) in stated.known.items()
        }
        return self.decided(known)

    def _shown(self, case: Case, instance: Record) -> Finding:
        assert self.checker is not None
        question, checker = self.question, self.checker.on(instance)
        require(checker.sense == question.sense, "it has another sense than the problem")
        best = Optimum.of(checker, instance, case)
        if checker.status(best.value, best.bound) in ("infeasible", "unbounded"):
            return _left_out("no-optimum")
        known = self.parameters(instance) | {"OPT": interval(checker, best.value, best.bound)}
        if best.value is None and question.algorithms:
            return Finding("undecided", "no solution is known, nor that there is none")
        terms = [self.terms(each, instance, best) for each in question.algorithms]
        if question.by_theorem and terms[0].unmet:
            return _left_out("hypothesis", terms[0].unmet)
        require(len(case.runs) == len(terms), "it lacks an algorithm's run")
        for name, run, own in zip(question.quantities, case.runs, terms, strict=False):
            found = self._run(instance, run, own.guarantee, best)
            if isinstance(found, Finding):
                blamed = f"{question.algorithms[name == 'B'].name}: " * (len(terms) > 1)
                return found._replace(reason=blamed + found.reason)
            known[name] = found.value, found.value
        if case.lp is not None:
            relaxed = checker.relaxation(main_lp(checker) or "", None).on(instance)
            lp = Optimum.of(relaxed, instance, case.lp)
            known["LP"] = interval(relaxed, lp.value, lp.bound)
        decided = self.decided(known)
        if not question.by_theorem or decided.verdict != "holds":
            return decided
        assert isinstance(found, Evaluation)
        return self._by_theorem(decided, instance, terms[0].guarantee, found, best)

    def parameters(self, instance: Record) -> dict[str, tuple[Value, Value]]:
        """The size and the scalar fields, as far as the claim speaks of them."""
        try:
            numbers = numbers_of(instance, sorted(self.names.difference(self.question.quantities)))
        except NotApplicable as absent:
            raise InputError(str(absent)) from None
        return {name: (number, number) for name, number in numbers.items()}

    def terms(self, algorithm: Named, instance: Record, best: Optimum) -> Terms:
        """A built-in algorithm's own guarantee on an instance."""
        if algorithm.options is None:
            return Terms(NO_GUARANTEE, None, None)
        assert self.checker is not None
        options = algorithm.options | ({algorithm.guess: best.value} if algorithm.guess else {})
        known = (self.checker.on(instance), instance, best.solution, options)
        theorem = self.theorems[algorithm.name]
        terms = held_to(theorem, None, *known, lambda lp: by_simplex(lp).value(lp))
        if terms.guarantee.needs_expectation:
            raise randomized(algorithm.name)
        return terms

    def _run(
        self, instance: Record, run: Run, own: Guarantee, best: Optimum
    ) -> Evaluation | Finding:
        """The algorithm's solution evaluated, or the finding if it has no sound one."""
        assert self.checker is not None
        if run.declined is not None:
            return _left_out("declined", run.declined)
        if run.error is not None:
            return Finding("refuted", f"it failed: {run.error}")
        try:
            found = self.checker.evaluate(instance, self.checker.solution.parse(run.solution))
        except Refuted as reason:
            return Finding("refuted", f"its solution is invalid: {reason}")
        for resource, factor in found.factors.items():
            allowed = self.question.allow.get(resource, own.allowances.get(resource, 1))
            if not at_most(factor, allowed):
                used = f"it uses {_text(factor)} times the limit on {resource}"
                return Finding("refuted", f"{used}; {_text(allowed)} is allowed")
        if all(at_most(factor, 1) for factor in found.factors.values()):
            sound = self.checker.on(instance).no_worse(best.bound, found.value)
            require(sound, f"a solution of value {_text(found.value)} beats the optimum")
        return found

    def _by_theorem(
        self, decided: Finding, instance: Record, own: Guarantee, run: Evaluation, best: Optimum
    ) -> Finding:
        assert self.checker is not None
        own = replace(own, allowances={**own.allowances, **self.question.allow})
        known = (best.value, best.bound, best.certificate)
        try:
            found = judge_runs(self.checker.on(instance), instance, own, Runs([run], [1]), *known)
        except TooLong:
            raise
        except NotApplicable as hypothesis:
            return _left_out("hypothesis", str(hypothesis))
        if found.verdict in ("holds", "measured"):
            return decided
        if found.verdict == "undecided":
            return decided._replace(verdict="undecided", reason=found.reason)
        return decided._replace(verdict="refuted", reason=found.reason)

    def decided(self, known: Mapping[str, tuple[Value, Value]]) -> Finding:
        """The claim's verdict and the ratio, given where each quantity lies."""
        return self._decided(tuple(known.items()))

    def _decide(self, items: tuple[tuple[str, tuple[Value, Value]], ...]) -> Finding:
        known = dict(items)
        require(self.names <= known.keys(), f"it lacks {', '.join(sorted(self.names - {*known}))}")
        order = dict.fromkeys([*self.question.quantities, *known])
        named = [name for name in order if name in self.names]
        values = ", ".join(_where(name, *known[name]) for name in named)
        ratio = None
        if self.question.quotient:
            top, bottom = (_one_value(*known[name]) for name in self.question.quotient)
            if top is None or bottom is None:
                return Finding("undecided", f"the ratio is not known: {values}", known)
            ratio = quotient(top, bottom) if at_most(0, top) and at_most(0, bottom) else None
        decision = self.claim.decide(known) if self.claim else None
        if decision is None or decision.true:
            return Finding("holds", "", known, ratio)
        if decision.true is None:
            reason = "; ".join(filter(None, [values, decision.why_not]))
            return Finding("undecided", reason, known, ratio)
        return Finding("refuted", values or "the claim is false", known, ratio)


def randomized(name: str) -> InputError:
    """The refusal of an algorithm for which one run on each instance shows nothing."""
    return InputError(
        f"{name} is randomized, and prove covers one run on each instance; "
        "hunt and certify judge an expectation"
    )


def _left_out(kind: LeftOut, reason: str = "") -> Finding:
    return Finding("left out", reason, left_out=kind)


def _one_value(low: Value, high: Value) -> Value | None:
    """The number, or an approximation where an LP is solved only to within its enclosure."""
    if low == high:
        return low
    if not (isinstance(low, Exact) and isinstance(high, Exact)):
        return None
    return Rounded(low) if high - low <= _NEAR * max(low, -low) else None


def _text(value: Value) -> str:
    return exact_text(value) or str(value if isinstance(value, float) else plain_number(value))


def _where(name: str, low: Value, high: Value) -> str:
    if low == high:
        return f"{name} = {_text(low)}"
    if low == -math.inf or high == math.inf:
        return f"{name} >= {_text(low)}" if high == math.inf else f"{name} <= {_text(high)}"
    return f"{_text(low)} <= {name} <= {_text(high)}"
