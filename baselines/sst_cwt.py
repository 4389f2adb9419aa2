"""The synchrosqueezed wavelet transform (Daubechies, Lu and Wu, 2011), through ssqueezepy."""

import numpy as np
from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress, squared
from baselines.frames import NEGLIGIBLE
from baselines.squeezing_library import ssqueezepy
from tycoon import checks
from tycoon.arrays import Real

MAX_SAMPLES = 300_000
MAX_VOICES = 256
# Scales are transformed a few at a time to bound the memory. ssqueezepy needs three to see their spacing.
BLOCK_CELLS, FEWEST_SCALES = 1 << 18, 3


def sst_cwt(
    x: ArrayLike,
    fs: float,
    *,
    half_width: float = 0.2,
    voices: int = 32,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """The wavelet is the paper's bump, with spectrum on 1 ± `half_width`, at `voices` scales an octave."""
    if checks.positive("half_width", half_width) > 0.9:
        raise ValueError(f"half_width is a share of the wavelet's frequency, at most 0.9, not {half_width!r}")
    if not 2 / half_width <= checks.count("voices", voices) <= MAX_VOICES:
        raise ValueError(f"voices must be from 2 / half_width to {MAX_VOICES}, not {voices}")
    canvas = Canvas(x, fs, band, hop, rows, progress)
    canvas.limit_length("sst_cwt", MAX_SAMPLES)

    def bump(ratio: Real) -> Real:
        inside = np.maximum(1 - ((np.asarray(ratio, dtype=float) - 1) / half_width) ** 2, 1e-9)
        return np.exp(-1 / inside)

    centres = _centres(canvas, half_width, voices)
    # Summed over scales, a tone then has its own amplitude.
    ratios = np.linspace(1 - half_width, 1 + half_width, 201)
    weight = 2 * np.log(2) / voices / np.trapezoid(bump(ratios) / ratios, ratios)
    cells, columns = np.zeros((canvas.columns, canvas.rows), complex), np.arange(canvas.columns)
    groups = np.array_split(centres, max(1, len(centres) // max(FEWEST_SCALES, BLOCK_CELLS // canvas.length)))
    with ssqueezepy() as library:
        for done, group in enumerate(groups):
            canvas.report(done / len(groups))
            scales = 1 / (2 * np.pi * group)
            whole, _, slope = library.cwt(canvas.samples, bump, scales, derivative=True, padtype="zero")
            shown, slope = (np.ascontiguousarray(each[:, :: canvas.hop]) for each in (whole, slope))
            canvas.deposit(cells, columns, library.phase_cwt(shown, slope, gamma=NEGLIGIBLE), weight * shown)
    return canvas.finish(squared(cells), cells)


def _centres(canvas: Canvas, half_width: float, voices: int) -> Real:
    """The frequencies, descending, of every wavelet that overlaps the band and fits in the signal."""
    highest = canvas.high / (1 - half_width)
    lowest = max(canvas.low, canvas.spacing / 2, 1 / canvas.length) / (1 + half_width)
    count = max(FEWEST_SCALES, int(voices * np.log2(highest / lowest)) + 1)
    return highest * 2.0 ** (-np.arange(count) / voices)
