"""The cases of a branch and bound, and the part of them that goes into a certificate."""

import heapq
import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, cast

from optbench.lp_models.model import Floats, Indices
from optbench.validators.core.exact import Exact
from optbench.validators.core.linear_tree import Leaf, Narrowing, Split, Tree

Cost: TypeAlias = Exact | float
"""An objective or a bound, negated when maximising, so that less is always better."""
Path: TypeAlias = "tuple[Path, Indices | list[int], Floats | list[int]] | None"
"""The way to a case: the way so far, and new entries for the lower and the negated upper bounds."""

NO_DUALS = Leaf(rows=(), multipliers=(), scale=1)


class Duals(NamedTuple):
    """A leaf while it is only needed in floats. Most never reach a certificate."""

    rows: Indices
    whole: Floats
    bits: int | None
    """The duals are the whole numbers over 2^bits. With None they show infeasibility."""

    def leaf(self) -> Leaf:
        """The same for the kernel."""
        whole, scale = list(map(int, self.whole.tolist())), 0
        if self.bits is not None:
            scale = 1 << max(self.bits, 0)
            whole = [each << -self.bits for each in whole] if self.bits < 0 else whole
        if (common := math.gcd(scale, *whole)) > 1:
            whole, scale = [each // common for each in whole], scale // common
        rows = tuple(self.rows.tolist())
        return Leaf.model_construct(rows=rows, multipliers=tuple(whole), scale=scale)


class Fixing(NamedTuple):
    """Variables whose reduced costs keep them near a bound in every better point."""

    duals: Duals
    columns: Indices


Step: TypeAlias = Narrowing | Fixing


@dataclass(eq=False, slots=True)
class Node:
    """A case. Until its own LP shows more, it has its parent's leaf."""

    path: Path
    leaf: Leaf | Duals
    bound: Cost
    basis: tuple[int, object] | None = None
    """The number of rows at the split, and the basis there."""
    origin: tuple[int, bool, float, float] | None = None
    """The variable that was split, whether upwards, and its value and the objective before."""
    depth: int = 0
    steps: tuple[Step, ...] = ()
    """What has narrowed the case since."""
    needed: int = 0
    """How many of the steps the leaf rests on."""
    children: tuple[Split, "Node", "Node"] | None = None


def beyond(path: Path, width: int, split: Split, above: bool) -> Path:
    """The way to one side of a split."""
    if above:
        return path, [split.column], [split.at + 1]
    return path, [width + split.column], [-split.at]


def bound_within(root: Node, leaves: float) -> Cost:
    """The best bound that a tree of so many leaves shows."""
    serial = itertools.count()
    frontier = [(root.bound, next(serial), root)]
    while (children := frontier[0][2].children) and len(frontier) + 1 <= leaves:
        heapq.heappop(frontier)
        for child in children[1:]:
            heapq.heappush(frontier, (child.bound, next(serial), child))
    return frontier[0][0]


def least_tree(root: Node, bound: Cost) -> list[Leaf | Duals | Split | Step]:
    """The least part of the tree that shows this bound."""
    nodes: list[Leaf | Duals | Split | Step] = []
    pending = [root]
    while pending:
        node = pending.pop()
        if node.children is None or node.bound >= bound:
            nodes += (*node.steps[: node.needed], node.leaf)
        else:
            split, down, up = node.children
            nodes += (*node.steps, split)
            pending += [up, down]
    return nodes


def plain_tree(root: Node, bound: Cost) -> Tree:
    """`least_tree` for the kernel, from a search that does not narrow its cases."""
    nodes = (node.leaf() if isinstance(node, Duals) else node for node in least_tree(root, bound))
    return cast(Tree, tuple(nodes))
