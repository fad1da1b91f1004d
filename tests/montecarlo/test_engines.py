import dataclasses
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import noisespec as ns
import reference
from noisespec._modes.bands import bands
from noisespec._modes.grid import every_mode
from noisespec._modes.structure import structure
from noisespec._montecarlo import engines
from support import SIGMAS, SIGNALS, assert_mean, paper, powers

READOUTS = ["homodyne", "counting"]
TRIALS = 40_000


@cache
def direct(readout, snr, duration):
    return ns.monte_carlo(paper(snr, duration), readout, TRIALS, seed=1, engine="direct").estimates


def discrepancy(readout, snr, duration):
    """The largest of the differences in bias, MSE and distribution, in standard errors."""
    ours = ns.monte_carlo(paper(snr, duration), readout, 4 * TRIALS, engine="banded").estimates
    theirs = direct(readout, snr, duration)
    # Few photons give few distinct estimates, which banding shifts a little. So the
    # distributions are compared through smooth steps.
    steps = [lambda x, at=at: x**4 / (x**4 + at**4) for at in (0.1, 0.3, 1, 2, 4)]
    moments = [lambda x: x - 1, lambda x: (x - 1) ** 2, lambda x: 1.0 * (x == 0)]
    pairs = [(f(ours), f(theirs)) for f in moments + steps]
    return max(
        abs(a.mean() - b.mean()) / (np.hypot(stats.sem(a), stats.sem(b)) or 1) for a, b in pairs
    )


@pytest.mark.parametrize("duration", [1, 3, 10, 1.01, 0.02])
@pytest.mark.parametrize("snr", [1, 30])
@pytest.mark.parametrize("readout", READOUTS)
def test_the_engines_agree(readout, snr, duration):
    assert discrepancy(readout, snr, duration) < SIGMAS


@pytest.mark.parametrize("duration", [1, 3, 10])
@pytest.mark.parametrize("readout", READOUTS)
def test_they_would_not_without_the_correlations(readout, duration, monkeypatch):
    def uncorrelated(*arguments, real=engines.band_sampler):
        sampler = real(*arguments)
        return dataclasses.replace(sampler, alpha=0 * sampler.alpha, beta=0 * sampler.beta)

    monkeypatch.setattr(engines, "band_sampler", uncorrelated)
    assert discrepancy(readout, 30, duration) > SIGMAS


@pytest.mark.parametrize("samples", [30, 31])
def test_band_counts_have_the_exact_means_and_covariances(samples):
    e = paper(100, samples * 0.1, 0.1)
    grouped = bands(e)
    starts = [0, *grouped.edges.astype(int)][: grouped.shape.size]
    mean, covariance = ns.dense.count_moments(e)
    mean = np.add.reduceat(mean, starts)
    covariance = np.add.reduceat(np.add.reduceat(covariance, starts), starts, axis=1)
    deviations = (
        engines.band_sampler(e, "counting", grouped)(np.random.default_rng(0), TRIALS) - mean
    )
    assert_mean(deviations, 0)
    assert_mean(deviations[:, :, None] * deviations[:, None, :], covariance)


@given(powers(-6, 6), st.integers(1, 300_000), powers(-3, 0.5))
def test_bands_sum_exactly_and_lose_under_a_thousandth(snr, samples, dt):
    e = paper(snr, samples * dt, dt)
    grouped, every = bands(e), structure(e.signal, dt, every_mode(samples))
    starts = [0, *grouped.edges.astype(int)][: grouped.shape.size]
    shape, coarse = every.grid.shape, structure(e.signal, dt, grouped.grid)
    for name in ("diagonal", "cosine_loss", "sine_gain"):
        expected = np.add.reduceat(getattr(every, name), starts)
        np.testing.assert_allclose(
            grouped.total(getattr(coarse, name)), expected, rtol=1e-10, atol=1e-25
        )
    for factor, power in ((4, 2), (2, 1)):
        x = factor * e.flux * dt * every.diagonal
        mean = factor * e.flux * dt * grouped.mean(coarse.diagonal)
        kept = grouped.shape @ (mean / (1 + mean)) ** power / (shape @ (x / (1 + x)) ** power)
        assert abs(kept - 1) < 1e-3


@pytest.mark.parametrize("engine", ["banded", "direct"])
@pytest.mark.parametrize("row", reference.MONTE_CARLO)
def test_reference_values(row, engine):
    trials = 200_000 if engine == "banded" else 6000
    run = ns.monte_carlo(paper(*row[1:3]), row[0], trials, spectrum="continuous", engine=engine)
    assert_mean((run.estimates - 1) ** 2, *row[3:5])
    assert_mean(run.estimates - 1, *row[5:7])


@pytest.mark.parametrize("readout", READOUTS)
@pytest.mark.parametrize(("snr", "duration"), [(0.1, 1e7), (10, 1e7), (1, 1e12)])
def test_long_runs_are_unbiased_and_efficient(readout, snr, duration):
    run = ns.monte_carlo(paper(snr, duration), readout, 100_000)
    assert_mean(run.estimates, 1)
    assert_mean((run.estimates - 1) ** 2, run.bound)


@pytest.mark.parametrize(("snr", "percent"), [(0.01, 0.20), (10, 0.50), (100, 1.44)])
def test_aliasing_leaves_a_bias(snr, percent):
    run = ns.monte_carlo(paper(snr, 1e11), "counting", 1000, spectrum="continuous")
    assert round(100 * run.bias, 2) == percent


@pytest.mark.parametrize(
    ("kind", "readout", "options", "background"),
    [
        ("ou", "homodyne", {"likelihood": "exact"}, 0),
        ("ou", "counting", {"likelihood": "exact"}, 0),
        ("ou", "counting", {}, 0.1),
        ("ou", "eigenmode", {}, 0),
        ("ringing", "homodyne", {"likelihood": "exact"}, 0),
        ("ringing", "counting", {"spectrum": "expected"}, 0),
        ("covariance", "homodyne", {"spectrum": "expected"}, 0),
        ("spectrum", "counting", {}, 0),
    ],
)
def test_every_method_nears_its_bound(kind, readout, options, background):
    e = ns.Experiment(SIGNALS[kind], flux=0.5, duration=200, dt=0.1, background=background)
    run = ns.monte_carlo(e, readout, 300, **options)
    assert_mean(run.estimates, 2)
    assert_mean((run.estimates - 2) ** 2, run.bound)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"readout": "homodine"}, "Did you mean 'homodyne'"),
        ({"trials": 0}, "trials"),
        ({"trials": 2.5}, "trials"),
        ({"seed": -1}, "seed"),
        ({"executor": 4}, "executor"),
        ({"engine": "banded", "likelihood": "exact"}, "does not cover likelihood='exact'"),
        ({"likelihood": "exact", "spectrum": "continuous"}, "no meaning"),
        ({"e": paper(1, 1e7), "engine": "direct"}, "engine='banded'"),
        ({"e": paper(1, 1, background=1), "likelihood": "exact"}, "dark counts"),
        ({"e": paper(1, 1, background=1), "engine": "banded"}, "dark counts"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        ns.monte_carlo(**{"e": paper(1, 1), "readout": "counting"} | options)
