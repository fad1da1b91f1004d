"""Finite-time Fisher information.

For the variance of the OU signal, :func:`homodyne`, :func:`counting_bound` and
:func:`quantum_limit` take O(log M) time, for any duration. Other signals and parameters go through
:mod:`noisespec.dense`, up to 5,000 samples.
"""

from ._information.finite import counting_bound, eigenmode, homodyne, quantum_limit
from ._montecarlo.information import counting

__all__ = ["counting", "counting_bound", "eigenmode", "homodyne", "quantum_limit"]
