"""The scores of a pitch and its voicing."""

from types import SimpleNamespace

import numpy as np
import pytest

from experiments.metrics.rates import hits
from experiments.metrics.voicing import melody
from experiments.signals import Signal
from experiments.signals.pitch import ReferencePitch
from tycoon import FrequencyCurve, TimeFrequency


def with_sources(truth, *sources):
    result = TimeFrequency(truth.times, [0, 1], np.ones((2, truth.length)))
    result.sources = [SimpleNamespace(frequency=rate, present=present) for rate, present in sources]
    return result


def test_pitch_and_voicing_are_scored_as_mir_eval_scores_them():
    evaluate = pytest.importorskip("mir_eval.melody").evaluate
    rng, times = np.random.default_rng(0), np.arange(400) / 1000
    pitch = rng.uniform(100, 200, 400)
    guess, called = pitch * rng.uniform(0.95, 1.05, 400), rng.random(400) < 0.7
    pitch[rng.random(400) < 0.4] = 0
    truth = Signal(np.zeros(400), 1000, reference=ReferencePitch(times, pitch, 0.001))
    theirs = evaluate(times, pitch, times, np.where(called, guess, -guess))
    for measure, name in [
        ("pitch", "Raw Pitch Accuracy"),
        ("recall", "Voicing Recall"),
        ("false alarm", "Voicing False Alarm"),
        ("overall", "Overall Accuracy"),
    ]:
        assert melody(with_sources(truth, (guess, called)), truth, measure) == pytest.approx(theirs[name])


def test_abstaining_costs_voicing_and_not_pitch():
    times = np.arange(100) / 1000
    truth = Signal(np.zeros(100), 1000, reference=ReferencePitch(times, 100 + 100 * times, 0.001))
    shy = FrequencyCurve(times, np.where(np.abs(times - 0.0495) < 0.015, np.nan, 100 + 100 * times))
    assert (hits(shy, truth), melody(shy, truth, "pitch"), melody(shy, truth, "recall")) == (1, 1, 0.7)
