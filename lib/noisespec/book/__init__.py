"""What the chapters call to check their parameters and to show their results.

:func:`read_results` is for you: it returns the tables of chapters that you have run.
"""

from .._readouts.counting.best_filter import best_filter
from ._figures import colour, legend, limit, panels, points, show
from ._notebook import (
    agreement,
    cluster,
    listed,
    listing,
    measured,
    number,
    percent,
    say,
    span,
    table,
    too_few_photons,
)
from ._opening import check, see_also
from ._tables import publish, read_results

__all__ = [
    "agreement",
    "best_filter",
    "check",
    "cluster",
    "colour",
    "legend",
    "limit",
    "listed",
    "listing",
    "measured",
    "number",
    "panels",
    "percent",
    "points",
    "publish",
    "read_results",
    "say",
    "see_also",
    "show",
    "span",
    "table",
    "too_few_photons",
]
