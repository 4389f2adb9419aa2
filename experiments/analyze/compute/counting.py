"""`--count N` for a method that takes no count itself."""

import numpy as np

import tycoon
from tycoon import Component, FrequencyCurve, TimeFrequency
from tycoon.arrays import Samples


def strongest_components(
    result: TimeFrequency | FrequencyCurve, samples: Samples, fs: float, count: int, band: tuple[float, float]
) -> tuple[list[Component] | None, str]:
    """At most `count` that lie in `band`, strongest first, and a note on where they come from."""
    from tycoon.ridges.least_squares import MAX_VALUES

    if getattr(result, "components", None) is None and count * len(samples) > MAX_VALUES:
        return None, f"no modes were fitted, as samples × count is over {MAX_VALUES:,}: crop the recording"
    if isinstance(result, FrequencyCurve):
        found, note = tycoon.modes(samples, fs, result), "a mode was fitted along its one curve"
    elif result.components is None:
        rows = (result.freqs >= band[0]) & (result.freqs <= band[1])
        if not rows.any():
            raise ValueError("its picture has no row in the range of rates: widen the range")
        curves = TimeFrequency(result.times, result.freqs[rows], result.power[rows]).ridges(count)
        found, note = tycoon.modes(samples, fs, curves, result.times), "modes were fitted along its ridges"
    else:
        found = [each for each in result.components if band[0] <= np.nanmedian(each.ridge) <= band[1]]
        note = f"of its {len(result.components)} components, the strongest in the range were kept"
    found = sorted((each for each in found if each.energy > 0), key=lambda each: -each.energy)[:count]
    if len(found) < count:
        return found, f"{note}: {len(found)}, not the {count} asked for"
    return found, f"{note}, with no test against noise"
