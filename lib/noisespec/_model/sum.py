"""Independent signals, one on top of another.

Covariances, spectra and exponentials simply add, so a sum of rational signals is rational too.
"""

from functools import partial
from typing import Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from . import checks
from .checks import Array, Pair
from .signals import Sampler, Signal, any_term_slopes, checked_signal


class Sum(Signal):
    """The sum of independent signals, each given a name.

    A part's parameters are called ``"part.parameter"``. Plain ``"variance"`` is the total, and
    changing it scales all the parts together.

    >>> signal = ns.Sum(drift=ns.OrnsteinUhlenbeck(1.0, 0.1), mirror=ns.DampedOscillator(0.25))
    >>> signal.replace(variance=2.5).parameters["mirror.variance"]
    0.5
    >>> signal.replace(**{"mirror.frequency": 10.0}).parts["mirror"].frequency
    10.0
    """

    _parts: dict[str, Signal]

    def __init__(self, /, *unnamed: object, **parts: Signal) -> None:
        if unnamed or not parts:
            raise ValueError(
                "a Sum needs named parts, as in "
                "Sum(drift=OrnsteinUhlenbeck(), line=DampedOscillator())"
            )
        for name, part in parts.items():
            if not name.isidentifier() or name == "variance":
                raise ValueError(f"a part cannot be called {name!r}; use a word such as 'line'")
            checked_signal(part, f"the part {name}")
        vars(self).update(
            variance=checks.positive("variance", sum(part.variance for part in parts.values())),
            _parts=parts,
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a signal is immutable; use replace")

    def __repr__(self) -> str:
        return f"Sum({', '.join(f'{name}={part!r}' for name, part in self._parts.items())})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sum) and list(self._parts.items()) == list(other._parts.items())

    def __hash__(self) -> int:
        return hash(tuple(self._parts.items()))

    @property
    def parts(self) -> dict[str, Signal]:
        """The signals that are added, by name."""
        return dict(self._parts)

    @property
    def parameters(self) -> dict[str, float]:
        return {"variance": self.variance} | {
            f"{name}.{inner}": value
            for name, part in self._parts.items()
            for inner, value in part.parameters.items()
        }

    def replace(self, **parameters: float) -> Self:
        self._updated(parameters)
        changes: dict[str, dict[str, float]] = {name: {} for name in self._parts}
        for dotted in parameters.keys() - {"variance"}:
            name, _, inner = dotted.partition(".")
            changes[name][inner] = parameters[dotted]
        parts = {name: part.replace(**changes[name]) for name, part in self._parts.items()}
        if "variance" in parameters:  # the parts' own variances then give their proportions
            total = sum(part.variance for part in parts.values())
            scale = checks.positive("variance", parameters["variance"]) / total
            parts = {name: p.replace(variance=scale * p.variance) for name, p in parts.items()}
        return type(self)(**parts)

    def covariance(self, lag: ArrayLike) -> Array:
        return np.sum([part.covariance(lag) for part in self._parts.values()], axis=0)

    def spectrum(self, omega: ArrayLike) -> Array:
        return np.sum([part.spectrum(omega) for part in self._parts.values()], axis=0)

    def exponential_terms(self) -> Pair:
        sizes, rates = np.hstack([part.exponential_terms() for part in self._parts.values()])
        return sizes, rates

    def term_slopes(self, name: str) -> Pair:
        changed, _, inner = name.partition(".")
        slopes = {label: 0 * np.array(p.exponential_terms()) for label, p in self._parts.items()}
        slopes[changed] = np.array(any_term_slopes(self._parts[changed], inner))
        sizes, rates = np.hstack(list(slopes.values()))
        return sizes, rates

    @property
    def is_rational(self) -> bool:
        return all(part.is_rational for part in self._parts.values())

    @property
    def spectrum_rounding(self) -> float:
        return max(part.spectrum_rounding for part in self._parts.values())

    def spectrum_poles(self) -> Array:
        return np.concatenate([part.spectrum_poles() for part in self._parts.values()])

    def spectrum_landmarks(self) -> Array:
        return np.unique(
            np.concatenate([part.spectrum_landmarks() for part in self._parts.values()])
        )

    def typical_memory(self) -> float:
        return max(part.typical_memory() for part in self._parts.values())

    def unit_sampler(self, dt: float, samples: int) -> Sampler:
        parts = self._parts.values()
        return partial(
            _add, [(p.variance / self.variance, p.unit_sampler(dt, samples)) for p in parts]
        )


def _add(parts: list[tuple[float, Sampler]], rng: Generator, trials: int) -> Array:
    """Each part comes with its share of the variance, and a sampler of variance 1."""
    return np.sum([np.sqrt(share) * draw(rng, trials) for share, draw in parts], axis=0)
