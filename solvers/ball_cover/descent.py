"""The least feasible question in a sequence of ever easier ones: rounds, radii or dilations."""

import contextlib
from collections.abc import Sequence
from typing import Protocol

from optbench.solvers.ball_cover.search import Search, Slow
from optbench.solvers.ball_cover.traces import Cover, Traces
from optbench.solvers.ball_cover.witnesses import Witnesses
from optbench.solvers.control import Control
from optbench.validators.ball_cover import Balls, Tree

_BITS = 7
_PATIENCE = 10
"""The turns after which a question counts as slow; about half a second."""
_BRIEF = 4
"""The turns of a short look for a cover."""
_SMALL_TABLE = 20_000_000


class Candidates(Protocol):
    """A problem's questions, numbered by integers. It keeps the best answers that it is told."""

    low: int
    """Every index below this is refuted."""
    high: int
    """This index is feasible."""

    def balls(self, index: int) -> Balls:
        """The question at an index. Each one's reaches and budgets are at least the last one's."""

    def covered(self, index: int, cover: Cover) -> None:
        """Keep a cover, and lower `high` to the index or, if the cover allows, further."""

    def refuted(self, index: int, tree: Tree, witnesses: Sequence[int]) -> None:
        """Keep a refutation, and raise `low` past the index or, if the witnesses allow, further."""


def _record(candidates: Candidates, index: int, answer: Cover | Tree, witnesses: Witnesses) -> None:
    if isinstance(answer, list):
        candidates.covered(index, answer)
    else:
        candidates.refuted(index, answer, witnesses.clients)


def _are_close(low: int, high: int, bits: int | None) -> bool:
    """Whether the indices have met, or agree in so many leading bits."""
    return high - low <= (0 if bits is None else high >> bits)


def _search(candidates: Candidates, index: int, witnesses: Witnesses, control: Control) -> Search:
    return Search(Traces(candidates.balls(index), witnesses, control))


def _admit_all(balls: Balls, witnesses: Witnesses) -> None:
    """Many small balls need most clients as witnesses in the end, so take them all at once."""
    clients, sites = len(balls.space.clients), len(balls.space.sites)
    if (
        max(balls.budgets) >= 20
        and clients * sites <= _SMALL_TABLE
        and 8 * len(witnesses) > clients > 500
    ):
        for client in range(clients):
            witnesses.add(client)


def _close_in(
    candidates: Candidates, hard: int, witnesses: Witnesses, control: Control, turns: float
) -> None:
    """Answer easier indices on both sides of a slow one, so that a stopped run has good bounds."""
    _admit_all(candidates.balls(hard), witnesses)
    _cover_by_bisection(candidates, hard + 1, witnesses, control, turns / 2)
    if turns > 2 * _PATIENCE and hard + 1 < candidates.high:
        _cover_by_galloping(candidates, witnesses, control, turns / 2)
    while turns > 2 * _PATIENCE and hard - candidates.low > hard >> 6 and hard < candidates.high:
        index = (candidates.low + hard - 1) // 2
        search, answer = _search(candidates, index, witnesses, control), None
        with contextlib.suppress(Slow):
            answer = search.at_root(turns=turns / 4)
        if answer is not None:
            _record(candidates, index, answer, witnesses)
        # One large LP can take far more than its turns, and the covers are owed as much.
        if search.turns > turns and hard + 1 < candidates.high:
            _cover_by_galloping(candidates, witnesses, control, search.turns)
        if answer is None:
            break


def refute_by_lp(
    candidates: Candidates, witnesses: Witnesses, control: Control, bits: int | None = None
) -> dict[int, Search]:
    """Raise `low` to the least index at which the LP is feasible, or to within `bits` of it.

    Returns the last search that was left undecided, by its index.
    """
    if not len(witnesses):
        witnesses.add(0)
    feasible, streak, undecided = candidates.high, 0, {}
    patience: float = _PATIENCE
    while not _are_close(candidates.low, min(feasible, candidates.high), bits):
        # Close candidates often ask the same question, so the lowest is worth a try.
        index = (
            candidates.low
            if streak == 4
            else (candidates.low + min(feasible, candidates.high)) // 2
        )
        search, answer = _search(candidates, index, witnesses, control), None
        while candidates.low <= index < candidates.high:
            try:
                answer = search.at_root(certain=bits is None, turns=patience)
                break
            except Slow:
                _close_in(candidates, index, witnesses, control, patience)
                search.traces.catch_up()
                patience = 3 * patience + 1
        else:
            continue
        if answer is None:
            feasible, streak, undecided = index, streak + 1, {index: search}
        else:
            _record(candidates, index, answer, witnesses)
            streak = 0
    return undecided


def _cover_by_bisection(
    candidates: Candidates, floor: int, witnesses: Witnesses, control: Control, turns: float
) -> None:
    """Lower `high` towards a floor in large steps, as far as a short search finds covers."""
    while not _are_close(floor, candidates.high - 1, _BITS):
        index = (floor + candidates.high) // 2
        answer = _search(candidates, index, witnesses, control).briefly(turns)
        if answer is not None:
            _record(candidates, index, answer, witnesses)
        floor = max(candidates.low, floor if isinstance(answer, list) else index + 1)


def _cover_by_galloping(
    candidates: Candidates, witnesses: Witnesses, control: Control, turns: float
) -> None:
    """Lower `high` in steps that double at each success and shrink at each failure."""
    step = max(1, candidates.high >> _BITS + 2)
    while candidates.low < candidates.high and step > candidates.high >> 2 * _BITS:
        index = max(candidates.low, candidates.high - step)
        answer = _search(candidates, index, witnesses, control).briefly(turns)
        if answer is not None:
            _record(candidates, index, answer, witnesses)
        step = 2 * step if isinstance(answer, list) else step // 8


def approach(
    candidates: Candidates, witnesses: Witnesses, control: Control, bits: int = _BITS
) -> dict[int, Search]:
    """Bring both ends near without branching. Returns what `refute_by_lp` does."""
    undecided = refute_by_lp(candidates, witnesses, control, bits)
    _cover_by_bisection(candidates, candidates.low, witnesses, control, _BRIEF)
    return undecided


def descend(candidates: Candidates, witnesses: Witnesses, control: Control) -> None:
    """Close the gap between `low` and `high`, or raise Stop.

    Bisection brings both ends near. Branching then works down from the best cover, so that the
    one large tree it builds is the one that ends the search.
    """
    undecided = approach(candidates, witnesses, control)
    while candidates.low < candidates.high:
        index = candidates.high - 1
        _admit_all(candidates.balls(index), witnesses)
        search = undecided.get(index) or _search(candidates, index, witnesses, control)
        search.traces.catch_up()
        answer = search.at_root()
        _record(candidates, index, search.beyond_root() if answer is None else answer, witnesses)
        if search.turns > 1 and candidates.high >> _BITS + 3:
            _cover_by_galloping(candidates, witnesses, control, max(_BRIEF, search.turns / 2))
