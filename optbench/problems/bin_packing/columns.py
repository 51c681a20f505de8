"""Which column of a table of items holds what."""

from dataclasses import dataclass

from optbench.formats.tables.frames import Frame
from optbench.formats.tables.measures import amounts_in, is_measure, titled_unit
from optbench.formats.tables.names import QUANTITY, canonical, listed, words_of
from optbench.formats.tables.numerals import is_numeric, is_zero
from optbench.formats.tables.table import Table
from optbench.formats.units import Measure, Unit, unit_in_title, unit_named
from optbench.problems.bin_packing.concerns import CONCERNS, STOCK
from optbench.problems.bin_packing.kerf import kerf_columns
from optbench.problems.bin_packing.titles import (
    LENGTH,
    NAME,
    OTHER_NAME,
    PERHAPS_QUANTITY,
    SIZE,
    WIDTH,
    Role,
    role_of,
)
from optbench.validators.core.exact import Exact

_ANOTHER_COUNT = listed("total required needed ordered remaining open spare extra per done cut")
"""With such a word, a second column of quantities may be the one that is meant."""
_OF_STOCK = listed("bar roll board pipe tube coil master parent jumbo material max")
_INCH = unit_named("in")


@dataclass(frozen=True)
class Columns:
    """Positions in the table."""

    size: int
    quantity: int | None
    name: int | None
    capacity: int | None
    inches: int | None
    """Where the sizes are whole feet, the inches that go with them."""


def columns_of(
    table: Table, capacity: Measure | None, size: str | None, quantity: str | None, name: str | None
) -> Columns:
    """The user may have given the capacity, and named the columns."""
    notes, names = table.source.notes, table.column(NAME, name)
    sizes, inches = _feet_and_inches(table) if size is None else (table.column((), size), None)
    capacities = _capacity_column(table, sizes)
    if sizes is None:
        sizes = _size_column(table, capacities, capacity and capacity.unit)
    quantities = _quantity_column(table, sizes) if quantity is None else table.column((), quantity)
    if isinstance(table.source, Frame) and table.source.is_series and size is None:
        # Its values are the sizes, unless they count the sizes in its index.
        last = table.width - 1
        counts = last > 0 and table.title(last) in ("count", "0") and _has_numbers(table, 0)
        counts = counts and (sizes == 0 or quantities == last)
        sizes, quantities = (0, last) if counts else (last, None)
    taken = (sizes, inches, quantities, names, capacities, *kerf_columns(table))
    rest = [at for at in range(table.width) if at not in taken]
    numeric = [at for at in rest if _has_numbers(table, at) and not _is_index(table, at)]
    guessed = sizes is None
    if sizes is None:
        numeric = numeric or [at for at in rest if _has_numbers(table, at)]
        sizes, quantities = _untitled(table, numeric, quantities, capacity)
        also = "" if quantities is None else f" and quantities from {table.name(quantities)}"
        if table.width > 1:
            note = f"sizes were read from {table.name(sizes)}{also}"
            notes.append(f"{note}; --size-column chooses another")
    elif quantities is None and (others := [at for at in numeric if not _counts_rows(table, at)]):
        if size is None and (bare := [at for at in others if at > sizes and not table.title(at)]):
            cause = f"{table.name(bare[0])} has no title, and may hold quantities"
            advice = f"give --quantity-column {bare[0] + 1}, or --ignore-columns {bare[0] + 1}"
            raise table.source.error(f"{cause}; {advice}")
        notes.append("each row is one item; --quantity-column names a column of quantities")
    if names is None:
        names = _name_column(table, [at for at in rest if at not in (sizes, quantities)], guessed)
    return Columns(sizes, None if quantities == sizes else quantities, names, capacities, inches)


def _name_column(table: Table, rest: list[int], guessed: bool) -> int | None:
    """One with a title such as "Reference", or of words where the titles tell nothing."""
    titled = [at for at in rest if canonical(table.title(at)) in OTHER_NAME]
    words = (
        at
        for at in rest
        if (guessed or not table.title(at)) and not _has_numbers(table, at)
        if len(set(table.cells(at))) > 1
        and not any(each.applies(table, at) for each in (*STOCK, *CONCERNS))
    )
    return titled[0] if titled else next(words, None)


def _is_index(table: Table, column: int) -> bool:
    """Whether this is the index of a data frame: first, with no title, and never the same twice."""
    if column or table.title(0) or not table.header:
        return False
    cells = table.cells(0)
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _feet_and_inches(table: Table) -> tuple[int | None, int | None]:
    """Two adjacent columns that make one length."""
    for at in range(1, min(table.width, 200)):
        before, title = table.title(at - 1), table.title(at)
        if unit_named(title) != _INCH and unit_in_title(title) != _INCH:
            continue
        feet = (unit_named(before) or unit_in_title(before)) == unit_named("ft")
        bare = role_of(before) == "size" and unit_in_title(before) is None and unit_named(title)
        alike = unit_named(title) or canonical(title) == canonical(before)
        cells = [*table.cells(at - 1), *filter(None, table.cells(at))]
        plain = (feet or bare) and alike and all(map(str.isdecimal, table.cells(at - 1)))
        if plain and role_of(before) != "capacity" and all(map(is_numeric, cells)):
            inches = filter(None, table.optional_numbers(at, "size"))
            if max(inches, default=0) < 12:
                return at - 1, at
    return None, None


def _capacity_column(table: Table, sizes: int | None) -> int | None:
    """One such as "Bar length" counts only beside another length, and if it never changes."""
    found = _titled(table, "capacity")
    lengths = _titled(table, "size")
    for at in lengths if len(lengths) > 1 else ():
        cells = set(table.cells(at)) - {""}
        if len(cells) == 1 and not set(words_of(table.title(at))).isdisjoint(_OF_STOCK):
            found.append(at)
    return next((at for at in found if at != sizes), None)


def _has_numbers(table: Table, column: int) -> bool:
    first = next(filter(None, table.cells(column)), "")
    return is_numeric(first) or is_measure(first)


def _counts_rows(table: Table, column: int) -> bool:
    """Whether a column goes 0, 1, ... or 1, 2, 3, 4, ..."""
    cells = table.cells(column)[:100]
    start = int(cells[0] != "0")
    return len(cells) > 1 + 2 * start and cells == list(map(str, range(start, start + len(cells))))


def _titled(table: Table, role: Role) -> list[int]:
    columns = [at for at, title in enumerate(table.header or ()) if role_of(title) == role]
    return [at for at in columns if role == "quantity" or _has_numbers(table, at)]


def _size_column(table: Table, capacities: int | None, unit: Unit | None) -> int | None:
    """A length before a width, and that before a weight. Two different lengths are refused."""

    def rank(column: int) -> int:
        best = min(SIZE.index(word) for word in words_of(table.title(column)) if word in SIZE)
        return next((SIZE.index(kind[0]) for kind in (LENGTH, WIDTH) if SIZE[best] in kind), best)

    found = [at for at in _titled(table, "size") if at != capacities]
    found = [at for at in found if not all(map(is_zero, table.cells(at)))] or found
    if unit is not None:
        units = {at: titled_unit(table, at) for at in found}
        alike = [at for at, own in units.items() if own and own.dimension == unit.dimension]
        found = alike if alike and None not in units.values() else found
    found.sort(key=lambda at: (rank(at), len(words_of(table.title(at)))))
    # PackingSolver names the one dimension X.
    if table.column(["copies"]) is not None and (along := table.column(["x"])) is not None:
        return along
    for other in found[1:]:
        # "Size" beside "Length" is as often a bar's diameter as its length.
        rival = rank(other) == rank(found[0]) or rank(other) == SIZE.index(LENGTH[0])
        if rival and not _agree(table, found[0], other):
            both = f"{table.name(found[0])} or {table.name(other)}"
            raise table.source.error(f"the sizes may be in {both}; give --size-column")
    if len(found) > 1 and rank(found[1]) != SIZE.index(WIDTH[0]):
        note = f"sizes are from {table.name(found[0])}; --size-column chooses another"
        table.source.notes.append(note)
    return found[0] if found else table.column([*SIZE, "l"])


def _agree(table: Table, first: int, second: int) -> bool:
    """Whether the second column says nothing but what the first does, in whatever unit."""
    both = table.select(at for at, cell in enumerate(table.cells(second)) if cell)
    one, other = (amounts_in(both, at, "size") for at in (first, second))
    alike = not (one.unit and other.unit) or one.unit.dimension == other.unit.dimension
    return alike and one.numbers == other.to(one.unit)


def _quantity_column(table: Table, sizes: int | None) -> int | None:
    found = [at for at in _titled(table, "quantity") if at != sizes]
    if (plain := table.column(QUANTITY)) is not None:
        found = [plain] + [
            at
            for at in found
            if not set(words_of(table.title(at))).isdisjoint(_ANOTHER_COUNT)
            if table.cells(at) != table.cells(plain) and not all(map(is_zero, table.cells(at)))
        ]
    elif not found and sizes is not None:
        # To the left of the sizes, "No." is likelier to be an item's own number.
        titles = list(map(canonical, table.header or ()))
        found = [
            at
            for at, title in enumerate(titles)
            if title in PERHAPS_QUANTITY and (at > sizes or title not in ("no", "number", "num"))
            if at != sizes and _has_numbers(table, at) and not _counts_rows(table, at)
        ]
    if len(found) > 1:
        both = f"{table.name(found[0])} or {table.name(found[1])}"
        raise table.source.error(f"the quantities may be in {both}; give --quantity-column")
    return found[0] if found else None


def _untitled(
    table: Table, numeric: list[int], quantities: int | None, capacity: Measure | None
) -> tuple[int, int | None]:
    """The one column of numbers, or sizes and then quantities if that is plausible."""
    # A data frame numbers the columns that have no name.
    titled = [table.title(at) for at in numeric] not in (["", ""], ["0", "1"], ["1", "2"])
    if len(numeric) == 1:
        title = table.title(numeric[0])
        if is_numeric(title) and title not in ("0", "1") and isinstance(table.source, Frame):
            cause = f"the title {title} may be a size; give --no-header, or else --size-column"
            raise table.source.error(cause)
        return numeric[0], quantities
    cause = "cannot tell which column holds the sizes; give --size-column"
    if len(numeric) != 2 or titled or quantities is not None:
        raise table.source.error(f"{cause} or --layout list", table.lines[0])
    first, second = numeric
    with_unit = [at for at in numeric if any(map(is_measure, table.cells(at)[:100]))]
    if len(with_unit) == 1:
        return (first, second) if with_unit == [first] else (second, first)
    if _counts_rows(table, first):
        cause += f" {second + 1} if column {first + 1} numbers the rows"
    elif capacity and _look_swapped(table, first, second, capacity.number):
        cause += f" {second + 1} --quantity-column {first + 1}"
    else:
        return first, second
    raise table.source.error(
        f"{cause}, or else --size-column {first + 1} --quantity-column {second + 1}", table.lines[0]
    )


def _look_swapped(table: Table, first: int, second: int, capacity: Exact) -> bool:
    """As in "4 x 1200" for bars of 6000: the first are tiny as sizes, and the second are not."""
    if not all(map(str.isdecimal, table.cells(first))) or not all(
        map(is_numeric, table.cells(second))
    ):
        return False
    largest, other = (max(table.numbers(at, "number")) for at in (first, second))
    return 40 * largest < capacity and capacity <= 10 * other <= 10 * capacity
