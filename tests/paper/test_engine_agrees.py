"""The engine gives paper.py's numbers, as both figures say."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import noisespec as ns
from noisespec import paper
from support import SIGMAS, TIGHT, assert_mean, powers


def experiment(theta, snr, samples, dt):
    return ns.Experiment(ns.OrnsteinUhlenbeck(theta), snr / (8 * theta), samples * dt, dt)


@given(powers(-20, 2), powers(-6, 6), st.integers(1, 80), powers(-4, 0))
def test_the_informations(theta, snr, samples, dt):
    e = experiment(theta, snr, samples, dt)
    case = (theta, e.flux, e.duration)
    pairs = [
        (paper.homodyne_information(*case, dt), ns.fisher.homodyne(e)),
        (paper.stein_bound(*case, dt), ns.fisher.counting_bound(e)),
        (paper.quantum_limit(*case, dt), ns.fisher.quantum_limit(e)),
        (paper.homodyne_long_time(*case), ns.splot.homodyne(e)),
        (paper.counting_long_time(*case), ns.splot.counting(e)),
    ]
    assert_allclose(*np.transpose(pairs), rtol=TIGHT)


def test_the_bound_for_any_probe():
    root, tilt, probe = np.random.default_rng(0).normal(size=(3, 6, 6))
    gamma = root @ root.T + np.eye(6)
    slope = tilt + tilt.T
    q = probe @ probe.T
    expected = ns.dense.quantum_bound(gamma, [slope], q).item()
    assert paper.extended_convexity(gamma, slope, q) == pytest.approx(expected, rel=TIGHT)


@given(powers(-20, 2), powers(-3, 5), st.integers(1, 300), powers(-3, 0), st.integers(0, 99))
def test_the_estimates_from_the_same_data(theta, snr, samples, dt, seed):
    e = experiment(theta, snr, samples, dt)
    rng = np.random.default_rng(seed)
    signal = paper.simulate_signal(theta, e.duration, dt, rng)
    record = paper.simulate_record(signal, e.flux, dt, rng)
    counts = paper.simulate_counts(signal, e.flux, dt, rng)
    plain = [
        paper.estimate(paper.homodyne_likelihood(record, e.flux, dt), e.flux),
        paper.estimate(paper.counting_likelihood(counts, e.flux, e.duration, dt), e.flux),
    ]
    engine = [ns.estimate(e, "homodyne", record), ns.estimate(e, "counting", counts)]
    assert_allclose(plain, engine, rtol=1e-4)


def test_both_find_the_highest_of_several_peaks():
    e = experiment(1, 0.3, 30, 0.1)
    records = ns.simulate(e, "homodyne", 3000)
    tried = [e.replace(signal=ns.OrnsteinUhlenbeck(v)) for v in np.geomspace(1e-3, 1e4, 60)]
    rising = np.diff([ns.log_likelihood(each, "homodyne", records) for each in tried], axis=0) > 0
    peaks = (rising[:-1] & ~rising[1:]).sum(axis=0) + ~rising[0]
    several = records[peaks > 1]
    assert len(several) >= 10
    plain = [paper.estimate(paper.homodyne_likelihood(y, e.flux, e.dt), e.flux) for y in several]
    assert_allclose(plain, ns.estimate(e, "homodyne", several), rtol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("snr", "samples"), [(1, 200), (30, 61)])
def test_the_estimates_in_distribution(snr, samples):
    e = experiment(1, snr, samples, 0.05)
    errors = paper.monte_carlo(1, e.flux, e.duration, e.dt, 1000, np.random.default_rng(0))
    for readout, plain in zip(("homodyne", "counting"), errors, strict=True):
        engine = ns.monte_carlo(e, readout, 20_000, engine="banded").estimates - 1
        for moment in (lambda x: x, np.square):
            assert_mean(moment(plain), moment(engine).mean(), stats.sem(moment(engine)))
        # Few photons give few distinct estimates, which banding shifts a little. So the two
        # distributions are compared through smooth steps, at several places.
        for place in (0.1, 0.3, 1, 2, 4):
            ours, theirs = (1 / (1 + ((x + 1) / place) ** 4) for x in (plain, engine))
            error = theirs.std() * np.hypot(ours.size**-0.5, theirs.size**-0.5)
            assert abs(ours.mean() - theirs.mean()) < SIGMAS * error
