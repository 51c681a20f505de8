"""Tasks on local processes and on a Dask cluster."""

import os
from collections import deque
from functools import partial

import pytest

import optbench
from optbench.commands.workers.cluster import WorkerDied
from optbench.commands.workers.pool import workers_for
from optbench.solvers.control import Control
from optbench.validators.core.effort import Stop
from tests.dask_cluster import dask_cluster

TASKS = """
import os

from optbench import InputError


def square(number, control):
    return number * number, os.getpid(), control.seed


def refuse(control):
    raise InputError("no good", "some.txt", 3)


def crash(control):
    os._exit(7)


def hang(control):
    while True:
        pass
"""


@pytest.fixture
def tasks(write, tmp_path, monkeypatch):
    write("worker_tasks.py", TASKS)
    monkeypatch.syspath_prepend(tmp_path)
    return __import__("worker_tasks")


def test_local_workers_answer_and_survive_failures(tasks):
    with workers_for(Control(seed=5), 2, delay=0) as workers:
        done = workers.completed(deque(range(9)), lambda n: partial(tasks.square, n))
        answers = [each.answer for each in sorted(done)]
        assert [(square, seed) for square, _, seed in answers] == [(n * n, 5) for n in range(9)]
        assert os.getpid() not in {process for _, process, _ in answers}
        assert workers.run(lambda _: os.getpid()) == os.getpid()
        with pytest.raises(optbench.InputError, match=r"some\.txt, line 3: no good"):
            workers.run(tasks.refuse)
        with pytest.raises(WorkerDied, match="status 7"):
            workers.run(tasks.crash)
        assert workers.run(partial(tasks.square, 3))[0] == 9
    for _, process, _ in answers:
        with pytest.raises(ProcessLookupError):
            os.kill(process, 0)


def test_a_time_limit_ends_a_task_in_this_process(tasks):
    with workers_for(Control(0.05), 1) as workers, pytest.raises(Stop):
        workers.run(tasks.hang)


def test_a_proof_is_the_same_wherever_it_is_made(write):
    code = write("every.py", "def every(instance):\n    return list(instance.graph)\n")

    def proof(**options):
        asked = {"size": 6, "algorithm": f"{code}:every", "claim": "ALG < 3*OPT"}
        return optbench.prove("burning", **asked, **options).to_dict() | {"seconds": 0}

    alone = proof(workers=1)
    assert alone["verdict"] == "refuted"
    assert alone == proof(workers=2)
    pytest.importorskip("distributed")
    with dask_cluster() as client:
        assert proof(scheduler=client.scheduler.address) == alone


def test_dask_does_not_draw_from_the_generator_of_a_users_function(write):
    pytest.importorskip("distributed")
    # Dask's own threads size each message, by sampling it, while a task runs.
    code = """
import threading
from dask.sizeof import sizeof

def every(instance):
    (thread := threading.Thread(target=sizeof, args=[list(range(99))])).start()
    thread.join()
    return list(instance.graph)
"""
    asked = {"size": 2, "algorithm": f"{write('sizing.py', code)}:every"}
    with dask_cluster() as client:
        assert optbench.prove("burning", **asked, scheduler=client.scheduler.address)
