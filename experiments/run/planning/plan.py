"""What a config asks for: which methods, on which signals, scored how."""

import difflib
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import util
from typing import Any

from experiments import catalog
from experiments.catalog import Entry
from experiments.catalog.pickling import OUR_PACKAGES
from experiments.errors import UserError, unknown
from experiments.run.planning import conditions, sweep
from experiments.run.planning.conditions import Condition
from experiments.run.planning.config import Config
from experiments.run.planning.overrides import Override, named

_LARGEST_GRID = 100


@dataclass(frozen=True)
class Variant:
    """One method at one point of its sweep. Tuning chooses among the `candidates` of each argument.

    It does so once for each of `goals`, and each of those metrics is scored with its own choice.
    """

    settings: dict[str, str]
    method: Entry
    candidates: dict[str, list[Any]]
    goals: tuple[Entry, ...]
    search: str


@dataclass(frozen=True)
class Plan:
    """`notes` says what was asked for and is left out."""

    config: Config
    overrides: Sequence[Override]
    config_dirs: catalog.Folders
    conditions: list[Condition]
    variants: list[Variant]
    metrics: tuple[Entry, ...]
    executor: Entry
    columns: list[str]
    reference: str
    notes: list[str]

    @property
    def plain(self) -> bool:
        """Whether this is the experiment just as its file gives it."""
        return len(self.overrides) == 1

    def overridden(self, *keys: str) -> bool:
        return any(each.touches(key) for each in self.overrides for key in keys)


def make(config: Config, overrides: Sequence[Override], config_dirs: catalog.Folders) -> Plan:
    methods = _methods(config)
    metrics = {
        str(name): Entry.from_config("metric", str(name), each) for name, each in config["metrics"].items()
    }
    swept = sweep.read(config, overrides, [method.name for method in methods])
    tuned = _selection("tune.methods", config["tune"]["methods"], methods, overrides)
    further = conditions.further_points(config, overrides)
    for point in further:
        if ("only",) in point:
            point[("only",)] = [
                each.name for each in _selection("also", point[("only",)], methods, overrides)
            ]
    methods = _kept(config, overrides, methods)
    kept = [method.name for method in methods]
    further = [point for point in further if set(point.get(("only",), kept)) & set(kept)]
    if not methods or not metrics:
        kind = "metric" if methods else "method"
        raise UserError(f"the experiment has no {kind}: add one with +{kind}=NAME")

    shared = {path: values for path, values in swept.items() if path[0] != "methods"}
    by_method = {m.name: {p: v for p, v in swept.items() if p[:2] == ("methods", m.name)} for m in methods}
    paths = [*shared, *filter(sweep.sets_a_condition, itertools.chain(*further))]
    columns = sweep.columns([*paths, *itertools.chain(*by_method.values())])
    made, notes = conditions.make(config, overrides, [*sweep.points(shared), *further], columns, config_dirs)
    variants = []
    usual = _goals(config, list(metrics))
    for metric in metrics.values():
        if "tune_metric" in metric.options:
            _one_of("_tune_metric_", metric.options["tune_metric"], [*metrics, *config["ranked"]])
    if any(each.touches("ranked") for each in overrides):
        for name in set(config["ranked"]) - set(metrics):
            raise UserError(f"ranked names {name}, which the experiment lacks: add it with +metric={name}")
    for method in methods:
        own = method.options.get("tune_metric")
        goals = tuple(
            metrics[name]
            for name in (usual if own is None else [_one_of("_tune_metric_", own, list(metrics))])
        )
        for point in sweep.points(by_method[method.name]):
            params = {path[-1]: value for path, value in point.items()}
            candidates = _candidates(method, params, overrides) if method in tuned else {}
            search = config["tune"]["search"] or _usual_search(method, candidates)
            settings = sweep.settings(point, columns)
            variants.append(Variant(settings, method.with_params(params), candidates, goals, search))
    return Plan(
        config,
        overrides,
        config_dirs,
        made,
        variants,
        tuple(metrics.values()),
        executor=Entry.from_config("executor", "executor", config["executor"]),
        columns=list(dict.fromkeys(columns.values())),
        reference=_one_of("reference method", config["reference"], kept),
        notes=notes,
    )


def missing_library(method: Entry) -> str | None:
    """What to tell the user, if the method's `_requires_` is not installed."""
    module = method.options.get("requires")
    if module is None or util.find_spec(str(module).partition(".")[0]) is not None:
        return None
    ours = method.target.startswith("baselines.")
    return (
        f"{method.label} needs {module}" + '. In a clone of the project, run: pip install ".[rivals]"' * ours
    )


def _methods(config: Config) -> list[Entry]:
    configs = {str(name): each for name, each in config["methods"].items()}
    complete = [
        name for name, each in configs.items() if isinstance(each, dict) and catalog.names_a_function(each)
    ]
    for name in configs:
        if name not in complete and difflib.get_close_matches(name, complete):
            raise unknown("method", name, complete)
    return [Entry.from_config("method", name, each) for name, each in configs.items()]


def _kept(config: Config, overrides: Sequence[Override], methods: list[Entry]) -> list[Entry]:
    if config["only"] is None:
        return methods
    kept = _selection("only", config["only"], methods, overrides)
    for method in methods:
        if method not in kept and any(each.touches(f"methods.{method.name}") for each in overrides):
            raise UserError(f"the override of method '{method.name}' would do nothing: add it to only=[...]")
    return kept


def _goals(config: Config, metrics: list[str]) -> list[str]:
    """`tune.metric`, or else the first metric and the others that methods are ranked by."""
    if config["tune"]["metric"] is not None:
        return [_one_of("tune.metric", config["tune"]["metric"], metrics)]
    return [name for name in metrics if name == metrics[0] or name in config["ranked"]]


def _usual_search(method: Entry, candidates: dict[str, list[Any]]) -> str:
    """Some of our configs list thousands of combinations, which are not meant to be tried in full."""
    is_large = math.prod(map(len, candidates.values())) > _LARGEST_GRID
    # The target of a user's .m file is our bridge to MATLAB.
    ours = method.target.partition(".")[0] in OUR_PACKAGES and "file" not in method.options
    return "coordinates" if is_large and ours else "grid"


def _one_of(what: str, value: object, known: list[str]) -> str:
    name = known[0] if value is None else named(value, known)
    if name not in known:
        raise unknown(what, name, known)
    return name


def _selection(key: str, names: object, methods: list[Entry], overrides: Sequence[Override]) -> list[Entry]:
    if names == "all":
        return methods
    known = [method.name for method in methods]
    wanted = [named(name, known) for name in (names if isinstance(names, list) else [names])]
    for name in wanted:
        if name not in known and not sweep.removed(name, overrides):
            raise unknown(f"method in {key}:", name, known)
    return [method for method in methods if method.name in wanted]


def _candidates(method: Entry, swept: dict[str, Any], overrides: Sequence[Override]) -> dict[str, list[Any]]:
    """An argument that is swept, or set on the command line, keeps its value."""
    candidates = method.options.get("tune") or {}
    if not isinstance(candidates, dict) or not all(isinstance(v, list) and v for v in candidates.values()):
        raise UserError(f"_tune_ of method '{method.name}' must give each argument a list of candidates")
    limits = method.options.get("limits") or {}
    if not isinstance(limits, dict) or not all(map(_is_range, limits.values())):
        raise UserError(f"_limits_ of method '{method.name}' must give each argument [least, most]")
    paths = {key: f"methods.{method.name}.{key}" for key in candidates | method.params}
    fixed = {*swept, *(key for key, path in paths.items() if any(each.touches(path) for each in overrides))}
    # A length in seconds and the same in samples are one argument.
    fixed |= {f"{key}_samples" for key in fixed if (method.params | swept).get(key) is not None}
    return {key: values for key, values in candidates.items() if key not in fixed}


def _is_range(value: object) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(type(each) in (int, float) for each in value)
