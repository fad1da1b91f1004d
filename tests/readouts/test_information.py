import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import noisespec as ns
import reference
from support import SIGNALS, STATED, TIGHT, covariance, paper, powers

NAMES = ("homodyne", "counting_bound", "quantum_limit")
BOTH = ("variance", "rate")


def three(module, e, *wrt):
    return np.array([getattr(module, name)(e, *wrt) for name in NAMES])


@pytest.mark.parametrize("module", [ns.fisher, ns.dense])
@pytest.mark.parametrize("row", reference.INFORMATION)
def test_reference_values(module, row):
    assert_allclose(three(module, paper(*row[:3])), row[3:], rtol=STATED)


def test_reference_matrices():
    assert_allclose(
        three(ns.fisher, paper(1, 5), BOTH), list(reference.MATRICES.values()), rtol=TIGHT
    )


@given(powers(-6, 6), st.integers(1, 150), powers(-3, 1), st.sampled_from([0, 0, 0.01, 3]))
def test_fast_equals_dense(snr, samples, dt, background):
    e = paper(snr, samples * dt, dt, efficiency=0.7, background=background)
    assert_allclose(three(ns.fisher, e), three(ns.dense, e), rtol=STATED)


@pytest.mark.parametrize("snr", [1e-6, 1e-2, 1e3, 1e6])
@pytest.mark.parametrize(
    ("samples", "dt"), [(1, 0.01), (2, 0.01), (3, 1e3), (100, 1e-8), (401, 0.01)]
)
def test_fast_equals_dense_at_the_extremes(snr, samples, dt):
    e = paper(snr, samples * dt, dt)
    assert_allclose(three(ns.fisher, e), three(ns.dense, e), rtol=STATED)


@given(powers(-4, 4), powers(-1, 9))
def test_no_readout_beats_the_quantum_limit(snr, duration):
    homodyne, stein, quantum = three(ns.fisher, paper(snr, duration))
    assert 0 < max(homodyne, stein) <= quantum * (1 + 1e-12)


@given(st.integers(0, 10**6), st.integers(1, 5), st.integers(1, 7))
def test_the_general_bound_solves_the_papers_vectorised_equation(seed, size, rank):
    rng = np.random.default_rng(seed)
    root, probe = rng.normal(size=(size, size + 3)), rng.normal(size=(size, rank))
    gamma, q = root @ root.T, probe @ probe.T + 0.1 * np.eye(size)
    slopes = [d + d.T for d in rng.normal(size=(2, size, size))]
    pairs = [(np.linalg.solve(gamma, d), ns.paper.optimal_h(gamma, d, q)) for d in slopes]
    expected = [[np.trace(g @ f - h.T @ f - k.T @ g) / 2 for f, k in pairs] for g, h in pairs]
    assert_allclose(ns.dense.quantum_bound(gamma, slopes, q), expected, rtol=1e-7, atol=1e-10)


def test_a_probe_that_sees_one_sample_learns_only_of_that_sample():
    gamma = np.array([[2.0, 1.0], [1.0, 2.0]])
    bound = ns.dense.quantum_bound(gamma, [gamma / 2], np.diag([3.0, 0.0]))
    assert bound.item() == pytest.approx(9 / (2 * (36 + 12)))


@pytest.mark.parametrize("q", [[[1, 2], [0, 1]], [[1, 2], [2, 1]], [[1]], [[np.nan, 0], [0, 1]]])
def test_a_bad_q_is_refused(q):
    with pytest.raises(ValueError, match="^q"):
        ns.dense.quantum_bound(np.eye(2), [np.eye(2)], q)


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
def test_the_bound_is_the_gaussian_states_quantum_fisher_information(signal):
    e = ns.Experiment(signal, flux=2.0, duration=3.0, dt=0.5)
    one, zero = np.eye(6), np.zeros((6, 6))

    def state(**changes):
        spread = 2 * e.flux * e.dt * covariance(e.replace(signal=signal.replace(**changes)))
        return np.block([[one / 2, zero], [zero, one / 2 + spread]])

    slopes = np.array(
        [
            (state(**{n: v + 1e-5}) - state(**{n: v - 1e-5})).ravel() / 2e-5
            for n, v in signal.parameters.items()
        ]
    )
    omega = np.block([[zero, one], [-one, zero]])
    metric = 2 * np.kron(state(), state()) - np.kron(omega, omega) / 2
    expected = slopes @ np.linalg.solve(metric, slopes.T)
    assert_allclose(ns.fisher.quantum_limit(e, tuple(signal.parameters)), expected, rtol=1e-6)


@given(powers(-6, 6), st.integers(1, 5000), powers(-4, 1))
def test_eigenmode_counting_attains_the_quantum_limit(snr, samples, dt):
    e = paper(snr, samples * dt, dt)
    assert ns.fisher.eigenmode(e) == pytest.approx(ns.fisher.quantum_limit(e), rel=TIGHT, abs=0)


@given(st.integers(1, 80), powers(-3, 2))
def test_ou_eigenvalues(samples, dt):
    e = paper(1, samples * dt, dt)
    assert_allclose(
        e.signal.unit_eigenvalues(dt, samples), np.linalg.eigvalsh(covariance(e))[::-1], rtol=TIGHT
    )


@pytest.mark.parametrize("kind", ["ou", "ringing", "spectrum"])
def test_laboratory_units(kind):
    signal = SIGNALS[kind]
    units = {name: 1e-20 if name == "variance" else 1e6 for name in signal.parameters}
    scaled = signal.replace(
        **{name: value * units[name] for name, value in signal.parameters.items()}
    )
    e, lab = ns.Experiment(signal, 0.1, 5, 0.1), ns.Experiment(scaled, 1e25, 5e-6, 1e-7)
    wrt, factors = tuple(units), np.outer(*[list(units.values())] * 2)
    assert_allclose(three(ns.fisher, lab, wrt) * factors, three(ns.fisher, e, wrt), rtol=TIGHT)
    assert_allclose(three(ns.fisher, lab) * 1e-40, three(ns.fisher, e), rtol=TIGHT)
    for limit in (ns.splot.homodyne, ns.splot.counting):
        assert_allclose(limit(lab, wrt) * factors, limit(e, wrt), rtol=TIGHT)


def test_loss_multiplies_the_flux():
    assert_allclose(three(ns.fisher, paper(2, 3, efficiency=0.25)), three(ns.fisher, paper(0.5, 3)))


def test_refusals_name_the_way_out():
    with pytest.raises(ValueError, match="5,000.*splot"):
        ns.fisher.homodyne(paper(1, 1e7, signal=SIGNALS["spectrum"]))
    with pytest.raises(ValueError, match="Did you mean 'rate'"):
        ns.fisher.homodyne(paper(1, 1), wrt="rates")
    with pytest.raises(ValueError, match="dark counts"):
        ns.fisher.eigenmode(paper(1, 1, background=0.1))
