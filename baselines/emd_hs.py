"""Empirical mode decomposition (Huang and others, 1998) through PyEMD, with the Hilbert spectrum."""

from numpy.typing import ArrayLike

from baselines.canvas import Band, Canvas, Picture, Progress
from baselines.hilbert import hilbert_spectrum
from tycoon import checks

MAX_SAMPLES = 200_000


def emd_hs(
    x: ArrayLike,
    fs: float,
    *,
    modes: int = 6,
    band: Band = None,
    hop: int = 1,
    rows: int | None = None,
    progress: Progress = None,
) -> Picture:
    """Sift out at most `modes` modes, fastest first. What remains is not drawn."""
    modes = checks.count("modes", modes)
    canvas = Canvas(x, fs, band, hop, rows, progress)
    canvas.limit_length("emd_hs", MAX_SAMPLES)
    from PyEMD import EMD

    sifter = EMD()
    sifter.emd(canvas.samples, max_imf=modes)
    return hilbert_spectrum(canvas, sifter.get_imfs_and_residue()[0])
