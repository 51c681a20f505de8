"""`certify`: algorithms against the optimum."""

import os
import threading
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from optbench.commands.adversaries import AdversaryRuns
from optbench.commands.checking import check
from optbench.commands.claims import check_settings
from optbench.commands.settings import by_name, new_control
from optbench.commands.solve import solve_loaded
from optbench.commands.subjects import (
    Candidate,
    Candidates,
    listed,
    search_options,
    subjects,
)
from optbench.formats.solution import read_solution
from optbench.formats.source import Source
from optbench.problems.declaration import Problem
from optbench.problems.loading import Loaded, load
from optbench.problems.options import parameters, refuse_unknown
from optbench.results.report import Report, cut_short
from optbench.solvers.control import THREADS, Progress
from optbench.user_code.algorithms import GivenSolution
from optbench.user_code.problems import ProblemName, problem_and_options
from optbench.validators.core.errors import InputError

OPTIMUM_SHARE = 0.7
"""Of a time limit, the part that the optimum may take. The algorithms share the rest."""


def certify(
    problem: ProblemName,
    instance: object = None,
    *,
    algorithm: Candidates = None,
    solution: object = None,
    adversary: str | None = None,
    claim: str | None = None,
    integrality_gap: bool = False,
    versus: Candidate | None = None,
    ratio: object = None,
    additive: object = None,
    expected: bool = False,
    allow: Mapping[str, object] | None = None,
    samples: int | None = None,
    work_limit: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = THREADS,
    progress: Progress | None = None,
    interrupt: threading.Event | None = None,
    **options: object,
) -> Report:
    """Run algorithms on one instance, and check each against its guarantee and the proved optimum.

    Args:
        problem: A built-in name such as "burning", "FILE.py:NAME", or what `define` returned.
        instance: The path of a file, a dict of fields, or an object such as a networkx graph. Leave
            it out to give the fields as keywords, or to choose one by `example="NAME"`.
        algorithm: A built-in name, "FILE.py:FUNC", "MODULE:FUNC", a function from an instance to a
            solution, or a list of those. By default every built-in algorithm runs.
        solution: A solution to check as if an algorithm had returned it, or its path.
        adversary: A paper's lower-bound construction, which builds an instance for each algorithm
            in the place of `instance`. The option `size` says how large.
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
        time_limit: Seconds for the optimum and all of the algorithms together.
        seed: The seed of all randomness.
        threads: The cores that one search may use, once it proves hard.
        progress: Receives the best value and the best bound so far, both unchecked.
        interrupt: Setting this event, from any thread, acts as Ctrl-C does.
        **options: The problem's own options, as in `solve`, and those of its built-in algorithms.

    Returns:
        A `Report` with a `Check` for each algorithm. It is true unless a claim was refuted. An
        exception in an algorithm is not raised; it gives its check the verdict "error".

    Raises:
        InputError: The instance, the claim or an option cannot be used, or an algorithm cannot be
            found.

    >>> path = {"edges": [[1, 2], [2, 3], [3, 4]]}
    >>> certify("burning", path, algorithm=lambda instance: instance.graph.nodes, ratio="3/2")
    <Report burning: optimum 2; <lambda> violated>
    """
    declared, options = problem_and_options(problem, options)
    candidates, rivals = listed(algorithm), [] if versus is None else [versus]
    asked = check_settings(
        declared,
        options,
        claim=claim,
        ratio=ratio,
        additive=additive,
        allow=allow,
        integrality_gap=integrality_gap,
        work_limit=work_limit,
        names_algorithm=bool(candidates) or solution is not None,
        names_versus=versus is not None,
        expected=expected,
        samples=samples,
        defaults_to_all=True,
    )
    if adversary is not None:
        opponent = by_name("adversary", adversary, declared.adversaries)
        if instance is not None or solution is not None:
            raise InputError("an adversary builds its own instance, so give no input or solution")
        if rivals or not asked.runs_algorithm:
            unfit = "--versus, --integrality-gap or claim without ALG"
            raise InputError(f"an adversary measures ALG / OPT, so give no {unfit}")
    if not candidates and solution is None and asked.runs_algorithm:
        candidates = [each.name for each in declared.algorithms]

    clock = partial(new_control, time_limit, seed, progress, interrupt, threads)
    with subjects(declared, [*candidates, *rivals], clock) as (chosen, control):
        others = search_options(declared, chosen, options)
        if rivals:
            asked = replace(asked, versus=chosen.pop())
        if adversary is not None:
            refuse_unknown(options, ["size", *parameters(opponent.build), *others])
            runs = AdversaryRuns(declared, asked)
            with control.catching_ctrl_c():
                return runs.report(opponent, chosen, control)
        loaded = load(declared, instance, options, others=others)
        if solution is not None:
            loaded, given = _with_solution(declared, loaded, solution)
            chosen.append(given)
        judged = chosen if asked.runs_algorithm else [None]
        with control.catching_ctrl_c():
            optimum = solve_loaded(declared, loaded, control.share(OPTIMUM_SHARE), options)
            checks = [
                check(optimum, each, control.share(1 / (len(judged) - done)), asked)
                for done, each in enumerate(judged)
            ]
    return Report(optimum, checks, cut_short(control, [optimum], checks))


def _with_solution(problem: Problem, loaded: Loaded, given: object) -> tuple[Loaded, GivenSolution]:
    source = Source.open(given) if isinstance(given, str | os.PathLike) else given
    if not isinstance(source, Source):
        return loaded, GivenSolution(problem.checker, given, "solution")
    data = read_solution(source, problem.checker.solution, loaded.instance)
    notes = (*loaded.notes, *(f"{source.name}: {note}" for note in source.notes))
    return replace(loaded, notes=notes), GivenSolution(problem.checker, data, source.name)
