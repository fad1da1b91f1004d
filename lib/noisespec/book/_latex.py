"""What the printed book needs that the pages do not. Its style is in ``_config.yml``.

Paper cannot fold or link to a file. So derivations and solutions stand open under their titles,
and folded code, downloads and the pages about our tools are left out.
"""

import math
import re
from html import unescape

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

LEFT_OUT = ("Using the tools", "For contributors")  # parts, by their captions in _toc.yml
EXPLORER = "chapters/explorer"  # which is nothing without its sliders
LONG_TABLE = 1000  # characters, or about a third of a page


def adapt(app: Sphinx, page: nodes.document) -> None:
    for node in list(page.findall(nodes.Element)):
        if _is_for_the_screen(node):
            node.parent.remove(node)
        elif isinstance(node, nodes.raw) and "details" in node.astext():
            node.replace_self(_open_fold(node.astext()))
        elif isinstance(node, nodes.math_block) and node.get("label"):
            _tag(node)
        elif isinstance(node, nodes.table) and len(node.astext()) > LONG_TABLE:
            _let_break(node)
        elif node.get("reftarget", "").startswith("cite-"):  # other links get a page number
            node.replace_self(node.children)
    if app.env.docname == app.config.root_doc:
        _arrange_parts(page)


def _is_for_the_screen(node: nodes.Element) -> bool:
    if node.get("nb_element") == "cell_code_source":
        return "hide_mode" in node.parent
    if node.get("nb_element") == "cell_code_output":
        return bool(re.fullmatch(r'(?s)<details class="parameters">.*</details>\s*', node.astext()))
    return isinstance(node, nodes.legend) or "tables" in node["classes"]  # downloads


def _latex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")


def _open_fold(html: str) -> list[nodes.Node]:
    """What stands for the HTML that begins a fold-out, or that ends one."""
    if title := re.search("<summary>(.*)</summary>", html):
        return [_latex(r"\begin{fold}"), nodes.rubric(text=unescape(title[1]))]
    return [_latex(r"\end{fold}")]


def _tag(equation: nodes.math_block) -> None:
    """LaTeX would count the equations afresh."""
    label = f"equation:{equation['docname']}:{equation['label']}"
    tagged = rf"{equation.astext().strip()}\tag{{{equation['number']}}}\label{{{label}}}"
    equation.replace_self(_latex(rf"\begin{{equation}}{tagged}\end{{equation}}"))


def _let_break(table: nodes.table) -> None:
    """A table runs over pages only with given widths. Short columns get more than their share."""
    table["classes"] = ["longtable", "colwidths-given"]
    for index, column in enumerate(table.findall(nodes.colspec)):
        length = sum(len(row[index].astext()) for row in table.findall(nodes.row))
        column["colwidth"] = math.isqrt(length)


def _arrange_parts(home: nodes.document) -> None:
    """Make the home page the first chapter. Sphinx takes the first title for the book's own."""
    book = nodes.section("", nodes.title(text="Book"), home.next_node(nodes.section))
    for part in list(home.findall(addnodes.toctree)):
        part.parent.remove(part)
        part["includefiles"] = [page for page in part["includefiles"] if page != EXPLORER]
        if part["caption"] not in LEFT_OUT:
            book += [_latex(rf"\part{{{part['caption']}}}"), part]
    home[:] = [book]
