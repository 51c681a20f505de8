"""Tables with a row per vertex: beside an edge table, or with a parent column, a tree."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from optbench.formats.graphs import EdgeNumber, graph_format
from optbench.formats.graphs.edge_list import TAILS
from optbench.formats.source import Source
from optbench.formats.tables.table import Table, canonical, typed_labels
from optbench.formats.terrain.files import TerrainFiles
from optbench.validators.core.exact import Exact
from optbench.validators.core.records import Label

IDS = ["id", "node", "nodeid", "vertex", "vertexid", "child", "childid", "comid", "ncell", "cell"]
IDS += ["name", "label"]
_RIVERS = {"tocomid": "comid", "nextdown": "hyrivid", "nextdownid": "hydroid", "toid": "id"}
_RIVERS |= {"dslinkno": "linkno", "dnhydroseq": "hydroseq"}
"""The column of the reach below, and that of the reach itself, in the usual river data sets."""
_DOWNSTREAM = re.compile("|".join(["downstream", *(f"{name}$" for name in _RIVERS)]))
_PARENT = re.compile(f"parent|{_DOWNSTREAM.pattern}")
_HINT = re.compile(
    r"parent|downstream|next.?down|to.?(com)?id|ds.?linkno|dn.?hydroseq", re.IGNORECASE
)
_PARENT_TITLES = [
    f"parent{key}" for key in ("", "id", "uuid", "guid", "key", "code", "name", "node")
]
VALUES = ["value", "worth"]
_NO_PARENT = {"", "-", "-1", "-9999", "na", "n/a", "#n/a", "nan", "none", "null"}


@dataclass(frozen=True)
class Nodes:
    """A table, and the vertex of each of its rows."""

    table: Table
    labels: list[Label]
    used: dict[str, int | None] = field(default_factory=dict)
    """The columns that have been read, by what they hold."""
    overridden: dict[str, int | None] = field(default_factory=dict)
    """The columns whose place an option takes, by that option."""
    of_attributes: bool = False
    """Whether the columns are the attributes that a graph gives its vertices."""

    def numbers(self, column: int, what: str, most: Exact | None = None) -> dict[Label, Exact]:
        """A column's numbers, from 0 to `most`. A vertex whose cell is empty is left out."""
        numbers = self.table.optional_numbers(column, what, 0, most)
        pairs = zip(self.labels, numbers, strict=True)
        return {label: number for label, number in pairs if number is not None}


def id_column(table: Table, names: Sequence[str], chosen: str | None, skip: int = -1) -> int:
    """The column that names each row's vertex, once each. By default it is the first."""
    table.refuse_totals()
    column = table.column(names, chosen)
    if column is None:
        # A first column with no name is the row index of a data frame.
        named = [at for at in range(table.width) if not table.header or table.header[at]]
        column = next((at for at in named if at != skip), 0)
    if column == skip:
        raise table.source.error("the vertex and its parent need a column each; give --id")
    cells = table.cells(column, "vertex")
    seen: dict[str, int] = {}
    for cell, line in zip(cells, table.lines, strict=True):
        if seen.setdefault(cell, line) != line:
            raise table.source.error(f"vertex {cell!r} has a row on line {seen[cell]} too", line)
    return column


def parent_table(files: TerrainFiles) -> tuple[Table, int] | None:
    """The input as a table and its column of parents, if it is such a table."""
    source = files.file
    notes, understood = list(source.notes), list(source.understood)
    if files.parent is None:
        hinted = source.is_workbook or _HINT.search(source.text[:5000])
        if not hinted or files.source or files.target or files.format or graph_format(source):
            return None
    likely = [*_PARENT_TITLES, "downstream", *_RIVERS, *_RIVERS.values(), *IDS]
    table = files.table(source, [*likely, files.parent, files.id])
    names = sorted((name for name in table.header or [] if _PARENT.match(canonical(name))), key=len)
    # Beside "from_id", "to_id" is the other end of an edge.
    if not set(TAILS).isdisjoint(map(canonical, table.header or ())):
        names = [name for name in names if canonical(name) != "toid"]
    column = table.column(names, files.parent)
    if column is None:
        source.notes[:], source.understood[:] = notes, understood
        return None
    return table, column


def read_tree(
    table: Table, column: int, files: TerrainFiles, number: EdgeNumber | None
) -> tuple[dict[str, Any], Nodes, list[Label]]:
    """The graph's fields, the rows and the roots. A row's number is that of the edge above it."""
    source, title = table.source, canonical(table.title(column))
    source.understood.append("a table of parents")
    # Beside "parent_reach", the vertex is in "reach".
    own = [*re.findall(r"^parent(.+)", title), *filter(None, [_RIVERS.get(title)])]
    named = id_column(table, [*own, *IDS], files.id, skip=column)
    ids = table.cells(named)
    lines = dict(zip(ids, table.lines, strict=True))
    parents = {}
    for child, cell in zip(ids, table.cells(column), strict=True):
        # A data frame writes whole numbers as 12.0 in a column that has an empty cell.
        parent = cell if cell in lines else re.sub(r"(?<=\d)[.,]0$", "", cell)
        if parent != child and (parent in lines or parent.casefold() not in _NO_PARENT):
            parents[child] = parent
    marker = files.no_parent or _zero_marker(table, title, parents, lines, number is not None)
    if marker in parents.values():
        source.understood.append(f"{marker} for no parent")
        parents = {child: parent for child, parent in parents.items() if parent != marker}
    roots = [child for child in ids if child not in parents]
    for child, parent in parents.items():
        if parent not in lines:
            advice = f"if it means none, give --no-parent {parent:.40}"
            if roots:
                raise source.error(f"the parent {parent!r} has no row; {advice}", lines[child])
            note = f"the parent {parent!r} has no row, and was read as the root"
            source.notes.append(f"{note}; {advice}")
            roots, lines = [parent], {parent: 0, **lines}
    _refuse_cycle(source, parents, lines)
    if len(roots) > 1:
        second = f"{roots[1]!r} on line {lines[roots[1]]}"
        source.notes.append(
            f"{len(roots):,} rows have no parent, such as {second}: this is a forest"
        )

    label = typed_labels(lines)
    nodes = Nodes(table, [label[child] for child in ids], {"vertex": named, "parent": column})
    free = [at for at in range(table.width) if at not in (named, column)]
    edges: list[Any] = [(label[parent], label[child]) for child, parent in parents.items()]
    if number and (at := number.column(table, free)) is not None:
        nodes.used[number.meaning] = at
        numbers = nodes.numbers(at, number.meaning)
        for child in parents:
            if label[child] not in numbers:
                raise source.error(f"the {number.meaning} is missing", lines[child])
        edges = [(parent, child, numbers[child]) for parent, child in edges]
    return {"vertices": list(label.values()), "edges": edges}, nodes, [label[r] for r in roots]


def _zero_marker(
    table: Table, title: str, parents: dict[str, str], rows: dict[str, int], forests: bool
) -> str | None:
    """A parent 0 with no row is the root, or else it marks the rows that have no parent."""
    below = [child for child, parent in parents.items() if parent == "0"]
    if "0" in rows or not below:
        return None
    if _DOWNSTREAM.match(title) or "comid" in title or len(parents) < len(rows):
        return "0"
    # Where the rows say what each vertex is worth, a root with no row is no more likely.
    if forests and len(below) > 1 and table.column(VALUES) is not None:
        cause = "the parent 0 has no row, so it may be a vertex or stand for no parent"
        advice = "give --no-parent 0, or --no-parent none for a vertex"
        raise table.source.error(f"{cause}; {advice}", rows[below[0]])
    return None


def _refuse_cycle(source: Source, parents: dict[str, str], lines: dict[str, int]) -> None:
    reached_from: dict[str, str] = {}
    for start in parents:
        vertex, path = start, []
        while vertex in parents and vertex not in reached_from:
            reached_from[vertex] = start
            path.append(vertex)
            vertex = parents[vertex]
        if path and reached_from.get(vertex) == start:
            cycle = path[path.index(vertex) :]
            shown = cycle if len(cycle) <= 20 else [*cycle[:15], "...", cycle[-1]]
            cause = f"the parents form a cycle: {' -> '.join([*shown, vertex])}"
            raise source.error(cause, lines[vertex])
