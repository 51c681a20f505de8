"""One case of the branch tree, and what an LP says of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from optbench.lp_models.model import Floats, Indices
from optbench.solvers.ball_cover.traces import Group, Traces
from optbench.validators.ball_cover import Weights

Groups: TypeAlias = tuple[Group, ...]


@dataclass(frozen=True)
class Case:
    """The questions that were answered "yes", and those that were answered "no"."""

    required: Groups = ()
    barred: Groups = ()

    def split(self, group: Group) -> tuple["Case", "Case"]:
        """The cases "yes" and "no" of one more question."""
        return Case((*self.required, group), self.barred), Case(
            self.required, (*self.barred, group)
        )


@dataclass(frozen=True)
class Relaxed:
    """An answer of the LP that maximises the least coverage of a witness."""

    coverage: float
    """If there is a leaf, an upper bound on it."""
    sites: Indices
    kinds: Indices
    shares: Floats
    duals: Floats
    """By witness."""
    multipliers: Mapping[Group, float] = field(default_factory=dict)
    leaf: Weights | None = None
    is_vertex: bool = True
    """Whether the simplex method found it. If not, the shares are rough."""
    is_finished: bool = True
    """If not, the work ran out, and the answer is only a start for the next one."""

    @property
    def placements(self) -> list[tuple[int, int, float]]:
        """Each ball in use: site, class and share."""
        parts = self.sites.tolist(), self.kinds.tolist(), self.shares.tolist()
        return list(zip(*parts, strict=True))


def leaf_of(traces: Traces, case: Case, relaxed: Relaxed) -> Weights:
    """Duals that bound the coverage below 1, as integers. Rounding loses half the margin."""
    duals = np.r_[relaxed.duals, [relaxed.multipliers.get(group, 0) for group in case.required]]
    fineness = 2 / (1 - relaxed.coverage) * np.count_nonzero(duals)
    whole = np.floor(duals * fineness + 1e-6).astype(np.int64)
    whole //= max(1, np.gcd.reduce(whole))
    labels, clients, count = (
        traces.balls.space.clients,
        traces.witnesses.clients,
        len(relaxed.duals),
    )
    weighted = np.flatnonzero(whole[:count]).tolist()
    weights = {str(labels[clients[witness]]): int(whole[witness]) for witness in weighted}
    return Weights.model_construct(weights=weights, multipliers=tuple(whole[count:].tolist()))
