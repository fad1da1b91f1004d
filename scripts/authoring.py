"""What ``make refresh`` keeps right in a chapter: numbers, links, closing notes and folding.

An author writes an equation's label, and links without text. An equation of the paper keeps the
paper's number, which the author gives as its tag. Here each of the others gets its name, and each
link its text. Closing cells then repeat whatever the links lead to, so that a notebook can be read
without the rest of the book.
"""

import copy
import posixpath
import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from bibliography import works
from nbformat import NotebookNode, from_dict, v4

from noisespec.book import _markup as markup
from noisespec.book._chapters import pages, tags

GENERATED = ["remove-cell", "generated"]
FOLDED = {"drawing", "remove-input", "hide-cell", "generated"}  # in JupyterLab
LINE_LENGTH = 98  # which a script's "# " brings to ruff's limit
HEADER = {
    "jupytext": {
        "formats": "ipynb,py:percent",
        "cell_metadata_filter": "tags,-all",
        "notebook_metadata_filter": "-jupytext.text_representation",
    },
    # The display name is the one that JupyterLab saves.
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
}
PAPERS_NUMBER = re.compile(r"\d\.\d|A\d")  # how 2.19 and A25 begin, and no name of ours does
ABOUT = """\
This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
edit the first code cell, and run all cells."""


@dataclass(frozen=True)
class Equation:
    chapter: str
    tag: str
    formula: str


def equations(chapters: Mapping[str, NotebookNode]) -> dict[str, Equation]:
    """Every numbered equation of the chapters, by label."""
    found: dict[str, Equation] = {}
    for chapter, notebook in chapters.items():
        ours = (f"{chapter.replace('_', ' ').capitalize()} {number}" for number in count(1))
        for match in markup.EQUATION.finditer(_prose(notebook)):
            if (label := match["label"]) in found:
                raise ValueError(
                    f"the label eq-{label} stands in both {found[label].chapter}.py and "
                    f"{chapter}.py; give one of the two equations another label"
                )
            tag = match["tag"] if PAPERS_NUMBER.match(match["tag"] or "") else next(ours)
            found[label] = Equation(chapter, tag, markup.formula(match))
    return found


def tidied(chapter: str, script: NotebookNode, known: dict[str, Equation]) -> NotebookNode:
    """The notebook that a chapter's script should give, without outputs."""
    notebook = copy.deepcopy(script)
    cells = [cell for cell in notebook.cells if not is_generated(cell)]
    headings = re.findall(r"^#+ (.*)", _prose(notebook), re.MULTILINE)

    def numbered(match: re.Match[str]) -> str:
        own = known[match["label"]]
        return _equation(match["label"], own.formula, own.tag, match["indent"])

    for cell in cells:
        if _is_markdown(cell):
            cell.source = markup.replace_equations(cell.source, numbered)
        try:
            cell.source = markup.replace_links(
                cell.source, lambda link: _link(link, known, headings)
            )
        except ValueError as error:
            raise ValueError(f"{chapter}.py: {error}") from None
    targets = list(dict.fromkeys(t for cell in cells for t in links(cell.source)))
    notebook.cells = [*cells, *_closing_cells(chapter, targets, known)]
    notebook.metadata.update(from_dict(HEADER))
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        if not _is_markdown(cell) and FOLDED & set(tags(cell)):
            cell.metadata.jupyter = {"source_hidden": True}
    return notebook


def links(text: str) -> list[str]:
    """The targets of the links that stay inside the book."""
    targets = []

    def note(link: re.Match[str]) -> str:
        targets.append(link["target"])
        return link[0]

    markup.replace_links(text, note)
    return targets


def _is_markdown(cell: NotebookNode) -> bool:
    return cell.cell_type == "markdown"


def is_generated(cell: NotebookNode) -> bool:
    return tags(cell) == GENERATED


def _prose(notebook: NotebookNode) -> str:
    written = [cell for cell in notebook.cells if not is_generated(cell)]
    return "\n".join(cell.source for cell in written if _is_markdown(cell))


def _equation(label: str, formula: str, tag: str, indent: str = "") -> str:
    lines = (f'<a id="eq-{label}"></a>', "$$", formula, rf"\tag{{{tag}}}", "$$")
    return textwrap.indent("\n".join(lines), indent)


def _link(link: re.Match[str], known: dict[str, Equation], headings: list[str]) -> str:
    """A link in its final form: a place in this notebook, with its text filled in."""
    text = link["text"]
    target = link["target"]
    if not target.startswith("#"):
        path, _, section = target.partition("#")
        page = posixpath.splitext(posixpath.normpath(f"chapters/{path}"))[0]
        target = f"#{page}/{section}".rstrip("/")
    kind, _, key = target.partition("-")
    if kind == "#eq" and key in known:
        text = f"({known[key].tag.removesuffix(markup.DAGGER)})"
    elif kind == "#cite" and key in works():
        if not text or re.search(r"\d{4}\)?$", text):
            before = link.string[: link.start()].rstrip()
            text = works()[key].cited(in_parentheses=before.endswith(("(", ");")))
    elif own := [h for h in headings if markup.slug(h) == markup.slug(target)]:
        target = f"#{own[0].replace(' ', '-')}"  # JupyterLab's anchor
    elif not ((place := markup.PAGE.fullmatch(target)) and place["page"] in pages()):
        raise ValueError(f"{link['target']} is no equation, reference, heading or page of the book")
    return f"[{text}]({target})"


def _wrapped(entry: str) -> str:
    """A reference as the rest of a list's item. Its first line leaves room for its anchor."""
    room = " " * (LINE_LENGTH // 2)
    options = {"subsequent_indent": "  ", "break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(entry, LINE_LENGTH, initial_indent=room, **options).lstrip()


def _closing_cells(
    chapter: str, targets: list[str], known: dict[str, Equation]
) -> Iterator[NotebookNode]:
    """What the links lead to, where the rest of the book is not at hand."""
    parts = ["## Notes", ABOUT]
    borrowed = [
        _equation(label, each.formula, each.tag)
        for label, each in known.items()
        if f"#eq-{label}" in targets and each.chapter != chapter
    ]
    cited = [
        f'- <a id="cite-{key}"></a>{_wrapped(work.entry)}'
        for key, work in works().items()
        if f"#cite-{key}" in targets
    ]
    if borrowed:
        parts += ["### Equations from other chapters", *borrowed]
    if cited:
        parts += ["### References", "\n".join(cited)]
    yield v4.new_markdown_cell("\n\n".join(parts), metadata={"tags": GENERATED})
    if others := [target[1:] for target in targets if markup.PAGE.fullmatch(target)]:
        code = "".join(["book.see_also(\n", *(f'    "{page}",\n' for page in others), ")"])
        yield v4.new_code_cell(code, metadata={"tags": GENERATED})
