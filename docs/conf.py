"""Sphinx settings. The source is the whole repository, so that links work on the site and on disk."""

import shutil
from pathlib import Path
from typing import Any

import tycoon

DOCS = Path(__file__).parent
# The sidebar. A page of docs/ that is not named here is added to "Reference".
SECTIONS = {
    "Using it": ["choosing", "gallery/index", "analyze", "files", "method", "tracks", "troubleshooting"],
    "The benchmark": [
        "tutorial",
        "python",
        "matlab",
        "experiments",
        "studies",
        "reports",
        "bundle",
        "recordings",
        "cluster",
    ],
    "What it found": ["results", "stress", "speed"],
    "Reference": ["baselines", "ridges", "signals", "metrics", "api", "contributing"],
}

project, release = "Tycoon", tycoon.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_gallery.gen_gallery"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/gallery/*.rst", "results/*/table.md"]
# The published tables are reached by links, not from the sidebar.
suppress_warnings = ["toc.not_included"]
myst_heading_anchors = 4
default_role = "literal"

autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

sphinx_gallery_conf = {
    "examples_dirs": "docs/examples",
    "gallery_dirs": "docs/gallery",
    "within_subsection_order": "FileNameSortKey",
    "run_stale_examples": True,
    "abort_on_example_error": True,
    "download_all_examples": False,
    "write_computation_times": False,
    "show_signature": False,
}

html_theme = "furo"
html_title = f"Tycoon {release}"
html_copy_source = html_show_copyright = False


def _add_sidebar(app: Any, name: str, source: list[str]) -> None:
    if name != root_doc:
        return
    named = {page for pages in SECTIONS.values() for page in pages}
    others = sorted({path.stem for path in DOCS.glob("*.md")} - named)
    for caption, pages in SECTIONS.items():
        entries = [f"docs/{page}" for page in pages + (others if caption == "Reference" else [])]
        listed = "\n".join(entry for entry in entries if entry in app.env.found_docs)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n{listed}\n```\n"


def _folder_as_text(app: Any, env: Any, link: Any, text: Any) -> Any:
    """A folder has no page. Any other link that leads nowhere still fails the build."""
    folder = DOCS.parent / Path(link.get("refdoc", "")).parent / link["reftarget"]
    return text if link["reftype"] == "myst" and folder.is_dir() else None


def _add_index(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Any) -> None:
    app.connect("source-read", _add_sidebar)
    app.connect("missing-reference", _folder_as_text)
    app.connect("build-finished", _add_index)
