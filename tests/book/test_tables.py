"""A chapter's results as data: what is published comes back, and nothing else passes for it."""

import csv
import json
from unittest.mock import patch

import nbformat
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbformat import v4

import noisespec as ns
from noisespec import book
from noisespec.book import _figures, _tables
from noisespec.book._chapters import notebook_path
from noisespec.book._copies import table_files
from support import paper

VALUES = st.one_of(
    st.floats(allow_nan=False),
    st.integers(),
    st.booleans(),
    st.none(),
    st.text('a,"\n<é', max_size=4),
)


def executed(*tables):
    """A notebook that has published each (name, rows)."""
    cell = v4.new_code_cell('book.check("small")', execution_count=1)
    with patch.object(_tables, "publish_display_data") as publish:
        for name, rows in tables:
            book.publish(name, rows)
    for (data, metadata), _ in publish.call_args_list:
        cell.outputs.append(v4.new_output("display_data", data, metadata=metadata))
    return v4.new_notebook(cells=[cell, v4.new_code_cell("")])


def saved(notebook, path):
    nbformat.write(notebook, path)
    return path


@given(st.lists(st.fixed_dictionaries({"z": VALUES, "a": VALUES}), min_size=1, max_size=3))
def test_what_is_published_comes_back_in_strict_json(tmp_path_factory, rows):
    path = saved(executed(("small", rows)), tmp_path_factory.getbasetemp() / "any.ipynb")
    json.loads(path.read_bytes(), parse_constant=pytest.fail)
    expected = {"small": {name: [row[name] for row in rows] for name in rows[0]}}
    assert repr(book.read_results(path)) == repr(expected)


def test_runs_stack_even_if_one_has_more_columns(tmp_path):
    first = saved(executed(("a", [{"x": np.float64(1)}]), ("b", [])), tmp_path / "1.ipynb")
    second = saved(executed(("a", [{"x": 2, "y": np.True_}])), tmp_path / "2.ipynb")
    assert book.read_results(first, str(second)) == {"a": {"x": [1, 2], "y": [None, True]}}


def test_a_readers_text_stays_text_in_the_file_and_the_preview():
    text = '<img src=x>, "a"\nb'
    notebook = executed(("small", [{"record": text, "high": np.inf, "none": None}]))
    (row,) = csv.DictReader(table_files(notebook)["small-table.csv"].splitlines(keepends=True))
    assert row == {"record": text, "high": "inf", "none": ""}
    assert "<img" not in notebook.cells[0].outputs[0].data["text/html"]


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("a", np.nan, "column x"), ("a", [1], "column x"), ("../a", 1, "a table's name")],
)
def test_what_a_table_cannot_hold_is_refused(name, value, message):
    with pytest.raises(ValueError, match=message):
        book.publish(name, [{"x": value}])


def never_run(notebook):
    notebook.cells[1].source = "more = 1"


def not_ours(notebook):
    notebook.cells[0].source = "print(1)"


def from_an_earlier_release(notebook):
    notebook.cells[0].outputs.clear()


def from_a_later_release(notebook):
    notebook.cells[0].outputs[0].metadata.noisespec.format = 2


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (never_run, "was never run, or not to its end"),
        (not_ours, "is not a chapter of noisespec"),
        (from_an_earlier_release, "has no tables"),
        (from_a_later_release, "was written by a newer noisespec"),
    ],
)
def test_a_notebook_without_whole_results_is_named(tmp_path, spoil, message):
    notebook = executed(("small", [{"x": 1}]))
    good = saved(notebook, tmp_path / "good.ipynb")
    spoil(notebook)
    with pytest.raises(ValueError, match=f"bad.ipynb {message}"):
        book.read_results(good, saved(notebook, tmp_path / "bad.ipynb"))


@pytest.mark.parametrize("content", [b"", b"x,y\n1,2", b"[]", b"{}", b"\x89PNG\xff", None])
def test_a_file_that_is_no_notebook_is_named(tmp_path, content):
    if content is not None:
        (tmp_path / "bad.ipynb").write_bytes(content)
    with pytest.raises(ValueError, match="bad.ipynb(: No such file| is not a notebook)"):
        book.read_results(tmp_path / "bad.ipynb")


def test_the_rounded_copy_in_a_stored_notebook_is_not_passed_off_as_results():
    with pytest.raises(ValueError, match="fisher.ipynb keeps only the rounded numbers"):
        book.read_results(notebook_path("fisher"))


def test_a_figures_file_has_each_interval_the_right_way_round():
    figure, (panel,) = book.panels(1, 1, 1)
    book.points(panel, [1, 2], [5, 9], [[4, 7], [6, 8]], label="one")
    rows = _figures._numbers(figure)
    found = [[row[column] for column in ("x", "y", "low", "high")] for row in rows]
    assert found == [["1", "5", "4", "7"], ["2", "9", "6", "8"]]


@pytest.mark.slow
def test_the_readmes_study_is_one_table_which_scrapbook_reads_too(study):
    import scrapbook

    paths = sorted(study.glob("*.ipynb"))
    table = pandas.DataFrame(book.read_results(*paths)["maximum_likelihood"])
    assert len(set(table.background)) == len(paths) == 3 and (study / "study.png").exists()
    last = table.iloc[-1]
    e = paper(last.snr, last.duration, last["dt"], last.efficiency, last.background)
    assert last.mse == ns.monte_carlo(e, last.readout, int(last.trials), int(last.seed)).mse
    scraps = scrapbook.read_notebook(str(paths[0])).scraps
    assert {name: scrap.data for name, scrap in scraps.items()} == book.read_results(paths[0])
