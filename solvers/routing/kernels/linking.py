"""``routine`` and ``inline`` for deep chains of calls: they become machine code only as part of a kernel.

numba optimises and assembles each function together with all that it calls, so route evaluation would go through LLVM
once for every caller above it. That would be most of the time that the first start takes.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

import solvers.compiling
from solvers.compiling import F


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


def _link_only(dispatcher: Any, is_inline: bool) -> Any:
    if hasattr(dispatcher, "_compiler"):  # not where numba is switched off
        dispatcher._compiler.pipeline_class = _LinkOnlyCompiler
        # Unless it is told, a function inherits this from its first caller, and is then copied into every one.
        dispatcher.targetoptions["forceinline"] = is_inline
    return dispatcher


def routine(function: F) -> F:
    """As ``solvers.compiling.routine``."""
    compiled: F = _link_only(solvers.compiling.routine(function), False)
    return compiled


def inline(function: F) -> F:
    """As ``solvers.compiling.inline``."""
    compiled: F = _link_only(solvers.compiling.inline(function), True)
    return compiled
