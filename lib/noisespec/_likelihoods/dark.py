"""The long-time counting likelihood with dark counts."""

from dataclasses import dataclass

import numpy as np
import scipy

from .._model.checks import Array
from .independent import Counts, log_ways
from .maximise import Rows, global_maximum

MAX_DARK_TERMS = 20_000_000


class DarkCounts:
    """One trial's counts with dark counts added: a sum over how many are the signal's."""

    def __init__(self, counts: Array, shape: Array, background: float) -> None:
        if counts.sum() > MAX_DARK_TERMS:
            raise ValueError(
                f"the counts add up to {counts.sum():,.0f}, and with a background the limit is "
                f"{MAX_DARK_TERMS:,}"
            )
        dark = 2 * shape * background
        self.counts, self.shape, self.total_dark = counts, shape, dark.sum()
        self.occupied = np.flatnonzero(counts)
        self.sizes = counts[self.occupied].astype(int) + 1
        self.starts = np.cumsum(self.sizes) - self.sizes
        mode = np.repeat(self.occupied, self.sizes)
        self.photons = np.arange(mode.size) - np.repeat(self.starts, self.sizes)
        others = counts[mode] - self.photons
        self.fixed = log_ways(self.photons, shape[mode]) + others * np.log(dark[mode])
        self.fixed -= scipy.special.gammaln(others + 1)

    def evaluate(self, level: Array) -> tuple[float, float]:
        """The log-probability, and its derivative in the logarithm of a factor on the level."""
        lit = np.maximum(level[self.occupied], 1e-300)
        terms = self.fixed + self.photons * np.repeat(np.log(lit / (1 + lit)), self.sizes)
        largest = np.maximum.reduceat(terms, self.starts)
        terms = np.exp(terms - np.repeat(largest, self.sizes))
        totals = np.add.reduceat(terms, self.starts)
        signal = np.add.reduceat(terms * self.photons, self.starts) / totals
        value = np.sum(largest + np.log(totals)) - self.shape @ np.log1p(level) - self.total_dark
        return value, np.sum(signal / (1 + lit)) - self.shape @ (level / (1 + level))


@dataclass(frozen=True)
class _ScaledDarkCounts:
    counts: DarkCounts
    level: Array

    def value(self, scale: Array, rows: Rows) -> Array:
        return np.array([self.counts.evaluate(x * self.level)[0] for x in scale])

    def slope(self, scale: Array, rows: Rows) -> Array:
        scale = np.maximum(scale, 1e-30 / self.level.max())
        return np.array([self.counts.evaluate(x * self.level)[1] / x for x in scale])

    def slope_table(self, scales: Array) -> Array:
        return self.slope(scales, slice(None))[None]

    def span(self) -> tuple[float, float]:
        low, high = Counts(self.counts.counts[None], self.counts.shape, self.level).span()
        return low * min(1, self.counts.total_dark / self.level.size), high


def estimate_with_dark_counts(data: Array, shape: Array, level: Array, background: float) -> Array:
    trials = (_ScaledDarkCounts(DarkCounts(row, shape, background), level) for row in data)
    return np.concatenate([global_maximum(trial) for trial in trials])
