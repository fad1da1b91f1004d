"""Every chapter parameter: the forms it may arrive in, and the chapters it reaches.

A value may come from a notebook, a YAML file or a command line, so each parameter has a converter
that brings it to one form. A name in `PARAMETERS` means the same in every chapter. Any other is a
chapter's own, and takes the type of its default. `_limits` then checks the values together.
"""

import re
from collections import ChainMap
from collections.abc import Callable, Collection, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from .._model import checks
from .._model.catalogue import parse_signal
from .._model.experiment import rounded_duration
from ._chapters import Values, book_parameters, chapters, saved_parameters
from ._limits import CHECKS, COUNTER, LIGHT, SHAPE

Converter = Callable[[str, Any], Any]

MAX_CURVES = 12  # values in a list that draws one curve for each
MAX_POINTS = 500  # durations along a curve

YES = ("true", "yes", "on", "1")
NO = ("false", "no", "off", "0")
UNSET = ("", "None", "null")  # no value, as a shell, Python and YAML write it


def _parsed(value: Any) -> Any:
    """A number from text, which is all that a file or a command line gives."""
    if not isinstance(value, str):
        return value
    for kind in (int, float, partial(int, base=0)):  # the last reads 0xff
        try:
            return kind(value.lower().replace(".inf", "inf"))  # which is YAML's spelling
        except ValueError:
            continue
    return value


def _number(check: Callable[..., float], **limits: float) -> Converter:
    """A number that passes one of the library's checks."""
    return lambda name, value: check(name, _parsed(value), **limits)


def _items(value: Any) -> list[Any]:
    """The members of a list, which may be written as text or be a single value."""
    if isinstance(value, str):
        return re.findall(r"""[^][(),\s"']+""", value)
    return list(value) if isinstance(value, list | tuple | range | np.ndarray) else [value]


def _several(convert: Converter, name: str, value: Any, most: int = MAX_CURVES) -> list[float]:
    values = _items(value)
    if not 1 <= len(values) <= most:
        raise ValueError(f"{name} must hold from 1 to {most} values, not {len(values)}")
    return sorted({convert(name, each) for each in values})


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Path) or "\0" in str(value):
        raise ValueError(f"{name} must be text, not {value!r}")
    return str(value)


def _file(name: str, value: Any) -> str:
    if not Path(_text(name, value)).expanduser().is_file():
        raise ValueError(f"{name} must be an existing file, not {value!r}")
    return str(value)


def _scheduler(name: str, value: Any) -> str:
    if not find_spec("distributed"):
        raise ValueError(f"{name} needs Dask, the optional extra: pip install distributed")
    return _text(name, value)


def _signal(name: str, value: Any) -> str:
    parse_signal(value)
    return " ".join(value.split())


def _names(name: str, value: Any) -> list[str]:
    return [] if value is None else [_text(name, each) for each in _items(value)]


def _switch(name: str, value: Any) -> bool:
    word = str(value).lower()
    if word not in YES + NO:
        raise ValueError(f"{name} must be true or false, not {value!r}")
    return word in YES


def _named_numbers(name: str, value: Any) -> dict[str, float]:
    """A dictionary, which may be written as in Python or JSON, or as rate=2,noise=0.1."""
    if isinstance(value, str):
        bare = re.sub(r"""[{}"']""", "", value)
        pairs = [re.split("[=:]", part) for part in bare.split(",") if part.strip()]
        if all(len(pair) == 2 for pair in pairs):
            value = dict(pairs)
    if not isinstance(value, dict | None):
        raise ValueError(f"{name} must look like rate=2,noise=0.1, not {value!r}")
    return {str(key).strip(): _FINITE(f"{name} {key}", x) for key, x in (value or {}).items()}


def _range(name: str, value: Any) -> tuple[float, float]:
    from .._lab.fitting.measurement import checked_range  # only the fitting chapter loads the fit

    return checked_range(name, [_parsed(end) for end in _items(value)])


def _ranges(name: str, value: Any) -> list[tuple[float, float]]:
    """One range or several, which may be written as 49,51;99,101 or as [[49, 51], [99, 101]]."""
    ranges = re.split(r";|[])]\s*,(?=\s*[(\[])", value) if isinstance(value, str) else _items(value)
    if not _items(value):
        return []
    if not isinstance(value, str) and not any(map(np.ndim, ranges)):
        ranges = [ranges]
    return sorted(_range(name, each) for each in ranges)


_FINITE = _number(checks.finite)  # for what an Experiment or a FilteredCounter will go on to check
_POSITIVE = _number(checks.positive)
PARAMETERS: dict[str, Converter] = {
    # The grids and the simulations. The chapters' axes and prose are made for these ranges, and
    # their run times are then bearable.
    "snrs": partial(_several, _number(checks.positive, least=1e-6, most=1e6)),
    "durations": partial(
        _several, _number(checks.positive, least=1e-4, most=1e12), most=MAX_POINTS
    ),
    "variances": partial(_several, _number(checks.positive, least=1e-30, most=1e30)),
    "efficiencies": partial(_several, _FINITE),
    "backgrounds": partial(_several, _FINITE),
    "trials": _number(checks.whole, least=10, most=10**8),
    "seed": _number(checks.whole, least=0),
    "scheduler": _scheduler,
    "checkpoint": _text,
    # The laboratory, and the question that is put to it.
    "signal": _signal,
    **dict.fromkeys((*SHAPE, "flux", "duration", "dt"), _POSITIVE),
    **dict.fromkeys((*LIGHT, *COUNTER), _FINITE),
    "cavities": _number(checks.whole, least=0),
    "precision": _number(checks.precision),
    "wrt": _text,
    "unknown": _names,
    "false_alarm": _number(checks.chance),
    "miss": _number(checks.chance),
    "level": _number(checks.confidence),
    # The reader's own record.
    "record": _file,
    "readout": partial(checks.choice, options=("homodyne", "counting")),
    "column": _text,
    "known": _named_numbers,
    "band": _range,
    "band_hz": _range,
    "exclude": _ranges,
    "exclude_hz": _ranges,
    "detrend": _switch,
}
# What may be left as None: in any chapter, and in one chapter alone.
OPTIONAL = (
    "scheduler",
    "checkpoint",
    "record",
    "column",
    "band",
    "band_hz",
    "exclude",
    "exclude_hz",
)
OPTIONAL_IN = {
    "fitting": ("dt", "flux", "duration"),
    "planning": ("frequency", "damping", "cavities", "linewidth"),
}
PATHS = ("record", "checkpoint")
# In a whole book these mean the reader's laboratory, and leave the other chapters' cases alone.
LABORATORY = {"signal", "flux", "duration", "precision", "wrt", "unknown", *SHAPE, *LIGHT, *COUNTER}


def require_known(name: str, options: Collection[str], owner: str) -> None:
    if name not in options:
        raise ValueError(
            f"{name!r} is not a parameter of {owner}.{checks.suggestion(name, options)} "
            f"The parameters are {', '.join(options)}."
        )


def validate(chapter: str, given: Values, defaults: Values) -> Values:
    """The values that the chapter will use."""
    values = _converted(chapter, given, defaults)
    if "durations" in values and values.get("dt"):
        rounded = {rounded_duration(each, values["dt"]) for each in values["durations"]}
        values["durations"] = sorted(rounded)
    for check in CHECKS.get(chapter, ()):
        check(values)
    return values


def _converted(chapter: str, given: Values, defaults: Values) -> Values:
    values = {}
    for name, value in given.items():
        if name not in PARAMETERS:
            values[name] = _like(defaults.get(name), name, value)
        elif str(value) not in UNSET:
            values[name] = PARAMETERS[name](name, value)
        elif name in OPTIONAL + OPTIONAL_IN.get(chapter, ()):
            values[name] = None
        else:  # a list may be empty, and anything else is refused
            values[name] = PARAMETERS[name](name, None)
    return values


def _like(default: Any, name: str, value: Any) -> Any:
    """A chapter's own parameter, in the type of its default."""
    match default:
        case bool():
            return _switch(name, value)
        case int() | float():
            number = _FINITE(name, value)
            if type(default)(number) != number:
                raise ValueError(f"{name} must be a whole number, as its default is, not {value!r}")
            return type(default)(_parsed(value))
        case str():
            return _text(name, value)
        case dict():
            return _named_numbers(name, value)
        case [*members]:  # one fraction among whole numbers makes them all fractions
            member = max(members, key=lambda each: isinstance(each, float), default=None)
            return [_like(member, name, each) for each in _items(value)]
    return None if str(value) in UNSET else _parsed(value)


def meanings(*names: str) -> dict[str, str]:
    """The comment on each parameter of these chapters. Of a shared one, the first chapter's."""
    found: dict[str, str] = {}
    for chapter in names:
        for name, line in (saved_parameters(chapter) | book_parameters(chapter)).items():
            found.setdefault(name, line.meaning)
    return found


def settings(
    names: Sequence[str], typed: Values, files: Sequence[Values] = ()
) -> dict[str, Values]:
    """What to inject into each named chapter. Each file wins over the last, and `typed` over all.

    Within one of them, "fisher.dt" is for one chapter, and wins over "dt", which is for all.
    """
    chosen: dict[str, Values] = {checks.choice("chapter", name, chapters()): {} for name in names}
    merged = ChainMap(typed, *reversed(files))
    own_record = any(str(merged.get(key)) not in UNSET for key in ("record", "fitting.record"))
    for given in (*files, typed):
        audience = names if given is typed else _audience(given, names)
        for key in sorted(given, key=lambda key: "." in key):
            owner, _, name = key.rpartition(".")
            owners = [checks.choice("chapter", owner, audience)] if owner else audience
            takers = chosen.keys() & _takers(name, owners, own_record)
            if not takers and not owner:
                checks.warn_once(f"{name} is left out, since in this file it is for other chapters")
            for chapter in takers:
                chosen[chapter][name] = given[key]
    for chapter, values in chosen.items():
        saved = chapters()[chapter]
        try:
            if ... in saved.values():  # only the running chapter can check a computed default
                checked = _converted(chapter, values, saved)
            else:
                checked = validate(chapter, saved | values, saved)
        except ValueError as error:
            message = f"{chapter}: {error}"
            if len(names) > 1 and " at most " in message:
                message += " (to set one chapter alone, write CHAPTER.NAME, as in fisher.durations)"
            raise ValueError(message) from None
        for name in values:
            values[name] = checked[name]
            if name in PATHS and checked[name]:  # the chapter will run in a temporary folder
                values[name] = str(Path(checked[name]).expanduser().resolve())
    return chosen


def _audience(file: Values, names: Sequence[str]) -> Sequence[str]:
    """The chapters that a file is for: the whole book, unless it fits the first of these."""
    own = {key.removeprefix(f"{names[0]}.") for key in file} <= chapters()[names[0]].keys()
    return names if own else list(chapters())


def _takers(name: str, owners: Sequence[str], own_record: bool) -> list[str]:
    """The chapters among `owners` that a parameter reaches."""
    if len(owners) == 1:
        require_known(name, chapters()[owners[0]], f"the {owners[0]} chapter")
    require_known(name, ChainMap(*chapters().values()), "the book")
    takers = [chapter for chapter in owners if name in chapters()[chapter]]
    if len(takers) > 1 and name in LABORATORY:
        laboratories = ("planning", "fitting") if own_record else ("planning",)
        return [chapter for chapter in takers if chapter in laboratories]
    return takers
