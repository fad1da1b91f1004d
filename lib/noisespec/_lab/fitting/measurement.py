"""The data in Fourier modes, and the modes that a fit keeps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._model.checks import Array
from ..._modes.grid import Grid, amplitudes
from ..units import SECONDS_ASSUMED, one_hertz
from .leakage import find_leakage, ramp_sines
from .nodes import Nodes, Tree
from .selection import Selection, runs

LEAST_MODES = 4
CHUNK = 1 << 14


@dataclass(frozen=True)
class Measurement:
    """A homodyne record, or counts.

    `by_mode` has the counts in one row, or the cosine and sine amplitudes in two. A mode's mean
    energy, or count, is 2 shape (gain * variance * unit spectrum + floor). For homodyne detection
    the gain is 1 and the floor is the noise. For counting the gain is flux * dt and the floor is
    the background.
    """

    values: Array
    by_mode: Array
    counting: bool
    samples: int
    dt: float
    gain: float = 1.0
    background: float = 0.0
    time_unit: str | None = None

    @property
    def duration(self) -> float:
        return self.samples * self.dt

    @property
    def spacing(self) -> float:
        """The angular frequency of mode 1."""
        return 2 * np.pi / self.duration

    def with_hertz(self, omega: float, digits: int) -> str:
        """An angular frequency for a message, followed by its value in hertz."""
        return f"{omega:.{digits}g} ({omega / one_hertz(self.time_unit):.{digits}g} Hz)"

    @property
    def about_hertz(self) -> str:
        """What a message that quotes hertz must add at its end."""
        return "" if self.time_unit else f" {SECONDS_ASSUMED}"

    def shape(self, index: Array) -> Array:
        """Half the number of real amplitudes in each mode."""
        return np.where((index == 0) | (2 * index == self.samples), 0.5, 1.0)

    def energy(self, modes: slice) -> Array:
        part = self.by_mode[:, modes]
        return part[0] if self.counting else part[0] ** 2 + part[1] ** 2


def measured_record(record: Array, dt: float) -> Measurement:
    return Measurement(record, np.array(amplitudes(record - record.mean())), False, record.size, dt)


def chunks(size: int) -> Iterator[slice]:
    """Pieces that stay in the processor's cache."""
    return (slice(start, start + CHUNK) for start in range(0, size, CHUNK))


class Kept:
    """The modes that are fitted. Mode 0 of a record never is, because the mean is unknown.

    The rows of `modes` are the counts; or the energies, cosine amplitudes and sine amplitudes,
    less the leakage that least squares finds in them.
    """

    def __init__(self, data: Measurement, selection: Selection) -> None:
        self.data, self.selection = data, selection
        mask = selection.mask(data.by_mode.shape[1], data.spacing)
        lowest = 0 if data.counting else 1
        mask[:lowest] = False
        self.index = np.flatnonzero(mask)
        self.gaps = [(start + lowest, stop + lowest) for start, stop in runs(~mask[lowest:])]
        if self.gaps and self.index.size < LEAST_MODES:
            raise ValueError(
                f"band and exclude leave {self.index.size} modes, and a fit needs {LEAST_MODES}; "
                f"the modes lie {data.with_hertz(data.spacing, 4)} apart, "
                f"up to {data.with_hertz(np.pi / data.dt, 4)}.{data.about_hertz}"
            )
        index, shape = self.index.astype(float), data.shape(self.index)
        weight = np.broadcast_to(1.0, index.shape)
        if data.counting:
            self.modes = Nodes(data.samples, index, weight, shape, data.by_mode[:, self.index])
            return
        flat = _without_ramp(data) if selection.detrend else data.by_mode
        places = Tree(Nodes(data.samples, index, weight, shape, np.empty((0, index.size))))
        ends = [(end - 0.5, 0.0) for run in runs(mask) for end in run]
        self.leakage = find_leakage(
            flat, self.index, places.around(ends), self.gaps, selection.detrend
        )
        rows = np.empty((3, index.size))
        rows[1:] = flat[:, self.index]
        self.modes = Nodes(data.samples, index, weight, shape, rows)
        if self.leakage.count:
            # It changes no likelihood, but a strong line would otherwise cost digits.
            found = sum(
                self.leakage.regressors(self.modes[part]) @ rows[1:, part, None]
                for part in chunks(index.size)
            )
            for part in chunks(index.size):
                rows[1:, part] -= (found * self.leakage.regressors(self.modes[part])).sum(1)
        rows[0] = rows[1] ** 2 + rows[2] ** 2

    @cached_property
    def tree(self) -> Tree:
        return Tree(self.modes)

    @cached_property
    def floor(self) -> float:
        """The white level: the quietest of a few wide bands."""
        if self.data.counting:
            return self.data.background
        energy = self.modes.rows[0] / (2 * self.modes.pairs)
        if not energy.any():
            raise ValueError("the record holds nothing at the frequencies that are fitted")
        parts = np.array_split(energy, np.clip(energy.size // 8, 1, 16))
        return max(min(part.mean() for part in parts), 1e-20 * energy.mean())


def _without_ramp(data: Measurement) -> Array:
    index = np.arange(1.0, data.by_mode.shape[1])
    ramp = ramp_sines(Grid(data.samples, index, np.ones(index.size), data.shape(index)))
    flat = data.by_mode.copy()
    flat[1, 1:] -= ramp * (ramp @ flat[1, 1:] / (ramp @ ramp))
    if np.abs(flat[:, 1:]).max() < 1e-14 * np.abs(data.by_mode).max():
        raise ValueError("the record is a straight line, so detrend leaves nothing to fit")
    return flat
