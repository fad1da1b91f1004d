"""The exact likelihood of spectral photon counts of the OU signal, and its maximum.

Given two Gaussian variables u and w, which carry the two rank-one terms, the modes are
independent displaced thermal states. P(counts) is therefore the long-time likelihood times the
average over u and w of a product of Laguerre polynomials of a u^2 - b w^2, one for each occupied
mode. `laguerre` takes that average. The chapter "The exact counting likelihood" derives the
formula; see also the section of that name in docs/methods.md.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ..._model.checks import AccuracyError, Array
from ..._model.experiment import STEP_ROUNDING, Experiment, require_ou
from ..._model.light import require_signal_only
from ..._model.signals import Signal
from ..._modes.grid import Grid
from ..._modes.structure import Structure, structure
from ..independent import scan
from .background import count_terms, log_ways
from .laguerre import Factors, average_exactly, average_on_grid
from .likelihoods import Counts

TOLERANCE = 1e-8  # in the logarithm
MAX_OCCUPIED = 200_000  # modes; one evaluation then takes several seconds
MIN_DECAY = 1e-6  # mode 0 is the difference of two terms 1 / (rate * duration) times its size

# The estimator tabulates the likelihood at steps of ln(variance), in a window about a first guess.
STEP = 0.25
REACH = 8  # steps to each side: a factor of 7
STENCIL = np.arange(-4, 5)  # a polynomial through these steps finds the top to 1e-6
MAX_MOVES = 20  # of the window, which by then has gone 17 decades
BISECTIONS = 35  # leave 1e-11 of a step


def require_exact(e: Experiment, what: str, way_out: str) -> None:
    require_ou(e, what, f"; {way_out}")
    require_signal_only(e, what, way_out)


def exact_matrix(signal: Signal, dt: float, grid: Grid) -> Structure:
    """The OU signal's matrix, with exactly one vector in each block."""
    decay = signal.spectrum_poles()[0] * dt * grid.samples
    if decay < MIN_DECAY * (1 - STEP_ROUNDING):
        raise AccuracyError(
            f"the rate times the duration is {decay:g}, and the exact counting likelihood needs at "
            f"least {MIN_DECAY:g}: a shorter record sees a constant, and digits are lost"
        )
    return structure(signal, dt, grid, near=0)


@dataclass(frozen=True)
class ExactCounts:
    """Counts as (trial, mode). `photons` below is the mean number in one dt."""

    counts: Array
    matrix: Structure

    def log_probability(self, photons: float, tolerance: float = TOLERANCE) -> Array:
        """Accurate to `tolerance`: lost digits are recovered, or an AccuracyError says so."""
        values, errors = self.attempt(photons)
        for row in np.flatnonzero(~(errors < tolerance)):
            factors, prefactor = ExactCounts(self.counts[[row]], self.matrix)._factors(photons)
            values[row] = prefactor[0] + average_exactly(factors)
        return values

    def attempt(self, photons: float) -> tuple[Array, Array]:
        """Log-probabilities in double precision, and an estimate of each one's error."""
        factors, prefactor = self._factors(photons)
        values, errors = average_on_grid(factors)
        if len(errors) > 1 and np.isinf(errors).all():
            # One extreme trial has asked for more nodes than the whole batch can afford.
            halves = [ExactCounts(half, self.matrix) for half in np.array_split(self.counts, 2)]
            values, errors = np.hstack([half.attempt(photons) for half in halves])
            return values, errors
        return prefactor + values, errors

    def _factors(self, photons: float) -> tuple[Factors, Array]:
        """The polynomials to average, and the logarithm of what multiplies each trial's average."""
        pairs = self.matrix.grid.pairs
        level = 2 * photons * self.matrix.diagonal
        # What the ends take from each cosine and add to each sine, over 1 + level.
        taken, added = photons * abs(self.matrix.ends) / (1 + level)
        p_minus = 1 - 2 * taken.sum()
        p_plus = 1 + 2 * added.sum()

        trial, mode = np.nonzero(self.counts)
        if mode.size > MAX_OCCUPIED * len(self.counts):
            raise ValueError(
                f"{mode.size // len(self.counts):,} modes hold photons, and the exact likelihood "
                f"stops at {MAX_OCCUPIED:,}; use likelihood='whittle' with spectrum='expected'"
            )
        # Trials that share a count in a mode share a polynomial. A complex key sorts by both.
        keys, column = np.unique(-self.counts[trial, mode] + 1j * mode, return_inverse=True)
        mode = keys.imag.astype(int)
        factors = Factors(
            used=scipy.sparse.csc_array(
                (np.ones(trial.size), (trial, column)), shape=(len(self.counts), keys.size)
            ),
            count=-keys.real.astype(int),
            pairs=pairs[mode],
            a=(taken / level / p_minus)[mode],
            b=(added / level / p_plus)[mode],
            width=np.sqrt(p_plus),
        )
        independent = count_terms(self.counts, pairs, level) + log_ways(self.counts, pairs)
        return factors, independent.sum(axis=1) - np.log(p_minus * p_plus) / 2


def estimate_exactly(counts: Array, matrix: Structure, photons: float) -> Array:
    """Variance over the experiment's variance at the maximum, to about 1e-6 of itself.

    Trials share their polynomials only at a common variance. So the likelihood is tabulated at
    multiples of STEP in ln(variance), about each trial's debiased estimate, and interpolated.
    `rows` are the trials still to do, and `centres` the middles of their windows, in steps.
    """
    pairs = matrix.grid.pairs
    estimates = scan(photons * matrix.mean_energy / pairs, 0.0, Counts(pairs, 0.0), counts)
    rows = np.flatnonzero(estimates)  # without a photon, the estimate is zero
    centres = np.round(np.log(estimates[rows]) / STEP).astype(int)
    for _ in range(MAX_MOVES):
        if not rows.size:
            return estimates
        table = _tabulate(counts[rows], matrix, photons, centres)
        best = table.argmax(axis=1)
        centres = centres + best - REACH
        done = np.abs(best - REACH) <= REACH - STENCIL[-1]  # the stencil fits in the window
        near_top = np.take_along_axis(table[done], best[done, None] + STENCIL, axis=1)
        for row, column in np.argwhere(np.isneginf(near_top)):  # these need high precision
            scale = np.exp(STEP * (centres[done][row] + STENCIL[column]))
            alone = ExactCounts(counts[rows[done][row]][None], matrix)
            near_top[row, column] = alone.log_probability(photons * scale)[0]
        estimates[rows[done]] = np.exp(STEP * (centres[done] + _top(near_top)))
        rows = rows[~done]
        centres = centres[~done]
    raise AccuracyError("the search for the exact counting likelihood's maximum did not converge")


def _tabulate(counts: Array, matrix: Structure, photons: float, centres: Array) -> Array:
    """The log-likelihood of each trial (rows) across its window, or -inf where it lost digits."""
    table = np.empty((len(counts), 2 * REACH + 1))
    for point in np.unique(centres[:, None] + np.arange(-REACH, REACH + 1)):
        rows = np.flatnonzero(np.abs(centres - point) <= REACH)
        values, errors = ExactCounts(counts[rows], matrix).attempt(photons * np.exp(STEP * point))
        # Digits are lost only where the variance is far too small for the counts.
        table[rows, point - centres[rows] + REACH] = np.where(errors < TOLERANCE, values, -np.inf)
    return table


def _top(values: Array) -> Array:
    """Where the polynomial through each row, at STENCIL, peaks between -1 and 1."""
    polynomial = np.polynomial.polynomial
    centred = (values - values[:, STENCIL == 0]).T
    slope = polynomial.polyder(np.linalg.solve(np.vander(STENCIL, increasing=True), centred))
    position = np.zeros(len(values))
    for width in 0.5 ** np.arange(1, BISECTIONS + 1):
        position += width * np.sign(polynomial.polyval(position, slope, tensor=False))
    return position
