"""From a command's arguments to the question, refusing what could not be answered."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, get_args

from optbench.commands.prove.graph_lists import GraphList
from optbench.commands.prove.setup import LoadedAlgorithm
from optbench.commands.settings import check_count
from optbench.commands.subjects import search_options
from optbench.problems import unknown
from optbench.problems.declaration import Algorithm, Problem
from optbench.problems.options import bind, flag, parameters, refuse_unknown, scalar_fields
from optbench.validators.core.conjectures import Conjecture
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import exact_text, rational
from optbench.validators.core.records import Record
from optbench.validators.proofs.graphs import CLASSES, pairs
from optbench.validators.proofs.records import GRAPH_FIELDS, Case, Named, Question


@dataclass(frozen=True)
class Scope:
    """Which instances the user has asked about."""

    size: object
    graphs: str | None
    labelled: bool
    sorted: bool
    listed: GraphList | None

    def fields(self, problem: Problem, held: Mapping[str, Any]) -> dict[str, Any]:
        """Its part of the question."""
        graphs = self._graphs(problem)
        if self.listed is None and self.size is None:
            raise InputError("give the largest size to cover with --size N")
        if self.listed is None:
            size, length = check_count("the size", self.size, 1, 10_000), None
        else:
            size = max(self.listed.by_size, default=1)
            length = len(self.listed) if self.listed.whole else None
        if graphs is None:
            if self.labelled:
                raise InputError("--labelled is for graphs")
            return {"size": size, "sorted": self.sorted}
        if self.sorted:
            raise InputError("--sorted is for lists of numbers, not for graphs")
        free = {
            name: each
            for name, each in problem.checker.instance.model_fields.items()
            if each.is_required() and name not in (*held, *GRAPH_FIELDS)
        }
        for name, each in free.items():
            if set(get_args(each.annotation)) != {int, str}:
                raise InputError(f"{name} is missing; give it with {flag(name)}")
        vertices = list(free)
        return {
            "size": size,
            "graphs": graphs,
            "listed": length,
            "labelled": self.labelled,
            "vertex_fields": vertices,
        }

    def _graphs(self, problem: Problem) -> str | None:
        if self.listed is None and self.graphs is None:
            if _has_domain(problem):
                return None
            if not is_on_graphs(problem):
                advice = (
                    "give `define` a domain" if problem.parts else "hunt searches its instances"
                )
                raise InputError(f"{problem.name} has no domain for prove to cover; {advice}")
        if not is_on_graphs(problem):
            raise InputError(f"{problem.name} is not a problem on graphs")
        if self.listed is not None:
            if self.graphs is not None or self.labelled:
                raise InputError("a list is covered as it is, so give no --graphs or --labelled")
            return "list"
        if self.graphs not in (None, *CLASSES):
            raise unknown("class of graphs", self.graphs, CLASSES)
        return self.graphs or "all"


def _has_domain(problem: Problem) -> bool:
    if is_on_graphs(problem) and problem.parts is None:
        return False  # which spares loading the search over real unknowns
    from optbench.commands.prove.reals import has_domain

    return has_domain(problem)


def is_on_graphs(problem: Problem) -> bool:
    """Whether a graph can be a part of its instance."""
    return all(name in problem.checker.instance.model_fields for name in GRAPH_FIELDS)


def question_of(
    problem: Problem,
    scope: Scope,
    algorithms: Sequence[LoadedAlgorithm],
    claim: Conjecture | None,
    options: Mapping[str, object],
    settings: Mapping[str, Any],
) -> Question:
    """The question. Without a claim, an algorithm is held to its own."""
    kind = problem.checker.instance
    taken = search_options(problem, [each.built_in for each in algorithms], options)
    refuse_unknown(options, [*kind.model_fields, *taken])
    held = {name: _held(kind, name, options[name]) for name in kind.model_fields if name in options}
    stated = {
        **scope.fields(problem, held),
        **settings,
        "sense": problem.checker.sense,
        "held": held,
        "algorithms": [_named(each, options) for each in algorithms],
        "integrality_gap": claim is not None and claim.denominator == "LP",
        "allow": claim.allow if claim else {},
    }
    question = Question.parse(stated)
    sample = _sample(problem, question) if question.graphs else None
    sense = problem.checker.on(sample).sense if sample else question.sense
    inequality = claim and claim.inequality(sense)
    text = inequality.text if inequality else None
    own = algorithms[0].given if len(algorithms) == 1 else None
    if text is None and isinstance(own, Algorithm):
        text = _own_claim(problem, own, question)
    return Question.parse(stated | {"sense": sense, "claim": text})


def _own_claim(problem: Problem, algorithm: Algorithm, question: Question) -> str | None:
    """On graphs, the kernel holds a built-in algorithm to its theorem, and needs no text."""
    if stated := algorithm.theorem.claim:
        inequality = stated.inequality(question.sense)
        return inequality.text if inequality else None
    if question.graphs or algorithm.theorem.guarantee is None:
        return None
    # The guarantees of the built-in problem that has a domain do not depend on the instance.
    options = question.algorithms[0].options or {}
    given = {name: options[name] for name in parameters(algorithm.theorem.guarantee)}
    return re.sub(r"(?<=\d) OPT", "*OPT", algorithm.theorem.guarantee(None, **given).text)


def _named(algorithm: LoadedAlgorithm, options: Mapping[str, object]) -> Named:
    own = algorithm.built_in
    if own is None:
        return Named(name=algorithm.subject.name)
    guess = None if own.guess in options else own.guess
    bound = bind(own.run, {guess: 1, **options} if guess else options)
    bound.pop(guess or "", None)
    return Named(name=own.name, options=_as_data(bound), guess=guess)


def _held(kind: type[Record], name: str, given: object) -> Any:
    """A typed number is a number, unless the field holds text."""
    if isinstance(given, str) and kind.model_fields[name].annotation is not str:
        if name not in scalar_fields(kind) and given.lstrip().startswith(("[", "{")):
            try:
                return json.loads(given, parse_float=str)
            except ValueError as error:
                raise InputError(f"{name}: {given!r:.40} is not JSON: {error}") from None
        if re.fullmatch(r"0|-?[1-9][0-9]{0,30}", given):
            return int(given)
    try:
        return _as_data(given)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def _as_data(given: Any) -> Any:
    """JSON data with no float, so that it reads back as it is."""
    if isinstance(given, Record):
        given = given.dump()
    if given is None or isinstance(given, str | bool):
        return given
    if isinstance(given, Mapping):
        return {str(key): _as_data(part) for key, part in given.items()}
    if isinstance(given, list | tuple | range):
        return list(map(_as_data, given))
    number = rational(given)
    return number if isinstance(number, int) else exact_text(number)


def _sample(problem: Problem, question: Question) -> Record | None:
    """Some instance. If a built-in problem takes none of a few graphs, an option is to blame."""
    kind: type[Record] = problem.checker.instance
    size, refusal = max(min(question.size, 30), 2), None
    path = list(pairwise(range(size)))
    for edges in (path, [(0, leaf) for leaf in range(1, size)], pairs(size)):
        chosen = {name: at % size for at, name in enumerate(question.vertex_fields)}
        fields = Case(graph={"edges": edges}, fields=chosen).instance(size, question)
        try:
            return kind.parse(fields)
        except InputError as error:
            refusal = refusal or error
    if refusal and problem.parts is None and question.graphs != "list":
        raise refusal
    return None
