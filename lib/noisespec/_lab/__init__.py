"""The reader's own measurement: read it (files/), fit it (fitting/), and plan it (planning.py).

A fit and a plan both print as a plain-text table, which `table` lays out.
"""


def table(columns: dict[str, list[str]]) -> str:
    """Left-aligned columns under their headings, which are the keys."""
    padded = []
    for heading, values in columns.items():
        cells = [heading, *values]
        width = max(map(len, cells))
        padded.append([cell.ljust(width) for cell in cells])
    return "\n".join("   ".join(row).rstrip() for row in zip(*padded, strict=True))
