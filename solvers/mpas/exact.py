"""The least peak: an optimal bin packing, each bin laid out from 0."""

import itertools
from dataclasses import replace

from optbench.solvers.bin_packing import exact as packing
from optbench.solvers.control import Control
from optbench.solvers.outcome import Outcome
from optbench.validators.bin_packing import BinPacking, Packing
from optbench.validators.core.errors import InputError
from optbench.validators.core.exact import Exact
from optbench.validators.mpas.schedules import Schedule

MAX_ITEMS = 2_000_000
_SECONDS_PER_ITEM = 4e-6
"""For the schedule and its check."""


def solve(instance: BinPacking, control: Control) -> Outcome:
    """The schedule of the best packing found, with that packing's certificate."""
    if sum(instance.copies) > MAX_ITEMS:
        cause = f"a schedule lists every item, so the limit is {MAX_ITEMS:,} items"
        raise InputError(f"{cause}; bin-packing has the same optimum, and no such limit")
    early = control.reserving(sum(instance.copies) * _SECONDS_PER_ITEM - 0.3)
    outcome = packing.solve(instance, early)
    if not isinstance(outcome.solution, Packing):
        return outcome
    return replace(outcome, solution=_laid_out(instance, outcome.solution))


def _laid_out(instance: BinPacking, bins: Packing) -> Schedule:
    """Each bin is a room. All rooms are in use at time 0, so the peak is their number."""
    free = [0, *itertools.accumulate(instance.copies)]  # each entry's next copy
    starts: list[Exact] = [0] * free[-1]
    rooms: list[tuple[int, ...]] = []
    for items, count in bins.contents():
        load: Exact = 0
        columns = []
        for item in items:
            first = free[item]
            free[item] += count
            starts[first : first + count] = [load if load.denominator > 1 else int(load)] * count
            columns.append(range(first, first + count))
            load += instance.sizes[item]
        rooms += zip(*columns, strict=True)
    return Schedule.model_construct(starts=tuple(starts), rooms=tuple(rooms))
