"""What the user knows of the sources beforehand: their number, rates and orders."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from experiments.analyze.request.options import Description, describes_each_source
from experiments.analyze.request.quantities import interval_to_hertz
from experiments.analyze.request.rough_rate import column_of_recording, read_rough_rate
from experiments.errors import UserError
from tycoon import Expect
from tycoon.io import Recording, Request, read_recording


@dataclass(frozen=True)
class Priors:
    """Either `expect`, or at most a range for all sources and their count."""

    fundamental: tuple[float, float] | None = None
    count: int | None = None
    expect: tuple[Expect, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def rates(self) -> tuple[float, float] | None:
        """The range that holds every rate that was given."""
        return _range_of_rates(self.expect) or self.fundamental

    @property
    def highest(self) -> float:
        """The highest order that was given, at the highest rate that was given for its source; or 0."""
        tops = [(_range_of_rates([each]) or (0, 0))[1] * max(each.orders or [1]) for each in self.expect]
        return max(tops, default=0.0)


def _range_of_rates(sources: Sequence[Expect]) -> tuple[float, float] | None:
    given = [rates for each in sources for rates in (each.fundamental, each.near) if rates is not None]
    return (np.nanmin(np.hstack(given)), np.nanmax(np.hstack(given))) if given else None


def read_signal(file: Path, request: Request, descriptions: list[Description]) -> Recording:
    """A column that holds a tachometer is not among those that could be the signal."""
    columns = list(
        dict.fromkeys(filter(None, (column_of_recording(each.get("near")) for each in descriptions)))
    )
    if columns and request.column in (None, "all"):
        with suppress(UserError):
            both = read_recording(
                file, replace(request, ignore=",".join(filter(None, [request.ignore, *columns])))
            )
            kept = both.ignore[: -len(columns)] if request.ignore and both.ignore is not None else None
            notes = tuple(
                note for note in both.notes if request.ignore or not note.startswith("interference")
            )
            return replace(both, ignore=kept, notes=notes)
    return read_recording(file, request)


def read_priors(
    descriptions: list[Description], count: int | None, file: Path, request: Request, recording: Recording
) -> Priors:
    ranges = [interval_to_hertz(each.get("fundamental"), recording.unit_seconds) for each in descriptions]
    if not describes_each_source(descriptions):
        return Priors(ranges[0] if ranges else None, count)
    expect, notes = [], []
    for number, (description, fundamental) in enumerate(zip(descriptions, ranges, strict=True), 1):
        near, note = read_rough_rate(description, file, request, recording)
        if note:
            notes.append(f"rough rate of source {number} {note}")
        try:
            expect.append(Expect(fundamental, description.get("orders"), near))
        except ValueError as error:
            raise UserError(f"source {number}: --{error}") from None
    return Priors(expect=tuple(expect), notes=tuple(notes))
