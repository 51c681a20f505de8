"""The parts that a problem names. The CLI, the service and the reports know nothing else of it.

The keyword-only parameters of a reader, solver, algorithm, family or adversary are its options.
They are validated by their annotations and offered on the command line. `str` of an instance gives
its size in a few words, and `str` of a certificate says in a line why it proves its bound.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from optbench.formats.source import Reading
from optbench.lp_models.model import Model
from optbench.problems import problem_named
from optbench.problems.challenge import Challenge
from optbench.problems.formulation import Formulation
from optbench.solvers.context import DEFAULT_WORK
from optbench.solvers.outcome import Outcome
from optbench.validators.core.checker import Checker
from optbench.validators.core.exact import Exact
from optbench.validators.core.theorems import Theorem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from optbench.lp_models.vipr import Infeasibility, Optimality
    from optbench.validators.defined.checks import Definition


@dataclass(frozen=True)
class Algorithm:
    """An algorithm, beside the kernel's statement of what it guarantees."""

    name: str
    run: Callable[..., Any]
    """(instance, context, **options) -> solution. If online: (setting, context, ...) -> policy."""
    source: str = ""
    oracle: bool = False
    """Whether its paper has it call an exact solver, which the declaration then passes in."""
    guess: str | None = None
    """The option that takes a guess of the optimum. `certify` gives the best value known."""
    work: float = DEFAULT_WORK
    theorem: Theorem = field(default_factory=Theorem)
    """From the kernel's table for a built-in algorithm, and else whatever its author claims."""
    users_function: Callable[..., Any] | None = None
    """(instance) -> solution, which is run in the place of `run` as any code of a user's is."""

    @property
    def online(self) -> bool:
        """Whether it is shown its input a step at a time."""
        return self.theorem.online

    @property
    def promise(self) -> str:
        """Its guarantee in general."""
        return self.theorem.statement


def with_theorems(theorems: Mapping[str, Theorem], *algorithms: Algorithm) -> tuple[Algorithm, ...]:
    """Built-in algorithms, each with the kernel's theorem of its name."""
    return tuple(replace(each, theorem=theorems[each.name]) for each in algorithms)


@dataclass(frozen=True)
class Family:
    """A generator of instances."""

    name: str
    build: Callable[..., dict[str, Any]]
    """(size, random.Random, **options) -> fields. Its docstring's first line is shown to users."""
    member: Callable[[Any], bool] | None = None
    """For a family that names a class, such as trees: whether an instance belongs to it.
    Without one, its instances are only starting points, which a search may edit freely."""


def drawn_only(_instance: object) -> bool:
    """The `member` of a class that no test can tell, so that its instances are never edited."""
    return False


@dataclass(frozen=True)
class Adversary:
    """A lower-bound construction, which `certify` plays against any algorithm."""

    name: str
    build: Callable[..., Iterable[Challenge]]
    """(size, **options) -> challenges. The one on which an algorithm does worst is reported."""
    promise: str
    """What it forces, and on which algorithms."""
    source: str = ""
    size: int = 10
    """The size when none is given."""


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """One problem's parts, from every layer."""

    name: str
    summary: str
    value_name: str
    """What the objective is called, such as "burning number"."""
    checker: Checker[Any, Any, Any]
    solve: Callable[..., Outcome]
    """(instance, control, **options). On Stop it returns the best so far."""
    draw: "Callable[[Figure, Any, Any, Any], None]"
    """(figure, instance, solution, certificate); the last two may be None."""
    read: Callable[..., Reading] | None = None
    """(source, **options), for any file that is not a JSON object."""
    adopt: Callable[..., Reading | None] | None = None
    """(object, **options), for foreign JSON and Python objects; None if it is not one of those."""
    relaxations: Mapping[str, Callable[..., Outcome]] = field(default_factory=dict)
    """(instance, control, at, **options), under the names of the checker's relaxations."""
    formulations: Mapping[str, Formulation] = field(default_factory=dict)
    """Those relaxations that are linear programs, written out, under the same names."""
    model: Callable[[Any, Exact | None], Model] | None = None
    """The ILP whose optimum is the problem's or, given `--at`, the decision model."""
    no_model: str = ""
    """Why there is no ILP, for the refusal of `export`."""
    vipr: "Callable[[Any, Any], Infeasibility | Optimality] | None" = None
    """(instance, certificate) -> the same proof about an ILP, for `--vipr`."""
    algorithms: tuple[Algorithm, ...] = ()
    families: tuple[Family, ...] = ()
    adversaries: tuple[Adversary, ...] = ()
    examples: Mapping[str, Callable[[], object]] = field(default_factory=dict)
    """Small instances that need no file."""
    definition: "Definition | None" = None
    """For a user's problem, what the kernel is given of it."""
    parts: Any = None
    """For a user's problem, the arguments of `define`."""

    def __repr__(self) -> str:
        return f"<Problem {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A built-in problem is pickled by its name, so that its results can be pickled."""
        if self.parts is not None:
            raise TypeError(f"{self.name} is a user's problem; save its results as JSON instead")
        return problem_named, (self.name,)
