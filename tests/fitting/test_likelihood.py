"""The likelihoods behind a fit, against dense and literal ones."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, special

import noisespec as ns
from noisespec._lab.fitting.likelihoods import CountLikelihood, RecordLikelihood
from noisespec._lab.fitting.measurement import HomodyneRecord, ModeCounts, Selection
from noisespec._lab.fitting.model import checked_model
from noisespec._lab.fitting.nodes import Tree, listed
from noisespec._modes.grid import amplitudes
from support import SIGNALS, paper, record_covariance

MIXED = ns.Sum(
    drift=ns.OrnsteinUhlenbeck(1, 0.05),
    sharp=ns.DampedOscillator(0.5, 7, 0.01),
    broad=ns.DampedOscillator(0.3, 20, 3),
)


def contrasts(e, kept):
    """Orthonormal records that hold the kept frequencies alone, and none of the leakage."""
    index = kept.modes.index
    pairs = kept.modes.pairs
    phase = np.outer(index, np.arange(e.samples) - (e.samples - 1) / 2) * (2 * np.pi / e.samples)
    size = ((-1) ** index * np.sqrt(2 * pairs / e.samples))[:, None]
    blocks = []
    for wave, poles, keep in zip(
        (np.cos, np.sin), kept.leakage.poles, (pairs == 1, pairs > 0), strict=True
    ):
        basis, times = (size * wave(phase))[keep], phase[0] / index[0]
        leaks = [basis @ (wave(pole * times) if pole else times) for pole in poles]
        blocks.append(linalg.null_space(leaks, 1e-15).T @ basis if leaks else basis)
    return np.vstack(blocks)


@pytest.mark.parametrize(
    ("signal", "samples"),
    [
        pytest.param(MIXED, 1300, marks=pytest.mark.slow),
        (MIXED, 201),
        pytest.param(SIGNALS["ou"], 1201, marks=pytest.mark.slow),
        (SIGNALS["critical"], 200),
        (SIGNALS["overdamped"], 200),
        (SIGNALS["covariance"], 200),
        (ns.Sum(a=SIGNALS["covariance"], b=SIGNALS["ringing"]), 101),
    ],
)
@pytest.mark.parametrize(
    "selection",
    [Selection(), Selection(detrend=True), Selection((1, 29), ((11.5, 12.5),), True)],
    ids=["all", "detrend", "ranges"],
)
def test_the_restricted_likelihood_is_the_density_of_the_contrasts(signal, samples, selection):
    e = ns.Experiment(signal, flux=5, duration=samples * 0.1, dt=0.1)
    record = ns.simulate(e, "homodyne") + 3 + 5 * bool(selection.band) * np.sin(12.03 * e.times)
    by_mode = np.array(amplitudes(record - record.mean()))
    kept = HomodyneRecord(record, by_mode, samples, e.dt, selection)
    function = RecordLikelihood(kept, checked_model(signal, {}, False, None))
    assert sum(kept.leakage.sizes) >= selection.detrend + 2 * bool(selection.band)
    basis = contrasts(e, kept)
    root = np.linalg.cholesky(basis @ record_covariance(e) @ basis.T)
    white = linalg.solve_triangular(root, basis @ record, lower=True)
    expected = -white @ white / 2 - np.log(np.sqrt(2 * np.pi) * root.diagonal()).sum()
    assert function(signal.parameters | {"noise": 0.5}) == pytest.approx(expected, abs=1e-6)


def test_counts_in_a_band_have_the_marginal_likelihood():
    e = paper(1, 2.5, 0.25)
    counts = np.array([0.0, 1, 2, 0, 1, 0])
    inner = Selection((1, 11))  # without the first and last modes
    data = ModeCounts(counts, counts[None], e.samples, e.dt, inner, gain=e.flux * e.dt)
    function = CountLikelihood(data, checked_model(e.signal, {}, True, None))
    every = [[first, *counts[1:-1], last] for first, last in itertools.product(range(25), range(8))]
    expected = special.logsumexp(ns.log_likelihood(e, "counting", np.array(every), "exact"))
    assert function(e.signal.parameters) == pytest.approx(expected, abs=1e-7)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(500, 30_000), st.floats(0, 1), st.floats(0.1, 300), st.floats(0, 1))
def test_nodes_keep_every_smooth_sum(modes, centre, width, gap):
    index = np.arange(1.0, modes)
    index = index[np.abs(index - gap * modes) > 20]
    data = np.random.default_rng(0).exponential(size=(1, index.size))
    nodes = Tree(listed(2 * modes, index, data)).around([(centre * modes, width)])

    def smooth(m):
        return 1 / (1 + m**2) + 1 / (width**2 + (m - centre * modes) ** 2)

    found = [nodes.rows[0] @ smooth(nodes.index), nodes.weight @ np.log(smooth(nodes.index))]
    assert_allclose(found, [data[0] @ smooth(index), np.log(smooth(index)).sum()], rtol=1e-9)
    assert nodes.index.size < 1200
