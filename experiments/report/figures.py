"""All of a report's figures, as small PNG files."""

import io
import warnings
from dataclasses import dataclass

import numpy as np
import PIL.Image
from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL.PngImagePlugin import PngInfo

from experiments.report import charts, pictures
from experiments.results import Results

_STYLE = {"font.size": 9, "axes.titlesize": 10, "figure.dpi": 110, "axes.titley": 1.0}


@dataclass(frozen=True)
class Image:
    caption: str
    png: bytes


def render(results: Results, software: str) -> dict[str, Image]:
    """By file name."""
    images = {}
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        for source in (charts.curves, charts.distributions, charts.accuracy_against_time, pictures.figures):
            for name, caption, figure in source(results):
                images[name] = Image(caption, _png(figure, software))
    return images


def _png(figure: Figure, software: str) -> bytes:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = PIL.Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    info, png = PngInfo(), io.BytesIO()
    info.add_text("Software", software)
    image.quantize(256, PIL.Image.Quantize.MAXCOVERAGE, dither=PIL.Image.Dither.NONE).save(
        png, "PNG", pnginfo=info
    )
    return png.getvalue()
