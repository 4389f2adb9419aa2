"""The signals and noises of a run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from importlib import util

from experiments import catalog
from experiments.catalog import Entry
from experiments.datasets import registry
from experiments.errors import MissingData, UserError
from experiments.run.planning import sweep
from experiments.run.planning.config import Config
from experiments.run.planning.overrides import Override
from experiments.run.planning.sweep import KeyPath, Point

_CHOICE_OF_SIGNALS = ("signal", "noise", "sweep.signal", "sweep.noise")


@dataclass(frozen=True)
class Condition:
    """One signal in one noise. `settings` holds the swept values that make it, as text by column.

    In a set of recordings, `recordings` holds the files of each one present, and each is a realization.
    `indices` are those of the realizations that are scored.
    """

    settings: dict[str, str]
    signal: Entry
    noise: Entry
    indices: range
    only: list[str] | None = None
    recordings: dict[str, list[str]] = field(default_factory=dict)

    @property
    def scored_recordings(self) -> list[str]:
        return list(self.recordings)[self.indices.start : self.indices.stop]

    def signal_of(self, realization: int) -> Entry:
        if not self.recordings:
            return self.signal
        return self.signal.with_params({"files": list(self.recordings.values())[realization]})

    def fold_of(self, realization: int) -> int:
        """Recordings are few, so all are scored: the even ones as tuned on odd ones, and the reverse."""
        return realization % 2 if self.recordings else 0

    def tuning_draws(self, fold: int, count: int) -> Sequence[int]:
        """Of recordings, `count` that are spread over the other fold."""
        if not self.recordings:
            return range(count)
        others = range(1 - fold, len(self.recordings), 2)
        count = min(count, len(others))
        return [others[(2 * k + 1) * len(others) // (2 * count)] for k in range(count)]


def further_points(config: Config, overrides: Sequence[Override]) -> list[Point]:
    """Those of `also`. The experiment's own are dropped once the command line chooses the signals."""
    given = {key for key in ("also", *_CHOICE_OF_SIGNALS) if any(each.touches(key) for each in overrides)}
    points = [dict(sweep.leaves(each)) for each in config["also"]] if "also" in given or not given else []
    for path in (path for point in points for path in point):
        if not sweep.sets_a_condition(path) and path not in (("only",), ("realizations",)):
            keys = "signal, noise, signal.KEY, noise.KEY, only or realizations"
            raise UserError(f"also cannot set {'.'.join(path)}: set {keys}")
    return points


def make(
    config: Config,
    overrides: Sequence[Override],
    points: list[Point],
    columns: dict[KeyPath, str],
    config_dirs: catalog.Folders,
) -> tuple[list[Condition], list[str]]:
    """The conditions that can be run, and a note on each set of recordings that is missing."""
    conditions: list[Condition] = []
    missing = {}
    for point in points:
        signal, noise = (_entry(kind, config, point, config_dirs) for kind in ("signal", "noise"))
        shown: Point = {("signal",): signal.name, ("noise",): noise.name, **point}
        settings = sweep.settings({path: shown[path] for path in columns if path in shown}, columns)
        count = config["realizations"]
        if not any(each.touches("realizations") for each in overrides):
            count = point.get(("realizations",), count)
        single = config["realization"]
        indices = range(count) if single is None else range(single, single + 1)
        condition = Condition(settings, signal, noise, indices, point.get(("only",)))
        if "dataset" in signal.options:
            present, how = recordings_of(signal)
            if not present:
                missing[signal.label] = how
                continue
            if indices.start >= len(present):
                raise UserError(f"realization must be below {len(present)}, the recordings of {signal.name}")
            condition = replace(condition, recordings=present, indices=indices[: len(present)])
        if settings in [each.settings for each in conditions]:
            raise UserError(f"also repeats a signal and noise that the run already has: {settings}")
        conditions.append(condition)
    if not conditions:
        commands = ", ".join(dict.fromkeys(missing.values()))
        raise MissingData(
            f"no recordings in {registry.folder()}. Get them with {commands}, "
            "or set TYCOON_DATA to a folder that has each set in a folder of that name"
        )
    return conditions, [f"Left out: {label}. It needs {how}." for label, how in missing.items()]


def recordings_of(signal: Entry) -> tuple[dict[str, list[str]], str]:
    """The files of each recording, then those of the set `_mixed_with_`; or none, and what it would take."""
    own, other = signal.options["dataset"], signal.options.get("mixed_with")
    present = registry.present(own, signal.options.get("recordings", "*"))
    added = [path for paths in registry.present(other).values() for path in paths] if other else []
    if absent := [name for name, files in ((own, present), (other, added)) if name and not files]:
        return {}, f"`tycoon data fetch {' '.join(absent)}`"
    if (module := signal.options.get("requires")) and util.find_spec(module) is None:
        return {}, f"`pip install {module}`"
    return {name: [*paths, *added] for name, paths in present.items()}, ""


def _entry(kind: str, config: Config, point: Point, config_dirs: catalog.Folders) -> Entry:
    if (kind,) in point:
        chosen = catalog.load(kind, sweep.text(point[(kind,)]), config_dirs)
    else:
        chosen = Entry.from_config(kind, kind, config[kind])
        chosen = replace(chosen, name=chosen.target.rpartition(".")[2])
    chosen = chosen.with_params({path[1]: v for path, v in point.items() if path[0] == kind and path[1:]})
    match config["samples"], chosen.params:
        case int(samples), {"duration": None, "fs": int(fs) | float(fs)} if fs > 0:
            return chosen.with_params({"duration": samples / fs})
    return chosen
