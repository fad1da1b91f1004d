"""Draw the README's figure, by running the book's opening chapter."""

from pathlib import Path

from noisespec.book._build import executed
from noisespec.book._copies import figure_files, outputs, record

ROOT = Path(__file__).parents[1]

if __name__ == "__main__":
    opening = executed({"index": {}}, ROOT)["index"]
    figures = {record(each, "figure").get("name"): each for each in outputs(opening)}
    output = figures["advantage"]
    files = figure_files(record(output, "figure"), output.data["image/png"])
    (ROOT / "docs" / "advantage.png").write_bytes(files["advantage.png"])
