"""What the charts and the pictures share."""

import textwrap
from collections.abc import Iterator

from matplotlib import rcParams
from matplotlib.figure import Figure

# A file name, a caption and the figure.
Figures = Iterator[tuple[str, str, Figure]]


def literal(text: str) -> str:
    """Text that Matplotlib neither reads as mathematics nor, for a leading underscore, hides."""
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def characters(inches: float) -> int:
    """About how many fit in that width."""
    return max(1, int(inches * 72 / (0.58 * rcParams["font.size"])))


def wrapped(text: str, inches: float) -> str:
    return literal(textwrap.fill(text, characters(inches)))
