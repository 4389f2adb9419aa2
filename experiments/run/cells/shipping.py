"""Carrying the user's modules and input files to a machine that does not have them."""

import multiprocessing
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from experiments.catalog import Entry
from experiments.run.caching import fingerprint, sources
from experiments.run.cells.cell import Cell, Outcome, compute
from experiments.run.cells.worker import CellWorkers


def pack(cells: Mapping[str, Cell]) -> tuple[dict[str, bytes], dict[str, Cell]]:
    """The files by relative path, and the cells with their arguments pointing at those paths."""
    paths: dict[str, Path] = {}

    def carry(path: Path) -> str:
        name = f"inputs/{fingerprint.file_digest(path)}/{path.name}"
        paths[name] = path
        return name

    def moved(entry: Entry) -> Entry:
        if entry.pickled is None:
            paths.update(sources.users_files(entry.target))
        options = entry.options
        if scripts := fingerprint.scripts(entry):
            folder = f"inputs/{fingerprint.code(entry)}"
            paths.update({f"{folder}/{name}": path for name, path in scripts.items()})
            options = options | {"file": f"{folder}/{Path(options['file']).name}"}
        return replace(entry, params=fingerprint.map_files(entry.params, carry), options=options)

    packed = {}
    for key, cell in cells.items():
        signal, noise, method, *metrics = map(moved, cell.entries)
        packed[key] = replace(
            cell, signal=signal, noise=noise, method=method, metrics=tuple(metrics), slot=None
        )
    return {name: path.read_bytes() for name, path in paths.items()}, packed


class Unpacked:
    """The files in a new folder below `scratch`, and processes that work in it."""

    def __init__(self, files: dict[str, bytes], scratch: str) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="tycoon-", dir=scratch))
        for name, content in files.items():
            (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self._folder / name).write_bytes(content)
        self._workers = CellWorkers(self._folder)
        # A daemon may start no process, lest it leave orphans. Ours end with their parent.
        multiprocessing.current_process().daemon = False

    def run(self, cell: Cell, key: str, timeout: float | None) -> Outcome:
        return self._workers.run(cell, timeout, partial(_compute_if_same, key))

    def close(self) -> None:
        self._workers.close()
        shutil.rmtree(self._folder, ignore_errors=True)


def _compute_if_same(key: str, cell: Cell) -> Outcome:
    """A score from other code must not be cached under our key."""
    for entry in cell.entries:
        _ = entry.function  # A library that is missing here is named, rather than called another version.
    if fingerprint.key(cell) != key:
        return Outcome(
            error="the worker has another version of Python, tycoon or a library: install the same ones"
        )
    return compute(cell)
