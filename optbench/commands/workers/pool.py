"""Picklable tasks, spread over local processes or a Dask cluster.

A task is a function of a `Control`. Short work stays in this process, since a worker takes about a
second to start, and so does a task that cannot be pickled. Only a cluster needs Dask.
"""

import gc
import math
import pickle
import time
import traceback
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any, TypeAlias

from optbench.commands.settings import MAX_WORKERS, check_count, cores
from optbench.commands.workers.cluster import Done, RunningTasks, WorkerDied, connect
from optbench.deadlines import in_time
from optbench.problems import NAMES, declaration_module
from optbench.solvers.control import Control
from optbench.user_code.child_process import Child, Died, Parent
from optbench.validators.core.effort import Stop
from optbench.validators.core.errors import InputError

Task: TypeAlias = Callable[[Control], Any]

_POLL_SECONDS = 0.005
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "MKL", "OPENBLAS")}
"""The environment of a worker, whose libraries must leave the other cores to the other workers."""


class Workers(ABC):
    """Takes a task whenever it has room, and gives the answers back in any order."""

    def __init__(self, control: Control, delay: float) -> None:
        self.control, self.delay = control, delay
        # With no delay the tasks are long, and one that waited behind another could idle a core.
        self._tasks_per_worker = 2 if delay else 1

    @abstractmethod
    def ready_count(self) -> int:
        """The number of workers that are ready for tasks."""

    @abstractmethod
    def has_room(self) -> bool:
        """Whether a further task would start soon."""

    @abstractmethod
    def start(self, key: Any, task: Task) -> None:
        """Run a task, whose answer will come back under this key."""

    @abstractmethod
    def tidy_up(self, function: Callable[[], object]) -> None:
        """Call a function in each process that may have run tasks and that outlives this pool."""

    @abstractmethod
    def _collect(self) -> list[Done]: ...

    def finished(self) -> list[Done]:
        """The tasks that have ended since the last call, after a short wait if none has."""
        if not (done := self._collect()):
            time.sleep(_POLL_SECONDS)
        return done

    def completed(
        self,
        waiting: deque[Any],
        task_of: Callable[[Any], Task],
        meanwhile: Callable[[int], None] = lambda _running: None,
    ) -> Iterator[Done]:
        """Run the task of each key in a queue, and give each outcome as it comes.

        The caller may add to the queue between outcomes. `meanwhile` is called often, with the
        number of running tasks. Raises Stop at the time limit or an interrupt.
        """
        running = 0
        while waiting or running:
            self.control.check()
            while waiting and self.has_room():
                key = waiting.popleft()
                try:
                    task = task_of(key)
                except InputError as error:
                    yield Done(key, error=error)
                else:
                    self.start(key, task)
                    running += 1
            meanwhile(running)
            for done in self.finished():
                running -= 1
                yield done

    def run(self, task: Task) -> Any:
        """One task's answer. Raises what the task raises."""
        (done,) = self.completed(deque([None]), lambda _: task)
        if done.error:
            raise done.error
        return done.answer

    def _packed(self, task: Task) -> bytes:
        return pickle.dumps((task, self.control.remaining, self.control.seed))


def local_count(count: int | None, scheduler: str | None, threads: int = 1) -> int:
    """How many local workers to use, each with so many threads. By default they fill the cores."""
    if count is None:
        return max(1, cores() // threads)
    if scheduler is not None:
        raise InputError(
            "a cluster has its own workers, so give --workers or --scheduler, not both"
        )
    return check_count("workers", count, most=MAX_WORKERS)


@contextmanager
def workers_for(
    control: Control,
    count: int,
    scheduler: str | None = None,
    *,
    preload: Iterable[str] = (),
    delay: float = 1,
) -> Iterator[Workers]:
    """The workers of the cluster at `scheduler`, or else `count` local ones.

    Local ones start after `delay` seconds, and this process runs the tasks until they are ready.
    A single one is never started, unless the delay is 0, which keeps all tasks out of this process.
    Each first imports the modules in `preload`.
    """
    if scheduler is None:
        with closing(_Local(control, delay, count, list(preload))) as local:
            yield local
    else:
        with connect(scheduler) as client:
            yield _Cluster(control, delay, client)


def declaring_module(name: str) -> str:
    """The module that a worker needs for a problem, be it built in or a user's."""
    return declaration_module(name) if name in NAMES else "optbench.problems.defined.definition"


def _outcome(task: Task, control: Control) -> tuple[Any, Exception | None]:
    try:
        return in_time(control, partial(task, control)), None
    except Exception as error:
        return None, error


def _run_packed(packed: bytes) -> tuple[Any, Exception | None]:
    """On a worker. An exception that could not be sent back is replaced by its traceback."""
    try:
        task, time_limit, seed = pickle.loads(packed)
    except Exception as error:
        return None, InputError(f"on a worker, {error}")
    answer, failure = _outcome(task, Control(time_limit, seed, threads=1))
    if failure is not None:
        try:
            pickle.loads(pickle.dumps(failure))
            if not isinstance(failure, InputError | Stop):
                failure.add_note("".join(traceback.format_exception(failure)))
        except Exception:
            failure = RuntimeError("".join(traceback.format_exception(failure)))
    return answer, failure


def _serve() -> None:
    parent = Parent()
    gc.set_threshold(200_000)  # as on the command line, for the speed of the imports
    for module in parent.receive():
        import_module(module)
    parent.send("ready")
    while True:
        parent.send(_run_packed(parent.receive()))


class _Process:
    """A local worker, and the keys of its tasks: one that runs, and at most one that waits."""

    def __init__(self, preload: list[str]) -> None:
        self.child, self.ready, self.keys = Child(_serve, _ONE_THREAD), False, deque[Any]()
        self.child.send(preload)


class _Local(Workers):
    def __init__(self, control: Control, delay: float, count: int, preload: list[str]) -> None:
        super().__init__(control, delay)
        self.count, self.preload = count, preload
        self.due = time.monotonic() + delay if count > 1 or not delay else math.inf
        self.processes: list[_Process] = []
        self.done: list[Done] = []

    def ready_count(self) -> int:
        return len(self._ready())

    def _ready(self) -> list[_Process]:
        return [each for each in self.processes if each.ready]

    def has_room(self) -> bool:
        if time.monotonic() >= self.due:
            self.due = math.inf
            self.processes = [_Process(self.preload) for _ in range(self.count)]
        if ready := self._ready():
            return any(len(each.keys) < self._tasks_per_worker for each in ready)
        return not self.done and bool(self.delay or not self.processes)

    def start(self, key: Any, task: Task) -> None:
        if ready := self._ready():
            try:
                packed = self._packed(task)
            except (InputError, pickle.PicklingError, AttributeError, TypeError):
                pass
            else:
                process = min(ready, key=lambda each: len(each.keys))
                process.keys.append(key)
                process.child.send(packed)
                return
        self.done.append(Done(key, *_outcome(task, self.control)))

    def tidy_up(self, function: Callable[[], object]) -> None:
        function()

    def _collect(self) -> list[Done]:
        done, self.done = self.done, []
        for process in self.processes[:]:
            try:
                with suppress(TimeoutError):
                    while message := process.child.receive(0):
                        if process.ready:
                            done.append(Done(process.keys.popleft(), *message))
                        process.ready = True
            except Died as cause:
                self.processes.remove(process)
                done += [Done(key, error=WorkerDied(str(cause))) for key in process.keys]
                self.processes += [_Process(self.preload)] if process.ready else []
        return done

    def close(self) -> None:
        for process in self.processes:
            process.child.close()


class _Cluster(Workers):
    def __init__(self, control: Control, delay: float, client: Any) -> None:
        super().__init__(control, delay)
        self.client, self.tasks = client, RunningTasks(client)

    def ready_count(self) -> int:
        return self.tasks.threads()

    def has_room(self) -> bool:
        return len(self.tasks) < self._tasks_per_worker * self.ready_count()

    def start(self, key: Any, task: Task) -> None:
        self.tasks.start(key, _run_packed, self._packed(task))

    def tidy_up(self, function: Callable[[], object]) -> None:
        with suppress(Exception):  # the cluster may have gone
            self.client.run(function, on_error="ignore")

    def _collect(self) -> list[Done]:
        # What a task raises is part of its answer, so an error here is the worker's.
        return [
            Done(key, *outcome) if error is None else Done(key, error=WorkerDied(str(error)))
            for key, outcome, error in iter(self.tasks.finished, None)
        ]
