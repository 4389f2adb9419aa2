"""Counting blunders, repeating one draw, and comparing two runs, on a signal whose blunders are known."""

import re
import shlex

import numpy as np
import pytest
from scipy import stats

from experiments.report.figures import overview, pictures
from experiments.report.statistics.summary import Summary
from experiments.stored import results

TONES = """
import numpy as np
import tycoon
from experiments.signals import Signal, TrueComponent

def tone(rng, realization=0):
    "Its rate is 1 Hz, or 2 in every third draw, for a part of the time that grows with the index."
    rate = np.where((realization % 3 == 0) & (np.arange(100) < 20 + realization), 2.0, 1.0)
    notes = {"kind": "leaps" if rate[0] == 2 else "steady"}
    return Signal(np.arange(100.0) + realization, 10, [TrueComponent(rate, 1)], notes)

def guess(x, fs, wrong_on=None, doubts_from=6):
    curve = tycoon.FrequencyCurve(np.arange(100) / fs, np.full(100, 1.0 + (x[0] == wrong_on)))
    curve.doubts = ["hmm"] * int(x[0] >= doubts_from)
    return curve
"""
RUN = "run", "+exp=stress", "signal._target_=tones.tone", "+methods.mine._target_=tones.guess", "workers=1"
SAMPLE = "only=mine", "realizations=12", "worst=2"


@pytest.fixture
def counted(lab):
    lab.write("tones.py", TONES)
    assert lab.main(*RUN, *SAMPLE, "out=out") == 0
    return lab


def test_blunders_are_counted_by_property_and_the_worst_can_be_repeated(counted):
    lab, interval = counted, stats.binomtest(4, 12).proportion_ci()
    assert re.search(rf"mine +4 +12 +33.3 +{100 * interval.low:.1f} to {100 * interval.high:.1f}", lab.out)
    assert re.search(r"mine +2 of 4 \(50.0%\) +4 of 8 \(50.0%\)", lab.out)
    text = (lab.folder / "out/table.md").read_text(encoding="utf-8")
    assert re.findall(r"kind: (\w+) +\| +(\d+) \| +([\d.]+)", text) == [
        ("leaps", "4", "100.0"),
        ("steady", "8", "0.0"),
    ]
    summary = Summary(results.read(lab.folder / "out"))
    ((_, _, worst),), ((_, _, kinds),) = (
        pictures.draw_worst_realizations(summary, 10),
        overview.draw_rates_by_property(summary, 10),
    )
    assert [ax.get_title() for ax in worst.axes + kinds.axes] == ["realization=9", "realization=6", "kind"]
    assert np.array_equal(worst.axes[0].lines[0].get_ydata(), np.where(np.arange(100) < 29, 2, 1))

    command = re.search(r"tycoon (run .* realization=9)", lab.out)[1]
    assert lab.main(*shlex.split(command), "out=one") == 0
    assert lab.table("scores", "one") == [row for row in lab.table("scores") if row["realization"] == "9"]
    assert lab.main("compare", "out", "one") == 0
    assert "Of 3 scores, 0 got worse" in lab.out


def test_the_command_that_repeats_a_draw_takes_the_tuned_settings_and_tunes_nothing(lab):
    tuned = "+methods.low._tune_.at=[3,1,2]", "tune.methods=[low]", "only=low", "cache=false", "worst=1"
    assert lab.run(*tuned, "out='my run'") == 0
    command = re.search(r"tycoon (run .* 'reuse=.*')", lab.out)[1]
    assert lab.main(*shlex.split(command), "out=one") == 0 and len(lab.calls) <= 3, lab.err
    (realization,) = {row["realization"] for row in lab.table("scores", "one")}
    assert lab.table("scores", "one") == [
        r for r in lab.table("scores", "my run") if r["realization"] == realization
    ]
    assert (
        lab.table("tuning", "one") == lab.table("tuning", "my run") and "reuse=false tunes again" in lab.out
    )


def test_a_signal_with_noise_of_its_own_is_not_called_clean(lab):
    assert (
        lab.main(
            "run", "+exp=stress", "only=stft", "realizations=2", "tune.methods=[]", "workers=1", "out=out"
        )
        == 0
    )
    assert "Clean" not in (lab.folder / "out/report.html").read_text(encoding="utf-8").partition("<pre>")[0]


def test_compare_lists_the_case_that_got_worse_and_never_pairs_other_draws(counted):
    lab = counted
    assert lab.main(*RUN, *SAMPLE, "methods.mine.wrong_on=4", "out=later") == 0
    assert lab.main("compare", "out", "later") == 1
    assert re.findall(r"(?m)^mine .* (\d+) +(\w+) +(\d) to (\d)$", lab.out) == [
        ("4", "blunder", "0", "1"),
        ("4", "time_followed", "1", "0"),
    ]
    assert lab.main("compare", "later", "out") == 0
    assert "0 got worse and 2 better" in lab.out
    assert lab.main("compare", "out", "short_window") == 2
    assert "no case in common" in lab.err
