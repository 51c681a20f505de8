"""`series`: solve every size on the workers, and estimate the limit from the optima."""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from optbench.commands.ranges import sizes_in
from optbench.commands.series.families import Family, FunctionFamily, ProblemFamily, Row
from optbench.commands.series.limit import NoLimit, estimated_limit
from optbench.commands.settings import new_control
from optbench.commands.workers.cluster import Done, WorkerDied
from optbench.commands.workers.pool import Workers, declaring_module, local_count, workers_for
from optbench.problems import NAMES
from optbench.problems.declaration import Problem
from optbench.results.series import Series, exact_range
from optbench.solvers.control import Control
from optbench.user_code.named_code import UserCode
from optbench.user_code.problems import ProblemName, names_code, problem_and_options
from optbench.validators.audit.allowance import stated_work
from optbench.validators.core.claims import FORMAT
from optbench.validators.core.effort import Stop, TooLong
from optbench.validators.core.errors import InputError
from optbench.validators.reading.limits import MAX_BYTES

SeriesProgress: TypeAlias = Callable[[int, int], None]
"""Receives the number of finished sizes, and of all."""


def series(
    source: ProblemName | Callable[..., Any],
    sizes: str | int | Iterable[int],
    *,
    family: str | None = None,
    model: str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    seed: int = 0,
    progress: SeriesProgress | None = None,
    interrupt: threading.Event | None = None,
    **options: object,
) -> Series:
    """Find the exact optimum of a family of LPs at each size, and estimate their limit.

    Args:
        source: A function of the size that gives anything that `solve("lp", ...)` takes, or its
            name as "FILE.py:FUNC" or "MODULE:FUNC". Or a problem, such as "secretary" or "mpas".
        sizes: Whole numbers, or text such as "2:40", "10:100:10", "2:256:x2" or "10,100,1000".
        family: The generator of a problem's instances, as in `generate`.
        model: The problem's LP to solve in the place of its optimum, as in `relax`.
        time_limit: Seconds for the whole run, after which the finished sizes are kept.
        workers: The local processes; by default, one for each core.
        scheduler: The address of a Dask cluster to use instead.
        seed: The seed of all randomness.
        progress: Receives the number of finished sizes, and of all.
        interrupt: Setting this event, from any thread, acts as Ctrl-C does.
        **options: Keywords for the function, or options of the problem.

    Returns:
        A `Series` with a row for each finished size, and the estimate as `limit`. If the function
        fails at a size, or its LP has no optimum, that row has the reason.

    Raises:
        InputError: The sizes or the options are bad, or the function cannot be imported.

    >>> found = series("secretary", [10, 100, 1000], variant="classical")
    >>> found.rows[0].exact_value, round(found.limit.estimate, 4)
    ('3349/8400', 0.3679)
    """
    wanted, unsendable = sorted(sizes_in(sizes)), list[str]()
    control = new_control(time_limit, seed, None, interrupt, 1)
    chosen, problem, about = _chosen(source, family, model, options, unsendable)
    name = "lp" if problem is None else problem.name
    # A user's code is kept out of this process, in case it crashes or hangs.
    apart = problem is None or name not in NAMES
    if unsendable and scheduler is not None:
        raise InputError(unsendable[0])
    notes = [f"{reason}; it ran in this process" for reason in unsendable]
    count, preload = local_count(workers, scheduler), [__name__, declaring_module(name)]
    delay = math.inf if unsendable else 0 if apart else 1
    spread = workers_for(control, count, scheduler, preload=preload, delay=delay)
    rows: dict[int, Row] = {}
    stopped = None
    with control.catching_ctrl_c(), spread as pool:
        try:
            _prepare(chosen, pool, about["series"])
            _solve_all(chosen, wanted, pool, rows, progress)
        except Stop as cause:
            stopped = control.stopped or ("unsettled" if cause.args else "time-limit")
            notes += map(str, cause.args)
    listed = [rows[size].fields for size in sorted(rows)]
    if not apart and not stopped and all(row["status"] == "error" for row in listed):
        raise InputError(listed[0]["reason"])
    if sum(row.length for row in rows.values()) > 0.9 * MAX_BYTES:
        notes.append("saved as one file, this may be too long for `verify`; take fewer sizes")

    document = {"format": FORMAT, "problem": name, **about, **_limit(listed)}
    document |= {"seconds": round(control.elapsed, 3), "stopped": stopped, "notes": notes}
    document["unfinished"] = [size for size in wanted if size not in rows]
    document["work"] = stated_work(2 * sum(row.steps for row in rows.values()))
    if problem is not None and problem.definition is not None:
        document["defined"] = {"sense": problem.checker.sense}
    return Series(problem, document | {"rows": listed})


def _chosen(
    source: object,
    family: str | None,
    model: str | None,
    options: Mapping[str, object],
    unsendable: list[str],
) -> tuple[Family, Problem | None, dict[str, Any]]:
    """The family, its problem unless it is a function, and what the saved file says of it."""
    is_named = isinstance(source, str) and names_code(source)
    if callable(source) or (is_named and family is None):
        if family is not None or model is not None:
            raise InputError("--family and --model are for a problem, and not for a function")
        name = source if isinstance(source, str) else _name_of(source)
        options = {key: value for key, value in options.items() if key != "set"} | _set(options)
        function = FunctionFamily(name, _sendable(source, name, unsendable), options)
        return function, None, _about(name, options)
    if not isinstance(source, str | Problem):
        raise InputError(f"a series is of a function of the size or a problem, not {source!r:.40}")
    problem, options = problem_and_options(source, options)
    found = ProblemFamily.of(problem, family, model, options)
    parts = [problem.name, family and f"family {family}", found.model and f"{found.model} LP"]
    return found, problem, _about(", ".join(filter(None, parts)), options)


def _set(options: Mapping[str, object]) -> dict[str, object]:
    """`set={"seed": 3}` reaches a keyword whose name the command takes for itself."""
    given = options.get("set") or {}
    if not isinstance(given, Mapping):
        raise InputError(f"set takes a dict of keywords, not {given!r:.40}")
    return dict(given)


def _about(name: str, options: Mapping[str, object]) -> dict[str, Any]:
    return {"series": name, "options": {key: f"{value!s:.200}" for key, value in options.items()}}


def _name_of(function: object) -> str:
    return str(getattr(getattr(function, "func", function), "__name__", type(function).__name__))


def _sendable(source: Any, name: str, unsendable: list[str]) -> UserCode | Callable[..., Any]:
    """The function in a form for a worker, or else itself, with the reason put in `unsendable`."""
    if isinstance(source, str):
        return UserCode.named(source)
    try:
        return UserCode.of(source, name, [source])
    except InputError as error:
        unsendable.append(str(error))
        function: Callable[..., Any] = source
        return function


def _prepare(family: Family, pool: Workers, name: str) -> None:
    try:
        pool.run(family.prepare)
    except WorkerDied as death:
        raise InputError(f"cannot be imported: {death}", name) from None


def _solve_all(
    family: Family,
    sizes: list[int],
    pool: Workers,
    rows: dict[int, Row],
    progress: SeriesProgress | None,
) -> None:
    """Fill in the rows, smallest first. A size that hangs holds up only its own worker."""
    for done in pool.completed(deque(sizes), lambda size: partial(_row, family, size)):
        with suppress(Stop):
            rows[done.key] = _received(done)
            if progress:
                progress(len(rows), len(sizes))
    if len(rows) < len(sizes):
        raise Stop


def _row(family: Family, size: int, control: Control) -> Row:
    """Raises Stop for a size that the limit has cut short, since it is not finished."""
    row = family.row(size, control)
    if row.fields["stopped"] in ("time-limit", "interrupt") and row.fields["status"] != "optimal":
        raise Stop
    return row


def _received(done: Done) -> Row:
    if done.error is None:
        row: Row = done.answer
        return row
    if isinstance(done.error, MemoryError):
        return Row.failed(done.key, "the memory ran out")
    if isinstance(done.error, InputError | WorkerDied | TooLong):
        return Row.failed(done.key, str(done.error))
    raise done.error


def _limit(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """From the sizes that have an optimum."""
    ranges = {row["size"]: exact_range(row) for row in rows if row["status"] == "optimal"}
    values = {size: value for size, (value, _) in ranges.items()}
    gap = max((abs(Fraction(value) - bound) for value, bound in ranges.values()), default=0)
    last = [row for row in rows if row["status"] in ("optimal", "infeasible", "unbounded")][-2:]
    if last and all(row["status"] != "optimal" for row in last):
        return {"limit": None, "no_limit": "the largest sizes have no optimum"}
    try:
        return {"limit": estimated_limit(values, gap)._asdict(), "no_limit": None}
    except NoLimit as reason:
        return {"limit": None, "no_limit": str(reason)}
