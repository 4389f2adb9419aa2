"""The methods that the user named, with their settings."""

from typing import Any

from experiments import catalog
from experiments.analyze.request.priors import Priors
from experiments.catalog import Entry
from experiments.errors import UserError, unknown
from tycoon.io import Recording

MAX_METHODS = 12
# A window of one cycle is used only if the recording has more cycles than this.
_FEWEST_CYCLES = 8


def load_methods(
    names: list[str], settings: list[str], config_dirs: list[str], count: int | None = None
) -> list[Entry]:
    """A setting without a method's name goes to each method that has an argument of that name.

    `count` goes to the argument that a method's `_count_` names, unless a setting does.
    """
    if len(names) > MAX_METHODS:
        raise UserError(f"a figure holds at most {MAX_METHODS} methods, not {len(names)}")
    methods = {name: catalog.load_method(name, {}, config_dirs) for name in names}
    for name, method in methods.items():
        if "train" in method.options:
            raise UserError(
                f"method '{name}' has a _train_, which only an experiment runs: "
                "give a function that loads its model"
            )
        if count is not None and "count" in method.options:
            methods[name] = method.with_params({method.options["count"]: count}).checked()
    for setting in settings:
        path, equals, text = setting.partition("=")
        owner, _, key = path.rpartition(".")
        if not equals or not key:
            raise UserError(f"--set takes KEY=VALUE or METHOD.KEY=VALUE, not {setting!r}")
        if key == "band":
            raise UserError("all panels share one band: give it with --band LOW HIGH")
        if key == "keep_trend":
            raise UserError("all methods keep the trend or none does: give --keep-trend")
        if owner and owner not in methods:
            raise unknown("method in --set:", owner, methods)
        takers = [owner] if owner else [name for name in names if methods[name].takes(key)] or names
        for name in takers:
            methods[name] = methods[name].with_params({key: _parse_value(text)}).checked()
    return list(methods.values())


def pass_priors(methods: list[Entry], recording: Recording, priors: Priors) -> list[Entry]:
    """Pass what is known to the methods that take it. An option that none takes is an error."""
    shared = {"fundamental": priors.fundamental, "count": priors.count}
    # Any method's result can be cut down to a count, and then to a range.
    needed = {"fundamental": None if priors.count else priors.fundamental, "ignore": recording.ignore}
    for name, value in needed.items():
        if value is not None and not any(method.takes(name) for method in methods):
            raise UserError(
                f"none of these methods takes --{name}: leave it out, or add the method tycoon_tracks"
            )
    arguments = []
    for method in methods:
        # One that follows a single source may still take its range and its orders.
        if len(priors.expect) == 1 and not method.takes("expect"):
            own: dict[str, Any] = {
                "fundamental": priors.expect[0].fundamental,
                "orders": priors.expect[0].orders,
            }
        else:
            own = shared
        arguments.append({key: _plain(value) for key, value in own.items() if value and method.takes(key)})
    if priors.expect and not any(arguments) and not any(method.takes("expect") for method in methods):
        raise UserError(
            "none of these methods takes what is said of the sources: add the method tycoon_tracks"
        )
    return [method.with_params(params) for method, params in zip(methods, arguments, strict=True)]


def _plain(value: object) -> object:
    return list(value) if isinstance(value, tuple) else value


def spectrogram_method(recording: Recording, fundamental: tuple[float, float] | None) -> Entry:
    """Given the range of rates, its window is long enough to part the harmonics of the slowest."""
    (method,) = load_methods(["stft"], [], [])
    if fundamental and fundamental[0] * recording.length / recording.fs > _FEWEST_CYCLES:
        return method.with_params({"sigma": 1 / fundamental[0]})
    return method


def _parse_value(text: str) -> object:
    """Read a value as a config file would."""
    from omegaconf import OmegaConf

    try:
        return OmegaConf.to_container(OmegaConf.from_dotlist([f"value={text}"]))["value"]  # type: ignore[index, call-overload]
    except Exception:
        raise UserError(f"--set cannot read the value {text!r}: write it as in a YAML file") from None
