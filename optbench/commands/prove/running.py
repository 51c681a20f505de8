"""`prove`: state the question, cover its sizes on the workers, and sum up what was shown."""

import math
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from optbench.commands.checking import MAX_WORK
from optbench.commands.claims import check_settings
from optbench.commands.prove.asking import Scope, question_of
from optbench.commands.prove.cases import CaseSearch
from optbench.commands.prove.extent import refuse_if_endless
from optbench.commands.prove.graph_lists import GraphList
from optbench.commands.prove.setup import LoadedAlgorithm, Resolved, Setup
from optbench.commands.prove.sizes import ProofProgress, Sizes
from optbench.commands.settings import check_count, new_control
from optbench.commands.subjects import Candidate, resolve
from optbench.commands.workers.cluster import WorkerDied
from optbench.commands.workers.pool import declaring_module, local_count, workers_for
from optbench.deadlines import in_time
from optbench.problems.declaration import Problem
from optbench.results.proof import Proof
from optbench.solvers.control import Control
from optbench.user_code.named_code import UserCode
from optbench.user_code.problems import ProblemName, problem_and_options
from optbench.validators.audit.allowance import stated_work
from optbench.validators.core.claims import FORMAT
from optbench.validators.core.effort import Stop, TooLong
from optbench.validators.core.errors import InputError
from optbench.validators.proofs.records import Case
from optbench.validators.proofs.summary import summary

_IMPORTING, _SHOWING = 1, 0.5
"""The least seconds for a user's imports, and for solving the worst instance again to show it."""


def prove(
    problem: ProblemName,
    inputs: object = None,
    *,
    size: int | None = None,
    algorithm: Candidate | None = None,
    ratio: object = None,
    additive: object = None,
    claim: str | None = None,
    integrality_gap: bool = False,
    versus: Candidate | None = None,
    allow: Mapping[str, object] | None = None,
    graphs: str | None = None,
    labelled: bool = False,
    sorted: bool = False,
    work_limit: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    seed: int = 0,
    progress: ProofProgress | None = None,
    interrupt: threading.Event | None = None,
    **options: object,
) -> Proof:
    """Prove or refute a claim on every instance up to a size, and find the exact worst ratio.

    Args:
        problem: A problem on graphs, "bin-packing", or your own if `define` was given a `domain`.
        inputs: In the place of a size, graph6 or sparse6 files, or networkx graphs.
        size: The most items or vertices.
        algorithm: A built-in name, "FILE.py:FUNC", "MODULE:FUNC" or any callable.
        ratio: With `additive`, the claim ALG <= ratio OPT + additive.
        additive: That claim's additive term.
        claim: An inequality such as "OPT <= ceil(sqrt(n))". With no claim, an algorithm that has
            a guarantee is held to that.
        integrality_gap: Makes the ratio OPT / LP.
        versus: A second algorithm B, which makes the ratio ALG / B.
        allow: The factor by which the algorithm may exceed each resource.
        graphs: "trees", "connected" or, by default, "all".
        labelled: Cover every labelling of each graph, and not only one.
        sorted: Cover only lists in non-increasing order.
        work_limit: The work of each run of a built-in algorithm, of which 1e6 is about a second.
        time_limit: Seconds for the whole run, after which the complete sizes are kept.
        workers: The local processes; by default, one for each core.
        scheduler: The address of a Dask cluster to use instead.
        seed: The seed of all randomness.
        progress: Receives the size, its cases so far, their number or None, and the worst ratio.
        interrupt: Setting this event, from any thread, acts as Ctrl-C does.
        **options: Fields to hold fixed, such as `k=2`, and the options of built-in algorithms.

    Returns:
        A `Proof`, which is true if its `verdict` is "proved". The others are "refuted", which comes
        with a counterexample in `instance`, and "open".

    Raises:
        InputError: The question cannot be answered, or has too many cases and no time limit.

    >>> prove("burning", size=9, graphs="trees", claim="OPT <= ceil(sqrt(n))")
    <Proof burning: proved up to size 9>
    """
    declared, options = problem_and_options(problem, options)
    asked = check_settings(
        declared,
        options,
        claim=claim,
        ratio=ratio,
        additive=additive,
        allow=allow,
        integrality_gap=integrality_gap,
        work_limit=work_limit,
        names_algorithm=algorithm is not None,
        names_versus=versus is not None,
    )
    control = new_control(time_limit, seed, None, interrupt, 1)
    given = [resolve(declared, each) for each in (algorithm, versus) if each is not None]
    algorithms = [_imported(declared, each, control) for each in given]
    notes: list[str] = []
    listed = None if inputs is None else _listed(inputs, size, control, notes)
    settings = {"seed": seed, "work_limit": work_limit and min(work_limit, MAX_WORK)}
    scope = Scope(size, graphs, labelled, sorted, listed)
    question = question_of(declared, scope, algorithms, asked.claim, options, settings)
    setup = Setup(declared, question, algorithms, options)
    # Code that is given by name is kept out of this process where it can be, in case it crashes.
    apart = question.graphs is not None and any(isinstance(each, UserCode) for each in given)
    count, preload = local_count(workers, scheduler), [__name__, declaring_module(declared.name)]
    spread = workers_for(control, count, scheduler, preload=preload, delay=0 if apart else 1)

    stopped = None
    with control.catching_ctrl_c(), spread as pool:
        sizes = Sizes(setup, pool, listed, progress)
        try:
            notes += refuse_if_endless(setup, control)
            sizes.cover()
        except WorkerDied as death:
            stopped = "unsettled"
            notes.append(f"a worker was lost after {len(sizes.tallies)} complete sizes: {death}")
        except (Stop, TooLong) as cause:
            stopped = "unsettled" if cause.args else control.stopped or "time-limit"
            notes += [str(cause)] if cause.args else []
    return _concluded(sizes, control, stopped, notes)


def _listed(inputs: object, size: int | None, control: Control, notes: list[str]) -> GraphList:
    """Reading may take half of the time, so that an endless stream still gives an answer."""
    listed, reading = GraphList(), Control(control.remaining / 2, interrupt=control.interrupt)
    try:
        in_time(reading, partial(listed.read, inputs, reading))
    except Stop:
        notes.append(f"only the first {len(listed):,} graphs of the list were read")
    most = math.inf if size is None else check_count("the size", size)
    if larger := sum(len(listed.by_size.pop(each)) for each in [*listed.by_size] if each > most):
        if not listed:
            raise InputError(f"every graph in the list has over {most:,} vertices")
        notes.append(f"{larger:,} of the graphs have over {most:,} vertices, and are passed over")
    return listed


def _imported(problem: Problem, given: Resolved, control: Control) -> LoadedAlgorithm:
    clock = Control(max(control.remaining, _IMPORTING))
    try:
        return in_time(clock, partial(LoadedAlgorithm.of, problem, given))
    except (Stop, InputError):
        if clock.stopped and isinstance(given, UserCode):
            raise InputError(
                "it could not be imported within the time limit", given.place
            ) from None
        raise


def _concluded(sizes: Sizes, control: Control, stopped: str | None, notes: list[str]) -> Proof:
    setup, question, refuting = sizes.setup, sizes.setup.question, None
    rest: dict[str, Any] = {"evidence": sizes.evidence}
    if saved := sizes.counterexample:
        size, case = saved["size"], Case.parse(saved["cases"][0])
        instance = setup.judge.instance(case.instance(size, question))
        assert instance is not None
        refuting = size, setup.judge.finding(case, size, instance), instance.dump()
        rest["counterexample"] = saved
    elif stopped is None and not any(each.judged for each in sizes.tallies):
        raise InputError(
            "the claim could be judged on no instance"
            + f": {sizes.why_left_out}" * bool(sizes.why_left_out)
        )
    found = summary(question, sizes.tallies, setup.words, refuting, setup.judge)
    if sizes.why_left_out:
        notes.append(
            f"some cases are left out of the proof, such as one where: {sizes.why_left_out}"
        )
    if refuting is None and found["instance"] is not None:
        rest["worst"] = _solved_again(sizes, found["instance"], control)

    document = {"format": FORMAT, "problem": setup.problem.name, **found}
    document |= {"seconds": round(control.elapsed, 3), "stopped": stopped, "notes": notes}
    document |= {"question": question.dump(), "work": stated_work(2 * sizes.steps)}
    if setup.problem.parts is not None:
        document["defined"] = {"sense": question.sense}
    return Proof(setup.problem, document | rest)


def _solved_again(sizes: Sizes, fields: dict[str, Any], control: Control) -> object:
    size = next(each.size for each in sizes.tallies if each.instance == fields)
    brief = Control(
        max(_SHOWING, 0 if control.stopped else min(control.remaining, 10)), control.seed, threads=1
    )
    with suppress(Stop):
        search = CaseSearch(sizes.setup, size, brief)
        found = in_time(brief, partial(search.settle, {"fields": fields}))
        if found.finding.verdict == "holds":
            return {"size": size, "cases": [found.saved]}
    return None
