"""Getting trained models: from the cache, or else from a worker on this machine."""

import sys
import tempfile
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from experiments.catalog import MODEL, Entry
from experiments.errors import describe
from experiments.run.caching import fingerprint, sources
from experiments.run.cells import model
from experiments.run.cells.worker import CellWorkers, place_of
from experiments.run.training import step
from experiments.run.training.request import Training
from experiments.run.workers import WorkerLost
from experiments.stored import atomic


class TrainingFailed(Exception):
    """It costs one method, and not the run."""


class Models(ExitStack):
    """A model that cannot be cached lasts until the context ends."""

    def __init__(self, cache: Path | None, timeout: float | None, announce: bool = True) -> None:
        super().__init__()
        self._cache, self._timeout, self._announce = cache, timeout, announce
        self._known: dict[str, Path | str] = {}

    def given_to(self, method: Entry, training: Training) -> Entry:
        """The method with its model's file as an argument, which is keyed and shipped as any other file."""
        key = training.key
        if key not in self._known:
            self._known[key] = self._find(key, training, method.label)
        if isinstance(found := self._known[key], str):
            raise TrainingFailed(f"training failed: {found}")
        # The config of the step may hold a function that cannot be sent to a worker as it is.
        return replace(method, options=method.options | {"train": True}).with_params({MODEL: str(found)})

    def _find(self, key: str, training: Training, label: str) -> Path | str:
        """The model's file, or why there is none."""
        # As with a cell, no key can vouch for a function that was handed over in Python.
        lasting = not any(entry.pickled for entry in training.entries)
        path = (self._cache / "models" / f"{key}.npz").absolute() if self._cache and lasting else None
        if path is not None:
            with suppress(Exception):  # It is missing or damaged.
                model.read(path)
                return path
        if self._announce:
            count = training.realizations * len(training.sources)
            print(f"Training {label} on {count} examples.", file=sys.stderr)
        if isinstance(content := self._train(training), str):
            return content
        if path is not None and not fingerprint.edited():
            with suppress(OSError):
                atomic.write(path, content)
                return path
        path = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="tycoon-")), "model.npz")
        atomic.write(path, content)
        return path

    def _train(self, training: Training) -> bytes | str:
        for target in {entry.target for entry in training.entries if not entry.pickled}:
            sources.drop_bytecode(target)
        with closing(CellWorkers()) as workers:
            try:
                return workers.call(partial(_attempt, training), self._timeout)
            except WorkerLost as error:
                return str(error) + ". Raise timeout, or set it to null" * str(error).startswith("timed out")


def _attempt(training: Training) -> bytes | str:
    try:
        return step.train(training)
    except BaseException as error:  # sys.exit() in a trainer is its failure too
        return f"{describe(error):.500}{place_of(error, training.trainer)}"
