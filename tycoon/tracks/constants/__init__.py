"""The weighty constants of the track solver, in one record for each stage.

They were set by experiment, and are not derived. `track_transform(constants=...)` overrides them. Lesser
numbers, and those of the mending of artefacts and drift, stay beside the code that uses them.
"""

from typing import NamedTuple

from tycoon.tracks.constants.model import Penalties, Priors
from tycoon.tracks.constants.proposals import Bursts, Cycles, Harmonics, Lines, Pulses, Ridges, SpectralPeaks
from tycoon.tracks.constants.search import Edits, Search
from tycoon.tracks.constants.whole_signal import Checks, Joining, Preparation


class Constants(NamedTuple):
    preparation: Preparation = Preparation()
    priors: Priors = Priors()
    penalties: Penalties = Penalties()
    ridges: Ridges = Ridges()
    spectral_peaks: SpectralPeaks = SpectralPeaks()
    lines: Lines = Lines()
    bursts: Bursts = Bursts()
    cycles: Cycles = Cycles()
    harmonics: Harmonics = Harmonics()
    pulses: Pulses = Pulses()
    edits: Edits = Edits()
    search: Search = Search()
    checks: Checks = Checks()
    joining: Joining = Joining()
