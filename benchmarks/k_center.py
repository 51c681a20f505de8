"""k-center on OR-Library and TSPLIB, beside spopt's PCenter on HiGHS (`pip install spopt`).

DATA holds expected.csv (columns file, k, value, status, and the files below it). A row whose
value is only best known is for unrounded Euclidean distances, and has two decimals.
"""

import csv
import sys
import tempfile
import threading
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import optbench
from benchmarks.limits import Case
from benchmarks.measure import data_parser, measure, print_header, print_row, summary
from optbench.problems import problem_named


def cloud(size, k, dimension=2):
    """Uniform points with coordinates of 17 digits."""
    return {"points": np.random.default_rng(0).random((size, dimension)).tolist(), "k": k}


LIMIT_CASES = [
    Case("points", 3000, {"k": 50}),
    Case("points", 10_000, {"k": 3000}),
    Case("points", 300_000, {"k": 3000}),
    Case(cloud, 100_000, {"k": 20}),
    Case("grid", 250_000, {"k": 1000}),
]


def ours(path, options, limit, enough):
    problem_named("k-center")  # imports are not timed, for the peer either
    started, first_seen = time.perf_counter(), {}

    stop = threading.Event()

    def progress(value, *_):
        first_seen.setdefault(value, time.perf_counter() - started)
        if value is not None and value <= enough:
            stop.set()

    watching = {"progress": progress, "interrupt": stop}
    result = optbench.solve("k-center", path, time_limit=limit, **watching, **options)
    found = max(first_seen.values(), default=0)
    return summary(result) | {"seconds": time.perf_counter() - started, "found": found}


def spopt(path, options, limit):
    """The optimum and the seconds for it, without imports and distances; None at the limit."""
    import pulp
    from spopt.locate import PCenter

    given = {name: value for name, value in options.items() if name != "seed"}
    instance = optbench.read("k-center", path, **given)
    space = instance.space
    keys = [space.nearest([site]).tolist() for site in range(len(space.sites))]
    costs = np.array([[float(space.gauge.distance(key)) for key in row] for row in keys]).T
    started = time.perf_counter()
    model = PCenter.from_cost_matrix(costs, instance.k)
    model.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=limit), results=False)
    # PuLP's status says "Optimal" at a time limit too.
    if model.problem.sol_status != pulp.LpSolutionOptimal:
        return None
    return pulp.value(model.problem.objective), time.perf_counter() - started


def run(path, options, limit, enough=-1):
    solved = measure(ours, path, options, limit, enough, kill_after=2 * limit + 30)
    if not solved.answer:
        sys.exit(f"{path}: no result")
    found = solved.answer | {"mebibytes": solved.mebibytes}
    return found | {"exact": (found["status"], found["proof"]) == ("optimal", "exact")}


def contradicts(found, row):
    value = float(row["value"])
    if row["status"] == "optimal":
        return not found["bound"] <= value <= found["value"]
    return found["bound"] > value + 0.01


def group(row):
    name = Path(row["file"]).name
    if name.startswith("pmed"):
        return "pmed"
    if row["status"] == "optimal":
        return "TSPLIB, rounded"
    return "TSPLIB, k up to 10" if int(row["k"]) <= 10 else "TSPLIB, larger k"


def published(options):
    with (options.data / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if options.only in row["file"]]
    rows = [row for row in rows if group(row) != "TSPLIB, larger k"]
    print_header("instance", "k", "published", "bound", "value", "seconds", "spopt s")
    groups, wrong, speedups = {}, [], []
    for row in rows:
        path, given = options.data / row["file"], {"k": int(row["k"]), "seed": options.seed}
        given |= {} if row["status"] == "optimal" else {"metric": "euclidean"}
        found, peer = run(path, given, options.limit), "-"
        groups.setdefault(group(row), []).append(found)
        wrong += [path.stem] * contradicts(found, row)
        if not options.no_peers and path.stem in options.peer_on:
            limit = options.peer_limit
            answer = measure(spopt, path, given, limit, kill_after=limit + 30).answer
            peer = answer[1] if answer else f"over {limit:g}"
            if answer:
                speedups.append(answer[1] / found["seconds"])
                wrong += [path.stem] * (abs(answer[0] - found["value"]) > 0.01)
        figures = (found[name] for name in ("bound", "value", "seconds"))
        print_row(path.stem, row["k"], row["value"], *figures, peer)
    print()
    print_header("group", "exact", "total s", "slowest s")
    for name, runs in groups.items():
        seconds = [each["seconds"] for each in runs]
        exact = f"{sum(each['exact'] for each in runs)} of {len(runs)}"
        print_row(name, exact, sum(seconds), max(seconds))
    print("\ntargets: pmed 120 s in total; rounded 10 s each; k up to 10, 60 s each")
    if speedups:
        listed = ", ".join(f"{ratio:.0f}" for ratio in speedups)
        print(f"times faster than spopt where it finishes (target 50): {listed}")
    print(f"contradictions: {wrong or 'none'}\n")
    return wrong


def best_known(options):
    with (options.data / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["status"] == "best-known"]
    print_header("instance", "k", "best known", "bound", "value", "found at s", "seconds")
    runs = []
    for row in (row for row in rows if options.only in row["file"]):
        given = {"k": int(row["k"]), "metric": "euclidean", "seed": options.seed}
        enough = float(row["value"]) + 0.01 if options.until_reached else -1
        runs.append((row, found := run(options.data / row["file"], given, options.limit, enough)))
        figures = (found[name] for name in ("bound", "value", "found", "seconds"))
        print_row(Path(row["file"]).stem, row["k"], row["value"], *figures)
    reached = sum(found["value"] <= float(row["value"]) + 0.01 for row, found in runs)
    proved = sum(found["exact"] for _, found in runs)
    print(f"\nof {len(runs)}: {reached} reached (target: all), {proved} proved")
    return [row["file"] for row, found in runs if contradicts(found, row)]


def tsplib(options):
    """Every file at k = 10, and those of up to 2,000 points at k = 40."""
    print_header("instance", "k", "exact", "bound", "value", "seconds", "MiB")
    for path in sorted(path for path in options.data.rglob("*.tsp") if options.only in path.name):
        small = len(optbench.read("k-center", path, k=1).space.clients) <= 2000
        for k in (10, 40)[: 1 + small]:
            found = run(path, {"k": k, "seed": options.seed}, options.limit)
            names = "exact", "bound", "value", "seconds", "mebibytes"
            print_row(path.stem, k, *(found[name] for name in names))
    print("\ntarget: each proved within 60 s")


def clustered(options):
    """Read from CSV files. Coordinates of 17 digits are the hardest to compare exactly."""
    print_header("clustered points", "k", "exact", "bound", "value", "read and solve s", "MiB")
    for size, k, style in (100_000, 5, "%.17g"), (3_000_000, 10, "%.3f"):
        random = np.random.default_rng(0)
        means = random.uniform(0, 1000, (20, 2))[random.integers(20, size=size)]
        points = means + random.normal(0, 40, means.shape)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "points.csv"
            np.savetxt(path, points, style, ",", header="x,y", comments="")
            found = run(path, {"k": k, "seed": options.seed}, 2 * options.limit)
        names = "exact", "bound", "value", "seconds", "mebibytes"
        print_row(f"{size:,}", k, *(found[name] for name in names))
    print("\ntarget: each proved within 60 s and 4,096 MiB")


PARTS = {"published": published, "best-known": best_known, "tsplib": tsplib, "clustered": clustered}


def main():
    parser = data_parser(__doc__, peer_limit=60)
    parser.add_argument("--peer-on", nargs="*", default=[f"pmed{at}" for at in range(1, 7)])
    parser.add_argument("--part", choices=PARTS, default="published")
    parser.add_argument("--until-reached", action="store_true", help="stop at a best-known value")
    parser.add_argument("--seed", type=int, default=0, help="of the search")
    options = parser.parse_args()
    if options.part == "published" and not options.no_peers and not find_spec("spopt"):
        parser.error("install spopt, or give --no-peers")
    wrong = PARTS[options.part](options)
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
