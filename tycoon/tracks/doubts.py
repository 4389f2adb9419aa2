"""What was found in each window, as sentences in the caller's units."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast, get_args

from tycoon.doubt import Doubt, Kind
from tycoon.source import Source
from tycoon.tracks.checking.findings import Finding
from tycoon.tracks.solution import Solution
from tycoon.tracks.sources import Axes, FittedSource

_SENTENCES = {
    "failed": "The solver failed {when} ({cause}), and that stretch is left in the residual. "
    "Analyse it on its own with other ends, and report the error to us.",
    "unsupported": "Little supports the rate of {source} {when}: noise explains the data about as well. "
    "Check the sensor and the range of rates, or leave out the count.",
    "leftover": "An oscillation of {band} is left in the residual {when}. "
    "Ask for it by its range, or ask for one more source; it may also be narrow-band noise.",
    "rival": "A rate of {band} explains the data nearly as well as {source} does, {when}. "
    "Compare both with a spectrogram, and give a range or a rough rate that holds only the right one.",
    "range": "The rate of {source} is pressed against the end of its range, {band}, {when}. Widen the range.",
    "mishap": "The recording drops out {when}. Those samples were left out, and a rate there is a guess: "
    "crop them if that matters.",
    "cut short": "The search ran out of trials {when}, so sources may be missing or in pieces. "
    "Give a narrower band or range of rates, or a shorter excerpt.",
}


def list_doubts(
    sources: Sequence[Source],
    solved: list[tuple[slice, Solution | Exception]],
    dropouts: list[slice],
    axes: Axes,
) -> list[Doubt]:
    """The gravest kind first. The same doubt in neighbouring windows is listed once."""
    fitted = cast(Sequence[FittedSource], sources)
    owners = {id(section.track.model): k for k, source in enumerate(fitted) for section in source.sections}
    fs, duration = axes.fs / axes.factor, axes.shape[-1] / axes.fs
    found = [Doubt("mishap", each.start / axes.fs, each.stop / axes.fs, "") for each in dropouts]
    for window, solution in solved:
        if isinstance(solution, Exception):
            cause = " ".join(f"{type(solution).__name__}: {solution}".split())[:160]
            found.append(Doubt("failed", window.start / fs, min(window.stop / fs, duration), cause))
            continue
        cut_short = [] if solution.converged else [Finding("cut short", slice(0, window.stop - window.start))]
        for kind, span, band, track in solution.findings + cut_short:
            if track is None or id(track.model) in owners:
                start, end = (window.start + span.start) / fs, min((window.start + span.stop) / fs, duration)
                source = None if track is None else owners[id(track.model)]
                found.append(
                    Doubt(kind, float(start), float(end), "", band and (band[0] * fs, band[1] * fs), source)
                )
    joined: list[Doubt] = []
    for doubt in sorted(
        found, key=lambda each: (get_args(Kind).index(each.kind), each.source or 0, each.start)
    ):
        if joined and (longer := _merge_if_continued(joined[-1], doubt)):
            joined[-1] = longer
        else:
            joined.append(doubt)
    return [replace(doubt, text=_sentence(doubt)) for doubt in joined]


def _merge_if_continued(early: Doubt, late: Doubt) -> Doubt | None:
    if (early.kind, early.source) != (late.kind, late.source) or late.start > early.end:
        return None
    band = None
    if early.band and late.band:
        if early.band[0] > late.band[1] or late.band[0] > early.band[1]:
            return None
        band = min(early.band[0], late.band[0]), max(early.band[1], late.band[1])
    return replace(early, end=max(early.end, late.end), band=band)


def _sentence(doubt: Doubt) -> str:
    limits = dict.fromkeys(f"{each:.3g}" if abs(each) < 100 else f"{each:.0f}" for each in doubt.band or ())
    source, when = f"source {(doubt.source or 0) + 1}", f"from {doubt.start:.4g} to {doubt.end:.4g} s"
    band = " to ".join(limits) + " Hz"
    return _SENTENCES[doubt.kind].format(source=source, band=band, when=when, cause=doubt.text)
