"""What a chapter's cells call to show sentences, tables and the library's own source.

Everything is shown as Markdown, which JupyterLab and the book both typeset. Numbers are rounded
here, so that no chapter prints more digits than it can reproduce. The cluster that a chapter may
compute on is opened here too.
"""

import inspect
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from IPython.display import publish_display_data
from numpy.typing import ArrayLike

from .._model.experiment import Experiment, photons_per_sample
from ._markup import enumeration

CONNECTION_TIMEOUT = 10  # seconds; a scheduler that exists answers well within this
FEWEST_PHOTONS = 9  # on average; a Poisson number is then three standard deviations above zero
FULL_DIGITS = 12  # all that anyone types, and none of a double's rounding error
MEASURED_DIGITS = 6  # no simulation is worth more
# Powers of ten that are written out. A parameter such as 1e4 is clearer as a power.
WRITTEN_OUT = range(-4, 6)
WRITTEN_OUT_IN_FULL = range(-4, 4)
NEARLY_ALL = 0.995  # two digits would round this fraction to 100%


@contextmanager
def cluster(scheduler: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask cluster at this address. Without one, None: the local cores."""
    if scheduler is None:
        yield None
        return
    from distributed import Client

    with Client(scheduler, timeout=CONNECTION_TIMEOUT, set_as_default=False) as client:
        yield client.get_executor(pure=False)


def too_few_photons(e: Experiment, trials: int) -> bool:
    """Whether so many simulated records would hold hardly a photon between them.

    The statistics of counting then rest on a few trials, or on none, and cannot be trusted.
    """
    per_sample = e.counter_efficiency * photons_per_sample(e) + e.background
    return trials * e.samples * per_sample < FEWEST_PHOTONS


def paragraph(text: str) -> str:
    """One line of Markdown. "$C$ = 1" becomes one formula, so that no line breaks inside it."""
    line = " ".join(text.split()).replace("$ = $", " = ")
    return re.sub(r"\$ = (\d+(,\d{3})*(\.\d+)?)", lambda m: f" = {m[1].replace(',', '{,}')}$", line)


def say(*paragraphs: str) -> None:
    """Show paragraphs of Markdown, so that computed numbers read as prose."""
    text = "\n\n".join(paragraph(part) for part in paragraphs if part)
    publish_display_data({"text/markdown": text})


def table(headings: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    """Show a table. Numbers get three significant digits."""
    body = [[paragraph(c) if isinstance(c, str) else number(c) for c in row] for row in rows]
    lines = [f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *body]]
    publish_display_data({"text/markdown": "\n".join(lines)})


def number(value: float, digits: int | None = 3) -> str:
    """A number as Markdown. With ``digits=None`` it is shown in full, as a parameter should be."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "undefined"
    significant = digits or FULL_DIGITS
    # In two steps, so that a tie such as 0.125 goes the same way whatever its rounding error.
    rounded = float(f"{float(f'{value:.{FULL_DIGITS}g}'):.{significant}g}")
    if not rounded:
        return "0"
    power = math.floor(math.log10(abs(rounded)))
    if power not in (WRITTEN_OUT if digits else WRITTEN_OUT_IN_FULL):
        mantissa = f"{rounded / 10.0**power:.{significant}g}"
        return f"${mantissa}\\times10^{{{power}}}$".replace("$1\\times", "$")
    separator = "," if power > 3 else ""  # 1200, but 12,000
    style = f".{max(digits - 1 - power, 0)}f" if digits else f".{significant}g"
    return f"{rounded:{separator}{style}}".replace("-", "−")


def measured(value: float, error: float) -> str:
    """A value and its standard error, both rounded to the error's first digit.

    An error beyond the sixth digit is left out, and very small or large numbers get a power of ten.
    """
    if not error > abs(value) * 10.0**-MEASURED_DIGITS:
        return number(value, MEASURED_DIGITS if error > 0 else 3)
    power = math.floor(math.log10(max(abs(value), error)))
    if power not in WRITTEN_OUT:
        return rf"({measured(value / 10.0**power, error / 10.0**power)})$\times10^{{{power}}}$"
    decimals = max(0, -math.floor(math.log10(error)))
    return f"{value:z.{decimals}f} ± {error:.{decimals}f}".replace("-", "−")


def percent(fraction: float, digits: int = 2) -> str:
    """A fraction as a percentage."""
    if abs(fraction) >= NEARLY_ALL:
        digits = max(digits, 3)
    return f"{number(100 * fraction, digits)}%"


def listed(values: Iterable[float]) -> str:
    """Parameter values in a sentence: 1, 2 and 3."""
    return enumeration([number(value, None) for value in values])


def span(values: Sequence[float], digits: int | None = 3) -> str:
    """The lowest and the highest value, as in 1 to 3; or one value, if they round alike."""
    return " to ".join(dict.fromkeys(number(end(values), digits) for end in (min, max)))


def agreement(found: ArrayLike, expected: ArrayLike, tolerance: float) -> str:
    """A verdict on two results. Agreement names the tolerance, since rounding errors vary."""
    gap = np.abs(np.subtract(found, expected)).max() / np.abs(expected).max()
    if gap <= tolerance:
        return f"agree to better than {number(tolerance, None)}"
    return f"**disagree** by {number(gap, 2)}"


def listing(*parts: Callable[..., Any] | ModuleType, fold: str = "") -> None:
    """Show functions of one file, or a whole module, as they stand in the source.

    The output is Markdown, which JupyterLab and the book both highlight, and which a stored
    notebook keeps. With ``fold``, it goes into a fold-out of that title.
    """
    file = Path(inspect.getfile(parts[0])).name
    source = "\n\n".join(map(inspect.getsource, parts))
    text = f"```python\n# From {file}\n{source}```"
    if fold:
        text = f"<details>\n<summary>{fold}</summary>\n\n{text}\n\n</details>"
    publish_display_data({"text/markdown": text})
