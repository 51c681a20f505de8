"""The 0/1 matrix of witnesses by sites, in a form that is quick to multiply by.

Near sites cover nearly the same witnesses. So each column is stored as its difference from an
earlier one, its *parent*, and a product takes one addition for each entry of those differences.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from optbench.lp_models.model import Indices
from optbench.solvers.control import Control
from optbench.solvers.jit import load

_COMPARED_WORDS = 50_000_000
"""The work that goes into finding parents."""


def as_bits(table: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """Each column as a row of words of 64 bits."""
    packed = np.zeros((-(-len(table) // 64) * 8, table.shape[1]), np.uint8)
    for bit in range(8):
        rows = table[bit::8].view(np.uint8)
        packed[: len(rows)] |= rows * np.uint8(1 << bit)
    return np.ascontiguousarray(packed.T).view("<u8")


class Differences:
    """The columns are sorted, so that similar ones lie close. An empty one follows the last."""

    def __init__(self, sites: Indices, covers: NDArray[np.bool_], control: Control) -> None:
        self.loops = load("optbench.solvers.ball_cover.set_cover_loops", control)
        bits = as_bits(covers)
        order = np.lexsort(bits.T[::-1])
        self.sites: Indices = sites[order]
        self.columns: Indices = np.argsort(order)
        """Of the sites in the order given."""
        self._covers, self._order = covers, order
        self.bits = np.r_[bits[order], np.zeros_like(bits[:1])]
        control.check()
        window = min(len(order), 50 + _COMPARED_WORDS // bits.size)
        self.parents = self.loops.parents_of(self.bits, window)
        own, parental = self.bits[:-1], self.bits[self.parents]
        changes = np.hstack([own & ~parental, parental & ~own]).reshape(-1, bits.shape[1])
        self.by_site = starts, members = self.loops.positions(changes)
        """Two lists for each column: the witnesses that it adds to its parent, and drops."""
        lists = np.repeat(np.arange(len(changes), dtype=np.uint32), np.diff(starts))
        keys = 2 * members + lists % 2
        by_key = np.argsort(keys, kind="stable")
        firsts = np.searchsorted(keys[by_key], np.arange(2 * len(covers) + 1))
        self.by_witness = firsts.astype(np.uint32), lists[by_key] // 2
        """Two lists for each witness: the columns that add it, and those that drop it."""
        self.column_sizes = covers.view(np.uint8).sum(axis=0, dtype=np.int32)[order]
        self.row_sizes = np.array([np.count_nonzero(row) for row in covers])

    def covering_all(self, witnesses: Sequence[int]) -> NDArray[np.bool_]:
        """Which columns cover all of these."""
        return np.asarray(self._covers[list(witnesses)].all(axis=0))[self._order]
