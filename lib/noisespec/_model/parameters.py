"""The parameters that a question is about: the arguments `wrt` and `unknown`.

A parameter has a name such as "rate", or "line.frequency" for a part of a sum. This module checks
such names, finds the part that one belongs to, and reads an information matrix by them.
"""

from collections.abc import Callable, Iterator
from typing import Any, Concatenate, ParamSpec, Protocol, cast, overload

import numpy as np

from . import checks
from .calculus import derivative
from .checks import Array
from .experiment import Experiment
from .signals import Signal
from .sum import Sum

Names = tuple[str, ...]
Wrt = str | Names
VARIANCE = ("variance",)  # the paper's one parameter

MATRIX_ACCURACY = 1e-7  # of an information matrix, relative to its diagonal


def as_names(wrt: Wrt) -> Names:
    return tuple(wrt) if isinstance(wrt, tuple | list) else (wrt,)


def requested(signal: Signal, wrt: Wrt) -> Names:
    """The checked parameter names of a `wrt` argument."""
    names = as_names(wrt)
    for name in names:
        checks.choice("wrt", name, signal.parameters)
    if not names or len(set(names)) < len(names):
        raise ValueError(f"wrt must name one or more parameters, each once, not {wrt!r}")
    return names


def as_requested(matrix: Array, wrt: Wrt) -> float | Array:
    """One name gives a number and a tuple gives a matrix."""
    return float(matrix[0, 0]) if isinstance(wrt, str) else (matrix + matrix.T) / 2


P = ParamSpec("P")


class Information(Protocol[P]):
    """The type of a function whose result is `as_requested`."""

    @overload
    def __call__(self, e: Experiment, wrt: str = ..., *a: P.args, **k: P.kwargs) -> float: ...
    @overload
    def __call__(self, e: Experiment, wrt: Names, *a: P.args, **k: P.kwargs) -> Array: ...


def number_or_matrix(function: Callable[Concatenate[Experiment, Wrt, P], Any]) -> Information[P]:
    """Tells that to editors and type checkers, and changes nothing else."""
    return cast(Information[P], function)


def estimated(signal: Signal, wrt: str, unknown: Wrt) -> Names:
    """The checked names of one parameter of interest, and then of others that are unknown."""
    for name in as_names(unknown):
        checks.choice("unknown", name, signal.parameters)
    names = (checks.choice("wrt", wrt, signal.parameters), *as_names(unknown))
    # A total variance is no parameter of its own once a part's is one.
    owners = [name.removesuffix("variance") for name in names if is_variance(name)]
    nested = any(inner != outer and inner.startswith(outer) for inner in owners for outer in owners)
    if len(set(names)) < len(names) or nested:
        raise ValueError(
            f"wrt and unknown must name each parameter once, and not a total variance along with "
            f"a part's, but they are {wrt!r} and {unknown!r}"
        )
    for name in names:
        checks.positive(f"{name}, to be estimated,", signal.parameters[name])
    return names


def variance_of(name: str) -> str:
    """The name of the variance of the part that a parameter belongs to."""
    return f"{name[: name.rfind('.') + 1]}variance"


def is_variance(name: str) -> bool:
    return name == variance_of(name)


def prefixed_parts(signal: Signal, prefix: str = "") -> Iterator[tuple[str, Signal]]:
    """The signals in a sum, each after the prefix of its parameters' names, such as "line."."""
    if isinstance(signal, Sum):
        for name, part in signal.parts.items():
            yield from prefixed_parts(part, f"{prefix}{name}.")
    else:
        yield prefix, signal


def owner(signal: Signal, name: str) -> tuple[Signal, str]:
    """The part of a sum that a dotted name belongs to, and the parameter's name there."""
    label, _, inner = name.partition(".")
    if isinstance(signal, Sum) and inner:
        return owner(signal.parts[label], inner)
    return signal, name


def split(signal: Signal, wrt: str) -> tuple[Signal, Signal | None]:
    """What the variance called `wrt` belongs to, and the rest of the signal if there is any."""
    checks.choice("wrt", wrt, list(filter(is_variance, signal.parameters)))
    label, _, inner = wrt.partition(".")
    if not isinstance(signal, Sum) or not inner:
        return signal, None
    part, rest = split(signal.parts[label], inner)
    others = {name: other for name, other in (signal.parts | {label: rest}).items() if other}
    return part, Sum(**others) if others else None


def sensitivity(signal: Signal, name: str, quantity: Callable[[Signal], Array]) -> Array:
    """The derivative, with respect to one parameter, of a quantity linear in the covariance."""
    signal, name = owner(signal, name)  # the other parts would only add rounding noise
    if name == "variance":
        return quantity(signal) / signal.variance
    return derivative(
        lambda value: quantity(signal.replace(**{name: value})), signal.parameters[name], name
    )


def marginal(matrix: Array) -> float:
    """The information about the first parameter when the others are unknown too: 1 / (J^-1)_00.

    It is zero if J is singular within its own accuracy.
    """
    scale = np.sqrt(matrix.diagonal())
    if not scale.all():
        return 0.0
    correlations = matrix / scale / scale[:, None]
    if np.linalg.eigvalsh(correlations)[0] < MATRIX_ACCURACY:
        return 0.0
    return float(matrix[0, 0] / np.linalg.inv(correlations)[0, 0])


def require_apart(matrix: Array) -> float:
    """`marginal`, which must not be zero."""
    if not (information := marginal(matrix)):
        raise ValueError(
            "the unknown parameters cannot be told apart, from each other or from the one that is "
            "wanted; take one of them as known"
        )
    return information
