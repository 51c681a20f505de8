"""The cheapest cover of a forest by priced balls, compiled.

The matrix of vertices and balls is totally balanced, so a greedy algorithm finds both the cover and
dual weights of the same total (Hoffman, Kolen and Sakarovitch 1985). From the deepest level up,
each vertex gets the most weight that keeps every ball within its price.

Vertices are numbered by depth, `levels[d]` is the first one of depth d, and the parent of a root is
the number of vertices. A ball can be moved up until its radius is at most the height of its center,
so only those balls are listed. Balls `starts[d]` up to `starts[d + 1]` reach down to depth d.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optbench.solvers.jit import jit

Array: TypeAlias = NDArray[Any]

_INDICES, _NUMBERS, _MARKS = "int32[::1]", "int64[::1]", "boolean[::1]"
_BALL = 2**32 - 1
"""A slack, the price that a ball has left, is shifted by 32 bits. These bits name the ball."""
_NO_BALL = 2**62


@jit(f"UniTuple({_INDICES}, 2)({_INDICES}, {_INDICES}, {_MARKS}, int64)")
def listed_balls(parents: Array, depths: Array, needed: Array, radii: int) -> tuple[Array, Array]:
    """The starts and the centers of the balls. Heights count only the vertices that are needed."""
    size = len(parents)
    counts, starts = np.zeros(size + 1, np.int32), np.zeros(depths[-1] + 2, np.int32)
    for vertex in range(size - 1, -1, -1):
        if needed[vertex] or counts[vertex]:
            counts[vertex] = min(max(counts[vertex], 1), radii)
            counts[parents[vertex]] = max(counts[parents[vertex]], counts[vertex] + 1)
            for radius in range(counts[vertex]):
                starts[depths[vertex] + radius + 1] += 1
    for depth in range(1, len(starts)):
        starts[depth] += starts[depth - 1]
    centers, ends = np.empty(starts[-1], np.int32), starts.copy()
    for vertex in range(size):
        for depth in range(depths[vertex], depths[vertex] + counts[vertex]):
            centers[ends[depth]] = vertex
            ends[depth] += 1
    return starts, centers


@jit(f"int64[:, ::1]({', '.join(5 * [_INDICES])}, {_MARKS}, {_NUMBERS})")
def greedy_weights(
    parents: Array,
    depths: Array,
    levels: Array,
    starts: Array,
    centers: Array,
    needed: Array,
    prices: Array,
) -> Array:
    """A row for each weighted vertex: it, its weight, and the center and radius that it made tight.

    Prices ascend with the radius and are below 2**28. Of the balls from the subtree of a vertex,
    `exact` has the least slack of those that reach from it just down to the current depth, and
    `ample` of those that reach one further. Any that reach further still are its parent's.
    """
    size, radii, count = len(parents), len(prices), 0
    exact, ample = np.full(size + 1, _NO_BALL), np.full(size + 1, _NO_BALL)
    loose, rows = np.ones(size + 1, np.bool_), np.empty((size, 4), np.int64)
    for depth in range(depths[-1], -1, -1):
        for ball in range(starts[depth], starts[depth + 1]):
            center = centers[ball]
            further, ample[center] = ample[center], exact[center]
            exact[center] = prices[depth - depths[center]] << 32 | ball
            if parents[center] < size:
                exact[parents[center]] = min(exact[parents[center]], further)
            else:
                ample[center] = min(ample[center], further)
        for below in range(levels[depth + 1], levels[depth + 2]):
            exact[parents[below]] = min(exact[parents[below]], ample[below])
        for center in centers[starts[depth] : starts[depth + 1]]:
            above = loose[parents[center]] | (depth - depths[center] == radii - 1)
            loose[center] = above & (min(exact[center], ample[center]) > _BALL)

        for vertex in range(levels[depth], levels[depth + 1]):
            if not (loose[vertex] and needed[vertex]):
                continue
            # Of equally tight balls the last one wins, since it holds most of what is to come.
            ancestor, least = vertex, _NO_BALL
            for _ in range(min(radii, depth + 1)):
                if exact[ancestor] <= least | _BALL:
                    least = exact[ancestor]
                if ample[ancestor] <= least | _BALL:
                    least = ample[ancestor]
                ancestor = parents[ancestor]
            weight = least >> 32
            if weight:
                ancestor = vertex
                for _ in range(min(radii, depth + 1)):
                    exact[ancestor] -= weight << 32
                    ample[ancestor] -= weight << 32
                    ancestor = parents[ancestor]
                center = centers[least & _BALL]
                bottom = np.searchsorted(starts, least & _BALL, side="right") - 1
                rows[count, 0], rows[count, 1] = vertex, weight
                rows[count, 2], rows[count, 3] = center, bottom - depths[center]
                count += 1
    return rows[:count].copy()


@jit(f"{_MARKS}({_INDICES}, int64[:, ::1], int64)")
def cover_among(parents: Array, rows: Array, radii: int) -> Array:
    """Which tight balls form the cover: from the last, each one whose vertex is still uncovered."""
    size = len(parents)
    reaches, taken = np.full(size, -1, np.int32), np.zeros(len(rows), np.bool_)
    for at in range(len(rows) - 1, -1, -1):
        ancestor, distance = rows[at, 0], 0
        while distance < radii and ancestor < size and reaches[ancestor] < distance:
            ancestor, distance = parents[ancestor], distance + 1
        if distance == radii or ancestor == size:
            taken[at], ancestor, reach = True, rows[at, 2], rows[at, 3]
            while reach >= 0 and ancestor < size:
                reaches[ancestor] = max(reaches[ancestor], reach)
                ancestor, reach = parents[ancestor], reach - 1
    return taken
