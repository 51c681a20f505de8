"""HiGHS's word reaches a result only where it is true, whatever the size of the numbers."""

import itertools
import math
import random
from fractions import Fraction

import pytest

import optbench
from optbench.lp_models.model import Model
from optbench.lp_models.steps import optimum_step
from optbench.solvers.control import Control
from optbench.solvers.integer import solve_integer
from optbench.solvers.linear.branch_and_bound import branch_and_bound
from optbench.validators.core.linear import Program

SIZES = [Fraction(10) ** power for power in (-12, -9, -6, -3, 0, 3, 6, 7, 9, 12, 15)]


def knapsack(costs, weights, room):
    program = Program("max")
    program.add_variables("x", range(len(costs)), cost=costs, upper=1, integer=True)
    program.add_constraints("room", {0: dict(enumerate(weights))}, upper=room)
    best = {0: 0}
    for cost, weight in zip(costs, weights, strict=True):
        for used, gain in list(best.items()):
            if used + weight <= room:
                best[used + weight] = max(best.get(used + weight, 0), gain + cost)
    return program, max(best.values())


def word_on(program):
    return branch_and_bound(program, Control(), nodes=0).solver_bound


@pytest.mark.parametrize("size", SIZES, ids=float)
def test_near_ties_in_the_costs_never_give_a_false_bound(size):
    draw = random.Random(str(size))
    weights = [draw.randint(20, 60) for _ in range(14)]
    costs = [weight * size + draw.randint(0, 3) for weight in weights]
    program, optimum = knapsack(costs, weights, sum(weights) // 2)
    assert optimum <= word_on(program) <= optimum * Fraction(1001, 1000)


@pytest.mark.parametrize("size", SIZES, ids=float)
def test_near_ties_in_a_row_never_give_a_false_bound(size):
    draw = random.Random(str(size))
    weights = [draw.randint(2, 6) * size + draw.randint(0, 3) for _ in range(9)]
    program, optimum = knapsack([draw.randint(1, 9) for _ in weights], weights, sum(weights[:4]))
    word = word_on(program)
    assert word is None or word >= optimum


@pytest.mark.parametrize("size", SIZES, ids=float)
def test_a_mere_change_of_units_keeps_the_word(size):
    draw = random.Random(1)
    weights = [draw.randint(20, 60) / size for _ in range(10)]
    costs = [draw.randint(20, 60) * size for _ in weights]
    program, optimum = knapsack(costs, weights, sum(weights) / 2)
    assert word_on(program) == optimum


@pytest.mark.parametrize("size", [*SIZES[:4], Fraction(1, 10**400)], ids=float)
@pytest.mark.parametrize("links", [1, 4])
def test_a_small_coefficient_does_not_make_a_program_infeasible(size, links):
    program = Program("min")
    program.add_variables("even", range(2), upper=5, integer=True)
    program.add_variables("z", range(links + 1), cost=[0] * links + [1], integer=True)
    program.integer[2:-1] = [False] * links
    program.add_constraints("odd", {0: {0: 2, 1: -2, 2: 1}}, lower=1, upper=1)
    chain = {at: {2 + at: 1, 3 + at: -size} for at in range(links)}
    program.add_constraints("chain", chain, lower=0, upper=0)
    word = word_on(program)
    assert word is None or word <= size**-links


@pytest.mark.parametrize("size", SIZES, ids=float)
def test_a_continuous_makespan_is_bounded_truly(size):
    draw = random.Random(str(size))
    times = [draw.randint(1, 9) * size + draw.randint(0, 2) for _ in range(7)]
    program = Program("min")
    program.add_variables("first", range(7), upper=1, integer=True)
    program.add_variables("end", [0], cost=1)
    loads = {sign: {7: 1} | {at: sign * time for at, time in enumerate(times)} for sign in (-1, 1)}
    program.add_constraints("load", loads, lower=[0, sum(times)])
    firsts = (sum(itertools.compress(times, x)) for x in itertools.product((0, 1), repeat=7))
    optimum = min(max(load, sum(times) - load) for load in firsts)
    assert optimum % optimum_step(program) == 0
    word = word_on(program)
    assert word == optimum if size in (1, 1000) else word is None or word <= optimum


@pytest.mark.parametrize(("side", "state"), [(3, "infeasible"), (10**15 + 1, "stopped")])
def test_the_rule_holds_for_every_caller(side, state):
    model = Model("min")
    x = model.add_variables("x", range(2), cost=1, integer=True)
    model.add_constraints("odd", [0], (0, x, 2), lower=side, upper=side)
    answer = solve_integer(model, Control())
    assert (answer.state, answer.safe_bound) == (state, math.inf if side == 3 else -math.inf)


def test_a_dropped_coefficient_is_not_reported_as_infeasible():
    row = {"terms": {"x": 2, "y": -2, "z": "1e-9"}, "lower": 1, "upper": 1}
    fields = {"sense": "min", "objective": {"z": 1}, "constraints": {"odd": row}}
    result = optbench.solve("lp", fields | {"integers": ["x", "y", "z"]}, nodes=20)
    assert result.status != "infeasible"
    assert result.bound <= 10**9
