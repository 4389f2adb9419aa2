"""Carrying out a plan: tune, score, and gather what is to be stored."""

import json
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from experiments.catalog import Entry
from experiments.results import TABLES, Results, Row
from experiments.run import manifest
from experiments.run.batch import Batches
from experiments.run.cell import Cell, Outcome
from experiments.run.plan import Plan

# The index of a condition, and that of a variant.
Pair = tuple[int, int]


def run(plan: Plan, lengths: list[int], batches: Batches) -> Results:
    config = plan.config
    first_cells = {
        (c, v): Cell(condition.signal, condition.noise, variant.method, plan.metrics, config["seed"], 0)
        for c, condition in enumerate(plan.conditions)
        for v, variant in enumerate(plan.variants)
        if lengths[c] <= (variant.method.options.get("max_samples") or lengths[c])
    }
    results = Results(manifest.describe(plan, lengths), {name: [] for name in TABLES})
    for pair, method in _tune(plan, first_cells, batches, results).items():
        first_cells[pair] = replace(first_cells[pair], method=method)
    places = [(pair, index) for index in range(config["realizations"]) for pair in first_cells]
    cells = [
        replace(first_cells[pair], realization=index, profile=config["profile"]) for pair, index in places
    ]
    outcomes = dict(zip(places, batches.outcomes(cells, "Scoring"), strict=True))
    _gather(plan, dict(sorted(outcomes.items())), results)
    return results


def _settings(plan: Plan, pair: Pair) -> Row:
    variant = plan.variants[pair[1]]
    return {"method": variant.method.name, **plan.conditions[pair[0]].settings, **variant.settings}


def _tune(plan: Plan, first_cells: dict[Pair, Cell], batches: Batches, results: Results) -> dict[Pair, Entry]:
    """For each condition, the candidate with the best mean of the first metric and no failure."""
    metric = plan.metrics[0]
    trials = [
        (pair, number, replace(cell, method=cell.method.with_params(candidate), realization=index))
        for pair, cell in first_cells.items()
        for number, candidate in enumerate(plan.variants[pair[1]].grid)
        for index in range(plan.config["tune"]["realizations"])
    ]
    outcomes = batches.outcomes(
        [replace(cell, metrics=(metric,), tuning=True) for *_, cell in trials], "Tuning"
    )
    scores: dict[Pair, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    errors: dict[Pair, str] = {}
    for (pair, number, _), outcome in zip(trials, outcomes, strict=True):
        scores[pair][number].append(None if outcome.error else outcome.scores[0])
        if outcome.error:
            errors.setdefault(pair, outcome.error)
    chosen = {}
    for pair, by_candidate in scores.items():
        grid = plan.variants[pair[1]].grid
        means = {number: float(np.mean(each)) for number, each in by_candidate.items() if None not in each}
        pick = max if metric.options.get("higher_is_better") else min
        best = pick(means, key=means.__getitem__, default=None)
        if best is not None:
            chosen[pair] = first_cells[pair].method.with_params(grid[best])
        elif pair in errors:
            error = f"scored untuned, as every candidate failed: {errors[pair]}"
            results.tables["failures"].append(_settings(plan, pair) | {"realization": -1, "error": error})
        for number, each in by_candidate.items():
            row = {"candidate": json.dumps(grid[number]), "metric": metric.name, "mean": means.get(number)}
            results.tables["tuning"].append(
                _settings(plan, pair) | row | {"failed": each.count(None), "chosen": int(number == best)}
            )
    return chosen


def _gather(plan: Plan, outcomes: dict[tuple[Pair, int], Outcome], results: Results) -> None:
    count = len(plan.conditions)
    pictured = np.linspace(0, count - 1, min(plan.config["pictures"], count)).round()
    tables, signals = results.tables, {}
    for ((c, v), index), outcome in outcomes.items():
        place = _settings(plan, (c, v)) | {"realization": index}
        if outcome.error is not None:
            tables["failures"].append(place | {"error": outcome.error})
            continue
        for metric, value in zip(plan.metrics, outcome.scores, strict=True):
            if value is not None:
                tables["scores"].append(place | {"metric": metric.name, "value": value})
        for quantity, value in outcome.costs.items():
            tables["timings"].append(place | {"quantity": quantity, "value": float(f"{value:.4g}")})
        if outcome.about_signal:
            signals[c, index] = outcome.about_signal
        if c in pictured:
            for name, array in outcome.arrays.items():
                results.pictures[f"{c}.{name}" if name.startswith("signal.") else f"{c}.{v}.{name}"] = array
    for (c, index), about in sorted(signals.items()):
        place = plan.conditions[c].settings | {"realization": index}
        tables["signals"] += [
            place | {"quantity": quantity, "value": fact} for quantity, fact in about.items()
        ]
