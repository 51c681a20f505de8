"""A sweep's rows in short: by algorithm, from the worst, and as text."""

import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from optbench.results.check import badness
from optbench.results.sweep.rows import Row, is_check

COLUMNS = ("algorithm", "verdicts", "mean ratio", "worst ratio", "median s", "worst instance")


def ratio_text(row: Row) -> str:
    """A row's ratio, exactly where that is short."""
    if row["ratio"] is None:
        return "-" if row["value"] is None or not is_check(row) else "inf"
    exact = row["exact_ratio"] or ""
    return f"{row['ratio']:.4g}" + (f" ({exact})" if "/" in exact and len(exact) < 10 else "")


def headline(problem: str, rows: Sequence[Row]) -> str:
    """The size of the sweep, in a few words."""
    instances = len({row["inputs"]["key"] for row in rows})
    count = f"{len(rows):,} row{'s' * (len(rows) != 1)}"
    return f"{problem}: {count} on {instances:,} instance{'s' * (instances != 1)}"


def by_algorithm(rows: Iterable[Row]) -> dict[str, list[Row]]:
    """Each algorithm's rows."""
    groups: dict[str, list[Row]] = {}
    for row in rows:
        if row["algorithm"]:
            groups.setdefault(row["algorithm"], []).append(row)
    return groups


def worst_first(rows: Iterable[Row]) -> list[Row]:
    """Those of the rows that have a ratio, from the worst one."""
    measured = (row for row in rows if ratio_text(row) != "-")
    return sorted(measured, key=lambda row: badness(row["ratio"], row["sense"]), reverse=True)


def summary(rows: Iterable[Row]) -> list[dict[str, Any]]:
    """For each algorithm: its verdicts, mean finite ratio, median time and worst row."""
    summaries = []
    for name, own in by_algorithm(rows).items():
        ratios = [row["ratio"] for row in own if row["ratio"] is not None]
        seconds = [row["seconds"] for row in own if row["seconds"] is not None]
        entry: dict[str, Any] = {"algorithm": name}
        entry["verdicts"] = dict(Counter(row["verdict"] for row in own).most_common())
        entry["fallbacks"] = dict(Counter(filter(None, (row.get("fallback") for row in own))))
        entry["mean_ratio"] = statistics.fmean(ratios) if ratios else None
        entry["median_seconds"] = statistics.median(seconds) if seconds else None
        entry["worst"] = next(iter(worst_first(own)), None)
        summaries.append(entry)
    return summaries


def summary_rows(rows: Iterable[Row]) -> list[tuple[str, ...]]:
    """The summary as text, under COLUMNS."""
    return [
        (
            each["algorithm"],
            ", ".join(f"{count:,} {verdict}" for verdict, count in each["verdicts"].items())
            + "".join(f"; {n:,} by the fallback {name}" for name, n in each["fallbacks"].items()),
            "-" if each["mean_ratio"] is None else f"{each['mean_ratio']:.4g}",
            ratio_text(each["worst"]) if each["worst"] else "-",
            "-" if each["median_seconds"] is None else f"{each['median_seconds']:.3g}",
            each["worst"]["instance"] if each["worst"] else "-",
        )
        for each in summary(rows)
    ]
