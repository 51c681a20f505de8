"""`serve --problem`."""

from pathlib import Path

from benchmarks.server import Server
from tests.dask_cluster import dask_cluster

EXAMPLE = Path(__file__).parents[3] / "docs" / "examples" / "makespan.py"
JOBS = {"times": [3, 3, 2, 2, 2], "machines": 2}


def test_an_offered_problem_is_served_like_any_other(tmp_path):
    file, jobs = tmp_path / "makespan.py", tmp_path / "jobs"
    file.write_text(EXAMPLE.read_text())
    offer = ("--workers", 1, "--problem", f"{file}:MAKESPAN")
    with Server(jobs, *offer) as server:
        assert server.http.get("/v1/problems").json()["problems"][-1]["name"] == "makespan"
        assert "makespan" in server.http.get("/openapi.json").text
        job = server.wait(server.submit("solve", "makespan", JOBS))
        assert (job["value"], job["result"]["proof"]) == (6, "exact"), job
        assert server.submit("solve", "makespan", JOBS).json()["reused"]
        assert server.http.get(f"/v1/jobs/{job['id']}/plot").status_code == 200
        shown = server.wait(server.submit("verify", instance=job["result"], require="exact"))
        assert shown["result"]["ok"]
        report = server.wait(server.submit("certify", "makespan", JOBS, algorithm="lpt"))
        assert report["result"]["checks"][0]["value"] == 7
        three = server.submit("solve", "makespan", JOBS, set={"machines": 3})
        assert server.wait(three)["value"] == 5

        rows = server.http.get(f"/v1/jobs/{job['id']}/table").json()["rows"]
        assert [row[-1] for row in rows] == job["result"]["solution"]
        for command, options in {
            "hunt": {"algorithm": "lpt", "tries": 20},
            "prove": {"algorithm": "lpt", "size": 2},
            "series": {"family": "random", "sizes": "2:3"},
        }.items():
            searched = server.wait(server.submit(command, "makespan", machines=2, **options))
            assert searched["state"] == "done", searched
            assert server.http.get(f"/v1/jobs/{searched['id']}/table").json()["count"]

        ran, other = tmp_path / "ran", tmp_path / "other.py"
        other.write_text(f"open({str(ran)!r}, 'w')")
        for name in (f"{other}:X", f"{file}:MAKESPAN_ILP", "makespan-ilp"):
            assert server.submit("solve", name, JOBS).status_code == 422
            forged = job["result"] | {"problem": name}
            assert server.submit("verify", instance=forged).status_code == 422
        assert not ran.exists()

    # A changed definition gives a new answer, also on a cluster that never sees the file.
    file.write_text(EXAMPLE.read_text().replace("return max(loads)", "return 10 * max(loads)"))
    with (
        dask_cluster() as client,
        Server(jobs, *offer, "--scheduler", client.scheduler.address) as server,
    ):
        file.unlink()
        assert server.wait(server.submit("solve", "makespan", JOBS))["value"] == 60

    with Server(jobs, "--workers", 1) as server:
        assert server.http.get(f"/v1/jobs/{job['id']}/result").json() == job["result"]
