"""Python 3.11 can deadlock when it collects garbage while it lists the threads' frames."""

import subprocess
import sys

import pytest

from optbench.commands.workers.cluster import submit_once
from tests.dask_cluster import dask_cluster
from tests.optbench.cli.test_cli import ENVIRONMENT

# Nearly every allocation starts a collection. In a daemon thread it lasts until others have ended.
CHURN = """
import gc, sys, threading, time

def churn():
    while not done.is_set():
        (thread := threading.Thread(target=time.sleep, args=[0.001])).start()
        thread.join()

done = threading.Event()
threading.Thread(target=churn).start()
gc.callbacks.append(lambda *_: threading.current_thread().daemon and time.sleep(0.002))
gc.set_threshold(1, 10**6, 10**6)
try:
    {work}
finally:
    gc.callbacks.pop()
    gc.set_threshold(700, 10, 10)
    done.set()
"""


def test_a_deadline_outside_the_main_thread_survives_the_collector():
    script = """
from concurrent.futures import ThreadPoolExecutor
from optbench import deadlines
from optbench.solvers.control import Control
deadlines._TICK = 0.001
watched = lambda: deadlines.in_time(Control(), lambda: time.sleep(0.5))
"""
    script += CHURN.format(work="ThreadPoolExecutor().submit(watched).result()")
    subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, timeout=60, check=True)


def test_a_profiler_on_a_dask_worker_survives_the_collector():
    pytest.importorskip("distributed")
    script = CHURN.format(work="for _ in range(200): sys._current_frames(); time.sleep(0.001)")
    with dask_cluster() as client:
        assert submit_once(client, exec, script, {}).result(timeout=60) is None
