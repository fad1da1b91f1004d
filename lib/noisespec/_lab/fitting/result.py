"""The outcome of a fit, and how it prints."""

import math
from dataclasses import dataclass, field
from typing import Any

from ..._montecarlo.results import Interval
from .. import table
from ..units import one_hertz
from .goodness import BandedSpectrum
from .model import FREQUENCIES
from .selection import Range


@dataclass(frozen=True)
class Fit:
    """What :func:`fit` returns. Printing it gives a table.

    Attributes:
        readout: ``"homodyne"`` or ``"counting"``.
        samples: The number of samples in the observation.
        dt: The time between them.
        estimates: Each fitted parameter by name. If a variance is 0, nothing is learnt about
            that signal's other parameters, and they are None.
        intervals: Their profile-likelihood intervals. An end that the data leave open is 0 or
            infinite. A variance interval that starts at 0 is an upper limit.
        level: The intervals' confidence level.
        known: The parameters that were held fixed.
        mean: The mean removed from a homodyne record, or None for counts.
        likelihood: ``"exact"`` or ``"debiased Whittle"``.
        log_likelihood: Its logarithm at the maximum. For a record it is the restricted
            likelihood, so compare only fits with the same band, exclude and detrend.
        p_value: The chance of a fit this poor if the model is right. It errs on the high side.
        notes: What was done to the data, and how to read the result.
        warnings: Why the result should not be trusted. Empty if the model passes its checks.
        spectrum: Arrays ``omega``, ``measured``, ``fitted`` and ``residual``, one entry a band.
        band: As given to :func:`fit`.
        exclude: Likewise.
        detrend: Likewise.
        modes: The number of Fourier modes that were fitted.
        remedy: If a warning recommends ``band``, ``exclude`` and ``detrend``, their values, to be
            passed on as ``fit(..., **result.remedy)``. Otherwise None.
        time_unit: The unit of ``dt``, or None if it is not known. Rates and angular frequencies
            are per this unit.
    """

    readout: str
    samples: int
    dt: float
    estimates: dict[str, float | None]
    intervals: dict[str, Interval]
    level: float
    known: dict[str, float]
    mean: float | None
    likelihood: str
    log_likelihood: float
    p_value: float
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    spectrum: BandedSpectrum = field(repr=False, compare=False)
    band: Range | None = None
    exclude: tuple[Range, ...] = ()
    detrend: bool = False
    modes: int = 0
    remedy: dict[str, Any] | None = None
    time_unit: str | None = None

    def __str__(self) -> str:
        return report(self, hertz=False)


def in_hertz(result: Fit) -> dict[str, Any]:
    """Each rate, frequency and range, in hertz."""

    def divided(value: Any) -> Any:
        if isinstance(value, tuple):
            return [divided(each) for each in value]
        return None if value is None else value / one_hertz(result.time_unit)

    found: dict[str, Any] = {
        key: {n: divided(v) for n, v in values.items() if n.rpartition(".")[2] in FREQUENCIES}
        for key in ("estimates", "intervals", "known")
        for values in [getattr(result, key)]
    }
    return found | {"band": divided(result.band), "exclude": divided(result.exclude)}


def report(result: Fit, hertz: bool) -> str:
    def rows(values: dict[str, Any]) -> dict[str, tuple[str, str]]:
        estimates, intervals = values["estimates"], values["intervals"]
        found = {name: _describe(estimates[name], ends) for name, ends in intervals.items()}
        return found | {
            name: (f"{value:.6g}", "(given)") for name, value in values["known"].items()
        }

    def span(ends: Range) -> str:
        low, high = ends
        angular = f"{low:.8g} to {high:.8g}"
        scale = one_hertz(unit)
        return f"{angular} ({low / scale:.8g} to {high / scale:.8g} Hz)" if hertz else angular

    unit = result.time_unit
    plain, divided = rows(vars(result)), rows(in_hertz(result))
    columns = {
        "": list(plain),
        "estimate": [estimate for estimate, _ in plain.values()],
        f"{100 * result.level:g}% interval": [interval for _, interval in plain.values()],
    }
    if hertz:
        columns["in hertz"] = [
            f"{divided[name][0]} Hz, {divided[name][1]}".replace(", (given)", "")
            if name in divided and plain[name][0] != "undetermined"
            else ""
            for name in plain
        ]
    step = f"{result.dt:.6g} {unit or ''}".strip()
    lines = [f"{result.samples:,} samples, dt = {step}, {result.likelihood} likelihood."]
    if unit:
        lines.append(f"Rates, angular frequencies and any flux are per {unit}.")
    if result.band or result.exclude:
        inside = f" from {span(result.band)}" if result.band else ""
        without = f", without {', '.join(map(span, result.exclude))}" if result.exclude else ""
        lines.append(f"Fitted {result.modes:,} modes{inside}{without}.")
    lines += [f"Goodness of fit: p = {result.p_value:.2g}.", *result.notes]
    return "\n".join([table(columns), "", *lines, *(f"Warning: {w}" for w in result.warnings)])


def _describe(estimate: float | None, interval: Interval) -> tuple[str, str]:
    """An estimate and its interval, with the digits that the interval's width warrants."""
    low, high = interval
    size = max(abs(low), abs(high)) / (high - low) if 0 < high - low < math.inf else 1
    digits = max(3, 2 + math.ceil(math.log10(size)))
    value = "undetermined" if estimate is None else f"{estimate:.{digits}g}"
    open_below = low in (0, -math.inf)
    if high == math.inf:
        return value, "unconstrained" if open_below else f"above {low:.{digits}g}"
    if open_below:
        return value, f"below {high:.{digits}g} (upper limit)"
    return value, f"{low:.{digits}g} to {high:.{digits}g}"
