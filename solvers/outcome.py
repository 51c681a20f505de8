"""What a search hands to the kernel. It states no value: the kernel works that out."""

from dataclasses import dataclass

from optbench.validators.core.exact import Value
from optbench.validators.core.records import Record


@dataclass(frozen=True)
class Outcome:
    """The best solution and the best certificate found, either of which may be missing."""

    solution: Record | None
    certificate: Record | None = None
    solver_bound: Value | None = None
    """A bound from a floating-point solver, which is not checked; infinite for "infeasible"."""
    notes: tuple[str, ...] = ()
