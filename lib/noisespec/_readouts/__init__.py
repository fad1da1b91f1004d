"""The ways to measure the light: `homodyne`, `counting` and `eigenmode`.

Each is a `Readout` that gives its own information, simulation, likelihood and test for detection.
A public function turns a readout's name into one of these objects, once, and nothing below it sees
the name. The other modules here hold what the readouts share.
"""

from .._model import checks
from .counting import Counting
from .eigenmode import Eigenmode
from .homodyne import Homodyne
from .readout import Readout

READOUTS: dict[str, Readout] = {each.name: each for each in (Homodyne(), Counting(), Eigenmode())}


def named(readout: str) -> Readout:
    return READOUTS[checks.choice("readout", readout, READOUTS)]
