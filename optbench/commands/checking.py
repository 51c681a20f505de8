"""Checking one algorithm against a known optimum."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from optbench.commands.claimed_lp import relaxation_of, saved_relaxation
from optbench.deadlines import in_time
from optbench.problems.declaration import Algorithm
from optbench.problems.defined.calls import DefinitionError
from optbench.problems.options import bind
from optbench.problems.trials import Attempt, Outsider, Plan, Trials, stop_reason
from optbench.results.check import Check
from optbench.results.result import Result
from optbench.solvers.context import Context
from optbench.solvers.control import Control
from optbench.user_code.algorithms import UserFunction
from optbench.validators.core.checker import Checker, Evaluation, Proof
from optbench.validators.core.conjectures import OPTIMUM, Conjecture
from optbench.validators.core.effort import Stop
from optbench.validators.core.errors import InputError, NotApplicable
from optbench.validators.core.exact import Value, exact_text, lossless, plain_number
from optbench.validators.core.given import Given, lp_estimate, versus_estimate
from optbench.validators.core.guarantees import Guarantee
from optbench.validators.core.linear import Program
from optbench.validators.core.lp_optimum import LpOptimum
from optbench.validators.core.prefixes import judge_runs
from optbench.validators.core.records import Record
from optbench.validators.core.reports import INFEASIBLE
from optbench.validators.core.theorems import Theorem, held_to
from optbench.validators.core.verdicts import Runs, Verdict

Subject: TypeAlias = Algorithm | Outsider
"""What is checked: one of the problem's algorithms, a user's function or a given solution."""

MAX_WORK = 10**18
"""Stands for no work limit in a saved file, since JSON has no infinity."""


@dataclass(frozen=True)
class CheckSettings:
    """What all the checks of one command share."""

    options: Mapping[str, object] = field(default_factory=dict)
    claim: Conjecture | None = None
    """If it is None, each algorithm is held to its own guarantee."""
    work_limit: float | None = None
    samples: int | None = None
    versus: Subject | None = None
    """The second algorithm, B."""
    given: Given = field(default_factory=dict)
    """The values of LP and B, where they are known already and need not be found."""

    @property
    def runs_algorithm(self) -> bool:
        """Whether an algorithm is to be run. If not, the claim is about the optimum alone."""
        return self.claim is None or self.claim.numerator == "ALG"


def check(
    optimum: Result, algorithm: Subject | None, control: Control, asked: CheckSettings
) -> Check:
    """Run the algorithm, and judge it by the claim or else by its own guarantee.

    With no algorithm, the claim is about the optimum. If the claim needs the value of the LP or of
    the second algorithm, that is found here and kept in the check.
    """
    started, name = time.monotonic(), OPTIMUM if algorithm is None else algorithm.name
    checker = optimum._declared.checker.on(optimum.instance)
    try:
        if isinstance(algorithm, Algorithm) or (algorithm is not None and algorithm.timed):
            control.check()
        found = _check(checker, optimum, algorithm, control, asked)
    except Stop:
        found = Check(name, "gave-up", _promise(algorithm), stop_reason(control))
    return replace(
        found,
        seconds=round(time.monotonic() - started, 4),
        work_limit=None if asked.work_limit is None else min(asked.work_limit, MAX_WORK),
        claim=asked.claim.dump() if asked.claim else None,
        seed=control.seed,
    )


def _promise(algorithm: Subject | None) -> str:
    return algorithm.promise if isinstance(algorithm, Algorithm) else "none"


def _check(
    checker: Checker[Any, Any, Any],
    optimum: Result,
    algorithm: Subject | None,
    control: Control,
    asked: CheckSettings,
) -> Check:
    instance, promise = optimum.instance, _promise(algorithm)
    name = OPTIMUM if algorithm is None else algorithm.name
    if optimum.status == "infeasible":
        return Check(name, "not-applicable", promise, INFEASIBLE)
    settings: dict[str, Any] = {}
    if isinstance(algorithm, Algorithm):
        guess = {algorithm.guess: optimum._value} if algorithm.guess else {}
        options = {**guess, **asked.options}
        if algorithm.guess and options[algorithm.guess] is None:
            return Check(
                name, "gave-up", promise, "it needs a guess of the optimum, and none is known"
            )
        settings = bind(algorithm.run, options)

    kept: dict[str, Any] = {}

    def lp_value(program: Program) -> Value:
        from optbench.solvers.linear.exact import solve_lp

        answer = solve_lp(program, Control())
        lp_optimum = LpOptimum.of(program, answer.values, answer.duals)
        kept["lp_optimum"] = lp_optimum.dump()
        return lp_optimum.value(program)

    theorem = Theorem() if algorithm is None else theorem_of(checker, algorithm)
    known = (checker, instance, optimum._outcome.solution)
    terms = partial(held_to, theorem, asked.claim, *known, settings, lp_value)
    guarantee, outside, _ = in_time(control, terms) if theorem.guarantee else terms()
    if isinstance(algorithm, Algorithm):
        kept["options"] = {option: _as_data(at) for option, at in settings.items()}
    if outside:
        kept |= {"verdict": "not-applicable", "guarantee": promise, "reason": outside}
    try:
        guarantee, proof = _with_lp_and_rival(checker, optimum, guarantee, control, asked, kept)
    except _NoValue as cause:
        return replace(Check(name, cause.verdict, guarantee.text, cause.reason), **kept)

    plan = Plan(guarantee.needs_expectation, asked.samples)
    judged = partial(_judged, checker, optimum, guarantee, name, proof)
    if algorithm is None:
        best = checker.worst if optimum._value is None else optimum._value
        found = judged(Attempt(Runs([Evaluation(best)], [1])))
    else:
        work = asked.work_limit
        run = partial(attempt_of, checker, instance, algorithm, settings, control, plan, work)
        if isinstance(algorithm, Algorithm) and not algorithm.users_function:
            found = in_time(control, lambda: judged(run()))
        else:
            found = in_time(control, partial(judged, run()))
    return replace(found, **kept) if kept else found


class _NoValue(Exception):
    """LP or B has no value on this instance."""

    def __init__(self, verdict: Verdict, reason: str) -> None:
        self.verdict, self.reason = verdict, reason


def _with_lp_and_rival(
    checker: Checker[Any, Any, Any],
    optimum: Result,
    guarantee: Guarantee,
    control: Control,
    asked: CheckSettings,
    kept: dict[str, Any],
) -> tuple[Guarantee, Proof]:
    """The guarantee with the values of LP and B, and the weakest proof that they rest on.

    What shows those values is added to `kept`, as fields of the check.
    """
    missing, proofs = guarantee.missing, [optimum.proof]
    if not missing:
        return guarantee, optimum.proof
    given = {**asked.given, **guarantee.given}
    if "LP" in missing and "LP" not in given:
        try:
            lp = relaxation_of(optimum, control.share(0.5), asked.options)
        except (InputError, NotApplicable) as refusal:
            if isinstance(refusal, DefinitionError):
                raise
            raise _NoValue("not-applicable", f"there is no LP here: {refusal}") from None
        kept["relaxation"] = saved_relaxation(lp)
        given["LP"] = lp_estimate(checker, lp._value, lp._bound)
        proofs.append(lp.proof)
    if "B" in missing and "B" not in given:
        assert asked.claim is not None
        assert asked.versus is not None
        alike = Conjecture(expected=asked.claim.expected, allow=asked.claim.allow)
        for_rival = replace(asked, claim=alike if alike.dump() else None, versus=None, given={})
        rival = check(optimum, asked.versus, control.share(0.5), for_rival)
        kept["versus"] = rival.to_dict() | {"trace": None}
        estimate = versus_estimate(kept["versus"], checker, optimum.instance)
        if estimate is None:
            failed = rival.verdict in ("invalid", "error", "gave-up")
            kept |= {"traceback": rival.traceback}
            cause = f"the second algorithm, {rival.algorithm}, gives no value: "
            cause += rival.reason.partition("; ")[0]
            raise _NoValue(rival.verdict if failed else "not-applicable", cause)
        given["B"] = estimate
        proofs.append(rival.proof)
    return replace(guarantee, given=given), max(proofs, key=("exact", "solver", "none").index)


def attempt_of(
    checker: Checker[Any, Any, Any],
    instance: Record,
    algorithm: Subject,
    settings: Mapping[str, Any],
    control: Control,
    plan: Plan,
    work: float | None,
) -> Attempt:
    """The planned runs of a built-in algorithm or of a user's."""
    algorithm = _runner(checker, algorithm)
    if isinstance(algorithm, Outsider):
        return algorithm.attempt(instance, control, plan)
    context = Context(control, work=algorithm.work if work is None else work)
    return Trials(checker, instance, algorithm, settings, context).attempt(plan)


def _runner(checker: Checker[Any, Any, Any], algorithm: Subject) -> Subject:
    """An algorithm of a user's problem is run as any other code of theirs is."""
    if isinstance(algorithm, Algorithm) and algorithm.users_function:
        return UserFunction(checker, algorithm.users_function, algorithm.name)
    return algorithm


def theorem_of(checker: Checker[Any, Any, Any], algorithm: Subject) -> Theorem:
    """What an algorithm is held to. A function is randomized if it takes `rng` or `coins`."""
    own = (
        algorithm.theorem if isinstance(algorithm, Algorithm) else Theorem(online=algorithm.online)
    )
    runner = _runner(checker, algorithm)
    return (
        replace(own, randomized=True) if isinstance(runner, Outsider) and runner.randomized else own
    )


def _refuse_better_than_optimal(optimum: Result, name: str, runs: Runs) -> None:
    """Only a mistake in a user's definition lets a solution beat the proved optimum."""
    checker, parts = optimum._declared.checker, optimum._declared.parts
    for run in runs.evaluations if parts else ():
        if not checker.no_worse(optimum._bound, run.value):
            from optbench.problems.defined.search import disagreement

            source = "model" if parts.model else "solutions"
            cause = f"the algorithm {name} found a solution of value {exact_text(run.value)}, "
            cause += f"better than the optimum {exact_text(optimum._bound)} of the {source}"
            raise disagreement(cause, parts.model or parts.solutions, optimum.instance)


def _as_data(option: object) -> object:
    """JSON data that binds to the same option again."""
    if isinstance(option, Record):
        return option.dump()
    if isinstance(option, list | tuple):
        return list(map(_as_data, option))
    return lossless(option) if isinstance(option, Fraction) else option


def _judged(
    checker: Checker[Any, Any, Any],
    optimum: Result,
    guarantee: Guarantee,
    name: str,
    proof: Proof,
    attempt: Attempt,
) -> Check:
    unjudged = Check(
        name,
        attempt.verdict,
        guarantee.text,
        "; ".join(attempt.notes),
        solution=attempt.solution,
        traceback=attempt.traceback,
        output=attempt.output,
        fallback=attempt.fallback,
        trace=attempt.trace,
    )
    if attempt.runs is None:
        return unjudged
    _refuse_better_than_optimal(optimum, name, attempt.runs)
    certificate = None if optimum.proof == "none" else optimum._outcome.certificate
    known = (optimum._value, optimum._bound, certificate)
    try:
        judgement = judge_runs(checker, optimum.instance, guarantee, attempt.runs, *known)
    except NotApplicable as hypothesis:
        return replace(unjudged, verdict="not-applicable", reason=str(hypothesis))
    sampled = attempt.runs.probabilities is None
    only, *others = attempt.runs.evaluations
    return replace(
        unjudged,
        measures={} if others else {name: plain_number(at) for name, at in only.measures.items()},
        verdict=judgement.verdict,
        reason="; ".join(filter(None, [judgement.reason, *attempt.notes])),
        value=plain_number(judgement.value),
        ratio=plain_number(judgement.ratio),
        exact_value=None if sampled else exact_text(judgement.value),
        exact_ratio=None if sampled else exact_text(judgement.ratio),
        factors={name: plain_number(factor) for name, factor in judgement.factors.items()},
        proof="none" if sampled else proof,
        guaranteed_ratio=plain_number(judgement.guaranteed_ratio),
        margin=plain_number(judgement.margin) if sampled else None,
        tightness=plain_number(judgement.tightness),
    )
