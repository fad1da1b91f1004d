r"""Finite-time closed forms for the OU signal as ``dt`` goes to zero. They ignore ``e.dt``.

Both follow from one determinant, in which time is measured in units of 1 / rate:

.. math:: \Lambda = (\kappa - 1) T
          + \ln\frac{(\kappa + 1)^2 - (\kappa - 1)^2 e^{-2\kappa T}}{4\kappa}.
"""

import math
from typing import Any

from ._model import checks
from ._model.calculus import high_precision
from ._model.experiment import Experiment, effective_snr, require_ou, require_pure

__all__ = ["homodyne", "quantum_limit", "time_offset"]


def _log_determinant_slope(e: Experiment, share: float, order: int) -> float:
    """x^order times that derivative of Lambda in x, where kappa^2 = 1 + x and x = share * C."""
    signal = require_ou(e, "a continuous-time closed form")
    x = share * effective_snr(e)
    time = signal.rate * e.duration
    # The terms of Lambda cancel to order (C T)^2. So each decade of C or T costs two digits, and we
    # give it three, on top of twice a double's.
    decades = math.ceil(abs(math.log10(x)) + abs(math.log10(time)))
    mp = high_precision(30 + 3 * decades)

    def log_determinant(scale: Any) -> Any:
        kappa = mp.sqrt(1 + scale * x)
        ends = (kappa + 1) ** 2 - (kappa - 1) ** 2 * mp.exp(-2 * kappa * time)
        return (kappa - 1) * time + mp.log(ends / (4 * kappa))

    return float(mp.diff(log_determinant, 1, order)) / signal.variance**2


def homodyne(e: Experiment) -> float:
    r""":math:`J = -\tfrac12 \partial_\theta^2 \Lambda`, with :math:`\kappa^2 = 1 + C`.

    >>> round(ns.continuous.homodyne(ns.Experiment.from_snr(1.0, duration=5.0)), 8)
    0.21652917
    """
    return -_log_determinant_slope(e, 1.0, 2) / 2


def quantum_limit(e: Experiment) -> float:
    r""":math:`J = \partial_\theta \Lambda / (2\theta)`, with :math:`\kappa^2 = 1 + C/2`.

    >>> round(ns.continuous.quantum_limit(ns.Experiment.from_snr(1.0, duration=5.0)), 8)
    0.51872875
    """
    require_pure(e, "the closed form of the quantum limit", "use fisher.quantum_limit")
    return _log_determinant_slope(e, 0.5, 1) / 2


def time_offset(e: Experiment, quantity: str) -> float:
    r"""The time :math:`T_0` in :math:`J \to J_\text{long}\,(1 + T_0/T)`, whatever the duration.

    The long-time limit is good to a fraction :math:`\epsilon` beyond :math:`T = |T_0|/\epsilon`,
    provided that this is itself more than about :math:`2/\kappa`.

    Args:
        e: The experiment.
        quantity: ``"homodyne"`` or ``"quantum_limit"``.

    >>> round(ns.continuous.time_offset(ns.Experiment.from_snr(1e-9, 1.0), "homodyne"), 6)
    -0.5
    """
    checks.choice("quantity", quantity, ("homodyne", "quantum_limit"))
    rate = require_ou(e, "time_offset").rate
    snr = effective_snr(e)
    if quantity != "quantum_limit":
        kappa = math.sqrt(1 + snr)
        return 2 * (snr - kappa) / (kappa * (kappa + 1) ** 2) / rate
    require_pure(e, "the closed form of the quantum limit", "use fisher.quantum_limit")
    kappa = math.sqrt(1 + snr / 2)
    return snr / 2 / (kappa * (kappa + 1) ** 2) / rate
