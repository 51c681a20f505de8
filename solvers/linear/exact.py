"""The exact optimum of an LP: HiGHS proposes a basis, and the exact simplex method finishes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from optbench.lp_models.linear import to_model
from optbench.solvers.control import Control
from optbench.solvers.highs import Answer, Basis, LinearProgram, SolverError
from optbench.solvers.linear.refinement import FEW_ROWS, Refinement, polished
from optbench.solvers.linear.rounding import rounded_duals, rounded_point
from optbench.solvers.linear.scaling import Scaling, is_extreme
from optbench.solvers.linear.simplex import ExactAnswer, Simplex
from optbench.solvers.outcome import Outcome
from optbench.validators.core.effort import Stop, TooManyDigits
from optbench.validators.core.linear import Program, Side
from optbench.validators.core.linear_relaxation import Dual, Primal, named

ROUNDED = "the LP was not solved exactly; any value and bound come from rounded floats"

_SIMPLEX_WORK = 30_000_000
"""Pivots times the LP's size: under a second."""
_ROUNDING_SECONDS = 2e-6
"""Per nonzero, for rounding an unfinished answer and for its check."""


def solve_lp(program: Program, control: Control, **options: bool | float | str) -> ExactAnswer:
    """Solve without integrality. Options go to HiGHS. Raises Stop when time is up."""
    return _answer(program, control, options, rounding=False)


def best_answer(program: Program, control: Control, **options: bool | float | str) -> ExactAnswer:
    """`solve_lp`, but when time is up the state is "stopped", with the best point and duals."""
    size = sum(map(len, program.rows)) + 3 * (len(program.rows) + len(program.cost))
    early = control.reserving(size * _ROUNDING_SECONDS - 0.2)
    return _answer(program, early, options, rounding=True)


def _answer(
    program: Program, control: Control, options: Mapping[str, bool | float | str], *, rounding: bool
) -> ExactAnswer:
    if program.crossed:
        return ExactAnswer("infeasible", duals=[0] * len(program.rows))
    scaling = Scaling(program) if not control.stopped and is_extreme(program) else None
    attempt = _Attempt(scaling.program if scaling else program, control)
    answer = None if rounding else attempt.solve(options)
    with suppress(TooManyDigits), control.until_stopped():
        answer = answer or attempt.solve(options)
    answer = answer or attempt.rounded()
    return scaling.undone(answer) if scaling else answer


def _by_a_fitting_method(lp: LinearProgram, options: Mapping[str, bool | float | str]) -> Answer:
    """The simplex method if it ends soon, and else the interior point method with crossover."""
    pivots = _SIMPLEX_WORK // (1 + sum(lp.shape) + lp.entries // 10)
    if "solver" in options:
        return lp.solve()
    if 2 * pivots > min(lp.shape):
        lp.set_options(simplex_iteration_limit=pivots)
        if (answer := lp.solve()).state != "stopped":
            return answer
        lp.start_afresh()
    lp.set_options(solver="ipm", simplex_iteration_limit=2**31 - 1)
    return lp.solve()


class _Attempt:
    """One LP, and what is known of it so far."""

    def __init__(self, program: Program, control: Control) -> None:
        self.program, self.control = program, control
        self.floats: Answer | None = None
        self.simplex: Simplex | None = None

    def _basis(self, options: Mapping[str, bool | float | str]) -> Basis | None:
        self.control.check()
        with suppress(SolverError):
            relaxed = LinearProgram(to_model(self.program), self.control, **options)
            try:
                self.floats = _by_a_fitting_method(relaxed, options)
            except Stop:
                self.floats = relaxed.last()
                raise
            if self.floats.state == "optimal":
                return polished(relaxed)
        return None

    def solve(
        self, options: Mapping[str, bool | float | str], *, has_optimum: bool = False
    ) -> ExactAnswer:
        program, control, basis = self.program, self.control, self._basis(options)
        self.simplex = Simplex(program, basis)
        answer = Refinement(program, control).finished(self.simplex, refine=basis is not None)
        if answer is None and not has_optimum and len(program.rows) > FEW_ROWS:
            answer = _without_optimum(program, control)
        while answer is None:
            answer = self.simplex.run(control)
        return answer

    def rounded(self) -> ExactAnswer:
        """From HiGHS's last iterate, or else from 0. Nothing further is tried once overdue."""
        program, found = self.program, self.floats
        point, duals = self.simplex and self.simplex.feasible, None
        starts = [(np.zeros(len(program.cost)), np.zeros(len(program.rows)))]
        if found and (len(found.values), len(found.duals)) == tuple(map(len, starts[0])):
            starts.insert(0, (found.values, found.duals))
        for at, (values, prices) in enumerate(starts):
            if not point and not (at and self.control.overdue):
                point = rounded_point(program, values)
            if not duals and not self.control.overdue:
                duals = rounded_duals(program, prices)
        return ExactAnswer("stopped", point or (), duals or ())


def _without_optimum(program: Program, control: Control) -> ExactAnswer | None:
    """The proof of infeasible or unbounded, if it is either, from two LPs that have optima."""
    width, height = len(program.cost), len(program.rows)
    elastic = Program("min")
    elastic.add_variables("x", range(width), lower=program.lower, upper=program.upper)
    elastic.add_variables("violation", range(2 * height), cost=1)
    rows = {
        at: {**row, width + at: 1, width + height + at: -1} for at, row in enumerate(program.rows)
    }
    elastic.add_constraints("row", rows, lower=program.row_lower, upper=program.row_upper)
    nearest = _Attempt(elastic, control).solve({}, has_optimum=True)
    if any(nearest.values[width:]):
        return ExactAnswer("infeasible", duals=[program.sign * dual for dual in nearest.duals])

    def homogeneous(sides: Sequence[Side], free: Side = None) -> list[Side]:
        return [free if side is None else 0 for side in sides]

    cone = Program(program.sense)
    lower, upper = homogeneous(program.lower, -1), homogeneous(program.upper, 1)
    cone.add_variables("x", range(width), cost=program.cost, lower=lower, upper=upper)
    lower, upper = homogeneous(program.row_lower), homogeneous(program.row_upper)
    cone.add_constraints("row", dict(enumerate(program.rows)), lower=lower, upper=upper)
    ray = _Attempt(cone, control).solve({}, has_optimum=True).values
    return ExactAnswer("unbounded", nearest.values[:width], ray=ray) if cone.value(ray) else None


def relax(program: Program, control: Control, **options: bool | float | str) -> Outcome:
    """The outcome that `relaxation_checker` checks. When time is up, it may leave a gap."""
    return _outcome(program, best_answer(program, control, **options))


def relax_or_stop(program: Program, control: Control, **options: bool | float | str) -> Outcome:
    """`relax`, for a caller that needs the optimum. Raises Stop when time is up."""
    return _outcome(program, solve_lp(program, control, **options))


def _outcome(program: Program, answer: ExactAnswer) -> Outcome:
    primal = dual = None
    if answer.has_point:
        ray = named(program.variables, answer.ray) if answer.ray else None
        primal = Primal.model_construct(values=named(program.variables, answer.values), ray=ray)
    if answer.has_duals:
        multipliers = named(program.constraints, answer.duals)
        dual = Dual.model_construct(multipliers=multipliers, farkas=answer.state == "infeasible")
    notes = (ROUNDED,) if answer.state == "stopped" else ()
    return Outcome(primal, dual, notes=notes)
