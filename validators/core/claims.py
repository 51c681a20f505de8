"""A saved result, and how much of it the kernel can show."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from pydantic import ConfigDict

from optbench.validators.core.checker import Checker, Duals, Proof, Status
from optbench.validators.core.errors import InputError, Refuted, require
from optbench.validators.core.exact import Exact, Root, Rounded, Value, plain_number, rational
from optbench.validators.core.records import Count, Key, Rational, Record

FORMAT = 1
"""The version of every saved file."""

Part = TypeVar("Part", bound=Record)


class Claim(Record):
    """The fields of a result that assert something. The others, such as `seconds`, are not read."""

    model_config = ConfigDict(extra="ignore")

    format: Literal[1]
    problem: str
    status: Status
    proof: Proof
    value: Rational | None
    bound: Rational | None
    exact_value: Rational | None
    exact_bound: Rational | None
    solution: Any
    certificate: Any = None
    model: str | None = None
    at: Rational | None = None
    duals: dict[str, dict[Key, Rational | None]] | None = None
    exact_duals: dict[str, dict[Key, Rational]] | None = None
    check_steps: Count | None = None


@dataclass(frozen=True)
class Shown:
    """What the kernel has itself established, and from what."""

    checker: Checker[Any, Any, Any]
    instance: Record
    solution: Record | None
    certificate: Record | None
    value: Value | None
    bound: Value
    status: Status
    stated_bound: Value

    @property
    def whole(self) -> bool:
        """Whether that is all of the claim, so that nothing rests on an unchecked solver."""
        return self.checker.no_worse(self.stated_bound, self.bound)


def check_claim(checker: Checker[Any, Any, Any], instance: Record, claim: Claim) -> Shown:
    """Work out value and bound again, and refute a claim that goes beyond them."""
    checker = checker.on(instance)
    solution = _part(checker.solution, claim.solution, "solution")
    certificate = _part(checker.certificate, claim.certificate, "certificate")
    value = None if solution is None else checker.value(instance, solution)
    require(
        spells(value, claim.value, claim.exact_value),
        f"the result states the value {_stated(claim.value, claim.exact_value)}, "
        f"but its solution has the value {plain_number(value)}",
    )
    bound = checker.bound(instance, certificate)
    status = checker.status(value, bound)
    stated = _stated_bound(checker, claim, value, bound)
    implied = checker.status(value, stated)
    require(claim.status == implied, f"value and bound give {implied!r}, not {claim.status!r}")
    shown = Shown(checker, instance, solution, certificate, value, bound, status, stated)
    require(
        shown.whole or claim.proof == "solver",
        f"the result states the bound {_stated(claim.bound, claim.exact_bound)}, "
        f"but its certificate shows only {plain_number(bound)}",
    )
    if claim.duals is not None or claim.exact_duals is not None:
        duals = (certificate is not None and checker.duals(instance, certificate)) or {}
        _check_duals("duals", claim.duals, duals, stated_as)
        _check_duals("exact_duals", claim.exact_duals, duals, rational)
    return shown


def _part(kind: type[Part], data: object, name: str) -> Part | None:
    try:
        return None if data is None else kind.parse(data)
    except InputError as error:
        raise Refuted(f"the {name} is malformed: {error}") from None


def stated_as(value: Value | None) -> Exact | None:
    """What is read back from a field that holds the nearest JSON number."""
    nearest = plain_number(value)
    return None if nearest is None else rational(nearest)


def spells(value: Value | None, number: Exact | None, exact: Exact | None) -> bool:
    """Whether the two fields are how this value is written."""
    is_exact = isinstance(value, Exact) and not isinstance(value, Rounded)
    return number == stated_as(value) and exact == (value if is_exact else None)


def _stated(number: Exact | None, exact: Exact | None) -> str:
    if exact is None or spells(exact, number, exact):
        return str(plain_number(number))
    return f"{plain_number(number)} (and exactly {plain_number(exact)})"


def _stated_bound(
    checker: Checker[Any, Any, Any], claim: Claim, value: Value | None, shown: Value
) -> Value:
    if claim.bound is None and claim.exact_bound is None:
        # An irrational beyond a float's range is spelled so too.
        for huge in (value, shown) if claim.status == "optimal" else (shown,):
            if claim.proof != "none" and isinstance(huge, Root) and spells(huge, None, None):
                return huge
        return checker.worst if claim.status == "infeasible" else -checker.worst
    # An irrational bound is stated by its nearest float, which names one of the two known values.
    likely = (value, shown) if claim.status == "optimal" else (shown, value)
    for known in (claim.exact_bound, *likely):
        if known is not None and spells(known, claim.bound, claim.exact_bound):
            return known
    if claim.exact_bound is None and claim.bound is not None:
        return claim.bound
    raise Refuted("bound and exact_bound are different numbers")


def _check_duals(
    field: str,
    stated: Mapping[str, Mapping[str, Exact | None]] | None,
    duals: Duals,
    written: Callable[[Exact], Exact | None],
) -> None:
    """A label that is left out, on either side, has the dual 0."""
    if stated is None:
        return
    for group in dict.fromkeys([*duals, *stated]):
        given = stated.get(group, {})
        found = {str(label): written(dual) for label, dual in duals.get(group, {}).items() if dual}
        for label in dict.fromkeys([*found, *given]):
            if given.get(label, 0) != found.get(label, 0):
                dual = plain_number(found.get(label, 0))
                raise Refuted(f"in `{field}`, {group}[{label}] is not the certificate's {dual}")
