"""The ways in which a function is compiled.

All run without numba's reference counting, which would cost more than the work in a hot loop. So compiled code
cannot allocate: its caller hands it every array that it needs.

Only a kernel becomes machine code. numba would optimise and assemble each function together with all that it calls, so
that one deep in a chain of calls went through LLVM once for every caller above it.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from solvers.cache import cache_folder
from solvers.kernel_files import KernelFiles

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz"}, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Callable from Python, without the GIL, and cached on disk."""
    return _cached(function, Compiler)


def scalar_kernel(function: F) -> F:
    """A ``kernel`` whose loops are too short to repay being vectorised or unrolled. It also compiles sooner."""
    return _cached(function, _ScalarCompiler)


def routine(function: F) -> F:
    """Callable from compiled code only. For large functions with several callers, which compile once this way."""
    return cast(F, _link_only(function, is_inline=False))


def inline(function: F) -> F:
    """Callable from compiled code only, and merged into it."""
    return cast(F, _link_only(function, is_inline=True))


def _cached(function: F, compiler: type) -> F:
    source, usual = Path(inspect.getfile(function)).resolve(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder := cache_folder(source.parent))
    try:
        dispatcher = numba.njit(cache=True, nogil=True, pipeline_class=compiler, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual
    if not numba.config.DISABLE_JIT:
        dispatcher._cache._cache_file = KernelFiles(folder, f"{source.stem}.{function.__name__}")
    return cast(F, dispatcher)


def _link_only(function: Callable[..., Any], is_inline: bool) -> Any:
    # Unless it is told, a function inherits forceinline from its first caller, and is then copied into every one.
    options = {"no_cpython_wrapper": True, "forceinline": is_inline, "pipeline_class": _LinkOnlyCompiler}
    return _widening(numba.njit(**options, **_OPTIONS)(function))


def _widening(dispatcher: Any) -> Any:
    """Take every narrow or constant whole number as an int64. Otherwise numba compiles a copy for each of them."""
    template_for = dispatcher.get_call_template

    def widened(given: Any) -> Any:
        given = numba.types.unliteral(given)
        return numba.int64 if isinstance(given, numba.types.Integer) and given.bitwidth < 64 else given

    dispatcher.get_call_template = lambda args, keywords: template_for(tuple(map(widened, args)), keywords)
    return dispatcher


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Holds a function's LLVM module for its callers, and never hands it to the execution engine."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """For a kernel: this function and all that it calls, each linked once however many ways lead to it."""
        reached = [self]
        for library in reached:
            if isinstance(library, _LinkOnlyLibrary):
                reached += [each for each in dict.fromkeys(library._linking_libraries) if each not in reached]
        module = self._final_module.clone()
        for library in sorted(reached[1:], key=lambda each: not isinstance(each, _LinkOnlyLibrary)):
            is_bare = isinstance(library, _LinkOnlyLibrary)
            module.link_in(library._final_module if is_bare else library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        return module

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _ScalarLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_vectorization = options.slp_vectorization = False
        options.loop_unrolling = options.loop_interleaving = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _ScalarCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _ScalarLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)
