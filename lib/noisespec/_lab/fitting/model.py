"""The signal to be fitted: its parts, and the parameters that are held fixed."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..._model import checks
from ..._model.catalogue import SIGNALS, parse_signal
from ..._model.signals import Signal
from ..._model.sum import Sum

Point = dict[str, float]
MAX_PARTS = 8
# In a built-in signal these are angular frequencies, and first guesses are read off the spectrum.
FREQUENCIES = ("frequency", "rate", "damping")


@dataclass(frozen=True, eq=False)
class Part:
    """A signal, or one of a sum's. Its parameters' names start with `prefix`."""

    prefix: str
    template: Signal

    @cached_property
    def names(self) -> list[str]:
        return [self.prefix + name for name in self.template.parameters]

    @property
    def variance(self) -> str:
        return self.names[0]

    @property
    def frequency(self) -> str | None:
        """The name of the parameter that places its peak, if it has one."""
        name = self.prefix + "frequency"
        return name if self.template.is_rational and name in self.names else None

    @property
    def guess(self) -> Point:
        return self.named(self.template.parameters)

    def named(self, values: Mapping[str, float]) -> Point:
        """Those of the values that the part has a use for, under its own names."""
        own = self.template.parameters
        return {self.prefix + name: float(value) for name, value in values.items() if name in own}

    def shape(self, point: Point) -> tuple[float, ...]:
        return tuple(point[name] for name in self.names[1:])

    def at(self, shape: tuple[float, ...]) -> Signal:
        values = dict(zip(self.template.parameters, (1.0, *shape), strict=True))
        return self.template.replace(**values)


@dataclass(frozen=True)
class Model:
    """If `guessed`, the parts' own values are the user's first guess."""

    parts: tuple[Part, ...]
    fixed: Point
    guessed: bool
    counting: bool

    @property
    def free(self) -> list[str]:
        names = [name for part in self.parts for name in part.names] + ["noise"] * (
            not self.counting
        )
        return [name for name in names if name not in self.fixed]

    def free_shape(self, part: Part) -> list[str]:
        return [name for name in part.names[1:] if name not in self.fixed]


def checked_model(
    signal: Any, known: Mapping[str, float], counting: bool, photons: float | None
) -> Model:
    template, given = _template(signal)
    parts = _parts(template)
    names = [name for part in parts for name in part.names]
    if "noise" in names:
        raise ValueError("the name 'noise' belongs to the detector; rename the signal's parameter")
    if len(parts) > MAX_PARTS:
        raise ValueError(
            f"the signal has {len(parts)} parts, and a fit stops at {MAX_PARTS}; fit band by band"
        )
    for name in known:
        checks.choice("a known parameter", name, names + ["noise"] * (not counting))
        if name in given and given[name] != known[name]:
            raise ValueError(f"{name} is given twice, as {given[name]:g} and as {known[name]!r}")
    fixed = given | {name: checks.finite(name, value) for name, value in known.items()}
    template.replace(**{name: value for name, value in fixed.items() if name != "noise"})
    if "noise" in fixed:
        checks.within("noise", fixed["noise"], 0, checks.LARGEST)
        if photons:
            raise ValueError("flux fixes the noise, so give flux or noise, not both")
    elif photons and not counting:
        fixed["noise"] = 1 / (4 * photons)
    model = Model(parts, fixed, isinstance(signal, Signal), counting)
    if not model.free:
        raise ValueError("every parameter is given, so there is nothing to fit")
    return model


def _template(signal: Any) -> tuple[Signal, Point]:
    if isinstance(signal, str):
        return parse_signal(signal)
    if any(signal is kind for kind in SIGNALS.values()):
        return signal(), {}
    if not isinstance(signal, Signal):
        raise ValueError(
            "signal must be OrnsteinUhlenbeck, DampedOscillator, a signal object, or text such as "
            f"'drift=ou + mirror=oscillator', not {signal!r}"
        )
    return signal, {}


def _parts(signal: Signal, prefix: str = "") -> tuple[Part, ...]:
    if not isinstance(signal, Sum):
        return (Part(prefix, signal),)
    return tuple(p for name, part in signal.parts.items() for p in _parts(part, f"{prefix}{name}."))
