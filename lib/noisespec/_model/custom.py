"""A signal defined by the user's own covariance or spectrum.

The function is checked when the signal is made, because a wrong normalisation is the commonest
mistake. A missing function is the cosine transform of the other.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .calculus import Panels, panels_of
from .checks import Array
from .signals import EIGENVALUE_ROUNDING, Signal

Function = Callable[..., ArrayLike]

# The relative errors of the panels: as small as rounding allows. A spectrum that is found from the
# covariance is then noise below about a hundred times that.
SPECTRUM_TOLERANCE = 1e-14
COVARIANCE_TOLERANCE = 1e-15
TRANSFORM_ROUNDING = 1e-13
TAIL_OCTAVES = 40  # landmarks reach this far above the spectrum, for the tail of a strong signal
FORGOTTEN = 1e-3  # a correlation below this shapes the spectrum no further
NORMALISATION_TOLERANCE = 1e-6  # allows a constant that was typed with seven digits
LINEARITY_TOLERANCE = 1e-9  # allows rounding alone
LINEARITY_LAGS = np.append(0, 4.0 ** np.arange(-20, 20))  # some of these suit any unit of time


class CustomSignal(Signal):
    r"""A signal given by its ``covariance(lag, ...)``, its ``spectrum(omega, ...)``, or both.

    A function takes an array of non-negative lags or angular frequencies, then the parameters by
    name. One parameter must be ``variance``; the function's normalisation is checked against it.
    The missing function is found by a numerical Fourier transform, to about 1e-12 of its peak.

    >>> def bell(lag, variance, width):
    ...     return variance * np.exp(-((lag / width) ** 2) / 2)
    >>> signal = ns.CustomSignal(covariance=bell, variance=1.0, width=2.0)
    >>> round(float(signal.spectrum(0.0)), 6)  # width * sqrt(2 pi)
    5.013257
    """

    _covariance: Function | None
    _spectrum: Function | None
    _parameters: dict[str, float]

    def __init__(
        self,
        *,
        covariance: Function | None = None,
        spectrum: Function | None = None,
        variance: float,
        **parameters: float,
    ) -> None:
        given = [function for function in (covariance, spectrum) if function is not None]
        if not given or not all(map(callable, given)):
            raise ValueError("give a covariance function, a spectrum function, or both")
        for name in parameters:
            if name.startswith("_") or hasattr(type(self), name):
                raise ValueError(f"a parameter cannot be called {name!r}; rename it")
        values = {"variance": checks.positive("variance", variance)}
        values |= {name: checks.finite(name, value) for name, value in parameters.items()}
        vars(self).update(values, _covariance=covariance, _spectrum=spectrum, _parameters=values)
        self._check_normalisation()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a signal is immutable; use replace({name}=...)")

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self._parameters.items())
        return f"CustomSignal({listed})"

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self._parameters)

    @property
    def spectrum_rounding(self) -> float:
        return 0.0 if self._spectrum else TRANSFORM_ROUNDING

    def replace(self, **parameters: float) -> Self:
        values = self._updated(parameters)
        return type(self)(covariance=self._covariance, spectrum=self._spectrum, **values)

    def covariance(self, lag: ArrayLike) -> Array:
        lag = np.abs(checks.real_array("lag", lag))
        if self._covariance:
            return self._call("covariance", lag)
        return self._spectrum_panels.cosine_transform(lag) / np.pi

    def spectrum(self, omega: ArrayLike) -> Array:
        omega = np.abs(checks.real_array("omega", omega))
        if self._spectrum:
            return self._call("spectrum", omega)
        panels = self._covariance_panels
        values = 2 * panels.cosine_transform(omega)
        if np.any(values < -EIGENVALUE_ROUNDING * panels.radii @ np.abs(panels.series).max(axis=1)):
            raise ValueError("the covariance function is not valid: its spectrum is negative")
        return np.maximum(values, 0)

    def _call(self, name: str, x: Array, **changes: float) -> Array:
        """The user's "covariance" or "spectrum" function at x, with its answer checked."""
        try:
            with np.errstate(all="ignore"):  # the search for its scale tries extreme arguments
                values = np.asarray(getattr(self, f"_{name}")(x, **self._parameters | changes))
        except TypeError as error:
            raise ValueError(
                f"the {name} function must take a NumPy array, then "
                f"{', '.join(self._parameters)} by name: {error}"
            ) from error
        if values.shape != x.shape or values.dtype.kind not in "iuf":
            raise ValueError(f"the {name} function must return one real number per array element")
        bad = ~np.isfinite(values) | ((values < 0) & (name == "spectrum"))
        if bad.any():
            raise ValueError(
                f"the {name} function gives {values[bad].flat[0]:g} at {x[bad].flat[0]:g}; "
                "it must be finite everywhere, and a spectrum must not be negative"
            )
        return values.astype(float)

    @cached_property
    def _spectrum_panels(self) -> Panels:
        return panels_of(self.spectrum, "the spectrum function", SPECTRUM_TOLERANCE, np.empty(0))

    @cached_property
    def _covariance_panels(self) -> Panels:
        return panels_of(
            self.covariance, "the covariance function", COVARIANCE_TOLERANCE, np.empty(0)
        )

    def spectrum_landmarks(self) -> Array:
        if self._spectrum:
            panels = self._spectrum_panels
            edges = np.sort(panels.centres + panels.radii)
            return np.append(edges, edges[-1] * 2.0 ** np.arange(1, TAIL_OCTAVES))
        # The longest lag that matters sets the finest detail of the spectrum.
        panels = self._covariance_panels
        reach = panels.centres[np.abs(panels.series).max(axis=1) > FORGOTTEN * self.variance].max()
        return 2.0 ** np.arange(-3, TAIL_OCTAVES, 0.5) / reach

    def _check_normalisation(self) -> None:
        if self._covariance:
            self._require_variance("covariance", "covariance(0)", float(self.covariance(0.0)))
            self._require_linear("covariance", LINEARITY_LAGS)
        if self._spectrum:
            panels = self._spectrum_panels
            total = panels.integrals.sum() / np.pi
            what = "its integral over all angular frequencies, of both signs, divided by 2 pi,"
            self._require_variance("spectrum", what, total)
            self._require_linear("spectrum", panels.centres)
        if self._covariance and self._spectrum:
            # Compare them at a few lags about the signal's own time scale.
            lags = np.array([0.3, 1.0, 3.0]) / panels.centres[panels.integrals.argmax()]
            mismatch = panels.cosine_transform(lags) / np.pi - self.covariance(lags)
            if np.abs(mismatch).max() > NORMALISATION_TOLERANCE * self.variance:
                raise ValueError("the spectrum is not the Fourier transform of the covariance")

    def _require_variance(self, name: str, what: str, total: float) -> None:
        if abs(total / self.variance - 1) > NORMALISATION_TOLERANCE:
            raise ValueError(
                f"the {name} function is not normalised: {what} is {total:.7g}, "
                f"and must equal variance = {self.variance:.7g}"
            )

    def _require_linear(self, name: str, x: Array) -> None:
        single = self._call(name, x)
        double = self._call(name, x, variance=2 * self.variance)
        if np.abs(double - 2 * single).max() > LINEARITY_TOLERANCE * np.abs(single).max():
            raise ValueError(f"the {name} function must be proportional to variance")


def variance_above(signal: CustomSignal, omega: float) -> float:
    """Roughly, what a signal that is given by its spectrum holds beyond this frequency."""
    panels = signal._spectrum_panels
    return panels.integrals[panels.centres > omega].sum() / np.pi
