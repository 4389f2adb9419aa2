"""Several channels as one, in which a source that is faint in each stands out."""

import numpy as np
from scipy.signal import hilbert

from tycoon.arrays import Real


def beam(whitened: Real) -> Real:
    """The channels added with the gains and phases that give the most power. White noise keeps its level."""
    signed = whitened.shape[1] == 2
    analytic = whitened[:, 0] + 1j * whitened[:, 1] if signed else hilbert(whitened[:, 0])
    steering = np.linalg.eigh(analytic @ analytic.conj().T)[1][:, -1]
    summed = steering.conj() @ analytic
    return np.array([[summed.real, summed.imag][: 1 + signed]])
