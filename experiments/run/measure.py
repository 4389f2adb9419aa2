"""What a call costs, with imports and compilation kept out of its time."""

import re
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

_WORTH_REPEATING = 0.05  # seconds: a call quicker than this compiled nothing to speak of
_COLD_SAMPLES = 128
_PROFILE_SECONDS = 1.0


def timed(call: Callable[[], Result]) -> tuple[Result, dict[str, float]]:
    """Time the call, or a second one if the first had to import or compile."""
    modules = len(sys.modules)
    compiled: list[float] = []
    with ExitStack() as stack:
        if events := sys.modules.get("numba.core.event"):
            stack.enter_context(events.install_timer("numba:compiler_lock", compiled.append))
        result, seconds = _once(call)
    if seconds > _WORTH_REPEATING and (compiled or len(sys.modules) > modules):
        del result
        result, seconds = _once(call)
    return result, {"cpu_seconds": seconds}


def profiled(call: Callable[..., Result]) -> tuple[Result, dict[str, float]]:
    """For a new process: a first call on a few samples, then the median of a second of whole calls."""
    start = time.process_time()
    with suppress(ValueError):  # Too few samples for this method: `timed` will then warm it up.
        call(_COLD_SAMPLES)
    cold = time.process_time() - start
    result, costs = timed(call)
    times = [costs["cpu_seconds"]]
    while sum(times) < _PROFILE_SECONDS and len(times) < 25:
        del result
        result, seconds = _once(call)
        times.append(seconds)
    return result, {"cpu_seconds": statistics.median(times), "cold_seconds": cold, **_peak_memory()}


def _once(call: Callable[[], Result]) -> tuple[Result, float]:
    start = time.process_time()
    result = call()
    return result, time.process_time() - start


def _peak_memory() -> dict[str, float]:
    if sys.platform == "linux":
        # Here getrusage would count the parent's memory too.
        peak = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())
        return {"peak_mb": int(peak[1]) * 1024 / 1e6} if peak else {}
    if sys.platform == "darwin":
        import resource

        return {"peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6}
    return {}
