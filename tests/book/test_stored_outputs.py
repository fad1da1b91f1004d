"""What nbval lets pass, and what it must not."""

import copy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse
from stored_outputs import outline_differences, reconciled, strip, texts_agree

from noisespec import book
from noisespec.book._figures import _outline
from support import powers

X = np.linspace(0, 2 * np.pi, 41)
CURVES = {
    "labelled": lambda panel, k: panel.plot(X, k * np.sin(X), label="one"),
    "same label": lambda panel, k: panel.plot(X, k * 1e-20 * np.exp(-9 * X), label="one"),
    "unlabelled": lambda panel, k: panel.plot(X, k * np.where(X > 1, X, np.nan)),
    "sideways": lambda panel, k: panel.plot(k * X, X),
    "bars": lambda panel, k: book.points(panel, [1, 2], [2, 3], k * np.array([[1, 3], [2, 4]])),
    "band": lambda panel, k: panel.fill_between(X, X, k * 2 * X),
    "steps": lambda panel, k: panel.stairs(k * X),
    "scatter": lambda panel, k: panel.scatter(X, k * X),
    "ellipse": lambda panel, k: panel.add_patch(Ellipse((0, 0), k, 2)),
    "map": lambda panel, k: panel.pcolormesh(X, X, k * np.outer(X, X), shading="gouraud"),
    "contour": lambda panel, k: panel.contour(X, k * X, np.outer(X, X), [3.3]),
}


def outline(factors=(), noise=0.0):
    panel = Figure().subplots()
    for name, draw in CURVES.items():
        draw(panel, dict(factors).get(name, 1) * (1 + noise))
    return _outline(panel.figure)


@pytest.fixture(scope="module")
def stored():
    return outline()


@pytest.mark.parametrize("curve", CURVES)
def test_any_one_curve_that_moves_by_a_hundredth_is_noticed(curve, stored):
    assert len(outline_differences(outline({curve: 1.01}), stored)) == 1


def test_a_rounding_error_is_not(stored):
    assert not outline_differences(outline(noise=1e-4), stored)
    assert "refresh" in outline_differences(stored, None)[0]
    assert "refresh" in outline_differences(stored, stored | {"format": 2})[0]


def test_a_zero_may_be_any_rounding_error():
    first, second = Figure(), Figure()
    first.subplots().plot([3e-16, 1, 2])
    second.subplots().plot([-1e-15, 1, 2])
    assert not outline_differences(_outline(first), _outline(second))


@given(powers(-12, 12), st.integers(2, 5), st.sampled_from([1, -1]))
def test_a_number_may_be_rounded_either_way(size, digits, sign):
    mantissa, power = f"{size:.{digits - 1}e}".split("e")
    edge = sign * float(f"{mantissa}5e{power}")
    for show in (book.number, lambda value, digits: f"{value:.{digits}g}"):
        below, above = (f"It is {show(edge * k, digits)}." for k in (1 - 1e-9, 1 + 1e-9))
        assert texts_agree(below, above) and texts_agree(above, below)


@pytest.mark.parametrize(
    ("stored", "fresh", "agree"),
    [
        ("0.00 ± 0.01", "−0.01 ± 0.01", True),
        ("999,000 s", "$10^{6}$ s", True),
        ("rate  0.7    to 1", "rate  0.699  to 1", True),
        ("at 314.285", "at 314.291", True),
        ("5.43", "5.48", False),
        ("0.5", "0.503", False),
        ("100 trials", "200 trials", False),
        ("1e-20", "3e-20", False),
        ("$10^{-9}$", "$10^{-8}$", False),
        ("0.31", "−0.31", False),
        ("**Holds.** 3", "**Fails.** 3", False),
        ("1 and 2", "1 and 2 3", False),
    ],
)
def test_text(stored, fresh, agree):
    assert texts_agree(fresh, stored) == agree


def test_a_parameter_must_match_exactly():
    def shown(seed):
        role = {"noisespec": {"role": "parameters"}}
        return {"data": {"text/markdown": f"seed = {seed}"}, "metadata": role}

    old = copy.deepcopy(shown(0))
    strip(old)
    assert reconciled([shown(1)], [old])[0]["data"] != old["data"]
