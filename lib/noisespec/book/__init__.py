"""What the chapters call to check their parameters, write prose, and show code and figures."""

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
    table,
)
from ._opening import check, see_also

__all__ = [
    "agreement",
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
    "say",
    "see_also",
    "show",
    "table",
]
