"""What the charts and the pictures share."""

from collections.abc import Iterator

from matplotlib.figure import Figure

# A file name, a caption and the figure.
Figures = Iterator[tuple[str, str, Figure]]
WIDTH = 10.0


def literal(text: str) -> str:
    """Text that Matplotlib neither reads as mathematics nor, for a leading underscore, hides."""
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text
