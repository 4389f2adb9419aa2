"""Analysing each file of a batch that is not done yet, on several processes."""

import sys
import threading
from argparse import Namespace
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from joblib import cpu_count
from tqdm import tqdm

from experiments.analyze.batch import tables
from experiments.analyze.batch.folders import name_folders
from experiments.analyze.batch.tables import FAILURES, HEADERS, SUMMARY
from experiments.analyze.command import DEFAULT_FOLDER, analyze, say
from experiments.analyze.compute.run import progress_interval
from experiments.analyze.output.folder import RESIDUAL, check_writable, expected_names
from experiments.analyze.output.record import RECORD, load_record, recording_of, request_digest
from experiments.errors import UserError, describe
from experiments.run.workers import WorkerLost, Workers


def analyze_all(options: Namespace) -> int:
    """Return 1 if a file failed."""
    lone = options.files[0].resolve().name if len(options.files) == 1 else ""
    out: Path = options.out or DEFAULT_FOLDER / lone
    folders = {file: out / name for file, name in name_folders(options.files, tables.owners(out)).items()}
    check_writable(out)
    for name in HEADERS:
        if (out / name).exists() and not (options.overwrite or tables.is_batch_table(out / name)):
            raise UserError(
                f"{out / name} is not one of ours: give --overwrite, or another folder with --out"
            )

    errors: dict[Path, str | None] = {
        file: None for file, folder in folders.items() if _is_done(file, folder, options)
    }
    pending = {file: folder for file, folder in folders.items() if file not in errors}
    say(f"{len(folders):,} recordings" + f", of which {len(errors):,} are done already" * bool(errors))
    interval = progress_interval()
    bar = tqdm(total=len(pending), unit="file", mininterval=interval, leave=False, disable=not pending)
    try:
        with bar:
            waiting = pending
            while waiting := _work_through(waiting, options, errors, bar):
                names = name_folders(options.files, tables.owners(out))
                waiting = {file: out / names[file] for file in waiting}
                folders |= waiting
    finally:
        # Also after Ctrl-C, so that what is finished is listed.
        doubted = tables.update(out, folders, errors) if errors else 0
    failed = sum(map(bool, errors.values()))
    say(f"Analysed {len(pending) - failed:,}. {out / SUMMARY} has a row for each source.")
    if doubted:
        say(f"{doubted:,} of the recordings have doubts: see the last column, and their view.html.")
    if failed:
        say(f"{failed:,} failed: see {out / FAILURES}. The same command tries only those again.")
    return int(bool(failed))


def _work_through(
    folders: dict[Path, Path], options: Namespace, errors: dict[Path, str | None], bar: tqdm
) -> dict[Path, Path]:
    """Enter each file's outcome in `errors`. Return those whose folder another batch has taken meanwhile."""
    displaced = {}
    with closing(_outcomes(folders, options)) as outcomes:
        for file, error in outcomes:
            if error and recording_of(folders[file]) not in (None, file.resolve()):
                displaced[file] = folders[file]
                continue
            errors[file] = error
            if error:
                bar.write(f"error: {error}", file=sys.stderr)
            bar.update()
    return displaced


def _earlier_record(file: Path, folder: Path, options: Namespace) -> dict[str, Any] | None:
    """The record of the same analysis of the same file, if there is one that may stay."""
    earlier = None if options.overwrite else load_record(folder / RECORD)
    try:
        return earlier if earlier and earlier["request"] == request_digest(file, options) else None
    except OSError:
        return None


def _is_done(file: Path, folder: Path, options: Namespace) -> bool:
    earlier = _earlier_record(file, folder, options)
    return bool(earlier) and all((folder / name).is_file() for name in _wanted_names(earlier, options))


def _wanted_names(earlier: Any, options: Namespace) -> set[str]:
    return {*earlier["written"], *expected_names(options)}


def _attempt(file: Path, folder: Path, options: Namespace) -> str | None:
    """Return what went wrong, if anything."""
    try:
        if earlier := _earlier_record(file, folder, options):
            # The same results again, with the files that were there and those that are missing.
            wanted = _wanted_names(earlier, options)
            kinds = [name.rpartition(".")[2] for name in wanted if name.startswith("figure.")]
            again = {"overwrite": True, "audio": RESIDUAL in wanted, "format": kinds}
            options = Namespace(**vars(options) | again)
        elif (folder / RECORD).exists() and not options.overwrite:
            raise UserError(
                f"{folder} holds an analysis from before the file, the options, the method or the program "
                "changed: give --overwrite to replace it, or another folder with --out"
            )
        analyze(file, folder, options, quiet=True)
    except (Exception, SystemExit) as error:
        # Another batch may have finished the same analysis meanwhile.
        if not _is_done(file, folder, options):
            text = str(error) if isinstance(error, UserError) else describe(error)
            return text if text.startswith(str(file)) else f"{file}: {text}"
    return None


def _attempt_in_worker(file: Path, folder: Path, options: Namespace) -> str | None:
    # Its own lock is a semaphore, which Python reports as leaked when the worker is stopped.
    tqdm.set_lock(threading.RLock())
    return _attempt(file, folder, options)


def _outcomes(
    folders: dict[Path, Path], options: Namespace
) -> Generator[tuple[Path, str | None], None, None]:
    """Each file and its error, as it finishes. A lone worker is this process, which may use every core."""

    def run(file: Path) -> tuple[Path, str | None]:
        try:
            return file, workers.call(partial(_attempt_in_worker, file, folders[file], options))
        except WorkerLost as error:
            return file, f"{file}: {error}, perhaps for lack of memory: try fewer --workers"

    if (count := min(options.workers or cpu_count(), len(folders))) <= 1:
        yield from ((file, _attempt(file, folder, options)) for file, folder in folders.items())
        return
    # The threads only wait, each on a process of its own.
    threads, workers = ThreadPoolExecutor(count), Workers()
    try:
        for future in as_completed([threads.submit(run, file) for file in folders]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        workers.close()
