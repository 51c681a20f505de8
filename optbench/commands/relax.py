"""`relax`: solve one of a problem's LPs, then let the kernel say what has been shown."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace

from optbench.commands.settings import new_control, number_option
from optbench.commands.solve import concluded, searched
from optbench.problems import unknown
from optbench.problems.declaration import Problem
from optbench.problems.formulation import Formulation
from optbench.problems.loading import Loaded, load
from optbench.problems.options import bind, parameters
from optbench.results.result import Result
from optbench.solvers.control import THREADS, Control, Progress
from optbench.solvers.outcome import Outcome
from optbench.user_code.problems import ProblemName, problem_and_options
from optbench.validators.core.effort import TooLong
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact


def chosen_lp(problem: Problem, model: str | None, no_input: bool) -> tuple[Problem, str]:
    """The declaration by which an LP's input is read, and the LP's name."""
    if not problem.relaxations:
        raise InputError(f"{problem.name} has no LP relaxation")
    apart = problem.checker.standalone_lps
    # With no input, an LP that needs none of the problem's is what is meant.
    name = model or next(iter([*(apart if no_input else ()), *problem.relaxations]))
    if name not in problem.relaxations:
        raise unknown("model", name, problem.relaxations)
    if name in apart:
        checker = problem.checker.relaxation(name, None)
        problem = replace(problem, checker=checker, read=None, adopt=None, examples={})
    return problem, name


def formulation_of(problem: Problem, name: str) -> Formulation:
    """The written-out form of one of the problem's relaxations."""
    if name not in problem.formulations:
        others = ", ".join(problem.formulations) or "none"
        raise InputError(f"the model {name} is not a linear program; those that are: {others}")
    return problem.formulations[name]


@contextmanager
def refusing_large(name: str) -> Iterator[None]:
    """Turn a limit on the size of a written-out LP into a refusal."""
    try:
        yield
    except TooLong as reason:
        if isinstance(reason, InputError):
            raise
        raise InputError(
            f"the {name} LP is too large to write out, since {reason}; "
            "try `relax` with its default method"
        ) from None


def chosen_search(problem: Problem, name: str, method: str | None) -> Callable[..., Outcome]:
    """What solves an LP by a method. A search with an option `method` is told the method itself."""
    search = problem.relaxations[name]
    if method == "highs":
        return formulation_of(problem, name).solve or search
    if method not in (None, "default"):
        if "method" not in parameters(search):
            raise unknown("method", str(method), ["default", "highs"])
        bind(search, {"method": method})
    return search


def relax(
    problem: ProblemName,
    instance: object = None,
    *,
    model: str | None = None,
    method: str | None = None,
    at: object = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = THREADS,
    progress: Progress | None = None,
    interrupt: threading.Event | None = None,
    **options: object,
) -> Result:
    """Solve a problem's LP relaxation exactly, with its primal and dual solutions.

    Args:
        problem: A built-in name such as "burning", "FILE.py:NAME", or what `define` returned.
        instance: The path of a file, a dict of fields, or an object such as a networkx graph. Leave
            it out to give the fields as keywords, or to choose one by `example="NAME"`.
        model: The name of the LP, which `optbench list PROBLEM` gives; by default, the main one.
        method: By default the fastest code for that LP runs. With "highs", HiGHS solves the LP as
            `export` writes it, with every row and column. The kernel checks either answer.
        at: Fixes the LP's parameter, such as a number of rounds or a radius, if it has one.
        time_limit: Seconds, after which the best solution and bound so far are returned.
        seed: The seed of all randomness.
        threads: The cores that one search may use, once it proves hard.
        progress: Receives the best value and the best bound so far, both unchecked.
        interrupt: Setting this event, from any thread, acts as Ctrl-C does.
        **options: The problem's own options, as in `solve`.

    Returns:
        A `Result`, whose `duals` and `exact_duals` give the dual value of each constraint.

    Raises:
        InputError: The problem has no such LP, the LP is too large for the method, or the instance
            or an option cannot be used.

    >>> relax("bin-packing", {"capacity": 10, "sizes": [4, 4, 4]}, method="highs").exact_value
    '3/2'
    """
    whole, options = problem_and_options(problem, options)
    declared, name = chosen_lp(whole, model, instance is None and "example" not in options)
    point = None if at is None else number_option("at", at)
    whole.checker.relaxation(name, point)  # a bad `at` is refused before the input is read
    search = chosen_search(whole, name, method)
    if method not in (None, "default") and "method" in parameters(search):
        options["method"] = method
    control = new_control(time_limit, seed, progress, interrupt, threads)
    loaded = load(declared, instance, options, others=parameters(search))
    with control.catching_ctrl_c(), refusing_large(name) if method == "highs" else nullcontext():
        return relax_loaded(whole, name, search, loaded, control, options, point)


def relax_loaded(
    problem: Problem,
    name: str,
    search: Callable[..., Outcome],
    loaded: Loaded,
    control: Control,
    options: Mapping[str, object],
    at: Exact | None = None,
) -> Result:
    """`relax`, for a caller that holds the instance and the clock."""
    control, settings = control.for_search(), bind(search, options)
    outcome = searched(lambda: search(loaded.instance, control, at, **settings), control)
    checker = problem.checker.relaxation(name, at)
    return concluded(problem, checker, loaded, outcome, control, name, at)
