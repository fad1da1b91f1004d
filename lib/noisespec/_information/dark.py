"""The information in one pair of sidebands when dark counts join the signal's photons."""

import numpy as np
import scipy

from .._model.checks import Array


def pair_information(mean: Array, dark: float) -> Array:
    """Information about ln(mean) in a Bose-Einstein count plus a Poisson count of mean `dark`."""
    ratio, rest = mean / (1 + mean), 1 / (1 + mean)
    if dark == 0:
        return ratio
    reach = 12 * np.sqrt(dark) + 25
    n = np.arange(max(0, np.floor(dark - reach)), dark + reach)
    poisson = np.exp(n * np.log(dark) - dark - scipy.special.gammaln(n + 1))
    # P(n) = ratio P(n - 1) + rest Poisson(n), and `slope` is its derivative in `ratio`.
    probability, slope, total = np.zeros((3, *mean.shape))
    for term in poisson:
        slope = probability - term + ratio * slope
        probability = np.maximum(ratio * probability + rest * term, 1e-300)
        total += slope**2 / probability
    # Past the Poisson's reach the distribution is geometric, and its sum is closed.
    tail = ratio**2 * (slope**2 / probability * ratio * rest + 2 * slope)
    return (ratio * rest) ** 2 * total + tail + probability * ratio * (1 + ratio) / rest
