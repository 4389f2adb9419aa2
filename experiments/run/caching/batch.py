"""Getting the outcomes of many cells: from the cache, or else from the executor."""

import sys
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from tqdm import tqdm

from experiments.run.caching import cache, fingerprint, sources
from experiments.run.caching.progress import Progress
from experiments.run.caching.shelf import Shelf
from experiments.run.cells.cell import Cell, Outcome
from experiments.run.local import Execute
from experiments.run.planning.plan import Plan
from experiments.run.training.models import Models


class Batches(ExitStack):
    """The executor starts when a cell first needs it, and serves until the context ends."""

    def __init__(self, plan: Plan, progress: bool = True) -> None:
        super().__init__()
        self._plan, self._progress = plan, progress
        self._cache = Path(plan.config["cache"]).expanduser() if plan.config["cache"] else None
        self._execute: Execute | None = None
        self.models = self.enter_context(Models(self._cache, plan.config["timeout"], progress))
        self._shelf: Shelf | None = None
        if self._cache and plan.config["keep_results_mb"]:
            shelf = Shelf(self._cache / "returned", 1e6 * plan.config["keep_results_mb"])
            self._shelf = self.enter_context(closing(shelf))
        self.computed = self.cached = self.rescored = 0

    def outcomes(self, cells: Sequence[Cell], title: str, leave: bool = True) -> list[Outcome]:
        """`leave` keeps the finished progress bar on the screen."""
        keys = [fingerprint.key(cell) for cell in cells]
        by_key = dict(zip(keys, cells, strict=True))
        # A function handed over in Python may depend on anything, so no key can vouch for its score.
        lasting = {key for key, cell in by_key.items() if not any(entry.pickled for entry in cell.entries)}
        known = {key: found for key in lasting if self._cache and (found := cache.read(self._cache, key))}
        pending = {key: cell for key, cell in by_key.items() if key not in known}
        self.cached += len(known)
        self.computed += len(pending)
        for target in {
            entry.target for cell in pending.values() for entry in cell.entries if not entry.pickled
        }:
            sources.drop_bytecode(target)
        if pending:
            pending = self._shelf.with_slots(pending) if self._shelf else pending
            self._execute = self._execute or self.enter_context(
                self._plan.executor(self._plan.config["workers"])
            )
            methods = [cell.method.target for cell in pending.values()]
            with closing(Progress(title, len(by_key), methods, self._progress, leave)) as progress:
                for key, outcome in self._execute(pending, self._plan.config["timeout"]):
                    known[key] = outcome
                    self.rescored += outcome.rescored
                    if self._shelf:
                        self._shelf.admit(pending[key])
                    if outcome.error is None and key in lasting:
                        self._store(key, outcome)
                    progress.finished(pending[key].method.target)
        return [known[key] for key in keys]

    def _store(self, key: str, outcome: Outcome) -> None:
        if self._cache is None:
            return
        try:
            if not fingerprint.edited():
                return cache.write(self._cache, key, outcome)
            reason = "code or an input file was edited during the run"
        except OSError as error:
            reason = str(error)
        tqdm.write(f"No more cells will be cached: {reason}.", file=sys.stderr)
        self._cache = None
