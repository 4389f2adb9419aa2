"""What the charts and the pictures share."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

# A file name, a caption and the figure.
Figures = Iterator[tuple[str, str, Figure]]
_LEGEND_LINE_INCHES = 0.19
_PANEL_INCHES = 3.2
# A figure wider than a page may be as tall as a page of that width.
_PAGE_INCHES, _PAGE_ASPECT = 9.5, 1.5
# Under this width, type is smaller and panels are lower.
COLUMN_INCHES, _COLUMN_HEIGHT = 5, 0.7

Panel = TypeVar("Panel")


def panels_across(width: float, panel_inches: float = _PANEL_INCHES) -> int:
    """How many panels fit side by side in a figure of that width."""
    return max(1, int(width / panel_inches))


def page_height(width: float) -> float:
    return max(_PAGE_INCHES, _PAGE_ASPECT * width)


def pages(
    panels: list[Panel], width: float, height: float, panel_inches: float = _PANEL_INCHES
) -> Iterator[tuple[str, list[Panel]]]:
    """As many panels of this height as fit on a page above a legend, and what to add to the figure's name."""
    size = panels_across(width, panel_inches) * int((page_height(width) - 1.5) / _panel_height(width, height))
    for start in range(0, len(panels), size):
        yield f"_part_{start // size + 1}" * (start > 0), panels[start : start + size]


def make_panels(count: int, width: float, height: float) -> tuple[Figure, list[Axes], int]:
    """Also returns how many stand side by side."""
    down = math.ceil(count / panels_across(width))
    across = math.ceil(count / down)
    figure = Figure(figsize=(width, _panel_height(width, height) * down), layout="constrained")
    return figure, [figure.add_subplot(down, across, index + 1) for index in range(count)], across


def _panel_height(width: float, height: float) -> float:
    return height * (1 if width > COLUMN_INCHES else _COLUMN_HEIGHT)


def set_scale(ax: Axes, axis: str, values: pd.Series, ratio: float) -> None:
    """Logarithmic, if the values are positive and span this ratio."""
    if 0 < ratio * values.min() <= values.max():
        ax.set(**{f"{axis}scale": "log"})
        label_log_axis(getattr(ax, f"{axis}axis"))
    ax.grid(color="0.92")


def label_log_axis(axis: Axis) -> None:
    """With few, short labels. Matplotlib's own overprint on a narrow panel."""
    low, high = np.sort(axis.get_view_interval())
    decades = np.log10(high / low)
    if decades < 2.5:
        steps = (1, 2, 5) if decades < 1.5 else (1, 3)
        axis.set_major_locator(LogLocator(subs=steps) if decades > 0.7 else MaxNLocator(4))
    if decades < 2.5 or 1e-3 <= low < high <= 1e4:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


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


def add_legend(figure: Figure, axes: Iterable[Axes], order: Sequence[str] = ()) -> None:
    """The labels in `order` come first."""
    handles = {
        label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    handles = {label: handles[label] for label in order if label in handles} | handles
    if handles:
        columns = max(1, _characters(figure.get_figwidth()) // (max(map(len, handles)) + 5))
        figure.set_figheight(figure.get_figheight() + _LEGEND_LINE_INCHES * math.ceil(len(handles) / columns))
        figure.legend(handles.values(), handles, loc="outside lower center", ncols=columns, frameon=False)
