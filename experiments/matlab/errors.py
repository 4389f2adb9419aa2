"""An interpreter's error, told by the .m file's line."""

import re
from pathlib import Path

_PARSE_ERROR = re.compile(r"parse error near line (\d+) of file (.*)")
_DELIBERATE = re.compile(r"\b(error|assert|validateattributes)\b")


class MatlabError(RuntimeError):
    """A .m file failed, or its interpreter did."""


class MatlabRefusal(MatlabError, ValueError):
    """The file raised the error itself, as a Python method refuses a signal with a ValueError."""


def explain(message: str, frames: list[tuple[Path, int]], own: set[Path]) -> MatlabError:
    """`frames` are files and lines, innermost first. Only those in the user's `own` files are shown."""
    if unparsed := _PARSE_ERROR.match(message):
        frames = [(Path(unparsed[2]), int(unparsed[1])), *frames]
        message = message[unparsed.end() :].partition(">>>")[0].strip() or "parse error"
    message = " ".join(message.split())
    resolved = {file.resolve() for file in own}
    shown = [(file, line) for file, line in frames if file.resolve() in resolved and line > 0]
    if not shown:
        return MatlabError(message)
    (file, line), *callers = shown
    lines = file.read_text(encoding="utf-8", errors="replace").split("\n")
    code = lines[line - 1].strip() if line <= len(lines) else ""
    text = f"{file.name}, line {line}: {message}" + (f", in `{code[:120]}`" if code else "")
    text += "".join(f"; called from {file.name}, line {line}" for file, line in callers[:3])
    return MatlabRefusal(text) if _DELIBERATE.search(code) and not unparsed else MatlabError(text)
