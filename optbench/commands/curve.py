"""`curve`: the optimum against a budget, or against any other number of the instance."""

import threading
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from optbench.commands.ranges import numbers_in
from optbench.commands.settings import new_control
from optbench.commands.solve import solve_loaded
from optbench.problems.declaration import Problem
from optbench.problems.loading import load
from optbench.problems.options import flag, parameters, scalar_fields
from optbench.results.curve import Curve
from optbench.results.report import cut_short
from optbench.results.result import Result
from optbench.solvers.control import THREADS, Progress
from optbench.user_code.problems import ProblemName, problem_and_options
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact

MAX_POINTS = 1000


def budgets_in(given: object) -> list[Exact]:
    """The values at which a curve is solved, in rising order."""
    return sorted(numbers_in(given, "budgets", MAX_POINTS))


def number_fields(problem: Problem) -> list[str]:
    """The fields that a curve can vary."""
    kind = problem.checker.instance
    schemas = kind.model_json_schema()["properties"]

    def is_number(schema: dict[str, Any]) -> bool:
        # A label is an integer or a string, and so is no quantity.
        types = (each.get("type") for each in schema.get("anyOf", [schema]))
        return any(each in ("integer", "number", ["number", "string"]) for each in types)

    return [name for name in scalar_fields(kind) if is_number(schemas.get(name, {}))]


def varied_field(problem: Problem, over: str | None) -> str:
    """The field that `over` names, or else the budget or the problem's only number."""
    kind, fields = problem.checker.instance, number_fields(problem)
    main = [name for name in fields if kind.model_fields[name].is_required()] or fields
    usual = main[0] if len(main) == 1 and "budget" not in fields else "budget"
    name = over.replace("-", "_") if over else usual
    if not fields:
        raise InputError(f"{problem.name} has no number to vary")
    if name not in fields:
        raise InputError(f"say which number to vary: --over {' | '.join(fields)}")
    return name


def curve(
    problem: ProblemName,
    instance: object = None,
    *,
    budgets: str | Iterable[object],
    over: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = THREADS,
    progress: Progress | None = None,
    interrupt: threading.Event | None = None,
    **options: object,
) -> Curve:
    """Solve an instance once for each value of a budget, or of another of its numbers.

    Args:
        problem: A built-in name such as "burning", "FILE.py:NAME", or what `define` returned.
        instance: The path of a file, a dict of fields, or an object such as a networkx graph. Leave
            it out to give the fields as keywords, or to choose one by `example="NAME"`.
        budgets: Numbers, or text such as "0,5,10", "0:20" or "0:20:2.5". A range has both ends.
        over: The field to set; by default `budget`, or the only number that the problem needs.
        time_limit: Seconds for all of the values together.
        seed: The seed of all randomness.
        threads: The cores that one search may use, once it proves hard.
        progress: Receives the best value and the best bound so far, both unchecked.
        interrupt: Setting this event, from any thread, acts as Ctrl-C does.
        **options: The problem's own options, as in `solve`.

    Returns:
        A `Curve`, whose `points` give the `Result` for each value.

    Raises:
        InputError: The problem has no such field, or the instance or a value cannot be used.

    >>> found = curve("graph-protection", example="tree", budgets="0:2")
    >>> [result.value for result in found.points.values()]
    [3.15, 7.5, 11]
    """
    declared, options = problem_and_options(problem, options)
    control = new_control(time_limit, seed, progress, interrupt, threads)
    field, settings = varied_field(declared, over), budgets_in(budgets)
    if field in options:
        raise InputError(f"give either {flag(field)} or --budgets, not both")
    read = load(
        declared, instance, options | {field: settings[0]}, others=parameters(declared.solve)
    )
    # The user gave no such option, and expects the input's own value to be replaced.
    replaced = f"{flag(field)} overrides the input's"
    read = replace(read, notes=tuple(note for note in read.notes if not note.startswith(replaced)))
    # A setting that the instance refuses is reported before any time is spent.
    load(declared, read.instance, {field: settings[-1]})
    points: dict[Exact, Result] = {}
    with control.catching_ctrl_c():
        for setting in settings:
            loaded = replace(
                read, instance=load(declared, read.instance, {field: setting}).instance
            )
            share = control.share(1 / (len(settings) - len(points)))
            share.started = time.monotonic()
            points[setting] = solve_loaded(declared, loaded, share, options)
            if control.stopped == "interrupt" or control.overdue:
                break
    unfinished = tuple(settings[len(points) :])
    stopped = control.stopped if unfinished else cut_short(control, points.values(), ())
    return Curve(declared, field, points, stopped, unfinished)
