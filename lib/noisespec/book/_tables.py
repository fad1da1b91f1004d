"""A chapter's results as data: `publish` stores a table in the notebook, `read_results` reads it.

The table is an ordinary output of its cell, in the form that scrapbook reads, and maps each
column's name to its values. Our own record, with the version, is in that output's metadata. See
"Results as data" in docs/rerunning.md.
"""

import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import publish_display_data

from ._chapters import Values, record

Row = Mapping[str, Any]
Columns = dict[str, list[Any]]

FORMAT = 1
SCRAP = "application/scrapbook.scrap.json+json"
INFINITIES = {np.inf: "Infinity", -np.inf: "-Infinity"}  # as text, since JSON has no such numbers
PREVIEW_ROWS = 5
AGAIN = "run the chapter with papermill or noisespec rerun, and read the notebook that this writes"


def publish(name: str, rows: Iterable[Row], /, **settings: Any) -> np.recarray:
    """Store a table of results in the running notebook, and show its first rows.

    Args:
        name: The table's name, in letters, digits and underscores.
        rows: One dictionary for each point, from a column's name to a number, a truth value or
            text. A column that a row lacks holds None there.
        settings: More columns, each with one value for all the rows.

    Returns:
        The table as a NumPy record array. ``table.snr`` is a column, ``table[0]`` a row, and
        ``table[table.snr == 1]`` a selection of rows. Without rows, nothing is stored.
    """
    if not re.fullmatch(r"\w+", name):
        raise ValueError(f"a table's name must be letters, digits and underscores, not {name!r}")
    columns = _columns([{**row, **settings} for row in rows])
    if not columns:
        return np.recarray(0, [])
    data = {key: [_for_json(key, value) for value in values] for key, values in columns.items()}
    table = np.rec.fromarrays(list(columns.values()), formats=None, names=list(columns))
    summary = f"Table {name}: {len(table)} × {len(columns)} (rows × columns)"
    publish_display_data(
        {
            SCRAP: {"name": name, "data": data, "encoder": "json", "version": 1},
            "text/plain": summary,
            "text/html": f"<p>{summary}</p>{_first_rows(data)}",
        },
        {
            "scrapbook": {"name": name, "data": True, "display": False},
            "noisespec": {"role": "table", "format": FORMAT, "name": name, "columns": list(data)},
        },
    )
    return table


def _columns(rows: list[Any]) -> Columns:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def _for_json(column: str, value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if not isinstance(value, str | int | float | None) or value != value:
        raise ValueError(f"the column {column} must hold numbers, text or None, not {value!r}")
    return INFINITIES.get(value, value)  # type: ignore[arg-type]


def _first_rows(data: Columns) -> str:
    lines = []
    for row in [data, *zip(*data.values(), strict=True)][: 1 + PREVIEW_ROWS]:
        texts = (f"{x:.4g}" if isinstance(x, float) else escape(str(x)) for x in row)
        lines.append(f"<tr><td>{'</td><td>'.join(texts)}</td></tr>")
    return f"<table>{''.join(lines)}</table>"


def rows_in(output: Mapping[str, Any]) -> list[Row]:
    """The rows of the table that an output holds."""
    data = output["data"][SCRAP]["data"]
    names = record(output, "table")["columns"]  # in their order, which saving a notebook loses
    columns = ([float(x) if x in INFINITIES.values() else x for x in data[name]] for name in names)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def as_csv(rows: Iterable[Row], columns: Collection[str]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def read_results(*notebooks: str | Path) -> dict[str, Columns]:
    """The tables of one or more executed chapters, by name.

    Each table maps a column's name to the list of its values, so ``pandas.DataFrame`` takes it.
    Tables of the same name are stacked, in the order of the notebooks. A notebook that failed, was
    not run to its end, or holds no tables raises a ValueError that names it.
    """
    if not notebooks:
        raise ValueError("notebooks must name one executed notebook or more, and names none")
    tables: dict[str, list[Row]] = {}
    for path in notebooks:
        try:
            for name, rows in _tables_in(json.loads(Path(path).read_bytes())):
                tables.setdefault(name, []).extend(rows)
        except OSError as error:
            raise ValueError(f"{path}: {error.strerror}") from None
        except (json.JSONDecodeError, UnicodeError, LookupError, TypeError):
            raise ValueError(f"{path} is not a notebook, or is damaged") from None
        except ValueError as error:
            raise ValueError(f"{path} {error}") from None
    return {name: _columns(rows) for name, rows in tables.items()}


def _tables_in(notebook: Values) -> list[tuple[str, list[Row]]]:
    """Each table's name and rows. An error's text goes on from the name of the file."""
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code" and cell["source"]]
    if not any("book.check(" in "".join(cell["source"]) for cell in cells):
        raise ValueError("is not a chapter of noisespec: it never calls book.check")
    tables = []
    for cell in cells:
        for output in cell["outputs"]:
            if output["output_type"] == "error":
                raise ValueError(f"failed with {output['ename']}: {output['evalue']}")
            if table := record(output, "table"):
                if table["format"] > FORMAT:
                    raise ValueError("was written by a newer noisespec; install that to read it")
                if SCRAP not in output["data"]:
                    raise ValueError(f"keeps only the rounded numbers that tests compare; {AGAIN}")
                tables.append((table["name"], rows_in(output)))
        if cell["execution_count"] is None:
            raise ValueError(f"was never run, or not to its end; {AGAIN}")
    if not tables:
        raise ValueError(f"has no tables: it is a chapter from before they were added; {AGAIN}")
    return tables
