"""The same input gives the same result, bit for bit."""

import os
import subprocess
import sys

import numpy as np

import tycoon
from tests.tycoon.tracks.known_signals import drawn


def test_the_result_is_the_same_to_the_bit_whatever_the_memory_held():
    """A vectorised sum once depended on where its arrays lay."""
    truth, x = drawn("fibrillation", 0, 15)
    clutter, residuals = [], []
    for size in range(1, 6):
        clutter += [np.ones(size * k) for k in (7, 1_001, 30_011)]
        residuals.append(tycoon.track_transform(x.copy(), truth.fs).residual.tobytes())
    assert len(set(residuals)) == 1


def test_the_result_is_the_same_on_any_number_of_threads():
    script = (
        "import hashlib, numpy as np, tycoon; n = np.arange(9_000)\n"
        "x = np.exp(3 * np.cos(n / 3 + 9 * np.sin(n / 200)))\n"
        "x += np.random.default_rng(0).standard_normal(len(n))\n"
        "tfr = tycoon.track_transform(x, 1, constants={'preparation': {'window_samples': 3_000}})\n"
        "print(hashlib.sha256(tfr.residual.tobytes()).hexdigest())"
    )
    names = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")
    digests = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | dict.fromkeys(names, threads)
        )
        for threads in ("1", "3")
    }
    assert len(digests) == 1
