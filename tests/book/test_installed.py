"""A wheel builds the book with other parameters. That one build also tries odd values."""

import re

import numpy as np
import pytest

import noisespec as ns
from noisespec.book._build import BANNER, executed
from noisespec.book._chapters import chapters
from support import paper, prose, succeed

pytestmark = pytest.mark.slow

ALONE = {"PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": ""}
# Single values, in the form that papermill's YAML delivers.
ODD = {"snrs": "3e-1", "durations": "0.347", "dt": "2e-2", "trials": "2e2", "seed": "5"}
# The wheel's build gives odd values to the slow chapters. Rescaling stays, to compare a simulation.
SIMULATING = {chapter for chapter, own in chapters().items() if "trials" in own} - {"rescaling"}


def odd(chapter):
    return {name: value for name, value in ODD.items() if name in chapters()[chapter]}


def tables(book, chapter):
    page = book / "chapters" / f"{chapter}.html"
    links = re.findall(r'href="([^"]*_downloads[^"]*\.csv)"', page.read_text("utf-8"))
    return [(page.parent / link).read_bytes() for link in links]


@pytest.fixture(scope="module")
def out(installed, hostile, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    name = "a `b` <img src=x onerror=alert(1)> {eq}$é.csv"
    np.savetxt(folder / name, ns.simulate(paper(30, 50), "homodyne"))
    changes = ["-p", "fisher.snrs", "0.5,5", "-p", "record", name, "-p", "fitting.dt", "0.01"]
    changes += ["-p", "trials", "200", "-p", "rescaling.trials", chapters()["rescaling"]["trials"]]
    for chapter in SIMULATING:
        for key in odd(chapter).keys() - {"trials"}:
            changes += ["-p", f"{chapter}.{key}", ODD[key]]
    succeed(installed, "build", *changes, "--out", "mon livre é", cwd=folder, **hostile | ALONE)
    return folder / "mon livre é"


@pytest.fixture(scope="module")
def oddly_run(out, tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    notebooks = executed({c: odd(c) for c in chapters() if c not in SIMULATING}, folder)
    assert not list(folder.iterdir())
    return notebooks | {c: out / "_sources" / "chapters" / f"{c}.ipynb" for c in SIMULATING}


@pytest.mark.parametrize("chapter", chapters())
def test_every_chapter_takes_single_and_odd_values(chapter, oddly_run):
    text = prose(oddly_run[chapter])
    assert ("snrs = [0.3]" in text) == ("snrs" in odd(chapter))
    assert ("durations = [0.34]" in text) == ("durations" in odd(chapter))
    assert not re.findall(r".{0,40}(?:\bnan\b|undefined|disagree|0\.347\b).{0,40}", text)


def test_a_wheel_builds_the_book_with_other_parameters(out, request):
    book = request.getfixturevalue("book")  # only now, so as not to idle while it is being built

    def page(name, root=out):
        return (root / f"{name}.html").read_text("utf-8")

    assert BANNER in page("chapters/theory") and BANNER not in page("chapters/theory", book)
    assert "Your own parameters" in page("chapters/fisher")
    assert "Your own parameters" not in page("chapters/rescaling")
    changed = 3 + sum(len(odd(chapter)) for chapter in SIMULATING)
    assert page("docs/reproducibility").count("(changed)") == changed
    assert not re.search(
        r": 0\.0 s", page("docs/reproducibility") + page("docs/reproducibility", book)
    )
    for shown in (page("chapters/fitting"), page("docs/reproducibility")):
        assert "&lt;img" in shown and "<img src=x" not in shown
    # Another environment and another route give the same bytes wherever the settings are the same.
    same = set(chapters()) - SIMULATING - {"fisher", "fitting"}
    assert sum(len(tables(out, chapter)) for chapter in same) > 3
    assert all(tables(out, chapter) == tables(book, chapter) for chapter in same)
    assert all(tables(out, chapter) != tables(book, chapter) for chapter in ("fisher", "fitting"))
