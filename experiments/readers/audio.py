"""WAV, FLAC and the other formats of libsndfile."""

import re
from pathlib import Path

import numpy as np

from experiments.readers import limits
from experiments.readers.recording import Recording, Request, choose, fill

_BLOCK_VALUES = 1 << 20
# A recorder that streams cannot know the length, and writes about the largest that fits.
_UNKNOWN_LENGTHS = (0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF)


def read_audio(path: Path, request: Request) -> Recording:
    import soundfile

    with (
        limits.parsing("a sound file"),
        path.open("rb") as stream,
        soundfile.SoundFile(stream.fileno(), closefd=False) as sound,
    ):
        _check_length(sound.extra_info)
        fs = request.rate(float(sound.samplerate))
        window = request.window(sound.frames, fs)
        names = ["left", "right"] if sound.channels == 2 else [""] * sound.channels
        channel = choose(names, request.column, "channel")
        samples = np.empty(window.stop - window.start)
        sound.seek(window.start)
        frames = max(_BLOCK_VALUES // sound.channels, 1)
        for first in range(0, len(samples), frames):
            part = samples[first : first + frames]
            block = sound.read(len(part), always_2d=True)
            if len(block) < len(part):
                read = window.start + first + len(block)
                raise limits.truncated(f"its header promises {sound.frames:,} frames, and {read:,} follow")
            part[:] = block[:, channel]
        kind = f"{sound.format} {sound.subtype}, channel {channel + 1} of {sound.channels}"
    filled = fill(samples, request, range(window.start + 1, window.stop + 1), "frame")
    return Recording(samples, fs, "Amplitude (full scale)", window.start / fs, notes=(kind, *filled))


def _check_length(log: str) -> None:
    """libsndfile reads a cut file as a shorter one, and says so only in its log."""
    for promised, present in re.findall(r"(?m)^ *(?:data|SSND) *: (\d+) \(should be (\d+)\)", log):
        if int(promised) > int(present) and int(promised) not in _UNKNOWN_LENGTHS:
            raise limits.truncated(
                f"its header promises {int(promised):,} bytes of sound, and {int(present):,} follow"
            )
    if "does not match value from 'ds64'" in log:
        raise limits.truncated("it holds fewer frames than its header promises")
