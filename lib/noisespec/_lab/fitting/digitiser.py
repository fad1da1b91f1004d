"""What a digitiser does to a record: clipping, coarse steps, and ends that hold no data."""

import numpy as np

from ..._model.checks import Array

LEAST_CLIPPED = 5
COARSE = 0.05  # of the spectrum's quietest level, that rounding may add
# A stretch of one value at an end is no data if it has this many samples, which noise never
# gives, and is this many times the longest inside the record, which coarse steps seldom give.
LEAST_CONSTANT = 8
CONSTANT_FACTOR = 4


def varying_part(record: Array) -> tuple[int, int]:
    """The start and stop of the record, without a constant stretch at either end."""
    changes = np.flatnonzero(record[1:] != record[:-1]) + 1
    if changes.size < LEAST_CONSTANT:  # too little varies to compare the ends with
        return 0, record.size
    least = max(LEAST_CONSTANT, CONSTANT_FACTOR * np.diff(changes).max())
    start, stop = changes[[0, -1]].tolist()
    return (start if start >= least else 0), (stop if record.size - stop >= least else record.size)


def constant_ends(record: Array) -> str | None:
    start, stop = varying_part(record)
    if stop - start == record.size:
        return None
    return (
        f"the record is constant for its first {start:,} and last {record.size - stop:,} samples, "
        "like an array that was not filled, so the noise and the variance come out wrong. "
        f"Fit the rest, record[{start}:{stop}]."
    )


def clipping(record: Array) -> str | None:
    """Samples pile up at a limit, where an unclipped record has fewer than at the next value."""
    limits, piled = [], 0
    for limit, inward in ((record.min(), np.min), (record.max(), np.max)):
        at_limit = record == limit
        count = int(np.count_nonzero(at_limit))
        if count >= LEAST_CLIPPED:
            beside = np.count_nonzero(record == inward(record[~at_limit]))
            if count - beside > (2 if beside == 1 else 5) * np.sqrt(count + beside) - 1:
                limits.append(f"{limit:.6g}")
                piled += count
    if not limits:
        return None
    return (
        f"the record is clipped: {piled:,} samples ({100 * piled / record.size:.2g}%) sit at "
        f"{' and '.join(limits)}, so the variance comes out too small. No option mends that: "
        "record again with less gain, or a wider input range."
    )


def quantisation(record: Array, least_level: float) -> str | None:
    """Rounding to steps of q adds white noise of variance q^2 / 12, at best."""
    sample = record[:: 1 + record.size // 100_000]
    levels = np.unique(sample)
    if not 1 < levels.size <= sample.size / 2:
        return None
    step = float(np.median(np.diff(levels)))
    if step**2 / 12 < COARSE * least_level:
        return None
    return (
        f"the record is coarsely quantised, in steps of {step:.3g}: rounding adds a variance of "
        f"about {step**2 / 12:.3g} to the noise, and distorts a signal smaller than a step. No "
        "option mends that: record again with more gain or more bits, or save more digits."
    )
