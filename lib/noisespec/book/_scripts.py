"""What the pages' scripts, in ``static/``, need from the build.

A page that is opened from ``file://`` may not read another file, but it may run one as a script.
So everything here reaches the page as a script, or as an attribute of one.
"""

import json
from base64 import b64encode
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

NOTATION = "docs/notation"  # whose tables say where each equation of the paper is in the book


class Places(list[Any]):
    """The equations, the figures and the notation's rows, for ``search.js`` to find by number."""

    def collect(self, app: Sphinx, page: nodes.document, name: str) -> None:
        for node in page.findall(nodes.Element):
            if name == NOTATION and node.tagname == "row":
                page.set_id(node)
            if node["ids"] and node.tagname in ("math_block", "figure", "row"):
                text = node.get("number") or node.astext()
                links = [link.get("refuri") for link in node.findall(nodes.reference)]
                self.append((node.tagname, name, node["ids"][0], text, links))

    def offer(self, app: Sphinx, page: str, *_: Any) -> None:
        if page == "search":  # which Sphinx writes after all the others
            app.add_js_file("search.js", places=json.dumps(self))


def wrap_downloads(app: Sphinx, _: Any) -> None:
    """Beside each file that a page offers, write a script that hands it to ``downloads.js``."""
    for folder in ("_downloads", "_sources"):
        for path in Path(app.outdir, folder).rglob("*.*"):
            if path.suffix != ".js":  # an earlier build's script needs none
                content = b64encode(path.read_bytes()).decode()
                Path(f"{path}.js").write_text(f'document.currentScript.base64 = "{content}";')
