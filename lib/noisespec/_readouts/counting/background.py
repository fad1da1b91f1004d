"""The photons that reach the counter, and those among them that carry nothing of the signal.

The light is attenuated, unsqueezed, and attenuated again by the counter's own loss. The signal's
count in a mode is then negative binomial. Dark counts add a Poisson number, and the thermal light
that unsqueezing leaves adds another negative binomial. See "Counts on a background" in
docs/methods.md.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from ..._model.calculus import TINY
from ..._model.checks import Array, Pair
from ..._model.experiment import Experiment, light, photons_per_sample, signal_to_noise
from ..._model.signals import Signal
from ..._modes.resolved import eigenvalues

THERMAL_REACH = 40  # times its mean, which a thermal count exceeds with a chance of about exp(-40)
NEVER = 1e-35  # a chance below the square of rounding error, which no information can feel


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
        return _poisson_reach(2 * self.dark) + int(THERMAL_REACH * self.thermal)

    def log_probabilities(self, size: int, pairs: float) -> Array:
        """Of the counts below `size`, in a pair of sidebands (`pairs` = 1) or a real mode (1/2)."""
        n = np.arange(float(size))
        mean = 2 * pairs * self.dark
        poisson = scipy.special.xlogy(n, mean) - mean - scipy.special.gammaln(n + 1)
        if not self.thermal:
            return poisson
        # Convolve the two. A high total favours more dark counts, by the ratio of the thermal tail.
        thermal = count_terms(n, pairs, self.thermal) + log_ways(n, pairs)
        total = np.full(size, -np.inf)
        for dark in range(min(size, _poisson_reach(mean * (1 + 1 / self.thermal)))):
            total[dark:] = np.logaddexp(total[dark:], poisson[dark] + thermal[: size - dark])
        return total

    @lru_cache(maxsize=1)  # noqa: B019  (an integral asks again and again)
    def pair_chances(self) -> Array:
        """The probabilities of the counts in a pair of sidebands, from the first that matters."""
        chances = np.exp(self.log_probabilities(self.reach, 1.0))
        return chances[np.argmax(chances > NEVER) :]

    def pair_information(self, signal: Array) -> Array:
        """The information about the logarithm of the signal's photons in a pair of sidebands.

        The count is a geometric number, with the ratio r = level / (1 + level), plus the
        background. So P(n) = r P(n - 1) + (1 - r) chance(n), and the information about r is the
        sum of (dP/dr)^2 / P.
        """
        level = signal + self.thermal
        ratio = level / (1 + level)
        empty = 1 / (1 + level)
        probability, slope, total = np.zeros((3, *level.shape))
        for chance in self.pair_chances():
            slope = probability - chance + ratio * slope
            probability = np.maximum(ratio * probability + empty * chance, TINY)
            total += slope**2 / probability
        # Past the background's reach P is geometric, and the rest of the sum is closed.
        tail = ratio**2 * (slope**2 / probability * ratio * empty + 2 * slope)
        tail += probability * ratio * (1 + ratio) / empty
        about_log_level = (ratio * empty) ** 2 * total + tail
        return about_log_level * (signal / np.maximum(level, TINY)) ** 2


def background(e: Experiment) -> Background:
    return Background(e.background, e.counter_efficiency * light(e).thermal)


def counted(e: Experiment) -> float:
    """The mean number of the signal's own photons in one dt that the counter registers."""
    return photons_per_sample(e) * light(e).gain * e.counter_efficiency


def registered_eigenvalues(e: Experiment, part: Signal) -> Pair:
    """As `eigenvalues`, for the light that the counter registers after unsqueezing."""
    phi, repeats = eigenvalues(e, part)
    phase_noise = 1 + 2 * background(e).thermal
    return phi * (4 * counted(e) / phase_noise / signal_to_noise(e)), repeats


def _poisson_reach(mean: float) -> int:
    """Twelve standard deviations, and 25 more for a small mean, leave a tail below 1e-30."""
    return int(mean + 12 * np.sqrt(mean) + 25)


def count_terms(counts: Array, pairs: Array | float, level: Array | float) -> Array:
    """The part of a negative-binomial log-probability that depends on the level.

    P(n) = ways(n) (level / (1 + level))^n / (1 + level)^pairs.
    """
    with np.errstate(divide="ignore", over="ignore"):
        cost = np.log1p(np.divide(1, level))
    return -counts * np.where(counts != 0, cost, 0) - pairs * np.log1p(level)


def log_ways(counts: Array, pairs: Array | float) -> Array:
    """The part that does not: ways(n) = Gamma(n + pairs) / (Gamma(pairs) n!)."""
    ways = np.zeros(counts.shape)
    needed = (counts > 0) & (pairs != 1)  # it is zero for the rest, which are nearly all
    n = counts[needed]
    k = np.broadcast_to(pairs, counts.shape)[needed]
    ways[needed] = -np.log(n + k) - scipy.special.betaln(n + 1, k)
    return ways
