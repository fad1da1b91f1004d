import gzip
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from noisespec._lab.files import text as text_reader

VALUES = np.random.default_rng(0).normal(size=40).round(4)
TIMES = np.arange(40) * 0.002
ROWS = [f"{t:.3f},{v}" for t, v in zip(TIMES, VALUES, strict=True)]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
PREAMBLES = [[], ["Model: X1, µV", ""], ["# gain 10"], ["Record Length{}40", "Date{}2026-01-02"]]


@pytest.mark.parametrize(
    ("delimiter", "decimal"),
    [
        (",", "."),
        (", ", "."),
        (";", "."),
        (";", ","),
        ("\t", "."),
        ("\t", ","),
        ("   ", "."),
        (" ", ","),
    ],
)
@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.filterwarnings("ignore:.*was taken as the time")
def test_every_dialect_gives_the_clean_result(read, delimiter, decimal, timed, encoding):
    pick = random.Random(f"{delimiter}{decimal}{timed}{encoding}").choice
    ending, preamble = pick(["\n", "\r\n", "\r"]), pick(PREAMBLES)
    header, blank, quoted = (pick([False, True]) for _ in range(3))
    rows = [["time", "tension_é"]] * header + [
        row.replace(",", "|").replace(".", decimal).split("|") for row in ROWS
    ]
    lines = [delimiter.join(f'"{c}"' if quoted else c for c in row[not timed :]) for row in rows]
    if blank:
        lines[20:20] = ["", delimiter * timed]
    text = ending.join([line.format(delimiter) for line in preamble] + lines) + ending
    record = read(text.encode(encoding), None if timed else 0.002)
    assert_array_equal(record.values, VALUES)
    assert record.dt == 0.002
    assert any("skipped" in note for note in record.notes) == blank


OSCILLOSCOPES = {
    "units row": ["x-axis,1", "second,Volt", *ROWS],
    "trailing commas": ["TIME,CH1,", *(f"{row}," for row in ROWS)],
    "settings beside the data": [
        f"Record Length,40,,{ROWS[0]},",
        f"Source,CH1,,{ROWS[1]},",
        *(f",,,{row}," for row in ROWS[2:]),
    ],
    "an empty line among the settings beside the data": [
        f"Record Length,40,,{ROWS[0]},",
        "",
        *(f",,,{row}," for row in ROWS[1:]),
    ],
    "commented header": ["# time,volts", *ROWS],
    "row numbers too": [",time,v", *(f"{i},{row}" for i, row in enumerate(ROWS))],
    "timestamps": [f"2026-01-02 10:00:00.{2000 * i:06},{v}" for i, v in enumerate(VALUES)],
    "data first": ["v,Time (s)", *(",".join(row.split(",")[::-1]) for row in ROWS)],
}


@pytest.mark.parametrize("lines", OSCILLOSCOPES.values(), ids=OSCILLOSCOPES)
def test_instrument_layouts(read, lines):
    record = read(lines)
    assert_array_equal(record.values, VALUES)
    assert record.dt == pytest.approx(0.002, rel=1e-4)


def test_an_index_is_not_a_time(read):
    lines = ["X,CH1,", "Sequence,Volt,", *(f"{i},{v}," for i, v in enumerate(VALUES))]
    assert_array_equal(read(lines, 0.5).values, VALUES)
    with pytest.raises(ValueError, match="set dt"):
        read(lines)


def test_rounded_times_are_even(read):
    lines = [f"{i / 3000:.4f},{np.sin(i)}" for i in range(1500)]
    assert read(lines).dt == pytest.approx(1 / 3000, rel=1e-4)


def test_choosing_a_column(read):
    lines = ["t,CH1 (V),CH2 (V)", *(f"{row},{-v}" for row, v in zip(ROWS, VALUES, strict=True))]
    for column in ("CH2 (V)", "ch2", 3, "3"):
        assert_array_equal(read(lines, column=column).values, -VALUES)
    with pytest.raises(ValueError, match="any of the columns.*CH1.*CH2"):
        read(lines)
    with pytest.raises(ValueError, match="no column of numbers 'CH3'"):
        read(lines, column="CH3")


def test_ambiguous_commas_are_not_guessed(read):
    lines = ["12,5", "3,75", "7,1", "2,25", "9,5"]
    with pytest.raises(ValueError, match="line 1.*two columns or one number"):
        read(lines, 1)
    assert read(lines, 1, decimal="comma").values[1] == 3.75
    assert read(lines, 1, delimiter="comma", column=2).values[1] == 75
    with pytest.raises(ValueError, match="line 2.*thousands"):
        read(["year;flow", "1871;1,120", "1872;963", "1873;1,210"])
    assert read(["t;v", "0;1.120,5", "1;963,25", "2;1.210,0"]).values[0] == 1120.5


def damaged(line, text):
    lines = ["time,v", "", *ROWS]
    lines[line - 1 : line] = text
    return lines


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (damaged(10, []), "line 10.*has a gap"),
        (damaged(10, ["", "0.0147,1"]), "line 11.*uneven"),
        (damaged(10, ["0.012,1"]), "line 10.*does not rise"),
        (damaged(10, ["0.014,NaN"]), "line 10.*NaN"),
        (damaged(3, ["0.000,nan"]), "line 3.*NaN"),
        (damaged(3, ["about 0.000,1"]), "line 3.*not a number"),
        (damaged(10, ["0.014,"]), "line 10.*gap"),
        (damaged(10, ["0.014,#N/A"]), "line 10.*#N/A"),
        (damaged(10, ["0.014,1,5"]), "line 10.*3 columns"),
        (damaged(10, ["0.014,9.9E37"]), "line 10.*overload"),
        (damaged(10, ["0.014,-9.9E37"]), "line 10.*overload"),
        (damaged(43, ["End of data"]), "line 43"),
        ([f"{t:.3f},1.5" for t in TIMES], "constant.*line 1 to line 40"),
        (["time", *(f"{t:.3f}" for t in TIMES)], "no column holds data"),
        (["time,v"], "no numbers"),
        (b"", "empty"),
        (b"PK\x03\x04abc", "workbook"),
        (b"\x80\x04K\x01.", "binary"),
    ],
)
def test_faults_are_reported_with_their_line(read, lines, message):
    with pytest.raises(ValueError, match=message):
        read(lines)


def test_a_fault_past_the_sampled_lines(read):
    lines = [f"{np.sin(i):.4f}" for i in range(9000)]
    lines[100], lines[8000] = "", "inf"
    with pytest.raises(ValueError, match="line 8001"):
        read(lines, 1)


def test_dt_must_agree_with_the_time_column(read):
    with pytest.raises(ValueError, match="steps by 0.002 s"):
        read(["t (s),v", *ROWS], 0.001)


def test_counts(read):
    def counts(*rows):
        return read(["mode,count", *rows], 0.1, readout="counting").values.tolist()

    assert counts("0,3", "1,0", "2,1", "3,0") == [3, 0, 1, 0]
    for rows, message in [
        (("0,3", "1,-1", "2,1", "3,0"), "line 3.*negative"),
        (("0,3", "1,0", "2,1.5", "3,0"), "line 4.*whole"),
        (("1,3", "2,0", "3,1", "4,0"), "mode 0"),
        (("0,3", "1,0", "2,1", "3,0", "7,1"), "line 6.*gap"),
        (("0,3", "2,0", "4,1", "6,0"), "every mode"),
    ]:
        with pytest.raises(ValueError, match=message):
            counts(*rows)


@given(st.text('0123456789.,;- \t\n"e#a', max_size=60))
def test_any_text_gives_a_record_or_a_message(read, text):
    try:
        assert np.isfinite(read(text.encode(), 1).values).all()
    except ValueError as error:
        assert "données 1.csv: " in str(error) and "empty sequence" not in str(error)


@pytest.mark.parametrize(
    "first",
    ["1.2x3", "1..5", "--0.3", "1.66 79", "l.667", "x-0.77", "1.5abc", "1x2", "1.2.3.4x", "1.2e"],
)
@pytest.mark.parametrize("heading", [[], ["volts"]])
def test_a_damaged_first_line_is_no_preamble(read, first, heading):
    with pytest.raises(ValueError, match=f"line {len(heading) + 1}: .*not a number.*skip"):
        read([*heading, first, *map(str, VALUES)], 1)


@pytest.mark.parametrize(
    "first", ["CH1", "x1", "50Hz", "Run 1.25", "v1.2", "05/03/2024", "10:30:00", "1.5 kHz filter"]
)
def test_a_heading_with_digits_is_no_damage(read, first):
    assert_array_equal(read([first, *map(str, VALUES)], 1).values, VALUES)


@pytest.mark.parametrize("mark", [",", ";", "\t", " "])
def test_samples_along_a_line(read, mark):
    row, times = mark.join(map(str, VALUES)), mark.join(f"{t:.3f}" for t in TIMES)
    assert_array_equal(read([row], 1).values, VALUES)
    assert read(["# fs = 500", "Run 3", row]).dt == 0.002
    record = read([f"time{mark}{times}", f"v{mark}{row}"])
    assert_array_equal(record.values, VALUES)
    assert record.dt == 0.002
    with pytest.raises(ValueError, match="cell 41.*'oops'"):
        read([f"{row}{mark}oops{mark}1.5"], 1)


@pytest.mark.parametrize("rate", [48_000, 2_000_000, 10**9])
@pytest.mark.parametrize("form", ["iso", "iso with a zone", "seconds", "nanoseconds"])
def test_nanoseconds_survive(read, rate, form):
    # The record crosses midnight.
    ticks = 1_767_311_999_999_999_900 + np.round(np.arange(400) * 1e9 / rate).astype(np.int64)
    stamps = {
        "iso": [str(t) for t in ticks.astype("M8[ns]")],
        "iso with a zone": [f"{t}+02:00" for t in ticks.astype("M8[ns]")],
        "seconds": [f"{t // 10**9}.{t % 10**9:09}" for t in ticks],
        "nanoseconds": ticks,
    }[form]
    heading, unit = ("time_ns", 1e9) if form == "nanoseconds" else ("time", 1)
    lines = [f"{heading},v", *(f"{t},{np.sin(i):.4f}" for i, t in enumerate(stamps))]
    assert read(lines).dt == pytest.approx(unit / rate, rel=1e-6)
    with pytest.raises(ValueError, match="line 201.*gap"):
        read(lines[:200] + lines[201:])


@pytest.mark.parametrize("mark", [",", "\t", " ", ";"])
def test_the_fast_parser_agrees_with_the_slow_one(read, monkeypatch, mark):
    """A comment sends its block of lines through the slow parser."""
    monkeypatch.setattr(text_reader, "BLOCK", 41)
    monkeypatch.setattr(text_reader, "HEAD", 50)
    values = np.random.default_rng(1).normal(size=90) * 10.0 ** (np.arange(90) % 30 - 15)
    for quote, between in (("", ""), ('"', ""), ("", "# slow")):
        lines = [f"{i / 8}{mark}{quote}{v}{quote}" for i, v in enumerate(values)]
        for i in range(0, 90, 10):
            lines.insert(i + 1, between)
        lines = [line.replace(".", ",") for line in lines] if mark == ";" else lines
        record = read(lines)
        assert_array_equal(record.values, values)
        assert "skipped: 9, first at line 2" in record.notes[0]
        lines[85] += f"{mark}7"
        with pytest.raises(ValueError, match="line 86: it has 3 columns"):
            read(lines)


def test_an_endless_quoted_cell(read):
    cell = '"' + "1" * 200_000 + '"'
    with pytest.raises(ValueError, match="line 21") as caught:
        read([*ROWS[:20], f"0.040,{cell}", *ROWS[21:]])
    assert len(str(caught.value)) < 300
    assert_array_equal(read([f"note,{cell}x", "t,v", *ROWS]).values, VALUES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_gzip(read, encoding):
    packed = gzip.compress("\n".join(ROWS).encode(encoding))
    assert_array_equal(read(packed).values, VALUES)
    with pytest.raises(ValueError, match="gzip file is damaged"):
        read(packed[:-9])


def test_assignments_above_the_data_and_doubled_carriage_returns(read):
    lines = ["MIN=0\t-5", "MAX=0,6\t5", "DEC=3\t2", 'DEF="Dauer" t / s\t"Spannung" U / V']
    lines += [row.replace(",", "\t").replace(".", ",") for row in ROWS]
    record = read("\r\r\n".join(lines).encode("utf-8-sig"))
    assert_array_equal(record.values, VALUES)
    assert (record.dt, record.time_unit) == (0.002, "s") and "skipped" not in str(record.notes)
    assert read(["GAIN=1.25", "dt=0.002", *map(str, VALUES)]).dt == 0.002


@pytest.mark.parametrize(
    "lines",
    [
        ["Zeit,Kanal", "\0Sekunden,( mV )", f"\0{ROWS[0]}", *ROWS[1:]],
        [f"{row}\0" for row in ROWS],
        [*ROWS, "\0" * 4000],
    ],
)
def test_a_stray_nul_is_no_sign_of_a_binary_file(read, lines):
    record = read(lines)
    assert_array_equal(record.values, VALUES)
    assert record.dt == 0.002 and "NUL" in record.notes[0]


def test_nuls_do_not_join_two_numbers(read):
    with pytest.raises(ValueError, match="line 21.*not a number"):
        read([*map(str, VALUES[:20]), "1.2\0\0\0\00045", *map(str, VALUES[20:])], 1)


@pytest.mark.parametrize("first", ["ok", "2026-01-02T10:00:00.{:06}"])
def test_decimal_commas_beside_words_and_spaces(read, first):
    lines = [f"{first.format(2000 * i)} {str(v).replace('.', ',')}" for i, v in enumerate(VALUES)]
    assert_array_equal(read(lines, 0.002).values, VALUES)


def test_a_comma_after_a_date_with_spaces_is_a_delimiter(read):
    lines = ["day,count", *(f"{i} Jan 2026,{i * 7 % 11}" for i in range(1, 30))]
    assert read(lines, 1).values[:3].tolist() == [7, 3, 10]
