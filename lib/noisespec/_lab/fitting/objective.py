"""The best likelihood that we have for each kind of data and signal."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import scipy

from ..._model.checks import Array
from ..._model.ou import OrnsteinUhlenbeck
from ..._model.signals import Signal
from ..._modes.grid import Peak, amplitudes, every_mode
from ..._modes.grid import peaks as resonances
from ..._modes.spectra import unit_spectrum
from ..._modes.structure import Structure, structure
from ..._readouts.counting.background import Background, count_terms, log_ways
from ..._readouts.counting.exact import ExactCounts, exact_matrix
from ..._readouts.counting.likelihoods import CountsOnBackground
from .leakage import ramp_sines
from .measurement import Kept, Measurement, chunks
from .model import Part, Point
from .nodes import Nodes
from .restricted import UNTRACKED, Restricted, total

CLOSE = 1e-3  # a likelihood needs fewer digits than an information
MAX_DENSE_FIT = 512
MAX_EXACT_PHOTONS = 200_000
MAX_EXACT_OCCUPIED = 5_000
EXACT, DEBIASED = "exact", "debiased Whittle"


def _custom(signal: Signal, data: Measurement, nodes: Nodes, dense: bool) -> Structure:
    index = nodes.index.astype(int)
    diagonal = unit_spectrum(signal, data.dt, every_mode(data.samples), "expected")[index]
    if not dense:
        return replace(total(0.0, nodes, []), diagonal=diagonal)
    halves = amplitudes(scipy.linalg.toeplitz(signal.covariance(np.arange(data.samples) * data.dt)))
    blocks = np.array([amplitudes(half.T[index])[k][:, index] for k, half in enumerate(halves)])
    vectors = np.array([np.diag(nodes.pairs == 1), np.eye(index.size)])  # no Nyquist cosine
    return Structure(nodes, diagonal, vectors, blocks - np.diag(diagonal), UNTRACKED)


@dataclass(frozen=True)
class Form:
    """A part at unit variance, where it peaks, and how long it remembers."""

    signal: Signal
    peaks: tuple[Peak, ...]
    memory: float


def _form(signal: Signal, data: Measurement) -> Form:
    if not signal.is_rational:
        left = min(max(abs(float(signal.covariance(data.duration))), 1e-100), 1 - 1e-12)
        return Form(signal, (), -data.duration / math.log(left))
    poles, found = resonances(signal, data.dt, data.samples), []
    for centre, width in poles:
        if centre:  # rounded, so that a peak keeps its nodes while it moves a little
            step = 2.0 ** math.floor(math.log2(max(width, 16)))
            found.append((step * round(centre / step), 0.0 if step == 16 else step))
    narrowest = min(width for _, width in poles)
    return Form(signal, tuple(found), 1 / (narrowest * data.spacing))


@dataclass(frozen=True)
class Comparison:
    """The kept modes beside the model, one entry a mode.

    `observed` has the mean `mean`, and the scatter of 2 `shape` real amplitudes. For a record it
    is what is left of the energy without the leakage and the ends' correlations, in units of its
    variance. `measured` and `fitted` are per real amplitude, to be plotted.
    """

    observed: Array
    mean: Array
    shape: Array
    measured: Array
    fitted: Array
    leak: Array | None = None  # the part of the mean count that the jump between the ends causes
    slope: float = 0.0  # in standard errors


class Likelihood(ABC):
    """The log-likelihood of a point. Work that depends on a part's shape alone is kept."""

    method = EXACT

    def __init__(self, kept: Kept, parts: tuple[Part, ...]) -> None:
        self.kept, self.data, self.parts = kept, kept.data, parts
        self.rational = all(part.template.is_rational for part in parts)
        self.condensed, self.dense = self.rational, False
        remember = lru_cache(maxsize=6 * len(parts))
        self._form = remember(lambda part, shape: _form(part.at(shape), self.data))
        self._nodes = lru_cache(maxsize=32)(self._gather)
        self._unit = remember(
            lambda part, shape, peaks: self._at(self._form(part, shape).signal, self._nodes(peaks))
        )

    @abstractmethod
    def __call__(self, point: Point) -> float: ...

    @abstractmethod
    def compare(self, point: Point) -> Comparison: ...

    def form(self, part: Part, point: Point) -> Form:
        return self._form(part, part.shape(point))

    def level(self, point: Point) -> Array:
        """Roughly, the variance of one amplitude in each kept mode."""
        nodes = self._nodes(peaks := self._peaks(point))
        order = np.argsort(nodes.index)
        diagonal = self._covariance(point, peaks).diagonal
        return np.interp(self.kept.modes.index, nodes.index[order], diagonal[order])

    def _gather(self, peaks: tuple[Peak, ...]) -> Nodes:
        return self.kept.tree.around(peaks) if self.condensed else self.kept.modes

    def _at(self, signal: Signal, nodes: Nodes) -> Structure:
        if signal.is_rational:
            return structure(signal, self.data.dt, nodes, CLOSE)
        return _custom(signal, self.data, nodes, self.dense)

    def _lit(self, point: Point) -> list[Part]:
        return [part for part in self.parts if point[part.variance]]

    def _peaks(self, point: Point) -> tuple[Peak, ...]:
        if not self.condensed or not self.kept.tree.levels:
            return ()
        return tuple(peak for part in self._lit(point) for peak in self.form(part, point).peaks)

    def _covariance(self, point: Point, peaks: tuple[Peak, ...]) -> Structure:
        """Of the record's amplitudes; or of the light's, in photons, without the dark counts."""
        terms = [
            (self.data.gain * point[part.variance], self._unit(part, part.shape(point), peaks))
            for part in self._lit(point)
        ]
        return total(point.get("noise", 0.0), self._nodes(peaks), terms)

    def _by_mode(self, point: Point, part: slice) -> tuple[Nodes, Structure]:
        nodes = self.kept.modes[part]
        terms = [
            (self.data.gain * point[each.variance], self._at(self.form(each, point).signal, nodes))
            for each in self._lit(point)
        ]
        return nodes, total(point.get("noise", 0.0), nodes, terms)


class Homodyne(Likelihood):
    def __init__(self, kept: Kept, parts: tuple[Part, ...]) -> None:
        super().__init__(kept, parts)
        self.dense = self.data.samples <= MAX_DENSE_FIT
        self.method = EXACT if self.rational or self.dense else DEBIASED
        self._restricted = lru_cache(maxsize=32)(self._restrict)

    def _gather(self, peaks: tuple[Peak, ...]) -> Nodes:
        poles = np.unique(np.round(np.concatenate(self.kept.leakage.poles) / 8) * 8)
        return super()._gather((*peaks, *((pole, 0.0) for pole in poles.tolist())))

    def _restrict(self, peaks: tuple[Peak, ...]) -> Restricted:
        nodes = self._nodes(peaks)
        return Restricted(nodes, self.kept.leakage.regressors(nodes))

    def __call__(self, point: Point) -> float:
        peaks = self._peaks(point)
        return self._restricted(peaks).value(self._covariance(point, peaks))

    def compare(self, point: Point) -> Comparison:
        peaks, leakage = self._peaks(point), self.kept.leakage
        restricted, covariance = self._restricted(peaks), self._covariance(point, peaks)
        explained, inverse = restricted.explained(covariance)
        ramp = ramp_sines(restricted.nodes)
        slope, rank = restricted.score(covariance, ramp), covariance.vectors.shape[1]
        observed, shape, measured, fitted = np.empty((4, self.kept.index.size))
        for part in chunks(self.kept.index.size):
            nodes, covariance = self._by_mode(point, part)
            regressors = leakage.regressors(nodes)
            vectors = np.concatenate([covariance.vectors, regressors], axis=1)
            left = nodes.rows[1:] - (explained.mT @ vectors)[:, 0]
            # The share of its variance that each amplitude keeps. The ends can raise it above 1.
            share = 1 - (inverse @ vectors * vectors).sum(1) / covariance.diagonal
            share[0] *= nodes.pairs == 1
            observed[part] = (left**2 / np.maximum(share, 1)).sum(0) / covariance.diagonal
            shape[part] = np.clip(share, 1e-9, 1).sum(0) / 2
            clean = nodes.rows[1:] - (explained[:, rank:].mT @ regressors)[:, 0]
            measured[part] = (clean**2).sum(0) / (
                2 * (shape[part] if leakage.count else nodes.pairs)
            )
            fitted[part] = covariance.mean_energy / (2 * nodes.pairs)
        return Comparison(observed, 2 * shape, shape, measured, fitted, slope=slope)


class Counting(Likelihood):
    def __init__(self, kept: Kept, parts: tuple[Part, ...], quick: bool) -> None:
        super().__init__(kept, parts)
        (counts,), shape, background = kept.modes.rows, kept.modes.pairs, kept.data.background
        few = np.count_nonzero(counts) <= MAX_EXACT_OCCUPIED and counts.sum() <= MAX_EXACT_PHOTONS
        plain = len(parts) == 1 and isinstance(parts[0].template, OrnsteinUhlenbeck)
        self.method = EXACT if plain and few and not background and not quick else DEBIASED
        self.dark = (
            CountsOnBackground(counts, shape, Background(background, 0.0)) if background else None
        )
        self.condensed = self.rational and not background
        self.constant = log_ways(counts, shape).sum()
        self._exact = lru_cache(maxsize=4)(
            lambda signal: ExactCounts(
                kept.modes.rows, exact_matrix(signal, self.data.dt, kept.modes)
            )
        )

    def __call__(self, point: Point) -> float:
        if self.method == EXACT:
            (part,) = self.parts
            if not point[part.variance]:
                return -np.inf if self.kept.modes.rows.any() else 0.0
            exact = self._exact(self.form(part, point).signal)
            (found,), (error,) = exact.attempt(self.data.gain * point[part.variance])
            # Digits are lost only where the variance is far too small for the counts.
            return found if error < 1e-6 else -np.inf
        nodes = self._nodes(peaks := self._peaks(point))
        level = self._covariance(point, peaks).mean_energy / nodes.pairs
        if self.dark:
            return float(self.dark.value(self.dark.data[0], level)) + self.dark.unoccupied
        return self.constant + count_terms(nodes.rows[0], nodes.pairs * nodes.weight, level).sum()

    def compare(self, point: Point) -> Comparison:
        modes, floor = self.kept.modes, self.data.background
        bright, periodic = np.empty((2, modes.index.size))
        for part in chunks(modes.index.size):
            nodes, covariance = self._by_mode(point, part)
            bright[part] = covariance.mean_energy
            periodic[part] = 2 * nodes.pairs * covariance.diagonal
            for each in self._lit(point):
                signal = self.form(each, point).signal
                if not signal.is_rational:  # its diagonal holds the leak already
                    smooth = signal.spectrum(nodes.index * self.data.spacing) / self.data.dt
                    extra = self._at(signal, nodes).diagonal - smooth
                    periodic[part] -= (
                        2 * nodes.pairs * self.data.gain * point[each.variance] * extra
                    )
        mean = np.maximum(bright + 2 * modes.pairs * floor, 1e-100)
        (counts,), width = modes.rows, 2 * modes.pairs
        leaked = np.maximum(bright - periodic, 0)
        return Comparison(counts, mean, modes.pairs, counts / width, mean / width, leaked)


def likelihood(kept: Kept, parts: tuple[Part, ...], quick: bool = False) -> Likelihood:
    """`quick` passes over the exact counting likelihood, which is the slow one."""
    return Counting(kept, parts, quick) if kept.data.counting else Homodyne(kept, parts)
