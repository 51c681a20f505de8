"""The audit of one saved file: each result and check in it goes to the kernel's core."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from optbench.validators.audit.allowance import Allowance
from optbench.validators.audit.problems import Document, Lookup, Trusted
from optbench.validators.core.checker import Checker
from optbench.validators.core.claims import Claim, Shown, check_claim
from optbench.validators.core.effort import Effort, TooLong, metered
from optbench.validators.core.errors import Refuted, require
from optbench.validators.core.exact import Value
from optbench.validators.core.given import Given, lp_estimate, main_lp, versus_estimate
from optbench.validators.core.guarantees import NO_GUARANTEE
from optbench.validators.core.records import Record
from optbench.validators.core.repeats import confirmed
from optbench.validators.core.reports import recheck
from optbench.validators.core.saved_check import Finding, SavedCheck
from optbench.validators.core.stated_runs import check_stated_value


@dataclass(frozen=True)
class AuditedResult:
    """A result, and what the kernel has shown of it."""

    claim: Claim
    shown: Shown
    trusted: Trusted


@dataclass
class AuditedCheck:
    """A check, the optimum that it was held to, and how far it is shown."""

    saved: SavedCheck
    optimum: AuditedResult
    finding: Finding
    repeatable: bool
    """Whether running its algorithm on the optimum's instance should give it again."""
    given: Given = field(default_factory=dict)
    """The values of LP and B that it was judged with."""
    repeated: bool = False

    def confirm(self, again: Document) -> None:
        """Hold it to the check that running its algorithm again has given."""
        with _about(self.saved):
            self.finding = confirmed(self.saved, self.finding, SavedCheck.parse(again))
        self.repeated = True


@contextmanager
def blaming(part: str) -> Iterator[None]:
    """Name the part of a file that a refusal within is about."""
    try:
        yield
    except Refuted as reason:
        raise Refuted(f"{part}: {reason}") from None


def _about(check: SavedCheck) -> AbstractContextManager[None]:
    return blaming(f"the check of {check.algorithm!r:.60}")


@dataclass
class Audit:
    """Raises Refuted on the first claim that does not follow, and gathers what is shown."""

    problem: str
    lookup: Lookup
    allowance: Allowance
    given: Record | None = None
    """The user's own copy of the instance."""
    results: list[AuditedResult] = field(default_factory=list)
    checks: list[AuditedCheck] = field(default_factory=list)
    scope: str = ""
    """Which results were checked, where the file is more than one: " for the optimum"."""
    remarks: list[str] = field(default_factory=list)
    not_shown: list[str] = field(default_factory=list)
    """What a kind of file says beside its claims."""
    assumed: list[str] = field(default_factory=list)
    """What its claims rest on but is not shown, so that it is verified only in part."""

    def result(
        self, saved: Document, instance: Record | None, trusted: Trusted | None = None
    ) -> AuditedResult:
        """Check a result against an instance or, with none, against its own."""
        claim = Claim.parse(saved)
        require(claim.problem == self.problem, "it names two problems")
        require(claim.model is not None or claim.at is None, "it has an `at`, but names no LP")
        self.allowance.grant(claim.check_steps)
        trusted = trusted or self.lookup(saved)
        checker = trusted.checker
        if claim.model is not None:
            checker = checker.relaxation(claim.model, claim.at)
        if instance is None:
            require("instance" in saved, "it holds no instance; give one with --instance")
            instance = checker.instance.parse(saved["instance"])
        elif not isinstance(instance, checker.instance):
            raise Refuted(f"the {claim.model} LP is not about an instance of {self.problem}")
        unbounded = claim.bound is None and claim.exact_bound is None and claim.proof == "none"
        if unbounded and claim.status != "infeasible" and self.allowance.is_default:
            checker = self._with_optional_bound(checker.on(instance))
        self.results.append(AuditedResult(claim, check_claim(checker, instance, claim), trusted))
        if trusted.assumed and trusted.assumed not in self.assumed:
            self.assumed.append(trusted.assumed)
        return self.results[-1]

    def _with_optional_bound(self, checker: Checker[Any, Any, Any]) -> Checker[Any, Any, Any]:
        """A run that stopped before its check states no bound, so its claim needs none."""

        def bound(instance: Record, certificate: Record | None) -> Value:
            try:
                with metered(Effort(int(self.allowance.left // 2), tick=self.allowance)):
                    return checker.bound(instance, certificate)
            except TooLong:
                self.not_shown.append("any bound, since its check needs a higher --work-limit")
                return -checker.worst

        return replace(checker, bound=bound)

    def check(
        self,
        entry: Document,
        optimum: AuditedResult,
        *,
        abridged: bool = False,
        against_adversary: bool = False,
    ) -> AuditedCheck:
        """Judge a check again. An abridged one may leave out its solution."""
        saved = SavedCheck.parse(entry)
        with _about(saved):
            given, shown = self._given(saved, optimum, abridged), optimum.shown
            if optimum.trusted.knows_values:
                finding = recheck(saved, shown, optimum.trusted.theorems, given, abridged=abridged)
            else:
                held = NO_GUARANTEE
                held = saved.claim.in_place_of(held, shown.checker.sense) if saved.claim else held
                check_stated_value(saved, shown, replace(held, given=given))
                finding = Finding("stated", ("unjudged",))
        # A game against an adversary that broke off has left no instance to run on.
        repeatable = saved.is_measured or saved.options is not None or not against_adversary
        repeatable &= saved.claim is None or saved.claim.denominator != "B" or "B" in given
        self.checks.append(AuditedCheck(saved, optimum, finding, repeatable, given))
        return self.checks[-1]

    def _given(self, saved: SavedCheck, optimum: AuditedResult, abridged: bool) -> Given:
        """The values of LP and B, from the proof and the check that a check holds of them."""
        given, checker, instance = {}, optimum.shown.checker, optimum.shown.instance
        if saved.relaxation is not None:
            with blaming("its LP"):
                name, main = saved.relaxation.get("model"), main_lp(checker)
                whole = main is not None and name == main and saved.relaxation.get("at") is None
                require(whole, "it is not the LP that `relax` solves by default")
                lp = self.result(saved.relaxation, instance, optimum.trusted).shown
                require(saved.proof != "exact" or lp.whole, "its proof is not exact")
            given["LP"] = lp_estimate(lp.checker, lp.value, lp.stated_bound)
        if saved.versus is not None:
            asked = saved.claim is not None and saved.claim.denominator == "B"
            require(asked, "it has a second algorithm, but is not compared with one")
            claim = SavedCheck.parse(saved.versus).claim
            plain = claim is None or (claim.numerator, claim.denominator) == ("ALG", "OPT")
            require(plain, "its second algorithm is not held against the optimum")
            second = self.check(saved.versus, optimum, abridged=abridged).saved
            require(saved.proof != "exact" or not second.is_sampled, "its proof is not exact")
            if estimate := versus_estimate(saved.versus, checker, instance):
                given["B"] = estimate
        return given
