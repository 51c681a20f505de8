"""What some instances have in common, so that an edit keeps to their kind."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from optbench.commands.hunt.drafts import (
    Draft,
    Name,
    Pattern,
    Row,
    columns,
    is_link,
    labels,
    size_of,
    slots,
)


class Layout:
    """The regularities of a family, learned from a few of its drafts."""

    def __init__(self, samples: Sequence[Draft]) -> None:
        self.samples = samples
        self.values: dict[Pattern, list[Any]] = {}
        """Everything seen at each pattern, but None only where nothing else was."""
        for sample in samples:
            for slot in slots(sample):
                self.values.setdefault(slot.pattern, []).append(slot.value)
        self.optional = {pattern for pattern, seen in self.values.items() if None in seen}
        for pattern in self.optional:
            self.values[pattern] = [x for x in self.values[pattern] if x is not None] or [None]
        numbers = {p: seen for p, seen in self.values.items() if type(seen[0]) in (int, Fraction)}
        self.has_numbers, self.has_labels = bool(numbers), bool(labels(list(samples)))
        self.directed = bool(samples[0].get("directed"))
        self.shares = {
            pattern
            for pattern, seen in numbers.items()
            if "*" in pattern and all(0 <= each <= 1 for each in seen) and set(seen) - {0, 1}
        }
        """Columns between 0 and 1, such as probabilities."""
        self.distributions = {pattern for pattern in self.shares if self._sums_to_one(pattern)}

        fields = [name for name in samples[0] if all(s.get(name) is not None for s in samples)]
        self.label_lists = {name for name in fields if self._names_every_label(name)}
        """Lists and maps that have each label once."""
        self.matrices = {name for name in fields if all(_is_metric(s[name]) for s in samples)}
        self.widths = {
            pattern: len(seen[0])
            for pattern, seen in self.values.items()
            if len(pattern) > 1 and type(seen[0]) is list and pattern[0] not in self.matrices
            if len(set(map(len, seen))) == 1 and not labels(seen)
        }
        """Inner lists of one length, such as coordinates."""
        self.with_zero = {p for p, seen in numbers.items() if 0 in seen or p[:-1] in self.widths}
        self.signed = {pattern for pattern, seen in numbers.items() if min(seen) < 0}

        lengths = {
            name: [len(sample[name]) for sample in samples]
            for name in fields
            if type(samples[0][name]) is list and not labels([s[name] for s in samples])
        }
        self.sized = {name for name in lengths if lengths[name] == list(map(size_of, samples))}
        """The lists whose length is the instance's size."""
        self.parallel = {
            name: [other for other in lengths if lengths[other] == lengths[name]]
            for name in lengths
        }
        """Each list with those that are as long as it is, and so are edited with it."""

    def _sums_to_one(self, pattern: Pattern) -> bool:
        found = (columns(sample, Fraction).get(pattern, []) for sample in self.samples)
        return all(sum(slot.value for slot in column) == 1 for column in found if column)

    def _names_every_label(self, name: str) -> bool:
        return all(
            isinstance(sample[name], list | dict)
            and all(type(each) is Name for each in sample[name])
            and sorted(sample[name]) == labels(sample) != []
            for sample in self.samples
        )

    def covers(self, other: "Layout") -> bool:
        """Whether code that is written for these instances can read the other ones."""
        return other._features() <= self._features() and self._always() <= other._always()

    def _features(self) -> set[object]:
        features: set[object] = {*self.values, *self.widths.items()}
        features |= {(pattern, None) for pattern in self.optional}
        for pattern, seen in self.values.items():
            if type(seen[0]) not in (list, dict, Row, Name, int, Fraction):
                features |= {(pattern, each) for each in seen}
        return features

    def _always(self) -> set[str]:
        common = set.intersection(*(set(sample) for sample in self.samples))
        return common - self.label_lists

    def allows(self, pattern: Pattern, number: Fraction | int) -> bool:
        """Whether a number is of the kind that its column has."""
        if number <= 0:
            return pattern in self.signed or (number == 0 and pattern in self.with_zero)
        return number <= 1 or pattern not in self.shares

    def tidy(self, draft: Draft) -> Draft:
        """Restore, in place, the regularities that an edit may have broken."""
        for column in columns(draft, list).values():
            for slot in column:
                slot.put(_without_repeats(slot.value, self.directed))
        for name in self.matrices & draft.keys():
            matrix = draft[name]
            for row, column_ in itertools.combinations_with_replacement(range(len(matrix)), 2):
                matrix[column_][row] = matrix[row][column_] if row != column_ else Fraction(0)
        if self.distributions:
            for pattern, column in columns(draft, Fraction).items():
                total = sum(slot.value for slot in column)
                if pattern in self.distributions and total:
                    for slot in column:
                        slot.put(slot.value / total)
        return draft


def _without_repeats(items: list[Any], directed: bool) -> list[Any]:
    if items and type(items[0]) is Name:
        return list(dict.fromkeys(items))
    if items and is_link(items[0]):
        ends = tuple if directed else frozenset
        return list({ends(link[:2]): link for link in items if link[0] != link[1]}.values())
    return items


def _is_metric(node: Any) -> bool:
    """Whether a node is a symmetric matrix with a diagonal of zeros."""
    if type(node) is not list or not node:
        return False
    if not all(type(row) is list and len(row) == len(node) for row in node):
        return False
    diagonal = (row[at] for at, row in enumerate(node))
    return not any(diagonal) and node == list(map(list, zip(*node, strict=True)))
