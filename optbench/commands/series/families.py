"""What a series solves at each size: the LP that a user's function gives, or a problem's instance.

A family is sent to the workers, and gives back each size's row as JSON data.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from optbench.commands.generate import generated
from optbench.commands.relax import chosen_lp, relax
from optbench.commands.settings import by_name
from optbench.commands.solve import solve, solve_loaded
from optbench.problems import NAMES, problem_named
from optbench.problems.declaration import Problem
from optbench.problems.defined.calls import DefinitionError, mistake, returning_line, running
from optbench.problems.defined.models import stated
from optbench.problems.loading import Loaded
from optbench.problems.options import bind, flag, parameters, refuse_unknown, scalar_fields
from optbench.results.result import Result
from optbench.solvers.control import Control
from optbench.user_code.named_code import UserCode
from optbench.user_code.problems import Reference
from optbench.validators.audit.allowance import length_of
from optbench.validators.audit.series import size_field
from optbench.validators.core.effort import steps_so_far
from optbench.validators.core.errors import InputError


class Row(NamedTuple):
    """One size, as it is saved."""

    fields: dict[str, Any]
    steps: int = 0
    """The kernel's work on it, which `verify` must be allowed again."""
    length: int = 0
    """Its bytes in a file."""

    @classmethod
    def of(cls, size: int, result: Result, reason: str | None, first_step: int) -> "Row":
        """A whole result. Its duals are kept only as fractions."""
        fields = {"size": size, "reason": reason, **result.to_dict()}
        fields.pop("duals", None)
        return cls(fields, steps_so_far() - first_step, length_of(fields))

    @classmethod
    def failed(cls, size: int, reason: str) -> "Row":
        """A size that gave nothing to solve."""
        empty = {"proof": "none", "value": None, "exact_value": None}
        return cls({"size": size, "reason": reason, "status": "error", **empty})


class Family(Protocol):
    """Something to solve at every size."""

    def prepare(self, control: Control) -> None:
        """Raise InputError for a mistake that no size could get past."""

    def row(self, size: int, control: Control) -> Row:
        """Raises InputError if this size has nothing to solve."""


@dataclass(frozen=True)
class FunctionFamily:
    """FUNC(k) gives an LP or ILP."""

    name: str
    code: UserCode | Callable[..., Any]
    options: Mapping[str, object]

    def _function(self) -> Callable[..., Any]:
        if not isinstance(self.code, UserCode):
            return self.code
        found = self.code.find("function", lambda x: callable(x) or isinstance(x, Problem))
        if isinstance(found, Problem):
            raise InputError(f"{self.name} is a problem, so name its instances: --family random")
        function: Callable[..., Any] = found
        return function

    def prepare(self, control: Control) -> None:
        """The function can be imported, and takes a size and the options."""
        function = self._function()
        try:
            inspect.signature(function).bind(1, **self.options)
        except TypeError as error:
            given = " and ".join(["a size", *map(flag, self.options)])
            raise self._placed(f"cannot be called with {given}: {error}", function) from None
        except ValueError:
            pass  # a function written in C may have no signature

    def row(self, size: int, control: Control) -> Row:
        """An LP with no optimum is proved to have none, and its reason has the user's line."""
        function, first_step = self._function(), steps_so_far()
        with running(self._called(size), function):
            returned = function(size, **self.options)
        try:
            # A generator of constraints runs more of the user's code.
            with running(self._called(size), function, InputError):
                model = stated(returned)
        except DefinitionError:
            raise
        except InputError as error:
            cause = "returned nothing" if returned is None else f"gave no LP: {error}"
            raise self._placed(cause, function, size) from None
        result = solve_loaded(problem_named("lp"), Loaded(model.lp, model.notes), control)
        reason = None
        if result.status in ("infeasible", "unbounded"):
            reason = str(self._placed(f"gave an LP that is {result.status}", function, size))
        return Row.of(size, result, reason, first_step)

    def _called(self, size: int | None) -> str:
        return self.name.rpartition(":")[2] + ("" if size is None else f"({size})")

    def _placed(self, cause: str, function: Any, size: int | None = None) -> InputError:
        """An error at the line from which the function returns, or else at its first."""
        cause = f"{self._called(size)} {cause}"
        inner = inspect.unwrap(getattr(function, "func", function))
        if not hasattr(inner, "__code__"):
            return InputError(cause)
        line = None
        if size is not None and inner is function:
            with running(self._called(size), function):
                line = returning_line(function, size, **self.options)
        return mistake(cause, function, line)


@dataclass(frozen=True)
class ProblemFamily:
    """A problem's generated instances, or an LP of it whose whole input is one number."""

    reference: Reference
    family: str | None
    model: str | None
    over: str | None
    """The field that the size sets, if there is no generator."""
    options: Mapping[str, Any]

    @classmethod
    def of(
        cls, problem: Problem, family: str | None, model: str | None, options: Mapping[str, Any]
    ) -> "ProblemFamily":
        """Raises InputError for a name or an option that the problem does not have."""
        builders = [] if family is None else [by_name("family", family, problem.families).build]
        read_by = problem
        if model is not None or (family is None and problem.checker.standalone_lps):
            read_by, model = chosen_lp(problem, model, no_input=True)
        kind = read_by.checker.instance
        over = size_field(kind) if family is None and problem.name in NAMES else None
        if family is None and over is None:
            choices = ", ".join(each.name for each in problem.families) or "none"
            raise InputError(f"name a family of {problem.name} with --family; it has: {choices}")
        if family is not None and read_by is not problem:
            raise InputError(f"the {model} LP takes only a size, and no --family")
        if over in options:
            raise InputError(f"the series itself sets {flag(str(over))}; give --sizes")
        found = cls(Reference.to(problem), family, model, over, options)
        takers = [found._search, *builders]
        refuse_unknown(options, [*scalar_fields(kind), *(n for f in takers for n in parameters(f))])
        for taker in takers:
            bind(taker, options)
        return found

    @property
    def _search(self) -> Callable[..., Any]:
        problem = self.reference.problem
        return problem.solve if self.model is None else problem.relaxations[self.model]

    def prepare(self, control: Control) -> None:
        """Everything was checked when the family was made."""

    def row(self, size: int, control: Control) -> Row:
        """The size's optimum, or that of the named LP."""
        problem, first_step = self.reference.problem, steps_so_far()
        instance, options = None, {**self.options, str(self.over): size}
        if self.family is not None:
            steering = parameters(self._search)
            shaping = {name: value for name, value in self.options.items() if name not in steering}
            instance = generated(problem, self.family, size, control.seed, shaping)
            options = {name: value for name, value in self.options.items() if name in steering}
        options |= {"time_limit": control.remaining, "interrupt": control.interrupt}
        options |= {"seed": control.seed, "threads": control.threads}
        if self.model is None:
            result = solve(problem, instance, **options)
        else:
            result = relax(problem, instance, model=self.model, **options)
        no_optimum = result.status in ("infeasible", "unbounded")
        return Row.of(size, result, f"it is {result.status}" if no_optimum else None, first_step)
