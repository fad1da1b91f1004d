"""Give a chapter's figures their captions, and offer their files and its tables (for MyST-NB)."""

import dataclasses
import json
from typing import Any

from ._copies import DOWNLOADS, TABLES, figure_files
from ._markup import for_book


class OutputRenderer:
    mime_priority_overrides = ()

    @staticmethod
    def handle_mime(renderer: Any, data: Any, inline: bool) -> list[Any] | None:
        record = data.output_metadata.get("noisespec", {})
        match record.get("role"):
            case "figure" if data.mime_type == "image/png":
                files = figure_files(record, data.content)
                text = _figure(record)
            case "files":
                files = {name: table.encode() for name, table in record["files"].items()}
                links = ", ".join(f"{{download}}`{name}`" for name in files)
                meanings = "[What their columns mean](project:/docs/rerunning.md#the-tables)."
                text = f":::{{container}} tables\n{TABLES} {links}. {meanings}\n:::"
            case "figure" | "caption":
                return []
            case _:
                return None
        (element,) = renderer.render_markdown(dataclasses.replace(data, content=text))
        # The paths go in afterwards: markup would drop their spaces.
        for node in element.findall(lambda n: n.tagname in ("image", "download_reference")):
            attribute = "uri" if node.tagname == "image" else "reftarget"
            name = node[attribute]
            node[attribute] = renderer.write_file(["figures", name], files[name], overwrite=True)
        return [element]


def _figure(record: dict[str, str]) -> str:
    name = record["name"]
    links = " · ".join(f"{{download}}`{text} <{name}.{kind}>`" for kind, text in DOWNLOADS.items())
    return (
        f":::{{figure}} {name}.png\n:name: fig-{name}\n"
        ":width: 100%\n"  # Sphinx links a scaled image to the full one
        f":alt: {json.dumps(record['alt'], ensure_ascii=False)}\n\n"
        f"{for_book(record['caption'])}\n\n{links}\n:::"
    )
