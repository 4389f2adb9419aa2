"""Working through a long signal in overlapping windows."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numba

Result = TypeVar("Result")


def overlapping(length: int, size: int, overlap: int, multiple: int = 1) -> list[slice]:
    """Nearly equal windows of about `size`, that start on multiples of `multiple` and share `overlap`."""
    count = max(1, round((length - overlap) / (size - overlap)))
    starts = [(length - overlap) * index // count // multiple * multiple for index in range(count)]
    stops = [start + overlap for start in starts[1:]] + [length]
    return [slice(start, stop) for start, stop in zip(starts, stops, strict=True)]


def solve_each(solve: Callable[[slice], Result], windows: Sequence[slice]) -> Iterator[Result]:
    """Results in order, from as many threads as Numba may use, with few of them held at once."""
    threads = min(numba.config.NUMBA_NUM_THREADS, len(windows), 4)  # type: ignore[attr-defined]
    if threads == 1:
        yield from map(solve, windows)
        return
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[Result]] = deque()
        for window in windows:
            running.append(pool.submit(solve, window))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
