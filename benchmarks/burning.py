"""Graph burning on published networks, beside the textbook ILP through PuLP and HiGHS.

DATA holds expected.csv (columns file, value, status) and the graphs, as *.mtx in any subfolder.
"""

import csv
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx

import optbench
from benchmarks.limits import Case
from benchmarks.measure import (
    data_parser,
    geometric_mean,
    measure,
    print_header,
    print_row,
    summary,
)

LIMIT_CASES = [
    Case("grid", 4_900),
    Case("grid", 250_000),
    Case("random", 3_000),
    Case("random", 300_000),
    Case("path", 300_000),
    Case("scale-free", 300_000),
]


def ours(path, limit, seed, saved):
    started = time.perf_counter()
    result = optbench.solve("burning", path, time_limit=limit, seed=seed)
    seconds = time.perf_counter() - started
    result.save(saved)
    return summary(result) | {"seconds": seconds, "size": str(result.instance)}


def verified(saved):
    return optbench.verify(saved, require="exact").ok


def textbook(path):
    import pulp

    try:
        problem = optbench.model("burning", path)
    except optbench.InputError:  # too large to build, which counts as a time-out
        return None
    problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    return round(pulp.value(problem.objective))


def run(path, limit, seed, folder):
    """Solve in one process and verify in another."""
    solved = measure(ours, path, limit, seed, folder / "result.json", kill_after=2 * limit + 30)
    checked = measure(verified, folder / "result.json", kill_after=limit)
    if not (solved.answer and checked.answer):
        sys.exit(f"{path}: no verified result")
    peak = max(solved.mebibytes, checked.mebibytes)
    return solved.answer | {"verify": checked.seconds, "mebibytes": peak}


def contradicts(found, published):
    value = int(published["value"])
    return found["bound"] > value or (published["status"] == "optimal" and found["value"] < value)


def published_graphs(options, folder):
    with (options.data / "expected.csv").open() as file:
        expected = {row["file"]: row for row in csv.DictReader(file)}
    paths = sorted(options.data.rglob("*.mtx"), key=lambda path: path.stat().st_size)
    paths = [path for path in paths if options.only in path.name]
    print_header(
        "graph", "size", "published", "bound", "value", "solve s", "verify s", "textbook s"
    )
    wrong, proved, speedups, slow_checks, timeouts = [], 0, [], [], 0
    for path in paths:
        found = run(path, options.limit, options.seed, folder)
        published = expected.get(path.relative_to(options.data).as_posix())
        peer = "-"
        if not options.no_peers:
            timed = measure(textbook, path, kill_after=options.peer_limit)
            seconds = timed.seconds if timed.answer else options.peer_limit
            peer = seconds if timed.answer else f"over {options.peer_limit:g}"
            timeouts += not timed.answer
            speedups += [seconds / found["seconds"]] * (seconds > 1)
            if timed.answer and not found["bound"] <= timed.answer <= found["value"]:
                wrong.append(path.stem)
        wrong += [path.stem] * bool(published and contradicts(found, published))
        proved += found["status"] == "optimal"
        slow_checks += [path.stem] * (found["verify"] > max(1, found["seconds"] / 2))
        numbers = [found[name] for name in ("bound", "value", "seconds", "verify")]
        print_row(
            path.stem, found["size"], published["value"] if published else "-", *numbers, peer
        )
    print(f"\nproved exactly within {options.limit:g} s: {proved} of {len(paths)}")
    print(f"contradictions: {wrong or 'none'}")
    print(f"verify over a second and over half the solve: {slow_checks or 'none'}")
    print(
        f"speed-up where the textbook ILP takes over a second: {geometric_mean(speedups):.0f} "
        f"(geometric mean of {len(speedups)}, {timeouts} of them counted at the limit)\n"
    )
    return wrong


SHAPES = [
    ("path", 100_000, "proved within 10 s"),
    ("tree", 100_000, "proved within 60 s"),
    ("uniform-tree", 100_000, "proved within 60 s"),
    ("grid", 10_000, "proved within 60 s"),
    ("grid", 22_500, "within two rounds in 60 s"),
    ("scale-free", 200_000, ""),
    ("scale-free", 1_000_000, ""),
    ("scale-free", 4_000_000, "proved within 120 s and 4,096 MiB"),
]


def write_shape(family, size, seed, path):
    if family == "uniform-tree":
        edges = nx.random_labeled_tree(size, seed=1 + seed).edges
    else:
        edges = optbench.generate("burning", family, size=size, seed=seed).edges
    with path.open("w") as file:
        file.writelines(f"{tail} {head}\n" for tail, head in edges)


def shapes(options, folder):
    columns = ("size", "status", "bound", "value", "seconds", "verify", "mebibytes")
    print_header("shape", *columns[:4], "read and solve s", "verify s", "MiB", "target")
    for family, size, target in SHAPES:
        if options.only in f"{family}-{size}":
            measure(write_shape, family, size, options.seed, folder / "edges.txt", kill_after=600)
            limit = options.limit * (2 if size > 500_000 else 1)
            found = run(folder / "edges.txt", limit, options.seed, folder)
            print_row(family, *(found[name] for name in columns), target)


def main():
    parser = data_parser(__doc__, peer_limit=60)
    parser.add_argument("--shapes", action="store_true", help="run the generated shapes instead")
    parser.add_argument(
        "--seed", type=int, default=0, help="of the search, and of generated graphs"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        wrong = (shapes if options.shapes else published_graphs)(options, Path(folder))
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
