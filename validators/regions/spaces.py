"""A problem over unknowns: its domain, the value of a solution, and all candidate solutions."""

import importlib
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from optbench.validators.core.checker import Sense
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import rational
from optbench.validators.core.records import Record
from optbench.validators.inequalities.inequality import Inequality
from optbench.validators.inequalities.quantities import names_of, size_of
from optbench.validators.regions.candidates import Candidates, Piece
from optbench.validators.regions.domains import (
    Branch,
    Choice,
    Fields,
    branch_of,
    template,
)
from optbench.validators.regions.records import QUANTITIES, Question
from optbench.validators.regions.rows import Form
from optbench.validators.regions.runs import Outcomes, Refusal
from optbench.validators.regions.unknowns import form_of

_BUILT_IN = {"bin-packing": "optbench.validators.regions.bin_packing"}
_NO_FRACTION = "the domain puts a real number in a field that is not annotated as a Fraction"


class Space(ABC):
    """The trusted half of a problem, for `prove`. It keeps what it works out for one size."""

    sense: Sense
    largest_size: int | None = None
    """Beyond it, the candidates are too many to go through."""
    stated = False
    """Whether a proof says all this again, so that it can be checked without the problem."""

    def __init__(self) -> None:
        self._branches: tuple[int, Question, list[Branch]] | None = None
        self._tables: dict[Branch, Candidates] = {}
        self.rejecting: set[int] = set()
        """Of the sizes that have been gone through, those at which a part is no instance."""

    @abstractmethod
    def choices(self, size: int, question: Question) -> Iterable[Choice]:
        """The domain."""

    @abstractmethod
    def instance(self, fields: Fields) -> Record:
        """The instance with these fields, which may hold unknowns. Raises InputError."""

    @abstractmethod
    def plain(self, solution: Any) -> Any:
        """The problem's record of a solution, as lists, dicts, numbers and unknowns."""

    def saved(self, solution: Any) -> Any:
        """A plain solution as JSON."""
        return solution

    @abstractmethod
    def words(self, size: int, question: Question) -> str:
        """What all sizes up to this one cover."""

    def has_unknowns(self, size: int) -> bool:
        """If not, the domain is a list of instances."""
        return any(choice.ranges for choice in self.choices(size, Question()))

    @abstractmethod
    def pieces(self, branch: Branch, solution: Any) -> list[Piece]:
        """The value of a saved solution. Every point is in a piece, and one without forms wins."""

    @abstractmethod
    def candidates(self, branch: Branch) -> Iterable[Piece]:
        """The feasible pieces of solutions that include an optimal one at every point."""

    def table(self, branch: Branch, known: Callable[[], list[Piece]] | None = None) -> Candidates:
        """The candidates, as a table. A search may get them from another process; no check does."""
        if branch not in self._tables:
            pieces = known() if known else self.candidates(branch)
            self._tables[branch] = Candidates(branch.orthant, self.sense, pieces)
        return self._tables[branch]

    def branches(self, size: int, question: Question) -> list[Branch]:
        """Every instance of exactly this size is in one of them."""
        if self._branches is None or self._branches[:2] != (size, question):
            self._tables = {}
            self._branches = size, question, list(self._admitted(size, question))
        return self._branches[2]

    def instances(self, size: int, question: Question) -> Iterator[Fields]:
        """The fields of each instance, as JSON, if the domain has no unknowns."""
        plain = question.model_copy(update={"claim": None})
        return (template(branch.fields) for branch in self._admitted(size, plain))

    def held_choices(self, size: int, question: Question) -> Iterator[Choice]:
        """The choices, but where the domain itself offers a held value, only those that have it."""
        offered = {
            name
            for choice in (self.choices(size, question) if question.held else ())
            for name, value in question.held.items()
            if _has(choice, name, value)
        }
        for choice in self.choices(size, question):
            if all(_has(choice, name, question.held[name]) for name in offered):
                yield choice

    def _admitted(self, size: int, question: Question) -> Iterator[Branch]:
        """The instance class may refuse a part of the domain, and that part is no instance."""
        seen, rejections, admitted = set(), list[InputError](), 0
        for choice in self.held_choices(size, question):
            branch = branch_of(choice, question.held, question.sorted)
            key = json.dumps([template(branch.fields), branch.rows, branch.orthant.positive])
            if key in seen or any(map(branch.orthant.excludes, branch.rows)):
                continue
            seen.add(key)
            build = partial(self._names, branch, question, rejections)
            try:
                outcomes = list(Outcomes(branch.orthant, branch.rows, build))
            except Refusal as error:
                raise error if error.file else InputError(_NO_FRACTION) from None
            for guards, names in outcomes:
                if names is not None:
                    yield replace(branch, rows=branch.rows + guards, names=names)
                    admitted += 1
        self.rejecting |= {size} if rejections else set()
        if rejections and not admitted:
            raise InputError(f"the domain has no instance of size {size}: {rejections[0]}")

    def _names(
        self, branch: Branch, question: Question, rejections: list[InputError]
    ) -> dict[str, Form] | None:
        """The numbers that the claim names. A property such as a maximum splits the branch."""
        try:
            instance = self.instance(branch.fields)
        except InputError as error:
            rejections[:] = rejections or [error]
            return None
        if question.claim is None:
            return {}
        own, found = names_of(type(instance)), {}
        claim = Inequality(question.claim, [*QUANTITIES[: question.algorithms], "OPT", "LP", *own])
        for name in sorted(claim.names.intersection(own)):
            try:
                given = getattr(instance, name, None)
            except Exception as error:
                raise InputError(f"the claim speaks of {name}, which raised {error!r}") from None
            given = size_of(instance) if name == "n" and given is None else given
            if (form := form_of(given, branch.orthant.width)) is None:
                raise InputError(
                    f"the claim speaks of {name}, which is {given!r:.40} and not exact"
                )
            found[name] = form
        return found


def _has(choice: Choice, name: str, value: object) -> bool:
    if name not in choice.fields:
        return False
    given = template(choice.fields[name])
    with suppress(ValueError):
        return rational(given) == rational(value)
    return bool(given == value)


def space_named(name: str) -> Space | None:
    """A built-in problem's space, if it has one."""
    return importlib.import_module(_BUILT_IN[name]).SPACE() if name in _BUILT_IN else None
