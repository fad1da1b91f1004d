"""The Sphinx extension, which `setup` at the end connects.

At every build it runs the chapters afresh and hands Sphinx the results, and the notebooks that the
pages offer for download carry those results too. Its directives write the parts of pages that come
from the code, and a few last hooks mend details of the typesetting. `_latex` adapts it for print,
and `_scripts` supplies the search and the downloads.
"""

import gc
import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util.docutils import SphinxDirective

from .._model.checks import choice
from .._montecarlo.runner import cores
from . import _latex
from ._chapters import chapters, pages, record
from ._copies import TEMPLATES, lone, myst, outputs
from ._markup import DAGGER, literal
from ._pairs import require_in_sync
from ._parameters import meanings
from ._running import GARBAGE_THRESHOLD, BuildError, run
from ._scripts import Places, wrap_downloads

STATIC = Path(__file__).parent / "static"
PACKAGES = ("noisespec", "numpy", "scipy", "iminuit", "mpmath", "matplotlib", "jupyter-book")
BUILDERS = ("html", "dirhtml", "latex", "linkcheck")  # singlehtml loses a subfolder's images
CLONE = "a clone of the book's repository"
LAST = 900  # a priority that comes after the theme's style sheets and every other hook


class ChapterError(SphinxError):
    category = "Chapter error"


class Notebooks(dict[str, nbformat.NotebookNode]):
    """The chapters by page. They run side by side, where MyST-NB would take them one at a time."""

    def execute(self, app: Sphinx, env: BuildEnvironment, to_read: list[str]) -> None:
        for page in to_read:
            if (path := Path(env.doc2path(page))).suffix == ".ipynb":
                self[page] = nbformat.read(path, 4)
        to_read.sort(key=lambda page: page not in self)  # the build's record needs them
        if app.config.nb_execution_mode != "off":
            named = {Path(page).name: notebook for page, notebook in self.items()}
            try:
                run(named, Path(app.srcdir, "chapters"))
            except BuildError as error:
                raise ChapterError(f"{error.__cause__ or ''}\n{error}") from None

    def read(self, app: Sphinx, page: str, source: list[str]) -> None:
        if notebook := self.get(page):
            source[0] = nbformat.writes(myst(notebook))
            seconds = notebook.metadata.get("papermill", {}).get("duration", 0.0)
            for output in outputs(notebook):
                if report := record(output, "parameters"):
                    app.env.metadata[page]["noisespec"] = {**report, "seconds": seconds}
        source[0] = _with_address(app, source[0])

    def write_downloads(self, app: Sphinx, error: Exception | None) -> None:
        for page, notebook in self.items():
            download = Path(app.outdir, "_sources", f"{page}.ipynb")
            if not error and download.exists():
                download.write_text(_with_address(app, nbformat.writes(lone(notebook))), "utf-8")


def explorer_html() -> str:
    """The explorer in one piece. It computes in the browser: five sliders outgrow a table."""
    style, page, model, view = (
        (TEMPLATES / f"explorer.{part}").read_text("utf-8")
        for part in ("css", "html", "model.js", "js")
    )
    return (
        f'<style>{style}</style>{page}<script>(() => {{"use strict";\n{model}{view}}})();</script>'
    )


class Explorer(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        return [nodes.raw("", explorer_html(), format="html")]


class ChapterParameters(SphinxDirective):
    """A table of every parameter, and the chapters that take it."""

    def run(self) -> list[nodes.Node]:
        lines = ["| Parameter | Meaning | Chapters |", "|---|---|---|"]
        for name, meaning in meanings(*chapters()).items():
            takers = [chapter for chapter, own in chapters().items() if name in own]
            others = [chapter for chapter in chapters() if chapter not in takers]
            if not others:
                users = "all"
            elif len(others) < len(takers):
                users = f"all but {_chapter_links(others)}"
            else:
                users = _chapter_links(takers)
            lines.append(f"| `{name}` | {meaning} | {users} |")
        return self.parse_text_to_nodes("\n".join(lines))


def _chapter_links(names: list[str]) -> str:
    return ", ".join(f"[{name}](/chapters/{name}.ipynb)" for name in names)


class BuildRecord(SphinxDirective):
    """The software, and each chapter's parameters and run time."""

    def run(self) -> list[nodes.Node]:
        versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
        machine = f"{platform.system()} ({platform.machine()}), {cores()} cores"
        lines = [f"**Software.** Python {platform.python_version()} on {machine}; {versions}.", ""]
        total = 0.0
        for chapter in chapters():
            page = f"chapters/{chapter}"
            if report := self.env.metadata[page].get("noisespec"):
                total += report["seconds"]
                settings = [
                    literal(f"{name} = {value}")
                    + (" (changed)" if name in report["changed"] else "")
                    for name, value in report["values"].items()
                ]
                heading = f"{{doc}}`/{page}`: {report['seconds']:.1f} s"
                lines += [heading, f": {', '.join(settings)}", ""]
        lines.append(f"**Run time.** The chapters, run side by side, add up to {total:.0f} s.")
        return self.parse_text_to_nodes("\n".join(lines))


def _offer_repository(app: Sphinx, config: Config) -> None:
    """The theme's buttons need a repository, and fail without one."""
    theme = config.html_theme_options
    if theme.get("repository_url"):
        theme.update(use_repository_button=True, use_source_button=True)
    else:
        theme["launch_buttons"] = {}


def _with_address(app: Sphinx, text: str) -> str:
    address = app.config.html_theme_options.get("repository_url")
    return text.replace(CLONE, f"a clone of <{address}>") if address else text


def _prepare(app: Sphinx) -> None:
    try:
        choice("the book's builder", app.builder.name, BUILDERS)
        for page in pages():
            require_in_sync(Path(app.srcdir, f"{page}.py"))
    except ValueError as error:  # Sphinx would bury any other exception in a traceback
        raise SystemExit(f"noisespec: error: {error}") from None
    app.config.html_static_path.append(str(STATIC))
    if app.builder.name == "latex":
        app.connect("doctree-read", _latex.adapt, priority=LAST)
    elif app.builder.format == "html":
        places = Places()
        app.connect("doctree-resolved", places.collect)
        app.connect("html-page-context", places.offer)
        app.connect("build-finished", wrap_downloads, priority=LAST)


def _everything_is_outdated(app: Sphinx, env: BuildEnvironment, *_: Any) -> list[str]:
    """Sphinx cannot see that a chapter depends on the library."""
    return list(env.found_docs)


def _name_equations(app: Sphinx, page: nodes.document) -> None:
    """Call each equation by its tag, in place of the number that Sphinx has counted.

    The link to an equation's erratum is marked too, for the style sheet.
    """
    known = app.env.domaindata["math"]["objects"]
    for equation in page.findall(nodes.math_block):
        formula, _, tag = equation.astext().partition(r"\tag{")
        if name := tag.strip().removesuffix("}"):
            equation[:] = [nodes.Text(formula)]
            equation["number"] = name
            known[equation["label"]] = (app.env.docname, name.removesuffix(DAGGER))
    for paragraph in page.findall(nodes.paragraph):
        if paragraph.astext().startswith(DAGGER):
            paragraph["classes"].append("erratum")


def _hide_private_paths(
    app: Sphinx, kind: str, name: str, member: Any, options: Any, lines: list[str]
) -> None:
    """Napoleon names an attribute's type by the module that defines it."""
    lines[:] = [re.sub(r"\bnoisespec\._(?:\w+\.)+", "", line) for line in lines]


def setup(app: Sphinx) -> dict[str, Any]:
    app.require_sphinx((7, 4))
    gc.set_threshold(GARBAGE_THRESHOLD)

    # What the pages can use.
    app.add_directive("build-record", BuildRecord)
    app.add_directive("chapter-parameters", ChapterParameters)
    app.add_directive("explorer", Explorer)
    app.add_css_file("noisespec.css", priority=LAST)

    # Check the sources, run every chapter afresh, and hand Sphinx the results.
    app.connect("config-inited", _offer_repository)
    app.connect("builder-inited", _prepare)
    app.connect("env-get-outdated", _everything_is_outdated)
    notebooks = Notebooks()
    app.connect("env-before-read-docs", notebooks.execute)
    app.connect("source-read", notebooks.read)
    app.connect("build-finished", notebooks.write_downloads)

    # Details of the typesetting.
    app.connect("doctree-read", _name_equations)
    app.connect("autodoc-process-docstring", _hide_private_paths, priority=LAST)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
