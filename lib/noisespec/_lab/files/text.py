"""The data's column and its axis, out of a text file.

`read_text` decodes the file, has `layout.py` work out the table from its first lines, and chooses
the two columns. `_Body` then parses only those, in blocks: with NumPy if a block is plain, and
otherwise line by line, which can skip comments and name the line of a fault.
"""

import codecs
import gzip
import io
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from itertools import chain, islice, zip_longest

import numpy as np

from ..._model.checks import MAX_RECORD, Array, Pair
from .columns import HEAD, Column, Table, Wanted, axis_of, check_size, choose
from .layout import (
    COMMENT,
    NUMBER,
    Header,
    Layout,
    Lines,
    cell_at,
    detect_delimiter,
    is_timestamp,
    most,
    number,
    split,
    uncommented,
)
from .settings import AXIS, LONGEST_LINE, stated_units

CHUNK = 1 << 20  # bytes or characters read at once
BLOCK = 4096  # lines parsed at once: one odd line sends only so many to the slow parser
FIRST_ROWS = 50  # enough to tell what a column holds, and for settings that stand beside the data
LINE_ENDS = ("\r\r\n", "\r\n", "\r")  # Windows makes the first of a CR LF that is written as text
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

HUGE_TIME = 1e30  # no clock's count, and its exponent could stall Decimal
LONGEST_QUOTE = 60  # characters of the file in a message, which then fits on a line or two

Stream = io.BufferedReader | gzip.GzipFile


def read_text(
    stream: Stream,
    start: bytes,
    wanted: Wanted,
    dt: float | None,
    delimiter: str | None,
    decimal: str | None,
    skip: int,
) -> Table:
    """The table in an open binary stream, whose first bytes are `start`."""
    # The first lines are kept in `head`, and `rest` goes on from there.
    notes: list[str] = []
    rest: Iterator[str] = islice(chain.from_iterable(_decoded(stream, start, notes)), skip, None)
    head = dict(enumerate(islice(rest, HEAD), start=skip + 1))
    if turned := _turned(head, delimiter, decimal):
        head, rest = turned
        delimiter = "\t"

    # They show the layout and the headings, by which the columns are chosen.
    header = Header(head, Layout(head, delimiter, decimal))
    notes += ["Each line of samples was read as a column."] if turned else header.notes()
    columns = _columns(header)
    data = choose(columns, wanted)

    # Oscilloscopes write some settings beside the first rows, and the others above them.
    first_rows = [text for line, text in head.items() if line >= header.layout.first_line]
    units = stated_units([*header.lines.values(), *first_rows[:FIRST_ROWS]])
    unit = units.get(AXIS) or header.described_unit()
    settings = header.settings(data.cell, units)
    axis = axis_of(data, columns, dt, settings)
    if len(columns) > 1 + bool(axis) and wanted not in data.names:
        notes.append(f"Column {data} was read.")  # a position is easily mistaken

    # Only those columns are parsed, in all the rows.
    body = _Body(header, data, axis, "cell" if turned else "line")
    values, axis_values = body.parse(chain(first_rows, rest))
    notes += body.notes(values.size)
    return Table(values, axis, axis_values, unit, body.place, settings, notes)


# From bytes to lines


def _decoded(stream: Stream, start: bytes, notes: list[str]) -> Iterator[list[str]]:
    """The file's lines, without their ends, a chunk at a time."""
    encoding = _encoding(start)
    _measure(stream)
    note = "Stray NUL characters were read as spaces. If they replace values, the data have gaps."
    with io.TextIOWrapper(stream, encoding, errors="replace", newline="\n") as file:
        while text := file.read(CHUNK) + file.readline():
            if "\0" in text and note not in notes:
                notes.append(note)
            # A NUL is not deleted, because that could join two halves of different numbers.
            text = text.replace("\0", " ")
            for line_end in LINE_ENDS:
                text = text.replace(line_end, "\n")
            yield text.removesuffix("\n").split("\n")


def _encoding(start: bytes) -> str:
    """From a byte-order mark, or else from where the zero bytes are and whether UTF-8 fits."""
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


def _measure(stream: Stream) -> None:
    """Count lines and bytes before any are kept: gzip declares no size that can be trusted."""
    lines = 0
    while block := stream.read(CHUNK):
        lines += block.count(b"\n") or block.count(b"\r")
        check_size(lines - HEAD, stream.tell())  # up to HEAD lines may be a preamble
    stream.seek(0)


def _turned(
    head: Lines, delimiter: str | None, decimal: str | None
) -> tuple[Lines, Iterator[str]] | None:
    """If the samples run along the lines: the head and the rest of the table turned on its side.

    Its cells are parted by tabs, and its rows are numbered from 1, like the cells that they were.
    """
    content = uncommented(head)
    if not 0 < len(content) < WIDE or len(head) == HEAD:
        return None
    line, last = max(content.items())
    if len(re.split(r"[\s,;|]+", last[:LONGEST_LINE].strip())) < LEAST_IN_LONE_LINE:
        return None

    # Split the lines as the last one is split. The wide ones must be few, and end the file.
    mark = delimiter or detect_delimiter({line: last}, decimal)
    rows = {n: text.rstrip(f" {mark}") for n, text in content.items()}
    widths = {n: len(row.split(mark.strip(" ") or None, MAX_RECORD)) for n, row in rows.items()}
    check_size(max(widths.values()))
    wide = [n for n in rows if widths[n] >= (LEAST_IN_LONE_LINE if len(rows) == 1 else WIDE)]
    if not 0 < len(wide) <= MOST_TURNED or wide != list(rows)[-len(wide) :]:
        return None

    # The lines above become comments, so that none is taken for a row of the turned table.
    above = [f"#{text.lstrip('#%/')}" for n, text in head.items() if n < wide[0]]
    rest = map("\t".join, zip_longest(*split((rows[n] for n in wide), mark), fillvalue=""))
    return dict(enumerate(chain(above, islice(rest, HEAD)), start=1 - len(above))), rest


# The columns


@dataclass(eq=False)
class _TextColumn(Column):
    """A column of numbers or timestamps.

    Attributes:
        cell: Its place in a row. Unlike `position`, this counts tabs that only indent.
        texts: Its first cells.
    """

    cell: int
    texts: list[str]
    decimal: str

    def __post_init__(self) -> None:
        """Find the origin: what to take off the values, exactly, before floats round them."""
        start = self._readable(FIRST_ROWS)
        # Exact subtraction is slow, so a long column gets it only if floats would blur its steps.
        blurred = np.spacing(start[0]) > BLUR * np.ptp(start) / start.size
        needed = start[0] > LARGE_TIME and (blurred or len(self.texts) < HEAD / 2)
        if self.timestamps or needed:
            self.origin = float(np.floor(start[0]))

    @cached_property
    def head(self) -> Array:
        return self._readable(HEAD)

    def _readable(self, rows: int) -> Array:
        """The values of those first cells that have one. Faults are reported later, with lines."""
        values = []
        for text in self.texts[:rows]:
            with suppress(ValueError):
                values.append(self.as_axis(text))
        return np.array(values or [np.nan])

    def as_axis(self, text: str) -> float:
        """A time less the origin, taken off before a float could round the nanoseconds away."""
        text = text.strip()
        origin = self.origin
        if self.timestamps:
            if parts := FRACTION.fullmatch(text):
                return _whole_seconds(parts[1] + parts[3]) - origin + float(f"0.{parts[2]}")
            return _whole_seconds(text) - origin
        value = number(text, self.decimal)
        if origin and NUMBER.fullmatch(text) and abs(value) < HUGE_TIME:
            exact = Decimal(text.replace(self.decimal, ".").replace("−", "-"))
            return float(exact - Decimal(origin))
        return value - origin


def _columns(header: Header) -> list[_TextColumn]:
    """The columns of numbers, with the names that stand over them."""
    layout = header.layout
    names = [list(header.names(i).values()) for i in range(layout.width)]
    empty = [i for i in range(layout.width) if i not in layout.used]
    # Tabs that only indent, with nothing over or under them, make no column.
    indents = [i for i in empty if layout.delimiter == "\t" and not names[i]]
    # LabVIEW's empty X_Value leads, so that a first channel which is swept is not taken for time.
    first = min(layout.numeric + [i for i in empty if names[i]])
    columns = []
    for i in layout.numeric:
        texts = [row[i] for row in layout.rows.values() if i < len(row)]
        column = _TextColumn(
            i,
            texts,
            layout.decimal,
            position=i - bisect_right(indents, i),
            names=names[i],
            headings=header.headings(i),
            leads=i == first or names[i][:1] == names[first][:1] != [],  # X_Value again
            timestamps=most(list(map(is_timestamp, texts[:FIRST_ROWS]))),
        )
        columns.append(column)
    return columns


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

    def __init__(
        self, header: Header, data: _TextColumn, axis: _TextColumn | None, row_name: str
    ) -> None:
        self.header = header
        self.layout = header.layout
        self.axis = axis
        # Unlike the axis, the data are taken as they stand, with no origin.
        self.parsers: list[tuple[int, Callable[[str], float]]] = [
            (data.cell, partial(number, decimal=data.decimal))
        ]
        if axis:
            self.parsers.append((axis.cell, axis.as_axis))
        self.row_name = row_name
        self.skipped: list[int] = []
        self.joined = False
        self.header_words = header.first_words()
        self.signs = {word[0] for word in self.header_words} | set("#%/")

    def place(self, row: int) -> str:
        """Where a row of data is in the file: `line 12`."""
        return f"{self.row_name} {self.layout.first_line + row + bisect_right(self.skipped, row)}"

    def parse(self, lines: Iterator[str]) -> Pair:
        """The data and the axis, which may be empty."""
        plain = not (self.axis and (self.axis.timestamps or self.axis.origin))  # or NumPy cannot
        blocks = []
        rows = 0
        while block := list(islice(lines, BLOCK)):
            found = self._at_once(block, rows) if plain else None
            blocks.append(found or self._line_by_line(block, rows))
            rows += len(blocks[-1][0])
            check_size(rows)
        values, *axis = map(np.concatenate, zip(*blocks, strict=True))
        return values, axis[0] if axis else np.empty(0)

    def notes(self, rows: int) -> Iterator[str]:
        """With an axis, a gap or a pause between segments is found later, and needs no note."""
        if inside := [row for row in self.skipped if row < rows]:
            kinds = "Empty, header or comment" if self.joined else "Empty or comment"
            risk = "" if self.axis else " If they stand for missing values, the data have gaps."
            yield (
                f"{kinds} lines among the data were skipped: {len(inside):,}, first at line "
                f"{self.layout.first_line + inside[0]}.{risk}"
            )
        if self.joined and not self.axis:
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
        if not rows or layout.full_width < layout.width:
            return None
        if layout.decimal == ",":  # a point is then a fault, and must not parse
            rows = [row.replace(".", "?").replace(",", ".") for row in rows]
        # Of the other columns only the first character is kept, to see the signs.
        kinds = [(str(i), "f8" if i in wanted else "U1") for i in range(layout.full_width)]
        mark = None if layout.delimiter == " " else layout.delimiter
        try:
            table = np.loadtxt(rows, kinds, None, mark, ndmin=1, quotechar='"')
        except ValueError:
            return None
        # An open quote swallows lines, and a comment can have numbers in the right places.
        if len(table) < len(rows) or (0 not in wanted and self.signs & set(table["0"].tolist())):
            return None
        if len(rows) < len(block):
            blank = (i for i, line in enumerate(block) if not line.strip())
            self.skipped += [before + i - earlier for earlier, i in enumerate(blank)]
        return [table[str(position)].copy() for position in wanted]

    def _line_by_line(self, block: list[str], before: int) -> list[Array]:
        """The slow parser, which skips lines that hold no data and names those that are faulty."""
        layout = self.layout
        rows: list[list[float]] = []
        for line, cells in zip(block, split(block, layout.delimiter), strict=True):
            row = before + len(rows)
            values = []
            faulty = None
            try:
                for position, parse in self.parsers:
                    values.append(parse(cells[position]))
            except (ValueError, IndexError):
                faulty = position
            # A comment or a repeated header can have numbers in the right places.
            suspect = faulty is not None or cells[0][:1] in self.signs
            if suspect and self._holds_no_data(cells, row):
                self.skipped.append(row)
            elif faulty is not None:
                raise ValueError(self._fault(line, cell_at(cells, faulty).strip(), faulty, row))
            elif len(cells) != layout.full_width and _misaligned(cells, layout):
                raise ValueError(
                    f"{self.place(row)}: it has {len(cells)} columns, not {layout.width}"
                )
            else:
                rows.append(values)
        return list(np.array(rows).reshape(-1, len(self.parsers)).T)

    def _holds_no_data(self, cells: list[str], row: int) -> bool:
        """Whether a line is empty, a comment, or part of a header that comes again."""
        text = "".join(cells).strip().strip("\x1a\ufeff")  # DOS's end mark, and a byte-order mark
        if not text or COMMENT.match(text):
            return True
        if repeated := cells[0].strip() in self.header_words:
            self.header.check_repeat(cells, self.place(row))
            self.joined = True
        return repeated

    def _fault(self, line: str, cell: str, position: int, row: int) -> str:
        """The message for a cell that does not parse."""
        gap = f"has a gap; the line reads {line.strip()[:LONGEST_QUOTE]!r}"
        fault = f"holds {cell[:LONGEST_QUOTE]!r}, which is not a number" if cell else gap
        remedy = ""
        if not row:
            remedy = "; if the data start below it, set skip"
        elif line[:1].isalpha():
            remedy = "; if a second trace starts here, save each in a file of its own"
        return f"{self.place(row)}: column {position + 1} {fault}{remedy}"


def _misaligned(cells: list[str], layout: Layout) -> bool:
    """Whether a row of another width may have shifted a value into the wrong column."""
    if len(cells) < layout.width:
        return layout.delimiter == " " and len(cells) <= layout.numeric[-1]
    return bool(NUMBER.fullmatch(cell_at(cells, layout.width).strip()))
