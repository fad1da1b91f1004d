"""The signal's power in each mode: the three spectra of Fourier modes, and the eigenmodes.

A rational signal's spectra come from the one matrix, on any grid. Any other signal's come from its
covariance or spectrum function, on every mode. The chapter of errata compares the three.
"""

import numpy as np
import scipy

from .._model import checks
from .._model.checks import MAX_RECORD, AccuracyError, Array, Pair
from .._model.custom import CustomSignal, variance_above
from .._model.experiment import Experiment, require_record
from .._model.parameters import Names, sensitivity
from .._model.signals import EIGENVALUE_ROUNDING, Signal, eigenbasis
from .._model.sum import Sum
from .grid import Grid, every_mode
from .structure import sampled_spectra, structures, terms_of

SPECTRA = ("sampled", "continuous", "expected")
FIRST_LAGS = 256  # where the search for a covariance's end starts
DECAYED = 1e-12  # the share of a covariance's sum that may lie in the second half of the lags
ALIASES = 64  # on each side. Farther ones are flat across the modes, and enter as an integral.
MAX_FAR_SHARE = 0.05  # of the variance; with more out there, that integral is too rough a guess


def mode_spectrum(e: Experiment, spectrum: str = "sampled") -> Array:
    r"""The signal's spectrum at ``e.frequencies``.

    Args:
        e: The experiment.
        spectrum: ``"continuous"`` is :math:`S(\omega)` itself. ``"sampled"`` adds the aliases
            :math:`S(\omega + 2\pi j/\delta t)`. ``"expected"`` also adds the leakage of a finite
            record, and so is the exact mean of :math:`|\tilde X_m|^2`.

    >>> e = ns.Experiment.from_snr(1.0, duration=2.0)
    >>> [round(float(ns.mode_spectrum(e, s)[0]), 3) for s in ("continuous", "expected")]
    [2.0, 1.135]
    """
    checks.choice("spectrum", spectrum, SPECTRA)
    require_record(e)
    return e.signal.variance * e.dt * unit_spectrum(e.signal, e.dt, every_mode(e.samples), spectrum)


def eigenmodes(e: Experiment) -> Pair:
    """Eigenvalues of covariance / variance, largest first, and the orthonormal modes as columns.

    >>> values, modes = ns.eigenmodes(ns.Experiment.from_snr(1.0, duration=1.0))
    >>> modes.shape, round(float(values.sum()), 6)
    ((100, 100), 100.0)
    """
    return eigenbasis(e.signal, e.dt, e.samples)


def unit_spectrum(signal: Signal, dt: float, grid: Grid, spectrum: str) -> Array:
    """The spectrum over variance * dt. Only a rational signal may use a grid that skips modes."""
    return unit_spectra(signal, dt, grid, spectrum, ())[0]


def unit_spectra(signal: Signal, dt: float, grid: Grid, spectrum: str, names: Names) -> Array:
    """In rows: that, and the spectrum's derivative in each parameter, over variance * dt."""
    if signal.is_rational and spectrum == "expected":
        means = [each.mean_energy for each in structures(signal, dt, grid, names)]
        return np.array(means) / (2 * grid.pairs)
    if signal.is_rational and spectrum == "sampled":
        terms = terms_of(signal, dt, names)
        return terms.diagonals(sampled_spectra(terms.steps, grid, terms.moving))[0]

    def measure(signal: Signal) -> Array:
        return signal.variance * _from_functions(signal, dt, grid, spectrum)

    rows = np.array([measure(signal), *[sensitivity(signal, name, measure) for name in names]])
    return rows / signal.variance


def _from_functions(signal: Signal, dt: float, grid: Grid, spectrum: str) -> Array:
    """`unit_spectrum` without the fast paths."""
    omega = grid.index * (2 * np.pi / (grid.samples * dt))
    if spectrum == "continuous":
        return signal.spectrum(omega) / (signal.variance * dt)
    if isinstance(signal, Sum):
        parts = [p.variance * unit_spectrum(p, dt, grid, spectrum) for p in signal.parts.values()]
        return np.sum(parts, axis=0) / signal.variance
    if spectrum == "expected":  # a record holds the lag k only M - k times
        lags = np.arange(grid.samples)
        return _two_sided_sum(
            signal.covariance(lags * dt) * (1 - lags / grid.samples), signal, grid
        )
    if isinstance(signal, CustomSignal) and not signal.spectrum_rounding:  # its spectrum is given
        return _alias_sum(signal, omega, 2 * np.pi / dt) / (signal.variance * dt)
    return _two_sided_sum(_until_decayed(signal, dt), signal, grid)


def _two_sided_sum(covariance: Array, signal: Signal, grid: Grid) -> Array:
    """The sum of c(|k|) exp(2 pi i m k / M) over lags k of both signs, over the variance."""
    wrapped = np.bincount(np.arange(covariance.size) % grid.samples, covariance, grid.samples)
    values = (2 * scipy.fft.rfft(wrapped).real - covariance[0]) / signal.variance
    if values.min() < -EIGENVALUE_ROUNDING * values.max():
        raise ValueError("the covariance function is not valid: its spectrum is negative")
    return np.maximum(values, 0)


def _until_decayed(signal: Signal, dt: float) -> Array:
    """The covariance at every multiple of dt at which it still counts."""
    lags = FIRST_LAGS
    while lags <= MAX_RECORD:
        covariance = signal.covariance(np.arange(lags) * dt)
        if np.abs(covariance[lags // 2 :]).sum() < DECAYED * np.abs(covariance).sum():
            return covariance
        lags *= 4
    raise AccuracyError(
        "the covariance decays too slowly for spectrum='sampled'; "
        "give the spectrum function too, or use spectrum='expected'"
    )


def _alias_sum(signal: CustomSignal, omega: Array, period: float) -> Array:
    """The sum of S(omega + j period) over every whole number j."""
    near = sum(signal.spectrum(omega + j * period) for j in range(-ALIASES, ALIASES + 1))
    # The integral over both far tails, by Gauss's rule in x = edge / omega.
    edge = (ALIASES + 0.5) * period
    nodes, weights = np.polynomial.legendre.leggauss(ALIASES)
    x = (nodes + 1) / 2
    far = edge * (signal.spectrum(edge / x) / x**2) @ weights
    if variance_above(signal, edge) > MAX_FAR_SHARE * signal.variance:
        raise AccuracyError(
            "dt is too coarse for spectrum='sampled': much of the signal lies far above the "
            "sampling frequency; lower dt or use spectrum='expected'"
        )
    return near + far / period
