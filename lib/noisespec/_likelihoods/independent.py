"""Likelihoods of independent modes: the long-time forms, and the exact ones in eigenmodes.

`shape` is half the number of real amplitudes in each mode or band. `level` is 4 N S for homodyne
detection and 2 N S for counting, at the experiment's own variance, which `scale` multiplies.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from .._model.checks import Array
from .maximise import Rows


@dataclass(frozen=True)
class _Modes(ABC):
    data: Array
    shape: Array
    level: Array

    def slope_table(self, scales: Array) -> Array:
        pieces = min(scales.size, 1 + scales.size * self.level.size // 2_000_000)
        if pieces == 1:
            return self._table(scales)
        return np.hstack([self._table(part) for part in np.array_split(scales, pieces)])

    @abstractmethod
    def _table(self, scales: Array) -> Array: ...

    def _span(self, preferred: Array) -> tuple[float, float]:
        """No maximum lies beyond the largest level that any one mode prefers."""
        brightest = self.level.max()
        return 0.05 / brightest, (preferred / np.maximum(self.level, 1e-30 * brightest)).max()


class Energies(_Modes):
    """Whittle's likelihood. The data are sums of squared amplitudes, over the shot noise."""

    def value(self, scale: Array, rows: Rows) -> Array:
        excess = scale[..., None] * self.level
        return -np.sum(self.shape * np.log1p(excess) + self.data[rows] / 2 / (1 + excess), axis=-1)

    def slope(self, scale: Array, rows: Rows) -> Array:
        response = _response(scale, self.level)
        miss = self.data[rows] * response
        miss -= 2 * self.shape
        return np.einsum("tb,tb,b->t", miss, response, self.level)

    def _table(self, scales: Array) -> Array:
        response = _response(scales, self.level)
        table = self.data @ (self.level * response**2).T
        table -= response @ (2 * self.shape * self.level)
        return table

    def span(self) -> tuple[float, float]:
        return self._span(self.data.max(axis=0) / (2 * self.shape) - 1)


class Counts(_Modes):
    """Negative-binomial counts: Bose-Einstein where the shape is 1."""

    def value(self, scale: Array, rows: Rows) -> Array:
        counts, mean = self.data[rows], scale[..., None] * self.level
        return np.sum(count_terms(counts, self.shape, mean) + log_ways(counts, self.shape), axis=-1)

    def slope(self, scale: Array, rows: Rows) -> Array:
        response = _response(scale, self.level)
        seen = np.einsum("tb,tb->t", self.data[rows], response)
        return seen - scale * np.einsum("tb,b->t", response, self.shape * self.level)

    def _table(self, scales: Array) -> Array:
        response = _response(scales, self.level)
        table = self.data @ response.T
        table -= scales * (response @ (self.shape * self.level))
        return table

    def span(self) -> tuple[float, float]:
        return self._span(self.data.max(axis=0) / self.shape)


def _response(scale: Array, level: Array) -> Array:
    response = scale[:, None] * level
    response += 1
    return np.reciprocal(response, out=response)


def count_terms(counts: Array, shape: Array, level: Array) -> Array:
    """The part of a negative-binomial log-probability that depends on the level."""
    with np.errstate(divide="ignore", over="ignore"):
        cost = np.log1p(1 / level)
    return -counts * np.where(counts != 0, cost, 0) - shape * np.log1p(level)


def log_ways(counts: Array, shape: Array) -> Array:
    """The part that does not."""
    ways = np.zeros(counts.shape)
    needed = (counts > 0) & (shape != 1)  # it is zero for the rest, which are nearly all
    n, k = counts[needed], np.broadcast_to(shape, counts.shape)[needed]
    ways[needed] = -np.log(n + k) - scipy.special.betaln(n + 1, k)
    return ways
