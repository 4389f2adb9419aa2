"""Finding a config's mistakes before any cell is computed."""

import inspect
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from experiments import catalog
from experiments.catalog import Entry
from experiments.errors import UserError, describe
from experiments.run import cell
from experiments.run.plan import Plan, text
from experiments.signals import Signal
from tycoon import TimeFrequency
from tycoon.arrays import Real


def check(plan: Plan) -> list[int]:
    """Return the length of each condition's signal."""
    for entry in (plan.executor, *plan.metrics):
        entry.checked()
    for variant in plan.variants:
        _check_options(variant.method)
        for candidate in variant.grid or [{}]:
            told = {name: 1.0 for name in [variant.method.options.get("true_noise")] if name}
            variant.method.with_params(candidate | told).checked()
    drawn = []
    for condition in plan.conditions:
        signal, noise = condition.signal.checked(), condition.noise.checked()
        try:
            drawn.append(cell.draw(signal, noise, plan.config["seed"], 0))
        except UserError:
            raise
        except Exception as error:
            raise UserError(f"cannot make {_call(signal)} with {_call(noise)}: {_reason(error)}") from None
    shortest = min(drawn, key=lambda pair: len(pair[1]))
    for method in _untried(plan):
        _try_method(method, *shortest)
    for metric in plan.metrics:
        if _ours(metric):
            _try_metric(metric, shortest[0])
    return [len(samples) for _, samples in drawn]


def _ours(entry: Entry) -> bool:
    return entry.target.partition(".")[0] in catalog.OUR_PACKAGES


def _untried(plan: Plan) -> Iterator[Entry]:
    """Our methods whose arguments the user chose. A user's own might hang, so only workers call it."""
    shipped = [catalog.load("method", name) for name in catalog.files("method")]
    own_experiment = plan.config["name"] not in catalog.files("exp")
    for method in (variant.method for variant in plan.variants):
        keys = f"methods.{method.name}", f"sweep.methods.{method.name}"
        chosen = own_experiment or any(each.touches(key) for each in plan.overrides for key in keys)
        usual = any((entry.target, entry.params) == (method.target, method.params) for entry in shipped)
        if chosen and not usual and _ours(method):
            yield method


def _check_options(method: Entry) -> None:
    kinds = {"max_samples": (int, "a whole number"), "true_noise": (str, "the name of an argument")}
    for name, (kind, what) in kinds.items():
        if not isinstance(method.options.get(name), kind | None):
            raise UserError(f"_{name}_ of method '{method.name}' must be {what}")
    match method.options.get("quoted"):
        case None | [int() | float(), int() | float()]:
            pass
        case _:
            raise UserError(f"_quoted_ of method '{method.name}' must be [mean, sd]")


class _Started(Exception):
    """The method has accepted its arguments and begun to work."""


def _stop(fraction: float) -> None:
    raise _Started


def _try_method(method: Entry, truth: Signal, samples: Real) -> None:
    trial = cell.informed(method, truth, samples)
    if "progress" in inspect.signature(method.function).parameters:
        trial = trial.with_params({"progress": _stop})
    try:
        with suppress(_Started):
            trial(samples.copy(), truth.fs)
    except Exception as error:
        raise UserError(f"cannot run {_call(method)}: {_reason(error)}") from None


def _try_metric(metric: Entry, truth: Signal) -> None:
    flat = TimeFrequency(truth.times, [0, truth.fs / 2], np.ones((2, len(truth.samples))))
    try:
        metric(flat, truth)
    except Exception as error:
        raise UserError(f"cannot score by {_call(metric)}: {_reason(error)}") from None


def _call(entry: Entry) -> str:
    arguments = ", ".join(f"{key}={text(value)}" for key, value in entry.params.items())
    return f"{entry.kind} {entry.name}" + (f" ({arguments})" if arguments else "")


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, ValueError) else describe(error)
