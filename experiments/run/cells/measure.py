"""What a call costs, with imports and compilation kept out of its time."""

import os
import re
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil

Result = TypeVar("Result")

_WORTH_REPEATING = 0.05  # seconds: a call quicker than this compiled nothing to speak of
_COLD_SAMPLES = 128
_PROFILE_SECONDS = 1.0


def timed(call: Callable[[], Result], interpreter: Any = None) -> tuple[Result, dict[str, float]]:
    """Time the call, or a second one if the first had to import or compile.

    `interpreter` is the MATLAB method that the call runs, if any, which keeps its own time.
    """
    if interpreter is not None:
        interpreter.start()
    modules = len(sys.modules)
    compiled: list[float] = []
    with ExitStack() as stack:
        if events := sys.modules.get("numba.core.event"):
            stack.enter_context(events.install_timer("numba:compiler_lock", compiled.append))
        result, seconds = _once(call, interpreter)
    if seconds > _WORTH_REPEATING and (compiled or len(sys.modules) > modules):
        del result
        result, seconds = _once(call, interpreter)
    return result, {"cpu_seconds": seconds}


def profiled(call: Callable[..., Result], interpreter: Any = None) -> tuple[Result, dict[str, float]]:
    """For a new process: a first call on a few samples, then the median of a second of whole calls."""
    cold = {}
    # A method that refuses so few samples has no cold start. `timed` will warm it up, or show its fault.
    with suppress(Exception):
        cold["cold_seconds"] = _once(lambda: call(_COLD_SAMPLES))[1]
    result, costs = timed(call, interpreter)
    times = [costs["cpu_seconds"]]
    while sum(times) < _PROFILE_SECONDS and len(times) < 25:
        del result
        result, seconds = _once(call, interpreter)
        times.append(seconds)
    memory = _peak_memory() if interpreter is None else {}
    return result, {"cpu_seconds": statistics.median(times), **cold, **memory}


def _once(call: Callable[[], Result], interpreter: Any = None) -> tuple[Result, float]:
    before = _children_seconds()
    start = time.process_time()
    result = call()
    own = time.process_time() - start
    children = max(_children_seconds() - before, 0) if interpreter is None else interpreter.cpu_seconds
    return result, own + children


def _children_seconds() -> float:
    """The CPU time of the processes below this one: those that have ended, and a pool that lives on."""
    ended = os.times()
    total = ended.children_user + ended.children_system
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            used = child.cpu_times()
            total += used.user + used.system + used.children_user + used.children_system
    return total


def _peak_memory() -> dict[str, float]:
    if sys.platform == "linux":
        # Here getrusage would count the parent's memory too.
        peak = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())
        return {"peak_mb": int(peak[1]) * 1024 / 1e6} if peak else {}
    if sys.platform == "darwin":
        import resource

        return {"peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6}
    return {}
