"""Whether the step between samples is fine enough for the paper's model to hold.

The model samples the signal at points, but averages the shot noise over a whole step. A real
detector averages both. The two agree while the signal changes little in a step. Beyond that, the
model credits each sample with a signal that a detector would have averaged away.

A strong signal sets a second limit. Its spectrum must fall well below the shot noise by the Nyquist
frequency, pi / dt, because sampling folds all that lies beyond onto lower frequencies.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from .checks import LARGEST, warn_once
from .experiment import Experiment, shot_noise
from .parameters import Names, Wrt, as_names, prefixed_parts
from .signals import Signal

# The correlation that a signal must keep across a step. At this value a weak signal's homodyne
# information is 3% above its true value for OU, and 9% above an averaging detector's for a line.
LEAST_CORRELATION = 0.75
FINE_CORRELATION = 0.95  # that of the step we advise, for which those errors are below 2%
# The spectrum that a signal may have at the Nyquist frequency, over the shot noise. At this value
# the OU signal's homodyne information is 5% above its value in continuous time.
MOST_AT_NYQUIST = 0.05
FINE_AT_NYQUIST = 0.01  # that of the step we advise, for which the error is below 2%
WHITE_CORRELATION = np.exp(-10)  # after a step, of a part that forgets within a tenth of one
# Lags up to one step, so close together that a ringing signal cannot come round between two.
LAGS = 2.0 ** np.arange(-100, 0.1, 0.25)

TOO_FAST = (
    "the signal changes much within it. The model samples the signal at points but averages the "
    "shot noise over a step, so these results promise more than a real detector gives."
)
TOO_STRONG = (
    "the signal is so strong that at the Nyquist frequency, pi / dt, its spectrum is still over 5% "
    "of the shot noise. These results may differ by 5% or more from those of a finer step."
)


class CoarseStepWarning(UserWarning):
    """The signal is too fast or too strong for ``dt``, so results depend on that step."""


def step_advice(e: Experiment, wrt: Wrt = "variance") -> str:
    """What to tell the user if `e.dt` is too coarse for a question about `wrt`, or else ""."""
    # The fast paths would feel its cost. Other signals need not be hashable, so are not cached.
    examine = _examine if e.signal.is_rational else _examine.__wrapped__
    reason, step, at_nyquist = examine(e.signal, e.dt, as_names(wrt))
    level = at_nyquist / (shot_noise(e) * e.dt)
    if not reason:
        if level <= MOST_AT_NYQUIST:
            return ""
        reason = TOO_STRONG
    # Above its peaks a built-in spectrum falls at least as fast as 1 / frequency^2.
    step /= max(level / FINE_AT_NYQUIST, 1) ** 0.5
    return f"The step dt = {e.dt:g} is too coarse: {reason} Use dt = {step:.2g} or less."


def warn_if_coarse(experiments: Iterable[Experiment], wrt: Wrt = "variance") -> None:
    """Give the advice for the first experiment that needs any."""
    if advice := next(filter(None, (step_advice(e, wrt) for e in experiments)), ""):
        warn_once(advice, CoarseStepWarning)


@lru_cache(maxsize=16)
def _examine(signal: Signal, dt: float, names: Names) -> tuple[str, float, float]:
    """What can be said without knowing the flux.

    Returns `TOO_FAST` or "", a step that follows the signal, which is `dt` if that does, and the
    spectrum at that step's Nyquist frequency.
    """
    parts = dict(prefixed_parts(signal))
    # Beside slower parts, a very fast one stands for white noise, unless it is asked about.
    white = {
        label
        for label, part in parts.items()
        if _is_white(part, dt) and not any(name.startswith(label) for name in names)
    }
    if len(white) < len(parts):
        parts = {label: part for label, part in parts.items() if label not in white}

    lags = dt * LAGS
    correlation = np.min([part.covariance(lags) / part.variance for part in parts.values()], axis=0)
    reason = ""
    if correlation.min() < LEAST_CORRELATION:
        reason = TOO_FAST
        dt = lags[np.argmax(correlation < FINE_CORRELATION) - 1]
    # A spectrum that must be found from a user's covariance is unreliable so far out in its tail.
    nyquist = min(np.pi / dt, LARGEST)
    spectra = [part.spectrum(nyquist) for part in parts.values() if not part.spectrum_rounding]
    return reason, dt, np.sum(spectra)


def _is_white(signal: Signal, dt: float) -> bool:
    """Several lags are tried, because a ringing signal may just cross zero at one."""
    covariance = signal.covariance(dt * np.array([1, np.sqrt(2), 2]))
    return abs(covariance).max() <= WHITE_CORRELATION * signal.variance
