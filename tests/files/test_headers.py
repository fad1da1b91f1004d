"""Each heading stays over its own column, and a stated time step is found."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

FORCE, MONITOR = np.random.default_rng(0).normal(size=(2, 60)).round(4)
PAIRS = list(zip(FORCE, MONITOR, strict=True))


def labview(x_columns="No", segments=1, mark="\t", decimal=".", steps=(0.001, 0.001)):
    lines = ["LabVIEW Measurement|", "Writer_Version|2", f"X_Columns|{x_columns}"]
    lines += ["Date|2024/03/05", "Time|09:30:00.25", "***End_of_Header***|"]
    gap, size = "||" if x_columns == "Multi" else "|", 60 // segments
    for start in range(0, 60, size):
        lines += ["|", "Channels|2|", f"Samples|{size}{gap}{size}|"]
        lines += [f"Y_Unit_Label|Volts{gap}Volts|", f"X0|{start / 1000:E}{gap}{start / 1000:E}|"]
        lines += [f"Delta_X|{steps[0]:f}{gap}{steps[1]:f}|", "***End_of_Header***||"]
        lines += [f"X_Value|Force|{'X_Value|' * (x_columns == 'Multi')}Monitor|Comment"]
        for i in range(start, start + size):
            first = f"{i * steps[0]:f}" * (x_columns != "No")
            second = f"{i * steps[1]:f}|" * (x_columns == "Multi")
            lines.append(f"{first}|{FORCE[i]:f}|{second}{MONITOR[i]:f}" + "|a remark" * (i == 0))
    return [line.replace(".", decimal).replace("|", mark) for line in lines]


@pytest.mark.parametrize("x_columns", ["No", "One", "Multi"])
@pytest.mark.parametrize("segments", [1, 3])
@pytest.mark.parametrize(("mark", "decimal"), [("\t", "."), ("\t", ","), (",", ".")])
def test_labview(read, x_columns, segments, mark, decimal):
    steps = (0.001, 0.001 if x_columns == "One" else 0.004)
    lines = labview(x_columns, segments, mark, decimal, steps)
    for name, values, dt in zip(("Force", "Monitor"), (FORCE, MONITOR), steps, strict=True):
        record = read(lines, column=name)
        assert_array_equal(record.values, values)
        assert record.dt == dt
        assert ("joined" in str(record.notes)) == (segments > 1 and x_columns == "No")
    with pytest.raises(ValueError, match=r"columns 2 \('Force'\), . \('Monitor'\); set column"):
        read(lines)


@pytest.mark.parametrize(
    ("old", "new"), [("Force\tMonitor", "Monitor\tForce"), ("Delta_X\t0.001", "Delta_X\t0.002")]
)
def test_segments_must_match(read, old, new):
    before, _, after = "\n".join(labview(segments=2)).rpartition(old)
    with pytest.raises(ValueError, match="header is repeated, and differs"):
        read([before + new + after], column="Force")


@settings(max_examples=50)
@given(
    mark=st.sampled_from([",", ";", "\t", "|"]),
    kinds=st.lists(st.sampled_from(["full", "empty", "sparse", "text"]), max_size=4),
    places=st.tuples(st.integers(0, 4), st.integers(0, 5)),
    unnamed=st.sets(st.integers(0, 5)),
    trailing=st.booleans(),
    preamble=st.sampled_from([[], ["Run 3"], ["Channels{0}Monitor{0}Force{0}a{0}b{0}c{0}d", ""]]),
)
def test_no_heading_shifts(read, mark, kinds, places, unnamed, trailing, preamble):
    fillings = {
        "full": [str(7 + v) for v in FORCE.round(1)],
        "empty": [""] * 60,
        "sparse": ["3.5", "", "", ""] * 15,
        "text": ["ok"] * 60,
    }
    columns = [[f"other{i}" * (i not in unnamed), *fillings[kind]] for i, kind in enumerate(kinds)]
    columns.insert(places[0], ["Force", *map(str, FORCE)])
    columns.insert(places[1], ["Monitor", *map(str, MONITOR)])
    lines = [mark.join(row) + mark * trailing for row in zip(*columns, strict=True)]
    lines = [line.format(mark) for line in preamble] + lines
    assert_array_equal(read(lines, 1, column="Force").values, FORCE)
    assert_array_equal(read(lines, 1, column="Monitor").values, MONITOR)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["Time (s) Force (N) Monitor (V)"], "{} {} {}"),
        (["Elapsed time   Force   Monitor"], "{}   {}   {}"),
        (["% Time (s), Force (N), Monitor (V)"], "{} {} {}"),
        (["t,Force (N, raw),Monitor"], "{},{},{}"),
        (["t\t\tForce\t\tMonitor"], "{}\t{}\t{}"),
        (["t\tForce\tMonitor"], "\t{}\t\t{}\t{}"),
        (["#\tt\tForce\tMonitor"], "{}\t{}\t{}"),
        (["#\tt\tForce\tMonitor"], "{}\t{}\t{}\t"),
        (["t, Force, Monitor"], "\t{}, {}, {}"),
        (["t,Force,Monitor", "s,N,V", "---,---,---"], "{},{},{}"),
        (["% Gain: high, Monitor, Force", "% t, Force, Monitor"], "{}, {}, {}"),
        (["t,Force,Monitor", "# order: late,Monitor,Force"], "{},{},{}"),
    ],
)
def test_the_line_that_heads_the_data(read, header, row):
    lines = header + [row.format(i / 8, *pair) for i, pair in enumerate(PAIRS)]
    for column in ("Force", 2):
        assert_array_equal(read(lines, column=column).values, FORCE)
    with pytest.raises(ValueError, match=r"2 \('Force[^']*'\), 3 \('Monitor"):
        read(lines)


def test_a_heading_over_an_empty_last_column_leaves_the_preamble_out(read):
    lines = ["Channels,Monitor,Force,a,b", "Monitor,Force,,spare"]
    lines += [f"{b},{a},7.5," for a, b in PAIRS]
    assert_array_equal(read(lines, 1, column="Force").values, FORCE)


def test_headings_that_cannot_be_placed_name_nothing(read):
    lines = ["lab time Force Monitor", *(f"{i / 8} {a} {b}" for i, (a, b) in enumerate(PAIRS))]
    with pytest.raises(ValueError, match="no column of numbers 'Force'; the columns are 1, 2, 3"):
        read(lines, column="Force")


def test_spare_headings_get_a_note(read):
    lines = ["t,Force,flag", *(f"{i / 8},{v}" for i, v in enumerate(FORCE))]
    assert "more headings" in read(lines, column="Force").notes[0]
    assert "more headings" not in str(read(labview(), column="Force").notes)


def test_a_swept_channel_is_no_time(read):
    lines = ["Delta_X\t0.001\t0.001", "X_Value\tSweep\tForce"]
    lines += [f"\t{i / 8}\t{v}" for i, v in enumerate(FORCE)]
    assert read(lines, column="Force").dt == 0.001


def test_a_note_names_the_column_by_its_header(read):
    lines = ["% Logger", "% Rate: 8 Hz, averaging off", "% Time (s), Probe (V)"]
    record = read(lines + [f"{i / 8}, {v}" for i, v in enumerate(FORCE)])
    assert any("1 ('Time (s)') gives dt = 0.125" in note for note in record.notes)


def test_keysight_channels_are_named_by_number(read):
    lines = ["x-axis,1,2", "second,Volt,Volt"]
    lines += [f"{i / 8:+E},{a},{b}" for i, (a, b) in enumerate(PAIRS)]
    assert_array_equal(read(lines, column="channel 2").values, MONITOR)
    assert "Column 2 ('channel 1') was read." in read(lines, column=2).notes


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["X,CH1,Start,Increment,", "Sequence,Volt,-1.0e-01,5.000000e-04"], "{0},{1},"),
        (["CH1V,t0 = -1.0e-01s, tInc = 5.0e-04,"], "{1},,"),
        (["Model,MSO", "Sample Interval,5e-4", "Record Length,60", "", "CH1"], "{1}"),
        (["XOrg:,0", "XInc:,5e-4", "YInc:,0.25", "Data:"], "{1}"),
        (["# Sample rate: 2 kHz"], "{1}"),
        (["Sampling Rate;0,002;MSa/s", "n;v"], "{0};{1}"),
        (["# gain=3 dt=500 µs"], "{1}"),
        (["# dt (ms) = 0.5", "# fs = 2000"], "{1}"),
        (["fs,2000", "number,v"], "7{0:03},{1}"),
    ],
)
def test_a_stated_step(read, header, row):
    lines = header + [row.format(i, v) for i, v in enumerate(FORCE)]
    record = read(lines)
    assert_array_equal(record.values, FORCE)
    assert record.dt == 0.0005
    overruled = read(lines, 0.5)
    assert overruled.dt == 0.5 and "gives 0.0005" in overruled.notes[-1]


@pytest.mark.parametrize(
    "setting",
    [
        "fs: 2,000 Hz",
        "dt = 1/2000",
        "1/fs = 0.5",
        "dt: 3 min 20 s",
        "dt,3,min,-5,max,5",
        "dt = 3 min = 180 s",
        "dt_min = 3",
        "dt=0",
        "Voltage increment: 2",
    ],
)
def test_a_doubtful_step_is_not_used(read, setting):
    with pytest.raises(ValueError, match="set dt"):
        read([f"# {setting}", *map(str, FORCE)])


def test_steps_that_disagree(read):
    with pytest.raises(ValueError, match="'dt' gives dt = 0.1, but 'fs' gives 0.001; set dt"):
        read(["# dt=0.1, fs=1000", *map(str, FORCE)])


@pytest.mark.parametrize("mark", [",", " ", "\t"])
@pytest.mark.parametrize("first", ["t", "Sweep"])
@pytest.mark.parametrize("count", [1, 4])
@pytest.mark.filterwarnings("ignore:.*was taken as the time")
def test_a_comment_under_the_header_does_not_replace_it(read, mark, first, count):
    lines = [f"{first},Force,Monitor", *["# swap,Monitor,Force"] * count]
    lines += [f"{i / 8},{a},{b}" for i, (a, b) in enumerate(PAIRS)]
    assert_array_equal(read([x.replace(",", mark) for x in lines], column="Force").values, FORCE)


@pytest.mark.parametrize(
    "lines",
    [["# t,Force,Monitor", "# swap,Monitor,Force"], ["swap,Monitor,Force", "# t,Force,Monitor"]],
)
def test_a_comment_that_names_the_time_is_the_header(read, lines):
    rows = [f"{i / 8},{a},{b}" for i, (a, b) in enumerate(PAIRS)]
    assert_array_equal(read(lines + rows, column="Force").values, FORCE)
