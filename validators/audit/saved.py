"""The kinds of saved file. A new kind is a function that walks it, and an entry in `KINDS`."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from typing import Any, NamedTuple

from optbench.validators.audit.allowance import length_of
from optbench.validators.audit.documents import Audit, AuditedResult, blaming
from optbench.validators.audit.problems import Document, Unread
from optbench.validators.audit.proofs import PROOF_MARKS, walk_proof
from optbench.validators.audit.series import SERIES_MARKS, walk_series
from optbench.validators.core.claims import FORMAT, Claim
from optbench.validators.core.effort import spend
from optbench.validators.core.errors import InputError, Refuted, require
from optbench.validators.core.exact import Value, at_most, rational
from optbench.validators.core.options import scalar_fields
from optbench.validators.core.records import Record
from optbench.validators.core.verdicts import REFUTING
from optbench.validators.reading.json_text import read_json
from optbench.validators.reading.text_file import TextFile


class Kind(NamedTuple):
    """One kind of saved file."""

    marks: Set[str]
    """The fields that only this kind has."""
    walk: Callable[[Audit, Document], object]
    """Hands each claim in such a file to the audit."""
    has_optimum: bool = False
    shares: Set[str] = frozenset()
    """The marks of another kind that this one has too."""


def saved_document(given: Any) -> Document:
    """The JSON data of a path, or of anything that can be saved, if it is of a known format."""
    if isinstance(given, str | os.PathLike):
        given = TextFile.open(given)
    file = given.name if isinstance(given, TextFile) else None
    if isinstance(given, TextFile):
        given = read_json(given)
    elif hasattr(given, "to_dict"):
        given = given.to_dict()
    core = result_in(given) if isinstance(given, Mapping) else None
    if not isinstance(core, Mapping) or not {"format", "problem"} <= core.keys():
        raise InputError("this is not a saved result: it has no format or no problem", file)
    for stated in (core["format"], given.get("format", FORMAT)):
        if stated != FORMAT or isinstance(stated, bool):
            raise InputError(f"format {stated!r:.20} is unknown; this version reads {FORMAT}", file)
    if "rows" in given and "folder" in given:
        raise InputError("a sweep's table holds no proofs; verify the sweep's folder", file)
    document: Document = given
    return document


def result_in(document: Document) -> Any:
    """The optimum of a report or a hunt, and any other document as it is."""
    is_result = KINDS["result"].marks & document.keys()
    return document if is_result else document.get("optimum", document)


def first_result(document: Document) -> Document:
    """The same, but a curve's first point."""
    points = document.get("points")
    has_point = isinstance(points, list) and points and isinstance(points[0], Mapping)
    first: Document = document["points"][0] if has_point else result_in(document)
    return first


def kind_of(document: object) -> str:
    """A file that mixes two kinds is refused, so that no true part can vouch for a false one."""
    keys = set(document) if isinstance(document, Mapping) else set()
    keys -= {name for kind in KINDS.values() if kind.marks & keys for name in kind.shares}
    kinds = [name for name, kind in KINDS.items() if kind.marks & keys]
    require(kinds, f"it is of no kind that can be verified: {', '.join(KINDS)}")
    require(len(kinds) == 1, f"it has the fields of a {' and of a '.join(kinds)}")
    require(("optimum" in keys) == KINDS[kinds[0]].has_optimum, "its optimum is out of place")
    return kinds[0]


def walk(audit: Audit, saved: Document) -> None:
    """Hand every claim in a file to the audit."""
    kind = KINDS[kind_of(saved)]
    require(saved.get("problem", audit.problem) == audit.problem, "it names two problems")
    kind.walk(audit, saved)


def _optimum(audit: Audit, saved: Any, instance: Record | None) -> AuditedResult:
    """A result inside another file."""
    require(kind_of(saved) == "result", "a result is missing from it")
    require(saved.get("model") is None, "it is about optima, not about an LP")
    return audit.result(saved, instance)


def _entries(saved: Document, name: str) -> list[Document]:
    entries: list[Document] = saved[name]
    listed = isinstance(entries, list) and all(isinstance(each, Mapping) for each in entries)
    require(listed, f"its {name} are malformed")
    return entries


def _curve(audit: Audit, saved: Document) -> None:
    points, over = _entries(saved, "points"), saved.get("over")
    require(points, "the curve has no point")
    require(points[0].get("problem") == audit.problem, "it names two problems")
    kind = audit.lookup(points[0]).checker.instance
    named = isinstance(over, str) if kind is Unread else over in scalar_fields(kind)
    require(named, f"a curve cannot be over {over!r:.40}")
    over = str(over)
    fields: Any = points[0].get("instance") if audit.given is None else audit.given.dump()
    require(isinstance(fields, Mapping), "it holds no instance; give one with --instance")
    steps = length_of(fields) // 4
    for point in points:
        require(over in point, f"a point of the curve has no {over}")
        spend(steps)
        with blaming(f"at {over} {point[over]!s:.40}"):
            instance = kind.parse({**fields, over: point[over]})
            same = audit.given is not None or kind.parse(point.get("instance")) == instance
            require(same, "its instance is not the curve's")
            _optimum(audit, point, instance)
    names = [f"{over} {point[over]!s:.40}" for point in points]
    _hold_bounds_to_solutions(list(zip(names, audit.results, strict=True)))
    _hold_bounds_to_solutions(list(zip(names, audit.results, strict=True))[::-1])
    audit.scope = f" at all {len(points):,} points; this is the first"


def _hold_bounds_to_solutions(points: Iterable[tuple[str, AuditedResult]]) -> None:
    """The best solution so far may serve a later point too, and then no solver can exclude it."""
    best: tuple[str, Record, Value] | None = None
    for name, result in points:
        shown, checker = result.shown, result.shown.checker
        if best and not shown.whole and not checker.no_worse(shown.stated_bound, best[2]):
            value = shown.stated_bound
            with suppress(Refuted):
                value = checker.value(shown.instance, best[1])
            cause = f"at {name}: the solution at {best[0]} beats the stated bound"
            require(checker.no_worse(shown.stated_bound, value), cause)
        if shown.solution is None or shown.value is None:
            continue
        if best is None or checker.no_worse(shown.value, best[2]):
            best = name, shown.solution, shown.value


def _checks(
    audit: Audit, saved: Document, entries: Sequence[Document], *, abridged: bool = False
) -> None:
    first, against_adversary = saved["optimum"], "checks" in saved and bool(saved.get("adversary"))
    shared, length = _optimum(audit, first, audit.given), 0
    fields = first.get("instance")
    require(saved.get("instance", fields) == fields, "it holds two instances")
    for entry in entries:
        apart = not abridged and entry.get("optimum", first) != first
        require(
            against_adversary or not apart,
            "only a check against an adversary has an optimum of its own",
        )
        optimum = _optimum(audit, entry["optimum"], audit.given) if apart else shared
        # Each check may go through all of the instance again, however short it is itself.
        length = length or length_of([shared.shown.instance.dump(), first.get("certificate")])
        spend(500 + length // 10)
        audit.check(entry, optimum, abridged=abridged, against_adversary=against_adversary)
    audit.scope = " for the optimum"
    if against_adversary:
        audit.remarks.append("each check has an instance of its own")
        audit.not_shown.append("that the adversary built these instances, or what it forces")


def _report(audit: Audit, saved: Document) -> None:
    _checks(audit, saved, _entries(saved, "checks"))


def _hunt(audit: Audit, saved: Document) -> None:
    check = saved.get("check")
    if not isinstance(check, Mapping) or "optimum" in check:
        raise Refuted("its check is malformed")
    _checks(audit, saved, [check])
    for name in ("ratio", "exact_ratio"):
        require(saved.get(name) == check.get(name), "it states two different ratios")
    refuted = check["verdict"] in REFUTING
    require(saved.get("refuted") is refuted, f"`refuted` contradicts {check['verdict']!r}")
    counts = saved.get("verdicts", {})
    counted = isinstance(counts, Mapping) and all(type(n) is int for n in counts.values())
    require(counted and saved.get("tried", 0) == sum(counts.values()), "its counts do not add up")
    least, value = rational(saved.get("least_optimum") or 0), audit.results[0].shown.value
    large = saved.get("least_optimum") is None or (value is not None and at_most(least, value))
    require(large, "its optimum is below its least_optimum")
    audit.not_shown.append("what else the search tried, since the search itself is not repeated")
    if saved.get("by_optimum"):
        audit.not_shown.append("the ratios in `by_optimum`, since their instances are not saved")
    if saved.get("within"):
        audit.not_shown.append(f"that the instance is within {saved['within']!s:.80}")


def _is_check(row: Document) -> bool:
    """The row of the optimum itself is one only if something is claimed of the optimum."""
    claims = row.get("claim") is not None or row.get("guarantee", "none") != "none"
    return row.get("algorithm") != "optimum" or claims or row.get("verdict") in ("holds", *REFUTING)


def _sweep(audit: Audit, saved: Document) -> None:
    """One optimum of a sweep's folder, with the rows that refer to it."""
    rows = _entries(saved, "sweep_rows")
    ran = [row for row in rows if row.get("verdict") != "failed"]
    _checks(audit, saved, list(filter(_is_check, ran)), abridged=True)
    result = saved["optimum"]
    columns = {name: name for name in ("problem", "status", "bound")}
    columns |= {"optimum": "value", "exact_optimum": "exact_value", "optimum_proof": "proof"}
    own = {name: name for name in ("value", "exact_value", "proof")}
    for row in ran:
        for column, name in (columns if _is_check(row) else columns | own).items():
            cause = f"the row {row.get('id')!s:.40}: its {column} is {result[name]}"
            require(row.get(column) == result[name], cause)
    audit.not_shown.append("where the instances came from, or that the CSV table fits the rows")


KINDS = {
    "result": Kind(
        Claim.model_fields.keys() - {"format", "problem"},
        lambda audit, saved: audit.result(saved, audit.given),
    ),
    "curve": Kind({"points"}, _curve),
    "report": Kind({"checks"}, _report, has_optimum=True),
    "hunt": Kind({"check", "ratio", "exact_ratio", "refuted"}, _hunt, has_optimum=True),
    "sweep": Kind({"sweep_rows"}, _sweep, has_optimum=True),
    "proof": Kind(PROOF_MARKS, walk_proof, shares={"ratio", "exact_ratio"}),
    "series": Kind(SERIES_MARKS, walk_series),
}
