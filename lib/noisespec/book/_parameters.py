"""Every chapter parameter: its meaning, the forms it may arrive in, and its limits."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from .._model import checks
from .._model.catalogue import named_signal, parse_signal
from .._model.experiment import MAX_BACKGROUND, rounded_duration
from .._model.signals import estimated
from .._model.sum import Sum
from .._readouts.counting import MAX_PHOTONS

Converter = Callable[[str, Any], Any]


def _parsed(value: Any) -> Any:
    """YAML reads 1e-3 as text, and a command line gives nothing else."""
    if not isinstance(value, str):
        return value
    for kind in (int, float):
        try:
            return kind(value)
        except ValueError:
            continue
    return value


def _number(low: float, high: float) -> Converter:
    def convert(name: str, value: Any) -> float:
        number = checks.positive(name, _parsed(value)) if low > 0 else _parsed(value)
        return checks.within(name, number, low, high)

    return convert


def _whole(least: int, most: float) -> Converter:
    return lambda name, value: checks.whole(name, _parsed(value), least, most)


def _items(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [part for part in re.split(r"[,\s]+", value.strip("[]() ")) if part]
    return list(value) if isinstance(value, list | tuple | range | np.ndarray) else [value]


def _several(low: float, high: float, most: int) -> Converter:
    def convert(name: str, value: Any) -> list[float]:
        values = _items(value)
        if not 1 <= len(values) <= most:
            raise ValueError(f"{name} must hold from 1 to {most} values, not {len(values)}")
        return sorted({_number(low, high)(name, each) for each in values})

    return convert


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Path) or "\0" in str(value):
        raise ValueError(f"{name} must be text, not {value!r}")
    return str(value)


def _file(name: str, value: Any) -> str:
    if not Path(_text(name, value)).expanduser().is_file():
        raise ValueError(f"{name} must be an existing file, not {value!r}")
    return str(value)


def _scheduler(name: str, value: Any) -> str:
    if not find_spec("distributed"):
        raise ValueError(f"{name} needs Dask, the optional extra: pip install distributed")
    return _text(name, value)


def _one_of(options: Collection[str]) -> Converter:
    return lambda name, value: checks.choice(name, value, options)


def _signal(name: str, value: Any) -> str:
    parse_signal(value)
    return " ".join(value.split())


def _names(name: str, value: Any) -> list[str]:
    return [] if value is None else [_text(name, each) for each in _items(value)]


def _switch(name: str, value: Any) -> bool:
    words = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
    if str(value).lower() not in words:
        raise ValueError(f"{name} must be true or false, not {value!r}")
    return words[str(value).lower()]


def _named_numbers(name: str, value: Any) -> dict[str, float]:
    if isinstance(value, str):
        pairs = [re.split("[=:]", part) for part in value.strip("{} ").split(",") if part.strip()]
        value = dict(pairs) if all(len(pair) == 2 for pair in pairs) else value
    if not isinstance(value, dict):
        raise ValueError(f"{name} must look like rate=2,noise=0.1, not {value!r}")
    return {str(k).strip(): checks.finite(f"{name} {k}", _parsed(v)) for k, v in value.items()}


def _ranges(name: str, value: Any) -> list[tuple[float, float]]:
    ranges = value.split(";") if isinstance(value, str) else value
    if not isinstance(ranges, list | tuple) or not ranges:
        raise ValueError(f"{name} must look like 49,51;99,101, not {value!r}")
    if not isinstance(value, str) and not any(isinstance(each, list | tuple) for each in ranges):
        ranges = [ranges]
    return sorted(_range(name, each) for each in ranges)


def _range(name: str, value: Any) -> tuple[float, float]:
    ends = _items(value)
    if len(ends) != 2:
        raise ValueError(f"{name} must be a range such as 10,20, not {value!r}")
    low, high = (_number(0, np.inf)(name, end) for end in ends)
    if not low < high:
        raise ValueError(f"{name} must give its lower end first, not {value!r}")
    return low, high


@dataclass(frozen=True)
class Parameter:
    convert: Converter
    meaning: str


_POSITIVE = _number(checks.SMALLEST, checks.LARGEST)
PARAMETERS = {
    "snrs": Parameter(_several(1e-6, 1e6, 12), "values of the signal-to-noise ratio C"),
    "durations": Parameter(_several(1e-4, 1e12, 500), "observation times T, in units of 1 / rate"),
    "dt": Parameter(_POSITIVE, "the time between samples"),
    "trials": Parameter(_whole(10, 1e8), "simulated experiments for each point"),
    "seed": Parameter(_whole(0, 2**63), "the seed of the random numbers"),
    "variances": Parameter(_several(1e-30, 1e30, 12), "true variances to compare"),
    "scheduler": Parameter(_scheduler, "the address of a Dask scheduler to run the trials on"),
    "checkpoint": Parameter(_text, "a folder that keeps finished points, to resume a long run"),
    "signal": Parameter(_signal, "ou, oscillator(frequency=10, damping=0.1), or a sum with +"),
    "variance": Parameter(_POSITIVE, "the signal's variance, in radians squared"),
    "rate": Parameter(_POSITIVE, "the OU signal's decay rate"),
    "frequency": Parameter(_POSITIVE, "an oscillator's angular frequency"),
    "damping": Parameter(_POSITIVE, "an oscillator's energy decay rate"),
    "flux": Parameter(_POSITIVE, "photons per unit time"),
    "duration": Parameter(_POSITIVE, "the observation time, in your own unit"),
    "precision": Parameter(_number(1e-9, 1), "the target relative precision: 0.1 is a tenth"),
    "efficiency": Parameter(_number(1e-9, 1), "the fraction of the photons that is detected"),
    "counter_efficiency": Parameter(
        _number(1e-9, 1), "the fraction detected after any unsqueezer, for counting alone"
    ),
    "cavities": Parameter(_whole(0, np.inf), "filter cavities before the counter; 0 is none"),
    "offset": Parameter(_number(0, checks.LARGEST), "the filter's angular offset from the carrier"),
    "linewidth": Parameter(_POSITIVE, "each filter cavity's angular linewidth"),
    "dark_rate": Parameter(_number(0, checks.LARGEST), "the counter's dark counts per unit time"),
    "carrier": Parameter(_number(0, 1), "the fraction of the carrier that reaches the filter"),
    "background": Parameter(_number(0, MAX_BACKGROUND), "dark counts per mode"),
    "squeezing": Parameter(_number(0, 40), "squeezing in decibels, before any loss"),
    "wrt": Parameter(_text, "the parameter to measure, such as variance or line.variance"),
    "unknown": Parameter(_names, "other parameters to find from the same data, as rate,damping"),
    "efficiencies": Parameter(_several(1e-9, 1, 12), "detection efficiencies to compare"),
    "backgrounds": Parameter(_several(0, MAX_BACKGROUND, 12), "dark counts per mode to compare"),
    "false_alarm": Parameter(_number(1e-12, 0.5), "the chance of claiming a signal that is absent"),
    "miss": Parameter(_number(1e-9, 0.5), "the chance of missing a signal that is there"),
    "level": Parameter(_number(0.5, 1 - 1e-9), "the confidence level of an upper limit"),
    "record": Parameter(_file, "your own data file; without it a record is simulated"),
    "readout": Parameter(
        _one_of(("homodyne", "counting")), "the file's kind: homodyne or counting"
    ),
    "column": Parameter(_text, "the file's data column: a heading, or a position from 1"),
    "known": Parameter(_named_numbers, "parameters to hold fixed in the fit, as rate=2,noise=0.1"),
    "band": Parameter(_range, "the angular frequencies to fit, as 10,20"),
    "band_hz": Parameter(_range, "the same in hertz"),
    "exclude": Parameter(_ranges, "angular frequencies to leave out of the fit, as 49,51;99,101"),
    "exclude_hz": Parameter(_ranges, "the same in hertz"),
    "detrend": Parameter(_switch, "true to allow for a linear drift in the record"),
}
OPTIONAL = {"scheduler", "checkpoint", "record", "column", "frequency", "damping"}
OPTIONAL |= {"band", "band_hz", "exclude", "exclude_hz", "cavities", "linewidth"}
# In a whole book these mean the reader's laboratory, and leave the other chapters' cases alone.
LABORATORY = {"signal", "variance", "rate", "frequency", "damping", "flux", "duration"}
LABORATORY |= {"efficiency", "background", "squeezing", "precision", "wrt", "unknown"}
LABORATORY |= {"counter_efficiency", "cavities", "offset", "linewidth", "dark_rate", "carrier"}
# What the fitting chapter takes only along with a file.
DESCRIBE_A_RECORD = ("readout", "column", "signal", "flux", "duration", "efficiency", "background")

# Chapters that simulate whole records, or use the exact counting likelihood, stop sooner.
MAX_SNR = dict.fromkeys(("theory", "exact_counting", "exact_estimation"), 1000)
MAX_SAMPLES = dict.fromkeys((*MAX_SNR, "eigenmodes"), 100_000)
MIN_DT, MAX_DT = 1e-4, 1.0


def require_known(name: str, options: Collection[str], owner: str) -> None:
    if name not in options:
        raise ValueError(
            f"{name!r} is not a parameter of {owner}.{checks.suggestion(name, options)} "
            f"The parameters are {', '.join(options)}."
        )


def validate(chapter: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The values that the chapter will use."""
    optional = OPTIONAL | ({"dt", "flux", "duration"} if chapter == "fitting" else set())
    values: dict[str, Any] = {
        name: None if name in optional and value in (None, "") else _convert(name, value)
        for name, value in given.items()
    }
    if "snrs" in values and max(values["snrs"]) > MAX_SNR.get(chapter, np.inf):
        raise ValueError(f"snrs must be at most {MAX_SNR[chapter]}, not {max(values['snrs']):g}")
    if "durations" in values and "dt" in values:
        _round_durations(chapter, values)
    if {"snrs", "durations", "trials"} <= values.keys():
        product = values["snrs"][-1] * values["durations"][-1]
        checks.within(
            "the largest of snrs times the longest of durations", product, 0, 8 * MAX_PHOTONS
        )
    if chapter == "planning":
        _check_laboratory(values)
    if chapter == "fitting" and not values["record"]:
        _require_no_description(values)
    if values.get("dt") and not values.get("record"):
        checks.within("dt", values["dt"], MIN_DT, MAX_DT)
    return values


def _convert(name: str, value: Any) -> Any:
    return PARAMETERS[name].convert(name, value) if name in PARAMETERS else value


def _round_durations(chapter: str, values: dict[str, Any]) -> None:
    dt = values["dt"]
    values["durations"] = sorted({rounded_duration(each, dt) for each in values["durations"]})
    longest, limit = values["durations"][-1], MAX_SAMPLES.get(chapter, np.inf)
    if round(longest / dt) > limit:
        raise ValueError(
            f"durations must be at most {limit:,} samples, which is {limit * dt:g} at "
            f"dt = {dt:g}, not {longest:g}"
        )


def _check_laboratory(values: dict[str, Any]) -> None:
    shape = {name: values[name] for name in ("variance", "rate", "frequency", "damping")}
    template, given = parse_signal(values["signal"])
    for name in ("variance", "rate"):  # which always have a default
        if name in given or name not in template.parameters or isinstance(template, Sum):
            del shape[name]
    signal = named_signal(values["signal"], **shape)
    estimated(signal, values.get("wrt", "variance"), values.get("unknown", ()))


def _require_no_description(values: dict[str, Any]) -> None:
    plain = {"readout": "homodyne", "signal": "ou", "efficiency": 1, "background": 0}
    for name in DESCRIBE_A_RECORD:
        if values[name] != plain.get(name):
            raise ValueError(f"{name} describes your own file, so it needs record too")
