import numpy as np
import pytest
from scipy.stats import wasserstein_distance

from experiments.metrics.entropy import renyi_entropy
from experiments.metrics.recovery import component_snr, if_error, reconstruction_snr
from experiments.metrics.transport import transport_distance
from experiments.signals import Signal, TrueComponent
from experiments.signals.bank import crossing_chirps, start_stop
from tycoon import Component, TimeFrequency

TIMES = np.arange(200) / 10


def tones(*frequencies, amplitude=1.0):
    parts = [TrueComponent(np.full(200, f), amplitude, np.cos(2 * np.pi * f * TIMES)) for f in frequencies]
    return Signal.sum_of(parts, 10)


def line(times=TIMES, power=1.0):
    return TimeFrequency(times, [2.5], np.ones((1, len(times))) * power)


@pytest.mark.parametrize(("weighting", "exponent"), [("power", 1), ("magnitude", 0.5)])
@pytest.mark.parametrize("draw", [crossing_chirps, start_stop])
@pytest.mark.parametrize("freqs", [np.linspace(0, 5, 900), np.geomspace(1, 3, 17)], ids=["linear", "log"])
def test_distance_is_scipys(weighting, exponent, draw, freqs):
    rng = np.random.default_rng(1)
    truth, power = draw(rng, 20, 10), rng.random((len(freqs), 200)) ** 8
    distances = []
    for m, column in enumerate(power.T):
        atoms, amplitudes = np.transpose([(c.frequency[m], c.amplitude[m]) for c in truth.components])
        distances.append(wasserstein_distance(freqs, np.nan_to_num(atoms), column**exponent, amplitudes**2))
    score = transport_distance(TimeFrequency(TIMES, freqs, power), truth, weighting)
    assert score == pytest.approx(100 * np.mean(distances) / 5)


def test_a_hopped_picture_is_compared_with_the_truth_at_its_own_times():
    truth, times = Signal.sum_of([TrueComponent(1 + TIMES / 10, 1, TIMES)], 10), TIMES[::7] + 0.03
    exact = TimeFrequency(times, 1 + times / 10, np.eye(len(times)))
    assert transport_distance(exact, truth) == pytest.approx(0, abs=1e-9)


def test_empty_and_omitted_columns_both_count_as_uniform():
    kept = (TIMES < 5) | (TIMES > 14.95)
    assert transport_distance(line(power=0), tones(2.5)) == pytest.approx(25)
    assert transport_distance(line(power=kept), tones(2.5)) == pytest.approx(12.5)
    assert transport_distance(line(TIMES[kept]), tones(2.5)) == pytest.approx(12.5)
    assert transport_distance(line(TIMES[[0, -1]]), tones(2.5)) == pytest.approx(22.5)


def test_times_when_the_truth_is_silent_are_left_out():
    assert transport_distance(line(), tones(2, amplitude=TIMES > 10)) == pytest.approx(10)
    assert transport_distance(line(), tones(2, amplitude=0)) is None


@pytest.mark.parametrize("freqs", [np.linspace(0, 5, 201), np.linspace(0, 5, 1500), np.geomspace(1, 5, 200)])
@pytest.mark.parametrize("hop", [1, 5])
def test_entropy_of_a_gaussian_ridge_on_any_grid(freqs, hop):
    mass = np.exp(-(((freqs - 2.5) / 0.3) ** 2) / 2) * np.gradient(freqs)
    tfr = TimeFrequency(TIMES[::hop], freqs, np.tile(mass[:, None], 200 // hop))
    exact = np.log2(20 * 0.3 * np.sqrt(2 * np.pi) * 3**0.25)
    assert renyi_entropy(tfr, tones(2.5)) == pytest.approx(exact, abs=0.01)


def test_entropy_gains_little_from_a_finer_grid_and_nothing_from_silence():
    for rows in (401, 4001):
        power = np.zeros((rows, 200))
        power[rows // 3] = 1e-42
        entropy = renyi_entropy(TimeFrequency(TIMES, np.linspace(0, 5, rows), power), tones(1))
        assert entropy == pytest.approx(np.log2(20 * 0.05), abs=0.2)
    assert renyi_entropy(line(power=0), tones(1)) == pytest.approx(np.log2(20 * 5))


def found(*components):
    return TimeFrequency(TIMES, [1.0], np.ones((1, 200)), components=components)


def estimate(frequency, gain=1.0, error=0.0, first=0):
    analytic = gain * np.exp(2j * np.pi * frequency * TIMES[first:])
    return Component(analytic, np.full(len(analytic), frequency + error), 10, first, 200)


def test_components_are_matched_whatever_their_order():
    tfr = found(estimate(4, 0.001), estimate(3, 0.9, 0.1), estimate(1, 0.99, -0.3))
    assert if_error(tfr, tones(1, 3)) == pytest.approx(0.2)
    assert component_snr(tfr, tones(1, 3)) == pytest.approx((20 + 40) / 2)
    assert reconstruction_snr(tfr, tones(1, 3)) == pytest.approx(10 * np.log10(2 / (0.01 + 1e-4 + 1e-6)))


def test_what_is_missed_is_charged():
    assert if_error(found(estimate(2.5, first=100)), tones(2.5)) == pytest.approx(1.25 / 2)
    assert if_error(found(estimate(2.5)), tones(2.5, 2.5)) == pytest.approx(1.25 / 2)
    assert component_snr(found(), tones(1)) == reconstruction_snr(found(), tones(1)) == 0


def test_recovery_is_scored_only_where_a_method_provides_for_it():
    truth = tones(1)
    assert [metric(line(), truth) for metric in (if_error, component_snr, reconstruction_snr)] == [None] * 3
    tfr = TimeFrequency(TIMES, [1.0], np.ones((1, 200)), coefficients=[0.9 * truth.samples])
    assert reconstruction_snr(tfr, truth) == pytest.approx(20)
