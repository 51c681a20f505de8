"""From the names and functions that a user gives to algorithms that are ready to run."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from typing import Any, TypeAlias

from optbench.commands.checking import Subject
from optbench.commands.settings import by_name
from optbench.problems.declaration import Algorithm, Problem
from optbench.problems.options import bind, parameters
from optbench.solvers.control import Control
from optbench.user_code.algorithms import UserFunction, name_of
from optbench.user_code.named_code import UserCode
from optbench.user_code.problems import Reference, names_code
from optbench.user_code.process import UserProcess
from optbench.validators.core.errors import InputError

Candidate: TypeAlias = str | Callable[..., Any]
"""An algorithm as the user gives it: a built-in name, FILE.py:FUNC, MODULE:FUNC or a function."""
Candidates: TypeAlias = Candidate | Sequence[Candidate] | None


def listed(given: Candidates) -> list[Candidate]:
    """One candidate or several, as a list."""
    several = isinstance(given, Iterable) and not isinstance(given, str) and not callable(given)
    candidates: Any = given if several else [] if given is None else [given]
    return list(candidates)


def resolve(problem: Problem, given: object) -> Algorithm | UserCode | Callable[..., Any]:
    """A built-in algorithm, a user's code by its name, or the callable itself."""
    if callable(given):
        return given
    if not isinstance(given, str):
        raise InputError(f"an algorithm is a name or a function, not {given!r:.40}")
    if names_code(given) and all(each.name != given for each in problem.algorithms):
        return UserCode.named(given)
    try:
        return by_name("algorithm", given, problem.algorithms)
    except InputError as error:
        raise InputError(f"{error.cause}; your own is FILE.py:FUNC or MODULE:FUNC") from None


@contextmanager
def subjects(
    problem: Problem, candidates: Iterable[Candidate], start_clock: Callable[[], Control]
) -> Iterator[tuple[list[Subject], Control]]:
    """The algorithms, ready to run, and the clock. Code given by name gets a process of its own.

    The clock counts the user's imports, but not the start of Python and optbench.
    """
    start_clock()  # a bad setting is refused before any process starts
    with ExitStack() as stack:
        ready: list[Subject] = []
        for each in [resolve(problem, candidate) for candidate in candidates]:
            if isinstance(each, Algorithm):
                ready.append(each)
            elif isinstance(each, UserCode):
                process = UserProcess(Reference.to(problem), each)
                ready.append(stack.enter_context(closing(process)))
            else:
                ready.append(UserFunction(problem.checker, each, name_of(each)))
        processes = [each for each in ready if isinstance(each, UserProcess)]
        for process in processes:
            process.launch()
        for process in processes:
            process.await_start()
        control = start_clock()
        for process in processes:
            process.await_import(control)
        yield ready, control


def search_options(
    problem: Problem, algorithms: Iterable[object], options: Mapping[str, object]
) -> list[str]:
    """The options that the solver and these algorithms take, once their values are validated."""
    bind(problem.solve, options)
    names = list(parameters(problem.solve))
    for each in algorithms:
        if isinstance(each, Algorithm):
            bind(each.run, {each.guess: 1, **options} if each.guess else options)
            names += parameters(each.run)
    return names
