"""Steps of the search, each with a kind of signal that is solved with it and clearly worse without it."""

from functools import cache

import numpy as np
import pytest

import tycoon
from experiments.metrics.rates import hits
from experiments.metrics.transport import transport_distance
from tests.tycoon.tracks.known_signals import drawn

SOURCES = {"vibrato": 1, "missing_fundamental": 1, "harmonics": 1, "weak_fundamental": 1, "two_voices": 2}
# The kind, its SNR, and other steps that would stand in for this one. Seeds are always the first few.
NEEDS = {
    "pulses": ("fibrillation", 20, ["faint_pulses"]),
    "spectral_peaks": ("chirp_and_tone", 20, ["ridges", "struck_tones", "combs"]),
    "ridges": ("crossing_chirps", 15, []),
    "struck_tones": ("damped_tones", 10, ["ridges", "spectral_peaks"]),
    "yin": ("few_cycles", 30, []),
    "combs": ("missing_fundamental", 10, ["yin", "add_harmonics"]),
    "merge_sidebands": ("fast_fm", 5, []),
    "add_harmonics": ("harmonics", 20, ["combs", "yin", "pulses"]),
    "swap_at_crossing": ("msst_crossing", None, []),
    "respace_knots": ("random_am", None, []),
    "trim": ("start_stop", 10, []),
    "move_start": ("start_stop", None, []),
    "move_stop": ("start_stop", None, []),
    "make_periodic": ("fast_fm", 15, ["merge_sidebands", "absorb_modulation"]),
}


@cache
def loss(kind, seed, snr_db, without):
    """D, plus one for each source too many or too few. For a rate, its misses or its error in tenths."""
    truth, x = drawn(kind, seed, snr_db)
    tfr = tycoon.track_transform(x, truth.fs, effort={"without": without})
    if truth.reference is not None:
        return 10 * (1 - hits(tfr, truth))
    if kind == "few_cycles":
        rate = np.nanmedian(tfr.sources[0].frequency) if tfr.sources else 0
        return 10 * abs(rate / truth.components[0].frequency[0] - 1)
    surplus = len(tfr.sources) - SOURCES.get(kind, len(truth.components))
    return transport_distance(tfr, truth, "power") + abs(surplus)


@pytest.mark.parametrize("step", NEEDS)
def test_a_step_is_needed(step):
    kind, snr_db, others = NEEDS[step]
    seeds = range(10 if step == "respace_knots" else 5)  # It bears on only half of the draws.
    intact, with_it, without = (
        np.mean([loss(kind, seed, snr_db, left_out) for seed in seeds])
        for left_out in ((), tuple(others), (*others, step))
    )
    assert intact < 1.5
    assert without > 1.3 * with_it, (intact, with_it, without)
