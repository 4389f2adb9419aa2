from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from experiments import cli
from experiments.report import changes
from experiments.report.figures import rendering
from experiments.stored import cases, results

FORMAT_1 = Path(__file__).parents[1] / "fixtures/format_1/run"
FORMAT_2 = Path(__file__).parents[1] / "fixtures/format_2/run"


@pytest.fixture(scope="module")
def published():
    return results.read(FORMAT_2)


def with_table(run, name, table):
    return replace(run, tables=run.tables | {name: table})


def test_a_rerun_is_told_whether_it_agrees_and_within_what(published):
    scores = published.tables["scores"]
    assert changes.agreement(published, published).endswith("all agree exactly.")
    rounded = with_table(published, "scores", scores.assign(value=scores["value"] * (1 + 2e-6)))
    assert "to within 2e-06" in changes.agreement(published, rounded)
    moved = with_table(published, "scores", scores.assign(value=scores["value"] + (scores.index == 0)))
    assert f"1 differ by over 0.1% ({published.methods[0]['label']}: 1)" in changes.agreement(
        published, moved
    )


def test_draws_with_other_samples_are_not_paired(published):
    facts = published.tables["signals"]
    first = (facts["quantity"] == "signature") & (facts["realization"] == 0)
    shared = cases.paired(
        published, with_table(published, "signals", facts.assign(value=facts["value"].mask(first, "9")))
    )
    assert set(shared.scores["realization"]) == set(facts["realization"]) - {0}
    assert shared.left_out[0].startswith("1 of the later run's")


def test_a_cell_that_now_fails_got_worse_in_a_run_of_the_oldest_format(tmp_path, capsys):
    old = results.read(FORMAT_1)
    place = ["condition", "variant", "realization"]
    scores = old.tables["scores"]
    lost = (scores[place] == scores[place].iloc[0]).all(axis=1)
    failure = pd.DataFrame([{**scores[place].iloc[0], "error": "died"}])
    results.write(with_table(with_table(old, "scores", scores[~lost]), "failures", failure), tmp_path)
    assert cli.main(["compare", str(FORMAT_1), str(tmp_path)]) == 1
    assert capsys.readouterr().out.count(" to failed") == lost.sum()


def test_a_run_stored_before_the_newer_keys_is_reported_in_part_and_compared(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(rendering, "render", lambda *_: {})
    assert cli.main(["report", str(FORMAT_2), "--methods", "sst", "--out", str(tmp_path)]) == 0
    assert cli.main(["compare", str(FORMAT_2), str(tmp_path)]) == 0
    assert "Of 4 scores, 0 got worse and 0 better" in capsys.readouterr().out
