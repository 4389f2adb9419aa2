"""Sources or components as pandas tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tycoon.component import Component
from tycoon.source import Source

_OVERVIEW = ["start_s", "end_s", "median_hz", "lowest_hz", "highest_hz", "energy"]
_OF_SOURCES = ["harmonics", "evidence_nats", "present"]
_BY_SAMPLE = ["time_s", "frequency_hz", "frequency_sd_hz", "phase_rad", "present"]


def overview(name: str, parts: Sequence[Source | Component]) -> pd.DataFrame:
    """Rates are taken where a source is present, if it ever is. `present` is that part of its span."""
    rows = []
    for part in parts:
        present = _present(part)[part.span]
        rates = pd.Series(part.ridge[present] if present.any() else part.ridge)
        rows.append([part.start, part.end, rates.median(), rates.min(), rates.max(), part.energy])
        if isinstance(part, Source):
            rows[-1] += [len(part.harmonics), part.evidence, present.mean()]
    return pd.DataFrame(rows, columns=_OVERVIEW + _OF_SOURCES * (name == "source")).rename_axis(name)


def by_sample(name: str, parts: Sequence[Source | Component], hop: int) -> pd.DataFrame:
    tables = []
    for index, part in enumerate(parts):
        kept = np.arange(part.span.start, part.span.stop, hop)
        curves = (values[kept] for values in (part.frequency, part.frequency_sd, part.phase, _present(part)))
        columns = dict(zip(_BY_SAMPLE, (kept / part.fs, *curves), strict=True))
        tables.append(pd.DataFrame(columns, np.full(len(kept), index)))
    return (pd.concat(tables) if tables else pd.DataFrame(columns=_BY_SAMPLE)).rename_axis(name)


def _present(part: Source | Component) -> np.ndarray:
    return part.present if isinstance(part, Source) else np.isfinite(part.frequency)
