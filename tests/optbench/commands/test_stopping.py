"""Time limits and Ctrl-C, in code that never looks at the clock."""

import json
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import optbench
from optbench.commands.checking import CheckSettings, check
from optbench.deadlines import in_time
from optbench.problems import problem_named
from optbench.solvers.control import Control
from optbench.validators.core.effort import Stop
from tests.dask_cluster import wait_until
from tests.optbench.cli.test_cli import COMMAND, ENVIRONMENT

PATH = {"edges": [[1, 2], [2, 3]]}
STUCK = """
import os, pathlib
def f(instance):
    if len(instance.labels) < 3:
        return instance.labels.names
    pathlib.Path("starting").write_text(str(os.getpid()))
    os.rename("starting", "stuck")
    sum(range(10**14))
"""


def spin(*_):
    while True:
        pass


def test_plain_code_is_ended_in_the_main_thread_and_in_another():
    with pytest.raises(Stop):
        in_time(Control(0), spin)
    with ThreadPoolExecutor(1) as pool, pytest.raises(Stop):
        pool.submit(in_time, Control(0), spin).result(60)


def test_the_callers_own_alarm_is_kept():
    usual = signal.signal(signal.SIGALRM, spin)
    signal.alarm(1000)
    try:
        assert in_time(Control(), lambda: 7) == 7
        assert signal.getsignal(signal.SIGALRM) is spin
    finally:
        left = signal.alarm(0)
        signal.signal(signal.SIGALRM, usual)
    assert left > 900


def test_a_built_in_algorithm_that_ignores_the_clock_gives_up():
    burning = problem_named("burning")
    deaf = replace(burning.algorithms[0], run=spin)
    found = check(optbench.solve("burning", PATH), deaf, Control(0.05), CheckSettings())
    assert (found.verdict, found.reason) == ("gave-up", "it ran past the time limit")


def test_a_function_that_swallows_every_exception_gives_up():
    stop = threading.Event()

    def stubborn(instance):
        stop.set()
        while True:
            try:
                time.sleep(1)
            except BaseException:
                continue

    report = optbench.certify("burning", PATH, algorithm=stubborn, interrupt=stop)
    assert (report.stopped, report.checks[0].verdict) == ("interrupt", "gave-up")


def test_an_interrupted_curve_names_its_missing_points():
    stop = threading.Event()
    stop.set()
    found = optbench.curve("graph-protection", example="tree", budgets="0:3", interrupt=stop)
    assert (found.stopped, list(found.points), found.unfinished) == ("interrupt", [0], (1, 2, 3))
    assert optbench.verify(found.to_dict())


@pytest.mark.parametrize(
    ("words", "sent", "status"),
    [
        ("certify burning --example karate", signal.SIGINT, 130),
        ("hunt burning --instance-limit 600 --time-limit 600", signal.SIGTERM, 143),
        ("sweep burning --family path --size 2,3 --workers 1", signal.SIGINT, 130),
    ],
)
def test_a_signal_gives_the_answer_so_far_and_leaves_no_process(
    tmp_path, monkeypatch, words, sent, status
):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(STUCK)
    command = [*COMMAND, *words.split(), "--algorithm", "mine.py:f", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=ENVIRONMENT, text=True, **pipes) as run:
        try:
            wait_until(Path("stuck").exists)
            stuck = psutil.Process(int(Path("stuck").read_text()))
            run.send_signal(sent)
            out, err = run.communicate(timeout=60)
        finally:
            run.kill()
    assert (run.returncode, json.loads(out)["stopped"]) == (status, "interrupt")
    assert "Traceback" not in err
    assert all_gone([stuck])


def all_gone(processes):
    _, alive = psutil.wait_procs(processes, timeout=3)
    return all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
