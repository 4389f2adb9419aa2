"""The folder of methods' results, held to a size. The least recently used go first."""

import os
import re
import uuid
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from experiments.run.caching import fingerprint
from experiments.run.cells.cell import Cell
from experiments.run.cells.kept import Slot

# Tuning comes first and has most of the cells, so it must leave room for those that are scored.
_FOR_TUNING = 0.25
# Of the room, for the results of quick methods. The rest is for slow ones, which save the most time.
_FOR_QUICK = 0.5
# A file counts as at least this many bytes, which bounds their number too.
_SMALLEST = 16_000
# Nothing else is ever deleted, whatever folder the cache is given.
_OURS = re.compile(r"[0-9a-f]{64}\.kept|[0-9a-f]{32}\.[0-9a-f]{64}\.tmp")


class Shelf:
    """A run drops no result that it uses, or one that does not fit would drop each just before its turn."""

    def __init__(self, folder: Path, limit: float) -> None:
        self._folder, self._limit, self._run = folder.absolute(), limit, uuid.uuid4().hex
        self._idle: dict[Path, int] = {}  # oldest first
        self._used: dict[Path, int] = {}
        self._idle_bytes = self._used_bytes = 0
        self._opened = False

    def with_slots(self, cells: Mapping[str, Cell]) -> dict[str, Cell]:
        """The cells of a batch, each with the place of its result, if that may be kept."""
        if not self._opened:
            self._opened = True
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
            self._look()
        paths = {
            key: self._folder / f"{fingerprint.key(replace(cell, metrics=(), pictured=False))}.kept"
            for key, cell in cells.items()
            if not (cell.profile or cell.signal.pickled or cell.noise.pickled or cell.method.pickled)
        }
        for path in paths.values():
            if path in self._idle:
                self._use(path, self._idle[path])
        new = sum(path not in self._used for path in paths.values())
        placed = dict(cells)
        for key, path in paths.items():
            room = self._room(cells[key])
            offer = self._folder / f"{self._run}.{key}.tmp"
            placed[key] = replace(cells[key], slot=Slot(path, offer, _FOR_QUICK * room / max(new, 1), room))
        return placed

    def admit(self, cell: Cell) -> None:
        """Take the result that the cell has offered, if it fits and is from the code that its key names."""
        if cell.slot is None:
            return
        with suppress(OSError):
            size = max(cell.slot.offer.stat().st_size, _SMALLEST)
            if size > self._room(cell) or fingerprint.edited():
                return cell.slot.offer.unlink()
            self._use(cell.slot.offer.replace(cell.slot.path), size)
            self._trim()

    def close(self) -> None:
        if self._opened:
            with suppress(OSError):
                for offer in self._folder.glob(f"{self._run}.*"):
                    offer.unlink()
            self._used, self._used_bytes = {}, 0
            self._look()  # Another run may have added to the folder.
            self._trim()

    def _room(self, cell: Cell) -> float:
        return self._limit * (_FOR_TUNING if cell.tuning else 1) - self._used_bytes

    def _use(self, path: Path, size: int) -> None:
        self._idle_bytes -= self._idle.pop(path, 0)
        self._used_bytes += size - self._used.get(path, 0)
        self._used[path] = size
        with suppress(OSError):
            os.utime(path)

    def _look(self) -> None:
        """The offers that a killed run left behind are counted, and dropped in their turn."""
        found = []
        for path in (each for each in self._folder.glob("*") if _OURS.fullmatch(each.name)):
            with suppress(OSError):
                status = path.stat()
                found.append((status.st_mtime_ns, path, max(status.st_size, _SMALLEST)))
        self._idle = {path: size for _, path, size in sorted(found)}
        self._idle_bytes = sum(self._idle.values())

    def _trim(self) -> None:
        while self._idle and self._idle_bytes + self._used_bytes > self._limit:
            oldest = next(iter(self._idle))
            self._idle_bytes -= self._idle.pop(oldest)
            with suppress(OSError):
                oldest.unlink()
