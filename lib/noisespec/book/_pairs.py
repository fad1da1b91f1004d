"""Whether a chapter's script and its notebook agree, and if not, which one was edited.

Builds read the notebook, since an installed copy carries no scripts. ``make refresh`` writes into
both files a fingerprint of the cells on which they then agree. We trust that record before the
files' times, because git resets those.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from ._chapters import Cell, Values, tags

AGREEMENT_FORMAT = 1
FINGERPRINT_LENGTH = 12  # hexadecimal digits: no two versions of a chapter will share as many


def read_half(path: Path) -> Any:
    """A chapter's script or its notebook, as a notebook. A damaged file is named."""
    import jupytext  # slow to import, and a build's kernels do not need it

    try:
        with path.open(encoding="utf-8") as file:
            return jupytext.read(file, fmt=path.suffix)
    except (ValueError, yaml.YAMLError) as error:
        raise ValueError(f"{path.name} cannot be read: {' '.join(str(error).split())}") from None


def fingerprint(cells: Iterable[Cell]) -> str:
    """A digest of what both halves of a pair hold. A script keeps no space around a cell."""
    content = [(cell["cell_type"], cell["source"].strip(), tags(cell)) for cell in cells]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:FINGERPRINT_LENGTH]


def last_agreed(half: Values) -> Values:
    """What ``make refresh`` has recorded in a script or notebook; empty if we cannot use it."""
    record = half["metadata"].get("jupytext", {}).get("last_agreed", {})
    return record if record.get("format") == AGREEMENT_FORMAT else {}


def edited_half(script: Path) -> Path | None:
    """The file of a pair that holds the latest edit, or None if the two agree.

    It is the one whose record shows that it began as just what the other still holds. Where the
    record cannot tell, it is the newer file, as for Jupytext.
    """
    notebook = script.with_suffix(".ipynb")
    if not notebook.exists():
        return script
    halves = {path: read_half(path) for path in (script, notebook)}
    prints = {fingerprint(half.cells) for half in halves.values()}
    if len(prints) == 1:
        return None
    edited = [
        path
        for path, half in halves.items()
        if last_agreed(half).get("cells") in prints - {fingerprint(half.cells)}
    ]
    return max(edited or halves, key=lambda path: path.stat().st_mtime)


def require_in_sync(script: Path) -> None:
    """A build must not pass over an edit in silence."""
    if script.exists() and (edited := edited_half(script)):
        raise ValueError(
            f"{edited.name} has edits that the other file of its pair lacks; to copy them there, "
            f"run: make refresh CHAPTERS={script.stem}"
        )
