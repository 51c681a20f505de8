"""Road maps, and the lower-bound constructions of Bampis, Escoffier and Xefteris (2022)."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from random import Random
from typing import Any

from optbench.problems.challenge import Challenge
from optbench.problems.graph_classes import is_connected
from optbench.validators.canadian_traveller import Journey
from optbench.validators.canadian_traveller.game import travel
from optbench.validators.canadian_traveller.roads import Road, road, roads_of
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact
from optbench.validators.core.online import Game
from optbench.validators.core.records import Count, NonNegative

_WORST_FOR_TWO = Fraction(3_561_552, 10**6)
"""Just below (3 + sqrt 17)/2."""


def _with_blocks(fields: dict[str, Any], k: int, error: int | None, rng: Random) -> dict[str, Any]:
    """Each block falls on the cheapest route so far, unless it would cut the target off."""
    roads = (journey := Journey.parse(fields | {"k": k})).roads
    closed: list[Road] = []
    for _ in range(min(k, roads.size)):
        chosen = rng.choice(roads_of(roads.search(set(closed)) or ()))
        if roads.search({chosen, *closed}):
            closed.append(chosen)
    blocked = [(journey.labels[tail], journey.labels[head]) for tail, head in closed]
    predicted = rng.sample(blocked, len(blocked))
    others = [e[:2] for e in fields["edges"] if e[:2] not in blocked and e[1::-1] not in blocked]
    rng.shuffle(others)
    right = len(predicted)
    for _ in range(rng.randint(0, 2) if error is None else min(error, 2 * roads.size)):
        if right and (len(predicted) == k or rng.random() < 0.5):
            del predicted[(right := right - 1)]
        elif others and len(predicted) < k:
            predicted.append(others.pop())
    return fields | {"k": k, "blocked": blocked, "predicted": predicted}


def random(size: int, rng: Random, *, k: Count = 2, error: Count | None = None) -> dict[str, Any]:
    """A connected graph with blocks on its cheap routes, and up to --error wrong predictions."""
    last = max(size, 2) - 1
    pairs = {(rng.randrange(max(0, head - 4), head), head) for head in range(1, last + 1)}
    pairs |= {road(*rng.sample(range(last + 1), 2)) for _ in range(size)}
    edges = [(*pair, rng.randint(1, 9)) for pair in sorted(pairs)]
    return _with_blocks({"edges": edges, "source": 0, "target": last}, k, error, rng)


def grid(size: int, rng: Random, *, k: Count = 5, error: Count | None = None) -> dict[str, Any]:
    """A town of SIZE by SIZE blocks, crossed from corner to corner."""
    if size > 1000:
        raise InputError("a grid has at most 1,000 blocks a side")
    side = size + 1
    pairs = [(at, at + 1) for at in range(side**2) if at % side < size]
    pairs += [(at, at + side) for at in range(side * size)]
    fields = {"edges": [(*pair, rng.randint(1, 9)) for pair in pairs], "source": 0}
    fields |= {"target": side**2 - 1, "positions": {at: divmod(at, side) for at in range(side**2)}}
    return _with_blocks(fields, k, error, rng)


def disjoint(
    size: int, rng: Random, *, k: Count = 2, error: Count | None = None, uniform: bool = False
) -> dict[str, Any]:
    """SIZE paths of two edges that share only their ends; with --uniform, all of one cost."""
    edges = []
    for path in range(2, size + 2):
        first = rng.randint(1, 9)
        edges += [(0, path, first), (path, 1, 9 - first if uniform else rng.randint(0, 9))]
    return _with_blocks({"edges": edges, "source": 0, "target": 1}, k, error, rng)


def fan(
    costs: Sequence[Exact], k: int, predicted: Iterable[int], blocked: Iterable[int] = ()
) -> dict[str, Any]:
    """The graph G*: path i goes by the vertex i, from 1 up, and is blocked on its last edge."""
    edges = [edge for at, cost in enumerate(costs, 1) for edge in (("s", at, cost), (at, "t", 0))]
    chosen = {"predicted": predicted, "blocked": blocked}
    pairs = {name: [(path, "t") for path in paths] for name, paths in chosen.items()}
    return {"edges": edges, "source": "s", "target": "t", "k": k, **pairs}


def _one_dear(k: int, cost: Exact, epsilon: Exact = 1) -> list[Exact]:
    if not 0 < epsilon <= cost:
        raise InputError(f"at this size, --epsilon must be above 0 and at most {cost}")
    return [*[1] * k, Fraction(cost, epsilon)]


def trade_off(size: int, rng: Random, *, epsilon: NonNegative = 1) -> dict[str, Any]:
    """Theorem 1 for k = SIZE: e-backtrack pays its whole robustness 2k - 1 + 4k/epsilon."""
    costs = _one_dear(size, 2 * size, epsilon)
    return fan(costs, size, range(1, size + 1), [*range(1, size), size + 1])


def equal(size: int, rng: Random) -> dict[str, Any]:
    """Theorem 13 for k = SIZE: over the seeds, every algorithm has a mean ratio of k + 1."""
    return fan([1] * (size + 1), size, range(1, size + 1), rng.sample(range(1, size + 2), size))


def _block_each_try(journey: Journey) -> Game[dict[str, Any]]:
    settled: dict[Road, bool] = {}

    def closed(edge: Road) -> bool:
        last = journey.roads.target in edge
        return last and settled.setdefault(edge, len(settled) < journey.k)

    yield from travel(journey, closed)
    ends = [edge for edge, blocked in settled.items() if blocked]
    return {"blocked": [(journey.labels[tail], journey.labels[head]) for tail, head in ends]}


def _one_open(costs: Sequence[Exact]) -> Iterator[Challenge]:
    paths = range(1, len(costs) + 1)
    for spared in paths:
        blocked = [path for path in paths if path != spared]
        yield Challenge(fan(costs, len(costs) - 1, paths[:-1], blocked))


def deterministic(size: int) -> Iterator[Challenge]:
    """Of k + 1 equal paths, the first k that are tried are blocked."""
    yield Challenge(fan([1] * (size + 1), size, range(1, size + 1)), _block_each_try)


def randomized(size: int) -> Iterator[Challenge]:
    """Of k + 1 equal paths, each in turn is the open one."""
    return _one_open([1] * (size + 1))


def deterministic_trade_off(size: int, *, epsilon: NonNegative = 1) -> Iterator[Challenge]:
    """Only a dear path is predicted open, and the first k that are tried are blocked."""
    costs = _one_dear(size, 2 * size, epsilon)
    yield Challenge(fan(costs, size, range(1, size + 1)), _block_each_try)


def randomized_trade_off(size: int, *, epsilon: NonNegative = 1) -> Iterator[Challenge]:
    """Only a dear path is predicted open, and each path in turn is the open one."""
    return _one_open(_one_dear(size, size, epsilon))


def one_error(size: int) -> Iterator[Challenge]:
    """Every set of blocks within one edge of the prediction."""
    small: dict[int, list[Exact]] = {1: [1, 1], 2: [1, _WORST_FOR_TWO, _WORST_FOR_TWO]}
    costs = small.get(size) or _one_dear(size, 2 * size)
    predicted = set(range(1, size + (size > 2)))
    for wrong in ([], *([path] for path in range(1, size + 2))):
        if len(blocked := predicted.symmetric_difference(wrong)) <= size:
            yield Challenge(fan(costs, size, sorted(predicted), sorted(blocked)))


def is_disjoint(instance: Journey) -> bool:
    """Whether its roads form paths from the source to the target that share only those two."""
    graph = instance.graph.to_undirected()
    source, target = instance.source, instance.target
    if any(len(graph[vertex]) != 2 for vertex in graph if vertex not in (source, target)):
        return False
    for vertex in graph[source]:
        before = source
        while vertex not in (source, target):
            before, vertex = vertex, next(each for each in graph[vertex] if each != before)
        if vertex != target:
            return False
    return len(graph[source]) == len(graph[target]) and is_connected(instance)


EXAMPLES = {
    "detour": lambda: {
        "edges": [("s", "a", 10), ("a", "t", 1), ("a", "b", 1), ("b", "t", 1), ("s", "t", 46)],
        "source": "s",
        "target": "t",
        "k": 1,
        "predicted": [("s", "a")],
        "blocked": [("a", "t")],
    },
    "three-roads": lambda: fan([1, 1, 4], 2, [1, 2], [1, 3]),
}
