"""The methods that Tycoon is compared with, one to a module. Each is `method(x, fs, **params)`."""

import pkgutil
from importlib import import_module
from types import ModuleType

# This file only finds modules, so the benchmark's cache ignores it. Put nothing here that a method uses.


def __getattr__(name: str) -> ModuleType:
    """A module is loaded on first use, so that nobody waits for a library that they do not need."""
    if name not in _module_names():
        raise AttributeError(f"module 'baselines' has no attribute {name!r}")
    return import_module(f"baselines.{name}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_module_names()})


def _module_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]
