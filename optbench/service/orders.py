"""What a command on a problem is to be run with, once all of it is checked. Runs in a worker.

The commands take an algorithm's name for code and an option's text for a path. So only the
problem's own algorithms pass, and an option that takes a file must be an upload.
"""

import base64
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from optbench.commands.claims import check_settings
from optbench.commands.curve import budgets_in, varied_field
from optbench.commands.ranges import sizes_in
from optbench.commands.relax import chosen_lp, chosen_search
from optbench.commands.settings import by_name, check_count
from optbench.commands.subjects import listed
from optbench.formats.json_text import read_json
from optbench.formats.solution import read_solution
from optbench.formats.source import Source
from optbench.problems.declaration import Algorithm, Problem
from optbench.problems.loading import Loaded, input_options, load
from optbench.problems.options import bind, parameters, refuse_unknown, scalar_fields, takes_file
from optbench.service.options import Certify, Claimed, Curve, Hunt, Prove, Relax, Series, Solve
from optbench.user_code.problems import problem_and_options
from optbench.validators.core.conjectures import Conjecture
from optbench.validators.core.errors import InputError

Order: TypeAlias = dict[str, Any]
Options: TypeAlias = dict[str, Any]
Files: TypeAlias = dict[str, Source]
Functions: TypeAlias = list[Callable[..., Any]]


def problem_order(
    problem: Problem, own: Solve, given: object, options: Options, files: Files
) -> Order:
    """The `name` of the job, the `options` that are not the command's own, and any input."""
    problem, options = problem_and_options(problem, options)
    if isinstance(own, Hunt | Prove | Series):
        if given is not None:
            raise InputError("this command makes its own instances, so give no input")
        if isinstance(own, Series):
            return _series(problem, own, options, files)
        if isinstance(own, Hunt):
            return _hunt(problem, own, options, files)
        return _prove(problem, own, options, files)
    if isinstance(own, Certify):
        return _certify(problem, own, given, options, files)
    if isinstance(own, Relax):
        read_by, model = chosen_lp(problem, own.model, given is None and "example" not in options)
        problem.checker.relaxation(model, own.at)
        search = chosen_search(read_by, model, own.method)
        order, _ = _read(read_by, [search], given, options, files)
        order["options"]["model"] = model
        return order
    if isinstance(own, Curve):
        field = varied_field(problem, own.over)
        if field in options:
            raise InputError(f"give either {field} or budgets, not both")
        options[field] = budgets_in(own.budgets)[0]
    return _read(problem, [problem.solve], given, options, files)[0]


def _read(
    problem: Problem, functions: Functions, given: object, options: Options, files: Files
) -> tuple[Order, Loaded]:
    """The order of a command that has one instance."""
    _refuse_paths([problem.read, problem.adopt], options)
    inputs = {
        name: files.pop(name) for name in _file_options([problem.read, problem.adopt]) & {*files}
    }
    taken = _bound(problem, functions, options, files)
    loaded = load(problem, given, options | inputs, others=taken)
    order = {
        "name": str(options.get("example") or loaded.instance),
        "instance": loaded.instance.dump(),
        "notes": loaded.notes,
        "unit": loaded.unit,
        "understood": loaded.understood,
        "options": {name: options[name] for name in sorted(options) if name in taken},
    }
    return order, loaded


def _certify(
    problem: Problem, own: Certify, given: object, options: Options, files: Files
) -> Order:
    solution = files.pop("solution", None)
    if solution and own.solution is not None:
        raise InputError("give the solution either as an option or as a file, not both")
    has_solution = solution is not None or own.solution is not None
    chosen = _built_in(problem, own, listed(own.algorithm))
    _claim(problem, own, named=bool(own.algorithm) or has_solution)
    functions = [problem.solve, *(each.run for each in chosen)]
    if not own.algorithm:
        functions += [each.run for each in problem.algorithms]
    if own.adversary is not None:
        functions.append(by_name("adversary", own.adversary, problem.adversaries).build)
        if given is not None or has_solution or files.keys() & input_options(problem):
            raise InputError("an adversary builds its own instance, so give no input or solution")
        refuse_unknown(options, ["size", *_bound(problem, functions, options, files)])
        return {"name": own.adversary, "instance": None, "notes": [], "options": options}
    order, loaded = _read(problem, functions, given, options, files)
    if solution:
        read_solution(solution, problem.checker.solution, loaded.instance)
        order["solution"] = [solution.name, base64.b64encode(solution.data).decode()]
    return order


def _hunt(problem: Problem, own: Hunt, options: Options, files: Files) -> Order:
    from optbench.commands.hunt.space import Space

    chosen = _built_in(problem, own, listed(own.algorithm))
    _claim(problem, own, named=own.algorithm is not None)
    for name in listed(own.family):
        by_name("family", name, problem.families)
    builds = [each.build for each in problem.families]
    _refuse_paths(builds, options)
    taken = _bound(problem, [problem.solve, *(each.run for each in chosen)], options, files)
    taken += [name for build in builds for name in parameters(build)]
    refuse_unknown(options, [*scalar_fields(problem.checker.instance), *taken])
    check_count("tries", 1 if own.tries is None else own.tries)
    Space(problem, own.size, options, own.graphs)
    return _without_input(problem, _subject(own), options)


def _prove(problem: Problem, own: Prove, options: Options, files: Files) -> Order:
    from optbench.commands.prove import asking, setup

    chosen = _built_in(problem, own, listed(own.algorithm))
    claim = _claim(problem, own, named=own.algorithm is not None)
    _bound(problem, [problem.solve, *(each.run for each in chosen)], options, files)
    scope = asking.Scope(own.size, own.graphs, own.labelled, own.sorted, None)
    algorithms = [setup.LoadedAlgorithm.of(problem, each) for each in chosen]
    asking.question_of(problem, scope, algorithms, claim, options, {"seed": own.seed})
    return _without_input(problem, _subject(own), options)


def _series(problem: Problem, own: Series, options: Options, files: Files) -> Order:
    from optbench.commands.series.families import ProblemFamily

    refuse_unknown(files, ())
    builders = (each.build for each in problem.families)
    _refuse_paths([problem.solve, *problem.relaxations.values(), *builders], options)
    sizes = sorted(sizes_in(own.sizes))
    ProblemFamily.of(problem, own.family, own.model, options)
    parts = [own.family, own.model, f"sizes {sizes[0]:,} to {sizes[-1]:,}"]
    return _without_input(problem, ", ".join(filter(None, parts)), options)


def _subject(own: Hunt | Prove) -> str:
    algorithms = " / ".join(filter(None, [own.algorithm, own.versus]))
    parts = [algorithms, "OPT / LP" * own.integrality_gap, own.claim, f"up to size {own.size}"]
    return ", ".join(filter(None, parts))


def _without_input(problem: Problem, name: str, options: Options) -> Order:
    """Fields go under `set`, so that none can be taken for a keyword of the command."""
    fields = {
        key: options.pop(key) for key in problem.checker.instance.model_fields if key in options
    }
    return {"name": name, "options": dict(sorted(options.items())) | {"set": fields}}


def _built_in(problem: Problem, own: Claimed, names: Iterable[object]) -> list[Algorithm]:
    """The named algorithms and the rival. Anything but a built-in name would be code to run."""
    return [
        by_name("algorithm", each, problem.algorithms) for each in [*names, *listed(own.versus)]
    ]


def _claim(problem: Problem, own: Claimed, *, named: bool) -> Conjecture | None:
    return check_settings(
        problem,
        {},
        claim=own.claim,
        ratio=own.ratio,
        additive=own.additive,
        allow=own.allow,
        integrality_gap=own.integrality_gap,
        work_limit=own.work_limit,
        names_algorithm=named,
        names_versus=own.versus is not None,
        expected=getattr(own, "expected", False),
        samples=getattr(own, "samples", None),
        defaults_to_all=isinstance(own, Certify),
    ).claim


def _bound(problem: Problem, functions: Functions, options: Options, files: Files) -> list[str]:
    """The options that these functions take, once validated. Uploads join `options` as JSON."""
    _refuse_paths(functions, options)
    refuse_unknown(files, sorted(_file_options(functions)))
    options |= {name: read_json(file) for name, file in files.items()}
    _refuse_paths(functions, options)  # a JSON file may hold a single string
    guesses = {each.guess: 1 for each in problem.algorithms if each.guess}
    for function in functions:
        bind(function, guesses | options)
    return [name for function in functions for name in parameters(function)]


def _file_options(functions: Iterable[Callable[..., Any] | None]) -> set[str]:
    named = (option for function in functions for option in parameters(function).items())
    return {name for name, each in named if takes_file(each.annotation)}


def _refuse_paths(functions: Iterable[Callable[..., Any] | None], options: Options) -> None:
    """Text given to an option that takes a file would be opened as a path on the server."""
    for name in _file_options(functions):
        if isinstance(options.get(name), str):
            raise InputError(f"{name} takes a file: upload it as a form field of that name")
