import importlib
import os
import signal
import subprocess
import sys
import threading

import pytest

import optbench
from optbench.commands import solve as solving
from optbench.solvers import jit
from optbench.solvers.control import Control
from optbench.solvers.lockstep import in_lockstep
from optbench.validators.core.effort import Stop

LOOPS = """
from optbench.solvers.jit import jit

@jit("int64(int64)")
def doubled(number):
    return 2 * number
"""


def test_workers_run_at_once_and_answer_in_order():
    meeting = threading.Barrier(3, timeout=30)

    def turn(name):
        return lambda: (meeting.wait(), name)[1]

    assert in_lockstep([turn("a"), turn("b"), turn("c")], Control()) == ["a", "b", "c"]


def test_a_stop_in_one_worker_is_raised_once_all_have_ended():
    stopping, ended = threading.Event(), []

    def stop():
        stopping.set()
        raise Stop

    with pytest.raises(Stop):
        in_lockstep([stop, lambda: ended.append(stopping.wait(30))], Control())
    assert ended == [True]


def test_a_forwarded_ctrl_c_counts_once():
    control = Control()
    with control.catching_ctrl_c():
        os.kill(os.getpid(), signal.SIGINT)
        os.kill(os.getpid(), signal.SIGINT)
    assert control.stopped == "interrupt"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_compiling_does_not_hold_up_a_stopped_run(tmp_path, monkeypatch):
    (tmp_path / "some_loops.py").write_text(LOOPS)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(Stop):
        jit.load("some_loops", Control(time_limit=0))
    assert "some_loops" not in sys.modules
    assert jit.load("some_loops", Control()).doubled(21) == 42


def test_cached_loops_load_without_the_compiler_which_still_works_afterwards():
    name = "optbench.solvers.ball_cover.lists"
    jit.load(name, Control())
    script = f"""
import sys, numba, numpy
from optbench.solvers import control, jit
loops = jit.load({name!r}, control.Control())
assert loops.witnesses_by_site(numpy.eye(3, dtype="uint8"), 1)[2].tolist() == [0, 2, 4, 6]
assert "numba.np.linalg" not in sys.modules or numba.version_info.short > jit._NEWEST_TESTED
assert numba.njit(lambda values: numpy.cumsum(values)[-1])(numpy.arange(4)) == 6
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(("ending", "content"), [("nbi", b""), ("nbc", b""), ("nbi", b"\x80junk")])
def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch, ending, content):
    (tmp_path / "cached_loops.py").write_text(LOOPS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    importlib.import_module("cached_loops")
    (damaged,) = tmp_path.rglob(f"*.{ending}")
    damaged.write_bytes(content)
    del sys.modules["cached_loops"]
    assert importlib.import_module("cached_loops").doubled(21) == 42
    del sys.modules["cached_loops"]
    assert damaged.read_bytes() != content


def test_an_overdue_check_claims_no_bound_and_leaves_the_certificate_to_verify(monkeypatch):
    monkeypatch.setattr(solving, "_ALWAYS_CHECKED", 0)
    monkeypatch.setattr(Control, "overdue", True)
    result = optbench.solve("burning", example="karate")
    assert (result.status, result.proof, result.value) == ("feasible", "none", 3)
    assert optbench.verify(result).bound == 3


@pytest.mark.parametrize("threads", [0, 65, 1.5, True])
def test_a_bad_number_of_threads_is_refused(threads):
    with pytest.raises(optbench.InputError, match="threads is a whole number"):
        optbench.solve("burning", example="karate", threads=threads)
