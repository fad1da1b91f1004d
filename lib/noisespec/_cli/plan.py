"""``noisespec plan``: turns flags into a call of `plan`, and prints the table or its JSON."""

import argparse
import math
import warnings
from typing import Any

from .._lab.planning import plan
from .._model import checks
from .._model.catalogue import named_signal
from .._model.experiment import Experiment
from .._model.sampling import CoarseStepWarning
from .._model.signals import Signal
from .._readouts.counting.filtered import FilteredCounter
from ..detection import FIVE_SIGMA
from .common import SIGNAL_PARAMETERS, add_model_options, print_json

EXAMPLES = """examples:
  noisespec plan --variance 1e-20 --rate 1e6 --flux 1e24 --precision 0.1
  noisespec plan --snr 0.01 --detect --squeezing 10 --efficiency 0.9 --counter-efficiency 0.6
  noisespec plan --snr 0.01 --detect --cavities 4 --offset 3 --linewidth 2 --carrier 1e-5"""


def register(commands: Any) -> None:
    summary = "compare homodyne detection and photon counting for your experiment"
    parser = commands.add_parser(
        "plan",
        help=summary,
        description=f"{summary.capitalize()}. Use any consistent units.",
        epilog=EXAMPLES,
    )
    parser.set_defaults(run=run)
    parser.add_argument("--duration", type=float, help="find the precision after this time")
    parser.add_argument("--precision", type=float, help="find the time to this relative precision")
    parser.add_argument(
        "--detect", action="store_true", help="find the time to a five-sigma detection"
    )
    parser.add_argument(
        "--false-alarm", type=float, metavar="P", help="the same, with this chance of a false alarm"
    )
    parser.add_argument(
        "--miss",
        type=float,
        metavar="P",
        help="the same, with this chance of a miss (default: 0.05)",
    )
    parser.add_argument(
        "--wrt",
        default="variance",
        metavar="NAME",
        help="the parameter to measure, or the part to detect, such as line.variance",
    )
    parser.add_argument(
        "--unknown",
        default="",
        metavar="NAMES",
        help="other unknown parameters, such as rate or a,b",
    )
    parser.add_argument("--snr", type=float, help="the paper's C, in place of the flux")
    parser.add_argument("--dt", type=float, help="the time between samples (default: continuous)")

    light = add_model_options(parser, "signal")
    light.add_argument("--squeezing", type=float, default=0.0, help="in decibels, before the loss")
    light.add_argument(
        "--counter-efficiency",
        type=float,
        default=1.0,
        help="that of the spectrometer or filter and the photon counter: after any unsqueezer, "
        "for counting alone",
    )

    counter = parser.add_argument_group("one detector behind filter cavities, as a further row")
    counter.add_argument("--cavities", type=int, help="their number; 0 is a bare detector")
    for name, meaning in (
        ("offset", "from the carrier to the passband's centre"),
        ("linewidth", "each cavity's full width at half maximum"),
    ):
        units = counter.add_mutually_exclusive_group()
        units.add_argument(f"--{name}", type=float, help=f"{meaning}, as an angular frequency")
        units.add_argument(f"--{name}-hz", type=float, help="the same in hertz; times are seconds")
    counter.add_argument("--dark-rate", type=float, help="its dark counts per unit time")
    counter.add_argument(
        "--carrier", type=float, help="the fraction of the flux that reaches the filter as carrier"
    )


def run(options: argparse.Namespace) -> None:
    signal, flux = _signal_and_flux(options)
    if options.detect and options.false_alarm is None:
        options.false_alarm = FIVE_SIGMA
    if {options.duration, options.precision, options.false_alarm, options.miss} == {None}:
        raise ValueError("give a duration (--duration), a --precision or --detect")
    asked = _given(options, "duration", "precision", "false_alarm", "miss", "wrt", "dt")
    light = _given(options, "efficiency", "counter_efficiency", "background", "squeezing")
    unknown = tuple(options.unknown.replace(",", " ").split())
    with warnings.catch_warnings(action="ignore", category=CoarseStepWarning):  # a note says it
        result = plan(signal, flux, unknown=unknown, counter=_counter(options), **asked, **light)
    if options.json:
        print_json(vars(result))
    else:
        print(result)


def _given(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _signal_and_flux(options: argparse.Namespace) -> tuple[Signal, float]:
    if options.snr is not None:
        if _given(options, "flux", *SIGNAL_PARAMETERS):
            raise ValueError("--snr sets the signal and the flux; give either it or them")
        paper = Experiment.from_snr(options.snr, duration=1.0, signal=options.signal)
        return paper.signal, paper.flux
    if options.flux is None:
        raise ValueError("give --flux and the signal's parameters, or --snr for the paper's units")
    return named_signal(options.signal, **_given(options, *SIGNAL_PARAMETERS)), options.flux


def _counter(options: argparse.Namespace) -> FilteredCounter | None:
    settings = _given(options, "cavities", "offset", "linewidth", "dark_rate", "carrier")
    for name, hertz in _given(options, "offset_hz", "linewidth_hz").items():
        checks.within(name, hertz, 0, checks.LARGEST)  # so that an error quotes what was typed
        settings[name.removesuffix("_hz")] = 2 * math.pi * hertz
    if settings and options.cavities is None:
        raise ValueError("a filtered counter needs --cavities too; 0 is a bare detector")
    return FilteredCounter(**settings) if settings else None
