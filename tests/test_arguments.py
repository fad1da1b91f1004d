"""Each argument of each function in docs/api.md changes the answer, so none can be ignored unseen.

Other tests check that the answers are right. To cover a new argument, give it two values in VALUES.
"""

import inspect
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from functools import cache, partial
from unittest.mock import patch

import numpy as np
import pytest
from matplotlib.figure import Figure

import noisespec as ns
from noisespec._readouts import gaussian
from support import ROOT, exponential, lorentzian, paper

# The tests of the laboratory's tools and of the book cover their own arguments.
ELSEWHERE = {"read", "fit", "plan", "FilteredCounter", "break_even_background", "book"}

OU = ns.OrnsteinUhlenbeck(1.5, 0.8)
LINE = ns.DampedOscillator(0.5, 2.0, 0.4)
E = ns.Experiment(OU, flux=2.0, duration=2.0, dt=0.25)
OTHER = E.replace(flux=3.0, signal=OU.replace(rate=0.5))
SUM = E.replace(signal=ns.Sum(drift=OU, line=LINE), flux=20.0)
RECORD, OTHER_RECORD = np.random.default_rng(0).normal(0, 2, (2, E.samples))
COUNTS, OTHER_COUNTS = np.array([[4.0, 2, 1, 0, 1], [1, 0, 3, 0, 0]])
ERRORS, OTHER_ERRORS = np.random.default_rng(1).normal(size=(2, 3, 4))
MATRIX, OTHER_MATRIX = np.array([[[2.0, 1], [1, 2]], [[3, 1], [1, 1]]])
# From far below any threshold to far above it.
RECORDS = np.outer(np.geomspace(0.01, 10, 200), RECORD + 1)


class Made(partial):
    """A value that is made only when a test needs it, and anew each time."""


@cache
def result(seed, trials=30):
    return ns.monte_carlo(E, "homodyne", trials, seed)


@cache
def fitted(seed):
    record = ns.simulate(paper(100, 50, 0.1), "homodyne", seed=seed)
    return ns.fit(record, 0.1, known={"rate": 1})


# The usual value of an argument, then another. A key is an argument's name, which may follow that
# of a module, a class or a function. The longest key that fits is used. `self` has just one value.
VALUES = {
    # Signals
    "variance": (1.5, 2.5),
    "rate": (0.8, 1.3),
    "frequency": (2.0, 3.0),
    "damping": (0.4, 0.7),
    "lag": (0.3, 0.6),
    "omega": (0.3, 0.6),
    "samples": (4, 5),
    "name": ("frequency", "damping"),
    "parameters": ({"variance": 2.0}, {"variance": 3.0}),
    "Signal self": (LINE,),
    "Sum parts": ({"drift": OU}, {"drift": OU, "line": LINE}),
    "CustomSignal parameters": ({"rate": 1.0}, {"rate": 2.0}),
    "CustomSignal covariance": (exponential, lambda lag, **given: exponential(2 * lag, **given)),
    "CustomSignal spectrum": (lorentzian, lambda x, **given: 2 * lorentzian(2 * x, **given)),
    # Experiments
    "e": (E, OTHER),
    "experiments": ([E], [OTHER]),
    "signal": (OU, LINE),
    "flux": (2.0, 3.0),
    "snr": (2.0, 3.0),
    "duration": (2.0, 3.0),
    "dt": (0.25, 0.5),
    "efficiency": (1.0, 0.1),
    "background": (0.0, 0.2),
    "squeezing": (0.0, 3.0),
    "counter_efficiency": (1.0, 0.1),
    "changes": ({"flux": 5.0}, {"flux": 6.0}),
    "Experiment self": (E,),
    # Informations
    "wrt": ("variance", "rate"),
    "quantity": ("homodyne", "quantum_limit"),
    "covariance": (MATRIX, OTHER_MATRIX),
    "derivatives": ([MATRIX], [OTHER_MATRIX]),
    "q": (MATRIX, OTHER_MATRIX),
    # Simulation and estimation
    "readout": ("homodyne", "counting"),
    "trials": (6, 7),
    "seed": (0, 1),
    "data": (RECORD, OTHER_RECORD),
    "likelihood": ("whittle", "exact"),
    "spectrum": ("sampled", "continuous"),
    "engine": ("direct", "banded"),
    "unknown": ((), ("rate",)),
    "estimate wrt": ("variance", "line.variance"),
    "results": (Made(lambda: [result(0)]), Made(lambda: [result(0), result(1, trials=10)])),
    "replications": (100, 200),
    "level": (0.95, 0.8),
    "result": (Made(result, 0), Made(result, 1)),
    "statistic": ("mse", "bias"),
    "numerator": (Made(result, 0), Made(result, 2)),
    "denominator": (Made(result, 1), Made(result, 2)),
    "Bootstrap self": (Made(lambda: ns.Bootstrap(map(result, range(3)), 100)),),
    # Detection
    "false_alarm": (0.1, 0.01),
    "miss": (0.02, 0.2),
    "detection wrt": ("variance", "line.variance"),
    "detection.detect data": (RECORDS, RECORDS[::-1]),
    # Figures
    "plots result": (Made(fitted, 0), Made(fitted, 1)),
    "hertz": (False, True),
    # The paper
    "theta": (1.5, 2.5),
    "T": (2.0, 3.0),
    "C": (20.0, 30.0),
    "rng": (Made(np.random.default_rng, 0), Made(np.random.default_rng, 1)),
    "X": (RECORD, OTHER_RECORD),
    "Y": (RECORD, OTHER_RECORD),
    "N": (COUNTS, OTHER_COUNTS),
    "Gamma": (MATRIX, OTHER_MATRIX),
    "Gamma_dot": (MATRIX, OTHER_MATRIX),
    "Q": (MATRIX, OTHER_MATRIX),
    "log_likelihood": (lambda x: -((x - 1) ** 2), lambda x: -((x - 2) ** 2)),
    "errors": (ERRORS, OTHER_ERRORS),
    "homodyne": (ERRORS, ERRORS + 1),
    "counting": (OTHER_ERRORS, ERRORS + 1),
    "axis": (-1, 0),
    "information": (ns.paper.stein_bound, ns.paper.homodyne_information),
    "paper.estimate flux": (2.0, 2000.0),
    "paper.counting_likelihood T": (2.0, 2.25),  # as many counts, from one sample more
    "paper.counting_likelihood dt": (0.25, 2 / 9),
    "paper.error_bar statistic": (ns.paper.mse, ns.paper.bias_share),
    "paper.error_bar errors": ([RECORD], [OTHER_RECORD]),
}
# Two whole numbers can be either a record or counts.
TWO_SAMPLES = {"e": E.replace(duration=0.5), "data": [[0, 0], [1, 0], [4, 2]]}
# What the other arguments must be for one argument to matter.
ALONG_WITH = {
    "estimate wrt": {"e": SUM},
    "detection wrt": {"e": SUM},
    "estimate readout": TWO_SAMPLES,
    "log_likelihood readout": TWO_SAMPLES,
    "detection readout": TWO_SAMPLES,
    # The flux sets the range of the search, and this peak lies below it at the usual flux.
    "paper.estimate flux": {"log_likelihood": lambda theta: -abs(theta - 1e-9)},
    "CustomSignal spectrum": {"covariance": None},
    "CustomSignal covariance": {"spectrum": None},
}
# These must not change the answer. The tests at the end check what they do change.
UNCHANGING = {"executor", "checkpoint", "progress", "method"}

# The fields of an experiment are arguments too. Each matters everywhere, except as listed here.
CHANGES = {field.name: VALUES[field.name][1] for field in fields(E)}
CHANGES |= {"signal": ns.OrnsteinUhlenbeck(0.5, 2.0), "dt": 2 / 7}
COUNTER = {"background", "counter_efficiency"}
LIGHT = {"flux", "efficiency", "squeezing", *COUNTER}
IGNORED = {
    "homodyne": COUNTER,
    "quantum_limit": COUNTER,
    "bias_slope": COUNTER,
    "splot": {"dt"},
    "continuous": {"dt"},
    "time_offset": {"duration", *COUNTER},
    "time_needed": {"duration"},
    "mode_spectrum": LIGHT,
    "eigenmodes": LIGHT,
    "signal": LIGHT,
}
# These refuse dark counts.
WITHOUT_BACKGROUND = {"fisher.counting", "fisher.eigenmode", "eigenmode"}


def public_functions():
    """By name: what docs/api.md shows with its arguments, classes and their methods included."""
    page = (ROOT / "docs/api.md").read_text("utf-8")
    pattern = r"auto(module|class|function):: (?:noisespec\.)?(\w+)(\(\))?(\n +:members:\n)?"
    for kind, name, hides_arguments, shows_members in re.findall(pattern, page):
        if name in ELSEWHERE:
            continue
        owner = getattr(ns, name)
        if kind != "module" and not hides_arguments and not inspect.isabstract(owner):
            yield name, owner
        for member in getattr(owner, "__all__", vars(owner)) if shows_members else ():
            function = getattr(owner, member)
            is_ours = getattr(function, "__module__", "").startswith("noisespec")
            is_function = inspect.isfunction(function) or inspect.ismethod(function)
            if member[0] != "_" and is_function and is_ours:
                yield f"{name}.{member}", function


FUNCTIONS = dict(public_functions())
ARGUMENTS = [
    (name, argument)
    for name, function in FUNCTIONS.items()
    for argument in inspect.signature(function).parameters
    if argument not in ("self", "unnamed")  # Sum takes unnamed parts only to refuse them
]


def look_up(table, name, argument):
    keys = (f"{name} {argument}", f"{name.partition('.')[0]} {argument}", argument)
    return next((table[key] for key in keys if key in table), {})


def answer(name, /, **given):
    """The numbers that a function gives. Arguments that are not given have their usual values."""
    positional, named = [], {}
    for argument, form in inspect.signature(FUNCTIONS[name]).parameters.items():
        if argument not in given and not look_up(VALUES, name, argument):
            continue
        value = given[argument] if argument in given else look_up(VALUES, name, argument)[0]
        value = value() if isinstance(value, Made) else value
        if form.kind == form.VAR_KEYWORD:
            named |= value
        elif form.kind == form.VAR_POSITIONAL:
            positional += value
        elif argument in ("self", "statistic") and not named:
            positional.append(value)
        else:
            named[argument] = value
    if name.startswith("Signal."):  # the signal may have its own version of the method
        return numbers(getattr(positional[0], name.removeprefix("Signal."))(**named))
    return numbers(FUNCTIONS[name](*positional, **named))


def numbers(found):
    """What an answer means, as one array. A mere copy of an argument does not count."""
    match found:
        case ns.Signal():
            found = found.covariance([0.0, 1.0])
        case ns.Experiment():
            found = ns.fisher.counting_bound(found)
        case ns.MonteCarloResult():
            found = found.estimates
        case ns.Bootstrap():
            found = found.interval(result(0), "mse")
        case Figure():
            found = [line.get_xydata() for line in found.axes[0].lines]
        case dict():
            found = list(found.values())
        case partial():  # draws records
            found = found(np.random.default_rng(0), 2)
        case _ if callable(found):  # a likelihood
            found = found(1.0)
    if isinstance(found, list | tuple):
        return np.concatenate([numbers(each) for each in found])
    values = np.ravel(found).astype(complex)
    assert np.isfinite(values).all()
    return values


def same(first, second):
    """Within what rounding and the tolerances of searches can change."""
    return first.shape == second.shape and np.allclose(first, second, rtol=1e-6, atol=0)


@cache
def usual_answer(name):
    return answer(name)


def test_the_reference_is_read_whole():
    assert {name.partition(".")[0] for name in FUNCTIONS} == {*ns.__all__, "plots"} - ELSEWHERE - {
        *("AccuracyError", "CoarseStepWarning", "MonteCarloResult", "Plan", "Record", "Fit")
    }
    assert {"Experiment.from_snr", "Bootstrap.interval", "paper.mse"} <= FUNCTIONS.keys()


@pytest.mark.parametrize("name", sorted({name for name, _ in ARGUMENTS}))
def test_each_argument_changes_the_answer(name):
    for argument in [each for owner, each in ARGUMENTS if owner == name and each not in UNCHANGING]:
        values = look_up(VALUES, name, argument)
        assert len(values) == 2, f"give two values of {argument} in VALUES"
        others = look_up(ALONG_WITH, name, argument)
        usual = answer(name, **others) if others else usual_answer(name)
        assert not same(usual, answer(name, **others, **{argument: values[1]})), argument
    assert same(usual_answer(name), answer(name)), "the answer changes by itself"


def uses_of_an_experiment():
    """Each function that takes an experiment, with each readout that it accepts."""
    for name in [name for name, argument in ARGUMENTS if argument == "e"]:
        if (name, "readout") not in ARGUMENTS:
            yield name, ""
            continue
        yield from ((name, readout) for readout in ("homodyne", "counting"))
        if not name.startswith("detection"):
            yield name, "eigenmode"
    yield "simulate", "signal"
    yield "detection.chernoff", "quantum_limit"


@pytest.mark.parametrize(("name", "readout"), list(uses_of_an_experiment()))
def test_each_field_of_the_experiment_changes_the_answers_that_it_should(name, readout):
    def outcome(e):
        size = e.samples // 2 + 1 if readout == "counting" else e.samples
        data = np.resize(COUNTS, size)
        if name == "detection.detect":  # some rows must lie near the threshold
            data = np.random.default_rng(0).poisson(np.geomspace(0.1, 10, 1000)[:, None] * data)
        return answer(name, e=e, readout=readout, data=data)

    start = E
    if (name, readout) == ("detection.detect", "counting"):
        start = E.replace(background=1.0)  # without dark counts, any photon is a detection
    usual = outcome(start)
    ignored = set()
    for field, value in CHANGES.items():
        e = start.replace(**{field: value})
        if field == "background" and WITHOUT_BACKGROUND & {name, readout}:
            pytest.raises(ValueError, outcome, e).match(field)
        elif same(usual, outcome(e)):
            ignored.add(field)
    assert ignored == set().union(*(IGNORED.get(word, ()) for word in [*name.split("."), readout]))


def taking(argument):
    return pytest.mark.parametrize("name", [name for name, each in ARGUMENTS if each == argument])


@taking("executor")
def test_the_executor_does_the_work(name):
    with ThreadPoolExecutor(1) as pool, patch.object(pool, "submit", wraps=pool.submit) as submit:
        assert same(answer(name, executor=pool), usual_answer(name))
    assert submit.called


@taking("checkpoint")
def test_the_checkpoint_spares_the_work(name, tmp_path):
    answer(name, checkpoint=tmp_path)
    with ThreadPoolExecutor(1) as closed:
        pass
    assert same(answer(name, checkpoint=tmp_path, executor=closed), usual_answer(name))


@taking("progress")
def test_progress_shows_a_bar(name, capsys):
    for shown in (False, True):
        assert same(answer(name, progress=shown), usual_answer(name))
        assert ("100%" in capsys.readouterr().err) == shown


@taking("method")
def test_the_method_replaces_the_closed_form_by_the_integral(name):
    for method in ("auto", "integral"):
        with patch.object(gaussian, "over_sidebands", wraps=gaussian.over_sidebands) as integral:
            assert same(answer(name, method=method), usual_answer(name))
        assert integral.called == (method == "integral")
