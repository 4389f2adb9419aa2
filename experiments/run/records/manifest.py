"""The record of what was run: enough to label every table, to run it again, and to join it to another."""

import json
import os
import platform
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import tycoon
from experiments import catalog
from experiments.catalog import Entry, pickling
from experiments.run.caching import fingerprint
from experiments.run.cells.inputs import Inputs
from experiments.run.planning import sweep
from experiments.run.planning.plan import Plan, Variant
from experiments.run.planning.preflight import Checked
from experiments.run.records import users_code
from experiments.stored.results import COUNT_BY_TUNING

_MODES = Entry("runner", "modes", "tycoon.modes")
_FOR_REPORTS = ("rate", "warning", "severity", "bound", "threshold", "partial")
_NOT_IN_A_SCORE = (
    *("out", "cache", "reuse", "workers", "executor", "pictures", "figure_formats", "figure_width"),
    *("only", "reference", "realization", "realizations", "worst", "retime", "keep_results_mb", "inset"),
)


def describe(plan: Plan, checked: Checked) -> dict[str, Any]:
    shown = [(variant.method.label, *variant.settings.items()) for variant in plan.variants]
    record = {
        "name": plan.config["name"],
        "published": plan.plain,
        "seed": plan.config["seed"],
        "versions": _versions(plan, checked),
        # It tells whether two runs' CPU times may be compared, without naming the machine.
        "machine": fingerprint.digest([*platform.uname(), os.cpu_count()])[:12],
        "config": {key: value for key, value in plan.config.items() if key != "name"},
        "users_code": users_code.describe(plan),
        "columns": plan.columns,
        "reference": plan.reference,
        "notes": plan.notes,
        "conditions": [_condition(plan, checked, c) for c in range(len(plan.conditions))],
        "methods": [
            _method(plan, each, shown.count(shown[v]) > 1)
            | ({"trained": checked.trainings[v].record()} if v in checked.trainings else {})
            for v, each in enumerate(plan.variants)
        ],
        "metrics": [_metric(plan, metric) for metric in plan.metrics],
    }
    # As it will be read back.
    return json.loads(json.dumps(record, default=lambda v: pickling.name(v) if callable(v) else repr(v)))


def _command(plan: Plan) -> list[str] | None:
    """The arguments that bear on the scores. None if some came from Python, and so cannot be typed."""
    kept = [each for each in plan.overrides if not any(map(each.touches, _NOT_IN_A_SCORE))]
    if any(each.python for each in kept):
        return None
    return [*(f"--config-dir={folder}" for folder in plan.config_dirs), *map(str, kept)]


def _entry(plan: Plan, entry: Entry) -> dict[str, Any]:
    described = {"name": entry.name, "label": entry.label, "target": entry.target, "params": entry.params}
    return described | {"definition": fingerprint.definition(entry), "about": _about(plan, entry)}


def _about(plan: Plan, entry: Entry) -> str:
    """The comment that opens the config of that name, if that config is this function's."""
    path = catalog.files(entry.kind, plan.config_dirs).get(entry.name)
    named = Path(entry.options.get("file", entry.target)).name
    return catalog.summary(path) if path and named in path.read_text("utf-8", "replace") else ""


def _condition(plan: Plan, checked: Checked, c: int) -> dict[str, Any]:
    condition, (truth, samples) = plan.conditions[c], checked.drawn[c]
    # Published figures belong to the signal as its config gives it, with nothing added.
    keys = [f"{above}signal.{key}" for above in ("", "sweep.") for key in condition.signal.params]
    as_published = not plan.overridden(*keys) and (samples == truth.samples).all()
    told = {v: _told(given, samples.ndim) for (each, v), given in checked.pairs.items() if each == c}
    for v, words in told.items():
        words += [COUNT_BY_TUNING] * (
            plan.variants[v].method.options.get("count") in plan.variants[v].candidates
        )
    declares = any(getattr(truth, each, None) is not None for each in catalog.DECLARED) or samples.ndim == 2
    return {
        "settings": condition.settings,
        "samples": truth.length,
        "signal": _entry(plan, condition.signal),
        "noise": _entry(plan, condition.noise),
        "realizations": len(condition.indices),
        "recordings": condition.scored_recordings,
        "seen": [
            name
            for name in condition.scored_recordings
            if any(fnmatchcase(name, str(each)) for each in condition.signal.options.get("seen", ()))
        ],
        "tuned_on": _tuned_on(plan, c),
        "variants": [],
        "restricted": condition.only is not None or bool(condition.recordings),
        "fundamental": truth.fundamental,
        "told": {plan.variants[v].method.name: words for v, words in told.items() if declares or words},
        "quoted": condition.signal.options.get("quoted") if as_published else None,
    }


def _tuned_on(plan: Plan, c: int) -> list[list[str]]:
    """For each fold, the recordings that choose its settings."""
    condition, count = plan.conditions[c], plan.config["tune"]["realizations"]
    names = list(condition.recordings)
    return [[names[k] for k in condition.tuning_draws(fold, count)] for fold in (0, 1)] if names else []


def _told(given: Inputs, dimensions: int) -> list[str]:
    rates, expect = given.truth.fundamental, given.told.get("expect", ())
    facts = {
        f"range of each of {len(expect)} sources" if expect[1:] else "range, count": any(
            each.fundamental for each in expect
        ),
        "rough rate": any(each.near is not None for each in expect),
        "range": rates is not None and rates in (given.told.get("fundamental"), given.told.get("band")),
        "count": "count" in given.told,
        "orders": "orders" in given.told or any(each.orders for each in expect),
        "form of the phase": "phase_model" in given.told,
        "side channels": "ignore" in given.told,
        "all channels" if given.samples.ndim == 2 else "first channel": dimensions == 2,
    }
    return [words for words, holds in facts.items() if holds]


def _method(plan: Plan, variant: Variant, label_is_shared: bool) -> dict[str, Any]:
    method = variant.method
    # The paper's figures belong to the paper's signals and settings.
    as_in_paper = not variant.candidates and not plan.overridden(
        "signal", "noise", "sweep", f"methods.{method.name}"
    )
    return _entry(plan, method) | {
        "label": f"{method.label} ({method.name})" if label_is_shared else method.label,
        "settings": variant.settings,
        "tuned": list(variant.candidates),
        "search": _search(plan, variant) if variant.candidates else None,
        "code": fingerprint.code(method),
        "files": further_files(variant),
        "quoted": method.options.get("quoted") if as_in_paper else None,
        "true_noise": method.options.get("true_noise"),
        "yardstick": bool(method.options.get("yardstick")),
        "specialist": bool(method.options.get("signals")),
        "command": _command(plan),
        "developed_on": method.options.get("developed_on"),
        "reused": None,
    }


def further_files(variant: Variant) -> list[str]:
    """The digests of the files that tuning and training name. A definition covers those of the arguments."""
    return fingerprint.named_files([variant.candidates, variant.method.options.get("train")])


def _search(plan: Plan, variant: Variant) -> str:
    """A digest of how it is tuned. That of a whole grid for one goal is the same in every release."""
    how, (first, *others) = plan.config["tune"], map(fingerprint.definition, variant.goals)
    ladders = [*variant.candidates.items(), variant.method.options.get("limits")]
    tried = sweep.points(variant.candidates) if variant.search == "grid" else ladders
    return fingerprint.digest([tried, first, [how["realizations"], how["finalists"]], *others])


def _metric(plan: Plan, metric: Entry) -> dict[str, Any]:
    better = metric.options.get("higher_is_better", False)
    code = fingerprint.code(metric, below=("experiments/metrics/", "baselines/"))
    return _entry(plan, metric) | {
        "higher_is_better": None if better is None else bool(better),
        "pooled": bool(metric.options.get("pooled", True)),
        **{option: metric.options.get(option) for option in _FOR_REPORTS},
        "code": fingerprint.digest([code, fingerprint.code(_MODES)])
        if metric.options.get("needs_modes")
        else code,
    }


def _versions(plan: Plan, checked: Checked) -> dict[str, str]:
    entries = [fingerprint.RUNNER, *plan.metrics, *(variant.method for variant in plan.variants)]
    entries += [entry for condition in plan.conditions for entry in (condition.signal, condition.noise)]
    entries += [training.trainer for training in checked.trainings.values()]
    versions = {"python": platform.python_version(), "tycoon": tycoon.__version__}
    for entry in entries:
        versions |= fingerprint.versions(entry)
    return dict(sorted(versions.items()))
