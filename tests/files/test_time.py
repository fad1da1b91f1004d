"""The time step and its unit, wherever a file writes them."""

import random

import numpy as np
import pytest
from numpy.testing import assert_array_equal

VALUES = np.random.default_rng(0).normal(size=40).round(4)
SAMPLES = list(map(str, VALUES))


def timed(step, mark=",", start=0):
    return [f"{start + i * step}{mark}{value}" for i, value in enumerate(VALUES)]


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        (["Time,Probe 1", "(ms),(V)", ""], "ms"),
        (["Time,Probe 1", "min,counts"], "min"),
        (["Zeit,Kanal 1", "Sekunden,( mV )"], "s"),
        (["x-axis,1", "second,Volt"], "s"),
        (['"Time (µs)","Phase (a.u.)"'], "us"),
        (['"Time', '(μs)",Phase'], "us"),
        (["t [ns],v"], "ns"),
        (["時間（ms）,v"], "ms"),
        (["t / ms,U / V"], "ms"),
        (["t/h,v"], "h"),
        (["time_us,v"], "us"),
        (["TIME_MS,v"], "ms"),
        (["timeMs,v"], "ms"),
        (["Time..ms.,v"], "ms"),
        (["millis,v"], "ms"),
        (["Time in hours,v"], "h"),
        (["Elapsed (milliseconds),v"], "ms"),
        (["Time (ms since start),v"], "ms"),
        (["# Time (ms), Probe (V)"], "ms"),
        (["# Time unit: ms", "time,v"], "ms"),
        (["# Sample rate: 1 kHz", "time,v"], "ms"),
        (["TimeUS,v"], "us"),
        (["time_ms_rel,v"], "ms"),
        ([r"$t$ ($\mu$s),v"], "us"),
        (["# time in ms", "t,v"], "ms"),
        (["# column 1: time (min)", "# column 2: phase (rad)", "t,v"], "min"),
        (["# Units: ms, V", "time,v"], "ms"),
        (["# Units: ms", "time,v"], None),
        (["# Time (ms): 40", "time,v"], None),
        (["Time (US Eastern),v"], None),
        (["Time (h:mm),v"], None),
        (["time,v"], None),
        (["time,delay (ms)"], None),
        (["Time (10 ms),v"], None),
        (["Time (?s),v"], None),
        (["time,v", "# integrated in ms, low gain"], None),
    ],
)
def test_the_unit_of_a_time_column(read, header, unit):
    record = read(header + timed(1))
    assert_array_equal(record.values, VALUES)
    assert (record.dt, record.time_unit) == (1, unit)


@pytest.mark.parametrize(("unit", "seconds"), [("ns", 1e-9), ("ms", 1e-3), ("h", 3600)])
def test_a_given_dt_may_be_in_seconds_or_in_the_columns_unit(read, unit, seconds):
    lines = [f"Timestamp ({unit}),v", *timed(4, start=1_709_631_000_000_000_000)]
    assert read(lines).unit_in_seconds == seconds
    for dt, expected in ((4, unit), (4 * seconds, "s")):
        record = read(lines, dt)
        assert (record.dt, record.time_unit) == (dt, expected)
    with pytest.raises(ValueError, match=f"steps by 4 {unit}"):
        read(lines, 5 * seconds)


def test_a_unit_beside_the_data(read):
    left = ["Record Length,40", "Horizontal Units,ms", *[","] * 38]
    record = read([f"{setting},,{row}," for setting, row in zip(left, timed(0.5), strict=True)])
    assert (record.dt, record.time_unit) == (0.5, "ms")


def test_a_plural_is_no_unit(read):
    with pytest.raises(ValueError, match="set dt"):
        read(["Sample(s),v", *timed(1)])


SETTINGS = [
    "# Sample rate: 2 kHz",
    "Sample rate = 2 kHz (nominal)",
    "Sample rate: 2 kHz: fast",
    "Sample rate: 2 kHz: 16 bit",
    "dt = 0.5 ms = 2 kHz",
    "% fs (kHz) = 2",
    "Sampling rate / kHz: 2",
    "SampleRate=2000 samples/s",
    "dt = 500 us",
    "dt = 0.5  # ms",
    "dt=0.0005s",
    "dt = 0.5 [ms]",
    "# gain=3 dB dt=0.5 ms mode=AC",
    "# mode=AC fs=2kHz",
    "Time step,0.5,ms",
    "dt = 0.5, in ms",
    "dt=0.5 unit=ms",
    "# dt=0.5, dt_unit=ms",
    "sampleRateKHz=2",
    "Sample rate: 2e6 mHz",
    "Sample rate: 0.002 MSa/s",
    "Sample rate: 2e-6 GSa/s",
]
NEIGHBOURS = ["", "signal", "ms", "kHz", "# 3 channels", "gain = 10", "MAX=0.6", "Run 7", "a,b,c"]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("mark", [None, ",", "\t", " ", ";"])
def test_a_setting_does_not_depend_on_the_lines_around_it(read, setting, mark):
    chance = random.Random(f"{setting}{mark}")
    above, below = (chance.choices(NEIGHBOURS, k=chance.randint(0, 3)) for _ in range(2))
    rows = [f"n{mark}v", *timed(1, mark)] if mark else SAMPLES
    record = read([*above, setting, *below, *rows])
    assert_array_equal(record.values, VALUES)
    assert (record.dt, record.time_unit) == (0.0005, "s")


@pytest.mark.parametrize(
    ("setting", "reason"),
    [
        ("Sample rate: 1 ms", "a rate needs a unit such as Hz or kS/s, not 'ms'"),
        ("Sample interval (kHz): 1", "a step needs a unit of time, not 'kHz'"),
        ("Increment: 5 mV", "not 'mV'"),
        ("fs = 2 mhz", "not 'mhz'"),
        ("fs = 10 000 Hz", "not '000 Hz'"),
    ],
)
def test_a_wrong_unit_is_not_used_and_the_message_says_why(read, setting, reason):
    lines = [f"# {setting}", "signal", *SAMPLES]
    with pytest.raises(ValueError, match=f"set dt.*{reason}"):
        read(lines)
    assert reason in read(lines, 1).notes[-1]


@pytest.mark.parametrize(
    ("setting", "dt", "unit"),
    [
        ("dt: 3 min", 180, "s"),
        ("dt,3,min", 180, "s"),
        ("dt (min): 3", 180, "s"),
        ("Sample interval in min: 3", 180, "s"),
        ("Sample interval: 0.05 hours", 180, "s"),
        ("Sample rate: 20 samples per hour", 180, "s"),
        ("Sample rate: 2/min", 30, "s"),
        ("dt=3 h=0.5", 3, None),
        ("dt: 3 min: -5 max: 5", 3, None),
    ],
)
def test_a_setting_takes_minutes_and_hours_unless_they_name_the_next(read, setting, dt, unit):
    record = read([f"# {setting}", *SAMPLES])
    assert (record.dt, record.time_unit) == (dt, unit)


def test_a_repeated_setting_must_agree(read):
    with pytest.raises(ValueError, match="gives dt = 0.001, but 'fs' gives 0.0005"):
        read(["# fs = 1000", "# fs = 2000", *SAMPLES])


def test_a_line_break_in_a_rigol_heading(read):
    header = ["X,CH1,Start,Increment,", '"Sequence', 'second line",Volt,-0.1,1e-03']
    assert read(header + [f"{row}," for row in timed(1)]).dt == 0.001


@pytest.mark.parametrize("comment", ["# time series, first run", "# seconds later, it was cold"])
def test_a_comment_does_not_make_row_numbers_times(read, comment):
    assert read([comment, *timed(1)], 0.001).dt == 0.001


def test_jitter_is_read_with_dt_but_a_gap_or_a_drift_is_not(read):
    def lines(times):
        return ["t (s),v", *(f"{t:.6f},{np.sin(i):.4f}" for i, t in enumerate(times))]

    times = (np.arange(1000) + np.random.default_rng(0).normal(0, 0.06, 1000)) / 100
    with pytest.raises(ValueError, match="uneven.*jitter, set dt"):
        read(lines(times))
    record = read(lines(times), 0.01)
    assert record.dt == 0.01 and "jitters" in record.notes[0]
    for faulty, dt, message in [
        (np.delete(times, 500), 0.01, "line 502.*has a gap"),
        (times + 0.02 * np.sin(times), 0.01, "drifted"),
        (times, 0.0101, "dt is given as"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(lines(faulty), dt)


def test_the_time_of_day_is_no_heading(read):
    assert read(["Time,09:30:00", "fs,500", *timed(1)]).dt == 0.002
