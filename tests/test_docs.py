"""Runs the examples of every page, top to bottom, in an empty folder.

A `console` block runs its `$ optbench ...` lines, and a `python` block runs as code or as a
doctest. A block with `title="NAME"` is written to that file. No other block is run.
"""

import doctest
import re
import shlex
import sys
import textwrap
import types
from pathlib import Path

import pytest

import optbench

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").glob("**/*.md")])
BLOCK = re.compile(r'^ *```(\w*)(?: +title="([^"]+)")? *\n(.*?)^ *``` *$', re.M | re.S)


def shown_line(line):
    """The pattern of a line of output, in which `...` and times stand for anything."""
    pattern = re.escape(" ".join(line.split())).replace(r"\.\.\.", ".*")
    return re.compile(re.sub(r"\d+\\\.\d+\\ s\b", r"[\\d.]+ s", pattern))


def skip_past(pattern, lines):
    """Drops the lines up to the first match, if there is one."""
    for position, line in enumerate(lines):
        if pattern.search(line):
            del lines[: position + 1]
            return True
    return False


def run_console(block, cli):
    for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
        command, *shown = example.splitlines()
        program, *words = shlex.split(command, comments=True)
        assert program == "optbench", f"put `{command}` in an sh block, which is not run"
        status = re.search(r"# exit (\d+)\s*$", command)
        run = cli(*words)
        assert run.code == (int(status[1]) if status else 0), f"{command}\n{run.out}{run.err}"
        streams = [
            [" ".join(line.split()) for line in stream.splitlines()]
            for stream in (run.out, run.err)
        ]
        for line in filter(str.strip, shown):
            printed = any(skip_past(shown_line(line), stream) for stream in streams)
            assert printed, f"`{command}` does not print\n{line}\nbut\n{run.out}{run.err}"


def run_python(block, namespace, page):
    if not re.search(r"^>>> ", block, re.M):
        exec(compile(block, f"<a block of {page.name}>", "exec"), namespace)
        return
    test = doctest.DocTestParser().get_doctest(block, {}, page.name, str(page), 0)
    test.globs = namespace
    failures = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    runner.run(test, out=failures.append, clear_globs=False)
    assert not failures, "".join(failures)


def run_page(page, cli):
    namespace = vars(types.ModuleType("__main__"))
    for language, title, indented in BLOCK.findall(page.read_text(encoding="utf-8")):
        block = textwrap.dedent(indented)
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block, cli)
        elif language == "python":
            run_python(block, namespace, page)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_run(page, cli):
    run_page(page, cli)


@pytest.mark.parametrize(
    "block",
    [
        "```console\n$ optbench solve burning --example karate\nburning number: 4\n```",
        "```console\n$ optbench solve burning missing.txt\n```",
        "```python\n>>> 1 + 1\n3\n```",
    ],
)
def test_a_wrong_example_is_noticed(block, cli, write):
    with pytest.raises(AssertionError):
        run_page(write("page.md", block), cli)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    """The site's build checks anchors and the navigation, but it does not read the README."""
    for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_the_citation_and_the_changelog_have_this_version():
    assert f"\nversion: {optbench.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert f"\n## {optbench.__version__}\n" in (ROOT / "CHANGELOG.md").read_text("utf-8")
