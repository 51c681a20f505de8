"""The one interface between an online algorithm and its input.

The algorithm is built from the public setting and then called once per observation. It is never
handed the instance or anything that refers to it, so there is no future to read.
"""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

from optbench.validators.core.chance import Coins
from optbench.validators.core.exact import Value

Instance = TypeVar("Instance")
Outcome = TypeVar("Outcome")

Game: TypeAlias = Generator[Any, Any, Outcome]
"""Yields each observation, is sent the move, raises Refuted on an illegal one."""

Policy: TypeAlias = Callable[[Any], Any]
"""Answers an observation with a move."""

Trace: TypeAlias = tuple[tuple[Any, Any], ...]
"""Each observation, with the move that answered it."""


@dataclass(frozen=True)
class Rules(Generic[Instance, Outcome]):
    """How one problem reveals its input."""

    setting: Callable[[Instance], Any]
    """What the algorithm knows from the start."""
    game: Callable[[Instance, Coins], Game[Outcome]]
    """Plays out the instance and returns the solution. Coins give a random order of arrival."""
    random_order: bool = False
    """Whether the game draws on its coins, so that only an expectation says anything."""
    expected_optimum: bool = False
    """Whether the optimum is itself an expectation over those coins, which a lucky run beats."""
    prefix_optima: Callable[[Instance, Any], Sequence[tuple[Value, Value]]] | None = None
    """Where guarantees hold after every arrival: the interval that a certificate shows for the
    optimum of each prefix. The problem's evaluations are then `prefixes.Stepwise`."""


def play(game: Game[Outcome], policy: Policy) -> tuple[Outcome, Trace]:
    """Run a game, or an adversary written as one, against an algorithm."""
    trace: list[tuple[Any, Any]] = []
    move = None
    while True:
        try:
            observation = game.send(move)
        except StopIteration as end:
            return end.value, tuple(trace)
        move = policy(observation)
        trace.append((observation, move))
