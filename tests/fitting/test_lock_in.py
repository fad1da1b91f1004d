"""The recipe for a lock-in in docs/fitting.md, run as printed, and the errors that name it."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, signal

import noisespec as ns
from support import ROOT, SIGMAS

TITLE = "A resonance through a lock-in"
SECTION = (ROOT / "docs/fitting.md").read_text("utf-8").split(f"## {TITLE}\n")[1]
RECIPE, SIMULATION = re.findall(r"(?s)```python\n(.*?)```", SECTION)[:2]
MIRROR = ns.DampedOscillator(variance=3.0, frequency=2 * np.pi * 500, damping=10.0)


def lock_in(record, dt, frequency, bandwidth_hz):
    """Both quadratures, in volts rms, behind a filter of the fourth order."""
    mixed = np.sqrt(2) * record * np.exp(-1j * frequency * dt * np.arange(record.size))
    low_pass = signal.butter(4, bandwidth_hz, fs=1 / dt, output="sos")
    return signal.sosfilt(low_pass, mixed)[1000::10]


@pytest.mark.slow
@pytest.mark.parametrize("quadrature", [np.real, np.imag])
def test_the_recipe_finds_the_resonance(quadrature):
    e = ns.Experiment.from_snr(30, duration=200, dt=2.5e-4, signal=MIRROR)
    both = lock_in(ns.simulate(e, "homodyne"), e.dt, MIRROR.frequency, 100)
    names = {"np": np, "ns": ns, "x": quadrature(both), "dt": 10 * e.dt, "bandwidth_hz": 100}
    exec(RECIPE, names)
    for ours, theirs in {"variance": "variance", "damping": "rate"}.items():
        low, high = names["result"].intervals[theirs]
        error = (high - low) / (high + low) / 1.96
        assert error < 0.1 and names[ours] == approx(MIRROR.parameters[ours], rel=SIGMAS * error)


@pytest.mark.filterwarnings("ignore::noisespec.CoarseStepWarning")
def test_two_simulated_quadratures_have_the_information_of_the_resonance():
    names = {"ns": ns}
    exec(SIMULATION, names)
    whole = ns.Experiment.from_snr(100, 100, 1e-8, signal=ns.DampedOscillator(1, 6e6, 10))
    relative = names["e"].signal.variance ** 2 * ns.splot.homodyne(names["e"])
    assert 2 * relative == approx(ns.splot.homodyne(whole), rel=1e-3)
    assert names["x"].size == 100_000


def fitted_damping(snr, detuning):
    """What an endless record gives, for a true damping of 1."""
    omega = np.linspace(0, 30, 3000)
    true = 1 + snr / 2 * sum(1 / (1 + 4 * (omega + side) ** 2) for side in (detuning, -detuning))

    def cost(x):
        variance, damping, noise = x
        model = noise + snr * ns.OrnsteinUhlenbeck(variance, damping / 2).spectrum(omega) / 4
        return np.trapezoid(np.log(model) + true / model)

    return optimize.minimize(cost, [1, 1, 1], method="Nelder-Mead", options={"fatol": 1e-9}).x[1]


@pytest.mark.parametrize(
    ("snr", "detuning", "excess"), [(0.1, 0.1, 4), (0.1, 0.5, 83), (100, 0.1, 1), (100, 0.5, 20)]
)
def test_a_detuning_widens_the_fitted_line(snr, detuning, excess):
    assert 100 * (fitted_damping(snr, detuning) - 1) == approx(excess, abs=0.7)


def test_each_dead_end_names_the_recipe(tmp_path):
    both = np.random.default_rng(0).normal(size=(100, 2)) @ [1, 1j]
    np.save(tmp_path / "both.npy", both)
    np.savetxt(tmp_path / "both.txt", both)
    too_long = ns.Experiment.from_snr(1, 10, 1e-8, signal=MIRROR)
    pytest.raises(ValueError, ns.fit, both, 0.1).match(TITLE)
    pytest.raises(ValueError, ns.read, tmp_path / "both.npy", 0.1).match(TITLE)
    pytest.raises(ValueError, ns.read, tmp_path / "both.txt", 0.1).match(TITLE)
    pytest.raises(ValueError, ns.simulate, too_long, "homodyne").match(TITLE)
