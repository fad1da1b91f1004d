"""Signals by name, for command lines and chapter parameters.

A text such as "drift=ou(rate=0.1) + oscillator" is split at each + outside brackets. A part is an
optional label, a kind from `SIGNALS`, and optional values in brackets.
"""

import re

from . import checks
from .oscillator import DampedOscillator
from .ou import OrnsteinUhlenbeck
from .signals import Signal
from .sum import Sum

SIGNALS: dict[str, type[Signal]] = {"ou": OrnsteinUhlenbeck, "oscillator": DampedOscillator}

# label=kind(name=value,name=value), once the spaces are gone
_PART = re.compile(r"(?:([A-Za-z]\w*)=)?(\w+)(?:\(((?:\w+=[\w.+-]+,?)*)\))?", re.ASCII)
_EXAMPLE = "ou, oscillator(frequency=10, damping=0.1) or drift=ou(rate=0.1) + mirror=oscillator"


def parse_signal(text: object) -> tuple[Signal, dict[str, float]]:
    """The signal that the text describes, with defaults filled in; and the values it gave."""
    tight = re.sub(r"\s*([=(),+])\s*", r"\1", text.strip()) if isinstance(text, str) else ""
    found = [_PART.fullmatch(part) for part in re.split(r"\+(?![^()]*\))", tight)]
    if not all(found):
        raise ValueError(f"signal must look like {_EXAMPLE}, not {text!r}")
    parts: dict[str, Signal] = {}
    given: dict[str, float] = {}
    for label, kind, arguments in (match.groups() for match in found if match):
        name = label or kind
        if name in parts:
            raise ValueError(f"signal has two parts called {name}; name them: {_EXAMPLE}")
        values = _values(arguments or "")
        parts[name] = SIGNALS[checks.choice("signal", kind, SIGNALS)]().replace(**values)
        if len(found) == 1 and not label:
            return parts[name], values
        given |= {f"{name}.{inner}": value for inner, value in values.items()}
    return Sum(**parts), given


def _values(arguments: str) -> dict[str, float]:
    values: dict[str, float] = {}
    for name, _, value in (each.partition("=") for each in arguments.split(",") if each):
        if name in values:
            raise ValueError(f"signal gives {name} twice")
        try:
            values[name] = float(value)
        except ValueError:
            raise ValueError(f"signal's {name} must be a number, not {value!r}") from None
    return values


def named_signal(text: str, **parameters: float | None) -> Signal:
    """A signal with every parameter given, in the text or beside it. None is not given."""
    signal, given = parse_signal(text)
    beside = {name: value for name, value in parameters.items() if value is not None}
    needed = [name for name in signal.parameters if name != "variance" or type(signal) is not Sum]
    if extra := [name for name in beside if name not in needed]:
        raise ValueError(f"the {text} signal has no {' or '.join(extra)}")
    if twice := [name for name in beside if name in given]:
        raise ValueError(f"{' and '.join(twice)} is given twice, once within the signal's text")
    if missing := [name for name in needed if name not in given | beside]:
        raise ValueError(f"the {text} signal needs {' and '.join(missing)}")
    return signal.replace(**beside)
