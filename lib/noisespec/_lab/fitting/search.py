"""The likelihood's highest maximum, found one part at a time."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..._model.checks import AccuracyError
from .axes import Amplitude, axes
from .model import Model, Part, Point
from .objective import Likelihood
from .starts import starts, whitest

WALL = 1e15  # the cost of a point at which the likelihood is zero or cannot be computed
WEAK_SIGNAL = 15.0  # below this gain in log-likelihood over no signal, noise makes rival maxima
ROUGH, CLOSE, EXACT = 1e-2, 1e-4, 1e-7  # how near a minimum to stop, in cost


@dataclass(frozen=True)
class Minimum:
    point: Point
    cost: float
    widths: dict[str, float]


def lowest(minima: Iterable[Minimum]) -> Minimum:
    return min(minima, key=lambda minimum: minimum.cost)


class Search:
    """The cost is minus the log-likelihood. `reach` is the intervals', in standard deviations.

    A signal slower than the record hides in the unknown mean, where its variance can be anything.
    So a part is kept from being that slow (it is `tamed`) until the data show that it is there.

    Attributes:
        best: The maximum.
        tame: The maximum while every part was tamed.
        absent: The parts whose variance may be zero, and the cost without each.
        rivals: Other places where a weak part could be.
        impostors: Points at which a weak part is so fast that it stands in for the noise.
    """

    def __init__(self, likelihood: Likelihood, model: Model, reach: float) -> None:
        self.likelihood, self.model, self.reach = likelihood, model, reach
        self.axes = axes(likelihood.kept, model)
        self.longest = {part: self._longest(part) for part in model.parts}
        self.tamed = [p for p in model.parts if p.variance in self.axes and model.free_shape(p)]
        self.rivals: list[Point] = []
        self.impostors: list[Point] = []
        self.absent: dict[Part, float] = {}
        self.best = self._placed()
        if self.best.cost >= WALL:
            raise AccuracyError(
                "the likelihood is zero, or cannot be computed, wherever it was tried"
            )
        for part in model.parts:
            if part.variance in self.axes:
                self._weigh(part)
        self.tame = self.best
        self.tamed = [part for part in self.tamed if part in self.absent]
        self.settle()

    def cost(self, point: Point) -> float:
        try:
            with np.errstate(all="ignore"):
                cost = -self.likelihood(point)
                for part in self.tamed:
                    memory = self.likelihood.form(part, point).memory if point[part.variance] else 0
                    if memory > self.longest[part]:
                        cost += 10 * math.log(memory / self.longest[part]) ** 2
        except ValueError:  # the search has strayed outside the signal's domain
            return WALL
        return float(cost) if abs(cost) < WALL else WALL

    def _longest(self, part: Part) -> float:
        rates = [self.model.fixed.get(part.prefix + name) for name in ("rate", "damping")]
        return max([self.likelihood.data.duration, *(2 / rate for rate in rates if rate)])

    def _placed(self) -> Minimum:
        """Add each part where it gains most. Then offer each in turn a fresh place."""
        model, kept = self.model, self.likelihood.kept
        point = {} if model.counting else {"noise": kept.floor}
        for part in model.parts:
            point |= part.guess
        point |= model.fixed
        # Parts with less to find go first, so that no other takes their place.
        waiting = sorted(model.parts, key=lambda part: len(model.free_shape(part)))
        best = Minimum(point | {part.variance: 0.0 for part in waiting}, WALL, {})
        order = list(waiting)
        while waiting:
            best = self._place(waiting.pop(0), best, {part.variance: 0.0 for part in waiting})
        if model.guessed and len(order) > 1:
            best = lowest([best, self.minimise(Minimum(point, WALL, {}), {}, ROUGH)])
        for _ in range(3 * (len(order) > 1)):
            before = best.cost
            for part in order:
                if model.free_shape(part):
                    best = lowest([best, self._place(part, best, {})])
            if best.cost > before - 1:
                break
        return self._in_order(best)

    def _starts(self, part: Part, around: Minimum) -> list[Minimum]:
        kept, without = self.likelihood.kept, around.point | {part.variance: 0.0}
        settled = around.cost < WALL and not around.point[part.variance]
        if settled or any(without[other.variance] for other in self.model.parts):
            level = self.likelihood.level(without)
        else:
            level = np.array(0.0 if self.model.counting else kept.floor)
            without |= {"noise": kept.floor} if "noise" in self.axes else {}
        widths = {name: width for name, width in around.widths.items() if name not in part.names}
        points = [without | start for start in starts(kept, self.model, part, level)]
        return sorted((Minimum(p, self.cost(p), widths) for p in points), key=lambda m: m.cost)

    def _place(self, part: Part, around: Minimum, unplaced: Point) -> Minimum:
        options = self._starts(part, around)[:3]
        if len(self.model.parts) > 1:
            own = [*part.names, "noise"]
            others = {name: around.point[name] for name in self.axes if name not in own}
            alone = lowest(self.minimise(start, others | unplaced, ROUGH) for start in options)
            options = [Minimum(alone.point, alone.cost, around.widths | alone.widths)]
        return lowest(self.minimise(start, unplaced, ROUGH) for start in options)

    def _in_order(self, found: Minimum) -> Minimum:
        """Parts that could swap names are sorted by frequency or rate, as their guesses are."""
        groups: dict[type, list[Part]] = {}
        for part in self.model.parts:
            if part.template.is_rational and self.model.fixed.keys().isdisjoint(part.names):
                groups.setdefault(type(part.template), []).append(part)
        renamed: dict[str, str] = {}
        for group in groups.values():
            by_guess = sorted(group, key=lambda part: part.guess[part.frequency or part.names[1]])
            by_fit = sorted(group, key=lambda part: found.point[part.frequency or part.names[1]])
            for old, new in zip(by_fit, by_guess, strict=True):
                renamed |= dict(zip(old.names, new.names, strict=True))
        point, widths = (
            {renamed.get(name, name): value for name, value in each.items()}
            for each in (found.point, found.widths)
        )
        return Minimum(point, found.cost, widths)

    def _weigh(self, part: Part) -> None:
        """Is the part there at all? If it is weak, try more places where it could be."""
        without = self.minimise(self.best, {part.variance: 0.0}, CLOSE)
        if without.cost > self.best.cost + WEAK_SIGNAL + self._chance(part):
            return
        options = self._starts(part, without) if self.model.free_shape(part) else []
        self.rivals += [{name: start.point[name] for name in part.names} for start in options]
        self.best = lowest([self.best, *(self.minimise(start, {}, ROUGH) for start in options[:4])])
        self.best = self.minimise(self.best, {}, CLOSE)
        self.impostors += self._impostors(part, without)
        if without.cost < self.best.cost + self.reach**2 / 2 + self._chance(part):
            self.absent[part] = without.cost
        if without.cost < self.best.cost + 1e-5:
            self.best = without

    def _impostors(self, part: Part, without: Minimum) -> list[Point]:
        white = whitest(part, self.likelihood.data.dt)
        if not white or "noise" not in self.axes:
            return []
        point, noise = without.point | white | self.model.fixed, without.point["noise"]
        return [point | {part.variance: x * noise, "noise": (1 - x) * noise} for x in (1, 0.3, 0.1)]

    def _chance(self, part: Part) -> float:
        """What noise alone gains by a choice of shape: the logarithm of how many there are."""
        modes, free = self.likelihood.kept.index.size, self.model.free_shape(part)
        if part.frequency in free:
            return math.log(max(modes / 2, 1))
        return math.log(max(math.log(2 * modes) / 4, 1)) if free else 0.0

    def settle(self) -> None:
        """Polish the best point, and leave a variance that gains nothing at exactly zero."""
        point = self.best.point
        zeros = {n: 0.0 for n, axis in self.axes.items() if isinstance(axis, Amplitude)}
        held = {name: 0.0 for name in zeros if not point[name]}
        self.best = self.minimise(self.best, held, EXACT)
        for name in zeros:
            if (cost := self.cost(point := self.best.point | {name: 0.0})) < self.best.cost + 1e-5:
                self.best = Minimum(point, cost, self.best.widths)

    def traded(self, start: Point, fixed: Point) -> Point:
        """A fast signal looks like noise, and then only their sum is well known."""
        options = [start | fixed]
        variances = [n for n, axis in self.axes.items() if isinstance(axis, Amplitude)]
        for moved in fixed.keys() & variances:
            for other in variances:
                if other not in fixed and "noise" in (moved, other):
                    change = start[moved] - fixed[moved]
                    options.append(options[0] | {other: max(start[other] + change, 0.0)})
        return min(options, key=self.cost) if options[1:] else options[0]

    def minimise(self, start: Minimum, fixed: Point, tolerance: float) -> Minimum:
        """The minimum near `start`, with some parameters held at other values."""
        from iminuit import Minuit

        base = self.traded(start.point, fixed)
        idle = [n for p in self.model.parts if fixed.get(p.variance) == 0 for n in p.names]
        free = {n: axis for n, axis in self.axes.items() if n not in fixed and n not in idle}
        if not free:
            return Minimum(base, self.cost(base), start.widths)

        def point(xs: Iterable[float]) -> Point:
            return base | {
                n: axis.outward(x) for (n, axis), x in zip(free.items(), xs, strict=True)
            }

        first = [max(axis.inward(base[name]), axis.least_start) for name, axis in free.items()]
        minuit = Minuit(lambda *xs: self.cost(point(xs)), *first, name=list(free))
        minuit.errordef, minuit.tol, minuit.precision = Minuit.LIKELIHOOD, 1e3 * tolerance, 1e-13
        minuit.strategy = int(tolerance == EXACT)
        minuit.limits = [axis.limits for axis in free.values()]
        minuit.errors = [start.widths.get(name) or self._width(name, base) for name in free]
        minuit.migrad(iterate=2)
        widths = {n: w for n, w in zip(free, minuit.errors, strict=True) if 1e-12 < w < 1}
        found = point(minuit.values)
        return lowest(Minimum(p, self.cost(p), start.widths | widths) for p in (found, base))

    def _width(self, name: str, point: Point) -> float:
        for part in self.model.parts:
            if name == part.frequency and self.cost(point) < WALL:
                half_width = 1 / self.likelihood.form(part, point).memory
                return min(
                    0.05, 0.1 * (2 * half_width + self.likelihood.data.spacing) / point[name]
                )
        return 0.05
