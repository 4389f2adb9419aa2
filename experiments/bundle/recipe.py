"""The plan of a stored run, from its manifest alone.

Neither Hydra nor OmegaConf sees it, so `${...}` is only text, and no config file is read.
"""

from dataclasses import replace
from typing import Any

import yaml

from experiments import catalog
from experiments.catalog import Entry
from experiments.errors import UserError
from experiments.run.planning import config, plan
from experiments.run.planning.conditions import Condition
from experiments.run.planning.config import Config
from experiments.run.planning.plan import Plan
from experiments.stored.results import Results, Row

# What bears on no score, and may name a place or a host. The stored values are never used.
LOCAL: Config = {
    **dict.fromkeys(["out", "workers"]),
    **dict.fromkeys(["cache", "reuse"], False),
    "executor": {"_target_": "experiments.run.local.executor"},
}
_SCORES_ONLY: Config = {"pictures": 0, "worst": 0, "figures": {}, "profile": False}
_MOST_REALIZATIONS = 100_000


def plan_of(run: Results, **local: Any) -> Plan:
    """Its conditions and variants are in the run's order. It imports nothing that the run names."""
    defaults = yaml.safe_load((catalog.CONF / "config.yaml").read_text(encoding="utf-8"))
    del defaults["defaults"]
    stored = run.manifest["config"]
    settings = defaults | stored | LOCAL | local | {"name": run.manifest["name"]}
    settings["tune"] = defaults["tune"] | stored["tune"]
    config.check_values(settings)
    if settings["seed"] != run.manifest["seed"]:
        raise UserError("its config and its manifest disagree on the seed")
    settings |= _SCORES_ONLY

    # The manifest lists what the sweeps and the overrides came to, so each variant is planned as a method.
    methods = {str(v): _method(row, stored["methods"]) for v, row in enumerate(run.methods)}
    flat: Config = {"methods": methods, "sweep": {}, "also": [], "only": None, "reference": None}
    flat |= {"tune": settings["tune"] | {"methods": "all"}, "signal": _config(run.conditions[0]["signal"])}
    made = plan.make(settings | flat, [], [])
    names = list(dict.fromkeys(row["name"] for row in run.methods))
    return replace(
        made,
        # With `only`, a method whose library is missing is refused, and not left out.
        config=settings | {"only": names},
        conditions=[_condition(run, row, settings["realization"] or 0) for row in run.conditions],
        variants=[
            replace(variant, settings=row["settings"], method=replace(variant.method, name=row["name"]))
            for variant, row in zip(made.variants, run.methods, strict=True)
        ],
        columns=run.manifest["columns"],
        reference=run.manifest["reference"],
    )


def is_configured(row: Row, methods: Config) -> bool:
    """Whether the config has this method. That of a merged run is only the first run's."""
    given = methods.get(row["name"])
    return (
        given is not None
        and Entry.from_config("method", row["name"], given).target == row["target"]
        and set(row["tuned"]) <= set(given.get("_tune_") or ())
    )


def used(condition: Condition, tuning_realizations: int) -> list[str]:
    """The recordings that are scored, or that choose their settings."""
    names, folds = list(condition.recordings), {condition.fold_of(k) for k in condition.indices}
    tuning = [k for fold in folds for k in condition.tuning_draws(fold, tuning_realizations)]
    return [names[k] for k in sorted({*condition.indices, *tuning})] if names else []


def _method(row: Row, methods: Config) -> Config:
    if not is_configured(row, methods):
        raise UserError(f"its config and its list of methods disagree on '{row['name']}'")
    options = {key: value for key, value in methods[row["name"]].items() if key[:1] == key[-1:] == "_"}
    return row["params"] | options | {"_tune_": {key: options["_tune_"][key] for key in row["tuned"]}}


def _config(row: Row) -> Config:
    return row["params"] | {"_target_": row["target"], "_label_": row["label"]}


def _condition(run: Results, row: Row, first: int) -> Condition:
    """`pool` is a bundle's addition: the files of every recording that the run could choose from."""
    signal, noise = (Entry.from_config(k, row[k]["name"], _config(row[k])) for k in ("signal", "noise"))
    if not 0 < row["realizations"] <= _MOST_REALIZATIONS:
        raise UserError(f"a signal must have 1 to {_MOST_REALIZATIONS} realizations")
    only = [run.methods[v]["name"] for v in row["variants"]]
    indices = range(first, first + row["realizations"])
    if pool := row.get("pool", {}):
        # The manifest keeps no options of a signal, and this one marks it as recorded.
        dataset = next(iter(pool.values()))[0].partition("/")[0]
        signal = replace(signal, options=signal.options | {"dataset": dataset})
    return Condition(row["settings"], signal, noise, indices, only, pool)
