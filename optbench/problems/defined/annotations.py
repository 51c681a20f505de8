"""A field's annotation, turned into one that reads numbers exactly and survives JSON."""

import enum
from collections import abc
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import (
    AfterValidator,
    BeforeValidator,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    WithJsonSchema,
    WrapSerializer,
)

from optbench.problems.defined.classes import is_class_of_fields
from optbench.validators.core.exact import Exact, lossless, rational
from optbench.validators.core.records import Label, Whole
from optbench.validators.defined.records import encoded, in_order, read_data
from optbench.validators.regions.unknowns import Unknown

_LISTS = (list, abc.Sequence, abc.MutableSequence, abc.Collection, abc.Iterable)
_SETS = (set, frozenset, abc.Set, abc.MutableSet)
_MAPS = (dict, abc.Mapping, abc.MutableMapping)


def _number(kind: Any, convert: Callable[[Exact], Any]) -> Any:
    def read(given: object) -> Any:
        """`prove` puts its unknowns where a Fraction may stand."""
        is_unknown = isinstance(given, Unknown) and kind not in (Decimal, float)
        return given if is_unknown else convert(rational(given))

    return Annotated[
        kind,
        PlainValidator(read),
        PlainSerializer(lambda number: lossless(rational(number)), when_used="json"),
        WithJsonSchema({"type": ["number", "string"]}),
    ]


def _decimal(number: Exact) -> Decimal:
    nearest = Decimal(number.numerator) / number.denominator
    if nearest != number:
        raise ValueError(f"{number} is not a decimal of {len(nearest.as_tuple().digits)} digits")
    return nearest


def _float(number: Exact) -> float:
    if not -1e308 < number < 1e308:
        raise ValueError("it is too large for a float")
    return float(number)


_ANYTHING = Annotated[
    list[Any], PlainValidator(read_data), PlainSerializer(encoded), WithJsonSchema({})
]
_SIMPLE: dict[object, Any] = {
    int: Whole,
    Fraction: _number(Fraction, Fraction),
    Decimal: _number(Decimal, _decimal),
    float: _number(float, _float),
    str: str,
    bool: bool,
    None: NoneType,
    NoneType: NoneType,
    Any: _ANYTHING,
    object: _ANYTHING,
    abc.Hashable: Annotated[
        _ANYTHING, AfterValidator(lambda x: tuple(x) if type(x) is list else x)
    ],
}


def exact_annotation(annotation: Any, nested: Callable[[type], Any]) -> Any:
    """`nested` gives the annotation of a class of fields. Raises TypeError for other classes."""
    annotation = getattr(annotation, "__value__", getattr(annotation, "__supertype__", annotation))
    origin, given = get_origin(annotation) or annotation, get_args(annotation)
    if origin is Annotated:
        return _constrained(exact_annotation(given[0], nested), given[1:])
    if origin is Literal or (isinstance(origin, type) and issubclass(origin, enum.Enum)):
        return annotation
    if origin in _SIMPLE:
        return _SIMPLE[origin]
    if is_class_of_fields(annotation):
        return nested(annotation)
    parts = [each if each is ... else exact_annotation(each, nested) for each in given]
    if origin in (Union, UnionType):
        return _union(set(given) - {NoneType}, parts)
    return _container(origin, parts, given)


def _union(kinds: set[Any], parts: list[Any]) -> Any:
    """Tried one by one, int | str would read the label "7" as a number."""
    optional = (NoneType,) * (NoneType in parts)
    if kinds == {int, str}:
        return Union[(Label, *optional)]
    if len(kinds) > 1 and kinds <= {int, Fraction, float, Decimal}:
        return Union[(_number(Exact, rational), *optional)]
    return Union[tuple(parts)]  # noqa: UP007


def _container(origin: Any, parts: list[Any], given: tuple[Any, ...]) -> Any:
    items: Any = parts[0] if parts else _ANYTHING
    if origin in _LISTS:
        return list[items]
    if origin is tuple:
        return tuple.__class_getitem__(tuple(parts or (items, ...)))
    if origin in _SETS:
        written = WrapSerializer(lambda given, write: in_order(write(given)), when_used="json")
        return Annotated[frozenset[items] if origin is frozenset else set[items], written]
    if origin not in _MAPS:
        raise TypeError(getattr(origin, "__name__", str(origin)))
    keys, values = parts or (_SIMPLE[abc.Hashable], _ANYTHING)
    mapping: Any = dict.__class_getitem__((keys, values))
    if given and given[0] in (str, int):
        return mapping
    pair: Any = tuple.__class_getitem__((keys, values))
    pairs: TypeAdapter[Any] = TypeAdapter(list[pair])

    def write(entries: dict[Any, Any]) -> Any:
        """JSON has only text as keys, so other keys are saved in a list of pairs."""
        listed = pairs.dump_python(list(entries.items()), mode="json")
        return dict(listed) if all(type(key) is str for key in entries) else listed

    def read(entries: Any) -> Any:
        return dict(pairs.validate_python(entries)) if isinstance(entries, list) else entries

    return Annotated[mapping, BeforeValidator(read), PlainSerializer(write, when_used="json")]


def _constrained(annotation: Any, marks: tuple[Any, ...]) -> Any:
    """With limits such as Field(gt=0), which are applied to the exact value."""
    limits = [each for mark in marks for each in getattr(mark, "metadata", [mark])]
    kept = [each for each in limits if type(each).__module__ == "annotated_types"]
    return Annotated[(annotation, *kept)] if kept else annotation
