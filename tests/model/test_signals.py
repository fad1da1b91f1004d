import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import noisespec as ns
from support import SIGNALS, bell, exponential, lorentzian, paper


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
def test_spectrum_is_the_transform_of_the_covariance(signal):
    lags = np.linspace(0, 250, 250_001 if signal is not SIGNALS["spectrum"] else 25_001)
    values = signal.covariance(lags)
    for omega in (0.0, 0.9, 3.1):
        expected = 2 * integrate.simpson(values * np.cos(omega * lags), x=lags)
        assert signal.spectrum(omega) == pytest.approx(expected, rel=1e-6)
    assert values[0] == pytest.approx(signal.variance, rel=1e-12)


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
def test_a_custom_signal_finds_its_missing_half_in_any_units(scale):
    known = ns.DampedOscillator(1e-20, 50 * scale, scale)
    lags, omega = np.linspace(0, 9, 50) / scale, np.linspace(0, 90, 91) * scale

    def method(name):
        return lambda x, **values: getattr(ns.DampedOscillator(**values), name)(x)

    by_spectrum = ns.CustomSignal(spectrum=method("spectrum"), **known.parameters)
    by_covariance = ns.CustomSignal(covariance=method("covariance"), **known.parameters)
    assert_allclose(by_spectrum.covariance(lags), known.covariance(lags), atol=1e-31)
    assert_allclose(by_covariance.spectrum(omega), known.spectrum(omega), rtol=1e-7)


def test_a_spectrum_may_have_an_edge():
    def band(omega, variance):
        return np.where(omega < 3, variance * np.pi / 3, 0.0)

    signal = ns.CustomSignal(spectrum=band, variance=1.0)
    assert_allclose(signal.covariance([0.5, 40.0]), np.sinc([1.5 / np.pi, 120 / np.pi]), atol=1e-11)
    e = ns.Experiment(signal, flux=2.0, duration=10.0, dt=0.1)
    x = 4 * np.pi / 3
    assert ns.splot.counting(e) == pytest.approx(10 / (2 * np.pi) * 3 * x / (1 + x), rel=1e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give a covariance"),
        ({"covariance": bell}, "must take a NumPy array.*width"),
        ({"covariance": bell, "replace": 1}, "cannot be called"),
        ({"spectrum": lambda w, variance: variance / (1 + w**2)}, "not normalised"),
        ({"spectrum": lambda w, variance: variance + 0 * w}, "fall off"),
        ({"spectrum": lambda w, variance: -lorentzian(w, variance, 1)}, "negative"),
        ({"covariance": lambda t, variance: np.exp(-t)}, "proportional"),
        ({"covariance": lambda t, variance: variance * np.sin(t) / t}, "nan at 0"),
        ({"covariance": lambda t, variance: variance}, "per array element"),
        (
            {
                "covariance": bell,
                "spectrum": lambda w, variance, width: lorentzian(w, variance, width),
                "width": 1,
            },
            "not the Fourier",
        ),
    ],
)
def test_a_wrong_function_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        ns.CustomSignal(variance=1.0, **options)


@pytest.mark.parametrize(
    "use",
    [
        ns.fisher.homodyne,
        ns.fisher.counting_bound,
        ns.fisher.quantum_limit,
        ns.splot.homodyne,
        ns.mode_spectrum,
    ],
)
def test_a_function_that_is_no_covariance_is_refused(use):
    box = ns.CustomSignal(covariance=lambda t, variance: variance * (t < 1), variance=1.0)
    with pytest.raises(ValueError, match="not valid"):
        use(ns.Experiment(box, flux=0.01, duration=5.0, dt=0.1))


def test_signals_are_immutable():
    for signal in (
        ns.OrnsteinUhlenbeck(),
        ns.CustomSignal(covariance=exponential, variance=1, rate=1),
    ):
        with pytest.raises(AttributeError):
            signal.rate = 2
        assert (signal.replace(rate=2).rate, signal.rate) == (2, 1)


@pytest.mark.parametrize("bad", [-1, 0, np.nan, np.inf, "1", None, True, 10**400, [1.0]])
@pytest.mark.parametrize("name", ["snr", "duration", "dt", "efficiency"])
def test_a_bad_argument_is_named(name, bad):
    with pytest.raises(ValueError, match=name):
        paper(**{"snr": 1, "duration": 1, name: bad})


def test_durations_are_rounded_and_never_below_a_step():
    assert (paper(1, 0.347).duration, paper(1, 0.347).samples) == (0.35, 35)
    assert paper(1, 0.01).samples == 1
    with pytest.raises(ValueError, match="at least dt"):
        paper(1, 0.009)


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
@pytest.mark.parametrize("samples", [20, 21])
def test_the_mode_spectra_are_their_defining_sums(signal, samples):
    e = ns.Experiment(signal, 1.0, samples * 0.25, 0.25)
    lags = np.arange(-1200, 1201)
    terms = signal.covariance(lags * e.dt) * np.cos(np.outer(e.frequencies, lags * e.dt)) * e.dt
    weights = np.maximum(1 - np.abs(lags) / samples, 0)
    assert_allclose(ns.mode_spectrum(e, "sampled"), terms.sum(axis=1), rtol=1e-6, atol=1e-12)
    assert_allclose(ns.mode_spectrum(e, "expected"), terms @ weights, rtol=1e-7)
    assert_allclose(ns.mode_spectrum(e, "continuous"), signal.spectrum(e.frequencies))
