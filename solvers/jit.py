"""Numba for hot loops. A module of them is reached through `load`, where one is about to run."""

import contextlib
import importlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import TypeVar, cast

from optbench.solvers.control import Control

Function = TypeVar("Function", bound=Callable[..., object])

_loading = threading.local()

_NEWEST_TESTED = (0, 68)
"""The newest numba on which `_without_compiler`, which reaches into it, was tested."""


class _NotCached(Exception):
    """Importing the module would compile it."""


@contextlib.contextmanager
def _without_compiler() -> Iterator[None]:
    """Read cached machine code without setting up numba's compiler, which it does not need.

    Numba would first import every feature that it can compile, scipy's BLAS too. That takes 0.4 s,
    longer than many searches. Only the runtime that allocates arrays has to be there.
    """
    import numba

    if not getattr(_loading, "from_cache", False) or numba.version_info.short > _NEWEST_TESTED:
        yield
        return
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.registry import cpu_target
    from numba.core.runtime import rtsys

    context = cpu_target.target_context
    with global_compiler_lock:
        context.refresh = lambda: rtsys.initialize(context)
        try:
            yield
        finally:
            del context.refresh


def jit(signature: str | list[str]) -> Callable[[Function], Function]:
    """Compile on import, cache on disk where possible, and release the GIL while running."""
    import numba
    from numba.core import event

    class Refusal(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: object) -> None:
            if getattr(_loading, "from_cache", False):
                raise _NotCached

        def on_end(self, _event: object) -> None:
            pass

    def cached(function: Function) -> Function:
        with event.install_listener("numba:compile", Refusal()), _without_compiler():
            return cast(Function, numba.njit(signature, cache=True, nogil=True)(function))

    def compiled(function: Function) -> Function:
        try:
            return cached(function)
        except (_NotCached, MemoryError):
            raise
        except Exception:  # a damaged cache file fails to unpickle in many ways
            with contextlib.suppress(OSError, RuntimeError):
                # With no signature there is nothing to compile, so this only resets the index.
                numba.njit(cache=True)(function).recompile()
                return cached(function)
        # No folder for the cache is writable.
        return cast(Function, numba.njit(signature, nogil=True)(function))

    return compiled


def load(name: str, control: Control) -> ModuleType:
    """Import a module of compiled loops, or raise Stop.

    Compiling takes seconds and cannot be interrupted, so another process does it. That one
    finishes even if this run stops, and later runs find its work in the cache.
    """
    _loading.from_cache = True
    try:
        return importlib.import_module(name)
    except _NotCached:
        pass
    finally:
        _loading.from_cache = False
    with contextlib.suppress(OSError):
        waiter = threading.Thread(target=_compiler(name).wait, daemon=True)
        waiter.start()
        while waiter.is_alive():
            control.check()
            waiter.join(0.05)
    return importlib.import_module(name)


def _compiler(name: str) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {name}"],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
