"""The rows of a plan: one for each way of measuring the light.

A row answers for itself: how precise it is after a time, how long it needs, whether it can see the
signal by then, and what its reader should be told. `Row` derives most of that from two
informations, at finite time and at long times, so a new row has little more to give than those.

Informations here are about the logarithm of a parameter, so one over the square root of an
information is a relative precision.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np

from .. import detection, fisher, splot
from .._model.calculus import first_reaching
from .._model.checks import AccuracyError, Array
from .._model.experiment import Experiment, effective_snr
from .._model.ou import OrnsteinUhlenbeck
from .._model.parameters import VARIANCE, Names, marginal, require_apart, split, variance_of
from .._readouts.counting.background import background
from .._readouts.counting.filtered import FilteredCounter, FilteredLight
from .plan_result import SQUEEZER_OFF, Plan

SHORTEST = 1e-6  # the least time considered, in memories of the signal; a search needs an end
FINE = 1e-4  # a step this fraction of the record, and of its fastest time scale, loses nothing
TIME_TOLERANCE = 1e-10  # near the informations' own accuracy
LOOSE = 0.9  # below this fraction of what counting could have, Stein's bound is called loose

# A readout sees the signal if a test with this many false alarms finds it in most records.
LENIENT = 0.05
LENIENT_SIGMAS = 1.645  # the same, for a normal distribution
PLAINLY_SEEN = 4.0  # a variance that is measured to 50% is two sigma from zero, and needs no test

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


Matrix = Callable[[Experiment, Names], Array]  # gives an information matrix


class Row:
    """One way of measuring.

    Attributes:
        name: Its key in the tables of a plan.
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
    readout: str  # as `detection` knows it
    matrices: tuple[Matrix, Matrix]  # at finite time, and at long times
    plainly_unseen = 0.0  # below this information about the variance, no test sees the signal

    def __init__(self, base: Experiment, names: Names, dt: float | None) -> None:
        self.base = base
        self.names = names
        self.dt = dt
        self.variance = variance_of(names[0])
        self.shortest = dt or SHORTEST * base.duration
        self.limits_only = "" if base.signal.is_rational else "All figures are long-time limits."
        self.information_rate = self._long_time(names)
        # The notes ask again about the same times.
        self._finite_time_once = cache(self._finite_time)
        self.sees = cache(self._sees)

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

    def _sees(self, time: float) -> bool:
        """Whether most records of this length show the signal at all.

        The information about its variance cannot decide that alone. It is below one in a record
        without photons, but also in a bright record that is too short to hold many modes.
        """
        names = (self.variance,)
        if self.limits_only:
            return self._long_time(names) * time >= 1  # about one photon, or one sigma
        try:
            information = self._finite_time_once(time, names)
            if self.plainly_unseen <= information < PLAINLY_SEEN:  # the test is slower
                return self._detects(self.lasting(time), self.readout)
            return information >= PLAINLY_SEEN
        except AccuracyError:  # which only a very bright signal causes
            return True

    def _detects(self, e: Experiment, readout: str) -> bool:
        """Whether a lenient test finds the signal in most records."""
        return detection.miss(e, readout, LENIENT, wrt=self.variance) <= 0.5

    def quoted_times(self, plan: Plan) -> list[float]:
        """The times for which the plan gives this row a precision."""
        times = (plan.duration, plan.time_needed.get(self.name))
        return [time for time in times if time and self.information_rate]

    def notes(self, plan: Plan) -> Iterable[str]:
        """What the reader should know about this row's figures in the plan."""
        return ()


class HomodyneRow(Row):
    """The phase quadrature, recorded against a local oscillator."""

    name = readout = "homodyne"
    matrices = (fisher.homodyne, splot.homodyne)
    # A Gaussian record with less information has a relative entropy below 0.6 from one without the
    # signal. A test with 5% of false alarms and 50% of misses needs 0.83.
    plainly_unseen = 0.25


class QuantumLimitRow(Row):
    """A bound on every measurement of the light."""

    name = "quantum_limit"
    readout = "counting"
    matrices = (fisher.quantum_limit, splot.quantum_limit)

    def _detects(self, e: Experiment, readout: str) -> bool:
        """Two perfect readouts stand in for the best test of all. The quicker comes first."""
        perfect = e.replace(background=0.0, counter_efficiency=1.0)
        return super()._detects(perfect, readout) or super()._detects(perfect, "homodyne")

    def notes(self, plan: Plan) -> Iterable[str]:
        if self.base.efficiency < 1 and self.quoted_times(plan):
            kind = "squeezed light" if self.base.squeezing else "light"
            yield f"The quantum limit is that of the {kind} left after loss."


class CountingRow(Row):
    """A detector for every Fourier mode, behind the unsqueezer if the light is squeezed."""

    name = readout = "counting"
    matrices = (fisher.counting_bound, splot.counting)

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

    def notes(self, plan: Plan) -> Iterable[str]:
        times = [] if self.limits_only else self.quoted_times(plan)
        # Where the signal goes unseen, a better bound would be an empty promise too.
        seen = [self.sees(time) for time in times]
        if any(seen):
            yield "Finite-time counting figures are Stein's bound: counting may do better."
            if all(seen) and not plan.exact_counting and any(map(self._is_loose, times)):
                yield "Stein's bound is loose here: counting may do far better."
        other_parts = split(self.base.signal, self.variance)[1]
        if plan.time_to_detect and (background(self.base).present or other_parts):
            yield "On a background, counting detects by a weighted sum of the counts."
        if self.base.background:
            yield "Dark counts affect counting alone."


class SqueezerOffRow(CountingRow):
    """Counting of light that was never squeezed, which loss cannot make thermal."""

    name = SQUEEZER_OFF

    def notes(self, plan: Plan) -> Iterable[str]:
        return ()  # those of counting serve both


class FilteredRow(Row):
    """One detector behind filter cavities. It counts continuously, whatever the step.

    Attributes:
        count_rates: The counts per unit time, by their source.
        scatter: The standard deviation of the counts that are not the signal's, after unit time.
    """

    name = "filtered_counter"

    def __init__(self, base: Experiment, names: Names, counter: FilteredCounter) -> None:
        self.counter = counter
        super().__init__(base, names, dt=None)
        self.light = FilteredLight(counter, base)
        self.count_rates = counter.count_rates(base, self.variance)
        self.scatter = math.sqrt(self.light.total(split(base.signal, self.variance)[1]).variance)

    def _finite_time(self, time: float, names: Names) -> float:
        return self.counter.information(self.lasting(time), names[0]) * self._square(names)

    def _long_time(self, names: Names) -> float:
        information = self.counter.long_time(self.base, names[0])
        return information * self._square(names) / self.base.duration

    def time_to_detect(self, false_alarm: float, miss: float) -> float:
        return self.counter.time_to_detect(self.base, false_alarm, miss, self.variance)

    def _sees(self, time: float) -> bool:
        # In the dark, ln 2 photons put at least one into half of the records.
        needed = math.log(2) + LENIENT_SIGMAS * self.scatter * math.sqrt(time)
        return self.count_rates["signal"] * time >= needed

    def notes(self, plan: Plan) -> Iterable[str]:
        """What it counts, what it ignores, and what its time to detect assumes."""
        yield (
            "The filtered counter gets, per unit time, {signal:.3g} counts from the signal, "
            "{other_parts:.3g} from other parts, {carrier:.3g} from the carrier and {dark:.3g} "
            "in the dark.".format(**self.count_rates)
        )
        if self.base.squeezing or self.base.background:
            yield "It has the squeezer off, and its dark counts are dark_rate, not background."
        if not self.information_rate:
            yield f"Its total count does not change with {plan.wrt}, and cannot measure it."
        yield from self._calibration_notes(plan)
        if time := plan.time_to_detect.get(self.name):
            yield "It detects by a threshold on its total count, with long-time statistics."
            long_time = self.light.total(self.base.signal).variance * time
            if long_time > BUNCHING_ERROR * self.light.variance(time):
                yield "Those overstate the bunching of so short a record: less time may do."

    def _calibration_notes(self, plan: Plan) -> Iterator[str]:
        """An error in the stray rate looks just like a signal, and no time averages it away."""
        stray = self.light.stray_rate + self.count_rates["other_parts"]
        if not stray:
            return
        errors = {}  # in the stray rate, for each purpose, that would match the statistical error
        precision = plan.target or plan.precision.get(self.name)
        if precision and self.information_rate:
            slope = abs(self.light.slope(plan.wrt)) * self.base.signal.parameters[plan.wrt]
            errors[f"a precision of {100 * precision:.3g}%"] = precision * slope
        if time := plan.time_to_detect.get(self.name):
            errors["a detection"] = self.scatter / math.sqrt(time)
        for purpose, error in errors.items():
            yield (
                f"For {purpose}, the rate of the counts that are not the signal's must be known "
                f"to well within {100 * min(error / stray, 1):.3g}%."
            )
