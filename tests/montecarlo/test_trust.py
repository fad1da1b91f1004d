"""What a seeded run promises: the same draws on any processor, and an honest word on its search."""

import warnings

import pytest
from numpy.testing import assert_allclose

import noisespec as ns
from support import paper


@pytest.mark.parametrize("duration", [3, 100, 1e4])
@pytest.mark.parametrize("readout", ["homodyne", "counting"])
@pytest.mark.parametrize(
    "signal",
    ["ou(rate=0.2) + oscillator(variance=0.05, frequency=10)", "oscillator(damping=2)"],
)
def test_a_rounding_error_does_not_change_the_draws(signal, readout, duration):
    e = paper(3, duration, signal=signal)
    nudged = e.signal.replace(**{name: x * (1 + 4e-16) for name, x in e.signal.parameters.items()})
    runs = [ns.monte_carlo(each, readout, 100) for each in (e, e.replace(signal=nudged))]
    assert_allclose(*(run.estimates for run in runs), rtol=1e-7, atol=1e-7)


def test_a_result_says_how_it_searched():
    e = paper(10, 1e3)
    with warnings.catch_warnings(action="error"):
        assert ns.monte_carlo(e, "counting", 2).search == "global"
        assert "search='local'" in repr(ns.monte_carlo(e, "counting", 2, unknown="rate"))


def test_a_local_search_for_an_unseen_line_warns():
    e = ns.Experiment(ns.DampedOscillator(1e-20, 6e6, 60), 1e20, duration=0.031, dt=1e-8)
    with pytest.warns(UserWarning, match="The search for frequency is local"):
        ns.monte_carlo(e, "counting", 2, wrt="frequency")
