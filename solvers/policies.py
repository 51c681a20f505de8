"""Online algorithms that are written as generators."""

from collections.abc import Callable, Generator
from typing import Any

from optbench.validators.core.errors import Refuted
from optbench.validators.core.online import Policy


def policy_of(strategy: Callable[[Any], Generator[Any, Any, Any]]) -> Policy:
    """The policy of a generator that takes the first observation, and yields moves for the rest."""
    running: list[Generator[Any, Any, Any]] = []

    def policy(observation: object) -> Any:
        try:
            if running:
                return running[0].send(observation)
            running.append(strategy(observation))
            return next(running[0])
        except StopIteration:
            raise Refuted("the algorithm stops before the game is over") from None

    return policy
