"""The branch tree that the kernel checks, and the workers that grow it."""

from dataclasses import dataclass

from optbench.solvers.ball_cover.bounding import Bounder
from optbench.solvers.ball_cover.branching import question_or_cover
from optbench.solvers.ball_cover.relaxed import Case, Relaxed
from optbench.solvers.ball_cover.strong_branching import StrongBranching
from optbench.solvers.ball_cover.traces import Cover, Group
from optbench.validators.ball_cover import Question, Tree, Weights
from optbench.validators.core.records import Labels


@dataclass
class Node:
    """A case, and once it is settled, its leaf or its question."""

    case: Case
    step: Weights | Question | None = None
    children: tuple["Node", ...] = ()

    def tree(self) -> Tree:
        """The settled nodes from here down, in preorder."""
        steps, pending = [], [self]
        while pending:
            node = pending.pop()
            assert node.step is not None
            steps.append(node.step)
            pending += reversed(node.children)
        return tuple(steps)


class Worker:
    """Works depth-first through its own open nodes, each with the answer to start from."""

    def __init__(self, bounder: Bounder) -> None:
        self.bounder = bounder
        self.pending: list[tuple[Node, Relaxed]] = []
        self._strong = StrongBranching(bounder.traces)

    def run(self, work: int) -> Cover | None:
        """Settle nodes until the work is done, or one suggests a cover of the witnesses."""
        until = self.bounder.work + work
        while self.pending and self.bounder.work < until:
            if (cover := self.step()) is not None:
                return cover
        return None

    def step(self) -> Cover | None:
        """Settle the next node. One that suggests a cover stays open, in case it is no true one."""
        (node, start), traces = self.pending.pop(), self.bounder.traces
        if traces.is_set_cover and self._branch_strongly(node, start):
            return None
        relaxed, found = self.bounder.relax(node.case, start), None
        while not relaxed.leaf and (found := question_or_cover(traces, node.case, relaxed)) is None:
            relaxed = self.bounder.vertex(node.case)
        if found is None:
            node.step = relaxed.leaf
        elif isinstance(found, list):
            self.pending.append((node, relaxed))
            return found
        else:
            self._branch(node, found)
            self.pending += [(child, relaxed) for child in reversed(node.children)]
        return None

    def _branch_strongly(self, node: Node, start: Relaxed) -> bool:
        """Settle the node by the best of several questions, unless none is undecided."""
        split = self._strong.split(node.case, start)
        self.bounder.work, self._strong.work = self.bounder.work + self._strong.work, 0
        if split is None:
            return False
        self._branch(node, split.group)
        for child, answer in reversed([*zip(node.children, split.answers, strict=True)]):
            child.step = answer.leaf
            if not answer.leaf:
                self.pending.append((child, answer))
        return True

    def _branch(self, node: Node, group: Group) -> None:
        traces, case = self.bounder.traces, node.case
        labels, clients = traces.balls.space.clients, traces.witnesses.clients
        node.step = Question(together=tuple(labels[clients[at]] for at in group[0]), least=group[1])
        node.children = tuple(map(Node, case.split(group)))


def share_out(workers: list[Worker]) -> None:
    """Hand the nodes nearest the root, which have most work under them, to workers that run short.

    The last worker may spend its whole turn on the local search, so the first is never left idle.
    """
    for worker in workers:
        fullest = max(workers, key=lambda each: len(each.pending))
        idle = worker is workers[0] and not worker.pending
        if idle or len(worker.pending) < min(3, len(fullest.pending) - 1):
            worker.pending.insert(0, fullest.pending.pop(0))


def witnesses_of(tree: Tree, clients: Labels) -> list[int]:
    """The clients that a tree names, in order."""
    names = (node.weights if isinstance(node, Weights) else node.together for node in tree)
    return sorted(set(map(clients.position, set().union(*names))))
