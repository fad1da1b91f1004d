"""The chapters' Markdown, which JupyterLab and the book must both understand."""

import json
import re

import authoring
import bibliography
import jupytext
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from noisespec.book._chapters import chapters
from noisespec.book._markup import for_book, literal, literal_block
from support import ROOT

CHAPTERS = ROOT / "chapters"
HEADER = (ROOT / "chapters/rescaling.py").read_text("utf-8").partition("# %%")[0]
ONLY_MYST = r"\{[a-z:]+\}`|:::|```\{|\$\$ +\(|^: |^\([\w-]+\)=|\[\]\("


def equations(folder):
    scripts = sorted(folder.glob("*.py"))
    if folder == CHAPTERS:
        scripts = [folder / f"{name}.py" for name in chapters()]
    return authoring.equations({script.stem: jupytext.read(script) for script in scripts})


def tidied(script, known):
    return authoring.tidied(script.stem, jupytext.read(script), known)


@pytest.fixture(scope="module")
def known():
    return equations(ROOT / "chapters")


def stored(chapter):
    return json.loads((ROOT / "chapters" / f"{chapter}.ipynb").read_text("utf-8"))["cells"]


def markdown(cells):
    written = [cell["source"] for cell in cells if cell["cell_type"] == "markdown"]
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    computed = [output.get("data", {}).get("text/markdown", "") for output in outputs]
    return "\n\n".join(map("".join, written + computed))


@pytest.mark.parametrize("chapter", chapters())
def test_numbers_notes_and_folding_are_up_to_date(chapter, known):
    def content(cells):
        return [("".join(cell["source"]), cell["metadata"].get("jupyter")) for cell in cells]

    expected = tidied(ROOT / "chapters" / f"{chapter}.py", known).cells
    assert content(stored(chapter)) == content(expected), f"run: make refresh CHAPTERS={chapter}"


@pytest.mark.parametrize("chapter", chapters())
def test_a_notebook_is_plain_markdown_and_its_links_stay_inside(chapter):
    cells = stored(chapter)
    text = markdown(cells)
    assert not re.findall(f".*(?:{ONLY_MYST}).*", text, re.MULTILINE)
    assert text.count("</summary>\n\n") == text.count("\n\n</details>") == text.count("<details")
    anchors = re.findall('<a id="([^"]+)">', text)
    assert len(anchors) == len(set(anchors))
    anchors += [title.replace(" ", "-") for title in re.findall("^#+ (.*)", text, re.MULTILINE)]
    body = markdown([cell for cell in cells if "generated" not in cell["metadata"].get("tags", ())])
    assert set(authoring.links(body)) <= {f"#{anchor}" for anchor in anchors}


def write(folder, name, text):
    body = "\n".join(f"# {line}".rstrip() for line in text.splitlines())
    (folder / f"{name}.py").write_text(f"{HEADER}# %% [markdown]\n{body}\n", "utf-8")
    return folder / f"{name}.py"


def test_refresh_fills_in_what_an_author_leaves_out(tmp_path):
    others = (("a", ""), ("p", r"\tag{2.4†}"), ("b", r"\tag{9}"))
    write(tmp_path, "how_long", "\n\n".join(f'<a id="eq-{x}"></a>\n$${x}{t}$$' for x, t in others))
    script = write(
        tmp_path,
        "new",
        '## A part\n\n<a id="eq-c"></a>\n$$c$$\n\n'
        "[](#eq-c) [(7)](#eq-b) [](#eq-p) `[](#eq-c)` [](#cite-ng2016) "
        "([](#cite-ng2016)) [it](#cite-ng2016) [x](../docs/limits.md#chapters) [y](#a-part)",
    )
    notebook = tidied(script, equations(tmp_path))
    text, notes, pages = (cell.source for cell in notebook.cells)
    assert text == (
        '## A part\n\n<a id="eq-c"></a>\n$$\nc\n\\tag{New 1}\n$$\n\n'
        "[(New 1)](#eq-c) [(How long 2)](#eq-b) [(2.4)](#eq-p) "
        "`[](#eq-c)` [Ng et al. (2016)](#cite-ng2016) ([Ng et al., 2016](#cite-ng2016)) "
        "[it](#cite-ng2016) [x](#docs/limits/chapters) [y](#A-part)"
    )
    assert "b\n\\tag{How long 2}" in notes and "p\n\\tag{2.4†}" in notes and "eq-a" not in notes
    assert bibliography.works()["ng2016"].entry in " ".join(notes.split())
    assert '"docs/limits/chapters"' in pages
    jupytext.write(notebook, script, fmt="py:percent")
    again = tidied(script, equations(tmp_path))
    assert [cell.source for cell in again.cells] == [text, notes, pages]
    assert for_book(text).startswith(
        "## A part\n\n$$\nc\\tag{New 1}\n$$ (c)\n\n{eq}`c` {eq}`b` {eq}`p` `[](#eq-c)`"
    )


@pytest.mark.parametrize("target", ["#eq-gone", "#cite-gone", "gone.ipynb", "#gone"])
def test_refresh_names_a_link_to_nowhere(tmp_path, target):
    with pytest.raises(ValueError, match=f"new.py: {target} is no"):
        tidied(write(tmp_path, "new", f"[text]({target})"), {})


def test_refresh_refuses_a_label_that_is_taken(tmp_path):
    for name in ("one", "two"):
        write(tmp_path, name, '<a id="eq-a"></a>\n$$a$$')
    with pytest.raises(ValueError, match="eq-a stands in both one.py and two.py"):
        equations(tmp_path)


PIECES = ["`", "``", " ", "\n", "a", "<i>", "$$", "[x](#eq-ou)", '\n<a id="eq-z"></a>$$z$$']


@given(st.lists(st.sampled_from(PIECES)).map("".join).filter(str.strip))
def test_a_readers_text_stays_text(text):
    span, block = literal(text), literal_block(text)
    assert for_book(f"{span}\n\n{block}") == f"{span}\n\n{block}"
    (code,) = MarkdownIt().parseInline(span)[0].children
    assert (code.type, code.content.split()) == ("code_inline", text.split())
    assert [(each.type, each.content) for each in MarkdownIt().parse(block)] == [
        ("fence", f"{text}\n")
    ]


def test_the_list_of_references_is_up_to_date():
    listed = (ROOT / "chapters/references.md").read_text("utf-8")
    assert listed == bibliography.page(), "run make refresh"
    assert all(f"(cite-{key})=" in listed for key in bibliography.works())
