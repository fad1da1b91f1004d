"""The three forms in which an executed chapter reaches a reader.

`lone` is a notebook to take away, `myst` is what Sphinx makes a page of the book from, and `html`
is a page that needs no other file and no network. A chapter marks its special outputs, such as
figures and the parameters, with a record in their metadata, and each form treats them by that
record's role.
"""

import base64
import copy
import re
from collections.abc import Iterator
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from string import Template
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode, v4
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ._chapters import record, tags
from ._markup import for_book, replace_equations
from ._tables import as_csv, rows_in

TEMPLATES = Path(__file__).parent / "templates"
# Vector output needs no font files, and the full bundle loads no extensions.
MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
DOWNLOADS = {"csv": "Numbers (CSV)", "svg": "Vector (SVG)"}
TABLES = "The tables behind this page:"
INSTALL = """\
> **To run this notebook,** install the `noisespec` library: `pip install .` in
> a clone of the book's repository. Then edit the parameters below, and run all cells."""


def outputs(notebook: NotebookNode) -> Iterator[NotebookNode]:
    return (output for cell in notebook.cells for output in cell.get("outputs", ()))


def figure_files(figure: dict[str, str], png: str) -> dict[str, bytes]:
    name = figure["name"]
    return {
        f"{name}.png": base64.b64decode(png),
        f"{name}.svg": figure["svg"].encode(),
        f"{name}.csv": figure["csv"].encode(),
    }


def table_files(notebook: NotebookNode) -> dict[str, str]:
    """Each table as CSV. A figure's own CSV file may have the table's bare name."""
    return {
        f"{table['name']}-table.csv": as_csv(rows_in(output), table["columns"])
        for output in outputs(notebook)
        if (table := record(output, "table"))
    }


def lone(notebook: NotebookNode) -> NotebookNode:
    """A copy that has no paired script, and says what it needs."""
    notebook = copy.deepcopy(notebook)
    notebook.metadata.pop("jupytext", None)
    for index, cell in enumerate(notebook.cells):
        if "parameters" in tags(cell):
            cell.source = re.sub(r"# fmt: o(n|ff)\n?", "", cell.source).strip()
            note = v4.new_markdown_cell(INSTALL, id="install", metadata={"tags": ["remove-cell"]})
            notebook.cells.insert(index, note)
            break
    return notebook


def _page(notebook: NotebookNode) -> NotebookNode:
    """A copy whose tables are offered as files at its foot, with the parameters' fold-out.

    That fold-out stands for the cells that set and check the parameters. If they are the reader's
    own, it comes straight after the title.
    """
    notebook = copy.deepcopy(notebook)
    files = table_files(notebook)
    cells = [c for c in notebook.cells if not {"parameters", "injected-parameters"} & set(tags(c))]
    if files:
        offer = {"noisespec": {"role": "files", "files": files}}
        output = v4.new_output("display_data", {"text/plain": ""}, metadata=offer)
        source = "# MyST-NB would skip a cell that has no source."
        cells.append(
            v4.new_code_cell(source, outputs=[output], metadata={"tags": ["remove-input"]})
        )
    for cell in [cell for cell in cells if cell.cell_type == "code"]:
        cell.outputs = [output for output in cell.outputs if not record(output, "table")]
        for report in filter(None, (record(output, "parameters") for output in cell.outputs)):
            cells.remove(cell)
            cell.metadata.tags = ["remove-input"]
            if report["changed"]:
                heading, _, cells[0].source = cells[0].source.partition("\n")
                cells[:0] = [v4.new_markdown_cell(heading), cell]
            else:
                cells.append(cell)
    notebook.cells = cells[:1]
    for cell in cells[1:]:
        last = notebook.cells[-1]
        if "hide-input" in tags(cell) and tags(cell) == tags(last) and not last.outputs:
            cell.source = f"{notebook.cells.pop().source}\n\n{cell.source}"  # one fold for both
        notebook.cells.append(cell)
    return notebook


def _contents_of_fold(cell: NotebookNode) -> str:
    return "the drawing" if "drawing" in tags(cell) else "the computation"


def myst(notebook: NotebookNode) -> NotebookNode:
    """The page, for Sphinx."""
    notebook = _page(notebook)
    notebook.metadata.mystnb = {"execution_mode": "off"}
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = for_book(cell.source)
        cell.metadata.mystnb = {
            "code_prompt_show": f"Show {_contents_of_fold(cell)}",
            "code_prompt_hide": f"Hide {_contents_of_fold(cell)}",
        }
    for output in outputs(notebook):
        if "text/markdown" in output.get("data", {}):
            output.data["text/markdown"] = for_book(output.data["text/markdown"])
    return notebook


def html(notebook: NotebookNode) -> str:
    """The page as one file. It keeps the closing notes, which stand in for the rest of the book."""
    shown = [
        cell
        for cell in _page(notebook).cells
        if "remove-cell" not in tags(cell) or {"generated", "columns"} & set(tags(cell))
    ]
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(MATHJAX)))
    return Template((TEMPLATES / "page.html").read_text("utf-8")).substitute(
        title=escape(shown[0].source.partition("\n")[0].lstrip("# ")),
        body="\n".join(part for cell in shown for part in _cell(cell)),
        light=_code_colours("default"),
        dark=_code_colours("github-dark"),
        mathjax=mathjax.read_text("utf-8"),
    )


def _code_colours(style: str) -> str:
    return "\n".join(HtmlFormatter(style=style).get_token_style_defs(".highlight"))


def _cell(cell: NotebookNode) -> Iterator[str]:
    if cell.cell_type == "markdown":
        yield _markdown(cell.source)
    if cell.cell_type != "code":
        return
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    if {"hide-input", "hide-cell"} & set(tags(cell)):
        summary = f"<summary>Show {_contents_of_fold(cell)}</summary>"
        yield f'<details class="code">{summary}{code}</details>'
    elif not {"remove-input", "generated"} & set(tags(cell)):
        yield code
    yield from (_output(output) for output in cell.outputs if not record(output, "caption"))


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if figure := record(output, "figure"):
        image = f"data:image/png;base64,{data['image/png']}"
        links = " · ".join(
            _download(text, f"{figure['name']}.{kind}", figure[kind])
            for kind, text in DOWNLOADS.items()
        )
        return (
            f'<figure><img src="{image}" alt="{escape(figure["alt"])}">'
            f"<figcaption>{_markdown(figure['caption'])}{links}</figcaption></figure>"
        )
    if offer := record(output, "files"):
        links = ", ".join(_download(name, name, text) for name, text in offer["files"].items())
        return f"<p>{TABLES} {links}.</p>"
    if "text/markdown" in data:
        return _markdown(data["text/markdown"])
    if "image/png" in data:
        return f'<figure><img src="data:image/png;base64,{data["image/png"]}" alt=""></figure>'
    return f"<pre>{escape(data.get('text/plain', output.get('text', '')))}</pre>"


def _download(text: str, file: str, content: str) -> str:
    address = f"data:application/octet-stream;base64,{base64.b64encode(content.encode()).decode()}"
    return f'<a download="{file}" href="{address}">{text}</a>'


def _markdown(text: str) -> str:
    def formula(latex: str, options: dict[str, Any]) -> str:
        return escape(rf"\[{latex}\]" if options["display_mode"] else rf"\({latex}\)")

    def anchored(heading: re.Match[str]) -> str:
        return f'<h{heading[1]} id="{heading[2].replace(" ", "-")}">{heading[2]}<'

    def coloured(code: str, language: str, _: str) -> str:
        if language != "python":
            return ""  # which leaves it plain
        spans = highlight(code, PythonLexer(), HtmlFormatter(nowrap=True))
        return f'<pre class="highlight">{spans}</pre>'

    parser = MarkdownIt(options_update={"highlight": coloured})
    parser.enable("table").use(dollarmath_plugin, renderer=formula)
    # A formula is a block only after a blank line.
    text = replace_equations(text, lambda found: found[0].replace("</a>", "</a>\n", 1))
    return re.sub(r"<h(\d)>([^<]*)<", anchored, parser.render(text))
