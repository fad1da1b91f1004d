"""Loss in the spectrometer and its detectors, which comes after the unsqueezer."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import noisespec as ns
from support import SIGMAS, SIGNALS, TIGHT, assert_matrices_close, assert_mean, paper

KEPT = 0.6
LIGHTS = {
    "laser": {},
    "dark counts": {"background": 0.1},
    "squeezed": {"squeezing": 6},
    "squeezed, then lossy": {"squeezing": 10, "efficiency": 0.7, "background": 0.05},
}
every_light = pytest.mark.parametrize("light", LIGHTS.values(), ids=LIGHTS)


def experiment(light, signal="ou", kept=KEPT):
    return ns.Experiment(SIGNALS[signal], 1.5, 2.0, 0.1, counter_efficiency=kept, **light)


def thinned_moments(e):
    """A perfect counter's photons, each kept with the same chance; then the dark counts."""
    kept = e.counter_efficiency
    mean, covariance = ns.dense.count_moments(e.replace(counter_efficiency=1, background=0))
    dark = e.background * np.bincount(np.abs(np.fft.fftfreq(e.samples, 1 / e.samples)).astype(int))
    return kept * mean + dark, kept**2 * covariance + np.diag(kept * (1 - kept) * mean + dark)


@every_light
@given(kept=st.floats(0.01, 1))
def test_the_dense_moments_are_those_of_thinned_counts(light, kept):
    e = experiment(light, kept=kept)
    for found, expected in zip(ns.dense.count_moments(e), thinned_moments(e), strict=True):
        assert_allclose(found, expected, rtol=TIGHT, atol=1e-14)


@every_light
@pytest.mark.parametrize("signal", ["ou", "sum"])
def test_steins_bound_is_the_dense_one(light, signal):
    e = experiment(light, signal)
    names = tuple(e.signal.parameters)[-2:]
    assert_matrices_close(ns.fisher.counting_bound(e, names), ns.dense.counting_bound(e, names))


@every_light
def test_simulated_counts_have_those_moments(light):
    e = experiment(light)
    counts = ns.simulate(e, "counting", 20_000, seed=1)
    mean, covariance = thinned_moments(e)
    assert_mean(counts, mean)
    assert_mean((counts - mean) ** 2, covariance.diagonal())


@every_light
def test_the_long_time_limit_bounds_steins_and_is_reached(light):
    e = paper(0.3, 1e5, 0.01, counter_efficiency=KEPT, **light)
    assert 0.95 < ns.fisher.counting_bound(e) / ns.splot.counting(e) < 1.001
    run = ns.monte_carlo(e, "counting", 1500)
    assert_mean((run.estimates - 1) ** 2, 1 / ns.splot.counting(e))


@every_light
def test_the_predicted_misses_are_simulated(light):
    e = experiment(light)
    missed = ~ns.detection.detect(e, "counting", ns.simulate(e, "counting", 20_000), 0.05)
    error = missed.std() / np.sqrt(missed.size)
    assert missed.mean() == pytest.approx(
        ns.detection.miss(e, "counting", 0.05), abs=SIGMAS * error
    )


@pytest.mark.parametrize("squeezing", [0, 10])
def test_without_earlier_loss_it_only_dims_the_beam(squeezing):
    e = experiment({"squeezing": squeezing})
    dim = e.replace(flux=KEPT * e.flux, counter_efficiency=1)
    counts = ns.simulate(dim, "counting", 3)
    for ask in (
        ns.splot.counting,
        ns.fisher.eigenmode,
        lambda e: ns.estimate(e, "counting", counts),
        lambda e: ns.log_likelihood(e, "counting", counts, likelihood="exact"),
        lambda e: ns.detection.chernoff(e, "counting"),
        lambda e: ns.detection.upper_limit(e, "counting"),
        lambda e: ns.simulate(e, "eigenmode"),
    ):
        assert_allclose(ask(e), ask(dim), rtol=1e-7)


@every_light
def test_homodyne_and_the_quantum_limit_do_not_feel_it(light):
    for ask in (
        ns.fisher.homodyne,
        ns.fisher.quantum_limit,
        ns.splot.quantum_limit,
        lambda e: ns.detection.miss(e, "homodyne"),
        lambda e: ns.monte_carlo(e, "homodyne", 5).estimates,
    ):
        assert_array_equal(ask(experiment(light)), ask(experiment(light, kept=1)))


def test_a_checkpoint_is_not_shared_between_counters(tmp_path):
    for kept in (1, KEPT):
        ns.monte_carlo(experiment({}, kept=kept), "counting", 5, checkpoint=tmp_path)
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("bad", [0, 1.1, -1, float("nan"), "half", 1e-60])
def test_a_bad_value_is_named(bad):
    with pytest.raises(ValueError, match="counter_efficiency"):
        paper(1, 1, counter_efficiency=bad)


def test_too_many_photons_are_told_apart():
    with pytest.raises(ValueError, match=r"6.\d+e\+07 photons of the signal and .* thermal ones"):
        ns.monte_carlo(paper(1e-6, 3.2e14, efficiency=0.5, squeezing=10), "counting")
