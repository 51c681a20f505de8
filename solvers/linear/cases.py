"""The LP of each case of a branch tree, and the bound that its duals give."""

import math
import statistics
import time
from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optbench.lp_models.linear import floats, to_model
from optbench.lp_models.model import Floats, Model
from optbench.lp_models.steps import objective_step
from optbench.solvers.control import Control
from optbench.solvers.highs import Answer, LinearProgram, SolverError, compressed
from optbench.solvers.linear.refinement import Refinement, polished
from optbench.solvers.linear.scaling import magnitude, shifted
from optbench.solvers.linear.simplex import ExactAnswer, Simplex
from optbench.solvers.linear.tree import Cost, Duals, Path
from optbench.validators.core.exact import Exact, rational, scaled
from optbench.validators.core.linear import Program, Side
from optbench.validators.core.linear_case import Case, Goal
from optbench.validators.core.linear_tree import Leaf, objective_of, value_of

TOLERANCE = 1e-6
ANY_SIZE = {"small_matrix_value": 1e-12, "large_matrix_value": math.inf, "infinite_bound": math.inf}
NOISE = 2e-14
"""The error that is allowed for in a sum of floats, relative to the sizes of its terms."""
_QUICK_LP = 30_000
"""With no more nonzeros, an LP ends too soon for Ctrl-C to matter."""
_MAX_BITS = 120
_TIMED = 32
"""One leaf in so many is shown to the kernel, to learn how long the check will take."""


class Estimate(NamedTuple):
    """A bound and the reduced costs in floats, when minimising, and the bound's greatest error."""

    bound: float
    reduced: Floats
    error: float


def exact_leaf(answer: ExactAnswer) -> Leaf:
    """The leaf of exact duals, or of exact Farkas multipliers."""
    whole, scale = scaled(answer.duals)
    rows = tuple(row for row, multiplier in enumerate(whole) if multiplier)
    scale *= answer.state != "infeasible"
    return Leaf.model_construct(rows=rows, multipliers=tuple(whole[r] for r in rows), scale=scale)


def _with_rows_near_one(model: Model) -> tuple[Model, Floats]:
    """The model with each very large or very small row times a power of two, and those factors."""
    starts, columns, entries = model.rowwise()
    owners, largest = (
        np.repeat(np.arange(len(starts) - 1), np.diff(starts)),
        np.zeros(len(starts) - 1),
    )
    np.maximum.at(largest, owners, np.abs(entries))
    sizes = np.frexp(largest)[1]
    factors = np.ldexp(1.0, np.where((sizes > 24) | (sizes < -10), -sizes, 0).clip(-1000, 500))
    if (factors == 1).all():
        return model, factors
    near = Model(model.sense)
    near.add_variables(
        "x", range(len(model.cost)), cost=model.cost, lower=model.lower, upper=model.upper
    )
    with np.errstate(over="ignore"):
        lower, upper = model.row_lower * factors, model.row_upper * factors
    term = owners, columns, entries * factors[owners]
    near.add_constraints("row", range(len(factors)), term, lower=lower, upper=upper)
    return near, factors


class Cases:
    """One live LP, whose bounds are moved from case to case."""

    def __init__(self, program: Program, control: Control, step: Exact | None = None) -> None:
        self.program, self.control = program, control
        self.model = to_model(program)
        self.width = len(program.cost)
        self.step = objective_step(program) if step is None else step
        largest = max((magnitude(cost) for cost in program.cost if cost), default=0)
        self.shift = -largest if abs(largest) > 20 else 0
        """HiGHS's objective is the program's, without its offset, times 2^shift."""
        self.model.offset = 0
        if self.shift:
            self.model.cost = floats(shifted(cost, self.shift) for cost in program.cost)
        self._scaled, self._factors = _with_rows_near_one(self.model)
        self.lp = LinearProgram(self._scaled, control, **ANY_SIZE)
        if self.lp.entries <= _QUICK_LP:
            self.lp.run_to_the_end()
        self._root = self._box = np.r_[self.model.lower, -self.model.upper]
        self._known: tuple[Path, Floats] = None, self._root
        self.solves, self.work = 0, 0.0
        """The LPs solved, and about the microseconds that they took, by a count of pivots."""
        self._offset = program.sign * program.offset
        self._grain = float(floats([shifted(self.step, self.shift)])[0])
        """The step in the LP's units."""
        self._leaves, self._seconds = 0, deque[float](maxlen=64)
        self._weigh()

    def _weigh(self) -> None:
        """Per row, the most that its terms and sides can be in size; infinite without a box."""
        model, self._refinement = self.model, Refinement(self.program, self.control)
        starts, self._columns, self._entries = model.rowwise()
        self.lengths = np.diff(starts)
        self._owners = np.repeat(np.arange(self.rows), self.lengths)
        reach = np.maximum(np.abs(model.lower), np.abs(model.upper))
        sides = np.abs(np.nan_to_num([model.row_lower, model.row_upper], posinf=0, neginf=0))
        with np.errstate(all="ignore"):
            sizes = np.abs(self._entries) * reach[self._columns]
            self.weights = np.bincount(self._owners, sizes, self.rows) + sides.max(axis=0)
            self._cost_weight = float(np.abs(model.cost) @ reach) + 1e-200
            total = self._cost_weight + self.weights.sum()
        self.is_boxed = bool(total < 1e100)
        self._total_weight = float(self.weights.sum()) + 1 if self.is_boxed else 2.0**12

    @property
    def rows(self) -> int:
        """How many of the program's rows the LP has."""
        return len(self.model.row_lower)

    @property
    def seconds_per_leaf(self) -> float:
        """How long the kernel takes over a leaf. It matters under a time limit only."""
        # The median passes over the pauses of the garbage collector and of other threads.
        return 1.3 * statistics.median(self._seconds) if self._seconds else 0

    def box(self, path: Path) -> Floats:
        """The lower and the negated upper bounds in a case. The array is not to be changed."""
        (known, box), changes, way = self._known, [], path
        while way is not known and way is not None:
            changes.append(way)
            way = way[0]
        box = box if way is known else self._root
        if changes:
            box = box.copy()
            for _, places, bounds in reversed(changes):
                box[places] = bounds
        self._known = path, box
        return box

    def _move_to(self, box: Floats) -> None:
        differs = box != self._box
        moved = (differs[: self.width] | differs[self.width :]).nonzero()[0]
        self.lp.set_bounds(moved, box[moved], -box[self.width + moved])
        self._box = box
        self.solves += 1

    def _count(self, iterations: int) -> None:
        self.work += 300 + (20 + max(iterations, 0)) * (8 + (self.rows + self.width) / 20)

    def solve(self, path: Path) -> Answer:
        """The case's LP in floats."""
        self._move_to(self.box(path))
        try:
            answer = self.lp.solve()
        except SolverError:
            zeros = np.zeros(self.width)
            answer = Answer("stopped", math.nan, zeros, zeros, zeros, 0)
        self._count(answer.iterations)
        return answer

    def probe(self, path: Path) -> float:
        """The cost of a case that is only tried out, in the LP's units; nan if HiGHS fails."""
        known = self._known
        self._move_to(self.box(path))
        self._known = known
        try:
            state, objective, iterations = self.lp.objective()
        except SolverError:
            return math.nan
        self._count(iterations)
        return math.inf if state == "infeasible" else self.program.sign * objective

    def take_new_rows(self) -> bool:
        """Give the LP the rows that were appended to the program, and say if there were any."""
        program, known = self.program, self.rows
        if not (rows := program.rows[known:]):
            return False
        members = [np.fromiter(row, int, len(row)) for row in rows]
        starts, columns, entries = matrix = compressed(members, [floats(r.values()) for r in rows])
        lower = floats(program.row_lower[known:], -math.inf)
        upper = floats(program.row_upper[known:], math.inf)
        term = np.repeat(np.arange(len(rows)), np.diff(starts)), columns, entries
        labels = range(len(rows))
        self.model.add_constraints(f"from {known}", labels, term, lower=lower, upper=upper)
        self.lp.add_rows(matrix, lower, upper)
        self._factors = np.r_[self._factors, np.ones(len(rows))]
        if self._scaled is not self.model:
            self._scaled.add_constraints(f"from {known}", labels, term, lower=lower, upper=upper)
        self._weigh()
        return True

    def in_floats(self, cost: Cost) -> float:
        """A cost in the units of the LP's answers, negated when maximising."""
        if isinstance(cost, float):
            return cost
        if self.shift or self._offset:
            cost = shifted(cost - self._offset, self.shift)
        try:
            return float(cost)
        except OverflowError:
            return float(floats([cost])[0])

    def _rounded_up(self, cost: Exact) -> Exact:
        """From a cost without the offset to the next one that can occur."""
        return rational(self._offset + (-(-cost // self.step) * self.step if self.step else cost))

    def _changes(self, path: Path) -> list[tuple[int, bool, int]]:
        """Each bound on the way to a case: the variable, whether it is a lower one, the value."""
        changes = []
        while path is not None:
            path, places, bounds = path
            for place, bound in zip(map(int, places), map(int, bounds), strict=True):
                above = place < self.width
                changes.append((place % self.width, above, bound if above else -bound))
        return changes

    def solve_exactly(self, path: Path) -> ExactAnswer | None:
        """The case's LP in exact numbers, from the last basis."""
        box: tuple[list[Side], list[Side]] = list(self.program.lower), list(self.program.upper)
        for column, above, bound in reversed(self._changes(path)):
            box[not above][column] = bound
        self.work += 20 * (self.width + len(self._entries))
        simplex = Simplex(self.program, polished(self.lp), box)
        return self._refinement.finished(simplex) or simplex.run(self.control)

    @cached_property
    def _kernel(self) -> tuple[Case, Goal]:
        case = Case(self.program)
        return case, objective_of(case)._replace(step=0)

    def shown(self, leaf: Leaf | Duals, path: Path) -> Cost:
        """What the kernel will make of a leaf."""
        (case, objective), sign = self._kernel, self.program.sign
        for column, above, bound in self._changes(path):
            case.limit(column, above, bound * case.unit)
        for row in leaf.rows:
            case.row(int(row))
        started = time.monotonic()
        leaf = leaf if isinstance(leaf, Leaf) else leaf.leaf()
        least = case.bound(objective, leaf.scale, leaf.rows, [sign * y for y in leaf.multipliers])
        self._seconds.append(time.monotonic() - started)
        case.undo((0, 0))
        cost = sign * value_of(self.program, objective, least)
        return cost if isinstance(cost, float) else self._rounded_up(cost - self._offset)

    def bound(self, duals: Duals, path: Path, target: Cost) -> tuple[Cost, Estimate | None]:
        """`shown`, or a little less where that cannot keep it from reaching the target."""
        if not self.is_boxed:
            return self.shown(duals, path), None
        if self._leaves % _TIMED == 0 and self.control.deadline < math.inf:
            self.shown(duals, path)
        self._leaves += 1
        estimate = value, _, error = self._estimate(duals, self.box(path))
        if duals.bits is None:
            return math.inf if value > error else self.shown(duals, path), None
        if not error < (self._grain / 16 or TOLERANCE * max(1, abs(value))):
            return self.shown(duals, path), None
        if not self.step and abs(value - self.in_floats(target)) <= 2 * error:
            return self.shown(duals, path), estimate
        if self.step:
            steps = math.ceil((value - error) / self._grain) if self._grain > 1e-200 else None
            if steps is not None:
                return rational(self._offset + steps * self.step), estimate
        return self._rounded_up(shifted(Fraction(value - error), -self.shift)), estimate

    def _estimate(self, duals: Duals, box: Floats) -> Estimate:
        model, sign, rows = self.model, self.program.sign, duals.rows
        used = duals.whole * (sign * 2.0 ** (0 if duals.bits is None else self.shift - duals.bits))
        prices = np.zeros(self.rows)
        prices[rows] = used
        sums = np.bincount(self._columns, self._entries * prices[self._owners], self.width)
        reduced: Floats = np.negative(sums, dtype=float)
        size = float(np.abs(used) @ self.weights[rows])
        if duals.bits is not None:
            reduced, size = reduced + sign * model.cost, size + self._cost_weight
        value = used @ np.where(used > 0, model.row_lower[rows], model.row_upper[rows])
        value += reduced @ np.where(reduced > 0, box[: self.width], -box[self.width :])
        return Estimate(float(value), reduced, NOISE * size)

    def rounded_duals(self, answer: Answer) -> Duals | None:
        """The last solve's duals or dual ray, in as few digits as are likely to do."""
        if answer.state == "optimal":
            loss = self._grain * 2**-10 or max(1, abs(answer.objective)) * 2**-24
            bits = min(max(math.frexp(self._total_weight / loss)[1], 16), _MAX_BITS)
            return self._rounded(answer.duals * self._factors * 2.0**bits, bits + self.shift)
        ray = self.lp.dual_ray() if answer.state == "infeasible" else None
        if ray is None or not ray.any():
            return None
        bits = min(max(math.frexp(self._total_weight)[1] + 16, 30), _MAX_BITS)
        size = self.program.sign * 2.0**bits / np.abs(ray).max()
        return self._rounded(ray * self._factors * size, None)

    def _rounded(self, duals: Floats, bits: int | None) -> Duals:
        whole, model = np.rint(duals), self.model
        sides = np.where(self.program.sign * whole > 0, model.row_lower, model.row_upper)
        rows = ((whole != 0) & np.isfinite(sides) & np.isfinite(whole)).nonzero()[0]
        return Duals(rows.astype(np.int32), whole[rows], bits)

    def completed(self, values: Floats) -> Sequence[Exact] | None:
        """An exact point with these values, rounded, on the integer variables, if one is found."""
        program = self.program
        rounded: list[Exact] = [round(value) for value in values.tolist()]
        if all(program.integer):
            return rounded
        lower, upper = (
            [
                x if whole else side
                for x, whole, side in zip(rounded, program.integer, sides, strict=True)
            ]
            for sides in (program.lower, program.upper)
        )
        columns = np.flatnonzero(self.model.integer)
        fixed = np.rint(values[columns])
        # The time limit may have passed, and a solution that was found should not be lost to it.
        grace = Control(0.2) if self.control.stopped else self.control
        lp = LinearProgram(self._scaled, grace, **ANY_SIZE)
        lp.set_bounds(columns, fixed, fixed)
        if lp.solve().state != "optimal":
            return None
        answer = Simplex(program, lp.basis(), (lower, upper)).run(grace)
        return answer.values if answer and answer.state == "optimal" else None
