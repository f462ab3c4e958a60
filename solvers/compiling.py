"""The three ways in which a function is compiled.

All run without numba's reference counting, which would cost more than the work in a hot loop. So compiled code
cannot allocate: its caller hands it every array that it needs.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solvers.cache import cache_folder
from solvers.kernel_files import KernelFiles

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz"}, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Callable from Python, without the GIL, and cached on disk."""
    source, usual = Path(inspect.getfile(function)).resolve(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder := cache_folder(source.parent))
    try:
        dispatcher = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual
    if not numba.config.DISABLE_JIT:
        dispatcher._cache._cache_file = KernelFiles(folder, f"{source.stem}.{function.__name__}")
    return cast(F, dispatcher)


def routine(function: F) -> F:
    """Callable from compiled code only. For large functions with several callers, which compile once this way."""
    return cast(F, _widening(numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)))


def inline(function: F) -> F:
    """Callable from compiled code only, and merged into it."""
    return cast(F, _widening(numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)))


def _widening(dispatcher: Any) -> Any:
    """Take every narrow or constant whole number as an int64. Otherwise numba compiles a copy for each of them."""
    template_for = dispatcher.get_call_template

    def widened(given: Any) -> Any:
        given = numba.types.unliteral(given)
        return numba.int64 if isinstance(given, numba.types.Integer) and given.bitwidth < 64 else given

    dispatcher.get_call_template = lambda args, keywords: template_for(tuple(map(widened, args)), keywords)
    return dispatcher
