"""A table of variables, a DNF or CNF in DIMACS form, or a formula as text."""

import re
from collections import defaultdict
from typing import Any

from optbench.formats.source import Reading, Source
from optbench.formats.tables.measures import amounts_in, shares_in
from optbench.formats.tables.named_columns import Column, Dialect, find_columns
from optbench.formats.tables.table import read_count, typed_labels
from optbench.validators.boolean_evaluation.records import MAX_VARIABLES, positive, uncertain

_DIMACS = re.compile(r"^\s*p\s+[cd]nf\b", re.MULTILINE)
_OPERATOR = re.compile(r"[&\u2227\u2228]|\b(?:and|or)\b|\|", re.IGNORECASE)
_TABLES = (".csv", ".tsv", ".xlsx")
_HEADER = re.compile(r"\bcosts?\s*[,;|\t]|[,;|\t]\s*prob", re.IGNORECASE)


def read(
    file: Source,
    *,
    name: str | None = None,
    cost: str | None = None,
    prob: str | None = None,
    term: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """`name`, `cost`, `prob` and `term` choose the columns of a table."""
    if not (file.is_workbook or file.suffix in _TABLES):
        if _DIMACS.search(file.text):
            return Reading(_dimacs(file), file.notes)
        text = " ".join(line for _, line in file.lines(("#",)))
        if _OPERATOR.search(text) and not _HEADER.search(text) and not delimiter:
            return Reading({"formula": text}, file.notes)
    wanted = [
        Column("name", ("name", "variable", "var", "test", "id"), name),
        Column("cost", ("cost", "c", "price"), cost, required=False),
        Column("prob", ("prob", "probability", "p", "chance"), prob, required=False),
        Column("term", ("term", "group"), term, required=False),
    ]
    table = Dialect(header, delimiter, decimal).table(file, wanted)
    found = find_columns(table, wanted)
    cells = table.cells(found["name"], "name")
    labels = typed_labels(cells)
    variables: dict[str, dict[str, Any]] = {}
    for cell, line in zip(cells, table.lines, strict=True):
        if cell in variables:
            raise file.error(f"the variable {cell!r} is listed twice", line)
        variables[cell] = {"name": labels[cell]}
    unit = None
    for field, check, default in (("cost", positive, "1"), ("prob", uncertain, "1/2")):
        if field not in found:
            note = f"there is no column {field}, so each is {default}"
            file.notes.append(f"{note}; --{field} names such a column")
            continue
        if field == "prob":
            numbers = shares_in(table, found[field], field)
        else:
            costs = amounts_in(table, found[field], field)
            numbers, unit = costs.numbers, costs.unit
        for cell, number, line in zip(cells, numbers, table.lines, strict=True):
            try:
                variables[cell][field] = check(number)
            except ValueError as error:
                raise file.error(str(error), line) from None
    fields: dict[str, Any] = {"variables": list(variables.values())}
    if "term" in found:
        terms = defaultdict(list)
        for position, group in enumerate(table.cells(found["term"], "term"), 1):
            terms[group].append(position)
        fields["terms"] = list(terms.values())
    return Reading(fields, file.notes, unit=unit and unit.symbol)


def _dimacs(file: Source) -> dict[str, Any]:
    (start, heading), *lines = file.lines(("c", "#"))
    words = heading.split()
    if len(words) != 4 or words[0] != "p":
        raise file.error("expected 'p dnf VARIABLES TERMS' or 'p cnf VARIABLES CLAUSES'", start)
    count, promised = (read_count(file, word, start, "count") for word in words[2:])
    if count > MAX_VARIABLES:
        raise file.error(f"{count:,} variables are over the limit of {MAX_VARIABLES:,}", start)
    groups: list[list[int]] = [[]]
    for line, text in lines:
        if text == "%":  # SATLIB's end mark
            break
        for word in text.split():
            if not re.fullmatch("-?[0-9]{1,9}", word) or abs(int(word)) > count:
                raise file.error(
                    f"{word!r:.40} is not a literal of the variables 1 to {count}", line
                )
            if int(word):
                groups[-1].append(int(word))
            else:
                groups.append([])
    if groups.pop():
        raise file.error("the last list of literals does not end in 0", lines[-1][0])
    if len(groups) != promised:
        raise file.error(f"{promised:,} lists are announced, but {len(groups):,} follow", start)
    variables: list[dict[str, Any]] = [{}] * count
    if words[1] == "dnf":
        return {"variables": variables, "terms": groups}
    if not groups or not all(groups):
        return {"variables": variables, "terms": [] if groups else [[]]}
    clauses = (" | ".join(f"{'!' * (at < 0)}x{abs(at)}" for at in group) for group in groups)
    return {"variables": variables, "formula": " & ".join(f"({each})" for each in clauses)}
