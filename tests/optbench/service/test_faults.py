import json
import sqlite3

import httpx
import psutil
import pytest

import optbench
from benchmarks.server import Server
from optbench.service.lifecycle import shared_cores
from optbench.service.messages import Accepted
from optbench.service.settings import Settings
from optbench.service.store import MIGRATIONS, Store
from optbench.service.worker import Failed, Worker
from tests.dask_cluster import dask_cluster
from tests.optbench.cli.test_cli import HARD
from tests.optbench.commands.test_stopping import all_gone
from tests.optbench.service.test_api import PATH, assert_kept_its_best


def has_bounds(job):
    return job["bound"] is not None


def test_jobs_survive_a_killed_server_and_workers_do_not(tmp_path):
    with Server(tmp_path / "jobs", "--workers", 1, "--max-queue", 1) as first:
        done = first.wait(first.submit("solve", "burning", PATH))
        running = first.submit("solve", "burning", HARD)
        first.wait(running, until=has_bounds)
        queued = first.submit("solve", "burning", example="karate")
        assert first.submit("solve", "burning", PATH, seed=1).status_code == 429
        with pytest.raises(RuntimeError, match="another server is using it"):
            Server(tmp_path / "jobs")
        # A process that only imports a module is Numba's compiler, which may finish its cache.
        started = psutil.Process(first.process.pid).children(recursive=True)
        workers = [
            p for p in started if not " ".join(p.cmdline()[-1:]).startswith("import optbench.")
        ]
        first.process.kill()
        assert workers
        assert all_gone(workers)

    with Server(tmp_path / "jobs", "--workers", 1) as second:
        assert second.http.get(f"/v1/jobs/{done['id']}").json() == done
        second.wait(running, until=has_bounds)
        for worker in psutil.Process(second.process.pid).children():
            worker.kill()
        assert "signal 9" in second.wait(running)["error"]
        assert second.wait(queued)["result"]["value"] == 3
        assert second.wait(second.submit("solve", "burning", PATH, seed=2))["state"] == "done"


def test_a_token_guards_the_api(tmp_path):
    with Server(tmp_path / "jobs", "--workers", 1, token="sesame") as server:
        assert server.http.get("/v1/jobs").status_code == 200
        for header in ("Bearer sesam", "Basic sesame", "x"):
            assert server.http.get("/v1/jobs", headers={"authorization": header}).status_code == 401
        assert httpx.get(f"{server.url}/v1/jobs", trust_env=False).status_code == 401
        assert httpx.get(f"{server.url}/healthz", trust_env=False).status_code == 200


def test_only_loopback_may_go_without_a_token(cli, monkeypatch):
    monkeypatch.delenv("OPTBENCH_TOKEN", raising=False)
    monkeypatch.setattr("optbench.service.app.serve", lambda *_: pytest.fail("it would listen"))
    run = cli("serve", "--host", "0.0.0.0")
    assert (run.code, "needs a token" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("workers", "threads", "shared"),
    [(None, None, (8, 1)), (4, None, (4, 2)), (5, None, (5, 1)), (None, 3, (2, 3)), (8, 2, (8, 2))],
)
def test_eight_cores_are_shared_out(monkeypatch, tmp_path, workers, threads, shared):
    monkeypatch.setattr("optbench.service.lifecycle.cores", lambda: 8)
    assert shared_cores(Settings(tmp_path, workers=workers, threads=threads)) == shared


def test_a_worker_is_held_to_its_memory_and_time():
    def order(instance):
        job = {"command": "solve", "problem": "burning", "options": {}, "notes": []}
        return json.dumps(job | {"instance": instance})

    worker = Worker(400 * 2**20)
    try:
        with pytest.raises(Failed, match=r"memory|died"):
            worker.call("run", order({"edges": [[0, 1]] * 4_000_000}), 60, 1, seconds=60)
        with pytest.raises(Failed, match="still running"):
            worker.call("run", order(HARD), 60, 1, seconds=0.5)
        assert worker.call("run", order(PATH), 60, 1, seconds=60).value == 3
    finally:
        worker.close()


def test_a_database_from_a_newer_release_is_left_alone(tmp_path):
    Store(tmp_path).close()
    with sqlite3.connect(tmp_path / "jobs.sqlite") as database:
        assert database.execute("PRAGMA user_version").fetchone() == (len(MIGRATIONS),)
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(optbench.InputError, match="needs a newer optbench"):
        Store(tmp_path)


def test_schema_1_opens_whole_and_only_its_proved_answers_are_reused(tmp_path):
    answers = {"proved": (3, 3, "exact"), "gap": (4, 3, "exact"), "trusted": (3, 3, "solver")}
    with sqlite3.connect(tmp_path / "jobs.sqlite") as database:
        database.executescript(f"{MIGRATIONS[0]} PRAGMA user_version = 1")
        for name, (value, bound, proof) in answers.items():
            database.execute(
                "INSERT INTO jobs (id, fingerprint, value, bound, state, command, name, "
                "time_limit, created, reusable) VALUES (?, ?, ?, ?, 'done', 'solve', '', 2, 0, 1)",
                (name, name, value, bound),
            )
            summary = json.dumps({"facts": [("proof", f"{proof}: why")]}).encode()
            database.execute("INSERT INTO documents VALUES (?, 'summary', ?)", (name, summary))
    store = Store(tmp_path)
    for name, (value, _, _) in answers.items():
        assert (store.job(name).state, store.job(name).value) == ("done", value)
        assert store.document(name, "summary")
        again = store.add(Accepted("solve", "burning", "", 600, name, "{}"), 10)
        assert again.reused == (name == "proved")
    assert store._database.execute("PRAGMA synchronous").fetchone()[0] == 2  # FULL
    store.close()


def test_an_old_sqlite_is_named_at_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(optbench.InputError, match=r"needs SQLite 3\.35"):
        Store(tmp_path)


def test_jobs_run_on_a_dask_cluster(tmp_path):
    with (
        dask_cluster() as client,
        Server(tmp_path / "jobs", "--scheduler", client.scheduler.address) as server,
    ):
        hard = server.submit("solve", "burning", HARD, time_limit=600)
        seen = server.wait(hard, until=has_bounds)
        assert any(client.processing().values())
        server.http.delete(hard.headers["location"])
        assert_kept_its_best(server, hard, seen)
        assert server.wait(server.submit("solve", "burning", PATH))["result"]["value"] == 3

        hunt = server.submit("hunt", "bin-packing", algorithm="first-fit", time_limit=600)
        server.wait(hunt, until=lambda job: "worst ratio so far" in (job["progress"] or ""))
        server.http.delete(hunt.headers["location"])
        job = server.wait(hunt, until=lambda job: job.get("result"))
        assert (job["state"], job["good"], job["result"]["ratio"] >= 1) == ("cancelled", None, True)
