"""Methods, signals, noises and metrics: each is a function and the arguments that a YAML file gives it."""

import importlib
import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from experiments.catalog import pickling
from experiments.errors import UserError, describe, unknown

_HERE = Path(__file__).resolve().parents[1]
# Inside the package once installed, beside it in a checkout.
CONF = _HERE / "conf" if (_HERE / "conf").is_dir() else _HERE.parent / "conf"
PUBLISHED = _HERE / "published" if (_HERE / "published").is_dir() else _HERE.parent / "results"

# What the runner passes by position to each kind of function.
_POSITIONAL = {
    "method": ("x", "fs"),
    "signal": ("rng",),
    "noise": ("samples", "rng"),
    "metric": ("tfr", "truth"),
    "executor": ("workers",),
    "trainer": ("examples",),
}
_OPTIONS = {
    *("label", "quoted", "developed_on"),
    *("file", "tune", "tune_metric", "limits", "max_samples", "true_noise", "yardstick", "told", "channels"),
    *("requires", "signals", "noises", "count", "train"),
    *("dataset", "recordings", "mixed_with", "seen"),
    *("higher_is_better", "pooled", "rate", "warning", "severity", "needs_modes"),
    *("bound", "threshold", "partial"),
}
# What a signal may declare, and a method asks for with a parameter of that name.
DECLARED = ("fundamental", "count", "ignore", "expect", "orders", "phase_model")
# The parameter by which a method with a `_train_` gets what that returned.
MODEL = "model"
_MATLAB = "experiments.matlab.MatlabMethod"

Folders = Sequence[str | Path]


@dataclass(frozen=True)
class Entry:
    """A configured function. `options` holds the keys written `_word_`, which are not its arguments.

    A function that was handed over in Python is held in `pickled`, and `target` only names it.
    """

    kind: str
    name: str
    target: str
    params: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    pickled: bytes | None = field(default=None, repr=False)

    @classmethod
    def from_config(cls, kind: str, name: str, config: object) -> "Entry":
        if not isinstance(config, Mapping) or not names_a_function(config):
            or_file = ", or a _file_, such as mine.m" * (kind == "method")
            raise UserError(f"{kind} '{name}' needs a _target_, such as my_module.my_function{or_file}")
        params, options = {}, {}
        for key, value in config.items():
            key = str(key)
            if not (key.startswith("_") and key.endswith("_")):
                params[key] = value
            elif key == "_train_" and value is None:
                continue  # An override has turned the step off.
            elif key[1:-1] in _OPTIONS:
                options[key[1:-1]] = value
            elif key != "_target_":
                raise unknown(f"key of {kind} {name}:", key, [f"_{word}_" for word in ("target", *_OPTIONS)])
        target = config.get("_target_")
        if "file" in options:
            if target is not None or kind != "method":
                raise UserError(f"{kind} '{name}' cannot take a _file_: only a method with no _target_ can")
            return cls(kind, name, _MATLAB, params, options | {"file": _located(str(options["file"]))})
        if callable(target):
            return cls(kind, name, pickling.name(target), params, options, pickling.pickled(target))
        return cls(kind, name, str(target), params, options)

    @property
    def label(self) -> str:
        return str(self.options.get("label") or self.name)

    @property
    def function(self) -> Callable[..., Any]:
        if self.pickled is not None:
            return pickling.unpickled(self.pickled)
        if "file" in self.options:
            return _matlab_method(Path(self.options["file"]).absolute())
        try:
            function = _resolve(self.target)
        except UserError:
            raise
        except (Exception, SystemExit) as error:
            raise UserError(
                f"cannot load {self.target} for {self.kind} '{self.name}' ({describe(error)}). A _target_ is "
                "module.function, with the module installed, in the current directory or in a --config-dir."
            ) from None
        if not callable(function):
            raise UserError(f"{self.target}, the _target_ of {self.kind} '{self.name}', is not a function")
        return function

    def takes(self, argument: str) -> bool:
        return argument in inspect.signature(self.function).parameters

    def __call__(self, *args: Any) -> Any:
        return self.function(*args, **self.params)

    def with_params(self, params: Mapping[str, Any]) -> "Entry":
        return replace(self, params={**self.params, **params})

    def checked(self) -> "Entry":
        """Return the entry, once its function is known to load and to take these arguments."""
        signature = inspect.signature(self.function)
        given = _POSITIONAL[self.kind]
        if all(parameter.kind is not parameter.VAR_KEYWORD for parameter in signature.parameters.values()):
            accepted = list(signature.parameters)[len(given) :]
            for key in self.params:
                if key not in accepted:
                    raise unknown(f"argument of {self.kind} {self.name}:", key, accepted)
        trained = {MODEL: None} if "train" in self.options and MODEL in signature.parameters else {}
        try:
            signature.bind(*given, **self.params | trained)
        except TypeError as error:
            call = ", ".join([*given, *(f"{key}=..." for key in self.params)])
            raise UserError(
                f"{self.kind} '{self.name}' is called as {self.target}({call}): {error}"
            ) from None
        return self


def names_a_function(config: Mapping[str, Any]) -> bool:
    target = config.get("_target_")
    return isinstance(target, str) or callable(target) or config.get("_file_") is not None


def _located(file: str) -> str:
    """A file is sought as a module is: in the current directory, then in the config folders."""
    path = Path(file).expanduser()
    return str(next((each for folder in ("", *sys.path) if (each := Path(folder, path)).is_file()), path))


@cache
def _matlab_method(path: Path) -> Callable[..., Any]:
    """One interpreter serves all the calls in a process."""
    # By name, so that the cells of methods in Python do not depend on the bridge.
    bridge: Any = _resolve(_MATLAB)
    try:
        return bridge(path)
    except ValueError as error:
        raise UserError(str(error)) from None


def _resolve(target: str) -> object:
    """Unlike pkgutil.resolve_name, this does not mistake a module's own failed import for its absence."""
    found = importlib.import_module(target.split(".")[0])
    for word in target.split(".")[1:]:
        if hasattr(found, "__path__") and not hasattr(found, word):
            importlib.import_module(f"{found.__name__}.{word}")
        found = getattr(found, word)
    return found


def files(kind: str, config_dirs: Folders = ()) -> dict[str, Path]:
    """Every config of one kind, by name. As in Hydra, the first folder that has a name wins."""
    found: dict[str, Path] = {}
    for folder in (CONF, *config_dirs):
        for path in sorted(Path(folder, kind).glob("*.yaml")):
            found.setdefault(path.stem, path)
    return found


def summary(path: Path) -> str:
    """A config's `description`, or else the comment that opens it."""
    for line in path.read_text(encoding="utf-8", errors="replace").splitlines():
        if line.startswith(("#", "description:")) and "@package" not in line:
            return line.removeprefix("description:").strip("# \"'")
    return ""


def stored_run(folder: str | Path) -> Path:
    """The folder as given or, if there is none, the published run NAME or results/NAME."""
    path = Path(folder).expanduser()
    published = not path.exists() and path.parent in (Path(), Path("results")) and path.name in files("exp")
    return PUBLISHED / path.name if published else path


def use_folders(config_dirs: Folders = ()) -> None:
    """Let a _target_ name a module in the current directory or in one of the user's config folders."""
    _matlab_method.cache_clear()  # The file may have been edited since an earlier request.
    for path in (path for folder in config_dirs for path in Path(folder).glob("*/*.yaml")):
        shipped = Path(CONF, path.parent.name, path.name)
        if shipped.is_file() and shipped.read_bytes() != path.read_bytes():
            raise UserError(f"{path} would be hidden by the built-in config of that name: rename it")
    for folder in (Path.cwd(), *map(Path, config_dirs)):
        if not folder.is_dir():
            raise UserError(f"the config folder {folder} does not exist")
        # Last, so that a user's baselines.py cannot hide our package of that name.
        if str(folder.resolve()) not in sys.path:
            sys.path.append(str(folder.resolve()))


def load(kind: str, name: str, config_dirs: Folders = ()) -> Entry:
    """Read one config, without importing its function."""
    from omegaconf import OmegaConf

    paths = files(kind, config_dirs)
    if name not in paths:
        raise unknown(kind, name, paths)
    try:
        config = OmegaConf.to_container(OmegaConf.load(paths[name]), resolve=True)
    except Exception as error:
        raise UserError(f"cannot read {paths[name]} ({describe(error)})") from None
    return Entry.from_config(kind, name, config)


def load_method(name: str, overrides: Mapping[str, Any] | None = None, config_dirs: Folders = ()) -> Entry:
    """The method of that name, `module.function` or `file.m`, with `overrides` over its arguments."""
    use_folders(config_dirs)
    if "." in name and name not in files("method", config_dirs):
        entry = Entry.from_config("method", name, {"_file_" if name.endswith(".m") else "_target_": name})
    else:
        entry = load("method", name, config_dirs)
    return entry.with_params(overrides or {}).checked()
