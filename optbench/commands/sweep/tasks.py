"""What runs on a worker. All that a task needs travels with it, so no file has to be shared."""

import json
import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from optbench.commands.checking import CheckSettings, Subject, check
from optbench.commands.generate import generated
from optbench.commands.settings import by_name
from optbench.commands.solve import solve_loaded
from optbench.commands.sweep.plan import Generated, NamedAlgorithm
from optbench.commands.verify import verify
from optbench.formats.source import Source, paused_collector
from optbench.problems.declaration import Problem
from optbench.problems.loading import Loaded, input_options, load
from optbench.problems.options import parameters
from optbench.results.files import as_json
from optbench.results.restoring import restored
from optbench.results.result import Result
from optbench.solvers.control import Control
from optbench.solvers.outcome import Outcome
from optbench.user_code.named_code import UserCode
from optbench.user_code.problems import Reference
from optbench.user_code.process import UserProcess
from optbench.validators.core.conjectures import OPTIMUM
from optbench.validators.core.errors import InputError
from optbench.validators.core.verdicts import REFUTING

IMPORT_SECONDS = 60
"""What a user's module gets on each worker, apart from any task's time limit."""
_MAX_IDLE = 32
_IDLE: list[UserProcess] = []
"""Users' processes between tasks, the longest unused first."""
_IDLE_LOCK = threading.Lock()


@dataclass(frozen=True)
class Job:
    """What all tasks of one sweep share."""

    reference: Reference
    asked: CheckSettings
    time_limit: float | None
    threads: int
    versus: NamedAlgorithm | None = None

    @property
    def problem(self) -> Problem:
        """The problem, which a worker loads when its first task asks for it."""
        try:
            return self.reference.problem
        except InputError as error:
            raise Unloadable(str(error)) from None

    def start_clock(self, whole_run: Control, seed: int = 0) -> Control:
        """The control of one task, which has a time limit of its own."""
        return Control(self.time_limit, seed, None, whole_run.interrupt, self.threads)


@dataclass(frozen=True)
class Optimum:
    """One instance, solved."""

    columns: dict[str, Any]
    known: bytes
    """What a check needs of it."""
    document: str | None
    """The result to save; None if it was the saved one."""


def find_optimum(
    job: Job,
    given: tuple[str, bytes] | Generated | dict[str, Any],
    saved: bytes | None,
    whole_run: Control,
) -> Optimum:
    """Solve the instance, unless an earlier run saved a result that the kernel accepts."""
    if saved is not None:
        with suppress(ValueError):
            if verify(document := json.loads(saved), problem=job.problem):
                return _optimum(restored(document, job.problem), None)
    control = job.start_clock(whole_run)
    result = solve_loaded(job.problem, _loaded(job, given), control, job.asked.options)
    return _optimum(result, as_json(result.to_dict()))


def _loaded(job: Job, given: tuple[str, bytes] | Generated | dict[str, Any]) -> Loaded:
    problem = job.problem
    if isinstance(given, Generated):
        build = by_name("family", given.family, problem.families).build
        names = [*parameters(build), *problem.checker.instance.model_fields]
        own = {name: value for name, value in job.asked.options.items() if name in names}
        return Loaded(generated(problem, given.family, given.size, given.seed, own))
    options = {
        name: value for name, value in job.asked.options.items() if name in input_options(problem)
    }
    return load(problem, Source(*given) if isinstance(given, tuple) else given, options)


def _optimum(result: Result, document: str | None) -> Optimum:
    checker = result._declared.checker
    columns = {
        "size": str(result.instance),
        "sense": checker.on(result.instance).sense,
        "status": result.status,
        "optimum": result.value,
        "exact_optimum": result.exact_value,
        "bound": result.bound,
        "optimum_proof": result.proof,
        "optimum_seconds": result.seconds,
        "notes": "; ".join(result.notes),
    }
    # Only a guarantee about every prefix looks at the certificate, which may be large.
    certificate = result.certificate if checker.rules and checker.rules.prefix_optima else None
    records = (result.instance.dump(), result._stored_solution(), certificate and dict(certificate))
    numbers = (result.status, result.proof, result._value, result._bound)
    return Optimum(columns, pickle.dumps((*records, *numbers)), document)


@lru_cache(maxsize=1)
@paused_collector()
def _result(problem: Problem, known: bytes) -> Result:
    fields, solution, certificate, status, proof, value, bound = pickle.loads(known)
    checker = problem.checker
    loaded = Loaded(checker.instance.parse(fields))
    outcome = Outcome(
        None if solution is None else checker.solution.parse(solution),
        None if certificate is None else checker.certificate.parse(certificate),
    )
    return Result(problem, status, proof, 0, value, bound, loaded, outcome)


class Unloadable(Exception):
    """A user's code cannot be loaded on a worker, so none of its rows could be made."""


def run_check(
    job: Job, known: bytes, algorithm: NamedAlgorithm, seed: int | None, whole_run: Control
) -> dict[str, Any]:
    """One algorithm on one instance with one seed."""
    optimum = _result(job.problem, known)
    with _subject(job, algorithm) as subject, _subject(job, job.versus) as rival:
        control = job.start_clock(whole_run, seed or 0)
        found = check(optimum, subject, control, replace(job.asked, versus=rival))
    solution = found.solution if found.verdict in REFUTING else None
    row = found.to_dict() | {"algorithm": algorithm.name, "solution": solution, "trace": None}
    # An irrational value of B is known exactly only by its solution.
    if found.versus and found.versus["exact_value"] is not None and found.verdict not in REFUTING:
        refuted = found.versus["verdict"] in REFUTING
        row["versus"] = found.versus if refuted else found.versus | {"solution": None}
    return row


@contextmanager
def _subject(job: Job, algorithm: NamedAlgorithm | None) -> Iterator[Subject | None]:
    if algorithm is None or (algorithm.code is None and algorithm.name == OPTIMUM):
        yield None
        return
    if algorithm.code is None:
        yield by_name("algorithm", algorithm.name, job.problem.algorithms)
        return
    with _IDLE_LOCK:
        wanted = (job.reference, algorithm.code)
        process = next((each for each in _IDLE if (each.problem, each.code) == wanted), None)
        if process is not None:
            _IDLE.remove(process)
    process = process or UserProcess(job.reference, algorithm.code)
    try:
        process.await_import(Control(IMPORT_SECONDS))
    except InputError as error:
        raise Unloadable(str(error)) from None
    try:
        yield process
    finally:
        with _IDLE_LOCK:
            _IDLE.append(process)
            if len(_IDLE) > _MAX_IDLE:
                _IDLE.pop(0).close()


def release(codes: list[UserCode]) -> None:
    """End this worker's idle processes for a sweep that is over."""
    with _IDLE_LOCK:
        for process in [each for each in _IDLE if each.code in codes]:
            _IDLE.remove(process)
            process.close()
