"""Finite-time noise spectroscopy: homodyne detection, photon counting and the quantum limit.

The package has three parts:

- ``paper`` is the whole paper, literally, in one file. Read it first.
- The engine gives the same answers fast, for any signal: ``Experiment`` and the signals,
  ``fisher``, ``splot``, ``continuous``, ``detection``, ``dense``, and the simulations.
- The tools are for your own measurement, ``plan``, ``read`` and ``fit``; and for the book.
"""

from importlib.metadata import version

from . import continuous, dense, detection, fisher, paper, splot
from ._lab.files.read import Record, read
from ._lab.fitting.fit import Fit, fit
from ._lab.plan_result import Plan
from ._lab.planning import break_even_background, plan
from ._model.checks import AccuracyError
from ._model.custom import CustomSignal
from ._model.experiment import Experiment
from ._model.oscillator import DampedOscillator
from ._model.ou import OrnsteinUhlenbeck
from ._model.sampling import CoarseStepWarning
from ._model.signals import Signal
from ._model.sum import Sum
from ._modes.spectra import eigenmodes, mode_spectrum
from ._montecarlo.results import Bootstrap, MonteCarloResult
from ._montecarlo.slope import bias_slope
from ._montecarlo.sweep import monte_carlo, sweep
from ._readouts.counting.filtered import FilteredCounter
from ._readouts.measure import estimate, log_likelihood, simulate

__version__ = version("noisespec")

__all__ = [
    "AccuracyError",
    "Bootstrap",
    "CoarseStepWarning",
    "CustomSignal",
    "DampedOscillator",
    "Experiment",
    "FilteredCounter",
    "Fit",
    "MonteCarloResult",
    "OrnsteinUhlenbeck",
    "Plan",
    "Record",
    "Signal",
    "Sum",
    "bias_slope",
    "break_even_background",
    "continuous",
    "dense",
    "detection",
    "eigenmodes",
    "estimate",
    "fisher",
    "fit",
    "log_likelihood",
    "mode_spectrum",
    "monte_carlo",
    "paper",
    "plan",
    "read",
    "simulate",
    "splot",
    "sweep",
]
