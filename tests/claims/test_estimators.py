"""The facts behind what the chapters say of the estimators, each by a second route."""

import numpy as np
import pytest
from scipy import linalg, optimize, stats

import noisespec as ns
from support import SIGMAS, assert_mean, covariance, paper, record_covariance, with_variance

STEP_ERROR = 0.002  # of the slope's central difference


def biased_bound(run, slope):
    return (1 + slope) ** 2 / ns.fisher.homodyne(run.experiment) + run.bias**2


@pytest.mark.parametrize(
    "e",
    [
        paper(1, 4, 0.2),
        with_variance(paper(3, 4, 0.2, efficiency=0.5), 4.0),
        paper(3, 6, 0.25, signal="oscillator(frequency=3, damping=1)"),
    ],
)
def test_the_slope_is_the_covariance_with_the_dense_score(e):
    theta, records = e.signal.variance, ns.simulate(e, "homodyne", 40_000, seed=1)
    inverse, change = linalg.inv(record_covariance(e)), covariance(e) / theta
    whitened = records @ inverse
    score = (np.sum(whitened @ change * whitened, axis=1) - np.sum(inverse * change)) / 2
    slope = ns.bias_slope(e, 10_000)
    products = (ns.estimate(e, "homodyne", records) - theta) * score
    assert_mean(products, 1 + slope.value, slope.standard_error)


@pytest.mark.parametrize("duration", [2e5, 1e7, 4e7])
def test_with_many_modes_the_slope_is_that_of_a_clipped_gaussian(duration):
    e = paper(1e-3, duration)
    slope = ns.bias_slope(e, 4000)
    expected = -stats.norm.sf(np.sqrt(ns.fisher.homodyne(e)))
    assert slope.standard_error < 0.01
    assert abs(slope.value - expected) < SIGMAS * slope.standard_error + STEP_ERROR


@pytest.mark.parametrize("trials", [1, 2.5, "many"])
def test_the_slope_refuses_bad_trials(trials):
    with pytest.raises(ValueError, match="trials"):
        ns.bias_slope(paper(1, 10), trials)


def test_the_slope_and_not_the_size_of_the_bias_beats_the_bound():
    run = ns.monte_carlo(paper(0.01, 1e5), "homodyne", 50_000)
    slope = ns.bias_slope(run.experiment, 20_000)
    assert_mean((run.estimates - 1) ** 2, run.bound / 1.26, 0.005 * run.mse)
    assert run.bias_share < 0.01
    assert biased_bound(run, slope.value) < run.mse < run.bound < biased_bound(run, 0)


def test_the_bound_is_beaten_with_an_error_well_below_the_variance():
    run = ns.monte_carlo(paper(0.01, 2e5), "homodyne", 50_000)
    squares = (run.estimates - 1) ** 2
    assert run.mse + SIGMAS * stats.sem(squares) < run.bound
    assert np.sqrt(run.mse) < 0.65


def fit_of_the_mean_data(e, readout, spectrum):
    """The root of the mean score, from a literal sum over the modes."""
    _, weight = ns.paper.modes(e.duration, e.dt)
    model, mean = (e.flux * ns.mode_spectrum(e, name) for name in (spectrum, "expected"))

    def score(theta):
        if readout == "counting":
            return weight @ ((mean - theta * model) / (1 + 2 * theta * model))
        return weight @ (model * (mean - theta * model) / (1 + 4 * theta * model) ** 2)

    return optimize.brentq(score, 0.01, 10)


@pytest.mark.parametrize(("snr", "efficiency"), [(1, 0.14), (10, 0.008)])
def test_the_continuous_spectrum_ruins_a_long_count(snr, efficiency):
    bias = fit_of_the_mean_data(paper(snr, 2000), "counting", "continuous") - (
        fit_of_the_mean_data(paper(snr, 2000), "counting", "sampled")
    )
    run = ns.monte_carlo(paper(snr, 1e7), "counting", 2000, spectrum="continuous")
    assert_mean(run.estimates, 1 + bias, 0.001 * bias)
    assert run.bound / (run.bound + bias**2) == pytest.approx(efficiency, rel=0.05)


def test_leakage_pulls_a_faint_signal_down_and_a_bright_one_up():
    faint, bright = (fit_of_the_mean_data(paper(c, 1), "homodyne", "sampled") for c in (10, 100))
    assert faint < 0.5 and bright > 1.1


@pytest.mark.parametrize(("snr", "sign"), [(10, 1), (100, -1)])
def test_debiasing_can_raise_the_bias(snr, sign):
    plain, debiased = (
        ns.monte_carlo(paper(snr, 1), "homodyne", 20_000, spectrum=name)
        for name in ("sampled", "expected")
    )
    shift = debiased.estimates - plain.estimates
    assert min(plain.bias, debiased.bias) > 0
    assert sign * shift.mean() > SIGMAS * stats.sem(shift)


def test_a_finer_step_mends_two_informations_and_not_steins_bound():
    def ratios(duration, dt):
        e = paper(1e4, duration, dt)
        return [
            ns.fisher.homodyne(e) / ns.splot.homodyne(e),
            ns.fisher.counting_bound(e) / ns.splot.counting(e),
            ns.fisher.quantum_limit(e) / ns.splot.quantum_limit(e),
        ]

    assert ratios(100, 1e-2) == pytest.approx([1.074, 0.719, 0.943], abs=1e-3)
    assert ratios(100, 1e-4) == pytest.approx([1, 0.751, 1], abs=1e-3)
    assert ratios(1e5, 1e-4) == pytest.approx([1, 1, 1], abs=1e-3)


def test_one_constant_gaussian_number():
    snr, duration = 500, 1e-4
    e, product = paper(snr, duration, 1e-5), snr * duration
    assert ns.fisher.homodyne(e) == pytest.approx((product / (2 + product)) ** 2 / 2, rel=1e-3)
    assert ns.fisher.quantum_limit(e) == pytest.approx(product / (4 + product) / 2, rel=1e-3)


def test_the_lasting_bias_of_a_weak_count():
    run = ns.monte_carlo(paper(1e-3, 1e13), "counting", 200, spectrum="continuous")
    assert run.bias == pytest.approx(2 * 0.01 / np.pi**2, rel=0.01)


@pytest.mark.slow
def test_dark_counts_let_counting_beat_its_bound():
    run = ns.monte_carlo(paper(0.1, 50, 0.1, background=0.05), "counting", 4000)
    assert run.mse + SIGMAS * stats.sem((run.estimates - 1) ** 2) < run.bound
