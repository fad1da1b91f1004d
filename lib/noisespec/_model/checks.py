"""Argument checks, which the library, the commands and the chapters share.

Each returns the value as a plain float, int or array, or raises a ValueError that names the
argument, its value and what is allowed.
"""

import difflib
import math
import warnings
from collections.abc import Collection
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Pair = tuple[Array, Array]  # two arrays that belong together, as in paper.py

# Squares and products of values in this range still fit a double.
SMALLEST = 1e-100
LARGEST = 1e100
LARGEST_INTEGER = 1e300  # Python's integers go on beyond a double's range
LOCK_IN = 'see "A resonance through a lock-in" in docs/fitting.md'
MAX_RECORD = 20_000_000  # samples; its transform and its modes then fit in a few gigabytes
MAX_DENSE = 5_000  # samples; a matrix then takes 200 MB, and about a minute to diagonalise

_registries: dict[str, dict[Any, Any]] = {}


class AccuracyError(ValueError):
    """The input is valid, but the result cannot be computed to its stated accuracy."""


def warn_once(text: str, category: type[Warning] = UserWarning) -> None:
    """Warn of valid input that is outside the model. A filter such as "always" still applies."""
    # Python notes in the registry a warning that it has shown, but forgets that whenever an import
    # touches the filters. So we look there ourselves.
    registry = _registries.setdefault(text, {})
    if not registry.keys() - {"version"}:
        warnings.warn_explicit(text, category, "noisespec", 0, registry=registry)


def finite(name: str, value: Any) -> float:
    if type(value) is float and math.isfinite(value):  # the usual case, kept quick
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    real = isinstance(value, Real) and not isinstance(value, bool)
    if not real or not abs(value) < math.inf:
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    if isinstance(value, int) and abs(value) > LARGEST_INTEGER:
        raise ValueError(f"{name} must be below 1e300 in size, not {value!r}")
    return float(value)


def within(name: str, value: object, low: float, high: float) -> float:
    number = finite(name, value)
    if not low <= number <= high:
        raise ValueError(f"{name} must lie between {low:.10g} and {high:.10g}, not {number:.10g}")
    return number


def positive(name: str, value: object, most: float = LARGEST, least: float = SMALLEST) -> float:
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, not {number:g}")
    return within(name, number, least, most)


# The chance of a false alarm or a miss. A smaller one could not be told from zero in 1 - chance.
chance = partial(within, low=1e-15, high=0.999)
# The level of an interval or a limit, from even odds to beyond five sigma.
confidence = partial(within, low=0.5, high=0.9999999)
# A relative standard deviation to aim for.
precision = partial(within, low=1e-9, high=1)


def error_rates(false_alarm: object, miss: object) -> tuple[float, float]:
    """The chances of a false alarm and of a miss, which a test must meet together."""
    false_alarm = chance("false_alarm", false_alarm)
    miss = chance("miss", miss)
    if false_alarm + miss >= 1:
        raise ValueError(
            f"false_alarm + miss must be below 1, not {false_alarm:g} + {miss:g}: a random guess "
            "meets such error rates with no data at all"
        )
    return false_alarm, miss


def whole(name: str, value: object, least: int, most: float = math.inf) -> int:
    number = finite(name, value)
    if not number.is_integer() or not least <= number <= most:
        allowed = f"of at least {least}" if most == math.inf else f"from {least} to {most:,.0f}"
        raise ValueError(f"{name} must be a whole number {allowed}, not {value!r}")
    return int(value) if isinstance(value, Integral) else int(number)


def suggestion(word: object, options: Collection[str]) -> str:
    close = difflib.get_close_matches(str(word).lower(), options, n=1)
    return f" Did you mean {close[0]!r}?" if close else ""


def choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        listed = ", ".join(map(repr, options))
        raise ValueError(
            f"{name} must be one of {listed}, not {value!r}.{suggestion(value, options)}"
        )
    return value


def require_dense(samples: int, way_out: str) -> None:
    if samples > MAX_DENSE:
        raise ValueError(
            f"duration / dt is {samples:,} samples, and dense matrices stop at {MAX_DENSE:,}; "
            f"raise dt, shorten the duration, or {way_out}"
        )


def real_array(name: str, values: ArrayLike) -> Array:
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; gaps are not allowed")
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    array = array.astype(float, copy=False)
    _refuse(name, array, ~(np.abs(array) <= LARGEST), f"be finite and below {LARGEST:g} in size")
    return array


def count_array(name: str, values: ArrayLike) -> Array:
    array = real_array(name, values)
    bad = (array < 0) | (array != np.floor(array)) | (array > 2**53)
    _refuse(name, array, bad, "hold whole numbers from 0 to 2**53")
    return array


def _refuse(name: str, array: Array, bad: Array, rule: str) -> None:
    if bad.any():
        index = np.unravel_index(bad.argmax(), bad.shape)
        place = ", ".join(map(str, index))
        raise ValueError(f"{name} must {rule}, but {name}[{place}] is {array[index]:g}")
