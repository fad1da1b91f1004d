"""Spectral photon counting: a Poisson number from the signal's intensity in each Fourier mode."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..._model import checks
from ..._model.checks import Array
from ..._model.experiment import Experiment
from ..._model.light import light
from ..._model.signals import Sampler
from ..._model.sum import split
from ..._modes.bands import Bands, band_sampler
from ..._modes.grid import energies, every_mode
from ..._modes.resolved import resolved
from .. import gaussian
from ..hypotheses import Test
from ..independent import Modes
from ..long_time import integral
from ..readout import Estimator, Method, Readout, as_rows
from .background import Background, background, counted
from .detection import AnyPhoton, WeightedCount
from .exact import ExactCounts, estimate_exactly, exact_modes, require_exact
from .histograms import MAX_TOP, Histograms, chances
from .likelihoods import Counts, DarkCounts
from .stein import linear_score

MAX_PHOTONS = 1e14  # keeps every count exact in a double


class Counting(Readout):
    name = "counting"

    def information(self, e: Experiment, names: tuple[str, ...]) -> Array:
        (modes,), photons = resolved(e), counted(e)
        if names == ("variance",):
            gradients = photons / e.signal.variance * modes.mean_energy[None]
        else:
            gradients = photons * np.array([each.mean_energy for each in resolved(e, names)[1:]])
        scores = linear_score(modes, photons, background(e), gradients)
        return gradients * modes.grid.weight @ scores.T

    def long_time(self, e: Experiment, names: tuple[str, ...], integrate: bool = False) -> Array:
        added = background(e)
        if not added.present:  # counting then reaches the quantum limit of what it registers
            registered = e.replace(flux=e.flux * e.counter_efficiency, counter_efficiency=1)
            return gaussian.long_time(registered, names, 0.0, integrate)
        gain = 2 * light(e).gain * e.counter_efficiency
        return integral(e, names, lambda n: added.pair_information(gain * n))

    def strength(self, e: Experiment) -> float:
        return 2 * counted(e)

    def sampler(self, e: Experiment) -> Sampler:
        require_countable(e)
        return partial(_counts, e.signal._sampler(e.dt, e.samples), counted(e), background(e))

    def checked(self, e: Experiment, data: ArrayLike) -> Array:
        size = e.samples // 2 + 1
        return as_rows("counts", checks.count_array("counts", data), size, e, self.name)

    def check(self, e: Experiment, method: Method) -> None:
        if method.exact:
            require_exact(e, "the exact counting likelihood", "use likelihood='whittle'")

    def independent(self, e: Experiment, rows: Array) -> Iterator[tuple[Modes, Array]]:
        shape, added = every_mode(e.samples).shape, background(e)
        if not added.present:
            yield Counts(shape, 0.0), rows
            return
        for row in rows:
            modes = DarkCounts(row, shape, added)
            yield modes, modes.data

    def solves_singly(self, e: Experiment) -> bool:
        return background(e).present

    def obstacle(self, e: Experiment) -> str | None:
        added = background(e)
        if added.present and (added.variance > MAX_TOP**2 or chances(added).shape[1] > MAX_TOP):
            return f"a background that can reach {MAX_TOP} photons in a mode"
        return None

    def banded(self, e: Experiment, grouped: Bands) -> tuple[Sampler, Modes]:
        require_countable(e)
        added = background(e)
        intensities = band_sampler(e, grouped, counted(e), added.thermal / 2)
        if not added.present:
            return partial(_totals, intensities), Counts(grouped.shape, 0.0)
        modes = Histograms(grouped.shape, added)
        return partial(_histograms, intensities, modes), modes

    def log_likelihood(self, e: Experiment, rows: Array, method: Method) -> Array:
        if not method.exact:
            return super().log_likelihood(e, rows, method)
        modes = exact_modes(e.signal, e.dt, every_mode(e.samples))
        return ExactCounts(rows, modes).log_probability(counted(e))

    def estimator(self, e: Experiment, method: Method) -> Estimator:
        if not method.exact:
            return super().estimator(e, method)
        modes = exact_modes(e.signal, e.dt, every_mode(e.samples))
        return partial(estimate_exactly, modes=modes, photons=counted(e))

    def test(self, e: Experiment, wrt: str) -> Test:
        noisy = background(e).present or split(e.signal, wrt)[1]
        return (WeightedCount if noisy else AnyPhoton)(e, wrt)


def require_countable(e: Experiment) -> None:
    own = counted(e) * e.samples
    thermal = background(e).thermal * e.samples
    if own + thermal > MAX_PHOTONS:
        held = f"{own:.3g} photons of the signal"
        if thermal:
            held += f" and {thermal:.3g} thermal ones, which unsqueezing leaves after loss"
        raise ValueError(
            f"a record holds {held}, and a simulation of counting stops at {MAX_PHOTONS:g}; "
            "use the long-time limits in noisespec.splot"
        )


def _counts(
    signal: Sampler, photons: float, added: Background, rng: Generator, trials: int
) -> Array:
    field = np.sqrt(photons) * signal(rng, trials)
    intensity = 2 * added.dark * every_mode(field.shape[1]).shape
    if added.thermal:
        phase, amplitude = rng.normal(0, np.sqrt(added.thermal / 2), (2, *field.shape))
        field, intensity = field + phase, intensity + energies(amplitude)
    return rng.poisson(energies(field) + intensity)


def _totals(intensities: Sampler, rng: Generator, trials: int) -> Array:
    return rng.poisson(intensities(rng, trials)).astype(float)


def _histograms(intensities: Sampler, modes: Histograms, rng: Generator, trials: int) -> Array:
    return modes.draw(rng, rng.poisson(intensities(rng, trials)))
