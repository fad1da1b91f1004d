"""Jupyter Book's other builders, and a published book's repository, on a book of one chapter."""

import json
import re

import jupytext
import pytest
from nbformat import v4

from support import BIN, run, succeed

pytestmark = pytest.mark.slow

ADDRESS = "https://gitlab.example/a-group/a-book"
CONTENTS = """\
format: jb-book
root: chapters/index
parts:
  - caption: Reference
    chapters:
      - file: chapters/references
      - file: chapters/notes
  - caption: Using the tools
    chapters:
      - file: chapters/manual
      - file: docs/rerunning
"""
TABLE = "| A | B |\n|---|---|\n" + 20 * f"| short | {'long ' * 20}|\n"
PROSE = r"""
<a id="eq-theirs"></a>
$$
a = b
\tag{2.4†}
$$

<a id="eq-ours"></a>
$$
c = d
\tag{Index 1}
$$

See [the manual](manual.md), and [Ng et al. (2016)](#cite-ng2016).

<details>
<summary>Solution &amp; more</summary>

It is 50% of that.

</details>
"""


@pytest.fixture
def source(small_checkout):
    chapters = small_checkout / "chapters"
    (small_checkout / "_toc.yml").write_text(CONTENTS)
    (chapters / "notes.md").write_text("# Notes\n\nBy {eq}`theirs` and {eq}`ours`.\n\n" + TABLE)
    (chapters / "manual.md").write_text("# Manual\n\nType this.\n")
    chapter = jupytext.read(chapters / "index.ipynb")
    opening, _, drawing = chapter.cells.pop().source.partition("figure, ")
    chapter.cells += [
        v4.new_code_cell(opening),
        v4.new_code_cell(f"figure, {drawing}"),
        v4.new_markdown_cell(PROSE.strip()),
        v4.new_code_cell("folded = 1", metadata={"tags": ["hide-input"]}),
        v4.new_code_cell("shown = 1"),
    ]
    jupytext.write(chapter, chapters / "index.ipynb")
    (chapters / "index.py").unlink()
    return small_checkout


def build(source, builder, command=succeed):
    options = ["-W", "--builder", builder]
    return command(BIN / "jupyter-book", "build", source, *options, PYTHONPATH=str(source / "lib"))


def test_a_published_book_in_folders_keeps_its_names_and_gives_its_repository(source):
    config = source / "_config.yml"
    config.write_text(config.read_text().replace('url: ""', f"url: {ADDRESS}"))
    build(source, "dirhtml")
    site = source / "_build/dirhtml"
    notes = (site / "chapters/notes/index.html").read_text("utf-8")
    assert re.findall(r'#equation-\w+">([^<]*)', notes) == ["(2.4)", "(Index 1)"]
    home = (site / "chapters/index.html").read_text("utf-8")
    assert re.findall(r'"eqno">([^<]*)', home) == ["(2.4†)", "(Index 1)"]
    files = re.findall(r'(?:src|href)="(\.\./_[^"?#]*)', home)
    assert len(files) > 10 and all((site / "chapters" / name).is_file() for name in files)
    assert f'href="{ADDRESS}/-/blob/main/chapters/index.ipynb' in home
    assert re.search(r'href="https://mybinder.org/[^"]*a-book/main\?urlpath=lab/tree/chap', home)
    assert f'a clone of <a class="reference external" href="{ADDRESS}">' in home
    download = json.loads((site / "_sources/chapters/index.ipynb").read_text("utf-8"))
    assert f"a clone of <{ADDRESS}>" in json.dumps(download["cells"])


def test_the_printed_book_keeps_what_a_student_needs(source):
    build(source, "latex")
    text = (
        (source / "_build/latex/noisespec.tex").read_text("utf-8").partition("begin{document}")[2]
    )
    divisions = re.findall(r"\\(?:part|chapter)\{(.*)\}", text)
    assert divisions == ["A small chapter", "Reference", "References", "Notes"]
    assert re.findall(r"\\tag\{(.*?)\}", text) == ["2.4†", "Index 1"]
    labels = set(re.findall(r"\\label\{(equation:.*?)\}", text))
    assert set(re.findall(r"\\eqref\{(.*?)\}", text)) == labels and len(labels) == 2
    (fold,) = re.findall(r"\\begin\{fold\}(.*)\\end\{fold\}", text, re.DOTALL)
    assert r"Solution \& more" in fold and r"50\% of that" in fold
    assert re.search(r"begin\{longtable\}\{\\X\{10\}\{54\}\\X\{44\}", text)
    assert "shown" in text and "the manual" in text and "A caption." in text
    assert not re.findall("folded|CSV|csv|noisespec rerun|Type this|chapters/manual", text)


def test_a_builder_that_would_lose_the_figures_is_refused_in_one_line(source):
    result = build(source, "singlehtml", run)
    (message,) = result.stderr.splitlines()
    assert result.returncode and "'singlehtml'" in message and "'dirhtml'" in message
