"""The most that a connected set of each size gains in a plane graph, by walking round its outline.

An outline crosses the links that leave the set, from face to face. Let every vertex send one unit,
and its gain, along a spanning tree to a root. What flows out over the crossed links is then the
set's size and gain, so the best outline of each size is a longest walk. Every outline is among the
walks, and other walks only raise the bound.

The largest face is the outside, and its corners in order are the rim, which begins and ends at the
root. An outline moves along the rim for free, but only forwards, so that it cannot leave out the
same part twice. A set with the root walks from one end of the rim to the other. Any other set on
the rim starts from its last corner and returns to it; the rim is split into stretches, and a walk
need only return to its stretch. Holes, and sets off the rim, are bounded by their size alone.

That is weak next to a *lake*, a large inner face, which an outline follows for free. So for a
given number of the largest, the closed walks from each are searched too. Only the sets whose
outlines avoid those lakes are then bounded by size.
"""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbench.validators.core.effort import Tick, TooLong
from optbench.validators.core.errors import require
from optbench.validators.graph_protection.instance import Protection

NEVER = -(2**30)
MAX_VERTICES = 4000
Dart = tuple[int, int]
Table = NDArray[np.int32]


class Arc(NamedTuple):
    """A walk crosses a link whose first end is inside. Places are rim corners, and then faces."""

    dart: Dart
    source: int
    target: int
    size: int


class Outlines:
    """One component, drawn in the plane. `around` lists each vertex's neighbours in their order."""

    def __init__(
        self,
        instance: Protection,
        around: Mapping[int, Sequence[int]],
        stops: Sequence[int],
        lakes: int,
        spend: Tick,
    ) -> None:
        self.instance, self.around, self.spend, self.size = instance, around, spend, len(around)
        if self.size > MAX_VERTICES:
            raise TooLong(f"outlines are followed on at most {MAX_VERTICES:,} vertices")
        for vertex, others in around.items():
            spend(30 * len(others))
            complete = sorted(others) == sorted(instance.incident[vertex])
            require(complete and {*others} <= around.keys(), "a drawing must list every neighbour")
        after = _following_darts(around)
        require(bool(after), "a drawing needs a link")
        self.rim, *faces = faces_of(around)
        self.parents = self._tree(self.rim[0][0])
        is_plane = len(self.parents) == self.size == len(after) // 2 - len(faces) + 1
        require(is_plane, "the drawing is not that of a connected plane graph")
        self.end = end = len(self.rim)
        self.stops = sorted({0, end, *(stop for stop in stops if 0 < stop < end)})
        place = {dart: at for at, dart in enumerate(self.rim)}
        place |= {dart: at for at, face in enumerate(faces, end + 1) for dart in face}
        sizes = self.flow(dict.fromkeys(around, 1))
        self.arcs = [
            Arc(dart, place[dart], place[after[dart[::-1]]] or end, sizes.get(dart, 0))
            for dart in sorted(after, key=place.__getitem__)
        ]
        self.places = end + 1 + len(faces)
        require(lakes <= len(faces), "a drawing has more lakes than faces")
        self.lakes = range(end + 1, end + 1 + lakes)
        self.inland = sorted(around.keys() - {tail for tail, _ in self.rim})
        # Rounds in several directions carry a walk far. Their order has no bearing on soundness.
        self.orders = []
        for start in (0, 2, 1, 3, 0.5, 2.5, 1.5, 3.5):
            rank = {v: at for at, v in enumerate(self._tree(self.rim[int(start * end / 4)][0]))}
            inner = sorted(
                (min(rank[v] for v, _ in face), at) for at, face in enumerate(faces, end + 1)
            )
            self.orders.append([*range(end), *(at for _, at in inner)])
        costs = instance.whole_costs[0]
        self.links = [instance.incident[arc.dart[0]][arc.dart[1]] for arc in self.arcs]
        cheapest = min(costs[link] for link in self.links)
        self.most_links = min(
            len(after), instance.whole_budget // cheapest if cheapest else len(after)
        )
        self.fewest = self._fewest_links(end + 1)
        self.fewest_off_lakes = self._fewest_links(self.lakes.stop) if lakes else self.fewest

    def _tree(self, root: int) -> dict[int, int]:
        """Each vertex's parent, by breadth-first search."""
        parents, queue = {root: root}, [root]
        for vertex in queue:
            for other in self.around[vertex]:
                if other not in parents:
                    parents[other] = vertex
                    queue.append(other)
        return parents

    def flow(self, amounts: Mapping[int, int] | Sequence[int]) -> dict[Dart, int]:
        """What crosses each link of the tree when all vertices send their amounts to the root."""
        sent, flow = {vertex: amounts[vertex] for vertex in self.parents}, {}
        for vertex, parent in reversed([*self.parents.items()][1:]):
            sent[parent] += sent[vertex]
            flow[vertex, parent], flow[parent, vertex] = sent[vertex], -sent[vertex]
        return flow

    def _fewest_links(self, first: int) -> list[int]:
        """By size and within the budget, the fewest links of outlines on the faces from `first`."""
        count = self.places - first
        arcs = [arc for arc in self.arcs if min(arc.source, arc.target) >= first]
        enclosed, fewest = [0], [0]
        walks = np.where(np.eye(count, dtype=bool), 0, NEVER).astype(np.int32)
        while arcs and len(enclosed) <= self.most_links and len(fewest) <= len(self.inland):
            self.spend(len(arcs) * (2 + count // 1000) + count**2 // 2000 + len(enclosed))
            walks, shorter = walks.copy(), walks
            for _, source, target, size in arcs:
                row = walks[target - first]
                np.maximum(row, shorter[source - first] + size, out=row)
            several = (a + b for a, b in zip(enclosed[1:], enclosed[:0:-1], strict=True))
            enclosed.append(max([int(walks.diagonal().max()), *several]))
            fewest += [len(enclosed) - 1] * (min(enclosed[-1], len(self.inland)) + 1 - len(fewest))
        return fewest

    def best_sets(self, gains: Sequence[int], tolls: Sequence[int]) -> list[int]:
        """For each size, no connected set within the budget gains more after its tolls."""
        # With gains that sum to about 0, a size that wraps round the table is no advantage.
        mean = sum(gains[vertex] for vertex in self.around) // self.size
        centred = [gain - mean for gain in gains]
        flow = self.flow(centred)
        steps = [
            flow.get(arc.dart, 0) - tolls[link]
            for arc, link in zip(self.arcs, self.links, strict=True)
        ]
        if max(map(abs, steps)) >= 2**28:
            raise TooLong("the prices are too large for the tables of the outlines")
        whole = sum(centred[vertex] for vertex in self.around)
        found = [self.walked(steps, 0, self.end, self.size, whole)]
        for before, last in itertools.pairwise(self.stops):
            found.append(self.walked(steps, before + 1, last, 0, 0))
        found += [self.walked(steps, lake, lake, 0, 0) for lake in self.lakes]
        filled = np.max(found, axis=0).astype(np.int64) + mean * np.arange(self.size + 1)

        self.spend(10 * self.size + 20 * len(self.fewest))
        ranked = sorted(gains[vertex] for vertex in self.inland)
        toll, best = min(tolls[link] for link in self.links), filled.copy()
        for size, links in enumerate(self.fewest[1:], 1):
            holed = filled[size:] - sum(ranked[:size]) - toll * links
            np.maximum(best[:-size], holed, out=best[:-size])
        for size, links in enumerate(self.fewest_off_lakes[1:], 1):
            best[size] = max(best[size], sum(ranked[-size:]) - toll * links)
        return [NEVER, *map(int, best[1:])]

    def walked(self, steps: list[int], first: int, last: int, size: int, gain: int) -> Table:
        """By size, the best walks from one place to another."""
        table, farthest = self.table(first, size, gain), self.farthest_corner(last)
        leaving: list[list[Any]] = [[] for _ in range(self.places)]
        ring, held = table.shape[1], self.size + 1
        twice, moved = np.empty(2 * ring, np.int32), np.empty(ring, np.int32)
        for arc, step in zip(self.arcs, steps, strict=True):
            if not farthest < arc.target <= self.end:
                # On the rim, a true outline has left out whole parts of the graph.
                width, shift = held if arc.target <= self.end else ring, ring - arc.size % ring
                views = twice[shift : shift + width], moved[:width], table[arc.target, :width]
                leaving[arc.source].append((*views, np.int32(step)))
        for corner in range(farthest):
            leaving[corner].append(
                (twice[:held], moved[:held], table[corner + 1, :held], np.int32(0))
            )
        # Entries only rise, so a row whose sum is the same has not changed.
        sums: list[int | None] = [None] * self.places
        for order in itertools.islice(itertools.cycle(self.orders), self.most_links + 1):
            self.spend(len(self.arcs) * (2 + ring // 1000))
            before = sums.copy()
            for place in order:
                if (total := int(table[place].sum(dtype=np.int64))) != sums[place]:
                    sums[place] = total
                    twice[:ring] = twice[ring:] = table[place]
                    for source, buffer, target, step in leaving[place]:
                        np.maximum(target, np.add(source, step, buffer), out=target)
            if sums == before:
                break
        return self.ended(table, last)

    def farthest_corner(self, last: int) -> int:
        """A walk to a rim corner uses none beyond it, and a walk to a face uses none at all."""
        return last if last <= self.end else -1

    def table(self, first: int, size: int, gain: int) -> Table:
        """The empty walk. Sizes wrap round at twice the graph's, where no false one looks true."""
        table = np.full((self.places, 2 * self.size + 1), NEVER, np.int32)
        table[first, size] = gain
        return table

    def ended(self, table: Table, last: int) -> Table:
        """By size, the walks that end at a place."""
        # An overflow would have begun with an entry this high, and that would still be there.
        if table.max() >= -NEVER:
            raise TooLong("the prices are too large for the tables of the outlines")
        return table[last, : self.size + 1].copy()


def _following_darts(around: Mapping[int, Sequence[int]]) -> dict[Dart, Dart]:
    return {
        (other, vertex): (vertex, following)
        for vertex, others in around.items()
        for other, following in zip(others, [*others[1:], *others[:1]], strict=True)
    }


def faces_of(around: Mapping[int, Sequence[int]]) -> list[list[Dart]]:
    """The darts around each face of a drawing, the largest face first."""
    after = _following_darts(around)
    cycles, rest = [], dict(after)
    for dart in after:
        cycle, at = [], dart
        while at in rest:
            cycle.append(at)
            at = rest.pop(at)
        cycles += [cycle] * bool(cycle)
    return sorted(cycles, key=len, reverse=True)
