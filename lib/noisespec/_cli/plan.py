"""``noisespec plan``: turns flags into a call of `plan`, and prints the plan or its JSON."""

import argparse
import math
import warnings
from dataclasses import replace
from typing import Any

from .._lab.planning import plan
from .._model import checks
from .._model.catalogue import named_signal
from .._model.experiment import Experiment
from .._model.sampling import CoarseStepWarning
from .._model.signals import Signal
from .._readouts.counting.filtered import FilteredCounter
from ..detection import FIVE_SIGMA
from . import SIGNAL_PARAMETERS, Flags, add_model_options, add_numbers, given, print_json

EXAMPLES = """examples:
  noisespec plan --variance 1e-20 --rate 1e6 --flux 1e24 --precision 0.1
  noisespec plan --snr 0.01 --detect --squeezing 10 --efficiency 0.9 --counter-efficiency 0.6
  noisespec plan --snr 0.01 --detect --cavities 4 --offset 3 --linewidth 2 --carrier 1e-5"""


# Flags that take a number, with their help. One that is left out has the library's default.
QUESTION = {
    "duration": "find the precision that each readout reaches after this time",
    "precision": "find the time to reach this relative precision: 0.1 is ten percent",
    "false_alarm": "find the time to detect, with this chance of a false alarm",
    "miss": "find the time to detect, with this chance of missing the signal (default: 0.05)",
    "dt": "the time between samples (default: continuous)",
}
LIGHT = {
    "squeezing": "the squeezing of the light in decibels, before any loss",
    "counter_efficiency": "the efficiency of the spectrometer or filter and the photon counter: "
    "for counting alone, and after any unsqueezer",
}
TUNING = {  # each can be given in hertz instead
    "offset": "the angular frequency from the carrier to the passband's centre",
    "linewidth": "each cavity's full width at half maximum, as an angular frequency",
}
STRAY_COUNTS = {
    "dark_rate": "the detector's dark counts per unit time",
    "carrier": "the fraction of the flux that reaches the filter as carrier",
}


def register(commands: Any) -> None:
    """Add the command, with the flags of the question, the signal, the light and the filter."""
    summary = "compare homodyne detection and photon counting for your experiment"
    parser = commands.add_parser(
        "plan",
        help=summary,
        description=f"{summary.capitalize()}. Use any consistent units.",
        epilog=EXAMPLES,
    )
    parser.set_defaults(run=run)
    _add_question(parser)
    parser.add_argument(
        "--snr", type=float, help="the paper's signal-to-noise ratio C, in place of the flux"
    )
    add_numbers(add_model_options(parser, "signal"), LIGHT)
    _add_counter(parser.add_argument_group("a further row, for one detector behind a passband"))


def _add_question(flags: Flags) -> None:
    add_numbers(flags, QUESTION)
    flags.add_argument(
        "--detect", action="store_true", help="find the time to a five-sigma detection"
    )
    flags.add_argument(
        "--wrt",
        metavar="NAME",
        help="the parameter to measure, or the part to detect, such as line.variance",
    )
    flags.add_argument(
        "--unknown",
        default="",
        metavar="NAMES",
        help="other unknown parameters, such as rate or a,b",
    )


def _add_counter(flags: Flags) -> None:
    flags.add_argument(
        "--cavities", type=int, help="the number of filter cavities in series; 0 is a bare detector"
    )
    for name, meaning in TUNING.items():
        either = {name: meaning, f"{name}_hz": "the same in hertz; times are then in seconds"}
        add_numbers(flags.add_mutually_exclusive_group(), either)
    add_numbers(flags, STRAY_COUNTS)


def run(options: argparse.Namespace) -> None:
    signal, flux = _signal_and_flux(options)
    if options.detect and options.false_alarm is None:
        options.false_alarm = FIVE_SIGMA
    with warnings.catch_warnings(action="ignore", category=CoarseStepWarning):  # a note says it
        result = plan(
            signal,
            flux,
            unknown=tuple(options.unknown.replace(",", " ").split()),
            counter=_counter(options),
            **given(options, *QUESTION, *LIGHT, "wrt", "efficiency", "background"),
        )
    if given(options, "offset_hz", "linewidth_hz"):
        result = replace(result, time_unit="seconds")
    elif options.snr and options.signal == "ou":
        result = replace(result, time_unit="units of 1 / rate, as in the paper")
    if options.json:
        print_json(vars(result))
    else:
        print(result)


def _signal_and_flux(options: argparse.Namespace) -> tuple[Signal, float]:
    """In the paper's units from --snr, or else in the user's own."""
    if options.snr is not None:
        if given(options, "flux", *SIGNAL_PARAMETERS):
            raise ValueError("--snr sets the signal and the flux; give either it or them")
        paper = Experiment.from_snr(options.snr, duration=1.0, signal=options.signal)
        return paper.signal, paper.flux
    if options.flux is None:
        raise ValueError("give --flux and the signal's parameters, or --snr for the paper's units")
    return named_signal(options.signal, **given(options, *SIGNAL_PARAMETERS)), options.flux


def _counter(options: argparse.Namespace) -> FilteredCounter | None:
    """The filtered counter, if any of its flags was given."""
    settings = given(options, "cavities", *TUNING, *STRAY_COUNTS)
    for name, hertz in given(options, "offset_hz", "linewidth_hz").items():
        checks.within(name, hertz, 0, checks.LARGEST)  # so that an error quotes what was typed
        settings[name.removesuffix("_hz")] = math.tau * hertz
    if settings and options.cavities is None:
        raise ValueError("a filtered counter needs --cavities too; 0 is a bare detector")
    return FilteredCounter(**settings) if settings else None
