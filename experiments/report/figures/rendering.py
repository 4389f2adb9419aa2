"""All of a report's figures, as the contents of their files."""

import io
import warnings
from dataclasses import dataclass

import numpy as np
import PIL.Image
from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL.PngImagePlugin import PngInfo

from experiments.report.figures import charts, overview, pictures, ranks, sweeps
from experiments.report.figures.drawing import COLUMN_INCHES
from experiments.report.figures.formats import MARK, FigureFormat
from experiments.report.statistics.summary import Summary

_PLOTTERS = (
    overview.draw_heat_maps,
    overview.draw_rates_by_property,
    ranks.draw_diagrams,
    sweeps.draw_sweeps,
    charts.draw_distributions,
    charts.draw_accuracy_against_time,
    pictures.draw_first_realizations,
    pictures.draw_worst_realizations,
)
_PNG_PIXELS, _VECTOR_DPI = 1100, 200
# Publishers refuse the Type 3 fonts that Matplotlib embeds by default.
_STYLE = {"axes.titlesize": "medium", "axes.titley": 1.0, "pdf.fonttype": 42, "svg.hashsalt": "tycoon"}


@dataclass(frozen=True)
class Image:
    """`files` is by format, and always has the PNG that the web page shows."""

    caption: str
    files: dict[str, bytes]


def render(summary: Summary, figure_format: FigureFormat) -> dict[str, Image]:
    """By file name. A figure is exactly as wide as asked, so its text keeps its size in a paper."""
    images, inches = {}, figure_format.inches
    sized = {"font.size": 9 if inches > COLUMN_INCHES else 7, "figure.dpi": max(110, _PNG_PIXELS / inches)}
    with style.context(["default", _STYLE | sized]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        for plotter in _PLOTTERS:
            for name, caption, figure in plotter(summary, inches):
                files = {"png": _encode_png(figure)}
                figure.set_layout_engine("none")
                files |= {
                    kind: _encode_vector(figure, kind) for kind in figure_format.formats if kind != "png"
                }
                images[name] = Image(caption, files)
    return images


def _encode_png(figure: Figure) -> bytes:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = PIL.Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    info, png = PngInfo(), io.BytesIO()
    info.add_text("Software", MARK)
    few_colours = image.quantize(256, PIL.Image.Quantize.MAXCOVERAGE, dither=PIL.Image.Dither.NONE)
    few_colours.save(png, "PNG", pnginfo=info, dpi=(figure.dpi, figure.dpi))
    return png.getvalue()


def _encode_vector(figure: Figure, kind: str) -> bytes:
    """Without a date, so that the same scores give the same file."""
    file, metadata = io.BytesIO(), {"Creator": MARK, "CreationDate" if kind == "pdf" else "Date": None}
    figure.savefig(file, format=kind, dpi=_VECTOR_DPI, metadata=metadata)
    return file.getvalue()
