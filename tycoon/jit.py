"""How every kernel is compiled, and kept on disk for as long as its sources are unchanged."""

import ast
import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# With NUMBA_DISABLE_JIT=1, kernels stay plain Python, which a debugger can step through.
DISABLED = bool(numba.config.DISABLE_JIT)  # type: ignore[attr-defined]

# NaN and infinity keep their meaning; sums may be reordered, which lets them vectorise.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
}
_INNER: dict[str, Any] = {"no_cpython_wrapper": True}
_IN_ORDER: dict[str, Any] = _OPTIONS | {"fastmath": {"contract", "nsz"}}
# Where an array's structure holds its reference count.
_MEMINFO = 0


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk if there is anywhere to write it.

    Its sums may be reordered. LLVM gives a loop that stores both a vector and a scalar form, and chooses by
    where the arrays lie in memory. So if such a loop also sums, its rounding can differ from call to call.
    """
    return _cached(function, _OPTIONS)


def in_order(function: Function) -> Function:
    """A kernel that computes in the order written, so that it rounds alike wherever its arrays lie."""
    return _cached(function, _IN_ORDER)


def piece(function: Function) -> Function:
    """Like `in_order`, for a function that only kernels call. It compiles sooner."""
    return cast(Function, numba.njit(**_IN_ORDER, **_INNER)(function))


def summing(function: Function) -> Function:
    """A `piece` whose sums may be reordered. No loop in it may both sum and store.

    It is always inlined. Otherwise all kernels would share whichever copy of it was loaded first, and the
    order of its sums would depend on what had been compiled when.
    """
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS, **_INNER)(function))


def _cached(function: Function, options: dict[str, Any]) -> Function:
    """Numba watches only the kernel's own file, though constants and functions from others are compiled in.
    It files its cache under the function's name, so a digest of all those files is made part of the name.
    """
    if DISABLED:
        return function
    name, digest = function.__qualname__, _digest(function.__module__)
    function.__qualname__ = f"{name}__{digest}"
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))
    stem = Path(function.__code__.co_filename).stem
    for stored in Path(compiled.stats.cache_path).glob(f"{stem}.{name}__*.nb[ic]"):
        if digest not in stored.name:
            with suppress(OSError):
                stored.unlink()
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A piece of a kernel, compiled into each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


def _borrow(_: Any, array: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        view = context.make_array(array)(context, builder, args[0])
        return builder.insert_value(args[0], view.meminfo.type(None), _MEMINFO)

    return array(array), emit


# borrowed(argument), in a kernel, is the same array without a reference count. Numba updates those
# atomically whenever an array is passed on, which can cost more than the arithmetic of an inner loop.
# Only for the kernel's own arguments, which its caller keeps alive.
borrowed: Any = (lambda array: array) if DISABLED else intrinsic(_borrow)


@cache
def _digest(module: str) -> str:
    """Of a module and all that it imports, directly or not, from its own package and from this one."""
    packages = {module.partition(".")[0], "tycoon"}
    sources: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in sources and name.partition(".")[0] in packages and name in sys.modules:
            sources[name], imports = _read(name)
            pending += imports
    return hashlib.sha256(b"\0".join(sources[name] for name in sorted(sources))).hexdigest()[:12]


@cache
def _read(name: str) -> tuple[bytes, list[str]]:
    """A module's source, and the imports at its top level: a kernel sees no others."""
    module = sys.modules[name]
    path = Path(getattr(module, "__file__", None) or "")
    source = path.read_bytes() if path.suffix == ".py" and path.is_file() else b""
    imports: list[str] = []
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import):
            imports += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom):
            base = resolve_name("." * statement.level + (statement.module or ""), module.__package__)
            imports += [base, *(f"{base}.{alias.name}" for alias in statement.names)]
    return source, imports
