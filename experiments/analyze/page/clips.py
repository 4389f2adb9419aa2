"""The recording, each source and the residual as small MP3 clips, at a speed at which they can be heard."""

import io
from typing import NamedTuple

import numpy as np
import soundfile

from experiments.analyze.compute.result import MethodResult
from tycoon.io import Recording
from tycoon.resampling import resample

# The page's room for sound, and the bits a second of a clip at each rate.
_PAGE_BYTES, _BIT_RATES = 3_000_000, {11025: 24_000, 22050: 48_000, 44100: 64_000}
# In Hz: a band that ends outside the first two is played so that it ends near the third.
_LOWEST_HEARD, _HIGHEST_HEARD, _WELL_HEARD = 250, 50_000, 3000
# A clip holds frequencies up to this share of its rate.
_BANDWIDTH = 0.4
# The recording's peak, which leaves room for a source that exceeds it.
_PEAK = 0.7


class Clip(NamedTuple):
    """`start` and `end` are in seconds on the file's clock."""

    start: float
    end: float
    mp3: bytes


class Clips(NamedTuple):
    """All of the first channel, played `speed` times as fast, up to the time `end` if that is not None."""

    recording: Clip
    sources: list[Clip | None]
    residual: Clip | None
    speed: float
    end: float | None


def make_clips(recording: Recording, result: MethodResult, highest: float, most: int) -> Clips:
    """`highest` is the highest frequency of interest, and `most` the number of sources that get a clip."""
    speed = 1.0 if _LOWEST_HEARD <= highest <= _HIGHEST_HEARD else float(f"{_WELL_HEARD / highest:.0g}")
    # However slow it is, a short recording should last long enough to be heard.
    speed = min(speed, float(f"{recording.length / recording.fs * 2:.0g}")) if speed > 1 else speed
    rate = next((each for each in _BIT_RATES if highest * speed < _BANDWIDTH * each), max(_BIT_RATES))
    ratio = rate / (recording.fs * speed)
    spans = np.reshape([(each.start, each.end) for each in result.parts[:most]], (-1, 2)) * recording.fs
    stop = _last_sample(spans, recording.length, 8 * _PAGE_BYTES / _BIT_RATES[rate] * recording.fs * speed)
    heard = np.nan_to_num(np.atleast_2d(recording.samples)[0, :stop].real)
    gain = _PEAK / (np.abs(heard).max() or 1)

    def clip(first: int, samples: np.ndarray) -> Clip:
        played = np.clip(resample(gain * samples, ratio), -1, 1)
        start, end = (recording.origin + each / recording.fs for each in (first, first + len(samples)))
        return Clip(start, end, _encode_mp3(played, rate))

    rest, own = heard.copy(), list[Clip | None]()
    for span, waveform in result.waveforms(recording):
        audible = waveform[0, : max(stop - span.start, 0)].real
        rest[span] -= audible
        if len(own) < most:
            own.append(clip(span.start, audible) if len(audible) > 1 else None)
    end = recording.origin + stop / recording.fs if stop < recording.length else None
    return Clips(clip(0, heard), own, clip(0, rest) if result.parts else None, speed, end)


def _last_sample(spans: np.ndarray, length: int, samples: float) -> int:
    """Where to stop, so that the recording, the residual and these spans have so many samples in all."""
    stops = np.linspace(0, min(length, samples / 2), 200)
    totals = 2 * stops + (np.clip(stops[:, None], *spans.T) - spans[:, 0]).sum(axis=1)
    return max(round(stops[totals <= samples][-1]), 2)


def _encode_mp3(samples: np.ndarray, rate: int) -> bytes:
    # The library maps a level from 0 to 1 onto the bit rates of that rate's version of MPEG.
    most, least = {11025: (64_000, 8000), 22050: (160_000, 8000), 44100: (320_000, 32_000)}[rate]
    level, stream = (most - _BIT_RATES[rate]) / (most - least), io.BytesIO()
    soundfile.write(stream, samples, rate, format="MP3", compression_level=level, bitrate_mode="CONSTANT")
    return stream.getvalue()
