"""The planning chapter: its conversions, its rules for dark counts, and a reader's own plans."""

import numpy as np
import pytest
from pytest import approx
from scipy import constants, signal

import noisespec as ns
from in_process import run_chapter

pytestmark = pytest.mark.slow

POWER, WAVELENGTH = 1e4, 1550e-9
SUM = "line=oscillator(variance=1e-22, frequency=6e6, damping=6e4)"
SUM += " + floor=ou(variance=1e-20, rate=1e7)"


@pytest.fixture(scope="module")
def usual():
    return run_chapter("planning")


@pytest.fixture
def units(usual):
    return usual.tables["planning_units"]


def test_ten_kilowatts_on_a_beam_splitter(units):
    assert units[0].flux == approx(POWER * WAVELENGTH / constants.h / constants.c)
    assert f"{units[0].shot_noise:.1e}" == "6.2e-19"


def test_the_dark_port_holds_the_photons_that_the_model_scatters(units):
    """A difference x of the arms, through the beam splitter's own matrix."""
    michelson, one_mirror = units
    x = michelson.peak * np.sqrt(np.pi / 2 * michelson.width_hz)  # a Lorentzian's area
    splitter = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    round_trips = np.diag(np.exp(2j * (2 * np.pi / WAVELENGTH) * np.array([x, -x]) / 2))
    dark_fraction = (splitter @ round_trips @ splitter)[1, 0].imag ** 2
    assert michelson.variance == approx(dark_fraction, rel=1e-6, abs=0)
    assert one_mirror.variance == approx((2 * np.pi * 2 * x / WAVELENGTH) ** 2, rel=1e-9, abs=0)


def test_an_analyser_shows_that_shot_noise_in_a_simulated_record(units):
    e = ns.Experiment(ns.OrnsteinUhlenbeck(1e-36, 2 * np.pi), units[0].flux, 100, 1e-3)
    metres = ns.simulate(e, "homodyne") * WAVELENGTH / (2 * np.pi)
    density = signal.periodogram(metres, fs=1 / e.dt)[1].mean()
    assert density == approx(units[0].shot_noise ** 2, rel=4.5 * np.sqrt(2 / e.samples), abs=0)


def test_c_is_the_peak_over_the_shot_noise(units):
    for row in units:
        width = 2 * np.pi * row.width_hz
        narrow_line = ns.DampedOscillator(row.variance, 1e4 * width, width)
        for model in (ns.OrnsteinUhlenbeck(row.variance, width), narrow_line):
            assert ns.Experiment(model, row.flux, 1, 1).snr == approx(row.snr, rel=1e-6, abs=0)


def test_the_third_exercise(units):
    flux = units[1].flux * (1e-3 * 1064e-9) / (POWER * WAVELENGTH)
    shot = units[1].shot_noise * 1064e-9 / WAVELENGTH * np.sqrt(units[1].flux / flux)
    assert [f"{x:.2g}" for x in (flux, shot, (1e-16 / shot) ** 2)] == [
        "5.4e+15",
        "8.2e-16",
        "0.015",
    ]


def test_the_defaults_give_both_counters_the_same_dark_counts(usual):
    given = usual.tables["planning"][0]
    counter = ns.FilteredCounter(given.cavities, given.offset, given.linewidth)
    omega = np.sinh(np.linspace(-12, 12, 2001)) * given.linewidth
    band = np.trapezoid(counter.transmission(omega), omega) / (2 * np.pi)
    assert given.background == approx(given.dark_rate / band, rel=1e-3)
    assert "These match" in usual.text and "needs [a notch]" in usual.text


def test_the_break_even_line_is_where_the_readouts_tie():
    own = dict(counter_efficiency=0.4, variance=6e-20, cavities=None, background=0.001)
    run = run_chapter("planning", **own)
    assert "invented" not in run.text and "one detector cannot" not in run.text
    line, _ = run.figures["where_counting_wins"].axes[0].lines
    assert line.get_xdata().max() == approx(1, rel=0.2)
    for snr, b in line.get_xydata():
        e = ns.Experiment.from_snr(snr, 1, counter_efficiency=0.4, background=b)
        assert ns.splot.counting(e) == approx(ns.splot.homodyne(e), rel=0.05)


def test_the_sentence_on_what_is_kept_follows_its_table():
    run = run_chapter("planning", signal=SUM, wrt="line.variance", cavities=0, snrs=[0.001, 1])
    least = run.tables["planning_kept"].tenth.min()
    assert least < 0.65 and f"a tenth of $b_0$ keep at least {least:.0%}" in run.text


def test_an_oscillator_in_squeezed_light():
    given = dict(signal="oscillator", frequency="1e6", damping=10, background=0, squeezing=3)
    run = run_chapter("planning", **given, snrs=1)
    assert "Squeezing multiplies the flux" in run.text
    assert "either of the two may be the faster" in run.text


def test_a_detector_that_cannot_measure_the_parameter_has_no_curve():
    run = run_chapter("planning", wrt="rate", cavities=0, snrs=1)
    labels = {line.get_label() for line in run.figures["dark_rate"].axes[0].lines}
    assert labels == {"homodyne", "ideal spectrometer", "quantum limit"}
