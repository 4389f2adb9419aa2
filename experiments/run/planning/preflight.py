"""Finding a config's mistakes before any cell is computed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from experiments import catalog
from experiments.catalog import Entry
from experiments.catalog.pickling import OUR_PACKAGES
from experiments.errors import UserError, describe
from experiments.run.cells import inputs
from experiments.run.cells.inputs import Inputs
from experiments.run.planning.conditions import Condition
from experiments.run.planning.plan import Plan, missing_library
from experiments.run.planning.sweep import text
from experiments.run.training import request
from experiments.signals import Signal
from tycoon import TimeFrequency
from tycoon.arrays import Samples

# The index of a condition, and that of a variant.
Pair = tuple[int, int]


@dataclass(frozen=True)
class Checked:
    """The first draw of each condition, and the inputs of each method that is to be run on it.

    `trainings` has the training step of each learned method, by variant.
    """

    drawn: list[tuple[Signal, Samples]]
    pairs: dict[Pair, Inputs]
    trainings: dict[int, request.Training]


def check(plan: Plan) -> Checked:
    for entry in (plan.executor, *plan.metrics):
        entry.checked()
    if plan.config["worst"] and plan.metrics[0].options.get("higher_is_better", False) is None:
        raise UserError(f"worst goes by the first metric, but neither end of {plan.metrics[0].name} is worse")
    drawn = [first_draw(condition, plan.config["seed"]) for condition in plan.conditions]
    pairs = {}
    for v, variant in enumerate(plan.variants):
        method = variant.method
        _check_options(method)
        if (reason := missing_library(method)) and _asked_for(plan, method):
            raise UserError(reason)
        for c, condition in enumerate(plan.conditions):
            if _applies(method, condition, drawn[c][0]):
                pairs[c, v] = Inputs.of(method, *drawn[c], whole_band=plan.config["rows"] is not None)
        for names in {tuple(given.told) for (_, each), given in pairs.items() if each == v}:
            method.with_params(dict.fromkeys([*variant.candidates, *names])).checked()
    if not pairs:
        raise UserError("no method applies to these signals: see their _signals_, _noises_ and _max_samples_")
    trainings = _trainings(plan, drawn, list(pairs))
    for v in _untried(plan):
        if v not in trainings and (given := [each for (_, variant), each in pairs.items() if variant == v]):
            _try_method(plan.variants[v].method, min(given, key=lambda each: each.truth.length))
    for metric in filter(_ours, plan.metrics):
        _try_metric(metric, min((truth for truth, _ in drawn), key=lambda truth: truth.length))
    return Checked(drawn, pairs, trainings)


def _trainings(
    plan: Plan, drawn: list[tuple[Signal, Samples]], pairs: list[Pair]
) -> dict[int, request.Training]:
    entries = [each.signal_of(k) for each in plan.conditions for k in range(len(each.recordings) or 1)]
    entries += [each.noise for each in plan.conditions]
    scored = request.Scored(entries, [truth.samples for truth, _ in drawn])
    trainings = {}
    for v, method in enumerate(variant.method for variant in plan.variants):
        usual = [(plan.conditions[c].signal, plan.conditions[c].noise) for c, each in pairs if each == v]
        if usual and "train" in method.options:
            trainings[v] = request.read(method, usual, scored, plan.config["seed"], plan.config_dirs)
    return trainings


def first_draw(condition: Condition, seed: int) -> tuple[Signal, Samples]:
    first = condition.indices.start
    signal, noise = condition.signal_of(first).checked(), condition.noise.checked()
    try:
        return inputs.draw(signal, noise, seed, first)
    except UserError:
        raise
    except Exception as error:
        dataset = signal.options.get("dataset")
        mend = f". If a file is damaged, `tycoon data fetch {dataset}` replaces it" if dataset else ""
        raise UserError(f"cannot make {_call(signal)} with {_call(noise)}: {_reason(error)}{mend}") from None


def _applies(method: Entry, condition: Condition, truth: Signal) -> bool:
    wanted = condition.only is None or method.name in condition.only
    suited = all(
        entry.name in (method.options.get(f"{entry.kind}s") or [entry.name])
        for entry in (condition.signal, condition.noise)
    )
    return wanted and suited and truth.length <= (method.options.get("max_samples") or truth.length)


def _asked_for(plan: Plan, method: Entry) -> bool:
    """Whether the user named it. Otherwise, a rival whose library is missing is only left out."""
    added = any(each.key == "method" and each.value == method.name for each in plan.overrides)
    named = plan.config["only"] is not None or method.name == plan.reference
    return added or named or plan.overridden(f"methods.{method.name}", f"method@methods.{method.name}")


def _ours(entry: Entry) -> bool:
    in_python = entry.pickled is None and "file" not in entry.options
    return in_python and entry.target.partition(".")[0] in OUR_PACKAGES


def _untried(plan: Plan) -> Iterator[int]:
    """Our methods whose arguments the user chose. A user's own might hang, so only workers call it."""
    own_experiment = plan.config["name"] not in catalog.files("exp")
    for v, method in enumerate(variant.method for variant in plan.variants):
        keys = f"methods.{method.name}", f"sweep.methods.{method.name}"
        chosen = own_experiment or plan.overridden(*keys)
        if chosen and _ours(method) and not missing_library(method) and not _is_shipped(method):
            yield v


def _is_shipped(method: Entry) -> bool:
    """Whether one of our configs has this function with these very arguments."""
    shipped = (catalog.load("method", name) for name in catalog.files("method"))
    return any((entry.target, entry.params) == (method.target, method.params) for entry in shipped)


def _check_options(method: Entry) -> None:
    kinds = {"max_samples": (int, "a whole number"), "true_noise": (str, "the name of an argument")}
    kinds |= {"count": (str, "the name of an argument")}
    kinds |= {"signals": (list, "a list of signals"), "noises": (list, "a list of noises")}
    told = method.options.get("told", [])
    if not isinstance(told, list) or any(each not in catalog.DECLARED for each in told):
        raise UserError(f"_told_ of method '{method.name}' must list some of {', '.join(catalog.DECLARED)}")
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


def _try_method(method: Entry, given: Inputs) -> None:
    samples, told = given.arguments()
    trial = method.with_params(told)
    if method.takes("progress"):
        trial = trial.with_params({"progress": _stop})
    try:
        with suppress(_Started):
            trial(samples, given.truth.fs)
    except Exception as error:
        raise UserError(f"cannot run {_call(method)}: {_reason(error)}") from None


def _try_metric(metric: Entry, truth: Signal) -> None:
    flat = TimeFrequency(truth.times, [0, truth.fs / 2], np.ones((2, truth.length)))
    try:
        metric(flat, truth)
    except Exception as error:
        raise UserError(f"cannot score by {_call(metric)}: {_reason(error)}") from None


def _call(entry: Entry) -> str:
    arguments = ", ".join(f"{key}={text(value)}" for key, value in entry.params.items())
    return f"{entry.kind} {entry.name}" + (f" ({arguments})" if arguments else "")


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, ValueError) else describe(error)
