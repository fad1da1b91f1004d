"""The exact likelihood of spectral photon counts of the OU signal, and its maximum.

Given two Gaussian variables u and w, which carry the two rank-one terms, the modes are
independent displaced thermal states. P(counts) is therefore the long-time likelihood times the
average over u and w of a product of Laguerre polynomials of a u^2 - b w^2, one for each occupied
mode. The chapter "The exact counting likelihood" derives that.

`average_on_grid` takes the average for many trials at once. The polynomials change sign, so it can
lose digits, and it says how many. `average_exactly` is the slow way that loses none. See "The exact
counting likelihood" in docs/methods.md.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from ..._model.calculus import EPSILON, LEAST_LOG, high_precision
from ..._model.checks import AccuracyError, Array, Pair
from ..._model.experiment import STEP_ROUNDING, Experiment, require_ou, require_signal_only
from ..._model.signals import Signal
from ..._modes.grid import Grid
from ..._modes.structure import Structure, structure
from ..independent import scan
from .background import count_terms, log_ways
from .likelihoods import Counts

MAX_NODES = 200_000  # of the grid; more would mean that the sum cancels anyway
MAX_VALUES = 10_000_000  # nodes times trials: 80 MB
MAX_WORK = 3e9  # steps of the polynomials' recurrence, some ten seconds
# The photons in the other modes and in mode 0 that high precision can take in a few seconds.
MAX_EXACT_PHOTONS = 120
MAX_EXACT_CARRIER = 5_000
SPARE_DIGITS = 50  # in high precision, beyond the two that each photon can cancel
PIECE = 250_000  # table entries made at once, which stay in the processor's cache
PIECES_AT_ONCE = 8  # with many trials, fewer and larger sparse products are faster
# Above this count * a / pairs^2, a polynomial oscillates in u, and its power series cancels.
OSCILLATING = 2.0
# Standard deviations, in u and in w, beyond which a Gaussian is below rounding error. Only u has
# cancellation, and so needs more.
SIGMAS = np.array([8.5, 7.5])
GROWTH = 1.4  # of the grid's range, while its edge still matters
# The edge is negligible below this share of the terms' sizes, or that share of their sum.
EDGE_OF_SIZES = 1e-15
EDGE_OF_SUM = 1e-11
ROUNDINGS = 20  # that act on every term, whatever the counts

TOLERANCE = 1e-8  # in the logarithm
MAX_OCCUPIED = 200_000  # modes; one evaluation then takes several seconds
MIN_DECAY = 1e-6  # mode 0 is the difference of two terms 1 / (rate * duration) times its size

# The estimator tabulates the likelihood at steps of ln(variance), in a window about a first guess.
STEP = 0.25
REACH = 5  # steps to each side: a factor of 3.5. The guess is seldom out by more than one.
STENCIL = np.arange(-4, 5)  # a polynomial through these steps finds the top to 1e-6
MAX_MOVES = 20  # of the window, which by then has gone 17 decades
BISECTIONS = 35  # leave 1e-11 of a step


@dataclass(frozen=True)
class Factors:
    """Polynomials L_count^(pairs - 1)(a u^2 - b w^2), each scaled to 1 at zero.

    They are sorted by falling count. `used` has a row for each trial, and a one for each of its
    factors. `width` is the typical spread of the integrand in w.
    """

    used: "scipy.sparse.csc_array"
    count: Array
    pairs: Array
    a: Array
    b: Array
    width: float


def average_on_grid(f: Factors) -> Pair:
    """ln E[product] for each trial over standard normal u and w, and its estimated error.

    The trapezoid rule is exact but for the integrand's Fourier transform at 2 pi / step. That
    falls as a Gaussian of variance 1 + 2 sum(count a / pairs) or faster, which sets the step. The
    integrand is even, so one quadrant is enough. If the grid would be too large, the error is
    infinite.
    """
    trials = f.used.shape[0]
    variances = [1 + 2 * (f.used @ (f.count * x / f.pairs)).max() for x in (f.a, f.b)]
    steps = 2 * np.pi / (SIGMAS * np.sqrt(variances))
    reach = SIGMAS * [1, f.width] + [0, 2]  # the polynomials push the peak in w outwards
    recurring = f.count[f.count * f.a / f.pairs**2 > OSCILLATING].sum()
    affordable = min(MAX_NODES, MAX_VALUES / trials, MAX_WORK / max(recurring, 1))
    while np.prod(reach / steps + 1) < affordable:
        u, w = (np.arange(0, end + step, step) for end, step in zip(reach, steps, strict=True))
        with np.errstate(all="ignore"):  # an overflow shows as an error that is not small
            terms, log_peak = _integrand(f, u, w)
            terms[:, 0] /= 2
            terms[:, :, 0] /= 2
            total = terms.sum(axis=(1, 2))
            sizes = np.abs(terms, out=terms).sum(axis=(1, 2))
            edges = np.array([terms[:, -1].sum(axis=1), terms[:, :, -1].sum(axis=1)])
            short = (edges > EDGE_OF_SIZES * sizes + EDGE_OF_SUM * np.abs(total)).any(axis=1)
            if not short.any():
                rounding = EPSILON * (ROUNDINGS + np.sqrt(f.used @ f.count) + np.abs(log_peak))
                errors = np.where(total > 0, (rounding * sizes + edges.sum(axis=0)) / total, np.inf)
                return log_peak + np.log(total * steps.prod() * 2 / np.pi), errors
        reach[short] *= GROWTH
    return np.full(trials, -np.inf), np.full(trials, np.inf)


def _integrand(f: Factors, u: Array, w: Array) -> Pair:
    """The integrand over its largest size, as (trial, u, w), and the logarithm of that size.

    A product of thousands of factors would overflow. So we add their logarithms, and count their
    changes of sign.
    """
    trials = f.used.shape[0]
    logs = np.tile(-(u[:, None] ** 2 + w**2).ravel() / 2, (trials, 1))
    flips = np.zeros(logs.shape, np.int8)
    rows = max(1, PIECE // logs.shape[1])
    batch = rows * (PIECES_AT_ONCE if trials > 1 else 1)
    for start in range(0, f.count.size, batch):
        stop = min(start + batch, f.count.size)
        parts = (slice(first, min(first + rows, stop)) for first in range(start, stop, rows))
        table = np.concatenate([_polynomials(f, part, u, w) for part in parts])  # (factor, node)
        used = f.used[:, start:stop].tocsr()
        negative = table < 0
        crossing = np.flatnonzero(negative.any(axis=1))
        if crossing.size:
            flips += used[:, crossing].astype(np.int8) @ negative[crossing].view(np.int8)
        logs += used @ np.log(np.abs(table, out=table), out=table)
    log_peak = logs.max(axis=1)
    logs -= log_peak[:, None]
    terms = np.exp(np.maximum(logs, LEAST_LOG, out=logs), out=logs)
    terms *= 1 - 2 * (flips & 1)
    return terms.reshape(trials, u.size, w.size), log_peak


def _polynomials(f: Factors, part: slice, u: Array, w: Array) -> Array:
    """Some of the factors (rows) at every node: by power series, or else by SciPy's recurrence."""
    n, k, a, b = (x[part] for x in (f.count, f.pairs, f.a, f.b))
    oscillating = n * a / k**2 > OSCILLATING
    values = _power_series(np.where(oscillating, 0, n), k, a * u[-1] ** 2, b * w[-1] ** 2, u, w)
    for row in np.flatnonzero(oscillating):
        z = a[row] * u[:, None] ** 2 - (b[row] * w**2 if b[row] else 0)  # mode 0 has no sine
        laguerre = partial(scipy.special.eval_genlaguerre, n[row], k[row] - 1)
        values[row] = laguerre(z) / laguerre(0.0)
    return values.reshape(n.size, -1)


def _power_series(n: Array, k: Array, a: Array, b: Array, u: Array, w: Array) -> Array:
    """Each polynomial as a series in u^2 and w^2, summed by two matrix products: (factor, u, w).

    In z, coefficient j + 1 is -(n - j) / ((k + j) (j + 1)) times coefficient j. The binomial
    theorem splits each power of z. `a` and `b` are the values of a u^2 and b w^2 at the last nodes.
    """
    largest_z = a + b
    terms = [np.ones(n.size)]  # their sizes at that z
    total = np.ones(n.size)
    for j in range(n.max()):
        terms.append(terms[-1] * np.maximum(n - j, 0) * largest_z / ((k + j) * (j + 1)))
        total += terms[-1]
        if not (terms[-1] > EPSILON / ROUNDINGS * total).any():
            break
    length = len(terms)
    powers = np.arange(length)
    degree = powers[:, None] + powers
    # (factor, power of u^2, power of w^2)
    series = np.pad(np.transpose(terms), ((0, 0), (0, length)))[:, degree]
    series *= scipy.special.binom(degree, powers)
    series *= np.vander(-a / largest_z, length, increasing=True)[:, :, None]
    series *= np.vander(b / largest_z, length, increasing=True)[:, None, :]
    in_u, in_w = (np.vander((x / x[-1]) ** 2, length, increasing=True) for x in (u, w))
    return ((in_u @ series).reshape(-1, length) @ in_w.T).reshape(n.size, u.size, w.size)


def average_exactly(f: Factors) -> float:
    """ln E[product] for one trial, by multiplying the polynomials out in high precision."""
    carrier = f.b == 0  # mode 0, which has no sine and most of the photons
    photons = f.count[~carrier].sum()
    in_carrier = f.count[carrier].sum()
    if photons > MAX_EXACT_PHOTONS or in_carrier > MAX_EXACT_CARRIER:
        raise AccuracyError(
            "the exact likelihood would lose its digits: these counts are far larger than the "
            "experiment predicts, or too many. Check flux and variance, or use "
            "likelihood='whittle' with spectrum='expected'"
        )
    mp = high_precision(SPARE_DIGITS + 2 * int(photons))
    product = np.ones((1, 1), object)  # the coefficient of u^2i w^2j
    columns = (f.count, f.pairs, f.a, f.b)
    for n, k, a, b in zip(*(x[~carrier].tolist() for x in columns), strict=True):
        term = product
        product = np.pad(product, (0, n))
        for j in range(n):  # multiply the term by the series' next ratio, and by a u^2 - b w^2
            ratio = -mp.mpf(n - j) / ((k + j) * (j + 1))
            grown = np.zeros((len(term) + 1,) * 2, object)
            grown[1:, :-1] += term * (ratio * a)
            grown[:-1, 1:] -= term * (ratio * b)
            term = grown
            product[: len(term), : len(term)] += term
    # E[u^2i] = (2i - 1)!!. With mode 0's polynomial in the average, it gains a factor 2F1.
    moments = np.array([mp.fac2(2 * i - 1) for i in range(len(product))])
    two_a = 2 * float(f.a[carrier].sum())
    with_carrier = [mp.hyp2f1(-int(in_carrier), i + 0.5, 0.5, two_a) for i in range(len(product))]
    return float(mp.log((moments * with_carrier) @ product @ moments))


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

    def attempt(self, photons: float) -> Pair:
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
    estimates = scan(photons * matrix.mean_energy / pairs, 0.0, Counts(pairs), counts)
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
