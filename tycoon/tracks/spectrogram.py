"""A spectrogram in units of the noise, and the track that a path through it suggests."""

import numpy as np

from tycoon.arrays import Real
from tycoon.spectra import spectra
from tycoon.tracks.track import Track

LEAST_FRAMES = 5
# The window smears an abrupt end over about this many frames.
_SMEAR = 8
_HIDDEN = 2.0


class Spectrogram:
    """`power` is frames × bins. Frames are `hop` samples apart, and bins `step` radians a sample."""

    def __init__(self, x: Real, scale: float, variance: float) -> None:
        self.scale, self.hop, self._length = scale, max(1, round(scale / 2)), len(x)
        self._values, freqs = spectra(x, scale, np.arange(0, len(x), self.hop), oversampling=1.3)
        self.step = 2 * np.pi * freqs[1]
        self.power = (self._values.real**2 + self._values.imag**2) / np.float32(variance)

    def track(self, first_frame: int, bins: Real) -> Track:
        """The track through fractional `bins` in successive frames."""
        frames = np.arange(first_frame, first_frame + len(bins))
        values = self._values[frames, np.rint(bins).astype(int)].astype(complex)
        times, frequency, angle = frames * self.hop, bins * self.step, np.angle(values)
        amplitude = np.abs(values) * np.sqrt(2 / (np.sqrt(np.pi) * self.scale))
        advance = (frequency[1:] + frequency[:-1]) / 2 * self.hop
        slip = (angle[1:] - angle[:-1] - advance + np.pi) % (2 * np.pi) - np.pi
        phase = np.cumsum(np.concatenate([angle[:1], advance + slip]))

        def curve(at: Real) -> tuple[Real, Real]:
            beyond = frequency[0] * np.minimum(at - times[0], 0) + frequency[-1] * np.maximum(
                at - times[-1], 0
            )
            return np.interp(at, times, phase) + beyond, np.interp(at, times, amplitude)

        # An abrupt end lies where the amplitude has halved.
        first = int(np.argmax(amplitude >= 0.45 * amplitude[:_SMEAR].max()))
        last = len(times) - 1 - int(np.argmax(amplitude[::-1] >= 0.45 * amplitude[-_SMEAR:].max()))
        if last - first < LEAST_FRAMES - 1:
            first, last = 0, len(times) - 1
        # The ends of the signal hide ridges, which most likely run right up to them.
        start = 0 if times[first] < _HIDDEN * self.scale else times[first]
        stop = self._length if times[last] > self._length - _HIDDEN * self.scale else times[last] + 1
        return Track.along(curve, int(start), int(stop), self.scale)
