"""The outlines of the kernel in compiled loops, with the sets behind the best of them."""

import itertools
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, cast

import networkx as nx
import numpy as np
from scipy.sparse import csr_array

from optbench.lp_models.linear import floats
from optbench.lp_models.model import Floats
from optbench.solvers.control import Control
from optbench.solvers.graph_protection.exact.swept_sets import Columns
from optbench.solvers.jit import load
from optbench.validators.graph_protection import Protection
from optbench.validators.graph_protection.outlines import NEVER, Outlines, Table, faces_of
from optbench.validators.graph_protection.vertex_prices import SURE, Market

_STRETCHES, _MAX_LAKES = 12, 5
_LAKE_FACTOR = 3
"""An inner face counts as a lake if it is over so many times as long as the median one."""
_SAMPLES = 40
"""Of each table's sizes, so many are traced back."""


def drawing(instance: Protection, part: list[int]) -> dict[int, list[int]] | None:
    """The neighbours of a component's vertices in their order in the plane, if it is planar."""
    graph = nx.Graph((vertex, other) for vertex in part for other in instance.incident[vertex])
    if instance.positions:
        places = [instance.positions[str(name)] for name in instance.labels.names]

        def bearing(vertex: int, other: int) -> float:
            east, north = (b - a for a, b in zip(places[vertex], places[other], strict=True))
            far = max(east, -east, north, -north) or 1
            return math.atan2(north / far, east / far)

        around = {v: sorted(graph[v], key=partial(bearing, v)) for v in part}
        embedding: nx.PlanarEmbedding[int] = nx.PlanarEmbedding()
        embedding.set_data(around)
        try:
            embedding.check_structure()
        except nx.NetworkXException:
            pass
        else:
            return around
    is_planar, found = nx.check_planarity(graph)
    return cast("nx.PlanarEmbedding[int]", found).get_data() if is_planar else None


class _Walk(NamedTuple):
    """How often a walk encloses each vertex, the links that it crosses, and its size."""

    encloses: Floats
    links: list[int]
    size: int


class TracedSets(Outlines):
    """Each search adds to `found` its best walks, be they outlines or not."""

    def __init__(self, market: Market, around: dict[int, list[int]], control: Control) -> None:
        inner = [len(face) for face in faces_of(around)[1:]]
        lakes = sum(length > _LAKE_FACTOR * inner[len(inner) // 2] for length in inner[:_MAX_LAKES])
        super().__init__(market.instance, around, (), lakes, market.spend)
        stretches = _STRETCHES - lakes // 2
        self.stops = sorted({self.end * at // stretches for at in range(stretches + 1)})
        self.found: list[Columns] = []
        self._loops = load("optbench.solvers.graph_protection.walks", control)
        count, sizes = len(market.worth), np.arange(self.size + 1)
        self._whole = _counts([*around], count)
        safety = floats(market.safety[: self.size + 1]) / SURE
        self._values = sizes * safety * (self._whole @ market.worth) / self.size
        self._extra = self._values
        """About what a set of each size has left beyond its entry in the table."""
        self._walks: list[tuple[float, _Walk]] = []
        self._arcs, self._orders = np.array([arc[1:] for arc in self.arcs]), np.array(self.orders)
        # Crossing a link of the tree encloses the subtree below it, or leaves that out.
        below = {vertex: [vertex] for vertex in around}
        for vertex, parent in reversed([*self.parents.items()][1:]):
            below[parent] += below[vertex]
        subtrees = [below[arc.dart[arc.size < 0]] if arc.size else [] for arc in self.arcs]
        lengths = np.abs(self._arcs[:, 2])
        signs, members = np.repeat(np.sign(self._arcs[:, 2]), lengths), np.concatenate(subtrees)
        self._encloses = csr_array(
            (signs, members.astype(int), np.r_[0, np.cumsum(lengths)]), (len(self.arcs), count)
        )

    def best_sets(self, gains: Sequence[int], tolls: Sequence[int]) -> list[int]:
        """The kernel's table."""
        mean = sum(gains[vertex] for vertex in self.around) // self.size
        self._extra, self._walks = self._values + mean * np.arange(self.size + 1), []
        best = super().best_sets(gains, tolls)
        walks = [walk for _, walk in sorted(self._walks, key=lambda each: -each[0])]
        # Off the rim, the kernel takes the best vertices as a set and the worst as a hole.
        ranked = sorted(self.inland, key=gains.__getitem__)
        cheapest = min(self.links, key=tolls.__getitem__)
        outer = [*walks[:4], _Walk(self._whole, [], self.size)]
        for size in _sampled(_last_sizes(self.fewest)):
            hole, links = _counts(ranked[:size], len(gains)), [cheapest] * self.fewest[size]
            walks += [
                _Walk(w.encloses - hole, w.links + links, w.size - size)
                for w in outer
                if w.size > size
            ]
        walks += self._inland_sets(ranked[::-1], gains, cheapest, tolls[cheapest])
        crossed = np.array([_counts(walk.links, len(tolls)) for walk in walks])
        encloses, _, risks = zip(*walks, strict=True)
        self.found.append(Columns(np.array(encloses), crossed, np.array(risks)))
        return best

    def _inland_sets(
        self, ranked: list[int], gains: Sequence[int], link: int, toll: int
    ) -> list[_Walk]:
        """The best vertices at some sizes, and runs of worse ones at the size that is best."""
        fewest, sums = self.fewest_off_lakes, np.cumsum([0, *(gains[v] for v in ranked)])
        sizes = _last_sizes(fewest)
        best = sorted(sizes, key=lambda size: toll * fewest[size] - sums[size] - self._values[size])
        runs = [(0, size) for size in [*_sampled(sizes), *best[1:8]]]
        for size in best[:1]:
            runs += [(start, size) for start in range(0, len(ranked) - size, 1 + size // 2)]
        return [
            _Walk(_counts(ranked[start : start + size], len(gains)), [link] * fewest[size], size)
            for start, size in runs
        ]

    def walked(self, steps: list[int], first: int, last: int, size: int, gain: int) -> Table:
        """As in the kernel, round for round."""
        table, held = self.table(first, size, gain), self.size + 1
        ring, (sources, targets, sizes) = table.shape[1], self._arcs.T
        widths = np.where(targets <= self.end, held, ring)
        crossings = np.column_stack([sources, targets, sizes % ring, widths, steps])
        farthest = self.farthest_corner(last)
        along = [(corner, corner + 1, 0, held, 0) for corner in range(farthest)]
        kept = np.flatnonzero((targets <= farthest) | (targets > self.end))
        names, arcs = np.r_[kept, np.full(len(along), -1)], np.vstack([crossings[kept], *along])
        by_source, places = np.argsort(arcs[:, 0], kind="stable"), np.arange(self.places + 1)
        names, arcs = names[by_source], np.ascontiguousarray(arcs[by_source])
        starts, changed = np.searchsorted(arcs[:, 0], places), np.ones(self.places, bool)
        for order in itertools.islice(itertools.cycle(self._orders), self.most_links + 1):
            self.spend(len(arcs) * max(ring, 2000) // 4000)
            if not self._loops.one_round(table, changed, order, starts, arcs):
                break
        ended, entering = self.ended(table, last), np.argsort(arcs[:, 1], kind="stable")
        starts, left = np.searchsorted(arcs[entering, 1], places), ended + self._extra
        # Bands of sizes are narrow at both ends, where a few vertices make a difference.
        edges = np.geomspace(4, 4 + self.size / 2, _SAMPLES // 2 + 1).astype(int) - 4
        edges = np.unique(np.r_[1 + edges, held - edges])
        wanted = {(last, low + left[low:high].argmax()) for low, high in itertools.pairwise(edges)}
        # Small sets fit into a stretch in many places.
        for corner in range(first, last) if first else ():
            wanted.add((corner, 1 + (table[corner, 1:held] + self._extra[1:]).argmax()))
        for corner, end in sorted(wanted):
            if table[corner, end] > NEVER // 2:
                ends = np.array([[first, size], [corner, end]])
                *walk, is_walk = self._loops.traced(table, starts, entering, arcs, *ends)
                crossed = [name for name in names[np.array(walk, int)] if name >= 0]
                encloses, total = _counts(crossed, len(self.arcs)) @ self._encloses, end * is_walk
                encloses += self._whole * (total - encloses.sum()) / self.size
                links = [self.links[at] for at in crossed]
                self._walks.append((left[end], _Walk(encloses, links, total)))
        return ended


def _counts(items: Sequence[int], length: int) -> Floats:
    return np.bincount(np.array(items, int), minlength=length).astype(float)


def _last_sizes(fewest: list[int]) -> list[int]:
    """The largest size that each number of links encloses."""
    return list(np.flatnonzero(np.diff([*fewest, math.inf])).tolist()[1:])


def _sampled(sizes: list[int]) -> list[int]:
    return sizes[:: 1 + len(sizes) // _SAMPLES] + sizes[-1:]
