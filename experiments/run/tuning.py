"""Choosing each method's settings for each signal and noise, on draws that are not scored with them."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from experiments.catalog import Entry
from experiments.run.caching.batch import Batches
from experiments.run.cells.cell import Cell
from experiments.run.planning.plan import Plan
from experiments.run.planning.preflight import Pair
from experiments.run.planning.sweep import text
from experiments.run.search import Search, Setting, Trial
from experiments.stored.results import Row


@dataclass
class Tuned:
    """The chosen arguments by pair and fold and then by goal, and the rows of tuning.csv and failures.csv."""

    chosen: dict[tuple[Pair, int], dict[str, Setting]] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    failures: list[Row] = field(default_factory=list)


def cell(plan: Plan, pair: Pair, realization: int, arguments: dict[str, Any]) -> Cell:
    condition, method = plan.conditions[pair[0]], plan.variants[pair[1]].method.with_params(arguments)
    signal, config = condition.signal_of(realization), plan.config
    return Cell(
        signal, condition.noise, method, plan.metrics, config["seed"], realization, rows=config["rows"]
    )


def scoring_cells(plan: Plan, pair: Pair, realization: int, chosen: dict[str, Setting]) -> list[Cell]:
    """One for each setting that was `chosen`, with its metrics. Those that are no goal go with the first."""
    usual = next(iter(chosen.values()), {})
    groups: dict[str, tuple[Setting, list[Entry]]] = {text(usual): (usual, [])}
    for metric in plan.metrics:
        setting = chosen.get(metric.name, chosen.get(metric.options.get("tune_metric", ""), usual))
        groups.setdefault(text(setting), (setting, []))[1].append(metric)
    return [
        replace(cell(plan, pair, realization, setting), metrics=tuple(metrics))
        for setting, metrics in groups.values()
    ]


def tune(plan: Plan, pairs: Iterable[Pair], batches: Batches, tuned: Tuned) -> None:
    """For each goal, add to `tuned` the setting with the best mean among those that never failed.

    All the searches advance together, so that each round is one batch for the workers.
    """
    jobs = [
        _Job(plan, (c, v), fold, draws)
        for c, v in pairs
        for fold in sorted({plan.conditions[c].fold_of(k) for k in plan.conditions[c].indices})
        if plan.variants[v].candidates
        and (draws := plan.conditions[c].tuning_draws(fold, plan.config["tune"]["realizations"]))
    ]
    for number in itertools.count(1):
        # Every search is met early and often, so that the pace so far foretells the rest.
        trials = [
            ((draw, place / len(wanted)), job, setting, draw)
            for job in jobs
            for wanted in [next(job.rounds, [])]
            for place, (setting, draw) in enumerate(wanted)
        ]
        if not trials:
            break
        trials.sort(key=lambda trial: trial[0])
        cells = [job.cell(setting, draw) for _, job, setting, draw in trials]
        outcomes = batches.outcomes(cells, f"Tuning, round {number}", leave=False)
        for (_, job, setting, _), outcome in zip(trials, outcomes, strict=True):
            job.search.record(setting, outcome)
    for job in jobs:
        job.conclude(tuned)


class _Job:
    """One method's search on one condition and fold."""

    def __init__(self, plan: Plan, pair: Pair, fold: int, draws: Sequence[int]) -> None:
        self.plan, self.pair, self.fold, self.draws = plan, pair, fold, draws
        variant, how = plan.variants[pair[1]], plan.config["tune"]
        self.search = search = Search(variant.candidates, variant.goals, len(draws), how["finalists"])
        if variant.search == "grid":
            steps = search.whole_grid()
        else:
            steps = search.by_coordinates(variant.method.params, variant.method.options.get("limits") or {})
        self.rounds: Iterator[list[Trial]] = filter(None, steps)

    def cell(self, setting: Setting, draw: int) -> Cell:
        scored = cell(self.plan, self.pair, self.draws[draw], setting)
        return replace(scored, metrics=tuple(self.search.goals), tuning=True)

    def conclude(self, tuned: Tuned) -> None:
        search, place = self.search, {"condition": self.pair[0], "variant": self.pair[1]}
        chosen = tuned.chosen[self.pair, self.fold] = {}
        for goal, (metric, best) in enumerate(zip(search.goals, search.chosen, strict=True)):
            if best is not None:
                chosen[metric.name] = best
            tuned.rows += [
                place
                | {
                    "metric": metric.name,
                    "fold": self.fold,
                    "candidate": written,
                    "chosen": int(setting == best),
                }
                | {"mean": search.mean(setting, goal), "failed": search.failed(setting, goal)}
                for written, setting in search.considered[goal].items()
            ]
        errors = [each.error for tried in search.outcomes.values() for each in tried if each.error]
        if errors and not chosen:
            error = f"scored untuned, as every candidate failed: {errors[0]}"
            tuned.failures.append(place | {"realization": -1, "error": error})
