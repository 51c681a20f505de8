"""A user's function or problem in a form that can travel to another process or machine."""

import hashlib
import importlib
import inspect
import linecache
import pickle
import sys
import sysconfig
import threading
import traceback
import types
from collections.abc import Callable, Iterable
from contextlib import ExitStack, nullcontext, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from optbench.formats.source import Source
from optbench.problems import unknown
from optbench.problems.defined.calls import DefinitionError
from optbench.validators.core.errors import InputError

_LOADING = threading.RLock()
_MODULES: dict[tuple[str, str], types.ModuleType] = {}
"""The files that have been run, by path and text."""


@dataclass(frozen=True)
class UserCode:
    """The text of a file, the name of a module, or a pickled callable."""

    name: str
    place: str = ""
    """The file or module, as it was typed."""
    attribute: str = ""
    source: str | None = None
    pickled: bytes | None = None
    file: str = ""
    search: tuple[str, ...] = ()
    """Folders to import from, where they exist."""

    @classmethod
    def named(cls, name: str, noun: str = "function") -> Self:
        """FILE.py:FUNC or MODULE:FUNC."""
        place, _, attribute = name.rpartition(":")
        if not place or not all(part.isidentifier() for part in attribute.split(".")):
            raise InputError(f"name the {noun} too, as in {place or name}:my_{noun}")
        if all(part.isidentifier() for part in place.split(".")) and not place.endswith(".py"):
            return cls(name, place, attribute, search=(str(Path.cwd()),))
        file = Path(place).expanduser().absolute()
        text = Source(place, Source.open(file if place[0] == "~" else place).data).text
        return cls(name, place, attribute, text, file=str(file), search=(str(file.parent),))

    @classmethod
    def of(cls, found: object, name: str, functions: Iterable[Any]) -> Self:
        """An object, pickled with the code of its functions' modules unless they are installed."""
        try:
            pickled = _pickled(found, functions)
        except Exception as error:
            raise InputError(f"{name} cannot be sent to a worker: {error}") from None
        return cls(name, pickled=pickled, search=(str(Path.cwd()), *sys.path))

    def load(self) -> Callable[..., Any]:
        """Run the user's module and find the function in it."""
        function: Callable[..., Any] = self.find("function", callable)
        return function

    def find(self, noun: str, is_one: Callable[[Any], bool]) -> Any:
        """Run the user's module and find the named object in it. It prints to standard error."""
        sys.path[:0] = [folder for folder in self.search if folder not in sys.path[:1]]
        try:
            with _LOADING, redirect_stdout(sys.stderr) if noun != "function" else nullcontext():
                found = pickle.loads(self.pickled) if self.pickled else self._module()
        except (KeyboardInterrupt, DefinitionError):
            raise
        except BaseException as error:
            raise self._import_error(error) from None
        for part in filter(None, self.attribute.split(".")):
            if not hasattr(found, part):
                others = (n for n, each in vars(found).items() if is_one(each) and n[0] != "_")
                raise InputError(unknown(noun, part, others).cause, self.place)
            found = getattr(found, part)
        if not is_one(found):
            raise InputError(f"{self.attribute} is not a {noun}", self.place)
        return found

    def _module(self) -> types.ModuleType:
        if self.source is None:
            return importlib.import_module(self.place)
        # A problem and an algorithm from one file share its classes.
        known = _MODULES.get((self.file, self.source))
        if known and sys.modules.get(known.__name__) is known:
            return known
        stem = Path(self.file).stem
        taken = not stem.isidentifier() or stem in sys.modules or stem in sys.stdlib_module_names
        unique = f"user_{hashlib.sha256(self.file.encode(errors='replace')).hexdigest()[:8]}"
        module = types.ModuleType(unique if taken else stem)
        module.__file__, sys.modules[module.__name__] = self.file, module
        # Tracebacks then quote the file, even on a machine that does not have it.
        lines = self.source.splitlines(keepends=True)
        linecache.cache[self.file] = (len(self.source), None, lines, self.file)
        exec(compile(self.source, self.file, "exec"), vars(module))
        _MODULES[self.file, self.source] = module
        return module

    def _import_error(self, error: BaseException) -> InputError:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == self.file]
        cause = traceback.format_exception_only(error)[-1].strip()
        if isinstance(error, SyntaxError) and error.filename == self.file:
            lines.append(error.lineno)
        if isinstance(error, SystemExit | EOFError):
            cause += '; put the script\'s own work under `if __name__ == "__main__":`'
        line = lines[-1] if lines else None
        return InputError(f"cannot be imported: {cause}", self.place or self.name, line)


def _pickled(found: object, functions: Iterable[Any]) -> bytes:
    import cloudpickle

    installed = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
    modules = set()
    for function in functions:
        while inner := getattr(function, "func", None) or getattr(function, "function", None):
            function = inner
        module = inspect.getmodule(function)
        file = getattr(module, "__file__", None)
        if module and file and not file.startswith(installed):
            modules.add(module)
    # Some global may not be picklable by value, and an import on the worker may still work.
    with suppress(Exception), ExitStack() as stack:
        for module in modules:
            if module.__name__.partition(".")[0] != "optbench":
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        return bytes(cloudpickle.dumps(found))
    return bytes(cloudpickle.dumps(found))
