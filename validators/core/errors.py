"""The exceptions for bad input, for a false claim, and for a hypothesis that fails."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The input cannot be used. The message names the file, the line and the cause.

    Args:
        cause: What is wrong, and what to do about it.
        file: The file in which it is wrong, if there is one.
        line: The line in that file, from 1.

    >>> print(InputError("a size must be positive", "items.csv", 3))
    items.csv, line 3: a size must be positive
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.cause}" if place else self.cause


class Refuted(Exception):
    """A solution or a certificate does not show what it is meant to show."""


class NotApplicable(Exception):
    """Raise this in an algorithm for an instance outside its hypotheses, or those of its theorem.

    >>> import optbench
    >>> def on_trees(instance):
    ...     raise NotApplicable("the graph is not a tree")
    >>> optbench.certify("burning", example="karate", algorithm=on_trees).checks[0].verdict
    'not-applicable'
    """


def require(condition: object, reason: str) -> None:
    """Refute the claim being checked unless the condition holds."""
    if not condition:
        raise Refuted(reason)


def unknown(noun: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones."""
    names = list(known)
    close = difflib.get_close_matches(str(name), names, n=1)
    advice = f"did you mean {close[0]}? The" if close else "the"
    return InputError(
        f"unknown {noun} {name!r}; {advice} choices are: {', '.join(names) or 'none'}"
    )
