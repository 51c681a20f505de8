"""A saved check beside the check that running its algorithm again has given."""

import json

from optbench.validators.core.effort import TooLong
from optbench.validators.core.errors import require
from optbench.validators.core.exact import plain_number
from optbench.validators.core.saved_check import Finding, Gap, SavedCheck
from optbench.validators.core.verdicts import REFUTING

_BY_CHANCE = ("time limit", "interrupted", "out of memory")
"""A run that ended so may well finish another time."""


def confirmed(saved: SavedCheck, finding: Finding, again: SavedCheck) -> Finding:
    """What is shown once the algorithm has been run again. Raises Refuted if it does otherwise."""
    if again.verdict == "gave-up" and saved.verdict != "gave-up":
        raise TooLong(f"run again, {saved.algorithm!r:.60} gave up: {again.reason}")
    by_chance = saved.verdict == "gave-up" and any(each in saved.reason for each in _BY_CHANCE)
    if by_chance and again.verdict not in (*REFUTING, "gave-up"):
        return Finding("stated", ("gave-up",))
    if saved.is_sampled and saved.runs is None and saved.verdict == again.verdict:
        return finding  # It does not say how large its sample was.
    run = "run again" if saved.seed is not None else f"run again with the seed {again.seed}"
    value = "" if again.value is None else f"{plain_number(again.value)} with "
    same = all(
        getattr(saved, name) == getattr(again, name) for name in ("verdict", "value", "exact_value")
    )
    # Only the first release saved no seed.
    older = saved.seed is None and saved.options is not None
    caveat = "; version 0.1 saved this check, and its algorithm may have differed" * older
    require(same, f"{run}, it gives {value}the verdict {again.verdict!r}{caveat}")
    for name in ("factors", "measures", "tightness", "margin"):
        cause = f"{run}, it gives other {name}{caveat}"
        require(getattr(saved, name) == getattr(again, name), cause)
    # Version 0.1 did not save this field.
    if "fallback" in saved.model_fields_set:
        step = f"the fallback {again.fallback}" if again.fallback else "its paper's own steps"
        require(saved.fallback == again.fallback, f"{run}, it answers by {step}")
    other_reason = "notes" in finding.gaps and not saved.reason.startswith(again.reason or "\0")
    other_trace = bool(saved.trace) and _text(saved.trace) != _text(again.trace)
    left: dict[Gap, bool] = {
        "producer": saved.solution is not None and _text(saved.solution) != _text(again.solution),
        "notes": other_reason or other_trace,
        "sample": again.is_sampled,
    }
    gaps = tuple(gap for gap, remains in left.items() if remains)
    return Finding("stated" if again.is_sampled else "shown", gaps)


def _text(solution: object) -> str:
    """The same for JSON data whether its decimals were read exactly or as floats."""
    return json.dumps(solution, default=float, sort_keys=True)
