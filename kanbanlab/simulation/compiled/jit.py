"""How the kernel is compiled."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache

from kanbanlab.simulation import cache

if numba.config.DISABLE_JIT:
    # As plain Python the kernel would be slower than SimPy, and its records would not work.
    raise ImportError("NUMBA_DISABLE_JIT is set")

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts, which would cost more than its work.
OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INTERNAL = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **OPTIONS}


def inlined(function: Function) -> Function:
    """Compile a function into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def called(function: Function) -> Function:
    """Compile a function that is off the hot path, where inlining would only slow the compiler."""
    # Left unsaid, `forceinline` would be inherited from the first caller.
    return cast(Function, numba.njit(forceinline=False, **_INTERNAL)(function))


def entry_point(function: Function) -> Function:
    """Compile a function for Python to call, without the GIL, cached where a folder can be written."""
    compiled = numba.njit(nogil=True, **OPTIONS)(function)
    if folder := cache.folder():
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            # What `cache=True` does, but with our class. numba raises RuntimeError if it can make no folder.
            with suppress(RuntimeError):
                is_shared = "NUMBA_CACHE_DIR" not in os.environ and folder == cache.shared_folder()
                compiled._cache = (_SharedCache if is_shared else _HealingCache)(function)
        finally:
            numba.config.CACHE_DIR = users_folder
    return cast(Function, compiled)


class _HealingCache(FunctionCache):  # type: ignore[misc]
    """numba's own cache raises on a damaged file or a full disk. With this one, they only cost a compilation."""

    _was_whole = _was_read = False

    def load_overload(self, signature: object, context: Any) -> object:
        context.refresh()
        self._was_whole, self._was_read, found = cache.is_whole(), False, None
        if self._was_whole:
            with suppress(Exception):
                found = super().load_overload(signature, context)
                self._was_read = True
        return found

    def save_overload(self, signature: object, compiled: object) -> None:
        if cache.is_whole() and not self._was_whole:
            # Another process finished first, and others may be reading its files.
            return
        with suppress(OSError):
            if not self._was_read:
                # Saving reads the index, which may be the damaged file.
                self.flush()
            super().save_overload(signature, compiled)
            cache.seal()


class _ReadOnlyPlace(CompileResultCacheImpl._locator_classes[0]):  # type: ignore[misc]
    def ensure_cache_path(self) -> None:
        """Create the cache's folder. numba passes over a folder that it cannot write."""


class _ReadOnlyFiles(CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_ReadOnlyPlace,)


class _SharedCache(_HealingCache):
    """The one that `kanbanlab prepare` has made for all accounts."""

    _impl_class = _ReadOnlyFiles

    def save_overload(self, signature: object, compiled: object) -> None:
        pass
