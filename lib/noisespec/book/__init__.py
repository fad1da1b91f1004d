"""What the chapters call to check their parameters, write prose and show figures."""

from ._figures import colour, legend, limit, panels, points, show
from ._notebook import (
    agreement,
    check,
    cluster,
    listed,
    measured,
    number,
    percent,
    say,
    table,
)

__all__ = [
    "agreement",
    "check",
    "cluster",
    "colour",
    "legend",
    "limit",
    "listed",
    "measured",
    "number",
    "panels",
    "percent",
    "points",
    "say",
    "show",
    "table",
]
