"""Graph protection on trees, a river and landscapes, beside the textbook models on HiGHS.

python -m benchmarks.graph_protection DATA/fire

A target is a proof of the optimum in so many seconds; on a landscape, a checked bound within 1.15
times the value.
"""

import argparse
import math
import sys
from pathlib import Path

import optbench
from benchmarks.limits import Case
from benchmarks.measure import measure, print_header, print_row, summary
from optbench.lp_models.linear import to_model
from optbench.solvers.control import Control
from optbench.solvers.graph_protection.column_generation import listed_lp
from optbench.solvers.integer import solve_integer
from optbench.validators.core.effort import Effort, Stop, TooLong
from optbench.validators.graph_protection.programs import integer_program

NAME = "graph-protection"
LIMIT_CASES = [
    Case("random", 14_000),
    Case("random", 50_000),
    Case("grid", 40_000),
    Case("grid", 2_500, {"fires": 30}),
]


def cases(data):
    """Each a title, a command, how to get the instance, and any target in seconds."""
    river = {"instance": data / "rivers/new_hope.csv", "value": "area_sqkm", "budget": 20}
    path = {"edges": [(at, at + 1) for at in range(9_999)]}
    star = {"edges": [(0, leaf) for leaf in range(1, 10_000)]}
    lands = [
        (20, 15, "0.01"),
        (20, 40, "0.02"),
        (40, 40, "0.01"),
        (40, 40, "0.002"),
        (40, 120, "0.005"),
        (40, 120, "0.02"),
        (40, 40, "0.05"),
    ]
    return [
        ("tree 14", "relax", {"size": 14}, None),
        *((f"tree 200, seed {s}", "relax", {"size": 200, "seed": s}, 5) for s in range(3)),
        ("tree 20", "solve", {"size": 20}, None),
        ("river, p = 0.01", "solve", river | {"ignition": "0.01"}, 15),
        ("river, p = 0.001", "solve", river | {"ignition": "0.001"}, 15),
        ("river, cost by length", "solve", river | {"ignition": "0.01", "cost": "length_km"}, 15),
        *((f"tree 3000, seed {s}", "solve", {"size": 3000, "seed": s}, 60) for s in range(3)),
        ("tree 200, 10 scenarios", "solve", {"size": 200, "fires": 10}, None),
        *(
            (f"large {family}", "solve", {"family": family, "size": 10_000}, 20)
            for family in ("knapsack-star", "wide-star", "gap-path")
        ),
        *(
            (
                f"large {name}, p = {p}",
                "solve",
                {"instance": graph, "budget": budget, "ignition": p},
                20,
            )
            for name, graph in (("path", path), ("star", star))
            for budget, p in ((10, "0.0001"), (100, "0.01"))
        ),
        *(
            (
                f"landscape {side} x {side}, B = {budget}, p = {p}",
                "solve",
                {
                    "instance": data / f"landscapes/Sub{side}x{side}/Forest.asc",
                    "budget": budget,
                    "ignition": p,
                },
                60,
            )
            for side, budget, p in lands
        ),
    ]


def built(recipe):
    return (optbench.generate if "size" in recipe else optbench.read)(NAME, **recipe)


def ours(command, recipe, limit):
    return summary(getattr(optbench, command)(NAME, built(recipe), time_limit=limit))


def textbook(command, recipe, limit):
    """(P) over a list of all its columns, or the ILP. Returns a bound and whether it is met."""
    instance, control = built(recipe), Control(limit)
    try:
        if command == "relax":
            budget, spend = instance.budget, Effort(tick=control.tick)
            return float(listed_lp(instance, budget, budget, False, control, spend).value), True
        answer = solve_integer(to_model(integer_program(instance)), control)
    except (Stop, TooLong):
        return math.inf, False
    except optbench.InputError:
        return None, False
    return answer.bound, answer.state == "optimal"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder with rivers/ and landscapes/")
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--peer-limit", type=float, default=10)
    parser.add_argument("--only", default="", help="a part of the instance's name")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()

    print_header("instance", "command", "value", "bound", "proof", "s", "target s", "textbook s")
    met, wrong = [], 0
    for title, command, recipe, target in cases(options.data):
        if options.only not in title:
            continue
        run = measure(ours, command, recipe, options.limit, kill_after=2 * options.limit + 30)
        found = run.answer or {"status": "killed", "proof": "none", "value": 0, "bound": math.inf}
        if target:
            proved = (found["status"], found["proof"]) == ("optimal", "exact")
            is_close = found["proof"] == "exact" and found["bound"] <= 1.15 * found["value"]
            met.append((is_close if "landscape" in title else proved) and run.seconds <= target)
        against = "-"
        if not options.no_peers:
            limit = options.peer_limit
            peer = measure(textbook, command, recipe, limit, kill_after=limit + 5)
            bound, solved = peer.answer or (math.inf, False)
            against = "too large" if bound is None else peer.seconds if solved else f"> {limit:g}"
            wrong += solved and not found["value"] - 1e-4 <= bound <= found["bound"] + 1e-4
        numbers = (f"{found[name]:.6g}" for name in ("value", "bound"))
        print_row(title, command, *numbers, found["proof"], run.seconds, target or "-", against)

    print(f"\nTargets met: {sum(met)} of {len(met)}.")
    print(f"Contradicted by the textbook model: {wrong}.")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
