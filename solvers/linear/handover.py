"""HiGHS's own branch and cut, for a program whose tree has not closed."""

import math
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from optbench.lp_models.linear import floats
from optbench.lp_models.model import Floats, Model
from optbench.lp_models.steps import common_step, optimum_step
from optbench.solvers.control import Control
from optbench.solvers.highs import SolverError
from optbench.solvers.integer import solve_integer
from optbench.solvers.linear.cases import Cases
from optbench.solvers.linear.incumbent import Incumbent
from optbench.solvers.linear.scaling import magnitude, shifted
from optbench.validators.core.effort import Stop
from optbench.validators.core.exact import Exact, rational
from optbench.validators.core.linear import Program, Side

_MAX_STEPS_IN_A_COST, _MAX_STEPS_IN_AN_ENTRY = 10**9, 10**5


def bound_by_highs(
    cases: Cases, best: Incumbent, control: Control, options: Mapping[str, bool | float | str]
) -> Exact | float | None:
    """Let HiGHS search, offer the point that it finds, and return its bound if that is credible."""
    program = cases.program
    start = None if best.point is None else floats(best.point)
    step = optimum_step(program)
    unit = _unit(program.cost, step, _MAX_STEPS_IN_A_COST)
    try:
        cases.take_new_rows()
        while True:
            answer = solve_integer(_in_units(program, unit), control, start, **options)
            if answer.values is not None:
                best.offer(cases.completed(answer.values))
            if control.stopped or not cases.take_new_rows():
                break
    except (Stop, SolverError):
        return None
    cost: Exact | float = program.sign * answer.safe_bound
    if math.isfinite(cost):
        cost = Fraction(cost) * unit
        if step or not any(program.cost):
            cost = math.ceil(cost / (step or 1)) * step
        cost = rational(cost + program.sign * program.offset)
    refuted = best.point is not None and cost > best.cost
    return None if refuted or cost == -math.inf else program.sign * cost


def _unit(numbers: Iterable[Exact], step: Exact, most_steps: int) -> Exact:
    """The step if the numbers are not too many of them, or else a unit that centres their sizes."""
    sizes = [max(number, -number) for number in numbers if number] or [1]
    if step and max(sizes) <= most_steps * step:
        return step
    largest = magnitude(max(sizes))
    return shifted(1, max((largest + magnitude(min(sizes))) // 2, largest - 20))


def _floats(numbers: Iterable[Side], unit: Exact = 1, missing: float = math.nan) -> Floats:
    """In this unit. What is too small for a float stays above 0, so that the rule sees it."""
    listed = list(numbers) if unit == 1 else [each and Fraction(each, unit) for each in numbers]
    nearest = floats(listed, missing)
    nearest[[at for at in np.flatnonzero(nearest == 0).tolist() if listed[at]]] = sys.float_info.min
    return nearest


def _in_units(program: Program, unit: Exact) -> Model:
    """The program without its offset, with the objective and each row in a unit of its own."""
    model = Model(program.sense)
    model.add_variables(
        "x",
        range(len(program.cost)),
        cost=_floats(program.cost, unit),
        lower=_floats(program.lower, missing=-math.inf),
        upper=_floats(program.upper, missing=math.inf),
    )
    model.integer = np.array(program.integer, bool)
    entries: list[Exact] = []
    lower: list[Side] = []
    upper: list[Side] = []
    for row, low, high in zip(program.rows, program.row_lower, program.row_upper, strict=True):
        step = common_step(row.values())
        size = _unit(row.values(), step, _MAX_STEPS_IN_AN_ENTRY)
        if size == 1:
            entries += row.values()
        else:
            entries += (Fraction(entry, size) for entry in row.values())
            low, high = low and Fraction(low, size), high and Fraction(high, size)
        if size == step and all(map(program.integer.__getitem__, row)):
            low, high = low and math.ceil(low), high and math.floor(high)
        lower.append(low)
        upper.append(high)
    rows = np.repeat(np.arange(len(lower)), np.fromiter(map(len, program.rows), int))
    columns = np.fromiter((column for row in program.rows for column in row), int)
    model.add_constraints(
        "row",
        range(len(lower)),
        (rows, columns, _floats(entries)),
        lower=_floats(lower, missing=-math.inf),
        upper=_floats(upper, missing=math.inf),
    )
    return model
