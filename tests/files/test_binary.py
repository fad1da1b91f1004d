import gzip
import io
import pickle
import struct
import sys
import wave
import zipfile
import zlib
from functools import cache

import h5py
import nptdms
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat, wavfile

import noisespec as ns
from noisespec._lab.files import columns

VALUES = np.random.default_rng(0).normal(size=40).round(4)
TIMES = np.arange(40) * 0.002


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def flat(tree, prefix=""):
    for name, value in tree.items():
        yield from (
            flat(value, f"{prefix}{name}/") if type(value) is dict else [(prefix + name, value)]
        )


def npz(tree):
    return written(lambda stream: np.savez_compressed(stream, **dict(flat(tree))))


def mat(tree, **options):
    return written(lambda stream: savemat(stream, tree, **{"do_compression": True} | options))


def hdf5(tree, edit=lambda file: None, **options):
    def write(stream):
        with h5py.File(stream, "w", **options) as file:
            file.update(dict(flat(tree)))
            edit(file)

    return written(write)


def mat73(tree, edit=lambda file: None):
    """MATLAB stores every array with two dimensions, transposed, after a header of its own."""
    tree = {name: np.atleast_2d(value).T for name, value in flat(tree)}

    def mark(file):
        for name in tree:
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
        edit(file)

    return (
        b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + hdf5(tree, mark, userblock_size=512)[128:]
    )


def tdms(**channels):
    def write(stream):
        with nptdms.TdmsWriter(stream) as writer:
            for half in (slice(20), slice(20, 40)):
                writer.write_segment(
                    [
                        nptdms.ChannelObject("Run", f"Dev1/{name}", values[half], properties)
                        for name, (values, properties) in channels.items()
                    ]
                )

    return written(write)


def wav(samples, width):
    def write(stream):
        with wave.open(stream, "wb") as file:
            file.setparams((samples.shape[1], width, 500, 0, "NONE", ""))
            signed = width > 1
            whole = (int(v) + 128 * (not signed) for v in samples.ravel())
            file.writeframes(b"".join(v.to_bytes(width, "little", signed=signed) for v in whole))

    return written(write)


TREES = {
    "time vector": ({"y": VALUES, "t": TIMES}, None),
    "column vectors": ({"x": TIMES[:, None], "signal": VALUES[:, None]}, None),
    "rate": ({"timeseries": VALUES[None], "Fs": 500, "limits": [-3.0, 3.0], "rate": 50}, None),
    "step": ({"y": VALUES, "dt": np.float32(0.002)}, None),
    "step with a unit": ({"y": VALUES, "dt_ms": 2}, None),
    "table": ({"data": np.c_[TIMES, VALUES]}, None),
    "table on its side": ({"data": np.c_[TIMES, -VALUES, VALUES].T}, "data/3"),
    "channels beside times": ({"time": TIMES, "data": np.c_[VALUES, -VALUES]}, "data/1"),
    "struct": ({"s": {"time": TIMES, "signals": {"values": VALUES}}}, None),
    "settings apart": ({"y": VALUES, "params": {"sample_rate": 500.0}}, None),
    "runs": ({"a": {"t": 2 * TIMES, "y": -VALUES}, "b": {"t": TIMES, "y": VALUES}}, "b.y"),
    "a run": ({"a": {"fs": 9, "y": -VALUES}, "b": {"fs": 500, "y": VALUES}, "fs": 7}, "b"),
    "numbered": ({"t1": 2 * TIMES, "t2": TIMES, "y1": -VALUES, "y2": VALUES}, "y2"),
}


@pytest.mark.parametrize("save", [npz, mat, hdf5, mat73])
@pytest.mark.parametrize(("tree", "column"), TREES.values(), ids=TREES)
def test_named_arrays(read, save, tree, column):
    record = read(save(tree), column=column)
    assert_array_equal(record.values, VALUES)
    assert record.dt == pytest.approx(0.002, rel=1e-7)


@pytest.mark.parametrize("save", [npz, mat, hdf5, mat73])
@pytest.mark.parametrize(
    ("tree", "column", "message"),
    [
        ({f"v{i:02}": VALUES for i in range(30)}, None, "'v00', .* and 22 more; set column"),
        ({"force": VALUES}, "forse", "Did you mean 'force'"),
        ({"a": {"y": VALUES}, "b": {"y": VALUES}}, "y", "more than one column 'y': 'a/y', 'b/y'"),
        ({"a": {"y": VALUES, "t": TIMES, "fs": 5}, "b": {"y": VALUES}}, "b/y", "set dt"),
        ({"t": TIMES, "z": VALUES * 1j}, None, "'z' must hold real numbers"),
        ({"y": np.ones((3, 4, 5))}, None, "shape"),
        ({"t": np.delete(TIMES, 9), "y": VALUES[1:]}, None, "row 10.*gap"),
        ({"fs": 5}, None, "no array"),
    ],
)
def test_what_named_arrays_leave_open(read, save, tree, column, message):
    with pytest.raises(ValueError, match=message):
        read(save(tree), column=column)


@pytest.mark.slow
def test_older_matlab_files_and_cells(read, tmp_path):
    cells = np.array([-VALUES, VALUES, "label"], object)
    assert_array_equal(
        read(mat({"c": cells}, do_compression=False), 1, column="c/2").values, VALUES
    )
    savemat(tmp_path / "old.mat", {"y": VALUES, "fs": 500.0}, format="4")
    assert ns.read(tmp_path / "old.mat").dt == 0.002


@pytest.mark.slow
def test_a_matlab_file_that_crashes_scipy(read):
    content = bytearray(mat({"y": VALUES}, do_compression=False))
    content[content.index(VALUES.tobytes()) - 8] = 0  # the type of the numbers
    with pytest.raises(ValueError, match="MATLAB file is damaged"):
        read(bytes(content), 1)


def test_matlab_text_and_objects_are_not_data(read):
    def add(file):
        for name, kind in (("title", "char"), ("log", "table"), ("#refs#/a", "double")):
            file[name] = np.arange(40, dtype="u2")[:, None] % 7
            file[name].attrs["MATLAB_class"] = np.bytes_(kind)

    record = read(mat73({"y": VALUES}, add), 1)
    assert_array_equal(record.values, VALUES)
    assert "'log' is a MATLAB object" in record.notes[-1]


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [("/", "fs", 500), ("scope", "XInc", [0.002]), ("scope/y", "sample_rate", "0.5 kHz")],
)
def test_hdf5_attributes(read, owner, name, value):
    assert read(hdf5({"scope/y": VALUES}, lambda f: f[owner].attrs.create(name, value))).dt == 0.002


def test_the_step_of_another_array_is_not_borrowed(read):
    content = hdf5(
        {"y": VALUES, "film": np.ones((3, 4, 5))}, lambda f: f["film"].attrs.create("fs", 25)
    )
    with pytest.raises(ValueError, match="set dt"):
        read(content)


@pytest.mark.parametrize("way", ["link", "raw", "virtual"])
def test_hdf5_never_opens_another_file(read, tmp_path, way):
    other, raw = tmp_path / "other.h5", tmp_path / "other.bin"
    other.write_bytes(hdf5({"y": VALUES}))
    VALUES.tofile(raw)

    def point(file):
        if way == "link":
            file["y"] = h5py.ExternalLink(other, "y")
        elif way == "raw":
            file.create_dataset("y", (40,), float, external=[(raw, 0, 320)])
        else:
            layout = h5py.VirtualLayout((40,), float)
            layout[:] = h5py.VirtualSource(str(other), "y", (40,))
            file.create_virtual_dataset("y", layout)
        file["alias"] = h5py.SoftLink("/y")

    for column in (None, "y", "alias"):
        with pytest.raises(ValueError, match="'y' is kept in another file"):
            read(hdf5({}, point), 1, column=column)


def test_tdms(read, capsys):
    content = tdms(ai0=(-VALUES, {"wf_increment": 0.5}), ai1=(VALUES, {"wf_increment": 0.002}))
    for column in ("ai1", "Dev1/ai1", "Run/Dev1/ai1", 2):
        record = read(content, column=column)
        assert_array_equal(record.values, VALUES)
        assert record.dt == 0.002
    with pytest.raises(ValueError, match="'Run/Dev1/ai0', 'Run/Dev1/ai1'; set column"):
        read(content)
    assert "less data than expected" in str(read(content[:-16], column="ai1").notes)
    assert not capsys.readouterr().err
    stamps = np.datetime64("2026-01-02", "us") + np.arange(40) * 2000
    assert read(tdms(when=(stamps, {}), ai0=(VALUES, {}))).dt == pytest.approx(0.002, rel=1e-5)


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_wav_is_scaled_to_full_scale(read, width):
    full = 2 ** (8 * width - 1)
    samples = np.round(np.c_[-VALUES, VALUES] / 4 * full)
    record = read(wav(samples, width), column=2)
    assert_allclose(record.values, VALUES / 4, atol=0.51 / full, rtol=0)
    assert record.dt == 0.002
    with pytest.raises(ValueError, match="columns 1, 2; set column"):
        read(wav(samples, width))


def test_wav_of_floats_cut_short(read):
    content = written(lambda stream: wavfile.write(stream, 500, VALUES))
    assert_array_equal(read(content).values, VALUES)
    record = read(content[:-80])
    assert_array_equal(record.values, VALUES[:30])
    assert "EOF" in str(record.notes)


@pytest.mark.parametrize(("kind", "dt"), [("M8[ns]", 5e-7), ("i8", 500), ("u8", 500)])
def test_stored_nanoseconds_survive(read, kind, dt):
    times = (1_767_311_999_999_999_900 + 500 * np.arange(40)).astype(kind)
    assert read(npz({"time_ns": times, "y": VALUES})).dt == dt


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


class Trap:
    def __reduce__(self):
        return pytest.fail, ("unpickled",)


def test_nothing_is_unpickled(read):
    trap = np.array([Trap()] * 40)
    for content in (npz({"y": trap}), written(lambda s: np.save(s, trap)), pickle.dumps(trap)):
        with pytest.raises(ValueError, match="pickle"):
            read(content, 1)
    assert_array_equal(read(npz({"y": VALUES, "meta": trap}), 1).values, VALUES)


def test_a_declared_size_is_refused_before_unpacking(read):
    def hollow(stream):
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**11,)}
        with zipfile.ZipFile(stream, "w") as archive, archive.open("y.npy", "w") as member:
            np.lib.format.write_array_header_1_0(member, header)

    plain = mat({"y": VALUES}, do_compression=False)
    packed = zlib.compress(struct.pack("<II", 14, 4 * 10**9) + plain[136:])
    for content in (
        written(hollow),
        hdf5({}, lambda file: file.create_dataset("y", (10**11,), float, chunks=(100,))),
        hdf5({}, lambda file: file.create_dataset("y", (10**7, 99), float, chunks=(100, 1))),
        hdf5({}, lambda file: file.create_dataset("y", (10**7, 10**7), float, chunks=(100, 1))),
        plain[:128] + struct.pack("<II", 15, len(packed)) + packed,
    ):
        with pytest.raises(ValueError, match="which is the limit"):
            read(content, 1)


def test_a_counted_size_is_refused_before_parsing(read, monkeypatch):
    with pytest.raises(ValueError, match="20,000,000 rows"):
        read(gzip.compress(b"x\n" * 100_000) * 201, 1)
    monkeypatch.setattr(columns, "MAX_BYTES", 100_000)
    plain = mat({"y": VALUES}, do_compression=False)
    understated = zlib.compress(plain[128:] + bytes(200_000))
    for content in (
        gzip.compress(b"1" * 200_000),
        plain[:128] + struct.pack("<II", 15, len(understated)) + understated,
    ):
        with pytest.raises(ValueError, match="100,000 bytes"):
            read(content, 1)


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (written(lambda s: zipfile.ZipFile(s, "w").close()), "save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save the sheet as CSV"),
        (b"PAR1\x15\x04", "to_csv"),
        (b"fLaC\0\0", "export it as WAV"),
        (b"#9000001000WAVEDESC\0", "CSV on the instrument"),
        (b"\xfd7zXZ\0", "unpack it"),
        (gzip.compress(b"\x93NUMPY\1\0"), "unpack it"),
        (VALUES.tobytes() + bytes(8), "export the data as CSV"),
    ],
    ids=range(8),
)
def test_other_formats_say_how_to_export(read, content, remedy):
    with pytest.raises(ValueError, match=remedy):
        read(content, 1)


@cache
def samples():
    tree = {"s": {"t": TIMES, "y": VALUES}, "fs": 500}
    text = "".join(f"{t:.3f},{v}\n" for t, v in zip(TIMES, VALUES, strict=True)).encode()
    return {
        "npy": written(lambda stream: np.save(stream, VALUES)),
        "npz": npz(tree),
        "mat": mat(tree),
        "hdf5": hdf5(tree),
        "mat73": mat73(tree),
        "tdms": tdms(ai0=(VALUES, {"wf_increment": 0.002})),
        "wav": wav(VALUES[:, None] * 1e6, 3),
        "text": b'# fs = 500\n"t","v"\n' + text,
        "gzip": gzip.compress(text, mtime=0),
    }


@pytest.mark.parametrize(("module", "kind"), [("h5py", "mat73"), ("nptdms", "tdms")])
def test_a_missing_library_names_the_extra(read, monkeypatch, module, kind):
    content = samples()[kind]
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=r"noisespec\[formats\]"):
        read(content)


@pytest.mark.parametrize(
    "kind", ["npy", "npz", "mat", "hdf5", "mat73", "tdms", "wav", "text", "gzip"]
)
@settings(max_examples=20)
@given(data=st.data())
def test_a_damaged_file_gives_a_record_or_one_message(read, kind, data):
    content = bytearray(samples()[kind])
    places = st.integers(0, len(content) - 1)
    for place, byte in data.draw(st.lists(st.tuples(places, st.integers(0, 255)), max_size=4)):
        content[place] = byte
    try:
        record = read(bytes(content[: data.draw(st.none() | places)]), 0.002)
    except ValueError as error:
        assert "données 1.csv: " in str(error) and "\n" not in str(error)
    else:
        assert np.isfinite(record.values).all()


def as_text(tree):
    rows = zip(*tree.values(), strict=True)
    return [",".join(tree), *(",".join(map(str, row)) for row in rows)]


@pytest.mark.parametrize("save", [as_text, npz, mat, hdf5])
@pytest.mark.parametrize("timed", [True, False])
def test_an_unwritten_end_is_left_out_and_named(read, save, timed):
    tree = {"t": np.pad(TIMES, (0, 10))} if timed else {}
    record = read(save(tree | {"y": np.pad(VALUES, (0, 10))}), 0.002)
    assert_array_equal(record.values, VALUES)
    stretch = "line 42 to line 51" if save is as_text else "row 41 to row 50"
    assert f"constant stretch was left out: every value from {stretch} is 0" in str(record.notes)


def test_a_constant_start_is_left_out_and_later_rows_keep_their_numbers(read):
    values = np.pad(VALUES, (9, 0), constant_values=-1)
    assert_array_equal(read(npz({"y": values}), 1).values, VALUES)
    with pytest.raises(ValueError, match="row 31.*gap"):
        read(npz({"t": np.delete(np.arange(50), 30), "y": values}))


def test_times_that_end_in_a_fill_value_are_still_times(read):
    tree = {"t": TIMES, "y": VALUES}
    record = read(npz({n: np.pad(v, (0, 60), constant_values=-999) for n, v in tree.items()}))
    assert_array_equal(record.values, VALUES)
    assert record.dt == 0.002


def test_coarse_steps_and_empty_modes_are_data(read):
    steps = np.repeat(VALUES, 20)
    assert_array_equal(read(npz({"y": steps}), 1).values, steps)
    counts = np.pad(np.arange(40) % 7, (0, 100))
    assert_array_equal(read(npz({"y": counts}), 1, readout="counting").values, counts)


def as_matlab_text(file):
    file["dt"].attrs["MATLAB_class"] = np.bytes_("char")


def with_attributes(tree, owner, **attributes):
    return hdf5(tree, lambda file: file[owner].attrs.update(attributes))


@pytest.mark.parametrize(
    ("content", "dt", "unit"),
    [
        (npz({"t_ms": TIMES, "y": VALUES}), 0.002, "ms"),
        (npz({"t": TIMES, "y": VALUES, "time_unit": "µs"}), 0.002, "us"),
        (npz({"y": VALUES, "dt": 0.002, "dx": 0.1}), 0.002, None),
        (with_attributes({"t": TIMES, "y": VALUES}, "t", units="hours since 2026"), 0.002, "h"),
        (with_attributes({"t": TIMES, "y": VALUES}, "y", units="ms"), 0.002, None),
        (with_attributes({"s/y": VALUES}, "s/y", Xspacing=0.002, Xunits="second"), 0.002, "s"),
        (with_attributes({"y": VALUES}, "y", dx=2, x0=1e9, xunit="ms"), 0.002, "s"),
        (tdms(t=(TIMES, {"unit_string": "min"}), y=(VALUES, {})), 0.002, "min"),
        (wav(VALUES[:, None] * 1000, 2), 0.002, "s"),
        (npz({"y": VALUES, "fs": 0.5, "fs_unit": "kHz"}), 0.002, "s"),
        (with_attributes({"y": VALUES}, "y", dt=2, dt_units=["ms"]), 0.002, "s"),
        (with_attributes({"y": VALUES, "a/dt": 2}, "a/dt", units="ms"), 0.002, "s"),
        (with_attributes({"x": VALUES, "dt": 0.002}, "x", units="ms"), 0.002, None),
        (hdf5({"t": TIMES, "y": VALUES, "time_unit": "ms"}), 0.002, "ms"),
        (mat73({"y": VALUES, "dt": np.frombuffer(b"2 ms", "u1")}, as_matlab_text), 0.002, "s"),
    ],
    ids=range(15),
)
def test_units_of_time(read, content, dt, unit):
    record = read(content)
    assert (record.dt, record.time_unit) == (dt, unit)


def test_the_spacing_of_a_spectrum_or_a_scan_is_no_time_step(read):
    with pytest.raises(ValueError, match="looks like a spectrum"):
        read(with_attributes({"y": VALUES}, "y", dx=2, xunit="Hz"))
    with pytest.raises(ValueError, match="looks like a spectrum"):
        read(tdms(y=(VALUES, {"wf_increment": 2, "wf_xunit_string": "Hz"})), 1)
    with pytest.raises(ValueError, match="set dt; 'y/dx' was not used.*not 'mm'"):
        read(with_attributes({"y": VALUES}, "y", dx=2, xunit="mm"))


@pytest.mark.parametrize("shared", [False, True])
def test_hdf5_that_is_open_for_writing(read, tmp_path, shared):
    with h5py.File(tmp_path / "open.h5", "w", libver="latest") as file:
        file.create_dataset("y", data=VALUES, maxshape=(None,))
        if shared:
            file.swmr_mode = True
        file.flush()
        assert_array_equal(ns.read(tmp_path / "open.h5", 1).values, VALUES)


def test_hdf5_with_a_link_back_up(read):
    content = hdf5({"a/y": VALUES}, lambda file: file["a"].update(up=file["/"]))
    assert_array_equal(read(content, 1).values, VALUES)


def test_a_struct_array_reads_alike_in_matlab_7_and_7_3(read):
    runs = [(-VALUES, 9.0), (VALUES, 500.0)]

    def add(file):
        file.create_group("s").attrs["MATLAB_class"] = np.bytes_("struct")
        for field, values in zip(("y", "fs"), zip(*runs, strict=True), strict=True):
            stored = [
                file.create_dataset(f"#refs#/{field}{i}", data=np.atleast_2d(value))
                for i, value in enumerate(values)
            ]
            file["s"].create_dataset(field, (2, 1), h5py.ref_dtype, [[d.ref] for d in stored])

    for content in (mat73({}, add), mat({"s": np.array(runs, [("y", "O"), ("fs", "O")])})):
        record = read(content, column="s/2/y")
        assert_array_equal(record.values, VALUES)
        assert record.dt == 0.002
        with pytest.raises(ValueError, match="'s/1/y', 's/2/y'; set column"):
            read(content)


def test_tdms_runs_with_different_steps_are_refused(read):
    def run(step):
        return tdms(ai0=(VALUES, {"wf_increment": step}), ai1=(VALUES, {"wf_increment": 0.5}))

    assert read(run(0.002) + run(0.002), column="ai0").values.size == 80
    appended = run(0.002) + run(0.004) + run(0.002)
    with pytest.raises(ValueError, match="different steps: wf_increment is 0.002 and then 0.004"):
        read(appended, column="ai0")
    assert read(appended, column="ai1").dt == 0.5
    in_units = [tdms(y=(VALUES, {"wf_increment": 2, "wf_xunit_string": u})) for u in ("ms", "s")]
    with pytest.raises(ValueError, match="different steps: wf_xunit_string is ms and then s"):
        read(b"".join(in_units))


@pytest.mark.parametrize("rate", [800_000, 2_000_000, 50_000_000])
def test_tdms_times_finer_than_a_microsecond(read, rate):
    """npTDMS writes whole microseconds, so each stamp's fraction of a second is replaced."""
    stamps = np.datetime64("2026-01-02", "us") + np.arange(1, 41) * 1000
    content = tdms(when=(stamps, {}), ai0=(VALUES, {}))
    for i, stamp in enumerate(stamps):
        old = nptdms.types.TimeStamp(stamp).bytes
        content = content.replace(old, struct.pack("<Q", i * 2**64 // rate) + old[8:])
    record = read(content)
    assert record.dt == pytest.approx(1 / rate, rel=2e-3) and record.time_unit == "s"


@pytest.mark.parametrize(("width", "cut"), [(1, 1), (2, 1), (2, 2), (3, 4), (4, 7)])
def test_wav_cut_in_mid_frame(read, width, cut):
    content = wav(np.c_[-VALUES, VALUES] * 30, width)
    record = read(content[:-cut], column=2)
    assert_array_equal(record.values, read(content, column=2).values[:-1])
    assert "EOF" in str(record.notes)


def test_wav_with_the_byte_rate_of_another_sample_rate(read):
    content = bytearray(wav(VALUES[:, None] * 1000, 2))
    right = read(bytes(content))
    struct.pack_into("<I", content, content.index(b"fmt ") + 16, 2 * 44_100)
    record = read(bytes(content))
    assert record.dt == right.dt and "bytes per second" in record.notes[0]
    assert_array_equal(record.values, right.values)
