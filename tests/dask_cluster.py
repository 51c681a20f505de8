"""A real `dask scheduler` with its workers, on loopback and in a folder of their own."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from optbench.commands.workers.cluster import connect
from tests.optbench.cli.test_cli import ENVIRONMENT


def wait_until(condition):
    give_up = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.02)


@contextmanager
def dask_cluster(workers=1):
    """Yields a client."""
    shared = ["--scheduler-file", "scheduler.json", "--host", "127.0.0.1", "--no-dashboard"]
    shared += ["--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", "--nthreads", "1", "--no-nanny"]
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        for words in (["scheduler", "--port", "0"], *[worker] * workers):
            command = [sys.executable, "-m", "dask", *words, *shared]
            process = subprocess.Popen(
                command, cwd=folder, env=ENVIRONMENT, stderr=subprocess.DEVNULL
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
        file = Path(folder, "scheduler.json")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        client = stack.enter_context(connect(json.loads(file.read_text())["address"]))
        client.wait_for_workers(workers, timeout=120)
        yield client
