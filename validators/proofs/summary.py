"""From the findings on all cases to the fields of a proof, and its domain in words."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from optbench.validators.core.checker import Sense
from optbench.validators.core.exact import Value, at_most, exact_text, plain_number
from optbench.validators.proofs.cases import Finding, Judge
from optbench.validators.proofs.records import LeftOut, Question
from optbench.validators.reading.json_text import as_text

_LEFT_OUT: dict[LeftOut, str] = {
    "rejected": "that the problem does not accept",
    "no-optimum": "with no optimum",
    "hypothesis": "outside the hypotheses of the guarantee",
    "declined": "that the algorithm declines",
}


@dataclass
class Tally:
    """What some cases show together."""

    sense: Sense
    size: int = 0
    cases: int = 0
    """The graphs, the instances, or the paths through the algorithm."""
    judged: int = 0
    left_out: Counter[LeftOut] = field(default_factory=Counter)
    ratio: Value | None = None
    attained: bool = True
    instance: Any = None
    """The fields of the first instance with the worst ratio."""
    unrated: bool = False
    """Whether some case has no ratio, so that there is no worst one."""

    def count(self, finding: Finding, instance: Callable[[], Any]) -> None:
        """Take in one instance."""
        if finding.left_out:
            self.left_out[finding.left_out] += 1
            return
        self.judged += 1
        self.unrated |= finding.ratio is None and bool(finding.known)
        if self._is_worse(finding.ratio, True):
            self.ratio, self.attained, self.instance = finding.ratio, True, instance()

    def add(self, other: "Tally") -> None:
        """Take in later cases."""
        self.cases += other.cases
        self.judged += other.judged
        self.left_out += other.left_out
        self.unrated |= other.unrated
        if self._is_worse(other.ratio, other.attained):
            self.ratio, self.attained, self.instance = other.ratio, other.attained, other.instance

    def _is_worse(self, ratio: Value | None, attained: bool) -> bool:
        if ratio is None or self.ratio is None:
            return ratio is not None
        if ratio == self.ratio:
            return attained and not self.attained
        return at_most(self.ratio, ratio) == (self.sense == "min")

    def ratio_fields(self) -> dict[str, Any]:
        """Infinite and missing ratios are both null, but only a missing one has no `attained`."""
        ratio = None if self.unrated else self.ratio
        attained = None if ratio is None else self.attained
        return {
            "ratio": plain_number(ratio),
            "exact_ratio": exact_text(ratio),
            "attained": attained,
        }


def total(sense: Sense, tallies: Sequence[Tally]) -> Tally:
    """All of them together."""
    whole = Tally(sense, max((each.size for each in tallies), default=0))
    for each in tallies:
        whole.add(each)
    return whole


def summary(
    question: Question,
    sizes: Sequence[Tally],
    words: Callable[[int], str],
    counterexample: tuple[int, Finding, Any] | None,
    judge: Judge,
) -> dict[str, Any]:
    """The fields of a proof with these complete sizes. `words` describes a problem's own domain.

    A counterexample is its size, its finding and its instance.
    """
    whole = total(question.sense, sizes)
    covered = whole.size
    complete = (
        whole.cases == question.listed if question.graphs == "list" else covered == question.size
    )
    verdict, reason = "proved" if complete else "open", None
    domain = _graphs(judge, whole) if question.graphs else words(covered) if sizes else ""
    counts = [(whole.left_out[kind], text) for kind, text in _LEFT_OUT.items()]
    if left_out := [f"{n:,} case{'s' * (n > 1)} {text}" for n, text in counts if n]:
        domain += f", except for {' and '.join(left_out)}"
    instance = None if whole.unrated else whole.instance
    if counterexample:
        size, finding, instance = counterexample
        whole.count(finding, lambda: None)
        verdict, reason = "refuted", finding.reason
        domain = f"{domain}; and " * bool(domain) + f"one counterexample of size {size}"
    return {
        "verdict": verdict,
        "claim": judge.statement,
        "algorithms": [each.name for each in question.algorithms],
        "reason": reason,
        "domain": domain or "nothing",
        "size": None if question.graphs == "list" else covered,
        **whole.ratio_fields(),
        "ratio_of": " / ".join(question.quotient or ()) or None,
        "instance": instance,
        "sizes": [
            {"size": each.size, **each.ratio_fields(), "cases": each.cases} for each in sizes
        ],
    }


def _graphs(judge: Judge, whole: Tally) -> str:
    if not whole.cases:
        return ""
    question = judge.question
    vertices = f"at most {whole.size} {'vertex' if whole.size == 1 else 'vertices'}"
    if (kind := question.graph_class) is None:
        text = f"the {whole.cases:,} listed graph{'s' * (whole.cases > 1)}"
        if whole.cases != question.listed:
            text = f"the first {whole.cases:,} of the listed graphs in order of size"
        text += f", with {vertices}, each in its given labelling"
    else:
        text = f"every {kind.noun} with {vertices} ({whole.cases:,} in all)"
        if not question.labelled:
            text += ", up to isomorphism"
            text += ", in one labelling of each" * judge.may_depend_on_labels
    settings = [f"every vertex as the {name}" for name in question.vertex_fields]
    if settings := [*settings, *_held(question.held)]:
        text += f", with {', '.join(settings)} and all other fields at their defaults"
    return text


def _held(fields: Mapping[str, Any]) -> list[str]:
    return [
        f"{name} = {given if isinstance(given, str) else as_text(given)}"
        for name, given in sorted(fields.items())
    ]
