"""Which methods are run on which signals, and by which metrics they are scored."""

import json
from pathlib import Path

import numpy as np
import pytest


def test_quoted_figures_go_once_the_signal_is_changed(lab):
    experiment = Path("my conf (1)/exp/toy.yaml")
    experiment.write_text(experiment.read_text().replace("at: 1.0", "at: 1.0, _quoted_: [6.06, 0.25]"))
    lab.run("realizations=1")
    assert "6.06 ± 0.25" in lab.out
    lab.run("realizations=1", "signal.duration=30.0")
    assert "quoted" not in lab.out


def test_further_conditions_have_their_own_methods_until_the_signal_is_chosen(lab):
    experiment = Path("my conf (1)/exp/toy.yaml")
    also = "also: [{signal: fast_fm, noise: white, noise.snr_db: 3, only: [high], realizations: 1}]\n"
    experiment.write_text(experiment.read_text() + also + "samples: 64\n")
    assert lab.run("seed=0") == 0
    rows = [
        (r["method"], r["signal"], r["snr_db"], r["n"]) for r in lab.table("summary") if r["metric"] == "D"
    ]
    assert rows == [
        ("low", "two_component", "", "3"),
        ("high", "two_component", "", "3"),
        ("high", "fast_fm", "3", "1"),
    ]
    assert json.loads(Path("out/manifest.json").read_bytes())["conditions"][1]["samples"] == 64
    assert lab.run("signal.duration=30.0") == 0
    assert len(lab.table("summary")) == 4


def test_a_waveform_is_scored_by_its_snr_and_by_nothing_else(lab):
    request = "+methods.smooth._target_=toys.smooth", "signal=oversampled", "noise=white", "realizations=1"
    assert lab.run(*request) == 1
    assert "+metric=output_snr" in lab.table("failures")[0]["error"]
    assert lab.run(*request, "+metric=output_snr") == 0
    (row,) = (row for row in lab.table("scores") if row["method"] == "smooth")
    # The filter passes these slow tones, and 3/8 of the noise's power.
    assert float(row["value"]) == pytest.approx(7.25 + 10 * np.log10(8 / 3), abs=0.5)


def test_a_bare_picture_gets_an_if_error_and_a_rank_by_it_and_the_table_says_what_it_was_told(lab):
    signals = "sweep.signal=[close_tones,fast_fm]", "samples=160"
    assert lab.run(*signals, "+metric=if_error_percent", "ranked=[if_error_percent]") == 0, lab.err
    ranks = (
        Path("out/table.md").read_text(encoding="utf-8").partition("## Ranks by IF error")[2].split("\n\n")
    )
    assert ranks[1].count("count (for ridges)") == 2 and "95% interval" in ranks[1]
    assert {row["metric"] for row in lab.table("signal_tests")} == {"D", "if_error_percent"}
