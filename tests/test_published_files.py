"""A fresh checkout has every file of results/ that the manual links to or that DVC expects."""

import re
import subprocess
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("results/*/table.md")]


@pytest.fixture(scope="module")
def tracked():
    """Files and their folders. One that a report has rebuilt here would be missing elsewhere."""
    if (ROOT / ".git").exists():
        listed = subprocess.check_output(["git", "ls-files", "-z", "results"], cwd=ROOT, encoding="utf-8")
        files = [ROOT / name for name in listed.split("\0") if name]
    else:
        files = list(ROOT.glob("results/**/*"))
    return {path for file in files for path in (file, *file.parents)}


@pytest.fixture(scope="module")
def linked():
    targets = {
        (page.parent / link).resolve()
        for page in PAGES
        for link in re.findall(r"\]\(([^)#:\s]+)[)#\s]", page.read_text(encoding="utf-8"))
    }
    return {path for path in targets if path.is_relative_to(ROOT / "results")}


def test_every_link_into_the_results_leads_to_a_tracked_file(tracked, linked):
    assert linked
    assert linked - tracked == set()


def test_every_output_in_dvcs_lock_is_tracked(tracked):
    stages = yaml.safe_load((ROOT / "dvc.lock").read_text(encoding="utf-8"))["stages"]
    outputs = {ROOT / output["path"] for stage in stages.values() for output in stage["outs"]}
    assert outputs - tracked == set()
