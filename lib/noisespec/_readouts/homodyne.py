"""Homodyne detection: the signal in white Gaussian noise.

A record is measured here in units of its shot noise, so its covariance is I + qF, where q is the
`signal_to_noise` and F the signal's covariance over its variance. From that follow Whittle's
likelihood, the exact one, and the likelihood-ratio test. The information is in `gaussian`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy
from numpy.random import Generator
from numpy.typing import ArrayLike

from .._model import checks
from .._model.checks import SMALLEST, Array, Pair
from .._model.experiment import Experiment, shot_noise, signal_to_noise
from .._model.parameters import Names
from .._model.signals import Sampler
from .._modes.bands import Bands, band_sampler
from .._modes.grid import amplitudes, condense, energies, every_mode, peaks
from .._modes.resolved import eigenvalues
from .._modes.spectra import eigenmodes
from .._modes.structure import Structure, structure, woodbury
from . import gaussian
from .hypotheses import DetectionTest, best_exponent
from .independent import Batches, ModeLikelihood, Scaled
from .maximise import FAINTEST, STRAIGHT, Rows, VarianceLikelihood, global_maximum
from .readout import Estimator, Method, Readout
from .tails import log_tails

# Of the statistic's scale: the error of a threshold, and what stands for a statistic of zero.
RESOLUTION = 1e-12

# From rows of records to their exact likelihoods.
ExactModel = Callable[[Array], VarianceLikelihood]


class Homodyne(Readout):
    name = "homodyne"

    def information(self, e: Experiment, names: Names) -> Array:
        return gaussian.information(e, names, 1.0)

    def long_time(self, e: Experiment, names: Names, integrate: bool = False) -> Array:
        return gaussian.long_time(e, names, 1.0, integrate)

    def strength(self, e: Experiment) -> float:
        return signal_to_noise(e)

    def sampler(self, e: Experiment) -> Sampler:
        signal = e.signal.unit_sampler(e.dt, e.samples)
        return partial(_record, signal, np.sqrt(e.signal.variance), np.sqrt(shot_noise(e)))

    def checked(self, e: Experiment, data: ArrayLike) -> Array:
        return self.as_rows(e, "record", checks.real_array("record", data), e.samples)

    def check(self, e: Experiment, method: Method) -> None:
        if method.exact and not e.signal.is_rational:
            checks.require_dense(e.samples, "use likelihood='whittle' with spectrum='expected'")

    def independent(self, e: Experiment, rows: Array) -> Batches:
        yield Energies(every_mode(e.samples).pairs, 1.0), energies(rows) / (2 * shot_noise(e))

    def obstacle(self, e: Experiment) -> str | None:
        return None

    def banded(self, e: Experiment, grouped: Bands) -> tuple[Sampler, ModeLikelihood]:
        half_energies = band_sampler(e, grouped, signal_to_noise(e) / 2, 0.5)
        return half_energies, Energies(grouped.pairs, 1.0)

    def log_likelihood(self, e: Experiment, rows: Array, method: Method) -> Array:
        if method.exact:
            values = _exact_values(e, rows)
        else:
            values = super().log_likelihood(e, rows, method)
        return values - e.samples / 2 * np.log(2 * np.pi * shot_noise(e))

    def estimator(self, e: Experiment, method: Method) -> Estimator:
        return partial(_maximise, _exact_model(e)) if method.exact else super().estimator(e, method)

    def test(self, e: Experiment, wrt: str) -> DetectionTest:
        return LikelihoodRatio(e, wrt)


def _record(signal: Sampler, size: float, noise: float, rng: Generator, trials: int) -> Array:
    records = size * signal(rng, trials)
    return records + noise * rng.standard_normal(records.shape)


class Energies(ModeLikelihood):
    """Whittle's likelihood. A level is a variance, and a datum half a sum of squared amplitudes."""

    def logs(self, level: Array) -> Pair:
        return -1 / level, np.log(level)

    def slopes(self, level: Array) -> Pair:
        inverse = 1 / level
        return inverse**2, inverse


def _exact_model(e: Experiment) -> ExactModel:
    if e.signal.is_rational:
        return partial(_from_one_fft, e)
    values, vectors = eigenmodes(e)
    level = signal_to_noise(e) * np.maximum(values, SMALLEST)
    return partial(_in_eigenmodes, vectors / np.sqrt(2 * shot_noise(e)), level)


def _exact_values(e: Experiment, records: Array, scale: float = 1.0) -> Array:
    return _exact_model(e)(records).value(np.array([scale]), slice(None))


def _maximise(model: ExactModel, records: Array) -> Array:
    return global_maximum(model(records))


def _in_eigenmodes(basis: Array, level: Array, records: Array) -> Scaled:
    """Eigenmodes are independent, so in them Whittle's form is exact."""
    ones = np.ones(level.size)
    return Scaled(Energies(ones / 2, 1.0), (records @ basis) ** 2, level, ones)


def _from_one_fft(e: Experiment, records: Array) -> VarianceLikelihood:
    cosine, sine = amplitudes(records / np.sqrt(shot_noise(e)))
    data = np.stack([cosine, sine, cosine**2 + sine**2], axis=1)
    grid, data = condense(data, e.samples, peaks(e.signal, e.dt, e.samples))
    return ExactHomodyne(
        data[:, :2], data[:, 2], structure(e.signal, e.dt, grid), signal_to_noise(e)
    )


@dataclass(frozen=True)
class ExactHomodyne:
    """The `VarianceLikelihood` of records y whose covariance is I + s (diag(d) + V^T K V).

    Here s = scale * q. With the response R = 1 / (1 + s d), G = V R V^T and p = V R y, Woodbury's
    identity gives in each block

        2 ln L = sum(ln R - R y^2) - ln det(I + s K G) + p^T (I + s K G)^-1 s K p.

    See "The exact homodyne likelihood" in docs/methods.md.

    Attributes:
        amplitudes: y, as (trial, block, node).
        energy: y^2 of both blocks together, as (trial, node).
        matrix: d, V and K.
        q: The signal-to-noise ratio of one sample.
    """

    amplitudes: Array
    energy: Array
    matrix: Structure
    q: float

    def value(self, scale: Array, rows: Rows) -> Array:
        response, core = self._response_and_core(scale)
        p = self._project(rows, response)
        gram = self.matrix.gram(response)
        total = np.log(response) @ self.matrix.grid.degrees - np.vecdot(self.energy[rows], response)
        total -= np.linalg.slogdet(np.eye(core.shape[-1]) + core @ gram).logabsdet.sum(axis=-1)
        return (total + _over_blocks(p * (woodbury(core, gram) @ p))) / 2

    def slope(self, scale: Array, rows: Rows) -> Array:
        """2 d(ln L)/ds. As d(sR)/ds = R^2, it needs p2 and G2: p and G with R^2 in place of R."""
        matrix = self.matrix
        response, core = self._response_and_core(scale)
        squared = response**2
        p = self._project(rows, response)
        p2 = self._project(rows, squared)
        gram2 = matrix.gram(squared)
        inverse = np.linalg.inv(np.eye(core.shape[-1]) + core @ matrix.gram(response)) @ matrix.core
        solved = inverse @ p
        pulled = (scale * self.q)[..., None, None, None] * (gram2 @ solved)
        total = np.vecdot(self.energy[rows], matrix.diagonal * squared)
        total -= response @ (matrix.grid.degrees * matrix.diagonal)
        return total + _over_blocks((2 * p2 - p - pulled) * solved) - _over_blocks(inverse * gram2)

    def slope_table(self, scales: Array) -> Array:
        return self.slope(scales[:, None], slice(None)).T

    def span(self) -> tuple[float, float]:
        # The eigenvalues of F lie within the range of its diagonal, or less than 4 times below.
        levels = self.q * self.matrix.diagonal
        least = max(levels.min() / 4, FAINTEST * levels.max())
        return STRAIGHT / levels.max(), self.energy.sum(axis=-1).max() / least

    def _response_and_core(self, scale: Array) -> Pair:
        """R and sK."""
        s = scale[..., None] * self.q
        return 1 / (1 + s * self.matrix.diagonal), s[..., None, None] * self.matrix.core

    def _project(self, rows: Rows, response: Array) -> Array:
        """V R y, as (trial, block, vector, 1)."""
        weighted = self.matrix.vectors * response[..., None, None, :]
        return np.vecdot(self.amplitudes[rows][..., None, :], weighted)[..., None]


def _over_blocks(matrices: Array) -> Array:
    """The sum of every entry of both blocks."""
    return matrices.sum(axis=(-3, -2, -1))


class LikelihoodRatio(DetectionTest):
    """The best test, exact at every length.

    In the eigenmodes of the part over the noise, with eigenvalues phi, the statistic is a sum of
    chi-squared variables with the weights (1 + scale phi) phi / (1 + phi).
    """

    def __init__(self, e: Experiment, wrt: str) -> None:
        super().__init__(e, wrt)
        self.phi, self.repeats = eigenvalues(e, self.part, self.rest)

    def statistic(self, rows: Array) -> Array:
        if self.rest:
            without = _exact_values(self.e.replace(signal=self.rest), rows)
        else:
            without = _exact_values(self.e, rows, scale=0.0)
        return 2 * (_exact_values(self.e, rows) - without) + self.repeats @ np.log1p(self.phi)

    def _weights(self, scale: float) -> Array:
        return (1 + scale * self.phi) * self.phi / (1 + self.phi)

    def threshold(self, false_alarm: float) -> float:
        weights = self._weights(0)
        goal = np.log(false_alarm)
        mean = self.repeats @ weights
        spread = np.sqrt(self.repeats @ weights**2)
        # Laurent and Massart's inequalities bracket the quantile.
        low = max(mean - 2 * spread * np.sqrt(-np.log1p(-false_alarm)), 0)
        high = mean + 2 * spread * np.sqrt(-goal) - 2 * weights.max() * goal
        return scipy.optimize.brentq(
            lambda x: log_tails(weights, self.repeats, x)[1] - goal,
            low,
            high,
            xtol=RESOLUTION * spread,
        )

    def log_below(self, value: float, scale: float) -> float:
        least = RESOLUTION * self._weights(0).max()  # a record of zeros is the limit of a quiet one
        return log_tails(self._weights(scale), self.repeats, max(value, least))[0]

    def chernoff(self) -> float:
        logs = np.log1p(self.phi)
        return best_exponent(lambda s: self.repeats @ (np.log1p(s * self.phi) - s * logs) / 2)

    def rough_modes(self) -> tuple[Array, float, Array]:
        return self.phi, 1.0, self.repeats
