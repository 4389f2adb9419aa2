"""The overrides on a command line: Hydra's grammar, and what that grammar cannot carry."""

import itertools
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from experiments.errors import UserError

PATHS = ("out", "cache", "reuse")
# A function's signature says which of these keys exist, so they need no `+`.
_OPEN = ("methods.", "metrics.", "signal.", "noise.", "sweep.", "executor.", "labels.")


@dataclass(frozen=True)
class Override:
    """`verbatim` marks one that Hydra's grammar would reject or misread, such as a path with a comma.

    One that was made in Python holds its value, which may be a function, as the one item of `python`.
    """

    prefix: str
    key: str
    value: str | None
    verbatim: bool = False
    python: tuple[object] | None = None

    def __str__(self) -> str:
        return self.prefix + self.key + ("" if self.value is None else f"={self.value}")

    def touches(self, path: str) -> bool:
        return self.key == path or self.key.startswith(f"{path}.")

    def for_hydra(self) -> str:
        prefix, key = self.prefix, self.key
        if key in ("method", "metric"):
            prefix, key = "+", f"{key}@{key}s.{self.value}"
        elif prefix != "~" and key in ("exp", "signal", "noise", "executor"):
            prefix = "+" if key == "exp" else ""
        elif prefix != "~" and key.startswith(_OPEN):
            prefix = "++"
        return str(Override(prefix, key, self.value))


def jobs(arguments: Sequence[str], multirun: bool) -> list[list[Override]]:
    """The overrides of each run: one run, or with `multirun` one for each combination of listed values."""
    choices = [_choices(argument, multirun) for argument in arguments]
    return [list(job) for job in itertools.product(*choices)]


def verbatim_value(text: str) -> object:
    """The value as Hydra would read it, where it can, and otherwise the text itself."""
    if _is_path(text):
        return text
    try:
        parsed = OverridesParser.create().parse_override(f"key={text}")
    except HydraException:
        return unquoted(text)
    return text if parsed.is_sweep_override() else parsed.value()


def named(value: object, known: Iterable[str]) -> str:
    """The name that was meant, where the grammar has read it as a number, such as nan or 1e3."""
    if isinstance(value, str):
        return value
    return next((name for name in known if repr(verbatim_value(name)) == repr(value)), str(value))


def unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def _is_path(text: str) -> bool:
    # Path.exists would raise on a long list of values.
    return any(mark in text for mark in ",([{") and os.path.exists(text)  # noqa: PTH110


def _choices(argument: str, multirun: bool) -> list[Override]:
    head, equals, value = argument.partition("=")
    key = head.lstrip("+~")
    prefix = head[: len(head) - len(key)]
    if not key or not (equals or prefix == "~"):
        raise UserError(f"cannot read '{argument}': write an override as KEY=VALUE, or +exp=NAME")
    if not equals:
        return [Override(prefix, key, None)]
    verbatim = [Override(prefix, key, value, verbatim=True)]
    if key in PATHS or _is_path(value):
        return verbatim
    try:
        parsed = OverridesParser.create().parse_override(argument)
    except HydraException:
        if not key.startswith(_OPEN) or value.startswith(("[", "{")):
            raise UserError(f"cannot read '{argument}': close its brackets, or quote the value") from None
        return verbatim
    if not parsed.is_sweep_override():
        return [Override(prefix, key, value)]
    if not multirun:
        raise UserError(f"'{argument}' gives several values: add -m to run each, or write a list as [a,b]")
    try:
        return [Override(prefix, key, choice) for choice in parsed.sweep_string_iterator()]
    except HydraException:
        raise UserError(f"cannot sweep '{argument}': list the values, or use range(start,stop)") from None
