"""The exchange rule, by which three items that fill a bin may be given one.

Let a + b + c be the capacity, and let every bin that can hold an item of size a also hold one of
size b or c, say b. The rest of that bin totals c at most, so it can change places with an item of
size c. Taking the bin away leaves fewer items and the same waste, so the rule applies again for as
long as the three sizes last.
"""

from collections.abc import Mapping, Sequence

from optbench.validators.bin_packing.knapsack import bundles
from optbench.validators.core.effort import Tick, TooLong

MAX_ROOM = 2**24


def others_can_fill(
    demands: Mapping[int, int], waste: int, triple: Sequence[int], tick: Tick
) -> bool:
    """Whether items of neither size b nor c can fill the room beside a, but for the waste."""
    first, *others = triple
    room = sum(others)
    if room > MAX_ROOM:
        raise TooLong(f"the exchange rule takes a room of {MAX_ROOM:,} at most")
    tick(1 + len(demands) // 8)
    rest = {size: n - (size == first) for size, n in demands.items() if size <= room}
    pieces = bundles(room, rest, (size for size in rest if size not in others))
    tick(len(pieces) * (1 + room // 16_000))
    # Bit r says that some of the items so far leave exactly the room r.
    rooms = 1 << room
    for size, copies in pieces:
        rooms |= rooms >> size * copies
    return (rooms & -rooms).bit_length() - 1 <= waste


def repeats(demands: Mapping[int, int], triple: Sequence[int]) -> int:
    """How many such bins the items give."""
    return min(demands.get(size, 0) // triple.count(size) for size in triple)
