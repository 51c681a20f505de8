"""The MPS format, free or in fixed columns."""

import itertools
import math
from collections.abc import Callable

from optbench.formats.lp.draft import Draft, Limit
from optbench.formats.lp.indicators import Indicator
from optbench.formats.lp.mps_dialects import fits_columns, fixed_fields, follow_pulp
from optbench.formats.source import Source
from optbench.formats.tables.numerals import is_numeric
from optbench.validators.core.errors import InputError

_SENSES = {"MIN": "min", "MINIMIZE": "min", "MAX": "max", "MAXIMIZE": "max"}
_VALUELESS = {
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (0, 1),
}
_UNSUPPORTED = {
    **dict.fromkeys(["SOS", "SETS", "SOSORG"], "special ordered sets"),
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"], "quadratic terms"),
    **dict.fromkeys(["SC", "SI"], "semi-continuous variables"),
    "CSECTION": "cones",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear functions",
    "SCENARIOS": "scenarios",
}
_FIRST_REMARK = {"ROWS": 2, "LAZYCONS": 2, "USERCUTS": 2, "BOUNDS": 3, "INDICATORS": 4}
"""The first word of a line that may be the "$" of a comment, where it is not the second."""


class _Reader:
    """Each section's method takes the words of one line."""

    def __init__(self, source: Source) -> None:
        self.source, self.draft = source, Draft(source)
        self.line, self.integer = 0, False
        self.goal: str | None = None
        self.has_sense = False
        self.kinds: dict[str, str] = {}
        self.variables: set[str] = set()
        self.given: dict[str, dict[str, Limit]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[str, str] = {}
        self.cuts: set[str] = set()
        self.conditional: set[str] = set()

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line)

    def misshapen(self, wanted: str, words: list[str]) -> InputError:
        return self.error(f"expected {wanted}, but found {' '.join(words)!r:.60}")

    def refuse_unsupported(self, word: str) -> None:
        if word in _UNSUPPORTED:
            raise self.error(f"{_UNSUPPORTED[word]} ({word}) are not supported in a linear program")

    def sense(self, words: list[str]) -> None:
        if len(words) != 1 or words[0].upper() not in _SENSES:
            raise self.misshapen("MIN or MAX", words)
        self.draft.sense, self.has_sense = _SENSES[words[0].upper()], True

    def objective(self, words: list[str]) -> None:
        self.goal = " ".join(words)

    def row(self, words: list[str]) -> None:
        if len(words) == 6 and words[0].upper() == "N":
            raise self.error("several objectives are not supported")
        if len(words) != 2 or words[0].upper() not in ("N", "E", "L", "G"):
            raise self.misshapen("N, E, L or G and a row's name", words)
        kind, name = words[0].upper(), words[1]
        if name in self.kinds:
            raise self.error(f"two rows are named {name!r}")
        self.kinds[name] = kind
        if kind == "N" and self.goal in (None, name):
            self.goal = name
            return
        if kind == "N":
            self.draft.note(f"{self.goal!r} is the objective; other N rows constrain nothing")
        self.draft.terms[name] = {}

    def cut(self, words: list[str]) -> None:
        self.row(words)
        self.cuts.add(words[1])
        self.draft.note("ignored: the user cuts, which exclude no integer solution")

    def indicator(self, words: list[str]) -> None:
        if len(words) != 4 or words[0].upper() != "IF":
            raise self.misshapen("an indicator constraint as IF, a row, a column and 0 or 1", words)
        _, row, name, value = words
        if self.kinds.get(row, "N") == "N" or row in self.cuts or row in self.conditional:
            raise self.error(f"{row!r} is not a constraint, or it has an indicator already")
        self.conditional.add(row)
        number = self.draft.number(value, self.line)
        self.draft.indicators.append(Indicator(row, name, number, self.line))

    def pairs(self, words: list[str]) -> list[tuple[str, str]]:
        """Rows with their numbers. Fortran writes an exponent with a D."""
        if len(words) not in (2, 4):
            raise self.misshapen("one or two rows, each with a number", words)
        for name in words[::2]:
            if name not in self.kinds:
                raise self.error(f"{name!r} is not a row")
        return list(zip(words[::2], map(_spelled, words[1::2]), strict=True))

    def column(self, words: list[str]) -> None:
        if (
            len(words) > 2
            and words[-2].strip("'").upper() == "MARKER"
            and words[-2] not in self.kinds
        ):
            marker = words[-1].strip("'").upper()
            self.refuse_unsupported(marker)
            if marker not in ("INTORG", "INTEND"):
                raise self.error(f"the marker {words[-1]:.40} is not supported")
            self.integer = marker == "INTORG"
            return
        name = words[0]
        self.variables.add(name)
        if self.integer:
            self.draft.integers[name] = None
        for row, text in self.pairs(words[1:]):
            terms = self.draft.objective if row == self.goal else self.draft.terms[row]
            if name in terms:
                raise self.error(f"{name!r} has two entries in the row {row!r}")
            terms[name] = self.draft.number(text, self.line)

    def in_first_set(self, section: str, names: list[str]) -> bool:
        """A file may hold several sets for a section, of which solvers take the first."""
        if not names or (first := self.sets.setdefault(section, names[0])) == names[0]:
            return True
        self.draft.note(f"ignored: {section} after its first set, {first!r:.40}")
        return False

    def side(self, section: str, words: list[str]) -> None:
        if not self.in_first_set(section, words[: len(words) % 2]):
            self.pairs(words[1:])
            return
        for row, text in self.pairs(words[len(words) % 2 :]):
            if row in self.given[section]:
                raise self.error(f"{section} names the row {row!r} twice")
            self.given[section][row] = self.draft.limit(text, self.line)
            if row == self.goal and section == "RHS":
                self.draft.offset = -self.draft.number(text, self.line)
                if self.draft.offset:
                    self.draft.note(
                        "the objective's constant is its RHS entry negated; "
                        "most solvers agree, but GLPK takes the other sign"
                    )
            elif row != self.goal:
                self.draft.check_range(row, *self.sides(row), self.line)

    def sides(self, row: str) -> tuple[Limit, Limit]:
        kind, side, span = (
            self.kinds[row],
            self.given["RHS"].get(row, 0),
            self.given["RANGES"].get(row),
        )
        if kind == "N":
            return -math.inf, math.inf
        if span is None:
            side = self.draft.loosened({"L": "<", "G": ">"}.get(kind, "="), side)
        if span is None or isinstance(side, float):
            return (-math.inf if kind == "L" else side), (math.inf if kind == "G" else side)
        width = self.draft.loosened("<", max(span, -span))
        upwards = kind == "G" or (kind == "E" and span > 0)
        if isinstance(width, float):
            return (side, math.inf) if upwards else (-math.inf, side)
        return (side, side + width) if upwards else (side - width, side)

    def bound(self, words: list[str]) -> None:
        kind, rest = words[0].upper(), words[1:]
        self.refuse_unsupported(kind)
        sides: tuple[Limit | None, Limit | None]
        if kind in _VALUELESS and 1 <= len(rest) <= 3:
            valued = len(rest) == 3 or (len(rest) == 2 and rest[1] not in self.variables)
            sides, rest = _VALUELESS[kind], rest[: len(rest) - valued]
        elif kind in ("LO", "UP", "FX", "LI", "UI") and 2 <= len(rest) <= 3:
            value = self.draft.limit(_spelled(rest.pop()), self.line)
            value = self.draft.loosened({"U": "<", "L": ">"}.get(kind[0], "="), value)
            sides = (None if kind[0] == "U" else value), (None if kind[0] == "L" else value)
        else:
            raise self.misshapen("a bound LO, UP, FX, FR, MI, PL, BV, LI or UI", words)
        name = rest.pop()
        if name not in self.variables:
            raise self.error(f"{name!r} is not a column")
        if not self.in_first_set("BOUNDS", rest):
            return
        self.draft.check_range(name, sides[0] or 0, sides[1] or 0, self.line)
        for side, known in zip(sides, (self.draft.lower, self.draft.upper), strict=True):
            if side is not None:
                known[name] = side
        if kind in ("BV", "LI", "UI"):
            self.draft.integers[name] = None

    def read(self, fixed: bool) -> Draft:
        readers: dict[str, Callable[[list[str]], None]] = {
            "NAME": lambda words: None,
            "OBJSENSE": self.sense,
            "OBJNAME": self.objective,
            "ROWS": self.row,
            "LAZYCONS": self.row,
            "USERCUTS": self.cut,
            "COLUMNS": self.column,
            "RHS": lambda words: self.side("RHS", words),
            "RANGES": lambda words: self.side("RANGES", words),
            "BOUNDS": self.bound,
            "INDICATORS": self.indicator,
        }
        section, lines = "", enumerate(self.source.text.split("\n"), 1)
        for line, text in lines:
            self.line, words = line, text.split()
            if not words or (words[0][0] == "*" and self.is_comment(section, text, words)):
                continue
            head, flush = words[0].upper(), not text[0].isspace()
            if section == "NAME" and len(words) == 1 and head in _SENSES:
                raise self.error(f"{words[0]} stands under NAME; it needs a line OBJSENSE above it")
            if head == "ENDATA" and (flush or len(words) == 1):
                self.mind_rest([(at, rest.split()) for at, rest in lines])
                return self.finished()
            titled = head[:3] in ("NAM", "OBJ") and (not self.kinds or (flush and len(words) == 2))
            if head in readers and (len(words) == 1 or titled):
                section, words = head, words[1:]
            elif not section or (len(words) == 1 and self.kinds and not section.startswith("OBJ")):
                self.refuse_unsupported(head)
                raise self.error(
                    f"{words[0]!r:.40} is not a section of a linear program's MPS file"
                )
            elif flush and head in _UNSUPPORTED and len(head) > 4 and head not in self.variables:
                self.refuse_unsupported(head)
            elif fixed and not section.startswith("OBJ"):
                words = fixed_fields(text)
            elif "$" in text:
                words = self.without_remark(section, words)
            if words:
                readers[section](words)
        raise self.error("there is no line ENDATA; is the file cut short?")

    def is_comment(self, section: str, text: str, words: list[str]) -> bool:
        """A star in the first column begins one. Further right, it may begin a name."""
        if text[0] == "*" or section not in ("COLUMNS", "RHS", "RANGES") or len(words) < 2:
            return True
        entries = itertools.pairwise(words[:3])
        data = any(row in self.kinds and is_numeric(_spelled(value)) for row, value in entries)
        return not (data or words[1].upper() == "'MARKER'")

    def without_remark(self, section: str, words: list[str]) -> list[str]:
        """A dollar sign in the place of a name begins a comment, unless it begins a name."""
        for at in range(_FIRST_REMARK.get(section, 1), len(words)):
            word = words[at]
            if word[0] == "$" and word not in self.kinds and word not in self.variables:
                return words[:at]
        return words

    def mind_rest(self, lines: list[tuple[int, list[str]]]) -> None:
        """Some writers put the quadratic part after the end of the linear one."""
        for line, words in lines:
            if words and words[0][0] != "*":
                self.line = line
                self.refuse_unsupported(words[0].upper())
                self.draft.note("ignored: the text after ENDATA")

    def finished(self) -> Draft:
        draft = self.draft
        if self.goal is not None and self.kinds.get(self.goal) != "N":
            raise self.error(f"the objective {self.goal!r} is not an N row")
        if not self.has_sense:
            follow_pulp(draft)
        draft.terms = {row: terms for row, terms in draft.terms.items() if row not in self.cuts}
        draft.sides = {row: self.sides(row) for row in draft.terms}
        for name, high in draft.upper.items():
            if high < 0 and name not in draft.lower:
                draft.lower[name] = -math.inf
                draft.note("a variable with only a negative upper bound gets the lower bound -inf")
        for name in draft.integers:
            if name not in draft.lower and name not in draft.upper:
                draft.upper[name] = 1
                draft.note("integer variables with no bounds are read as binary, as solvers do")
            elif name not in draft.upper:
                draft.note(
                    "an integer variable with only a lower bound has no upper one; "
                    "most solvers agree, but GLPK keeps the upper bound 1"
                )
        return draft


def _spelled(number: str) -> str:
    return number.replace("D", "e").replace("d", "e") if number[-1].isdigit() else number


def read_mps(source: Source) -> Draft:
    """The LP of the file. A right-hand side of the objective is its offset, negated."""
    before = list(source.notes)
    try:
        draft, form = _Reader(source).read(fixed=False), "MPS"
    except InputError:
        if not fits_columns(source.text):
            raise
        source.notes[:] = before
        draft, form = _Reader(source).read(fixed=True), "MPS in fixed columns"
    source.understood.append(form)
    return draft
