"""Write a release's fixtures from a checkout of it. They are never recorded again.

git worktree add ../release 70e2033
make -C ../release book
PYTHONPATH=../release/lib:tests python -m released.record 70e2033

Each release but the first has a module of its own, which asks about what it added.
"""

import importlib
import json
import lzma
import re
import sys
from pathlib import Path

import numpy as np

import noisespec as ns
from released import probes

CHECKOUT = Path(ns.__file__).parents[2]


def rounded(values):
    return np.vectorize(lambda x: float(f"{x:.13g}"))(values).tolist()


def main(release):
    if Path(__file__).resolve().is_relative_to(CHECKOUT):
        raise SystemExit("put the lib folder of the release, not of this checkout, on PYTHONPATH")
    added = importlib.import_module(f"released.probes_{release}")
    folder = probes.FOLDERS[release]
    folder.mkdir()

    def write(name, answers):
        """One answer a line."""
        lines = (f"{json.dumps(k)}: {json.dumps(v, allow_nan=False)}" for k, v in answers.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")

    things = {name: probes.resolve(name) for name in probes.public_names()}
    write("arguments", {name: probes.arguments(thing) for name, thing in things.items()})
    write("fields", {name: found for name, t in things.items() if (found := probes.fields(t))})
    write("flags", {name: probes.flags(name) for name in probes.COMMANDS})
    write(
        "keys", {line: probes.key_paths(probes.printed_json(line)) for line in added.JSON_COMMANDS}
    )

    for group in added.NUMBERS:
        write(group.__name__, {name: rounded(ask()) for name, ask in group()})

    runs = {c: probes.checkpointed(p, folder / "checkpoint") for c, p in added.CHECKPOINTED.items()}
    write("checkpointed", {c: [run.engine, run.estimates.tolist()] for c, run in runs.items()})

    chapters = {p.stem: probes.code_cells(p) for p in sorted(CHECKOUT.glob("chapters/*.py"))}
    (folder / "chapters.json.xz").write_bytes(lzma.compress(json.dumps(chapters).encode()))

    built = CHECKOUT / "_build" / "html"
    pages = sorted([*built.glob("chapters/*.html"), *built.glob("docs/*.html")])
    write("anchors", {f"{p.parent.name}/{p.stem}": probes.anchors(p) for p in pages})

    figures = json.dumps(probes.figure_files(built), sort_keys=True)
    (folder / "figures.json.xz").write_bytes(lzma.compress(figures.encode()))

    guide = (CHECKOUT / "docs/contributing.md").read_text("utf-8")
    write("guide", {"examples": re.findall(r"```python\n(.*?)```", guide, re.DOTALL)})


if __name__ == "__main__":
    main(sys.argv[1])
