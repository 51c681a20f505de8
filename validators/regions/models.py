"""The candidates of a problem that has only a model, whose numbers may be unknowns.

Each assignment to the integer variables is a candidate. The other variables are eliminated as
Fourier and Motzkin did, which leaves conditions on the unknowns and bounds on the objective.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from optbench.validators.core.checker import Sense
from optbench.validators.core.effort import spend
from optbench.validators.core.exact import rational
from optbench.validators.regions.candidates import Piece
from optbench.validators.regions.rows import Form, Orthant, at_least
from optbench.validators.regions.runs import refuse
from optbench.validators.regions.unknowns import Unknown, form_of

MAX_ROWS = 2000
_OPTIMUM = object()
_ADVICE = "; give `define` the problem's solutions"


class _Row(NamedTuple):
    """The sum of the terms and the rest is at least 0."""

    terms: dict[Hashable, Any]
    rest: Any


class _Model(NamedTuple):
    objective: _Row
    rows: list[_Row]
    integers: list[Hashable]


def _number(given: Any) -> Any:
    return given if isinstance(given, Unknown) else rational(given)


def _terms(given: Mapping[Hashable, Any], sign: int = 1) -> dict[Hashable, Any]:
    terms = {label: sign * _number(by) for label, by in given.items()}
    return {label: by for label, by in terms.items() if isinstance(by, Unknown) or by}


def _read(model: Any) -> _Model:
    if not isinstance(model, Mapping):
        refuse(f"a model that is not a dict, since only a dict can hold unknowns{_ADVICE}")
    given = model.get("constraints", ())
    sides = [
        (row["terms"], row.get("lower"), row.get("upper"))
        for row in (given.values() if isinstance(given, Mapping) else given)
    ]
    integers, bounds = list(model.get("integers", ())), model.get("bounds", {})
    used = (model["objective"], *(terms for terms, _, _ in sides), bounds, integers)
    for label in dict.fromkeys(label for part in used for label in part):
        lower, upper = bounds.get(label, (0, None))
        sides.append(({label: 1}, lower, upper))
    rows = [
        _Row(_terms(terms, sign), -sign * _number(end))
        for terms, lower, upper in sides
        for sign, end in ((1, lower), (-1, upper))
        if end is not None and not (isinstance(end, float) and end == -sign * math.inf)
    ]
    objective = _Row(_terms(model["objective"]), _number(model.get("offset", 0)))
    return _Model(objective, rows, list(dict.fromkeys(integers)))


def _form(given: Any, width: int) -> Form:
    form = form_of(given, width)
    assert form is not None
    return form


def value(model: Any, point: Any, width: int) -> tuple[Form, ...]:
    """The objective at a point of the model, or nothing if it is no such point."""
    objective, rows, integers = _read(model)
    labels = {label for row in (objective, *rows) for label in row.terms}
    if not isinstance(point, Mapping) or not point.keys() <= labels:
        return ()

    def total(row: _Row) -> Any:
        return sum((by * point.get(label, 0) for label, by in row.terms.items()), row.rest)

    if any(point.get(label, 0) % 1 for label in integers) or any(total(row) < 0 for row in rows):
        return ()
    return (_form(total(objective), width),)


def _without(label: Hashable, rows: list[_Row]) -> list[_Row]:
    if any(isinstance(row.terms.get(label), Unknown) for row in rows):
        refuse(f"a model in which an unknown multiplies the continuous variable {label!r}{_ADVICE}")
    kept = [row for row in rows if label not in row.terms]
    for low in (row for row in rows if row.terms.get(label, 0) > 0):
        for high in (row for row in rows if row.terms.get(label, 0) < 0):
            a, b = -high.terms[label], low.terms[label]
            labels = {**low.terms, **high.terms}
            terms = {x: a * low.terms.get(x, 0) + b * high.terms.get(x, 0) for x in labels}
            spend(5 * len(terms))
            kept.append(_Row(_terms(terms), a * low.rest + b * high.rest))
            if len(kept) > MAX_ROWS + len(rows):
                refuse(f"a model with so many continuous variables{_ADVICE}")
    return kept


def _tighten(rows: Iterable[_Row], box: dict[Hashable, tuple[Any, Any]]) -> bool:
    """Narrow the integers' ranges by rows without unknowns. False if no point is left."""
    for terms, rest in rows:
        spend(2 * len(terms))
        tops = {x: by * box[x][by > 0] for x, by in terms.items()}
        endless = [x for x in tops if tops[x] == math.inf]
        slack = rest + sum(top for top in tops.values() if top != math.inf)
        if not endless and slack < 0:
            return False
        for x in terms if not endless else endless * (len(endless) == 1):
            others, by, (low, high) = slack - (0 if endless else tops[x]), terms[x], box[x]
            box[x] = (
                (max(low, -(others // by)), high) if by > 0 else (low, min(high, others // -by))
            )
    return True


def _assignments(rows: list[_Row], labels: list[Hashable]) -> Iterator[dict[Hashable, int]]:
    """Those that are not 0, for each way to satisfy the rows."""
    box: dict[Hashable, tuple[Any, Any]] = dict.fromkeys(labels, (-math.inf, math.inf))
    if not all(_tighten(rows, box) for _ in range(4)):
        return
    for label, (low, high) in box.items():
        if high - low == math.inf:
            refuse(f"a model whose integer variable {label!r} has no constant bounds{_ADVICE}")
    using = {x: [row for row in rows if x in row.terms and len(row.terms) > 1] for x in labels}
    waiting = [box] * all(low <= high for low, high in box.values())
    while waiting:
        box = waiting.pop()
        spend(5 + len(labels) // 2)
        open_labels = (x for x, (low, high) in box.items() if low < high)
        if (label := next(open_labels, _OPTIMUM)) is _OPTIMUM:
            point = {x: low for x, (low, _) in box.items() if low}
            if all(_total(row, point) >= 0 for row in rows if len(row.terms) > 1):
                yield point
            continue
        low, high = box[label]
        for part in ((low, high - 1), (high, high)):
            if _tighten(using[label], narrowed := {**box, label: part}):
                waiting.append(narrowed)


def _total(row: _Row, point: Mapping[Hashable, int]) -> Any:
    terms = row.terms
    return sum(
        (terms[x] * point[x] if point[x] != 1 else terms[x] for x in point if x in terms), row.rest
    )


def candidates(model: Any, sense: Sense, orthant: Orthant) -> list[Piece]:
    """A piece for each assignment to the integer variables that may be feasible."""
    objective, rows, integers = _read(model)
    sign, width = 1 if sense == "min" else -1, orthant.width
    rows.append(_Row({**_terms(objective.terms, -sign), _OPTIMUM: sign}, -sign * objective.rest))
    for label in dict.fromkeys(label for row in rows for label in row.terms):
        if label is not _OPTIMUM and label not in integers:
            rows = _without(label, rows)
    plain, guards, bounds = list[_Row](), list[_Row](), list[_Row]()
    for row in rows:
        if by := row.terms.pop(_OPTIMUM, 0):
            scale = Fraction(-1) / by
            bounds.append(_Row({x: scale * a for x, a in row.terms.items()}, scale * row.rest))
        else:
            unknown = any(isinstance(x, Unknown) for x in (row.rest, *row.terms.values()))
            (guards if unknown else plain).append(row)
    if not bounds:
        refuse("a model that is unbounded wherever it is feasible")
    found, zero = set(), orthant.number(0)
    for point in _assignments(plain, integers):
        spend((len(guards) + len(bounds)) * (5 + len(point)))
        needed = {at_least(_form(_total(row, point), width), zero) for row in guards}
        if not any(map(orthant.excludes, needed)):
            forms = {_form(_total(row, point), width) for row in bounds}
            kept = sorted(row for row in needed if not orthant.evident(row))
            found.add(Piece(tuple(kept), tuple(sorted(forms))))
    return list(found)
