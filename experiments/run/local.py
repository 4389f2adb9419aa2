"""Running cells on this machine's cores."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager

import joblib

from experiments.run.cells.cell import Cell, Outcome
from experiments.run.cells.worker import Workers

# What an executor provides: given cells by key and a timeout, each key and outcome as it finishes.
Execute = Callable[[Mapping[str, Cell], float | None], Iterator[tuple[str, Outcome]]]


@contextmanager
def executor(workers: int | None) -> Iterator[Execute]:
    # The threads only wait, each on a process of its own.
    parallel = joblib.Parallel(
        workers or joblib.cpu_count(), backend="threading", batch_size=1, return_as="generator_unordered"
    )
    with parallel, closing(Workers()) as processes:

        def execute(cells: Mapping[str, Cell], timeout: float | None) -> Iterator[tuple[str, Outcome]]:
            def run(key: str) -> tuple[str, Outcome]:
                return key, processes.run(cells[key], timeout)

            return parallel(joblib.delayed(run)(key) for key in cells)

        yield execute
