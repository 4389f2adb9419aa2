"""The strings in a config that name places on one machine."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from experiments.catalog import Entry

# The folders of an absolute path, within any text.
_FOLDERS = re.compile(
    r"""(?<![\w.:/<)\]])~?(?:/[^\s/'",]+)+/|(?<!\w)~/|(?<!\w)[A-Za-z]:[\\/]+(?!/)(?:[^\\/'",\n]+[\\/]+)*"""
)


def mapped(value: Any, change: Callable[[str], str]) -> Any:
    """A copy, with `change` applied to every string but the keys."""
    if isinstance(value, dict):
        return {key: mapped(each, change) for key, each in value.items()}
    if isinstance(value, list):
        return [mapped(each, change) for each in value]
    return change(value) if isinstance(value, str) else value


def strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    for each in value.values() if isinstance(value, dict) else value if isinstance(value, list) else []:
        yield from strings(each)


def nested(entry: Entry) -> dict[str, Any]:
    """The options that hold arguments, such as the candidates for tuning."""
    return {name: value for name, value in entry.options.items() if isinstance(value, dict | list)}


def arguments(entry: Entry) -> list[str]:
    """Every string that its functions may be given."""
    return list(strings([entry.params, nested(entry)]))


def leads_out(text: str) -> bool:
    """Whether it could name something outside the current directory, on any system."""
    return bool(re.search(r"^([/\\~]|[A-Za-z]:)|(^|[/\\])\.\.([/\\]|$)", text) or _FOLDERS.search(text))


def without_folders(text: str) -> str:
    """
    >>> without_folders("cannot open '/srv/ada/x.npz' or https://example.org/a/b, in m/s")
    "cannot open 'x.npz' or https://example.org/a/b, in m/s"
    """
    for folder in own_folders():  # These may have spaces.
        text = re.sub(rf"(?<![\w./]){re.escape(folder)}(?:[/\\]|(?![\w.-]))", "", text)
    return _FOLDERS.sub("", text)


def own_folders() -> list[str]:
    return [str(folder) for folder in (Path.cwd(), Path.home()) if folder.name]
