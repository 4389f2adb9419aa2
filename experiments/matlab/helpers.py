"""The code that a .m file can reach, found by the names that it mentions."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

_DEPTH = 4
_CODE = re.compile(r"\.(m|p|oct|mex\w*)")
# Code that mentions one of these may put a function's name together as it runs.
_DYNAMIC = {"eval", "evalc", "evalin", "feval", "str2func", "run", "source"}


def sources(path: Path) -> list[Path]:
    """The file, and every helper that it or they may call. It errs towards too many."""
    path = Path(path).absolute()
    inherited = os.pathsep.join(os.environ.get(name, "") for name in ("OCTAVE_PATH", "MATLABPATH"))
    folders = [path.parent, *(Path(folder) for folder in inherited.split(os.pathsep) if folder)]
    available = {file for folder in folders for file in _code_below(folder, added=False)}
    found: set[Path] = set()
    names: set[str] = set()
    pending = {path}
    while pending:
        for file in pending:
            text = read_code(file) if file.suffix == ".m" else ""
            names.update(re.findall(r"\w+", text))
            for folder in _added_folders(text, {path.parent, file.parent}):
                available.update(_code_below(folder, added=True))
        found |= pending
        everything = not names.isdisjoint(_DYNAMIC)
        pending = {file for file in available - found if everything or _called_by(file) in names}
    return sorted(found)


def read_code(path: Path) -> str:
    """A file's text, less its block comments and the lines that are only a comment."""
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    return re.sub(r"(?m)^[ \t]*[%#](\{\s*$(?s:.*?)^[ \t]*[%#]\})?.*$", "", text)


def _called_by(file: Path) -> str:
    """A class's methods can be reached through operators, so the class's name counts for them all."""
    return file.parent.name[1:] if file.parent.name.startswith("@") else file.stem


def _added_folders(text: str, origins: set[Path]) -> Iterator[Path]:
    """What each addpath or cd may mean: its quoted parts, alone or joined as by fullfile, or genpath(pwd)."""
    for arguments in re.findall(r"\b(?:addpath|cd)\b(.*)", text):
        yield from origins
        parts = [part for _, part in re.findall(r"""(['"])(.*?)\1""", arguments) if part != "fullpath"]
        parts = parts or arguments.rstrip("; ").split()
        for part in {*parts, "/".join(parts)} - {"", "/"}:
            # A leading slash may only join the part to a folder, as in [here '/lib'].
            below = [origin / part.lstrip("/") for origin in origins]
            relative = list(filter(os.path.isdir, below))
            yield from (folder.resolve() for folder in relative)
            if not relative and Path(part).is_absolute():
                yield Path(part)


def _code_below(folder: Path, added: bool, depth: int = _DEPTH) -> Iterator[Path]:
    """The interpreter looks only in special subfolders, unless they may have been `added` to its path."""
    try:
        entries = [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
        if (folder / "pyvenv.cfg").exists():
            return
    except OSError:
        return
    for entry in entries:
        if _CODE.fullmatch(entry.suffix) and entry.is_file():
            yield entry
        elif depth and (added or re.match(r"[+@]|private$", entry.name)) and entry.is_dir():
            yield from _code_below(entry, added, depth - 1)
