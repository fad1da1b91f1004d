"""The long-time likelihoods of counts. A level is the mean count of a pair of sidebands.

Without a background a count is negative binomial (`Counts`), and so is a band's total. With one,
the likelihood sums over how many of the photons are the signal's: mode by mode for a whole record
(`CountsOnBackground`), and through a histogram for a band (`Histograms`). See "Counts on a
background" in docs/methods.md.
"""

import numpy as np
from numpy.random import Generator

from ..._model.calculus import TINY
from ..._model.checks import Array, Pair
from ..independent import ModeLikelihood
from .background import Background, log_ways
from .draws import binomial, hypergeometric

KINDS = (0.5, 1.0)  # the `pairs` of a real mode and of any other. Tables have a row for each.
MAX_TERMS = 20_000_000  # in the sums of one record; each evaluation then takes a second
MAX_TOP = 400  # classes in a histogram; a trial's cost grows as their square
CUT = 1e-9  # the share of the background's photons that a histogram may lose in its tail


class Counts(ModeLikelihood):
    """Negative-binomial counts: Bose-Einstein where `pairs` is 1."""

    def logs(self, level: Array) -> Pair:
        return -np.log1p(1 / level), np.log1p(level)

    def slopes(self, level: Array) -> Pair:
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

    def _terms(self, level: Array) -> Pair:
        """The logarithm of each mode's largest term, and every term over its mode's largest."""
        cost = np.log1p(1 / np.maximum(level[..., self.owner], TINY))
        logs = self.fixed - self.photons * np.repeat(cost, self.lengths, axis=-1)
        largest = np.maximum.reduceat(logs, self.starts, axis=-1)
        return largest, np.exp(logs - np.repeat(largest, self.lengths, axis=-1))

    def _by_mode(self, terms: Array) -> Array:
        return np.add.reduceat(terms, self.starts, axis=-1)

    def logs(self, level: Array) -> Pair:
        largest, terms = self._terms(level)
        return largest + np.log(self._by_mode(terms)), np.log1p(level)

    def slopes(self, level: Array) -> Pair:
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
    photons beyond `top`. A trial's row has the first of these for every band, then the second.
    """

    def __init__(self, pairs: Array, added: Background) -> None:
        super().__init__(pairs, added.thermal, added.variance)
        self.chances = background_chances(added)
        self.top = self.chances.shape[1] - 1
        self.owner = np.tile(np.arange(pairs.size), self.top + 2)
        self.work = self.owner.size
        self.real = np.flatnonzero(pairs < 1)
        # P(n) (1 + level)^pairs is a polynomial in r = level / (1 + level), with the coefficients
        # ways(k) chance(n - k). These are (kind, count n, power k).
        k: Array = np.arange(self.top + 1)
        ways = np.exp([log_ways(k, kind) for kind in KINDS])
        self.polynomials = np.tril(self.chances[:, k[:, None] - k]) * ways[:, None]
        self.derivatives = np.roll(self.polynomials * k, -1, axis=-1)

    def _evaluate(self, level: Array, *tables: Array) -> list[Array]:
        """Each table of polynomials at these levels, as (..., count, band)."""
        ratio = level / (1 + level)
        powers = np.ones((self.top + 1, *level.shape))
        for k in range(self.top):  # several times faster than np.vander
            np.multiply(powers[k], ratio, out=powers[k + 1])
        powers = np.moveaxis(powers, 0, -2)
        results = []
        for of_real_mode, of_pair in tables:
            values = of_pair @ powers
            values[..., self.real] = of_real_mode @ powers[..., self.real]
            results.append(values)
        return results

    def logs(self, level: Array) -> Pair:
        (values,) = self._evaluate(level, self.polynomials)
        return _as_data(np.log(values), -np.log1p(1 / level)), np.log1p(level)

    def slopes(self, level: Array) -> Pair:
        values, slopes = self._evaluate(level, self.polynomials, self.derivatives)
        empty = 1 / (1 + level)
        slopes /= values
        slopes *= (empty**2)[..., None, :]  # dr / d level
        return _as_data(slopes, empty / level), empty

    def preferred(self, data: Array) -> Array:
        beyond = data[:, -self.pairs.size :]
        return (self.top + beyond.max(axis=0)) / np.minimum(self.pairs, 1)

    def draw(self, rng: Generator, photons: Array) -> Array:
        """Spread each band's photons (a trial a row) over its modes, and add the background.

        All the bands of all the trials are one axis. `bands` are those in which some `modes` hold
        at least `count`. The background alone takes `above` of them past it. Each of the others
        either takes one of the photons that are `left`, or stops at `count`.
        """
        at_least = np.cumsum(self.chances[:, ::-1], axis=1)[:, ::-1]
        going_on = at_least[:, 1:] / np.maximum(at_least[:, :-1], TINY)
        left = photons.ravel()
        bands = np.arange(left.size)
        kind = np.tile(np.minimum(self.pairs, 1).astype(int), len(photons))
        modes = above = np.tile(np.ceil(self.pairs).astype(np.int64), len(photons))
        data = np.zeros((self.top + 2, left.size))
        for count in range(self.top):
            above = binomial(rng, above, going_on[:, count][kind[bands]])
            placed = hypergeometric(rng, left + modes - 1, left, modes - above)
            data[count, bands] = modes - above - placed
            state = (bands, above + placed, above, left - placed)
            going = np.flatnonzero(above + placed)
            bands, modes, above, left = (part[going] for part in state)
        data[self.top :, bands] = modes, left
        return np.hstack(list(data.reshape(-1, *photons.shape)))


def _as_data(classes: Array, beyond: Array) -> Array:
    """Values for (..., count, band) and for (..., band), in the order of a trial's data."""
    return np.concatenate([classes.reshape(*beyond.shape[:-1], -1), beyond], axis=-1)
