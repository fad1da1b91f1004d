"""Finite-time noise spectroscopy: homodyne detection, photon counting and the quantum limit.

The package has three parts:

- ``paper`` is the whole paper, literally, in one file. Read it first.
- The engine gives the same answers fast, for any signal: ``Experiment`` and the signals,
  ``fisher``, ``splot``, ``continuous``, ``detection``, ``dense``, and the simulations.
- The tools are for your own measurement, ``plan``, ``read`` and ``fit``; and for the book.

Importing the package loads only what the informations need. The rest loads when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import continuous, dense, fisher, splot
from ._model.checks import AccuracyError
from ._model.custom import CustomSignal
from ._model.experiment import Experiment
from ._model.oscillator import DampedOscillator
from ._model.ou import OrnsteinUhlenbeck
from ._model.sampling import CoarseStepWarning
from ._model.signals import Signal
from ._model.sum import Sum
from ._modes.spectra import eigenmodes, mode_spectrum

# Where each name that loads on first use is found. A name that is its own place is a module.
_ON_FIRST_USE = {
    "paper": ["paper"],
    "detection": ["detection"],
    "plots": ["plots"],
    "book": ["book"],
    "_readouts.measure": ["estimate", "log_likelihood", "simulate"],
    "_readouts.counting.filtered": ["FilteredCounter"],
    "_montecarlo.results": ["Bootstrap", "MonteCarloResult"],
    "_montecarlo.slope": ["bias_slope"],
    "_montecarlo.sweep": ["monte_carlo", "sweep"],
    "_lab.files.read": ["Record", "read"],
    "_lab.fitting.fit": ["Fit", "fit"],
    "_lab.plan_result": ["Plan"],
    "_lab.planning": ["break_even_background", "plan"],
}

if TYPE_CHECKING:  # the same names, for editors and type checkers
    from . import book, detection, paper, plots  # noqa: F401
    from ._lab.files.read import Record, read
    from ._lab.fitting.fit import Fit, fit
    from ._lab.plan_result import Plan
    from ._lab.planning import break_even_background, plan
    from ._montecarlo.results import Bootstrap, MonteCarloResult
    from ._montecarlo.slope import bias_slope
    from ._montecarlo.sweep import monte_carlo, sweep
    from ._readouts.counting.filtered import FilteredCounter
    from ._readouts.measure import estimate, log_likelihood, simulate

    __version__: str
else:  # hidden from them, or they would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        for place, names in _ON_FIRST_USE.items():
            if name in names:
                module = import_module(f"{__name__}.{place}")
                return module if name == place else getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, "book", "plots", "__version__"})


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
