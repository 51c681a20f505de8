"""A Dask cluster to work on, and the tasks on it, which run at most once."""

import math
import queue
import random
import sys
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple

from optbench.deadlines import running_frames
from optbench.validators.core.effort import Stop
from optbench.validators.core.errors import InputError

_CONNECT_SECONDS = 10


class WorkerDied(Exception):
    """The worker was lost while it ran a task."""


class SchedulerLost(Stop):
    """The cluster has gone, so the work ends as it does at a time limit."""

    def __init__(self, cause: str = "the scheduler was lost") -> None:
        super().__init__(cause)


class Done(NamedTuple):
    """A task's answer, or else what it raised."""

    key: Any
    answer: Any = None
    error: Exception | None = None


class _Generator(random.Random):
    """A generator that can take the place of the module `random`."""

    Random, SystemRandom = random.Random, random.SystemRandom


@cache
def _give_dask_its_own_generator() -> None:
    """Its threads draw from `random` at any time, as when they sample a message to size it.

    That would move a user's seeded algorithm off its stream, and make any other seem randomized.
    """
    own = _Generator()
    for name, module in list(sys.modules.items()):
        names = vars(module) if name.startswith(("dask.sizeof", "distributed.", "tornado.")) else {}
        if names.get("random") is random:
            names["random"] = own
        if names.get("randint") is random.randint:
            names["randint"] = own.randint


@contextmanager
def connect(scheduler: str) -> Iterator[Any]:
    """A client of an existing scheduler."""
    if not find_spec("distributed"):
        raise InputError("--scheduler needs Dask; install it with: pip install 'optbench[sweep]'")
    from distributed import Client

    _give_dask_its_own_generator()
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    with closing(client):
        yield client


def submit_once(client: Any, function: Callable[..., Any], *arguments: object) -> Any:
    """The future of a task that raises WorkerDied where Dask would run it again.

    A task that killed one worker, by taking all its memory say, would kill the next ones too.
    """
    key = f"{function.__name__}-{uuid.uuid4().hex}"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(_Once(key, function, arguments), key=key)


class RunningTasks:
    """The tasks that one caller has on a cluster. Raises SchedulerLost once that has gone."""

    def __init__(self, client: Any) -> None:
        self._client, self._threads, self._counted = client, 0, -math.inf
        self._running: dict[str, tuple[Any, Any]] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def __len__(self) -> int:
        return len(self._running)

    def threads(self) -> int:
        """The number of the workers' threads. The scheduler is asked at most once a second."""
        if time.monotonic() > self._counted + 1:
            self._require_scheduler()
            try:
                self._threads = sum(self._client.nthreads().values())
            except OSError:
                raise SchedulerLost from None
            self._counted = time.monotonic()
        return self._threads

    def start(self, key: Any, function: Callable[..., Any], *arguments: object) -> None:
        """Run a task, whose answer will come back under this key."""
        future = submit_once(self._client, function, *arguments)
        self._running[future.key] = key, future
        future.add_done_callback(self._ended.put)

    def finished(self) -> Done | None:
        """A task that has ended, if one has."""
        try:
            future = self._ended.get_nowait()
        except queue.Empty:
            self._require_scheduler()
            return None
        key, _ = self._running.pop(future.key)
        if future.cancelled():
            raise SchedulerLost
        try:
            return Done(key, future.result())
        except Exception as error:
            if future.status != "error":
                raise SchedulerLost from None
            return Done(key, error=error)
        finally:
            future.release()

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise SchedulerLost


class _Once:
    """One object, since Dask would search plain arguments for tasks and futures."""

    def __init__(self, key: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.key, self.function, self.arguments = key, function, arguments

    def __call__(self) -> Any:
        from distributed import get_client, get_worker

        _give_dask_its_own_generator()
        if sys.version_info < (3, 12):
            # Dask's profiler lists the frames 100 times a second, and our threads come and go.
            sys._current_frames = running_frames
        # The scheduler forgets a task's metadata along with the task.
        client = get_client()
        if earlier := client.get_metadata([self.key], None):
            raise WorkerDied(f"the worker at {earlier} died")
        client.set_metadata([self.key], get_worker().address)
        return self.function(*self.arguments)
