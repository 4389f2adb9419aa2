"""The units in which a recording is shown."""

import numpy as np
import pytest

from experiments.analyze.units import choose_units
from tycoon.io import Recording

DAY = 86400


@pytest.mark.parametrize(
    ("duration", "top", "time", "frequency"),
    [
        (5e-7, 4e9, "ns", "GHz"),
        (2e-5, 2e8, "µs", "MHz"),
        (3e-3, 7e4, "ms", "kHz"),
        (120, 40, "s", "Hz"),
        (8 * 3600, 30, "h", "Hz"),
        (30 * DAY, 5 / DAY, "day", "cycles/day"),
        (3650 * DAY, 5 / DAY, "year", "cycles/day"),
        (3650 * DAY, 0.02 / DAY, "year", "cycles/year"),
    ],
)
def test_units(duration, top, time, frequency):
    units = choose_units(Recording(np.zeros(6000), 6000 / duration, ""), top)
    assert (units.time, units.frequency) == (time, frequency)
