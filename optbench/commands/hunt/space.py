"""The instances that a hunt may try: of bounded size, in a class, with some fields fixed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from random import Random

from optbench.commands.hunt.drafts import Draft, columns, draft_of, fields_of, size_of
from optbench.commands.hunt.layout import Layout
from optbench.commands.settings import by_name, check_count
from optbench.problems import graph_classes, unknown
from optbench.problems.declaration import Family, Problem, drawn_only
from optbench.problems.defined.calls import DefinitionError
from optbench.problems.options import bind, parameters, scalar_fields
from optbench.solvers.control import Control
from optbench.validators.core.errors import InputError
from optbench.validators.core.records import Record

MAX_SIZE = 1000
_TINY = 12
_SAMPLE_SIZES = (3, 4, 5, 6, 7, 8, 9, 10)


class Space:
    """The `random` family shows which of the instance's fields are in use, and how."""

    def __init__(
        self, problem: Problem, size: int, options: Mapping[str, object], graphs: str | None = None
    ) -> None:
        self.kind: type[Record] = problem.checker.instance
        self.size, self.options = check_count("the size", size, most=MAX_SIZE), options
        self.fixed = {name: options[name] for name in options if name in self.kind.model_fields}
        self.families = {each.name: each for each in problem.families}
        if "random" not in self.families:
            advice = "; give `define` a random=" * (problem.parts is not None)
            raise InputError(f"{problem.name} has no family of instances to search{advice}")
        if graphs is not None and graphs not in graph_classes.CHOICES:
            raise unknown("class of graphs", graphs, graph_classes.CHOICES)
        self.graphs = graphs
        self.classes: dict[str, Callable[[Record], bool]] = {}
        """If there are any, an edited instance must belong to one of them."""
        self.layout = self._layout(self._first_family(problem.name))
        if problem.parts is not None:
            # A number that a user's `random` never varies, such as of machines, is a setting.
            for name in scalar_fields(self.kind):
                seen = self.layout.values.get((name,), [])
                if len(seen) > 1 and len(set(seen)) == 1 and type(seen[0]) in (int, Fraction):
                    self.fixed.setdefault(name, seen[0])

    def _first_family(self, problem: str) -> Family:
        """`random` or, where that gives no graphs and graphs are wanted, the first that does."""
        if self.graphs is None:
            return self.families["random"]
        for family in (self.families["random"], *self.families.values()):
            with suppress(InputError):
                if graph_classes.is_graph(self.build(family, 4, Random(0))):
                    return family
        raise InputError(f"--graphs is for a problem on graphs, and {problem} is not one")

    def _keep_to(self, names: Sequence[str]) -> None:
        """Stay within these families' classes, unless one of them names no class."""
        members = {name: test for name in names if (test := self.families[name].member)}
        self.classes = members if members.keys() == set(names) else {}

    @property
    def is_editable(self) -> bool:
        """Whether an edit can give an instance, or they can only be drawn."""
        return set(self.classes.values()) != {drawn_only}

    @property
    def within(self) -> str | None:
        """The class that it keeps to, in words."""
        families = f"the family {' or '.join(self.classes)}" if self.classes else None
        graphs = {"trees": "trees", "connected": "connected graphs"}.get(self.graphs or "")
        return " of ".join(filter(None, [graphs, families])) or None

    def admits(self, instance: Record, *, drawn: bool = False) -> bool:
        """Whether an instance is of the class. One that a family has drawn is of that family's."""
        if self.graphs is not None and not graph_classes.CHOICES[self.graphs](instance):
            return False
        return drawn or not self.classes or any(test(instance) for test in self.classes.values())

    def _layout(self, family: Family) -> Layout:
        samples, refusal = [], None
        for size in _SAMPLE_SIZES:
            try:
                samples.append(draft_of(self.build(family, size, Random(size))))
            except DefinitionError:
                raise
            except InputError as error:
                refusal = error
        if not samples:
            raise InputError(f"the family {family.name} gives no instance: {refusal}")
        return Layout(samples)

    def build(self, family: Family, size: int, rng: Random) -> Record:
        """An instance of a family, with the fixed fields."""
        fields = family.build(size, rng, **bind(family.build, self.options))
        own = parameters(family.build)
        return self.kind.parse(fields | {n: v for n, v in self.fixed.items() if n not in own})

    def fits(self, draft: Draft) -> bool:
        """A count in a list may stand for so many items, so the size bounds those too."""
        for pattern, column in columns(draft, int).items():
            most = max([self.size, *self.layout.values.get(pattern, ())])
            if "*" in pattern and any(slot.value > most for slot in column):
                return False
        return size_of(draft) <= self.size

    def widen(self, draft: Draft) -> None:
        """Make room for an instance that the user starts from."""
        counts = [c for pattern, c in columns(draft, int).items() if "*" in pattern]
        self.size = max(self.size, size_of(draft), *(slot.value for c in counts for slot in c))

    def instance(self, draft: Draft, *, drawn: bool = False) -> Record | None:
        """A draft's instance, or None if it is invalid, too large or outside the class."""
        if not self.fits(draft):
            return None
        try:
            instance = self.kind.parse(fields_of(draft) | self.fixed)
        except InputError:
            return None
        return instance if self.admits(instance, drawn=drawn) else None

    def layout_for(self, samples: Sequence[Draft]) -> Layout:
        """The layout under which to edit these drafts."""
        own = Layout(samples)
        return Layout([*self.layout.samples, *samples]) if self.layout.covers(own) else own

    def seeds(self, names: Sequence[str] | None, control: Control, *, plain: bool) -> list["Seeds"]:
        """The named families or all; if `plain`, only those with no field that `random` lacks.

        From then on, the space keeps to the classes of those that are named.
        """
        for name in names or ():
            by_name("family", name, self.families.values())
        self._keep_to(names or ())
        found = []
        for name in self.families if names is None else names:
            samples = list(self._small(self.families[name], control))
            if name in self.classes:
                # A size may be too small for the class, as 2 is for cycles.
                samples = [each for each in samples if self.instance(each[1])] or samples
            if names and not samples:
                raise InputError(f"the family {name} has no instance of size {self.size} or less")
            drafts = [draft for _, draft in samples]
            if drafts and (names or not plain or self.layout.covers(Layout(drafts))):
                sizes = [size for size, _ in samples]
                found.append(Seeds(self, self.families[name], sizes, self.layout_for(drafts)))
        return found

    def _small(self, family: Family, control: Control) -> Iterator[tuple[int, Draft]]:
        # Doubling sizes, so that a family that grows quickly is left before it builds a giant.
        halves = (-(-self.size // 2**steps) for steps in range(self.size.bit_length()))
        for size in sorted({*range(1, min(self.size, _TINY) + 1), *halves}):
            if size > _TINY and control.stopped:
                return
            with suppress(InputError):
                draft = draft_of(self.build(family, size, Random(size)))
                if size_of(draft) > self.size:
                    return
                if self.fits(draft):
                    yield size, draft


class Seeds:
    """A family's instances that lie in a space."""

    def __init__(self, space: Space, family: Family, sizes: list[int], layout: Layout) -> None:
        self.space, self.family, self.sizes, self.layout = space, family, sizes, layout

    def draw(self, size: int, rng: Random) -> Draft | None:
        """A random instance of this size, or None if the family has none."""
        with suppress(InputError):
            return draft_of(self.space.build(self.family, size, rng))
        return None
