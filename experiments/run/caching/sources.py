"""The source files and libraries that a function can reach, found by reading import statements."""

import ast
import importlib
import pkgutil
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib import metadata, util
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from experiments.catalog.pickling import OUR_PACKAGES

# Code that mentions one of these may load a module that no import statement names.
_DYNAMIC = {"import_module", "__import__", "spec_from_file_location", "run_path", "run_module", "exec"}
# Code that mentions one of these may use a name that it does not spell out.
_LOOKUPS = {"getattr", "eval", "attrgetter", "methodcaller", "resolve_name", "__getattr__", "instantiate"}
# Its modules are loaded when they are first used as attributes, and it holds nothing else.
LOADER = "baselines/__init__.py"
# Each run reads the files afresh, but parses only those whose content is new to this process.
_PARSED_FILES = 2000


@dataclass(frozen=True)
class Sources:
    """`files` is keyed by path below the import root, `libraries` holds versions by import name."""

    files: dict[str, Path]
    libraries: dict[str, str]


@dataclass
class _Imports:
    """Of one file: what it may import, its package's names on demand, and the names that it may use.

    `used` holds package.name for a file of ours. A user's may rename a package, so it holds the bare name,
    or * if the file could use any. `dynamic` says that it may load modules that it does not name.
    """

    modules: list[str] = field(default_factory=list)
    on_demand: set[str] = field(default_factory=set)
    used: set[str] = field(default_factory=set)
    dynamic: bool = False


@cache
def reach(target: str) -> Sources:
    """Follow imports from `module.function`, those inside functions too, as far as installed libraries.

    A package of ours loads some names only on demand, as `tycoon` does its solvers and `baselines` its
    modules. Those are followed only if a file that was reached may use them.
    """
    followed = {target.partition(".")[0], *OUR_PACKAGES}
    found = Sources({}, {})
    pending = [target]
    seen: set[str] = set()
    on_demand: set[str] = set()
    used = set(target.split(".")[1:2])
    while pending or (pending := _among(on_demand - seen, used)):
        name = pending.pop()
        if name in seen or not name:
            continue
        seen.add(name)
        pending.append(name.rpartition(".")[0])
        spec = _find(name)
        if spec is None or not spec.has_location or spec.origin is None:
            continue
        path, top = Path(spec.origin), name.partition(".")[0]
        if top not in followed and _installed(path):
            if name == top and top not in sys.stdlib_module_names:
                found.libraries[top] = _version(top, path)
            continue
        root = path.parents[name.count(".") + (spec.submodule_search_locations is not None)]
        file = path.relative_to(root).as_posix()
        found.files[file] = path
        if file == LOADER:
            on_demand |= {f"{name}.{each.name}" for each in pkgutil.iter_modules([str(path.parent)])}
        read = _imports(path, spec.parent or "", top in OUR_PACKAGES)
        pending += read.modules
        on_demand |= read.on_demand
        used |= read.used
        if read.dynamic and top not in OUR_PACKAGES and not _installed(path):
            for neighbour in _modules_below(path.parent):
                found.files[neighbour.relative_to(root).as_posix()] = neighbour
                pending += _imports(neighbour, "", False).modules
    return found


def _among(names: set[str], used: set[str]) -> list[str]:
    """Those of the names on demand that may be used."""
    found = []
    for name in names:
        package, *_, word = name.split(".")
        if used & {"*", word, f"{package}.{word}"}:
            found.append(name)
    return found


def statements(path: Path) -> list[str]:
    """A file's lines, less its docstrings and its lines of comment, which change no result of ours."""
    return _statements(path.read_text(encoding="utf-8"))


@lru_cache(_PARSED_FILES)
def _statements(text: str) -> list[str]:
    lines = text.split("\n")
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            for number in range(node.body[0].lineno - 1, node.body[0].end_lineno or 0):
                lines[number] = ""
    return [line for line in lines if line.strip() and not line.lstrip().startswith("#")]


def users_files(target: str) -> dict[str, Path]:
    """Those that are neither ours nor installed."""
    files = reach(target).files.items()
    return {
        name: path for name, path in files if name.split("/")[0] not in OUR_PACKAGES and not _installed(path)
    }


def drop_bytecode(target: str) -> None:
    """Python trusts bytecode while its source keeps its size and its time in whole seconds. We cannot."""
    for path in users_files(target).values():
        with suppress(OSError):
            Path(util.cache_from_source(str(path))).unlink()


def _installed(path: Path) -> bool:
    in_library = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return in_library or path.is_relative_to(sysconfig.get_path("stdlib"))


@cache
def _find(name: str) -> ModuleSpec | None:
    """Like importlib's find_spec, which would import the parent packages."""
    parent, _, last = name.rpartition(".")
    if not parent:
        try:
            return util.find_spec(name)
        except ValueError:
            return None
    above = _find(parent)
    if above is None or not above.submodule_search_locations:
        return None
    spec = PathFinder.find_spec(last, list(above.submodule_search_locations))
    if spec is not None:
        spec.name = name
    return spec


@cache
def _imports(path: Path, package: str, ours: bool) -> _Imports:
    return _parse_imports(path.read_bytes(), path.stem == "__init__", package, ours)


@lru_cache(_PARSED_FILES)
def _parse_imports(source: bytes, is_package: bool, package: str, ours: bool) -> _Imports:
    read = _Imports()
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # a compiled extension, or a file that will fail when it is run
        return _Imports(used={"*"})
    for block in list(tree.body) if ours else []:
        if isinstance(block, ast.If) and ast.unparse(block.test) == "TYPE_CHECKING":
            tree.body.remove(block)
            for each in block.body if is_package else []:
                if isinstance(each, ast.ImportFrom):
                    read.on_demand |= {f"{each.module}.{alias.name}" for alias in each.names}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            read.modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            above = package.rsplit(".", node.level - 1)[0] if node.level else ""
            base = ".".join(filter(None, [above, node.module]))
            read.modules += [f"{base}.{alias.name}" for alias in node.names]
            read.used |= {f"{base}.{alias.name}" if ours else alias.name for alias in node.names}
        elif isinstance(node, ast.Name | ast.Attribute):
            word = node.id if isinstance(node, ast.Name) else node.attr
            read.dynamic |= word in _DYNAMIC or (word == "path" and ast.unparse(node) == "sys.path")
            if not ours and word in _DYNAMIC | _LOOKUPS:
                read.used.add("*")
            elif isinstance(node, ast.Attribute) and not ours:
                read.used.add(word)
            elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                read.used.add(f"{node.value.id}.{word}")
    return read


def _modules_below(folder: Path, depth: int = 2) -> Iterator[Path]:
    for path in sorted(folder.glob("[!.]*")):
        if path.suffix == ".py" and path.is_file():
            yield path
        elif depth and path.is_dir() and path.name not in OUR_PACKAGES and not (path / "pyvenv.cfg").exists():
            yield from _modules_below(path, depth - 1)


@cache
def _version(top: str, origin: Path) -> str:
    folder = origin.parents[origin.stem == "__init__"]
    # A distribution need not be named as it is imported: PyEMD comes from EMD-signal.
    for distribution in metadata.distributions(path=[str(folder)]):
        listing = "\n" + (distribution.read_text("RECORD") or distribution.read_text("top_level.txt") or "")
        if f"\n{origin.relative_to(folder).as_posix()}," in listing or f"\n{top}\n" in listing:
            return distribution.version
    return "unknown"


def forget() -> None:
    importlib.invalidate_caches()
    for remembered in (reach, _find, _imports, _version):
        remembered.cache_clear()
