import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import noisespec as ns
from noisespec._montecarlo.results import pooled
from support import SIGMAS, paper, with_variance

E = with_variance(paper(0.1, 60), 3.0)
HOMODYNE, COUNTING = (ns.monte_carlo(E, readout, 300) for readout in ("homodyne", "counting"))


STATISTICS = {
    "mse": ns.paper.mse,
    "bias": np.mean,
    "efficiency": lambda errors, axis=-1: HOMODYNE.bound / ns.paper.mse(errors, axis),
    "bias_share": ns.paper.bias_share,
}


def scipys(statistic, *runs):
    """The value and its interval. With the same seed, SciPy draws the engine's resamples."""
    errors = [run.estimates - E.signal.variance for run in runs]
    return ns.paper.error_bar(statistic, *errors, rng=np.random.default_rng(0))


@pytest.mark.parametrize("name", STATISTICS)
def test_intervals_equal_scipys(name):
    found = [getattr(HOMODYNE, name), *HOMODYNE.intervals[name]]
    assert_allclose(found, scipys(STATISTICS[name], HOMODYNE), rtol=1e-9)


def test_the_error_ratio_equals_scipys():
    found = ns.Bootstrap([HOMODYNE, COUNTING]).error_ratio(HOMODYNE, COUNTING)
    assert_allclose(found, scipys(ns.paper.mse_ratio, HOMODYNE, COUNTING)[1:], rtol=1e-9)


def test_another_level():
    expected = stats.bootstrap(
        [HOMODYNE.estimates - E.signal.variance],
        np.mean,
        n_resamples=10_000,
        confidence_level=0.9,
        rng=np.random.default_rng(0),
    )
    found = ns.Bootstrap([HOMODYNE], level=0.9).interval(HOMODYNE, "bias")
    assert_allclose(found, expected.confidence_interval, rtol=1e-9)


def test_laboratory_units():
    lab = ns.Experiment(ns.OrnsteinUhlenbeck(3e-20, 1e6), E.flux * 1e26, 60e-6, 1e-8)
    run = ns.monte_carlo(lab, "homodyne", 300)
    assert_allclose(run.estimates * 1e20, HOMODYNE.estimates, rtol=1e-9, atol=1e-9)
    assert_allclose(np.array(run.intervals["mse"]) * 1e40, HOMODYNE.intervals["mse"], rtol=1e-9)


def test_identical_estimates_warn():
    with pytest.warns(UserWarning, match="same estimate"):
        assert ns.monte_carlo(paper(1e-9, 1), "counting", 10).intervals["mse"] == (1, 1)


@pytest.mark.parametrize("trials", [5000, 7501, 15_000])
def test_pooling_keeps_the_mean_and_its_standard_error(trials):
    """The offset would show any scatter that came from groups of unequal size."""
    columns = 100 + np.random.default_rng(1).standard_normal((2, trials))
    groups = pooled(columns, 5000)
    assert groups.shape == (2, 5000)
    assert_allclose(groups.mean(axis=1), columns.mean(axis=1), rtol=1e-13)
    assert_allclose(stats.sem(groups, axis=1), trials**-0.5, rtol=4 / np.sqrt(5000))


def test_a_longer_run_gets_its_own_narrower_interval():
    longer = ns.monte_carlo(E, "counting", 3100)
    together = ns.Bootstrap([HOMODYNE, longer])
    assert_allclose(together.interval(HOMODYNE, "mse"), HOMODYNE.intervals["mse"], rtol=1e-12)
    _, low, high = scipys(np.mean, longer)
    # The width comes from 300 groups, so it is known to one part in the root of 600.
    tolerance = SIGMAS / np.sqrt(600) * (high - low) / 2
    assert_allclose(together.interval(longer, "bias"), (low, high), rtol=0, atol=tolerance)


@pytest.mark.parametrize("results", [[], [HOMODYNE, ns.monte_carlo(E, "counting", 1)]])
def test_too_few_trials_are_refused(results):
    with pytest.raises(ValueError, match="2 trials or more"):
        ns.Bootstrap(results)
