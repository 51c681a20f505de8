"""One check of an algorithm, and how it is worded."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from optbench.results.wording import number
from optbench.validators.core.checker import Proof
from optbench.validators.core.verdicts import Verdict

COLUMNS = ("algorithm", "value", "ratio", "verdict", "guarantee")
TRACE_COLUMNS = ("in the paper", "step", "times", "tightest check")


@dataclass(frozen=True)
class Check:
    """One algorithm, or one given solution, compared with the optimum.

    Attributes:
        algorithm: Its name.
        verdict: "holds", or "measured" where nothing is claimed. "violated", "invalid" (it returned
            no solution) and "error" (it raised) refute it. "undecided", "not-applicable" and
            "gave-up" say nothing either way.
        guarantee: The claim that it was held to, in words.
        reason: Why the verdict is what it is.
        value: The objective of its solution, or the expectation of that.
        ratio: The value over the optimum, or over the claim's `denominator`, at its worst over any
            gap in the optimum. None stands for infinite, or for no value.
        exact_value: The value as text, such as "13/40"; None where it is irrational.
        exact_ratio: The ratio, likewise.
        factors: For each resource, how much it used over how much the instance allows.
        proof: What the verdict rests on: "exact", "solver" or "none", as in a `Result`.
        seconds: How long the check took.
        solution: What it returned, where it was run once.
        guaranteed_ratio: The worst ratio that the guarantee allows at this optimum.
        tightness: How much of its nearest limit it uses: 1 is tight, and more is a violation.
        margin: For a sampled mean, half the width of its confidence interval.
        traceback: Where it raised, or where it was when time ran out.
        output: The start of what a user's function printed.
        measures: What else the kernel measured on a single run, such as the recourse.
        claim: What the user stated in the place of the algorithm's own guarantee.
        options: Those that a built-in algorithm ran with; None for any other.
        seed: The seed of the run, by which `verify` can repeat it.
        work_limit: The limit on the work of the run, likewise.
        lp_optimum: A primal and a dual solution of the LP that the guarantee is stated against.
        fallback: The shortcut that gave the solution; None where the paper's own steps did.
        trace: The steps that ran, under the paper's numbers, with each lemma's bound.
        relaxation: The result of `relax` without its instance, where the claim or the ratio has LP.
        versus: The check of the second algorithm, where the ratio is ALG / B.

    >>> import optbench
    >>> (check,) = optbench.certify("bin-packing", example="small", algorithm="first-fit").checks
    >>> check.verdict, check.exact_ratio, check.guarantee
    ('holds', '4/3', 'ALG <= floor(1.7 OPT)')
    """

    algorithm: str
    verdict: Verdict
    guarantee: str
    reason: str
    value: float | None = None
    ratio: float | None = None
    exact_value: str | None = None
    exact_ratio: str | None = None
    factors: dict[str, float | None] = field(default_factory=dict)
    proof: Proof = "none"
    seconds: float = 0.0
    solution: Any = None
    guaranteed_ratio: float | None = None
    tightness: float | None = None
    margin: float | None = None
    traceback: str | None = None
    output: str | None = None
    measures: dict[str, float | None] = field(default_factory=dict)
    claim: dict[str, Any] | None = None
    options: dict[str, Any] | None = None
    seed: int | None = None
    work_limit: float | None = None
    lp_optimum: dict[str, Any] | None = None
    fallback: str | None = None
    trace: list[dict[str, Any]] | None = None
    relaxation: dict[str, Any] | None = None
    versus: dict[str, Any] | None = None

    def to_dict(self) -> dict[str, Any]:
        """The check as JSON data."""
        return dict(vars(self))


def ratio_name(claim: Mapping[str, Any] | None) -> str:
    """What the ratio of a check with this claim is, such as "OPT / LP"."""
    stated = claim or {}
    return f"{stated.get('numerator', 'ALG')} / {stated.get('denominator', 'OPT')}"


def badness(ratio: float | None, sense: str) -> float:
    """A ratio, inverted for a maximum so that larger is always worse. None stands for infinite."""
    ratio = math.inf if ratio is None else ratio
    if sense == "min":
        return ratio
    return 1 / ratio if ratio > 0 else math.inf


def check_row(check: Check) -> tuple[str, ...]:
    """A check as text, under COLUMNS."""
    valued = check.value is not None or check.exact_value is not None
    ratio = "-" if not valued else "inf" if check.ratio is None else f"{check.ratio:.4g}"
    value = number(check.value, check.exact_value if check.value is None else None)
    factors = [_used(name, factor) for name, factor in check.factors.items()]
    unsaid = [name for name in check.measures if f"{name} = " not in check.reason]
    measures = [f"{name} = {number(check.measures[name])}" for name in unsaid]
    fallback = check.fallback and f"answered by the fallback {check.fallback}"
    below = ratio_name(check.claim).rpartition(" ")[2]
    other = {"LP": check.relaxation, "B": check.versus}.get(below)
    over = f"the ratio is {ratio_name(check.claim)}" if other else ""
    if other and f"{below} = " not in check.reason:
        over += f", with {below} = {number(other['value'])}"
    found = "; ".join(filter(None, [*factors, *measures, check.reason, over, fallback]))
    detail = "\n".join(filter(None, [check.guarantee, found]))
    return check.algorithm, value, ratio, check.verdict, detail


def _used(resource: str, factor: float | None) -> str:
    share = "infinitely more than" if factor is None else f"{100 * factor:.6g}% of"
    return f"uses {share} the allowed {resource}"


def trace_rows(check: Check) -> list[tuple[str, ...]]:
    """A check's steps as text, under TRACE_COLUMNS."""
    return [
        (
            step["source"],
            step["step"],
            f"{step['times']:,}",
            f"{number(step['found'])} {step['relation']} {number(step['bound'])}"
            if "relation" in step
            else "",
        )
        for step in check.trace or ()
    ]
