"""Tidy chapters' scripts, and rewrite their notebooks with the outputs that nbval compares."""

import sys
from pathlib import Path

import jupytext
import nbformat
from stored_outputs import strip

from noisespec.book._authoring import Equation, equations, tidied
from noisespec.book._copies import outputs
from noisespec.book._running import BuildError, run

CHAPTERS = Path(__file__).parents[1] / "chapters"


def write_inputs(script: Path, known: dict[str, Equation]) -> nbformat.NotebookNode:
    notebook = tidied(script, known)
    jupytext.write(notebook, script, fmt="py:percent")
    for cell in notebook.cells:
        cell.metadata.pop("lines_to_next_cell", None)
    nbformat.write(notebook, script.with_suffix(".ipynb"))
    return notebook


def write_outputs(name: str, notebook: nbformat.NotebookNode) -> None:
    for output in outputs(notebook):
        strip(output)
    print(f"{name}: {notebook.metadata.pop('papermill')['duration']:.1f} s")
    nbformat.write(notebook, CHAPTERS / f"{name}.ipynb")


def main(names: list[str]) -> None:
    scripts = [CHAPTERS / f"{name}.py" for name in names] or sorted(CHAPTERS.glob("*.py"))
    known = equations(CHAPTERS)
    # All inputs first: a running chapter reads every notebook's default parameters.
    notebooks = {script.stem: write_inputs(script, known) for script in scripts}
    try:
        run(notebooks, CHAPTERS, in_checkout=True)
    finally:
        for name, notebook in notebooks.items():
            if "papermill" in notebook.metadata:  # it has finished
                write_outputs(name, notebook)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (BuildError, ValueError, FileNotFoundError) as error:
        sys.exit(f"{error.__cause__ or ''}\nrefresh: {error}".strip())
