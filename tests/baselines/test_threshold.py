"""The threshold that every time-frequency representation takes."""

import inspect

import numpy as np
import pytest

from baselines.stft import stft
from experiments import catalog

N = np.arange(400)
TONE = np.cos(0.4 * np.pi * N)
NOISE = np.random.default_rng(0).standard_normal((2, 4000))
METHODS = {name: catalog.load("method", name) for name in catalog.files("method")}
QUICKER = {
    "adaptive_sst": {"windows": 2, "octaves": 1, "hop": 4},
    "ceemdan_hs": {"trials": 4},
    "iterative_filtering": {"modes": 2},
}
PICTURES = [
    name
    for name, entry in METHODS.items()
    if entry.target.startswith("baselines.") and "rows" in inspect.signature(entry.function).parameters
]


def draw(name, x, **settings):
    if name == "set" and "threshold" in settings:
        settings = {"noise_threshold": settings["threshold"]}
    if module := METHODS[name].options.get("requires"):
        pytest.importorskip(module)
    return METHODS[name].function(x, 1, **QUICKER.get(name, {}), **settings).power


@pytest.mark.parametrize("name", [*PICTURES, "tycoon"])
def test_a_threshold_is_off_by_default_and_counts_in_units_of_the_noise(name):
    x = TONE + 0.3 * NOISE[0, :400]
    plain, cut, louder = draw(name, x), draw(name, x, threshold=2), draw(name, 1024 * x, threshold=2)
    assert np.array_equal(plain, draw(name, x, threshold=0))
    assert np.allclose(cut / cut.max(), louder / louder.max(), atol=1e-6)
    near = slice(150, 171)
    assert cut[near].sum() / cut.sum() >= plain[near].sum() / plain.sum() - 1e-6
    assert not draw(name, x, threshold=1000).any()


@pytest.mark.parametrize("x", [NOISE[0], NOISE[0] + 1j * NOISE[1]])
@pytest.mark.parametrize("threshold", [1, 1.5])
def test_the_share_of_noise_that_passes_is_rayleighs(x, threshold):
    power = stft(5 * x, 1, sigma=4, threshold=threshold).power[40:-40]
    # The noise's level is estimated, so the cut is right to within some percent, not a factor of √2.
    assert np.sqrt(-np.log(np.mean(power > 0))) == pytest.approx(threshold, rel=0.15)
