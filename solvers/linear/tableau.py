"""Branch and bound on a tiny integer program, by the dual simplex method on integers.

Setting HiGHS up takes longer than all of this. The tableau is kept over one denominator, whose
divisions are exact (Edmonds 1967), so its last row is a leaf as it stands, at any size of numbers.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from optbench.lp_models.steps import objective_step, optimum_step
from optbench.solvers.control import Control
from optbench.solvers.linear.cutoff import Cutoff
from optbench.solvers.linear.incumbent import Incumbent
from optbench.validators.core.exact import Exact, rational
from optbench.validators.core.linear import Program
from optbench.validators.core.linear_case import Case
from optbench.validators.core.linear_tree import Leaf, Node, Split, objective_of

_MAX_ENTRIES = 1_200
_MAX_WORK = 1_500_000
"""In entries that are worked out: about a fifth of a second."""
_MAX_DEPTH = 150
_FAR = 2**70
"""Stands in for the bound that a variable lacks, until a pivot takes the variable away from it."""


class _GaveUp(Exception):
    """The program is one for HiGHS after all."""


@dataclass(slots=True)
class _Tableau:
    """Each basic variable, and last the cost, by the other variables' moves from where they rest.

    A row ends with its value. Rows are replaced and never changed, so that cases can share them.
    """

    rows: list[list[int]]
    denominator: int
    basic: list[int]
    others: list[int]
    resting: list[int]

    def copy(self) -> "_Tableau":
        return _Tableau(
            self.rows[:], self.denominator, self.basic[:], self.others[:], self.resting[:]
        )

    def pivot(self, at: int, place: int, bound: int) -> None:
        """The basic variable of a row goes to a bound, and the variable at this place enters."""
        rows, old = self.rows, self.denominator
        leaving = rows[at][:]
        leaving[-1] -= bound * old
        new, sign = abs(leaving[place]), 1 if leaving[place] > 0 else -1
        sparse = [pair for pair in enumerate(leaving) if pair[1]] if new == old else None
        for number, row in enumerate(rows):
            if number == at:
                rows[at] = row = [-entry for entry in leaving] if sign > 0 else leaving[:]
                row[place] = sign * old
                row[-1] += self.resting[place] * new
            elif factor := sign * row[place]:
                if sparse:
                    row = row[:]
                    for other, entry in sparse:
                        row[other] -= factor * entry // old
                else:
                    row = [(a * new - factor * b) // old for a, b in zip(row, leaving, strict=True)]
                rows[number] = row
                row[place] = factor
            elif new != old:
                rows[number] = [entry * new // old for entry in row]
        self.basic[at], self.others[place] = self.others[place], self.basic[at]
        self.resting[place], self.denominator = bound, new


def is_tiny(program: Program) -> bool:
    """Whether `tiny_proof` is worth a try."""
    return (len(program.rows) + 1) * len(program.cost) <= _MAX_ENTRIES


def tiny_proof(best: Incumbent, control: Control, nodes: float) -> tuple[Node, ...] | None:
    """The tree that closes the program, or None if that takes too long. Raises Stop.

    The best point is offered in any case.
    """
    program, cutoff = best.program, None
    step = objective_step(program)
    if not step and (loads := Cutoff(program)).has_loads and loads.covers_every_row:
        step, cutoff = optimum_step(program), loads
    search = _Search(program, control, step, nodes)
    try:
        tree: list[Node] = list(search.run())
    except (_GaveUp, OverflowError):
        return None
    finally:
        best.offer(search.point)
    if cutoff is None or not search.short:
        return tuple(tree)
    # The kernel knows no step for a continuous objective, so it is shown the loads' rows.
    best_cost = (best.cost - program.sign * program.offset) * search.objective.denominator
    short = {id(leaf) for leaf, cost in search.short if cost < best_cost * search.unit}
    tree = [cutoff.restated(n) if isinstance(n, Leaf) and id(n) in short else n for n in tree]
    return cutoff.around(tree, best.cost)


class _Search:
    """The variables are the columns and then the rows' sums, all times the case's unit."""

    def __init__(self, program: Program, control: Control, step: Exact, nodes: float) -> None:
        self.program, self.control, self.nodes = program, control, nodes
        self.case = case = Case(self.program)
        self.width, self.unit = len(case.lower), case.unit
        self.rows = [case.row(number) for number in range(len(self.program.rows))]
        self.objective = objective_of(case).row
        self.lower = case.lower + [row.lower and row.lower * case.unit for row in self.rows]
        self.upper = case.upper + [row.upper and row.upper * case.unit for row in self.rows]
        self.integer = self.program.integer + [False] * len(self.rows)
        self.step = step * self.objective.denominator * case.unit
        self.closing: tuple[int, int, bool] | None = None
        """A case closes at a cost above this fraction, or if the flag is set, also at it."""
        self.point: list[Exact] | None = None
        self.keeps_short = bool(step) and not objective_of(case).step
        self.short: list[tuple[Leaf, Fraction]] = []
        """The leaves that were closed by a step that the kernel does not know, and their costs."""
        self.cases = self.work = 0
        self.influence = [0.0] * self.width
        """How much each variable weighs in its rows."""

    def run(self) -> list[Leaf | Split]:
        if self.case.crossed:
            return [Leaf.model_construct(rows=(), multipliers=(), scale=1)]
        for row in self.rows:
            total = sum([abs(entry) for _, entry in row.terms])
            for column, entry in row.terms:
                self.influence[column] += abs(entry) / total
        costs, resting, far = dict(self.objective.terms), [], set()
        for column in range(self.width):
            low, high, cost = self.lower[column], self.upper[column], costs.get(column, 0)
            if self.integer[column] and ((low or 0) % self.unit or (high or 0) % self.unit):
                raise _GaveUp
            bound = high if cost < 0 or (not cost and low is None) else low
            if bound is None and cost:
                far.add(column)
                bound = (low or 0) + _FAR if cost < 0 else (high or 0) - _FAR
            resting.append(bound or 0)
        rows = []
        for row in (*self.rows, self.objective):
            rows.append(dense := [0] * (self.width + 1))
            for column, entry in row.terms:
                dense[column] = entry
                dense[-1] += entry * resting[column]
        columns = list(range(self.width + len(self.rows)))
        tableau = _Tableau(rows, 1, columns[self.width :], columns[: self.width], resting)
        if far:
            self._solve(tableau)
            for variable, value in zip(tableau.others, tableau.resting, strict=True):
                if variable in far and value not in (self.lower[variable], self.upper[variable]):
                    raise _GaveUp
        return self._tree(tableau, 0)

    def _tree(self, tableau: _Tableau, depth: int) -> list[Leaf | Split]:
        self.cases += 1
        if self.cases > self.nodes or depth > _MAX_DEPTH:
            raise _GaveUp
        if self.cases % 64 == 0:
            self.control.check()
        if leaf := self._solve(tableau):
            return [leaf]
        if (choice := self._choice(tableau)) is None:
            self._keep(tableau)
            return [self._leaf(tableau, -1, 1)]
        column, at, up_first = choice
        parts: dict[bool, list[Leaf | Split]] = {}
        for above in (up_first, not up_first):
            bounds = self.lower if above else self.upper
            before, bounds[column] = bounds[column], (at + above) * self.unit
            parts[above] = self._tree(tableau if parts else tableau.copy(), depth + 1)
            bounds[column] = before
        return [Split.model_construct(column=column, at=at), *parts[False], *parts[True]]

    def _solve(self, tableau: _Tableau) -> Leaf | None:
        """The leaf that closes the case, or None once the tableau is optimal."""
        lower, upper, rows = self.lower, self.upper, tableau.rows
        while True:
            denominator = tableau.denominator
            if self.closing:
                top, bottom, inclusive = self.closing
                if rows[-1][-1] * bottom + inclusive > top * denominator:
                    leaf = self._leaf(tableau, -1, 1)
                    if self.keeps_short:
                        self.short.append((leaf, Fraction(rows[-1][-1], denominator)))
                    return leaf
            worst, at, bound, sign = 0, 0, 0, 0
            for number, variable in enumerate(tableau.basic):
                value, low, high = rows[number][-1], lower[variable], upper[variable]
                if low is not None and low * denominator - value > worst:
                    worst, at, bound, sign = low * denominator - value, number, low, 1
                elif high is not None and value - high * denominator > worst:
                    worst, at, bound, sign = value - high * denominator, number, high, -1
            if not sign:
                return None
            if (place := self._entering(tableau, rows[at], sign)) is None:
                return self._leaf(tableau, at, -sign)
            self.work += 1 + len(rows) * (self.width + 8) * (1 + denominator.bit_length() // 100)
            if self.work > _MAX_WORK:
                raise _GaveUp
            tableau.pivot(at, place, bound)

    def _entering(self, tableau: _Tableau, row: list[int], sign: int) -> int | None:
        """The place of the variable that moves a row this way at the least cost."""
        lower, upper, costs, resting = self.lower, self.upper, tableau.rows[-1], tableau.resting
        best, top, bottom = None, 1, 0
        for place, variable in enumerate(tableau.others):
            if entry := row[place]:
                if resting[place] == (upper if entry * sign > 0 else lower)[variable]:
                    continue
                cost, entry = abs(costs[place]), abs(entry)
                if (order := cost * bottom - top * entry) < 0 or (not order and entry > bottom):
                    best, top, bottom = place, cost, entry
        return best

    def _choice(self, tableau: _Tableau) -> tuple[int, int, bool] | None:
        """The split whose first pivots cost most (Driebeek 1966), and whether to go up first."""
        rows, denominator = tableau.rows, tableau.denominator
        whole = denominator * self.unit
        fractional = [
            (variable, row)
            for variable, row in zip(tableau.basic, rows, strict=False)
            if self.integer[variable] and row[-1] % whole
        ]
        best, choice = (-1.0, 0.0), None
        for variable, row in fractional:
            at, rest = divmod(row[-1], whole)
            down, up = rest / whole, 1 - rest / whole
            score = 0.0
            if len(fractional) > 1:
                rises = []
                for sign, distance in ((-1, down), (1, up)):
                    place = self._entering(tableau, row, sign)
                    rate = math.inf if place is None else abs(rows[-1][place] / row[place])
                    rises.append(min(rate, 1e100) * distance + 1e-9)
                score = rises[0] * rises[1]
            if (score, self.influence[variable]) > best:
                best, choice = (score, self.influence[variable]), (variable, at, up <= down)
        return choice

    def _keep(self, tableau: _Tableau) -> None:
        """The tableau's point is the best so far."""
        denominator = tableau.denominator
        values = dict(zip(tableau.others, (x * denominator for x in tableau.resting), strict=True))
        values.update(zip(tableau.basic, (row[-1] for row in tableau.rows), strict=False))
        whole = denominator * self.unit
        self.point = [
            rational(Fraction(x, whole)) if x % whole else x // whole
            for x in map(values.__getitem__, range(self.width))
        ]
        closing = Fraction(tableau.rows[-1][-1], denominator) - self.step
        self.closing = closing.numerator, closing.denominator, not self.step

    def _leaf(self, tableau: _Tableau, at: int, sign: int) -> Leaf:
        """The duals of the cost's row, at -1, or the Farkas multipliers of another one."""
        entries, width = tableau.rows[at], self.width
        sign *= self.program.sign
        used = {
            variable - width: sign * entries[place]
            for place, variable in enumerate(tableau.others)
            if variable >= width and entries[place]
        }
        if at >= 0 and tableau.basic[at] >= width:
            used[tableau.basic[at] - width] = -sign * tableau.denominator
        whole = [y * self.rows[number].denominator for number, y in used.items()]
        scale = tableau.denominator * self.objective.denominator if at < 0 else 0
        if (common := math.gcd(scale, *whole)) > 1:
            whole, scale = [y // common for y in whole], scale // common
        return Leaf.model_construct(rows=tuple(used), multipliers=tuple(whole), scale=scale)
