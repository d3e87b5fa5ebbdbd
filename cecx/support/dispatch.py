"""numba's dispatcher, taught to compile less and to outlive a bad cache.

This is the only module that reaches below numba's public interface. Importing it fails on a numba
whose internals it does not know, and ``public_dispatch`` then takes its place wholly.
"""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import cache, partial
from operator import attrgetter
from typing import Any

import numba
from numba.core import types
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher, cpu_target

from cecx.support.read_only import call_on_copies, has_read_only

_TESTED_RELEASES = (0, 61), (0, 68)
_COMMON = {"nopython": True, "no_cfunc_wrapper": True, "forceinline": False}


def _require_known_internals() -> None:
    """Raise unless the release is a tested one, and has every name that is replaced below."""
    first, last = _TESTED_RELEASES
    if not first <= numba.version_info.short <= last:
        raise ImportError(f"cecx has not been tested on numba {numba.__version__}'s internals.")
    target = cpu_target.target_context
    for owner, names in (
        (CPUDispatcher(lambda: None), "_cache _compile_for_args _numba_type_ get_call_template"),
        (FunctionCache, "flush load_overload save_overload"),
        (cpu_target.typing_context, "resolve_function_type"),
        (target, "get_executable"),
        (
            JITCodeLibrary(target.codegen(), "probe"),
            "_codegen._data_layout _final_module _finalize_final_module _finalized "
            "_optimize_final_module _optimize_functions enable_object_caching",
        ),
    ):
        attrgetter(*names.split())(owner)


_require_known_internals()


class _PartLibrary(JITCodeLibrary):
    """LLVM code that is only ever linked into a caller, which optimises and assembles it.

    numba does both for every function, and again in each of its callers. That took half of all
    the time of compiling.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(_PartLibrary):
    """LLVM code that only Python calls. Told so, LLVM keeps no second copy of what it inlines."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not (function.is_declaration or function.name.startswith("_ZN7cpython")):
                function.linkage = "internal"
        JITCodeLibrary._optimize_final_module(self)

    _finalize_final_module = JITCodeLibrary._finalize_final_module


@cache
def _remembering(typing: Any) -> Any:
    """Return numba's typing context with a memory, as it resolves ``a[i]`` anew at every sight."""
    resolve, known = typing.resolve_function_type, dict[object, object]()

    def resolve_once(function: Any, args: Any, kws: Any) -> Any:
        if not all(isinstance(arg, types.Type) for arg in args):  # A constant slice or index.
            return resolve(function, args, kws)
        key = function, tuple(args), tuple(dict(kws).items())
        if known.get(key) is None:
            known[key] = resolve(function, args, kws)
        return known[key]

    context = copy(typing)
    context.resolve_function_type = resolve_once
    return context


class _KernelCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: None, *rest: Any) -> None:
        super().__init__(typing, target, _KernelLibrary(target.codegen(), "kernel"), *rest)
        self.state.typingctx = _remembering(typing)
        self.state.library.enable_object_caching()


class _PartCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, _: None, *rest: Any) -> None:
        super().__init__(typing, target, _PartLibrary(target.codegen(), "part"), *rest)
        self.state.typingctx = _remembering(typing)
        # There is nothing to execute. numba only needs a distinct built-in to file the code under.
        self.state.targetctx.get_executable = lambda *_: object().__sizeof__


class Part(CPUDispatcher):
    """A function as other kernels call it. Python cannot."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function, {}, options | {"no_cpython_wrapper": True}, _PartCompiler)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Treat a constant as any other value of its type, so that it is no reason to compile."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class _ForgivingCache(FunctionCache):
    """A cache only saves time, so no fault in it is an error."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # A damaged pickle can raise almost anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # The disk is full, or a damaged index could not be replaced.
            super().save_overload(sig, data)


class Kernel(CPUDispatcher):
    """A function as Python calls it. Other kernels get its ``Part``."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function, {}, options, _KernelCompiler)
        self._part = Part(function, options)
        with suppress(RuntimeError, OSError):  # No folder for the cache is writable.
            self._cache = _ForgivingCache(function)

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self._part)

    def __reduce__(self) -> Any:
        return self.py_func.__name__  # A worker imports its own, with the cache.

    def _compile_for_args(self, *args: Any) -> Callable[..., Any]:
        """numba calls this for types that it has not seen, which read-only arrays always are."""
        if has_read_only(args):
            return partial(call_on_copies, self)
        return super()._compile_for_args(*args)  # type: ignore[misc]


def entry_point(function: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    """Return ``function`` compiled, for Python and other kernels to call."""
    return Kernel(function, options | _COMMON | {"nogil": True, "_nrt": True})


def helper(function: Callable[..., Any], options: dict[str, Any], is_inline: bool) -> None:
    """Let kernels call ``function``, which allocates nothing."""
    part = Part(function, options | _COMMON | {"_nrt": False, "forceinline": is_inline})
    # numba reads the type, which holds only a weak reference to the part.
    vars(function).update(_numba_type_=types.Dispatcher(part), _part=part)
