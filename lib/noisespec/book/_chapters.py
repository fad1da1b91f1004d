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


def assigned_names(code: str) -> list[str]:
    return [
        target.id
        for statement in ast.parse(code).body
        if isinstance(statement, ast.Assign)
        for target in statement.targets
        if isinstance(target, ast.Name)
    ]


def defaults(chapter: str) -> dict[str, Any]:
    """What a chapter's parameters cell sets. Empty if the book has no such chapter."""
    path = source_folder() / "chapters" / f"{chapter}.ipynb"
    if not path.exists():
        return {}
    cells = json.loads(path.read_text("utf-8"))["cells"]
    cell = next(c for c in cells if "parameters" in c["metadata"].get("tags", ()))
    code = "".join(cell["source"])
    values: dict[str, Any] = {}
    exec(code, values)  # the book's own source, which a reader may have given an expression
    return {name: values[name] for name in assigned_names(code)}


@cache
def chapters() -> dict[str, dict[str, Any]]:
    """Each chapter's defaults, in the order of the table of contents."""
    contents = yaml.safe_load((source_folder() / "_toc.yml").read_text("utf-8"))
    pages = [contents["root"], *(c["file"] for part in contents["parts"] for c in part["chapters"])]
    found = {Path(page).name: defaults(Path(page).name) for page in pages}
    return {name: values for name, values in found.items() if values}


def in_sync(script: Path) -> bool:
    """Whether a chapter's script and notebook have the same cells. A build reads the notebook."""
    import jupytext

    def cells(path: Path) -> list[tuple[str, str, list[str]]]:
        return [(c.cell_type, c.source, c.metadata.get("tags")) for c in jupytext.read(path).cells]

    notebook = script.with_suffix(".ipynb")
    return notebook.exists() and cells(script) == cells(notebook)
