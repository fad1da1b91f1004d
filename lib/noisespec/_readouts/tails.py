"""The far tails of a test's statistic, from its cumulant generating function K(s) = ln E exp(sT).

A tail is an integral of exp(K(s) - st) along a contour in the complex plane. On a contour through
the saddle point nothing cancels, so a chance of 1e-15 keeps its digits. `log_tails` does this for
the continuous statistic of homodyne detection, and `Lattice` for whole-numbered counts. See "Tails
by contour integrals" in docs/methods.md.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy

from .._model.calculus import EPSILON, LEAST_LOG, TINY, log1p
from .._model.checks import Array, Pair

# The upper half of a hyperbola, which leans so that exp(-sx) decays along it. With this step and
# length the trapezoid rule is good to 1e-10.
STEP = 0.1
LEAN = np.pi / 8
ALONG = STEP * (np.arange(72) + 0.5)
PATH = np.sin(LEAN + 1j * ALONG) - np.sin(LEAN)
TANGENT = np.cos(LEAN + 1j * ALONG) * STEP / np.pi
CLEARANCE = 0.35  # from the pole at zero, over the weights' norm: half a standard deviation of s
# The contour need only pass near the saddle. But its bracket can span 30 decades, and take long.
SADDLE_TOLERANCE = 1e-4  # of the clearance
SADDLE_SEARCH = {"rtol": 1e-12, "maxiter": 500}


def log_tails(weights: Array, repeats: Array, x: float) -> tuple[float, float]:
    """ln P(T < x) and ln P(T > x), where T is the sum of weights times chi-squared variables.

    `repeats` are their degrees of freedom, and K(s) = -sum(repeats ln(1 - 2 s weights)) / 2. The
    smaller tail is the integral of exp(K(s) - sx) / (2 pi i s), to one side of zero.
    """
    if x <= 0:
        return -np.inf, 0.0
    x /= weights.max()
    weights = weights / weights.max()  # K now ends at s = 1/2

    def tilted(s: float) -> Array:
        """K'(s) is repeats @ these, and the saddle lies where that equals x."""
        return weights / (1 - 2 * s * weights)

    upper = x > repeats @ weights
    clearance = CLEARANCE / np.sqrt(repeats @ weights**2)
    if upper:  # the largest weight alone makes K' = 2x at the far end
        centre = clearance
        far = 0.5 - max(0.25 / x, 4 * EPSILON)
    else:  # each term of K' is below 1 / (2 |s|), so K' < x / 2 at the far end
        centre = -clearance
        far = -repeats.sum() / x - clearance
    if (x > repeats @ tilted(centre)) == upper:  # the saddle lies beyond the clearance
        centre = scipy.optimize.brentq(
            lambda s: np.log(repeats @ tilted(s) / x),
            centre,
            far,
            xtol=SADDLE_TOLERANCE * clearance,
            **SADDLE_SEARCH,
        )

    # The contour's scale is the distance to the nearest singularity, or the saddle's own width.
    at_centre = tilted(centre)
    width = min(abs(centre), 0.5 - centre, 1 / np.sqrt(2 * repeats @ at_centre**2))
    offsets = width * PATH
    logs = -log1p(-2 * offsets[:, None] * at_centre) @ repeats / 2 - offsets * x
    integral = abs((np.exp(logs) / (centre + offsets) @ TANGENT).real) * width
    small = np.log(integral) - repeats @ np.log1p(-2 * centre * weights) / 2 - centre * x
    large = np.log1p(-np.exp(small))
    return (large, small) if upper else (small, large)


DEPTH = 30  # what is neglected lies this many e-folds below the result: 1e-13
# Real values of s, called tilts, are tried from where the mean has hardly moved, in steps of 12%.
FIRST_TILT = 0.01
TILT_RATIO = 1.12
SLIGHT = 1e-30  # K(s) / s is the mean at so small a tilt, and K has diverged beyond its inverse
# Nodes on half a circle. The integrand is usually negligible after the first number. The second
# resolves single counts up to a standard deviation of some hundreds.
NODE_COUNTS = (128, 2048)
TAPER = 8  # the power of a smooth cut-off, which leaves the first half of the nodes as they are
SLACK = 12  # e-folds by which Chernoff's bound can exceed the true tail


class Lattice:
    """The distribution of a whole-numbered statistic T.

    Attributes:
        cumulants: K, for an array of real s, or along a line of growing imaginary part. It is NaN
            where E exp(sT) diverges.
        unit: The most that one photon adds to T.
    """

    def __init__(self, cumulants: Callable[[Array], Array], unit: float) -> None:
        self.cumulants = cumulants
        self.unit = unit

    @cached_property
    def _table(self) -> Pair:
        """Increasing tilts of both signs, as far as K is finite; and K at them."""
        mean = -self.cumulants(np.array([-SLIGHT]))[0] / SLIGHT
        least = FIRST_TILT / (mean + self.unit)
        positive = least * TILT_RATIO ** np.arange(np.log(DEPTH / least) / np.log(TILT_RATIO))
        tilts = np.concatenate([-positive[::-1], [0], positive])
        with np.errstate(all="ignore"):
            values = self.cumulants(tilts)
        finite = np.logical_and.accumulate(values < 1 / SLIGHT)
        return tilts[finite], values[finite]

    def _tail_near(self, value: float, upper: bool) -> Callable[[float], float]:
        """ln P(T > t), or ln P(T <= t), as a function of t near the value.

        Either is the mean of exp(K(s) - st) / (exp(s) - 1), in size, over the circle
        s = tilt + i angle. The tilt is positive for the upper tail, and negative for the lower. A
        mean over N angles also takes in the tails at t + N, t - N and so on, called aliases.
        """
        tilts, cumulants = self._table
        bounds = cumulants - tilts * value  # Chernoff's, on the logarithm of the tail

        # The saddle: the tilt at which the integrand is least. It needs a neighbour on each side.
        candidates = np.flatnonzero((tilts > 0 if upper else tilts < 0)[1:-1]) + 1
        heights = bounds[candidates] - np.log(-np.expm1(-abs(tilts[candidates])))
        best = candidates[np.argmin(heights)]
        tilt = tilts[best]
        if bounds[best] < LEAST_LOG:  # the tail underflows, and this bound on it serves as well
            return lambda _: bounds[best]

        # The bounds at the other tilts of this sign say how far away an alias must be to vanish.
        # Below zero there are none.
        others = (tilts * tilt >= 0) & (tilts != tilt)
        steps = tilts[others] - tilt
        distances = (bounds[others] - bounds[best] + DEPTH) / abs(steps)
        above = distances[steps > 0].min()
        below = min(distances[steps < 0].min(), value + 1)
        half = np.ceil(max(above, below) / 2)
        angles = 2 * half + 1

        # Negative angles give the complex conjugates. Of a long circle, take only the start.
        for nodes in (half + 1,) if half < NODE_COUNTS[-1] else NODE_COUNTS:
            s = tilt + 2j * np.pi / angles * np.arange(nodes)
            logs = self.cumulants(s) - cumulants[best]
            if logs[-1].real < -DEPTH:
                break
        weights = np.where(s.imag, 2, 1) / angles / np.expm1(s)
        if nodes <= half:  # the rest of the circle only resolves single counts among thousands
            weights *= np.exp(-DEPTH * (np.arange(nodes) / nodes) ** TAPER)

        def log_tail(t: float) -> float:
            total = (np.exp(logs - 1j * s.imag * t) @ weights).real * np.sign(tilt)
            return np.log(max(total, TINY)) + cumulants[best] - tilt * t

        return log_tail

    def log_below(self, value: float) -> float:
        """ln P(T <= value), from whichever tail is the smaller."""
        if value == 0:  # K(s) tends to ln P(T = 0) as s goes to minus infinity
            return self.cumulants(np.array([LEAST_LOG]))[0]
        tilts, cumulants = self._table
        upper = tilts[np.argmin(cumulants - tilts * value)] > 0
        log_tail = self._tail_near(value, upper)(value)
        return np.log1p(-np.exp(log_tail)) if upper else log_tail

    def threshold(self, chance: float) -> float:
        """The least t with P(T > t) <= chance, by bisection below Chernoff's bound on it."""
        if -np.expm1(self.log_below(0)) <= chance:
            return 0.0
        tilts, cumulants = (x[self._table[0] > 0] for x in self._table)
        enough = (cumulants - np.log(chance)) / tilts
        high = np.ceil(enough.min())
        low = max(np.floor(high - SLACK / tilts[enough.argmin()] - 2 * self.unit), 0)
        log_tail = self._tail_near(high, upper=True)
        while high - low > 1 + 4 * EPSILON * high:
            middle = (low + high) // 2
            low, high = (low, middle) if log_tail(middle) <= np.log(chance) else (middle, high)
        return float(high)
