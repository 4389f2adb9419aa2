"""Means, tests and ranks, worked out from the stored scores."""

from collections.abc import Collection
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from experiments.report.statistics import inference
from experiments.report.statistics.ranking import Ranking
from experiments.report.wording import TIE_DIGITS, Wording
from experiments.stored.results import Results, Row

PAIR = ["condition", "variant"]


def loss_sign(metric: Row) -> int:
    """The factor that turns a score into a loss, of which less is better."""
    return -1 if metric["higher_is_better"] else 1


def _without_rounding_error(values: pd.DataFrame) -> pd.DataFrame:
    return values.map(lambda value: float(f"{value:.{TIE_DIGITS}g}"))


class Summary:
    """A mean is complete if it covers every realization. One that is not may lack the hardest ones.

    `columns` names the only ones that the tables of scores and ranks are to show. `folder` is where the
    run is stored, unless it is a published one.
    """

    def __init__(
        self, results: Results, columns: Collection[str] | None = None, folder: Path | None = None
    ) -> None:
        self.results, self.words, self._columns, self.folder = results, Wording(results), columns, folder
        self.scores = results.tables["scores"]
        # A bound is the same for every method, and is shown beside the metric that names it.
        scored = set(self.scores["metric"]) - {each.get("bound") for each in results.metrics}
        self.metrics = [each for each in results.metrics if each["name"] in scored] or results.metrics[:1]
        self.main_metric = self.metrics[0]
        self.metric_labels = {each["name"]: each["label"] for each in results.metrics}
        # If the reference method is swept, its first setting.
        self.reference = [each["name"] for each in results.methods].index(results.manifest["reference"])
        # Each signal then has its own methods or its own length, and stands in a table of its own.
        self.separate_conditions = results.manifest["config"]["profile"] or any(
            each["restricted"] for each in results.conditions
        )

    def shows(self, column: str) -> bool:
        return self._columns is None or column in self._columns

    @cached_property
    def failed(self) -> pd.Series:
        return self.results.tables["failures"].query("realization >= 0").groupby(PAIR).size()

    @cached_property
    def means(self) -> pd.DataFrame:
        """n, failed, mean, sd and complete, by condition, variant and metric."""
        results = self.results
        levels = [
            range(len(results.conditions)),
            range(len(results.methods)),
            [m["name"] for m in results.metrics],
        ]
        index = pd.MultiIndex.from_product(levels, names=[*PAIR, "metric"])
        means = (
            self.scores.groupby([*PAIR, "metric"])["value"]
            .agg(mean="mean", sd="std", n="count")
            .reindex(index)
        )
        means["n"] = means["n"].fillna(0).astype(int)
        means["failed"] = self.failed.reindex(index.droplevel("metric"), fill_value=0).to_numpy()
        expected = np.array([each["realizations"] for each in results.conditions])
        means["complete"] = means["n"] == expected[index.get_level_values("condition")]
        return means[["n", "failed", "mean", "sd", "complete"]]

    def pivot(self, metric: Row, quantity: str = "mean") -> pd.DataFrame:
        """A row for each condition, and a column for each variant."""
        return self.means.xs(metric["name"], level="metric")[quantity].unstack("variant")

    def complete_means(self, metric: Row) -> pd.DataFrame:
        return self.pivot(metric).where(self.pivot(metric, "complete"))

    def bound(self, metric: Row) -> pd.Series | None:
        """The mean of the metric's `_bound_` by condition, named by its label, if the run scored it."""
        name = metric.get("bound")
        scores = self.scores[self.scores["metric"] == name].drop_duplicates(["condition", "realization"])
        if scores.empty:
            return None
        means = scores.groupby("condition")["value"].mean().reindex(range(len(self.results.conditions)))
        return means.rename(self.metric_labels[name])

    def attempted(self, metric: Row) -> pd.DataFrame:
        """Whether each method was run on each condition, even if it always failed."""
        return (self.pivot(metric, "n") + self.pivot(metric, "failed")) > 0

    def costs(self, conditions: list[int], quantity: str = "cpu_seconds") -> pd.Series:
        """The median time or memory of one call, by variant. A time may be an estimate."""
        timings = self.results.tables["timings"]
        named = timings["quantity"].isin([quantity, f"{quantity}_estimated"])
        kept = timings[timings["condition"].isin(conditions) & named]
        return kept.groupby("variant")["value"].median().reindex(range(len(self.results.methods)))

    @cached_property
    def tests(self) -> pd.DataFrame:
        """The reference minus each other method, with Holm's p over one metric on one condition."""
        scores = self.scores[self.scores["metric"].isin([each["name"] for each in self.metrics])]
        scores = scores.set_index(["condition", "metric", "realization"])
        base = scores.loc[scores["variant"] == self.reference, "value"].rename("base")
        paired = (
            scores[scores["variant"] != self.reference]
            .join(base, how="inner")
            .set_index("variant", append=True)
        )
        by = ["condition", "metric", "variant"]
        differences = paired["base"] - paired["value"]
        tests = inference.paired_tests(differences, by)
        rates = [each["name"] for each in self.metrics if each.get("rate")]
        if (binary := differences.index.isin(rates, "metric")).any():
            tests.update(differences[binary].groupby(by).agg(inference.mcnemar).rename("p"))
        tests = tests.reset_index()
        is_rate = tests["metric"].isin(rates)
        tests.loc[is_rate, ["low", "high"]] = tests.loc[is_rate, ["low", "high"]].clip(-1, 1)
        tests["p_holm"] = tests.groupby(by[:2])["p"].transform(inference.holm)
        order = {each["name"]: index for index, each in enumerate(self.results.metrics)}
        return tests.sort_values(
            by, key=lambda column: column.map(order) if column.name == "metric" else column
        )

    @cached_property
    def noises(self) -> dict[str, list[int]]:
        """The conditions in each noise. Scores in different noises are never pooled in a table."""
        groups: dict[str, list[int]] = {}
        for c in range(len(self.results.conditions)):
            groups.setdefault(self.words.noise(c), []).append(c)
        return groups

    @cached_property
    def rankings(self) -> list[Ranking]:
        """By the main metric, and then by each that the config calls `ranked`."""
        config = self.results.manifest["config"]
        if self.separate_conditions or self._sweeps_a_signal or not config.get("rank_signals", True):
            return []
        named = config.get("ranked", [])
        further = [m for m in self.metrics[1:] if m["name"] in named and m["higher_is_better"] is not None]
        rankings = [
            self.ranking(metric, noise) for metric in (self.main_metric, *further) for noise in self.noises
        ]
        return [each for each in rankings if min(each.losses.shape) > 1]

    @property
    def _sweeps_a_signal(self) -> bool:
        """Whether one comes at several settings, which are not the independent cases that ranks need."""
        names = [
            [self.results.conditions[c]["signal"]["name"] for c in each] for each in self.noises.values()
        ]
        return any(len(set(each)) < len(each) for each in names)

    def ranking(self, metric: Row, noise: str) -> Ranking:
        """An incomplete mean is ranked last."""
        conditions, losses = self.noises[noise], self.losses(metric)
        losses = losses.loc[conditions, self.attempted(metric).loc[conditions].any()].fillna(np.inf)
        return Ranking(metric, noise, conditions, losses)

    def winner(self, metric: Row, condition: int) -> int | None:
        """The method with the best complete mean, if paired tests put it ahead of every other."""
        if metric["higher_is_better"] is None or (condition, metric["name"]) not in self._by_realization:
            return None
        losses = self._by_realization[condition, metric["name"]] * loss_sign(metric)
        losses = losses.loc[:, losses.count() == self.results.conditions[condition]["realizations"]]
        if losses.shape[1] < 2:
            return None
        means = _without_rounding_error(losses.mean().to_frame()).squeeze(axis=1)
        best = means.idxmin()
        if (means == means[best]).sum() > 1:
            return None
        close = inference.not_separated_from(losses, best, "mcnemar" if metric.get("rate") else "t")
        return None if close else best

    @cached_property
    def _by_realization(self) -> dict[Any, pd.DataFrame]:
        """By condition and metric: a row for each realization, and a column for each variant."""
        return {
            key: group.pivot(index="realization", columns="variant", values="value")
            for key, group in self.scores.groupby(["condition", "metric"])
        }

    @cached_property
    def defeats(self) -> pd.DataFrame:
        """Each signal and metric on which another method's complete mean beats the reference's: the best.

        If the reference's mean is incomplete, every complete one does.
        """
        rows = []
        for metric in (each for each in self.metrics if each["higher_is_better"] is not None):
            means, attempted = self.pivot(metric), self.attempted(metric)[self.reference]
            for c, losses in self.losses(metric)[attempted].iterrows():
                is_complete = pd.notna(own := losses[self.reference])
                if ahead := int((losses < (own if is_complete else np.inf)).sum()):
                    best = losses.idxmin()
                    compared = means.loc[c, [best, self.reference]]
                    rows.append((c, best, metric["name"], *compared, is_complete, ahead))
        defeats = pd.DataFrame(rows, columns=[*PAIR, "metric", "mean", "reference_mean", "complete", "ahead"])
        defeats = defeats.astype(dict.fromkeys(PAIR, int) | {"metric": self.scores["metric"].dtype})
        return defeats.merge(self.tests[[*PAIR, "metric", "p_holm"]], how="left")

    def losses(self, metric: Row) -> pd.DataFrame:
        """The complete means, with low as good, and equal where they tie."""
        return _without_rounding_error(self.complete_means(metric) * loss_sign(metric))

    def frames(self) -> dict[str, pd.DataFrame]:
        """The contents of summary.csv, tests.csv and signal_tests.csv."""
        means = self.results.named(self.means.query("n > 0 or failed > 0").reset_index())
        means["complete"] = means.pop("complete")
        tests = self.tests[[*PAIR, "metric", "n", "difference", "low", "high", "t", "p", "p_holm"]]
        tests = self.results.named(tests)
        tests.insert(0, "reference", self.results.manifest["reference"])
        return {"summary": means, "tests": tests, "signal_tests": self._signal_tests()}

    def dvc_metrics(self) -> dict[str, dict[str, Any]]:
        """Each method's mean over all signals or, if that would mislead, for each."""
        found: dict[str, dict[str, Any]] = {}
        for metric in self.metrics:
            means, attempted = self.complete_means(metric), self.attempted(metric)
            pooled = len(means) == 1 or (metric["pooled"] and not self.separate_conditions)
            for v in means.columns[attempted.any()]:
                each = {
                    self.words.condition_key(c): _round(mean)
                    for c, mean in means.loc[attempted[v], v].items()
                }
                value = _round(means[v].mean(skipna=False)) if pooled else each
                found.setdefault(self.words.method_key(v), {})[metric["name"]] = value
        return found

    def _signal_tests(self) -> pd.DataFrame:
        rows: list[tuple[Any, ...]] = []
        name = self.words.method_key
        for each in self.rankings:
            key = each.noise, each.metric["name"], len(each.conditions)
            rows.append((*key, "friedman", "", "", *each.friedman, None, None))
            shown = each.against(self.reference).set_index(["first", "second"])["p_holm"]
            rows += [
                (*key, "wilcoxon", name(a), name(b), statistic, p, shown.get((a, b), among_all), among_all)
                for a, b, statistic, p, among_all in each.pairs.itertuples(index=False)
            ]
        columns = ["noise", "metric", "signals", "test", "method", "other", "statistic", "p"]
        return pd.DataFrame(rows, columns=[*columns, "p_holm", "p_holm_all_pairs"])


def _round(mean: float) -> float | None:
    return None if np.isnan(mean) else float(f"{mean:.5g}")
