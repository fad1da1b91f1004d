"""Run chapters through papermill in a temporary copy, and publish what comes of it."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import yaml

from .._montecarlo.runner import cores
from ._chapters import chapters, source_folder
from ._kernel import pinned_kernel
from ._output import publish, require_ours
from ._parameters import validate
from ._render import figure_files
from ._settings import settings

Report = Callable[[str], None]
BANNER = "This copy of the book was built with parameters that differ from the defaults."


class BuildError(RuntimeError):
    """A chapter or the book's build has failed."""


def build(out: Path, given: Mapping[str, Any], report: Report) -> None:
    chosen = settings(list(chapters()), given)
    require_ours(out, "build")
    with _stage() as stage:
        _run_chapters(stage, chosen, report)
        config = yaml.safe_load((stage / "_config.yml").read_text("utf-8"))
        config["execute"]["execute_notebooks"] = "off"
        if any(_differs(chapter, values) for chapter, values in chosen.items()):
            config["sphinx"]["config"]["html_theme_options"]["announcement"] = BANNER
        (stage / "_config.yml").write_text(yaml.safe_dump(config), "utf-8")
        report("Writing the pages")
        code = "from jupyter_book.cli.main import main; main()"
        with _process(stage, "book", "-c", code, "build", ".", "-W", "-q") as process:
            if process.wait():
                raise BuildError(f"the pages could not be built: {_complaint(stage, 'book')}")
        publish(stage / "_build" / "html", out, "build")


def rerun(chapter: str, out: Path, given: Mapping[str, Any], report: Report) -> None:
    chosen = settings([chapter], given)
    require_ours(out, f"rerun {chapter}")
    with _stage() as stage:
        _run_chapters(stage, chosen, report)
        result = stage / "result"
        result.mkdir()
        shutil.copy(stage / "chapters" / f"{chapter}.ipynb", result)
        for output in _outputs(stage, chapter):
            record = output.get("metadata", {}).get("noisespec", {})
            if record.get("role") == "figure":
                for name, content in figure_files(record, output["data"]["image/png"]).items():
                    (result / name).write_bytes(content)
        publish(result, out, f"rerun {chapter}")


def _differs(chapter: str, values: dict[str, Any]) -> bool:
    defaults = chapters()[chapter]
    return bool(values) and validate(chapter, defaults | values) != validate(chapter, defaults)


@contextmanager
def _stage() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="noisespec-", ignore_cleanup_errors=True) as folder:
        stage, source = Path(folder), source_folder()
        for name in ("_config.yml", "_toc.yml"):
            shutil.copyfile(source / name, stage / name)
        for name in ("chapters", "docs"):
            (stage / name).mkdir()
            for path in (source / name).iterdir():
                if path.suffix in (".ipynb", ".md", ".bib"):
                    shutil.copyfile(path, stage / name / path.name)
        yield stage


@contextmanager
def _process(stage: Path, name: str, *arguments: str) -> Iterator[subprocess.Popen[bytes]]:
    environment = os.environ | pinned_kernel(stage / f"{name}-jupyter") | {"NO_COLOR": "1"}
    with (stage / f"{name}.log").open("wb") as log:
        process = subprocess.Popen(
            [sys.executable, *arguments],
            cwd=stage,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    try:
        yield process
    finally:
        process.kill()  # its kernel notices, and exits
        process.wait()


def _run_chapters(stage: Path, chosen: dict[str, dict[str, Any]], report: Report) -> None:
    waiting = list(chosen)
    running: dict[str, subprocess.Popen[bytes]] = {}
    with ExitStack() as stack:
        while waiting or running:
            if waiting and len(running) < min(cores(), 4):
                chapter = waiting.pop(0)
                report(f"Running {chapter}")
                (stage / f"{chapter}.yaml").write_text(yaml.safe_dump(chosen[chapter]), "utf-8")
                notebook = f"chapters/{chapter}.ipynb"
                command = ["-m", "papermill", notebook, notebook, "-f", f"{chapter}.yaml"]
                command += ["--no-progress-bar", "--no-request-save-on-cell-execute"]
                running[chapter] = stack.enter_context(_process(stage, chapter, *command))
            time.sleep(0.05)
            for chapter in [
                name for name, process in running.items() if process.poll() is not None
            ]:
                if running.pop(chapter).returncode:
                    errors = [o["evalue"] for o in _outputs(stage, chapter) if "evalue" in o]
                    cause = errors[0] if errors else _complaint(stage, chapter)
                    raise BuildError(f"the {chapter} chapter failed: {cause}")
                _tidy(stage / "chapters" / f"{chapter}.ipynb")


def _tidy(path: Path) -> None:
    """The executed notebook stands alone: it has no paired script."""
    notebook = json.loads(path.read_text("utf-8"))
    notebook["metadata"].pop("jupytext", None)
    for cell in notebook["cells"]:
        if "injected-parameters" in cell["metadata"].get("tags", ()):
            cell["metadata"]["tags"].append("remove-cell")  # the page reports them itself
    path.write_text(json.dumps(notebook, indent=1), "utf-8")


def _outputs(stage: Path, chapter: str) -> list[dict[str, Any]]:
    notebook = json.loads((stage / "chapters" / f"{chapter}.ipynb").read_text("utf-8"))
    return [output for cell in notebook["cells"] for output in cell.get("outputs", ())]


def _complaint(stage: Path, name: str) -> str:
    lines = (stage / f"{name}.log").read_text("utf-8", "replace").strip().splitlines()
    named = [line for line in lines if re.search(r"\w*(Error|Warning|WARNING|ERROR):", line)]
    return (named or lines or ["its process was killed"])[-1].strip()
