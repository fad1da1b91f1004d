"""Units of time, and the conversion between angular frequency and hertz.

A record's `dt` may be in any unit, and its rates and angular frequencies are then per that unit.
Only hertz need to know which unit it is. Where that is not known it is None, hertz assume
seconds, and whatever prints them says so.
"""

import math

SECONDS = {"ps": 1e-12, "ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}
SECONDS_ASSUMED = "The values in hertz assume that dt is in seconds."


def seconds(unit: str | None) -> float:
    """The length of a unit of time, in seconds."""
    return SECONDS[unit or "s"]


def one_hertz(unit: str | None) -> float:
    """The angular frequency of 1 Hz, in radians per `unit`."""
    return math.tau * seconds(unit)
