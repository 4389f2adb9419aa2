"""The API reference lists what is public, and each entry has the sections that a reader looks for."""

import inspect
import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

import experiments
import tycoon
from experiments import catalog

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
# A class written with () is only ever returned, so its constructor is not public.
ENTRIES = re.findall(r"\.\. auto\w+:: ([\w.]+)(\(\))?", PAGE.read_text(encoding="utf-8"))


def test_every_export_and_configured_function_is_listed():
    exported = [getattr(package, name) for package in (tycoon, experiments) for name in package.__all__]
    kinds = "method", "signal", "noise", "metric"
    entries = [catalog.load(kind, name) for kind in kinds for name in catalog.files(kind)]
    # The sets of recordings are reached through their configs alone, which find their files.
    configured = [entry.function for entry in entries if "dataset" not in entry.options]
    listed = [resolve_name(name) for name, _ in ENTRIES]
    assert [each for each in exported + configured if each not in listed] == []


@pytest.mark.parametrize(("name", "only_returned"), ENTRIES)
def test_an_entry_has_an_example_and_describes_every_parameter(name, only_returned):
    entry = resolve_name(name)
    text = entry.__doc__
    assert ">>> " in text
    assert inspect.isclass(entry) or "Returns\n" in text
    described = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\s*([\w, *]+)(?: :|$)", text)))
    assert only_returned or set(inspect.signature(entry).parameters) <= set(described)
