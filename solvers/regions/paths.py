"""Every path through an algorithm, in tasks of a counted length.

A run follows one point of its region, so it needs no LP. Each comparison that it makes leaves the
other outcome waiting, and that is either empty or has a point for the next run.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

from optbench.solvers.regions.leaves import Leaves, Witness, multipliers, simple_point
from optbench.solvers.regions.tableau import Conflict, Tableau
from optbench.validators.core.effort import spend
from optbench.validators.regions.domains import Branch
from optbench.validators.regions.records import Bound, Multipliers, Step
from optbench.validators.regions.rows import Point, Row, holds_at, negation

_WORK = 400_000
"""The steps after which a task hands back what is left. The first task of a tree takes fewer."""
_BEAM = 32
_PLAINLY_TOO_MANY = 1e18


class Path(NamedTuple):
    """One run on unknowns."""

    rows: list[Row]
    solutions: list[Any] | None
    """Each algorithm's. None if one has declined or failed."""
    failure: Exception | None = None


class Follower(Protocol):
    """Runs the algorithms."""

    def follow(self, branch: Branch, prefix: Sequence[Row], point: Point) -> Path:
        """The path that a point takes, which begins with this prefix."""

    def confirm(self, branch: Branch, path: Path, point: Point) -> None:
        """Run on the point's numbers. Raises Broken if that fails, and Refusal if it differs."""

    def saved(self, solution: Any) -> Any:
        """A solution as JSON."""


@dataclass(frozen=True)
class Task:
    """The subtree below a prefix. Keys are in the order of the saved trees."""

    size: int
    key: tuple[int, ...]
    """The tree's number, and then the task's place among those that each ancestor left."""
    worst: Witness
    prefix: tuple[Row, ...] = ()
    seeds: tuple[Point, ...] = ()
    """Points that may be bad. A high ratio from the start makes the other cases easier."""
    candidates: bytes = b""
    """A user's candidates, compressed. Listing them again would take each process as long."""


class Fork(NamedTuple):
    """A comparison, by the row of its first child."""

    row: Row


class Empty(NamedTuple):
    """A case with no instance."""

    multipliers: Multipliers


class End(NamedTuple):
    """A path's end. It has no solutions if an algorithm has declined."""

    solutions: list[Any] | None
    bound: Bound | None = None
    steps: tuple[Step, ...] = ()


@dataclass
class Subtree:
    """What a task has done. In preorder, its nodes are followed by those of `more`."""

    worst: Witness
    nodes: list[Fork | Empty | End] = field(default_factory=list)
    more: list[Task] = field(default_factory=list)


class Search:
    """The search of one branch."""

    def __init__(self, follower: Follower, leaves: Leaves) -> None:
        self.follower, self.leaves, self.branch = follower, leaves, leaves.obligations.branch
        self.root = Tableau.of(self.branch.orthant)

    def run(self, task: Task) -> Subtree:
        """Raises Broken at the first counterexample."""
        found, given = Subtree(task.worst), self.branch.rows
        for seed in task.seeds:
            if self.branch.orthant.contains(seed) and all(holds_at(row, seed) for row in given):
                path = self.follower.follow(self.branch, (), seed)
                self._end(_feasible(self.root.add_all([*given, *path.rows])), path, found)
        waiting, work = [(list(task.prefix), self.root, [*given, *task.prefix])], 0
        while waiting and work < (_WORK if task.prefix else _WORK // 10):
            prefix, parent, new = waiting.pop()
            system = parent.add_all(new)
            work += 100
            if isinstance(system, Conflict):
                found.nodes.append(Empty(multipliers(system)))
                continue
            path = self.follower.follow(self.branch, prefix, system.point)
            for depth, row in enumerate(path.rows[len(prefix) :], len(prefix)):
                found.nodes.append(Fork(row))
                waiting.append(([*path.rows[:depth], negation(row)], system, [negation(row)]))
                system = _feasible(system.add(row))
            found.nodes.append(end := self._end(system, path, found))
            work += 500 + 200 * sum(len(step) for step in end.steps if not isinstance(step, int))
        for at, (prefix, _, _) in enumerate(reversed(waiting)):
            below = replace(task, key=(*task.key, at), prefix=tuple(prefix), seeds=())
            found.more.append(replace(below, worst=found.worst))
        return found

    def _end(self, system: Tableau, path: Path, found: Subtree) -> End:
        spend(500)
        rows = [*self.branch.rows, *path.rows]
        point = simple_point(system, rows) if path.failure else system.point
        self.follower.confirm(self.branch, path, point)
        if path.solutions is None:
            return End(None)
        solutions = list(map(self.follower.saved, path.solutions))
        valued = [self.leaves.obligations.space.pieces(self.branch, each) for each in solutions]
        steps, found.worst = self.leaves.settle(system, rows, valued, found.worst)
        return End(solutions, found.worst.bound if solutions else None, steps)


def _feasible(system: Tableau | Conflict) -> Tableau:
    assert isinstance(system, Tableau), "a point of it is known"
    return system


def estimate(follower: Follower, branches: Sequence[Branch]) -> float:
    """The number of paths, from a sample of each level of the trees (Knuth 1975; Chen 1992)."""
    chance, weight, total = random.Random(0), 1.0, 0.0
    level: list[tuple[Branch, list[Row], Tableau | None]] = [(x, [], None) for x in branches]
    while level and weight < _PLAINLY_TOO_MANY:
        weight *= max(1, len(level) / _BEAM)
        sample, level = chance.sample(level, min(_BEAM, len(level))), []
        for branch, prefix, known in sample:
            spend(500)
            system = known or Tableau.of(branch.orthant).add_all(branch.rows)
            if isinstance(system, Conflict):
                continue
            rows = follower.follow(branch, prefix, system.point).rows
            for depth, row in enumerate(rows[len(prefix) :], len(prefix)):
                if isinstance(other := system.add(negation(row)), Tableau):
                    level.append((branch, rows[: depth + 1], _feasible(system.add(row))))
                    level.append((branch, [*rows[:depth], negation(row)], other))
                    break
            else:
                total += weight
    return total + weight * len(level)
