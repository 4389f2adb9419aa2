"""Recordings and other input files. A bundle has only their names and checksums."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from experiments import catalog
from experiments.bundle import archive, paths, recipe
from experiments.catalog import Entry
from experiments.datasets import registry
from experiments.errors import UserError
from experiments.run.caching import fingerprint
from experiments.run.planning import conditions
from experiments.run.planning.conditions import Condition
from experiments.run.planning.plan import Plan
from experiments.run.records import users_code
from experiments.stored.results import Row

_MOST_LISTED = 5


@dataclass
class Listed:
    """`names` has the bundle's name for each argument that is a file. `pools` follows the conditions."""

    checksums: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    pools: list[dict[str, list[str]]] = field(default_factory=list)


def listed(plan: Plan, rows: list[Row], config_dirs: catalog.Folders) -> Listed:
    """On the author's machine. `rows` are the manifest's conditions."""
    found = Listed()
    for condition, row in zip(plan.conditions, rows, strict=True):
        pool = _pool(plan, condition, row, config_dirs) if row["recordings"] else {}
        found.pools.append(pool)
        for name in _files_used(plan, replace(condition, recordings=pool)):
            found.checksums[name] = fingerprint.file_digest(registry.folder() / name)
    texts = list(dict.fromkeys(text for entry in users_code.entries(plan) for text in paths.arguments(entry)))
    for text in texts:
        if isinstance(path := fingerprint.map_files(text, Path), Path):
            name = text
            if paths.leads_out(text) or not archive.is_inside(text):
                choices = (f"{k}/{path.name}" if k > 1 else path.name for k in itertools.count(1))
                name = next(each for each in choices if each not in (*texts, *found.checksums))
            if not archive.is_inside(name):
                raise UserError(f"not every system allows the name of {text}: rename it, and run again")
            found.names[text], found.checksums[name] = name, fingerprint.file_digest(path)
    return found


def supplied(plan: Plan, checksums: dict[str, str], folders: Sequence[Path]) -> Plan:
    """On the reader's machine: the plan, with the full path of each file that it needs."""
    needed = {text for entry in users_code.entries(plan) for text in paths.arguments(entry)} & set(checksums)
    needed |= {name for condition in plan.conditions for name in _files_used(plan, condition)}
    places = _found({name: checksums[name] for name in sorted(needed)}, folders)

    def place(text: str) -> str:
        return places.get(text, text)

    def given(entry: Entry) -> Entry:
        options = entry.options | paths.mapped(paths.nested(entry), place)
        return replace(entry, params=paths.mapped(entry.params, place), options=options)

    return replace(
        plan,
        conditions=[
            replace(
                c, signal=given(c.signal), noise=given(c.noise), recordings=paths.mapped(c.recordings, place)
            )
            for c in plan.conditions
        ],
        variants=[
            replace(
                v,
                method=given(v.method),
                candidates=paths.mapped(v.candidates, place),
                goals=tuple(map(given, v.goals)),
            )
            for v in plan.variants
        ],
        metrics=tuple(map(given, plan.metrics)),
    )


def _files_used(plan: Plan, condition: Condition) -> list[str]:
    names = recipe.used(condition, plan.config["tune"]["realizations"])
    return [file for name in names for file in condition.recordings[name]]


def _pool(plan: Plan, condition: Condition, row: Row, config_dirs: catalog.Folders) -> dict[str, list[str]]:
    """A recording's place among those present decides its noise and its fold, so all are named."""
    name, root = condition.signal.name, registry.folder().absolute()
    signals = [Entry.from_config("signal", name, plan.config["signal"])]
    signals += (
        [catalog.load("signal", name, config_dirs)] if name in catalog.files("signal", config_dirs) else []
    )
    for signal in signals:
        if signal.target == condition.signal.target and "dataset" in signal.options:
            here = replace(condition, recordings=conditions.recordings_of(signal)[0])
            names, count = list(here.recordings), plan.config["tune"]["realizations"]
            if here.scored_recordings == row["recordings"] and row["tuned_on"] == [
                [names[k] for k in here.tuning_draws(fold, count)] for fold in (0, 1)
            ]:
                return paths.mapped(here.recordings, lambda file: Path(file).relative_to(root).as_posix())
    raise UserError(
        f"the recordings of {name} in {root} are not those that the run had: "
        "set TYCOON_DATA as it was for the run, or run it again"
    )


def _found(checksums: dict[str, str], folders: Sequence[Path]) -> dict[str, str]:
    places, faults = {}, {}
    for name, checksum in checksums.items():
        tried = [folder / each for folder in folders for each in (name, PurePosixPath(name).name)]
        present = [path.absolute() for path in tried if path.is_file()]
        if same := next((path for path in present if fingerprint.file_digest(path) == checksum), None):
            places[name] = str(same)
        else:
            state = f"{present[0]} has another checksum" if present else "missing"
            faults[name] = f"  {name}: {state} (SHA-256 {checksum!s:.12}...)"
    if faults:
        sets = sorted({name.partition("/")[0] for name in faults} & set(registry.DATASETS))
        mend = f"Run `tycoon data fetch {' '.join(sets)}`, or" if sets else "Get them from the author, and"
        lines = list(faults.values())[:_MOST_LISTED]
        lines += [f"  and {len(faults) - _MOST_LISTED} more"] * (len(faults) > _MOST_LISTED)
        opening = "the bundle names input files that it does not hold:"
        raise UserError("\n".join([opening, *lines, f"{mend} give their folder with --data DIR."]))
    return places
