"""Warnings that say what to do, with values to paste."""

import math
from collections.abc import Iterator

from ..._model.catalogue import SIGNALS
from ..units import one_hertz
from .attempt import Attempt
from .digitiser import clipping, constant_ends, quantisation
from .goodness import POOR_FIT
from .measurement import Measurement
from .model import MAX_PARTS
from .remedies import mended, peaks, without_leaks, without_lines
from .selection import Range, Selection, rounded


def warnings_and_remedy(fit: Attempt) -> tuple[list[str], Selection | None]:
    data, verdict = fit.data, fit.verdict
    found, remedy = [], None
    if not data.counting:
        faults = (
            constant_ends(data.values),
            clipping(data.values),
            quantisation(data.values, verdict.least_level),
        )
        found = [fault for fault in faults if fault]
    if verdict.p_value < POOR_FIT:
        if verdict.fails("jump"):
            early = 2 * verdict.jump < data.samples
            piece = f"{verdict.jump + 1}:" if early else f":{verdict.jump - 1}"
            advice = (
                f"No band avoids that: mend the sample, or fit the longer side, record[{piece}]."
            )
        elif remedy := mended(fit):
            advice = f"It passes its checks with {_options(remedy, data)}."
            if remedy.band and (larger := _with_every_peak(fit)):
                advice += f" To fit every peak at once, try {larger}."
        else:
            advice = _without_remedy(fit)
        found.append(f"the model does not describe the data: {'; '.join(_symptoms(fit))}. {advice}")
    elif data.counting and (remedy := without_leaks(fit)):
        found.append(
            "a line that is left out leaks photons into the modes that were fitted. Leave out "
            f"more, with {_options(remedy, data)}."
        )
    return [text + data.about_hertz if "hz" in text.lower() else text for text in found], remedy


def _symptoms(fit: Attempt) -> Iterator[str]:
    verdict = fit.verdict
    if verdict.fails("shape") or (verdict.fails("line") and not verdict.lines):
        yield "the spectrum has another shape"
    if verdict.lines:
        omega, others = verdict.lines[0] * fit.data.spacing, len(verdict.lines) - 1
        line = f"there is a narrow line at angular frequency {fit.data.with_hertz(omega, 6)}"
        yield line + f", and {others} more" * bool(others)
    if verdict.fails("slope"):
        yield "there is a trend"
    if verdict.fails("jump"):
        yield f"there is a spike or step at sample {verdict.jump + 1} (counting from 1)"


def _without_remedy(fit: Attempt) -> str:
    ideas = []
    if fit.verdict.lines:
        ideas.append(f"begin with {_options(without_lines(fit), fit.data)}")
    if fit.model.fixed or fit.data.counting:
        ideas.append("check the background" if fit.data.counting else "check the values given")
    extra = "ou" if fit.verdict.spectrum.residual.argmax() < 2 else "oscillator"
    larger = _with_every_peak(fit) or _adding(fit, [extra])
    ideas.append(f"try {larger or 'another model'}")
    return f"No band that was tried mends it: {', or '.join(ideas)}."


def _with_every_peak(fit: Attempt) -> str | None:
    have = sum(bool(part.frequency) for part in fit.model.parts)
    omegas = [line * fit.data.spacing for line in fit.verdict.lines]
    broad = [p for p in peaks(fit.kept) if all(abs(p / omega - 1) > 0.05 for omega in omegas)]
    return _adding(fit, ["oscillator"] * (len(broad) - have))


def _adding(fit: Attempt, extra: list[str]) -> str | None:
    kinds, parts = {kind: name for name, kind in SIGNALS.items()}, fit.model.parts
    # Text can name only the built-in signals. A subclass may have another spectrum.
    nameable = all(type(part.template) in kinds for part in parts)
    if not extra or len(parts) + len(extra) > MAX_PARTS or not nameable:
        return None
    named = {}
    for part in parts:
        held = [name for name in part.names if name in fit.model.fixed]
        values = ", ".join(f"{n.rpartition('.')[2]}={fit.model.fixed[n]:.12g}" for n in held)
        label = part.prefix[:-1].replace(".", "_") or "part1"
        named[label] = kinds[type(part.template)] + f"({values})" * bool(held)
    labels = (label for k in range(2, 3 * MAX_PARTS) if (label := f"part{k}") not in named)
    text = " + ".join(map("=".join, [*named.items(), *zip(labels, extra, strict=False)]))
    return f'signal="{text}" (on the command line, --signal "{text}")'


def _options(selection: Selection, data: Measurement) -> str:
    """As arguments, and as flags."""
    above_all = float(f"{1.06 * math.pi / data.dt:.2g}")

    def pair(ends: Range) -> str:
        return f"({ends[0]:.12g}, {above_all if ends[1] == math.inf else ends[1]:.12g})"

    def hertz(ends: Range) -> str:
        low, high = (end / one_hertz(data.time_unit) for end in ends)
        if high > 20 * low:
            return f"{low:.3g} {high:.3g}"
        return "{:.12g} {:.12g}".format(*rounded(low, high))

    arguments, flags = [], []
    if selection.band:
        arguments.append(f"band={pair(selection.band)}")
        flags.append(f"--band-hz {hertz(selection.band)}")
    if selection.exclude:
        arguments.append(f"exclude=[{', '.join(map(pair, selection.exclude))}]")
        flags += [f"--exclude-hz {hertz(ends)}" for ends in selection.exclude]
    if selection.detrend:
        arguments.append("detrend=True")
        flags.append("--detrend")
    return f"{', '.join(arguments)} (on the command line, {' '.join(flags)})"
