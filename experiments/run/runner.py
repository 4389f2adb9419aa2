"""Carrying out a plan: take over stored scores, train, tune, score, and gather what is to be stored."""

from dataclasses import replace

import numpy as np

from experiments.run import tuning
from experiments.run.caching.batch import Batches
from experiments.run.cells import picture
from experiments.run.cells.cell import Cell, Outcome
from experiments.run.planning.plan import Plan, missing_library
from experiments.run.planning.preflight import Checked, Pair
from experiments.run.records import manifest, retiming, reuse
from experiments.run.training.models import TrainingFailed
from experiments.stored.results import COUNT_FOR_RIDGES, TABLES, Results, Row


def run(plan: Plan, checked: Checked, batches: Batches) -> Results:
    record = manifest.describe(plan, checked)
    stored = reuse.find(plan, record, list(checked.pairs))
    pairs = [pair for pair in sorted(checked.pairs) if pair not in stored.outcomes]
    absent = {v: reason for _, v in pairs if (reason := missing_library(plan.variants[v].method))}
    pairs = [pair for pair in pairs if pair[1] not in absent]
    record["notes"] += [*stored.notes, *(f"Left out: {reason}" for reason in dict.fromkeys(absent.values()))]
    for c, v in sorted([*pairs, *stored.outcomes]):
        record["conditions"][c]["variants"].append(v)

    plan, untrained = _with_models(plan, checked, {v for _, v in pairs}, batches)
    failed = {
        (c, v): [Outcome(error=untrained[v])] * len(plan.conditions[c].indices)
        for c, v in pairs
        if v in untrained
    }
    pairs = [pair for pair in pairs if pair not in failed]
    tuned, untuned = reuse.tuned_settings(plan, record, pairs)
    tuning.tune(plan, untuned, batches, tuned)

    def cells(pair: Pair, index: int, pictured: bool) -> list[Cell]:
        chosen = tuned.chosen.get((pair, plan.conditions[pair[0]].fold_of(index)), {})
        first, *others = tuning.scoring_cells(plan, pair, index, chosen)
        return [replace(first, profile=plan.config["profile"], pictured=pictured), *others]

    places = sorted((index, pair) for pair in pairs for index in plan.conditions[pair[0]].indices)
    groups = [cells(pair, index, index == plan.conditions[pair[0]].indices.start) for index, pair in places]
    scored = iter(batches.outcomes([cell for group in groups for cell in group], "Scoring"))
    retiming.estimate(plan, stored, record, batches)
    outcomes = stored.outcomes | failed
    for (_, pair), group in zip(places, groups, strict=True):
        outcomes.setdefault(pair, []).append(_combined(plan, group, [next(scored) for _ in group]))
    outcomes = dict(sorted(outcomes.items()))
    for (c, v), realizations in outcomes.items():
        told = record["conditions"][c]["told"]
        words = told.get(name := plan.variants[v].method.name, [])
        if any(each.told_count for each in realizations) and COUNT_FOR_RIDGES not in words:
            told[name] = [*words, COUNT_FOR_RIDGES]
    tables = _tables(plan, outcomes)
    tables["failures"] = tuned.failures + tables["failures"]
    tables["tuning"] = sorted(stored.tuning + tuned.rows, key=lambda row: (row["condition"], row["variant"]))
    results = Results.of_rows(record, tables, _pictures(plan, outcomes))

    # Which are the worst is known only now, so those are computed again, with their pictures.
    worst = [each for each in results.worst(plan.config["worst"]) if each[:2] in pairs]
    again = batches.outcomes([cells((c, v), index, True)[0] for c, v, index in worst], "Drawing")
    for (c, v, index), outcome in zip(worst, again, strict=True):
        arrays = picture.of_a_worst_draw(outcome.arrays)
        results.pictures.update({f"{c}.{v}.worst.{index}.{name}": array for name, array in arrays.items()})
    return results


def _with_models(
    plan: Plan, checked: Checked, needed: set[int], batches: Batches
) -> tuple[Plan, dict[int, str]]:
    """The plan with a model for each learned method, and the error of any variant that has none."""
    variants, errors = list(plan.variants), {}
    for v in sorted(needed & set(checked.trainings)):
        try:
            method = batches.models.given_to(variants[v].method, checked.trainings[v])
            variants[v] = replace(variants[v], method=method)
        except TrainingFailed as error:
            errors[v] = str(error)
    return replace(plan, variants=variants), errors


def _combined(plan: Plan, cells: list[Cell], outcomes: list[Outcome]) -> Outcome:
    """The first cell's time and picture, with the scores of all. If one fails, so does the realization."""
    if failed := [each for each in outcomes if each.error is not None]:
        return failed[0]
    scores = {
        metric.name: score
        for cell, outcome in zip(cells, outcomes, strict=True)
        for metric, score in zip(cell.metrics, outcome.scores, strict=True)
    }
    told_count = any(each.told_count for each in outcomes)
    return replace(
        outcomes[0], scores=[scores[metric.name] for metric in plan.metrics], told_count=told_count
    )


def _tables(plan: Plan, outcomes: dict[Pair, list[Outcome]]) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {name: [] for name in TABLES}
    signals = {}
    for (c, v), realizations in outcomes.items():
        for index, outcome in zip(plan.conditions[c].indices, realizations, strict=True):
            place: Row = {"condition": c, "variant": v, "realization": index}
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
    tables["signals"] = [
        {"condition": c, "realization": index, "quantity": quantity, "value": str(fact)}
        for (c, index), about in sorted(signals.items())
        for quantity, fact in about.items()
    ]
    return tables


def _pictures(plan: Plan, outcomes: dict[Pair, list[Outcome]]) -> dict[str, np.ndarray]:
    count = len(plan.conditions)
    pictured = np.linspace(0, count - 1, min(plan.config["pictures"], count)).round().tolist()
    if plan.config["realization"] is not None and not plan.overridden("pictures"):
        # One draw is run to be looked at. A recording's reference is still kept only on request.
        pictured += [c for c, each in enumerate(plan.conditions) if not each.recordings]
    return {
        f"{c}.{name}" if name.startswith("signal.") else f"{c}.{v}.{name}": array
        for (c, v), (first, *_) in outcomes.items()
        for name, array in first.arrays.items()
        if c in pictured or name.startswith(("thumbnail", "signal.thumbnail", "worst."))
    }
