"""Every chapter is laid out as docs/chapters.md says, for a reader who opens it to change it."""

import ast
import json
import re
from functools import cache

import nbformat
import pytest

from noisespec.book._chapters import chapters, notebook_path, record, tags
from noisespec.book._copies import outputs

SCREEN = 40  # lines of code
SAYS_OR_DRAWS = r"\bsay\(|book\.(show|table|panels|listing)\("
# A parameter that is a list gives each row one of its values.
SETTINGS = {"snr", "duration", "variance", "efficiency", "background", "readout"}
SETTINGS |= {name for parameters in chapters().values() for name in parameters}

each_chapter = pytest.mark.parametrize("chapter", chapters())


@cache
def notebook(chapter):
    return nbformat.read(notebook_path(chapter), 4)


def code_cells(chapter):
    cells = [cell for cell in notebook(chapter).cells if cell.cell_type == "code"]
    return [cell for cell in cells if not {"parameters", "generated"} & set(tags(cell))]


def is_folded(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


def stored_tables(chapter):
    """The names of each table's columns."""
    tables = filter(None, (record(output, "table") for output in outputs(notebook(chapter))))
    return {
        table["name"]: {*json.loads(table["rows"][0])[1:], *json.loads(table["throughout"][0])}
        for table in tables
    }


@each_chapter
def test_a_cell_fits_a_screen_and_has_one_job(chapter):
    for cell in code_cells(chapter):
        assert len([line for line in cell.source.splitlines() if line.strip()]) <= SCREEN, (
            cell.source
        )
        assert is_folded(cell) or not re.search(SAYS_OR_DRAWS, cell.source), cell.source
        assert not (is_folded(cell) and "book.publish(" in cell.source), cell.source
        assert ("drawing" in tags(cell)) >= ("book.show(" in cell.source), cell.source
        assert "execute_result" not in [output.output_type for output in cell.outputs], cell.source
        assert not is_folded(cell) or cell.source.startswith("# "), "JupyterLab shows this line"


@each_chapter
def test_no_choice_hides_in_a_sentence_and_no_name_is_private(chapter):
    for cell in code_cells(chapter):
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.JoinedStr):
                assert not [each for each in ast.walk(node) if isinstance(each, ast.IfExp)]
            if isinstance(node, ast.Import | ast.ImportFrom | ast.Attribute):
                assert not re.search(r"[. ]_[a-z]", ast.unparse(node).rpartition(")")[2])


@each_chapter
def test_the_page_shows_no_code_before_its_main_figure(chapter):
    cells = code_cells(chapter)
    first = next((i for i, cell in enumerate(cells) if "book.show(" in cell.source), 1)
    assert all({"hide-input", "remove-input"} & set(tags(cell)) for cell in cells[: first + 1])


@each_chapter
def test_every_table_and_column_is_explained(chapter):
    tables = stored_tables(chapter)
    assert chapter in tables and all(name.startswith(chapter) for name in tables)
    (account,) = [cell.source for cell in notebook(chapter).cells if "columns" in tags(cell)]
    _, *parts = re.split(r"(?m)^\*\*`(\w+)`\*\*", account)
    explained = dict(zip(parts[::2], parts[1::2], strict=True))
    assert set(tables) <= set(explained)
    for name, columns in tables.items():
        items = re.findall(r"(?m)^- ((?:`\w+`,?\s*)+):", explained[name])
        listed = set(re.findall(r"\w+", " ".join(items)))
        assert columns - SETTINGS <= listed <= columns, name
