"""Each source and the residual as exact WAV files."""

import io
from pathlib import Path

import numpy as np
import soundfile

from experiments.analyze.compute.result import MethodResult
from tycoon.io import Recording

_MOST_FILES, _MOST_VALUES = 99, 250_000_000
# A player clips at 1. Above this peak, the user is warned.
_LOUD = 1.5


def save_sounds(folder: Path, recording: Recording, result: MethodResult) -> list[str]:
    """They add up to `recording`, so the residual has its mean and its drift. Return notes on them."""
    samples = np.nan_to_num(np.atleast_2d(recording.samples))
    residual, peak, others = samples.copy(), np.abs(samples).max(), np.zeros_like(samples)
    rate = int(np.clip(round(recording.fs), 1, 2**31 - 1))
    most = int(np.clip(_MOST_VALUES // samples.size, 1, _MOST_FILES))
    # Single precision would lose a faint oscillation on a large offset.
    subtype = "FLOAT" if 1e-30 < peak < min(1e30, 1e3 * np.ptp(samples.real, axis=1).min()) else "DOUBLE"

    def save(name: str, channels: np.ndarray) -> None:
        frames = np.ascontiguousarray(channels.T).view(float)
        # The library would turn a full disk into a traceback, so it writes to memory.
        soundfile.write(stream := io.BytesIO(), frames, rate, subtype, format="WAV")
        (folder / f"{name}.wav").write_bytes(stream.getbuffer())

    number = 0
    for number, (span, waveform) in enumerate(result.waveforms(recording), 1):
        alone = np.zeros_like(samples) if number <= most else others
        alone[: len(waveform), span] += waveform
        residual[: len(waveform), span] -= waveform
        if number <= most:
            save(f"source_{number}", alone)
    if number > most:
        save("other_sources", others)
    save("residual", residual)
    notes = [f"WAV has only whole rates, so the sounds are marked {rate} Hz"] * (rate != recording.fs)
    if peak > _LOUD:
        notes.append(f"the sounds reach {peak:.3g}, in the file's unit: scale them to 1 before playing")
    return notes
