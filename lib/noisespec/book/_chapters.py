"""Where the book's sources are, and which parameters each chapter takes."""

import ast
import json
from functools import cache
from pathlib import Path
from typing import Any

import yaml


def source_folder() -> Path:
    """The copy inside an installed wheel, or else the checkout."""
    here = Path(__file__).parent
    return here / "sources" if (here / "sources").is_dir() else here.parents[2]


def assignments(code: str) -> dict[str, ast.expr]:
    return {
        target.id: statement.value
        for statement in ast.parse(code).body
        if isinstance(statement, ast.Assign)
        for target in statement.targets
        if isinstance(target, ast.Name)
    }


@cache
def chapters() -> dict[str, dict[str, Any]]:
    """Each chapter's parameters and their defaults, in the order of the table of contents."""
    root = source_folder()
    contents = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    pages = [contents["root"], *(c["file"] for part in contents["parts"] for c in part["chapters"])]
    found = {}
    for path in (root / f"{page}.ipynb" for page in pages):
        if path.exists():
            cells = json.loads(path.read_text("utf-8"))["cells"]
            cell = next(c for c in cells if "parameters" in c["metadata"].get("tags", ()))
            defaults = assignments("".join(cell["source"]))
            found[path.stem] = {name: ast.literal_eval(value) for name, value in defaults.items()}
    return found


def in_sync(script: Path) -> bool:
    """Whether a chapter's script and notebook have the same cells. A build reads the notebook."""
    import jupytext

    def cells(path: Path) -> list[tuple[str, str, list[str]]]:
        return [(c.cell_type, c.source, c.metadata.get("tags")) for c in jupytext.read(path).cells]

    notebook = script.with_suffix(".ipynb")
    return notebook.exists() and cells(script) == cells(notebook)
