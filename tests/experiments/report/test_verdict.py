"""The verdict that opens a paper's table."""

import re
from pathlib import Path

import pytest

SCORES = "def at(tfr, truth):\n    return tfr.freqs[tfr.power.sum(axis=1).argmax()] + 1e-4 * truth.samples[0]"
EXPERIMENT = """# @package _global_
paper: A & B, "On $things"
realizations: 3
workers: 1
out: out
signal: {duration: 30.0}
quoted_metric: at
metrics:
  at: {_target_: scores.at, _higher_is_better_: %s}
methods:
  same: {_target_: toys.line, at: 2.0, _quoted_: [2.1, 0.2]}
  below: {_target_: toys.line, at: 3.0, _quoted_: [4.0, 0.2]}
  above: {_target_: toys.line, at: 3.0, _quoted_: [2.0, 0.2]}
  broken: {_target_: toys.raises, _quoted_: [2.0, 0.2]}
  new: {_target_: toys.line, at: 1.0}
"""


def verdicts(lab, higher_is_better, *overrides):
    lab.write("scores.py", SCORES)
    lab.write("my conf (1)/exp/toy.yaml", EXPERIMENT % higher_is_better)
    assert lab.run(*overrides) == 1, lab.err  # One method fails.
    title, grid, notes = Path("out/table.md").read_text(encoding="utf-8").split("\n\n")[1:4]
    assert title == r'## Verdict against A &amp; B, "On \$things"'
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in grid.splitlines()[2:]]
    return {row[0]: (row[3].partition(" ")[2], row[4]) for row in rows}, notes


@pytest.mark.parametrize(
    ("higher", "below", "above"), [(False, "better", "worse"), (True, "worse", "better")]
)
def test_it_says_which_figures_match_and_how_far_the_others_are(lab, higher, below, above):
    found, notes = verdicts(lab, higher)
    assert found == {
        "same": ("(-5%)", "matches"),
        "below": ("(-25%)", below),
        "above": ("(+50%)", above),
        "broken": ("", "incomplete"),
        "new": ("", "not in the paper"),
    }
    assert bool(re.search(r"new beats same by [^.]*\bat\b", notes)) != higher


def test_one_draw_is_uncertain_and_other_settings_have_no_verdict(lab):
    found, _ = verdicts(lab, False, "realizations=1", "methods.below.at=4")
    assert found["same"][1] == "matches (uncertain)"
    assert found["below"][1] == "not the paper's settings"
