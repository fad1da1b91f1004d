"""How a text table is laid out, and what the lines above it say.

Everything here is judged from the file's first lines, held by line number. `Layout` finds
the delimiter, the columns of numbers, the first row of data and the decimal mark. It takes the
*last* of those lines as its pattern, because a preamble can look like anything. `Header` then
reads the lines above the data: it places headings over their columns, and collects settings.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import pairwise

from ..._model.checks import LOCK_IN
from .columns import FREQUENCY, INDEX, LEAST_RAMP, TIME, bare
from .settings import (
    FREQUENCIES_DESCRIBED,
    LONGEST_LINE,
    MAYBE_THOUSANDS,
    TIMES_DESCRIBED,
    UNIT,
    Setting,
    must_not_change,
    names_a_step,
    stated_steps,
    time_unit,
)

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
ONE_COLUMN = ";"  # the delimiter of a file that has none: it splits no heading and no number

PATTERN_ROWS = 200  # enough for a majority that a few odd rows cannot sway
LONGEST_CELL = 200  # characters kept of a cell: more than any number, and the patterns stay quick
LONGEST_HEADER = 100_000  # characters kept of a line of headings: thousands of columns
SPARSE = 10  # a column holds numbers if it has a tenth as many as the fullest column
FIRM_ROWS = 5  # rows of data after a doubtful one, to show that the table has begun
HEADING_LINES = 3  # names, units, and one more line such as a description

COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?A]?(\W|$))|%|//)")  # but #N/A and #DIV/0! are cells
NUMBER = re.compile(r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+−]?\d+)?")
GROUPED = re.compile(  # 1,234.5
    r"[-+−]?\d{1,3}(?P<group>[,.' \u00a0\u202f])(\d{3}(?P=group))*\d{3}(?P<mark>[.,])\d+"
)
MISSING = r"[-+]?(nan|inf|infinity|n/?a|null|none|\?|#[a-z/0]+[!?]?)"
VALUE = re.compile(f"{NUMBER.pattern}|{GROUPED.pattern}|(?i:{MISSING})")
CLOCK = re.compile(r"\d+:\d\d")  # `Time 09:30` says when the record began, and heads no column
# A comma that can only be a decimal mark: nobody writes a whole number as -0, 05 or 5e3.
DECIMAL_COMMA = re.compile(r"(^| )(-0,\d\S*|[-+−]?\d+,(0\d+|\d+[eE][-+−]?\d+))( |$)")
ASSIGNMENT = re.compile(r"[^\W\d][^=:]*[=:]")  # MAX=0.6 is a setting, and no damaged number
STATES_A_VALUE = re.compile(r"[:=]|[\s,;]\d(?!/)")  # `wavelength 1064nm`, unlike `f in 1/s`
# A number with a slip in it, unlike a heading such as CH1, 50Hz or v1.2.
DAMAGED = re.compile(
    r"""(?! \d+([-/:.])\d+\1\d+([ ]|$) | \d\d?:\d\d$ )  # no date or time of day
    ( \W*\d*[.,]\d\S*                                  # 1.2x3
    | [\W_]*\d[\W\d_]*([^\W\d][\W\d_]*)?               # 1x2
    | \W*[^\W\d]{1,3}[^\w\s]?\d*[.,]\d{2,}\S*          # l.667
    )""",
    re.VERBOSE,
)
# A cell in a row of units.
UNITS = re.compile(rf"|[(\[].*[)\]]|{UNIT}|[pnuµμmk]?[VAWNmK]|(?i:volts?|amps?|sequence|a\.u\.)")
# Headings that instruments write with nothing under them.
EMPTY_HEADING = re.compile(r"(?i)$|comment|start|increment|.*=")

Lines = dict[int, str]
Rows = dict[int, list[str]]


# Cells


def split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """One row for each line, so that line numbers hold."""
    for line in lines:
        if '"' in line:
            source = line.strip().replace("\t", " ") if delimiter == " " else line
            try:
                yield next(csv.reader([source], delimiter=delimiter, skipinitialspace=True), [])
            except csv.Error:  # an endless cell, which the caller reports with its line
                yield [line]
        else:
            yield line.split() if delimiter == " " else line.split(delimiter)


def number(cell: str, decimal: str) -> float:
    """A cell's value. Thousands may be grouped if the decimal mark is there too."""
    try:
        if "_" in cell or (decimal == "," and "." in cell):  # which float() would accept
            raise ValueError(cell)
        return float(cell.replace(decimal, ".").replace("−", "-"))
    except ValueError:
        grouped = GROUPED.fullmatch(cell.strip())
        if not grouped or grouped["mark"] != decimal or grouped["group"] == decimal:
            raise
        return number(cell.replace(grouped["group"], ""), decimal)


def is_timestamp(cell: str) -> bool:
    try:
        return not NUMBER.fullmatch(cell) and bool(datetime.fromisoformat(cell))
    except ValueError:
        return False


def _is_value(cell: str) -> bool:
    return bool(VALUE.fullmatch(cell)) or is_timestamp(cell)


def cell_at(cells: list[str], position: int) -> str:
    """A row that is too short has empty cells."""
    return cells[position] if position < len(cells) else ""


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip()[:LONGEST_CELL] for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _rows(lines: Lines, delimiter: str) -> Rows:
    """The cells of each line that has any."""
    rows = zip(lines, map(_trimmed, split(lines.values(), delimiter)), strict=True)
    return {line: cells for line, cells in rows if cells}


def _usual_width(rows: Iterable[list[str]]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0]


def uncommented(lines: Lines) -> Lines:
    return {n: text for n, text in lines.items() if text.strip() and not COMMENT.match(text)}


# The table


class Layout:
    """The shape of a table. Columns count from 0. A mark that is given is not detected.

    Attributes:
        delimiter: What parts the cells. A space stands for any run of spaces and tabs.
        width: The cells in a usual row, without any empty ones at its end.
        full_width: The same with those.
        numeric: The columns that hold numbers or timestamps.
        starts_empty: Whether most rows of data leave their first cell empty.
        first_line: The line on which the data start.
        rows: The first rows of data, by their lines.
        used: The columns that hold anything.
        decimal: The decimal mark.
    """

    def __init__(self, lines: Lines, delimiter: str | None, decimal: str | None) -> None:
        self.delimiter = delimiter or detect_delimiter(lines, decimal)
        rows = _rows(uncommented(lines), self.delimiter)
        with_values = [cells for cells in rows.values() if any(map(_is_value, cells))]
        if not with_values:
            raise ValueError(
                f"no numbers were found up to line {max(lines, default=0):,}. If the values are "
                f"complex, save one quadrature, and {LOCK_IN}"
            )

        # The last rows, but no more than half, show what a row of data looks like.
        pattern = with_values[len(with_values) // 2 :][-PATTERN_ROWS:]
        self.width = _usual_width(pattern)
        pattern = [cells for cells in pattern if len(cells) == self.width]
        filled = [sum(map(_is_value, column)) for column in zip(*pattern, strict=True)]
        self.numeric = [i for i, count in enumerate(filled) if SPARSE * count >= max(filled)]
        self.starts_empty = self.numeric[0] > 0 and most([not cells[0] for cells in pattern])

        # The data start where rows begin to look like that.
        fitting = {line: cells for line, cells in rows.items() if self._fits(cells)}
        self.first_line = self._first_line(rows, fitting)
        self.rows = {line: cells for line, cells in rows.items() if line >= self.first_line}

        # They show the rest of the layout.
        last_lines = [lines[line] for line in self.rows][-PATTERN_ROWS:]
        self.full_width = _usual_width(split(last_lines, self.delimiter))
        data = [cells for line, cells in fitting.items() if line >= self.first_line]
        self.used = [
            i for i in range(self.width) if i in self.numeric or any(cell_at(c, i) for c in data)
        ]
        self.decimal = decimal or self._detect_decimal()

    def _fits(self, cells: list[str]) -> bool:
        """Whether a row is data. A damaged one is, so that it is reported and not skipped."""
        first, *others = self.numeric
        lead = cell_at(cells, first)
        # LabVIEW's `Samples 600 600` is a setting with numbers in the right places. Tektronix's
        # stand beside rows of data instead: a name, a value and an empty cell come first.
        is_setting = self.starts_empty and cells[0] and (first < 3 or cell_at(cells, first - 1))
        if is_setting or ASSIGNMENT.match(lead):
            return False
        if len(cells) > self.width and not all(map(_is_value, filter(None, cells[first:]))):
            return False
        if _is_value(lead) or re.fullmatch(r"[-+]?\d+([.,]\d+)+\S?", lead):  # or 1.2.3, 1.2x
            return True
        # Beside good numbers, a first cell that is empty or has digits is a damaged one.
        beside = len(cells) == self.width and any(NUMBER.fullmatch(cells[i]) for i in others)
        return beside and bool(re.fullmatch(r"|\W*\d[\W\d]*|.*\d[.,]\d+.*", lead))

    def _fits_loosely(self, cells: list[str]) -> bool:
        """Whether the row just above the data is more of them, with a remark or a slip."""
        values = list(filter(None, (cell_at(cells, i) for i in self.numeric)))
        full = len(cells) >= self.width and values and all(map(_is_value, values))
        if full and (self.starts_empty or len(self.numeric) > 1):
            return True
        alone = len(cells) == self.numeric[0] + 1 == self.width
        return alone and bool(DAMAGED.fullmatch(cells[-1])) and not ASSIGNMENT.match(cells[-1])

    def _first_line(self, rows: Rows, fitting: Rows) -> int:
        """The first of the rows that fit, other than a stray number or date in the preamble."""
        if not fitting:
            raise ValueError(f"no table of numbers was found up to line {max(rows):,}")
        for first, cells in fitting.items():
            # A stray one is narrower than the data or is no plain number, and more text follows.
            plain = len(cells) >= self.width and any(map(NUMBER.fullmatch, cells))
            following = [line for line in rows if line > first][:FIRM_ROWS]
            if plain or fitting.keys() >= set(following):
                break
        while first - 1 in rows and self._fits_loosely(rows[first - 1]):
            first -= 1
        return first

    def _detect_decimal(self) -> str:
        """Each number votes for its mark, unless the mark could separate thousands."""
        votes: Counter[str] = Counter()
        doubtful = []
        european = self.delimiter == ";" and len(self.numeric) > 1  # where 1.120 may be a thousand
        for line, cells in self.rows.items():
            for cell in (cell_at(cells, i) for i in self.numeric):
                if grouped := GROUPED.fullmatch(cell):
                    votes[grouped["mark"]] += 1
                elif MAYBE_THOUSANDS.fullmatch(cell.lstrip("+-")):
                    if european or "," in cell:
                        doubtful.append(f"line {line}: the mark in {cell!r}")
                elif NUMBER.fullmatch(cell):
                    votes.update(re.findall("[.,]", cell))
        if doubtful and not votes:
            raise ValueError(
                f"{doubtful[0]} could be a decimal mark or a thousands separator; set decimal, "
                "or save the file without thousands separators"
            )
        return votes.most_common(1)[0][0] if votes else "."


def most(votes: list[bool]) -> bool:
    return 2 * sum(votes) > len(votes)


def _mostly(pattern: str, rows: list[str]) -> bool:
    return most([bool(re.search(pattern, text)) for text in rows])


def detect_delimiter(lines: Lines, decimal: str | None) -> str:
    """Try the marks in turn, from those that can only be delimiters to the comma."""
    lines = {n: text[:LONGEST_LINE] for n, text in lines.items()}
    last = list(uncommented(lines).values())[-PATTERN_ROWS:]
    # A quoted cell may hold any mark, so a number stands in for it.
    rows = [re.sub(r'"[^"]*"', "0.0", text).strip(" ") for text in last]
    rows = [text for text in rows if re.search(r"\d", text)]
    for delimiter in ";|":
        if _mostly(re.escape(delimiter), rows):
            return delimiter

    # A tab is none if it only follows a comma, or only indents cells that have other delimiters.
    only_indented = _mostly(r"^\t+[^\t]*(\S +\S|\.\d+,)[^\t]*$", rows)
    if _mostly("\t", rows) and not _mostly(",\t", rows) and not only_indented:
        return _tab_role(rows)

    # Spaces part numbers with decimal commas: `0,5 1,25`, or beside words, `ok 1,05`.
    spaced = _mostly(r"\S +\S", rows)
    decimal_commas = _mostly(r"^[-+−\d,eE ]+$", rows) or any(map(DECIMAL_COMMA.search, rows))
    if decimal == "," or (spaced and decimal_commas and not _mostly(", ", rows)):
        return " "

    # A comma is a delimiter, unless each row could be one number: 12,5.
    if _mostly(r"^[-+−]?\d+(,\d+([eE][-+]?\d+)?)?$", rows) and "," in "".join(rows):
        return "," if decimal == "." else _comma_role(lines)
    if _mostly(",", rows):
        return ","
    return " " if spaced else ONE_COLUMN


def _tab_role(rows: list[str]) -> str:
    """Two tabs enclose an empty cell, unless tabs are mere white space. Return the delimiter."""
    data = [text for text in rows[len(rows) // 2 :] if not re.match(r"[^\W\d]", text)]
    # Full rows with varying numbers of tabs have been lined up for the eye.
    lined_up = len({len(text.split()) for text in data}) == 1 < len({t.count("\t") for t in data})
    # Spaces part numbers too, other than a date from its time.
    spaced = _mostly(r"\d +[-+\d]", rows) and not _mostly(r"\d[-:/]\d", rows)
    return " " if spaced or (lined_up and _mostly(r"\t\t+\S|^\t", rows)) else "\t"


def _comma_role(lines: Lines) -> str:
    """Lines like 12,5 are two whole numbers or one decimal number. Return the delimiter."""
    texts = {n: text.strip() for n, text in uncommented(lines).items()}
    data = {n: text for n, text in texts.items() if NUMBER.fullmatch(text)}
    with_comma = [n for n in data if "," in data[n]]
    if any(map(DECIMAL_COMMA.search, data.values())):
        return ONE_COLUMN
    if any(re.fullmatch(r"-?\d+,-\d+", text) for text in texts.values()):  # a sign inside
        return ","
    if not with_comma:
        return ONE_COLUMN
    # Two headings, or a first column that counts up, mean two columns.
    heading = "".join([text for n, text in lines.items() if n < min(data) and text.strip()][-1:])
    firsts = [number(data[n].partition(",")[0], ".") for n in with_comma]
    counts_up = len(firsts) >= LEAST_RAMP and all(a < b for a, b in pairwise(firsts))
    if heading.count(",") == 1 or counts_up:
        return ","
    # One heading, or a number without a comma among the others, means one.
    if (heading and "," not in heading) or set(list(data)[1:-1]) - set(with_comma):
        return ONE_COLUMN
    raise ValueError(
        f"line {with_comma[0]}: {data[with_comma[0]]!r} could be two columns or one number with "
        "a decimal comma; set delimiter or decimal to 'comma'"
    )


# The lines above the table


class Header:
    """The lines above the data, which name the columns and state settings.

    The names are found in three steps. The last few lines of words are the candidates. Each is
    *aligned*: split so that every cell stands over its own column, or dropped if it cannot be.
    Those that are left are *ranked*, and the first gives each column its main name.

    Attributes:
        lines: Their text, without any comment sign.
        comments: The numbers of those that had one.
        rows: Their cells.
        aligned: For each line that could head the data, its cells, each over its own column.
        prose: Those of them that are comments, with nothing to show that they are headings.
        ranked: The lines that name the columns, the main one first.
    """

    def __init__(self, lines: Lines, layout: Layout) -> None:
        self.layout = layout
        above = {n: text[:LONGEST_HEADER] for n, text in lines.items() if n < layout.first_line}
        above = _with_cells_unbroken(above)
        self.lines = {n: re.sub(r"^\s*(#|%|//)", "", text) for n, text in above.items()}
        self.comments = {n for n, text in above.items() if COMMENT.match(text)}
        self.rows = _rows(self.lines, layout.delimiter)

        self.aligned = {n: cells for n in self._candidates() if (cells := self._align(n))}
        self.prose = self._prose()
        # A line wider than the data names them only if it is the nearest, or no other line fits.
        exact = {n for n, cells in self.aligned.items() if len(cells) == layout.width}
        fits = exact or any(len(cells) <= layout.full_width for cells in self.aligned.values())
        naming = exact | {max(self.aligned)} if fits else self.aligned
        self.ranked = sorted(naming, key=self._rank)

    def _candidates(self) -> list[int]:
        """The last few lines of words. Comments under the headings do not push those out."""
        worded = [n for n in self.rows if re.search(r"[^\W_]", self.lines[n])]  # not -----
        last_plain = max(set(worded) - self.comments, default=0)
        return worded[-HEADING_LINES:] + [n for n in worded if n <= last_plain][-HEADING_LINES:]

    def _align(self, line: int) -> list[str] | None:
        """The line's cells, each over its own column; None if it cannot head the data."""
        layout = self.layout
        text = self.lines[line]
        if any(text.lstrip().startswith(setting.name) for setting in stated_steps(text, {})):
            return None  # `Time step: 1 ms` heads no column of times
        cells = self._placed(text, self.rows[line], line in self.comments)
        if cells[:1] == ["x-axis"]:  # Keysight heads its channels with bare numbers
            cells = [f"channel {cell}" if cell.isdigit() else cell for cell in cells]
        if len(cells) < layout.width:
            return None
        over_numbers = [cells[i] for i in layout.numeric]
        has_value = any(_is_value(cell) or CLOCK.match(cell) for cell in over_numbers)
        return cells if any(over_numbers) and not has_value else None

    def _placed(self, text: str, cells: list[str], is_comment: bool) -> list[str]:
        """Split a line of headings again where it is not delimited quite as the data are."""
        layout = self.layout
        words = list(filter(None, cells))
        if layout.delimiter == " ":
            # Headings may hold spaces. Try wide gaps, spaces outside brackets, then commas.
            marks = (r"\s*\t\s*|\s{2,}", r"\s+(?![\s(\[])(?![^(\[]*[)\]])", r"\s*[,;]\s*")
            ways = [cells, *(re.split(mark, text.strip()[:LONGEST_LINE]) for mark in marks)]
            return next((way for way in ways if len(way) == layout.width), [])
        # The tab in "#<tab>time" only parts the heading from the comment sign.
        indented = is_comment and text[0] == "\t"
        if len(next(split([text], layout.delimiter))) == layout.full_width and not indented:
            return cells + [""] * (layout.width - len(cells))
        if layout.delimiter == "\t" and len(words) == len(layout.used):
            if all(cell_at(cells, i) for i in layout.used):
                return cells
            # The tabs are padding: one word goes over each column that holds anything.
            placed = dict(zip(layout.used, words, strict=True))
            return [placed.get(i, "") for i in range(layout.width)]
        if '"' not in text and len(cells) > layout.width:
            # A delimiter in brackets is part of a heading: Force (N, raw).
            mark = rf"{re.escape(layout.delimiter)}(?![^(\[]*[)\]])"
            way = [cell.strip() for cell in re.split(mark, text[:LONGEST_LINE])]
            if len(words) > len(list(filter(None, way))) >= layout.width:
                return way
        return cells

    def _prose(self) -> set[int]:
        """A comment is surely a heading only if it names an axis, and no plain line does."""
        naming = {n for n, cells in self.aligned.items() if any(map(_names_an_axis, cells))}
        return self.comments if naming - self.comments else self.comments - naming

    def _rank(self, line: int) -> tuple[bool, bool, bool, int]:
        """The nearest line heads the data, unless it is a setting, a row of units or prose."""
        is_setting = line in self.comments and bool(re.search(r": |=", self.lines[line]))
        is_units = all(UNITS.fullmatch(self.aligned[line][i]) for i in self.layout.numeric)
        return is_setting, is_units, line in self.prose, -line

    def names(self, position: int) -> dict[int, str]:
        """All that stands over a column, by its line. The main name comes first."""
        return {line: name for line in self.ranked if (name := self.aligned[line][position])}

    def headings(self, position: int) -> list[str]:
        """The names that may say what a column holds.

        Of prose, only a unit does, or a frequency in a line that gives no setting's value. A first
        column with no heading is a frequency if any line describes it so.
        """
        headings = [
            name
            for line, name in self.names(position).items()
            if line not in self.prose
            or UNITS.fullmatch(name)
            or (FREQUENCY.match(name) and not STATES_A_VALUE.search(self.lines[line]))
        ]
        described = any(map(FREQUENCIES_DESCRIBED.match, self.lines.values()))
        return headings or (["Hz"] if described and position == self.layout.numeric[0] else [])

    def notes(self) -> Iterator[str]:
        """What the user should know of how these lines were taken."""
        # A lone line of words is plainly a heading. Anything else above the data is worth a note.
        lone = len(self.lines) == len(self.ranked) == 1
        if self.lines and (not lone or re.search(r"\b\d", self.lines[self.ranked[0]])):
            yield f"The lines before line {self.layout.first_line} were read as a preamble."
        for main in self.ranked[:1]:
            if not all(map(EMPTY_HEADING.match, self.aligned[main][self.layout.full_width :])):
                yield (
                    f"Line {main} has more headings than the rows have cells; "
                    "they were matched from the left."
                )

    def settings(self, position: int, units: dict[str, str]) -> list[Setting]:
        """The steps that are stated for one column: beside their names, or under them."""
        texts = []
        for line, (name, *cells) in self.rows.items():
            values = list(filter(None, cells))
            if len(values) > 1 and all(map(NUMBER.fullmatch, values)):  # one for each column
                texts.append(f"{name}={cell_at(cells, position - 1) if position else ''}")
            else:
                texts.append(self.lines[line])
        for upper, lower in pairwise(self.rows):
            if not stated_steps(self.lines[upper], {}):  # or its names have their values already
                stacked = zip(self.rows[upper], self.rows[lower], strict=False)
                texts += [f"{name}={cell}" for name, cell in stacked if names_a_step(name)]
        return [each for text in texts for each in stated_steps(text, units, self.layout.decimal)]

    def described_unit(self) -> str:
        """The unit of time in a line such as `time in ms`, which stands over no one column."""
        return next((m[1] for m in map(TIMES_DESCRIBED.match, self.lines.values()) if m), "")

    def first_words(self) -> set[str]:
        """The words that start its lines, by which a repeated header is known."""
        words = {word for word, *_ in self.rows.values() if word and not _is_value(word)}
        # A word that starts most rows of data is a label, and no sign of a header.
        starts = Counter(row[0] for row in self.layout.rows.values())
        return {word for word in words if 2 * starts[word] <= starts.total()}

    def check_repeat(self, cells: list[str], place: str) -> None:
        """Headings and steps that come again, as between LabVIEW's segments, must be the same."""
        cells = _trimmed(cells)
        earlier = [n for n, row in self.rows.items() if row[0] == cells[0]]
        must_hold = earlier[-1] in self.ranked[:1] or must_not_change(cells[0])
        if must_hold and all(self.rows[n] != cells for n in earlier):
            raise ValueError(
                f"{place}: the header is repeated, and differs from line {earlier[-1]}; "
                "save each segment in a file of its own"
            )


def _names_an_axis(cell: str) -> bool:
    """Whether a cell is a heading such as `t`, `Sample` or `Delay (ms)`, and no sentence."""
    return bool(TIME.fullmatch(bare(cell)) or INDEX.fullmatch(bare(cell)) or time_unit(cell))


def _with_cells_unbroken(lines: Lines) -> Lines:
    """Join the lines of a quoted cell that has a line break in it, as spreadsheets write it."""
    joined = dict(lines)
    unpaired = [n for n, text in lines.items() if text.count('"') % 2]
    for first, last in zip(unpaired[::2], unpaired[1::2], strict=False):
        if re.search(r'(^|[,;|\t])"[^"]*$', lines[first]):  # it opens a cell, unlike 5" for inches
            joined[last] = " ".join(joined.pop(n) for n in range(first, last + 1))
    return dict(sorted(joined.items()))
