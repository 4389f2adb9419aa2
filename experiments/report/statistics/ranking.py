"""The methods' mean ranks across signals, and the tests of those ranks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from experiments.report.statistics import inference
from experiments.stored.results import Row


@dataclass(frozen=True)
class Ranking:
    """One metric in one noise. `losses` is signals × methods, with low as good."""

    metric: Row
    noise: str
    conditions: list[int]
    losses: pd.DataFrame

    @cached_property
    def ranks(self) -> pd.Series:
        return self.losses.rank(axis=1).mean().sort_values(kind="stable")

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """How far each mean rank might move with another choice of such signals."""
        return inference.mean_intervals(self.losses.rank(axis=1))

    def not_separated_from(self, leader: int) -> list[int]:
        """The methods that the test does not separate from `leader`, best first."""
        return inference.not_separated_from(self.losses[self.ranks.index], leader, "wilcoxon")

    @cached_property
    def friedman(self) -> tuple[float, float]:
        return inference.friedman(self.losses)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return inference.wilcoxon_pairs(self.losses)

    def against(self, base: int) -> pd.DataFrame:
        """The pairs that include one method, by the other one, with Holm's adjustment over those alone."""
        own = self.pairs[(self.pairs["first"] == base) | (self.pairs["second"] == base)]
        other = own["second"].where(own["first"] == base, own["first"])
        return own.assign(p_holm=inference.holm(own["p"])).set_axis(other)

    def low_power_warning(self, comparisons: int) -> str:
        """A warning, if not even a win on every signal would count as a difference."""
        is_powerless = comparisons * 2.0 ** (1 - len(self.conditions)) >= inference.LEVEL
        return "These are too few signals for the test to tell any two methods apart." * is_powerless

    @property
    def significant_pairs(self) -> set[tuple[Any, Any]]:
        """The pairs that differ: none, unless Friedman's test finds that some do."""
        found = self.pairs[(self.pairs["p_holm"] < inference.LEVEL) & (self.friedman[1] < inference.LEVEL)]
        return set(zip(found["first"], found["second"], strict=True))
