"""How far up a signal reaches, and how far down."""

import numpy as np
import pytest

from tycoon.spectrum import estimate_spectrum


def test_the_dynamic_range_falls_by_as_much_as_the_noise_rises():
    tone, noise = np.cos(np.arange(20000.0)), np.random.default_rng(0).standard_normal(20000)
    quiet, loud = (
        estimate_spectrum(tone + level * noise, 1).dynamic_range((0, 0.5)) for level in (0.01, 0.1)
    )
    assert quiet - loud == pytest.approx(20, abs=0.5)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_highest_frequency_has_no_sign(sign):
    x = np.exp(sign * 2j * np.pi * 0.1 * np.arange(4000))
    assert estimate_spectrum(x, 1000).highest_frequency() == pytest.approx(100, abs=5)
