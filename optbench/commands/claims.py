"""From the arguments that `certify`, `hunt`, `sweep` and `prove` share to a check's settings."""

from collections.abc import Mapping

from optbench.commands.checking import CheckSettings
from optbench.commands.settings import check_count
from optbench.problems.declaration import Problem
from optbench.problems.trials import FEWEST_SAMPLES
from optbench.validators.core.conjectures import Conjecture
from optbench.validators.core.errors import InputError
from optbench.validators.core.given import main_lp
from optbench.validators.core.theorems import check_names
from optbench.validators.inequalities.inequality import Inequality

MAX_ASKED_SAMPLES = 1_000_000


def check_settings(
    problem: Problem,
    options: Mapping[str, object],
    *,
    claim: object,
    ratio: object,
    additive: object,
    allow: Mapping[str, object] | None,
    integrality_gap: bool,
    work_limit: float | None,
    names_algorithm: bool,
    names_versus: bool,
    expected: bool = False,
    samples: int | None = None,
    defaults_to_all: bool = False,
) -> CheckSettings:
    """Validate a claim and the limits on testing it. The arguments are those of `certify`.

    `defaults_to_all` says that every built-in algorithm runs if the user names none.
    """
    if samples is not None:
        check_count("samples", samples, FEWEST_SAMPLES, MAX_ASKED_SAMPLES)
    if work_limit is not None and not (isinstance(work_limit, int | float) and work_limit >= 0):
        raise InputError(f"the work limit is a number from 0 up, not {work_limit!r}")
    if not isinstance(claim, str | None):
        raise InputError(f'a claim is text such as "ALG <= 2*OPT", not {claim!r:.40}')

    top, bottom = _measured_ratio(problem, claim, integrality_gap, names_algorithm, names_versus)
    if additive is not None and ratio is None:
        ratio = 1
    given = {"text": claim, "ratio": ratio, "additive": additive, "expected": expected}
    given |= {"allow": allow, "numerator": top, "denominator": bottom}
    stated = Conjecture.parse({name: part for name, part in given.items() if part is not None})
    if top == "ALG" and not (names_algorithm or defaults_to_all):
        raise InputError("give an --algorithm, or --integrality-gap, or a --claim without ALG")
    return CheckSettings(options, stated if stated.dump() else None, work_limit, samples)


def _measured_ratio(
    problem: Problem, claim: str | None, integrality_gap: bool, algorithm: bool, versus: bool
) -> tuple[str, str]:
    """The names of its numerator and denominator, once the claim is found to fit the problem."""
    if integrality_gap and (algorithm or versus):
        raise InputError("the integrality gap is OPT / LP, so it takes no algorithm")
    if integrality_gap and not main_lp(problem.checker):
        advice = "; give `define` a model" * (problem.parts is not None)
        raise InputError(f"{problem.name} has no LP relaxation, and so no integrality gap{advice}")
    if integrality_gap:
        ratio = "OPT", "LP"
    elif versus:
        ratio = "ALG", "B"
    elif claim is None or algorithm or "ALG" in Inequality(claim).names:
        ratio = "ALG", "OPT"
    else:
        ratio = "OPT", "OPT"
    if claim is not None:
        check_names(claim, problem.checker, ratio)
    return ratio
