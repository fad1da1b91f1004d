"""The two ways from an experiment to simulated estimates.

The direct engine simulates whole records, as the paper does. The banded engine draws only what the
likelihood needs of each band of modes, at a cost that does not grow with the duration. Either way
the result is a `Job`: a way to draw data, and a way to reduce them to estimates.
"""

from functools import partial

from .._model import checks
from .._model.experiment import Experiment, require_record
from .._modes.bands import bands
from .._readouts.independent import solver
from .._readouts.readout import Method, Readout
from .runner import MAX_CHUNK, Job, entropy, record_chunk

ENGINES = ("auto", "direct", "banded")
# Beyond these a band's fluctuation drowns in the rounding of the score, or of the likelihood.
MAX_BANDED_SAMPLES = 1e18
MAX_CLIMBED_SAMPLES = 1e12
# Slow trials come in smaller chunks, so that a chunk still takes a fraction of a second.
CHUNK_WORK = 200_000  # the data of all its trials' histograms
SINGLY_SLOWER = 16  # how much longer a trial takes if it cannot share its likelihood
CLIMBED_CHUNK = 32


def choose_engine(e: Experiment, readout: Readout, method: Method, engine: str) -> str:
    """The engine that will run, "direct" or "banded". What neither can do is refused here."""
    readout.check(e, method)
    checks.choice("engine", engine, ENGINES)
    obstacle = readout.obstacle(e)
    if method.exact:
        obstacle = "likelihood='exact'"
    elif not e.signal.is_rational:
        obstacle = "a CustomSignal"
    if engine == "banded" and obstacle:
        raise ValueError(f"engine='banded' does not cover {obstacle}; use engine='direct'")
    if engine != "direct" and not obstacle:
        most = MAX_CLIMBED_SAMPLES if method.climbs else MAX_BANDED_SAMPLES
        checks.within("duration / dt", e.samples, 1, most)
        return "banded"
    lacking = f", which does not cover {obstacle}" if obstacle else ""
    require_record(e, f"longer times need engine='banded'{lacking}")
    return "direct"


def job(
    e: Experiment, readout: Readout, method: Method, engine: str, seed: int, truth: float = 1.0
) -> Job:
    """Its results are estimates over e's own value. The data have `truth` times e's variance."""
    source = (
        e.replace(signal=e.signal.replace(variance=truth * e.signal.variance)) if truth != 1 else e
    )
    if engine == "direct":
        draw = readout.sampler(source)
        reduce = readout.estimator(e, method)
        chunk = record_chunk(e)
        if readout.solves_singly(e):
            chunk //= SINGLY_SLOWER
    else:
        grouped = bands(e)
        draw, likelihood = readout.banded(source, grouped)
        solve = solver(e.signal, method.names, readout.levels(e, method.spectrum, grouped))
        reduce = partial(solve, likelihood)
        chunk = min(CHUNK_WORK // max(likelihood.work, 1), MAX_CHUNK)
    if method.climbs:
        chunk = min(chunk, CLIMBED_CHUNK)
    return Job(draw, reduce, max(chunk, 1), entropy(e, readout.name, seed))
