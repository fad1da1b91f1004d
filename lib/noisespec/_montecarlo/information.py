"""The exact information of spectral photon counting.

The information is the mean square of the score. Stein's bound is the mean square of the score's
best linear approximation in the counts, so only the small remainder needs to be simulated.
"""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from .._model.checks import Array
from .._model.experiment import Experiment, require_record
from .._modes.grid import every_mode
from .._modes.structure import Structure, structure
from .._readouts.counting import Counting, linear_score
from .._readouts.counting.background import background, counted
from .._readouts.counting.exact import ExactCounts, exact_matrix, require_exact
from .runner import Job, checked_run, entropy, record_chunk, running

STEP = 1e-3  # in ln(variance); the central difference is then good to 1e-6
TOLERANCE = 1e-6  # of each log-probability, which leaves the score good to 1e-3


def beyond_stein(
    e: Experiment, trials: int, seed: int, executor: Executor | None
) -> tuple[float, float]:
    """What the exact information adds to Stein's bound, and its standard error."""
    require_exact(e, "the exact counting information", "use counting_bound")
    require_record(e, "at such lengths use noisespec.splot.counting")
    trials, seed = checked_run(trials, seed, least=2)
    grid = every_mode(e.samples)
    photons = counted(e)
    matrix = structure(e.signal, e.dt, grid)
    (weights,) = linear_score(matrix, photons, background(e), photons * matrix.mean_energy[None])
    remainder = partial(_missed_score, exact_matrix(e.signal, e.dt, grid), photons, weights)
    job = Job(Counting().sampler(e), remainder, record_chunk(e), entropy(e, Counting.name, seed))
    with running(executor, trials, None) as runner:
        squares = runner.run(job, trials) ** 2
    unit = e.signal.variance**-2  # the scores are derivatives in ln(variance)
    return unit * float(squares.mean()), unit * float(squares.std(ddof=1) / np.sqrt(trials))


def _missed_score(matrix: Structure, photons: float, weights: Array, counts: Array) -> Array:
    """Each trial's exact score, less its linear approximation."""
    exact = ExactCounts(counts.astype(float), matrix)
    above, below = (exact.log_probability(photons * np.exp(s), TOLERANCE) for s in (STEP, -STEP))
    return (above - below) / (2 * STEP) - (counts - photons * matrix.mean_energy) @ weights
