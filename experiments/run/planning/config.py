"""Composing one run's config with Hydra, and checking its own keys."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from experiments import catalog
from experiments.errors import UserError, unknown
from experiments.report.figures.formats import FigureFormat, check_inset
from experiments.run.planning.overrides import PATHS, Override, unquoted, verbatim_value

Config = dict[str, Any]
_GROUPS = ("exp", "signal", "noise", "executor", "method", "metric")


def base() -> Config:
    """What every experiment starts from."""
    return yaml.safe_load((catalog.CONF / "config.yaml").read_text(encoding="utf-8"))


def load(overrides: Sequence[Override], config_dirs: catalog.Folders) -> Config:
    """The resolved config, with the experiment's name under `name`."""
    keys = {*base(), "signal", "noise", "executor"} - {"defaults"}
    name = _check_names(overrides, keys, config_dirs)
    direct = [each for each in overrides if each.verbatim or _sweeps_an_argument(each)]
    config = _compose([each.for_hydra() for each in overrides if each not in direct], config_dirs)
    for override in direct:
        _assign(config, override)
    for kind in ("signal", "noise"):
        # The arguments of the function that was replaced mean nothing to the new one.
        if any(override.key == f"{kind}._target_" for override in overrides):
            given = {
                override.key.split(".")[1] for override in overrides if override.key.startswith(f"{kind}.")
            }
            config[kind] = {key: value for key, value in config[kind].items() if key in given}
    _check_keys("", config, keys)
    check_values(config)
    return {"name": name, **config}


def _sweeps_an_argument(override: Override) -> bool:
    """Hydra cannot put sweep.signal.KEY beside a list of signals in sweep.signal."""
    is_plain = override.prefix != "~" and "${" not in (override.value or "${")
    return is_plain and bool(re.fullmatch(r"sweep\.(signal|noise)\.\w+", override.key))


def _check_names(overrides: Sequence[Override], keys: set[str], config_dirs: catalog.Folders) -> str:
    names = []
    for override in overrides:
        group = override.key.split("@")[0]
        if group in _GROUPS and override.prefix != "~":
            choice, known = unquoted(override.value or ""), catalog.files(group, config_dirs)
            if choice not in known:
                raise unknown("experiment" if group == "exp" else group, choice, known)
            if group == "exp":
                names.append(choice)
        elif group.split(".")[0] not in {*keys, *_GROUPS}:
            raise unknown("key", group.split(".")[0], {*keys, "exp"})
    if len(names) != 1:
        known_names = ", ".join(catalog.files("exp", config_dirs))
        raise UserError(f"name one experiment, with +exp=NAME. Choose from: {known_names}.")
    return names[0]


def _compose(overrides: list[str], config_dirs: catalog.Folders) -> Config:
    folders = [
        QuotedString(f"file://{Path(each).resolve()}", Quote.single).with_quotes() for each in config_dirs
    ]
    try:
        with initialize_config_dir(str(catalog.CONF), version_base="1.3"):
            composed = compose("config", [*overrides, f"hydra.searchpath=[{','.join(folders)}]"])
        config = OmegaConf.to_container(composed, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise UserError(f"{error.full_key} has no value: add {error.full_key}=...") from None
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        # What follows is Hydra's search path, or OmegaConf's account of its own objects.
        message = re.split(r"Config search path|\n\s+full_key", str(error) or str(error.__cause__))[0]
        raise UserError(f"cannot compose the config: {' '.join(message.split())}") from None
    assert isinstance(config, dict)
    return {str(key): value for key, value in config.items()}


def _assign(config: Config, override: Override) -> None:
    text = override.value or ""
    value: object
    if override.python is not None:
        (value,) = override.python
    elif override.key in PATHS:
        value = {"false": False, "null": None, "true": True}.get(text.lower(), unquoted(text))
    else:
        value = verbatim_value(text)
    *parents, last = override.key.split(".")
    if parents[:1] == ["sweep"] and len(parents) == 2 and isinstance(swept := config["sweep"], dict):
        dotted = f"{parents[1]}.{last}"
        if dotted in swept or isinstance(swept.get(parents[1]), list):
            parents, last = ["sweep"], dotted
    for parent in parents:
        config = config.setdefault(parent, {})
        if not isinstance(config, dict):
            raise UserError(f"cannot set {override.key}: {parent} has no keys")
    config[last] = value


def _check_keys(prefix: str, section: Config, keys: set[str]) -> None:
    for key in section:
        if key not in keys:
            raise unknown("key", f"{prefix}{key}", [prefix + each for each in keys])
    for key in sorted(keys - set(section)):
        raise UserError(f"{prefix}{key} cannot be removed: give it another value")


def check_values(config: Config) -> None:
    def require(key: str, value: object, holds: bool, what: str) -> None:
        if not holds:
            raise UserError(f"{key} must be {what}, not {value!r}")

    def whole(key: str, value: Any, least: int, most: int | None = None) -> None:
        require(key, value, type(value) is int and value >= least, f"a whole number of at least {least}")
        require(key, value, most is None or value <= most, f"at most {most}")

    for key in ("methods", "metrics", "sweep", "tune", "figures", "labels"):
        require(key, config[key], isinstance(config[key], dict), f"a mapping (set {key}.NAME=...)")
    _check_keys("tune.", config["tune"], {"methods", "realizations", "metric", "finalists", "search"})
    search, ranked = config["tune"]["search"], config["ranked"]
    require("tune.search", search, search in (None, "grid", "coordinates"), "grid or coordinates")
    require("ranked", ranked, isinstance(ranked, list), "a list of metrics")
    require("paper", config["paper"], isinstance(config["paper"], str | None), "text")
    whole("realizations", config["realizations"], 1, 100_000)
    whole("tune.realizations", config["tune"]["realizations"], 1, 100_000)
    if config["tune"]["finalists"] is not None:
        whole("tune.finalists", config["tune"]["finalists"], 1)
    whole("seed", config["seed"], 0)
    whole("pictures", config["pictures"], 0)
    whole("retime", config["retime"], 0)
    whole("worst", config["worst"], 0, 50)
    if config["realization"] is not None:
        whole("realization", config["realization"], 0, 100_000)
    if config["workers"] is not None:
        whole("workers", config["workers"], 1, 1024)
    timeout, cache, out = config["timeout"], config["cache"], config["out"]
    seconds = timeout is None or (type(timeout) in (int, float) and 0 < timeout <= 1e6)
    require("timeout", timeout, seconds, "a positive number of seconds up to a million, or null for none")
    require(
        "cache",
        cache,
        cache in (False, None) or (isinstance(cache, str) and cache != ""),
        "a folder or false",
    )
    size = config["keep_results_mb"]
    require(
        "keep_results_mb", size, type(size) in (int, float) and 0 <= size < 1e9, "megabytes, or 0 for none"
    )
    require("out", out, out is None or (isinstance(out, str) and out != ""), "a folder")
    reuse, also = config["reuse"], config["also"]
    require("reuse", reuse, reuse in (True, False) or isinstance(reuse, str), "true, false or a run's folder")
    listed = isinstance(also, list) and all(isinstance(each, dict) for each in also)
    require("also", also, listed, "a list of mappings, such as [{signal: close_tones, noise: bursts}]")
    for each in also:
        whole("realizations in also", each.get("realizations", 1), 1, 100_000)
    for key in ("rows", "samples"):
        if config[key] is not None:
            whole(key, config[key], 2)
    FigureFormat.parse(config["figure_formats"], config["figure_width"])
    quoted, metrics = config["quoted_metric"], [*config["metrics"], *catalog.files("metric")]
    if quoted is not None and quoted not in metrics:
        raise unknown("quoted_metric", quoted, set(metrics))
    for name in ranked:
        if name not in metrics:
            raise unknown("metric in ranked:", str(name), set(metrics))
    for key in ("profile", "rank_signals"):
        require(key, config[key], isinstance(config[key], bool), "true or false")
    if config["inset"] is not None:
        check_inset(config["inset"])
    for name, rows in config["figures"].items():
        fits = bool(re.fullmatch(r"\w+", str(name))) and isinstance(rows, list)
        fits = fits and all(isinstance(row, list) and all(isinstance(p, str) for p in row) for row in rows)
        require(f"figures.{name}", rows, fits, "a one-word name for a list of rows, each a list of panels")
