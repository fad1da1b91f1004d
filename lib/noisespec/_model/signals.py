"""What every stationary Gaussian signal provides, and what the engine asks of it.

A signal must give its covariance and its spectrum. If it also gives its covariance as a sum of
exponentials, it gets every fast path. The other methods of `Signal` have defaults that follow
from those, and a signal overrides one only where it knows a closed form.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Self

import numpy as np
import scipy
from numpy.random import Generator
from numpy.typing import ArrayLike

from . import checks
from .calculus import OCTAVES, TINY
from .checks import MAX_DENSE, MAX_RECORD, AccuracyError, Array, Pair

# From a generator and a number of trials to one row for each trial. Samplers are partial functions
# of plain numbers, so that any executor can ship them.
Sampler = Callable[[Generator, int], Array]

# Each zoom on a peak narrows it 20 times, which leaves its height good to rounding error.
ZOOMS = 6
ZOOM_POINTS = 41
# How far below zero, in units of the variance, rounding alone can take these.
SPECTRUM_ROUNDING = 1e-10
EIGENVALUE_ROUNDING = 1e-9
# How many times the record's length a periodic signal may be, before its FFT costs more than a
# dense matrix, and before it is given up.
DENSE_PADDING = 8
MAX_PADDING = 64


class Signal(ABC):
    r"""A stationary zero-mean Gaussian signal, whose covariance is proportional to ``variance``.

    Spectra are two-sided, in angular frequency:

    .. math:: S(\omega) = \int c(\tau) e^{i\omega\tau} d\tau, \qquad
              \text{variance} = c(0) = \int S(\omega) \frac{d\omega}{2\pi}.

    To use a signal of your own, see :class:`CustomSignal`. The members from
    :meth:`exponential_terms` on are what the engine asks of a signal. You need them only to give a
    new kind of signal the fast paths.
    """

    variance: float

    @abstractmethod
    def covariance(self, lag: ArrayLike) -> Array:
        """The mean of X(t) X(t + lag)."""

    @abstractmethod
    def spectrum(self, omega: ArrayLike) -> Array:
        """The power spectral density at angular frequency ``omega``."""

    @property
    def parameters(self) -> dict[str, float]:
        """The signal's parameters by name, ``variance`` first."""
        return dict(vars(self))

    def replace(self, **parameters: float) -> Self:
        """A copy with some parameters changed."""
        return type(self)(**self._updated(parameters))

    def _updated(self, changes: dict[str, float]) -> dict[str, float]:
        values = self.parameters
        for name in changes:
            checks.choice("a parameter's name", name, values)
        return values | changes

    def __post_init__(self) -> None:
        vars(self).update({name: checks.positive(name, x) for name, x in vars(self).items()})

    def __init_subclass__(cls) -> None:
        """A subclass may also spell the two methods of the fast paths in this private way."""
        super().__init_subclass__()
        for private, name in ("_exponentials", "exponential_terms"), ("_slopes", "term_slopes"):
            if private in vars(cls):
                setattr(cls, name, vars(cls)[private])

    def exponential_terms(self) -> Pair:
        """Sizes and rates, perhaps complex, with c(lag) = Re sum(size * exp(-rate * lag))."""
        raise NotImplementedError

    def term_slopes(self, name: str) -> Pair:
        """The derivatives of those sizes and rates in a parameter other than the variance."""
        raise NotImplementedError

    @property
    def is_rational(self) -> bool:
        """Whether it has :meth:`exponential_terms`, so that its spectrum is a rational function."""
        return type(self).exponential_terms is not Signal.exponential_terms

    @property
    def spectrum_rounding(self) -> float:
        """The fraction of its peak below which the computed spectrum is only rounding noise."""
        return 0.0

    def spectrum_poles(self) -> Array:
        """For each peak of a rational spectrum, its half width plus i times its frequency."""
        return self.exponential_terms()[1]

    def spectrum_landmarks(self) -> Array:
        """Increasing frequencies that outline the spectrum, so that integrals miss no peak."""
        poles = self.spectrum_poles()[:, None]
        offsets = poles.real * 2.0 ** np.arange(-2, OCTAVES)  # from a quarter of the half width
        marks = np.append(np.abs(poles.imag) + offsets, np.abs(poles.imag) - offsets)
        return np.unique(marks[marks > 0])

    def spectrum_maximum(self) -> float:
        """The spectrum's highest value."""
        # A checkpoint is named after the flux, which from_snr finds from this to the last digit.
        omega = np.append(0, self.spectrum_landmarks())
        values = np.pad(self.spectrum(omega), 1)
        tops = np.flatnonzero(values[1:-1] >= np.maximum(values[:-2], values[2:]).clip(TINY))
        low, high = (omega.take(tops + side, mode="clip") for side in (-1, 1))
        for _ in range(ZOOMS):  # on every local maximum (columns), since any may be the highest
            omega = np.linspace(low, high, ZOOM_POINTS)
            values = self.spectrum(omega)
            neighbours = (values.argmax(axis=0) + [[-1], [1]]).clip(0, ZOOM_POINTS - 1)
            low, high = np.take_along_axis(omega, neighbours, axis=0)
        return float(values.max())

    def typical_memory(self) -> float:
        """About how long the signal remembers: 1 / rate for the OU signal."""
        return self.spectrum_maximum() / (2 * self.variance)

    def unit_eigenvalues(self, dt: float, samples: int) -> Array:
        """The eigenvalues of a record's covariance over the variance, largest first."""
        return eigenbasis(self, dt, samples)[0]

    def unit_sampler(self, dt: float, samples: int) -> Sampler:
        """A function of a generator and a number of trials, which draws records of variance 1.

        By default a record is the start of a longer, periodic one, which is filtered white noise.
        That is exact once the period is long enough for its spectrum to be positive.
        """
        lags = max(samples, 2)
        while True:
            spectrum = scipy.fft.dct(self.covariance(np.arange(lags) * dt) / self.variance, 1)
            if -np.minimum(spectrum, 0).mean() < SPECTRUM_ROUNDING:
                return partial(_filter_noise, np.sqrt(np.maximum(spectrum, 0)), samples)
            lags *= 2
            if samples <= MAX_DENSE and lags > DENSE_PADDING * samples:
                values, vectors = eigenbasis(self, dt, samples)
                return partial(_mix_modes, (vectors * np.sqrt(values)).T)
            if lags > min(MAX_RECORD, MAX_PADDING * samples):
                raise AccuracyError(
                    "the covariance is not valid, or decays too slowly to be simulated with more "
                    f"than {MAX_DENSE:,} samples; raise dt or shorten the duration"
                )


def _filter_noise(gain: Array, samples: int, rng: Generator, trials: int) -> Array:
    noise = rng.standard_normal((trials, 2 * gain.size - 2))
    return scipy.fft.irfft(scipy.fft.rfft(noise) * gain)[:, :samples]


def autoregression(kicks: Array, *weights: float) -> Array:
    """X[j] = kicks[j] + weights[0] X[j - 1] + weights[1] X[j - 2] + ..., in place in each row.

    That is a banded triangular system. scipy.signal would take half a second to import.
    """
    band = np.tile(-np.append(-1, weights), (kicks.shape[1], 1))
    return scipy.linalg.lapack.dtbtrs(band.T, kicks.T, "L", diag="U", overwrite_b=True)[0].T


def _mix_modes(modes: Array, rng: Generator, trials: int) -> Array:
    return rng.standard_normal((trials, len(modes))) @ modes


def checked_signal(signal: object, name: str = "signal") -> Signal:
    if not isinstance(signal, Signal):
        raise ValueError(f"{name} must be a Signal such as OrnsteinUhlenbeck(), not {signal!r}")
    return signal


def covariance_matrix(signal: Signal, dt: float, samples: int, way_out: str) -> Array:
    """The paper's Gamma. `way_out` is what to advise if it is too large."""
    checks.require_dense(samples, way_out)
    matrix = scipy.linalg.toeplitz(signal.covariance(np.arange(samples) * dt))
    if not signal.is_rational:  # a user's function need not be a covariance at all
        try:
            np.linalg.cholesky(matrix / signal.variance + EIGENVALUE_ROUNDING * np.eye(samples))
        except np.linalg.LinAlgError:
            raise ValueError(
                "the covariance function is not valid: its matrix has a negative eigenvalue"
            ) from None
    return matrix


def eigenbasis(signal: Signal, dt: float, samples: int) -> Pair:
    """The eigenvalues of Gamma / variance, largest first, and its eigenvectors as columns."""
    way_out = "use Fourier modes, which eigenmodes approach at long times"
    matrix = covariance_matrix(signal, dt, samples, way_out)
    values, vectors = np.linalg.eigh(matrix / signal.variance)
    vectors *= np.where(vectors[0] < 0, -1, 1)  # each starts upwards, on any machine
    return np.maximum(values, 0)[::-1], vectors[:, ::-1]


def any_term_slopes(signal: Signal, name: str) -> Pair:
    """As `Signal.term_slopes`, for the variance too."""
    if name != "variance":
        return signal.term_slopes(name)
    sizes, rates = signal.exponential_terms()
    return sizes / signal.variance, 0 * rates
