"""A reader's edits: a chapter that is saved half-finished, and a new one from the recipe."""

import re
import shutil
import sys

import nbformat
import pytest

from noisespec import book
from noisespec._cli.main import main
from noisespec.book import _chapters, _opening
from noisespec.book._chapters import chapters, tags
from noisespec.book._parameters import settings
from support import BIN, ROOT, succeed

FISHER = chapters()["fisher"]
MISTAKES = ["efficiency = 80", "snrs = np.geomspace(0.1, 10, 3)", "snrs = [1 2]", "exit()", None]


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Adds a line to the parameters of a copy of fisher.ipynb. None damages the file itself."""
    shutil.copytree(ROOT / "chapters", tmp_path / "chapters")
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    shutil.copy(ROOT / "_toc.yml", tmp_path)
    monkeypatch.setattr(_chapters, "source_folder", lambda: tmp_path)
    monkeypatch.setattr("warnings.showwarning", None)
    path = tmp_path / "chapters/fisher.ipynb"
    path.with_suffix(".py").unlink()

    def save(line):
        notebook = nbformat.read(path, 4)
        (cell,) = [cell for cell in notebook.cells if "parameters" in tags(cell)]
        cell.source += f"\n{line}"
        path.write_text(nbformat.writes(notebook) if line else "<<<<<<< HEAD", "utf-8")
        chapters.cache_clear()

    yield save
    chapters.cache_clear()


@pytest.mark.parametrize("line", [*MISTAKES, "efficiency = 0.8"])
def test_a_running_chapter_goes_by_its_kernel_and_the_books_defaults(save, line, monkeypatch):
    shown = []
    monkeypatch.setattr(_opening, "publish_display_data", lambda data, _: shown.append(data))
    save(line)
    assert book.check("fisher", **FISHER | {"efficiency": 0.8})[4] == 0.8
    assert "noisespec rerun fisher -p efficiency 0.8\n" in shown[0]["text/markdown"]


@pytest.mark.parametrize("line", MISTAKES)
def test_a_mistake_in_one_chapter_leaves_the_others_and_the_help(save, line, capsys):
    save(line)
    assert settings(["rescaling"], {"seed": "3"}, [{"fisher.dt": "1"}]) == {
        "rescaling": {"seed": 3}
    }
    with pytest.raises(SystemExit, match="0"):
        main(["--help"])
    assert re.search("fisher +snrs, durations", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("line", "message"),
    [("efficiency = 80", "fisher: efficiency must"), (None, "fisher.ipynb cannot be read")],
)
def test_the_damaged_chapter_itself_is_named(save, line, message, tmp_path, capsys):
    save(line)
    assert main(["rerun", "fisher", "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err


def test_a_computed_default_is_left_to_the_running_chapter(save):
    save("dt = 1 / 1000")
    assert settings(["fisher"], {"durations": "0.003"}) == {"fisher": {"durations": [0.003]}}


@pytest.mark.slow
def test_the_recipe_for_a_new_chapter_leads_to_its_page(small_checkout):
    root = small_checkout
    recipe = (ROOT / "docs/chapters.md").read_text("utf-8")
    (path,) = re.findall("1. Save the template below as `(.*?)`", recipe)
    (line,) = re.findall("2. Add the line `(.*?)`", recipe)
    (name,) = re.findall("3. Run `make refresh CHAPTERS=(.*?)`", recipe)
    (root / path).write_text(re.search("```python\n(.*?)```", recipe, re.DOTALL)[1], "utf-8")
    with (root / "_toc.yml").open("a") as contents:
        contents.write(f"      {line}\n")
    shutil.copy(root / path, root / "chapters/lead-Copy1.py")
    shutil.copytree(ROOT / "scripts", root / "scripts")
    shutil.copy(ROOT / "chapters/references.bib", root / "chapters")
    options = {"cwd": root, "PYTHONPATH": str(root / "lib")}

    succeed(sys.executable, "scripts/refresh.py", name, **options)
    succeed(BIN / "noisespec", "build", "-p", "length", "2.5", "--out", "out", **options)
    page = (root / "out/chapters/lead.html").read_text("utf-8")
    assert "noisespec rerun lead -p length 2.5\n" in page and "the observation time T" in page
    assert page.index("Your own parameters") < page.index("Stein")
    (table,) = root.glob("out/_downloads/*/lead-table.csv")
    assert re.fullmatch(r"snr,lead,length\n(.*,2\.5\n){3}", table.read_text())

    with (root / path).open("a") as script:
        script.write("# An edit.\n")
    milled = succeed(BIN / "papermill", "chapters/lead.ipynb", "out.ipynb", **options)
    assert "lead.py has edits that lead.ipynb lacks" in milled.stderr
    assert "lead.py has edits" in (root / "out.ipynb").read_text("utf-8")
