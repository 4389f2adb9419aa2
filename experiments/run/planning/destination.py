"""Where a run writes."""

import hashlib
import json
import re
import tempfile
from pathlib import Path

from experiments import report
from experiments.errors import UserError, is_disk_fault
from experiments.results import MANIFEST, PICTURES, TABLES
from experiments.run.planning.plan import Plan


def choose(plan: Plan, job: int | None) -> Path:
    """`job` is the run's number in a multirun. The same command always gets the same folder."""
    name, out = plan.config["name"], plan.config["out"]
    if out is not None:
        folder = Path(out).expanduser() / ("" if job is None else str(job))
    elif plan.plain:
        folder = Path("results", name)
    else:
        words = " ".join(str(override) for override in plan.overrides if override.key != "exp")
        slug = re.sub(r"[^A-Za-z0-9_.=]+", "-", words)[:60].strip("-.")
        folder = Path("outputs", name, f"{slug}-{hashlib.sha256(words.encode()).hexdigest()[:8]}")
    check(folder, plan.plain)
    if plan.config["cache"]:
        _check_writable("cache", Path(plan.config["cache"]).expanduser())
    return folder


def check(folder: Path, plain: bool = False) -> None:
    if not plain and _published(folder):
        raise UserError(f"{folder} holds published results, which only a run with no overrides replaces")
    _check_not_anothers(folder)
    _check_writable("out", folder)


def _published(folder: Path) -> bool:
    try:
        return json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["published"] is True
    except (OSError, ValueError, KeyError, TypeError):
        return False


def _check_not_anothers(folder: Path) -> None:
    """A run replaces its own earlier files, which it knows by the scores' header, and no one else's."""
    names = [MANIFEST, PICTURES, *(f"{table}.csv" for table in TABLES), *report.FILES]
    taken = [name for name in names if (folder / name).exists()]
    try:
        with (folder / "scores.csv").open(encoding="utf-8-sig", errors="replace") as scores:
            ours = scores.readline(1000).startswith(",".join(TABLES["scores"]))
    except OSError:
        ours = _published(folder)
    if taken and not ours:
        raise UserError(f"{folder} holds a {taken[0]} that no run wrote: move it, or choose another out=DIR")


def _check_writable(key: str, folder: Path) -> None:
    try:
        nearest = next(place for place in (folder, *folder.parents) if place.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        if is_disk_fault(error):
            raise OSError(error.errno, error.strerror, str(folder)) from None
        raise UserError(f"cannot write to {folder} ({error.strerror}): choose another {key}=DIR") from None
