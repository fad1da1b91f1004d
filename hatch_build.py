"""Carry the book's sources into the wheel, so that an installed copy can build the book."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Patterns, because including whole folders would also take checkpoints and caches.
SOURCES = ("_*.yml", "chapters/*.ipynb", "chapters/*.md", "chapters/defaults.json", "docs/*.md")


class BookSources(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # reads the checkout itself
            return
        root = Path(self.root)
        listed = (root / "_toc.yml").read_text("utf-8").split()
        for pattern in SOURCES:
            for path in root.glob(pattern):
                if path.suffix == ".ipynb" and f"chapters/{path.stem}" not in listed:
                    continue  # such as a copy that JupyterLab has made
                target = f"noisespec/book/sources/{path.relative_to(root).as_posix()}"
                build_data["force_include"][str(path)] = target
