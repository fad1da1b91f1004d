"""The data's column and its axis, out of a binary file.

`identify` tells the format from the first bytes. Each format has an *opener*, which imports its
library and lists the file's arrays and attributes as `Variable`s, without unpacking the large
ones. From there all formats are alike: `read_arrays` splits the arrays into columns, loads the two
that are chosen, and looks for the time step among the scalars.
"""

import importlib
import io
import math
import re
import struct
import subprocess
import sys
import warnings
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._model.checks import MAX_RECORD, Array
from .columns import SAMPLE, Column, Refusal, Table, check_size, choose, few, group_of
from .settings import LONGEST_LINE, Setting, names_a_step, stated_steps, stated_unit

HDF5 = b"\x89HDF\r\n\x1a\n"
HDF5_OFFSETS = (0, 512, 1024, 2048, 4096)  # a block of the writer's own may come first
# The first bytes of formats that are not read, and what to do instead.
UNREAD = {
    rb"\xd0\xcf\x11\xe0": "a workbook; save the sheet as CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an archive; unpack it first",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Arrow table; save it with to_csv or numpy.save",
    rb"\x80[\x02-\x05]": "a binary pickle, which is never opened; save the array with numpy.save",
    rb"fLaC|OggS\0|ID3[\x02-\x04]|FORM....AIF": "audio that is not WAV; export it as WAV",
    rb"TDSh": "the index of a TDMS file; give the .tdms file beside it",
    rb"..:WFM#|:WFMP|.{0,16}WAVEDESC|(AG|RG)\d\d.{0,8}\0": (
        "an oscilloscope's binary waveform; save it as CSV on the instrument"
    ),
}
MATLAB_OBJECT = "is a MATLAB object; save its numbers as plain arrays"
ELSEWHERE = "is kept in another file, which is not followed; give that file"

AXIS = re.compile(r"(x|t|tt|ts|tvec|times?|timestamps?)\d*", re.IGNORECASE)  # an axis if it rises
UNIT_ATTRIBUTES = ("unit", "units", "unit_string")  # in small letters; the last is TDMS's
SHORT = 16  # beside a longer array, one with fewer values is a setting and no record
EXACT_INTEGERS = 2**53  # a float rounds larger ones, such as nanoseconds since 1970
LONGEST_FRAME = 256  # bytes in one sample of all the channels of a WAV file: 64 channels of 32 bits
COMPRESSED = 15  # the type of a compressed variable in a MATLAB 5 file
MOST_LISTED = 3  # arrays that a message names as not read


@dataclass(frozen=True, eq=False)
class Variable:
    """An array or attribute as its file declares it. Nothing is unpacked until `load` is called.

    `path` is as in `run1/y`, and an attribute's continues that of its owner. A `fault` says why
    the variable cannot be read.
    """

    path: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    load: Callable[[], Any]
    fault: str = ""

    @classmethod
    def of(cls, path: str, value: Any, fault: str = "") -> "Variable":
        array = np.asanyarray(value)
        return cls(path, array.shape, array.dtype, lambda: array, fault)

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def sides(self) -> list[int]:
        """The lengths that are not 1, longest first: the samples run along the longest."""
        return sorted((n for n in self.shape if n != 1), reverse=True)

    @property
    def why_unread(self) -> str:
        """Why it cannot be a record, or nothing if it can."""
        kind = self.dtype.kind
        fields = self.dtype.names
        if self.fault:
            return self.fault
        if self.dtype.hasobject:
            return "holds pickled objects or references, which are never read"
        if kind == "c" or fields == ("real", "imag"):
            return "must hold real numbers, not complex ones; save one quadrature"
        if kind not in "iufMm" and not fields:
            return f"must hold real numbers, not {'text' if kind in 'SU' else self.dtype}"
        if len(self.sides) > (1 if fields else 2) or 0 in self.shape:
            return f"must hold one column or a table, not the shape {self.shape}"
        return ""


Opener = Callable[[Path, ExitStack], Iterator[Variable]]


def identify(start: bytes, suffix: str) -> tuple[str, Opener] | None:
    """The name and opener of the binary format that begins so, or None for what may be text."""
    if any(start.startswith(HDF5, offset) for offset in HDF5_OFFSETS):
        return "HDF5", _hdf5
    # MATLAB 4 has no signature, but starts with five small 32-bit integers.
    if suffix == ".mat" and start[:20].count(0) > 10:
        return "MATLAB 4", _matlab
    for pattern, name, opener in [
        (rb".{124}(\x00\x01IM|\x01\x00MI)", "MATLAB", _matlab),
        (rb"\x93NUMPY", ".npy", _npy),
        (rb"PK(\x03\x04|\x05\x06)", "workbook, zip or .npz", _npz),
        (rb"(RIF[FX]|RF64)....WAVE", "WAV", _wav),
        (rb"TDSm", "TDMS", _tdms),
    ]:
        if re.match(pattern, start, re.DOTALL):
            return name, opener
    for pattern, what in UNREAD.items():
        if re.match(pattern, start, re.DOTALL):
            raise Refusal(f"it is {what}")
    return None


def read_binary(file: Path, name: str, opener: Opener, wanted: str | int | None) -> Table:
    """What a library warns of becomes a note, and whatever it raises becomes one message."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught, ExitStack() as stack:
            table = read_arrays(list(opener(file, stack)), wanted)
    except Refusal:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:150] or type(error).__name__  # one short line
        raise Refusal(
            f"this {name} file is damaged, still being written, or of a kind that is not read "
            f"({reason}); close any program that has it open, or export the data as CSV or .npy"
        ) from None
    said = (str(w.message) for w in caught if issubclass(w.category, UserWarning))
    # SciPy also warns of the harmless chunks of a WAV file that hold no samples.
    table.notes.extend(dict.fromkeys(text for text in said if "(non-data)" not in text))
    return table


# From variables to a table


def read_arrays(variables: list[Variable], wanted: str | int | None) -> Table:
    """List the columns of the arrays that could be a record, choose two, and load those."""
    series = [v for v in variables if v.sides and not v.why_unread]
    if wanted is None:
        series = [v for v in series if v.sides[0] >= SHORT] or series
    # Text and flags are not worth naming, unless there is nothing else.
    unread = [
        f"{repr(v.path) if v.path else 'it'} {v.why_unread}"
        for v in variables
        if v.why_unread and (v.fault or not series or v.dtype.kind in "cOV" or len(v.sides) > 2)
    ]
    scalars = _scalars(variables)
    arrays = _Arrays(series, scalars)
    try:
        if not arrays.sources:
            raise Refusal("it has no array of real numbers")
        data, axis = choose(list(arrays.sources), wanted)
    except Refusal as error:
        raise Refusal("; ".join([str(error).rstrip("."), *unread[:MOST_LISTED]])) from None
    if data.timestamps:
        raise Refusal(f"column {data.label} holds times, not data")

    notes = [f"Column {data.label} was read."] if data.path else []
    if data.path and arrays.sources[data][0].dtype.kind in "iu":
        notes.append("Its whole numbers were taken as stored, with no scale or offset.")
    if unread:
        notes.append(f"Not read: {few(unread, MOST_LISTED)}.")
    values = np.array(arrays.stored(data), float)
    axis_values = arrays.as_axis(axis) if axis else np.empty(0)
    unit, settings = _settings(scalars, variables, data)
    return Table(values, axis, axis_values, unit, lambda row: f"row {row + 1}", settings, notes)


class _Arrays:
    """The columns of a file's arrays. Each array is loaded once, when it is first needed.

    `sources` gives each column's variable, and the index that picks the column out of it.
    """

    def __init__(self, series: list[Variable], scalars: dict[Variable, str]) -> None:
        self.loaded: dict[Variable, Array] = {}
        self.sources: dict[Column, tuple[Variable, Any]] = {}
        units = {group_of(v.path): scalars[v] for v in scalars if v.name.lower() in UNIT_ATTRIBUTES}
        for variable in series:
            # A table has at least as many rows as columns. Check that before listing them.
            check_size(unpacked=math.prod(variable.sides[1:]) ** 2)
            for index, path, names, dtype, leads in _parts(variable):
                column = Column(
                    position=len(self.sources),
                    names=names,
                    headings=[*names, units.get(path, "")] if names else [],
                    start=partial(np.empty, 0),
                    leads=leads,
                    timestamps=dtype.kind in "Mm",
                    path=path if variable.path else "",
                    size=variable.sides[0],
                )
                column.start = partial(self.as_axis, column, SAMPLE)
                self.sources[column] = (variable, index)

    def stored(self, column: Column) -> Array:
        """The column as its file stores it. The limit on bytes holds for all that is loaded."""
        variable, index = self.sources[column]
        if variable not in self.loaded:
            unpacked = sum(math.prod(v.shape) * v.dtype.itemsize for v in [*self.loaded, variable])
            check_size(column.size, unpacked)
            array = np.squeeze(variable.load())
            self.loaded[variable] = array.T if len(array) < array.shape[-1] else array
        return np.asarray(self.loaded[variable][index])

    def as_axis(self, column: Column, rows: int | None = None) -> Array:
        """The first values as floats, counted from the first if a float would round them."""
        array = self.stored(column)[:rows]
        if column.timestamps:
            return np.asarray((array - array[0]) / np.timedelta64(1, "s"))
        if array.dtype.kind in "iu" and array[0] > EXACT_INTEGERS:
            column.origin = float(array[0])
            array = (array - array[0]).astype(np.int64)  # signed, in case the times fall
        return np.array(array, float)


def _parts(variable: Variable) -> Iterator[tuple[Any, str, list[str], np.dtype[Any], bool]]:
    """Each column's index in the array, its path, names and type, and whether it leads."""
    dtype = variable.dtype
    if dtype.names:
        real = [field for field in dtype.names if dtype[field].kind in "iufMm"]
        for field in real:
            yield field, f"{variable.path}/{field}", [field], dtype[field], field == real[0]
    elif len(variable.sides) == 2:
        for i in range(variable.sides[1]):
            yield (..., i), f"{variable.path}/{i + 1}", [], dtype, i == 0
    else:
        yield ..., variable.path, [variable.name], dtype, bool(AXIS.fullmatch(variable.name))


def _is_about_time(name: str) -> bool:
    """Whether a scalar of this name could give a step or a unit. No other is loaded."""
    return names_a_step(name) or name.lower() in UNIT_ATTRIBUTES or bool(stated_unit([f"{name}=s"]))


def _scalars(variables: list[Variable]) -> dict[Variable, str]:
    """The single numbers and short texts that could give a step or a unit, as text."""
    found = {}
    for variable in variables:
        plain = variable.dtype.kind in "iufSU" and variable.dtype.itemsize < LONGEST_LINE
        if plain and not (variable.sides or variable.fault) and _is_about_time(variable.name):
            value = np.ravel(variable.load())[0]
            is_bytes = isinstance(value, bytes)
            found[variable] = value.decode(errors="replace") if is_bytes else str(value)
    return found


def _settings(
    scalars: dict[Variable, str], variables: list[Variable], data: Column
) -> tuple[str, list[Setting]]:
    """The axis's unit and the steps that are stated nearest to the data.

    Nearest are the data's own attributes, then the scalars in each group above it, and last those
    in a group of settings elsewhere. Those that lie beside another record do not count.
    """
    records = [f"{v.path}/" for v in variables if v.fault or math.prod(v.shape) >= SHORT]
    by_nearness: dict[int, dict[str, str]] = defaultdict(dict)
    for variable, text in scalars.items():
        group = group_of(variable.path)
        ours = data.is_within(group)
        if ours or not any(path.startswith(f"{group}/") for path in records):
            by_nearness[len(group) if ours else -1][variable.path] = f"{variable.name}={text}"
    levels = [by_nearness[nearness] for nearness in sorted(by_nearness, reverse=True)]
    unit = stated_unit([line for lines in levels for line in lines.values()])
    for lines in levels:
        if settings := [
            replace(setting, name=path)
            for path, line in lines.items()
            for setting in stated_steps(line, axis_unit=unit)
        ]:
            return unit, settings
    return unit, []


# The openers


def _extra(module: str, name: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise Refusal(
            f"{name} files need {module}, which is in the extra noisespec[formats]; "
            'in the project\'s folder, run pip install ".[formats]"'
        ) from None


def _declared(path: str, open_stream: Callable[[], Any], load: Callable[[], Any]) -> Variable:
    """An array in NumPy's format, from its header."""
    with open_stream() as stream:
        first = np.lib.format.read_magic(stream) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
        shape, _, dtype = read(stream)
    return Variable(path, shape, dtype, load)


def _npy(file: Path, stack: ExitStack) -> Iterator[Variable]:
    load = partial(np.load, file, mmap_mode="r", allow_pickle=False)
    yield _declared("", partial(file.open, "rb"), load)


def _npz(file: Path, stack: ExitStack) -> Iterator[Variable]:
    """A zip archive of .npy files. Workbooks are zip archives too."""
    archive = stack.enter_context(zipfile.ZipFile(file))
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    if not members:
        raise Refusal("it is a workbook or an archive; save the sheet as CSV, or unpack it")

    def load(member: zipfile.ZipInfo) -> Any:
        with archive.open(member) as stream:
            return np.lib.format.read_array(stream, allow_pickle=False)

    for member in members:
        check_size(unpacked=member.file_size)
        path = member.filename.removesuffix(".npy")
        yield _declared(path, partial(archive.open, member), partial(load, member))


def _wav(file: Path, stack: ExitStack) -> Iterator[Variable]:
    rate, samples = _whole_frames(file)

    def scaled() -> Any:
        if samples.dtype.kind == "f":
            return samples
        warnings.warn("The samples were scaled so that full scale is 1.", stacklevel=1)
        middle = 1 if samples.dtype.kind == "u" else 0  # 8-bit samples have no sign
        return samples / 2.0 ** (8 * samples.itemsize - 1) - middle

    yield Variable("", samples.shape, np.dtype(float), scaled)
    yield Variable.of("sample rate", f"{rate} Hz")


def _whole_frames(file: Path) -> Any:
    """A WAV file's rate and samples. SciPy refuses a last frame that is cut, so drop that."""
    from scipy.io import wavfile

    with suppress(ValueError):  # 24-bit samples cannot be mapped, nor can a file that was cut short
        return wavfile.read(file, mmap=True)
    content = io.BytesIO(file.read_bytes())
    for _ in range(LONGEST_FRAME):
        with suppress(ValueError):
            return wavfile.read(content)
        content.truncate(content.seek(-1, io.SEEK_END))
        content.seek(0)
    return wavfile.read(file)  # for SciPy's own reason


def _tdms(file: Path, stack: ExitStack) -> Iterator[Variable]:
    nptdms = _extra("nptdms", "TDMS")

    def divert(entry: Any) -> bool:
        """Turn what npTDMS would print into a warning, and so into a note."""
        warnings.warn(f"{entry.getMessage()}.", stacklevel=1)
        return False

    console = nptdms.log.log_manager.console_handler
    console.addFilter(divert)
    stack.callback(console.removeFilter, divert)
    # Given a stream, it does not trust an index file that lies beside this one.
    stream = stack.enter_context(file.open("rb"))
    changed = _changed_steps(nptdms.reader.TdmsReader(stream))
    stream.seek(0)
    tdms = nptdms.TdmsFile.open(stream, raw_timestamps=True)  # or they are cut to microseconds

    def load(group: Any, channel: Any) -> Any:
        for owner in (channel.path, group.path, "/"):
            if owner in changed:
                raise Refusal(
                    f"channel {channel.name!r} holds runs with different steps: {changed[owner]}; "
                    "save each run in a file of its own"
                )
        values = channel.read_data()
        return values.as_datetime64("ns") if channel.dtype.kind == "M" else values

    owners = {"": tdms}
    for group in tdms.groups():
        owners[f"{group.name}/"] = group
        for channel in filter(len, group.channels()):
            path = f"{group.name}/{channel.name}"
            owners[f"{path}/"] = channel
            yield Variable(path, (len(channel),), channel.dtype, partial(load, group, channel))
    for path, owner in owners.items():
        for name in filter(_is_about_time, owner.properties):
            yield Variable.of(path + name, owner.properties[name])


def _changed_steps(reader: Any) -> dict[str, str]:
    """The objects of a TDMS file whose step changes between segments, and how it does.

    npTDMS keeps only a property's last value, so we watch it read each segment's properties.
    """
    first: dict[tuple[str, str], Any] = {}
    changed = {}

    def watch(segment: Any, *_: Any) -> None:
        for owner, properties in (segment or {}).items():
            for name, value in properties:
                before = first.setdefault((owner, name), value)
                if before != value and names_a_step(name):
                    changed[owner] = f"{name} is {before} and then {value}"

    reader._update_object_properties = watch
    reader.read_metadata()
    return changed


def _hdf5(file: Path, stack: ExitStack) -> Iterator[Variable]:
    h5py = _extra("h5py", "HDF5 and MATLAB 7.3")
    # Given a stream, HDF5 ignores the lock and the marks of a program that has the file open.
    root = stack.enter_context(h5py.File(stack.enter_context(file.open("rb")), "r"))

    def visit(path: str, item: Any, parents: list[Any]) -> Iterator[Variable]:
        """The item's attributes, and the arrays in or under it."""
        if item in parents:  # a link back up
            return
        for name in filter(_is_about_time, item.attrs):
            if item.attrs.get_id(name).shape is not None:
                yield Variable.of(f"{path}/{name}".lstrip("/"), item.attrs[name])
        if isinstance(item, h5py.Dataset) and not h5py.check_string_dtype(item.dtype):
            yield from _dataset(path, item)
        elif isinstance(item, h5py.Group):
            # MATLAB keeps the contents of struct arrays, cells and objects in these two groups.
            for name in (name for name in item if name not in ("#refs#", "#subsystem#")):
                yield from follow(path, item, name, [*parents, item])

    def follow(path: str, group: Any, name: str, parents: list[Any]) -> Iterator[Variable]:
        """What one member of a group leads to."""
        here = f"{path}/{name}".lstrip("/")
        link = group.get(name, getlink=True)
        if isinstance(link, h5py.ExternalLink):
            yield Variable.of(here, 0, ELSEWHERE)
        # A soft link names again what is listed anyway, and could lead through an external one.
        if not isinstance(link, h5py.HardLink):
            return
        item = group[name]
        # A field of a MATLAB struct array holds one reference for each element, and has no class.
        in_struct_array = _matlab_class(group) == b"struct" and "MATLAB_class" not in item.attrs
        if in_struct_array and getattr(item, "dtype", None) == h5py.ref_dtype:
            check_size(item.size)
            for i, reference in enumerate(np.ravel(item), start=1):
                yield from visit(f"{path}/{i}/{name}", root[reference], parents)
        else:
            yield from visit(here, item, parents)

    return visit("", root, [])


def _matlab_class(item: Any) -> bytes:
    return np.bytes_(item.attrs.get("MATLAB_class", b"double"))


def _dataset(path: str, item: Any) -> Iterator[Variable]:
    """An HDF5 dataset, unless it is MATLAB's text or empty array."""

    def load() -> Any:
        check_size(unpacked=math.prod(item.chunks or [0]) * item.dtype.itemsize)
        return item[()]

    kind = _matlab_class(item)
    if kind == b"char" or "MATLAB_empty" in item.attrs:
        return
    fault = ""
    if item.external or item.is_virtual:
        fault = ELSEWHERE
    elif not re.fullmatch(rb"double|single|u?int\d+|logical", kind):
        fault = MATLAB_OBJECT
    yield Variable(path, item.shape or (), item.dtype, load, fault)


def _matlab(file: Path, stack: ExitStack) -> Iterator[Variable]:
    """MATLAB 4 to 7. Version 7.3 is HDF5."""
    from scipy.io import matlab

    stream = stack.enter_context(file.open("rb"))
    if matlab.matfile_version(stream)[0] == 1 and not _all_compressed(stream):
        # Only compressed variables have a checksum, and a damaged one can crash SciPy's parser.
        trial = "import sys, scipy.io; scipy.io.loadmat(sys.argv[1], appendmat=False)"
        run = subprocess.run(
            [sys.executable, "-P", "-c", trial, file.resolve()], capture_output=True
        )
        if run.returncode not in (0, 1):  # 1 is an ordinary error, which is raised again below
            raise ValueError("SciPy cannot parse it")
    names = None
    with suppress(TypeError):  # SciPy cannot list a file that has a table or a string in it
        listed = matlab.whosmat(stream)
        names = [name for name, shape, _ in listed if max(shape, default=0) <= MAX_RECORD]
        for name, shape, _ in listed:
            if name not in names and not name.startswith("__"):
                yield Variable(name, shape, np.dtype(float), list)  # refused if it is chosen
    for name, value in matlab.loadmat(stream, variable_names=names).items():
        if not name.startswith("__"):
            yield from _members(name, value)


def _members(path: str, value: Any) -> Iterator[Variable]:
    """The arrays in a struct or a cell array. Elements count from 1."""
    if type(value) is not np.ndarray:
        yield Variable.of(path, 0, MATLAB_OBJECT)
    elif not value.dtype.hasobject:
        yield Variable.of(path, value)
    else:
        for i, element in enumerate(value.ravel("F"), start=1):
            here = path if value.size == 1 else f"{path}/{i}"
            for field in value.dtype.names or ():
                yield from _members(f"{here}/{field}", element[field])
            if not value.dtype.names:
                yield from _members(here, element)


def _all_compressed(stream: Any) -> bool:
    """Check the size of each variable of a MATLAB 5 file, as declared and as counted.

    The file's header takes 128 bytes, of which the last two give the byte order. Each variable
    starts with a tag of its type and size, and a compressed one unpacks to another such tag.
    """
    stream.seek(126)
    tag = struct.Struct("<II" if stream.read(2) == b"IM" else ">II")
    total = 0
    compressed = True
    while len(head := stream.read(tag.size)) == tag.size:
        kind, size = tag.unpack(head)
        end = stream.tell() + size
        before = total
        inflater = zlib.decompressobj()
        compressed &= kind == COMPRESSED
        # Small blocks, because each may unpack to a thousand times its size.
        while kind == COMPRESSED and (block := stream.read(min(1 << 14, end - stream.tell()))):
            piece = inflater.decompress(block)
            declared = tag.unpack_from(piece)[1] if total == before and len(piece) > tag.size else 0
            total += len(piece)
            check_size(unpacked=max(total, before + declared))
        stream.seek(end)
    return compressed
