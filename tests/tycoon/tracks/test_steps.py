"""Each step of the search has a signal that is solved with it, and clearly worse without it."""

import numpy as np
import pytest

import tycoon
from experiments.metrics.rates import hits
from experiments.metrics.transport import transport_distance
from tests.tycoon.tracks.known_signals import drawn
from tycoon.tracks.model import track
from tycoon.tracks.model.explanation import Explanation
from tycoon.tracks.proposals import births, ridges
from tycoon.tracks.search import editing, race, window

SOURCES = {"vibrato": 1, "missing_fundamental": 1, "harmonics": 1, "weak_fundamental": 1, "two_voices": 2}


def loss(kind, seed, snr_db):
    """D, plus one for each source too many or too few. For a rate, its misses or error in per cent."""
    truth, x = drawn(kind, seed, snr_db)
    tfr = tycoon.track_transform(x, truth.fs)
    if truth.reference is not None:
        return 100 * (1 - hits(tfr, truth))
    if kind in ("few_cycles", "three_arches"):
        rate = np.nanmedian(tfr.sources[0].frequency) if tfr.sources else 0
        return 100 * abs(rate / truth.components[0].frequency[0] - 1)
    surplus = len(tfr.sources) - SOURCES.get(kind, len(truth.components))
    return transport_distance(tfr, truth, "power") + abs(surplus)


def no_birth(kind):
    return race, "births", lambda *args: (each for each in births.births(*args) if each[0] != kind)


def no_edit(name):
    edited = editing.Editor.edited

    def unless_named(self, now, track, edit, tried):
        return None if edit.__name__ == name else edited(self, now, track, edit, tried)

    return editing.Editor, "edited", unless_named


BIRTHS = ("ridges", "struck", "repeats", "comb", "pulses")
SWITCHES = {
    **{kind: no_birth(kind) for kind in BIRTHS},
    **{edit.__name__: no_edit(edit.__name__) for edit in (*editing.REGROUPING, *editing.FINISHING)},
    "second comb": (race, "combs_at", lambda *_: []),
    "scale of the strongest band": (births, "_scale_of_strongest", lambda *_: 2.0),
    "beam": (births, "beam", lambda whitened: whitened),
    "silences": (ridges, "_without_silences", lambda score, path, frames, moves: frames),
    "later batches": (race, "_BATCHES", race._BATCHES[:1]),
    "caution": (race, "_CAUTION", 0.0),
    "pruning": (race, "_pruned", lambda found, *_: found),
    "rough floor": (window, "_ROUGH_FLOOR", 1.1e-4),
    "sharpening": (window, "_sharpened", lambda now: now),
    "one steady wave": (window, "_as_periodic", lambda problem: Explanation.of(problem, [], problem.signal)),
    "credit for other paths": (track, "_OTHER_PATHS", 0.0),
    "no bent sinusoids": (track, "_BENT", np.inf),
}
# The signal's kind, its seed and its SNR in dB. They were picked as the cases that show each step best.
CASES = {
    "ridges": ("two_component", 3, None),
    "struck": ("damped_tones", 8, 5),
    "repeats": ("few_cycles", 1, None),
    "comb": ("weak_fundamental", 2, 5),
    "pulses": ("fibrillation", 1, None),
    "dropped": ("fast_fm", 4, None),
    "merged": ("fast_fm", 4, None),
    "with_harmonics": ("two_voices", 2, 5),
    "exchanged": ("two_component", 9, None),
    "joined": ("start_stop", 2, None),
    "forked": ("start_stop", 7, 5),
    "trimmed": ("start_stop", 2, 3),
    "with_other_start": ("two_component", 3, None),
    "with_other_stop": ("start_stop", 18, None),
    "with_periodic_modulation": ("fast_fm", 3, 5),
    "refined": ("random_am", 0, None),
    "second comb": ("two_voices", 21, 10),
    "scale of the strongest band": ("weak_fundamental", 2, 0),
    "beam": ("sensor_array", 15, -8),
    "silences": ("start_stop", 14, 7),
    "later batches": ("fast_fm", 10, None),
    "caution": ("few_cycles", 9, None),
    "pruning": ("fast_fm", 0, 0),
    "rough floor": ("fast_fm", 4, None),
    "sharpening": ("three_arches", 5, None),
    "one steady wave": ("three_arches", 29, None),
    "credit for other paths": ("two_component", 1, 0),
    "no bent sinusoids": ("few_cycles", 26, None),
}


@pytest.mark.parametrize("step", SWITCHES)
def test_the_step_is_needed(step, monkeypatch):
    whole = loss(*CASES[step])
    monkeypatch.setattr(*SWITCHES[step])
    assert loss(*CASES[step]) > 1.5 * whole + 0.1
