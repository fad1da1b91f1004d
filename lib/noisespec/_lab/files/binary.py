"""The data's column and its axis, out of a binary file.

`identify` tells the format from the first bytes. Each format has an *opener*, which imports its
library and lists the file's arrays and attributes as `Variable`s, without unpacking the large
ones. From there all formats are alike: `read_arrays` splits the arrays into columns, loads the two
that are chosen, and looks for the time step among the scalars.
"""

import importlib
import io
import math
import posixpath
import re
import struct
import subprocess
import sys
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from types import ModuleType
from typing import IO, Any

import numpy as np
import scipy
from numpy.lib import format as npy

from ..._model.checks import LOCK_IN, MAX_RECORD, Array
from .columns import (
    AXIS_HEADING,
    HEAD,
    Column,
    Refusal,
    Table,
    Wanted,
    axis_of,
    check_size,
    choose,
    few,
    group_of,
)
from .settings import (
    AXIS,
    LONGEST_LINE,
    UNIT_NAME,
    Setting,
    must_not_change,
    names_a_step,
    stated_steps,
    stated_units,
)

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

SHORT = 16  # beside a longer array, one with fewer values is a setting and no record
EXACT_INTEGERS = 2**53  # a float rounds larger ones, such as nanoseconds since 1970
LONGEST_FRAME = 256  # bytes in one sample of all the channels of a WAV file: 64 channels of 32 bits
COMPRESSED = 15  # the type of a compressed variable in a MATLAB 5 file
PACKED_BLOCK = 1 << 14  # bytes unpacked at once: few, since they may grow a thousandfold
LONGEST_REASON = 150  # characters quoted of a library's error: one short line


@dataclass(eq=False)
class Variable:
    """An array or attribute as its file declares it. Nothing is unpacked until `load` is called.

    `path` is as in `run1/y`, and an attribute's continues that of its owner. A `fault` says why
    the variable cannot be read. `peek` loads only the first HEAD values of a vector, where the
    format allows it, so that every channel can be looked at and only two are loaded.
    """

    path: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    load: Callable[[], Any]
    fault: str = ""
    peek: Callable[[], Any] | None = None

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
            return f"must hold real numbers, not complex ones; save one quadrature, and {LOCK_IN}"
        if kind not in "iufMm" and not fields:
            return f"must hold real numbers, not {'text' if kind in 'SU' else self.dtype}"
        if len(self.sides) > (1 if fields else 2) or 0 in self.shape:
            return f"must hold one column or a table, not the shape {self.shape}"
        return ""


def identify(start: bytes, suffix: str) -> str | None:
    """The name of the binary format that begins so, or None for what may be text."""
    for name, (pattern, _) in FORMATS.items():
        if re.match(pattern, start, re.DOTALL):
            return name
    for pattern, what in UNREAD.items():
        if re.match(pattern, start, re.DOTALL):
            raise Refusal(f"it is {what}")
    # MATLAB 4 has no signature, but starts with five small 32-bit integers: mostly zero bytes.
    return "MATLAB" if suffix == ".mat" and start[:20].count(0) > 10 else None


def read_binary(stream: IO[bytes], name: str, wanted: Wanted, dt: float | None) -> Table:
    """What a library warns of becomes a note, and whatever it raises becomes one message."""
    _, opener = FORMATS[name]
    try:
        with warnings.catch_warnings(record=True, action="always") as caught, ExitStack() as stack:
            table = read_arrays(list(opener(stream, stack)), wanted, dt)
    except Refusal:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:LONGEST_REASON] or type(error).__name__
        raise Refusal(
            f"this {name} file is damaged, still being written, or of a kind that is not read "
            f"({reason}); close any program that has it open, or export the data as CSV or .npy"
        ) from None
    said = (str(w.message) for w in caught if issubclass(w.category, UserWarning))
    # SciPy also warns of the harmless chunks of a WAV file that hold no samples.
    table.notes.extend(dict.fromkeys(text for text in said if "(non-data)" not in text))
    return table


# From variables to a table


def read_arrays(variables: list[Variable], wanted: Wanted, dt: float | None) -> Table:
    """List the columns of the arrays that could be a record, choose two, and load those."""
    series = [v for v in variables if v.sides and not v.why_unread]
    if wanted is None:
        series = [v for v in series if v.sides[0] >= SHORT] or series
    # Text and flags are not worth naming, unless there is nothing else.
    unread = few(
        f"{repr(v.path) if v.path else 'it'} {v.why_unread}"
        for v in variables
        if v.why_unread and (v.fault or not series or v.dtype.kind in "cOV" or len(v.sides) > 2)
    )
    scalars = _scalars(variables)
    try:
        columns = _columns(series, scalars)
        data = choose(columns, wanted)
    except Refusal as error:  # what the user wants may be among the arrays that are not read
        raise Refusal(f"{str(error).rstrip('.')}; {unread}" if unread else error) from None
    if data.timestamps:
        raise Refusal(f"column {data} holds times, not data")
    unit, settings = _settings(scalars, variables, data)
    axis = axis_of(data, columns, dt, settings)

    notes = [f"Column {data} was read."] if data.path else []
    if data.path and data.variable.dtype.kind in "iu":
        notes.append("Its whole numbers were taken as stored, with no scale or offset.")
    if unread:
        notes.append(f"Not read: {unread}.")
    values = np.array(data.stored(), float)
    axis_values = axis.as_axis(axis.stored()) if axis else np.empty(0)
    return Table(values, axis, axis_values, unit, lambda row: f"row {row + 1}", settings, notes)


@dataclass(eq=False)
class _ArrayColumn(Column):
    """One column of a variable.

    Attributes:
        index: What picks it out of the array.
        loaded: The file's arrays that are loaded so far, which all its columns share.
    """

    variable: Variable
    index: Any
    loaded: dict[Variable, Array]

    @cached_property
    def head(self) -> Array:
        peek = self.index is ... and self.variable.peek
        return self.as_axis(np.ravel(peek()) if peek else self.stored()[:HEAD])

    def stored(self) -> Array:
        """The column as its file stores it. The limit on bytes holds for all that is loaded."""
        variable = self.variable
        if variable not in self.loaded:
            unpacked = sum(math.prod(v.shape) * v.dtype.itemsize for v in [*self.loaded, variable])
            check_size(self.size, unpacked)
            array = np.squeeze(variable.load())
            self.loaded[variable] = array.T if len(array) < array.shape[-1] else array
        return self.loaded[variable][self.index]

    def as_axis(self, array: Array) -> Array:
        """Stored values as floats, counted from the first if a float would round them."""
        if self.timestamps:
            return (array - array[0]) / np.timedelta64(1, "s")
        if array.dtype.kind in "iu" and array[0] > EXACT_INTEGERS:
            self.origin = float(array[0])
            array = (array - array[0]).astype(np.int64)  # signed, in case the times fall
        return np.array(array, float)


def _columns(series: list[Variable], scalars: dict[Variable, str]) -> list[_ArrayColumn]:
    """All the columns of these arrays. An attribute `units` serves as a second heading."""
    units = {group_of(v.path): scalars[v] for v in scalars if re.fullmatch(UNIT_NAME, v.name, re.I)}
    columns: list[_ArrayColumn] = []
    loaded: dict[Variable, Array] = {}
    for variable in series:
        # A table has at least as many rows as columns. Check that before listing them.
        check_size(unpacked=math.prod(variable.sides[1:]) ** 2)
        for index, path, names, dtype, leads in _parts(variable):
            column = _ArrayColumn(
                variable,
                index,
                loaded,
                position=len(columns),
                names=names,
                headings=[*names, units.get(path, "")] if names else [],
                leads=leads,
                timestamps=dtype.kind in "Mm",
                path=path if variable.path else "",
                size=variable.sides[0],
            )
            columns.append(column)
    if not columns:
        raise Refusal("it has no array of real numbers")
    return columns


def _parts(variable: Variable) -> Iterator[tuple[Any, str, list[str], np.dtype[Any], bool]]:
    """Each column's index in the array, its path, names and type, and whether it leads."""
    dtype = variable.dtype
    if dtype.names:  # named fields
        real = [field for field in dtype.names if dtype[field].kind in "iufMm"]
        for field in real:
            yield field, f"{variable.path}/{field}", [field], dtype[field], field == real[0]
    elif len(variable.sides) == 2:  # a matrix
        for i in range(variable.sides[1]):
            yield (..., i), f"{variable.path}/{i + 1}", [], dtype, i == 0
    else:  # a vector, which stands beside no other, and so leads only by its name
        yield ..., variable.path, [variable.name], dtype, bool(AXIS_HEADING.match(variable.name))


def _is_about_time(name: str) -> bool:
    """Whether a scalar of this name could give a step or a unit. No other is loaded."""
    return names_a_step(name) or bool(re.search(f"{UNIT_NAME}$", name, re.I))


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
    nearness = {}
    for variable in scalars:
        group = group_of(variable.path)
        if data.is_within(group):
            nearness[variable] = len(group)
        elif not any(path.startswith(f"{group}/") for path in records):
            nearness[variable] = -1
    nearest_first = sorted(nearness, key=nearness.__getitem__, reverse=True)
    units = stated_units(f"{v.path}={scalars[v]}" for v in nearest_first)
    stated = [
        (nearness[v], replace(setting, name=v.path))
        for v in nearest_first
        for setting in stated_steps(f"{v.name}={scalars[v]}", units)
    ]
    return units.get(AXIS, ""), [setting for level, setting in stated if level == stated[0][0]]


# The openers


def _extra(module: str, name: str) -> ModuleType:
    """Import a library that is not installed by default."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise Refusal(
            f"{name} files need {module}, which is in the extra noisespec[formats]; "
            'in the project\'s folder, run pip install ".[formats]"'
        ) from None


def _npy(stream: IO[bytes], stack: ExitStack, path: str = "") -> Iterator[Variable]:
    """An array in NumPy's format, as its header declares it."""

    def load() -> Array:
        stream.seek(0)
        return npy.read_array(stream, allow_pickle=False)

    is_first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    yield Variable(path, shape, dtype, load)


def _npz(stream: IO[bytes], stack: ExitStack) -> Iterator[Variable]:
    """A zip archive of .npy files. Workbooks are zip archives too."""
    archive = zipfile.ZipFile(stream)
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    if not members:
        raise Refusal("it is a workbook or an archive; save the sheet as CSV, or unpack it")
    for member in members:
        check_size(unpacked=member.file_size)
        yield from _npy(archive.open(member), stack, member.filename.removesuffix(".npy"))


def _wav(stream: IO[bytes], stack: ExitStack) -> Iterator[Variable]:
    """One table with a column for each channel, and the header's rate as a setting."""
    rate, samples = _wav_samples(stream)

    def scaled() -> Array:
        if samples.dtype.kind == "f":
            return samples
        warnings.warn("The samples were scaled so that full scale is 1.", stacklevel=1)
        middle = 1 if samples.dtype.kind == "u" else 0  # 8-bit samples have no sign
        return samples / 2.0 ** (8 * samples.itemsize - 1) - middle

    yield Variable("", samples.shape, np.dtype(float), scaled)
    yield Variable.of("sample rate", f"{rate} Hz")


def _wav_samples(stream: IO[bytes]) -> tuple[int, Array]:
    """A WAV file's rate and samples, despite two faults for which SciPy refuses the file."""
    wavfile = scipy.io.wavfile
    with suppress(ValueError):  # 24-bit samples cannot be mapped, nor can a file that was cut short
        return wavfile.read(stream.name, mmap=True)

    # The header gives the rate twice, in samples and in bytes a second. Some instruments leave the
    # bytes a second at those of 44.1 kHz. A frame is one sample of all the channels.
    content = bytearray(stream.read())
    fields = ">IIH" if content.startswith(b"RIFX") else "<IIH"
    start = content.index(b"fmt ") + 12  # after the chunk's name and size, the format and channels
    rate, byte_rate, frame = struct.unpack_from(fields, content, start)
    if byte_rate != rate * frame:
        warnings.warn(
            "The header's bytes per second do not match its sample rate, and were ignored.",
            stacklevel=1,
        )
        struct.pack_into(fields, content, start, rate, rate * frame, frame)

    # A file that was cut short may end within a frame.
    for _ in range(min(frame, LONGEST_FRAME)):
        with suppress(ValueError):
            return wavfile.read(io.BytesIO(content))
        content.pop()
    return wavfile.read(stream.name)  # for SciPy's own reason


def _tdms(stream: IO[bytes], stack: ExitStack) -> Iterator[Variable]:
    """The channels, and then the properties of the file, its groups and its channels."""
    nptdms = _extra("nptdms", "TDMS")

    def divert(entry: Any) -> bool:
        """Turn what npTDMS would print into a warning, and so into a note."""
        warnings.warn(f"{entry.getMessage()}.", stacklevel=1)
        return False

    console = nptdms.log.log_manager.console_handler
    console.addFilter(divert)
    stack.callback(console.removeFilter, divert)
    # Given a stream, it does not trust an index file that lies beside this one.
    changed = _changed_steps(nptdms.reader.TdmsReader(stream))
    stream.seek(0)
    tdms = nptdms.TdmsFile.open(stream, raw_timestamps=True)  # or they are cut to microseconds

    def load(group: Any, channel: Any, rows: int | None = None) -> Array:
        for owner in (channel.path, group.path, "/"):
            if owner in changed and not rows:
                raise Refusal(
                    f"channel {channel.name!r} holds runs with different steps: {changed[owner]}; "
                    "save each run in a file of its own"
                )
        values = channel.read_data(0, rows)
        return values.as_datetime64("ns") if channel.dtype.kind == "M" else values

    owners = {"": tdms}
    for group in tdms.groups():
        owners[f"{group.name}/"] = group
        for channel in filter(len, group.channels()):
            path = f"{group.name}/{channel.name}"
            owners[f"{path}/"] = channel
            whole = partial(load, group, channel)
            yield Variable(path, (len(channel),), channel.dtype, whole, peek=partial(whole, HEAD))
    for path, owner in owners.items():
        for name in filter(_is_about_time, owner.properties):
            yield Variable.of(path + name, owner.properties[name])


def _changed_steps(reader: Any) -> dict[str, str]:
    """The objects of a TDMS file whose step changes between segments, and how it does.

    npTDMS keeps only a property's last value, so we watch it read each segment's properties. It
    has no public way to do so, which is why pyproject.toml sets an upper bound on its version.
    """
    first: dict[tuple[str, str], Any] = {}
    changed = {}

    def watch(segment: Any, *_: Any) -> None:
        for owner, properties in (segment or {}).items():
            for name, value in properties:
                before = first.setdefault((owner, name), value)
                if before != value and must_not_change(name):
                    changed[owner] = f"{name} is {before} and then {value}"

    reader._update_object_properties = watch
    reader.read_metadata()
    return changed


def _hdf5(stream: IO[bytes], stack: ExitStack) -> Iterator[Variable]:
    """Walk the tree of groups. MATLAB 7.3 files are HDF5 too."""
    h5py = _extra("h5py", "HDF5 and MATLAB 7.3")
    # Given a stream, HDF5 ignores the lock and the marks of a program that has the file open.
    root = stack.enter_context(h5py.File(stream, "r"))

    def visit(path: str, item: Any, parents: list[Any]) -> Iterator[Variable]:
        """The item's attributes, and the arrays in or under it."""
        if item in parents:  # a link back up
            return
        for name in filter(_is_about_time, item.attrs):
            if item.attrs.get_id(name).shape in ((), (1,), (1, 1)):
                yield Variable.of(posixpath.join(path, name), np.ravel(item.attrs[name])[0])
        if isinstance(item, h5py.Dataset):
            yield from _dataset(path, item, bool(h5py.check_string_dtype(item.dtype)))
        elif isinstance(item, h5py.Group):
            # MATLAB keeps the contents of struct arrays, cells and objects in these two groups.
            for name in item:
                if name not in ("#refs#", "#subsystem#"):
                    yield from follow(path, item, name, [*parents, item])

    def follow(path: str, group: Any, name: str, parents: list[Any]) -> Iterator[Variable]:
        """What one member of a group leads to."""
        here = posixpath.join(path, name)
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


def _dataset(path: str, item: Any, is_string: bool) -> Iterator[Variable]:
    """An HDF5 dataset. An empty one is left out, and so is text that is no setting."""

    def load(rows: int | None = None) -> Array:
        check_size(unpacked=math.prod(item.chunks or [0]) * item.dtype.itemsize)
        return item[(slice(rows),) * item.ndim]

    kind = _matlab_class(item)
    if "MATLAB_empty" in item.attrs:
        return
    fault = "" if re.fullmatch(rb"double|single|u?int\d+|logical|char", kind) else MATLAB_OBJECT
    if item.external or item.is_virtual:
        fault = ELSEWHERE
    if fault or not (is_string or kind == b"char"):
        yield Variable(path, item.shape or (), item.dtype, load, fault, partial(load, HEAD))
    elif 0 < item.nbytes < LONGEST_LINE and _is_about_time(posixpath.basename(path)):
        stored = np.ravel(load())  # MATLAB stores the code of each character
        yield Variable.of(path, stored[0] if is_string else "".join(map(chr, stored)))


def _matlab(stream: IO[bytes], stack: ExitStack) -> Iterator[Variable]:
    """MATLAB 4 to 7. SciPy loads all variables at once, so overlong ones are left out."""
    matlab = scipy.io.matlab
    if matlab.matfile_version(stream)[0] == 1 and not _all_compressed(stream):
        # Only compressed variables have a checksum, and a damaged one can crash SciPy's parser.
        trial = "import sys, scipy.io; scipy.io.loadmat(sys.argv[1], appendmat=False)"
        run = subprocess.run([sys.executable, "-P", "-c", trial, stream.name], capture_output=True)
        if run.returncode not in (0, 1):  # 1 is an ordinary error, which is raised again below
            raise ValueError("SciPy cannot parse it")

    names = None  # of the variables to load: all, unless they can be listed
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


def _all_compressed(stream: IO[bytes]) -> bool:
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
        while kind == COMPRESSED and (block := stream.read(min(PACKED_BLOCK, end - stream.tell()))):
            piece = inflater.decompress(block)
            declared = tag.unpack_from(piece)[1] if total == before and len(piece) > tag.size else 0
            total += len(piece)
            check_size(unpacked=max(total, before + declared))
        stream.seek(end)
    return compressed


# Each format's first bytes and its opener, by name. HDF5 may have a block of the writer's own in
# front, whose size is a power of two.
FORMATS = {
    "HDF5": (rb"(|.{512}|.{1024}|.{2048}|.{4096})\x89HDF\r\n\x1a\n", _hdf5),
    "MATLAB": (rb".{124}(\x00\x01IM|\x01\x00MI)", _matlab),
    ".npy": (rb"\x93NUMPY", _npy),
    "workbook, zip or .npz": (rb"PK(\x03\x04|\x05\x06)", _npz),
    "WAV": (rb"(RIF[FX]|RF64)....WAVE", _wav),
    "TDMS": (rb"TDSm", _tdms),
}
