"""``build`` and ``rerun``: run chapters with the reader's parameters, and save the result.

The work is done in a temporary folder, and only a finished result is moved into the output folder.
So a failure leaves the last result as it was.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import nbformat
import yaml
from papermill.parameterize import parameterize_notebook

from ._chapters import Values, notebook_path, record, source_folder
from ._copies import figure_files, html, lone, outputs, table_files
from ._output import publish, require_ours
from ._pairs import read_half, require_in_sync
from ._running import BuildError, run

BANNER = "This copy of the book was built with parameters that differ from the defaults."
Settings = Mapping[str, Values]


def build(out: Path, chosen: Settings) -> None:
    """Run the chapters in a copy of the sources, and let Jupyter Book make pages of the results."""
    require_ours(out, "build")
    with _stage() as stage:
        _copy_sources(stage)
        notebooks = executed(chosen, stage)
        for chapter, notebook in notebooks.items():
            nbformat.write(notebook, stage / "chapters" / f"{chapter}.ipynb")
        config = yaml.safe_load((stage / "_config.yml").read_text("utf-8"))
        config["execute"]["execute_notebooks"] = "off"
        reports = (record(o, "parameters") for each in notebooks.values() for o in outputs(each))
        if any(report.get("changed") for report in reports):
            config["sphinx"]["config"]["html_theme_options"]["announcement"] = BANNER
        (stage / "_config.yml").write_text(yaml.safe_dump(config), "utf-8")
        _write_pages(stage)
        publish(stage / "_build" / "html", out, "build")


def rerun(chapter: str, out: Path, chosen: Settings) -> None:
    """Run one chapter, and save its notebook, its page, its tables and each figure's files."""
    require_ours(out, f"rerun {chapter}")
    with _stage() as stage:
        notebook = executed(chosen, stage)[chapter]
        result = stage / "result"
        result.mkdir()
        nbformat.write(lone(notebook), result / f"{chapter}.ipynb")
        (result / f"{chapter}.html").write_text(html(notebook), "utf-8")
        for name, table in table_files(notebook).items():
            (result / name).write_bytes(table.encode())
        for output in outputs(notebook):
            if figure := record(output, "figure"):
                for name, content in figure_files(figure, output.data["image/png"]).items():
                    (result / name).write_bytes(content)
        publish(result, out, f"rerun {chapter}")


def executed(chosen: Settings, folder: Path) -> dict[str, nbformat.NotebookNode]:
    """Each chosen chapter, run with its parameters injected as papermill would."""
    notebooks = {}
    for chapter, values in chosen.items():
        require_in_sync(notebook_path(chapter).with_suffix(".py"))
        notebook = read_half(notebook_path(chapter))
        for cell in notebook.cells:
            cell.metadata.setdefault("tags", [])
        notebook.metadata.papermill = {"parameters": {}}
        plain = json.loads(json.dumps(values))  # papermill would write a tuple as text
        notebooks[chapter] = parameterize_notebook(notebook, plain) if plain else notebook
    run(notebooks, folder)
    return notebooks


@contextmanager
def _stage() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="noisespec-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def _copy_sources(stage: Path) -> None:
    source = source_folder()
    for name in ("_config.yml", "_toc.yml"):
        shutil.copyfile(source / name, stage / name)
    for name in ("chapters", "docs"):
        (stage / name).mkdir()
        for path in (source / name).glob("*.md"):
            shutil.copyfile(path, stage / name / path.name)


def _write_pages(stage: Path) -> None:
    """Run Jupyter Book. Of its long output, only the last line that names a cause is shown."""
    print("Writing the pages", file=sys.stderr, flush=True)
    code = "from jupyter_book.cli.main import main; main()"
    result = subprocess.run(
        [sys.executable, "-c", code, "build", ".", "-W", "-q"],
        cwd=stage,
        env=os.environ | {"NO_COLOR": "1", "PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    if result.returncode:
        lines = result.stdout.decode("utf-8", "replace").strip().splitlines()
        pattern = r"(?<!Runtime)(Error|Warning|WARNING|ERROR):|\.(md|ipynb):"
        named = [line for line in lines if re.search(pattern, line)]
        cause = (named or lines or ["its process was killed"])[-1].strip()
        raise BuildError(f"the pages could not be built: {cause}")
