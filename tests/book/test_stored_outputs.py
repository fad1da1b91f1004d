"""What nbval lets pass, and what it must not."""

import re
import shutil
from unittest.mock import patch

import jupytext
import nbformat
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbformat import v4
from stored_outputs import differences, stripped, texts_agree

from noisespec import book
from noisespec.book import _running, _tables
from support import BIN, ROOT, powers, run

ROWS = [
    {"snr": 0.1, "readout": "homodyne", "mse": 1e4, "bias": -0.5, "photons": 1000},
    {"snr": 1.0, "readout": "counting", "mse": 1e-9, "bias": 3e-16, "photons": 0},
    {"snr": 1.0, "readout": "homodyne", "mse": np.inf, "bias": 0.5, "photons": None},
]


def published(rows, **settings):
    with patch.object(_tables, "publish_display_data") as publish:
        book.publish("small", rows, **{"dt": 0.01} | settings)
    data, metadata = publish.call_args.args
    return [v4.new_output("display_data", data, metadata=metadata)]


@pytest.mark.parametrize(
    ("row", "column", "value", "report"),
    [
        (0, "mse", 1.0001e4, None),
        (1, "bias", -1e-15, None),
        (0, "mse", 1.01e4, "10000.0 is now 10100.0, a change of +1.0%"),
        (1, "mse", 0.95e-9, "1e-09 is now 9.5e-10, a change of -5.0%"),
        (0, "photons", 1001, "1000 is now 1001, a change of +0.1%"),
        (2, "mse", 1e300, "inf is now 1e+300"),
        (2, "photons", 0, "None is now 0"),
        (0, "readout", "counting", "'homodyne' is now 'counting'"),
    ],
)
def test_a_change_in_a_table_is_named_and_rounding_is_not(row, column, value, report):
    fresh = [each | {column: value} if each is ROWS[row] else each for each in ROWS]
    place = f"row {row} (snr = {ROWS[row]['snr']}, readout = {ROWS[row]['readout']})"
    expected = [f"Table small, {place}, column {column}: {report}"] if report else []
    # JupyterLab saves a table whole, and make refresh rounds it.
    for stored in (published(ROWS), stripped(published(ROWS))):
        assert differences(published(fresh), stored) == expected


def test_a_setting_a_column_or_a_row_that_changes_is_noticed():
    stored = stripped(published(ROWS))
    assert "column dt: 0.01 is now 0.02" in differences(published(ROWS, dt=0.02), stored)[0]
    renamed = [{name.upper(): value for name, value in row.items()} for row in ROWS]
    assert "gained or lost" in differences(published(renamed), stored)[0]
    assert "3 × 6" in differences(published(ROWS[:2]), stored)[0]


def test_only_our_own_warnings_count():
    noise = v4.new_output("stream", name="stderr", text="Bad key in matplotlibrc\n")
    assert not differences([noise], [])
    noise.text += "Warning: overflow\n"
    assert differences([noise], [])


@given(powers(-12, 12), st.integers(3, 5), st.sampled_from([1, -1]))
def test_a_long_decimal_may_be_rounded_either_way(size, digits, sign):
    mantissa, power = f"{size:.{digits - 1}e}".split("e")
    edge = sign * float(f"{min(float(mantissa), 9.8):.{digits - 1}f}5e{power}")
    below, above = (f"It is {edge * k:.{digits - 1}e}." for k in (1 - 1e-9, 1 + 1e-9))
    assert below != above and texts_agree(below, above) and texts_agree(above, below)


@pytest.mark.parametrize(
    ("stored", "fresh", "agree"),
    [
        ("rate  0.700  to 1", "rate  0.699 to 1", True),
        ("at 314.285", "at 314.291", True),
        ("6 of 6", "5 of 6", False),
        ("at 124 points", "at 123 points", False),
        ("a factor of 2", "a factor of 3", False),
        ("0.5", "0.6", False),
        ("1.3", "1.4", False),
        ("5.43", "5.45", False),
        ("1.25e-20", "1.25e-21", False),
        ("0.312", "−0.312", False),
        ("**Holds.** 3", "**Fails.** 3", False),
        ("1.25 and 2", "1.25 and 2 3.25", False),
    ],
)
def test_text(stored, fresh, agree):
    assert texts_agree(fresh, stored) == agree


CELL = """from noisespec import book
table = book.publish("small", [{{"snr": 1, "mse": 0.125 * {factor}}}])
book.say(f"About {{table.mse[0]:.4f}}.")"""


@pytest.mark.slow
def test_plain_nbval_passes_only_if_it_has_checked(tmp_path):
    """On two workers, and with settings of Matplotlib's that make it complain."""
    stored = v4.new_code_cell(CELL.format(factor=1 - 1e-9))
    _running.run({"small": v4.new_notebook(cells=[stored])}, tmp_path)

    def cell(factor):
        source = CELL.format(factor=factor)
        return v4.new_code_cell(source, outputs=stripped(stored.outputs), execution_count=1)

    cleared = v4.new_code_cell(stored.source)
    dying = v4.new_code_cell("import os; os._exit(1)", execution_count=1)
    needs_the_first = v4.new_code_cell("_ = table.mse", execution_count=1)
    notebooks = {
        "many": [cell(1 + 1e-9), *[needs_the_first.copy() for _ in range(4)]],
        "faulty": [cell(1), cell(1.05), cleared, dying],
    }
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    for name, cells in notebooks.items():
        for index, each in enumerate(cells):
            each.id = f"cell-{index}"
        nbformat.write(v4.new_notebook(cells=cells, metadata=kernel), tmp_path / f"{name}.ipynb")
    script = jupytext.writes(jupytext.read(tmp_path / "faulty.ipynb"), "py:percent")
    (tmp_path / "faulty.py").write_text(f"{script}broken(\n")
    shutil.copy(ROOT / "conftest.py", tmp_path)
    (tmp_path / "scripts").symlink_to(ROOT / "scripts")
    (tmp_path / "matplotlibrc").write_text("text.latex.preview: True\n")
    (tmp_path / "chapters").mkdir()
    shutil.copy(tmp_path / "faulty.ipynb", tmp_path / "chapters/fisher-Copy1.ipynb")

    unwritable = str(tmp_path / "matplotlibrc" / "folder")
    command = [BIN / "pytest", "--nbval", "-v", "-n", "2"]
    report = run(*command, cwd=tmp_path, MPLCONFIGDIR=unwritable).stdout
    outcomes = sorted(re.findall(r"\] (PASSED|FAILED) (\w+)\W+ipynb", report))
    assert outcomes == 4 * [("FAILED", "faulty")] + 5 * [("PASSED", "many")], report
    for reason in (
        "faulty.py has edits",
        "column mse: 0.125 is now 0.13125, a change of +5.0%",
        "stores no output for this cell",
        "make refresh CHAPTERS=faulty",
        "The kernel has died",
    ):
        assert reason in report


@pytest.mark.slow
def test_plain_nbval_passes_a_chapter_whatever_the_users_profile(hostile):
    command = [BIN / "pytest", "--nbval", "chapters/errata.ipynb"]
    result = run(*command, cwd=ROOT, IPYTHONDIR=hostile["IPYTHONDIR"])
    assert result.returncode == 0 and " passed" in result.stdout, result.stdout
