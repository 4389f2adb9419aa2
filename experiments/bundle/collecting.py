"""The author's own files, proven to be those that the run used."""

import os
from importlib import util
from pathlib import Path

from experiments import catalog
from experiments.bundle import archive, paths
from experiments.catalog import Entry
from experiments.errors import UserError
from experiments.run.caching import fingerprint
from experiments.run.planning.plan import Plan
from experiments.run.records import manifest, users_code
from experiments.stored.results import Results

_WHERE = "Run `tycoon bundle` in the folder where the experiment was run, with the same --config-dir"
_CHANGED = "since the run. Restore that, or run the experiment again"


def code(run: Results, plan: Plan) -> tuple[dict[str, bytes], dict[str, str]]:
    """The files by their path in the bundle, and that path for each method in a .m file."""
    record = run.manifest.get("users_code", {"code": {}, "in_memory": []})
    files: dict[str, Path] = {}
    scripts: dict[str, str] = {}
    for entry in users_code.entries(plan):
        key, script = users_code.key(entry), entry.options.get("file")
        if key in record["in_memory"]:
            raise UserError(
                f"{key} was handed over in Python as a function, which has no file to bundle. "
                "Put it in a module, name it by the text 'module.function', and run again"
            )
        if script and not Path(script).is_file():
            raise UserError(f"cannot find {script}, the code of {key}. {_WHERE}")
        for name, found in users_code.files(entry).items():
            if name != key and (name.startswith("__main__.") or not util.find_spec(name.partition(".")[0])):
                raise UserError(f"cannot find {name}, the code of {key}. {_WHERE}")
            _check_unchanged(key, found, record["code"].get(name, {}))
            if name != key:
                files |= {archive.PYTHON + below: path for below, path in found.items()}
            elif script and entry.name not in scripts:
                files |= (laid_out := _laid_out(entry, found, f"{archive.MATLAB}{len(scripts) + 1}/"))
                scripts[entry.name] = next(k for k, path in laid_out.items() if path.samefile(script))
    return {name: path.read_bytes() for name, path in files.items()}, scripts


def configs(run: Results, config_dirs: catalog.Folders) -> dict[str, bytes]:
    """They are for the reader: the manifest has what they came to."""
    files = {}
    for name, checksum in run.manifest.get("users_code", {}).get("configs", {}).items():
        path = next((each for folder in config_dirs if (each := Path(folder, name)).is_file()), None)
        if path is None:
            raise UserError(f"cannot find the config {name}. {_WHERE}")
        if fingerprint.file_digest(path) != checksum:
            raise UserError(f"{path} has changed {_CHANGED}")
        files[archive.CONF + name] = paths.without_folders(path.read_text("utf-8", "replace")).encode()
    return files


def check_definitions(run: Results, plan: Plan) -> None:
    """A definition covers the files that arguments name, and values that the manifest could not write."""
    drawn = [row[kind] for row in run.conditions for kind in ("signal", "noise")]
    metrics = {row["name"]: row for row in run.metrics}
    rows = [*run.methods, *drawn, *(metrics.get(each.name, {}) for each in plan.metrics)]
    for entry, row in zip(users_code.entries(plan), rows, strict=True):
        if row.get("definition") not in (None, fingerprint.definition(entry)):
            shown = ", ".join(
                f"{key}={value:.80}" for key, value in entry.params.items() if type(value) is str
            )
            raise UserError(
                f"an argument of {users_code.key(entry)} ({shown}) names a file that has changed or is "
                f"missing, or was an object in Python that cannot be stored. {_WHERE}, or run it again"
            )
    for variant, row in zip(plan.variants, run.methods, strict=True):
        if row.get("files") not in (None, manifest.further_files(variant)):
            raise UserError(f"a file that _tune_ or _train_ of {row['name']} names has changed {_CHANGED}")


def check_training(run: Results, plan: Plan) -> None:
    """A reproduction trains on the signals and noises that the run still has, or on configs of ours."""
    for row, method in zip(run.methods, (variant.method for variant in plan.variants), strict=True):
        step = paths.nested(method).get("train", {})
        kinds = [kind for kind in ("signal", "noise") if not step.get(f"_{kind}s_")]
        kept = [[(each[kind]["label"], each[kind]["params"]) for kind in kinds] for each in run.conditions]
        for source in row.get("trained", {}).get("sources", ()):
            if [(source[kind]["label"], source[kind]["params"]) for kind in kinds] not in kept:
                raise UserError(
                    f"method {method.name} was trained on signals or noises that this selection leaves out: "
                    "bundle the whole run"
                )
        for kind in ("signal", "noise"):
            named = step.get(f"_{kind}s_") or ()
            for name in sorted(set(named) - set(catalog.files(kind))):
                raise UserError(
                    f"method {method.name} is trained on your own config {kind}/{name}.yaml, which a bundle "
                    f"cannot use: leave out _{kind}s_ to train on the experiment's, or name built-in ones"
                )


def _check_unchanged(key: str, found: dict[str, Path], recorded: dict[str, str]) -> None:
    if found and not recorded:
        raise UserError(
            f"the run has no checksums of the code of {key}, as it is merged or from an earlier version: "
            "run the experiment again"
        )
    if changed := sorted({name for name, _ in users_code.checksums(found).items() ^ recorded.items()}):
        raise UserError(f"the code of {key} has changed in {', '.join(changed)} {_CHANGED}")


def _laid_out(entry: Entry, scripts: dict[str, Path], folder: str) -> dict[str, Path]:
    """As they lie to each other, so that addpath('../lib') still finds them."""
    inherited = os.environ.get("OCTAVE_PATH") or os.environ.get("MATLABPATH")
    for name in scripts:
        if name.startswith("../" if inherited else "../../"):
            raise UserError(
                f"{users_code.key(entry)} may call {name}, which a reader's interpreter would not find: "
                "move it beside the method's file, and run again"
            )
    root = os.path.commonpath([path.parent for path in scripts.values()])
    return {folder + path.relative_to(root).as_posix(): path for path in scripts.values()}
