"""What a method's `_train_` asks for: a function, and signals that are not scored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from experiments import catalog
from experiments.catalog import MODEL, Entry
from experiments.errors import UserError, describe
from experiments.run.caching import fingerprint
from experiments.run.cells import inputs

_USUAL_REALIZATIONS, _MOST_REALIZATIONS = 20, 100_000
_DATA_KEYS = "_realizations_", "_signals_", "_noises_"

# A signal, and its noise.
Source = tuple[Entry, Entry]


@dataclass(frozen=True)
class Training:
    """`trainer` gets `realizations` of each of `sources`, with all their `channels` or only the first."""

    trainer: Entry
    sources: tuple[Source, ...]
    realizations: int
    seed: int
    channels: bool

    @property
    def entries(self) -> list[Entry]:
        return [self.trainer, *(entry for source in self.sources for entry in source)]

    @property
    def key(self) -> str:
        """A digest of everything that the model depends on."""
        step = Entry("runner", "training", "experiments.run.training.step.train")
        described = [fingerprint.whole(entry) for entry in (step, *self.entries)]
        return fingerprint.digest([described, self.realizations, self.seed, self.channels])

    def record(self) -> dict[str, Any]:
        """For the manifest. `definition` is the same on every machine, and tells whether runs may join."""
        settings = [*map(fingerprint.definition, self.entries), self.realizations, self.channels]
        return {
            "target": self.trainer.target,
            "params": self.trainer.params,
            "realizations": self.realizations,
            "sources": [
                {entry.kind: {"label": entry.label, "params": entry.params} for entry in source}
                for source in self.sources
            ],
            "definition": fingerprint.digest([settings, [fingerprint.code(each) for each in self.entries]]),
        }


@dataclass(frozen=True)
class Scored:
    """What training must not see: every signal and noise of the run, and the first clean draw of each."""

    entries: Sequence[Entry] = ()
    waveforms: Sequence[np.ndarray] = ()


def read(
    method: Entry, usual: Sequence[Source], scored: Scored, seed: int, config_dirs: catalog.Folders
) -> Training:
    """`usual` is what the method is run on, and so is trained on unless its config says otherwise."""
    config, where = method.options["train"], f"_train_ of method '{method.name}'"
    if not isinstance(config, dict) or not catalog.names_a_function(config):
        raise UserError(f"{where} needs a _target_, such as my_module.train")
    if "file" in method.options or not method.takes(MODEL) or method.params.get(MODEL) is not None:
        raise UserError(
            f"method '{method.name}' has a _train_, so it must be a Python function with a parameter "
            f"`{MODEL}`, which the config leaves unset"
        )
    for key in map(str, config):
        if key.startswith("_") and key.endswith("_") and key not in ("_target_", *_DATA_KEYS):
            raise UserError(f"{where} has no key {key}: it takes _target_, {', '.join(_DATA_KEYS)}")
    trainer = Entry.from_config("trainer", method.name, {k: config[k] for k in config if k not in _DATA_KEYS})
    for key in trainer.params:
        if f"_{key}_" in _DATA_KEYS and not trainer.takes(key):
            raise UserError(f"{where}: write _{key}_, as {key} is no argument of {trainer.target}")
    trainer.with_params({"rng": None} if trainer.takes("rng") else {}).checked()
    count = config.get("_realizations_", _USUAL_REALIZATIONS)
    if type(count) is not int or not 1 <= count <= _MOST_REALIZATIONS:
        raise UserError(f"_realizations_ in {where} must be a whole number from 1 to {_MOST_REALIZATIONS}")

    signals, noises = (_listed(kind, config, where, config_dirs) for kind in ("signal", "noise"))
    named = [*signals, *noises]
    sources: list[Source] = []
    seen = {digest for entry in scored.entries for digest in _files(entry)}
    for signal, noise in usual:
        for source in ((s, n) for s in signals or [signal] for n in noises or [noise]):
            if source in sources:
                continue
            if (leak := _leak(source, seen, scored, seed)) is None:
                sources.append(source)
            elif leak in named:
                raise UserError(
                    f"{where} names the {leak.kind} {leak.name}, which is a set of recordings or repeats "
                    "what is scored: name a synthetic one, or one from other files"
                )
    if not sources:
        raise UserError(
            f"method '{method.name}' has nothing to train on, as these signals or noises are recorded or "
            "never change: name others in its _train_, as in _signals_: [two_component], _noises_: [white]"
        )
    channels = bool(method.options.get("channels", method.takes("ignore")))
    return Training(trainer, tuple(sources), count, seed, channels)


def _listed(kind: str, config: dict[str, Any], where: str, config_dirs: catalog.Folders) -> list[Entry]:
    chosen = config.get(f"_{kind}s_")
    if chosen is None:
        return []
    if not isinstance(chosen, list) or not chosen or not all(isinstance(each, str) for each in chosen):
        raise UserError(f"_{kind}s_ in {where} must be a list of names that `tycoon list` shows")
    return [catalog.load(kind, name, config_dirs) for name in chosen]


def _leak(source: Source, scored_files: set[str], scored: Scored, seed: int) -> Entry | None:
    """The signal or the noise, if another random stream would not keep it apart from what is scored."""
    signal, noise = source
    if "dataset" in signal.options or (signal.takes("realization") and not _files(signal)):
        return signal
    for entry in source:
        if _files(entry) & scored_files:
            return entry
    try:
        truth, _ = inputs.draw(signal.checked(), noise.checked(), seed, 0, training=True)
    except UserError:
        raise
    except Exception as error:
        raise UserError(f"cannot make {signal.name} in {noise.name} to train on: {describe(error)}") from None
    repeats = truth.samples.any() and any(np.array_equal(truth.samples, each) for each in scored.waveforms)
    return signal if repeats else None


def _files(entry: Entry) -> set[str]:
    return set(fingerprint.named_files(entry.params))
