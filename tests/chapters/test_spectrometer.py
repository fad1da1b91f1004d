"""The spectrometer chapter's formulas, against literal integrals and against simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import noisespec as ns
from in_process import run_chapter
from support import assert_mean

pytestmark = pytest.mark.slow

HERTZ = 2 * np.pi
FLOOR = ns.OrnsteinUhlenbeck(2e-21, 50e6 * HERTZ)
LAB = dict(flux=6e22, efficiency=0.9, counter_efficiency=0.7, cavities=3, dark_rate=0.01)
QUICK = dict(snrs=1, trials=100)


@pytest.fixture(scope="module")
def usual():
    return run_chapter("spectrometer", **QUICK)


@pytest.fixture(scope="module")
def own():
    return run_chapter("spectrometer", **LAB, **QUICK, false_alarm=0.01, linewidth=5e4)


def over_frequency(f, *landmarks):
    """The integral over both signs of omega, over 2 pi, on panels about each landmark."""
    steps = np.geomspace(1e-3, 1e15, 37)
    edges = np.unique([each + sign * steps for each in landmarks for sign in (-1, 1)])
    panels = zip(edges, edges[1:], strict=False)
    return sum(integrate.fixed_quad(f, low, high, n=20)[0] for low, high in panels) / HERTZ


def test_the_headline_names_what_sets_its_factor(usual):
    assert (
        "it is 16 times as slow" in usual.text and "At 1 mW it is 1.6 times as slow" in usual.text
    )
    assert "The beam has 10 kW" in usual.text and "decay rate of $10^{6}$" in usual.text
    assert "`offset` and `linewidth` play no part" in usual.text


@pytest.mark.parametrize("index", [5, 300, 430, 690, 710, 1200])
def test_a_point_of_the_map_is_the_literal_integrals(own, index):
    point = own.tables["spectrometer"][index]
    width, distance = point.width_hz * HERTZ, point.distance_hz * HERTZ
    arriving = point.flux * point.efficiency

    def height(omega):
        return sum(1 / (width**2 + 4 * (omega - side) ** 2) for side in (distance, -distance))

    def signal(omega):
        return point.snr / 4 / arriving * height(omega) / height(distance)

    for column, shot in {"homodyne": 1, "homodyne_squeezed": 0.19}.items():

        def per_mode(omega, shot=shot):
            noise = shot / 4 / arriving + FLOOR.spectrum(omega)
            return (signal(omega) / (signal(omega) + noise)) ** 2 / 2

        assert point[column] == approx(over_frequency(per_mode, distance, -distance), rel=1e-3)

    # A wide grid of filters, with the axes (offset, linewidth, frequency), finds the same best one.
    centres = distance + width * np.array([0, 0.1, 0.3, 0.6, 1, 2, 4])[:, None, None]
    kappas = (distance + width) * np.geomspace(1e-6, 1, 100)[:, None]
    u, du = np.linspace(-22, 22, 500, retstep=True)
    omega = centres + kappas * np.sinh(u) / 1e3
    passed = (1 + (2 * np.sinh(u) / 1e3) ** 2) ** -3 * kappas * np.cosh(u) / 1e3 * du / HERTZ
    detected = arriving * point.counter_efficiency
    s = detected * (passed * signal(omega)).sum(-1)
    stray = (passed * FLOOR.spectrum(omega)).sum(-1)
    stray += point.carrier * (1 + (2 * centres / kappas)[..., 0] ** 2) ** -3
    most = (s**2 / (s + detected * stray + point.dark_rate)).max()
    assert 0.99 * most < point.one_detector < 1.1 * most


def test_the_notch_is_the_literal_integrals(own):
    row = own.tables["spectrometer_notch"][70]
    detected = row.flux * row.efficiency * row.counter_efficiency
    line = ns.OrnsteinUhlenbeck(0.01 * 1e6 / (8 * row.flux * row.efficiency), 1e6)

    def photons(omega, model):
        """From the amplitude that one cavity reflects, whose mirrors nearly match."""
        on_resonance = 10 ** (-row.depth / 20 / 4)
        amplitude = (on_resonance + 2j * omega / row.kappa) / (1 + 2j * omega / row.kappa)
        return detected * abs(amplitude) ** 8 * model.spectrum(omega)

    e = ns.Experiment(ns.Sum(line=line, floor=FLOOR), row.flux, 1, 1e-12, row.efficiency)
    s = over_frequency(lambda omega: photons(omega, line), 0)
    variance = over_frequency(lambda w: photons(w, e.signal) + 2 * photons(w, e.signal) ** 2, 0)
    variance += 1e-5 * detected * 10 ** (-row.depth / 10) + 0.01
    homodyne = line.variance**2 * ns.splot.homodyne(e, "line.variance")
    assert row.lead == approx(s**2 / variance / homodyne, rel=1e-4)


def test_notches_win_on_the_papers_signal_if_they_are_deep(usual):
    assert "pass 73% of the signal's photons" in usual.text
    assert "depth of 130 dB, and is 62 times as fast at 160 dB" in usual.text
    assert "At 1 mW, one detector ties with homodyne detection at a depth of 60 dB" in usual.text


def test_intensity_noise_moves_a_quarter_of_its_variance_into_sidebands():
    """The variance of the relative intensity is R W."""
    intensity = 1 + 0.01 * np.random.default_rng(0).normal(size=10_000)
    power = abs(np.fft.fft(np.sqrt(intensity))) ** 2
    assert power[1:].sum() / power.sum() == approx(intensity.var() / 4, rel=1e-2)


def test_tuning_away_misses_as_often_as_was_asked(own):
    (row,) = own.tables["spectrometer_tuning_away"]
    rates = (row.signal_rate + row.background_rate, row.background_rate)
    rng = np.random.default_rng(0)
    on, away = (rng.poisson(rate * row.time / 2, 20_000) for rate in rates)
    assert_mean(stats.binom.sf(on - 1, on + away, 1 / 2) > 0.01, 0.05)


def test_a_noisy_detector_with_very_weak_signals():
    run = run_chapter("spectrometer", dark_rate=1e6, snrs=1e-6, trials=100, false_alarm=0.01)
    assert run.text.count("one detector loses at every depth") == 2
    assert "No point is shown" in run.text and "For the points" not in run.text
    # With so many clicks, the chapter takes the counts to be normal.
    (row,) = run.tables["spectrometer_tuning_away"]
    signal = row.signal_rate * row.time / 2
    scatter = np.sqrt((row.signal_rate + 2 * row.background_rate) * row.time / 2)
    assert stats.norm.cdf(stats.norm.isf(0.01) - signal / scatter) == approx(0.05)


def test_a_bare_detector_without_a_carrier():
    run = run_chapter("spectrometer", cavities=0, carrier=0, flux=7.8e15, snrs=1000, trials=100)
    assert "one detector with no filter" in run.text and "wins even without a notch" in run.text
    assert "can do far better" not in run.text
    assert run.text.count("At 1 mW") == 1 and "no filter to tune away" in run.text
