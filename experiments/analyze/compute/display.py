"""The band, the dynamic range and the units that show a recording well. They depend on no method."""

from dataclasses import dataclass

import numpy as np

from experiments.analyze.compute.units import Units, choose_units
from experiments.analyze.request.priors import Priors
from experiments.errors import UserError
from tycoon.io import Recording
from tycoon.spectrum import Spectrum, estimate_spectrum

# The band ends this factor above the highest frequency, and goes on to Nyquist from this share of it.
_HEADROOM, _NEARLY_NYQUIST = 1.15, 0.7
# A limit that was rounded may pass Nyquist by this factor.
_ROUNDING = 1.001
# How far below the background the colours reach. A sharp TFR favours strong ridges, and so needs more.
_MARGIN_DB, _SHARP_MARGIN_DB = 3, 13
_RANGE_DB, _RANGE_STEP_DB = (20.0, 60.0), 5


@dataclass(frozen=True)
class Display:
    """`band` is in Hz. The axis of frequency runs between the `axis_limits`, and may be logarithmic."""

    band: tuple[float, float]
    range_db: float
    band_given: bool
    units: Units
    axis_limits: tuple[float, float]
    is_log: bool = False

    @property
    def highest(self) -> float:
        """The highest frequency in the band, of either sign."""
        return max(-self.band[0], self.band[1])


def choose_display(
    recording: Recording,
    band: tuple[float, float] | None,
    range_db: float | None,
    priors: Priors,
    sharp: bool,
) -> Display:
    """What is None is chosen from the spectrum. `sharp` says that a method is sharper than the STFT."""
    _check_limits("--band", band, recording)
    _check_limits("--fundamental or --near" if priors.highest else "--fundamental", priors.rates, recording)
    spectrum, nyquist = estimate_spectrum(recording.samples, recording.fs), recording.fs / 2
    if band is None:
        high = _choose_upper_limit(recording, spectrum, priors)
        low = -high if np.iscomplexobj(recording.samples) else 0.0
    else:
        low, high = max(band[0], -nyquist), min(band[1], nyquist)
    if range_db is None:
        depth = spectrum.dynamic_range((low, high)) + (_SHARP_MARGIN_DB if sharp else _MARGIN_DB)
        range_db = _RANGE_STEP_DB * round(np.clip(depth, *_RANGE_DB) / _RANGE_STEP_DB)
    units = choose_units(recording, max(-low, high))
    return Display((low, high), range_db, band is not None, units, axis_limits=(low, high))


def _choose_upper_limit(recording: Recording, spectrum: Spectrum, priors: Priors) -> float:
    """It lies above the signal, the rates that were given and, as far as it can, their orders."""
    nyquist = recording.fs / 2
    highest = recording.highest or _HEADROOM * spectrum.highest_frequency()
    if not 0 < highest < _NEARLY_NYQUIST * nyquist:
        return nyquist
    return max(highest, min(_HEADROOM * priors.highest, nyquist), *np.abs(priors.rates or [0]))


def _check_limits(option: str, limits: tuple[float, float] | None, recording: Recording) -> None:
    if limits is None:
        return
    if limits[0] < 0 and not np.iscomplexobj(recording.samples):
        raise UserError(f"{option} cannot start below 0, as the signal is not complex")
    nyquist, highest = recording.fs / 2, max(-limits[0], limits[1])
    if highest > nyquist * _ROUNDING or limits[0] >= nyquist:
        units = choose_units(recording, nyquist)
        raise UserError(
            f"{option} must end at or below {nyquist / units.hertz:g} {units.frequency}, "
            f"half the sampling rate, and it reaches {highest / units.hertz:g} {units.frequency}"
        )
