"""What a bundle may do unasked: call the functions that we list, on the files that it declares."""

from dataclasses import replace
from functools import cache

import yaml

from experiments import catalog
from experiments.bundle import paths
from experiments.errors import UserError
from experiments.run.planning.plan import Plan
from experiments.run.records import users_code

# The manual gives these two a second name. Every other method, signal and metric in it has a config.
_DOCUMENTED = {"tycoon.transform", "tycoon.track_transform"}


@cache
def ours() -> frozenset[str]:
    """A list, and not a prefix: our modules also hold what they import, and functions that write files."""
    kinds = "method", "signal", "noise", "metric", "exp"
    configs = [yaml.safe_load(path.read_bytes()) for kind in kinds for path in catalog.files(kind).values()]
    return frozenset({*map(str, users_code.targets(configs)), *_DOCUMENTED})


def foreign_code(plan: Plan) -> list[str]:
    """Every .m file of the plan, and every `_target_` in it or in its config that is not ours."""
    entries = users_code.entries(plan)
    # A .m file's name says more than that of the bridge that calls it.
    called = [replace(entry, target=entry.options.get("file", entry.target)) for entry in entries]
    scripts = {entry.options["file"] for entry in entries if "file" in entry.options}
    config = {key: value for key, value in plan.config.items() if key not in ("executor", "methods")}
    return sorted(scripts | set(map(str, users_code.targets([*called, config]))) - ours())


def check_arguments(plan: Plan) -> None:
    """Input files have been given plain names, so any other path is of no use, or is prying."""
    for entry in users_code.entries(plan):
        # Nothing here resolves one, but a function that hands its arguments to Hydra would.
        for text in (text for text in paths.arguments(entry) if "${" in text):
            raise UserError(f"{users_code.key(entry)} is given {text!r}: a bundle may hold no interpolation")
        for text in filter(paths.leads_out, paths.arguments(entry)):
            raise UserError(
                f"{users_code.key(entry)} is given {text!r}, a path outside the bundle. An argument may name "
                "a file, which a bundle lists with its checksum, but no folder and no missing file"
            )
