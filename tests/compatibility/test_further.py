"""Proofs, series, users' problems and the certificates of version 0.2 verify as they did."""

import json

import optbench
from tests.compatibility.fields import used
from tests.compatibility.further import FIXTURE
from tests.compatibility.surface import lacking, recorded
from tests.compatibility.test_stored import entries

ADDED = recorded(FIXTURE.with_name("fields.txt"))


def test_they_verify_with_and_without_their_code(monkeypatch):
    monkeypatch.chdir(FIXTURE.parent)
    for line, entry in enumerate(entries(FIXTURE), 1):
        for code, verdict in zip(({}, entry["code"]), entry["verdicts"], strict=True):
            shown = optbench.verify(entry["file"], **code)
            assert shown, (line, shown.reason)
            assert shown.verdict in ("verified", verdict), (line, shown.reason)


def test_they_load_whole(tmp_path, monkeypatch):
    monkeypatch.chdir(FIXTURE.parent)
    for line, entry in enumerate(entries(FIXTURE), 1):
        (tmp_path / "saved.json").write_text(json.dumps(entry["file"]))
        loaded = optbench.load(tmp_path / "saved.json", problem=entry["code"].get("problem"))
        assert json.loads(json.dumps(loaded.to_dict())).items() >= entry["file"].items(), line


def test_every_added_field_occurs_in_a_fixture():
    further = [entry["file"] for entry in entries(FIXTURE) if "problem" not in entry["code"]]
    usual = [
        entry["file"] for path in FIXTURE.parents[1].glob("*.jsonl") for entry in entries(path)
    ]
    assert ADDED
    assert not lacking(ADDED, used(x for x in further + usual if "status" in x.get("optimum", x)))
