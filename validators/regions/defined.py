"""A user's problem over unknowns. Its functions are run on them, and trusted as they always are."""

import inspect
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from optbench.validators.core.checker import Sense
from optbench.validators.core.effort import Stop, TooLong, spend
from optbench.validators.core.errors import Refuted
from optbench.validators.defined.records import Defined, decoded, encoded
from optbench.validators.regions import models
from optbench.validators.regions.candidates import Piece
from optbench.validators.regions.domains import (
    LINEAR,
    Branch,
    Choice,
    Fields,
    choices,
    column_of,
    sort_keys,
    template,
)
from optbench.validators.regions.extremes import forms_of, keeping_open
from optbench.validators.regions.records import Question
from optbench.validators.regions.rows import FIRST_UNKNOWN, Form, Row, added, reduced
from optbench.validators.regions.runs import Outcomes, Refusal
from optbench.validators.regions.spaces import Space
from optbench.validators.regions.statements import check_forms
from optbench.validators.regions.unknowns import forms_in, number, replaced

Function = Callable[..., Any]

_ORDER = "in non-increasing order"


@dataclass(frozen=True)
class Functions:
    """The parts of a definition that speak of all instances."""

    sense: Sense
    record: type[Defined]
    domain: Function
    value: Function | None
    solutions: Function | None
    model: Function | None
    running: Callable[[str], AbstractContextManager[None]]
    """A block in which the part with this name runs, and which reports its mistakes."""


class DefinedSpace(Space):
    """A saved solution is the user's, with ("$linear", its form) for each unknown in it."""

    stated = True

    def __init__(self, functions: Functions) -> None:
        super().__init__()
        self.functions, self.sense = functions, functions.sense
        self._values: dict[int, Function] = {}
        members = inspect.getmembers_static(getattr(functions.record, "users_class", object))
        self._cached = [name for name, each in members if isinstance(each, cached_property)]

    def choices(self, size: int, question: Question) -> Iterable[Choice]:
        return choices(self.functions.domain, size)

    def instance(self, fields: Fields) -> Defined:
        return self.functions.record.parse(fields)

    def plain(self, solution: Any) -> Any:
        return solution.data

    def saved(self, solution: Any) -> Any:
        return encoded(replaced(solution, lambda form: (LINEAR, *form)))

    def words(self, size: int, question: Question) -> str:
        *smaller, parts = (self._parts(each, question) for each in range(1, size + 1))
        for at, part in enumerate(parts):
            if _ORDER not in part and not all(part in each for each in smaller):
                parts[at] = f"{part} at size {size}"
        text = f"every instance of size at most {size} in the problem's domain"
        text += " that its class accepts" * any(each <= size for each in self.rejecting)
        return text + f", with {'; '.join(parts)}" * bool(parts)

    def _parts(self, size: int, question: Question) -> list[str]:
        """What can be said in a few words of the instances of exactly this size."""
        listed = list(self.held_choices(size, question))
        if not listed:
            return ["no instance"]
        fields = [{**choice.fields, **question.held} for choice in listed]
        parts = [_field_words(name, fields, listed) for name in fields[0]]
        for each in fields if question.sorted else ():
            if keys := sort_keys(each, bool(forms_in(each))):
                parts.append(f"{keys.field} {_ORDER}" + f" of {keys.part}" * bool(keys.part))
        return list(dict.fromkeys(filter(None, parts)))

    def _users_instance(self, branch: Branch) -> Any:
        """The branch's rows settle whatever the instance class compares."""
        build = Outcomes(branch.orthant, branch.rows, lambda: self.instance(branch.fields).fresh())
        return next(iter(build))[1]

    def _forms(self, given: Any, solution: Any, width: int) -> tuple[Form, ...]:
        for name in self._cached:  # it was worked out under the comparisons of another run
            vars(given).pop(name, None)
        if self.functions.value is None:
            assert self.functions.model is not None
            return models.value(self.functions.model(given), solution, width)
        if width not in self._values:
            self._values[width] = keeping_open(self.functions.value, self.sense, width)
        try:
            found = self._values[width](given, solution)
        except Refuted:
            return ()
        forms = () if type(found) is bool else forms_of(found, width)
        if not forms:
            raise TypeError(f"it returned {found!r:.40}, and not an int or a Fraction")
        return forms

    def pieces(self, branch: Branch, solution: Any) -> list[Piece]:
        width, given = branch.orthant.width, self._users_instance(branch)

        def forms() -> tuple[Form, ...]:
            data = _with_unknowns(solution, width)
            try:
                return self._forms(given, data, width)
            except (Stop, TooLong, MemoryError, Refusal):
                raise
            except Exception:
                return ()  # if an instance gets here, a run on its numbers shows the mistake

        with self.functions.running("value"):
            return _merged(self.sense, Outcomes(branch.orthant, branch.rows, forms))

    def candidates(self, branch: Branch) -> list[Piece]:
        if self.functions.solutions is None:
            return self._from_model(branch)
        orthant, listing = branch.orthant, self.functions.solutions
        given, found = self._users_instance(branch), set[Piece]()

        def go_through() -> None:
            for solution in listing(self._users_instance(branch)):
                value = partial(self._forms, given, solution, orthant.width)
                try:
                    found.update(_merged(self.sense, Outcomes(orthant, branch.rows, value)))
                except Exception:
                    with self.functions.running("value"):
                        raise

        # A candidate that is listed for some instances counts on all those where it is valid.
        with self.functions.running("solutions"):
            for _ in Outcomes(orthant, branch.rows, go_through):
                pass
        return sorted(piece for piece in found if piece.forms)

    def _from_model(self, branch: Branch) -> list[Piece]:
        model = self.functions.model
        assert model is not None

        def build() -> list[Piece]:
            return models.candidates(
                model(self._users_instance(branch)), self.sense, branch.orthant
            )

        with self.functions.running("model"):
            cases = list(Outcomes(branch.orthant, branch.rows, build))
        return sorted({Piece(rows + x.guards, x.forms) for rows, pieces in cases for x in pieces})


def _field_words(name: str, fields: list[Fields], listed: list[Choice]) -> str:
    if forms_in([each.get(name) for each in fields]):
        ranges = {_range(name, *pair) for pair in zip(fields, listed, strict=True)}
        one = ranges.pop() if len(ranges) == 1 else None
        return f"any real numbers {one} in {name}" if one else f"real unknowns in {name}"
    values = [template(each.get(name)) for each in fields]
    if any(isinstance(value, list | dict) for value in values):
        entries = [x for value in values for x in (value if isinstance(value, list) else [[]])]
        distinct = dict.fromkeys(map(str, entries))
        plain = 0 < len(distinct) <= 12 and not any(isinstance(x, list | dict) for x in entries)
        return f"entries {' or '.join(distinct)} in {name}" if plain else ""
    return f"{name} = {' or '.join(dict.fromkeys(map(str, values)))}"


def _range(name: str, fields: Fields, choice: Choice) -> str | None:
    """Where a field's numbers lie, if each is a pick that nothing else uses, from one range."""
    given, forms = fields.get(name), forms_in(fields)
    entries = given if isinstance(given, list | tuple) else [given]
    picks = [at for x in entries for at in [*map(column_of, map(number, forms_in(x)))] or [None]]
    ranges = {
        None
        if at is None or sum(bool(form[FIRST_UNKNOWN + at]) for form in forms) > 1
        else str(choice.ranges[at])
        for at in picks
    }
    return ranges.pop() if len(ranges) == 1 else None


def _with_unknowns(saved: Any, width: int) -> Any:
    def restored(data: Any) -> Any:
        if type(data) is tuple and data[:1] == (LINEAR,):
            check_forms([data[1:]], width)
            return number(data[1:])
        if type(data) is dict:
            return {key: restored(part) for key, part in data.items()}
        return type(data)(map(restored, data)) if type(data) in (list, tuple) else data

    try:
        return restored(decoded(saved))
    except (TypeError, ValueError) as error:
        raise Refuted(f"a solution cannot be read: {error}") from None


def _merged(sense: Sense, cases: Iterable[tuple[tuple[Row, ...], tuple[Form, ...]]]) -> list[Piece]:
    """The cases as pieces, or as one piece if their comparisons only look for the worst form."""
    pieces = [Piece(guards, tuple(sorted(forms))) for guards, forms in cases]
    if len(pieces) == 1:
        return pieces
    forms = sorted({form for piece in pieces for form in piece.forms})
    if len(forms) > 32 or not all(piece.forms for piece in pieces):
        return pieces
    spend(len(forms) ** 2 * (1 + len(pieces)))
    ahead = {
        (a, b): reduced((added(a, b, -1) if sense == "min" else added(b, a, -1))[1:])
        for a in forms
        for b in forms
    }
    for guards, own in pieces:
        known, beaten = {row[1:] for row in guards}, list(own)
        for a in beaten:
            beaten += [
                b
                for b in forms
                if b not in beaten and (ahead[a, b] in known or min(ahead[a, b]) >= 0)
            ]
        if len(beaten) < len(forms):
            return pieces
    return [Piece((), tuple(forms))]
