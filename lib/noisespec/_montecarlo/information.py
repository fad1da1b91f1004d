"""The exact information of spectral photon counting."""

from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from .._information.finite import counting_bound, linear_score
from .._likelihoods.counting import ExactCounts
from .._model import checks
from .._model.checks import Array
from .._model.experiment import (
    Experiment,
    photons_per_sample,
    require_no_background,
    require_ou,
    require_record,
)
from .._modes.grid import every_mode
from .._modes.structure import Structure, structure
from .._simulation.records import require_countable, sampler
from .runner import MAX_TRIALS, Job, entropy, record_chunk, running

STEP = 1e-3  # in ln(variance); the central difference is then good to 1e-6


class InformationEstimate(NamedTuple):
    """A Fisher information found by simulation."""

    value: float
    standard_error: float


def counting(
    e: Experiment, trials: int = 20_000, seed: int = 0, *, executor: Executor | None = None
) -> InformationEstimate:
    """The exact information of spectral photon counting about the variance of the OU signal.

    It is Stein's bound plus the mean square of what Stein's linear score misses. Only that small
    remainder is simulated. If few trials hold two photons or more, the remainder is poorly
    sampled, but it is then negligible too.

    >>> e = ns.Experiment.from_snr(10.0, duration=5.0)
    >>> round(ns.fisher.counting(e, trials=4000).value, 2)
    2.52
    """
    signal = require_ou(e, "the exact counting information", "; use counting_bound")
    require_no_background(e, "the exact counting information", "use counting_bound")
    require_record(e, "at such lengths use noisespec.splot.counting")
    require_countable(e)
    trials, seed = checks.whole("trials", trials, 2, MAX_TRIALS), checks.whole("seed", seed, 0)
    modes = structure(signal, e.dt, every_mode(e.samples))
    remainder = partial(_missed_score, modes, photons_per_sample(e))
    job = Job(sampler(e, "counting"), remainder, record_chunk(e), entropy(e, "counting", seed))
    with running(executor, trials, None) as runner:
        squares = runner.run(job, trials) ** 2
    return InformationEstimate(
        counting_bound(e) + float(squares.mean()) / signal.variance**2,
        float(squares.std(ddof=1) / np.sqrt(trials)) / signal.variance**2,
    )


def _missed_score(modes: Structure, photons: float, counts: Array) -> Array:
    exact = ExactCounts(counts.astype(float), modes)
    above, below = (exact.log_probability(photons * np.exp(s), 1e-6) for s in (STEP, -STEP))
    linear = (counts - photons * modes.mean_energy) * linear_score(modes, photons, 0.0)
    return (above - below) / (2 * STEP) - linear.sum(axis=1)
