"""The default build gives the outputs that the notebooks store, by the rules that nbval is given.

So each chapter is run once for both checks. ``make nbval`` runs each in a kernel of its own.
"""

import nbformat
import pytest
from stored_outputs import differences

import noisespec.book
from noisespec.book import _opening
from noisespec.book._chapters import chapters, notebook_path, tags
from support import ROOT


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


@pytest.mark.slow
@pytest.mark.parametrize("chapter", chapters())
def test_the_build_gives_the_stored_outputs(book, chapter):
    built = code_cells(book / "_sources" / "chapters" / f"{chapter}.ipynb")
    for fresh, stored in zip(built, code_cells(notebook_path(chapter)), strict=True):
        if "generated" not in tags(stored):  # its links are for a checkout, as below
            assert not differences(fresh.outputs, stored.outputs), stored.source


@pytest.mark.parametrize("chapter", chapters())
def test_the_stored_links_are_those_of_a_checkout(chapter, monkeypatch):
    shown = []
    monkeypatch.setattr(_opening, "publish_display_data", shown.append)
    monkeypatch.chdir(ROOT / "chapters")
    closing = [cell for cell in code_cells(notebook_path(chapter)) if "generated" in tags(cell)]
    for cell in closing:
        exec(cell.source, {"book": noisespec.book})
    assert shown == [output.data for cell in closing for output in cell.outputs] != []
