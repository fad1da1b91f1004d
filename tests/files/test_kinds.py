"""Files that are not what we take them for, and real records that resemble them."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import noisespec as ns
from support import succeed

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RANDOM = np.random.default_rng(0)
VALUES = RANDOM.normal(size=200).round(4)
COUNTS = RANDOM.poisson(5, 200)
GAPS = RANDOM.exponential(1e6, 200)
ARRIVALS = np.cumsum(GAPS).astype(int)
ROW = np.arange(200)
TIMES = ROW / 1000
DRIFT = 1e4 + 10 * ROW + VALUES  # it never falls


def table(header, *columns):
    return [header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]


@pytest.mark.parametrize(
    ("start", "step"),
    [(123_456_789_012_345, 60_000), (0, 60_000), (0, 1000), (1_709_631_000_000, 1), (7, 34_952.5)],
)
def test_ticks_get_a_warning_or_the_given_dt(read, start, step):
    lines = table("timestamp,v", start + (step * ROW).astype(int), VALUES)
    with pytest.warns(UserWarning, match="can hardly be in seconds.*set dt"):
        assert read(lines).dt == pytest.approx(step)
    record = read(lines, 0.001)
    assert (record.dt, record.time_unit) == (0.001, None)
    assert "names no unit, so the given dt was used" in record.notes[-1]
    with pytest.raises(ValueError, match="line 51.*gap"):
        read(lines[:50] + lines[51:], 0.001)


@pytest.mark.parametrize(
    ("header", "start", "step"),
    [
        ("time,v", 1_709_631_000, 1),
        ("time,v", 1_709_631_000, 7),
        ("time,v", 0, 600),
        ("time,v", 0, 7 * 86_400),
        ("time,v", 0, 1000.5),
        ("time (s),v", 0, 60_000),
    ],
)
def test_stamps_that_can_be_seconds_get_no_warning(read, header, start, step):
    assert read(table(header, start + step * ROW, VALUES)).dt == step


@pytest.mark.parametrize(
    "header",
    [
        "Frequency (Hz),PSD (dBV2/Hz)",
        "freq,y",
        "f,S",
        "Frequenz,Pegel",
        "Offset [kHz],L",
        "omega_rad_s,S",
        "Wavelength (nm),I",
        "x,y\nHz,dBm",
        "Horizontal Units,Hz\nx,y",
        "# Frequency (Hz),PSD",
        "# freq in Hz and PSD",
        "f (1/s),S",
        "f / s^-1,S",
        "nu,S",
    ],
)
@pytest.mark.parametrize("dt", [None, 0.001])
def test_a_spectrum_is_refused(read, header, dt):
    for axis in (ROW * 5 / 3, np.geomspace(1, 1e4, 200)):
        with pytest.raises(ValueError, match="looks like a spectrum.*record against time"):
            read(table(header, axis, VALUES), dt)


def test_a_spectrum_is_refused_wherever_its_frequencies_stand(read, tmp_path):
    with pytest.raises(ValueError, match=r"column 2 \('Frequency'\) is a frequency"):
        read(table("bin,Frequency,PSD", ROW, 2.5 * ROW, VALUES), 1, column="PSD")
    np.savez(tmp_path / "welch.npz", f=2.5 * ROW, psd=VALUES**2, fs=1000)
    with pytest.raises(ValueError, match="column 'f' is a frequency"):
        ns.read(tmp_path / "welch.npz", column="psd")


@pytest.mark.parametrize(
    ("header", "columns", "column"),
    [
        ("Time (s),Frequency (Hz)", (TIMES, VALUES), None),
        ("Time (s),Frequency (Hz)", (TIMES, DRIFT), None),
        ("Sample,Frequency (Hz)", (ROW, DRIFT), None),
        ("Frequency (Hz)", (DRIFT,), None),
        ("Frequency (Hz),Amplitude", (COUNTS, VALUES), "Amplitude"),
        ("Frequency (Hz),Time (s),X", (2.5 * ROW, TIMES, VALUES), None),
        ("Ticks (60 MHz),PSD", (60_000 * ROW, VALUES), None),
        ("Frequency log,\nElapsed (s),v", (TIMES, VALUES), None),
        # These never fall, like arrival times.
        ("Delay (ps)", (DRIFT,), None),
        ("Encoder", (np.floor(ROW / 3 + VALUES / 10),), None),
        ("T (K)", (np.exp(ROW / 20),), None),
        # Light on a counter can be a record too.
        ("time (s),counts", (TIMES, COUNTS), None),
    ],
)
def test_a_record_that_resembles_something_else_is_read(read, header, columns, column):
    assert_array_equal(read(table(header, *columns), 0.001, column=column).values, columns[-1])


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("time_ps", [ARRIVALS]),
        ("", [ARRIVALS / 1e12]),
        ("after a dead time", [ARRIVALS + 100_000 * ROW]),
        ("channel,timetag", [ROW % 2, ARRIVALS]),
        ("index,time", [ROW, ARRIVALS]),
    ],
)
@pytest.mark.parametrize(("dt", "readout"), [(None, "homodyne"), (1, "counting")])
def test_arrival_times_are_refused(read, header, columns, dt, readout):
    with pytest.raises(ValueError, match="photon arrival times.*needs an evenly sampled"):
        read(table(header, *columns), dt, readout=readout)


@pytest.mark.parametrize("header", ["time (s),counts", "t,n", "bin (ms),photons"])
def test_counts_against_time_are_no_modes(read, header):
    with pytest.raises(ValueError, match="counts against time.*each frequency mode"):
        read(table(header, TIMES, COUNTS), 0.001, readout="counting")


@pytest.mark.parametrize("header", ["mode,n", "Frequency (Hz),n", "omega_rad_s,n", "x,n"])
def test_counts_against_frequency_are_modes(read, header):
    assert_array_equal(read(table(header, ROW, COUNTS), 0.001, readout="counting").values, COUNTS)


@pytest.mark.parametrize("between", [[], ["% Trace Y", "% t,v"], ["t,v"], ["", "Trace Y"]])
@pytest.mark.parametrize("start", [0, 0.05])
def test_a_second_trace_is_named(read, between, start):
    second = table("", start + TIMES, -VALUES)[1:]
    with pytest.raises(ValueError, match=r"line 20[2-4]: .*a second trace.*file of its own"):
        read([*table("t,v", TIMES, VALUES), *between, *second])


@pytest.mark.parametrize("row", [100, 199])
def test_one_wrong_stamp_is_no_second_trace(read, row):
    with pytest.raises(ValueError, match=f"line {row + 2}: .*does not rise"):
        read(table("t,v", TIMES * (row != ROW), VALUES))


def test_reading_loads_neither_the_fit_nor_a_formats_library(tmp_path):
    path = tmp_path / "record.csv"
    path.write_text("\n".join(table("t,v", TIMES, VALUES)))
    program = "import sys, noisespec as ns; ns.read(sys.argv[1]); print(*sys.modules)"
    loaded = set(succeed(sys.executable, "-c", program, path).stdout.split())
    assert "noisespec._lab.unfilled" in loaded
    assert not loaded & {"noisespec._lab.fitting", "h5py", "nptdms", "scipy.io"}


@pytest.mark.parametrize("header", ["", "a,b", "Position,Elapsed"])
def test_the_time_may_follow_the_data(read, header, recwarn):
    record = read(table(header, VALUES, TIMES))
    assert record.dt == 0.001
    assert_array_equal(record.values, VALUES)
    assert [("does not say so" in str(each.message)) for each in recwarn] == [True] * bool(header)


@pytest.mark.parametrize("column", [None, 2])
def test_two_columns_that_rise_evenly_leave_a_doubt(read, column):
    lines = table("", 0.7 * TIMES, VALUES, TIMES)
    with pytest.raises(ValueError, match="which column is the time.*1 steps by 0.0007.*3 steps by"):
        read(lines, column=column)
    assert read(lines, 0.001, column=column).dt == 0.001
    assert read(["# dt = 1 ms", *lines], column=column).dt == 0.001
    assert read(["stage,signal,time", *lines], column=column).dt == 0.001


def test_arrays_that_rise_evenly_leave_the_same_doubt(tmp_path):
    np.savez(tmp_path / "sweep.npz", a=0.7 * TIMES, y=VALUES, b=TIMES)
    with pytest.raises(ValueError, match="which column is the time"):
        ns.read(tmp_path / "sweep.npz")
    assert_array_equal(ns.read(tmp_path / "sweep.npz", 0.001).values, VALUES)


def test_a_gap_in_a_later_time_column_is_seen(read):
    with pytest.raises(ValueError, match="line 102: column 2 has a gap"):
        read(table("", VALUES, TIMES + 0.001 * (ROW >= 100)), 0.001, column=1)


@pytest.mark.parametrize("header", ["in s,C1 in V", "time,v", ""])
@pytest.mark.parametrize("dt", [None, 0.001])
@pytest.mark.parametrize("repeats", [2, 4])
def test_times_that_stand_twice_are_refused(read, header, dt, repeats):
    with pytest.raises(ValueError, match=f"each time in column 1.* stands in {repeats} rows"):
        read(table(header, ROW // repeats / 1000, VALUES), dt, column=2)
