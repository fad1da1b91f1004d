"""The rows of a plan: one for each way of measuring the light.

A row answers for itself: how precise it is after a time, how long it needs, whether it can see the
signal by then, and what its reader should be told. `Row` derives most of that from two
informations, at finite time and at long times, so a new row has little more to give than those.

Informations here are about the logarithm of a parameter, so one over the square root of an
information is a relative precision.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from .. import detection, fisher, splot
from .._model.calculus import first_reaching
from .._model.checks import AccuracyError
from .._model.experiment import Experiment
from .._model.light import effective_snr
from .._model.ou import OrnsteinUhlenbeck
from .._model.parameters import marginal, require_apart, split, variance_of
from .._readouts.counting.background import background
from .._readouts.counting.filtered import FilteredCounter, FilteredLight
from .plan_result import SQUEEZER_OFF, Plan

Names = tuple[str, ...]  # the parameter that is measured, and then the others that are unknown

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


class Row:
    """One way of measuring.

    Attributes:
        name: Its key in the tables of a plan.
        unit: Its experiment, which lasts one memory of the signal.
        dt: The time between samples, or None for a continuous record.
        limits_only: Whether long-time limits must stand in for the finite-time informations.
        rate: The information per unit time, at long times.
    """

    name: str
    readout: str  # as `detection` knows it
    matrices: tuple[Callable[..., Any], ...]  # of information: at finite time, and at long times

    def __init__(self, unit: Experiment, names: Names, dt: float | None) -> None:
        self.unit = unit
        self.names = names
        self.dt = dt
        self.variance = variance_of(names[0])  # of the part that is measured or detected
        self.shortest = dt or SHORTEST * unit.duration
        self.limits_only = not unit.signal.is_rational
        self.rate = self._long_time(unit, names) * self._size(names) / unit.duration
        self._finite_time_once = cache(self._finite_time)  # the notes ask again for the same times

    def _finite_time(self, e: Experiment, names: Names) -> float:
        """The information about the first parameter itself, with the others unknown."""
        return marginal(self.matrices[0](e, names))

    def _long_time(self, e: Experiment, names: Names) -> float:
        return require_apart(self.matrices[1](e, names))

    def _size(self, names: Names) -> float:
        """What turns an information about a parameter into one about its logarithm."""
        return self.unit.signal.parameters[names[0]] ** 2

    @property
    def _fine_step(self) -> float:
        # A strong signal stands above the noise out to sqrt(1 + C) times its own bandwidth.
        fastest = np.abs(self.unit.signal.spectrum_poles()).max()
        return FINE / (fastest * math.sqrt(1 + effective_snr(self.unit)))

    def lasting(self, time: float) -> Experiment:
        """The row's experiment, run for this long."""
        dt = self.dt or time / math.ceil(max(time / self._fine_step, 1 / FINE))
        return self.unit.replace(duration=time, dt=dt)

    def information(self, time: float) -> float:
        if self.limits_only:
            return self.rate * time
        return self._finite_time_once(self.lasting(time), self.names) * self._size(self.names)

    def time_needed(self, precision: float) -> float:
        if not self.rate:
            return math.inf

        def margin(time: float) -> float:
            return self.information(time) * precision**2 - 1

        guess = precision**-2 / self.rate
        return first_reaching(margin, guess, self.shortest, self.dt or 0.0, TIME_TOLERANCE)

    def time_to_detect(self, false_alarm: float, miss: float) -> float | None:
        """None if the row has no test."""
        dt = self.dt or self._fine_step
        e = self.unit.replace(duration=dt, dt=dt)
        return detection.time_needed(e, self.readout, false_alarm, miss, wrt=self.variance)

    def sees(self, time: float) -> bool:
        """Whether most records of this length show the signal at all.

        The information about its variance cannot decide that alone. It is below one in a record
        without photons, but also in a bright record that is too short to hold many modes.
        """
        names = (self.variance,)
        if self.limits_only:
            information = self._long_time(self.unit, names) * time / self.unit.duration
            return information * self._size(names) >= 1  # about one photon, or one sigma
        try:
            e = self.lasting(time)
            information = self._finite_time_once(e, names) * self._size(names)
            return information >= PLAINLY_SEEN or self._miss(e) <= 0.5
        except AccuracyError:  # which only a very bright signal causes
            return True

    def _miss(self, e: Experiment) -> float:
        return detection.miss(e, self.readout, LENIENT, wrt=self.variance)

    def quoted_times(self, plan: Plan) -> list[float]:
        """The times for which the plan gives this row a precision."""
        times = (plan.duration, plan.time_needed.get(self.name))
        return [time for time in times if time and self.rate]

    def notes(self, plan: Plan) -> Iterator[str]:
        """What the reader should know about this row's figures in the plan."""
        return iter(())


class HomodyneRow(Row):
    name = readout = "homodyne"
    matrices = (fisher.homodyne, splot.homodyne)


class QuantumLimitRow(Row):
    name = "quantum_limit"
    matrices = (fisher.quantum_limit, splot.quantum_limit)

    def time_to_detect(self, false_alarm: float, miss: float) -> None:
        return None

    def _miss(self, e: Experiment) -> float:
        """The better of two perfect readouts stands in for the best test of all."""
        perfect = e.replace(background=0.0, counter_efficiency=1.0)
        return min(
            detection.miss(perfect, readout, LENIENT, wrt=self.variance)
            for readout in ("homodyne", "counting")
        )

    def notes(self, plan: Plan) -> Iterator[str]:
        if self.unit.efficiency < 1 and self.quoted_times(plan):
            kind = "squeezed light" if self.unit.squeezing else "light"
            yield f"The quantum limit is that of the {kind} left after loss."


class CountingRow(Row):
    """A detector for every Fourier mode, behind the unsqueezer if the light is squeezed."""

    name = readout = "counting"
    matrices = (fisher.counting_bound, splot.counting)

    def _is_loose(self, time: float) -> bool:
        """Whether Stein's bound is well below what counting could have."""
        if background(self.unit).present:
            return self.information(time) < LOOSE * self.rate * time
        # Without a background, the counter's loss is the same as a dimmer beam.
        e = self.lasting(time)
        dimmed = e.replace(flux=e.flux * e.counter_efficiency)
        ceiling = marginal(fisher.quantum_limit(dimmed, self.names)) * self._size(self.names)
        return self.information(time) < LOOSE * ceiling

    def exact(self, time: float) -> dict[str, float] | None:
        """The precision from the exact counting information, if it differs and is quick to find.

        It is Stein's bound plus what that misses. The second is simulated, with a coarser step.
        """
        unit = self.unit
        if self.limits_only or background(unit).present:
            return None
        if type(unit.signal) is not OrnsteinUhlenbeck or self.names != ("variance",):
            return None
        snr = effective_snr(unit) * unit.counter_efficiency
        modes = time / unit.duration * math.sqrt(1 + snr)
        if snr > MAX_EXACT_SNR or modes > MAX_EXACT_MODES or not self._is_loose(time):
            return None

        samples = math.ceil(MIN_SAMPLES + SAMPLES_PER_MODE * modes)
        coarse = unit.replace(duration=time, dt=max(self.dt or 0, time / samples))
        trials = int(np.clip(EXACT_WORK / modes, *EXACT_TRIALS))
        try:
            value, error = fisher.counting(coarse, trials)
        except AccuracyError:
            return None
        size = self._size(self.names)
        total = self.information(time) + (value - fisher.counting_bound(coarse)) * size
        precision = total**-0.5
        return {
            "duration": time,
            "precision": precision,
            "standard_error": precision * error * size / total / 2,
        }

    def notes(self, plan: Plan) -> Iterator[str]:
        times = [] if self.limits_only else self.quoted_times(plan)
        # Where the signal goes unseen, a better bound would be an empty promise too.
        seen = [self.sees(time) for time in times]
        if any(seen):
            yield "Finite-time counting figures are Stein's bound: counting may do better."
            if all(seen) and not plan.exact_counting and any(map(self._is_loose, times)):
                yield "Stein's bound is loose here: counting may do far better."
        other_parts = split(self.unit.signal, self.variance)[1]
        if plan.time_to_detect and (background(self.unit).present or other_parts):
            yield "On a background, counting detects by a weighted sum of the counts."
        if self.unit.background:
            yield "Dark counts affect counting alone."


class SqueezerOffRow(CountingRow):
    name = SQUEEZER_OFF

    def notes(self, plan: Plan) -> Iterator[str]:
        return iter(())  # those of counting serve both


class FilteredRow(Row):
    """One detector behind filter cavities. It counts continuously, whatever the step."""

    name = "filtered_counter"

    def __init__(self, unit: Experiment, names: Names, counter: FilteredCounter) -> None:
        self.counter = counter
        super().__init__(unit, names, dt=None)
        self.light = FilteredLight(counter, unit)
        self.counts = counter.count_rates(unit, self.variance)
        # The standard deviation of the counts that are not the signal's, after unit time.
        self.scatter = math.sqrt(self.light.total(split(unit.signal, self.variance)[1]).variance)

    def _finite_time(self, e: Experiment, names: Names) -> float:
        return self.counter.information(e, names[0])

    def _long_time(self, e: Experiment, names: Names) -> float:
        return self.counter.long_time(e, names[0])

    def time_to_detect(self, false_alarm: float, miss: float) -> float:
        return self.counter.time_to_detect(self.unit, false_alarm, miss, self.variance)

    def sees(self, time: float) -> bool:
        # In the dark, ln 2 photons put at least one into half of the records.
        needed = math.log(2) + LENIENT_SIGMAS * self.scatter * math.sqrt(time)
        return self.counts["signal"] * time >= needed

    def notes(self, plan: Plan) -> Iterator[str]:
        yield (
            "The filtered counter gets, per unit time, {signal:.3g} counts from the signal, "
            "{other_parts:.3g} from other parts, {carrier:.3g} from the carrier and {dark:.3g} "
            "in the dark.".format(**self.counts)
        )
        if self.unit.squeezing or self.unit.background:
            yield "It has the squeezer off, and its dark counts are dark_rate, not background."
        if not self.rate:
            yield f"Its total count does not change with {plan.wrt}, and cannot measure it."
        yield from self._calibration_notes(plan)
        if time := plan.time_to_detect.get(self.name):
            yield "It detects by a threshold on its total count, with long-time statistics."
            long_time = self.light.total(self.unit.signal).variance * time
            if long_time > BUNCHING_ERROR * self.light.variance(time):
                yield "Those overstate the bunching of so short a record: less time may do."

    def _calibration_notes(self, plan: Plan) -> Iterator[str]:
        """An error in the stray rate looks just like a signal, and no time averages it away."""
        stray = sum(rate for source, rate in self.counts.items() if source != "signal")
        if not stray:
            return
        errors = {}  # in the stray rate, for each purpose, that would match the statistical error
        precision = plan.target or plan.precision.get(self.name)
        if precision and self.rate:
            slope = abs(self.light.slope(plan.wrt)) * self.unit.signal.parameters[plan.wrt]
            errors[f"a precision of {100 * precision:.3g}%"] = precision * slope
        if time := plan.time_to_detect.get(self.name):
            errors["a detection"] = self.scatter / math.sqrt(time)
        for purpose, error in errors.items():
            yield (
                f"For {purpose}, the rate of the counts that are not the signal's must be known "
                f"to well within {100 * min(error / stray, 1):.3g}%."
            )
