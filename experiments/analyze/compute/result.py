"""One method's result on a recording, as the tables, the figure and the page take it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from experiments.analyze.compute.shown_source import ShownSource
from experiments.catalog import Entry
from tycoon import Component, Doubt, Source
from tycoon.arrays import Real, Samples
from tycoon.fit_statistics import longest_unexplained
from tycoon.io import Recording
from tycoon.resampling import resample

# A source with less than this share of the main one's energy is faint.
_FAINT = 0.01


@dataclass(frozen=True)
class MethodResult:
    """`power` is the TFR, freqs × times, with `times` and the `doubts` in seconds on the file's clock.

    A component's times count from the first sample. `energy` is that of the detrended samples that the method
    analysed, at the rate `fs`. `seconds` is how long it took. With `on_spectrogram`, the TFR is not
    the method's own, but a spectrogram over which to draw its sources.
    """

    method: Entry
    settings: dict[str, Any]
    times: Real
    freqs: Real
    power: Real
    components: list[Component] | None
    shown_sources: Sequence[ShownSource]
    sources_were_described: bool
    doubts: Sequence[Doubt]
    notes: Sequence[str]
    fs: float
    energy: float
    seconds: float
    on_spectrogram: bool = False

    @property
    def title(self) -> str:
        if self.on_spectrogram and not self.shown_sources:
            return f"Spectrogram: {self.method.label} found no source"
        return self.method.label + ", on a spectrogram" * self.on_spectrogram

    @property
    def sources(self) -> list[Source]:
        return [shown.source for shown in self.shown_sources]

    @property
    def parts(self) -> Sequence[Source | Component]:
        """What the method separated: its sources, or else its components."""
        return self.sources or self.components or []

    @property
    def main_source(self) -> ShownSource:
        """The first that the data support, or else the first."""
        return next((shown for shown in self.shown_sources if shown.supported), self.shown_sources[0])

    def sets_scale(self, shown: ShownSource) -> bool:
        """Whether an axis of rates should reach it. Faint mains hum would flatten a heart's rate."""
        is_strong = shown.source.energy >= _FAINT * self.main_source.source.energy
        return shown.supported and (self.sources_were_described or is_strong)

    def waveforms(self, recording: Recording) -> Iterator[tuple[slice, Samples]]:
        """Each part at the recording's rate: its span among those samples, and channels × span."""
        factor = round(recording.fs / self.fs)
        for part in self.parts:
            waveform = np.atleast_2d(part.signal)[:, part.span]
            if factor > 1:
                waveform = resample(waveform, factor)
            first = part.span.start * factor
            waveform = waveform[:, : recording.length - first]
            yield slice(first, first + waveform.shape[1]), waveform

    def unexplained_stretch(self, recording: Recording) -> tuple[float, float] | None:
        """On the file's clock: the longest, if it is long, in which the parts hold under half the energy."""
        samples = np.atleast_2d(recording.samples)
        fitted = np.zeros(samples.shape, samples.dtype)
        for span, waveform in self.waveforms(recording):
            fitted[:, span] += waveform
        if (stretch := longest_unexplained(samples, fitted)) is None:
            return None
        return recording.origin + stretch.start / recording.fs, recording.origin + stretch.stop / recording.fs


def main_result(results: list[MethodResult]) -> MethodResult:
    """The first that has sources, or else components, or else the first."""
    return min(results, key=lambda result: (not result.sources, not result.components))
