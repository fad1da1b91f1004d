"""The long-time likelihoods of counts. A level is the mean count of a pair of sidebands.

Without a background a count is negative binomial (`Counts`), and so is a band's total. With one,
the likelihood sums over how many of the photons are the signal's: mode by mode for a whole record
(`CountsOnBackground`), and through a histogram for a band (`Histograms`). See "Counts on a
background" in docs/methods.md.
"""

import numpy as np
from numpy.random import Generator

from ..._model.calculus import TINY
from ..._model.checks import Array
from ..independent import ModeLikelihood
from .background import Background, log_ways

KINDS = (0.5, 1.0)  # the `pairs` of a real mode and of any other. Tables have a row for each.
MAX_TERMS = 20_000_000  # in the sums of one record; each evaluation then takes a second
MAX_TOP = 400  # classes in a histogram; a trial's cost grows as their square
CUT = 1e-9  # the share of the background's photons that a histogram may lose in its tail
MAX_HYPERGEOMETRIC = 1e9 - 1  # NumPy's


class Counts(ModeLikelihood):
    """Negative-binomial counts: Bose-Einstein where `pairs` is 1."""

    def logs(self, level: Array) -> tuple[Array, Array]:
        return -np.log1p(1 / level), np.log1p(level)

    def slopes(self, level: Array) -> tuple[Array, Array]:
        empty = level + 1
        np.reciprocal(empty, out=empty)
        return empty / level, empty

    def constant(self, data: Array) -> Array:
        return log_ways(data, self.pairs).sum(axis=-1)


class CountsOnBackground(ModeLikelihood):
    """One trial's counts n, with P(n) = sum over k of signal(k) background(n - k).

    The counts are built in, so `data` is a one for each occupied mode. The terms of all those
    modes stand in one flat array: a mode has `lengths` of them, from `starts`, and `photons` is k.
    """

    def __init__(self, counts: Array, pairs: Array, added: Background) -> None:
        if counts.sum() > MAX_TERMS:
            raise ValueError(
                f"the counts add up to {counts.sum():,.0f}, and with a background the limit is "
                f"{MAX_TERMS:,}"
            )
        super().__init__(pairs, added.thermal, added.variance)
        self.counts = counts.astype(int)
        self.owner = np.flatnonzero(counts)
        self.data = np.ones((1, self.owner.size))
        self.lengths = self.counts[self.owner] + 1
        self.starts = np.cumsum(self.lengths) - self.lengths
        mode = np.repeat(self.owner, self.lengths)
        self.work = mode.size
        self.photons = np.arange(mode.size) - np.repeat(self.starts, self.lengths)

        # What does not depend on the level: in each term, and for the modes without a count.
        table = np.array([added.log_probabilities(self.counts.max() + 1, k) for k in KINDS])
        kind = pairs.astype(int)
        self.fixed = table[kind[mode], self.counts[mode] - self.photons]
        self.fixed += log_ways(self.photons, pairs[mode])
        self.unoccupied = table[kind[counts == 0], 0].sum()

    def _terms(self, level: Array) -> tuple[Array, Array]:
        """The logarithm of each mode's largest term, and every term over its mode's largest."""
        cost = np.log1p(1 / np.maximum(level[..., self.owner], TINY))
        logs = self.fixed - self.photons * np.repeat(cost, self.lengths, axis=-1)
        largest = np.maximum.reduceat(logs, self.starts, axis=-1)
        return largest, np.exp(logs - np.repeat(largest, self.lengths, axis=-1))

    def _by_mode(self, terms: Array) -> Array:
        return np.add.reduceat(terms, self.starts, axis=-1)

    def logs(self, level: Array) -> tuple[Array, Array]:
        largest, terms = self._terms(level)
        return largest + np.log(self._by_mode(terms)), np.log1p(level)

    def slopes(self, level: Array) -> tuple[Array, Array]:
        """Those of `Counts`, for the expected number of signal photons in each count."""
        terms = self._terms(level)[1]
        expected = self._by_mode(terms * self.photons) / self._by_mode(terms)
        occupied = level[..., self.owner]
        return expected / (occupied * (1 + occupied)), 1 / (1 + level)

    def constant(self, data: Array) -> float:
        return self.unoccupied

    def preferred(self, data: Array) -> Array:
        return self.counts / self.pairs


def background_chances(added: Background) -> Array:
    """Those of the background's counts, as (kind, count), as far as they matter."""
    table = np.exp([added.log_probabilities(added.reach, k) for k in KINDS])
    at_least = np.cumsum(table[1, ::-1])[::-1]
    table = table[:, : max(2, np.argmax(at_least < CUT * at_least[1]))]
    return table / table.sum(axis=1, keepdims=True)


class Histograms(ModeLikelihood):
    """Bands on a background, for which the histogram of the modes' counts is sufficient.

    The background never exceeds `top`, so from there on the counts are geometric. A band's data
    are how many of its modes hold 0, 1, ... and `top` or more photons, and then the total of the
    photons beyond `top`. The bands' data stand one after another in a trial's row.
    """

    def __init__(self, pairs: Array, added: Background) -> None:
        super().__init__(pairs, added.thermal, added.variance)
        self.chances = background_chances(added)
        self.top = self.chances.shape[1] - 1
        self.owner = np.repeat(np.arange(pairs.size), self.top + 2)
        self.work = self.owner.size
        self.real = pairs < 1
        # P(n) (1 + level)^pairs is a polynomial in r = level / (1 + level), with the coefficients
        # ways(k) chance(n - k). These are (kind, power k, count n).
        k: Array = np.arange(self.top + 1)
        ways = np.exp([log_ways(k, kind) for kind in KINDS])
        self.polynomials = np.triu(self.chances[:, k - k[:, None]]) * ways[..., None]
        self.derivatives = np.roll(self.polynomials * k[:, None], -1, axis=1)

    def _evaluate(self, level: Array, *tables: Array) -> list[Array]:
        """Each table of polynomials at these levels, with a new last axis for the count."""
        ratio = (level / (1 + level)).ravel()
        powers = np.empty((self.top + 1, ratio.size))
        powers[0] = 1
        for k in range(self.top):  # several times faster than np.vander
            np.multiply(powers[k], ratio, out=powers[k + 1])
        real = np.broadcast_to(self.real, level.shape).ravel()
        results = []
        for of_real_mode, of_pair in tables:
            values = powers.T @ of_pair
            values[real] = powers.T[real] @ of_real_mode
            results.append(values.reshape(*level.shape, -1))
        return results

    def logs(self, level: Array) -> tuple[Array, Array]:
        (values,) = self._evaluate(level, self.polynomials)
        return _as_data(np.log(values), -np.log1p(1 / level)), np.log1p(level)

    def slopes(self, level: Array) -> tuple[Array, Array]:
        values, slopes = self._evaluate(level, self.polynomials, self.derivatives)
        empty = 1 / (1 + level)
        slopes /= values
        slopes *= (empty**2)[..., None]  # dr / d level
        return _as_data(slopes, empty / level), empty

    def preferred(self, data: Array) -> Array:
        beyond = data.reshape(len(data), self.pairs.size, -1)[..., -1]
        return (self.top + beyond.max(axis=0)) / np.minimum(self.pairs, 1)

    def draw(self, rng: Generator, photons: Array) -> Array:
        """Spread each band's photons (a trial a row) over its modes, and add the background.

        All the bands of all the trials are one axis. `bands` are those that still have photons to
        place: `modes` of each hold at least `count`, and `left` more between them.
        """
        top = self.top
        left = photons.ravel()
        bands = np.arange(left.size)
        modes = np.tile(np.ceil(self.pairs).astype(np.int64), len(photons))
        real = np.tile(self.real, len(photons))
        data = np.zeros((left.size, top + 2))
        for count in range(top + 1):
            holding_more = _occupied(rng, modes, left) if count < top else 0 * modes

            # The others hold just `count`. Sort them by how much the background adds.
            some = np.flatnonzero(modes > holding_more)
            chances = np.where(real[bands[some], None], *self.chances)
            by_added = rng.multinomial((modes - holding_more)[some], chances)
            data[bands[some], count:top] += by_added[:, : top - count]
            # Those that reach `top` add one to that class, and their excess to the last datum.
            one_and_excess = np.array([[1.0, excess] for excess in range(count + 1)])
            data[bands[some], top:] += by_added[:, top - count :] @ one_and_excess

            if count < top:
                going = holding_more > 0
                bands = bands[going]
                modes = holding_more[going]
                left = left[going] - modes
        data[bands, -1] += left
        return data.reshape(len(photons), -1)


def _as_data(classes: Array, beyond: Array) -> Array:
    """Values for (..., band, count) and for (..., band), in the order of a trial's data."""
    return np.concatenate([classes, beyond[..., None]], axis=-1).reshape(*beyond.shape[:-1], -1)


def _occupied(rng: Generator, modes: Array, photons: Array) -> Array:
    """How many equally bright modes hold any of the photons, by Bose-Einstein statistics.

    That is hypergeometric: `photons` draws from `modes` good and `photons` - 1 bad items.
    """
    occupied = np.minimum(modes, photons)  # which is the answer already, if it is 0 or 1
    huge = (occupied > 1) & (np.maximum(modes, photons) >= MAX_HYPERGEOMETRIC)
    usual = (occupied > 1) & ~huge
    occupied[usual] = rng.hypergeometric(modes[usual], photons[usual] - 1, photons[usual])
    # Beyond NumPy's range, a binomial with the same mean and variance is off by a part in 1e9.
    most = occupied[huge].astype(float)
    items = (modes + photons)[huge] - 1.0
    tries = np.ceil(most * items / (2 * items - most + 1))
    occupied[huge] -= rng.binomial(tries.astype(np.int64), most * (most - 1) / items / tries)
    return occupied
