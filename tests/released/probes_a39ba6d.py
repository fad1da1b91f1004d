"""Questions about what the second release added: sums, squeezing, detection and the new fit."""

from functools import partial

import numpy as np

import noisespec as ns
from released.probes import FIXTURES, OSCILLATOR, paper, printed_json

SUM = "floor=ou(rate=0.5) + line=oscillator(variance=0.2, frequency=4, damping=0.3)"
CASES = {
    "ou": paper(1, 20, 0.05),
    "dark": paper(3, 20, 0.05, background=0.1),
    "squeezed": paper(1, 20, 0.05, 0.8, squeezing=6),
    "ringing": paper(10, 1e4, 0.05, signal="oscillator(frequency=4, damping=0.01)"),
    "sum": paper(20, 50, 0.05, signal=SUM),
}
READOUTS = ("homodyne", "counting")

PLANS = [
    "plan --snr 0.01 --detect --squeezing 10 --efficiency 0.9 --duration 1e4",
    "plan --snr 0.1 --precision 0.1 --unknown rate --background 0.01",
    "plan --snr 20 --signal floor=ou+line=oscillator --wrt line.variance --detect --duration 500",
    f"plan {OSCILLATOR} --wrt frequency --duration 100",
]
FITS = [
    "fit record.npy --dt 0.1",
    "fit record.npy --dt 0.1 --band 0.2 20 --exclude 5 6 --detrend",
    "fit counts.npy --readout counting --flux 2.5 --duration 40 --dt 0.1 --background 0.01",
]
JSON_COMMANDS = [*PLANS, *FITS]


def variance(case):
    return "line.variance" if case == "sum" else "variance"


def informations():
    def diagonal(function, e):
        return function(e, tuple(e.signal.parameters)[-2:]).diagonal()

    for case, e in CASES.items():
        for name in ("homodyne", "counting_bound", "quantum_limit"):
            yield f"fisher.{name}, {case}", partial(diagonal, getattr(ns.fisher, name), e)
        for name in ("homodyne", "counting", "quantum_limit"):
            yield f"splot.{name}, {case}", partial(diagonal, getattr(ns.splot, name), e)


def detections():
    for case, e in CASES.items():
        for readout in READOUTS:
            for name in ("miss", "chernoff", "upper_limit", "time_needed"):
                function = getattr(ns.detection, name)
                yield (
                    f"{name}, {readout}, {case}",
                    partial(function, e, readout, wrt=variance(case)),
                )


def monte_carlo():
    """Banded draws of other signals than OU are left out: they depended on the processor."""

    def run(e, readout, **options):
        return ns.monte_carlo(e, readout, 4, 3, **options).estimates

    for readout in READOUTS:
        for case in ("dark", "squeezed"):
            yield f"{readout}, {case}", partial(run, CASES[case], readout)
        options = {"engine": "direct", "wrt": "line.variance"}
        yield f"{readout}, sum", partial(run, CASES["sum"], readout, **options)
        yield f"{readout}, rate unknown", partial(run, paper(10, 1e3), readout, unknown="rate")
    yield "bias_slope", lambda: list(ns.bias_slope(paper(0.1, 100), 100))


def plans():
    def figures(line):
        result = printed_json(line)
        tables = ("precision", "long_time_precision", "time_needed", "time_to_detect")
        return [value for table in tables for value in result[table].values()]

    for line in PLANS:
        yield line, partial(figures, line)


def fits():
    def figures(name, **options):
        found = ns.fit(np.load(FIXTURES / name), dt=0.1, **options)
        ends = np.ravel(list(found.intervals.values()))
        return [*found.estimates.values(), *np.nan_to_num(ends, posinf=-1)]  # JSON has no infinity

    yield "homodyne", partial(figures, "record.npy")
    yield "a band", partial(figures, "record.npy", band=(0.2, 25), detrend=True)
    yield "counts", partial(figures, "counts.npy", readout="counting", flux=2.5, duration=40)


# Each group, and its relative tolerance. Maxima in several parameters are found the least finely.
NUMBERS = {informations: 1e-7, detections: 1e-6, monte_carlo: 1e-5, plans: 1e-5, fits: 1e-3}

CHECKPOINTED = {
    "squeezed": {"e": CASES["squeezed"], "readout": "counting"},
    "banded oscillator": {"e": CASES["ringing"], "readout": "homodyne"},
    "one part": {"e": CASES["sum"], "readout": "counting", "wrt": "line.variance"},
    "rate unknown": {"e": paper(10, 1e3), "readout": "homodyne", "unknown": ("rate",)},
}
