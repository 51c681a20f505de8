"""A saved proof about all instances of one size. `rows.py` says how rows and points are written."""

import math
from typing import Annotated, Any, NamedTuple, TypeAlias

from pydantic import Field

from optbench.validators.core.checker import Sense
from optbench.validators.core.exact import Exact
from optbench.validators.core.records import NonNegative, PositiveCount, Record
from optbench.validators.reading.json_text import same

QUANTITIES = ("ALG", "B")
"""What a claim calls each algorithm's value."""

EMPTY, LEAF, DECLINED = -1, -2, -3
"""The nodes without children: no instance, a solution, or instances that the algorithm declines."""

_Integer: TypeAlias = Annotated[int, Field(strict=True, gt=-(2**8192), lt=2**8192)]
_Place: TypeAlias = Annotated[int, Field(strict=True, ge=0, lt=2**31)]
Integers: TypeAlias = tuple[_Integer, ...]

Multipliers: TypeAlias = Integers
"""Pairs of a place and a positive weight, under which rows add up to a contradiction.

A place from 0 up counts along the rows that hold here: the domain's, the path's, then those that
are to be refuted. The place -1 - k is condition k of the candidates.
"""
Step: TypeAlias = _Place | tuple[Multipliers, ...]
"""Contradictions that rule out every candidate, or else one candidate to branch on.

That one is infeasible or no better than the optimum, and a step follows for each way to be so.
"""
Leaf: TypeAlias = tuple[tuple[_Place, ...], _Place | None, tuple[Step, ...]]
"""Each algorithm's solution, the bound that is kept here, and the steps for each obligation."""


class Bound(NamedTuple):
    """No ratio is above `ratio`, and unless it is `attained` none is equal to it.

    Here the greater ratio is the worse one, so for a problem that maximises it is OPT / ALG.
    """

    ratio: Exact | float
    attained: bool

    @classmethod
    def read(cls, saved: tuple[Exact | None, bool]) -> "Bound":
        """A saved bound, whose ratio is None if it is infinite."""
        return cls(math.inf if saved[0] is None else saved[0], saved[1])

    @property
    def saved(self) -> tuple[Exact | None, bool]:
        """What `read` takes."""
        return None if isinstance(self.ratio, float) else self.ratio, self.attained


_Bound: TypeAlias = tuple[NonNegative | None, bool]
_Piece: TypeAlias = tuple[tuple[_Place, ...], tuple[_Place, ...]]


class Question(Record):
    """What is asked of every size."""

    claim: str | None = None
    algorithms: Annotated[int, Field(ge=0, le=2)] = 1
    """With two, the ratio is the first one's value over the second's."""
    sorted: bool = False
    held: dict[str, Any] = Field(default={})
    """The fields that options hold fixed."""


class Statement(Record):
    """What a user's problem says about a branch, so that a tree can be checked without the code."""

    sense: Sense
    width: Annotated[int, Field(strict=True, ge=4, le=10_000)]
    positive: tuple[_Place, ...]
    domain: tuple[Integers, ...]
    fields: dict[str, Any]
    names: dict[str, Integers]
    guards: tuple[Integers, ...]
    forms: tuple[Integers, ...]
    values: tuple[tuple[_Piece, ...], ...]
    """For each of the tree's solutions, its pieces, as places in `guards` and in `forms`."""
    candidates: tuple[_Piece, ...] | None = None

    def says_the_same(self, other: "Statement") -> bool:
        """A decimal among the fields is a float in one, and exact in one that was read."""
        rest = [vars(each) | {"fields": None} for each in (self, other)]
        return rest[0] == rest[1] and same(self.fields, other.fields)


class Tree(Record):
    """The comparisons of an algorithm on one branch of the domain."""

    nodes: tuple[Annotated[int, Field(strict=True, ge=DECLINED)], ...]
    """In preorder. The first child of a comparison is where its row holds."""
    comparisons: tuple[Integers, ...] = ()
    empty: tuple[Multipliers, ...] = ()
    leaves: tuple[Leaf, ...] = ()
    solutions: tuple[Any, ...] = ()
    bounds: tuple[_Bound, ...] = ()
    statement: Statement | None = None


class Worst(Record):
    """The worst ratio, and the point that shows that no smaller one holds."""

    bound: _Bound
    tree: _Place
    point: Integers
    candidate: _Place | None = None
    limit: Integers | None = None
    """If the ratio is not attained, it is that of this point on the border of the same case."""


class SizeProof(Record):
    """A tree for each branch of the domain at exactly this size."""

    size: PositiveCount
    trees: tuple[Tree, ...]
    worst: Worst | None = None

    @property
    def cases(self) -> int:
        """The number of paths through the algorithm."""
        return sum(len(tree.leaves) + tree.nodes.count(DECLINED) for tree in self.trees)
