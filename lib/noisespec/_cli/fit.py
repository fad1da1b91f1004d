"""``noisespec fit``: read a file, fit it, and print a table or JSON.

The flags are the arguments of `read` and `fit`. What the command adds is hertz, which it converts
with the file's unit of time, and the plot.
"""

import argparse
import dataclasses
import sys
import warnings
from pathlib import Path
from typing import Any

from .._lab.files.layout import DECIMALS, DELIMITERS
from .._lab.files.read import read
from .._lab.fitting.fit import fit, in_hertz, report
from .._lab.fitting.measurement import Range, checked_range
from .._lab.units import SECONDS_ASSUMED, one_hertz
from . import SIGNAL_PARAMETERS, add_model_options, add_numbers, given, print_json

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
PLOT_DPI = 200  # sharp at the width of a page
EXAMPLES = """examples:
  noisespec fit record.csv --dt 0.001 --plot fit.png
  noisespec fit record.csv --dt 0.001 --band-hz 0 100 --exclude-hz 49 51 --detrend
  noisespec fit record.csv --dt 0.001 --signal "drift=ou + mirror=oscillator"
  noisespec fit counts.csv --readout counting --flux 1.25 --duration 100 --dt 0.01"""


def register(commands: Any) -> None:
    """Add the command and its flags, in the groups that its help shows."""
    summary = "fit a signal model to a homodyne record or a table of counts"
    parser = commands.add_parser(
        "fit",
        help=summary,
        description=f"{summary.capitalize()}.",
        epilog=EXAMPLES,
    )
    parser.set_defaults(run=run)

    # The data, and what to report.
    parser.add_argument(
        "file",
        help="a text (CSV, LabVIEW, gzipped), .npy, .npz, MATLAB, HDF5, WAV or TDMS file, "
        "of up to 20 million samples",
    )
    parser.add_argument("--readout", choices=("homodyne", "counting"), help="default: homodyne")
    numbers = {
        "dt": "the time between samples, if the file does not give it; give it in seconds, or the "
        "values in hertz will be wrong",
        "duration": "the observation time, for counts",
        "noise": "the variance of the white noise in one sample, if it is known",
        "level": "the confidence level of the intervals (default: 0.95)",
    }
    add_numbers(parser, numbers)
    parser.add_argument("--plot", type=Path, metavar="FILE", help="save a .png, .svg or .pdf plot")

    add_model_options(parser, "signal (what is given is held fixed, and the rest is fitted)")

    # The selection. Each range can be given in angular frequency or in hertz.
    ranges = parser.add_argument_group("what to fit (angular frequencies are per unit of dt)")
    pair: dict[str, Any] = {"type": float, "nargs": 2, "metavar": ("LOW", "HIGH")}
    band = ranges.add_mutually_exclusive_group()
    band.add_argument("--band", **pair, help="fit only these angular frequencies")
    band.add_argument("--band-hz", **pair, help="the same in hertz")
    pair |= {"action": "append", "default": []}
    ranges.add_argument("--exclude", **pair, help="leave out these angular frequencies; repeatable")
    ranges.add_argument("--exclude-hz", **pair, help="the same in hertz")
    ranges.add_argument("--detrend", action="store_true", help="allow for a linear trend")

    # How to read the file.
    layout = parser.add_argument_group("file layout (needed only if the file is ambiguous)")
    layout.add_argument(
        "--column", help="the data's heading, variable, dataset or channel, or its position from 1"
    )
    layout.add_argument("--delimiter", help=", ".join(DELIMITERS))
    layout.add_argument("--decimal", help=" or ".join(DECIMALS))
    layout.add_argument("--skip", type=int, metavar="N", help="skip the first N lines")


def run(options: argparse.Namespace) -> None:
    if options.plot:
        _check_plot(options.plot, Path(options.file))
    layout = given(options, "dt", "readout", "column", "delimiter", "decimal", "skip")
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as doubts:
        record = read(options.file, **layout)
    unit = record.time_unit
    band = options.band_hz and _angular("--band-hz", options.band_hz, unit)
    exclude = options.exclude + [_angular("--exclude-hz", hz, unit) for hz in options.exclude_hz]
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # the result has them
        result = fit(
            record.values,
            record.dt,
            signal=options.signal,
            band=band or options.band,
            exclude=exclude,
            detrend=options.detrend,
            time_unit=unit,
            known=given(options, *SIGNAL_PARAMETERS, "noise"),
            **given(options, "readout", "flux", "efficiency", "duration", "background", "level"),
        )

    assumed = () if unit else (SECONDS_ASSUMED,)
    result = dataclasses.replace(
        result,
        notes=record.notes + assumed + result.notes,
        warnings=(*(str(doubt.message) for doubt in doubts), *result.warnings),
    )
    if options.json:
        fields = {name: value for name, value in vars(result).items() if name != "spectrum"}
        print_json(fields | {"hertz": in_hertz(result)})
        for warning in result.warnings:
            print(f"noisespec: warning: {warning}", file=sys.stderr)
    else:
        print(report(result, hertz=True))
    if options.plot:
        from .. import plots  # Matplotlib is slow to load

        hertz = bool(options.band_hz or options.exclude_hz)
        plots.fit(result, hertz=hertz).savefig(options.plot, dpi=PLOT_DPI)


def _angular(flag: str, ends: list[float], unit: str | None) -> Range:
    low, high = checked_range(flag, ends)
    return low * one_hertz(unit), high * one_hertz(unit)


def _check_plot(plot: Path, data: Path) -> None:
    """Before the fit, which may take long."""
    if plot.suffix.lower() not in PLOT_SUFFIXES:
        raise ValueError(f"--plot must end in {', '.join(PLOT_SUFFIXES)}, not {plot.name!r}")
    if not plot.parent.is_dir():
        raise ValueError(f"--plot is in the folder {plot.parent}, which does not exist")
    if plot.resolve() == data.resolve():
        raise ValueError("--plot would overwrite the data")
