"""The user's own files that a run rests on. Their checksums let a bundle prove that it holds the same."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from experiments.catalog import Entry
from experiments.run.caching import fingerprint, sources
from experiments.run.planning.plan import Plan


def describe(plan: Plan) -> dict[str, Any]:
    """`in_memory` lists what was handed over in Python as a function, and so has no files."""
    in_memory = set()
    code: dict[str, dict[str, str]] = {}
    for entry in entries(plan):
        if entry.pickled or any(map(callable, targets(entry))):
            in_memory.add(key(entry))
        else:
            code |= {name: checksums(paths) for name, paths in files(entry).items() if paths}
    return {"code": code, "configs": checksums(_configs(plan)), "in_memory": sorted(in_memory)}


def entries(plan: Plan) -> list[Entry]:
    drawn = [entry for condition in plan.conditions for entry in (condition.signal, condition.noise)]
    return [*(variant.method for variant in plan.variants), *drawn, *plan.metrics]


def key(entry: Entry) -> str:
    return f"{entry.kind} {entry.name}"


def targets(value: object) -> Iterator[object]:
    """Every `_target_` in an entry or a config, however deep."""
    if isinstance(value, Entry):
        yield value.target
        value = [value.params, value.options]
    if isinstance(value, dict):
        yield from [value["_target_"]] if "_target_" in value else []
        value = list(value.values())
    for each in value if isinstance(value, list) else []:
        yield from targets(each)


def files(entry: Entry) -> dict[str, dict[str, Path]]:
    """The user's modules that each `_target_` can reach and, under the entry's key, its .m files."""
    names = [name for name in map(str, targets(entry)) if all(map(str.isidentifier, name.split(".")))]
    return {name: sources.users_files(name) for name in names} | {key(entry): fingerprint.scripts(entry)}


def checksums(paths: dict[str, Path]) -> dict[str, str]:
    return {name: fingerprint.file_digest(path) for name, path in sorted(paths.items())}


def _configs(plan: Plan) -> dict[str, Path]:
    """Those that the command names, or that one of those names. It errs towards too many."""
    available = {
        path.relative_to(folder).as_posix(): path
        for folder in reversed(plan.config_dirs)
        for path in Path(folder).glob("*/*.yaml")
        if path.is_file()
    }
    found: dict[str, Path] = {}
    text = " ".join(map(str, plan.overrides))
    while named := {
        name: path
        for name, path in available.items()
        if name not in found and re.search(rf"(?<!\w){re.escape(path.stem)}(?!\w)", text)
    }:
        found |= named
        text = " ".join(path.read_text("utf-8", "replace") for path in named.values())
    return found
