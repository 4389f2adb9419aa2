"""What a report makes of numeric settings that were swept."""

import numpy as np
import pytest

from experiments.report.figures import sweeps
from experiments.report.statistics.summary import Summary
from experiments.stored import results

OWN = """
import numpy as np, tycoon

def fragile(x, fs):
    "A tone's periodogram, which gives up in noise of over twice the tone's power."
    rate = np.abs(np.fft.rfft(x, 2**14)).argmax() * fs / 2**14 if x.var() < 1.5 else np.nan
    return tycoon.FrequencyCurve(np.arange(len(x)) / fs, np.full(len(x), rate))
"""


def figures(lab):
    summary = Summary(results.read(lab.folder / "out"))
    return summary, {name: figure for name, _, figure in sweeps.draw_sweeps(summary, 3.46)}


def test_a_users_method_joins_the_bound_with_its_threshold_and_its_curve(lab):
    lab.write("own.py", OWN)
    small = "realizations=4", "sweep.signal=[tone]", "sweep.noise.snr_db=[-6,0,30]", "reuse=false"
    joined = "+methods.own._target_=own.fragile", "only=[maximum_likelihood,own]"
    assert lab.main("run", "+exp=bound", *small, *joined, "workers=1", "out=out") == 0
    thresholds = lab.out.partition("Threshold SNR (dB)")[2].splitlines()[3:5]
    assert [" ".join(row.split()) for row in thresholds] == ["Maximum likelihood -6 or less", "own 0"]
    error, found, lost = figures(lab)[1]["curve_snr_db"].axes
    assert [ax.get_yscale() for ax in (error, found, lost)] == ["log", "log", "linear"]
    bound = next(line for line in error.lines if line.get_label() == "Cramér–Rao bound")
    assert np.diff(np.log10(bound.get_ydata())) == pytest.approx([-0.6, -3], abs=0.01)
    assert list(found.containers[1].lines[0].get_xdata()) == [0, 30]
    ends = np.array([bar[:, 1] for each in lost.containers for bar in each.lines[2][0].get_segments()])
    assert ends.min() == 0 and ends.max() == 1 and (np.ptp(ends, axis=1) > 0.5).all()


def test_two_swept_settings_give_a_map_and_are_not_ranked_as_signals(lab):
    swept = "sweep.signal=[two_tones]", "sweep.signal.spacing=[0.1,0.6]", "sweep.signal.ratio=[0.5,1,30]"
    small = "realizations=2", "only=[emd_hs,stft]", "tune.methods=[]", "methods.stft.rows=101", "reuse=false"
    assert lab.main("run", "+exp=resolution", *swept, *small, "workers=1", "out=out") == 0
    summary, drawn = figures(lab)
    assert summary.rankings == [] and lab.out.count("Rate (%)") == 1
    emd = next(ax for ax in drawn["map_1"].axes if ax.get_title() == "EMD-HS")
    assert emd.collections[0].get_array().tolist() == [[0, 1], [0, 1], [0, 0]]
    assert {"curve_spacing", "curve_ratio_time_resolved"} <= set(drawn)
    assert summary.tests.query("metric == 'resolved'")[["low", "high"]].abs().max(axis=None) <= 1
