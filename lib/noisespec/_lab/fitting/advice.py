"""What to do about a poor fit: a warning that names the symptoms, with values to paste.

Each remedy is tried before it is recommended. A remedy is a `Selection`: first without the lines
and a trend, and then in ever narrower bands. If none passes, the warning suggests a larger model.
See "Remedies" in docs/fitting.md.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy

from ..._model.calculus import TINY
from ..._model.catalogue import SIGNALS
from ..units import one_hertz
from .goodness import POOR_FIT
from .measurement import MAX_EXCLUDED, Measurement, ModeCounts, Range, Selection
from .model import MAX_PARTS
from .search import Search

PASSES = 10 * POOR_FIT  # a remedy is the best of many tries, so it must pass with room to spare
MAX_ROUNDS = 4  # of leaving out lines, since strong ones can hide weaker ones

# The bands that are tried. Finer steps would keep more modes, and cost more fits.
STEPS = np.arange(1, 12)
RISE = 4.0  # of the lower end, in a step
HIGHEST_CUT = 1 / 30  # of the upper end: a signal at zero frequency keeps at least this range
LEAST_MARGIN = 32  # modes on each side of a peak; in fewer, the tests would pass almost anything
# A band holds a part if it reaches this many half widths above the centre, where a peak is down to
# a tenth, and if it starts below this many times the peak's upper half-power point.
TAIL_WIDTHS = 3
START_FACTOR = 8

# Peaks are looked for in bins of whole groups of modes, which widen in proportion to
# BIN_OFFSET + mode. A group's mean scatters by 1/4, so noise comes nowhere near the prominence.
GROUP = 16
BIN_OFFSET = 4 * GROUP
BINS = 300  # at most; each is then a few per cent of its frequency wide
PROMINENCE = 2  # in the logarithm of the level
EMPTY_BIN = 8  # photons that are added to each bin, so that a few stray ones make no peak
SAME_PEAK = 0.05  # relative: a peak within about a bin of a narrow line is that line
LOWEST_BANDS = 2  # a worst excess in these suggests a drift, and elsewhere a resonance

ABOVE_NYQUIST = 1.06  # an open end is printed as this times pi / dt: two digits lose up to 5%
WIDE_RANGE = 20  # a ratio of ends beyond which common decimal places would blur the lower
END_ROUNDING = 0.01  # of a range: how far its ends may move, to print with few digits


def warnings_and_remedy(fit: Search) -> tuple[list[str], Selection | None]:
    """Why the fit should not be trusted, and the selection that the warnings recommend."""
    data = fit.data
    found = fit.verdict.faults()
    remedy = None
    if fit.verdict.p_value < POOR_FIT:
        remedy = None if fit.verdict.fails("jump") else _remedy(fit)
        cause = f"{'; '.join(_symptoms(fit))}. {_advice(fit, remedy)}"
        if isinstance(data, ModeCounts):  # a narrower band would only hide the dark counts
            cause = (
                f"check the dark counts first, since background is {data.background:g} per mode. "
                "A wrong number of dark counts biases the fit, and can look like a line or like "
                "another shape. Measure them with the light blocked, and set background (on the "
                f"command line, --background). If that number is right, then {cause}"
            )
        found.append(f"the model does not describe the data: {cause}")
    elif remedy := _without(fit, _leaking_lines(fit)):
        found.append(
            "a narrow line at an excluded frequency leaks photons into the modes that were fitted. "
            f"Leave out a wider range, with {_options(remedy, data)}."
        )
    return [text + data.about_hertz if "hz" in text.lower() else text for text in found], remedy


def _symptoms(fit: Search) -> Iterator[str]:
    verdict = fit.verdict
    if verdict.fails("bands") or (verdict.fails("line") and not verdict.lines):
        yield "the measured spectrum has another shape than the model's"
    if verdict.lines:
        tallest, *others = verdict.lines
        place = fit.data.with_hertz(tallest * fit.data.spacing, 6)
        more = f", and {len(others)} more" if others else ""
        yield f"there is a narrow line at angular frequency {place}{more}"
    if verdict.fails("slope"):
        yield "the record has a linear trend"
    if verdict.fails("jump"):
        yield f"there is a spike or step at sample {verdict.jump + 1} (counting from 1)"


def _advice(fit: Search, remedy: Selection | None) -> str:
    verdict = fit.verdict
    if verdict.fails("jump"):
        early = 2 * verdict.jump < fit.data.samples
        piece = f"{verdict.jump + 1}:" if early else f":{verdict.jump - 1}"
        return (
            "A spike or step affects every frequency, so no band avoids it. Correct that sample, "
            f"or fit only the longer side of it, record[{piece}]."
        )

    if remedy:
        advice = f"The fit passes its checks with {_options(remedy, fit.data)}."
        if remedy.band and (larger := _model_of_every_peak(fit)):
            advice += f" To fit every peak at once, try {larger}."
        return advice

    ideas = []
    if without_lines := _without(fit, verdict.lines):
        ideas.append(f"begin with {_options(without_lines, fit.data)}")
    if fit.model.fixed:
        ideas.append("check the values that you gave")
    extra = "ou" if verdict.residual.argmax() < LOWEST_BANDS else "oscillator"
    ideas.append(f"try {_model_of_every_peak(fit) or _model_with(fit, [extra]) or 'another model'}")
    return f"No narrower band was found in which the fit passes: {', or '.join(ideas)}."


def _remedy(fit: Search) -> Selection | None:
    """Leave out lines and a trend, and then narrow the band, until the fit passes."""
    for _ in range(MAX_ROUNDS):
        before = fit
        fit = _refit(fit, _without(fit, fit.verdict.lines)) or fit
        fit = _refit(fit, _without(fit, _leaking_lines(fit))) or fit
        selection = fit.data.selection
        if fit.data.can_detrend and not (_passes(fit) or fit.verdict.lines or selection.detrend):
            detrended = _refit(fit, replace(selection, detrend=True))
            if detrended and (_passes(detrended) or fit.verdict.fails("slope")):
                fit = detrended
        if _passes(fit):
            return fit.data.selection
        if fit is before:
            break

    for bands in _narrowing_bands(fit):
        tries = (_in_band(fit, band) for band in bands)
        first = next(filter(_passes, tries), None)
        if first and _holds_the_signal(first):
            # The first band to pass can still hold a bias too small for the tests to see.
            safer = next(tries, None)
            if safer and _passes(safer) and _holds_the_signal(safer):
                return safer.data.selection
            return first.data.selection
    return None


def _refit(fit: Search, selection: Selection | None) -> Search | None:
    if selection is None:
        return None
    try:
        return Search(replace(fit.data, selection=selection), fit.model, fit.sigmas, quick=True)
    except ValueError:  # too few modes are left
        return None


def _in_band(fit: Search, band: Range) -> Search | None:
    return _refit(fit, replace(fit.data.selection, band=band))


def _passes(fit: Search | None) -> bool:
    return fit is not None and fit.verdict.p_value > PASSES


def _centres(fit: Search) -> list[float]:
    """The angular frequency at which each part peaks."""
    return [fit.best.point[part.frequency] if part.frequency else 0.0 for part in fit.model.parts]


def _holds_the_signal(fit: Search) -> bool:
    """Any model passes in a band that misses the signal, or that sees only its flat top."""
    low, high = fit.data.selection.band or (0, math.inf)
    half_widths = (1 / fit.memory(part) for part in fit.model.parts)
    return not fit.absent and all(
        low < START_FACTOR * (centre + half_width) and centre + TAIL_WIDTHS * half_width < high
        for centre, half_width in zip(_centres(fit), half_widths, strict=True)
    )


def _narrowing_bands(fit: Search) -> Iterator[list[Range]]:
    """Series of bands to try, each from the widest to the narrowest."""
    data = fit.data
    fitted = _centres(fit)
    low, given_high = data.selection.band or (0.0, math.inf)
    high = min(given_high, data.nyquist)

    # Against a drift, raise the lower end, up to half of the lowest peak's frequency. These bands
    # keep the most modes, so they are slow to try: do so only if the last of them passes.
    cuts = max(low, data.spacing / 2) * RISE**STEPS
    highest_cut = min(fitted) / 2 or HIGHEST_CUT * high
    rising = [(float(f"{cut:.2g}"), given_high) for cut in cuts[cuts < highest_cut]]
    if rising and _passes(_in_band(fit, rising[-1])):
        yield rising

    def closing_in(centres: list[float]) -> list[Range]:
        """Bands about all these frequencies, whose margin halves at each step."""
        first = min(centres)
        last = max(centres)
        margins = max(first - low, high - last) / 2.0**STEPS
        bands = [
            (max(low, first - margin), min(high, last + margin))
            for margin in margins[margins > LEAST_MARGIN * data.spacing]
        ]
        # If the fit peaks outside the given band, the narrowest of these are empty.
        return [_rounded(start, stop) for start, stop in bands if start < stop]

    # A poor fit may lie between the real peaks, so try the spectrum's tallest before its own.
    if tallest := _peaks(data)[: np.count_nonzero(fitted)]:
        yield closing_in(tallest + [centre for centre in fitted if not centre])
    yield closing_in(fitted)


def _peaks(data: Measurement) -> list[float]:
    """The angular frequencies of the binned spectrum's clear peaks, the tallest first."""
    energy = data.modes.rows[0]
    edges = np.geomspace(BIN_OFFSET, energy.size + BIN_OFFSET, BINS).astype(int)
    edges = np.unique(edges // GROUP * GROUP) - BIN_OFFSET
    totals = np.add.reduceat(energy[: edges[-1]], edges[:-1])
    level = np.log((totals + EMPTY_BIN * data.quantum + TINY) / np.diff(edges))
    tops, _ = scipy.signal.find_peaks(level, prominence=PROMINENCE)
    bins = (slice(edges[top], edges[top + 1]) for top in tops[np.argsort(-level[tops])])
    return [data.spacing * np.average(data.index[own], weights=energy[own] + TINY) for own in bins]


def _line_reach(fit: Search, mode: int) -> int:
    return fit.verdict.line_reach(mode, fit.likelihood.level(fit.best.point))


def _leaking_lines(fit: Search) -> list[int]:
    """The lines that are left out with less than half of the room that they need."""
    return [
        mode
        for mode in fit.verdict.left_out_lines()
        if np.abs(fit.data.index - mode).min() < _line_reach(fit, mode) / 2
    ]


def _without(fit: Search, lines: list[int]) -> Selection | None:
    """The fit's selection, without the lines at these modes. None if there are none."""
    if not lines:
        return None
    data = fit.data
    ranges = list(data.selection.exclude)
    for mode in lines:
        reach = _line_reach(fit, mode) + 0.5  # it ends between two modes
        ranges.append(_rounded(max(mode - reach, 0) * data.spacing, (mode + reach) * data.spacing))
    joined: list[Range] = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1]:
            low, earlier_high = joined.pop()
            high = max(high, earlier_high)
        joined.append((low, high))
    return replace(data.selection, exclude=tuple(joined[:MAX_EXCLUDED]))


def _rounded(low: float, high: float) -> Range:
    """To the fewest decimal places that move neither end by more than END_ROUNDING."""
    places = -math.floor(math.log10(2 * END_ROUNDING * (high - low)))
    return round(float(low), places), round(float(high), places)


def _model_of_every_peak(fit: Search) -> str | None:
    """The option for a model with an oscillator for each broad peak, if this one has too few."""
    lines = fit.data.spacing * np.array(fit.verdict.lines)
    broad = sum(all(abs(peak / lines - 1) > SAME_PEAK) for peak in _peaks(fit.data))
    return _model_with(fit, ["oscillator"] * (broad - np.count_nonzero(_centres(fit))))


def _model_with(fit: Search, extra: list[str]) -> str | None:
    """The option for this model and the `extra` kinds of part, if text can say it."""
    kinds = {kind: name for name, kind in SIGNALS.items()}
    parts = fit.model.parts
    # Text can name only the built-in signals. A subclass may have another spectrum.
    nameable = all(type(part.template) in kinds for part in parts)
    if not extra or len(parts) + len(extra) > MAX_PARTS or not nameable:
        return None

    terms = {}
    for part in parts:
        label = part.prefix[:-1].replace(".", "_") or "part1"
        terms[label] = kinds[type(part.template)]
        if held := [f"{n.removeprefix(part.prefix)}={x:.12g}" for n, x in part.fixed.items()]:
            terms[label] += f"({', '.join(held)})"
    number = 2
    for kind in extra:
        while f"part{number}" in terms:
            number += 1
        terms[f"part{number}"] = kind
    text = " + ".join(map("=".join, terms.items()))
    return f'signal="{text}" (on the command line, --signal "{text}")'


def _options(selection: Selection, data: Measurement) -> str:
    """A selection as arguments, and as flags."""

    def angular(ends: Range) -> str:
        low, high = ends
        if high == math.inf:  # which Python would not take as it prints
            high = float(f"{ABOVE_NYQUIST * data.nyquist:.2g}")
        return f"({low:.12g}, {high:.12g})"

    def hertz(ends: Range) -> str:
        low, high = (end / one_hertz(data.time_unit) for end in ends)
        if high > WIDE_RANGE * low:
            return f"{low:.3g} {high:.3g}"
        return "{:.12g} {:.12g}".format(*_rounded(low, high))

    arguments = []
    flags = []
    if selection.band:
        arguments.append(f"band={angular(selection.band)}")
        flags.append(f"--band-hz {hertz(selection.band)}")
    if selection.exclude:
        arguments.append(f"exclude=[{', '.join(map(angular, selection.exclude))}]")
        flags += [f"--exclude-hz {hertz(ends)}" for ends in selection.exclude]
    if selection.detrend:
        arguments.append("detrend=True")
        flags.append("--detrend")
    return f"{', '.join(arguments)} (on the command line, {' '.join(flags)})"
