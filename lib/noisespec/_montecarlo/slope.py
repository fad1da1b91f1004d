"""How the bias of the homodyne estimate changes with the true variance.

It is a central difference of two runs that share their random numbers. See "The slope of the bias"
in docs/methods.md.
"""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from .._model.experiment import Experiment
from .._model.sampling import warn_if_coarse
from .._readouts.homodyne import Homodyne
from .._readouts.readout import Method
from .runner import checked_run, running
from .sweep import choose_engine, job

# Wide, so that the rare jumps between two local maxima are sampled. It costs under 0.002.
STEP = 0.1


class SlopeEstimate(NamedTuple):
    """A slope found by simulation."""

    value: float
    standard_error: float


def bias_slope(
    e: Experiment, trials: int = 2000, seed: int = 0, *, executor: Executor | None = None
) -> SlopeEstimate:
    r"""The derivative, in the true variance, of the bias of :func:`monte_carlo` for homodyne.

    With the finite-time information :math:`J` it gives the biased Cramér-Rao bound,

    .. math:: \text{MSE} \ge (1 + \text{bias}')^2 / J + \text{bias}^2.

    Each trial is run at 0.9 and at 1.1 times the variance with the same random numbers, so that
    nearly all the scatter cancels. Counts are whole numbers, and cannot be paired like this.

    >>> round(ns.bias_slope(ns.Experiment.from_snr(0.01, duration=1e3)).value, 1)
    -0.4
    """
    trials, seed = checked_run(trials, seed, least=2)
    engine = choose_engine(e, Homodyne(), Method(), "auto")
    warn_if_coarse([e])
    with running(executor, 2 * trials, None) as runner:
        above, below = (
            runner.run(job(e, Homodyne(), Method(), engine, seed, truth=1 + step), trials)
            for step in (STEP, -STEP)
        )
    slopes = (above - below) / (2 * STEP) - 1
    return SlopeEstimate(float(slopes.mean()), float(slopes.std(ddof=1) / np.sqrt(trials)))
