"""What ``make refresh`` copies out of a chapter: its defaults, and what its columns mean."""

import ast
import json
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from nbformat import NotebookNode

from noisespec.book._chapters import DEFAULTS_FORMAT, declared, tags

TABLES = (
    "<!-- make refresh writes the rest of this page, from the chapters' cells tagged columns. -->"
)


def default_lines(chapter: str, notebook: NotebookNode) -> list[str]:
    """The chapter's parameters cell, with every value written out."""
    code = "\n".join(cell.source for cell in notebook.cells if "parameters" in tags(cell))
    values: dict[str, object] = {}
    try:
        exec(code, values)  # the author's own code, which is about to be run anyway
    except Exception as error:
        raise ValueError(f"the parameters cell of {chapter}.py fails: {error}") from None
    lines = declared(code)
    _require_the_check(chapter, notebook, set(lines))
    plain = {name: json.loads(json.dumps(values[name], default=_as_plain)) for name in lines}
    return [f"{name} = {plain[name]!r}  # {line.meaning}" for name, line in lines.items()]


def _as_plain(value: object) -> object:
    return np.asarray(value).tolist() if np.ndim(value) or np.isscalar(value) else str(value)


def _require_the_check(chapter: str, notebook: NotebookNode, parameters: set[str]) -> None:
    """A copied chapter would otherwise tell its reader to rerun the original."""
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    if call := re.search(r"book\.check\([^()]*\)", code):
        check = ast.parse(call[0], mode="eval").body
        if [ast.literal_eval(each) for each in check.args] != [chapter]:
            raise ValueError(f'{chapter}.py must give book.check its own name, "{chapter}"')
        if odd := parameters ^ {keyword.arg for keyword in check.keywords}:
            raise ValueError(
                f"{chapter}.py must have {', '.join(sorted(odd))} both in its parameters cell and "
                "in its call of book.check"
            )


def write_defaults(folder: Path, fresh: Mapping[str, list[str]], listed: list[str]) -> None:
    """Only the chapters being refreshed change: another may hold a reader's saved values."""
    path = folder / "defaults.json"
    try:
        kept = json.loads(path.read_text("utf-8"))["chapters"] | fresh
    except (OSError, ValueError):  # missing, or damaged by a merge
        kept = fresh
    record = {"format": DEFAULTS_FORMAT, "chapters": {n: kept[n] for n in listed if n in kept}}
    path.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")


def with_columns(page: str, chapters: Mapping[str, NotebookNode]) -> str:
    """The page on rerunning, with each chapter's account of its tables at its end."""
    parts = [page.partition(TABLES)[0] + TABLES]
    for chapter, notebook in chapters.items():
        for cell in notebook.cells:
            if "columns" in tags(cell):
                parts.append(re.sub("^#+ .*", f"### `{chapter}`", cell.source, count=1))
    return "\n\n".join(parts) + "\n"
