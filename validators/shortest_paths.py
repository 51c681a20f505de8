"""Exact shortest paths. Lengths are scaled to integers, and so are all distances returned."""

import heapq
import itertools
import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optbench.validators.core.effort import spend
from optbench.validators.core.exact import Exact, make_room, scaled
from optbench.validators.core.records import Labels

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Near: TypeAlias = tuple[NDArray[np.integer[Any]], NDArray[Any]]
"""Points in no fixed order, and their integer distances: as int64, or as Python integers."""

_SMALL_GRAPH = 1500
"""Up to this many arcs, Python searches faster than scipy loads."""
_FEW_LAYERS = 24


def all_ends(edges: Iterable[Sequence[Any]]) -> Iterator[Any]:
    """The two ends of each edge in turn."""
    return itertools.chain.from_iterable(map(operator.itemgetter(0, 1), edges))


def _numbered_ends(labels: Labels, edges: Sequence[Sequence[Any]]) -> NDArray[np.int64]:
    """The position of each end. Many small integers are looked up in an array, which is faster."""
    names: Any = labels.names
    small = len(edges) > _SMALL_GRAPH and set(map(type, names)) == {int}
    if not (small and min(names) >= 0 and max(names) < 4 * len(names)):
        numbers = map(labels.positions.__getitem__, all_ends(edges))
        return np.fromiter(numbers, np.int64, 2 * len(edges))
    positions = np.zeros(max(names) + 1, np.int64)
    positions[np.array(names)] = np.arange(len(names))
    return positions[np.fromiter(all_ends(edges), np.int64, 2 * len(edges))]


class Arcs:
    """The arcs leaving each vertex, without loops, and only the shortest of parallel ones."""

    def __init__(self, size: int, tails: NDArray[Any], heads: NDArray[Any], lengths: NDArray[Any]):
        self.size, self.unit = size, bool((lengths == 1).all())
        # Millions of arcs leave room for few copies, so the arrays are changed in place.
        pairs, kept = np.multiply(tails, size, dtype=np.int64), tails != heads
        pairs += heads
        pairs = pairs if kept.all() else pairs[kept]
        if self.unit:
            pairs.sort()
        else:
            order = np.lexsort((lengths[kept], pairs))
            pairs, lengths = pairs[order], lengths[kept][order]
        kept = np.ones(len(pairs), bool)
        kept[1:] = pairs[1:] != pairs[:-1]
        pairs = pairs if kept.all() else pairs[kept]
        self.starts = np.searchsorted(pairs, np.arange(size + 1) * size).astype(np.int32)
        self.heads = np.remainder(pairs, size, out=pairs).astype(np.int32)
        one = np.ones(1, lengths.dtype)
        self.lengths = np.broadcast_to(one, len(pairs)) if self.unit else lengths[kept]
        self._leaving: dict[int, list[tuple[int, int]]] = {}

    def leaving(self, vertex: int) -> list[tuple[int, int]]:
        """Each arc's head and length."""
        if vertex not in self._leaving:
            span = slice(self.starts[vertex], self.starts[vertex + 1])
            heads, lengths = self.heads[span].tolist(), self.lengths[span].tolist()
            self._leaving[vertex] = list(zip(heads, lengths, strict=True))
        return self._leaving[vertex]

    @cached_property
    def matrix(self) -> "csr_array[Any]":
        """For csgraph, which takes a stored 0 for an arc of length 0."""
        from scipy.sparse import csr_array

        data = (self.lengths.astype(np.float64), self.heads, self.starts)
        return csr_array(data, shape=(self.size, self.size))

    def near(self, source: int, limit: int) -> Near:
        """The vertices within the limit of a source."""
        if limit < 0:
            return np.zeros(0, np.int32), self.lengths[:0]
        if self.lengths.dtype == object or len(self.heads) <= _SMALL_GRAPH:
            found = self._dijkstra(source, limit, math.inf)
        else:
            # A small ball is found without touching arrays as long as the graph.
            found = self._dijkstra(source, limit, 40 + min(self.size // 400, 6 * limit))
        if found is not None:
            return found
        if not self.unit:
            return self._by_floats(source, limit)
        return (self._by_layers if self.suits_layers(limit) else self._by_queue)(source, limit)

    def suits_layers(self, limit: int) -> bool:
        """Whether a search over unit arcs has so few layers that each may be an array operation."""
        return limit <= 8 + self.size // 500 or self._is_shallow

    @cached_property
    def _is_shallow(self) -> bool:
        hub = int(np.diff(self.starts).argmax())
        return self.size - len(self._by_layers(hub, _FEW_LAYERS // 2)[0]) <= _FEW_LAYERS

    def next_layer(self, layer: NDArray[Any], unseen: NDArray[np.bool_]) -> NDArray[Any]:
        """The unseen heads of the arcs that leave a layer, in order. They are marked as seen."""
        starts = self.starts[layer]
        counts = self.starts[layer + 1] - starts
        ends = counts.cumsum()
        total = int(ends[-1]) if len(ends) else 0
        spend(15 + (total + 2 * len(layer)) // 100)
        heads = self.heads[(starts - ends + counts).repeat(counts) + np.arange(total)]
        if 20 * total > self.size:
            reached = np.zeros(self.size, bool)
            reached[heads] = True
            fresh = np.flatnonzero(reached & unseen)
        else:
            fresh = np.sort(heads[unseen[heads]])
            fresh = np.concatenate([fresh[:1], fresh[1:][fresh[1:] != fresh[:-1]]])
        unseen[fresh] = False
        return fresh

    def _dijkstra(self, source: int, limit: int, effort: float) -> Near | None:
        best, heap, steps = {source: 0}, [(0, source)], 0
        while heap:
            distance, vertex = heapq.heappop(heap)
            if distance > best[vertex] or (self.unit and distance == limit):
                continue
            arcs = self.leaving(vertex)
            effort -= len(arcs)
            if effort < 0:
                return None
            steps += (3 + len(arcs)) * (1 + distance.bit_length() // 2000)
            if steps > 50_000:
                spend(steps // 3)
                steps = 0
            for head, length in arcs:
                if distance + length < best.get(head, limit + 1):
                    best[head] = distance + length
                    heapq.heappush(heap, (distance + length, head))
        spend(5 + steps // 3)
        return np.array(list(best), np.int32), np.array(list(best.values()), self.lengths.dtype)

    def _by_layers(self, source: int, limit: int) -> Near:
        spend(10 + self.size // 5000)
        layers, unseen, left = [np.array([source])], np.ones(self.size, bool), self.size - 1
        unseen[source] = False
        while len(layers) <= limit and left and len(layers[-1]):
            layers.append(self.next_layer(layers[-1], unseen))
            left -= len(layers[-1])
        distances = np.arange(len(layers)).repeat(list(map(len, layers)))
        return np.concatenate(layers, dtype=np.int32), distances

    def _by_queue(self, source: int, limit: int) -> Near:
        from scipy.sparse.csgraph import breadth_first_order

        spend(100 + (4 * self.size + len(self.heads)) // 100)
        order, parents = breadth_first_order(self.matrix, source, return_predecessors=True)
        # In breadth-first order the children of one layer are exactly the next layer.
        children = np.cumsum(np.bincount(parents[order[1:]], minlength=self.size)[order])
        ends = [1]
        while len(ends) <= limit and ends[-1] < len(order):
            ends.append(1 + int(children[ends[-1] - 1]))
        spend(len(ends) // 3)
        return order[: ends[-1]], np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))

    def _by_floats(self, source: int, limit: int) -> Near:
        from scipy.sparse.csgraph import dijkstra

        distances = dijkstra(self.matrix, indices=[source], limit=min(limit, 2**53))[0]
        reached = np.flatnonzero(np.isfinite(distances)).astype(np.int32)
        # How far a search goes is known only afterwards; one is about linear in the graph.
        searched = len(reached) * (8 + len(self.heads) // self.size)
        spend(150 + len(self.heads) // 500 + self.size // 200 + searched // 50)
        return reached, distances[reached].astype(np.int64)


class Network:
    """A graph on the vertices 0..n-1, as a space in which balls follow the arcs outwards."""

    def __init__(
        self, labels: Labels, ends: NDArray[np.int64], lengths: Sequence[Exact], directed: bool
    ) -> None:
        self.clients = self.sites = labels
        self.size, self.directed = len(labels), directed
        is_unit = set(lengths) <= {1}
        whole, self.scale = ([], 1) if is_unit else scaled(lengths)
        self.farthest = len(ends) if is_unit else sum(whole)
        """No finite distance is greater."""
        make_room(self.size, self.farthest.bit_length())
        # Below 2**53 every sum that a search forms is exact, in int64 and in float64 alike.
        kind = np.int64 if max(self.farthest, self.scale) < 2**52 else object
        self.lengths: NDArray[Any] = (
            np.broadcast_to(np.ones(1, kind), len(ends)) if is_unit else np.array(whole, kind)
        )
        self.tails, self.heads = ends[:, 0], ends[:, 1]

    @classmethod
    def of(cls, labels: Labels, edges: Sequence[Sequence[Any]], directed: bool) -> Self:
        """The network of validated edges."""
        ends = _numbered_ends(labels, edges)
        lengths = [1] * len(edges)
        if 3 in map(len, edges):
            lengths = [edge[2] if len(edge) == 3 else 1 for edge in edges]
        return cls(labels, ends.reshape(-1, 2), lengths, directed)

    @cached_property
    def forward(self) -> Arcs:
        """The arcs, with both directions of an undirected edge."""
        if self.directed:
            return Arcs(self.size, self.tails, self.heads, self.lengths)
        tails = np.concatenate([self.tails, self.heads], dtype=np.int32)
        heads = np.concatenate([self.heads, self.tails], dtype=np.int32)
        if len(tails) and (self.lengths == 1).all():
            return Arcs(self.size, tails, heads, np.broadcast_to(self.lengths[:1], len(tails)))
        return Arcs(self.size, tails, heads, np.r_[self.lengths, self.lengths])

    @cached_property
    def backward(self) -> Arcs:
        """The arcs reversed."""
        if self.directed:
            return Arcs(self.size, self.heads, self.tails, self.lengths)
        return self.forward

    def clients_near(self, site: int, reach: int) -> Near:
        """The vertices that a site reaches within a scaled distance."""
        return self.forward.near(site, reach)

    def sites_near(self, client: int, reach: int) -> Near:
        """The vertices that reach a client within a scaled distance."""
        return self.backward.near(client, reach)
