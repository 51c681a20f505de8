"""From the nodes that tasks have found to a saved tree, in which nothing is written twice."""

import json
from collections.abc import Iterable
from typing import Any

from optbench.solvers.regions.paths import Empty, End, Fork
from optbench.validators.regions.obligations import Obligations
from optbench.validators.regions.records import DECLINED, EMPTY, LEAF, Bound, Leaf, Tree
from optbench.validators.regions.rows import Row
from optbench.validators.regions.statements import statement


def tree_of(nodes: Iterable[Fork | Empty | End], obligations: Obligations) -> Tree:
    """The tree with these nodes, in preorder."""
    comparisons, bounds, places = dict[Row, int](), dict[Bound, int](), dict[str, int]()
    codes, empty, leaves, solutions = list[int](), list[Any](), list[Leaf](), list[Any]()

    def place(solution: Any) -> int:
        at = places.setdefault(json.dumps(solution), len(places))
        solutions.extend([solution] * (at == len(solutions)))
        return at

    for node in nodes:
        if isinstance(node, Fork):
            codes.append(comparisons.setdefault(node.row, len(comparisons)))
        elif isinstance(node, Empty):
            codes.append(EMPTY)
            empty.append(node.multipliers)
        elif node.solutions is None:
            codes.append(DECLINED)
        else:
            codes.append(LEAF)
            bound = node.bound and bounds.setdefault(node.bound, len(bounds))
            leaves.append((tuple(map(place, node.solutions)), bound, node.steps))
    space, branch = obligations.space, obligations.branch
    return Tree.model_construct(
        nodes=tuple(codes),
        comparisons=tuple(comparisons),
        empty=tuple(empty),
        leaves=tuple(leaves),
        solutions=tuple(solutions),
        bounds=tuple(bound.saved for bound in bounds),
        statement=statement(space, branch, solutions, obligations.needs_candidates)
        if space.stated
        else None,
    )
