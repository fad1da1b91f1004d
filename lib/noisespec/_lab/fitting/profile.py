"""Profile-likelihood intervals."""

import math

import scipy

from ..._model.checks import AccuracyError
from ..._montecarlo.results import Interval
from .axes import Linear
from .search import CLOSE, ROUGH, WALL, WEAK_SIGNAL, Minimum, Search, lowest

END_TOLERANCE = 5e-4  # of an interval's end, in standard deviations
STUDENT = 0.2  # calibrated on simulated oscillators
UNBOUNDED = 300  # a variance that can be this many times its estimate has no upper limit


def intervals(search: Search) -> dict[str, Interval]:
    """Where the profile log-likelihood is within reach^2 / 2 of its maximum."""
    for _ in range(10):
        before, found = search.best, {}
        for name in search.axes:
            found[name] = Interval(float(_end(search, name, 0)), float(_end(search, name, 1)))
            if search.best is not before:  # the profile came upon a higher maximum
                search.settle()
                break
        else:
            return found
    raise AccuracyError("the likelihood has too many rival maxima; fix some parameters")


def _end(search: Search, name: str, side: int) -> float:
    axis, best = search.axes[name], search.best
    edge = axis.ends[side]
    unbounded = math.inf if side else -math.inf if isinstance(axis, Linear) else 0.0
    if any(name in part.names[side:] for part in search.absent):
        return unbounded
    for part in search.model.parts:
        if side and name == part.variance and part not in search.absent:
            ringing = search.likelihood.form(part, best.point).peaks  # it cannot hide in the mean
            edge = axis.inward(UNBOUNDED * (best if ringing else search.tame).point[name]) or edge
    ceiling = best.cost + search.reach**2 / 2
    for part in search.model.parts:
        if name == part.frequency and len(search.model.free_shape(part)) > 1:
            # As in Student's t, a peak whose width is uncertain too is harder to place.
            decays = (
                search.likelihood.data.duration / search.likelihood.form(part, best.point).memory
            )
            ceiling = best.cost + (search.reach * (1 + STUDENT / (1 + decays))) ** 2 / 2
    for part, without in search.absent.items():
        if (name, side) in ((part.variance, 1), ("noise", 0)):
            ceiling = max(ceiling, without + 0.5)  # what fits as well as no signal is inside too
    others = [Minimum(point, search.cost(point), {}) for point in search.impostors]
    inside = [best, *(other for other in others if other.cost < ceiling)]
    start = (max if side else min)(inside, key=lambda minimum: minimum.point[name])
    inner = axis.inward(start.point[name])
    if side and inner >= edge:
        return unbounded
    for _ in range(20):
        end, last = _crossing(search, name, ceiling, inner, start, edge)
        if end is None or search.best is not best:
            return unbounded
        # The profile followed one maximum. A rival may be higher out here.
        inner, fixed = end, {name: axis.outward(end)}
        points = [search.traded(_moved(search, last, rival), fixed) for rival in search.rivals]
        near = sorted((Minimum(p, search.cost(p), {}) for p in points), key=lambda m: m.cost)[:2]
        found = [search.minimise(m, fixed, ROUGH) for m in near if m.cost < ceiling + WEAK_SIGNAL]
        start = lowest([last, *found])
        if start is last or start.cost > ceiling - 1e-2:
            return axis.outward(end)
    raise AccuracyError(f"the interval for {name} could not be found; fix some parameters")


def _moved(search: Search, start: Minimum, rival: dict[str, float]) -> dict[str, float]:
    """With one part put elsewhere, and the noise making up the total variance."""
    variance = next(iter(rival))
    if "noise" not in search.axes:
        return start.point | rival
    noise = start.point["noise"] + start.point[variance] - rival[variance]
    return min(
        start.point | rival, start.point | rival | {"noise": max(noise, 0.0)}, key=search.cost
    )


def _crossing(
    search: Search, name: str, ceiling: float, inner: float, start: Minimum, edge: float
) -> tuple[float | None, Minimum]:
    """Follow the profile from `inner` towards `edge`. Returns where it leaves the interval."""
    axis, best, origin, visited = search.axes[name], search.best, inner, {inner: start}
    reach = math.sqrt(2 * (ceiling - best.cost))

    def first_guess(x: float) -> Minimum:
        """The nearest point inside, or the line through it and the next."""
        usable = [seen for seen in visited if visited[seen].cost < best.cost + reach**2]
        near = min(usable, key=lambda seen: abs(seen - x))
        if near == origin:
            return start
        point = visited[near].point | {name: axis.outward(x)}
        ahead = dict(point)
        for other, scale in search.axes.items():
            if other != name:
                there, here = scale.inward(start.point[other]), scale.inward(point[other])
                guess = there + (here - there) * (x - origin) / (near - origin)
                ahead[other] = scale.outward(min(max(guess, scale.ends[0]), scale.ends[1]))
        better = search.cost(ahead) < search.cost(point)
        return Minimum(ahead, WALL, visited[near].widths) if better else visited[near]

    def beyond(x: float) -> float:
        """Standard deviations past the interval's end: nearly linear in x."""
        if x not in visited:
            visited[x] = search.minimise(first_guess(x), {name: axis.outward(x)}, CLOSE)
        if visited[x].cost < search.best.cost - 1e-3:
            search.best = visited[x]
        excess = math.sqrt(2 * max(visited[x].cost - best.cost, 0)) - reach
        return 0.0 if abs(excess) < END_TOLERANCE else min(excess, 100.0)

    step = 1.1 * reach * best.widths.get(name, 0.3)
    while True:
        outer = min(inner + step, edge) if edge > inner else max(inner - step, edge)
        if beyond(outer) > 0:
            break
        if outer == edge:
            return None, start
        inner, step = outer, 2 * step
    # END_TOLERANCE ends the search: after a long plateau the bracket's width is no guide.
    end = scipy.optimize.brentq(beyond, inner, outer, xtol=1e-8 * abs(outer - inner))
    # A jump to the wall is the edge of what can be computed, and says nothing.
    walled = abs(beyond(end)) > 0.5 and visited[outer].cost >= WALL
    return (None if walled else end), visited[end]
