"""A run's folder: replacing our own files in it, and no one else's."""

import json
import sys
import tempfile
from pathlib import Path

from experiments.errors import UserError, is_disk_fault
from experiments.report.figures.formats import FORMATS, MARK
from experiments.report.markup import latex
from experiments.stored import atomic, results
from experiments.stored.results import MANIFEST, PICTURES, TABLES

FILES = (
    "summary.csv",
    "tests.csv",
    "signal_tests.csv",
    "metrics.json",
    "table.md",
    "table.tex",
    "report.html",
)
_MARKS = {"png": f"Software\0{MARK}", "pdf": f"/Creator ({MARK})", "svg": f"<dc:title>{MARK}</dc:title>"}


def store(run: results.Results, folder: Path) -> None:
    """Write a run's own files, and delete any report of the run that they replace."""
    results.write(run, folder)
    remove_report(folder)


def write(folder: Path, contents: "dict[str, str] | dict[str, bytes]") -> None:
    for name, content in contents.items():
        if (folder / name).exists():
            print(f"{folder / name} is kept, as no report wrote it.", file=sys.stderr)
        else:
            atomic.write(folder / name, content)


def remove_report(folder: Path) -> None:
    for name in FILES:
        (folder / name).unlink(missing_ok=True)
    marks = {f"figures/*.{kind}": _MARKS[kind] for kind in FORMATS} | {"tables/*.tex": latex.MARK}
    for pattern, mark in marks.items():
        for path in folder.glob(pattern):
            if mark.encode() in path.read_bytes():
                path.unlink()


def check(folder: Path, plain: bool = False) -> None:
    if not plain and _is_published(folder):
        raise UserError(f"{folder} holds published results, which only a run with no overrides replaces")
    _check_no_foreign_files(folder)
    check_writable("out", folder)


def _is_published(folder: Path) -> bool:
    try:
        return json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["published"] is True
    except (OSError, ValueError, KeyError, TypeError):
        return False


def _check_no_foreign_files(folder: Path) -> None:
    """A run replaces its own earlier files, which it knows by the scores' header, and no one else's."""
    names = [MANIFEST, PICTURES, *(f"{table}.csv" for table in TABLES), *FILES]
    paths = [folder / name for name in names]
    taken = [path.name for path in (*paths, *map(results.packed, paths)) if path.exists()]
    try:
        with (folder / "scores.csv").open(encoding="utf-8-sig", errors="replace") as scores:
            ours = scores.readline(1000).startswith(",".join(TABLES["scores"]))
    except OSError:
        ours = _is_published(folder)
    if taken and not ours:
        raise UserError(f"{folder} holds a {taken[0]} that no run wrote: move it, or choose another out=DIR")


def check_writable(key: str, folder: Path) -> None:
    try:
        nearest = next(place for place in (folder, *folder.parents) if place.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        if is_disk_fault(error):
            raise OSError(error.errno, error.strerror, str(folder)) from None
        raise UserError(f"cannot write to {folder} ({error.strerror}): choose another {key}=DIR") from None
