"""One method on one realization of one signal: the unit that is computed, cached and may fail."""

import math
import random
import time
from dataclasses import dataclass, field
from numbers import Real as Number

import numpy as np

from experiments.catalog import MODEL, Entry
from experiments.metrics import Result
from experiments.run.cells import inputs, measure, model, picture, returned
from experiments.run.cells.kept import Slot
from experiments.signals import Signal, model_constants
from tycoon import TimeFrequency


@dataclass(frozen=True)
class Cell:
    """With `rows`, the picture is scored on at most that many across the whole band.

    The outcome of a cell that is `pictured` has the arrays from which a report draws it.
    With a `slot`, the method's result is kept, or taken from there in place of a call.
    """

    signal: Entry
    noise: Entry
    method: Entry
    metrics: tuple[Entry, ...]
    seed: int
    realization: int
    tuning: bool = False
    profile: bool = False
    rows: int | None = None
    pictured: bool = False
    slot: Slot | None = None

    @property
    def entries(self) -> tuple[Entry, ...]:
        return self.signal, self.noise, self.method, *self.metrics


@dataclass(frozen=True)
class Outcome:
    """`scores` follows the cell's metrics, with None where the method does not provide for one.

    `told_count` says that some were of the picture's ridges, as many as the signal has components.
    `rescored` says that the result was a kept one.
    """

    scores: list[float | None] = field(default_factory=list)
    costs: dict[str, float] = field(default_factory=dict)
    about_signal: dict[str, float | str] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    error: str | None = None
    told_count: bool = False
    rescored: bool = False


def compute(cell: Cell) -> Outcome:
    def seed_globals() -> None:
        # Code that draws from the global generators must not depend on what ran before it.
        state = np.random.SeedSequence(cell.seed, spawn_key=(2, cell.realization)).generate_state(1)[0]
        random.seed(int(state))
        np.random.seed(state)  # noqa: NPY002

    seed_globals()
    drawn = inputs.draw(cell.signal, cell.noise, cell.seed, cell.realization, cell.tuning)
    given = inputs.Inputs.of(cell.method, *drawn, whole_band=cell.rows is not None)
    truth, function, params = given.truth, cell.method.function, cell.method.params
    if "train" in cell.method.options:
        params = params | {MODEL: model.read(params[MODEL])}

    def call(length: int | None = None) -> Result:
        seed_globals()
        samples, told = given.arguments(length)
        result = function(samples, truth.fs, **params | told)
        if isinstance(result, TimeFrequency) and returned.needs_its_picture(result, truth):
            _ = result.power  # A picture that is drawn on demand counts towards the time.
        return result

    costs: dict[str, float] = {}
    start, kept = time.perf_counter(), cell.slot.read() if cell.slot else None
    if kept:
        result, costs = kept
    elif cell.tuning:
        result = call()
    else:
        interpreter = function if "file" in cell.method.options else None
        result, costs = (measure.profiled if cell.profile else measure.timed)(call, interpreter)
    if cell.method.options.get("yardstick") not in (None, False, "scored"):
        return Outcome([None] * len(cell.metrics), costs)
    returned.check(result, truth)
    if cell.slot and not kept:
        # Before any metric can change it.
        cell.slot.write(result, costs, costs.get("cpu_seconds", time.perf_counter() - start))
    seed_globals()  # A metric that draws from them must not depend on whether the method was called.
    if cell.rows is not None:
        result = returned.no_finer_than(cell.rows, result, truth)
    wanted = [bool(metric.options.get("needs_modes")) for metric in cell.metrics]
    separated = returned.with_modes(result, truth, given.samples) if any(wanted) else result
    scores = [
        _score(metric, separated if needs_modes else result, truth)
        for metric, needs_modes in zip(cell.metrics, wanted, strict=True)
    ]
    if cell.tuning:
        return Outcome(scores, rescored=bool(kept))
    if all(score is None for score in scores):
        returned.require_a_picture(result)
    facts = {**model_constants(truth), **truth.notes, **inputs.identity(*drawn)}
    about = {key: float(v) if isinstance(v, Number) else str(v) for key, v in facts.items() if v is not None}
    arrays = picture.keep(result, truth, given.samples) if cell.pictured else {}
    return Outcome(scores, costs, about, arrays, told_count=separated is not result, rescored=bool(kept))


def _score(metric: Entry, result: Result, truth: Signal) -> float | None:
    value = metric(result, truth)
    if value is not None and not (isinstance(value, Number) and math.isfinite(value)):
        raise ValueError(f"metric {metric.name} gave {value!r:.60}, not a finite number or None")
    return None if value is None else float(value)
