"""The paper's chapters show paper.py and agree with it, and the README has their verdict."""

import inspect
import re

import nbformat
import pytest

from noisespec import paper
from noisespec.book._copies import outputs
from support import ROOT

CHAPTERS = ("theory", "fisher", "maximum_likelihood", "rescaling")


def notebook(chapter):
    return nbformat.read(ROOT / "chapters" / f"{chapter}.ipynb", 4)


def stored(chapter):
    shown = [output.get("data", {}) for output in outputs(notebook(chapter))]
    return "\n".join(data.get("text/markdown", "") for data in shown)


def test_the_chapters_list_every_function_as_it_stands():
    text = "\n".join(map(stored, CHAPTERS))
    unlisted = {
        name
        for name, function in inspect.getmembers(paper, inspect.isfunction)
        if not name.startswith("_") and inspect.getsource(function) not in text
    }
    assert unlisted == {"sample_count"}, "run make refresh"


def test_the_stored_figures_agree_with_the_plain_way():
    assert "`paper.py` and the engine agree to better than $10^{-9}$" in stored("fisher")
    text = " ".join(stored("maximum_likelihood").split())
    assert re.search("errors from `paper.py`.* as chance allows.* agree to better", text)


def test_the_readmes_single_record_is_the_books():
    claims = re.findall(r"\*\*\d+%\*\*", (ROOT / "README.md").read_text("utf-8"))
    assert claims == re.findall(r"\*\*\d+%\*\*", stored("index")) and len(claims) == 2


@pytest.mark.parametrize(
    "finding", ["paper's conclusion stands", r"to about \d+", r"\d+ times the"]
)
def test_the_readmes_verdict_is_the_books(finding):
    readme, home = (
        re.findall(finding, " ".join(re.sub(r"[*\[]", "", text).split()))
        for text in ((ROOT / "README.md").read_text("utf-8"), stored("index"))
    )
    assert readme == home != []


def test_the_home_page_and_the_claims_agree():
    assert "**The paper's conclusion stands.**" in stored("claims")
    assert "Fails." not in stored("claims") and "Not tested" not in stored("claims")
