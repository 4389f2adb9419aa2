"""The `reproduce` command."""

import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from dataclasses import replace
from importlib import util
from pathlib import Path

from experiments.bundle import archive, inputs, notes, paths, recipe, trust, verdict
from experiments.bundle.archive import Bundle
from experiments.datasets import registry
from experiments.errors import UserError, describe
from experiments.report import output
from experiments.run import runner
from experiments.run.caching import batch, fingerprint
from experiments.run.planning import preflight
from experiments.run.planning.plan import Plan
from experiments.run.records import users_code
from experiments.stored import atomic, results, selection
from experiments.stored.results import Results

# What goes in the folder: the bundle's own files, the new scores, their cells, and the verdict.
_UNPACKED, _RUN, _CACHE, _VERDICT = "bundle", "run", "cache", "verdict.txt"


def main(
    bundle: Path,
    out: Path,
    run_code: bool,
    data: Sequence[Path],
    tolerance: float,
    only: list[str] | None,
    realizations: int | None,
    workers: int | None,
) -> int:
    """Exit with 0 if the scores agree."""
    _check_request(out, data, tolerance, realizations, workers)
    held, folder = archive.read(bundle), out.absolute()
    places = [each.absolute() for each in (*data, registry.folder(), Path(), bundle.parent)]
    fingerprint.forget()
    with _undone_if_refused(folder), _blaming(bundle):
        archive.unpack(held.below(archive.RUN, archive.README, archive.REQUIREMENTS), folder / _UNPACKED)
        # From here on, a relative path leads nowhere but into the folder.
        with chdir(folder):
            stored, partial = _claims(only, realizations)
            plan = recipe.plan_of(stored, cache=_CACHE, workers=workers, keep_results_mb=0)
            plan = replace(
                plan, conditions=[replace(c, indices=c.indices[:realizations]) for c in plan.conditions]
            )
            foreign, cost = trust.foreign_code(plan), notes.cost(stored)
            if foreign and not run_code:
                raise UserError(_refusal(bundle, held, foreign, plan))
            trust.check_arguments(plan)
            plan = inputs.supplied(plan, held.inputs, places)
            if foreign:
                print(f"Running code that is not Tycoon's: {', '.join(foreign)}", flush=True)
                plan = _with_code(plan, held, folder / _UNPACKED)
            checked = preflight.check(plan)
    print(cost + " --only METHOD or --realizations N checks a part." * (not partial), flush=True)
    with _blaming(bundle), chdir(folder):
        with batch.Batches(plan) as batches:
            run = runner.run(plan, checked, batches)
        results.write(run, Path(_RUN))
        agree, text = verdict.judge(stored, run, tolerance, partial)
    text = _printable(text)
    atomic.write(folder / _VERDICT, text + "\n")
    print(
        f"The new scores are in {out / _RUN}, and the bundle's in {out / _UNPACKED / archive.RUN}.\n\n{text}"
    )
    return 0 if agree else 1


def _check_request(
    out: Path, data: Sequence[Path], tolerance: float, realizations: int | None, workers: int | None
) -> None:
    if not 0 <= tolerance < 1:
        raise UserError("--tolerance must be a share from 0 to under 1, such as 0.001")
    for name, count in (("realizations", realizations), ("workers", workers)):
        if count is not None and count < 1:
            raise UserError(f"--{name} must be 1 or more")
    for folder in data:
        if not folder.is_dir():
            raise UserError(f"--data {folder} is not a folder: give the one that holds the input files")
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise UserError(f"{out} is not an empty folder: choose a new --out DIR")
    output.check_writable("--out", out)


@contextmanager
def _undone_if_refused(folder: Path) -> Iterator[None]:
    """So that the mended command may have the same --out."""
    made = [each for each in (folder, *folder.parents) if not each.exists()]
    try:
        yield
    except BaseException:
        shutil.rmtree(folder / _UNPACKED, ignore_errors=True)
        for each in made:
            if each.is_dir() and not any(each.iterdir()):
                each.rmdir()
        raise


@contextmanager
def _blaming(bundle: Path) -> Iterator[None]:
    """Any value in a stranger's manifest may be absent, or of the wrong type."""
    try:
        yield
    except UserError as error:
        raise UserError(_printable(str(error))) from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
        raise UserError(_printable(f"{bundle} is damaged ({describe(error)}). {archive.MEND}")) from None


def _printable(text: str) -> str:
    """A control character in a stranger's name could redraw the terminal."""
    return re.sub(r"[\0-\b\v-\x1f\x7f-\x9f]", "?", text)


def _claims(only: list[str] | None, realizations: int | None) -> tuple[Results, str]:
    """The stored scores that are to be checked, and words for that part if it is not the whole."""
    try:
        whole = results.read(Path(_UNPACKED, archive.RUN))
    except UserError as error:
        raise UserError(f"{str(error).removesuffix(': run the experiment again')}. {archive.MEND}") from None
    manifest = paths.mapped(whole.manifest, _printable)
    part, limits = Results(manifest, whole.tables), []
    if only and set(only) != {row["name"] for row in part.methods}:
        part = selection.selected(part, only)
        limits.append(f"only {', '.join(only)}")
    if realizations and any(row["realizations"] > realizations for row in part.conditions):
        end = (manifest["config"].get("realization") or 0) + realizations
        cut = {k: v[v["realization"] < end] for k, v in part.tables.items() if k in ("scores", "failures")}
        part = Results(part.manifest, part.tables | cut)
        limits.append(f"only the first {realizations} of each signal's realizations")
    return part, ", and ".join(limits)


def _refusal(bundle: Path, held: Bundle, foreign: list[str], plan: Plan) -> str:
    files = sorted(held.below(archive.PYTHON, archive.MATLAB))
    lines = [f"{bundle} would run code that is not Tycoon's, so nothing was run:"]
    lines += [f"  {name!r}" for name in foreign]
    lines += ["It holds these source files:"] * bool(files) + [f"  {name}" for name in files]
    mend = "Unzip it and read them. If you trust them" if files else "If you trust that code"
    safe = [each for each in plan.variants if not trust.foreign_code(replace(plan, variants=[each]))]
    return "\n".join(
        [*lines, f"{mend}, add --run-code." + " Or leave a method out, with --only." * bool(safe)]
    )


def _with_code(plan: Plan, held: Bundle, folder: Path) -> Plan:
    """Only now are the author's files put on disk, and within reach of an import."""
    archive.unpack(held.below(archive.PYTHON, archive.MATLAB, archive.CONF), folder)
    sys.path.append(str(folder / archive.PYTHON))  # Last, as the author's folder was.
    fingerprint.forget()
    for target in trust.foreign_code(plan):
        if not target.endswith(".m") and not util.find_spec(module := target.partition(".")[0]):
            raise UserError(f"the bundle lacks the module {module}: install it if requirements.txt names it")
    for entry in users_code.entries(plan):
        modules = users_code.files(replace(entry, options=paths.nested(entry))).values()
        for name, path in (each for found in modules for each in found.items()):
            if held.files.get(archive.PYTHON + name) not in (None, path.read_bytes()):
                raise UserError(
                    f"{path} hides the bundle's {name}: work in another folder, or unset PYTHONPATH"
                )
    variants = []
    for variant in plan.variants:
        method = variant.method
        if script := method.options.get("file"):
            if script not in held.below(archive.MATLAB):
                raise UserError(f"the bundle lacks {script!r}. {archive.MEND}")
            method = replace(method, options=method.options | {"file": str(folder / script)})
        variants.append(replace(variant, method=method))
    return replace(plan, variants=variants)
