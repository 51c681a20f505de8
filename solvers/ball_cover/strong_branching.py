"""Strong branching for equal balls: solve both sides of several questions, and ask the best one.

The questions are pairs of witnesses. Half of them are those that have gained most elsewhere in the
tree, by their pseudo-costs, and the others are new pairs of heavy witnesses.
"""

from dataclasses import dataclass

import numpy as np

from optbench.lp_models.model import Floats
from optbench.solvers.ball_cover.differences import as_bits
from optbench.solvers.ball_cover.relaxed import Case, Relaxed
from optbench.solvers.ball_cover.set_cover import SetCovers
from optbench.solvers.ball_cover.traces import Group, Traces

_HEAVY = 150
"""New pairs are sought among so many witnesses."""
_UNDECIDED = 0.05
"""A question is worth a try if the LP's answer is at least so far from both yes and no."""
_MORE_ROUNDS = 4
"""One round compares the questions. These find a leaf where the estimate promises one."""
_MEMORY = 0.7
"""What a pseudo-cost keeps of its past at each new trial."""
_SLIGHT = 0.01
"""A gain, in balls, that is within the error of the estimates."""


@dataclass(frozen=True)
class Split:
    """A question, and the LP's answers for "yes" and for "no"."""

    group: Group
    answers: tuple[Relaxed, Relaxed]


class StrongBranching:
    """One worker's pseudo-costs, and its count of work. It only reads the traces."""

    def __init__(self, traces: Traces) -> None:
        self.traces, self.work = traces, 0
        self._history: dict[Group, tuple[float, float]] = {}
        """The sum of a question's gains and their number, both fading."""

    def split(self, case: Case, relaxed: Relaxed) -> Split | None:
        """The best question for a case with this answer, unless no pair is undecided."""
        doubts = self._candidates(case, relaxed)
        if not doubts:
            return None
        groups = list(doubts)
        lps = SetCovers(self.traces, case, relaxed, groups)
        lps.advance()
        need = lps.budget / relaxed.coverage
        gains = (lps.needs[: 2 * len(groups)] - need).clip(_SLIGHT / 5).reshape(-1, 2)
        means = np.sqrt(gains.prod(axis=1))
        for group, mean in zip(groups, means.tolist(), strict=True):
            total, trials = self._history.get(group, (0, 0))
            self._history[group] = _MEMORY * total + mean / doubts[group], _MEMORY * trials + 1
        # A gain beyond what refutes a side only breaks ties.
        useful = gains.clip(max=max(lps.budget - need, 0) + 5 * _SLIGHT)
        best = int((useful.prod(axis=1) + means / 1000).argmax())
        lanes = 2 * best, 2 * best + 1
        answers = {lane: lps.answer(lane) for lane in lanes}
        for _ in range(_MORE_ROUNDS):
            unrefuted = [lane for lane in lanes if not answers[lane].leaf]
            if not any(lps.needs[unrefuted] > lps.budget + _SLIGHT):
                break
            lps.advance()
            answers |= {lane: lps.answer(lane) for lane in unrefuted}
        self.work += lps.work + 2_000_000
        return Split(groups[best], (answers[lanes[0]], answers[lanes[1]]))

    def _candidates(self, case: Case, relaxed: Relaxed) -> dict[Group, float]:
        """Questions for the lanes, each with t (1 - t), where t is the share that says yes."""
        traces, history = self.traces, self._history
        loops = traces.differences().loops
        wanted = loops.LANES // 2
        covers = traces.levels.take(relaxed.sites, axis=1) == 0
        shares = relaxed.shares / relaxed.coverage
        known, asked = list(history), {*case.required, *case.barred}
        pairs = np.array([members for members, _ in known], int).reshape(-1, 2)
        doubts = _doubt(((covers[pairs[:, 0]] & covers[pairs[:, 1]]) * shares).sum(axis=1))
        promise = doubts * [total / trials for total, trials in history.values()]
        tried = [(known[at], doubts[at]) for at in _best(promise, wanted) if known[at] not in asked]

        whole = covers[: len(relaxed.duals), shares > 1 - _UNDECIDED].any(axis=1)
        heavy = _best(relaxed.duals * ~whole, _HEAVY)
        table = _doubt(loops.pair_shares(as_bits(covers[heavy]), shares, len(heavy)))
        weights = np.sqrt(relaxed.duals[heavy])
        new = []
        for at in _best((table * np.outer(weights, weights)).ravel(), 50 * wanted):
            first, second = sorted(heavy[part] for part in divmod(at, len(heavy)))
            if (group := ((first, second), 0)) not in asked:
                new.append((group, table.flat[at]))
        new.sort(key=lambda candidate: candidate[0] in history)
        ranked = dict([*tried[: wanted // 2], *new, *tried])
        self.work += 1_000_000 + (len(pairs) + len(covers)) * len(shares)
        return {group: float(ranked[group]) for group in list(ranked)[:wanted]}


def _doubt(together: Floats) -> Floats:
    doubt = together * (1 - together)
    return np.where(doubt > _UNDECIDED * (1 - _UNDECIDED), doubt, 0)


def _best(scores: Floats, count: int) -> list[int]:
    """The positions of the highest positive scores, the highest first."""
    positive = np.flatnonzero(scores > 0)
    return list(positive[np.argsort(-scores[positive], kind="stable")[:count]].tolist())
