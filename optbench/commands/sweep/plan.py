"""What a sweep is to run: its instances and its algorithms, each with a digest of its content."""

import functools
import hashlib
import inspect
import json
import marshal
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from optbench.commands.subjects import Candidate, resolve
from optbench.problems.declaration import Algorithm, Problem
from optbench.problems.loading import input_options, load
from optbench.user_code.algorithms import Online, name_of
from optbench.user_code.named_code import UserCode
from optbench.validators.audit.sweep_folder import MANIFEST, OPTIMA, RELAXATIONS, ROWS
from optbench.validators.core.conjectures import OPTIMUM
from optbench.validators.core.errors import InputError

FILES = {".jsonl": ROWS, ".csv": "results.csv", ".html": "report.html"}
ENDINGS, BESIDE = (*FILES, ".json"), ".sweep"
"""An output with one of these endings is a file, and has its folder beside it."""


def digest(*parts: object) -> str:
    """A short name for some content."""
    data = (part if isinstance(part, bytes) else ascii(part).encode() for part in parts)
    return hashlib.sha256(b"\0".join(data)).hexdigest()[:16]


@dataclass(frozen=True)
class Generated:
    """An instance that a worker builds for itself."""

    family: str
    size: int
    seed: int


@dataclass(frozen=True)
class Case:
    """One instance."""

    name: str
    key: str
    """The same whenever the same file or family is meant."""
    content: str
    """Changes when the instance does."""
    origin: Path | Generated | dict[str, Any]
    seeds: Sequence[int]


@dataclass(frozen=True)
class NamedAlgorithm:
    """One algorithm in a form that can be sent to a worker. A built-in one has no `code`."""

    name: str
    code: UserCode | None = None
    content: str = ""


def cases(
    problem: Problem,
    inputs: Iterable[object],
    options: Mapping[str, object],
    seeds: Sequence[int],
    folder: Path,
) -> Iterator[Case]:
    """Each file, each file below a folder, and each instance that is given as an object."""
    for position, given in enumerate(inputs, 1):
        if not isinstance(given, str | os.PathLike):
            shaping = {n: value for n, value in options.items() if n in input_options(problem)}
            fields = load(problem, given, shaping).instance.dump()
            name = f"instance {position}"
            yield Case(name, digest(name), digest(json.dumps(fields)), fields, seeds)
            continue
        if given == "-":
            raise InputError("a sweep reads files and folders, not standard input")
        for path in _files(Path(given)):
            # Relative to the sweep's folder, so that it resumes from any working directory.
            key = digest(os.path.relpath(path.absolute(), folder.absolute()))
            yield Case(str(path), key, _file_digest(path), path, seeds)


def generated(families: Iterable[str], sizes: Sequence[int], seeds: Sequence[int]) -> list[Case]:
    """An instance for each family, size and seed. Algorithms run on it with that seed."""
    recipes = [Generated(name, size, seed) for name in families for size in sizes for seed in seeds]
    return [
        Case(
            f"{each.family} size {each.size} seed {each.seed}",
            digest(*astuple(each)),
            "",
            each,
            [each.seed],
        )
        for each in recipes
    ]


def _files(path: Path) -> Iterator[Path]:
    if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        yield path
        return
    for parent, folders, names in os.walk(path):
        # What a sweep has written is no input to one.
        own = {MANIFEST, OPTIMA, RELAXATIONS, *FILES.values()} if MANIFEST in names else set()
        if any(name.endswith(BESIDE) for name in folders):
            own.update(name for name in names if _is_copy(Path(parent, name)))
        folders[:] = sorted(name for name in folders if name[0] != "." and name not in own)
        found = (Path(parent, name) for name in sorted(names) if name[0] != "." and name not in own)
        yield from (file for file in found if file.is_file() or not file.exists())


def _is_copy(path: Path) -> bool:
    return path.suffix.lower() in ENDINGS and (path.with_suffix(BESIDE) / MANIFEST).exists()


def _file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return "unreadable"


def algorithms(problem: Problem, candidates: Sequence[Candidate]) -> list[NamedAlgorithm]:
    """The algorithms, under distinct names. By default, every built-in one."""
    chosen: dict[str, NamedAlgorithm] = {}
    for candidate in candidates or [each.name for each in problem.algorithms] or [OPTIMUM]:
        algorithm = (
            NamedAlgorithm(OPTIMUM) if candidate == OPTIMUM else named_algorithm(problem, candidate)
        )
        name, copies = algorithm.name, 1
        while callable(candidate) and name in chosen:
            copies += 1
            name = f"{algorithm.name} ({copies})"
        chosen[name] = replace(algorithm, name=name)
    return list(chosen.values())


def named_algorithm(problem: Problem, candidate: Candidate) -> NamedAlgorithm:
    """One algorithm, with a digest of its code."""
    found = resolve(problem, candidate)
    if isinstance(found, Algorithm):
        own = found.users_function
        return NamedAlgorithm(
            found.name, content=digest(_fingerprint(own), found.promise) if own else ""
        )
    if isinstance(found, UserCode):
        return NamedAlgorithm(found.name, found, digest(found.source or _module_digest(found)))
    name = name_of(found)
    return NamedAlgorithm(name, UserCode.of(found, name, [found]), digest(_fingerprint(found)))


def definition_digest(problem: Problem) -> str:
    """Of the functions that decide what a user's problem is."""
    names = ("value", "model", "decode", "solutions", "random", "read")
    functions = filter(None, (getattr(problem.parts, name) for name in names))
    return digest(problem.checker.sense, *map(_fingerprint, functions))


def _module_digest(code: UserCode) -> str:
    """Of the module's file, which is found without running any of the user's code."""
    spec, search = None, [*code.search, *sys.path]
    for part in code.place.split("."):
        spec = PathFinder.find_spec(part, search)
        if spec is None:
            return ""
        locations: Any = spec.submodule_search_locations
        search = list(getattr(locations, "_path", locations) or [])
    return _file_digest(Path(spec.origin)) if spec and spec.origin else ""


def _fingerprint(function: Callable[..., Any]) -> str:
    """A callable's text and bound values. Its pickle would differ from one process to the next."""
    if isinstance(function, Online):
        return _fingerprint(function.function)
    if isinstance(function, functools.partial):
        text = _fingerprint(function.func) + repr((function.args, function.keywords))
    elif inspect.isfunction(function):
        try:
            text = inspect.getsource(function)
        except OSError:
            text = marshal.dumps(function.__code__, 2).hex()
        text += repr((function.__defaults__, inspect.getclosurevars(function).nonlocals))
    else:
        text = repr((function, getattr(function, "__dict__", None)))
    return re.sub(r" at 0x[0-9a-fA-F]+", "", text)
