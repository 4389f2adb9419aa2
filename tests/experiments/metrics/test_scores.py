"""The scores of representations, components and rates, against closed forms and SciPy."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import wasserstein_distance

from experiments.metrics.bands import band_coverage, band_width
from experiments.metrics.entropy import renyi_entropy
from experiments.metrics.rates import hits, rate_error
from experiments.metrics.recovery import component_snr, if_error, reconstruction_snr
from experiments.metrics.transport import transport_distance
from experiments.signals import ReferenceRate, Signal, TrueComponent
from experiments.signals.bank import crossing_chirps, start_stop
from tycoon import Component, FrequencyCurve, TimeFrequency

TIMES = np.arange(200) / 10


def tones(*frequencies, amplitude=1.0):
    parts = [TrueComponent(np.full(200, f), amplitude, np.cos(2 * np.pi * f * TIMES)) for f in frequencies]
    return Signal.sum_of(parts, 10)


def line(times=TIMES, power=1.0):
    return TimeFrequency(times, [2.5], np.ones((1, len(times))) * power)


def found(*components):
    return TimeFrequency(TIMES, [1.0], np.ones((1, 200)), components=components)


def estimate(frequency, gain=1.0, error=0.0, first=0):
    analytic = gain * np.exp(2j * np.pi * frequency * TIMES[first:])
    return Component(analytic, np.full(len(analytic), frequency + error), 10, first, 200)


def recorded(unit="Hz"):
    reference = ReferenceRate([0, 5, 10, 15], [5, 10, 15, 20], [2, 2, 2, 2], unit)
    return Signal(np.zeros(200), 10, reference=reference, fundamental=(1, 3))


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


def test_a_waveform_and_a_curve_get_only_the_metrics_that_suit_them():
    truth, curve = tones(1), FrequencyCurve(TIMES[::5], np.full(40, 1.1))
    assert reconstruction_snr(0.9 * truth.samples, truth) == pytest.approx(20)
    assert if_error(curve, truth, unit="percent") == pytest.approx(2)
    for metric in (transport_distance, renyi_entropy, component_snr, band_coverage, hits, rate_error):
        assert metric(curve, truth) is metric(truth.samples, truth) is None


def test_a_complex_signal_is_scored_with_signed_frequencies():
    wave = np.exp(-2j * np.pi * 2.5 * TIMES)
    truth = Signal.sum_of([TrueComponent(np.full(200, -2.5), 1, wave)], 10)
    assert transport_distance(line(), truth) == pytest.approx(100)
    uniform = wasserstein_distance(np.linspace(-1, 1, 100_001), [-0.5])
    assert transport_distance(line(power=0), truth) == pytest.approx(100 * uniform, rel=1e-4)
    assert if_error(found(), truth) == pytest.approx(5 * uniform, rel=1e-4)
    flat = TimeFrequency(TIMES, np.linspace(-5, 5, 401), np.ones((401, 200)))
    assert renyi_entropy(flat, truth) == pytest.approx(np.log2(20 * 10), abs=0.01)
    turned = Component(wave * (1 + 0.1j), np.full(200, -2.5), 10, 0, 200, real=False)
    assert reconstruction_snr(found(turned), truth) == pytest.approx(20)


def test_waveforms_are_scored_over_all_channels():
    analytic = np.outer([1, 3], np.exp(2j * np.pi * TIMES))
    truth = Signal.sum_of([TrueComponent(np.ones(200), 5**0.5, analytic.real)], 10)
    tfr = found(Component(analytic * [[0], [1]], np.ones(200), 10, 0, 200))
    assert [component_snr(tfr, truth), reconstruction_snr(tfr, truth)] == pytest.approx([10, 10])


@pytest.mark.parametrize(("claimed", "covered"), [(0.1, 95), (0.05, 67.3)])
def test_bands_cover_as_a_normal_error_says(claimed, covered):
    n = 50_000
    truth = Signal(np.zeros(n), 10, [TrueComponent(np.full(n, 2.0), 1)])
    ridge = np.random.default_rng(0).normal(2, 0.1, n)
    banded, spare = (Component(np.ones(n), ridge + k, 10, 0, n, ridge_sd=np.full(n, claimed)) for k in (0, 2))
    assert band_coverage(found(spare, banded), truth) == pytest.approx(covered, abs=0.6)
    assert band_width(found(spare, banded), truth) == pytest.approx(100 * 3.92 * claimed / 5, rel=1e-3)
    assert band_coverage(found(Component(np.ones(n), ridge, 10, 0, n)), truth) is None


def test_a_rate_is_averaged_over_each_stretch_and_misses_where_absent():
    rate = np.concatenate([np.tile([1, 3], 25), np.full(50, 2.2), [2] * 30, [np.nan] * 50, [2] * 20])
    curve = FrequencyCurve(TIMES, rate)
    assert [hits(curve, recorded(), tolerance) for tolerance in (0.05, 0.2)] == [0.5, 0.75]
    assert rate_error(curve, recorded()) == pytest.approx((0.2 + 0.5) / 4)
    assert rate_error(curve, recorded("bpm"), "bpm") == pytest.approx(60 * (0.2 + 0.5) / 4)
    assert rate_error(curve, recorded("bpm")) is transport_distance(line(), recorded()) is None
    assert hits(FrequencyCurve(TIMES[:100], np.full(100, 2)), recorded()) == 0.5


def test_a_picture_gives_its_ridge_within_the_range_unless_it_has_sources():
    power = np.zeros((101, 200))
    power[40], power[80] = 1, 9
    tfr = TimeFrequency(TIMES, np.linspace(0, 5, 101), power)
    assert hits(tfr, recorded()) == 1
    tfr.sources = [SimpleNamespace(frequency=np.full(200, 2.5))]
    assert rate_error(tfr, recorded()) == pytest.approx(0.5)
    tfr.sources = []
    assert hits(tfr, recorded()) == 0
