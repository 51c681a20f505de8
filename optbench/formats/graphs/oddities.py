"""What a graph may have but is seldom meant to: loops, repeated edges, one label typed two ways."""

import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from optbench.validators.graph import Edge, small_integers
from optbench.validators.shortest_paths import all_ends


def oddities(edges: Sequence[Edge], directed: bool) -> list[str]:
    """A note for each kind that occurs."""
    tails, heads, numbers = _numbered(edges)
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    repeats = np.diff(np.sort(tails << 31 | heads)) == 0
    counts = {"self-loop": int((tails == heads).sum()), "repeated edge": int(repeats.sum())}
    notes = [
        f"the graph has {count:,} {noun}{'s' * (count > 1)}"
        for noun, count in counts.items()
        if count
    ]
    return notes + _look_alikes(label for label in numbers if isinstance(label, str))


def returning_share(edges: Sequence[Edge]) -> float:
    """The share of the joined pairs of vertices that are listed in both directions."""
    tails, heads, _ = _numbered(edges)
    keys = np.minimum(tails, heads) << 32 | np.maximum(tails, heads) << 1 | (tails < heads)
    keys = np.sort(keys[tails != heads])
    same_pair = np.diff(keys >> 1) == 0
    both = int(np.count_nonzero(same_pair & (np.diff(keys) > 0)))
    return both / max(1, len(keys) - int(np.count_nonzero(same_pair)))


def _numbered(
    edges: Sequence[Edge],
) -> tuple[NDArray[np.int64], NDArray[np.int64], dict[object, int]]:
    """The tails and the heads as integers, and the labels if they were none."""
    numbers: dict[object, int] = {}
    ends = small_integers(all_ends(edges), 2**31)
    if ends is None:
        firsts = map(numbers.setdefault, all_ends(edges), range(2 * len(edges)))
        ends = np.fromiter(firsts, np.int64, 2 * len(edges))
    return ends[::2], ends[1::2], numbers


def _look_alikes(labels: Iterable[str]) -> list[str]:
    """Labels that differ only in case, spacing, leading zeros, or how an accent is stored."""
    spellings: dict[str, str] = {}
    for label in labels:
        plain = "".join(unicodedata.normalize("NFKC", label).casefold().split())
        first = spellings.setdefault(plain.lstrip("0") if plain.isdecimal() else plain, label)
        # "a" and "A" are told apart on purpose.
        if first is not label and (len(label) > 1 or len(first) > 1 or plain.isdecimal()):
            return [
                f"{first!a:.40} and {label!a:.40} are two vertices; to merge them, spell them alike"
            ]
    return []
