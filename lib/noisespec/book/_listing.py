"""The library's own source, shown in a chapter."""

import inspect
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from IPython.display import publish_display_data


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
