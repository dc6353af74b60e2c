"""How the kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from kanbanlab.simulation.warmup import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts, which would cost more than its work.
OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INTERNAL = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **OPTIONS}


def inlined(function: Function) -> Function:
    """Compile a function into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def called(function: Function) -> Function:
    """Compile a function that is off the hot path, where inlining would only slow the compiler."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def entry_point(function: Function) -> Function:
    """Compile a function for Python to call, without the GIL, cached where a folder can be written."""
    folder = cache_folder()
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return cast(Function, numba.njit(nogil=True, cache=folder is not None, **OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder
