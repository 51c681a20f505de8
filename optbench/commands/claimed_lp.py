"""The LP that a claim speaks of: what `relax` gives by default, on an optimum's instance."""

import weakref
from collections.abc import Mapping
from typing import Any

from optbench.commands.relax import relax_loaded
from optbench.problems.loading import Loaded
from optbench.results.result import Result
from optbench.solvers.control import Control
from optbench.validators.core.errors import NotApplicable
from optbench.validators.core.given import main_lp

_SOLVED: dict[int, Result] = {}
"""By the identity of a living optimum, so that the checks of one instance share their LP."""
_NOT_SAVED = ("instance", "formulation", "defined", "duals", "exact_duals")
"""The optimum has the first three, and the certificate the others."""


def relaxation_of(optimum: Result, control: Control, options: Mapping[str, object]) -> Result:
    """The problem's main LP. Raises InputError or NotApplicable if the instance has none."""
    if known := _SOLVED.get(id(optimum)):
        return known
    problem = optimum._declared
    if (name := main_lp(problem.checker)) is None:
        raise NotApplicable(f"{problem.name} has no LP relaxation")
    search, loaded = problem.relaxations[name], Loaded(optimum.instance)
    found = relax_loaded(problem, name, search, loaded, control, options)
    if not found.stopped:
        _SOLVED[id(optimum)] = found
        weakref.finalize(optimum, _SOLVED.pop, id(optimum), None)
    return found


def saved_relaxation(relaxation: Result) -> dict[str, Any]:
    """What a check keeps of the LP's result, for `verify`."""
    document = relaxation.to_dict()
    document["certificate"] = document["certificate"] and dict(document["certificate"])
    return {name: part for name, part in document.items() if name not in _NOT_SAVED}
