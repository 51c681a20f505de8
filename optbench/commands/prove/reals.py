"""`prove` over real unknowns, a size at a time, in tasks that any process can run."""

import io
import itertools
import pickle
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple

from optbench.deadlines import in_time
from optbench.problems.declaration import Algorithm, Problem
from optbench.problems.defined.calls import DefinitionError, mistake
from optbench.solvers.control import Control
from optbench.solvers.regions import paths
from optbench.solvers.regions.assembly import tree_of
from optbench.solvers.regions.leaves import NO_WITNESS, Broken, Leaves, Witness
from optbench.solvers.regions.paths import End, Search, Subtree, Task
from optbench.user_code.captured_output import captured_output
from optbench.user_code.symbolic import Algorithms, described
from optbench.validators.core.effort import metered
from optbench.validators.core.errors import InputError, Refuted
from optbench.validators.core.exact import exact_text, rational
from optbench.validators.regions.defined import DefinedSpace
from optbench.validators.regions.domains import Branch, filled, template
from optbench.validators.regions.obligations import Obligations
from optbench.validators.regions.records import Question, SizeProof, Worst
from optbench.validators.regions.rows import FIRST_UNKNOWN, Point, Row
from optbench.validators.regions.spaces import Space, space_named

__all__ = ["Counterexample", "Part", "Prover", "Task", "has_domain", "space_of"]

_FINE = 1000
"""A seed's new unknown is so much smaller than the smallest step of the old ones."""


class Counterexample(NamedTuple):
    """An instance that refutes the claim, or on which an algorithm fails."""

    fields: dict[str, Any]
    reason: str
    kind: Literal["claim", "invalid", "error"]
    place: tuple[int, ...]
    """Its branch's number and then its point, which show that it is in the domain."""


@dataclass
class Part:
    """What came of a task."""

    key: tuple[int, ...]
    subtree: Subtree = field(default_factory=lambda: Subtree(NO_WITNESS))
    counterexample: Counterexample | None = None

    @property
    def more(self) -> list[Task]:
        """The tasks that it has left."""
        return self.subtree.more

    @property
    def cases(self) -> int:
        """The paths that it has followed to their end."""
        return sum(isinstance(node, End) for node in self.subtree.nodes)


def has_domain(problem: Problem) -> bool:
    """Whether the problem says what all of its instances of a size are."""
    if problem.parts is not None:
        return problem.parts.domain is not None
    return space_named(problem.name) is not None


def space_of(problem: Problem) -> Space:
    """What the kernel needs of a problem with a domain."""
    if not has_domain(problem):
        raise InputError(f"{problem.name} has no domain, which says what all its instances are")
    if problem.parts is not None:
        return DefinedSpace(problem.parts.over_unknowns(problem.checker.instance))
    space = space_named(problem.name)
    assert space is not None
    return space


class Prover:
    """One question about one problem. Each process builds its own, and keeps it between tasks."""

    def __init__(
        self,
        problem: Problem,
        algorithms: Sequence[Algorithm | Callable[..., Any]],
        question: Question,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        assert len(algorithms) == question.algorithms
        self.problem, self.question, self.space = problem, question, space_of(problem)
        self._given = algorithms, options or {}
        self._algorithms: Algorithms | None = None
        self._search: Search | None = None

    @property
    def algorithms(self) -> Algorithms:
        """Built late: a randomized algorithm is refused only where there are unknowns."""
        if self._algorithms is None:
            self._algorithms = Algorithms(self.space, self.problem.checker, *self._given)
        return self._algorithms

    def has_unknowns(self, size: int) -> bool:
        """If not, the instances can be listed."""
        return self.space.has_unknowns(size)

    def instances(self, size: int) -> Iterator[dict[str, Any]]:
        """The fields of each instance of a domain without unknowns."""
        return self.space.instances(size, self.question)

    def words(self, size: int) -> str:
        """What is covered once all sizes up to this one are."""
        return self.space.words(size, self.question)

    def _branches(self, size: int) -> list[Branch]:
        return self.space.branches(size, self.question)

    def estimate(self, size: int) -> float:
        """About how many paths there are at exactly this size."""
        with captured_output():
            return paths.estimate(self.algorithms, self._branches(size))

    def candidates(self, size: int) -> int:
        """How many candidate solutions the optimum is taken from, on the branch with the most."""
        each = (Obligations(self.space, branch, self.question) for branch in self._branches(size))
        with captured_output():
            return max((len(x.candidates.pieces) for x in each if x.needs_candidates), default=0)

    def _search_of(self, size: int, tree: int) -> Search:
        branch = self._branches(size)[tree]
        if self._search is None or self._search.branch is not branch:
            leaves = Leaves(Obligations(self.space, branch, self.question), tree)
            self._search = Search(self.algorithms, leaves)
        return self._search

    def tasks(self, size: int, previous: SizeProof | None = None) -> list[Task]:
        """The first task of each branch. The worst instance of the size before is tried first."""
        found = []
        for tree, branch in enumerate(self._branches(size)):
            obligations = self._search_of(size, tree).leaves.obligations
            with captured_output():
                shared = self.space.stated and obligations.needs_candidates
                packed = (
                    zlib.compress(pickle.dumps(obligations.candidates.pieces)) if shared else b""
                )
            worst = previous and previous.worst
            seeds = _grown(worst.point, branch.orthant.width) if worst else ()
            found.append(Task(size, (tree,), NO_WITNESS, seeds=seeds, candidates=packed))
        return found

    def run(self, task: Task, control: Control | None = None) -> Part:
        """Raises Stop when the control says so, and InputError for what cannot be followed."""
        control = control or Control()
        with captured_output(), metered(control.tick):
            return in_time(control, partial(self._run, task))

    def _run(self, task: Task) -> Part:
        search = self._search_of(task.size, task.key[0])
        if task.candidates:
            self.space.table(search.branch, lambda: pickle.loads(zlib.decompress(task.candidates)))
        try:
            subtree = search.run(task)
            self.algorithms.repeat_first()
        except Broken as broken:
            return Part(task.key, counterexample=self._counterexample(task, broken))
        if subtree.worst.bound is None and self.question.claim is None:
            fields = filled(template(search.branch.fields), subtree.worst.point)
            raise InputError(
                f"there is no worst ratio, since a value is negative on {fields}; narrow the "
                "domain, or state a claim such as ALG <= OPT + 1"
            )
        return Part(task.key, subtree)

    def _counterexample(self, task: Task, broken: Broken) -> Counterexample:
        branch, place = self._branches(task.size)[task.key[0]], (task.key[0], *broken.point)
        fields = filled(template(branch.fields), broken.point)
        if broken.values is not None:
            values = (f"{name} = {_shown(value)}" for name, value in broken.values.items())
            return Counterexample(
                fields, f"the claim fails with {', '.join(values)}", "claim", place
            )
        failure = self.algorithms.failure_at(branch, broken.point)
        if isinstance(failure, DefinitionError):
            raise failure
        kind: Literal["invalid", "error"] = "invalid" if isinstance(failure, Refuted) else "error"
        return Counterexample(fields, described(failure), kind, place)

    def merge(self, size: int, parts: Iterable[Part]) -> SizeProof:
        """The proof that all parts of a size make together."""
        ordered, trees = sorted(parts, key=lambda part: part.key), []
        with captured_output():
            for tree, group in itertools.groupby(ordered, lambda part: part.key[0]):
                nodes = (node for part in group for node in part.subtree.nodes)
                trees.append(tree_of(nodes, self._search_of(size, tree).leaves.obligations))
        witnesses = (part.subtree.worst for part in ordered)
        worst = max(witnesses, key=lambda each: each.badness, default=NO_WITNESS)
        if not worst.point and self.question.algorithms and any(tree.leaves for tree in trees):
            part = self.problem.parts.solutions or self.problem.parts.model
            cause = (
                f"at size {size} the algorithm beats every candidate, so none of them is optimal"
            )
            raise mistake(cause, part)
        return SizeProof.model_construct(size=size, trees=tuple(trees), worst=_saved(worst))

    def rerun(self, branch: Branch, rows: Sequence[Row]) -> list[Any] | None:
        """For `check_size`: the algorithms' solutions at the end of a saved path."""
        with redirect_stdout(io.StringIO()):
            return self.algorithms.rerun(branch, rows)


def _shown(value: Any) -> str:
    return str(value) if isinstance(value, float) else str(exact_text(rational(value)))


def _saved(worst: Witness) -> Worst | None:
    if worst.bound is None or not worst.point:
        return None
    limit, candidate = worst.limit, worst.candidate
    return Worst(
        bound=worst.bound.saved,
        tree=worst.tree,
        point=worst.point,
        candidate=candidate,
        limit=limit,
    )


def _grown(point: Point, width: int) -> tuple[Point, ...]:
    """A point with more unknowns, which are 0 or tiny, and come last or first."""
    old, count = [_FINE * x for x in point], width - len(point)
    places = (len(old), FIRST_UNKNOWN) if count > 0 else ()
    return tuple((*old[:at], *[new] * count, *old[at:]) for at in places for new in (0, 1))
