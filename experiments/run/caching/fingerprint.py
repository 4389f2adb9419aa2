"""The key of a cell: a digest of everything that its scores depend on."""

import hashlib
import json
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import cloudpickle

import tycoon
from experiments.catalog import Entry
from experiments.catalog.pickling import OUR_PACKAGES
from experiments.run.caching import sources
from experiments.run.cells.cell import Cell, compute

RUNNER = Entry("runner", "runner", f"{compute.__module__}.{compute.__name__}")
# The options that change what a function is given, or whether it is scored.
_BEHAVIOUR = ("true_noise", "yardstick", "told", "channels")
_READERS = "tycoon/io/"
# They only show a result, so an edit to them must not outdate the published scores.
_DISPLAY = "tycoon/plotting.py", "tycoon/frames.py"


def key(cell: Cell) -> str:
    """Names, labels and the places of input files are left out: they change no score."""
    described = [whole(entry) for entry in (RUNNER, *cell.entries)]
    settings = cell.seed, cell.realization, cell.tuning, cell.profile, cell.rows, cell.pictured
    needs_modes = [metric.options.get("needs_modes") for metric in cell.metrics]
    return digest([described, settings, needs_modes, sys.version_info[:2]])


def whole(entry: Entry) -> list[object]:
    """All that a function's result depends on, apart from the signal."""
    return [definition(entry), code(entry), versions(entry)]


def program() -> list[object]:
    """Every file of ours, and the libraries that we name. It is coarser than `code`, and far quicker."""
    root = Path(tycoon.__file__).parents[1]
    files = sorted(
        path
        for name in OUR_PACKAGES
        for end in ("py", "html", "js")
        for path in (root / name).rglob(f"*.{end}")
    )
    libraries = {}
    with suppress(metadata.PackageNotFoundError):
        for requirement in metadata.requires("tycoon") or ():
            if not re.search(r"extra == .(test|lint|docs|dvc|dask)", requirement):
                with suppress(metadata.PackageNotFoundError):
                    name = re.split(r"[^\w.-]", requirement)[0]
                    libraries[name] = metadata.version(name)
    return [{path.relative_to(root).as_posix(): file_digest(path) for path in files}, libraries]


def definition(entry: Entry) -> str:
    """A digest of the function's name, its arguments and the files that they name."""
    behaviour = [entry.options.get(option) for option in _BEHAVIOUR]
    script = Path(entry.options.get("file", "")).name
    return digest([entry.target, script, map_files(entry.params, file_digest), behaviour])


def code(entry: Entry, below: tuple[str, ...] = ("",)) -> str:
    """A digest of the source that the function can reach, the same on every machine.

    Of the project's own files, it covers those whose path starts with one of `below`.
    """
    if entry.pickled is not None:
        return hashlib.sha256(entry.pickled).hexdigest()
    python = _python_code(entry.target, below, _may_read(entry))
    return digest([python, {name: file_digest(path) for name, path in scripts(entry).items()}])


def _may_read(entry: Entry) -> bool:
    """Whether the file readers bear on it. A function of ours reads only the files that it is given."""
    named: list[Path] = []
    map_files(entry.params, named.append)
    return bool(named) or entry.target.partition(".")[0] not in OUR_PACKAGES


def scripts(entry: Entry) -> dict[str, Path]:
    """A MATLAB method's file and its helpers, by path from its folder."""
    return _scripts(Path(entry.options["file"]).resolve()) if "file" in entry.options else {}


def versions(entry: Entry) -> dict[str, str]:
    """Those of the libraries that the function uses, and of its interpreter."""
    libraries = {} if entry.pickled is not None else sources.reach(entry.target).libraries
    if "file" in entry.options:
        from experiments.matlab import interpreter

        return libraries | {"interpreter": interpreter().version}
    return libraries


@cache
def _scripts(path: Path) -> dict[str, Path]:
    from experiments import matlab

    return {Path(os.path.relpath(each, path.parent)).as_posix(): each for each in matlab.sources(path)}


@cache
def _python_code(target: str, below: tuple[str, ...], may_read: bool) -> str:
    digests = {}
    for name, path in sources.reach(target).files.items():
        if name.split("/")[0] not in OUR_PACKAGES:
            digests[name] = file_digest(path)
        elif name.startswith(below) and name not in _DISPLAY and (may_read or not name.startswith(_READERS)):
            # Loading a module changes no score, and stored runs know this file as one without statements.
            digests[name] = digest([]) if name == sources.LOADER else _statements_digest(path)
    return digest(digests)


@cache
def _statements_digest(path: Path) -> str:
    _stamps[path] = _stamp(path)
    return digest(sources.statements(path))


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


def named_files(value: Any) -> list[str]:
    """The digest of each file that an argument names."""
    named: list[Path] = []
    map_files(value, named.append)
    return list(map(file_digest, named))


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
    for remembered in (file_digest, _python_code, _statements_digest, _scripts):
        remembered.cache_clear()
    sources.forget()


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=_whole).encode()).hexdigest()


def _whole(value: object) -> str:
    """For an argument given in Python, whose repr may leave out most of an array."""
    return hashlib.sha256(cloudpickle.dumps(value)).hexdigest()
