"""Joining the windows of a long signal. The windows are made short here, so that the signals can be."""

import numpy as np
import pytest

import tycoon
from experiments.metrics.blunder import blunder
from experiments.signals.stress import stress
from tycoon.tracks import stitch
from tycoon.tracks.prepare.signal import PreparedSignal

N, WINDOW = 5600, 2048
SAMPLES = np.arange(N)


def in_short_windows(x, **options):
    return tycoon.track_transform(x, 1, constants={"preparation": {"window_samples": WINDOW}}, **options)


def voice(rate, start=0, stop=N, harmonics=6):
    wave = sum(np.cos(2 * np.pi * h * rate * SAMPLES + h * h) / h for h in range(1, harmonics + 1))
    return wave * ((start <= SAMPLES) & (stop > SAMPLES))


def noisy(x, seed=0):
    return x + 0.03 * np.random.default_rng([78, seed]).standard_normal(N)


def share_followed(tfr, rate, start, stop):
    return np.any([np.abs(each.frequency / rate - 1) < 0.02 for each in tfr.sources], axis=0)[
        start:stop
    ].mean()


@pytest.mark.parametrize("seed", range(12))
def test_joining_never_changes_the_sum_of_the_components(monkeypatch, seed):
    """Each sample is one window's own fit, and there is one change of window in each overlap."""
    fits, add = [], stitch.Stitcher.add

    def keep_fit(self, window, found, unit):
        fit = np.full(N, np.nan)
        fit[window] = 0
        for track in (each.track for each in found):
            samples = np.arange(track.start, track.stop)
            fit[window.start + samples] += unit[0] * track.analytic_at(samples.astype(float))[0].real
        fits.append(fit)
        add(self, window, found, unit)

    monkeypatch.setattr(stitch.Stitcher, "add", keep_fit)
    rng = np.random.default_rng([79, seed])
    first, second = rng.normal([[1909], [3690]], 200, (2, 2))
    spans = [(0, first[0]), (first[1], second[0]), (second[1], N)]
    x = sum(voice(rng.uniform(0.04, 0.07), *span, rng.choice([1, 6, 6])) for span in spans)
    tfr = in_short_windows(noisy(x, seed))

    total = sum(each.signal for each in tfr.components)
    np.testing.assert_allclose(total + tfr.residual, noisy(x, seed), atol=1e-4)
    assert len(fits) == 3
    reached = 0
    for fit in fits:
        reached += np.argmin(np.append(np.abs(total - fit)[reached:] < 1e-4, False))
    assert reached == N


@pytest.mark.parametrize(("start", "stop"), [(1750, 2000), (1500, 1850), (2100, 2130), (3500, 3900)])
@pytest.mark.parametrize("rates", [(0.06, 0.043), (0.04, 0.06)])
def test_two_voices_that_overlap_are_both_followed_at_their_own_rates(rates, start, stop):
    tfr = in_short_windows(noisy(voice(rates[0], 0, stop) + voice(rates[1], start, N)))
    assert share_followed(tfr, rates[0], 0, stop) > 0.95 and share_followed(tfr, rates[1], start, N) > 0.95


@pytest.mark.parametrize("draw", [166, 187])
def test_a_voice_is_not_read_an_octave_low_for_one_harmonic_of_the_next(draw):
    truth = stress(np.random.default_rng([811, draw]), "in turn")
    assert blunder(tycoon.track_transform(truth.samples, truth.fs), truth) == 0


def test_notes_that_follow_one_another_are_one_source():
    tfr = in_short_windows(noisy(voice(0.06, 0, 1800) + voice(0.047, 2200, N)))
    (source,) = tfr.sources
    assert source.present[[1000, 2000, 3000]].tolist() == [True, False, True]


def failing(monkeypatch, windows):
    problem = PreparedSignal.problem

    def fail(self, window):
        if window.start // 1500 in windows:
            raise FloatingPointError("a fault")
        return problem(self, window)

    monkeypatch.setattr(PreparedSignal, "problem", fail)


@pytest.mark.parametrize("lost", range(3))
@pytest.mark.parametrize("told", [False, True])
def test_an_error_costs_its_own_window_and_leaves_a_doubt(monkeypatch, lost, told):
    failing(monkeypatch, [lost])
    x = voice(0.3, harmonics=1) + voice(0.11, harmonics=1)
    expect = [tycoon.Expect((0.25, 0.35)), tycoon.Expect((0.08, 0.14))] if told else None
    tfr = in_short_windows(noisy(x), expect=expect)
    (doubt,) = tfr.doubts
    assert (doubt.kind, tfr.converged) == ("failed", False) and "FloatingPointError: a fault" in doubt.text
    inside = (doubt.start <= SAMPLES) & (doubt.end > SAMPLES)
    middle = int(doubt.start + doubt.end) // 2
    assert inside.mean() < 0.4 and np.std((tfr.reconstruct() - x)[~inside]) < 0.03
    assert tfr.reconstruct()[middle] == 0 and not any(each.present[middle] for each in tfr.sources)
    if told:
        assert [np.nanmedian(each.frequency) for each in tfr.sources] == pytest.approx([0.3, 0.11], rel=0.01)


def test_an_error_in_every_window_is_raised(monkeypatch):
    failing(monkeypatch, range(3))
    with pytest.raises(FloatingPointError):
        in_short_windows(noisy(voice(0.05)))
