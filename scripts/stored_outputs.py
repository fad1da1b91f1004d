"""What a stored notebook keeps of its outputs, and when a fresh run agrees with them.

It keeps the text, and a rounded copy of each table. Processors round differently, so the last
digits of a result are not reproducible, and numbers are compared within a tolerance. See "What
another machine gives" in docs/reproducibility.md.
"""

import copy
import json
import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import numpy as np
from nbformat import from_dict

from noisespec.book._chapters import chapters, record
from noisespec.book._tables import SCRAP, rows_in

Output = dict[str, Any]

# Far above what rounding does to a search's result, and a fifth of the 1% that must be noticed.
TOLERANCE = 2e-3
STORED_DIGITS = 5
# A longer table is sampled evenly. A chapter's main one keeps enough rows for Fig. 1 or Fig. 2.
MAIN_ROWS = 150
OTHER_ROWS = 30
REPORTED = 5  # differences in one table
# With fewer digits, a change of one in the last is no rounding that we can let pass unseen.
FEWEST_DIGITS = 3
DECIMAL = re.compile(r"(\d+\.\d+)")
OUR_WARNING = re.compile(r"^Warning: .*\n?", re.MULTILINE)
TEXTS = ("text/markdown", "text/plain")


def stripped(outputs: list[Output]) -> list[Output]:
    """Only what is compared. Outputs that are stripped already stay as they are."""
    kept = []
    for output in copy.deepcopy(outputs):
        if output.get("name") == "stderr":  # the rest is other libraries' news of this machine
            output["text"] = "".join(OUR_WARNING.findall(output["text"]))
            if not output["text"]:
                continue
        if "data" in output:
            table = record(output, "table")
            if SCRAP in output["data"]:
                most = MAIN_ROWS if table["name"] in chapters() else OTHER_ROWS
                table |= _rounded(rows_in(output), most)
                del table["columns"]
            output["data"] = {kind: text for kind, text in output["data"].items() if kind in TEXTS}
            output["metadata"] = {"noisespec": table} if table else {}
        kept.append(from_dict(output))
    return kept


def _rounded(rows: list[Any], most: int) -> dict[str, Any]:
    """A line for each row, after its number. Columns with one value throughout stand apart."""

    def line(values: Any) -> str:
        rounded = [float(f"{x:.{STORED_DIGITS}g}") if isinstance(x, float) else x for x in values]
        return json.dumps(rounded, separators=(",", ":"), ensure_ascii=False)

    columns = {name: [line([row[name]]) for row in rows] for name in rows[0]}
    varying = [name for name, values in columns.items() if len(set(values)) > 1]
    constant = [name for name in columns if name not in varying]
    places = np.linspace(0, len(rows) - 1, min(len(rows), most)).round().astype(int).tolist()
    body = [line([place, *(rows[place][name] for name in varying)]) for place in places]
    return {
        "rows": [line(["#", *varying]), *body],
        "throughout": [line(constant), line(rows[0][name] for name in constant)],
    }


def _rows(table: dict[str, Any]) -> list[dict[str, Any]]:
    """The reverse of `_rounded`."""
    names, *rows = map(json.loads, table["rows"])
    constant = dict(zip(*map(json.loads, table["throughout"]), strict=True))
    return [dict(zip(names, row, strict=True)) | constant for row in rows]


def differences(fresh: list[Output], stored: list[Output]) -> list[str]:
    """One line for each way in which a cell's fresh outputs differ from the stored ones."""
    fresh = stripped(fresh)
    stored = stripped(stored)
    if fresh and not stored:
        return ["The notebook stores no output for this cell, so nothing could be checked."]
    found = []
    for new, old in zip_longest(fresh, stored, fillvalue={}):
        if not texts_agree(_text(new), _text(old)):
            found += _text_differences(_text(new), _text(old))
        elif record(new, "table") and record(old, "table"):
            changes = list(_table_differences(record(new, "table"), record(old, "table")))
            found += changes[:REPORTED]
            if len(changes) > REPORTED:
                found.append(f"That table has {len(changes) - REPORTED} more differences.")
        elif record(new, "table"):
            found.append(f"The notebook stores no numbers for this table: {_text(new)}")
    return found


def _text(output: Output) -> str:
    data = output.get("data", {})
    return "".join(data.get(kind, "") for kind in TEXTS) + output.get("text", "")


def _text_differences(fresh: str, stored: str) -> Iterator[str]:
    """The first line that differs."""
    for new, old in zip_longest(fresh.splitlines(), stored.splitlines(), fillvalue="(nothing)"):
        if not texts_agree(new, old):
            yield from (f"The text was: {old}", f"   and is now: {new}")
            return


def texts_agree(fresh: str, stored: str) -> bool:
    """Whether they are the same, but for spacing and for the rounding of long decimals."""
    new, old = (DECIMAL.split(" ".join(text.split())) for text in (fresh, stored))
    return new[::2] == old[::2] and all(map(_decimals_agree, new[1::2], old[1::2]))


def _decimals_agree(fresh: str, stored: str) -> bool:
    """However small an error is, it will somewhere turn 0.12349 into 0.12351."""
    if len(stored.replace(".", "").lstrip("0")) < FEWEST_DIGITS:
        return fresh == stored
    last_digit = 10.0 ** -max(len(text.partition(".")[2]) for text in (fresh, stored))
    return abs(float(fresh) - float(stored)) < max(1.5 * last_digit, TOLERANCE * float(stored))


def _table_differences(fresh: dict[str, Any], stored: dict[str, Any]) -> Iterator[str]:
    """The two have the same name and shape, since their texts agree."""
    name = fresh["name"]
    new_rows = _rows(fresh)
    old_rows = _rows(stored)
    if renamed := new_rows[0].keys() ^ old_rows[0].keys():
        yield f"Table {name} has gained or lost the columns {', '.join(sorted(renamed))}."
        return
    floors = {column: _floor([row[column] for row in old_rows]) for column in old_rows[0]}
    for new, old in zip(new_rows, old_rows, strict=True):
        place = ", ".join(f"{column} = {old[column]}" for column in list(old)[1:3])
        for column, was in old.items():
            if change := _change(new[column], was, floors[column]):
                yield f"Table {name}, row {old['#']} ({place}), column {column}: {change}"


def _floor(column: list[Any]) -> float:
    """Where a column crosses zero only rounding is left, so we go by its typical size."""
    numbers = [x for x in column if isinstance(x, float) and np.isfinite(x)]
    return TOLERANCE * np.median(np.abs(numbers)) if numbers and min(numbers) < 0 else 0.0


def _change(now: Any, was: Any, floor: float) -> str:
    """Empty if there is none. Whole numbers, such as counts and seeds, must match exactly."""
    if now == was:
        return ""
    if not all(isinstance(x, int | float) and np.isfinite(float(x)) for x in (now, was)):
        return f"{was!r} is now {now!r}"
    if float in (type(now), type(was)) and abs(now - was) <= max(TOLERANCE * abs(was), floor):
        return ""
    share = f", a change of {(now - was) / abs(was):+.1%}" if was else ""
    return f"{was} is now {now}{share}"
