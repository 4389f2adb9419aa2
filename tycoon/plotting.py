"""Drawing a picture with Matplotlib, which nothing else in the library needs."""

import base64
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from tycoon import checks
from tycoon.arrays import Real

_INSET_SIZE, _INSET_GAP, _INSET_COLOUR = 0.42, 0.02, "crimson"

# The first and last time, and the lowest and highest frequency.
Box = Sequence[float]


def draw(
    times: Real,
    freqs: Real,
    power: Real,
    ax: Axes | None,
    clip: float,
    cmap: str,
    db: float | None = None,
    inset: Box | None = None,
) -> Axes:
    if not 0 < clip <= 1:
        raise ValueError(f"clip is a quantile, above 0 and at most 1, not {clip!r}")
    # A very sparse picture has a quantile of zero.
    ceiling = np.quantile(power, clip) or power.max() or 1.0
    shown, limits = np.minimum(power / ceiling, 1), (0.0, 1.0)
    if db is not None:
        limits = -checks.positive("db", db), 0.0
        shown = np.maximum(10 * np.log10(np.maximum(shown, 1e-300)), limits[0])
    part = None if inset is None else crop(times, freqs, shown, checks.box("inset", inset))
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    mesh = draw_cells(ax, times, freqs, shown, cmap, limits)
    ax.set(xlabel="Time (s)", ylabel="Frequency (Hz)")
    if db is not None:
        ax.figure.colorbar(mesh, ax=ax, label="Power (dB)")
    if inset is not None and part is not None:
        with zoomed_inset(ax, inset) as zoomed:
            draw_cells(zoomed, *part, cmap, limits)
    return ax


def draw_cells(
    ax: Axes, times: Real, freqs: Real, shown: Real, cmap: str, limits: tuple[float, float] = (0, 1)
) -> QuadMesh:
    box = ax.get_window_extent()
    time_edges, shown = _pool(_edges(times), shown, 1, box.width)
    freq_edges, shown = _pool(_edges(freqs), shown, 0, box.height)
    if len(freqs) > 1:
        freq_edges[[0, -1]] = freqs[[0, -1]]
    mesh = ax.pcolormesh(time_edges, freq_edges, shown, cmap=cmap, norm=Normalize(*limits), rasterized=True)
    # The limits stay automatic: fixed at 0, they would blank a logarithmic axis, which starts here instead.
    ax.update_datalim([(times[0], freq) for freq in freqs[freqs > 0][:1]] or [(times[0], freqs[0])])
    ax.dataLim.intervaly = freq_edges[0], freq_edges[-1]
    ax.autoscale(axis="y", tight=True)
    return mesh


def crop(times: Real, freqs: Real, shown: Real, box: Box) -> tuple[Real, Real, Real]:
    """The cells in a box, and one more on each side."""
    columns, rows = (
        slice(max(np.searchsorted(axis, low) - 1, 0), np.searchsorted(axis, high) + 1)
        for axis, (low, high) in ((times, box[:2]), (freqs, box[2:]))
    )
    return times[columns], freqs[rows], shown[rows, columns]


@contextmanager
def zoomed_inset(ax: Axes, box: Box) -> Iterator[Axes]:
    """Axes in the corner furthest from the box, which show that box once they have been drawn in."""
    views = ax.get_xlim(), ax.get_ylim()
    left, bottom = (
        _INSET_GAP if sum(ends) > sum(view) else 1 - _INSET_GAP - _INSET_SIZE
        for ends, view in zip((box[:2], box[2:]), views, strict=True)
    )
    zoomed = ax.inset_axes((left, bottom, _INSET_SIZE, _INSET_SIZE))
    yield zoomed
    zoomed.set(xlim=tuple(box[:2]), ylim=tuple(box[2:]), xticks=[], yticks=[], xlabel="", ylabel="")
    zoomed.spines[:].set_color(_INSET_COLOUR)
    size = box[1] - box[0], box[3] - box[2]
    ax.add_artist(Rectangle((box[0], box[2]), *size, fill=False, edgecolor=_INSET_COLOUR, linewidth=0.8))


def as_html(times: Real, freqs: Real, power: Real) -> str:
    figure, stream = Figure(figsize=(8, 3.2), dpi=100, layout="constrained"), io.BytesIO()
    draw(times, freqs, power, figure.subplots(), 0.999, "gray_r")
    figure.savefig(stream, format="png")
    encoded = base64.b64encode(stream.getvalue()).decode()
    return f'<img alt="Power over time and frequency" src="data:image/png;base64,{encoded}">'


def _edges(centres: Real) -> Real:
    if len(centres) == 1:
        return centres + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _pool(edges: Real, shown: Real, axis: int, pixels: float) -> tuple[Real, Real]:
    """Keep the largest value in each group of cells, or a thin ridge could fall between two pixels."""
    group = int(np.ceil(shown.shape[axis] / max(pixels, 1) - 0.01))
    if group <= 1:
        return edges, shown
    starts = np.arange(0, shown.shape[axis], group)
    return np.append(edges[starts], edges[-1]), np.maximum.reduceat(shown, starts, axis=axis)
