"""Mistakes that the user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class UserError(Exception):
    """The command line prints its message, with no traceback, and exits with status 2."""


def unknown(kind: str, name: object, known: Iterable[str]) -> UserError:
    """The error for a name that does not exist, with the likely one and all the others."""
    names = sorted(known)
    close = get_close_matches(str(name), names, n=1)
    guess = f" Did you mean '{close[0]}'?" if close else ""
    choices = f" Choose from: {', '.join(names)}." if names else " There is none to choose from."
    return UserError(f"unknown {kind} '{name}'.{guess}{choices}")


def describe(error: BaseException) -> str:
    """An exception on one line."""
    return " ".join(f"{type(error).__name__}: {error}".split())
