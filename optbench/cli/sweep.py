"""`optbench sweep`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

import optbench
from optbench.cli import claims
from optbench.cli.arguments import (
    AsJson,
    Plot,
    Scheduler,
    Seed,
    TableFile,
    Threads,
    Workers,
    named_files,
    problem_words,
)
from optbench.cli.outputs import Outputs
from optbench.cli.progress import live_bar
from optbench.cli.streams import visible
from optbench.validators.core.errors import InputError

_MAX_NOTES = 10


def sweep(
    words: Annotated[
        list[str],
        typer.Argument(metavar="PROBLEM [FILE|FOLDER]...", help="A folder means every file in it."),
    ],
    family: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Generate instances too. Repeatable.")
    ] = None,
    size: Annotated[
        list[str] | None, typer.Option(metavar="N,N...", help="The families' sizes; by default 10.")
    ] = None,
    algorithm: claims.Algorithms = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="How many seeds, from --seed up.")] = 1,
    claim: claims.Claim = None,
    integrality_gap: claims.IntegralityGap = False,
    versus: claims.Versus = None,
    ratio: claims.Ratio = None,
    additive: claims.Additive = None,
    expected: claims.Expected = False,
    allow: claims.Allow = None,
    samples: claims.Samples = None,
    work_limit: claims.WorkLimit = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="The limit on each optimum and each check.")
    ] = 60,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FOLDER", help="Where to write; by default PROBLEM-sweep."
        ),
    ] = None,
    retry: Annotated[
        bool, typer.Option("--retry", help="Redo the rows that failed or ran out of time.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
    seed: Seed = 0,
    threads: Threads = 1,
    plot: Plot = None,
    table_file: TableFile = None,
) -> None:
    """Certify many algorithms on many instances, in one table.

    To resume a sweep that was stopped, run the same command again.
    """
    (problem, *inputs), options = problem_words(words, None)
    from optbench.user_code.problems import resolve_problem

    if size and not family:
        raise InputError("--size is the size of generated instances, so give a --family too")
    name = resolve_problem(problem).name
    outputs = Outputs(as_json, plot=plot, table=table_file)
    outputs.check(*named_files(options, *inputs))
    options |= claims.claim_options(ratio, additive, expected, allow)
    options |= {"claim": claim, "integrality_gap": integrality_gap, "versus": versus}
    options |= {"family": family, "size": ",".join(size or ["10"]), "algorithm": algorithm}
    options |= {"seeds": seeds, "seed": seed, "samples": samples, "work_limit": work_limit}
    options |= {"time_limit": time_limit, "output": output or f"{name}-sweep", "retry": retry}
    options |= {"workers": workers, "scheduler": scheduler, "threads": threads}
    with live_bar() as progress:
        table = optbench.sweep(problem, inputs, progress=progress, **options)
    status = 2 if len(table.failed) == len(table.rows) else 0 if table.ok else 1
    outputs.deliver(table, _show, status, notes=_notes(table))


def _notes(table: "optbench.Sweep") -> Iterator[str]:
    from optbench.validators.core.verdicts import REFUTING

    if table.resumed:
        yield f"{table.resumed:,} rows were kept from an earlier run"
    for rows in (table.failed, [row for row in table.rows if row["verdict"] in REFUTING]):
        for row in rows[:_MAX_NOTES]:
            named = row["reason"].startswith(row["instance"])
            place = " on ".join(filter(None, [row["algorithm"], row["instance"]]))
            yield f"{row['verdict']}: " + (row["reason"] if named else f"{place}: {row['reason']}")
        if len(rows) > _MAX_NOTES:
            yield f"and {len(rows) - _MAX_NOTES:,} more such rows"
    if table.stopped:
        yield "interrupted; the same command resumes the sweep"


def _show(table: "optbench.Sweep") -> None:
    from optbench.cli import terminal
    from optbench.commands.sweep.plan import FILES
    from optbench.results.sweep.summary import COLUMNS, headline, summary_rows

    failed = f", {len(table.failed):,} failed" if table.failed else ""
    style = "bold green" if table.ok else "bold red"
    terminal.show_title(headline(table.problem, table.rows) + failed, style)
    terminal.show_table(COLUMNS, summary_rows(table.rows), indent=2)
    print(visible(f"in {table.folder}: {', '.join(FILES.values())}"))
