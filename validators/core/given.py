"""What a claim may rest on beside the optimum: the LP's value, and a second algorithm's."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

from optbench.validators.core.checker import Checker
from optbench.validators.core.estimates import Estimate
from optbench.validators.core.exact import Rounded, Value, rational
from optbench.validators.core.records import Record
from optbench.validators.core.verdicts import interval

Given: TypeAlias = Mapping[str, Estimate]
"""Under the names LP and B."""


def main_lp(checker: Checker[Any, Any, Any]) -> str | None:
    """The name of the LP that `relax` solves by default, if the problem has one."""
    return next(iter(checker.relaxations), None)


def lp_estimate(checker: Checker[Any, Any, Any], value: Value | None, bound: Value) -> Estimate:
    """Where the LP's value lies. A ratio over it is taken at its bound, where it is worst."""
    ends = interval(checker, value, bound)
    return Estimate(bound, ends, ends)


def versus_estimate(
    check: Mapping[str, Any], checker: Checker[Any, Any, Any], instance: Record
) -> Estimate | None:
    """The value in the check of the second algorithm, or None if that gave no sound solution."""
    if check["verdict"] not in ("holds", "measured", "undecided", "violated"):
        return None
    if check.get("exact_value") is not None:
        return Estimate.exactly(rational(check["exact_value"]))
    if check.get("solution") is not None:
        solution = checker.solution.parse(check["solution"])
        return Estimate.exactly(checker.evaluate(instance, solution).value)
    if check["value"] is None:
        return None
    mean = Rounded(rational(check["value"]))
    if check.get("margin") is None:
        return Estimate.exactly(mean)
    # A check keeps only Student's interval of its sample, which can confirm but not refute.
    margin = rational(check["margin"])
    return Estimate(mean, (Rounded(mean - margin), Rounded(mean + margin)), (-math.inf, math.inf))
