"""A sweep's folder. `results.jsonl` is the record, and the other tables are made from it."""

import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath
from typing import Any

import locket

from optbench.commands.sweep.plan import FILES, Case, digest
from optbench.results.files import as_json, replacing, write_json, write_text
from optbench.results.sweep.rows import FAILED, FIRST_COLUMNS, Row, as_csv
from optbench.validators.audit.sweep_folder import MANIFEST, OPTIMA, RELAXATIONS
from optbench.validators.core.errors import InputError

FORMAT = 1


class Folder:
    """The rows so far, on disk and in memory."""

    def __init__(self, path: Path, settings: Mapping[str, Any]) -> None:
        self.path, self.rows = path, dict[str, Row]()
        self._log, self._csv = path / FILES[".jsonl"], path / FILES[".csv"]
        manifest = path / MANIFEST
        if manifest.exists():
            earlier = _manifest(manifest)
            self.rows = {row["id"]: row for row in read_rows(self._log)}
            self._compare(earlier, settings)
        else:
            for name in FILES.values():
                if (path / name).exists():
                    raise InputError(f"it has a {name} that no sweep wrote", str(path))
        write_json(manifest, {"format": FORMAT, **settings})

    def _compare(self, earlier: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        changed = [name for name, value in settings.items() if earlier.get(name) != value]
        if changed and any(row["verdict"] != FAILED for row in self.rows.values()):
            was = json.dumps(earlier.get(changed[0]))
            cause = f"it holds a sweep with {changed[0]} {was}; repeat that, or give another -o"
            raise InputError(cause, str(self.path))
        if changed:
            self.rows.clear()
            for saved in self.path.glob(f"{OPTIMA}/*.json"):
                saved.unlink()

    def keep(self, wanted: Callable[[Row], bool]) -> None:
        """Drop the other rows, and write both tables afresh."""
        self.rows = {name: row for name, row in self.rows.items() if wanted(row)}
        with replacing(self._log) as draft, draft.open("wb") as file:
            file.writelines(map(_line, self.rows.values()))
        self.write_csv(list(self.rows.values()))

    def write_csv(self, rows: list[Row]) -> None:
        """The whole CSV table."""
        with replacing(self._csv) as draft:
            draft.write_bytes(as_csv(rows, header=True))

    def add(self, row: Row) -> None:
        """Put a row on disk before anything else happens."""
        try:
            _append(self._log, _line(row), durably=True)
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", str(self._log)) from None
        self.rows[row["id"]] = row
        # A spreadsheet may hold the CSV open; it is written again at the end.
        with suppress(OSError):
            _append(self._csv, as_csv([row]))

    def optimum_file(self, case: Case) -> str:
        """Where an instance's result is saved, from the folder."""
        readable = re.sub(r"[^A-Za-z0-9]+", "-", PurePath(case.name).name).strip("-")[:50]
        return f"{OPTIMA}/{readable or 'instance'}-{digest(case.key, case.content)}.json"

    def saved_optimum(self, case: Case) -> bytes | None:
        """What an earlier run saved."""
        path = self.path / self.optimum_file(case)
        return path.read_bytes() if path.is_file() else None

    def save_optimum(self, case: Case, document: str) -> None:
        """A result that `optbench verify` can check."""
        write_text(self.path / self.optimum_file(case), document)

    def save_relaxation(self, document: Mapping[str, Any]) -> str:
        """The proof of an LP, once for all the rows that rest on it. Gives its path."""
        text = as_json({name: part for name, part in document.items() if name != "seconds"})
        name = f"{RELAXATIONS}/{digest(text)}.json"
        if not (self.path / name).is_file():
            (self.path / RELAXATIONS).mkdir(exist_ok=True)
            write_text(self.path / name, text)
        return name


@contextmanager
def opened(path: Path, settings: Mapping[str, Any]) -> Iterator[Folder]:
    """The folder, made if need be, and locked against a second sweep."""
    try:
        (path / OPTIMA).mkdir(parents=True, exist_ok=True)
        lock = locket.lock_file(path / ".lock", timeout=0)
        lock.acquire()
    except locket.LockError:
        raise InputError("another sweep is writing to this folder", str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be a sweep's folder: {error.strerror}", str(path)) from None
    try:
        yield Folder(path, settings)
    finally:
        lock.release()


def _append(path: Path, data: bytes, *, durably: bool = False) -> None:
    """All of the data or, on a full disk, none."""
    with path.open("ab", buffering=0) as file:
        length = file.tell()
        try:
            while data:
                data = data[file.write(data) :]
            if durably:
                os.fsync(file.fileno())
        except BaseException:
            file.truncate(length)
            raise


def _line(row: Row) -> bytes:
    return json.dumps(row, allow_nan=False).encode() + b"\n"


def _manifest(path: Path) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads(path.read_bytes())
        version = manifest["format"]
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        raise InputError("this does not describe a sweep", str(path)) from None
    if version != FORMAT:
        raise InputError(
            f"format {version!s:.20} is unknown; this version reads {FORMAT}", str(path)
        )
    return manifest


def read_rows(path: Path) -> Iterator[Row]:
    """The rows of a sweep's log, in the order in which they finished."""
    lines = path.read_bytes().split(b"\n") if path.exists() else []
    for number, line in enumerate(lines, 1):
        try:
            row = json.loads(line)
        except ValueError:
            row = None
        if isinstance(row, dict) and row.keys() >= FIRST_COLUMNS:
            yield row
        # Only the last line can have been cut short by a kill.
        elif line.strip() and number < len(lines):
            raise InputError("this row is damaged; delete it to run it again", str(path), number)
