"""The throughput of `sweep` with two workers against one, on solves of a second or more.

With no data folder, the work is one burning grid, of the least size that takes a second, many
times over. Times are those of the whole call: starting the workers and the report are included.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import optbench
from benchmarks.measure import print_header, print_row

TARGET = 1.7


def slow_grid(limit):
    """The least grid that is proved in one to five seconds, once everything is compiled."""
    for side in range(20, 200, 3):
        grid = optbench.generate("burning", "grid", size=side * side)
        runs = (optbench.solve("burning", grid, time_limit=min(limit, 5)) for _ in range(2))
        if all(run.status == "optimal" and run.seconds > 1.1 for run in runs):
            return grid.dump()
    sys.exit("no grid takes a second")


def value(problem, instance, limit):
    return optbench.solve(problem, instance, time_limit=limit).value


def by_sweep(problem, inputs, workers, limit):
    with tempfile.TemporaryDirectory() as folder:
        settings = {"algorithm": "optimum", "workers": workers, "time_limit": limit}
        table = optbench.sweep(problem, inputs, output=folder, **settings)
    return [row["value"] for row in table.rows]


def by_pool(problem, inputs, workers, limit):
    """What the machine itself gives, with no scheduler and nothing written."""
    count = len(inputs)
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(value, [problem] * count, inputs, [limit] * count))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="a folder of instances")
    parser.add_argument("--problem", default="burning", help="that of the folder's instances")
    parser.add_argument("--only", default="*", help="a pattern for the folder's file names")
    parser.add_argument("--count", type=int, default=30, help="how often to solve the grid")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each solve")
    parser.add_argument("--no-peers", action="store_true", help="leave out the bare process pool")
    arguments = parser.parse_args()
    if arguments.data:
        problem, inputs = arguments.problem, sorted(arguments.data.glob(arguments.only))
    else:
        problem, inputs = "burning", [slow_grid(arguments.limit)] * arguments.count

    runners = {"sweep": by_sweep} | ({} if arguments.no_peers else {"process pool": by_pool})
    speedups, answers = {}, []
    print_header("runner", "workers", "solves", "seconds", "solves a second")
    for name, run in runners.items():
        seconds = []
        for workers in (1, 2):
            started = time.perf_counter()
            answers.append(run(problem, inputs, workers, arguments.limit))
            seconds.append(time.perf_counter() - started)
            print_row(name, workers, len(inputs), seconds[-1], len(inputs) / seconds[-1])
        speedups[name] = seconds[0] / seconds[1]
    print()
    for name, speedup in speedups.items():
        print(f"{name}: two workers give {speedup:.2f} times the throughput of one")
    print(f"target {TARGET}: {'met' if speedups['sweep'] >= TARGET else 'MISSED'}")
    if any(answer != answers[0] for answer in answers):
        sys.exit("the runs disagree on a value")


if __name__ == "__main__":
    main()
