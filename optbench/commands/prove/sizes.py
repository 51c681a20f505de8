"""One size after another: its tasks on the workers, and the kernel's check of the whole."""

import heapq
import itertools
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from typing import Any, TypeAlias

from optbench.commands.prove.cases import Batch, CaseSearch, Judged, judged, one_solution_may_do
from optbench.commands.prove.graph_lists import Generator, GraphList
from optbench.commands.prove.setup import Setup, unrepeatable
from optbench.commands.workers.cluster import Done
from optbench.commands.workers.pool import Workers
from optbench.deadlines import in_time
from optbench.solvers.control import Control
from optbench.validators.core.effort import Stop, steps_so_far
from optbench.validators.core.errors import InputError
from optbench.validators.proofs.summary import Tally, total

ProofProgress: TypeAlias = Callable[[int, int, int | None, float | None], None]
"""Receives the size, its cases so far, their number if it is known, and the worst ratio so far."""

_BATCH, _BATCH_OF_EASY_CASES = 40, 1000
"""The instances in a task. These are the same on every machine, since they affect what is saved."""


@dataclass
class Sizes:
    """The sizes that are complete, and the counterexample that has ended the run, if one has."""

    setup: Setup
    workers: Workers
    listed: GraphList | None
    progress: ProofProgress | None
    tallies: list[Tally] = field(default_factory=list)
    evidence: list[dict[str, Any]] = field(default_factory=list)
    counterexample: dict[str, Any] | None = None
    """As it is saved."""
    steps: int = 0
    """What checking all this costs the kernel."""
    why_left_out: str = ""
    """Why one of the latest cases was left out."""
    _regions: Any = None

    def cover(self) -> None:
        """Go on to the last size or to a counterexample. Raises Stop at a limit."""
        question = self.setup.question
        kind, generator = question.graph_class, Generator(str(question.graphs), question.labelled)
        listed = None if self.listed is None else self.listed.by_size
        for size in range(1, question.size + 1) if listed is None else sorted(listed):
            self.workers.control.check()
            if listed:
                self._one_by_one(size, listed[size], len(listed[size]))
            elif kind:
                self._one_by_one(size, generator.of_size(size), kind.number(size))
            elif self.setup.prover.has_unknowns(size):
                self._by_regions(size)
            else:
                self._one_by_one(size, self.setup.prover.instances(size), None)
            if self.counterexample:
                return
        if self.listed is not None and not self.listed.whole:
            raise Stop

    def _one_by_one(self, size: int, members: Iterable[Any], number: int | None) -> None:
        question = self.setup.question
        instances = _BATCH_OF_EASY_CASES if one_solution_may_do(self.setup) else _BATCH
        length = max(1, instances // size ** len(question.vertex_fields))
        ended: dict[Any, Judged] = {}
        try:
            refuting = self._spread(judged, _batches(size, members, length), ended, size, number)
        except Stop:
            # Any start of a list is a list, whereas a part of a class proves nothing.
            first = list(itertools.takewhile(bool, (ended.get((at,)) for at in itertools.count())))
            if self.listed is not None and first:
                self._keep(size, first)
            raise
        if refuting:
            self.counterexample = {"size": size, "cases": [refuting]}
        else:
            self._keep(size, [ended[key] for key in sorted(ended)])

    def _keep(self, size: int, parts: list[Any]) -> None:
        question = self.setup.question
        if kind := question.graph_class:
            kind.check_complete(size, [each for part in parts for each in part.identities])
        tally = total(question.sense, [Tally(question.sense, size), *(p.tally for p in parts)])
        self.steps += sum(part.steps for part in parts)
        self.why_left_out = next(
            filter(None, (part.why_left_out for part in parts)), self.why_left_out
        )
        self._complete(tally, cases=[case for part in parts for case in part.saved])

    def _by_regions(self, size: int) -> None:
        from optbench.validators.proofs.domains import checked

        if self.setup.question.integrality_gap:
            raise InputError(
                "an LP's value is not linear in real unknowns, so prove cannot bound the "
                "integrality gap over them; hunt --integrality-gap searches for a large one"
            )
        prover, control = self.setup.prover, self.workers.control
        tasks = in_time(control, partial(prover.tasks, size, self._regions))
        ended: dict[Any, Any] = {}
        if refuting := self._spread(
            _explored, iter(sorted(tasks, key=attrgetter("key"))), ended, size, None
        ):
            self._confirm(size, refuting.fields, refuting.place)
            return
        parts = [ended[key] for key in sorted(ended)]
        self._regions, before = in_time(control, partial(prover.merge, size, parts)), steps_so_far()
        check = partial(checked, prover.space, self.setup.question, size, self._regions, None)
        tally = in_time(control, check)
        self.steps += steps_so_far() - before
        self._complete(tally, regions=self._regions.dump())

    def _confirm(self, size: int, fields: dict[str, Any], place: Iterable[int]) -> None:
        """A counterexample is judged on its plain numbers, with nothing left of the unknowns."""
        found = CaseSearch(self.setup, size, self.workers.control).settle({"fields": fields})
        if found.instance is None:
            raise InputError(
                f"the domain holds something that is not a valid instance: {found.finding.reason}"
            )
        if found.finding.left_out == "no-optimum":
            raise InputError(
                f"the domain holds an instance with no solution, {json.dumps(fields):.300}; narrow "
                "the domain, or let the algorithm raise optbench.NotApplicable there"
            )
        if found.finding.verdict != "refuted":
            names = " or ".join(each.name for each in self.setup.question.algorithms)
            raise unrepeatable(names or "the definition", found.instance)
        self.counterexample = {"size": size, "cases": [found.saved], "place": list(place)}

    def _complete(self, tally: Tally, **evidence: object) -> None:
        self.tallies.append(tally)
        self.evidence.append({"size": tally.size, **evidence})

    def _spread(
        self,
        work: Callable[..., Any],
        tasks: Iterator[Any],
        ended: dict[Any, Any],
        size: int,
        number: int | None,
    ) -> Any:
        """Put the answers into `ended`. Gives the counterexample of the least key, if there is one.

        So timing does not decide which counterexample, or which refusal, is reported.
        """
        workers, cases, running = self.workers, 0, set[Any]()
        ratio = total(self.setup.question.sense, self.tallies).ratio_fields()["ratio"]
        waiting: list[tuple[Any, Any]] = []
        last: Done | None = None
        while True:
            if self.progress:
                self.progress(size, cases, number, ratio)
            if len(waiting) < 2 and (task := next(tasks, None)) is not None:
                heapq.heappush(waiting, (task.key, task))
            due = bool(waiting) and (last is None or waiting[0][0] < last.key)
            if not due and not any(last is None or key < last.key for key in running):
                break
            if last and not last.error and workers.control.stopped:
                break  # It is one of the smallest, even if it may not be the first.
            workers.control.check()
            if due and workers.has_room():
                key, task = heapq.heappop(waiting)
                running.add(key)
                workers.start(key, partial(work, self.setup, task))
                continue
            for done in workers.finished():
                running.remove(done.key)
                if done.error or done.answer.counterexample:
                    last = done if last is None or done.key < last.key else last
                    continue
                ended[done.key] = done.answer
                cases += done.answer.cases
                for task in done.answer.more:
                    heapq.heappush(waiting, (task.key, task))
        if last and last.error:
            raise last.error
        return last and last.answer.counterexample


def _explored(setup: Setup, task: Any, control: Control) -> Any:
    return setup.prover.run(task, control)


def _batches(size: int, members: Iterable[Any], length: int) -> Iterator[Batch]:
    remaining = iter(members)
    for number in itertools.count():
        if not (taken := list(itertools.islice(remaining, length))):
            return
        yield Batch((number,), size, taken)
