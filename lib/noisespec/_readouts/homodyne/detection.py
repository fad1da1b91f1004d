"""The likelihood-ratio test of a homodyne record, exact at every length.

In the eigenmodes of the part over the noise, with eigenvalues phi, the statistic is a sum of
chi-squared variables with the weights (1 + scale phi) phi / (1 + phi).
"""

import numpy as np
import scipy

from ..._model.checks import Array
from ..._model.experiment import Experiment
from ..._modes.resolved import eigenvalues
from ..hypotheses import Test, best_exponent
from .likelihoods import exact_model

# A hyperbola through the saddle point, on which the trapezoid rule is good to 1e-10.
STEP, LEAN = 0.1, np.pi / 8
ALONG = STEP * (np.arange(72) + 0.5)
PATH = np.sin(LEAN + 1j * ALONG) - np.sin(LEAN)
TANGENT = np.cos(LEAN + 1j * ALONG) * STEP / np.pi


class LikelihoodRatio(Test):
    def __init__(self, e: Experiment, wrt: str) -> None:
        super().__init__(e, wrt)
        self.phi, self.repeats = eigenvalues(e, self.part, self.rest)

    def statistic(self, rows: Array) -> Array:
        one, every = np.ones(1), slice(None)
        model = exact_model(self.e)(rows)
        if self.rest:
            without = exact_model(self.e.replace(signal=self.rest))(rows).value(one, every)
        else:
            without = model.value(0 * one, every)
        return 2 * (model.value(one, every) - without) + self.repeats @ np.log1p(self.phi)

    def _weights(self, scale: float) -> Array:
        return (1 + scale * self.phi) * self.phi / (1 + self.phi)

    def threshold(self, false_alarm: float) -> float:
        weights, goal = self._weights(0), np.log(false_alarm)
        mean, spread = self.repeats @ weights, np.sqrt(self.repeats @ weights**2)
        # Laurent and Massart's inequalities bracket the quantile.
        low = max(mean - 2 * spread * np.sqrt(-np.log1p(-false_alarm)), 0)
        high = mean + 2 * spread * np.sqrt(-goal) - 2 * weights.max() * goal
        return scipy.optimize.brentq(
            lambda x: log_tails(weights, self.repeats, x)[1] - goal, low, high, xtol=1e-12 * spread
        )

    def log_below(self, value: float, scale: float) -> float:
        least = 1e-12 * self._weights(0).max()  # a record of zeros is the limit of a quiet one
        return log_tails(self._weights(scale), self.repeats, max(value, least))[0]

    def chernoff(self) -> float:
        logs = np.log1p(self.phi)
        return best_exponent(lambda s: self.repeats @ (np.log1p(s * self.phi) - s * logs) / 2)

    def strengths(self) -> tuple[Array, float, Array]:
        return self.phi, 1.0, self.repeats


def log_tails(weights: Array, repeats: Array, x: float) -> tuple[float, float]:
    """ln P(below x) and ln P(above x) for a weighted sum of chi-squared variables.

    The smaller is found by inverting the moment generating function on a contour.
    """
    if x <= 0:
        return -np.inf, 0.0
    weights, x = weights / weights.max(), x / weights.max()

    def tilted(s: float) -> Array:
        return weights / (1 - 2 * s * weights)

    upper, near = x > repeats @ weights, 0.35 / np.sqrt(repeats @ weights**2)
    # The contour keeps `near` from the pole at zero, and otherwise goes through the saddle.
    ends = (near, 0.5 - max(0.25 / x, 1e-15)) if upper else (-near, -repeats.sum() / x - near)
    centre = ends[0]
    if (x > repeats @ tilted(centre)) == upper:
        centre = scipy.optimize.brentq(
            lambda s: np.log(repeats @ tilted(s) / x),
            *ends,
            xtol=1e-4 * near,
            rtol=1e-12,
            maxiter=500,
        )
    leaning = tilted(centre)
    width = min(abs(centre), 0.5 - centre, 1 / np.sqrt(2 * repeats @ leaning**2))
    offsets = width * PATH
    logs = -scipy.special.log1p(-2 * offsets[:, None] * leaning) @ repeats / 2 - offsets * x
    integral = abs((np.exp(logs) / (centre + offsets) @ TANGENT).real) * width
    small = np.log(integral) - repeats @ np.log1p(-2 * centre * weights) / 2 - centre * x
    large = np.log1p(-np.exp(small))
    return (large, small) if upper else (small, large)
