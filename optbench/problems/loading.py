"""From whatever the user gives to a validated instance."""

import os
import re
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from numbers import Number
from typing import Any

from optbench.formats.json_text import is_json_object, read_json
from optbench.formats.places import placed_in_json, placed_in_rows
from optbench.formats.source import Reading, Source, paused_collector
from optbench.formats.tables.frames import Frame, is_frame, is_table
from optbench.formats.units import Measure, terms_of, unit_named
from optbench.problems import unknown
from optbench.problems.declaration import Problem
from optbench.problems.options import bind, flag, parameters, refuse_unknown, scalar_fields
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import lossless, rational
from optbench.validators.core.records import Record

_SPELLED_OUT = {"in": "inches", "%": "percent"}
_AMOUNT = re.compile(r"(?<![\d./])\d[\d./]{0,40} ?([A-Za-z]{1,12})(?![\w.])(?! ?\d)")
"""Within a longer option, as in "2x10km,3x500m"."""
_OF_ANY_TABLE = ("where", "ignore_columns")
_OF_ANY_FILE = ("sheet", "encoding", *_OF_ANY_TABLE)


@dataclass(frozen=True)
class Loaded:
    """An instance, with what the user should know about how it was read."""

    instance: Record
    notes: tuple[str, ...] = ()
    originals: Mapping[str, Hashable] = field(default_factory=dict)
    understood: tuple[str, ...] = ()
    unit: str | None = None
    """What the instance's lengths, times or sizes are measured in, if the input says."""
    restored: bool = False
    """Whether it is part of a saved result, which nothing has checked."""

    @property
    def description(self) -> str:
        """What was read and how, as in "3 vertices, 2 edges; edge list". Notes stand apart."""
        unit = [f"in {_SPELLED_OUT.get(self.unit, self.unit)}"] if self.unit else []
        return "; ".join([str(self.instance), *self.understood, *unit])


def input_options(problem: Problem) -> list[str]:
    """The options that shape an instance."""
    fields = problem.checker.instance.model_fields
    return [
        *fields,
        *parameters(problem.read),
        *parameters(problem.adopt),
        *_OF_ANY_FILE,
        "example",
    ]


def load(
    problem: Problem,
    given: object,
    options: Mapping[str, object],
    *,
    others: Iterable[str] = (),
    defaults: Mapping[str, object] | None = None,
) -> Loaded:
    """Read and validate. Options override the input's fields; `others` are for the caller."""
    refuse_unknown(options, [*input_options(problem), *others])
    kind = problem.checker.instance
    overrides = {name: value for name, value in options.items() if name in kind.model_fields}
    if isinstance(given, kind) and not overrides:
        return Loaded(given)
    if "example" in options:
        given = _example(problem, str(options["example"]), given)
    if isinstance(given, str | os.PathLike):
        given = Source.open(given)
    elif problem.read and is_table(given):
        given = Frame(given)
    selecting = [n for n in _OF_ANY_TABLE if options.get(n) is not None and n not in overrides]

    def loaded(reading: Reading, file: Source | None = None) -> Loaded:
        if selecting and not (file and file.is_table):
            raise InputError(f"{flag(selecting[0])} is for a table, and this input is not one")
        unit = reading.unit
        fields = {**(defaults or {}), **reading.fields, **_converted(kind, overrides, unit)}
        _require_fields(problem, fields, has_input=given is not None)
        instance = kind.parse(fields)
        # An example is read as its author meant it.
        notes = [] if "example" in options else [*reading.notes]
        notes += _overriding(instance, fields, reading, overrides)
        understood = dict.fromkeys([*(file.understood if file else ()), *reading.understood])
        return Loaded(
            instance, tuple(dict.fromkeys(notes)), reading.originals, tuple(understood), unit
        )

    if not isinstance(given, Source):
        with paused_collector():
            return loaded(_adopted(problem, given, options))
    file = _as_told(given, {n: v for n, v in options.items() if n not in overrides})
    with file.blamed(), paused_collector():
        if problem.read and not _holds_fields(problem, file):
            try:
                return loaded(problem.read(file, **bind(problem.read, options)), file)
            except InputError as error:
                if _is_about(error, overrides):
                    raise
                raise placed_in_rows(file, error) from None
        document = read_json(file)
        try:
            reading = _adopted(problem, document, options)
            return _with_oddities(loaded(replace(reading, notes=[*file.notes, *reading.notes])))
        except InputError as error:
            if _is_about(error, overrides):
                raise
            raise placed_in_json(file, error, ["instance"] * _is_saved(document)) from None


def _holds_fields(problem: Problem, file: Source) -> bool:
    """Whether the file is an instance's JSON. A user's own reader gets any other file."""
    if problem.parts is None or problem.parts.read is None:
        return is_json_object(file)
    try:
        document = read_json(file) if is_json_object(file) else None
    except InputError:
        return False
    kind = problem.checker.instance
    fields = {*kind.model_fields, *getattr(kind, "users_aliases", ())}
    return isinstance(document, Mapping) and (_is_saved(document) or document.keys() <= fields)


def _as_told(file: Source, options: Mapping[str, object]) -> Source:
    """The file with no notes yet, to be read as the options say."""
    sheet, encoding, where, ignored = (_typed(options.get(name)) for name in _OF_ANY_FILE)
    if sheet is not None and (isinstance(file, Frame) or not file.is_workbook):
        raise file.error("--sheet chooses a sheet of a workbook, and this is not one")
    file = file.reopened(sheet=sheet, encoding=encoding)
    file.where, file.ignore_columns = where, ignored or ""
    return file


def _typed(option: object) -> str | None:
    """An option as it would be typed on the command line."""
    if isinstance(option, Mapping):
        option = [f"{name}={value}" for name, value in option.items()]
    if isinstance(option, list | tuple):
        return ",".join(map(str, option))
    return None if option is None else str(option)


def _converted(
    kind: type[Record], overrides: Mapping[str, object], unit: str | None
) -> dict[str, object]:
    """The options, where an amount such as "6m" has become a number in the instance's unit."""
    converted, into = dict(overrides), unit_named(unit or "")

    def bare(found: re.Match[str]) -> str:
        return str(lossless(Measure.parse(found[0]).to(into))) if unit_named(found[1]) else found[0]

    for name, value in overrides.items():
        declared = kind.model_fields[name]
        try:
            # Where a field holds labels, "5m" may be one.
            if not isinstance(value, str) or re.search(r"\bstr\b", str(declared.annotation)):
                continue
            if declared.json_schema_extra == {"option": True}:
                converted[name] = _AMOUNT.sub(bare, value) if into else value
            elif "Fraction" in str(declared.annotation) and terms_of(value):
                converted[name] = Measure.parse(value).to(into)
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None
    return converted


def _overriding(
    instance: Record, fields: Mapping[str, object], reading: Reading, names: Iterable[str]
) -> list[str]:
    """A note for each option that has changed a field of the input."""
    notes = []
    for name in names:
        own = reading.fields.get(name)
        if own is None or (isinstance(own, list | tuple) and not own):
            continue
        if not _means_the_same(instance, fields, name, own):
            stated = f", {_shown(own)!s:.40}" if isinstance(own, str | Number) else ""
            notes.append(f"{flag(name)} overrides the input's {name}{stated}")
    return notes


def _means_the_same(instance: Record, fields: Mapping[str, object], name: str, own: object) -> bool:
    """Whether the input's own value of a field would have given the same instance."""
    kept = getattr(instance, name)
    with suppress(ValueError):
        if isinstance(own, str | Number) and isinstance(kept, str | Number):
            numeric = not isinstance(kept, str)
            return own == kept or str(own) == str(kept) or (numeric and rational(own) == kept)
        other = type(instance).parse({**fields, name: own})
        written = (each.model_dump(mode="json", include={name}) for each in (instance, other))
        return next(written) == next(written)
    return False


def _shown(value: object) -> object:
    return lossless(value) if isinstance(value, Fraction) else value


def _with_oddities(loaded: Loaded) -> Loaded:
    """A graph in JSON gets the notes on loops and repeats that a graph file does."""
    edges = getattr(loaded.instance, "edges", None)
    if not (edges and type(edges[0]) is tuple):
        return loaded
    from optbench.formats.graphs.oddities import oddities

    odd = oddities(edges, getattr(loaded.instance, "directed", False))
    return replace(loaded, notes=(*loaded.notes, *odd))


def _is_about(error: InputError, fields: Iterable[str]) -> bool:
    return re.split(r"\W", error.cause, maxsplit=1)[0] in fields


def _is_saved(document: object) -> bool:
    return isinstance(document, Mapping) and {"problem", "instance"} <= document.keys()


def saved_unit(result: object) -> str | None:
    """The unit that a saved result has kept."""
    unit = result.get("unit") if isinstance(result, Mapping) else None
    return unit if isinstance(unit, str) else None


def _example(problem: Problem, name: str, given: object) -> object:
    if given is not None:
        raise InputError("give either an input or --example, not both")
    if name not in problem.examples:
        raise unknown("example", name, problem.examples)
    return problem.examples[name]()


def _adopted(problem: Problem, given: Any, options: Mapping[str, object]) -> Reading:
    if given is None:
        return Reading({})
    if isinstance(given, Record):
        return Reading({name: getattr(given, name) for name in given.model_fields_set})
    if _is_saved(given):
        unit = saved_unit(given.get("optimum") or given)
        inner = _adopted(problem, given["instance"], options)
        return replace(inner, unit=inner.unit or unit)
    if isinstance(given, Mapping) and any(map(is_frame, given.values())):
        given = {name: _rows_of(value) for name, value in given.items()}
    if problem.adopt and (reading := problem.adopt(given, **bind(problem.adopt, options))):
        return reading
    if not isinstance(given, Mapping):
        raise InputError(f"expected the fields of a {problem.name} instance, not {given!r:.40}")
    steering = {*parameters(problem.read), *parameters(problem.adopt)}
    idle = sorted(steering & options.keys() - problem.checker.instance.model_fields.keys())
    return Reading(
        dict(given), [f"{flag(name)} has no effect on an instance's fields" for name in idle]
    )


def _rows_of(value: Any) -> object:
    """A data frame in place of a field is its rows. As a sequence it would be its titles."""
    if not is_frame(value) or value.ndim == 1:
        return value
    rows = list(value.itertuples(index=False, name=None))
    return [cell for (cell,) in rows] if value.shape[1] == 1 else rows


def _require_fields(problem: Problem, fields: Mapping[str, object], *, has_input: bool) -> None:
    kind = problem.checker.instance
    missing = [n for n, each in kind.model_fields.items() if each.is_required() and n not in fields]
    if not has_input and set(missing) - set(scalar_fields(kind)):
        examples = f", or --example {' | '.join(problem.examples)}" if problem.examples else ""
        raise InputError(f"{problem.name} needs an input file{examples}")
    for name in missing:
        if name in scalar_fields(kind):
            raise InputError(f"{name} is missing; give it with {flag(name)}")
