"""A saved check of an algorithm: what it states, and how much of that can be shown."""

import re
from typing import Any, Literal, NamedTuple, TypeAlias

from pydantic import ConfigDict, Field

from optbench.validators.core.checker import Proof
from optbench.validators.core.conjectures import Conjecture
from optbench.validators.core.lp_optimum import LpOptimum
from optbench.validators.core.records import Count, NonNegative, Rational, Record
from optbench.validators.core.verdicts import Verdict

Standing: TypeAlias = Literal["shown", "stated", "empty"]
"""Whether a verdict is shown, rests on runs that are not saved, or says nothing of a guarantee."""
Gap: TypeAlias = Literal[
    "producer", "notes", "runs", "sample", "gave-up", "declined", "failed", "unjudged"
]
"""Something that a check says, and that its saved data cannot show."""

_NUMBER = r"-?(?:inf|\d+(?:\.\d+)?(?:e[+-]\d+)?)"
COMPARISON = re.compile(
    rf"(?:after arrival [\d,]+: )?(?P<name>.{{1,80}}?) = (?P<found>{_NUMBER})"
    rf"(?: \(between {_NUMBER} and (?P<upper>{_NUMBER})\))?"
    rf"(?: (?P<relation>[<>]=?) |, and its limit is (?:between {_NUMBER} and )?)"
    rf"(?P<limit>{_NUMBER})"
)
"""A clause of a reason that holds a quantity to a limit, as `verdicts` writes it."""
_METHOD = re.compile(r"(mean of|exact expectation over) ([\d,]{1,12}) (?:seeded runs|outcome)")


class SavedCheck(Record):
    """The fields of a check that assert something. The others, such as `seconds`, are not read."""

    model_config = ConfigDict(extra="ignore")

    algorithm: str
    verdict: Verdict
    guarantee: str
    reason: str
    proof: Proof
    claim: Conjecture | None = None
    options: dict[str, Any] | None = None
    seed: Count | None = None
    work_limit: NonNegative | None = None
    lp_optimum: LpOptimum | None = None
    relaxation: dict[str, Any] | None = None
    versus: dict[str, Any] | None = None
    solution: Any = None
    fallback: str | None = None
    trace: Any = None
    value: Rational | None
    exact_value: Rational | None = None
    ratio: Rational | None
    exact_ratio: Rational | None = None
    guaranteed_ratio: Rational | None = None
    tightness: Rational | None = None
    margin: NonNegative | None = None
    factors: dict[str, NonNegative | None] = Field(default={})
    measures: dict[str, Rational | None] = Field(default={})

    @property
    def is_measured(self) -> bool:
        """Whether it states any number."""
        numbers = [self.value, self.exact_value, self.ratio, self.exact_ratio]
        numbers += [self.margin, self.tightness, self.guaranteed_ratio]
        return any(each is not None for each in numbers) or bool(self.factors or self.measures)

    @property
    def clauses(self) -> list[str]:
        """The parts of the reason: first the kernel's, and then the algorithm's own notes."""
        return self.reason.split("; ") if self.reason else []

    @property
    def is_sampled(self) -> bool:
        """Whether its value is the mean of a sample."""
        method = _METHOD.search(self.reason)
        return method[1] == "mean of" if method else self.margin is not None

    @property
    def runs(self) -> int | None:
        """The size of its sample, or the outcomes of its expectation, if its reason says."""
        method = _METHOD.search(self.reason)
        return int("0" + method[2].replace(",", "")) if method else None


class Finding(NamedTuple):
    """How far the kernel has shown a check."""

    standing: Standing
    gaps: tuple[Gap, ...] = ()
