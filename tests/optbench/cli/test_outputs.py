"""Output files and streams, when the disk, the folder or the reader lets us down."""

import errno
import json
import os
import subprocess
import threading
from pathlib import Path

import pytest

import optbench
from optbench.results import files
from tests.optbench.cli.test_cli import COMMAND, ENVIRONMENT

KARATE = "burning --example karate"
WRITERS = [
    (f"solve {KARATE} -o", "r.json"),
    (f"solve {KARATE} --plot", "r.svg"),
    (f"solve {KARATE} --vipr", "r.vipr"),
    ("solve graph-protection --example tree --budgets 0:1 -o", "r.json"),
    (f"relax {KARATE} -o", "r.json"),
    (f"certify {KARATE} --algorithm greedy -o", "r.json"),
    ("hunt burning --algorithm greedy --tries 1 --size 2 -o", "r.json"),
    ("reproduce lp --time-limit 0 -o", "r.json"),
    ("generate burning path -o", "r.json"),
    (f"export {KARATE} -o", "r.lp"),
]
EARLY = [
    *WRITERS,
    (f"relax {KARATE} --plot", "r.png"),
    (f"certify {KARATE} --plot", "r.png"),
    ("hunt burning --algorithm greedy --plot", "r.png"),
    ("reproduce --plot", "r.png"),
    ("sweep burning --family path --plot", "r.png"),
    ("sweep burning --family path -o", "r.csv"),
    (f"export {KARATE} -o m.lp --names", "r.json"),
    ("verify saved.json -o", "r.json"),
]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def listing():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize(("words", "name"), EARLY)
def test_an_unwritable_output_is_reported_before_the_work(cli, monkeypatch, words, name):
    def work(*_, **__):
        pytest.fail("the work has begun")

    for command in (
        "solve",
        "curve",
        "relax",
        "certify",
        "hunt",
        "reproduce",
        "generate",
        "verify",
    ):
        monkeypatch.setitem(vars(optbench), command, work)
    monkeypatch.setattr("optbench.commands.export._built", work)
    monkeypatch.setattr("optbench.commands.sweep.running.workers_for", work)
    run = cli(*words.split(), f"absent/{name}")
    assert (run.code, run.out, listing()) == (2, "", [])
    assert f"absent/{name}: cannot be written" in run.err


@pytest.mark.parametrize(("words", "name"), WRITERS)
def test_a_full_disk_leaves_the_old_file_and_no_other(cli, monkeypatch, words, name):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path(name).write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    run = cli(*words.split(), name)
    assert (run.code, listing(), Path(name).read_text()) == (2, [name], "old")
    assert f"{name}: cannot be written: No space left" in run.err
    assert run.out or words.startswith(("generate", "export")), "the answer is still shown"


def test_an_interrupt_while_writing_leaves_nothing():
    def lines():
        yield "first"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        files.write_lines("model.lp", lines())
    assert listing() == []


def test_an_output_replaces_no_input_and_no_other_output(cli):
    Path("g.json").write_text(text := '{"edges": [[1, 2]]}')
    assert "an input" in cli("solve", "burning", "g.json", "-o", "./g.json").err
    assert "another output" in cli("solve", "burning", "g.json", "-o", "r", "--vipr", "r").err
    assert "-o writes JSON" in cli("solve", "burning", "g.json", "-o", "r.csv").err
    assert (listing(), Path("g.json").read_text()) == (["g.json"], text)


def test_a_link_and_a_mode_are_kept():
    Path("real").touch(0o600)
    Path("link").symlink_to("real")
    files.write_text("link", "new")
    assert Path("link").is_symlink()
    assert (Path("real").read_text(), Path("real").stat().st_mode & 0o777) == ("new", 0o600)


def test_a_named_pipe_is_written_to_and_not_replaced(cli):
    os.mkfifo("pipe")
    received = []
    reader = threading.Thread(target=lambda: received.append(Path("pipe").read_text()), daemon=True)
    reader.start()
    assert cli("generate", "burning", "path", "--size", 3, "-o", "pipe").code == 0
    reader.join(60)
    assert len(json.loads(received[0])["edges"]) == 2


def solve_into(stream):
    words = [*COMMAND, "solve", "secretary", "--k", "2", "-o", "r.json"]
    return subprocess.run(words, stdout=stream, stderr=subprocess.PIPE, text=True, env=ENVIRONMENT)


def test_a_closed_pipe_is_no_fault():
    reading, writing = os.pipe()
    os.close(reading)
    run = solve_into(writing)
    os.close(writing)
    assert (run.returncode, run.stderr) == (0, "")
    assert optbench.verify("r.json")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_lost_standard_output_is_reported_in_a_line():
    with Path("/dev/full").open("w") as full:
        run = solve_into(full)
    assert run.returncode == 2
    assert run.stderr == "optbench: standard output cannot be written: No space left on device\n"
    assert optbench.verify("r.json")
