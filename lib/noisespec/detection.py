r"""Is there a signal at all? Tests of no signal against ``e.signal``, at finite time.

``readout`` is ``"homodyne"`` or ``"counting"``. With ``wrt="line.variance"`` the question is
whether that part of a :class:`~noisespec.Sum` is there, the other parts being known.

**Homodyne** uses the likelihood ratio, which is the best test, and every result is exact.

**Counting without a background** takes any photon as a detection. That is exact, and the best of
the tests that have no false alarms. It is not randomised to use up those that are allowed.

**Counting on a background** (dark counts, squeezing with loss, or other parts of the signal) is
approximate. It uses a weighted sum of the counts, which is the best test only for a weak signal.
The sum's distribution keeps the finite-time correlations, and takes the spectrum as constant within
bands. The test is not randomised, so where few counts are expected its false alarms are rarer than
allowed, and the miss probability jumps whenever the threshold does.
"""

import math
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ._model import checks
from ._model.calculus import EPSILON, LEAST_LOG, TINY, first_reaching
from ._model.checks import Array
from ._model.experiment import Experiment
from ._model.parameters import split
from ._model.sampling import warn_if_coarse
from ._readouts import READOUTS, gaussian, named
from ._readouts.measure import each_row

__all__ = ["FIVE_SIGMA", "chernoff", "detect", "miss", "time_needed", "upper_limit"]

#: The false-alarm probability of a five-sigma detection, one tail of the normal distribution.
FIVE_SIGMA = math.erfc(5 / math.sqrt(2)) / 2

# The relative tolerances of a time and of a limit, near the accuracy of the tails behind them.
_TIME_TOLERANCE = 1e-7
_LIMIT_TOLERANCE = 1e-9
_LEAST_LIMIT = 1e-30  # over the sensitivity. The search needs an end, and no limit comes near it.
_LONG = 100  # memories of the signal, after which the Chernoff exponent grows steadily
_BRIGHT = 1e6  # photons. A bright signal is found long before, and many more would cost digits.


def _log_miss(e: Experiment, readout: str, false_alarm: float, wrt: str) -> float:
    false_alarm = checks.chance("false_alarm", false_alarm)
    test = named(readout).test(e, wrt)
    return min(test.log_below(test.threshold(false_alarm), 1.0), 0.0)


def miss(
    e: Experiment, readout: str, false_alarm: float = FIVE_SIGMA, *, wrt: str = "variance"
) -> float:
    """The probability that the signal goes undetected. Below 1e-300 it may be given as zero.

    >>> e = ns.Experiment.from_snr(1.0, duration=20.0, dt=0.05)
    >>> [round(ns.detection.miss(e, r, false_alarm=0.01), 6) for r in ("homodyne", "counting")]
    [0.812588, 0.105151]
    """
    log_miss = _log_miss(e, readout, false_alarm, wrt)
    warn_if_coarse([e], wrt)
    return math.exp(log_miss) if log_miss > LEAST_LOG else 0.0


def detect(
    e: Experiment,
    readout: str,
    data: ArrayLike,
    false_alarm: float = FIVE_SIGMA,
    *,
    wrt: str = "variance",
) -> bool | Array:
    """Whether the test of :func:`miss` finds the signal in one measurement, or in each row.

    A homodyne record is in radians, and its mean is taken to be zero. To simulate records without
    the signal, give it a negligible variance.

    >>> e = ns.Experiment.from_snr(10.0, duration=100.0)
    >>> ns.detection.detect(e, "homodyne", ns.simulate(e, "homodyne"))
    True
    """
    false_alarm = checks.chance("false_alarm", false_alarm)
    test = named(readout).test(e, wrt)
    statistic = each_row(e, READOUTS[readout], data, lambda: test.statistic)
    return statistic > float(test.threshold(false_alarm))


def chernoff(e: Experiment, readout: str, *, wrt: str = "variance") -> float:
    r"""The Chernoff exponent :math:`\xi` of the whole record, not a rate.

    With even odds, the best test errs with a probability below :math:`e^{-\xi}/2`. ``readout``
    may also be ``"quantum_limit"``, for the best measurement of the detected light. For counting
    on a background the modes are taken as independent, which holds at long times.

    >>> e = ns.Experiment.from_snr(1.0, duration=20.0, dt=0.05)
    >>> [round(ns.detection.chernoff(e, r), 4) for r in ("homodyne", "counting", "quantum_limit")]
    [0.1754, 2.2524, 2.2524]
    """
    if checks.choice("readout", readout, (*READOUTS, "quantum_limit")) in READOUTS:
        exponent = named(readout).test(e, wrt).chernoff()
    elif split(e.signal, wrt)[1]:
        raise ValueError(
            f"the quantum Chernoff exponent does not cover one part on top of others, and wrt is "
            f"{wrt!r}; the exponent of that part alone is an upper bound"
        )
    else:
        exponent = gaussian.chernoff(e)
    warn_if_coarse([e], wrt)
    return exponent


def time_needed(
    e: Experiment,
    readout: str,
    false_alarm: float = FIVE_SIGMA,
    miss: float = 0.05,
    *,
    wrt: str = "variance",
) -> float:
    """The duration, a multiple of ``e.dt``, at which the miss probability falls to ``miss``.

    ``e.duration`` plays no part. Counting on a background can cross that level several times, as
    its threshold steps up; the time given is one of the crossings, and meets both error rates.
    The sum of ``false_alarm`` and ``miss`` must be below 1, which a random guess already reaches.

    >>> e = ns.Experiment.from_snr(0.01, duration=1.0)
    >>> [float(f"{ns.detection.time_needed(e, r):.3g}") for r in ("homodyne", "counting")]
    [3550000.0, 2400.0]
    """
    named(readout)
    false_alarm, miss = checks.error_rates(false_alarm, miss)
    goal = -scipy.special.ndtri(miss)
    sigmas = goal - scipy.special.ndtri(false_alarm)
    if not e.signal.is_rational:
        raise ValueError("time_needed does not cover a CustomSignal; use a Sum of built-in signals")

    def margin(duration: float) -> float:
        """In standard deviations, which grow more evenly with time than the chance falls."""
        log_miss = _log_miss(e.replace(duration=duration), readout, false_alarm, wrt)
        return -scipy.special.ndtri_exp(np.clip(log_miss, LEAST_LOG, -EPSILON)) - goal

    # A Gaussian statistic would need an exponent of sigmas^2 / 8. That gives the first guess.
    part = split(e.signal, wrt)[0]
    long = min(_LONG * max(part.typical_memory(), e.dt), _BRIGHT / e.flux / part.variance + e.dt)
    rate = chernoff(e.replace(duration=long), readout, wrt=wrt) / long
    return first_reaching(margin, sigmas**2 / 8 / max(rate, TINY), e.dt, e.dt, _TIME_TOLERANCE)


def upper_limit(
    e: Experiment,
    readout: str,
    data: ArrayLike | None = None,
    level: float = 0.95,
    *,
    wrt: str = "variance",
) -> float | Array:
    """An upper limit on the variance, from one measurement or from each row.

    Without data it is the median limit of an experiment in which there is no signal. The signal's
    shape is taken from ``e``, whose own variance plays no part. The limit is the variance at which
    so low a statistic is ``1 - level`` times as likely as it is without a signal (the CLs
    construction). So it is never zero, and covers the truth with at least the chance ``level``.

    >>> e = ns.Experiment.from_snr(0.01, duration=1000.0)
    >>> round(ns.detection.upper_limit(e, "counting", np.zeros(e.samples // 2 + 1)), 2)
    2.4
    """
    goal = math.log1p(-checks.confidence("level", level))
    test = named(readout).test(e, wrt)
    # The test is tuned to a signal about as large as the limit, whatever variance e has.
    variance = test.sensitivity() * test.part.variance
    test = named(readout).test(e.replace(signal=e.signal.replace(**{wrt: variance})), wrt)
    warn_if_coarse([test.e], wrt)

    @cache
    def limit(value: float) -> float:
        without = test.log_below(value, 0.0)
        return variance * first_reaching(
            lambda scale: goal + without - test.log_below(value, scale),
            1.0,
            _LEAST_LIMIT,
            0.0,
            _LIMIT_TOLERANCE,
        )

    def limits(rows: Array) -> Array:
        return np.array([limit(value) for value in test.statistic(rows).tolist()])

    if data is None:
        return limit(test.threshold(0.5))
    return each_row(e, READOUTS[readout], data, lambda: limits)
