"""The data in Fourier modes, and the modes that a fit keeps.

A `Selection` says which frequencies the user wants. A `Measurement` applies it to the data, which
are a `HomodyneRecord` or `ModeCounts`. The rest of the fit asks the measurement wherever the two
kinds differ.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..._model import checks
from ..._model.checks import Array
from ..units import SECONDS_ASSUMED, one_hertz
from .leakage import SINES, Gap, Leakage, ramp_sines
from .nodes import Nodes, Tree, listed

Range = tuple[float, float]  # of angular frequency

MAX_EXCLUDED = 32  # each range adds nodes and poles, and so time
LEAST_MODES = 4  # as many as an oscillator in noise has parameters
ON_A_MODE = 1e-6  # of a mode: a limit typed as a mode's frequency includes it, despite rounding
UNSEEN = 0.1  # the energy, in the whole observation, of a variance that cannot be told from zero

# The noise's first guess is the quietest of some bands. Narrower ones would fall lower by chance,
# and wider ones would hold more of the signal.
FLOOR_BANDS = 16
FLOOR_BAND_MODES = 8
LEAST_FLOOR = 1e-20  # of the mean level, so that a record without noise still has a scale
STRAIGHT = 1e-14  # of a ramp's largest amplitude: what is left below this is rounding error


@dataclass(frozen=True)
class Selection:
    """The ``band``, ``exclude`` and ``detrend`` of a fit, in angular frequency."""

    band: Range | None = None
    exclude: tuple[Range, ...] = ()
    detrend: bool = False

    def mask(self, modes: int, spacing: float) -> Array:
        """True for each of the modes 0, 1, ... that is kept."""

        def within(ends: Range) -> tuple[int, int]:
            first, last = (min(end / spacing, modes + 1) for end in ends)
            return math.ceil(first - ON_A_MODE), math.floor(last + ON_A_MODE) + 1

        kept = np.zeros(modes, bool)
        kept[slice(*within(self.band or (0, math.inf)))] = True
        for start, stop in map(within, self.exclude):
            if start < stop:
                kept[start:stop] = False
            else:  # a range between two modes leaves out both
                kept[start - 1 : start + 1] = False
        return kept


def checked_selection(band: Any, exclude: Any, detrend: Any) -> Selection:
    if not isinstance(detrend, bool | np.bool_):
        raise ValueError(f"detrend must be True or False, not {detrend!r}")
    if exclude is None:
        exclude = ()
    if isinstance(exclude, str) or not np.iterable(exclude):
        raise ValueError(f"exclude must be a list of pairs (low, high), not {exclude!r}")
    exclude = list(exclude)
    if exclude and not any(map(np.iterable, exclude)):
        exclude = [tuple(exclude)]  # one pair, without a list around it
    if len(exclude) > MAX_EXCLUDED:
        raise ValueError(
            f"exclude has {len(exclude):,} ranges, and the limit is {MAX_EXCLUDED}; join some, "
            "or narrow the band"
        )
    return Selection(
        None if band is None else checked_range("band", band),
        tuple(checked_range("each range in exclude", ends) for ends in exclude),
        bool(detrend),
    )


def checked_range(name: str, ends: Any) -> Range:
    try:
        low, high = ends
        low = checks.finite(name, low)
        high = math.inf if high == math.inf else checks.finite(name, high)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be two frequencies (low, high), not {ends!r}") from None
    if not 0 <= low < high:
        raise ValueError(f"{name} must have 0 <= low < high, not ({low:g}, {high:g})")
    return low, high


def _runs(mask: Array) -> list[Gap]:
    """The start and stop of each stretch of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist()


@dataclass(eq=False)
class Measurement(ABC):
    """Data, and the modes of them that are fitted. `dataclasses.replace` selects others.

    A mode's energy is the sum of its squared amplitudes, or its count. Its mean is about
    2 pairs (gain * variance * spectrum + floor), for the sampled spectrum of unit variance.

    Attributes:
        values: The record, or the counts.
        by_mode: (row, mode), for every mode: the cosine and sine amplitudes, or the counts.
        gain: For counts, the photons in one time step.
        background: For counts, the dark counts in a sideband.
        spacing: The angular frequency of mode 1.
        index: The modes that are kept.
        gaps: The modes that `selection` leaves out.
        modes: A node for each kept mode. Row 0 has its energy.
    """

    values: Array
    by_mode: Array
    samples: int
    dt: float
    selection: Selection
    time_unit: str | None = None
    gain: float = 1.0
    background: float = 0.0

    lowest_mode = 0
    quantum = 0  # the least step of a mode's energy
    can_detrend = False

    def __post_init__(self) -> None:
        self.duration = self.samples * self.dt
        self.spacing = 2 * np.pi / self.duration
        self.nyquist = np.pi / self.dt
        kept = self.selection.mask(self.by_mode.shape[1], self.spacing)
        left_out = ~kept
        kept[: self.lowest_mode] = left_out[: self.lowest_mode] = False
        self.index = np.flatnonzero(kept)
        self.gaps = _runs(left_out)
        if self.gaps and self.index.size < LEAST_MODES:
            raise ValueError(
                f"band and exclude leave {self.index.size} modes, and a fit needs {LEAST_MODES}; "
                f"in angular frequency, the Fourier modes lie {self.with_hertz(self.spacing, 4)} "
                f"apart, up to {self.with_hertz(self.nyquist, 4)}.{self.about_hertz}"
            )
        self.modes = self._kept_modes(kept)

    @abstractmethod
    def _kept_modes(self, kept: Array) -> Nodes: ...

    @abstractmethod
    def energy(self, start: int, stop: int) -> Array:
        """Of these modes, whether they are kept or not."""

    @property
    @abstractmethod
    def resolution(self) -> float:
        """A variance too small to be told from zero."""

    @property
    def floor(self) -> float:
        """A first guess at the white noise in one amplitude, without the dark counts."""
        return 0.0

    @property
    def mean(self) -> float | None:
        """The offset that was removed, if any."""
        return None

    def notes(self) -> list[str]:
        """What was done to the data."""
        return [
            f"The excluded range {low:.6g} to {high:.6g} lies above the highest angular frequency "
            f"in the data, {self.nyquist:.6g}, so it leaves nothing out."
            for low, high in self.selection.exclude
            if low > self.nyquist
        ]

    def with_hertz(self, omega: float, digits: int) -> str:
        """An angular frequency for a message, followed by its value in hertz."""
        return f"{omega:.{digits}g} ({omega / one_hertz(self.time_unit):.{digits}g} Hz)"

    @property
    def about_hertz(self) -> str:
        """What a message that quotes hertz must add at its end."""
        return "" if self.time_unit else f" {SECONDS_ASSUMED}"


class ModeCounts(Measurement):
    """The photons counted in each mode."""

    quantum = 1

    def _kept_modes(self, kept: Array) -> Nodes:
        return listed(self.samples, self.index, self.by_mode[:, kept])

    def energy(self, start: int, stop: int) -> Array:
        return self.values[start:stop]

    @property
    def resolution(self) -> float:
        return UNSEEN * (1 / self.gain) / self.samples


class HomodyneRecord(Measurement):
    """Its `modes` have three rows: energies, cosine amplitudes and sine amplitudes.

    They are without the `leakage` that least squares finds in them.
    """

    lowest_mode = 1  # mode 0 is the mean, which is unknown
    can_detrend = True

    def _kept_modes(self, kept: Array) -> Nodes:
        amplitudes = self._without_ramp() if self.selection.detrend else self.by_mode
        rows = np.empty((3, self.index.size))
        rows[1:] = amplitudes[:, self.index]
        modes = listed(self.samples, self.index, rows)

        # A leak is steepest where the kept modes end, so the nodes must treat those as peaks.
        ends = [(end - 0.5, 0.0) for run in _runs(kept) for end in run]
        nodes = Tree(listed(self.samples, self.index, rows[:0])).around(ends)
        self.leakage = Leakage(amplitudes, self.index, nodes, self.gaps, self.selection.detrend)
        if any(self.leakage.sizes):
            self.leakage.subtract(modes)
        rows[0] = rows[1] ** 2 + rows[2] ** 2
        return modes

    def _without_ramp(self) -> Array:
        """The amplitudes less the best straight line, which could pass for a source of leaks."""
        flat = self.by_mode.copy()
        sines = flat[SINES, 1:]
        ramp = ramp_sines(listed(self.samples, 1 + np.arange(sines.size), sines))
        sines -= ramp * (ramp @ sines / (ramp @ ramp))
        if np.abs(flat[:, 1:]).max() < STRAIGHT * np.abs(self.by_mode).max():
            raise ValueError("the record is a straight line, so detrend leaves nothing to fit")
        return flat

    def energy(self, start: int, stop: int) -> Array:
        return np.sum(self.by_mode[:, start:stop] ** 2, axis=0)

    @property
    def resolution(self) -> float:
        return UNSEEN * self.floor / self.samples

    @cached_property
    def floor(self) -> float:
        level = self.modes.rows[0] / (2 * self.modes.pairs)
        if not level.any():
            raise ValueError("the record's spectrum is zero at every frequency that is fitted")
        bands = np.array_split(level, np.clip(level.size // FLOOR_BAND_MODES, 1, FLOOR_BANDS))
        return max(min(band.mean() for band in bands), LEAST_FLOOR * level.mean())

    @property
    def mean(self) -> float:
        return float(self.values.mean())

    def notes(self) -> list[str]:
        removed = f"The record's mean, {self.mean:.6g}, was removed"
        if self.selection.detrend:
            times = (np.arange(self.samples) - (self.samples - 1) / 2) * self.dt
            slope = times @ (self.values - self.mean) / (times @ times)
            removed += f", and so was a slope of {slope:.6g} per unit time"
        return [f"{removed}. The intervals allow for this removal.", *super().notes()]
