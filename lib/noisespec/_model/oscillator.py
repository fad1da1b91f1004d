"""A thermally driven oscillator.

Its two decay rates are the roots of r^2 - damping r + frequency^2 = 0. They are complex conjugates
if it rings, and real if it is overdamped. Where they merge, see "Critical damping" in
docs/methods.md.
"""

import cmath
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy
from numpy.random import Generator
from numpy.typing import ArrayLike

from . import checks
from .checks import Array, Pair
from .signals import Sampler, Signal, autoregression

MAX_QUALITY = 1e11  # a narrower line spans too few floating-point frequencies
# In z = 2 rate / damping - 1 the two rates lie at opposite points. Within this distance of zero
# their sizes are large and cancel, so they are replaced by twelve exponentials about them.
NEARLY_CRITICAL = 0.1
# The upper six of those. This radius balances rounding against interpolation, at 1e-9.
CIRCLE = 0.16 * np.exp(1j * np.pi * (np.arange(6) + 0.5) / 6)


@dataclass(frozen=True)
class DampedOscillator(Signal):
    r"""The position of a thermally driven oscillator, such as a mirror on a spring.

    ``frequency`` is the undamped angular frequency :math:`\omega_0` and ``damping`` the decay
    rate :math:`\gamma` of the energy, so the quality factor is ``frequency / damping``.

    .. math:: S(\omega) = \frac{2\theta\gamma\omega_0^2}
                               {(\omega_0^2 - \omega^2)^2 + \gamma^2\omega^2}

    >>> float(ns.DampedOscillator(variance=1.0, frequency=4.0, damping=0.5).spectrum(4.0))
    4.0
    """

    variance: float = 1.0
    frequency: float = 1.0
    damping: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.within("frequency / damping", self.frequency / self.damping, 0, MAX_QUALITY)

    @property
    def _split(self) -> complex:
        """Half the difference of the two rates: imaginary if the oscillator rings."""
        half = self.damping / 2
        return cmath.sqrt((half - self.frequency) * (half + self.frequency))

    def covariance(self, lag: ArrayLike) -> Array:
        lag = np.abs(checks.real_array("lag", lag))
        split = self._split
        slow = self.frequency**2 / (self.damping / 2 + split)
        # (1 - exp(-2 split lag)) / (2 split) stays finite through critical damping.
        rise = -np.expm1(-2 * split * lag) / (2 * split) if split else lag
        return self.variance * (np.exp(-slow * lag) * (1 + slow * rise)).real

    def spectrum(self, omega: ArrayLike) -> Array:
        omega = np.abs(checks.real_array("omega", omega))
        x = omega / self.frequency
        loss = self.damping / self.frequency
        detuning = (self.frequency - omega) / self.frequency  # 1 - x would blur a narrow peak
        denominator = (detuning * (1 + x)) ** 2 + (loss * x) ** 2
        return 2 * self.variance * loss / self.frequency / denominator

    def spectrum_poles(self) -> Array:
        fast = self.damping / 2 + self._split
        return np.array([fast] if fast.imag else [self.frequency**2 / fast.real, fast.real])

    @property
    def _critical(self) -> bool:
        return abs(self._split) < NEARLY_CRITICAL * self.damping / 2

    def exponential_terms(self) -> Pair:
        if self._critical:
            return self._on_circle(0.0, 0.0)[0], self.damping / 2 * (1 + CIRCLE)
        rates = self.spectrum_poles()
        if self._split.imag:  # the real part brings in the conjugate pole
            return self.variance * (1 - self.damping / 2 / self._split) * np.ones(1), rates
        # These sizes add up to the variance, and give the covariance no slope at lag zero.
        return self.variance * rates[::-1] / (rates[::-1] - rates), rates

    def term_slopes(self, name: str) -> Pair:
        rates = self.exponential_terms()[1]
        if self._critical:  # the circle stays where it is, and only the sizes change
            unit = 2 / self.damping
            gains = (unit, unit) if name == "damping" else (0, -2 * self.frequency * unit**2)
            return self._on_circle(*gains)[1], 0 * rates
        # A root moves by minus the polynomial's change, over its slope there: the gap to the other.
        change = -rates if name == "damping" else 2 * self.frequency
        gap = 2 * self._split * np.array([-1, 1][-rates.size :])
        # Each size is variance (1 - damping / gap) / 2, or twice that for a conjugate pair.
        pull = self.frequency if name == "damping" else -self.damping
        return 4 / rates.size * self.variance * pull / gap * self.frequency / gap**2, -change / gap

    def _on_circle(self, linear: float, constant: float) -> Array:
        """The sizes of the exponentials on `CIRCLE`, and their derivatives in a parameter.

        They have the moments, sum(size z^k) for k < 12, of the two true terms. The true z solve
        z^2 = square, so moment k + 2 is `square` times moment k. A small change of the parameter
        adds that change times (linear z + constant) to the right side.
        """
        square = (2 * self._split / self.damping) ** 2
        moments: list[tuple[complex, complex]] = [(1, 0), (-1, 0)]  # each with its derivative
        for k in range(2 * CIRCLE.size - 2):
            moment, slope = moments[k]
            following = moments[k + 1][0]
            moments.append(
                (square * moment, square * slope + linear * following + constant * moment)
            )
        return self.variance / CIRCLE.size * np.polynomial.polynomial.polyval(1 / CIRCLE, moments)

    def unit_sampler(self, dt: float, samples: int) -> Sampler:
        drift = np.array([[0, self.frequency], [-self.frequency, -self.damping]])
        return partial(_oscillate, scipy.linalg.expm(drift * dt), samples)


def _oscillate(step: Array, samples: int, rng: Generator, trials: int) -> Array:
    """state[j] = step @ state[j - 1] + a kick that keeps the state's covariance as it is.

    The state is (position, velocity / frequency), whose stationary covariance is the identity.
    """
    values, vectors = np.linalg.eigh(np.eye(2) - step @ step.T)
    kicks = rng.standard_normal((trials, samples, 2))
    kicks[:, 1:] = kicks[:, 1:] @ (vectors * np.sqrt(np.maximum(values, 0))).T
    # Eliminating the velocity leaves a filter with two poles for the position.
    drive = kicks[..., 0].copy()
    drive[:, 1:] += kicks[:, :-1] @ np.array([-step[1, 1], step[0, 1]])
    return autoregression(drive, np.trace(step), -np.linalg.det(step))
