"""Detection by counting: any photon if nothing else makes one, and otherwise a weighted count."""

import numpy as np
import scipy

from ..._model.checks import Array
from ..._model.experiment import Experiment
from ..._model.signals import Signal
from ..._modes.bands import bands
from ..._modes.grid import Grid
from ..._modes.resolved import resolved
from ..._modes.spectra import unit_spectrum
from ..hypotheses import Test, best_exponent, mean_gap, thermal_gap
from .background import background, counted, registered_eigenvalues
from .lattice import Lattice

GRADES = 16  # the weights are rounded to whole numbers up to this, which costs under 0.5%


class AnyPhoton(Test):
    """The total count, which is a sum over the eigenmodes. It has no false alarms."""

    def __init__(self, e: Experiment, wrt: str) -> None:
        super().__init__(e, wrt)
        phi, self.repeats = registered_eigenvalues(e, self.part)
        self.levels = phi / 2

    def statistic(self, rows: Array) -> Array:
        return rows.sum(axis=1)

    def threshold(self, false_alarm: float) -> float:
        return 0.0

    def log_below(self, value: float, scale: float) -> float:
        def cumulants(s: Array) -> Array:
            return (
                -scipy.special.log1p(-np.expm1(s)[:, None] * scale * self.levels) @ self.repeats / 2
            )

        return Lattice(cumulants, 1).log_below(value) if scale else 0.0

    def chernoff(self) -> float:
        return -float(self.log_below(0, 1))

    def strengths(self) -> tuple[Array, float, Array]:
        return self.levels, 0.0, self.repeats


class WeightedCount(Test):
    """Each band's count, weighted by how much likelier the part makes a photon there."""

    def __init__(self, e: Experiment, wrt: str) -> None:
        if not e.signal._rational:
            raise ValueError(
                "detection by counting does not cover a CustomSignal on any background (dark "
                "counts, squeezing with loss, or other parts); use a Sum of built-in signals"
            )
        super().__init__(e, wrt)
        self.bands, self.added = bands(e), background(e)
        own, self.known = map(self.bands.mean, self._levels(self.bands.grid))
        self.own, self.noise = own, self.added.variance + self.known * (1 + self.known)
        best = np.log1p(own / (self.noise + self.known * own))
        self.weights = np.round(GRADES * best / best.max())

    def _levels(self, grid: Grid) -> tuple[Array, Array]:
        """The mean count of a pair of sidebands: from the part, and from the known light."""

        def level(signal: Signal) -> Array:
            photons = 2 * counted(self.e) * signal.variance / self.e.signal.variance
            return photons * unit_spectrum(signal, self.e.dt, grid, "expected")

        own = level(self.part)
        return own, self.added.thermal + (level(self.rest) if self.rest else 0 * own)

    def statistic(self, rows: Array) -> Array:
        return rows @ np.repeat(self.weights, np.ceil(self.bands.shape).astype(int))

    def _law(self, scale: float) -> Lattice:
        signal = (
            self.e.signal.replace(**{self.wrt: scale * self.part.variance}) if scale else self.rest
        )
        diagonal, shares, core = self.bands.matrix(signal or self.part, self.e.dt, close=4.0)
        grams = shares.mT @ shares
        photons = 2 * counted(self.e) * signal.variance / self.e.signal.variance if signal else 0.0
        used, thermal = self.weights > 0, self.added.thermal
        weights, shape = self.weights[used], self.bands.shape[used]
        level, ends = photons * diagonal[used] + thermal, photons * core[:, None] @ grams[:, used]
        log1p, unit = scipy.special.log1p, np.eye(core.shape[-1])

        def cumulants(s: Array) -> Array:
            grown = np.expm1(s[:, None] * weights)
            total = (
                2 * self.added.dark * grown - log1p(-grown * level) - log1p(-grown * thermal)
            ) @ shape
            change = np.tensordot(grown / (grown * level - 1), ends, (1, 1))
            if np.isrealobj(s):  # past the function's end, an eigenvalue is below -1
                values = np.linalg.eigvals(np.nan_to_num(change)).real
                return total - np.log1p(values).sum(axis=(1, 2)) / 2
            sign, size = np.linalg.slogdet(unit + change)
            return total - (size + 1j * np.unwrap(np.angle(sign), axis=0)).sum(axis=1) / 2

        return Lattice(cumulants, GRADES)

    def threshold(self, false_alarm: float) -> float:
        return self._law(0).threshold(false_alarm)

    def log_below(self, value: float, scale: float) -> float:
        return self._law(scale).log_below(value)

    def chernoff(self) -> float:
        grid = resolved(self.e)[0].grid
        own, known = self._levels(grid)
        means = np.array([known, known + own])
        laws = [np.zeros(means.shape)]
        for chance in self.added.pair_chances():
            laws.append((means * laws[-1] + chance) / (1 + means))
        # Beyond the background's reach both distributions are geometric.
        without, present = np.array([*laws[1:], laws[-1] * means]).swapaxes(0, 1)

        def exponent(s: float) -> float:
            tail = without[-1] ** (1 - s) * present[-1] ** s * thermal_gap(known, known + own, s)
            gap = mean_gap(without, present, s).sum(axis=0) + tail
            return -grid.size @ np.log1p(-np.minimum(gap, 1 - 1e-16)) / 2

        # Independent modes overstate a short record, and no background can help.
        return min(best_exponent(exponent), AnyPhoton(self.e, self.wrt).chernoff())

    def strengths(self) -> tuple[Array, Array, Array]:
        return self.own, self.noise, 2 * self.bands.shape
