"""HiGHS as an ILP solver, and the one rule for when its bound is reported with `proof: solver`.

Its tolerances are absolute: it takes a number within 1e-6 of a whole one as whole, overlooks a
reduced cost below 1e-7, and drops a coefficient of 1e-9. So it is believed only about a model whose
numbers are all far from those, and its bound is weakened by what they could still have hidden.
"""

import copy
import math
from dataclasses import dataclass

import numpy as np

from optbench.lp_models.model import Floats, Model
from optbench.solvers.control import Control
from optbench.solvers.highs import LinearProgram, State
from optbench.solvers.linear.propagation import Inequalities

_PRIMAL_TOLERANCE, _DUAL_TOLERANCE, _ROUNDING = 1e-6, 1e-7, 1e-9
_SMALLEST, _LARGEST_ENTRY, _LARGEST_SIDE = 1e-4, 1e5, 1e8
_ROUNDS = 5


@dataclass(frozen=True)
class IntegerAnswer:
    """The best point found, if any, and HiGHS's bound on the optimum.

    Where HiGHS is not to be believed, the state is "stopped" and the bound says nothing.
    """

    state: State
    values: Floats | None
    bound: float
    safe_bound: float
    """The bound less what the tolerances could hide. Only this one may go into a result."""


def solve_integer(
    model: Model, control: Control, start: Floats | None = None, **options: bool | float | str
) -> IntegerAnswer:
    """Solve at zero gap. A time limit or Ctrl-C gives the state "stopped" and the best so far."""
    program = LinearProgram(model, control, **options)
    state, values, bound = program._branch_and_cut(np.flatnonzero(model.integer), start)
    if values is not None:
        values[model.integer] = np.round(values[model.integer])
    sign = 1 if model.sense == "min" else -1
    error = _possible_error(model, start if values is None else values)
    if error == math.inf:
        return IntegerAnswer("stopped", values, -sign * math.inf, -sign * math.inf)
    if state == "infeasible" and start is None:
        return IntegerAnswer(state, None, sign * math.inf, sign * math.inf)
    if state in ("infeasible", "unbounded") or not math.isfinite(bound):
        return IntegerAnswer("stopped", values, -sign * math.inf, -sign * math.inf)
    return IntegerAnswer(state, values, bound, bound - sign * (error + _ROUNDING * abs(bound)))


def _within(numbers: Floats, largest: float) -> bool:
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    return bool(((sizes >= _SMALLEST) & (sizes <= largest)).all())


def _possible_error(model: Model, point: Floats | None) -> float:
    """By how much the tolerances could move the optimum; infinite if there is no telling."""
    rows = Inequalities.of(model)
    with np.errstate(all="ignore"):
        widths = model.upper - model.lower, model.row_upper - model.row_lower
    sides = np.concatenate([rows.sides, model.lower, model.upper, *widths])
    if not (_within(rows.entries, _LARGEST_ENTRY) and _within(sides, _LARGEST_SIDE)):
        return math.inf
    ranges = _ranges(model, point)
    endless = np.flatnonzero(ranges > _LARGEST_SIDE)
    # Along a chain of variables without bounds, moderate ratios multiply to any size.
    if rows.spread() > _LARGEST_ENTRY or rows.spread(endless) > 1:
        return math.inf
    if not _within(model.cost[endless], math.inf):
        return math.inf
    ranges[endless] = 0
    dearest = np.abs(model.cost).max(initial=1)
    return float(_PRIMAL_TOLERANCE * dearest + _DUAL_TOLERANCE * ranges.sum())


def _ranges(model: Model, point: Floats | None) -> Floats:
    """How far each variable can move among the points that are no worse than this one."""
    if point is not None:
        model, sign = copy.deepcopy(model), 1 if model.sense == "min" else -1
        terms = 0, np.arange(len(point)), sign * model.cost
        model.add_constraints("no worse", [0], terms, upper=sign * model.cost @ point)
    rows, box = Inequalities.of(model), (model.lower, model.upper)
    for _ in range(_ROUNDS):
        box = rows.narrowed(*box)
    return np.maximum(box[1] - box[0], 0)
