"""The figures' CSV files keep their released names, columns and numbers."""

import csv
import json
import lzma
from collections import defaultdict

import numpy as np
import pytest
from stored_outputs import TOLERANCE

from released import probes

RELEASED = json.loads(lzma.decompress((probes.FOLDERS["3087ab6"] / "figures.json.xz").read_bytes()))
# The series that are gone or corrected, by how their names begin.
CHANGED = {
    "maximum_likelihood.csv": ("paper.py",),  # these rings are a table under "Checks"
    "where_counting_wins.csv": ("break-even",),  # it follows the map's own values
}


def series(text):
    points = defaultdict(list)
    for row in csv.DictReader(text.splitlines()):
        numbers = [float(row[column] or "nan") for column in ("x", "y", "low", "high", "z")]
        points[row["panel"], row["series"]].append(numbers)
    return points


@pytest.mark.slow
@pytest.mark.parametrize("name", RELEASED)
def test_a_figure_keeps_its_numbers(book, name):
    (path,) = book.glob(f"_downloads/*/{name}")
    today = path.read_text("utf-8")
    assert today.partition("\n")[0] == RELEASED[name].partition("\n")[0]
    found = series(today)
    for (panel, label), old in series(RELEASED[name]).items():
        if not label.startswith(CHANGED.get(name, ())):
            heights = np.array(old)[:, 1]  # where they cross zero, only rounding is left
            floor = TOLERANCE * np.nanmedian(abs(heights)) if np.nanmin(heights) < 0 else 0
            np.testing.assert_allclose(found[panel, label], old, TOLERANCE, floor, err_msg=label)
