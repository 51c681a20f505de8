"""Bins of three items that the kernel's exchange rule fixes, where there is next to no waste.

Each bin that is fixed leaves fewer ways to fill others, so the rule may settle a whole instance.
Where it stalls, that is often for one or two small items that could go almost anywhere. Setting
those aside lets it go on. That proves nothing, but what is left may well have a packing.
"""

import contextlib
import heapq
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TypeAlias

import numpy as np

from optbench.lp_models.model import Floats
from optbench.solvers.bin_packing.exact.nodes import Node
from optbench.solvers.bin_packing.plans import Plan, content_of, remaining
from optbench.solvers.control import Control
from optbench.validators.bin_packing.cases import Case
from optbench.validators.bin_packing.exchanges import others_can_fill, repeats
from optbench.validators.bin_packing.records import Full
from optbench.validators.core.effort import Effort, TooLong

_Triple: TypeAlias = tuple[int, int, int]

_FEW_ITEMS = 32
"""The tree decides on so many in a moment."""
_MAX_CAPACITY = 2**21
_MAX_STEPS = 20_000_000
_MAX_ASIDE = 2
_SUSPECTS = 40
_WITNESSES = 8
"""The large items that have a say in which small ones are suspects."""


def _effort(case: Case, control: Control) -> Effort:
    """About the work of a hundred rounds of column generation."""
    steps = len(case.demands) * (20 * len(case.demands) + case.capacity // 5) + 100_000
    return Effort(min(steps, _MAX_STEPS), tick=control.tick)


def _triples(case: Case, effort: Effort) -> dict[int, list[_Triple]]:
    """For each size above half the capacity, the ways in which two more items fill its bin."""
    smallest = next(reversed(case.demands), 0)
    if not 0 <= case.waste < smallest or case.capacity > _MAX_CAPACITY:
        return {}
    sizes, present = np.array(list(case.demands)), np.zeros(case.capacity + 1, bool)
    present[sizes] = True
    found = {}
    for large in sizes[2 * sizes > case.capacity].tolist():
        effort(5 + len(sizes) // 200)
        room = case.capacity - large
        seconds = sizes[(sizes < room) & (2 * sizes >= room)]
        seconds = seconds[present[room - seconds]].tolist()
        effort(len(seconds))
        found[large] = [(large, second, room - second) for second in seconds]
    return found


def _forced(
    left: dict[int, int], waste: int, triples: Mapping[int, list[_Triple]], effort: Effort
) -> Iterator[tuple[_Triple, int]]:
    """Each triple that the rule fixes, and how often. Its items are taken out of `left`."""
    before = None
    while before != len(left):
        before = len(left)
        for large in [size for size in left if size in triples]:
            effort(1 + len(triples[large]) // 4)
            ways = [
                t for t in triples[large] if left.get(t[1], 0) > (t[1] == t[2]) and t[2] in left
            ]
            # Two ways have no size in common, so the rule applies to neither.
            if len(ways) == 1 and not others_can_fill(left, waste, ways[0], effort):
                count = repeats(left, ways[0])
                for size in ways[0]:
                    left[size] -= count
                    if not left[size]:
                        del left[size]
                yield ways[0], count


def _plan(fixed: list[tuple[_Triple, int]]) -> Plan:
    return [(content_of(Counter(triple)), count) for triple, count in fixed]


def exchanged(node: Node, control: Control) -> tuple[Node, list[Full]]:
    """The node without the bins that the rule fixes, and the steps of a proof that lead there."""
    case, effort = node.case, _effort(node.case, control)
    fixed: list[tuple[_Triple, int]] = []
    with contextlib.suppress(TooLong):
        if triples := _triples(case, effort):
            fixed.extend(_forced(dict(case.demands), case.waste, triples, effort))
    steps = [Full.model_construct(full=triple) for triple, _ in fixed]
    return node.fixing(_plan(fixed)) if fixed else node, steps


def _ways_to_fill(demands: Mapping[int, int], most: int, effort: Effort) -> Floats:
    """For each room up to the given one, the number of sets of items that fill it exactly."""
    ways = np.zeros(most + 1)
    ways[0] = 1
    for size, demand in demands.items():
        if size <= most:
            effort(min(demand, most // size) * (3 + most // 2000))
            without = ways.copy()
            for load in range(size, min(demand * size, most) + 1, size):
                ways[load:] += without[:-load]
    return ways


def _suspects(capacity: int, demands: Mapping[int, int], effort: Effort) -> list[int]:
    """The sizes of which the large items with the fewest choices would miss one copy most."""
    rooms = [capacity - size for size in demands if 2 * size > capacity]
    with np.errstate(over="ignore"):
        ways = _ways_to_fill(demands, max(rooms, default=0), effort)
    fewest = sorted((ways[room], room) for room in rooms if 1 < ways[room] < 1e12)[:_WITNESSES]
    shares: Counter[int] = Counter()
    effort(len(demands) * (1 + 2 * len(fewest)))
    for size, demand in demands.items():
        for count, room in fewest:
            if (rest := room - size * demand) >= 0:
                # The ways to fill the rest without this size: its factor is divided out.
                period = (demand + 1) * size
                less = ways[rest - size :: -period].sum() if rest >= size else 0
                shares[size] += (ways[rest::-period].sum() - less) / count
    return [size for size, _ in shares.most_common(_SUSPECTS)]


def guesses(node: Node, control: Control) -> Iterator[Node]:
    """Nodes of a few items that the rule leaves once some are set aside, likeliest first."""
    case, effort = node.case, _effort(node.case, control)
    with contextlib.suppress(TooLong):
        triples = {} if case.waste else _triples(case, effort)
        in_reach = 3 * sum(case.demands[large] for large, ways in triples.items() if ways)
        if not 0 < sum(case.demands.values()) - _FEW_ITEMS <= in_reach:
            return
        # An entry is the worse, the more items it leaves and the lower its suspects were ranked.
        pending: list[tuple[int, int, tuple[int, ...], Plan]] = [(0, 1, (), [])]
        seen = set()
        while pending:
            _, rank, aside, plan = heapq.heappop(pending)
            left = remaining(case.demands, [*plan, (content_of(Counter(aside)), 1)])
            plan = plan + _plan(list(_forced(left, 0, triples, effort)))
            if (items := sum(left.values()) + len(aside)) <= _FEW_ITEMS:
                effort(10_000)
                yield node.fixing(plan)
            elif len(aside) < _MAX_ASIDE:
                for place, size in enumerate(_suspects(case.capacity, left, effort), 1):
                    if (more := tuple(sorted((*aside, size)))) not in seen:
                        seen.add(more)
                        heapq.heappush(pending, (rank * place * items, rank * place, more, plan))
