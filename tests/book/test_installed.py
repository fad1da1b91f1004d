"""A wheel builds the book with other parameters. That one build also tries odd values."""

import os
import re
import shutil

import nbformat
import numpy as np
import pytest

import noisespec as ns
from in_process import faults, run_chapter
from noisespec.book._build import BANNER
from noisespec.book._chapters import chapters
from noisespec.book._copies import outputs, record
from support import paper, prose, succeed

pytestmark = pytest.mark.slow

ALONE = {"PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": ""}
# One kernel imports everything once, while the other tests keep the other cores busy.
ONE_CORE = ["taskset", "-c", min(os.sched_getaffinity(0))] if shutil.which("taskset") else []
# Single values, in the form that papermill's YAML delivers.
ODD = {"snrs": "3e-1", "durations": "0.347", "dt": "2e-2", "trials": "2e2", "seed": "5"}
# In the wheel's build one chapter keeps its defaults, to compare a simulation, and one gets a file.
USUAL = "rescaling"


def odd(chapter):
    return {name: value for name, value in ODD.items() if name in chapters()[chapter]}


def tables(book, chapter):
    page = book / "chapters" / f"{chapter}.html"
    links = re.findall(r'href="([^"]*_downloads[^"]*\.csv)"', page.read_text("utf-8"))
    return [(page.parent / link).read_bytes() for link in links]


def changes(book, chapter):
    notebook = nbformat.read(book / "_sources" / "chapters" / f"{chapter}.ipynb", 4)
    return [name for o in outputs(notebook) for name in record(o, "parameters").get("changed", ())]


@pytest.fixture(scope="module")
def out(installed, hostile, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    name = "a `b` <img src=x onerror=alert(1)> {eq}$é.csv"
    np.savetxt(folder / name, ns.simulate(paper(30, 50), "homodyne"))
    values = ODD | {"record": name, "fitting.dt": 0.01}
    values |= {f"{USUAL}.{key}": value for key, value in chapters()[USUAL].items()}
    options = [word for pair in values.items() for word in ("-p", *pair)]
    options += ["--out", "mon livre é"]
    succeed(*ONE_CORE, installed, "build", *options, cwd=folder, **hostile | ALONE)
    return folder / "mon livre é"


@pytest.mark.parametrize("chapter", chapters())
def test_every_chapter_takes_single_and_odd_values(chapter, out):
    if chapter in (USUAL, "fitting"):  # the wheel's build gave them other values
        text = run_chapter(chapter, **odd(chapter)).text
    else:
        text = prose(out / "_sources" / "chapters" / f"{chapter}.ipynb")
    assert ("snrs = [0.3]" in text) == ("snrs" in odd(chapter))
    assert ("durations = [0.34]" in text) == ("durations" in odd(chapter))
    assert not faults(text) and not re.findall(r".{0,40}\b0\.347\b.{0,40}", text)


def test_a_wheel_builds_the_book_with_other_parameters(out, request):
    book = request.getfixturevalue("book")  # only now, so as not to idle while it is being built

    def page(name, root=out):
        return (root / f"{name}.html").read_text("utf-8")

    assert BANNER in page("chapters/theory") and BANNER not in page("chapters/theory", book)
    assert "Your own parameters" in page("chapters/fisher")
    assert "Your own parameters" not in page("chapters/rescaling")
    changed = sum(len(changes(out, chapter)) for chapter in chapters())
    assert page("docs/reproducibility").count("(changed)") == changed > 2 * len(chapters())
    assert set(changes(out, "fisher")) == set(odd("fisher")) and not changes(out, USUAL)
    assert not re.search(
        r": 0\.0 s", page("docs/reproducibility") + page("docs/reproducibility", book)
    )
    for shown in (page("chapters/fitting"), page("docs/reproducibility")):
        assert "&lt;img" in shown and "<img src=x" not in shown
    # Another environment, route and number of cores give the same bytes for the same settings.
    assert tables(out, USUAL) == tables(book, USUAL) != []
    assert all(tables(out, chapter) != tables(book, chapter) for chapter in ("fisher", "fitting"))
