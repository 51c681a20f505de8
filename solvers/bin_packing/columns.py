"""Column generation on one case, and the step from float duals to a checked leaf."""

import math
from collections.abc import Iterable

import numpy as np

from optbench.lp_models.model import Floats
from optbench.solvers.bin_packing.master import Master, Relaxed
from optbench.solvers.bin_packing.plans import Content, content_of
from optbench.solvers.bin_packing.pricing import WORTHWHILE, Pricing
from optbench.solvers.bin_packing.states import SCALE, heaviest
from optbench.solvers.control import Control
from optbench.validators.bin_packing.cases import Case, overweight_bin
from optbench.validators.bin_packing.records import Cut, Weights
from optbench.validators.core.effort import Effort, TooLong

MAX_LP_SIZES = 20_000
_FEW = 10


def exceeds(value: float, bins: float) -> bool:
    """Whether an LP's value is above a number of bins by more than rounding explains."""
    return value > bins * (1 + 1e-11) + 1e-7


def _leaf(relaxed: Relaxed) -> Weights:
    cuts = tuple(Cut(sizes=sizes, weight=round(dual * SCALE)) for sizes, dual in relaxed.cuts)
    weights = tuple(np.rint(relaxed.prices * SCALE).astype(int).tolist())
    return Weights.model_construct(weights=weights, cuts=cuts)


def _keeps_apart(case: Case, content: Content) -> bool:
    held = dict(content)
    return not any(held.get(one, 0) > (one == other) and other in held for one, other in case.apart)


class Columns:
    """A master with its pricing."""

    def __init__(self, control: Control) -> None:
        self.control, self.master = control, Master(control)
        self.rng = np.random.default_rng(control.seed % 2**32)
        self.farley: tuple[Floats, float] | None = None
        """The last prices, with a ceiling on what a bin is worth by them."""
        self.checked = 0
        """The kernel's steps on the last leaf."""
        self._pricing: Pricing | None = None

    def pose(self, case: Case, offered: Iterable[Content] = ()) -> None:
        """Turn to another case."""
        self.case, self._pricing = case, None
        self.master.pose(case, offered)

    def generate(self, enough: float = 0, hopeless: float = math.inf) -> Relaxed:
        """Price until no pattern is found, the value is `enough`, or it must stay `hopeless`."""
        while exceeds((relaxed := self.master.solve()).value, enough):
            if not self.master.add(self._priced(relaxed, hopeless)):
                break
        return relaxed

    def _priced(self, relaxed: Relaxed, hopeless: float) -> list[Content]:
        case = self.case
        pricing = self._pricing = self._pricing or Pricing(case, self.rng)
        self.master.work += pricing.table.size // 500
        ceiling = pricing.set_prices(relaxed.prices, relaxed.cuts)
        found = pricing.spread() if ceiling > WORTHWHILE else []
        if pricing.grid > 1:
            if len(found) >= _FEW:
                return found
            try:
                best, ceiling = heaviest(case, relaxed.prices, self.control.tick)
            except TooLong:
                return found
            self.master.work += 200 * len(pricing.pieces)
            found += [content for content in best if _keeps_apart(case, content)]
        self.farley = relaxed.prices, max(1, ceiling)
        if ceiling <= WORTHWHILE or exceeds(relaxed.value / ceiling, hopeless):
            return []
        if len(found) < _FEW and (case.apart or relaxed.cuts):
            found += pricing.beam()
        return found

    def refutation(self) -> Weights | None:
        """A leaf that the kernel has accepted, if the LP needs more bins than the case has.

        Pricing can miss a pattern, which the kernel's knapsack then finds. Raises TooLong.
        """
        while exceeds(self.master.last.value, self.case.bins):
            leaf = _leaf(self.master.last)
            effort = Effort(tick=self.control.tick)
            missed = overweight_bin(self.case, leaf, effort)
            if missed is None:
                self.checked = effort.steps
                return leaf
            if not self.master.add([content_of(missed)]):
                break
            self.generate(self.case.bins, self.case.bins)
        return None
