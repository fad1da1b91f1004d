import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import noisespec as ns

VALUES = np.random.default_rng(0).normal(size=40).round(4)
TIMES = np.arange(40) * 0.002
ROWS = [f"{t:.3f},{v}" for t, v in zip(TIMES, VALUES, strict=True)]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "données 1.csv"

    def write_and_read(content, *arguments, **options):
        path.write_bytes(content if isinstance(content, bytes) else "\n".join(content).encode())
        return ns.read(path, *arguments, **options)

    return write_and_read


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
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    preamble=st.sampled_from(
        [[], ["Model: X1, µV", ""], ["# gain 10"], ["Record Length{}40", "Date{}2026-01-02"]]
    ),
    header=st.booleans(),
    blank=st.booleans(),
    quoted=st.booleans(),
)
def test_every_dialect_gives_the_clean_result(
    read, delimiter, decimal, timed, encoding, ending, preamble, header, blank, quoted
):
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
    lines = [
        "X,CH1,Start,Increment,",
        "Sequence,Volt,-1e-3,1e-6",
        *(f"{i},{v}," for i, v in enumerate(VALUES)),
    ]
    assert_array_equal(read(lines, 0.5).values, VALUES)
    with pytest.raises(ValueError, match="set dt"):
        read(lines)


def test_rounded_times_are_even(read):
    lines = [f"{i / 3000:.4f},{np.sin(i)}" for i in range(6000)]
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
    with pytest.raises(ValueError, match="steps by 0.002"):
        read(ROWS, 0.001)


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


def test_npy(tmp_path):
    path, table = tmp_path / "record.npy", np.column_stack([TIMES, VALUES])
    for stored in (VALUES, table, table.T, np.rec.fromarrays(table.T, names="time,v")):
        np.save(path, stored)
        assert_array_equal(ns.read(path, 0.002).values, VALUES)
    for stored, message in [
        (np.array([{"a": 1}, 2]), "pickled"),
        (VALUES * 1j, "real numbers"),
        (np.zeros((3, 3, 3)), "shape"),
        (np.append(VALUES, np.nan), "row 41"),
        (np.zeros(20_000_001, np.int8), "limit"),
    ]:
        np.save(path, stored)
        with pytest.raises(ValueError, match=message):
            ns.read(path, 1)
