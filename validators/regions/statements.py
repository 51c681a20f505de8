"""What a user's problem says, written into a proof and read back without the user's code."""

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from optbench.validators.core.errors import Refuted, require
from optbench.validators.reading.json_text import as_text
from optbench.validators.regions.candidates import Piece
from optbench.validators.regions.domains import LINEAR, Branch, template
from optbench.validators.regions.records import Question, SizeProof, Statement
from optbench.validators.regions.rows import FIRST_UNKNOWN, ONE, OPTIMUM, Orthant
from optbench.validators.regions.spaces import Space


def _about_instances(entries: Any, width: int) -> bool:
    shaped = isinstance(entries, list | tuple) and len(entries) == width
    return shaped and {*map(type, entries)} == {int} and not any(entries[OPTIMUM:FIRST_UNKNOWN])


def check_rows(rows: Iterable[Any], width: int) -> None:
    """Refute what is no row about the unknowns."""
    wrong = (row for row in rows if not _about_instances(row, width) or row[0] not in (0, 1))
    require(next(wrong, None) is None, "a comparison is not one of the instance's unknowns")


def check_forms(forms: Iterable[Any], width: int) -> None:
    """Refute what is no linear form in the unknowns."""
    right = (_about_instances(form, width) and form[0] > 0 for form in forms)
    require(all(right), "a number is no linear form in the instance's unknowns")


def statement(
    space: Space, branch: Branch, solutions: Sequence[Any], candidates: bool
) -> Statement:
    """All that the check of a tree with these solutions asks of the problem."""
    guards: dict[Any, int] = {}
    forms: dict[Any, int] = {}

    def placed(pieces: Iterable[Piece]) -> tuple[tuple[tuple[int, ...], tuple[int, ...]], ...]:
        return tuple(
            (
                tuple(guards.setdefault(row, len(guards)) for row in piece.guards),
                tuple(forms.setdefault(form, len(forms)) for form in piece.forms),
            )
            for piece in pieces
        )

    values = tuple(placed(space.pieces(branch, each)) for each in solutions)
    listed = placed(space.table(branch).pieces) if candidates else None
    return Statement.model_construct(
        sense=space.sense,
        width=branch.orthant.width,
        positive=branch.orthant.positive,
        domain=branch.rows,
        fields=template(branch.fields),
        names=dict(branch.names),
        guards=tuple(guards),
        forms=tuple(forms),
        values=values,
        candidates=listed,
    )


class StatedSpace(Space):
    """The problem as a proof states it. Nothing has shown that it is the user's."""

    def __init__(self, proof: SizeProof) -> None:
        super().__init__()
        self._stated: dict[Branch, Statement] = {}
        self._values: dict[tuple[Branch, str], Any] = {}
        for tree in proof.trees:
            if (stated := tree.statement) is None:
                raise Refuted("the proof does not state its problem")
            require(len(stated.values) == len(tree.solutions), "a solution has no stated value")
            branch = _branch(stated)
            self.sense, self._stated[branch] = stated.sense, stated
            for solution, pieces in zip(tree.solutions, stated.values, strict=True):
                self._values[branch, as_text(solution)] = pieces
        senses = {each.sense for each in self._stated.values()}
        require(len(senses) <= 1, "the proof states both senses")

    def branches(self, size: int, question: Question) -> list[Branch]:
        return list(self._stated)

    def _read(self, branch: Branch, placed: Iterable[Any]) -> list[Piece]:
        guard, form = self._stated[branch].guards, self._stated[branch].forms
        try:
            return [Piece(tuple(guard[x] for x in a), tuple(form[x] for x in b)) for a, b in placed]
        except IndexError:
            raise Refuted("a stated value cites a row that is not there") from None

    def pieces(self, branch: Branch, solution: Any) -> list[Piece]:
        return self._read(branch, self._values[branch, as_text(solution)])

    def candidates(self, branch: Branch) -> list[Piece]:
        pieces = self._read(branch, self._stated[branch].candidates or ())
        require(all(piece.forms for piece in pieces), "a stated candidate has no value")
        return pieces

    def choices(self, *_: Any, **__: Any) -> NoReturn:
        raise Refuted("only the problem itself can tell that")

    instance = plain = words = choices


def _branch(stated: Statement) -> Branch:
    columns = {ONE, *range(FIRST_UNKNOWN, stated.width)}
    require({ONE} <= set(stated.positive) <= columns, "the stated domain has no such unknowns")
    check_rows(stated.domain + stated.guards, stated.width)
    check_forms([*stated.forms, *stated.names.values(), *_linear(stated.fields)], stated.width)
    return Branch(
        Orthant(stated.width, stated.positive), stated.domain, stated.fields, stated.names
    )


def _linear(data: Any) -> list[Any]:
    if isinstance(data, dict):
        return [data[LINEAR]] if LINEAR in data else _linear(list(data.values()))
    return [form for part in data for form in _linear(part)] if isinstance(data, list) else []
