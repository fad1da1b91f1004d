"""Draw the README's figures, by running the chapters that hold them."""

from pathlib import Path

from noisespec.book._build import executed
from noisespec.book._chapters import record
from noisespec.book._copies import figure_files, outputs

ROOT = Path(__file__).parents[1]
CHAPTERS = ("maximum_likelihood", "fisher")  # each has a figure of its own name

if __name__ == "__main__":
    for chapter, notebook in executed({name: {} for name in CHAPTERS}, ROOT).items():
        for output in outputs(notebook):
            if (figure := record(output, "figure")).get("name") == chapter:
                files = figure_files(figure, output.data["image/png"])
                (ROOT / "docs" / f"{chapter}.png").write_bytes(files[f"{chapter}.png"])
