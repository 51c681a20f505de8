"""An LP while its file is being read. Numbers are kept exactly as typed."""

import math
from typing import Any

from optbench.formats.lp.indicators import Indicator, linearise
from optbench.formats.source import Reading, Source
from optbench.formats.tables.table import read_number
from optbench.validators.core.exact import Exact

_INFINITE, _ALWAYS_INFINITE = 10**20, 10**30
_AS_INFINITE = "sides and bounds of 1e20 or more in size are read as infinite, as solvers do"

Limit = Exact | float
"""A side or a bound, which may be infinite."""


class Draft:
    """The fields of an `Lp`, with infinities where it has null."""

    def __init__(self, source: Source) -> None:
        self.source, self.sense = source, "min"
        self.objective: dict[str, Exact] = {}
        self.offset: Exact = 0
        self.terms: dict[str, dict[str, Exact]] = {}
        self.sides: dict[str, tuple[Limit, Limit]] = {}
        self.lower: dict[str, Limit] = {}
        self.upper: dict[str, Limit] = {}
        self.integers: dict[str, None] = {}
        self.indicators: list[Indicator] = []
        self._numbers: dict[str, Exact] = {}

    def note(self, text: str) -> None:
        """Tell the user, once."""
        if text not in self.source.notes:
            self.source.notes.append(text)

    def number(self, text: str, line: int) -> Exact:
        """A finite number."""
        if text not in self._numbers:
            self._numbers[text] = read_number(self.source, text, line, "number")
        return self._numbers[text]

    def limit(self, text: str, line: int) -> Limit:
        """A side or a bound. See also `loosened`."""
        if text.lower().lstrip("+-") not in ("inf", "infinity"):
            number = self.number(text, line)
            if -_ALWAYS_INFINITE < number < _ALWAYS_INFINITE:
                return number
            self.note(_AS_INFINITE)
        return -math.inf if text.startswith("-") else math.inf

    def loosened(self, relation: str, side: Limit) -> Limit:
        """Solvers write "no limit" as 1e20 or more. In "= 1e20" and ">= 1e20" that is a number."""
        sign = {"<": 1, ">": -1}.get(relation, 0)
        if isinstance(side, float) or sign * side < _INFINITE:
            return side
        self.note(_AS_INFINITE)
        return sign * math.inf

    def bounds(self, name: str) -> tuple[Limit, Limit]:
        """A variable's lower and upper bound."""
        return self.lower.get(name, 0), self.upper.get(name, math.inf)

    def check_range(self, name: str, low: Limit, high: Limit, line: int) -> None:
        """Refuse an infinity on the wrong side."""
        if low == math.inf or high == -math.inf:
            raise self.source.error(f"a bound on {name} is infinite on the wrong side", line)

    def reading(self) -> Reading:
        """The finished fields."""
        for indicator in self.indicators:
            linearise(self, indicator)
        if count := len(self.indicators):
            self.note(
                f"{count:,} indicator constraint{'s' * (count > 1)} made linear; "
                "the solutions are the same, since each big M comes from the variables' bounds"
            )
        bounds = {name: _finite(*self.bounds(name)) for name in self.lower | self.upper}
        constraints = {}
        for name, terms in self.terms.items():
            lower, upper = _finite(*self.sides[name])
            constraints[name] = {"terms": terms, "lower": lower, "upper": upper}
        fields = {"sense": self.sense, "objective": self.objective, "offset": self.offset}
        more = {"constraints": constraints, "bounds": bounds, "integers": list(self.integers)}
        return Reading(fields | more, self.source.notes)


def _finite(*sides: Limit) -> tuple[Any, ...]:
    return tuple(None if isinstance(side, float) else side for side in sides)
