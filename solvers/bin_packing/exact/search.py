"""The order of work: quick bounds, the root LP, then dives and the tree in ever longer turns."""

import contextlib
import math
from itertools import chain, islice

from optbench.solvers.bin_packing.algorithms.first_fit_decreasing import decreasing_bins
from optbench.solvers.bin_packing.columns import MAX_LP_SIZES, Columns
from optbench.solvers.bin_packing.exact.arrival import QUICK, pack_on_arrival
from optbench.solvers.bin_packing.exact.branching import Branching
from optbench.solvers.bin_packing.exact.diving import dives
from optbench.solvers.bin_packing.exact.dual_functions import raise_bound
from optbench.solvers.bin_packing.exact.exchanges import exchanged, guesses
from optbench.solvers.bin_packing.exact.filling import Filling, tight_packing
from optbench.solvers.bin_packing.exact.flow import consult_highs
from optbench.solvers.bin_packing.exact.incumbent import Incumbent
from optbench.solvers.bin_packing.exact.nodes import Node
from optbench.solvers.bin_packing.exact.rounding import rounded
from optbench.solvers.bin_packing.exact.turns import Diver, divers_for, run, run_beside
from optbench.solvers.bin_packing.packings import hasty_packing, packing_of, seconds_to_hand_out
from optbench.solvers.bin_packing.plans import Plan, bins_in
from optbench.solvers.control import Control
from optbench.solvers.highs import SolverError
from optbench.solvers.outcome import Outcome
from optbench.validators.bin_packing import BinPacking, Refutation
from optbench.validators.bin_packing.cases import Case
from optbench.validators.bin_packing.checks import oversize
from optbench.validators.core.effort import Stop, TooLong

_MAX_SIZES = 200_000
_FEW_NODES = 300
_TREE_SHARE = 2
_PATIENCE = 10
"""Once HiGHS has settled the optimum, the tree may use this multiple of the work done till then."""


def solve(instance: BinPacking, control: Control) -> Outcome:
    """An optimal packing, and the refutation of one bin fewer unless the volume shows it."""
    if (item := oversize(instance)) is not None:
        note = f"{instance.describe(item)} is larger than a bin"
        return Outcome(None, Refutation(oversize=item), notes=(note,))
    control = control.reserving(seconds_to_hand_out(instance) - 0.3)
    try:
        best = Incumbent(instance.stock, control)
    except Stop:
        return Outcome(hasty_packing(instance))
    notes: tuple[str, ...] = ()
    try:
        with control.until_stopped():
            if best.open:
                _search(instance, best, control)
    except (TooLong, SolverError) as limit:
        notes = (f"the search ended early: {limit}",)
    if best.open and sum(instance.stock.demands.values()) <= QUICK:
        pack_on_arrival(instance, best)
    return Outcome(packing_of(instance, best.plan), best.refutation, best.solver_bound, notes=notes)


def _search(instance: BinPacking, best: Incumbent, control: Control) -> None:
    control.check()
    stock = instance.stock
    if len(stock.demands) > _MAX_SIZES:
        raise TooLong(f"it takes {_MAX_SIZES:,} distinct sizes at most")
    root = Node(Case(stock.capacity, best.low, stock.demands)).settled()
    raise_bound(root, best)
    if not best.open:
        return
    case = root.aiming(best.low).case
    start = list(Filling(case, control).bins(min(200, 10**6 // len(case.demands))))
    best.packed(root, start)
    _fill_tightly(root, best, 10**6)
    _pack_long_list(instance, best)
    if best.open:
        _exchange(root.aiming(best.low), best)
    if not best.open:
        return
    if len(root.case.demands) > MAX_LP_SIZES:
        raise TooLong(f"the LP takes {MAX_LP_SIZES:,} distinct sizes at most")
    control.check()
    columns = Columns(control)
    _root_bound(columns, root, best, start)
    while best.open and _decide(columns, root, best):
        pass


def _pack_long_list(instance: BinPacking, best: Incumbent) -> None:
    """What is too slow for a stopped search to do last is done first, if the LP is slower yet."""
    demands = instance.stock.demands
    if best.open and QUICK < sum(demands.values()) <= min(len(demands) ** 2 // 20, _MAX_SIZES):
        pack_on_arrival(instance, best)


def _exchange(aimed: Node, best: Incumbent) -> None:
    """Try to decide on the node's bins by the exchange rule, and so with no large LP."""
    node, steps = exchanged(aimed, best.control)
    tries = ((rest, False) for rest in guesses(node, best.control))
    halved = bool(steps) and 2 * len(node.case.demands) <= len(aimed.case.demands)
    for rest, proving in chain(tries, [(node, True)] * halved):
        best.packed(rest, list(decreasing_bins(rest.case.capacity, rest.case.demands)))
        if best.open:
            tree = Branching(Columns(best.control), rest, best, proving=proving, steps=steps)
            for _ in islice(tree.search(), _FEW_NODES):
                best.control.check()
        if not best.open:
            return


def _fill_tightly(root: Node, best: Incumbent, steps: int) -> None:
    case = root.aiming(best.low).case
    tight = (1 + case.waste) * 10**5 < case.capacity * min(case.bins, 100) and case.capacity > 10**5
    if best.open and tight and (plan := tight_packing(case, best.control, steps)):
        best.packed(root, plan)


def _root_bound(columns: Columns, root: Node, best: Incumbent, start: Plan) -> None:
    """Raise the bound to the LP's, rounded up."""
    master, aside = columns.master, bins_in(root.fixed)
    columns.pose(root.aiming(best.high - 1).case, (content for content, _ in start))
    try:
        columns.generate(best.low - aside, columns.case.bins)
        while (bins := min(best.high, aside + math.ceil(master.last.value - 1e-6)) - 1) >= best.low:
            columns.pose(root.aiming(bins).case)
            columns.generate(bins - aside, bins - aside)
            with contextlib.suppress(TooLong):
                if leaf := columns.refutation():
                    best.refuted(bins, (leaf,), columns.checked)
            if master.last.value - 1e-6 > bins - aside:
                break
    finally:
        if master.solves:
            best.packed(root, rounded(root.case, master.last))


def _narrow(columns: Columns, root: Node, best: Incumbent, work: int) -> None:
    """Where the gap is wide, save one bin after another for as long as that comes easily."""
    while best.high > best.low + 1:
        if not run(dives(columns, root.aiming(best.high - 1), best), columns, work):
            return


def _decide(columns: Columns, root: Node, best: Incumbent) -> bool:
    """Pack into as many bins as the bound allows, or refute them. False if it is left to HiGHS."""
    master, target = columns.master, best.low
    aimed, steps = exchanged(root.aiming(target), columns.control)
    diving = dives(columns, aimed, best)
    tree = Branching(columns, aimed, best, proving=True, steps=steps).search()
    first = turn = 4 * master.work
    patience, divers = math.inf, list[Diver]()
    while master.work < patience:
        # Dives succeed soon or not at all, so their turns grow more slowly than the tree's.
        dived = math.isqrt(first * turn)
        if best.solver_bound <= target:
            # Most searches end in the first round, and threads would only delay that.
            if turn > first:
                divers = divers or divers_for(columns, aimed, best)
            if not divers:
                run(diving, columns, dived)
            _fill_tightly(root, best, turn)
        else:
            divers = []
        if best.solver_bound < best.high:
            _narrow(columns, root, best, turn)
        if not best.open:
            return True
        ended = run_beside(divers, tree, columns, best, _TREE_SHARE * turn, dived)
        if not best.open or best.low > target:
            return True
        if best.solver_bound < best.high:
            consult_highs(root, best, master.work * (100 if ended else 1))
            columns.control.check()
        if best.solver_bound == best.high:
            patience = 0 if ended else min(patience, _PATIENCE * master.work)
        elif ended:
            raise TooLong("a proof would be beyond the kernel's limits")
        turn += turn // 2
    return False
