"""A result's certificate in VIPR 1.1, for a checker that others wrote."""

from dataclasses import replace

from optbench.lp_models.vipr import Optimality
from optbench.lp_models.vipr.text import vipr_lines
from optbench.problems.declaration import Problem
from optbench.results.files import PathName, write_lines
from optbench.results.result import Result
from optbench.user_code.problems import resolve_problem
from optbench.validators.core.errors import InputError
from optbench.validators.lp import Point


def check_vipr(problem: str | Problem) -> None:
    """Raise InputError now, and not after a long solve, if the problem has no such proofs."""
    if (declared := resolve_problem(problem)).vipr is None:
        raise InputError(f"the certificates of {declared.name} cannot be written as VIPR")


def write_vipr(result: Result, path: PathName) -> None:
    """Write the proof that no solution is better than the bound of the result's certificate."""
    check_vipr(result._declared)
    restate, certificate = result._declared.vipr, result._outcome.certificate
    if result.model is not None:
        raise InputError("a VIPR proof is written for a result of `solve`, not of `relax`")
    if restate is None or certificate is None:
        raise InputError("no VIPR proof is written: this result's bound has no certificate")
    proof, solution = restate(result.instance, certificate), result._outcome.solution
    if isinstance(proof, Optimality) and isinstance(solution, Point):
        proof = replace(proof, point=solution)
    write_lines(path, vipr_lines(proof))
