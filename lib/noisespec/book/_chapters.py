"""The book's sources: its pages, and each chapter's parameters.

A reader may save anything in a notebook, so no code in it is run here. The book's own defaults
stand apart, in ``chapters/defaults.json``, which only ``make refresh`` writes.
"""

import ast
import json
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

Values = dict[str, Any]  # by name
Cell = Values
DEFAULTS_FORMAT = 1


class Declared(NamedTuple):
    """What a line of a parameters cell says. The default of a computed value is unknown: ``...``"""

    default: Any
    meaning: str


def source_folder() -> Path:
    """The copy inside an installed wheel, or else the checkout."""
    here = Path(__file__).parent
    return here / "sources" if (here / "sources").is_dir() else here.parents[2]


def notebook_path(chapter: str) -> Path:
    return source_folder() / "chapters" / f"{chapter}.ipynb"


@cache
def pages() -> list[str]:
    """Every page, as in chapters/theory, in the order of the table of contents."""
    contents = yaml.safe_load((source_folder() / "_toc.yml").read_text("utf-8"))
    listed = [entry["file"] for part in contents["parts"] for entry in part["chapters"]]
    return [contents["root"], *listed]


def page_file(page: str) -> str:
    """From chapters/theory to chapters/theory.ipynb."""
    return f"{page}.md" if (source_folder() / f"{page}.md").exists() else f"{page}.ipynb"


def title(page: str) -> str:
    """The page's heading, or its name if its file cannot be read."""
    path = source_folder() / page_file(page)
    with suppress(OSError, ValueError, LookupError):
        text = path.read_text("utf-8")
        if path.suffix == ".ipynb":
            text = "".join(json.loads(text)["cells"][0]["source"])
        return text.partition("\n")[0].lstrip("# ")
    return page


def tags(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags", [])


def record(output: Mapping[str, Any], role: str) -> Values:
    """What `book.check`, `book.publish` or `book.show` has attached to an output of this role."""
    found = output.get("metadata", {}).get("noisespec", {})
    return found if found.get("role") == role else {}


@cache
def chapters() -> dict[str, Values]:
    """The values with which each chapter would run, in the order of the table of contents."""
    names = [Path(page).name for page in pages() if page_file(page).endswith(".ipynb")]
    return {
        chapter: {name: line.default for name, line in saved_parameters(chapter).items()}
        for chapter in names
    }


def saved_parameters(chapter: str) -> dict[str, Declared]:
    """Those in the notebook on disk. A damaged one is left to fail when its chapter is run."""
    with suppress(OSError, ValueError, LookupError, SyntaxError):
        for cell in json.loads(notebook_path(chapter).read_text("utf-8"))["cells"]:
            if "parameters" in tags(cell):
                return declared("".join(cell["source"]))
    return book_parameters(chapter)


def book_parameters(chapter: str) -> dict[str, Declared]:
    """Those that ``make refresh`` last recorded. A new chapter has none yet."""
    with suppress(OSError, ValueError, LookupError):
        record = json.loads((source_folder() / "chapters" / "defaults.json").read_text("utf-8"))
        if record["format"] == DEFAULTS_FORMAT:
            return declared("\n".join(record["chapters"][chapter]))
    return {}


def declared(code: str) -> dict[str, Declared]:
    """Each name that the code assigns, with its value and the comment that ends its statement."""
    lines = code.splitlines()
    found = {}
    for statement in ast.parse(code).body:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                default = ...
                with suppress(ValueError):
                    default = ast.literal_eval(value or "")
                comment = lines[(statement.end_lineno or 1) - 1].partition("  # ")[2]
                found[name] = Declared(default, comment)
    return found
