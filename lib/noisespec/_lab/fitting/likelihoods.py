"""The best likelihood that we have for each kind of data and signal.

Each starts from the covariance of the kept modes' amplitudes, which is diagonal plus low rank: a
`Structure` for each part, and the noise. For a built-in signal it is needed only on a few hundred
nodes. A record then has the restricted Gaussian likelihood, and counts have the exact one or that
of independent modes. See "Which likelihood" in docs/fitting.md.

The axis `block` is the cosines, then the sines.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import scipy

from ..._model.checks import SMALLEST, Array, Pair
from ..._model.ou import OrnsteinUhlenbeck
from ..._model.signals import Signal
from ..._modes.grid import Peak, amplitudes, every_mode, peaks
from ..._modes.spectra import unit_spectrum
from ..._modes.structure import Structure, structure
from ..._readouts.counting.background import Background, count_terms, log_ways
from ..._readouts.counting.exact import ExactCounts, exact_matrix
from ..._readouts.counting.likelihoods import CountsOnBackground
from .goodness import CountVerdict, RecordVerdict, Verdict
from .leakage import COSINES, SINES, ramp_sines
from .measurement import HomodyneRecord, Measurement, ModeCounts
from .model import Model, Part, Point
from .nodes import Nodes, Tree

EXACT = "exact"
DEBIASED = "debiased Whittle"

# Beyond these, the hundreds of evaluations in a fit would take too long with an exact likelihood.
MAX_DENSE_SAMPLES = 512
MAX_EXACT_PHOTONS = 200_000
MAX_EXACT_OCCUPIED = 5_000

NEAR_POLE = 1e-3  # `structure.NEAR`, but lower: a likelihood needs fewer digits than an information
COUNTS_ACCURACY = 1e-6  # of the exact log-likelihood; far below what an interval's end can feel
UNTRACKED = np.zeros(())  # a likelihood has no use for the diagonal's rounding error
LEAST_DECAY = 1e-12  # of a custom covariance within the record, so that its memory is finite
LEAST_SHARE = 1e-9  # of an amplitude's variance that is left; rounding could make it negative
NEW_REGRESSOR = 1e-5  # if less of a ramp lies outside the regressors, they hold it already

# Places are rounded to these many modes, which is well within the shortest block. A peak then
# keeps its nodes while it moves a little, and neighbouring poles count as one.
PEAK_STEP = 16
POLE_STEP = 8

# A minimiser varies one parameter at a time, so it keeps returning to a few shapes and nodes.
CACHED_SHAPES = 6  # for each part
CACHED_NODES = 32
CACHED_EXACT = 4  # fewer, since each is large


@dataclass(frozen=True, eq=False)
class Form:
    """A part at unit variance, its peaks away from zero, and its slowest decay time."""

    signal: Signal
    peaks: tuple[Peak, ...]
    memory: float


def _form(signal: Signal, data: Measurement) -> Form:
    if not signal.is_rational:  # take the exponential that decays as much within the record
        left = np.clip(abs(signal.covariance(data.duration)), SMALLEST, 1 - LEAST_DECAY)
        return Form(signal, (), -data.duration / math.log(left))
    poles = peaks(signal, data.dt, data.samples)
    rounded = []
    for centre, width in poles:
        if centre:
            step = 2.0 ** math.floor(math.log2(max(width, PEAK_STEP)))
            rounded.append((step * round(centre / step), step if step > PEAK_STEP else 0.0))
    narrowest = min(width for _, width in poles)
    return Form(signal, tuple(rounded), 1 / (narrowest * data.spacing))


class Likelihood(ABC):
    """The log-likelihood of a point. Work that depends on a part's shape alone is cached.

    Args:
        quick: Pass over the exact counting likelihood, which is the slow one.

    Attributes:
        method: EXACT or DEBIASED.
        tree: The condensed modes, or None if the likelihood needs each mode by itself.
        dense: Whether a custom signal's whole matrix is used, or only its diagonal.
        poles: Places that the nodes must resolve, besides the signal's peaks.
    """

    method = DEBIASED
    dense = False
    poles: tuple[Peak, ...] = ()

    def __init__(self, data: Measurement, model: Model, quick: bool = False) -> None:
        self.data = data
        self.model = model
        self.rational = all(part.template.is_rational for part in model.parts)
        self.tree = Tree(data.modes) if self.rational and not data.background else None
        cached = lru_cache(CACHED_SHAPES * len(model.parts))
        self._form = cached(lambda part, shape: _form(part.at(shape), data))
        self._structure = cached(self._unit_structure)
        self._around = lru_cache(CACHED_NODES)(Tree.around)
        self._prepare(quick)

    @abstractmethod
    def _prepare(self, quick: bool) -> None:
        """Choose the method, and do the work that no parameter changes."""

    @abstractmethod
    def __call__(self, point: Point) -> float: ...

    @abstractmethod
    def verdict(self, point: Point) -> Verdict:
        """Compare each kept mode with what this point predicts."""

    def form(self, part: Part, point: Point) -> Form:
        return self._form(part, part.shape(point))

    def level(self, point: Point) -> Array:
        """Roughly, the variance of one amplitude in each kept mode."""
        nodes = self._nodes(point)
        order = np.argsort(nodes.index)
        diagonal = self._covariance(point, nodes).diagonal
        return np.interp(self.data.modes.index, nodes.index[order], diagonal[order])

    def _present(self, point: Point) -> list[tuple[float, Form]]:
        """The gain times the variance, and the form, of each part whose variance is not zero."""
        return [
            (self.data.gain * point[part.variance], self.form(part, point))
            for part in self.model.parts
            if point[part.variance]
        ]

    def _nodes(self, point: Point) -> Nodes:
        if not self.tree or not self.tree.tiers:
            return self.data.modes
        signal_peaks = (peak for _, form in self._present(point) for peak in form.peaks)
        return self._around(self.tree, (*signal_peaks, *self.poles))

    def _covariance(self, point: Point, nodes: Nodes) -> Structure:
        """Of the record's amplitudes; or of the light's, in photons, without the dark counts.

        The parts' diagonals add to the noise, and their vectors stand one after another.
        """
        terms = [(scale, self._structure(form, nodes)) for scale, form in self._present(point)]
        rank = sum(term.core.shape[1] for _, term in terms)
        diagonal = np.full(nodes.index.size, point.get("noise", 0.0))
        vectors = np.empty((2, rank, diagonal.size))
        core = np.zeros((2, rank, rank))
        start = 0
        for scale, term in terms:
            own = slice(start, start + term.core.shape[1])
            diagonal += scale * term.diagonal
            vectors[:, own] = term.vectors
            core[:, own, own] = scale * term.core
            start = own.stop
        return Structure(nodes, diagonal, vectors, core, UNTRACKED)

    def _unit_structure(self, form: Form, nodes: Nodes) -> Structure:
        """One part's covariance, at variance 1."""
        data = self.data
        if form.signal.is_rational:
            return structure(form.signal, data.dt, nodes, NEAR_POLE)
        index = nodes.index.astype(int)
        diagonal = unit_spectrum(form.signal, data.dt, every_mode(data.samples), "expected")[index]
        if not self.dense:
            no_vectors = np.empty((2, 0, index.size))
            return Structure(nodes, diagonal, no_vectors, np.empty((2, 0, 0)), UNTRACKED)

        # Transform the matrix's rows, then its columns. Each amplitude gets a unit vector, so that
        # the core is the whole block. The Nyquist mode has no cosine.
        in_time = scipy.linalg.toeplitz(form.signal.covariance(np.arange(data.samples) * data.dt))
        blocks = [
            amplitudes(half.T[index])[block][:, index] - np.diag(diagonal)
            for block, half in enumerate(amplitudes(in_time))
        ]
        vectors = np.array([np.diag(nodes.pairs == 1), np.eye(index.size)])
        return Structure(nodes, diagonal, vectors, np.array(blocks), UNTRACKED)


@cache
def _kinds_of_row(rank: int, *sizes: int) -> Pair:
    """J and 1 - J in `Restricted`. A row of zeros counts as a vector, so that it adds nothing."""
    row = np.arange(-rank, max(sizes))
    infinite = np.array([np.diag((row >= 0) & (row < size)) for size in sizes], float)
    return np.eye(row.size) - infinite, infinite


class Restricted:
    """Gaussian amplitudes y of covariance D + V^T C V, plus regressors of unknown size.

    A regressor is one more vector, of infinite strength. So let the rows of Z be the vectors and
    then the regressors. Let J be 1 for a vector and 0 for a regressor, and let B be C among the
    vectors and 1 among the regressors. With K = J + B Z D^-1 Z^T and p = Z D^-1 y,

        -2 ln P = y^T D^-1 y - p^T K^-1 B p + ln det D + ln det K + n ln(2 pi),

    where n is the number of amplitudes less that of regressors. See "The restricted likelihood" in
    docs/fitting.md.

    Args:
        regressors: (block, regressor, node).
        sizes: How many of them each block has. The rest are rows of zeros.

    Attributes:
        weighted: Z D^-1, as (block, row, node).
        strength: B, as (block, row, row).
        kernel: K, likewise.
        projection: p, as (block, row, 1).
        explained: K^-1 B p, which is the best estimate of how much of each row the data hold.
    """

    def __init__(
        self, nodes: Nodes, covariance: Structure, regressors: Array, sizes: list[int]
    ) -> None:
        self.nodes = nodes
        self.diagonal = covariance.diagonal
        rank = covariance.core.shape[1]
        rows = np.concatenate([covariance.vectors, regressors], axis=1)
        finite, infinite = _kinds_of_row(rank, *sizes)
        self.strength = infinite.copy()
        self.strength[:, :rank, :rank] = covariance.core
        self.weighted = rows / self.diagonal
        self.kernel = finite + self.strength @ (self.weighted * nodes.weight @ rows.mT)
        self.projection = self.weighted @ nodes.rows[1:, :, None]
        self.explained = np.linalg.solve(self.kernel, self.strength @ self.projection)

    def log_likelihood(self, contrasts: int) -> float:
        """ln P, where n is `contrasts`."""
        sign, log_kernel = np.linalg.slogdet(self.kernel)
        if sign.min() <= 0:
            return -np.inf
        quadratic = self.nodes.rows[0] @ (1 / self.diagonal)
        quadratic -= np.vdot(self.projection, self.explained)
        log_determinant = log_kernel.sum() + self.nodes.degrees @ np.log(self.diagonal)
        return -(quadratic + log_determinant + contrasts * math.log(math.tau)) / 2

    def uncertainty(self) -> Array:
        """K^-1 B: the covariance of the errors in `explained`."""
        return np.linalg.solve(self.kernel, self.strength)

    def slope(self) -> float:
        """The size of a ramp r in the data, in standard errors: r^T Q y / sqrt(r^T Q r).

        Q = D^-1 - D^-1 Z^T K^-1 B Z D^-1 is the inverse covariance.
        """
        nodes = self.nodes
        ramp = ramp_sines(nodes)
        overlap = self.weighted[SINES] @ (nodes.weight * ramp)
        alone = nodes.weight @ (ramp**2 / self.diagonal)
        information = alone - overlap @ self.uncertainty()[SINES] @ overlap
        if information < NEW_REGRESSOR * alone:
            return 0.0
        seen = nodes.rows[2] @ (ramp / self.diagonal) - overlap @ self.explained[SINES, :, 0]
        return seen / np.sqrt(information)


class RecordLikelihood(Likelihood):
    """The restricted likelihood, whose regressors are the record's leakage."""

    data: HomodyneRecord

    def _prepare(self, quick: bool) -> None:
        leakage = self.data.leakage
        self.dense = self.data.samples <= MAX_DENSE_SAMPLES
        if self.rational or self.dense:
            self.method = EXACT
        places = np.unique(np.round(np.concatenate(leakage.poles) / POLE_STEP) * POLE_STEP)
        self.poles = tuple((place, 0.0) for place in places.tolist())
        self.contrasts = 2 * self.data.modes.pairs.sum() - sum(leakage.sizes)
        self._regressors = lru_cache(CACHED_NODES)(leakage.regressors)

    def _restricted(self, point: Point) -> Restricted:
        nodes = self._nodes(point)
        covariance = self._covariance(point, nodes)
        return Restricted(nodes, covariance, self._regressors(nodes), self.data.leakage.sizes)

    def __call__(self, point: Point) -> float:
        return self._restricted(point).log_likelihood(self.contrasts)

    def verdict(self, point: Point) -> Verdict:
        """Without what the rows of Z explain, the amplitudes are nearly independent."""
        leakage = self.data.leakage
        restricted = self._restricted(point)
        explained = restricted.explained.mT
        uncertainty = restricted.uncertainty()

        def compared(modes: Nodes) -> list[Array]:
            """The five arrays of a `RecordVerdict`."""
            covariance = self._covariance(point, modes)
            regressors = leakage.regressors(modes)
            rows = np.concatenate([covariance.vectors, regressors], axis=1)
            residual = modes.rows[1:] - (explained @ rows)[:, 0]
            leaked = (explained[..., covariance.core.shape[1] :] @ regressors)[:, 0]
            # The share of its variance that each residual keeps. The ends can raise it above 1.
            share = 1 - (uncertainty @ rows * rows).sum(axis=1) / covariance.diagonal
            share[COSINES] *= modes.pairs == 1
            degrees = np.clip(share, LEAST_SHARE, 1).sum(axis=0)
            return [
                (residual**2 / np.maximum(share, 1)).sum(axis=0) / covariance.diagonal,
                degrees,
                ((modes.rows[1:] - leaked) ** 2).sum(axis=0),
                degrees if regressors.size else 2 * modes.pairs,
                covariance.mean_energy / (2 * modes.pairs),
            ]

        arrays = self.data.modes.tabulate(compared)
        return RecordVerdict(self.data, len(self.model.free), restricted.slope(), *arrays)


class CountLikelihood(Likelihood):
    """The exact likelihood, or that of independent modes which have their exact mean counts."""

    def _prepare(self, quick: bool) -> None:
        data = self.data
        modes = data.modes
        counts = modes.rows[0]
        first, *others = self.model.parts
        plain = isinstance(first.template, OrnsteinUhlenbeck) and not (others or data.background)
        few = np.count_nonzero(counts) <= MAX_EXACT_OCCUPIED and counts.sum() <= MAX_EXACT_PHOTONS
        if plain and few and not quick:
            self.method = EXACT
        self._exact = lru_cache(CACHED_EXACT)(
            lambda signal: ExactCounts(modes.rows, exact_matrix(signal, data.dt, modes))
        )
        if data.background:
            self.dark = CountsOnBackground(counts, modes.pairs, Background(data.background, 0.0))
        self.constant = log_ways(counts, modes.pairs).sum()

    def __call__(self, point: Point) -> float:
        if self.method == EXACT:
            return self._exact_value(point)
        nodes = self._nodes(point)
        level = self._covariance(point, nodes).mean_energy / nodes.pairs
        if self.data.background:
            return float(self.dark.value(self.dark.data[0], level)) + self.dark.unoccupied
        return self.constant + count_terms(nodes.rows[0], nodes.pairs * nodes.weight, level).sum()

    def _exact_value(self, point: Point) -> float:
        """See "The exact counting likelihood" in docs/methods.md."""
        present = self._present(point)
        if not present:  # the vacuum
            return -np.inf if self.data.modes.rows.any() else 0.0
        scale, form = present[0]
        (value,), (error,) = self._exact(form.signal).attempt(scale)
        # Digits are lost only where the variance is far too small for the counts.
        return value if error < COUNTS_ACCURACY else -np.inf

    def verdict(self, point: Point) -> Verdict:
        data = self.data

        def expected(modes: Nodes) -> list[Array]:
            """The signal's mean count, and how much of it a periodic signal would not have."""
            covariance = self._covariance(point, modes)
            leaked = covariance.ends.sum(axis=0)
            for scale, form in self._present(point):
                if not form.signal.is_rational:  # its leak is in its diagonal
                    periodic = form.signal.spectrum(modes.index * data.spacing) / data.dt
                    diagonal = self._structure(form, modes).diagonal
                    leaked += 2 * modes.pairs * scale * (diagonal - periodic)
            return [covariance.mean_energy, np.maximum(leaked, 0)]

        arrays = data.modes.tabulate(expected)
        return CountVerdict(data, len(self.model.free), *arrays)


LIKELIHOODS: dict[type, type[Likelihood]] = {
    HomodyneRecord: RecordLikelihood,
    ModeCounts: CountLikelihood,
}
