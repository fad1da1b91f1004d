"""The paper's signal, the Ornstein-Uhlenbeck (OU) process.

Its covariance is a single exponential. So its eigenvalues solve a scalar equation, and a record is
white noise through a filter with one pole.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from . import checks
from .checks import Array, Pair
from .signals import Sampler, Signal, autoregression

ANGLE_TOLERANCE = 1e-14  # relative; a few rounding errors, so that Newton's steps can end


@dataclass(frozen=True)
class OrnsteinUhlenbeck(Signal):
    r"""The paper's signal, which forgets its past at the given ``rate``.

    .. math:: c(\tau) = \theta e^{-r|\tau|}, \qquad S(\omega) = \frac{2\theta r}{\omega^2 + r^2}

    >>> float(ns.OrnsteinUhlenbeck(variance=3.0, rate=2.0).spectrum(0.0))
    3.0
    """

    variance: float = 1.0
    rate: float = 1.0

    def covariance(self, lag: ArrayLike) -> Array:
        return self.variance * np.exp(-self.rate * np.abs(checks.real_array("lag", lag)))

    def spectrum(self, omega: ArrayLike) -> Array:
        return self.spectrum_maximum() / (1 + (checks.real_array("omega", omega) / self.rate) ** 2)

    def spectrum_maximum(self) -> float:
        return 2 * self.variance / self.rate

    def exponential_terms(self) -> Pair:
        return np.array([self.variance]), np.array([self.rate])

    def term_slopes(self, name: str) -> Pair:
        return np.zeros(1), np.ones(1)

    def unit_eigenvalues(self, dt: float, samples: int) -> Array:
        """Eigenmode j is a sinusoid that turns by 2 a in a step, where, with h = tanh(rate dt / 2),

            M a - arctan(h / tan a) = j pi / 2.

        The left side is concave in a, so Newton's steps from a = j pi / 2M never overshoot. The
        eigenvalue is the sampled spectrum at that frequency, h / (h^2 cos^2 a + sin^2 a).
        """
        h = np.tanh(self.rate * dt / 2)
        start = np.arange(samples) * (np.pi / 2 / samples)
        shift = np.zeros(samples)
        active = np.arange(samples)
        while active.size:
            angle = start[active] + shift[active]
            cos, sin = h * np.cos(angle), np.sin(angle)
            residual = np.arctan2(cos, sin) - samples * shift[active]
            step = residual / (samples + h / (cos**2 + sin**2))
            shift[active] += step
            active = active[step > ANGLE_TOLERANCE * angle]
        return h / ((h * np.cos(start + shift)) ** 2 + np.sin(start + shift) ** 2)

    def unit_sampler(self, dt: float, samples: int) -> Sampler:
        return partial(_relax, self.rate * dt, samples)


def _relax(step: float, samples: int, rng: Generator, trials: int) -> Array:
    """X[j] = exp(-step) X[j - 1] + a kick that keeps the variance at 1. X[0] has all of it."""
    kicks = rng.standard_normal((trials, samples))
    kicks[:, 1:] *= np.sqrt(-np.expm1(-2 * step))
    return autoregression(kicks, np.exp(-step))
