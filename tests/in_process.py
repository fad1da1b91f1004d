"""Run a whole chapter in the test's own process. Kernels and rendering are most of the cost."""

import io
import re
import warnings
from contextlib import ExitStack, redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

import jupytext
import matplotlib
import numpy as np

from noisespec import book
from noisespec.book import _figures, _notebook, _opening, _tables
from noisespec.book._chapters import tags
from support import ROOT

# What no page may show, whatever its parameters: no number, or one with ten digits or more.
FAULTS = r"\bnan\b|undefined|\bdisagree|more than chance|\.\d{10}|\d{11}|\d(?:,\d{3}){4}"


class Run(NamedTuple):
    text: str  # all that it says and prints, with its captions, on one line
    figures: dict  # each Matplotlib figure, by name
    tables: dict  # each record array, by name


def faults(text):
    """Code is left out, and so are parameters, which stand as the reader gave them."""
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", text)
    return re.findall(rf".{{0,40}}(?:{FAULTS}).{{0,40}}", prose)


def has_dashes(figure):
    lines = [line for panel in figure.axes for line in panel.lines if line.is_dashed()]
    contours = [each for panel in figure.axes for each in panel.collections]
    return any(len(np.unique(line.get_xydata(), axis=0)) > 1 for line in lines) or any(
        dashes for each in contours for _, dashes in each.get_linestyle()
    )


def run_chapter(chapter, **changes):
    """Run its script with these parameters, and fail on what is wrong on any page."""
    printed, figures, tables, names = io.StringIO(), {}, {}, {}

    def display(data, *_):
        print(data.get("text/markdown", ""))

    def show(figure, name, caption, alt):
        figures[name] = figure
        assert list(_figures._numbers(figure)), f"{name} has no numbers for its CSV file"
        assert "dashed" not in caption.lower() or has_dashes(figure), caption
        print(_notebook.paragraph(caption))

    def publish(name, *rows, **settings):
        tables[name] = _tables.publish(name, *rows, **settings)
        return tables[name]

    with ExitStack() as stack:
        for module in (_notebook, _opening, _tables):
            stack.enter_context(patch.object(module, "publish_display_data", display))
        stack.enter_context(patch.multiple(book, show=show, publish=publish))
        stack.enter_context(patch.dict("os.environ", {_opening.IN_A_CHECKOUT: "0"}))
        stack.enter_context(redirect_stdout(printed))
        stack.enter_context(matplotlib.rc_context())
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        warnings.simplefilter("error", RuntimeWarning)
        for cell in jupytext.read(ROOT / "chapters" / f"{chapter}.py").cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
            if "parameters" in tags(cell):
                names |= changes
    text = " ".join(printed.getvalue().split())
    assert not faults(text)
    assert len(tables.get(chapter, ())), "the main table has the chapter's name, and some rows"
    return Run(text, figures, tables)
