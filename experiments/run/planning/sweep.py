"""The settings that a config sweeps, and the columns that they get in the stored tables."""

import itertools
import json
from collections.abc import Iterator, Sequence
from typing import Any

from experiments.errors import UserError, unknown
from experiments.run.planning.config import Config
from experiments.run.planning.overrides import Override

KeyPath = tuple[str, ...]
Point = dict[KeyPath, Any]

# The stored tables have these columns of their own.
_RESERVED = {"method", "realization", "metric", "value", "n", "failed", "mean", "sd", "reference", "error"}
_RESERVED |= {"difference", "low", "high", "t", "p", "quantity", "candidate", "chosen", "signal", "noise"}
_RESERVED |= {"p_holm", "fold", "complete", "condition", "variant"}


def text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=repr)


def leaves(section: dict[str, Any], above: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for key, value in section.items():
        path = (*above, *str(key).split("."))
        if isinstance(value, dict):
            yield from leaves(value, path)
        elif value is not None:
            yield path, value


def sets_a_condition(path: KeyPath) -> bool:
    return path[0] in ("signal", "noise") and len(path) <= 2


def read(config: Config, overrides: Sequence[Override], methods: list[str]) -> dict[KeyPath, list[Any]]:
    sweep = dict(leaves(config["sweep"]))
    for path, values in sweep.items():
        key = ".".join(path)
        if not sets_a_condition(path) and (path[0], len(path)) != ("methods", 3):
            raise UserError(
                f"cannot sweep {key}: sweep signal, noise, signal.KEY, noise.KEY or methods.NAME.KEY"
            )
        if not isinstance(values, list) or not values or len({text(each) for each in values}) < len(values):
            raise UserError(f"sweep.{key} must be a list of different values, such as [1,2], not {values!r}")
        if path[0] == "methods" and path[1] not in methods and not removed(path[1], overrides):
            raise unknown("method in the sweep:", path[1], methods)
        for override in overrides:
            if override.touches(key):
                raise UserError(f"{key} is swept, so '{override}' would do nothing: set sweep.{key}=[...]")
    return sweep


def removed(name: object, overrides: Sequence[Override]) -> bool:
    return any(override.prefix == "~" and override.key.endswith(f"methods.{name}") for override in overrides)


def points(sweep: dict[Any, list[Any]]) -> list[dict[Any, Any]]:
    return [dict(zip(sweep, values, strict=True)) for values in itertools.product(*sweep.values())]


def columns(paths: list[KeyPath]) -> dict[KeyPath, str]:
    """Name a column by its last word, which methods may share, unless that would be ambiguous."""

    def clear(path: KeyPath) -> bool:
        rivals = any(other[-1] == path[-1] and other[0] != path[0] for other in paths)
        return not rivals and path[-1] not in _RESERVED

    return {path: path[-1] if clear(path) else ".".join(path) for path in paths}


def settings(point: Point, names: dict[KeyPath, str]) -> dict[str, str]:
    return {names[path]: text(value) for path, value in point.items()}
