"""`hunt`: the instance on which an algorithm does worst."""

import json
import math
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

from optbench.commands.claims import check_settings
from optbench.commands.hunt.drafts import draft_of
from optbench.commands.hunt.hunter import Hunter, HuntProgress
from optbench.commands.hunt.space import Space
from optbench.commands.hunt.trial import Evaluator, Trial
from optbench.commands.settings import check_count, new_control, number_option
from optbench.commands.solve import solve_loaded
from optbench.commands.subjects import (
    Candidate,
    search_options,
    subjects,
)
from optbench.problems.declaration import Problem
from optbench.problems.loading import Loaded, input_options, load
from optbench.problems.options import parameters, refuse_unknown, scalar_fields
from optbench.problems.trials import Outsider
from optbench.results.hunt import Hunt
from optbench.solvers.control import Control
from optbench.user_code.problems import ProblemName, problem_and_options
from optbench.validators.core.comparisons import by_size, short
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import exact_text, plain_number
from optbench.validators.core.records import Record

_SEARCH_SHARE = 0.85
"""Of the time limit, the part that the search may take. The rest is for shrinking."""
_DEFAULT_SECONDS = 20


def hunt(
    problem: ProblemName,
    algorithm: Candidate | None = None,
    *,
    claim: str | None = None,
    integrality_gap: bool = False,
    versus: Candidate | None = None,
    ratio: object = None,
    additive: object = None,
    expected: bool = False,
    allow: Mapping[str, object] | None = None,
    size: int = 10,
    family: str | Sequence[str] | None = None,
    graphs: str | None = None,
    least_optimum: object = None,
    start: Sequence[object] = (),
    tries: int | None = None,
    time_limit: float | None = None,
    instance_limit: float = 2,
    samples: int | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    progress: HuntProgress | None = None,
    interrupt: threading.Event | None = None,
    **options: object,
) -> Hunt:
    """Search for a small instance on which an algorithm does worst, or on which a claim fails.

    The search ends at the first refutation of the claim, or of a built-in algorithm's guarantee,
    and else at a limit. The worst instance is then shrunk. To cover every instance, use `prove`.

    Args:
        problem: A built-in name such as "burning", "FILE.py:NAME", or what `define` returned.
        algorithm: A built-in name, "FILE.py:FUNC", "MODULE:FUNC" or any callable.
        claim: An inequality such as "ALG <= 11/9*OPT + 2/3" or "ALG <= H(n)*LP". It takes the place
            of an algorithm's own guarantee. One without ALG needs no algorithm.
        integrality_gap: Makes the ratio OPT / LP, which needs no algorithm.
        versus: A second algorithm B, which makes the ratio ALG / B.
        ratio: A number such as 2 or "11/9", for the claim ALG <= ratio OPT + additive.
        additive: That claim's additive term.
        expected: Makes the claim one about the expectation of ALG, and not about every run.
        allow: The factor by which each resource may be exceeded, such as `{"budget": 2}`.
        size: The most items or vertices.
        family: The families to start from: all by default, and none if the list is empty. If one
            names a class, such as "tree", the search keeps to it.
        graphs: Keeps the search to "trees", "connected" or "all" graphs.
        least_optimum: Keeps the search to instances whose optimum is at least this.
        start: Instances, or their paths, to start from.
        tries: The most instances to try.
        time_limit: Seconds for the whole search; 20 if `tries` is not given either.
        instance_limit: Seconds for each instance.
        samples: The most runs that an expectation may take.
        work_limit: The work of each built-in algorithm, of which 1e6 is about a second.
        seed: The seed of all randomness.
        progress: Receives the number of instances tried, and the worst ratio so far.
        interrupt: Setting this event, from any thread, acts as Ctrl-C does.
        **options: Fields to hold fixed, such as `k=2`, and the options of families and algorithms.

    Returns:
        A `Hunt` with the worst instance found. It is true unless a claim was refuted.

    Raises:
        InputError: The claim or an option cannot be used, or no instance was found at all.

    >>> hunt("burning", "bonato-kamali", ratio=2, tries=500)
    <Hunt bonato-kamali: refuted, ratio 7/3 = 2.33333333>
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
        expected=expected,
        samples=samples,
    )
    least = None if least_optimum is None else number_option("least_optimum", least_optimum)
    most = math.inf if tries is None else check_count("tries", tries)
    if not (isinstance(instance_limit, int | float) and instance_limit > 0):
        raise InputError(f"the instance limit is a positive time, not {instance_limit!r}")
    seconds = _DEFAULT_SECONDS if time_limit is None and tries is None else time_limit

    clock = partial(new_control, seconds, seed, interrupt=interrupt, threads=1)
    candidates = [each for each in (algorithm, versus) if each is not None]
    with subjects(declared, candidates, clock) as (chosen, control):
        subject, rival = [*chosen, None, None][:2]
        given = start if isinstance(start, list | tuple) else [start]
        shaping = input_options(declared) if given else scalar_fields(declared.checker.instance)
        building = [name for each in declared.families for name in parameters(each.build)]
        refuse_unknown(options, [*shaping, *building, *search_options(declared, chosen, options)])
        starts = [load(declared, each, options, others=options).instance for each in given]
        drafts = list(map(draft_of, starts))
        space = Space(declared, size, options, graphs)
        layouts = [space.layout_for([draft]) for draft in drafts]
        names = [family] if isinstance(family, str) else family
        # What the user names, in place of `random`, shows which fields their function can read.
        if layouts:
            space.layout = layouts[0]
        # A claim about trees or about the optimum is seldom meant for, say, edges with lengths.
        plain = not chosen or bool(graphs) or any(isinstance(each, Outsider) for each in chosen)
        families = space.seeds(names, control.share(0.2), plain=plain)
        if names:
            space.layout = families[0].layout
        for draft in drafts:
            space.widen(draft)
        remarks = _make_room(space, starts)

        evaluator = Evaluator(declared, subject, replace(asked, versus=rival))
        hunter = Hunter(space, evaluator, seed, instance_limit, progress, least)
        with control.catching_ctrl_c():
            first = list(zip(starts, layouts, strict=True))
            if declared.parts is not None:
                _try_definition(space, declared, starts, control.share(0.1))
            search = control.share(_SEARCH_SHARE)
            hunter.explore(first, families, search, most)
            stopped = search.stopped
            hunter.shrink(control.share(0.8))
            found = _conclusion(hunter, control)
    return Hunt(
        found.optimum,
        found.check,
        dict(hunter.verdicts),
        _exhausted(hunter),
        round(control.elapsed, 3),
        (*remarks, *_notes(hunter, found)),
        "interrupt" if control.stopped == "interrupt" else stopped,
        _by_optimum(hunter, found),
        None if least is None else exact_text(least),
        space.within,
    )


def _make_room(space: Space, starts: Sequence[Record]) -> list[str]:
    """A start outside the families' classes frees the search from those, and a note says so."""
    for instance in starts:
        if not space.admits(instance, drawn=True):
            raise InputError(f"a --start is outside --graphs {space.graphs}: {instance}")
    if all(map(space.admits, starts)):
        return []
    names, space.classes = " or ".join(space.classes), {}
    return [f"a --start is not known to be of the family {names}, so the search may leave it"]


def _try_definition(space: Space, problem: Problem, starts: list[Record], control: Control) -> None:
    """On the user's own instances, an exception in the definition is a mistake in it."""
    drawn = []
    for size in {min(space.size, each) for each in (3, 5)}:
        with suppress(InputError):
            drawn.append(space.build(space.families["random"], size, Random(size)))
    for instance in (*starts, *drawn):
        solve_loaded(problem, Loaded(instance), control)


def _conclusion(hunter: Hunter, control: Control) -> Trial:
    worst = hunter.worst or hunter.unmeasured.get("gave-up")
    worst = worst or next(iter(hunter.unmeasured.values()), None)
    if worst is None and control.stopped == "interrupt":
        raise KeyboardInterrupt
    if worst is None and hunter.too_small:
        greatest = max((value for value, _ in hunter.too_small.values()), key=by_size)
        cause = f"no instance of size {hunter.space.size} or less was found with so large an "
        raise InputError(f"{cause}optimum; the greatest was {short(greatest)}. Raise --size")
    if worst is None:
        raise InputError("no instance with an optimum was found; check the options and limits")
    if worst.refuted or worst.check.margin is None or control.stopped:
        return worst
    # The worst of many sampled means is biased.
    return hunter.evaluator.remeasured(worst, control, 2)


def _by_optimum(hunter: Hunter, found: Trial) -> list[dict[str, Any]]:
    worst = {value: ratios for value, (_, *ratios) in hunter.by_optimum.items()}
    if found.check.margin is not None and found.optimum._value in worst:
        worst[found.optimum._value] = [found.check.ratio, None]  # it was measured afresh
    return [
        {"optimum": plain_number(value), "exact_optimum": exact_text(value)}
        | dict(zip(("ratio", "exact_ratio"), worst[value], strict=True))
        for value in sorted(worst, key=by_size)
    ]


def _exhausted(hunter: Hunter) -> list[dict[str, int]]:
    """The sizes that were enumerated in every order, each with its largest number."""
    if hunter.space.fixed.keys() - scalar_fields(hunter.space.kind):
        return []
    reached = {level.size: level.numbers for level in hunter.exhausted if level.every_order}
    numbered = hunter.space.layout.has_numbers
    rows: list[dict[str, Any]] = [
        {"size": size, "numbers": numbers} if numbered else {"size": size}
        for size, numbers in sorted(reached.items())
        if numbers > 1 or not numbered
    ]
    return rows


def _notes(hunter: Hunter, found: Trial) -> Iterator[str]:
    if crashes := hunter.evaluator.crashes:
        count = f"{crashes:,} instances were passed over, since the problem's own code raised"
        first = hunter.evaluator.first_crash
        yield f"{count}, first on {first}; refuse such instances in the instance's class"
    stalled = hunter.unmeasured.get("gave-up")
    if stalled and stalled is not found:
        instance = json.dumps(stalled.optimum.instance.dump())
        count = f"{hunter.verdicts['gave-up']:,} of the instances"
        yield f"it gave up on {count}, first on {instance:.600}: {stalled.check.reason}"
    if (skipped := hunter.verdicts["not-applicable"]) > hunter.tried / 2:
        ((reason, _),) = hunter.hypotheses.most_common(1)
        yield f"it does not apply to {skipped:,} of the instances, most often as: {reason}"
