"""The first call on a machine: saying that it compiles, and sharing that work with a second core."""

import logging
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np

from tycoon.tracks.constants import Priors
from tycoon.tracks.model import absorption, banded, shapes, smoothness
from tycoon.tracks.model.spline import Spline
from tycoon.tracks.model.waveform import WHOLE_ORDERS
from tycoon.tracks.proposals.viterbi import best_path


@contextmanager
def announce_compilation() -> Iterator[None]:
    """While this process compiles the kernels that it needs first, another puts the later ones on disk."""
    helper = None
    if _is_cold(banded.subtract_trend):
        logging.getLogger("tycoon").warning("Compiling the track solver, once for this machine: about 20 s.")
        if numba.config.NUMBA_NUM_THREADS > 1 and not getattr(sys, "frozen", False):  # type: ignore[attr-defined]
            with suppress(OSError):
                quiet, root = subprocess.DEVNULL, Path(__file__).parents[2]
                helper = subprocess.Popen(
                    [sys.executable, "-m", __name__], cwd=root, stdin=quiet, stdout=quiet, stderr=quiet
                )
    try:
        yield
    finally:
        if helper is not None:
            helper.kill()
            helper.wait()


def _is_cold(kernel: Any) -> bool:
    if not hasattr(kernel, "signatures") or kernel.signatures:
        return False
    folder = kernel.stats.cache_path
    return folder is None or not any(Path(folder).glob(f"*.{kernel.py_func.__qualname__}-*.nbi"))


def _compile_the_later_kernels() -> None:
    """With arguments of the types that the solver passes."""
    ones, single, gain = np.ones(8), np.ones((1, 2, 8), np.float32), np.ones((1, 1, 1))
    shape = np.ones((1, 1, 2), complex)
    shapes.fit_shapes(single[:, :1].copy(), single[0, :1], ones, single, shape, 8, gain, 5.0, np.ones((1, 1)))
    smoothness.gauss_newton_step(Spline.through(lambda n: n, 8, 2, 3, 2.0), ones, ones, Priors())
    absorption.absorbed_energy(
        ones, ones[:1], WHOLE_ORDERS[:1], shape, 8, gain[0], gain, np.array([0, 0.5]), ones[None]
    )
    best_path(single[0], ones[:1], 1.0, 1.0, False)
    shapes.common_rotation(shape, WHOLE_ORDERS[:1], gain)


if __name__ == "__main__":
    _compile_the_later_kernels()
