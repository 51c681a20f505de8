"""Making the rows of a sweep."""

from collections.abc import Mapping
from typing import Any

from optbench.commands.sweep.plan import Case, NamedAlgorithm, digest
from optbench.results.check import Check
from optbench.results.sweep.rows import CSV_COLUMNS, FAILED, Row
from optbench.validators.core.conjectures import OPTIMUM

_BLANK = dict.fromkeys(CSV_COLUMNS) | Check("", "error", "", "").to_dict()
_BLANK |= dict.fromkeys(("seconds", "sense", "exact_optimum"))


def row_id(case: Case, algorithm: NamedAlgorithm | None, seed: int | None) -> str:
    """What a row is known by. It starts with a letter, so that no spreadsheet sees a number."""
    return "r" + digest(case.key, algorithm and algorithm.name, seed)


def new_row(
    problem: str,
    case: Case,
    algorithm: NamedAlgorithm | None,
    seed: int | None,
    found: Mapping[str, Any],
) -> Row:
    """A row with every column. With no algorithm, it stands for the whole instance."""
    inputs = {"key": case.key, "instance": case.content, "code": algorithm and algorithm.content}
    identity = {"id": row_id(case, algorithm, seed), "problem": problem, "instance": case.name}
    identity |= {"algorithm": algorithm.name if algorithm else ""}
    return {**_BLANK, **found, **identity, "seed": seed, "inputs": inputs}


def optimum_as_check(columns: Mapping[str, Any]) -> dict[str, Any]:
    """The columns of a check, for the row of the optimum itself."""
    found = Check(OPTIMUM, "measured", "none", columns["status"]).to_dict()
    found |= {"value": columns["optimum"], "exact_value": columns["exact_optimum"]}
    found |= {"proof": columns["optimum_proof"], "seconds": columns["optimum_seconds"]}
    return found | {"ratio": 1 if columns["status"] == "optimal" else None}


def is_open(row: Row) -> bool:
    """Whether another try, with more time, could say more."""
    unsolved = row["status"] in ("feasible", "unknown")
    return unsolved or row["verdict"] in (FAILED, "gave-up", "undecided")
