"""The data's column and its axis, out of a text file.

`read_text` decodes the file, has `layout.py` work out the table from its first lines, and chooses
the two columns. `_Body` then parses only those, in blocks: with NumPy if a block is plain, and
otherwise line by line, which can skip comments and name the line of a fault.
"""

import codecs
import io
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache, partial
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np

from ..._model.checks import MAX_RECORD, Array
from .columns import SAMPLE, Column, Table, check_size, choose
from .layout import (
    COMMENT,
    NUMBER,
    Header,
    Layout,
    Lines,
    cell_at,
    detect_delimiter,
    detect_layout,
    is_timestamp,
    number,
    split,
    uncommented,
)
from .settings import LONGEST_LINE, stated_unit

CHUNK = 1 << 20  # bytes or characters read at once
BLOCK = 4096  # lines parsed at once: one odd line sends only so many to the slow parser
FIRST_ROWS = 50  # enough to tell what a column holds, and for settings that stand beside the data
# Bytes that text does not hold: control codes, and NULs other than at a line's start or end.
NOT_TEXT = re.compile(rb"[\x01-\x08\x0e-\x19]|(?<![\r\n\0])\0+(?![\r\n\0])")
BINARY_SHARE = 0.02  # of such bytes: binary numbers have 8% or more, and stray ones are far fewer
# Samples run along the lines if a file has at most MOST_TURNED lines of WIDE cells or more, and
# fewer than WIDE lines in all. No table of columns looks like that.
WIDE = 32
MOST_TURNED = 8
LEAST_IN_LONE_LINE = 3  # two cells could be one number with a decimal comma
LARGE_TIME = 1e6  # beyond it, a float no longer resolves a nanosecond in seconds
BLUR = 0.05  # of a step: a float that rounds times more coarsely would hide uneven steps
FRACTION = re.compile(r"(.*:\d\d|.*T\d{6})[.,](\d+)(.*)")  # of a second, inside a timestamp

Parser = Callable[[str], float]


def read_text(
    stream: Any,
    start: bytes,
    wanted: str | int | None,
    delimiter: str | None,
    decimal: str | None,
    skip: int,
) -> Table:
    """The table in an open binary stream, whose first bytes are `start`."""
    # The first lines are kept in `head`, and `lines` goes on from there.
    notes: list[str] = []
    lines: Iterator[str] = islice(chain.from_iterable(_decoded(stream, start, notes)), skip, None)
    head = dict(enumerate(islice(lines, SAMPLE), start=skip + 1))
    if turned := _turned(head, delimiter, decimal):
        above, lines = turned
        delimiter = "\t"
        head = dict(enumerate(chain(above, islice(lines, SAMPLE)), start=1 - len(above)))

    # They show the layout and the headings, by which the columns are chosen.
    layout = detect_layout(head, delimiter, decimal)
    header = Header(head, layout)
    notes += ["Each line of samples was read as a column."] if turned else header.notes()
    columns = _columns(header)
    data, axis = choose(list(columns), wanted)
    if data.names and len(columns) > 1 + bool(axis) and str(wanted) == str(data.position + 1):
        notes.append(f"Column {data.label} was read.")

    # Only those columns are parsed, in all the rows.
    position = columns[data][0]
    parsers: list[tuple[int, Parser]] = [(position, partial(number, decimal=layout.decimal))]
    if axis:
        parsers.append(columns[axis])
    body = _Body(header, parsers, "cell" if turned else "line")
    first_rows = [line for n, line in head.items() if n >= layout.first_line]
    plain = not (axis and (axis.timestamps or axis.origin))
    values, axis_values = body.parse(chain(first_rows, lines), plain)
    notes += body.notes(values.size, bool(axis))

    unit = stated_unit([*header.lines.values(), *first_rows[:FIRST_ROWS]])
    settings = header.settings(position, unit)
    return Table(values, axis, axis_values, unit, body.place, settings, notes)


# From bytes to lines


def _decoded(stream: Any, start: bytes, notes: list[str]) -> Iterator[io.StringIO]:
    """The file in pieces of whole lines, which end in a plain line feed."""
    encoding = _encoding(start)
    _measure(stream)
    note = "Stray NUL characters were read as spaces. If they replace values, the data have gaps."
    with io.TextIOWrapper(stream, encoding, errors="replace", newline="\n") as file:
        while text := file.read(CHUNK) + file.readline():
            if "\0" in text and note not in notes:
                notes.append(note)
            # A NUL is not deleted, because that could join two halves of different numbers.
            # Windows turns a CR LF that is written as text into CR CR LF.
            yield io.StringIO(text.replace("\0", " ").replace("\r\r\n", "\n"), newline=None)


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # In UTF-16 every other byte of a digit is zero, which is nearly half of the file. Asking for
    # a quarter allows for headings in other scripts. The bytes between are almost never zero.
    even, odd = (start[i::2].count(0) / len(start) for i in (0, 1))
    if max(even, odd) > 1 / 4 and min(even, odd) < BINARY_SHARE:
        return "utf-16-le" if odd > even else "utf-16-be"
    if len(NOT_TEXT.findall(start)) > 1 + BINARY_SHARE * len(start):
        raise ValueError(
            "it is in a binary format that is not read; export the data as CSV or .npy"
        )
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"  # numbers read alike in every code page; only headings can differ
    return "utf-8-sig"


def _measure(stream: Any) -> None:
    """Count lines and bytes before any are kept: gzip declares no size that can be trusted."""
    stream.seek(0)
    lines = 0
    while block := stream.read(CHUNK):
        lines += block.count(b"\n") or block.count(b"\r")
        check_size(lines - SAMPLE, stream.tell())  # up to SAMPLE lines may be a preamble
    stream.seek(0)


def _turned(
    head: Lines, delimiter: str | None, decimal: str | None
) -> tuple[list[str], Iterator[str]] | None:
    """If the samples run along the lines: the lines above them, and the table on its side."""
    content = uncommented(head)
    if not 0 < len(content) < WIDE or len(head) == SAMPLE:
        return None
    line, last = max(content.items())
    if len(re.split(r"[\s,;|]+", last[:LONGEST_LINE].strip())) < LEAST_IN_LONE_LINE:
        return None
    mark = delimiter or detect_delimiter({line: last}, decimal)
    rows = {n: text.rstrip(f"\n {mark}") for n, text in content.items()}
    widths = {n: len(row.split(mark.strip(" ") or None, MAX_RECORD)) for n, row in rows.items()}
    check_size(max(widths.values()))
    wide = [n for n in rows if widths[n] >= (LEAST_IN_LONE_LINE if len(rows) == 1 else WIDE)]
    if not 0 < len(wide) <= MOST_TURNED or wide != list(rows)[-len(wide) :]:
        return None
    # The lines above become comments, so that none is taken for a row of the turned table.
    columns = split((rows[n] for n in wide), mark)
    above = [f"#{text.lstrip('#%/')}" for n, text in head.items() if n < wide[0]]
    return above, map("\t".join, zip_longest(*columns, fillvalue=""))


# The columns


def _columns(header: Header) -> dict[Column, tuple[int, Parser]]:
    """Each column of numbers, with its place in a row and its parser as an axis."""
    layout = header.layout
    empty = [i for i in range(layout.width) if i not in layout.used]
    # Tabs that only indent, with nothing over or under them, make no column.
    indents = [i for i in empty if layout.delimiter == "\t" and not header.names(i)]
    # LabVIEW's empty X_Value leads, so that a first channel which is swept is not taken for time.
    first = min(layout.numeric + list(filter(header.names, empty)))
    columns: dict[Column, tuple[int, Parser]] = {}
    for i in layout.numeric:
        cells = [row[i] for row in layout.sample if i < len(row)]
        timestamps = 2 * sum(map(is_timestamp, cells[:FIRST_ROWS])) > len(cells[:FIRST_ROWS])
        origin = _origin(cells, timestamps, layout.decimal)
        parse = partial(_since, origin, timestamps, layout.decimal)
        names = header.names(i)
        column = Column(
            position=i - bisect_right(indents, i),
            names=names,
            headings=header.headings(i),
            start=partial(_readable, parse, cells),
            leads=i == first or names[:1] == header.names(first)[:1] != [],  # X_Value again
            timestamps=timestamps,
            origin=origin,
        )
        columns[column] = (i, parse)
    return columns


def _readable(parse: Parser, cells: list[str]) -> Array:
    """The values of those cells that have one. Faults are reported later, with their lines."""
    values = []
    for cell in cells:
        with suppress(ValueError):
            values.append(parse(cell))
    return np.array(values or [np.nan])


def _origin(cells: list[str], timestamps: bool, decimal: str) -> float:
    """What to take off a column's values, exactly, before they are rounded to floats."""
    start = _readable(partial(_since, 0.0, timestamps, decimal), cells[:FIRST_ROWS])
    # Exact subtraction is slow, so a long column gets it only if floats would blur its steps.
    needed = len(cells) < SAMPLE / 2 or np.spacing(start[0]) > BLUR * np.ptp(start) / start.size
    return float(np.floor(start[0])) if timestamps or (needed and start[0] > LARGE_TIME) else 0.0


def _since(origin: float, timestamps: bool, decimal: str, cell: str) -> float:
    """A time less the origin, taken off before a float could round the nanoseconds away."""
    cell = cell.strip()
    if timestamps:
        if parts := FRACTION.fullmatch(cell):
            return _whole_seconds(parts[1] + parts[3]) - origin + float(f"0.{parts[2]}")
        return _whole_seconds(cell) - origin
    value = number(cell, decimal)
    if origin and NUMBER.fullmatch(cell) and abs(value) < 1e30:  # a huge exponent stalls Decimal
        return float(Decimal(cell.replace(decimal, ".").replace("−", "-")) - Decimal(origin))
    return value - origin


@lru_cache  # many rows in turn share their second
def _whole_seconds(stamp: str) -> float:
    moment = datetime.fromisoformat(stamp)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


# The rows


class _Body:
    """Parses the rows of data, and remembers what it skipped.

    Attributes:
        parsers: For the data and then the axis, its place in a row and its parser.
        row_name: What a message calls a row: a line, or a cell of a turned table.
        skipped: For each line that holds no data, the number of rows before it.
        joined: Whether a header came again, so that segments were joined.
        header_words: The words that start a line of a repeated header.
        signs: The characters that start such a line, or a comment.
    """

    def __init__(self, header: Header, parsers: list[tuple[int, Parser]], row_name: str) -> None:
        self.header = header
        self.layout = header.layout
        self.parsers = parsers
        self.row_name = row_name
        self.skipped: list[int] = []
        self.joined = False
        # A word that starts most rows is a label, and no sign of a header.
        starts = Counter(row[0] for row in self.layout.sample)
        self.header_words = {w for w in header.first_words() if 2 * starts[w] <= starts.total()}
        self.signs = {word[0] for word in self.header_words} | set("#%/")

    def place(self, row: int) -> str:
        return f"{self.row_name} {self.layout.first_line + row + bisect_right(self.skipped, row)}"

    def parse(self, lines: Iterator[str], plain: bool) -> tuple[Array, Array]:
        """The data and the axis, which may be empty. NumPy can stand in for `plain` parsers."""
        blocks = []
        rows = 0
        while block := list(islice(lines, BLOCK)):
            found = self._at_once(block, rows) if plain else None
            blocks.append(found or self._line_by_line(block, rows))
            rows += len(blocks[-1][0])
            check_size(rows)
        values, *axis = map(np.concatenate, zip(*blocks, strict=True))
        return values, axis[0] if axis else np.empty(0)

    def notes(self, rows: int, has_axis: bool) -> Iterator[str]:
        """With an axis, a gap or a pause between segments is found later, and needs no note."""
        if inside := [row for row in self.skipped if row < rows]:
            kinds = "Empty, header or comment" if self.joined else "Empty or comment"
            risk = "" if has_axis else " If they stand for missing values, the data have gaps."
            yield (
                f"{kinds} lines among the data were skipped: {len(inside):,}, first at line "
                f"{self.layout.first_line + inside[0]}.{risk}"
            )
        if self.joined and not has_axis:
            yield "Its segments were joined, and no time column shows that they follow on."
        if ignored := [str(i + 1) for i in self.layout.used if i not in self.layout.numeric]:
            yield f"Columns of text were not read: {', '.join(ignored)}."

    def _at_once(self, block: list[str], before: int) -> list[Array] | None:
        """NumPy's parser, for a block of plain rows of the usual width. None for any other.

        `before` is the number of rows that precede the block.
        """
        layout = self.layout
        wanted = [position for position, _ in self.parsers]
        rows = list(filter(str.strip, block))
        if not rows or layout.cells < layout.width:
            return None
        if layout.decimal == ",":  # a point is then a fault, and must not parse
            rows = [row.replace(".", "?").replace(",", ".") for row in rows]
        # Of the other columns only the first character is kept, to see the signs.
        kinds = [(str(i), "f8" if i in wanted else "U1") for i in range(layout.cells)]
        mark = None if layout.delimiter == " " else layout.delimiter
        try:
            table = np.loadtxt(rows, kinds, None, mark, ndmin=1, quotechar='"')
        except ValueError:
            return None
        if len(table) < len(rows) or (0 not in wanted and self.signs & set(table["0"].tolist())):
            return None
        if len(rows) < len(block):
            blank = (i for i, line in enumerate(block) if not line.strip())
            self.skipped += [before + i - earlier for earlier, i in enumerate(blank)]
        return [table[str(position)].copy() for position in wanted]

    def _line_by_line(self, block: list[str], before: int) -> list[Array]:
        layout = self.layout
        rows: list[list[float]] = []
        for line, cells in zip(block, split(block, layout.delimiter), strict=True):
            row = before + len(rows)
            try:
                values = [parse(cells[position]) for position, parse in self.parsers]
            except (ValueError, IndexError):
                values = []
            # A comment or a repeated header can have numbers in the right places.
            if (not values or cells[0][:1] in self.signs) and self._holds_no_data(cells, row):
                self.skipped.append(row)
            elif not values:
                raise ValueError(self._fault(line, cells, row))
            elif len(cells) != layout.cells and _misaligned(cells, layout):
                raise ValueError(
                    f"{self.place(row)}: it has {len(cells)} columns, not {layout.width}"
                )
            else:
                rows.append(values)
        return list(np.array(rows).reshape(-1, len(self.parsers)).T)

    def _holds_no_data(self, cells: list[str], row: int) -> bool:
        text = "".join(cells).strip().strip("\x1a\ufeff")  # DOS's end mark, and a byte-order mark
        if not text or COMMENT.match(text):
            return True
        if repeated := cells[0].strip() in self.header_words:
            self.header.check_repeat(cells, self.place(row))
            self.joined = True
        return repeated

    def _fault(self, line: str, cells: list[str], row: int) -> str:
        """The message for a row that does not parse. It quotes no more than fits on a line."""
        for position, parse in self.parsers:
            cell = cell_at(cells, position).strip()
            try:
                parse(cell)
            except ValueError:
                break
        gap = f"has a gap; the line reads {line.strip()[:60]!r}"
        fault = f"holds {cell[:40]!r}, which is not a number" if cell else gap
        remedy = "" if row else "; if the data start below it, set skip"
        return f"{self.place(row)}: column {position + 1} {fault}{remedy}"


def _misaligned(cells: list[str], layout: Layout) -> bool:
    """Whether a row of another width may have shifted a value into the wrong column."""
    if len(cells) < layout.width:
        return layout.delimiter == " " and len(cells) <= layout.numeric[-1]
    return bool(NUMBER.fullmatch(cell_at(cells, layout.width).strip()))
