"""The input file and the files beside it, put together."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from optbench.formats.graphs import NO_NUMBER, EdgeNumber, list_graph, list_object
from optbench.formats.graphs.files import with_oddities
from optbench.formats.graphs.listing import Listing, note_ignored
from optbench.formats.graphs.numbers import holds_numbers
from optbench.formats.source import Reading, Source
from optbench.formats.tables.accounting import Concern, account
from optbench.formats.tables.table import typed_labels
from optbench.formats.terrain.benchmark import is_benchmark, read_benchmark
from optbench.formats.terrain.files import TerrainFiles
from optbench.formats.terrain.grid import Grid, is_grid, landscape, read_grid
from optbench.formats.terrain.ignitions import PROBABILITIES, Fire, read_ignitions
from optbench.formats.terrain.nodes import IDS, VALUES, Nodes, id_column, parent_table, read_tree
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact
from optbench.validators.core.records import Label

_EAST = ["x", "easting", "lon", "long", "longitude"]
_NORTH = ["y", "northing", "lat", "latitude"]
_MAY_BE_VALUES = Concern(VALUES, "may hold what each vertex is worth; choose it with --value")


@dataclass
class Terrain:
    """What the files hold. Each problem makes its own fields of it."""

    fields: dict[str, Any]
    """Those of a `PlacedGraph`."""
    source: Source
    tables: list[Nodes] = field(default_factory=list)
    """Those with a row per vertex. Of two columns for one thing, the earlier table's counts."""
    roots: list[Label] = field(default_factory=list)
    """The rows with no parent, if the input has a parent column."""
    fires: list[Fire] = field(default_factory=list)
    """From `--ignitions`, or else the one that a benchmark graph names."""
    grid: Grid | None = None
    beside: list[Source] = field(default_factory=list)
    """The further files that were read."""
    originals: dict[str, Hashable] = field(default_factory=dict)
    concerns: list[Concern] = field(default_factory=list)

    @property
    def notes(self) -> list[str]:
        """Those on the input file."""
        return self.source.notes

    @property
    def lit(self) -> list[Label]:
        """The vertices of all fires."""
        return list(dict.fromkeys(vertex for fire in self.fires for vertex in fire.vertices))

    def column(
        self, role: str, names: Sequence[str], chosen: str | None, overrider: str | None = None
    ) -> tuple[Nodes, int] | None:
        """The table and the column for this role, unless the option `overrider` takes its place."""
        found, failure = None, None
        for nodes in self.tables:
            try:
                at = nodes.table.column(names, chosen)
            except InputError as error:
                if chosen is None:
                    raise
                failure = failure or error
                continue
            if at is None:
                continue
            if overrider or found:
                nodes.overridden[overrider or "--nodes"] = at
            elif chosen or not nodes.of_attributes or _is_plain(nodes, at):
                nodes.used[role], found = at, (nodes, at)
        if chosen and not (found or overrider):
            if failure and not self.tables[0].of_attributes:
                raise failure
            advice = "; a column needs a table of nodes, so give one with --nodes"
            raise InputError(
                f"no vertex has the attribute {chosen!r}{advice * bool(self.source.name)}"
            )
        return found

    def numbers(
        self,
        role: str,
        names: Sequence[str],
        chosen: str | None,
        most: int | None = None,
        overrider: str | None = None,
        unlisted: int = 0,
    ) -> dict[Label, Exact] | None:
        """A number per vertex, if there is such a column."""
        if (found := self.column(role, names, chosen, overrider)) is None:
            return None
        nodes, at = found
        if unlisted and not nodes.of_attributes:
            nodes.table.cells(at, role)  # an empty cell looks like 0, so it is refused
        numbers = nodes.numbers(at, role, most)
        if empty := len(nodes.labels) - len(numbers):
            self.notes.append(
                f"empty cells of {nodes.table.name(at)} count as {unlisted} ({empty:,} in all)"
            )
        return numbers

    def values(
        self, chosen: str | None, overrider: str | None = None, unlisted: int = 0
    ) -> dict[Label, Exact] | None:
        """What each vertex is worth, if a table says."""
        values = self.numbers("value", VALUES, chosen, None, overrider, unlisted)
        if values is None and overrider is None:
            self.concerns.append(_MAY_BE_VALUES)
        return values

    def reading(self, **fields: object) -> Reading:
        """The graph's fields and the given ones, but for those that are None."""
        for nodes in self.tables:
            _account(nodes, self.concerns)
        notes, understood = list(self.notes), list(self.source.understood)
        for file in self.beside:
            notes += [f"{file.name}: {note}" for note in file.notes]
            understood += [f"{file.name}: {clause}" for clause in file.understood]
        given = {name: value for name, value in fields.items() if value is not None}
        return Reading(self.fields | given, notes, self.originals, understood)


def _is_plain(nodes: Nodes, column: int) -> bool:
    """Whether an attribute holds numbers or marks. GML's `value` is often a class, such as "n"."""
    with suppress(InputError):
        return holds_numbers(nodes.table, column) or (
            nodes.table.title(column) not in VALUES and bool(nodes.table.truths(column))
        )
    return False


def _account(nodes: Nodes, concerns: Sequence[Concern]) -> None:
    table = nodes.table
    if not nodes.of_attributes:
        account(table, nodes.used, concerns, overridden=nodes.overridden)
        return
    account(table, nodes.used, overridden=nodes.overridden, silent=range(table.width))
    taken = {*nodes.used.values(), *nodes.overridden.values()}
    others = (table.title(at) for at in range(table.width) if at not in taken)
    note_ignored(table.source, "vertex attribute", others)


def read_terrain(files: TerrainFiles, number: EdgeNumber | None = None) -> Terrain:
    """Read the files. Edges carry a number only if `number` says which, and then lead both ways."""
    file = files.file
    if is_grid(file):
        grid = read_grid(file, files.decimal)
        terrain = Terrain(landscape(grid, files.non_fuel, files.neighbours), file, grid=grid)
    elif files.format is None and is_benchmark(file):
        fields, lit = read_benchmark(file)
        terrain = Terrain(fields, file, fires=[Fire(lit)])
    elif parents := parent_table(files):
        fields, nodes, roots = read_tree(*parents, files, number)
        terrain = Terrain(fields, file, [nodes], roots)
    else:
        terrain = _graph_file(files, number)
    if files.nodes:
        _join_nodes(terrain, files, files.nodes)
    if not terrain.grid:
        _place(terrain, files.x, files.y)
    if files.ignitions:
        if terrain.fires:
            terrain.notes.append("--ignitions overrides the file's burning vertices")
        _ignite(terrain, files, files.ignitions)
    terrain.beside += filter(None, (files.nodes, files.ignitions))
    return terrain


def adopt_terrain(given: object, number: EdgeNumber = NO_NUMBER) -> Terrain | None:
    """A networkx graph, its node-link JSON, or a list of edges."""
    if isinstance(given, list | tuple):
        return Terrain({"edges": given}, Source("", b""))
    listing = list_object(given, number)
    return _of_listing(listing, None) if listing else None


def _graph_file(files: TerrainFiles, number: EdgeNumber | None) -> Terrain:
    listing = list_graph(
        files.file,
        number or NO_NUMBER,
        format=files.format,
        directed=files.directed,
        ends=(files.source, files.target),
        header=files.header,
        delimiter=files.delimiter,
        decimal=files.decimal,
    )
    marked = number and listing.direction_from and files.directed is None
    terrain = _of_listing(listing, False if marked else files.directed)
    terrain.notes[:] = with_oddities(Reading(terrain.fields, terrain.notes)).notes
    return terrain


def _of_listing(listing: Listing, directed: bool | None) -> Terrain:
    fields = replace(listing, vertex_table=None).reading(directed).fields
    terrain = Terrain(fields, listing.source, originals=listing.originals)
    if listing.vertex_table:
        terrain.tables.append(Nodes(listing.vertex_table, fields["vertices"], of_attributes=True))
    return terrain


def _spellings(terrain: Terrain) -> dict[str, Label]:
    ends = (end for edge in terrain.fields["edges"] for end in edge[:2])
    return {str(name): name for name in (*terrain.fields.get("vertices", ()), *ends)}


def _join_nodes(terrain: Terrain, files: TerrainFiles, source: Source) -> None:
    likely = [*IDS, *_EAST, *_NORTH, *PROBABILITIES, "value", files.id, files.x, files.y]
    table, known = files.table(source, likely), _spellings(terrain)
    column = id_column(table, IDS, files.id)
    cells = table.cells(column)
    new = [cell for cell in cells if cell not in known]
    if len(new) == len(cells):
        cause = f"no row names a vertex of {files.file.name}, such as {next(iter(known))!r}"
        raise source.error(f"{cause}; choose the column with --id")
    if unlisted := len(known) - len(cells) + len(new):
        source.notes.append(f"no row for {unlisted:,} of the graph's vertices")
    if new and terrain.grid:
        note = f"{len(new):,} rows ignored, such as {new[0]!r}"
        source.notes.append(f"{note}, since they name no cell that can burn")
        kept = [at for at, cell in enumerate(cells) if cell in known]
        table = table.select(kept)
        cells = [cells[at] for at in kept]
    elif new:
        source.notes.append(f"no edge reaches {len(new):,} of its vertices, such as {new[0]!r}")
        numbered = all(isinstance(name, int) for name in known.values())
        known |= typed_labels(new) if numbered else {cell: cell for cell in new}
        terrain.fields["vertices"] = list(known.values())
    terrain.tables.insert(0, Nodes(table, [known[cell] for cell in cells], {"vertex": column}))


def _place(terrain: Terrain, x: str | None, y: str | None) -> None:
    """Positions come from the first table that has both coordinates."""
    for nodes in terrain.tables:
        table, first = nodes.table, nodes is terrain.tables[0]
        east, north = (
            table.column(_EAST, x if first else None),
            table.column(_NORTH, y if first else None),
        )
        if east is None or north is None:
            continue
        if nodes.of_attributes and not (holds_numbers(table, east) and holds_numbers(table, north)):
            continue
        cells = table.cells(east) + table.cells(north)
        if len(nodes.labels) < len(_spellings(terrain)) or "" in cells:
            table.source.notes.append("positions ignored, since not every vertex has one")
            return
        nodes.used.update(x=east, y=north)
        points = zip(table.numbers(east, "x"), table.numbers(north, "y"), strict=True)
        terrain.fields["positions"] = dict(zip(nodes.labels, points, strict=True))
        return


def _ignite(terrain: Terrain, files: TerrainFiles, source: Source) -> None:
    known = _spellings(terrain)
    what = "cell that can burn" if terrain.grid else "vertex"

    def vertex(cell: str, line: int) -> Label:
        if cell not in known:
            raise source.error(f"{cell!r} is not a {what} of {files.file.name}", line)
        return known[cell]

    terrain.fires = read_ignitions(files, source, vertex)
