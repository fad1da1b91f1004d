"""The exact information of spectral photon counting."""

from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from .._model import checks
from .._model.checks import Array
from .._model.experiment import Experiment, require_record
from .._model.sampling import warn_if_coarse
from .._modes.grid import every_mode
from .._modes.structure import Structure, structure
from .._readouts.counting import Counting, counted
from .._readouts.counting.background import background
from .._readouts.counting.exact import ExactCounts, exact_modes, require_exact
from .._readouts.counting.stein import linear_score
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
    require_exact(e, "the exact counting information", "use counting_bound")
    require_record(e, "at such lengths use noisespec.splot.counting")
    signal, grid, photons, readout = e.signal, every_mode(e.samples), counted(e), Counting()
    trials, seed = checks.whole("trials", trials, 2, MAX_TRIALS), checks.whole("seed", seed, 0)
    warn_if_coarse([e])
    draw, modes = readout.sampler(e), structure(signal, e.dt, grid)
    (weights,) = linear_score(modes, photons, background(e), photons * modes.mean_energy[None])
    remainder = partial(_missed_score, exact_modes(signal, e.dt, grid), photons, weights)
    job = Job(draw, remainder, record_chunk(e), entropy(e, readout.name, seed))
    with running(executor, trials, None) as runner:
        squares = runner.run(job, trials) ** 2
    return InformationEstimate(
        readout.information(e, ("variance",)).item() + float(squares.mean()) / signal.variance**2,
        float(squares.std(ddof=1) / np.sqrt(trials)) / signal.variance**2,
    )


def _missed_score(modes: Structure, photons: float, weights: Array, counts: Array) -> Array:
    exact = ExactCounts(counts.astype(float), modes)
    above, below = (exact.log_probability(photons * np.exp(s), 1e-6) for s in (STEP, -STEP))
    return (above - below) / (2 * STEP) - (counts - photons * modes.mean_energy) @ weights
