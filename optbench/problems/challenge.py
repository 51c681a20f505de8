"""What an adversary hands to `certify`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from optbench.validators.core.online import Game


@dataclass(frozen=True)
class Challenge:
    """One input of a lower-bound construction, as the fields of an instance.

    An adaptive adversary adds a `game`. It is handed that instance, whose setting the algorithm
    knows, and returns the fields that it has settled while watching the moves. It proves nothing
    itself: the algorithm is judged on the finished instance, under the problem's own rules.
    """

    fields: Mapping[str, Any]
    game: Callable[[Any], Game[Mapping[str, Any]]] | None = None
    """It may be sent to another process, so it is a module's function or a partial of one."""
