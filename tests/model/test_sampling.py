"""A step that is too coarse for the model is named, once, with one that is fine enough."""

import re
import sys
import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings

import noisespec as ns
from noisespec._model.sampling import CoarseStepWarning, step_advice
from support import SIGNALS, paper, powers, succeed

COARSE = paper(0.1, 20, dt=1)
RESULTS = {
    "fisher": ns.fisher.homodyne,
    "dense": ns.dense.counting_bound,
    "moments": ns.dense.count_moments,
    "eigenmode": ns.fisher.eigenmode,
    "exact counting": lambda e: ns.fisher.counting(e, 10),
    "simulate": lambda e: ns.simulate(e, "counting"),
    "sweep": lambda e: ns.sweep([e, e.replace(duration=40)], "homodyne", 10),
    "bias_slope": lambda e: ns.bias_slope(e, 10),
    "miss": lambda e: ns.detection.miss(e, "homodyne"),
    "chernoff": lambda e: ns.detection.chernoff(e, "quantum_limit"),
    "time_needed": lambda e: ns.detection.time_needed(e, "counting"),
    "upper_limit": lambda e: ns.detection.upper_limit(e, "counting"),
}


def advised_step(e):
    return float(re.search(r"Use dt = (\S+) or less", step_advice(e))[1])


def heard(ask, e):
    with warnings.catch_warnings(record=True, action="always") as caught:
        ask(e)
    return [each.category for each in caught]


@pytest.mark.parametrize("ask", RESULTS.values(), ids=RESULTS)
def test_each_result_warns_once_and_only_if_coarse(ask):
    assert heard(ask, COARSE) == [CoarseStepWarning]
    assert heard(ask, COARSE.replace(dt=0.25)) == []


def test_long_time_limits_and_the_analysis_of_a_record_do_not_warn():
    record = ns.simulate(COARSE, "homodyne")
    for ask in (ns.splot.homodyne, lambda e: ns.estimate(e, "homodyne", record)):
        assert heard(ask, COARSE) == []


@pytest.mark.slow
def test_a_whole_program_hears_it_once():
    program = """
import noisespec as ns
e = ns.Experiment.from_snr(0.1, 1000, signal="ou(rate=1000)")
ns.fisher.homodyne(e)
ns.monte_carlo(e, "counting", 10)
ns.detection.miss(e.replace(duration=5), "homodyne")
"""
    assert succeed(sys.executable, "-c", program).stderr.count("too coarse") == 1


def test_the_error_at_the_edge_for_ou():
    def excess(e):
        return ns.fisher.homodyne(e) / ns.splot.homodyne(e) - 1

    edge = paper(1e-4, 1e6, dt=0.287)
    assert not step_advice(edge) and step_advice(edge.replace(dt=0.289))
    assert 0.02 < excess(edge) < 0.03
    assert abs(excess(edge.replace(dt=advised_step(COARSE)))) < 0.002


def test_the_error_at_the_edge_for_a_line():
    def excess(dt):  # averaging scales a line's power by sinc^2, and the information is its square
        return np.sinc(dt / (2 * np.pi)) ** -4 - 1

    edge = paper(1e-4, 1e6, dt=0.72, signal="oscillator(frequency=1, damping=0.001)")
    assert not step_advice(edge) and step_advice(edge.replace(dt=0.73))
    assert excess(edge.dt) < 0.095
    assert excess(advised_step(edge.replace(dt=2 * np.pi))) < 0.02


def test_the_error_at_the_edge_for_a_strong_signal():
    def excess(e, name="homodyne"):
        return getattr(ns.fisher, name)(e) / getattr(ns.continuous, name)(e) - 1

    edge = paper(4930, 100, dt=0.01)  # C dt^2 = 0.05 pi^2 at C = 4935
    assert not step_advice(edge) and "so strong" in step_advice(paper(4940, 100, dt=0.01))
    assert excess(edge) == pytest.approx(0.047, abs=0.001)
    assert excess(edge, "quantum_limit") == pytest.approx(-0.029, abs=0.001)

    strong = paper(1e4, 100, dt=0.01)
    assert heard(ns.fisher.homodyne, strong) == [CoarseStepWarning]
    assert excess(strong) == pytest.approx(0.073, abs=0.001)
    assert excess(strong.replace(dt=advised_step(strong))) < 0.02


def test_a_strong_line_is_less_wrong_at_its_edge():
    line = paper(1, 1e4, dt=0.1, signal="oscillator(frequency=1, damping=0.1)")
    edge = line.replace(flux=0.05 / (4 * line.signal.spectrum(np.pi / line.dt)))
    below, above = (edge.replace(flux=edge.flux * factor) for factor in (0.99, 1.01))
    assert not step_advice(below) and step_advice(above)
    assert ns.fisher.homodyne(below) == pytest.approx(ns.splot.homodyne(below), rel=0.01)


def test_a_signal_is_strong_or_not_after_squeezing_and_loss():
    assert step_advice(paper(1000, 100, squeezing=10))
    assert not step_advice(paper(1e4, 100, efficiency=0.4))


def test_an_upper_limit_is_not_warned_of_a_variance_that_it_ignores():
    assert heard(lambda e: ns.detection.upper_limit(e, "homodyne"), paper(1e6, 100)) == []


@pytest.mark.parametrize("name", SIGNALS)
@pytest.mark.slow
@settings(max_examples=12)
@given(dt=powers(0, 6), flux=powers(-3, 8))
def test_the_advised_step_is_fine_for_any_signal(name, dt, flux):
    e = ns.Experiment(SIGNALS[name], flux, 1e7, 3 * dt)
    if name != "sum" or dt < 5:  # beyond, the drift is white beside the line
        assert not step_advice(e.replace(dt=advised_step(e)))


def test_a_heavily_damped_oscillator_is_judged_by_its_slow_decay():
    assert not step_advice(paper(1, 100, dt=0.1, signal="oscillator(frequency=30, damping=1000)"))


def test_a_white_part_is_left_alone_unless_it_is_asked_about():
    e = paper(1, 100, signal="line=oscillator + floor=ou(rate=1e6)")
    assert not step_advice(e) and not step_advice(e, "line.variance")
    assert not step_advice(
        paper(1, 100, signal="line=oscillator + floor=ou(variance=1e9, rate=1e6)")
    )
    assert step_advice(e, ("line.variance", "floor.variance"))
    assert step_advice(
        paper(1, 100, signal="line=oscillator + floor=ou(rate=100)"), "line.variance"
    )
    assert step_advice(paper(1, 100, signal="a=ou(rate=1e5) + b=ou(rate=1e6)"))


def test_a_users_own_signal_needs_only_its_two_functions():
    @dataclass
    class Mutable(ns.Signal):
        variance: float = 1.0
        rate: float = 1.0

        def covariance(self, lag):
            return ns.OrnsteinUhlenbeck(self.variance, self.rate).covariance(lag)

        def spectrum(self, omega):
            return ns.OrnsteinUhlenbeck(self.variance, self.rate).spectrum(omega)

    e = paper(1, 2, 0.1)
    assert ns.fisher.homodyne(e.replace(signal=Mutable())) == pytest.approx(ns.fisher.homodyne(e))
    long = paper(100, 50, 0.1).replace(signal=Mutable())
    assert ns.monte_carlo(long, "homodyne", 2, unknown="rate").estimates == pytest.approx(
        1, abs=0.9
    )
