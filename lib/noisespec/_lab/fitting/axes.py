"""How far each parameter may roam, and on what scale."""

import math

from .measurement import Kept
from .model import FREQUENCIES, Model

FASTEST = 20  # times 1 / dt: neighbouring samples of such a signal are independent
SLOWEST = 1e-3  # times 1 / duration
SHARPEST = 4e-11  # times 1 / dt: a peak's width, just within the limit on an oscillator's quality


class Amplitude:
    """A variance: logarithmic far above `resolution`, and smooth through zero."""

    limits, ends, least_start = (-math.inf, math.inf), (0.0, 60.0), 0.5

    def __init__(self, resolution: float) -> None:
        self.resolution = resolution

    def inward(self, value: float) -> float:
        return math.asinh(math.sqrt(value / self.resolution))

    def outward(self, x: float) -> float:
        return self.resolution * math.sinh(min(abs(x), 100)) ** 2


class Logarithmic:
    """A positive parameter, searched between two limits."""

    def __init__(self, low: float, high: float) -> None:
        self.low, self.least_start = low, 0.0
        self.limits = self.ends = (0.0, math.log(high / low))

    def inward(self, value: float) -> float:
        return min(max(math.log(value / self.low), 0.0), self.ends[1])

    def outward(self, x: float) -> float:
        return self.low * math.exp(x)


class Linear:
    """A parameter of either sign."""

    limits, ends, least_start = (-math.inf, math.inf), (-1e4, 1e4), -math.inf

    def __init__(self, typical: float) -> None:
        self.unit = abs(typical) or 1.0

    def inward(self, value: float) -> float:
        return value / self.unit

    def outward(self, x: float) -> float:
        return x * self.unit


Axis = Amplitude | Logarithmic | Linear


def resolution(kept: Kept) -> float:
    """A variance too small to be told from zero."""
    data = kept.data
    return 0.1 * (1 / data.gain if data.counting else kept.floor) / data.samples


def axes(kept: Kept, model: Model) -> dict[str, Axis]:
    found: dict[str, Axis] = {"noise": Amplitude(resolution(kept))}
    for part in model.parts:
        for name, value in part.guess.items():
            if name == part.variance:
                found[name] = Amplitude(resolution(kept))
            elif part.template.is_rational and name.removeprefix(part.prefix) in FREQUENCIES:
                fastest = math.pi if name == part.frequency else FASTEST
                slowest = SLOWEST / kept.data.samples
                if part.frequency not in (None, name):  # a pure tone has no width at all
                    slowest = min(slowest, SHARPEST)
                found[name] = Logarithmic(slowest / kept.data.dt, fastest / kept.data.dt)
            else:
                found[name] = Logarithmic(value / 1e4, value * 1e4) if value > 0 else Linear(value)
    return {name: found[name] for name in model.free}
