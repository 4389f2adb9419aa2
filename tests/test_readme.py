"""The README's figures are those of the published runs, and its examples work."""

import re
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from experiments import catalog
from experiments.report.statistics import rates
from experiments.report.statistics.summary import Summary
from experiments.signals.stress import LAYOUTS
from experiments.stored import results

README = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
PROSE = " ".join(README.split())


@cache
def published(name):
    return Summary(results.read(catalog.stored_run(name)))


def table(heading):
    """The first table under a heading, as cells by the row's name."""
    section = README.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    lines = [line.strip("|").split("|") for line in section.splitlines() if line.startswith("|")]
    assert len(lines) > 3
    return {
        name.strip().removesuffix(" (ours)"): [cell.strip() for cell in cells] for name, *cells in lines[2:]
    }


def variant(summary, value, key="label"):
    return next((v for v, each in enumerate(summary.results.methods) if each[key] == value), None)


def test_the_python_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    assert len(examples) == 2
    for example in examples:
        exec(example, {"__name__": "__main__"})
    plt.close("all")
    assert re.search(r"^mine .* 100$", capsys.readouterr().out, re.MULTILINE)


def test_the_papers_table():
    for label, cells in table("The paper's table").items():
        expected = []
        for summary in map(published, ("two_component", "two_component_noisy")):
            if (v := variant(summary, label.removesuffix(" (not in the paper)"))) is None:
                expected += ["–"] * 3
                continue
            printed = summary.results.methods[v]["quoted"]
            expected += [f"{summary.means.loc[(0, v, name), 'mean']:.2f}" for name in ("D", "D_magnitude")]
            expected.append(f"{printed[0]:.2f}" if printed else "–")
        assert cells == expected, label


def test_the_leaderboards_places_and_winners():
    summary = published("leaderboard")
    assert [each.metric["name"] for each in summary.rankings[::3]] == [
        "D",
        "if_error_percent",
        "component_snr",
    ]
    for label, cells in table("The leaderboard").items():
        v, expected = variant(summary, label), []
        for ranking in summary.rankings:
            place = str(int(ranking.ranks.rank(method="min")[v]))
            expected.append(f"**{place}**" if place == "1" and not ranking.not_separated_from(v) else place)
        assert ", ".join(cells).split(", ") == expected, label


def test_the_blunders_with_and_without_pulses():
    summary = published("stress")
    ((_, draws),) = rates.outcomes(summary)
    layouts = {index: facts["layout"] for index, facts in summary.results.facts(0).items()}
    every, without = (
        100 * each.groupby("variant")["event"].mean()
        for each in (draws, draws[draws["realization"].map(layouts).isin(set(LAYOUTS) - {"pulses"})])
    )
    assert f"in {every[summary.reference]:.1f}% of cases" in PROSE
    for shares, words in (
        (without, "{:.0f} to {:.0f}% without the pulse trains"),
        (every, "with one setting, do so in {:.0f} to {:.0f}%"),
    ):
        rivals = shares.drop(summary.reference)
        assert words.format(rivals.min(), rivals.max()) in PROSE


RECORDED = [
    *(("ecg", "none"), ("ecg_motion_6db", "none"), ("fetus_one_lead", "none")),
    *(("speech", "none"), ("speech", "white"), ("pulse_treadmill", "none")),
]
ROWS = {
    "Tycoon tracks": ["tycoon_tracks"],
    "Tycoon tracks, no prior information": ["tycoon_untold"],
    "XQRS": ["xqrs"],
    "NeuroKit2": ["neurokit", "neurokit_pulse"],
    "Subtracting the mother's beat": ["template_subtraction"],
    "SwiftF0": ["swift_f0"],
    "Harvest": ["harvest"],
    "Praat": ["praat"],
    "Our motion canceller, then one ridge": ["cancelled_ridge"],
    "Tycoon": ["tycoon"],
    "One ridge of a spectrogram": ["viterbi_ridge"],
}


@pytest.mark.parametrize(("column", "place"), list(enumerate(RECORDED)))
def test_the_recordings(column, place):
    summary = published("recordings")
    c = [(each["signal"]["name"], each["noise"]["name"]) for each in summary.results.conditions].index(place)
    metric = "rate_error_bpm" if place[0] == "pulse_treadmill" else "hits_5"
    for label, cells in table("Real recordings").items():
        means = [
            summary.means.loc[(c, variant(summary, name, "name"), metric), "mean"] for name in ROWS[label]
        ]
        assert cells[column] == next((f"{mean:.2f}" for mean in means if mean >= 0), "–"), label
