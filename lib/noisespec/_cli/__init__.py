"""The command line. `main.py` runs it, and each subcommand has a module.

Here is what ``plan`` and ``fit`` share: the flags of the signal and the light, and the JSON. A flag
that is left out is None, and `given` does not pass it on. So defaults are the library's.
"""

import argparse
import json
import math
from typing import Any

from .._model.catalogue import SIGNALS

JSON_FORMAT = 1
_MEANINGS = {
    "variance": "the signal's variance",
    "rate": "the OU signal's decay rate",
    "frequency": "the oscillator's angular frequency",
    "damping": "the oscillator's energy decay rate",
}
_LIGHT = {
    "flux": "photons per unit time",
    "efficiency": "the fraction of the light that survives from the signal to the readout: for "
    "every readout, and before any unsqueezer",
    "background": "dark counts per mode",
}
SIGNAL_PARAMETERS = {
    name: _MEANINGS.get(name, f"of the {kind} signal")
    for kind, signal in SIGNALS.items()
    for name in signal().parameters
}


Flags = argparse._ActionsContainer  # a parser, or a group of its flags


def add_numbers(flags: Flags, meanings: dict[str, str]) -> None:
    """Add a flag that takes a number, for each name: ``dark_rate`` becomes ``--dark-rate``."""
    for name, meaning in meanings.items():
        flags.add_argument("--" + name.replace("_", "-"), type=float, help=meaning)


def add_model_options(parser: argparse.ArgumentParser, signal_title: str) -> Flags:
    """Add the flags of the signal and of the light. Returns the light's group, for more."""
    signal = parser.add_argument_group(signal_title)
    signal.add_argument(
        "--signal",
        default="ou",
        help=f"{' or '.join(SIGNALS)} (default: ou), or a sum such as "
        '"drift=ou(variance=1, rate=0.1) + mirror=oscillator(frequency=10)"',
    )
    add_numbers(signal, SIGNAL_PARAMETERS)
    light = parser.add_argument_group("light and detector")
    add_numbers(light, _LIGHT)
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")
    return light


def given(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those of the named options that have a value, as keyword arguments."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def print_json(fields: dict[str, Any]) -> None:
    """Print strict JSON. It has no infinity, so an open end is null. A NaN is an error."""
    loose = json.dumps({"format": JSON_FORMAT} | fields)
    strict = json.loads(loose, parse_constant=lambda word: math.nan if word == "NaN" else None)
    print(json.dumps(strict, indent=2, allow_nan=False))
