"""Which rows a sweep wants, and which of them its folder already has."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from optbench.commands.sweep.folder import Folder
from optbench.commands.sweep.plan import Case, NamedAlgorithm
from optbench.commands.sweep.rows import is_open, row_id
from optbench.results.sweep.rows import Row
from optbench.validators.core.conjectures import OPTIMUM

Run: TypeAlias = tuple[NamedAlgorithm, int | None]


@dataclass(frozen=True)
class Pending:
    """An instance, and those of its rows that are still to be made."""

    case: Case
    runs: Sequence[Run]
    solve_again: bool = False


def runs_of(case: Case, algorithms: Sequence[NamedAlgorithm]) -> list[Run]:
    """An instance's rows. The optimum has one, whatever the seeds."""
    return [
        (algorithm, seed)
        for algorithm in algorithms
        for seed in ([None] if algorithm.name == OPTIMUM else case.seeds)
    ]


def pending_work(
    folder: Folder, cases: Sequence[Case], algorithms: Sequence[NamedAlgorithm], retry: bool
) -> list[Pending]:
    """Drops the rows whose file or code has changed, and finds what is left to do."""
    contents = {case.key: case.content for case in cases}
    codes = {algorithm.name: algorithm.content for algorithm in algorithms}
    unsolved: set[str] = set()

    def stands(row: Row) -> bool:
        inputs = row["inputs"]
        if inputs["key"] not in contents:
            return bool(inputs["code"] == codes.get(row["algorithm"], inputs["code"]))
        if retry and is_open(row) and row["algorithm"] in ("", *codes):
            if row["status"] in ("feasible", "unknown"):
                unsolved.add(inputs["key"])
            return False
        current = contents[inputs["key"]], codes.get(row["algorithm"], inputs["code"])
        return (inputs["instance"], inputs["code"]) == current

    folder.keep(stands)
    pending = []
    for case in cases:
        runs = [run for run in runs_of(case, algorithms) if row_id(case, *run) not in folder.rows]
        if runs and row_id(case, None, None) not in folder.rows:
            pending.append(Pending(case, runs, case.key in unsolved))
    return pending


def in_order(
    rows: Iterable[Row], cases: Sequence[Case], algorithms: Sequence[NamedAlgorithm]
) -> list[Row]:
    """As they were asked for, whichever finished first."""
    places = {case.key: place for place, case in enumerate(cases)}
    turns = {algorithm.name: turn for turn, algorithm in enumerate(algorithms)}

    def rank(row: Row) -> tuple[Any, ...]:
        place, turn = places.get(row["inputs"]["key"], -1), turns.get(row["algorithm"], -1)
        return place, row["instance"], turn, row["algorithm"], row["seed"] or 0

    return sorted(rows, key=rank)
