"""The regret: what the search found, against a fit from the truth."""

import numpy as np
import pytest

from experiments.errors import UserError
from experiments.run.regret import regret
from experiments.signals import Signal
from experiments.signals.stress import stress
from tycoon.tracks.search import steps


@pytest.mark.parametrize("layout", ["apart", "crossing", "side by side", "harmonics", "pulses"])
def test_a_fit_from_the_truth_passes_the_stress_test(layout):
    truth = stress(np.random.default_rng([77, 0]), layout)
    assert not regret(truth, truth.samples).truth_blunders


def test_a_search_that_proposes_nothing_is_found_at_fault(monkeypatch):
    monkeypatch.setattr(steps, "BIRTHS", ())
    truth = stress(np.random.default_rng([77, 0]), "crossing")
    found = regret(truth, truth.samples)
    assert found.searched > found.from_truth and found.verdict == "the search is at fault"


def test_a_signal_without_a_truth_is_refused():
    with pytest.raises(UserError, match="no true components"):
        regret(Signal(np.zeros(100), 1.0), np.zeros(100))
