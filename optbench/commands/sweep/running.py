"""`sweep`: a check for each instance, algorithm and seed."""

import os
import shutil
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from optbench.commands.claims import check_settings
from optbench.commands.generate import MAX_SIZE
from optbench.commands.ranges import sizes_in
from optbench.commands.settings import by_name, check_count, new_control
from optbench.commands.subjects import (
    Candidate,
    Candidates,
    listed,
    search_options,
    subjects,
)
from optbench.commands.sweep import plan
from optbench.commands.sweep.dispatch import Dispatcher, SweepProgress
from optbench.commands.sweep.folder import opened
from optbench.commands.sweep.plan import BESIDE, ENDINGS, FILES, Case, NamedAlgorithm
from optbench.commands.sweep.resuming import in_order, pending_work, runs_of
from optbench.commands.sweep.tasks import IMPORT_SECONDS, Job, release
from optbench.commands.workers.pool import declaring_module, local_count, workers_for
from optbench.deadlines import in_time
from optbench.formats.source import Source
from optbench.problems.declaration import Problem
from optbench.problems.loading import input_options
from optbench.problems.options import parameters, refuse_unknown, takes_file
from optbench.results.files import PathName, check_apart, check_writable, replacing, write_text
from optbench.results.sweep.table import Sweep
from optbench.solvers.control import Control
from optbench.user_code.problems import ProblemName, Reference, problem_and_options
from optbench.validators.core.conjectures import OPTIMUM
from optbench.validators.core.effort import Stop
from optbench.validators.core.errors import InputError

MAX_ROWS = 1_000_000
_NOT_WRITTEN = (".xlsx", ".tsv", ".pdf", ".png", ".parquet")


def sweep(
    problem: ProblemName,
    inputs: object = None,
    *,
    family: str | Iterable[str] | None = None,
    size: int | str | Iterable[int] = 10,
    algorithm: Candidates = None,
    seeds: int = 1,
    seed: int = 0,
    claim: str | None = None,
    integrality_gap: bool = False,
    versus: Candidate | None = None,
    ratio: object = None,
    additive: object = None,
    expected: bool = False,
    allow: Mapping[str, object] | None = None,
    samples: int | None = None,
    work_limit: float | None = None,
    time_limit: float | None = 60,
    output: PathName | None = None,
    retry: bool = False,
    scheduler: str | None = None,
    workers: int | None = None,
    threads: int = 1,
    progress: SweepProgress | None = None,
    interrupt: threading.Event | None = None,
    **options: object,
) -> Sweep:
    """Certify each algorithm on each of many instances, on every core or on a Dask cluster.

    Args:
        problem: A built-in name such as "burning", "FILE.py:NAME", or what `define` returned.
        inputs: A path, or a list of paths, folders and instances.
        family: One or more families to generate further instances from.
        size: The size of those instances, several sizes, or text such as "10,20" or "10:50:10".
        algorithm: One or more algorithms, as in `certify`; by default, every built-in one.
        seeds: How many seeds to run.
        seed: The first of them.
        claim: An inequality such as "ALG <= 11/9*OPT + 2/3" or "ALG <= H(n)*LP". It takes the place
            of an algorithm's own guarantee. One without ALG needs no algorithm.
        integrality_gap: Makes the ratio OPT / LP, which needs no algorithm.
        versus: A second algorithm B, which makes the ratio ALG / B.
        ratio: A number such as 2 or "11/9", for the claim ALG <= ratio OPT + additive.
        additive: That claim's additive term.
        expected: Makes the claim one about the expectation of ALG, and not about every run.
        allow: The factor by which each resource may be exceeded, such as `{"budget": 2}`.
        samples: The most runs that an expectation may take.
        work_limit: The work of each built-in algorithm, of which 1e6 is about a second.
        time_limit: Seconds for each optimum and for each check.
        output: A folder to write the rows to as they finish. Rows that it has are not made again.
        retry: Also makes again the rows in that folder that failed or ran out of time.
        scheduler: The address of a Dask cluster to use in the place of local processes.
        workers: The local processes; by default, as many as the cores allow.
        threads: The cores that each of them may use.
        progress: Receives the rows that are done, the rows in all, and the number of workers.
        interrupt: Setting this event, from any thread, acts as Ctrl-C does.
        **options: The options of the problem, its families and its built-in algorithms.

    Returns:
        A `Sweep` with a row for each instance, algorithm and seed. A bad file or a lost worker
        gives a row in its `failed`, and the others go on.

    Raises:
        InputError: There is nothing to sweep, an option cannot be used, or the cluster is lost.

    >>> found = sweep("bin-packing", family="random", size=[5, 8], algorithm="next-fit", workers=1)
    >>> [row["verdict"] for row in found.rows]
    ['holds', 'holds']
    """
    declared, options = problem_and_options(problem, options)
    control = new_control(None, seed, interrupt=interrupt, threads=threads)
    drawn = range(control.seed, control.seed + check_count("seeds", seeds, most=MAX_ROWS))
    new_control(time_limit, drawn[-1])
    count = local_count(workers, scheduler, control.threads)
    candidates, families = listed(algorithm), _several(family)
    asked = check_settings(
        declared,
        options,
        claim=claim,
        ratio=ratio,
        additive=additive,
        allow=allow,
        integrality_gap=integrality_gap,
        work_limit=work_limit,
        names_algorithm=any(each != OPTIMUM for each in candidates),
        names_versus=versus is not None,
        expected=expected,
        samples=samples,
        defaults_to_all=True,
    )
    algorithms = plan.algorithms(declared, candidates if asked.runs_algorithm else [OPTIMUM])
    rival = None if versus is None else plan.named_algorithm(declared, versus)
    if rival and not candidates:
        algorithms = [each for each in algorithms if each.name != rival.name] or algorithms
    everyone = [*algorithms, *filter(None, [rival])]
    sizes = sizes_in(size, "size", MAX_SIZE) if families else []
    _check_rows(len(families) * len(sizes) * len(drawn) * len(algorithms))
    options = _portable(declared, everyone, families, options)
    asked = replace(asked, options=options)
    job = Job(Reference.to(declared), asked, time_limit, control.threads, rival)
    if scheduler is None:
        # A mistake in the user's code is reported before any worker starts.
        named = [each.name for each in everyone if each.code and each.code.place]
        with subjects(declared, named, partial(Control, IMPORT_SECONDS, interrupt=interrupt)):
            pass

    with ExitStack() as stack:
        path, copy = _places(output, stack)
        cases = [*plan.cases(declared, _several(inputs), options, drawn, path)]
        cases = _distinct(cases + plan.generated(families, sizes, drawn))
        _check_rows(sum(len(case.seeds) for case in cases) * len(algorithms))
        check_apart(filter(None, [copy]), (case.origin for case in cases))
        folder = stack.enter_context(opened(path, _settings(declared, job)))
        pending = pending_work(folder, cases, algorithms, retry)
        kept, total = len(folder.rows), sum(len(runs_of(case, algorithms)) for case in cases)
        with control.catching_ctrl_c():
            if pending:
                count = min(count, sum(len(each.runs) for each in pending))
                preload = [release.__module__, declaring_module(declared.name)]
                with workers_for(control, count, scheduler, preload=preload, delay=0) as pool:
                    dispatcher = Dispatcher(job, folder, pending, total)
                    try:
                        dispatcher.run(pool, progress, _prepare_report if output else None)
                    finally:
                        codes = [each.code for each in everyone if each.code]
                        if codes and not control.stopped:
                            pool.tidy_up(partial(release, codes))
            rows = in_order(folder.rows.values(), cases, algorithms)
            folder.write_csv(rows)
            table = Sweep(declared.name, rows, path if output else None, kept, control.stopped)
            if output:
                _report(table, path / FILES[".html"], control)
            if copy:
                _copy(table, path, copy)
    return replace(table, stopped=control.stopped)


def _prepare_report() -> None:
    """Import ahead of time what the HTML report needs."""
    for module in (
        "matplotlib.figure",
        "matplotlib.backends.backend_agg",
        "optbench.results.sweep.page",
    ):
        import_module(module)


def _report(table: Sweep, path: Path, control: Control) -> None:
    """Write the HTML report. After Ctrl-C it has no pictures, since they take seconds."""
    from optbench.results.sweep.page import render

    try:
        control.check()
        page = in_time(control, partial(render, table))
    except Stop:
        page = render(table, pictures=False)
    write_text(path, page)


def _check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"that makes {count:,} rows, and a sweep has at most {MAX_ROWS:,}")


def _several(given: Any) -> list[Any]:
    if isinstance(given, list | tuple | range | Iterator | np.ndarray):
        return list(given)
    return [] if given is None else [given]


def _portable(
    problem: Problem,
    algorithms: list[NamedAlgorithm],
    families: list[str],
    options: dict[str, object],
) -> dict[str, object]:
    """The options, checked, with the content of each file that one names."""
    builds = [by_name("family", name, problem.families).build for name in families]
    own = [each.name for each in algorithms if each.code is None]
    chosen = [each for each in problem.algorithms if each.name in own]
    takers = [problem.read, problem.adopt, problem.solve, *(each.run for each in chosen)]
    takers += builds
    taken = {name: each for taker in takers for name, each in parameters(taker).items()}
    shaping = [name for name in input_options(problem) if name != "example"]
    refuse_unknown(options, [*shaping, *search_options(problem, chosen, options), *taken])
    files = {
        name: Source.open(value)
        for name, value in options.items()
        if name in taken and takes_file(taken[name].annotation)
        if isinstance(value, str | os.PathLike)
    }
    return options | files


def _settings(problem: Problem, job: Job) -> dict[str, Any]:
    """What all rows of one folder have in common. Limits may change between its runs."""
    options = {
        name: f"file {plan.digest(value.data)}" if isinstance(value, Source) else str(value)
        for name, value in job.asked.options.items()
    }
    if problem.parts is not None:
        options["the problem's definition"] = plan.definition_digest(problem)
    if job.versus is not None:
        options["the second algorithm"] = f"{job.versus.name} {job.versus.content}".strip()
    claim = job.asked.claim
    return {"problem": problem.name, "claim": claim and claim.dump(), "options": options}


def _places(output: PathName | None, stack: ExitStack) -> tuple[Path, Path | None]:
    """The folder, and the output if that is named as a file, which gets a folder beside it."""
    if output is None:
        return Path(stack.enter_context(tempfile.TemporaryDirectory())), None
    path = Path(output)
    if path.suffix.lower() in _NOT_WRITTEN and not path.is_dir():
        raise InputError(f"a sweep writes a folder, or one of {', '.join(ENDINGS)}", str(path))
    if path.suffix.lower() not in ENDINGS or path.is_dir():
        return path, None
    check_writable(path)
    return path.with_suffix(BESIDE), path


def _copy(table: Sweep, folder: Path, target: Path) -> None:
    if target.suffix.lower() == ".json":
        table.save(target)
        return
    with replacing(target) as draft:
        shutil.copyfile(folder / FILES[target.suffix.lower()], draft)


def _distinct(cases: list[Case]) -> list[Case]:
    if not cases:
        raise InputError(
            "there is nothing to sweep: give files, folders that have some, or --family"
        )
    first = cases[0].origin
    if isinstance(first, Path) and all(case.content == "unreadable" for case in cases):
        Source.open(first)
    return list({case.key: case for case in cases}.values())
