"""Most of these run on a real `dask scheduler` with two workers, in a folder of their own."""

import csv
import importlib
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import optbench
from tests.dask_cluster import dask_cluster, wait_until
from tests.optbench.cli.test_cli import ENVIRONMENT


@pytest.fixture(scope="module")
def scheduler():
    with dask_cluster(2) as client:
        yield client.scheduler.address


@pytest.fixture(autouse=True)
def graphs(tmp_path, monkeypatch):
    """Paths of 4, 9 and 16 vertices, whose burning numbers are 2, 3 and 4."""
    monkeypatch.chdir(tmp_path)
    Path("graphs/more").mkdir(parents=True)
    for name, size in (("a.txt", 4), ("b.txt", 9), ("more/c.txt", 16)):
        Path("graphs", name).write_text("".join(f"{v} {v + 1}\n" for v in range(1, size)))


def logged(folder="out"):
    return [json.loads(line) for line in Path(folder, "results.jsonl").read_text().splitlines()]


def tabled(path="out/results.csv"):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def sweep(scheduler):
    def run(inputs="graphs", **settings):
        settings = {"algorithm": "greedy", "output": "out", "scheduler": scheduler} | settings
        return optbench.sweep("burning", inputs, **settings)

    return run


def test_local_workers_need_no_dask_and_no_main_guard_and_take_a_lambda():
    Path("script.py").write_text(
        "import sys, optbench\n"
        "sys.modules['distributed'] = None\n"
        "mine = lambda instance: instance.labels.names\n"
        "table = optbench.sweep('burning', 'graphs', algorithm=mine, workers=1)\n"
        "print([row['ratio'] for row in table.rows])\n"
    )
    run = subprocess.run([sys.executable, "script.py"], env=ENVIRONMENT, capture_output=True)
    assert (run.stdout.strip(), run.stderr) == (b"[2, 3, 4]", b"")


def test_every_instance_meets_every_algorithm_and_seed(sweep):
    names = ["bonato-kamali", "random-two-radii"]
    table = sweep(algorithm=names, seeds=2, family="path", size="25:30:10")
    assert len(table.rows) == len(logged()) == len(tabled()) == 3 * 2 * 2 + 2 * 2
    assert [row["optimum"] for row in table.rows[::4]] == [2, 3, 4, 5]
    row = table.rows[4]
    (direct,) = optbench.certify("burning", row["instance"], algorithm=row["algorithm"]).checks
    assert (row["value"], row["verdict"]) == (direct.value, direct.verdict)
    assert optbench.verify(Path("out", row["optimum_file"]), "graphs/b.txt", require="exact")


def test_the_command_sends_a_file_of_code_and_exits_1_when_refuted(cli, scheduler):
    Path("mine.py").write_text(
        "def f(instance):\n    print('hi')\n    return instance.labels.names"
    )
    words = ["--algorithm", "mine.py:f", "--ratio", 3, "--scheduler", scheduler]
    run = cli("sweep", "burning", "graphs", *words, "-o", "table.csv", "--json")
    assert run.code == 1
    assert [row["verdict"] for row in run.json["rows"]] == ["holds", "holds", "violated"]
    assert run.json["summary"][0]["worst"]["instance"] == str(Path("graphs/more/c.txt"))
    assert [row["ratio"] for row in tabled("table.csv")] == ["2", "3", "4"]

    Path("mine.py").write_text("def f(instance):\n    return []")
    run = cli("sweep", "burning", "graphs", *words, "-o", "table.csv", "--json")
    assert [row["verdict"] for row in run.json["rows"]] == ["invalid"] * 3


def test_a_function_travels_without_its_module(sweep, monkeypatch):
    Path("travelling.py").write_text("def f(instance):\n    return instance.labels.names")
    monkeypatch.syspath_prepend(".")
    function = importlib.import_module("travelling").f
    Path("travelling.py").unlink()
    assert sweep("graphs/b.txt", algorithm=function).rows[0]["ratio"] == 3


def test_a_bad_file_costs_one_row_and_its_name_stays_text(sweep):
    name = "=1+<img src=x>.json"
    Path(name).write_text('{"edges": [[1]]}')
    table = sweep([name, "absent.txt", "graphs/a.txt"], seeds=2)
    assert [row["verdict"] for row in table.rows] == ["failed", "failed", "measured", "measured"]
    assert "an edge is" in table.rows[0]["reason"]
    assert tabled()[0]["instance"] == f"'{name}"
    page = Path("out/report.html").read_text()
    assert "&lt;img src=x&gt;" in page
    assert page.count("<img") == page.count('<img src="data:image/png') == 2


def test_only_what_changed_is_run_again(sweep):
    first = sweep()
    Path("graphs/a.txt").write_text("1 2\n2 3\n3 4\n4 5\n")
    with Path("out/results.jsonl").open("a") as log:
        log.write('{"id": "cut sh')
    saved = {path: path.stat().st_ino for path in Path("out/optima").iterdir()}
    second = sweep(algorithm=["greedy", "optimum"])
    assert (second.resumed, len(logged())) == (2, 6)
    assert [row["value"] for row in second.rows if row["algorithm"] == "optimum"] == [3, 3, 4]
    assert all(row in second.rows for row in first.rows[1:])
    assert all(path.stat().st_ino == inode for path, inode in saved.items())


def test_retry_redoes_what_ran_out_of_time(sweep):
    assert sweep("graphs/b.txt", time_limit=0).rows[0]["verdict"] == "gave-up"
    assert sweep("graphs/b.txt").rows[0]["verdict"] == "gave-up"
    (row,) = sweep("graphs/b.txt", retry=True).rows
    assert (row["verdict"], row["status"]) == ("measured", "optimal")


def test_a_folder_is_not_mixed_with_another_sweep(sweep):
    sweep("graphs/a.txt", ratio=2)
    with pytest.raises(optbench.InputError, match="holds a sweep with claim"):
        sweep(ratio=3)
    Path("out/sweep.json").write_text('{"format": 2}')
    with pytest.raises(optbench.InputError, match="format 2 is unknown"):
        sweep(ratio=2)


@pytest.mark.parametrize("where", [{"scheduler": None, "workers": 1}, {}])
def test_an_interrupt_keeps_the_rows_so_far(sweep, where):
    interrupt = threading.Event()
    table = sweep(
        seeds=9, interrupt=interrupt, progress=lambda done, *_: done and interrupt.set(), **where
    )
    assert table.stopped == "interrupt"
    assert 0 < len(table.rows) == len(logged()) < 27


def test_a_killed_run_resumes_with_no_loss_and_no_repeats(sweep, scheduler):
    gate = Path("go").absolute()
    Path("gated.py").write_text(
        "import os, time\n"
        "def f(instance):\n"
        f"    while len(instance.labels) == 16 and not os.path.exists({str(gate)!r}):\n"
        "        time.sleep(0.02)\n"
        "    return instance.labels.names\n"
    )
    words = ["sweep", "burning", "graphs", "--algorithm", "gated.py:f", "-o", "out"]
    command = [sys.executable, "-m", "optbench", *words, "--scheduler", scheduler]
    with subprocess.Popen(command, env=ENVIRONMENT, stderr=subprocess.DEVNULL) as process:
        try:
            log = Path("out/results.jsonl")
            wait_until(lambda: log.exists() and log.read_text().count("\n") == 2)
            with pytest.raises(optbench.InputError, match="another sweep"):
                sweep(algorithm="gated.py:f")
        finally:
            process.kill()
    before = logged()
    gate.touch()
    assert sweep(algorithm="gated.py:f").resumed == 2
    assert logged()[:2] == before
    assert sorted(row["value"] for row in logged()) == [4, 9, 16]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "nothing to sweep"),
        (["absent.txt"], "absent.txt: cannot be read"),
        (["graphs", "--family", "pth"], "did you mean path"),
        (["graphs", "--lenght", "w"], "did you mean --length"),
        (["graphs", "--seeds", "0"], "seeds is a whole number"),
        (["graphs", "--size", "5"], "--family"),
        (["--family", "path", "--size", "9:5"], "does not rise"),
        (["graphs", "-o", "graphs/a.txt"], "cannot be a sweep's folder"),
    ],
)
def test_bad_usage_is_refused_before_any_work(cli, words, cause):
    run = cli("sweep", "burning", *words)
    assert run.code == 2
    assert cause in run.err


@pytest.mark.parametrize(("threads", "workers"), [(1, 8), (3, 2), (9, 1)])
def test_eight_cores_are_shared_out(monkeypatch, threads, workers):
    def workers_for(_control, count, *_, **__):
        raise optbench.InputError(f"{count} workers")

    monkeypatch.setattr("optbench.commands.workers.pool.cores", lambda: 8)
    monkeypatch.setattr("optbench.commands.sweep.running.workers_for", workers_for)
    with pytest.raises(optbench.InputError, match=f"^{workers} workers"):
        optbench.sweep("burning", "graphs", threads=threads)


@pytest.mark.parametrize("where", [{"scheduler": None, "workers": 1}, {}])
def test_a_dead_worker_costs_one_row(sweep, where):
    def fatal(instance):
        if len(instance.labels) == 9:
            os.kill(os.getppid(), 9)
        return instance.labels.names

    table = sweep(algorithm=[fatal, "greedy"], **where)
    (row,) = table.failed
    assert (row["algorithm"], row["optimum"], len(table.rows)) == ("fatal", 3, 6)
    assert "died" in row["reason"]
