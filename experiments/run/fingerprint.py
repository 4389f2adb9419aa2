"""The key of a cell: a digest of everything that its scores depend on."""

import hashlib
import json
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from experiments.catalog import Entry
from experiments.run import sources
from experiments.run.cell import Cell, compute

RUNNER = f"{compute.__module__}.{compute.__name__}"


def key(cell: Cell) -> str:
    """Names, labels and the places of input files are left out: they change no score."""
    described = [
        [entry.target, map_files(entry.params, file_digest), code(entry.target), _behaviour(entry)]
        for entry in cell.entries
    ]
    return _digest([described, code(RUNNER), cell.seed, cell.realization, cell.tuning, cell.profile])


@cache
def code(target: str) -> str:
    reached = sources.reach(target)
    files = {name: file_digest(path) for name, path in reached.files.items()}
    return _digest([files, reached.libraries, sys.version_info[:2]])


def map_files(value: Any, change: Callable[[Path], Any]) -> Any:
    """Copy an argument, with `change` applied to every string in it that names a file."""
    if isinstance(value, dict):
        return {name: map_files(each, change) for name, each in value.items()}
    if isinstance(value, list):
        return [map_files(each, change) for each in value]
    # os.path, unlike pathlib, raises on no string at all.
    if isinstance(value, str) and os.path.isfile(path := os.path.expanduser(value)):  # noqa: PTH111, PTH113
        return change(Path(path))
    return value


def edited() -> bool:
    """Whether a file has changed since it went into a key."""
    return any(_stamp(path) != stamp for path, stamp in _stamps.items())


_stamps: dict[Path, tuple[int, int] | None] = {}


@cache
def file_digest(path: Path) -> str:
    _stamps[path] = _stamp(path)
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def forget() -> None:
    """Read every file afresh from here on."""
    _stamps.clear()
    for remembered in (file_digest, code):
        remembered.cache_clear()
    sources.forget()


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _behaviour(entry: Entry) -> list[object]:
    return [entry.options.get("true_noise"), entry.options.get("yardstick")]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=repr).encode()).hexdigest()
