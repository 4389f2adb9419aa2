"""CPU times for reused methods: the stored ones, scaled by a few calls on this machine."""

import json
from dataclasses import replace
from statistics import median

from experiments.run import tuning
from experiments.run.caching.batch import Batches
from experiments.run.cells.cell import Cell
from experiments.run.planning.plan import Plan, missing_library
from experiments.run.planning.preflight import Pair
from experiments.run.records.reuse import Stored
from experiments.stored.results import CPU, ESTIMATED_CPU, Row


def estimate(plan: Plan, stored: Stored, record: Row, batches: Batches) -> None:
    """Give the reused outcomes their times, and say in `record` how they were found.

    Each method is its own yardstick, as machines differ by more for one kind of code than for another.
    Even on the stored run's machine, the load may have changed.
    """
    ratios = _ratios(plan, stored, batches)
    for v, each in ratios.items():
        record["methods"][v]["timed"] = (
            f"the stored run's, scaled by timing {len(each)} of the same calls here"
        )
    for (pair, index), seconds in stored.seconds.items():
        if pair[1] in ratios:
            outcomes = stored.outcomes[pair]
            outcomes[index] = replace(
                outcomes[index], costs={ESTIMATED_CPU: median(ratios[pair[1]]) * seconds}
            )


def _ratios(plan: Plan, stored: Stored, batches: Batches) -> dict[int, list[float]]:
    """By variant: the time here over the stored time, of calls that are spread over its signals."""
    places = []
    for v, method in enumerate(variant.method for variant in plan.variants):
        # Training a method only to time it would undo what reuse saves.
        if not missing_library(method) and method.options.get("train") in (None, True):
            own = [place for place, seconds in stored.seconds.items() if place[0][1] == v and seconds > 0]
            count = min(plan.config["retime"], len(own))
            places += [own[(2 * k + 1) * len(own) // (2 * count)] for k in range(count)]
    outcomes = batches.outcomes([_cell(plan, stored, *place) for place in places], "Timing reused methods")
    ratios: dict[int, list[float]] = {}
    for (pair, index), outcome in zip(places, outcomes, strict=True):
        if outcome.error is None:
            ratios.setdefault(pair[1], []).append(outcome.costs[CPU] / stored.seconds[pair, index])
    return ratios


def _cell(plan: Plan, stored: Stored, pair: Pair, index: int) -> Cell:
    """At the setting that the stored run timed, which is the one chosen for the first goal."""
    place = *pair, plan.conditions[pair[0]].fold_of(index)
    chosen = (
        json.loads(row["candidate"])
        for row in stored.tuning
        if row["chosen"] and (row["condition"], row["variant"], row["fold"]) == place
    )
    return tuning.cell(plan, pair, index, next(chosen, {}))
