"""Handing a sweep's tasks to the workers: an instance's optimum first, and then its checks."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from optbench.commands.sweep.folder import Folder
from optbench.commands.sweep.plan import Case
from optbench.commands.sweep.resuming import Pending, Run
from optbench.commands.sweep.rows import new_row, optimum_as_check
from optbench.commands.sweep.tasks import Job, Optimum, Unloadable, find_optimum, run_check
from optbench.commands.workers.cluster import Done, SchedulerLost, WorkerDied
from optbench.commands.workers.pool import Task, Workers
from optbench.formats.source import Source
from optbench.results.sweep.rows import FAILED
from optbench.validators.core.conjectures import OPTIMUM
from optbench.validators.core.effort import Stop
from optbench.validators.core.errors import InputError

SweepProgress: TypeAlias = Callable[[int, int, int], None]
"""Receives the rows that are done, the rows in all, and the number of workers."""


@dataclass(frozen=True)
class _Check:
    case: Case
    run: Run
    optimum: Optimum


class Dispatcher:
    """Makes the pending rows, and writes each to the folder as it finishes."""

    def __init__(self, job: Job, folder: Folder, pending: Sequence[Pending], total: int) -> None:
        self.job, self.folder, self.total = job, folder, total
        self.done = total - sum(len(each.runs) for each in pending)
        self.waiting = deque[Pending | _Check](pending)

    def run(
        self, workers: Workers, progress: SweepProgress | None, when_idle: Callable[[], None] | None
    ) -> None:
        """Go on until every row is made, or until an interrupt.

        `when_idle` is called once, as soon as a worker has nothing to do and so a core is free.
        """
        reported = None

        def meanwhile(running: int) -> None:
            nonlocal reported, when_idle
            state = self.done, self.total, workers.ready_count()
            if progress and state != reported:
                progress(*state)
            reported = state
            if when_idle and running < workers.ready_count():
                when_idle()
                when_idle = None

        try:
            for done in workers.completed(self.waiting, self._task, meanwhile):
                self._collect(done)
        except SchedulerLost as loss:
            raise InputError(f"{loss}; the same command resumes the sweep") from None
        except Stop:
            pass
        if progress and reported:
            progress(self.done, self.total, reported[-1])

    def _task(self, item: Pending | _Check) -> Task:
        if isinstance(item, _Check):
            return partial(run_check, self.job, item.optimum.known, *item.run)
        given: Any = item.case.origin
        if isinstance(given, Path):
            given = str(given), Source.open(given).data
        saved = None if item.solve_again else self.folder.saved_optimum(item.case)
        return partial(find_optimum, self.job, given, saved)

    def _collect(self, done: Done) -> None:
        task, answer, error = done
        if isinstance(error, Unloadable):
            raise InputError(f"on a worker, {error}")
        if error is not None:
            self._fail(task, error)
        elif isinstance(task, _Check):
            self._record(task.case, task.run, self._columns(task.case, task.optimum) | answer)
        else:
            self._solved(task, answer)

    def _solved(self, task: Pending, optimum: Optimum) -> None:
        if optimum.document is not None:
            self.folder.save_optimum(task.case, optimum.document)
        optimum = Optimum(optimum.columns, optimum.known, None)
        claimed = not self.job.asked.runs_algorithm
        checked = [run for run in task.runs if claimed or run[0].name != OPTIMUM]
        checks = [_Check(task.case, run, optimum) for run in checked]
        # Ahead of other instances, so that only a few are in memory at a time.
        self.waiting.extendleft(reversed(checks))
        for run in task.runs:
            if run[0].name == OPTIMUM and not claimed:
                columns = self._columns(task.case, optimum)
                self._record(task.case, run, columns | optimum_as_check(columns))

    def _columns(self, case: Case, optimum: Optimum) -> dict[str, Any]:
        return optimum.columns | {"optimum_file": self.folder.optimum_file(case)}

    def _record(self, case: Case, run: Run, found: dict[str, Any]) -> None:
        if found.get("relaxation") is not None:
            found = found | {"relaxation": self.folder.save_relaxation(found["relaxation"])}
        self.folder.add(new_row(self.job.reference.name, case, *run, found))
        self.done += 1

    def _fail(self, task: Pending | _Check, error: Exception) -> None:
        known = isinstance(error, InputError | WorkerDied)
        reason = str(error) if known else f"{type(error).__name__}: {error}"
        found = {"verdict": FAILED, "reason": reason}
        if isinstance(task, _Check):
            self._record(task.case, task.run, self._columns(task.case, task.optimum) | found)
        else:
            self.folder.add(new_row(self.job.reference.name, task.case, None, None, found))
            self.done += len(task.runs)
