"""The track solver on real recordings, all of which were seen in development."""

import numpy as np
import pytest

import tycoon
from experiments.datasets import signals
from experiments.metrics.rates import hits, rate_error
from experiments.signals import noise


def ecg(datasets, name, fs=120.0):
    return signals.ecg(None, [datasets / "mitdb" / f"{name}.{end}" for end in ("atr", "dat", "hea")], fs=fs)


def told(truth, x=None):
    x = truth.samples if x is None else x
    return tycoon.track_transform(x, truth.fs, fundamental=truth.fundamental, count=1, ignore=truth.ignore)


def test_a_heart_with_ectopic_beats_is_followed_when_told_its_range(datasets):
    truth = ecg(datasets, "119")
    assert hits(told(truth), truth) > 0.9


@pytest.mark.parametrize(("name", "fs"), [("100", 120.0), ("201", 360.0)])
def test_a_regular_or_fibrillating_heart_is_found_untold(datasets, name, fs):
    truth = ecg(datasets, name, fs)
    assert hits(tycoon.track_transform(truth.samples, fs), truth) > 0.85


def test_the_pitch_of_speech_clean_and_at_0_db(datasets):
    references = sorted((datasets / "fda").rglob("*.f0ref"))[::8][:6]
    sentences = [signals.speech(None, [path, path.with_suffix(".wav")]) for path in references]
    rng = np.random.default_rng(1)
    assert np.mean([hits(told(each), each) for each in sentences]) > 0.9
    noisy = [hits(told(s, s.samples + noise.white(s.samples, rng, 0)), s) for s in sentences]
    assert np.mean(noisy) > 0.8


def test_a_wrist_pulse_is_followed_through_running(datasets):
    references = sorted((datasets / "spc2015").rglob("DATA_*_BPMtrace.mat"))[:4]
    runs = [signals.wrist_pulse(None, [p.with_name(p.name.replace("_BPMtrace", "")), p]) for p in references]
    assert np.mean([rate_error(told(run), run, "bpm") for run in runs]) < 1


def test_ectopic_beats_of_another_shape_are_counted_told_or_not(datasets):
    truth = ecg(datasets, "200")
    assert hits(told(truth), truth) > 0.8
    assert hits(tycoon.track_transform(truth.samples, truth.fs), truth) > 0.8


def test_a_run_up_is_followed_past_a_louder_steady_tone(recordings):
    run = np.load(recordings / "machines" / "run_up.npz")
    shaft = tycoon.track_transform(run["x"], float(run["fs"]), fundamental=(4, 65), count=1).sources[0]
    found = np.interp(run["ref_times"], np.arange(len(run["x"])) / run["fs"], shaft.frequency)
    assert np.mean(np.abs(found / run["ref_freq"] - 1) < 0.01) > 0.9


def test_a_sung_note_is_one_source(recordings):
    x, fs = pytest.importorskip("soundfile").read(recordings / "audio" / "soprano-E4.wav")
    sources = tycoon.track_transform(x, fs).sources
    assert len(sources) <= 10 and sources[0].energy > 0.9 * (x @ x)
    assert np.nanmedian(sources[0].frequency) == pytest.approx(329.6, rel=0.02)


def test_three_axes_of_a_drone_match_its_motors_better_than_one(recordings):
    flight = np.load(recordings / "drone" / "flight_2.npz")
    x, fs = flight["x"], float(flight["fs"])
    at = np.minimum((flight["ref_times"] * fs).astype(int), x.shape[1] - 1)

    def matched(channels):
        rates = np.array([source.frequency[at] for source in tycoon.track_transform(channels, fs).sources])
        return np.mean((np.abs(rates[:, None] / flight["ref_freq"] - 1) < 0.02).any(axis=0))

    assert matched(x) > max(map(matched, x))


def test_the_bats_harmonics_fall_in_proportion(recordings):
    components = tycoon.track_transform(np.loadtxt(recordings / "bat.asc"), 1 / 7e-6).components
    middle = np.sort([c.frequency[200] for c in components[:3]])
    assert middle / middle[0] == pytest.approx([1, 2, 3], rel=0.03)
    assert all(c.frequency[170] > c.frequency[260] for c in components[:3])


def test_the_gravitational_wave_rises(recordings):
    times, strain = np.loadtxt(recordings / "gw150914-waveform-H.txt").T
    tfr = tycoon.track_transform(strain, 16384)
    early, late = np.interp([0.35, 0.428], times, tfr.freqs[tfr.power.argmax(axis=0)])
    assert 35 < early < 60 and late > 180


@pytest.mark.parametrize("band", [None, (20, 400)])
@pytest.mark.parametrize("start", [0, 0.35])
def test_the_observed_gravitational_wave_is_found(recordings, start, band):
    times, strain = np.loadtxt(recordings / "gw150914-observed-H.txt").T
    theory = np.interp(times, *np.loadtxt(recordings / "gw150914-waveform-H.txt").T)[times >= start]
    chirp = tycoon.track_transform(strain[times >= start], 16384, band=band).sources[0]
    assert np.corrcoef(chirp.signal, theory)[0, 1] > 0.85


def test_breathing_in_a_finger_pulse_needs_the_steady_rate(datasets):
    files = [next((datasets / "bidmc").rglob(f"bidmc_16_{kind}.csv")) for kind in ("Breaths", "Signals")]
    truth = signals.finger_pulse(None, files, "breathing")
    with_it, without = (
        hits(tycoon.track_transform(truth.samples, truth.fs, expect=truth.expect, effort=effort), truth)
        for effort in ({}, {"without": ["steady_rate"]})
    )
    assert without < 0.8 < with_it
