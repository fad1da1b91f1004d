"""The signal to be fitted, and what is known of its parameters before the search.

A sum is taken apart, because each of its parts is searched for in turn. A parameter is either held
fixed, or has an `Axis` along which it is searched, and first guesses that are read off the
spectrum. See "The search" in docs/fitting.md.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ..._model import checks
from ..._model.calculus import TINY
from ..._model.catalogue import SIGNALS, parse_signal
from ..._model.checks import Array
from ..._model.parameters import prefixed_parts
from ..._model.signals import Signal
from .measurement import Measurement, Range

Point = dict[str, float]  # parameters by name

MAX_PARTS = 8  # the search places each part in turn, several times, and slows as they multiply
FREQUENCIES = ("frequency", "rate", "damping")  # in a built-in signal, these are angular

# How far a parameter is searched.
FASTEST = 20  # times 1 / dt: neighbouring samples of such a signal are independent
SLOWEST = 1e-3  # times 1 / duration: such a signal hardly moves within the record
SHARPEST = 4e-11  # times 1 / dt: a peak's width, just within the limit on an oscillator's quality
CUSTOM_RANGE = 1e4  # times the first guess, which is all that is known of the parameter's scale
VARIANCE_END = 60.0  # on its axis: 1e51 resolutions, far beyond what a double's digits can show
VARIANCE_CAP = 100  # on its axis, so that a wild step cannot overflow
LEAST_VARIANCE_START = 0.5  # on its axis. At 0 the slope is zero, and a minimiser would not move.

# Times 1 / dt, and just inside the axes. This damping makes the covariance at lag dt zero.
WHITEST = {"rate": 0.9 * FASTEST, "frequency": 3.14, "damping": 4.25}

# First guesses. More of them would cost time, and fewer could miss a peak.
WIDTH_FACTOR = 3  # between the widths that are tried
PLACES_PER_WIDTH = 9  # at which a peak of each width is tried
GUESSES_AT_A_KNOWN_SHAPE = 3  # about; they differ only in their variance
SPECTRUM_POINTS = 64  # enough for a rough mean of the spectrum over a band
LEAST_SPECTRUM = 1e-12  # keeps a guess finite where a part has no power
LEAST_GUESS = 10  # times sqrt(M) resolutions: for a record, about the noise's standard error
EMPTY_MODE = 0.1  # photons that are added to a mode's mean, so that one stray count is no peak


class Part:
    """A signal, or one of a sum's.

    Attributes:
        prefix: What its parameters' names start with, such as "drift.".
        names: Those names. The first is the `variance`, and the others give its shape.
        frequency: The name of the parameter that places its peak, if it has one.
        guess: The values in `template`.
        fixed: Those of its parameters that are held fixed.
        free_shape: The names of the shape parameters that are fitted.
    """

    def __init__(self, prefix: str, template: Signal, fixed: Point) -> None:
        self.prefix = prefix
        self.template = template
        self.guess = self.named(template.parameters)
        self.names = list(self.guess)
        self.variance = self.names[0]
        has_peak = template.is_rational and "frequency" in template.parameters
        self.frequency = f"{prefix}frequency" if has_peak else None
        self.fixed = {name: fixed[name] for name in self.names if name in fixed}
        self.free_shape = [name for name in self.names[1:] if name not in fixed]

    def named(self, values: Mapping[str, float], unit: float = 1.0) -> Point:
        """Those of the values that the part has a use for, times `unit`, under its own names."""
        own = self.template.parameters
        return {self.prefix + name: float(unit * x) for name, x in values.items() if name in own}

    def shape(self, point: Point) -> tuple[float, ...]:
        return tuple(point[name] for name in self.names[1:])

    def at(self, shape: tuple[float, ...]) -> Signal:
        """The signal of this shape and of variance 1."""
        values = dict(zip(self.template.parameters, (1.0, *shape), strict=True))
        return self.template.replace(**values)

    def whitest(self, dt: float) -> Point:
        """The shape at which a built-in signal's samples are most nearly independent."""
        return self.named(WHITEST, 1 / dt) if self.template.is_rational else {}


class Model(NamedTuple):
    """The parts, and the parameters that are `fixed` and `free`, a record's "noise" among them.

    If `guessed`, the parts' own values are the user's first guess.
    """

    parts: list[Part]
    fixed: Point
    free: list[str]
    guessed: bool


def checked_model(
    signal: object, known: Mapping[str, float], counting: bool, photons: float | None
) -> Model:
    """From the arguments of `fit`. `photons` are those in one time step, if the flux is given."""
    template, fixed = _template(signal)
    signals = dict(prefixed_parts(template))
    if len(signals) > MAX_PARTS:
        raise ValueError(
            f"the signal has {len(signals)} parts, and a fit stops at {MAX_PARTS}; use band to fit "
            "a few peaks at a time"
        )
    names = [prefix + name for prefix, part in signals.items() for name in part.parameters]
    if "noise" in names:
        raise ValueError("'noise' names the detector's white noise; rename the signal's parameter")
    if not counting:
        names.append("noise")

    # Values come from the signal's text, from `known`, and for the noise from the flux.
    for name, value in known.items():
        checks.choice("a known parameter", name, names)
        if name in fixed and fixed[name] != value:
            raise ValueError(f"{name} is given twice, as {fixed[name]:g} and as {value!r}")
        fixed[name] = checks.finite(name, value)
    # The signal itself refuses values outside its range.
    template.replace(**{name: value for name, value in fixed.items() if name != "noise"})
    if "noise" in fixed:
        checks.within("noise", fixed["noise"], 0, checks.LARGEST)
        if photons:
            raise ValueError("the flux determines the shot noise, so give flux or noise, not both")
    elif photons and "noise" in names:
        fixed["noise"] = 1 / (4 * photons)  # the shot noise of a phase

    free = [name for name in names if name not in fixed]
    if not free:
        raise ValueError("every parameter is given, so there is nothing to fit")
    parts = [Part(prefix, part, fixed) for prefix, part in signals.items()]
    return Model(parts, fixed, free, isinstance(signal, Signal))


def _template(signal: object) -> tuple[Signal, Point]:
    """The signal that an argument names, and the values that its text holds fixed."""
    if isinstance(signal, str):
        return parse_signal(signal)
    if isinstance(signal, Signal):
        return signal, {}
    for kind in SIGNALS.values():
        if signal is kind:
            return kind(), {}
    raise ValueError(
        "signal must be OrnsteinUhlenbeck, DampedOscillator, a signal object, or text such as "
        f"'drift=ou + mirror=oscillator', not {signal!r}"
    )


class Axis(NamedTuple):
    """The coordinate x on which a parameter is searched, so that the likelihood is near a parabola.

    Attributes:
        coordinate: x, from the parameter's value.
        value: The value, from x.
        ends: The x beyond which an interval is open.
        limits: Those that the minimiser must keep to.
        least_start: The lowest x at which the minimiser may start.
        least_value: What an interval that is open below reports.
    """

    coordinate: Callable[[float], float]
    value: Callable[[float], float]
    ends: Range
    limits: Range = (-math.inf, math.inf)
    least_start: float = -math.inf
    least_value: float = 0.0


def axes(data: Measurement, model: Model) -> dict[str, Axis]:
    """One for each free parameter."""
    # A variance is logarithmic far above the resolution, and passes smoothly through zero.
    resolution = data.resolution
    variance = Axis(
        lambda value: math.asinh(math.sqrt(value / resolution)),
        lambda x: resolution * math.sinh(min(abs(x), VARIANCE_CAP)) ** 2,
        (0.0, VARIANCE_END),
        least_start=LEAST_VARIANCE_START,
    )
    shapes = {
        name: _shape_axis(data, part, name) for part in model.parts for name in part.free_shape
    }
    return {name: shapes.get(name, variance) for name in model.free}


def _shape_axis(data: Measurement, part: Part, name: str) -> Axis:
    if part.template.is_rational and name.removeprefix(part.prefix) in FREQUENCIES:
        slowest = SLOWEST / data.samples
        if name == part.frequency:
            return _logarithmic(slowest / data.dt, data.nyquist)
        if part.frequency:  # this is the peak's width, and a pure tone has none at all
            slowest = min(slowest, SHARPEST)
        return _logarithmic(slowest / data.dt, FASTEST / data.dt)
    guess = part.guess[name]
    if guess > 0:
        return _logarithmic(guess / CUSTOM_RANGE, guess * CUSTOM_RANGE)
    unit = -guess or 1.0  # the parameter may have either sign
    ends = (-CUSTOM_RANGE, CUSTOM_RANGE)
    return Axis(lambda value: value / unit, lambda x: x * unit, ends, least_value=-math.inf)


def _logarithmic(low: float, high: float) -> Axis:
    ends = (0.0, math.log(high / low))
    return Axis(
        lambda value: min(max(math.log(value / low), 0.0), ends[1]),
        lambda x: low * math.exp(x),
        ends,
        limits=ends,
    )


def first_guesses(data: Measurement, part: Part, level: Array | float, own: bool) -> list[Point]:
    """For one part: a white signal, the user's `own` guess, and one for each width of peak.

    `level` is the variance of one amplitude in each kept mode, without this part.
    """
    index = data.modes.index
    energy = data.modes.rows[0]
    mean = 2 * data.modes.pairs * (level + data.background)
    excess = np.append(0, np.cumsum(energy - mean))
    least = LEAST_GUESS * np.sqrt(data.samples) * data.resolution

    def explaining(first: int, width: int, shape: Point) -> Point:
        """This shape, with the variance that explains the excess energy in these kept modes."""
        point = part.guess | shape | part.fixed
        some = index[np.linspace(first, first + width - 1, min(width, SPECTRUM_POINTS)).astype(int)]
        spectrum = np.mean(part.at(part.shape(point)).spectrum(some * data.spacing)) / data.dt
        power = (excess[first + width] - excess[first]) / (2 * width * data.gain)
        variance = max(power / max(spectrum, LEAST_SPECTRUM), least)
        return point | {part.variance: variance} | part.fixed

    white = part.whitest(data.dt)
    found = [explaining(0, index.size, white)]
    if own or not white:
        found.append(part.guess | part.fixed)
    if not white:  # a custom signal's parameters cannot be read off a spectrum
        return found

    if part.frequency:
        ratio = energy / (mean + data.quantum * (EMPTY_MODE + energy.mean()))
        surprise = np.append(0, np.cumsum(ratio))
    for power in range(int(math.log(index.size, WIDTH_FACTOR)) + 1):
        width = WIDTH_FACTOR**power
        if part.frequency:  # the run of `width` modes that stands highest above its mean
            stride = max(width // PLACES_PER_WIDTH, 1)
            first = stride * int((surprise[width::stride] - surprise[:-width:stride]).argmax())
            middle = slice(max(first + width // 2 - 1, 0), first + width // 2 + 2)
            centre = np.average(index[middle], weights=energy[middle] + TINY)
            # The peak's full width is half of the run. It is the damping, or twice a rate.
            shape = {"frequency": max(centre, width / 2), "damping": width / 2, "rate": width / 4}
        else:  # the lowest `width` modes
            first = 0
            shape = {"rate": index[width - 1] + 1 - data.lowest_mode}
        found.append(explaining(first, width, part.named(shape, data.spacing)))
    if part.free_shape:
        return found
    return found[:: max(len(found) // GUESSES_AT_A_KNOWN_SHAPE, 1)]
