"""Does the fitted model describe the data, and if not, what is wrong?

Every fit has two tests: of the totals in bands of modes, and of the tallest single mode. A record
is also tested for a slope and for a jump, and searched for a digitiser's faults. A `Verdict` holds
the results, and says where any narrow lines are. See "Goodness of fit" in docs/fitting.md.

Arrays have an entry for each kept mode, unless they are said to be by band.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from ..._model.calculus import TINY
from ..._model.checks import SMALLEST, Array
from ..unfilled import varying_part
from .leakage import tapered_energy
from .measurement import Measurement

POOR_FIT = 1e-3  # a right model gets a warning in at most this share of its fits

# The bands. More would show finer structure, and fewer would show a smooth misfit sooner.
LEAST_INFORMATION = 4.0  # in a band: four modes' worth, or about four photons
LINEAR_EDGES = 12
LOGARITHMIC_EDGES = 24
LEVEL_EDGES = (24, 64)  # within these, two for each factor e by which the fitted level changes

# The plot's bands of what was left out: four modes at first, and then each about 30% wider.
WIDENING = np.geomspace(16, 1e8, 60).astype(int) - 16
FEW_LEFT_OUT = 16  # modes: in so short a gap, a line would raise the median too
PLOTTED_LINE = 30  # times the median nearby, which noise reaches in one mode in 2^30
MEDIAN_REACH = 32  # modes on each side

# Lines.
MAX_LINES = 8  # that are named at once; a remedy looks again for more
LOWEST_LINE = 3  # below this mode it is a drift
CORE = 8  # modes on each side that belong to a line; its leak is down to 1/600 there
FLANK = np.arange(CORE, 3 * CORE + 1)  # distances of the modes that show the level beneath it
RECORD_REACH = 4  # the fewest modes that are left out on each side of a record's line
COUNTS_REACH = 3  # the same in counts. More would be safer, and would cost more of the signal.
RAISED = 2  # times the model: beside a line, a level above this is taken for the line's own width
WIDEST_LINE = 1 / 4  # of its frequency; a feature that is any wider is no line
BRIGHT_LINE = 20  # times its flanks' count. By chance a thermal mode gets there once in e^20.
LEAST_COUNT_VARIANCE = 1 / 30  # of a mode, so that a line's reach in darkness is finite

# The jump between the signal's ends, which scales the leak in counts.
SQUARED_JUMPS = np.linspace(0, 5, 251) ** 2  # a standard normal is beyond 5 once in 2 million
FELT_LEAK = 0.1  # of a band's count: with less in every band, the jump is no degree of freedom
LEAST_FRACTION = 1e-9  # of a band's mean count that is left without the leak, to keep it positive
NOTHING = 1e-50  # a band that expects and holds fewer photons has no residual
MAX_GRAIN = 1 - 1e-6  # at 1 a count is Poisson, which a negative binomial only approaches

FELT_SPIKE = 0.01  # of the lowest level: a spike that adds less to each mode is lost in a band

# A digitiser's faults.
LEAST_CLIPPED = 5  # samples at a limit; fewer may tie by chance
# A pile at a limit must stand this many standard deviations above the next value's count. Less is
# asked if that value occurs only once, because then the record has no steps to make ties.
PILE_AMONG_STEPS = 5
PILE_WITHOUT_STEPS = 2
COARSE = 0.05  # of the spectrum's quietest level, that rounding may add
STEP_SAMPLES = 100_000  # enough to find the steps, and quick to sort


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
    left_out: Array


class Verdict(ABC):
    """The tests of one fit. Each kind of measurement runs its own when it is made.

    Args:
        information: A mode's mean energy, squared, over its variance.
        energy: A mode's energy, for the plot.
        degrees: The number of real amplitudes that share that energy.
        fitted: The model's energy for one amplitude.

    Attributes:
        starts: Where each band starts among the kept modes.
        chances: Each test's p-value, before the correction for the number of tests.
        residual: By band, in standard deviations.
        jump: The sample that the largest step in a record leads to.
    """

    residual: Array
    jump = 0
    unit = 1.0  # turns an amplitude's energy into the plot's spectrum

    def __init__(
        self, data: Measurement, information: Array, energy: Array, degrees: Array, fitted: Array
    ) -> None:
        self.data = data
        self.energy = energy
        self.degrees = degrees
        self.fitted = fitted
        self.starts = _band_starts(data, information, fitted)
        self.chances: dict[str, float] = {}

    @abstractmethod
    def _tail(self, energy: float, mean: float, pairs: float) -> float:
        """The chance of at least this energy, in a mode of this mean."""

    @abstractmethod
    def line_reach(self, mode: int, level: Array) -> int:
        """How many modes to leave out on each side of a line, above the model's `level`."""

    def left_out_lines(self) -> list[int]:
        """The modes of the lines that are left out, and whose leak the likelihood ignores."""
        return []

    def faults(self) -> list[str]:
        """Warnings about the instrument, which no option of the fit can mend."""
        return []

    @property
    def p_value(self) -> float:
        """The smallest, times the number of tests (Bonferroni's correction)."""
        return min(1.0, len(self.chances) * float(min(self.chances.values())))

    def fails(self, test: str) -> bool:
        return len(self.chances) * self.chances.get(test, 1) < POOR_FIT

    @property
    def lines(self) -> list[int]:
        """The modes of the narrow lines, tallest first."""
        return self._lines if self.fails("line") else []

    def _by_band(self, values: Array) -> Array:
        return np.add.reduceat(values, self.starts)

    def _test_bands(self, free: int, more_squares: float = 0.0, more_degrees: int = 0) -> None:
        """The chi-squared test of the residuals, after `free` parameters were fitted."""
        if (degrees := self.starts.size - free) > 0:
            squares = self.residual @ self.residual + more_squares
            self.chances["bands"] = special.chdtrc(degrees + more_degrees, squares)

    def _test_lines(self, energy: Array, mean: Array, pairs: Array, surprise: Array) -> None:
        """Test the tallest mode, and list those that tower over their flanks as over the model.

        `surprise` is roughly minus the logarithm of each mode's tail. It is used up.
        """

        def chance(mode: int, raised: float = 1.0) -> float:
            """That any mode would be so tall, if the model were `raised` by a factor."""
            if not energy[mode]:
                return 1.0
            return self._tail(energy[mode], mean[mode] * raised, pairs[mode]) * energy.size

        self.chances["line"] = chance(int(surprise.argmax()))
        self._lines = []
        for _ in range(MAX_LINES):
            mode = int(surprise.argmax())
            if not surprise[mode] or chance(mode) >= POOR_FIT:
                break
            flanks = _flanks(mode, mean.size)
            raised = energy[flanks].sum() / mean[flanks].sum() if flanks.size else 1
            if chance(mode, max(raised, 1)) < POOR_FIT and self.data.index[mode] >= LOWEST_LINE:
                self._lines.append(int(self.data.index[mode]))
            # Its leak falls as 1 / distance^2, and must not be taken for the next line.
            wings = max(CORE, int(np.sqrt(surprise[mode])))
            surprise[max(mode - wings, 0) : mode + wings] = 0

    def spectrum(self) -> BandedSpectrum:
        degrees = self._by_band(self.degrees)
        return BandedSpectrum(
            self.data.spacing * self._by_band(self.degrees * self.data.index) / degrees,
            self.unit * self._by_band(self.energy) / degrees,
            self.unit * self._by_band(self.degrees * self.fitted) / degrees,
            self.residual,
            np.hstack([np.empty((2, 0)), *(self._left_out(*gap) for gap in self.data.gaps)]),
        )

    def _left_out(self, start: int, stop: int) -> list[Array]:
        """A gap's frequencies and spectrum, in bands that widen away from its ends and its line."""
        energy = self.data.energy(start, stop)
        top = int(energy.argmax())
        marks = [WIDENING, energy.size - WIDENING]
        nearby = energy[max(top - MEDIAN_REACH, 0) : top + MEDIAN_REACH]
        if energy.size < FEW_LEFT_OUT or energy[top] > PLOTTED_LINE * np.median(nearby):
            marks += [top - WIDENING // 3, top + 1 + WIDENING // 3]  # three times finer
        edges = np.unique(np.clip(marks, 0, energy.size))
        middle = start + (edges[1:] + edges[:-1] - 1) / 2
        mean = np.add.reduceat(energy, edges[:-1]) / (2 * np.diff(edges))
        return [middle * self.data.spacing, self.unit * mean]


class RecordVerdict(Verdict):
    """For a homodyne record, with `free` fitted parameters and a `slope` in standard errors.

    `squares` are a mode's squared residuals over their variance, which are chi-squared with `left`
    degrees of freedom. `plotted` is the energy, degrees and fitted level of a `Verdict`.
    """

    def __init__(
        self,
        data: Measurement,
        free: int,
        slope: float,
        squares: Array,
        left: Array,
        *plotted: Array,
    ) -> None:
        pairs = left / 2
        super().__init__(data, pairs, *plotted)
        self.unit = data.dt

        # Half of a chi-squared total has a gamma distribution.
        gamma = self._by_band(pairs), self._by_band(squares) / 2
        self.residual = _normal_score(special.gammainc(*gamma), special.gammaincc(*gamma))
        self._test_bands(free)
        self._test_lines(squares, left, pairs, squares / 2)
        self._test_jump()
        if slope:
            self.chances["slope"] = 2 * special.ndtr(-abs(slope))

    def _tail(self, energy: float, mean: float, pairs: float) -> float:
        return special.gammaincc(pairs, pairs * energy / mean)

    def _test_jump(self) -> None:
        """Differences of a stationary Gaussian record are Gaussian, whatever its spectrum."""
        steps = np.abs(np.diff(self.data.values))
        self.jump = int(steps.argmax()) + 1
        largest = steps[self.jump - 1]
        if not self.data.gaps or largest**2 / self.data.samples > FELT_SPIKE * self.fitted.min():
            score = largest / np.sqrt(steps @ steps / steps.size)
            self.chances["jump"] = 2 * special.ndtr(-score) * steps.size

    def line_reach(self, mode: int, level: Array) -> int:
        """Widen by halves until the line's own width is covered. Its leak needs no room."""
        reach = RECORD_REACH
        while reach < WIDEST_LINE * mode:
            beside = mode + np.r_[-2 * reach : -reach, reach + 1 : 2 * reach + 1]
            expected = np.interp(beside, self.data.index, level)
            if np.mean(tapered_energy(self.data.by_mode, beside) / expected) < RAISED:
                break
            reach += reach // 2
        return reach

    def faults(self) -> list[str]:
        record = self.data.values
        found = _constant_ends(record), _clipping(record), _quantisation(record, self.fitted.min())
        return [fault for fault in found if fault]


class CountVerdict(Verdict):
    """For counts, with `free` fitted parameters.

    `bright` is the signal's mean count. Of that, `leaked` comes from the jump between the signal's
    two ends. The jump is one Gaussian number for all the modes, so it is fitted here, at the price
    of its square. See "Goodness of fit" in docs/fitting.md.
    """

    def __init__(self, data: Measurement, free: int, bright: Array, leaked: Array) -> None:
        counts = data.modes.rows[0]
        pairs = data.modes.pairs
        mean = np.maximum(bright + 2 * pairs * data.background, SMALLEST)
        weight = 1 / (1 + bright**2 / (pairs * mean))  # a count's mean over its variance
        super().__init__(data, weight * mean, counts, 2 * pairs, mean / (2 * pairs))

        # A weighted total's variance equals its mean. In units of `grain`, the mean weight of a
        # photon, it is near a negative binomial. Axes: (jump, band).
        seen = self._by_band(weight * counts)
        expected = self._by_band(weight * mean)
        leak = self._by_band(weight * leaked)
        grain = np.minimum(self._by_band(weight**2 * mean) / expected, MAX_GRAIN)
        given = np.maximum(expected + np.outer(SQUARED_JUMPS - 1, leak), LEAST_FRACTION * expected)
        size = given / (1 - grain)
        count = seen / grain + 0.5  # half of the count's own chance goes to each tail
        scores = _normal_score(
            special.betainc(size, count, grain), special.betainc(count, size, 1 - grain)
        )
        best = (np.vecdot(scores, scores) + SQUARED_JUMPS).argmin()
        self.residual = np.where(seen + expected > NOTHING, scores[best], 0)
        self._test_bands(free, SQUARED_JUMPS[best], int(np.any(leak > FELT_LEAK * expected)))

        mean += max(SQUARED_JUMPS[best] - 1, 0) * leaked
        self._test_lines(counts, mean, pairs, counts * np.log1p(pairs / mean))

    def _tail(self, energy: float, mean: float, pairs: float) -> float:
        return special.betainc(energy, pairs, mean / (mean + pairs))

    def line_reach(self, mode: int, level: Array) -> int:
        """Counts have no phases, so a leak cannot be taken out of them, and needs room.

        At a distance d it is below n / d^2, where n is the excess in the line's second mode. Beyond
        D^3 = 4 n^2 / (3 variance), the leak on both sides adds 1/2 to chi-squared. See "Remedies"
        in docs/fitting.md.
        """
        data = self.data
        mean = 2 * (np.interp(mode, data.index, level) + data.background)
        variance = mean * (1 + mean) + LEAST_COUNT_VARIANCE
        excess = max(np.sort(data.values[max(mode - 1, 0) : mode + 2])[-2] - mean, 0)
        return max(COUNTS_REACH, math.ceil(np.cbrt(4 * excess**2 / (3 * variance))))

    def left_out_lines(self) -> list[int]:
        counts = self.data.values
        found = []
        for start, stop in self.data.gaps:
            mode = start + int(counts[start:stop].argmax())
            flanks = counts[_flanks(mode, counts.size)]
            # Half a photon is added, since empty flanks do not show that their mean is zero.
            if flanks.size and counts[mode] > BRIGHT_LINE * (flanks.mean() + 0.5):
                found.append(mode)
        return found


def _flanks(mode: int, modes: int) -> Array:
    flanks = mode + np.append(-FLANK, FLANK)
    return flanks[(flanks >= 0) & (flanks < modes)]


def _normal_score(below: Array, above: Array) -> Array:
    """The standard normal value with these two tails. The smaller tail has the more digits."""
    return np.sign(above - below) * special.ndtri(np.minimum(below, above).clip(TINY))


def _band_starts(data: Measurement, information: Array, level: Array) -> Array:
    """Bands even in frequency, in its logarithm and in the level's, each with enough in it."""
    index = data.index
    linear = np.linspace(0, index.size, LINEAR_EDGES).astype(int)
    octaves = np.geomspace(index[0] + 1, index[-1] + 1, LOGARITHMIC_EDGES).astype(int)
    travel = np.append(0, np.cumsum(np.abs(np.diff(np.log(level)))))
    steps = np.linspace(0, travel[-1], int(np.clip(2 * travel[-1], *LEVEL_EDGES)))
    wanted = np.unique([*linear, *index.searchsorted(octaves), *travel.searchsorted(steps)])

    running = np.append(0, np.cumsum(information))
    breaks = np.unique([0, *index.searchsorted([stop for _, stop in data.gaps]), index.size])
    starts = []
    for first, stop in pairwise(breaks):  # no band spans a gap
        starts.append(first)
        for start in wanted[(wanted > first) & (wanted < stop)]:
            before = running[start] - running[starts[-1]]
            after = running[stop] - running[start]
            if min(before, after) >= LEAST_INFORMATION:
                starts.append(start)
    return np.array(starts)


def _constant_ends(record: Array) -> str | None:
    start, stop = varying_part(record)
    if stop - start == record.size:
        return None
    return (
        f"the record is constant for its first {start:,} and last {record.size - stop:,} samples, "
        "as if an array was only partly filled, so the noise and the variance come out wrong. "
        f"Fit the rest, record[{start}:{stop}]."
    )


def _clipping(record: Array) -> str | None:
    """Samples pile up at a limit, where an unclipped record has fewer than at the next value."""
    limits = []
    piled = 0
    for limit, inward in ((record.min(), np.min), (record.max(), np.max)):
        at_limit = record == limit
        count = int(np.count_nonzero(at_limit))
        if count >= LEAST_CLIPPED:
            beside = np.count_nonzero(record == inward(record[~at_limit]))
            deviations = PILE_WITHOUT_STEPS if beside == 1 else PILE_AMONG_STEPS
            # Two Poisson counts differ by about the root of their sum. One sample is allowed, so
            # that LEAST_CLIPPED ties are enough in a record without steps.
            if count - beside > deviations * np.sqrt(count + beside) - 1:
                limits.append(f"{limit:.6g}")
                piled += count
    if not limits:
        return None
    return (
        f"the record is clipped: {piled:,} samples ({100 * piled / record.size:.2g}%) sit at "
        f"{' and '.join(limits)}, so the variance comes out too small. The fit cannot correct "
        "for clipping: record again with less gain, or a wider input range."
    )


def _quantisation(record: Array, least_level: float) -> str | None:
    """Rounding to steps of q adds white noise of variance q^2 / 12, at best."""
    sample = record[:: 1 + record.size // STEP_SAMPLES]
    levels = np.unique(sample)
    if not 1 < levels.size <= sample.size / 2:  # values that seldom repeat are not steps
        return None
    step = float(np.median(np.diff(levels)))
    rounding = step**2 / 12  # the variance of an error that is uniform over one step
    if rounding < COARSE * least_level:
        return None
    return (
        f"the record is coarsely quantised, in steps of {step:.3g}: rounding adds a variance of "
        f"about {rounding:.3g} to the noise, and distorts a signal smaller than a step. The fit "
        "cannot correct for rounding: record again with more gain or bits, or save more digits."
    )
