"""Exploring the likelihood: its highest maximum, and how far each parameter can go from there.

The cost is minus the log-likelihood, and Minuit finds its local minima. A `Search` places the
parts one at a time to find the lowest, and decides whether each part is there at all. A `Profile`
then follows one parameter away from that minimum, to an end of its interval. See "The search" and
"Intervals" in docs/fitting.md.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import scipy

from ..._model.checks import AccuracyError
from ..._model.parameters import is_variance
from ..._montecarlo.results import Interval
from .goodness import Verdict
from .likelihoods import LIKELIHOODS
from .measurement import Measurement
from .model import Model, Part, Point, axes, first_guesses

# Differences in cost. One standard deviation from the minimum costs 1/2.
IMPOSSIBLE = 1e15  # the cost where the likelihood is zero, or cannot be computed
WEAK_SIGNAL = 15.0  # a part that gains less, beyond chance, may have rival maxima made of noise
WORTH_A_ROUND = 1.0  # if placing every part afresh gains less, the parts have settled
NEW_MINIMUM = 1e-3  # ten times CLOSE, so that it is not the same minimum found more closely
NO_GAIN = 1e-5  # a variance that gains less is set to exactly zero
# How near a minimum to stop: to compare places, along a profile, and for the estimates.
ROUGH = 1e-2
CLOSE = 1e-4
POLISHED = 1e-7

# How many of the best guesses are followed downhill. More would be surer, and slower.
TRIED_PLACES = 3
TRIED_IF_WEAK = 4
TRIED_RIVALS = 2
# Limits that only keep a search from going on for ever.
MAX_ROUNDS = 3
MAX_RESTARTS = 10
MAX_RIVAL_BRANCHES = 20

SLOWNESS_PENALTY = 10  # times ln(memory / longest)^2: stiff, but smooth for the minimiser
NOISE_SHARES = (1, 0.3, 0.1)  # of the noise, that a fast part is tried in place of

# Steps along an axis.
FIRST_STEP = 0.05  # for Minuit, until it has measured the curvature: 5% of a parameter
FREQUENCY_STEP = 0.1  # of a peak's width, since a larger one could lose the peak
USABLE_ERRORS = (1e-12, 1)  # outside these, Minuit's error is that of a limit or a flat direction
COST_ROUNDING = 1e-13  # relative; it sets the steps of Minuit's derivatives
USUAL_ERROR = 0.3  # along a profile, if Minuit has measured none
OVERSHOOT = 1.1  # times a parabola's interval, so that the first step usually brackets the end

LOWER, UPPER = SIDES = range(2)
END_TOLERANCE = 5e-4  # of an interval's end, in standard deviations
BRACKET_TOLERANCE = 1e-8  # tiny, so that END_TOLERANCE ends the search even after a long plateau
FAR_BEYOND = 100.0  # standard deviations: a cap, so that IMPOSSIBLE does not stall the root finder
MISSED_END = 0.5  # standard deviations: a root that is off by more is a jump in the cost
STUDENT = 0.2  # widens a frequency's interval; calibrated on simulated oscillators
UNBOUNDED = 300  # a variance that can be this many times its estimate has no upper limit


@dataclass(frozen=True, order=True)
class Candidate:
    """A point, ordered by its cost, with such standard errors along the axes as are known."""

    cost: float
    point: Point = field(compare=False)
    errors: Point = field(compare=False)


class Search:
    """One model fitted to one selection of modes, before any interval is found.

    A signal slower than the record hides in the unknown mean, where its variance can be anything.
    So a part pays a penalty for being that slow, until the data show that it is there.

    Args:
        sigmas: How many standard deviations the intervals span on each side: 1.96 for 95%.
        quick: Pass over the exact counting likelihood.

    Attributes:
        best: The maximum of the likelihood.
        best_decaying: The maximum while every part paid that penalty.
        penalised: The parts that pay it now.
        absent: The parts whose variance may be zero, and the cost without each.
        rivals: Other values that a weak part's parameters could have.
        as_noise: Points at which a weak part is so fast that it stands in for the noise.
    """

    def __init__(self, data: Measurement, model: Model, sigmas: float, quick: bool = False) -> None:
        self.data = data
        self.model = model
        self.sigmas = sigmas
        self.likelihood = LIKELIHOODS[type(data)](data, model, quick)
        self.axes = axes(data, model)
        self.variances = [name for name in model.free if is_variance(name) or name == "noise"]
        optional = [part for part in model.parts if part.variance in model.free]
        self.longest = {part: self._longest_memory(part) for part in optional}
        self.penalised = [part for part in optional if part.free_shape]
        self.absent: dict[Part, float] = {}
        self.rivals: list[Point] = []
        self.as_noise: list[Point] = []

        # Place the parts, test each, and lift the penalty from those that are surely there.
        self.best = self._in_order(self._place_all())
        if self.best.cost >= IMPOSSIBLE:
            raise AccuracyError(
                "the likelihood is zero, or cannot be computed, at every set of parameters that "
                "was tried; check the values that you gave"
            )
        for part in optional:
            self._test_presence(part)
        self.best_decaying = self.best
        self.penalised = [part for part in self.penalised if part in self.absent]
        self._polish()

    @cached_property
    def verdict(self) -> Verdict:
        return self.likelihood.verdict(self.best.point)

    def memory(self, part: Part, point: Point | None = None) -> float:
        """A part's slowest decay time, at the best point unless another is given."""
        return self.likelihood.form(part, point or self.best.point).memory

    def cost(self, point: Point) -> float:
        try:
            with np.errstate(all="ignore"):
                cost = -self.likelihood(point)
                for part in self.penalised:
                    memory = self.memory(part, point) if point[part.variance] else 0
                    if memory > self.longest[part]:
                        cost += SLOWNESS_PENALTY * math.log(memory / self.longest[part]) ** 2
        except ValueError:  # the search has strayed outside the signal's domain
            return IMPOSSIBLE
        return float(cost) if abs(cost) < IMPOSSIBLE else IMPOSSIBLE

    def candidate(self, point: Point, errors: Point) -> Candidate:
        return Candidate(self.cost(point), point, errors)

    def intervals(self) -> dict[str, Interval]:
        """Each free parameter's. If a profile comes upon a higher maximum, they start again."""
        for _ in range(MAX_RESTARTS):
            before = self.best
            found = {}
            for name in self.axes:
                found[name] = Interval(*(float(Profile(self, name, side).end()) for side in SIDES))
                if self.best is not before:
                    self._polish()
                    break
            else:
                return found
        raise AccuracyError("the likelihood has too many local maxima; hold some parameters fixed")

    def _longest_memory(self, part: Part) -> float:
        """Without a penalty: the duration, or the decay time 2 / damping that the user gave."""
        rates = [part.fixed.get(part.prefix + name) for name in ("rate", "damping")]
        return max([self.data.duration, *(2 / rate for rate in rates if rate)])

    def _place_all(self) -> Candidate:
        """Add each part where it gains most. Then offer each in turn a fresh place."""
        model = self.model
        guess = {"noise": self.data.floor}
        for part in model.parts:
            guess |= part.guess
        guess |= model.fixed

        # Parts with less to find go first, so that no other takes their place.
        order = sorted(model.parts, key=lambda part: len(part.free_shape))
        waiting = {part.variance: 0.0 for part in order}
        best = Candidate(IMPOSSIBLE, guess | waiting, {})
        for part in order:
            del waiting[part.variance]
            best = self._place(part, best, waiting)
        if len(order) == 1:
            return best

        if model.guessed:
            best = min(best, self.minimise(Candidate(IMPOSSIBLE, guess, {}), {}, ROUGH))
        for _ in range(MAX_ROUNDS):
            before = best.cost
            for part in order:
                if part.free_shape:
                    best = min(best, self._place(part, best, {}))
            if best.cost > before - WORTH_A_ROUND:
                break
        return best

    def _place(self, part: Part, around: Candidate, waiting: Point) -> Candidate:
        """The best place for one part, while the variances in `waiting` stay zero."""
        starts = self._starts(part, around)[:TRIED_PLACES]
        if len(self.model.parts) > 1:  # it is quicker to choose while the others stay put
            own = [*part.names, "noise"]
            others = {name: around.point[name] for name in self.axes if name not in own}
            alone = min(self.minimise(start, others | waiting, ROUGH) for start in starts)
            starts = [Candidate(alone.cost, alone.point, around.errors | alone.errors)]
        return min(self.minimise(start, waiting, ROUGH) for start in starts)

    def _starts(self, part: Part, around: Candidate) -> list[Candidate]:
        """First guesses for a part, the best first, on what the rest leaves unexplained."""
        without = around.point | {part.variance: 0.0}
        fitted_without = around.cost < IMPOSSIBLE and not around.point[part.variance]
        alone = not any(without[other.variance] for other in self.model.parts)
        if fitted_without or not alone:
            level = self.likelihood.level(without)
        else:  # there is no fit of the rest to go by
            level = np.array(self.data.floor)
            if "noise" in self.axes:
                without["noise"] = self.data.floor
        errors = {name: error for name, error in around.errors.items() if name not in part.names}
        guesses = first_guesses(self.data, part, level, self.model.guessed)
        return sorted(self.candidate(without | guess, errors) for guess in guesses)

    def _in_order(self, found: Candidate) -> Candidate:
        """Parts that could swap names are sorted by frequency or rate, as their guesses are."""
        alike: dict[type, list[Part]] = {}
        for part in self.model.parts:
            if part.template.is_rational and not part.fixed:
                alike.setdefault(type(part.template), []).append(part)
        renamed: dict[str, str] = {}
        for parts in alike.values():
            by_guess = sorted(parts, key=lambda part: part.guess[part.frequency or part.names[1]])
            by_fit = sorted(parts, key=lambda part: found.point[part.frequency or part.names[1]])
            for old, new in zip(by_fit, by_guess, strict=True):
                renamed.update(zip(old.names, new.names, strict=True))

        def rename(values: Point) -> Point:
            return {renamed.get(name, name): value for name, value in values.items()}

        return Candidate(found.cost, rename(found.point), rename(found.errors))

    def _test_presence(self, part: Part) -> None:
        """Is the part there at all? If it is weak, first try more places where it could be."""
        chance = self._gain_by_chance(part)
        without = self.minimise(self.best, {part.variance: 0.0}, CLOSE)
        if without.cost > self.best.cost + WEAK_SIGNAL + chance:
            return
        starts = self._starts(part, without) if part.free_shape else []
        self.rivals += [{name: start.point[name] for name in part.names} for start in starts]
        tried = [self.minimise(start, {}, ROUGH) for start in starts[:TRIED_IF_WEAK]]
        self.best = self.minimise(min([self.best, *tried]), {}, CLOSE)

        white = part.whitest(self.data.dt)
        if white and "noise" in self.axes:
            noise = without.point["noise"]
            for share in NOISE_SHARES:
                split = {part.variance: share * noise, "noise": (1 - share) * noise}
                self.as_noise.append(without.point | white | part.fixed | split)

        gain = without.cost - self.best.cost
        if gain < self.sigmas**2 / 2 + chance:
            self.absent[part] = without.cost
        if gain < NO_GAIN:
            self.best = without

    def _gain_by_chance(self, part: Part) -> float:
        """What noise alone gains by a choice of shape: the logarithm of how many there are.

        Among n modes that is n / 2 frequencies, or ln(2 n) / 4 rates. Both were calibrated on
        simulated noise. See "Weak signals" in docs/fitting.md.
        """
        modes = self.data.index.size
        if not part.free_shape:
            return 0.0
        shapes = modes / 2 if part.frequency in part.free_shape else math.log(2 * modes) / 4
        return math.log(max(shapes, 1))

    def _polish(self) -> None:
        """Find the best point closely, and leave a variance that gains nothing at exactly zero."""
        zeros = {name: 0.0 for name in self.variances if not self.best.point[name]}
        self.best = self.minimise(self.best, zeros, POLISHED)
        for name in self.variances:
            without = self.candidate(self.best.point | {name: 0.0}, self.best.errors)
            if without.cost < self.best.cost + NO_GAIN:
                self.best = without

    def holding(self, start: Point, held: Point) -> Point:
        """`start` with the values in `held`, and with the total variance kept if that costs less.

        A fast signal looks like noise, and then only the sum of the two is well known.
        """
        options = [start | held]
        for moved in held.keys() & self.variances:
            for other in self.variances:
                if other not in held and "noise" in (moved, other):
                    change = start[moved] - held[moved]
                    options.append(options[0] | {other: max(start[other] + change, 0.0)})
        return min(options, key=self.cost) if options[1:] else options[0]

    def minimise(self, start: Candidate, held: Point, tolerance: float) -> Candidate:
        """The minimum near `start`, to `tolerance` in cost, with the values in `held`."""
        from iminuit import Minuit

        base = self.holding(start.point, held)
        free = {name: axis for name, axis in self.axes.items() if name not in held}
        for part in self.model.parts:
            if held.get(part.variance) == 0:  # then its shape changes nothing
                free = {name: axis for name, axis in free.items() if name not in part.names}
        if not free:
            return self.candidate(base, start.errors)

        def point(xs: Iterable[float]) -> Point:
            return base | {name: free[name].value(x) for name, x in zip(free, xs, strict=True)}

        first = [max(axis.coordinate(base[name]), axis.least_start) for name, axis in free.items()]
        minuit = Minuit(lambda *xs: self.cost(point(xs)), *first, name=list(free))
        minuit.errordef = Minuit.LIKELIHOOD
        minuit.tol = 1e3 * tolerance  # Minuit stops at tol / 1000 from a likelihood's minimum
        minuit.precision = COST_ROUNDING
        minuit.strategy = int(tolerance == POLISHED)  # 1 checks the curvature, and 0 is quicker
        minuit.limits = [axis.limits for axis in free.values()]
        minuit.errors = [start.errors.get(name) or self._first_step(name, base) for name in free]
        minuit.migrad(iterate=2)  # once more if it has not converged

        least, most = USABLE_ERRORS
        errors = start.errors | {
            name: error for name, error in minuit.errors.to_dict().items() if least < error < most
        }
        return min(self.candidate(point(minuit.values), errors), self.candidate(base, errors))

    def _first_step(self, name: str, point: Point) -> float:
        for part in self.model.parts:
            if name == part.frequency and self.cost(point) < IMPOSSIBLE:
                peak_width = 2 / self.memory(part, point) + self.data.spacing
                return min(FIRST_STEP, FREQUENCY_STEP * peak_width / point[name])
        return FIRST_STEP


class Profile:
    """The least cost as one parameter moves to one `side` of the best point, and the rest follow.

    The interval ends where that cost reaches the `ceiling`. It is open if the parameter gets to the
    `edge` first. Places x are on the parameter's axis. See "Intervals" in docs/fitting.md.
    """

    def __init__(self, search: Search, name: str, side: int) -> None:
        self.search = search
        self.name = name
        self.side = side
        self.best = search.best
        self.axis = search.axes[name]
        self.edge = self._edge()
        self.ceiling = self._ceiling()

    def _edge(self) -> float:
        search = self.search
        for part in search.model.parts:
            if (self.name, self.side) == (part.variance, UPPER) and part not in search.absent:
                # The best point may lie far out on the ridge of signals that hide in the mean,
                # and is then no measure of the variance. A signal that rings cannot hide there.
                rings = search.likelihood.form(part, self.best.point).peaks
                estimate = (self.best if rings else search.best_decaying).point[self.name]
                if estimate:
                    return self.axis.coordinate(UNBOUNDED * estimate)
        return self.axis.ends[self.side]

    def _ceiling(self) -> float:
        search = self.search
        sigmas = search.sigmas
        for part in search.model.parts:
            if self.name == part.frequency and len(part.free_shape) > 1:
                # As in Student's t, a peak whose width is uncertain too is harder to place.
                decays = search.data.duration / search.memory(part)
                sigmas *= 1 + STUDENT / (1 + decays)
        ceiling = self.best.cost + sigmas**2 / 2
        for part, without in search.absent.items():
            if (self.name, self.side) in ((part.variance, UPPER), ("noise", LOWER)):
                # What fits within a standard deviation of no signal at all is inside too.
                ceiling = max(ceiling, without + 0.5)
        return ceiling

    def end(self) -> float:
        """The parameter's value where the interval ends."""
        search = self.search
        upper = self.side == UPPER
        open_end = math.inf if upper else self.axis.least_value
        # A part that may be absent may have any shape, and no variance.
        if any(self.name in (part.names[1:] if upper else part.names) for part in search.absent):
            return open_end

        # Start from the furthest point that is known to be inside.
        others = [search.candidate(point, {}) for point in search.as_noise]
        inside = [self.best, *(other for other in others if other.cost < self.ceiling)]
        furthest = max if upper else min
        start = furthest(inside, key=lambda candidate: candidate.point[self.name])
        x = self.axis.coordinate(start.point[self.name])
        if upper and x >= self.edge:
            return open_end

        # A profile follows one minimum. Where it leaves, a rival may still be inside, and go on.
        for _ in range(MAX_RIVAL_BRANCHES):
            crossing = self._crossing(x, start)
            if crossing is None or search.best is not self.best:
                return open_end
            x, last = crossing
            start = min([last, *self._rivals(x, last)])
            if start is last or start.cost > self.ceiling - ROUGH:
                return self.axis.value(x)
        raise AccuracyError(f"no interval was found for {self.name}; hold some parameters fixed")

    def _rivals(self, x: float, last: Candidate) -> list[Candidate]:
        """The most promising other minima at x: `last`, with a weak part put elsewhere."""
        search = self.search
        held = {self.name: self.axis.value(x)}
        starts = []
        for rival in search.rivals:
            point = last.point | rival
            if "noise" in search.axes:  # which may have to make up the total variance
                variance = next(iter(rival))
                noise = last.point["noise"] + last.point[variance] - rival[variance]
                point = min(point, point | {"noise": max(noise, 0.0)}, key=search.cost)
            starts.append(search.candidate(search.holding(point, held), {}))
        return [
            search.minimise(start, held, ROUGH)
            for start in sorted(starts)[:TRIED_RIVALS]
            if start.cost < self.ceiling + WEAK_SIGNAL
        ]

    def _crossing(self, origin: float, start: Candidate) -> tuple[float, Candidate] | None:
        """Follow the minimum `start` from `origin` to the ceiling. None if it never gets there."""
        search = self.search
        sigmas = math.sqrt(2 * (self.ceiling - self.best.cost))
        visited = {origin: start}

        def first_guess(x: float) -> Candidate:
            """The nearest usable minimum, or else the line from `start` through it, at x."""
            usable = [seen for seen in visited if visited[seen].cost < self.best.cost + sigmas**2]
            near = min(usable, key=lambda seen: abs(seen - x))
            if near == origin:
                return start
            point = visited[near].point | {self.name: self.axis.value(x)}
            ahead = dict(point)
            for name, axis in search.axes.items():
                if name != self.name:
                    first = axis.coordinate(start.point[name])
                    moved = (axis.coordinate(point[name]) - first) * (x - origin) / (near - origin)
                    ahead[name] = axis.value(np.clip(first + moved, *axis.ends))
            extended = search.candidate(ahead, visited[near].errors)
            return extended if extended.cost < search.cost(point) else visited[near]

        def beyond(x: float) -> float:
            """Standard deviations past the interval's end: nearly linear in x."""
            if x not in visited:
                visited[x] = search.minimise(first_guess(x), {self.name: self.axis.value(x)}, CLOSE)
            if visited[x].cost < search.best.cost - NEW_MINIMUM:
                search.best = visited[x]
            excess = math.sqrt(2 * max(visited[x].cost - self.best.cost, 0)) - sigmas
            return 0.0 if abs(excess) < END_TOLERANCE else min(excess, FAR_BEYOND)

        # Double the step until the end is bracketed.
        inner = origin
        step = OVERSHOOT * sigmas * self.best.errors.get(self.name, USUAL_ERROR)
        while beyond(outer := min(max(self.edge, inner - step), inner + step)) <= 0:
            if outer == self.edge:
                return None
            inner = outer
            step *= 2
        x = scipy.optimize.brentq(beyond, inner, outer, xtol=BRACKET_TOLERANCE * abs(outer - inner))
        if abs(beyond(x)) > MISSED_END and visited[outer].cost >= IMPOSSIBLE:
            return None  # this is only the edge of what can be computed
        return x, visited[x]
