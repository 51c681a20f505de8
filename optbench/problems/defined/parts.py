"""The functions that a user hands to `define`, called with the user's own types and checked."""

import numbers
import tempfile
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import Any

from optbench.formats.source import Reading, Source, paused_collector
from optbench.problems.defined import adopting
from optbench.problems.defined.calls import Invalid, mistake, returning_line, running
from optbench.problems.defined.classes import fields_of
from optbench.problems.defined.instances import Hints, Instance
from optbench.problems.defined.models import Stated, stated
from optbench.validators import lp
from optbench.validators.core.checker import Sense
from optbench.validators.core.errors import InputError, Refuted
from optbench.validators.core.exact import Exact, rational
from optbench.validators.defined.records import exact_data
from optbench.validators.regions.defined import Functions
from optbench.validators.regions.runs import Refusal

Function = Callable[..., Any]


@dataclass(frozen=True)
class Parts:
    """The arguments of `define`. They are all that a worker needs to define the problem again."""

    name: str
    sense: Sense
    instance: type
    value: Function | None
    model: Function | None
    decode: Function | None
    solutions: Function | None
    random: Function | None
    domain: Function | None
    read: Function | None
    plot: Function | None
    algorithms: Mapping[str, Any]
    examples: Mapping[str, Any]
    summary: str
    value_name: str
    hints: Hints = field(default_factory=dict)

    def functions(self) -> list[Any]:
        """The user's class and functions."""
        algorithms = (each[0] if type(each) is tuple else each for each in self.algorithms.values())
        listed = (*vars(self).values(), *algorithms, *self.examples.values(), *self.hints)
        return list(filter(callable, listed))

    def value_of(self, instance: Instance, solution: Any) -> Exact:
        """The objective. Raises Refuted for what is no solution."""
        if self.value is None:
            return self._by_model(instance, solution)
        with running("value", self.value, Invalid):
            return self._exact(instance.fresh(), exact_data(solution))

    def _exact(self, given: Any, solution: Any) -> Exact:
        assert self.value is not None
        found = self.value(given, solution)
        if type(found) is int or type(found) is Fraction:
            return found.numerator if found.denominator == 1 else found
        if isinstance(found, numbers.Rational | Decimal) and not isinstance(found, bool):
            return rational(found)
        if isinstance(found, numbers.Real) and not isinstance(found, bool):
            cause = f"the float {found}, which is not exact. Use int and Fraction throughout: "
            cause += "the quotient a / b of two ints is a float, and Fraction(a, b) is not"
        else:
            cause = "nothing" if found is None else f"{found!r:.40}"
            cause += ". It must return an int or a Fraction, or raise optbench.Invalid"
        line = returning_line(self.value, given, solution)
        raise mistake(f"value returned {cause}", self.value, line)

    def _by_model(self, instance: Instance, solution: Any) -> Exact:
        if not isinstance(solution, Mapping):
            raise Refuted("a solution is a dict that gives the variables their values")
        model = self.model_of(instance)
        try:
            point = lp.Point.parse({"values": model.by_name(solution)})
        except InputError as error:
            raise Refuted(error.cause) from None
        return rational(lp.CHECKER.value(model.lp, point))

    def candidates(self, instance: Instance) -> Generator[tuple[Any, Exact | None]]:
        """Each of the user's candidates with its value, or with None if `value` rejects it."""
        assert self.solutions is not None
        given = instance.fresh()
        with running("solutions", self.solutions):
            listed = self.solutions(instance.fresh())
            if not isinstance(listed, Iterable):
                raise mistake(f"solutions returned {listed!r:.40}, not a list", self.solutions)
            for solution in listed:
                try:
                    value = self._exact(given, solution)
                except Invalid:
                    value = None
                except Exception:
                    with running("value", self.value):
                        raise
                yield solution, value

    def model_of(self, instance: Instance) -> Stated:
        """The instance's model, which is built once."""
        if "model" not in instance._built:
            assert self.model is not None
            with running("model", self.model):
                returned = self.model(instance.fresh())
            try:
                with paused_collector():
                    built = stated(returned, self.sense)
            except InputError as error:
                raise mistake(f"model gives no LP: {error}", self.model) from None
            if arrange := instance._built.get("arrange"):  # a proof has its own order of rows
                built = replace(built, lp=arrange(built.lp))
            instance._built["model"] = built
        found: Stated = instance._built["model"]
        return found

    def decoded(self, instance: Instance, values: Mapping[str, Exact]) -> Any:
        """The solution that a point of the model stands for."""
        point = self.model_of(instance).by_label(values)
        if self.decode is None:
            return point
        with running("decode", self.decode):
            solution = self.decode(instance.fresh(), point)
            if solution is None:
                raise mistake("decode returned nothing", self.decode)
            return exact_data(solution)

    def drawn(self, record: type[Instance], size: int, rng: Random) -> dict[str, Any]:
        """The fields of a random instance."""
        assert self.random is not None
        with running("random", self.random):
            return _fields(record, "random", self.random, self.random(size, rng))

    def over_unknowns(self, record: type[Instance]) -> Functions:
        """What `prove` runs on unknowns."""

        def block(part: str) -> AbstractContextManager[None]:
            return running(part, getattr(self, part), Refusal)

        def domain(size: int, pick: object) -> dict[str, Any]:
            assert self.domain is not None
            with block("domain"):
                found = self.domain(size, pick)
                if isinstance(found, Mapping):
                    return dict(record.by_names(found))
                return fields_of(found) or _fields(record, "domain", self.domain, found)

        return Functions(self.sense, record, domain, self.value, self.solutions, self.model, block)

    def reading(self, record: type[Instance], file: Source) -> Reading:
        """A file in the user's own format. One that came in a request or a task has no path."""
        assert self.read is not None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(file.name)
            if not _holds(path, file.data):
                path = Path(folder, path.name.removesuffix(".gz") or "input")
                path.write_bytes(file.data)
            try:
                with running("read", self.read, InputError, Invalid):
                    return Reading(_fields(record, "read", self.read, self.read(path)))
            except Invalid as error:
                raise file.error(str(error)) from None
            except InputError as error:
                raise file.error(str(error)) if error.file else error from None


def _holds(path: Path, data: bytes) -> bool:
    with suppress(OSError, ValueError):
        return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
    return False


def _fields(record: type[Instance], part: str, function: Function, returned: Any) -> dict[str, Any]:
    if isinstance(returned, Mapping):
        return adopting.from_mapping(record, returned).fields
    from optbench.problems.defined.graph import adopt

    reading = adopting.from_object(returned) or (
        adopt(returned) if hasattr(returned, "adj") else None
    )
    if reading is None:
        cause = f"{part} must return a dict of the instance's fields, not {returned!r:.40}"
        raise mistake(cause, function)
    return reading.fields
