"""The rows of a plan: one for each way of measuring the light.

A row answers for itself: how precise it is after a time, how long it needs, whether it can see the
signal by then, and when to doubt its own figures. `Row` derives most of that from two
informations, at finite time and at long times, so a new row has little more to give than those.

Informations here are about the logarithm of a parameter, so one over the square root of an
information is a relative precision.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import scipy

from .. import detection, fisher, splot
from .._model.calculus import first_reaching
from .._model.checks import SMALLEST, AccuracyError, Array
from .._model.experiment import Experiment, effective_snr
from .._model.ou import OrnsteinUhlenbeck
from .._model.parameters import VARIANCE, Names, marginal, require_apart, split, variance_of
from .._readouts.counting.background import background
from .._readouts.counting.filtered import FilteredCounter, FilteredLight
from .plan_result import Plan, rounded

SHORTEST = 1e-6  # the least time considered, in memories of the signal; a search needs an end
FINE = 1e-4  # a step this fraction of the record, and of its fastest time scale, loses nothing
TIME_TOLERANCE = 1e-10  # near the informations' own accuracy
LONG = 20  # after this many memories of the signal, the record's ends matter by a few percent
MAX_BREAK_EVEN = 100.0  # dark counts per mode: more than any usable detector has, and slow to sum
LOOSE = 0.9  # below this fraction of what counting could have, Stein's bound is called loose

# A readout sees the signal if a test with this many false alarms finds it in most records.
LENIENT = 0.05
LENIENT_SIGMAS = 1.645  # the same, for a normal distribution
PLAINLY_SEEN = 4.0  # a variance that is measured to 50% is two sigma from zero, and needs no test
# A good test needs at most the information z^2, where z is the sum of the two error rates in normal
# standard deviations: 44 for five sigma with 5% of misses. One that takes this many times more is
# doubted. A weak signal's weighted count takes up to 1.05 times.
WASTEFUL = 1.5

# The exact counting information is simulated, where that takes no more than about a second.
MAX_EXACT_SNR = 1e4
MAX_EXACT_MODES = 1500
EXACT_WORK = 150_000  # trials times modes
EXACT_TRIALS = (400, 3000)  # with fewer the standard error is unreliable; more add little
# What Stein's bound misses lies in the modes above the noise. This many samples hold them.
SAMPLES_PER_MODE = 4
MIN_SAMPLES = 20

# The filtered counter's time to detect is doubted if its long-time variance is this much too high.
BUNCHING_ERROR = 1.05

CUSTOM_NOTE = "All figures are long-time limits, because the signal is not a built-in one."

Matrix = Callable[[Experiment, Names], Array]  # gives an information matrix


def break_even(
    behind: Callable[[float], float], guess: float, most: float, tolerance: float
) -> float:
    """The dark counts at which a counter falls `behind`, which rises with them through zero.

    Zero if it is always behind, and infinite if it is not yet at `most`. Without a `guess` the
    search starts at 1/8, where a weak signal's counter ties.
    """
    if behind(0.0) >= 0:
        return 0.0
    level = first_reaching(
        lambda dark: behind(dark) if dark < most else 1, guess or 1 / 8, SMALLEST, 0, tolerance
    )
    return level if level < most else math.inf


class Row:
    """One way of measuring.

    Attributes:
        name: Its key in the tables of a plan.
        title: Its name in a sentence.
        description: What a counter's row takes the counter to be.
        dark: Its dark counts, in `dark_unit`. A tie is sought below `most_dark`.
        base: Its experiment, which lasts one memory of the signal.
        names: The parameter that is measured, and then the others that are unknown.
        dt: The time between samples, or None for a continuous record.
        variance: The name of the variance of the part that is measured or detected.
        shortest: The least time that is considered.
        limits_only: If long-time limits must stand in for the finite-time informations, the note
            that says so.
        information_rate: The information per unit time, at long times.
    """

    name: str
    title: str
    dark_unit = "dark counts per mode"
    most_dark = MAX_BREAK_EVEN
    description: str
    readout: str  # as `detection` knows it
    matrices: tuple[Matrix, Matrix]  # at finite time, and at long times

    def __init__(self, base: Experiment, names: Names, dt: float | None) -> None:
        self.base = base
        self.names = names
        self.dt = dt
        self.dark = base.background
        self.variance = variance_of(names[0])
        self.shortest = dt or SHORTEST * base.duration
        self.limits_only = "" if base.signal.is_rational else CUSTOM_NOTE
        self.information_rate = self._long_time(names)
        # The notes ask again about the same times.
        self._finite_time_once = cache(self._finite_time)

    def _finite_time(self, time: float, names: Names) -> float:
        """The information about the first parameter, with the others unknown."""
        return marginal(self.matrices[0](self.lasting(time), names)) * self._square(names)

    def _long_time(self, names: Names) -> float:
        """The same per unit time, at long times."""
        information = require_apart(self.matrices[1](self.base, names))
        return information * self._square(names) / self.base.duration

    def _square(self, names: Names) -> float:
        """That of the first parameter. It turns an information into one about the logarithm."""
        return self.base.signal.parameters[names[0]] ** 2

    @property
    def _fine_step(self) -> float:
        # A strong signal stands above the noise out to sqrt(1 + C) times its own bandwidth.
        fastest = np.abs(self.base.signal.spectrum_poles()).max()
        return FINE / (fastest * math.sqrt(1 + effective_snr(self.base)))

    def lasting(self, time: float) -> Experiment:
        """The row's experiment, run for this long."""
        dt = self.dt or time / math.ceil(max(time / self._fine_step, 1 / FINE))
        return self.base.replace(duration=time, dt=dt)

    def information(self, time: float) -> float:
        if self.limits_only:
            return self.information_rate * time
        return self._finite_time_once(time, self.names)

    def time_needed(self, precision: float) -> float:
        """When the information reaches 1 / precision^2. The long-time limit is the first guess."""
        if not self.information_rate:
            return math.inf

        def margin(time: float) -> float:
            return self.information(time) * precision**2 - 1

        guess = precision**-2 / self.information_rate
        return first_reaching(margin, guess, self.shortest, self.dt or 0.0, TIME_TOLERANCE)

    def time_to_detect(self, false_alarm: float, miss: float) -> float:
        dt = self.dt or self._fine_step
        e = self.base.replace(duration=dt, dt=dt)
        return detection.time_needed(e, self.readout, false_alarm, miss, wrt=self.variance)

    def lateness(self, time: float, false_alarm: float, miss: float) -> float:
        """Positive if the time is too short to detect. This is quicker than finding that time."""
        return self._miss(time, false_alarm) - miss

    def _miss(self, time: float, false_alarm: float) -> float:
        return detection.miss(self.lasting(time), self.readout, false_alarm, wrt=self.variance)

    def with_dark(self, dark: float) -> "Row":
        """The same row with other dark counts."""
        return type(self)(self.base.replace(background=dark), self.names, self.dt)

    def sees(self, time: float) -> bool:
        """Whether most records of this length show the signal at all.

        The information about its variance cannot decide that alone. It is below one in a record
        without photons, but also in a bright record that is too short to hold many modes.
        """
        names = (self.variance,)
        if self.limits_only:
            return self._long_time(names) * time >= 1  # about one photon, or one sigma
        try:
            plainly_seen = self._finite_time_once(time, names) >= PLAINLY_SEEN
            return plainly_seen or self._miss(time, LENIENT) <= 0.5
        except AccuracyError:  # which only a very bright signal causes
            return True

    def measuring_notes(self, plan: Plan, time: float) -> Iterator[str]:
        """Why the row may measure better than its figure for this time says."""
        if time == self.shortest:
            yield f"No time below {time:g} was tried, so {self.title} may need less than that."
        if self.limits_only and time < LONG * self.base.duration:
            yield (
                f"Do not trust the figures for times below {LONG * self.base.duration:.3g}. They "
                "are long-time limits, which need a record far longer than the signal's memory."
            )

    def detecting_notes(self, plan: Plan, time: float) -> Iterator[str]:
        """Why it may detect sooner than this."""
        yield from ()


class HomodyneRow(Row):
    """The phase quadrature, recorded against a local oscillator."""

    name = readout = "homodyne"
    title = "homodyne detection"
    matrices = (fisher.homodyne, splot.homodyne)


class QuantumLimitRow(Row):
    """A bound on every measurement of the light."""

    name = "quantum_limit"
    matrices = (fisher.quantum_limit, splot.quantum_limit)


class CountingRow(Row):
    """A detector for every Fourier mode, behind the unsqueezer if the light is squeezed."""

    name = readout = title = "counting"
    matrices = (fisher.counting_bound, splot.counting)
    description = (
        "The row 'counting' is an ideal spectrometer, with a detector for every frequency mode. "
        "For one detector behind a passband filter, give a counter (or --cavities)."
    )

    def _is_loose(self, time: float) -> bool:
        """Whether Stein's bound is well below what counting could have."""
        if background(self.base).present:
            return self.information(time) < LOOSE * self.information_rate * time
        # Without a background, the counter's loss is the same as a dimmer beam.
        e = self.lasting(time)
        dimmed = e.replace(flux=e.flux * e.counter_efficiency)
        ceiling = marginal(fisher.quantum_limit(dimmed, self.names)) * self._square(self.names)
        return self.information(time) < LOOSE * ceiling

    def exact(self, time: float) -> dict[str, float] | None:
        """The precision from the exact counting information, if it differs and is quick to find.

        It is Stein's bound plus what that misses. The second is simulated, with a coarser step.
        """
        base = self.base
        if self.limits_only or background(base).present:
            return None
        if type(base.signal) is not OrnsteinUhlenbeck or self.names != VARIANCE:
            return None
        snr = effective_snr(base) * base.counter_efficiency
        # The modes in which the signal stands above the noise set the cost.
        modes = time / base.duration * math.sqrt(1 + snr)
        if snr > MAX_EXACT_SNR or modes > MAX_EXACT_MODES or not self._is_loose(time):
            return None

        samples = math.ceil(MIN_SAMPLES + SAMPLES_PER_MODE * modes)
        coarse = base.replace(duration=time, dt=max(self.dt or 0, time / samples))
        trials = int(np.clip(EXACT_WORK / modes, *EXACT_TRIALS))
        try:
            value, error = fisher.counting(coarse, trials)
        except AccuracyError:
            return None
        square = self._square(VARIANCE)
        total = self.information(time) + (value - fisher.counting_bound(coarse)) * square
        precision = total**-0.5
        return {
            "duration": time,
            "precision": precision,
            "standard_error": precision * error * square / total / 2,
        }

    def measuring_notes(self, plan: Plan, time: float) -> Iterator[str]:
        yield from super().measuring_notes(plan, time)
        # Where the signal goes unseen, a better bound would be an empty promise too.
        if self.limits_only or not self.sees(time) or not self._is_loose(time):
            return
        better = "may be far more precise than the table says"
        if (exact := plan.exact_counting) and exact["duration"] == time:
            better = "really reaches {precision:.2%} (+/- {standard_error:.2%})".format(**exact)
        yield (
            f"After a time of {time:.4g}, {self.title} {better}. The table uses Stein's lower "
            "bound on the information in the counts, and that bound is loose here."
        )

    def detecting_notes(self, plan: Plan, time: float) -> Iterator[str]:
        # Either another part outlasts the record, or the record holds far more than a test needs.
        outlasted = max(time, self.base.duration) < self.base.signal.typical_memory()
        needed = scipy.special.ndtri([plan.false_alarm, plan.miss]).sum() ** 2
        if outlasted or self._long_time((self.variance,)) * time > WASTEFUL * needed:
            yield (
                f"A better test may let {self.title} detect far sooner. The table's test sets a "
                "threshold on a weighted sum of the counts. That is a poor test if, for example, a "
                "slow, bright part of the signal leaks into every frequency mode."
            )


class SqueezerOffRow(CountingRow):
    """Counting of light that was never squeezed, which loss cannot make thermal."""

    name = "counting_squeezer_off"
    title = "counting with the squeezer off"


class FilteredRow(Row):
    """One detector behind filter cavities. It counts continuously, whatever the step.

    Attributes:
        count_rates: The counts per unit time, by their source.
        scatter: The standard deviation of the counts that are not the signal's, after unit time.
    """

    name = "filtered_counter"
    title = "the filtered counter"
    dark_unit = "dark counts per unit time"
    most_dark = math.inf

    def __init__(self, base: Experiment, names: Names, counter: FilteredCounter) -> None:
        self.counter = counter
        super().__init__(base, names, dt=None)
        self.dark = counter.dark_rate
        self.light = FilteredLight(counter, base)
        self.count_rates = counter.count_rates(base, self.variance)
        self.scatter = math.sqrt(self.light.total(split(base.signal, self.variance)[1]).variance)
        self.description = (
            "The filtered counter gets, per unit time, {signal:.3g} counts from the signal, "
            "{other_parts:.3g} from other phase noise, {carrier:.3g} from the carrier and "
            "{dark:.3g} dark counts. It uses no squeezing. The row 'counting' is another "
            "instrument: an ideal spectrometer, with a detector for every frequency mode, whose "
            "dark counts are set by background (or --background)."
        ).format(**self.count_rates)
        if counter.cavities:
            self.description += (
                " The filter is a passband, which transmits one band of frequencies. A notch, "
                "which removes the carrier and keeps both sidebands, is another choice: see the "
                "book's chapter on the spectrometer."
            )

    def _finite_time(self, time: float, names: Names) -> float:
        return self.counter.information(self.lasting(time), names[0]) * self._square(names)

    def _long_time(self, names: Names) -> float:
        information = self.counter.long_time(self.base, names[0])
        return information * self._square(names) / self.base.duration

    def time_to_detect(self, false_alarm: float, miss: float) -> float:
        return self.counter.time_to_detect(self.base, false_alarm, miss, self.variance)

    def sees(self, time: float) -> bool:
        # In the dark, ln 2 photons put at least one into half of the records.
        needed = math.log(2) + LENIENT_SIGMAS * self.scatter * math.sqrt(time)
        return self.count_rates["signal"] * time >= needed

    def lateness(self, time: float, false_alarm: float, miss: float) -> float:
        return self.time_to_detect(false_alarm, miss) / time - 1

    def with_dark(self, dark: float) -> Row:
        return FilteredRow(self.base, self.names, replace(self.counter, dark_rate=dark))

    def detecting_notes(self, plan: Plan, time: float) -> Iterator[str]:
        long_time = self.light.total(self.base.signal).variance * time
        if long_time > BUNCHING_ERROR * self.light.variance(time):
            yield (
                f"The filtered counter may detect sooner than {time:.4g}. That time comes from "
                "long-time formulas, which overstate the scatter of so short a record's count."
            )

    def calibration(self, purpose: str, time: float) -> Iterator[str]:
        """An error in the stray rate looks just like a signal, and no time averages it away."""
        stray = self.light.stray_rate + self.count_rates["other_parts"]
        # The error in that rate which would match the statistical one.
        error = math.sqrt(self.light.variance(time)) / time
        if purpose == "detecting":
            error = self.scatter / math.sqrt(time)
        if error < stray:
            yield (
                f"For {purpose}, you must also know the filtered counter's count rate without the "
                f"signal to much better than {rounded(100 * error / stray, 2)}%."
            )
