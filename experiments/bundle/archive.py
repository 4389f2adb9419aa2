"""The bundle as a zip file. A stranger made it, so its listing is checked before anything is unpacked."""

import io
import json
import re
import stat
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from experiments.errors import UserError, describe
from experiments.stored import atomic
from experiments.stored.results import MANIFEST, TABLES

FORMAT = 1
INDEX, README, REQUIREMENTS = "bundle.json", "README.md", "requirements.txt"
RUN, PYTHON, MATLAB, CONF = "run/", "code/python/", "code/matlab/", "conf/"
MEND = "Ask its author for another copy."
_FIXED = {INDEX, README, REQUIREMENTS, RUN + MANIFEST, *(f"{RUN}{name}.csv" for name in TABLES)}
# The published leaderboard unpacks to 17 MB.
_MOST_BYTES, _MOST_FILES = 250_000_000, 5000
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError


@dataclass(frozen=True)
class Bundle:
    """`files` are by their path in the zip. `inputs` has the SHA-256 of each file that is only named."""

    files: dict[str, bytes]
    inputs: dict[str, str]

    def below(self, *folders: str) -> dict[str, bytes]:
        return {name: content for name, content in self.files.items() if name.startswith(folders)}


def write(bundle: Bundle, path: Path) -> None:
    """Nothing of the time or the machine goes in, so the same run gives the same bytes."""
    index = json.dumps({"format": FORMAT, "inputs": bundle.inputs}, indent=1, sort_keys=True) + "\n"
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in sorted((bundle.files | {INDEX: index.encode()}).items()):
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, (stat.S_IFREG | 0o644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
        if fault := _fault(archive.infolist()):
            raise UserError(f"the bundle would be refused, as {fault}: rename that file, or run less")
    atomic.write(path, buffer.getvalue())


def read(path: Path) -> Bundle:
    if not path.is_file():
        raise UserError(f"there is no file {path}: give one that `tycoon bundle` wrote")
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if fault := _fault(members):
                raise UserError(f"{path} is refused, as {fault}. {MEND}")
            # With a size, a member that is larger than it declares is never inflated.
            files = {m.filename: archive.open(m).read(m.file_size + 1) for m in members if not m.is_dir()}
        match json.loads(files.get(INDEX, b"null")):
            case {"format": int(version)} if version != FORMAT:
                raise UserError(
                    f"{path} has format {version}, and this version reads {FORMAT}: upgrade Tycoon"
                )
            case {"format": int(), "inputs": dict(inputs)} if all(map(is_inside, inputs)):
                pass
            case _:
                raise UserError(f"{path} has no valid {INDEX}: give a file that `tycoon bundle` wrote")
    except UserError:
        raise
    except _DAMAGE as error:
        raise UserError(f"cannot read {path} ({describe(error)}). {MEND}") from None
    for name in sorted(_FIXED - set(files)):
        raise UserError(f"{path} lacks {name}. {MEND}")
    for name in set(files) - _FIXED:
        if not name.startswith((PYTHON, MATLAB, CONF)):
            raise UserError(f"{path} holds {name}, which is no part of a bundle. {MEND}")
    return Bundle(files, inputs)


def is_bundle(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return INDEX in archive.namelist()
    except _DAMAGE:
        return False


def unpack(files: Mapping[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        atomic.write(folder / name, content)


def is_inside(name: str) -> bool:
    """Whether the path stays in its folder on every system. Windows drops a final dot or space."""
    return name.isprintable() and all(re.fullmatch(r"[^\\:]*[^\\:. ]", part) for part in name.split("/"))


def _fault(members: list[zipfile.ZipInfo]) -> str | None:
    if len(members) > _MOST_FILES or sum(each.file_size for each in members) > _MOST_BYTES:
        return f"it unpacks to over {_MOST_BYTES // 10**6} MB or {_MOST_FILES} files"
    seen: set[str] = set()
    for member in members:
        name = member.filename.removesuffix("/")
        if len(name) > 500 or max(map(len, name.encode().split(b"/"))) > 200 or not is_inside(name):
            return f"{name!r:.200} is not a plain path inside its folder"
        if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFDIR):
            return f"{name} is a link or a device"
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return f"{name} is compressed in a way whose size cannot be bounded"
        if name.casefold() in seen:
            return f"it holds {name} twice"
        seen.add(name.casefold())
    files = {each.filename.casefold() for each in members if not each.is_dir()}
    for name in files & {str(parent) for each in seen for parent in PurePosixPath(each).parents}:
        return f"{name} is both a file and a folder"
    return None
