"""First guesses for one part, read off what the other parts leave unexplained."""

import numpy as np

from ..._model.checks import Array
from .axes import FASTEST, resolution
from .measurement import Kept
from .model import Model, Part, Point


def whitest(part: Part, dt: float) -> Point:
    """The shape at which a built-in signal's samples are most nearly independent."""
    shape = {"rate": 0.9 * FASTEST / dt, "frequency": 3.14 / dt, "damping": 4.25 / dt}
    return part.named(shape) if part.template.is_rational else {}


def starts(kept: Kept, model: Model, part: Part, level: Array | float) -> list[Point]:
    """One start for each width that a peak could have, and the user's own if there is one.

    `level` is the variance of one amplitude in each mode, without this part.
    """
    data, index, energy = kept.data, kept.modes.index, kept.modes.rows[0]
    mean = 2 * kept.modes.pairs * (level + data.background)
    excess = np.append(0, np.cumsum(energy - mean))
    least = 10 * np.sqrt(data.samples) * resolution(kept)
    fixed = {name: model.fixed[name] for name in part.names if name in model.fixed}

    def start(first: int, stop: int, shape: Point) -> Point:
        """With the variance that explains the excess in these modes."""
        point = part.guess | shape | fixed
        sampled = index[np.linspace(first, stop - 1, min(stop - first, 64)).astype(int)]
        unit = np.mean(part.at(part.shape(point)).spectrum(sampled * data.spacing)) / data.dt
        power = (excess[stop] - excess[first]) / (2 * (stop - first) * data.gain)
        return point | {part.variance: max(power / max(unit, 1e-12), least)} | fixed

    white = whitest(part, data.dt)
    found = [start(0, index.size, white)] + [part.guess | fixed] * (model.guessed or not white)
    if part.frequency:
        surprise = np.append(0, np.cumsum(energy / (mean + data.counting * (0.1 + energy.mean()))))
    for width in (3**k for k in range(int(np.log(index.size) / np.log(3)) + 1) if white):
        if part.frequency:
            stride = max(width // 9, 1)
            first = stride * int((surprise[width::stride] - surprise[:-width:stride]).argmax())
            near = slice(max(first + width // 2 - 1, 0), first + width // 2 + 2)
            centre = max(np.average(index[near], weights=energy[near] + 1e-300), width / 2)
            shape = {"frequency": centre, "damping": width / 2, "rate": width / 4}
        else:
            first, shape = 0, {"rate": index[width - 1] + data.counting}
        scaled = {name: modes * data.spacing for name, modes in shape.items()}
        found.append(start(first, first + width, part.named(scaled)))
    return found if model.free_shape(part) else found[:: max(len(found) // 3, 1)]
