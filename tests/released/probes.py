"""Questions put to the library through its public names. `record.py` stores a release's answers."""

import ast
import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import runpy
import sys
from functools import partial
from pathlib import Path
from unittest import mock

import jupytext
import numpy as np
import pytest

import noisespec as ns

RELEASES = ("372fae2", "a39ba6d", "70e2033", "3087ab6")
FOLDERS = {release: Path(__file__).parent / "fixtures" / release for release in RELEASES}
FIXTURES = FOLDERS["372fae2"]  # which holds the records that the commands read
MODULES = ("", ".fisher", ".splot", ".continuous", ".dense", ".detection", ".plots", ".book")
MODULES += (".paper",)
COMMANDS = ("", "build", "rerun", "plan", "fit")

paper = ns.Experiment.from_snr


def stored(name, release=RELEASES[0]):
    return json.loads((FOLDERS[release] / f"{name}.json").read_text("utf-8"))


def of_every_release(name):
    """Pairs of a key and what a release answered."""
    return [
        pytest.param(key, answer, id=f"{release}: {key}")
        for release in RELEASES
        for key, answer in stored(name, release).items()
    ]


# The interface


def resolve(name):
    """The object called "noisespec.fisher:homodyne" or "noisespec:Experiment.replace"."""
    module, _, path = name.partition(":")
    found = importlib.import_module(module)
    for part in path.split("."):
        found = getattr(found, part)
    return found


def exported(module):
    """paper.py has no __all__: every function of its own is public."""
    functions = inspect.getmembers(module, inspect.isfunction)
    own = [name for name, f in functions if f.__module__ == module.__name__ and name[0] != "_"]
    return getattr(module, "__all__", own)


def public_names():
    for module in (f"noisespec{suffix}" for suffix in MODULES):
        for name in exported(importlib.import_module(module)):
            yield f"{module}:{name}"
            if inspect.isclass(kind := resolve(f"{module}:{name}")):
                own = [base for base in kind.__mro__ if base.__module__.startswith("noisespec")]
                members = {member for base in own for member in vars(base) if member[0] != "_"}
                yield from (f"{module}:{name}.{m}" for m in sorted(members - set(fields(kind))))


def arguments(thing):
    """Name, kind and default of each argument. None for what has no signature."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _spelt(p.default)]
        for p in inspect.signature(thing).parameters.values()
    ]


def _spelt(value):
    """A class goes by its name, since its module is private."""
    return value.__name__ if inspect.isclass(value) else repr(value)


def fields(thing):
    return [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []


def command(line):
    """What `noisespec LINE` prints. It must succeed."""
    with (
        mock.patch.object(sys, "argv", ["noisespec", *line]),
        contextlib.redirect_stdout(io.StringIO()) as out,
    ):
        try:
            runpy.run_module("noisespec", run_name="__main__")
        except SystemExit as stop:
            assert not stop.code, line
    return out.getvalue()


def flags(name):
    text = command([*name.split(), "--help"])
    listed = re.findall(r"^  (-\S.*?)(?:  |$)", text, re.MULTILINE)
    return sorted(set(re.findall(r"--?[a-z][\w-]*", " ".join(listed))))


def code_cells(script):
    """A chapter's parameters cell, and the code cells after it."""
    cells = [cell for cell in jupytext.read(script).cells if cell.cell_type == "code"]
    tagged = [c.source for c in cells if "parameters" in c.metadata.get("tags", ())]
    return "".join(tagged), [c.source for c in cells if c.source not in tagged]


def anchors(page):
    """The places in a built page that a reader may have linked to."""
    article = page.read_text("utf-8").partition("<article")[2].partition("</article>")[0]
    found = re.findall(r'<(?:section|figure|div|dt|span|a|p)\b[^>]* id="([^"]+)"', article)
    return [name for name in found if not re.fullmatch(r"id\d+", name)]  # those were never stable


def figure_files(book):
    """The text of each CSV file in a built book, by its name."""
    return {path.name: path.read_text("utf-8") for path in book.glob("_downloads/*/*.csv")}


def parameter_names(cell):
    return [s.targets[0].id for s in ast.parse(cell).body if isinstance(s, ast.Assign)]


# The JSON of the commands

OU_PLANS = [
    "--variance 1e-20 --rate 1e6 --flux 1e24 --duration 0.1 --precision 0.1",
    "--snr 0.1 --precision 0.05 --efficiency 0.8 --background 0.01",
    "--snr 1 --duration 5 --precision 0.5 --dt 0.01",
    "--signal ou --variance 2 --rate 3 --flux 0.1 --duration 1e4 --squeezing 6",
]
OSCILLATOR = "--signal oscillator --variance 1e-20 --frequency 6e6 --damping 60 --flux 1e20"
COUNTS = "--readout counting --flux 2.5 --duration 40 --dt 0.1"
JSON_COMMANDS = [
    *(f"plan {line}" for line in OU_PLANS),
    f"plan {OSCILLATOR} --squeezing 6 --duration 10",
    "fit record.npy --dt 0.1 --level 0.9",
    f"fit counts.npy {COUNTS} --rate 1 --efficiency 1 --background 0",
]


def printed_json(line):
    words = [str(FIXTURES / word) if word.endswith(".npy") else word for word in line.split()]
    return json.loads(command([*words, "--json"]))


def key_paths(value, prefix=""):
    items = value.items() if isinstance(value, dict) else ()
    return [path for k, v in items for path in (prefix + k, *key_paths(v, f"{prefix}{k}/"))]


# Numbers


def bump(lag, variance, width):
    """Arithmetic alone, so that its values, which name a checkpoint, are the same everywhere."""
    x = 1 + (lag / width) * (lag / width)
    return variance / (x * x * x * x)


def lorentzian(omega, variance, rate):
    return 2 * variance * rate / (omega**2 + rate**2)


SIGNALS = {
    "ou": ns.OrnsteinUhlenbeck(2.0, 0.7),
    "ringing": ns.DampedOscillator(2.0, 3.0, 0.4),
    "critical": ns.DampedOscillator(2.0, 1.0, 2.0),
    "overdamped": ns.DampedOscillator(2.0, 1.0, 7.0),
    "covariance": ns.CustomSignal(covariance=bump, variance=2.0, width=0.6),
    "spectrum": ns.CustomSignal(spectrum=lorentzian, variance=2.0, rate=0.7),
}
SHORT = {name: ns.Experiment(s, 1.5, 3.0, 0.25, 0.8) for name, s in SIGNALS.items()}
SHORT["odd"] = SHORT["ou"].replace(duration=2.75)
SHORT["dark"] = SHORT["ou"].replace(background=0.2)
SHORT["dark ringing"] = SHORT["ringing"].replace(background=0.2)
LONG = {f"C={c:g} T={t:g}": paper(c, t) for c in (1e-4, 1, 1e3) for t in (0.1, 5, 1e3, 1e7)}
LONG["lossy"] = paper(1, 1e3, 0.02, 0.7, 0.05)
LONG["units"] = ns.Experiment(ns.OrnsteinUhlenbeck(1e-20, 1e6), 1e24, 0.1, 1e-8)
INFORMATIONS = {
    "fisher": ("homodyne", "counting_bound", "quantum_limit"),
    "dense": ("homodyne", "counting_bound", "quantum_limit"),
    "splot": ("homodyne", "counting", "quantum_limit"),
}
SPECTRA = ("sampled", "continuous", "expected")


def readouts(e):
    return ("homodyne", "counting") if e.background else ("homodyne", "counting", "eigenmode")


def methods(e, readout):
    """Each pair of likelihood and spectrum that the release takes."""
    yield from (("whittle", s) for s in (SPECTRA[:1] if readout == "eigenmode" else SPECTRA))
    if readout == "homodyne" or (isinstance(e.signal, ns.OrnsteinUhlenbeck) and not e.background):
        yield "exact", "sampled"


def informations():
    for module, names in INFORMATIONS.items():
        for name in names:
            function = resolve(f"noisespec.{module}:{name}")
            for case, e in (SHORT | ({} if module == "dense" else LONG)).items():
                yield f"{module}.{name}, {case}", partial(function, e)
    for case, e in LONG.items():
        yield f"continuous.homodyne, {case}", partial(ns.continuous.homodyne, e)
        yield f"continuous.quantum_limit, {case}", partial(ns.continuous.quantum_limit, e)
        for name in ("homodyne", "quantum_limit"):
            yield f"time_offset, {name}, {case}", partial(ns.continuous.time_offset, e, name)
    for case in ("ou", "ringing", "covariance"):
        e = SHORT[case]
        yield f"fisher.eigenmode, {case}", partial(ns.fisher.eigenmode, e)
        yield f"break-even, {case}", partial(ns.break_even_background, e)
        yield f"count covariance, {case}", lambda e=e: ns.dense.count_moments(e)[1][1]
    q = [[2.0, 0.5], [0.5, 1.0]]
    yield "quantum_bound", partial(ns.dense.quantum_bound, [[1, 0.3], [0.3, 1]], [np.eye(2)], q)


def matrices():
    for module, names in INFORMATIONS.items():
        for name in names:
            function = resolve(f"noisespec.{module}:{name}")
            for case in ("odd", "ringing", "critical", "covariance", "dark ringing"):
                e = SHORT[case]
                yield f"{module}.{name}, {case}", partial(function, e, tuple(e.signal.parameters))


def spectra():
    for case in (*SIGNALS, "odd"):
        e = SHORT[case]
        yield f"covariance, {case}", partial(e.signal.covariance, [0, 0.3, -2])
        yield f"spectrum, {case}", partial(e.signal.spectrum, [0, 0.3, -2])
        yield f"eigenvalues, {case}", lambda e=e: ns.eigenmodes(e)[0]
        yield f"first eigenmode, {case}", lambda e=e: ns.eigenmodes(e)[1][:, 0]
        for spectrum in SPECTRA:
            yield f"mode_spectrum, {spectrum}, {case}", partial(ns.mode_spectrum, e, spectrum)


def simulations():
    for case, e in SHORT.items():
        for readout in (*readouts(e), "signal"):
            yield f"{readout}, {case}", partial(ns.simulate, e, readout, 2, 5)


def _of_stored_data(function):
    def ask(e, readout, case, *method):
        return function(e, readout, stored("simulations")[f"{readout}, {case}"], *method)

    for case, e in SHORT.items():
        for readout in readouts(e):
            for method in methods(e, readout):
                name = ", ".join([readout, *method, case])
                yield name, partial(ask, e, readout, case, *method)


def likelihoods():
    return _of_stored_data(ns.log_likelihood)


def estimates():
    return _of_stored_data(ns.estimate)


def monte_carlo():
    def run(e, readout, trials=4, **options):
        return ns.monte_carlo(e, readout, trials, 3, **options).estimates[-4:]

    def statistics():
        r = ns.monte_carlo(paper(1, 100), "counting", 200)
        return [r.mse, r.bias, r.bound, r.efficiency, r.bias_share, *r.intervals["mse"]]

    for readout in ("homodyne", "counting"):
        for case in ("C=1 T=5", "C=1000 T=0.1", "C=1 T=1000", "C=0.0001 T=1e+07", "units"):
            yield f"auto, {readout}, {case}", partial(run, LONG[case], readout)
        for s in SPECTRA[1:]:
            yield f"auto, {readout}, {s}", partial(run, paper(10, 50), readout, spectrum=s)
        yield f"second chunk, {readout}", partial(run, paper(1, 100), readout, 1030)
    for case in ("ou", "dark"):
        for readout in readouts(e := SHORT[case]):
            for likelihood, spectrum in methods(e, readout):
                options = {"likelihood": likelihood, "spectrum": spectrum, "engine": "direct"}
                name = f"direct, {readout}, {likelihood}, {spectrum}, {case}"
                yield name, partial(run, e, readout, **options)
    yield "statistics", statistics
    yield "fisher.counting", lambda: ns.fisher.counting(paper(10, 1, 0.1), 200, 1).value


def plans():
    def figures(line):
        result = printed_json(f"plan {line}")
        tables = (result[key] for key in ("precision", "long_time_precision", "time_needed"))
        names = ("homodyne", "counting", "quantum_limit")
        return [*(t[n] for t in tables if t for n in names), result["break_even_background"]]

    for line in OU_PLANS:
        yield line, partial(figures, line)


# In the order of recording: the likelihoods and estimates read the stored simulations.
NUMBERS = (informations, matrices, spectra, simulations, likelihoods, estimates, monte_carlo, plans)

# Points of the stored checkpoint folder, as arguments of `monte_carlo`.
CHECKPOINTED = {
    "ou": {"e": paper(1, 1e4), "readout": "counting"},
    "ou, direct": {"e": SHORT["ou"], "readout": "homodyne", "engine": "direct"},
    "ou, expected": {"e": paper(1, 10), "readout": "homodyne", "spectrum": "expected"},
    "oscillator": {"e": SHORT["ringing"], "readout": "homodyne"},
    "dark counts": {"e": SHORT["dark"], "readout": "counting"},
    "custom": {"e": SHORT["covariance"], "readout": "counting"},
    "exact": {"e": SHORT["ou"], "readout": "homodyne", "likelihood": "exact"},
    "eigenmode": {"e": SHORT["ou"], "readout": "eigenmode"},
}


def checkpointed(point, folder, **options):
    return ns.monte_carlo(**point, trials=6, seed=2, checkpoint=folder, **options)
