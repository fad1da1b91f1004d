"""Does the fitted model describe the modes that were fitted?"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import scipy

from ..._model.checks import Array
from .measurement import Kept
from .objective import Comparison

POOR_FIT = 1e-3
LEAST_INFORMATION = 4.0  # in a band: four modes' worth, or about four photons
MAX_LINES = 8
LOWEST_LINE = 3  # below this mode it is a drift


@dataclass(frozen=True)
class BandedSpectrum:
    """Measured and fitted spectra by band, and their differences in standard deviations.

    For homodyne detection the spectra include the noise. For counting they are counts per sideband.
    `left_out` has the frequencies and the measured spectrum of the modes that were not fitted.
    """

    omega: Array
    measured: Array
    fitted: Array
    residual: Array
    left_out: Array = field(default_factory=lambda: np.empty((2, 0)))


@dataclass(frozen=True)
class Verdict:
    """`p_values` are by test, and corrected for their number. `lines` are modes, tallest first."""

    spectrum: BandedSpectrum
    p_values: dict[str, float]
    lines: list[int]
    jump: int
    least_level: float

    @property
    def p_value(self) -> float:
        return min(self.p_values.values())

    def fails(self, test: str) -> bool:
        return self.p_values.get(test, 1) < POOR_FIT


def check(kept: Kept, seen: Comparison, free: int) -> Verdict:
    data, mean = kept.data, seen.mean
    # Each mode is weighted by its mean over its variance.
    if data.counting:
        bright = mean - 2 * seen.shape * data.background
        weight = 1 / (1 + bright**2 / (seen.shape * mean))
    else:
        weight = np.array(0.5)
    edges = _band_starts(kept, weight * mean, seen.fitted)

    def total(values: Array) -> Array:
        return np.add.reduceat(values, edges)

    observed, expected = total(weight * seen.observed), total(weight * mean)
    dof = edges.size - free
    if seen.leak is None:
        residual, prior = _z_scores(observed, expected, None), 0.0
    else:
        # One Gaussian number, the jump between the ends, scales the leakage into every band.
        jumps, leaked = np.linspace(0, 5, 251)[:, None] ** 2, total(weight * seen.leak)
        given = np.maximum(expected + (jumps - 1) * leaked, 1e-9 * expected)
        scores = _z_scores(observed, given, total(weight**2 * mean) / expected)
        best = (np.sum(scores**2, axis=1) + jumps[:, 0]).argmin()
        residual, prior = scores[best] * (observed + expected > 1e-50), jumps[best, 0]
        mean = mean + max(prior - 1, 0) * seen.leak
        dof += bool((leaked > 0.1 * expected).any())

    p_values, jump, least = {}, 0, float(seen.fitted.min())
    if edges.size > free:
        p_values["shape"] = scipy.special.chdtrc(dof, residual @ residual + prior)
    p_values["line"], lines = _lines(kept, seen.observed, mean, seen.shape)
    if not data.counting:
        jump, size, chance = _largest_jump(data.values)
        if not kept.gaps or size**2 / data.samples > 0.01 * least:  # else it is lost in the band
            p_values["jump"] = chance
        if seen.slope:
            p_values["slope"] = 2 * scipy.special.ndtr(-abs(seen.slope))

    width = 2 * (seen.shape if not data.counting and kept.leakage.count else kept.modes.pairs)
    unit = 1 if data.counting else data.dt
    omega, measured, fitted = (
        total(width * values) / total(width)
        for values in (kept.modes.index, seen.measured, seen.fitted)
    )
    spectrum = BandedSpectrum(
        data.spacing * omega, unit * measured, unit * fitted, residual, _left_out(kept, unit)
    )
    p_values = {test: min(1.0, len(p_values) * float(p)) for test, p in p_values.items()}
    return Verdict(spectrum, p_values, lines * (p_values["line"] < POOR_FIT), jump, least)


def _band_starts(kept: Kept, information: Array, level: Array) -> Array:
    """Bands even in frequency, in its logarithm and in the level's, each with enough in it."""
    index, modes = kept.index, information.size
    travel = np.append(0, np.cumsum(np.abs(np.diff(np.log(level)))))
    steps = np.searchsorted(
        travel, np.linspace(0, travel[-1], int(np.clip(2 * travel[-1], 24, 64)))
    )
    octaves = np.searchsorted(index, np.geomspace(index[0] + 1, index[-1] + 1, 24).astype(int))
    wanted = np.unique(np.concatenate([octaves, np.linspace(0, modes, 12).astype(int), steps]))
    running, starts = np.append(0, np.cumsum(information)), []
    breaks = np.unique([0, *np.searchsorted(index, [stop for _, stop in kept.gaps]), modes])
    for first, stop in pairwise(breaks):  # no band spans a gap
        starts.append(first)
        for start in wanted[(wanted > first) & (wanted < stop)]:
            before, after = running[start] - running[starts[-1]], running[stop] - running[start]
            if min(before, after) >= LEAST_INFORMATION:
                starts.append(start)
    return np.array(starts)


def _left_out(kept: Kept, unit: float) -> Array:
    """In bands that widen away from each gap's ends, and from a line in it."""
    data, found = kept.data, [np.empty((2, 0))]
    steps = np.geomspace(16, 1e8, 60).astype(int) - 16
    for start, stop in kept.gaps:
        energy = data.energy(slice(start, stop))
        top, marks = int(energy.argmax()), [steps, energy.size - steps]
        if energy.size < 16 or energy[top] > 30 * np.median(energy[max(top - 32, 0) : top + 32]):
            marks += [top - steps // 3, top + 1 + steps // 3]
        edges = np.unique(np.clip(np.concatenate(marks), 0, energy.size))
        mean = np.add.reduceat(energy, edges[:-1]) / (2 * np.diff(edges))
        middle = start + (edges[1:] + edges[:-1] - 1) / 2
        found.append(np.array([middle * data.spacing, unit * mean]))
    return np.concatenate(found, axis=1)


def _z_scores(seen: Array, expected: Array, grain: Array | None) -> Array:
    """Normal scores of totals whose variance equals their mean: gamma, or negative binomial."""
    if grain is None:
        below = scipy.special.gammainc(expected, seen)
        above = scipy.special.gammaincc(expected, seen)
    else:
        grain = np.minimum(grain, 1 - 1e-6)
        size, count = expected / (1 - grain), seen / grain + 0.5
        below = scipy.special.betainc(size, count, grain)
        above = scipy.special.betainc(count, size, 1 - grain)
    tail = np.maximum(np.minimum(below, above), 1e-300)
    return np.sign(above - below) * scipy.special.ndtri(tail)


def _lines(kept: Kept, observed: Array, mean: Array, shape: Array) -> tuple[float, list[int]]:
    """The chance of the tallest mode, and the modes that tower over their neighbours too."""
    counting = kept.data.counting

    def chance(mode: int, raised: float) -> float:
        count, expected = observed[mode], mean[mode] * raised
        if not count:
            return 1.0
        if counting:
            tail = scipy.special.betainc(count, shape[mode], expected / (expected + shape[mode]))
        else:
            tail = scipy.special.gammaincc(shape[mode], shape[mode] * count / expected)
        return float(tail) * observed.size

    surprise = observed * np.log1p(shape / mean) if counting else shape * observed / mean
    tallest, lines = chance(int(surprise.argmax()), 1), []
    for _ in range(MAX_LINES):
        mode = int(surprise.argmax())
        if not surprise[mode] or chance(mode, 1) >= POOR_FIT:
            break
        flanks = np.r_[mode - 24 : mode - 7, mode + 8 : mode + 25]
        flanks = flanks[(flanks >= 0) & (flanks < mean.size)]
        raised = observed[flanks].sum() / mean[flanks].sum() if flanks.size else 1
        if chance(mode, max(raised, 1)) < POOR_FIT and kept.index[mode] >= LOWEST_LINE:
            lines.append(int(kept.index[mode]))
        wings = max(8, int(np.sqrt(surprise[mode])))
        surprise[max(mode - wings, 0) : mode + wings] = 0
    return tallest, lines


def _largest_jump(record: Array) -> tuple[int, float, float]:
    """Differences of a stationary Gaussian record are Gaussian, whatever its spectrum."""
    steps = np.abs(np.diff(record))
    place = int(steps.argmax())
    score = steps[place] / np.sqrt(steps @ steps / steps.size)
    return place + 1, float(steps[place]), 2 * scipy.special.ndtr(-score) * steps.size
