"""`optbench series`."""

from contextlib import suppress
from functools import partial
from typing import Annotated, Any

import typer

import optbench
from optbench.cli import interruptions
from optbench.cli.arguments import (
    AsJson,
    Output,
    Plot,
    Scheduler,
    Seed,
    TableFile,
    Workers,
    bare_switches,
    named_files,
    problem_words,
    split_words,
)
from optbench.cli.claims import code_files
from optbench.cli.outputs import Outputs, show_notes
from optbench.cli.progress import live_series
from optbench.validators.core.errors import InputError

_MAX_ROWS = 200


def series(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE.py:FUNC | PROBLEM",
            help="FUNC(k) gives an LP or ILP; an option such as --gamma 1.1 is a keyword for it. "
            "PROBLEM is secretary, mpas, or any problem with --family.",
        ),
    ],
    sizes: Annotated[
        str,
        typer.Option(
            "--sizes", metavar="SIZES", help="The sizes: 2:40, 10:100:10, 2:256:x2 or 10,100,1000."
        ),
    ],
    family: Annotated[
        str | None, typer.Option(metavar="NAME", help="The generator of a problem's instances.")
    ] = None,
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="Solve this LP of the problem instead.")
    ] = None,
    duals: Annotated[
        str | None,
        typer.Option(metavar="SIZES", help="Show the duals at these sizes; --table writes them."),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Stop after S seconds; keep the finished sizes."),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
    output: Output = None,
    seed: Seed = 0,
    plot: Plot = None,
    table: TableFile = None,
) -> None:
    """Solve an LP at growing sizes, and estimate the limit."""
    with interruptions.at_once():
        from optbench.commands.ranges import sizes_in

        run = optbench.series
    source, options = _source_and_options(words, family)
    wanted, with_duals = sizes_in(sizes), [] if duals is None else sorted(sizes_in(duals, "duals"))
    if stray := sorted({*with_duals} - {*wanted}):
        raise InputError(f"duals: {stray[0]} is not among the sizes")
    outputs = Outputs(as_json, output, plot, table=table)
    outputs.check(*named_files(options, *code_files([source])))
    options |= {"family": family, "model": model, "time_limit": time_limit, "seed": seed}
    options |= {"workers": workers, "scheduler": scheduler}
    with live_series(len(wanted)) as progress:
        found = run(source, wanted, progress=progress, **options)
    shown = _duals(found, with_duals) if with_duals else None
    outputs.deliver(
        found,
        partial(_show, duals=shown),
        notes=found.notes,
        tabulate=lambda _: found.table() if shown is None else shown,
    )


def _source_and_options(words: list[str], family: str | None) -> tuple[str, dict[str, Any]]:
    """A function's file is not run here, and its options are numbers where they can be."""
    from optbench.user_code.problems import names_code

    if family is not None or not names_code(words[0]):
        (source,), options = problem_words(words, 1)
        return source, options
    (source,), options = split_words(words, 1, bare_switches(words))
    keywords = options.pop("set", {}) | options
    return source, {"set": {name: _typed(value) for name, value in keywords.items()}}


def _typed(value: object) -> object:
    from optbench.validators.core.exact import rational

    with suppress(ValueError):
        return rational(value)
    return {"true": True, "false": False}.get(str(value).lower(), value)


def _duals(found: "optbench.Series", sizes: list[int]) -> "optbench.Table":
    """A size that has no duals costs only its column."""
    kept = []
    for size in sizes:
        try:
            found.duals(size)
            kept.append(size)
        except InputError as error:
            show_notes(f"duals: {error}")
    return found.duals(kept)


def _show(found: "optbench.Series", duals: "optbench.Table | None") -> None:
    from optbench.cli import terminal

    table = found.table()
    complete = not found.stopped and all(row.status == "optimal" for row in found.rows)
    colour = "green" if complete else "yellow"
    terminal.show_title(table.title, f"bold {colour}", f"  ({found.seconds:.2f} s)")
    terminal.show_answer(table, indent=2, most=_MAX_ROWS)
    if duals is not None:
        print()
        terminal.show_title(duals.title, rest="; those that are 0 are left out")
        terminal.show_answer(duals, indent=2, most=_MAX_ROWS)
