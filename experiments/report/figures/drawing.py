"""What the charts and the pictures share."""

import math
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# A file name, a caption and the figure.
Figures = Iterator[tuple[str, str, Figure]]
_LEGEND_LINE_INCHES = 0.19
_PANEL_INCHES = 3.2


def panels_across(width: float, panel_inches: float = _PANEL_INCHES) -> int:
    """How many panels fit side by side in a figure of that width."""
    return max(1, int(width / panel_inches))


def escape(text: str) -> str:
    """Text that Matplotlib neither reads as mathematics nor, for a leading underscore, hides."""
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def _characters(inches: float) -> int:
    """About how many fit in that width."""
    return max(1, int(inches * 72 / (0.58 * rcParams["font.size"])))


def wrap(text: str, inches: float) -> str:
    return escape(textwrap.fill(text, _characters(inches)))


def line_style(index: int, size: int = 4) -> dict[str, Any]:
    return {"color": f"C{index % 10}", "marker": "os^Dv<>"[index % 7], "markersize": size}


def add_legend(figure: Figure, axes: Iterable[Axes]) -> None:
    handles = {
        label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if handles:
        columns = max(1, _characters(figure.get_figwidth()) // (max(map(len, handles)) + 8))
        figure.set_figheight(figure.get_figheight() + _LEGEND_LINE_INCHES * math.ceil(len(handles) / columns))
        figure.legend(handles.values(), handles, loc="outside lower center", ncols=columns, frameon=False)
