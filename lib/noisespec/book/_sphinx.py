"""The Sphinx extension: fresh results at every build, and downloads that carry them."""

import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError

from ._chapters import require_in_sync
from ._copies import lone, myst, outputs, record
from ._directives import DIRECTIVES
from ._markup import equation_name
from ._running import BuildError, run

STATIC = Path(__file__).parent / "static"


class ChapterError(SphinxError):
    category = "Chapter error"


class Notebooks:
    """Runs the chapters side by side, where MyST-NB would take them one at a time."""

    def __init__(self) -> None:
        self.by_page: dict[str, nbformat.NotebookNode] = {}

    def execute(self, app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
        paths = {page: Path(env.doc2path(page)) for page in pages}
        self.by_page = {
            page: nbformat.read(path, 4) for page, path in paths.items() if path.suffix == ".ipynb"
        }
        pages.sort(key=lambda page: page not in self.by_page)  # the build's record needs them
        if app.config.nb_execution_mode != "off":
            named = {Path(page).name: notebook for page, notebook in self.by_page.items()}
            try:
                run(named, Path(app.srcdir, "chapters"))
            except BuildError as error:
                raise ChapterError(f"{error.__cause__ or ''}\n{error}") from None

    def read(self, app: Sphinx, page: str, source: list[str]) -> None:
        if notebook := self.by_page.get(page):
            source[0] = nbformat.writes(myst(notebook))
            seconds = notebook.metadata.get("papermill", {}).get("duration", 0.0)
            for output in outputs(notebook):
                if report := record(output, "parameters"):
                    app.env.metadata[page]["noisespec"] = {**report, "seconds": seconds}

    def write_downloads(self, app: Sphinx, error: Exception | None) -> None:
        for page, notebook in self.by_page.items():
            download = Path(app.outdir, "_sources", f"{page}.ipynb")
            if not error and download.exists():
                nbformat.write(lone(notebook), download)


def _prepare(app: Sphinx) -> None:
    try:
        for script in Path(app.srcdir).glob("chapters/*.py"):
            require_in_sync(script)
    except ValueError as error:  # Sphinx would bury any other exception in a traceback
        raise SystemExit(f"noisespec: error: {error}") from None
    app.config.html_static_path.append(str(STATIC))


def _everything_is_outdated(app: Sphinx, env: BuildEnvironment, *_: Any) -> list[str]:
    """Sphinx cannot see that a chapter depends on the library."""
    return list(env.found_docs)


def _name_equations(app: Sphinx, page: nodes.document, name: str) -> None:
    """Each page counts its equations from 1, so a reference from elsewhere names the page."""
    for link in page.findall(nodes.reference):
        if place := re.search(r"(\w+)\.html#equation-", link.get("refuri", "")):
            link[:] = [nodes.Text(f"({equation_name(place[1], link.astext().strip('()'))})")]


def _bind_punctuation(app: Sphinx, page: nodes.document, name: str) -> None:
    """Browsers break a line after any formula, which can leave its full stop alone on the next."""
    for formula in list(page.findall(nodes.math)):
        parent = formula.parent
        place = parent.index(formula)
        text = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(text, nodes.Text) and (marks := re.match(r"[.,:;?)]+", text)):
            bound = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [bound, nodes.Text(text[marks.end() :])]


def _hide_private_paths(
    app: Sphinx, kind: str, name: str, member: Any, options: Any, lines: list[str]
) -> None:
    """Napoleon names an attribute's type by the module that defines it."""
    lines[:] = [re.sub(r"\bnoisespec\._(?:\w+\.)+", "", line) for line in lines]


def setup(app: Sphinx) -> dict[str, Any]:
    app.require_sphinx((7, 4))
    for name, directive in DIRECTIVES.items():
        app.add_directive(name, directive)
    app.add_css_file("noisespec.css", priority=900)
    app.connect("builder-inited", _prepare)
    app.connect("env-get-outdated", _everything_is_outdated)
    notebooks = Notebooks()
    app.connect("env-before-read-docs", notebooks.execute)
    app.connect("source-read", notebooks.read)
    app.connect("build-finished", notebooks.write_downloads)
    app.connect("doctree-resolved", _name_equations)
    app.connect("doctree-resolved", _bind_punctuation)
    app.connect("autodoc-process-docstring", _hide_private_paths, priority=900)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
