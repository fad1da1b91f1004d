"""The photons that reach the counter, and those among them that carry nothing of the signal."""

from typing import NamedTuple

import numpy as np
import scipy

from ..._model.checks import Array
from ..._model.experiment import Experiment, photons_per_sample
from ..._model.light import light
from ..._model.signals import Signal
from ..._modes.resolved import eigenvalues, strength


class Background(NamedTuple):
    """Dark counts, and the thermal photons that unsqueezing leaves, in one optical mode.

    Half of the thermal light is in the signal's quadrature, where it raises the mode's level by
    `thermal`. The distributions here are those of the rest: the dark counts and the other half.
    """

    dark: float
    thermal: float

    @property
    def present(self) -> bool:
        return bool(self.dark or self.thermal)

    @property
    def variance(self) -> float:
        """In a pair of sidebands."""
        return 2 * self.dark + self.thermal * (1 + self.thermal)

    @property
    def reach(self) -> int:
        """A count that a pair of sidebands all but never exceeds."""
        return _poisson_reach(2 * self.dark) + int(40 * self.thermal)

    def log_probabilities(self, size: int, shape: float) -> Array:
        """Of the counts below `size`, in a pair of sidebands (shape 1) or a real mode (1/2)."""
        n, mean = np.arange(float(size)), 2 * shape * self.dark
        poisson = scipy.special.xlogy(n, mean) - mean - scipy.special.gammaln(n + 1)
        if not self.thermal:
            return poisson
        thermal = count_terms(n, shape, self.thermal) + log_ways(n, shape)
        total = np.full(size, -np.inf)
        for dark in range(min(size, _poisson_reach(mean * (1 + 1 / self.thermal)))):
            total[dark:] = np.logaddexp(total[dark:], poisson[dark] + thermal[: size - dark])
        return total

    def pair_chances(self) -> Array:
        """The probabilities of the counts in a pair of sidebands, from the first that matters."""
        chances = np.exp(self.log_probabilities(self.reach, 1.0))
        return chances[np.argmax(chances > 1e-35) :]

    def pair_information(self, signal: Array) -> Array:
        """The information about the logarithm of the signal's photons in a pair of sidebands."""
        mean = signal + self.thermal
        ratio, rest = mean / (1 + mean), 1 / (1 + mean)
        # P(n) = ratio P(n - 1) + rest chance(n), and `slope` is its derivative in `ratio`.
        probability, slope, total = np.zeros((3, *mean.shape))
        for term in self.pair_chances():
            slope = probability - term + ratio * slope
            probability = np.maximum(ratio * probability + rest * term, 1e-300)
            total += slope**2 / probability
        # Past the background's reach the distribution is geometric, and its sum is closed.
        tail = ratio**2 * (slope**2 / probability * ratio * rest + 2 * slope)
        about_mean = (ratio * rest) ** 2 * total + tail + probability * ratio * (1 + ratio) / rest
        return about_mean * (signal / np.maximum(mean, 1e-300)) ** 2


def background(e: Experiment) -> Background:
    return Background(e.background, e.counter_efficiency * light(e).thermal)


def counted(e: Experiment) -> float:
    """The mean number of the signal's own photons in one dt that the counter registers."""
    return photons_per_sample(e) * light(e).gain * e.counter_efficiency


def registered_eigenvalues(e: Experiment, part: Signal) -> tuple[Array, Array]:
    """As `eigenvalues`, for the light that the counter registers after unsqueezing."""
    phi, repeats = eigenvalues(e, part)
    phase_noise = 1 + 2 * background(e).thermal
    return phi * (4 * counted(e) / phase_noise / strength(e)), repeats


def _poisson_reach(mean: float) -> int:
    return int(mean + 12 * np.sqrt(mean) + 25)


def count_terms(counts: Array, shape: Array | float, level: Array | float) -> Array:
    """The part of a negative-binomial log-probability that depends on the level."""
    with np.errstate(divide="ignore", over="ignore"):
        cost = np.log1p(np.divide(1, level))
    return -counts * np.where(counts != 0, cost, 0) - shape * np.log1p(level)


def log_ways(counts: Array, shape: Array | float) -> Array:
    """The part that does not."""
    ways = np.zeros(counts.shape)
    needed = (counts > 0) & (shape != 1)  # it is zero for the rest, which are nearly all
    n, k = counts[needed], np.broadcast_to(shape, counts.shape)[needed]
    ways[needed] = -np.log(n + k) - scipy.special.betaln(n + 1, k)
    return ways
