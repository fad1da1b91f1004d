"""What ``plan`` and ``fit`` share: the flags of the signal and the light, and the JSON."""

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
SIGNAL_PARAMETERS = {
    name: _MEANINGS.get(name, f"of the {kind} signal")
    for kind, signal in SIGNALS.items()
    for name in signal().parameters
}


def add_model_options(parser: argparse.ArgumentParser, signal_title: str) -> Any:
    """Add the flags of the signal and of the light. Returns the light's group, for more."""
    signal = parser.add_argument_group(signal_title)
    signal.add_argument(
        "--signal",
        default="ou",
        help=f"{' or '.join(SIGNALS)} (default: ou), or a sum such as "
        '"drift=ou(variance=1, rate=0.1) + mirror=oscillator(frequency=10)"',
    )
    for name, meaning in SIGNAL_PARAMETERS.items():
        signal.add_argument(f"--{name}", type=float, help=meaning)
    light = parser.add_argument_group("light and detector")
    light.add_argument("--flux", type=float, help="photons per unit time")
    light.add_argument(
        "--efficiency",
        type=float,
        default=1.0,
        help="the fraction of the light that survives from the signal to the readout: for every "
        "readout, and before any unsqueezer",
    )
    light.add_argument("--background", type=float, default=0.0, help="dark counts per mode")
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")
    return light


def print_json(fields: dict[str, Any]) -> None:
    print(json.dumps(_finite({"format": JSON_FORMAT} | fields), indent=2, allow_nan=False))


def _finite(value: Any) -> Any:
    """JSON has no infinity, so an open end is null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and math.isinf(value) else value
