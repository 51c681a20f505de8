"""A user's problems and algorithm, to which the saved files beside this one refer."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import optbench


@dataclass
class Numbers:
    weights: list[Fraction]


def total(numbers, taken):
    weight = sum(w for w, yes in zip(numbers.weights, taken, strict=True) if yes)
    if weight > 1:
        raise optbench.Invalid("it is too heavy")
    return weight


def greedy(numbers):
    taken, room = [], 1
    for weight in numbers.weights:
        taken.append(int(weight <= room))
        room -= weight * taken[-1]
    return tuple(taken)


def cover_model(instance):
    graph = instance.graph
    return {
        "sense": "min",
        "objective": dict.fromkeys(graph, 1),
        "constraints": {(u, v): {"terms": {u: 1, v: 1}, "lower": 1} for u, v in graph.edges},
        "bounds": dict.fromkeys(graph, (0, 1)),
        "integers": list(graph),
    }


SUBSET_SUM = optbench.define(
    "subset-sum",
    sense="max",
    instance=Numbers,
    value=total,
    solutions=lambda numbers: product((0, 1), repeat=len(numbers.weights)),
    domain=lambda size, pick: {"weights": [pick.real(0, 1) for _ in range(size)]},
)
COVER = optbench.define("cover", sense="min", instance=optbench.Graph, model=cover_model)
