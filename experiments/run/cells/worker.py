"""Computing a cell in a worker, so that a crash or a hang costs one cell and not the run."""

import sys
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tqdm import tqdm

from experiments.catalog import Entry
from experiments.errors import describe
from experiments.run.cells.cell import Cell, Outcome, compute
from experiments.run.workers import WorkerLost, Workers


class CellWorkers(Workers):
    def __init__(self, folder: Path | None = None) -> None:
        super().__init__(folder)
        self._announced: set[str] = set()

    def run(self, cell: Cell, timeout: float | None, work: Callable[[Cell], Outcome] = compute) -> Outcome:
        def announce() -> None:
            if cell.method.target not in self._announced:
                self._announced.add(cell.method.target)
                tqdm.write(f"Compiling code for {cell.method.label}. Later runs skip this.", sys.stderr)

        if cell.profile:
            self.restart()
        try:
            return self.call(partial(_outcome, work, cell), timeout, announce)
        except WorkerLost as error:
            return Outcome(error=str(error))


def _outcome(work: Callable[[Cell], Outcome], cell: Cell) -> Outcome:
    try:
        return work(cell)
    except BaseException as error:  # sys.exit() in a method is its failure too
        return Outcome(error=f"{describe(error):.500}{place_of(error, cell.method)}")


def place_of(error: BaseException, entry: Entry) -> str:
    """The last line reached in the function's own package, which says more than one deep in a library."""
    if type(error).__module__.startswith("experiments.matlab"):
        return ""  # Its message has the line of the .m file.
    package = entry.target.partition(".")[0]
    steps = list(traceback.walk_tb(error.__traceback__))
    own = [step for step in steps if step[0].f_globals.get("__name__", "").partition(".")[0] == package]
    frame, line = (own or steps)[-1]
    return f" ({Path(frame.f_code.co_filename).name}:{line})"
