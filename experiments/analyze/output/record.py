"""analysis.json: what was found, and a digest of the request, by which a second run knows what is done."""

import hashlib
import json
import os
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from experiments.analyze.compute.result import MethodResult
from experiments.analyze.request.methods import load_methods
from experiments.analyze.request.rough_rate import curve_file
from experiments.catalog.pickling import OUR_PACKAGES
from experiments.run.caching import fingerprint
from experiments.run.caching.sources import drop_bytecode
from tycoon.io.formats.companions import files_of

RECORD, FORMAT = "analysis.json", 1
SOURCE_FIELDS = (
    *("method", "source", "start_s", "end_s", "median_hz", "low_hz", "high_hz"),
    *("harmonics", "energy_share", "evidence_nats", "present", "supported"),
)
# These change which files are written, or where, and nothing in them.
_INCIDENTAL = ("files", "out", "overwrite", "workers", "audio", "format", "is_batch", "repeated")


def program_digest(options: Namespace) -> str:
    """Of our code and its libraries, and of the methods: their settings and, for a user's, its code."""
    fingerprint.forget()
    described = [fingerprint.program()]
    for method in load_methods(options.method, options.set, options.config_dir):
        if method.target.partition(".")[0] in OUR_PACKAGES and "file" not in method.options:
            described.append([fingerprint.definition(method)])
        else:
            drop_bytecode(method.target)
            described.append(fingerprint.whole(method))
    return fingerprint.digest(described)


def request_digest(file: Path, options: Namespace) -> str:
    """Of the options, among which `program` is the digest above, and of the files that are read."""
    curves = [named[0] for each in options.descriptions if (named := curve_file(each.get("near")))]
    digest = hashlib.sha256()
    for path in (each for named in (file, *curves) for each in files_of(named)):
        with path.open("rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    given = {name: value for name, value in vars(options).items() if name not in _INCIDENTAL}
    digest.update(ascii(sorted(given.items())).encode())
    return digest.hexdigest()


def save_record(
    path: Path,
    folder: Path,
    file: Path,
    digest: str,
    results: list[MethodResult],
    origin: float,
    written: list[str],
) -> None:
    """Write to `path` the record that is to lie in `folder`."""
    sources, doubts = [], []
    for result in results:
        for shown in result.shown_sources:
            source = shown.source
            which = result.method.name, shown.number
            times = origin + source.start, origin + source.end
            rates = (shown.median, *shown.central_range) if shown.supported else (None, None, None)
            strength = len(source.harmonics), source.energy / result.energy, source.evidence
            values = *which, *times, *rates, *strength, shown.share_present, shown.supported
            sources.append(dict(zip(SOURCE_FIELDS, values, strict=True)))
        for doubt in result.doubts:
            about = {
                "method": result.method.name,
                "source": None if doubt.source is None else doubt.source + 1,
            }
            place = {"start_s": doubt.start, "end_s": doubt.end, "band_hz": doubt.band}
            doubts.append({"kind": doubt.kind, "text": str(doubt)} | about | place)
    content = {
        "format": FORMAT,
        "file": file.name,
        "path": _path_from(folder, file),
        "request": digest,
        "written": written,
    }
    text = json.dumps(
        content | {"sources": sources, "doubts": doubts}, indent=1, default=lambda x: x.tolist()
    )
    path.write_text(text + "\n", encoding="utf-8")


def _path_from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # They are on two drives.
        return file.resolve().as_posix()


def recording_of(folder: Path) -> Path | None:
    """The file whose analysis this folder holds, if its record names one that is still there."""
    path = (load_record(folder / RECORD) or {}).get("path")
    return (folder / path).resolve() if isinstance(path, str) and (folder / path).exists() else None


def load_record(path: Path) -> dict[str, Any] | None:
    """None if there is none that we can read."""
    with suppress(OSError, ValueError, TypeError, KeyError):
        content = json.loads(path.read_bytes())
        if content["format"] == FORMAT and {"request", "written", "sources", "doubts"} <= set(content):
            return content
    return None
