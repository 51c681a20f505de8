"""`generate`: an instance of a named family."""

import random
from collections.abc import Mapping
from typing import Any

from optbench.commands.settings import by_name, check_count, new_control
from optbench.formats.source import paused_collector
from optbench.problems.declaration import Problem
from optbench.problems.options import bind, parameters, refuse_unknown, scalar_fields
from optbench.user_code.problems import ProblemName, problem_and_options
from optbench.validators.core.records import Record

MAX_SIZE = 10_000_000


@paused_collector()
def generate(
    problem: ProblemName,
    family: str = "random",
    *,
    size: int = 10,
    seed: int = 0,
    **options: object,
) -> Any:
    """Generate an instance of one of a problem's families.

    Args:
        problem: A built-in name such as "burning", "FILE.py:NAME", or what `define` returned.
        family: The family's name, which `optbench list PROBLEM` gives.
        size: The number of items or vertices, or the parameter of a paper's construction.
        seed: The same size and seed always give the same instance.
        **options: The family's own options, or fields to set in the instance.

    Returns:
        The instance, which every command takes. Its `dump()` gives it as JSON data.

    Raises:
        InputError: The problem has no such family, or the size or an option cannot be used.

    >>> print(generate("burning", "path", size=9))
    9 vertices, 8 edges
    """
    declared, options = problem_and_options(problem, options)
    return generated(declared, family, size, seed, options)


def generated(
    declared: Problem, family: str, size: int, seed: int, options: Mapping[str, object]
) -> Record:
    """`generate`, for a caller that holds the problem."""
    build, kind = by_name("family", family, declared.families).build, declared.checker.instance
    size, seed = check_count("the size", size, most=MAX_SIZE), new_control(None, seed).seed
    refuse_unknown(options, [*parameters(build), *scalar_fields(kind)])
    fields = build(size, random.Random(seed), **bind(build, options))
    overrides = {name: value for name, value in options.items() if name not in parameters(build)}
    instance: Record = kind.parse({**fields, **overrides})
    return instance
