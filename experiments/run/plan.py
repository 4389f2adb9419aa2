"""What a config asks for: which methods, on which signals, scored how."""

import difflib
import itertools
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from experiments import catalog
from experiments.catalog import Entry
from experiments.errors import UserError, unknown
from experiments.run.config import Config
from experiments.run.overrides import Override

# The stored tables have these columns of their own.
_RESERVED = {"method", "realization", "metric", "value", "n", "failed", "mean", "sd", "reference", "error"}
_RESERVED |= {"difference", "low", "high", "t", "p", "quantity", "candidate", "chosen", "signal", "noise"}


@dataclass(frozen=True)
class Condition:
    """One signal in one noise. `settings` holds the swept values that make it, as text by column."""

    settings: dict[str, str]
    signal: Entry
    noise: Entry


@dataclass(frozen=True)
class Variant:
    """One method at one point of its sweep. `grid` holds the candidates that tuning chooses among."""

    settings: dict[str, str]
    method: Entry
    grid: list[dict[str, Any]]


@dataclass(frozen=True)
class Plan:
    config: Config
    overrides: Sequence[Override]
    conditions: list[Condition]
    variants: list[Variant]
    metrics: tuple[Entry, ...]
    executor: Entry
    columns: list[str]
    reference: str

    @property
    def plain(self) -> bool:
        """Whether this is the experiment just as its file gives it."""
        return len(self.overrides) == 1


def text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def make(config: Config, overrides: Sequence[Override], config_dirs: catalog.Folders) -> Plan:
    complete = [
        name for name, each in config["methods"].items() if isinstance(each, dict) and "_target_" in each
    ]
    for name in config["methods"]:
        if name not in complete and difflib.get_close_matches(str(name), complete):
            raise unknown("method", str(name), complete)
    methods = [Entry.from_config("method", str(name), each) for name, each in config["methods"].items()]
    metrics = tuple(Entry.from_config("metric", str(name), each) for name, each in config["metrics"].items())
    sweep = _sweep(config, overrides, [method.name for method in methods])
    tuned = _selection("tune.methods", config["tune"]["methods"], methods, overrides)
    if config["only"] is not None:
        methods = _selection("only", config["only"], methods, overrides)
        for name in set(complete) - {method.name for method in methods}:
            if any(each.touches(f"methods.{name}") for each in overrides):
                raise UserError(f"the override of method '{name}' would do nothing: add it to only=[...]")
    if not methods or not metrics:
        kind = "metric" if methods else "method"
        raise UserError(f"the experiment has no {kind}: add one with +{kind}=NAME")
    reference = methods[0].name if config["reference"] is None else config["reference"]
    if reference not in [method.name for method in methods]:
        raise unknown("reference method", reference, [method.name for method in methods])

    swept = {path: values for path, values in sweep.items() if path[0] != "methods"}
    by_method = {m.name: {p: v for p, v in sweep.items() if p[:2] == ("methods", m.name)} for m in methods}
    columns = _columns([*swept, *itertools.chain(*by_method.values())])
    conditions = [_condition(config, point, columns, config_dirs) for point in _points(swept)]
    variants = []
    for method in methods:
        for point in _points(by_method[method.name]):
            params = {path[-1]: value for path, value in point.items()}
            grid = _grid(method, params, overrides) if method in tuned else []
            variants.append(Variant(_settings(point, columns), method.with_params(params), grid))
    executor = Entry.from_config("executor", "executor", config["executor"])
    names = list(dict.fromkeys(columns.values()))
    return Plan(config, overrides, conditions, variants, metrics, executor, names, reference)


KeyPath = tuple[str, ...]


def _leaves(section: dict[str, Any], above: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for key, value in section.items():
        path = (*above, *str(key).split("."))
        if isinstance(value, dict):
            yield from _leaves(value, path)
        elif value is not None:
            yield path, value


def _sweep(config: Config, overrides: Sequence[Override], methods: list[str]) -> dict[KeyPath, list[Any]]:
    sweep = dict(_leaves(config["sweep"]))
    for path, values in list(sweep.items()):
        key = ".".join(path)
        if (path[0], len(path)) not in {
            ("signal", 1),
            ("signal", 2),
            ("noise", 1),
            ("noise", 2),
            ("methods", 3),
        }:
            raise UserError(
                f"cannot sweep {key}: sweep signal, noise, signal.KEY, noise.KEY or methods.NAME.KEY"
            )
        if not isinstance(values, list) or not values or len({text(each) for each in values}) < len(values):
            raise UserError(f"sweep.{key} must be a list of different values, such as [1,2], not {values!r}")
        if path[0] == "methods" and path[1] not in methods and not _removed(path[1], overrides):
            raise unknown("method in the sweep:", path[1], methods)
        for override in overrides:
            if override.touches(key):
                raise UserError(f"{key} is swept, so '{override}' would do nothing: set sweep.{key}=[...]")
    return sweep


def _removed(name: object, overrides: Sequence[Override]) -> bool:
    return any(override.prefix == "~" and override.key.endswith(f"methods.{name}") for override in overrides)


def _selection(key: str, names: object, methods: list[Entry], overrides: Sequence[Override]) -> list[Entry]:
    if names == "all":
        return methods
    wanted = names if isinstance(names, list) else [names]
    known = [method.name for method in methods]
    for name in wanted:
        if name not in known and not _removed(name, overrides):
            raise unknown(f"method in {key}:", name, known)
    return [method for method in methods if method.name in wanted]


def _points(sweep: dict[Any, list[Any]]) -> list[dict[Any, Any]]:
    return [dict(zip(sweep, values, strict=True)) for values in itertools.product(*sweep.values())]


def _columns(paths: list[KeyPath]) -> dict[KeyPath, str]:
    """Name a column by its last word, which methods may share, unless that would be ambiguous."""

    def clear(path: KeyPath) -> bool:
        rivals = any(other[-1] == path[-1] and other[0] != path[0] for other in paths)
        return not rivals and path[-1] not in _RESERVED

    return {path: path[-1] if clear(path) else ".".join(path) for path in paths}


def _settings(point: dict[KeyPath, Any], columns: dict[KeyPath, str]) -> dict[str, str]:
    return {columns[path]: text(value) for path, value in point.items()}


def _condition(
    config: Config, point: dict[KeyPath, Any], columns: dict[KeyPath, str], config_dirs: catalog.Folders
) -> Condition:
    def entry(kind: str) -> Entry:
        if (kind,) in point:
            chosen = catalog.load(kind, text(point[(kind,)]), config_dirs)
        else:
            chosen = Entry.from_config(kind, kind, config[kind])
            chosen = replace(chosen, name=chosen.target.rpartition(".")[2])
        return chosen.with_params({path[1]: v for path, v in point.items() if path[0] == kind and path[1:]})

    return Condition(_settings(point, columns), entry("signal"), entry("noise"))


def _grid(method: Entry, swept: dict[str, Any], overrides: Sequence[Override]) -> list[dict[str, Any]]:
    """An argument that is swept, or set on the command line, keeps its value."""
    candidates = method.options.get("tune") or {}
    if not isinstance(candidates, dict) or not all(isinstance(v, list) and v for v in candidates.values()):
        raise UserError(f"_tune_ of method '{method.name}' must give each argument a list of candidates")
    free = {
        key: values
        for key, values in candidates.items()
        if key not in swept and not any(each.touches(f"methods.{method.name}.{key}") for each in overrides)
    }
    return _points(free) if free else []
