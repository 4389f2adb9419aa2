"""The record of what was run: enough to label every table, and to run it again."""

import platform
from contextlib import suppress
from importlib import metadata
from typing import Any

from experiments.catalog import Entry
from experiments.run import sources
from experiments.run.fingerprint import RUNNER
from experiments.run.plan import Plan, Variant


def describe(plan: Plan, lengths: list[int]) -> dict[str, Any]:
    shown = [(variant.method.label, *variant.settings.items()) for variant in plan.variants]
    return {
        "name": plan.config["name"],
        "published": plan.plain,
        "seed": plan.config["seed"],
        "versions": _versions(plan),
        "config": {key: value for key, value in plan.config.items() if key != "name"},
        "columns": plan.columns,
        "reference": plan.reference,
        "conditions": [
            {
                "settings": each.settings,
                "samples": length,
                "signal": _entry(each.signal),
                "noise": _entry(each.noise),
            }
            for each, length in zip(plan.conditions, lengths, strict=True)
        ],
        "methods": [
            _method(plan, each, shown.count(label) > 1)
            for each, label in zip(plan.variants, shown, strict=True)
        ],
        "metrics": [
            _entry(metric) | {"higher_is_better": bool(metric.options.get("higher_is_better"))}
            for metric in plan.metrics
        ],
    }


def _entry(entry: Entry) -> dict[str, Any]:
    return {"name": entry.name, "label": entry.label, "target": entry.target, "params": entry.params}


def _method(plan: Plan, variant: Variant, label_is_shared: bool) -> dict[str, Any]:
    method = variant.method
    # The paper's figures belong to the paper's signals and settings.
    changed = ("signal", "noise", "sweep", f"methods.{method.name}")
    as_in_paper = not variant.grid and not any(
        each.touches(key) for each in plan.overrides for key in changed
    )
    return _entry(method) | {
        "label": f"{method.label} ({method.name})" if label_is_shared else method.label,
        "settings": variant.settings,
        "tuned": list(variant.grid[0]) if variant.grid else [],
        "quoted": method.options.get("quoted") if as_in_paper else None,
        "true_noise": method.options.get("true_noise"),
        "yardstick": bool(method.options.get("yardstick")),
    }


def _versions(plan: Plan) -> dict[str, str]:
    entries = [*plan.metrics, *(variant.method for variant in plan.variants)]
    entries += [entry for condition in plan.conditions for entry in (condition.signal, condition.noise)]
    versions = {"python": platform.python_version()}
    with suppress(metadata.PackageNotFoundError):  # a checkout that was never installed
        versions["tycoon"] = metadata.version("tycoon")
    for target in {RUNNER, *(entry.target for entry in entries)}:
        versions |= sources.reach(target).libraries
    return dict(sorted(versions.items()))
