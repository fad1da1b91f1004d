"""The solutions of the exercises, and the steps of derivations that no chapter checks."""

import re

import jupytext
import numpy as np
import pytest
from scipy import linalg, optimize

import noisespec as ns
from noisespec.book._chapters import chapters
from support import ROOT, covariance, paper


def solution_code(chapter):
    cells = jupytext.read(ROOT / "chapters" / f"{chapter}.py").cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    solutions = re.findall(r"<summary>Solution</summary>(.*?)</details>", text, re.DOTALL)
    return [code for each in solutions for code in re.findall(r"```python\n(.*?)```", each, re.S)]


@pytest.mark.parametrize("chapter", chapters())
def test_the_code_of_a_solution_runs_alone_and_prints_what_it_says(chapter, capsys):
    blocks = solution_code(chapter)
    assert blocks or chapter != "fisher"
    for code in blocks:
        _, _, promised = code.partition("# Prints:\n")
        exec(code, {})
        assert capsys.readouterr().out == re.sub(r"(?m)^# ?", "", promised) != ""


def test_a_weak_signals_information_is_its_number_of_photons():
    e = paper(1e-5, 40)
    assert ns.fisher.counting_bound(e) == pytest.approx(e.flux * e.duration, rel=1e-5)


def test_the_two_plain_demons_and_the_best_one():
    e = paper(10, 2, 0.1)
    gamma, one, q = covariance(e), np.eye(e.samples), 4 * e.flux * e.dt

    def bound(h):
        hidden = np.linalg.solve(gamma, gamma - h @ gamma - gamma @ h.T)
        return q * np.trace(h @ gamma @ h.T) + np.trace(hidden @ hidden) / 2

    assert bound(0 * one) == pytest.approx(e.samples / 2)
    assert bound(one / 2) == pytest.approx(e.flux * e.duration)
    assert bound(np.linalg.inv(2 * one + q * gamma)) == pytest.approx(ns.fisher.quantum_limit(e))


def test_the_homodyne_offset_vanishes_at_the_golden_ratio():
    e = paper((1 + np.sqrt(5)) / 2, 10)
    assert ns.continuous.homodyne(e) == pytest.approx(ns.splot.homodyne(e), rel=1e-10)


def test_a_weak_signal_loses_half_a_decay_time():
    e = paper(1e-7, 1.5)
    ratio = ns.continuous.homodyne(e) / ns.splot.homodyne(e)
    assert ratio == pytest.approx(1 - (1 - np.exp(-3)) / 3, rel=1e-6)


@pytest.mark.parametrize("name", ["homodyne", "quantum_limit"])
def test_five_decay_times_give_ten_per_cent(name):
    for e in (paper(c, 5) for c in np.geomspace(1e-6, 1e6, 25)):
        assert abs(getattr(ns.continuous, name)(e) / getattr(ns.splot, name)(e) - 1) < 0.1


def test_the_probability_of_no_photon():
    e, kappa = paper(6, 2, 0.002), 2  # kappa^2 = 1 + C / 2
    ends = (kappa + 1) ** 2 - (kappa - 1) ** 2 * np.exp(-2 * kappa * e.duration)
    determinant = (kappa - 1) * e.duration + np.log(ends / (4 * kappa))
    empty = ns.log_likelihood(e, "counting", np.zeros(e.frequencies.size, int), "exact")
    assert empty == pytest.approx(-determinant / 2, rel=1e-5)


def test_the_modes_that_reach_the_limit_for_the_rate():
    e = paper(30, 3, 0.25)
    lags, scale = linalg.toeplitz(e.times), 4 * e.flux * e.dt
    values, modes = np.linalg.eigh(scale * covariance(e))
    slope = modes.T @ (-scale * lags * covariance(e)) @ modes

    def linear_information(basis):
        """Stein's bound for counts in these real modes."""
        light, gradient = basis.T * values @ basis / 4, np.diag(basis.T @ slope @ basis) / 4
        return gradient @ np.linalg.solve(np.diag(light.diagonal()) + 2 * light**2, gradient)

    limit = ns.fisher.quantum_limit(e, "rate")
    diagonal_terms = np.sum(slope.diagonal() ** 2 / (2 * values * (values + 2)))
    assert linear_information(np.eye(e.samples)) == pytest.approx(diagonal_terms)
    assert diagonal_terms < 0.99 * limit
    best = np.linalg.eigh(slope / (np.outer(1 + values, 1 + values) - 1)).eigenvectors
    assert linear_information(best) == pytest.approx(limit)


@pytest.mark.parametrize("j", range(4))
def test_the_eigenvalues_of_the_continuous_signal(j):
    e = paper(1, 2, 0.005)
    omega = optimize.brentq(lambda w: w * e.duration - j * np.pi - 2 * np.arctan(1 / w), 1e-9, 99)
    assert ns.eigenmodes(e)[0][j] * e.dt == pytest.approx(2 / (1 + omega**2), rel=1e-4)


def test_the_limits_after_no_photon_and_after_one():
    unit = paper(1, 1000, 0.1)
    counts = np.zeros((2, unit.samples // 2 + 1))
    counts[1, 5] = 1
    limits = ns.detection.upper_limit(unit, "counting", counts)
    assert limits == pytest.approx([0.024, 0.038], abs=5e-4)


def test_one_dark_count_delays_a_discovery_elevenfold():
    dim = paper(0.01, 1, background=1 / 2400)
    assert ns.detection.time_needed(dim, "counting") == pytest.approx(27_000, rel=0.02)


def test_homodyne_misses_a_flash_as_rarely_with_many_false_alarms():
    flash = paper(1e6, 0.01, 0.01)
    for readout in ("homodyne", "counting"):
        missed = ns.detection.miss(flash, readout, 0.076)
        assert missed == pytest.approx((2 * flash.flux * flash.duration) ** -0.5, rel=2e-3)


def test_the_chernoff_exponents_from_the_eigenvalues():
    e = paper(2, 10, 0.1)
    phi = np.linalg.eigvalsh(4 * e.flux * e.dt * covariance(e))
    u = np.linspace(0, 1, 2001)[:, None]
    homodyne = (np.log1p((1 - u) * phi) - (1 - u) * np.log1p(phi)).sum(axis=1).max() / 2
    assert ns.detection.chernoff(e, "homodyne") == pytest.approx(homodyne, rel=1e-5)
    assert ns.detection.chernoff(e, "counting") == pytest.approx(np.log1p(phi / 2).sum() / 2)


def test_over_unsqueezed_light_is_laser_light_with_white_phase_noise():
    eta, s = 0.7, 10
    amp = eta * s + 1 - eta
    phase = eta / s + 1 - eta
    e = paper(0.5, 5, 0.05, efficiency=eta, squeezing=10)
    phi = np.linalg.eigvalsh(4 * e.flux * e.dt * covariance(e))
    limit = np.sum((eta * phi) ** 2 / ((phase + eta * phi) ** 2 - 1 / amp**2)) / 2
    flux = eta * amp * e.flux
    white = ns.OrnsteinUhlenbeck((amp * phase - 1) / (4 * flux * e.dt), rate=100 / e.dt)
    laser = ns.Experiment(ns.Sum(signal=e.signal, white=white), flux, e.duration, e.dt)
    assert ns.fisher.quantum_limit(e) == pytest.approx(limit)
    assert ns.fisher.quantum_limit(laser, "signal.variance") == pytest.approx(limit)


def test_unsqueezing_keeps_its_lead_at_any_loss_up_to_7_66_decibels():
    e = paper(1e-6, 100, efficiency=0.5, squeezing=7.66)
    assert ns.splot.counting(e) == pytest.approx(ns.splot.homodyne(e), rel=2e-3)


@pytest.mark.parametrize(
    ("snr", "efficiency", "squeezing", "information"),
    [
        (0.0131, 0.9, 40, ns.splot.quantum_limit),
        (0.012, 1, 10, ns.splot.homodyne),
        (0.057, 0.9, 10, ns.splot.homodyne),
    ],
)
def test_where_squeezed_light_ties_with_plain_counting(snr, efficiency, squeezing, information):
    e = paper(snr, 100, efficiency=efficiency)
    squeezed = information(e.replace(squeezing=squeezing))
    assert squeezed == pytest.approx(ns.splot.counting(e), rel=0.02)


@pytest.mark.parametrize("information", [ns.fisher.homodyne, ns.fisher.quantum_limit])
def test_a_mirror_is_two_ou_signals(information):
    mirror = paper(100, 1, 1e-4, signal=ns.DampedOscillator(1, frequency=1000, damping=1))
    assert information(mirror) == pytest.approx(2 * information(paper(100, 0.5, 1e-4)), rel=1e-3)


def test_one_filter_on_one_sideband_leads_by_one_over_sixteen_b():
    b = 0.004
    e = paper(1e-6, 1)  # flat across so narrow a filter
    linewidth = 1e-4
    band = linewidth / 4  # in hertz: the integral of one cavity's transmission
    counter = ns.FilteredCounter(1, offset=0.01, linewidth=linewidth, dark_rate=b * band)
    homodyne_in_the_band = (4 * e.flux * e.signal.spectrum(0.01)) ** 2 * band
    assert counter.long_time(e) / homodyne_in_the_band == pytest.approx(1 / (16 * b), rel=1e-3)
