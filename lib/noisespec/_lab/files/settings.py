"""What people write about time: units in headings, and settings such as `Sample rate: 2 kHz`.

Each is found by a regular expression, in one line or heading at a time, so that what stands
around it cannot change its meaning. Headings, steps and rates share one table of units. A setting
that is in doubt is kept with the reason, which the user is told; it is never guessed at.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from unicodedata import normalize

from ..._model.calculus import without_rounding_noise
from ..units import seconds

LONGEST_LINE = 2000  # characters searched: settings are short, and the patterns slow on long lines
AGREEMENT = 1e-3  # two steps agree within this fraction, since people round them to four digits

_SECOND = r"(?:s|secs?|seconde?s?|sek|sekunden?|segundos?)"
SPELLINGS = {
    "ps": f"(?:p|pico)[ -]?{_SECOND}",
    "ns": f"(?:n|nano)[ -]?{_SECOND}|nanos",
    "us": rf"(?:[uµμ]|\$?\\?mu\$?|mi[ck]ro)[ -]?{_SECOND}|micros",
    "ms": f"(?:m|milli)[ -]?{_SECOND}|millis",
    "s": _SECOND,
    "min": "mins?|minute[sn]?",
    "h": "h|hrs?|hours?|stunden?",
}
TIME_UNIT = f"(?i:{'|'.join(SPELLINGS.values())})"
# A small m is read only in mHz: mhz and msps could mean milli or mega.
RATE_UNIT = rf"mHz|[kKMG]?(?i:hz|hertz|sps|(?:1|s|sa|samples)?(?:/|\s?per\s){TIME_UNIT})"
RATE_PREFIXES = {"m": 1e-3, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
UNIT = f"{RATE_UNIT}|{TIME_UNIT}"
# The unit of a frequency, as in `Hz`, `rad/s`, `1/ms` or `s^-1`.
PER_TIME = r"[kmg]?h(?:ert)?z|(?:rad|1)[ ]?/[ ]?[mµμun]?s(?:ec)?|\b[mµμun]?s[\^{$(]*[-−⁻][1¹]"

UNIT_IN_HEADING = re.compile(
    rf"""(?: (?<![^\s_(\[{{</,.:"-])            # a word starts: t_ms,
           | (?<=[a-z])(?=[A-Z]\w)              # timeMs,
           | (?<=time)(?=\w\w) )                # or timems;
    (?<!\d\s) (?! (?<=/) \w+ [)\]] )            # but not as in 10 ms, or (m/s)
    ({TIME_UNIT})
    (?= [\s_]* (?: $ | [)\]}}>.;"] )            # and it ends the heading or a bracket,
      | [\s_]+ (?i: since | from | after | elapsed | rel | abs | time ))  # or qualifies a time""",
    re.VERBOSE,
)
# A line that starts by describing the times: `time in ms`, `column 1: t [us]`, `Units: ms, V`.
TIMES_DESCRIBED = re.compile(
    rf"""(?ix) \s* (?: col\w* \s* \d* \W+ )?
    (?: (?:t|time|zeit) (?: \s*[(\[/_]\s* | \s+in\s+ ) | units: \s* (?=\w+,) )
    ({TIME_UNIT}) \b
    (?! : | [ ] [^(\[]* [)\]] )  # not (h:mm) or (US Eastern)
    (?! \W* \d )  # a number after it makes it a setting, such as the record's length"""
)
# One that starts by describing a spectrum's axis: `freq in Hz, PSD`, `Units: 'Hz' 'V²/Hz'`.
FREQUENCIES_DESCRIBED = re.compile(
    rf"""(?ix) \s* (?: col\w* \s* \d* \W+ )?
    (?: (?:f|freq\w*|omega) (?: [\s(\[/_]+ | \s+in\s+ ) | units: \W* (?=[\w/]+\W+\w) )
    (?: {PER_TIME} ) \b
    (?! \W* \d )  # a number after it makes it a setting"""
)
UNIT_NAME = r"units?(?:_string|_label)?"
UNIT_SETTING = re.compile(  # Horizontal Units,s or dt_unit = ms; dt/units is an attribute of dt
    rf"""(?ix) (?<![a-z]) (?P<owner> [a-z][a-z_ -]{{0,30}}? /? ) {UNIT_NAME}
    (?= [\s:=,;|"]+ (?P<unit> [^,;|"\t\n]+ ))"""
)
AXIS_NAME = re.compile(r"(?i)(?<![a-z])(x|t|time|horizontal)[ _-]?(axis[ _])?$")
AXIS = "the axis"  # the key of the axis's unit, under whichever of those names it is stated

# Settings' names, in small letters and without spaces or underscores.
STEP = re.compile(
    r"dt|dx|delta[xt]|(x|wf)?increment|xspacing|[xt]incr?|t(ime)?(step|interval)"
    r"|sampl(e|ing)(interval|period)"
)
RATE = re.compile(r"fs|sr|srate|fsample|sampl(e|ing)(rate|freq|frequency)")
# In `dt,3,min,-5` or `dt = 3 min = 180 s`, min could be a unit or the name of the next setting.
# It is taken with what follows, as a unit that is not known, and so the setting is not used.
UNIT_OR_NAME = rf"(?:min|h)(?:[\s,;|]+[-+.]?\d\S*|\s*[:=]\s*[\d.]+\s*(?:{UNIT}))"
SETTING = re.compile(
    rf"""(?<![\w/.*-])
    # The last word of the setting before is no part of a short name: gain=3 dB dt=1, mode=AC fs=1.
    (?: (?: (?<=\d[ ]) | (?<==) ) \w+[ ]+ (?=\w\w\s*[:=]) )?
    (?P<name> [A-Za-z][A-Za-z_ ]{{0,30}}? )
    # A unit may come first: dt_ms, dt (ms), dt / ms, dtMs. But dt_min may be the least step.
    (?: (?: (?:[ ]in)? [ _(\[/]+ | (?<=[a-z])(?=[A-Z]\w) ) (?! (?<![(\[/]) (?<!in[ ]) (?i:min)\b )
        (?P<before>{UNIT}) [)\]]? )?
    [\s:=,;|"]+
    \+? (?P<value> (?> \d*[.,]?\d+ \.? (?:[eE][-+]?\d+)? ))
    (?:
        # A unit follows, perhaps in the next cell, unless it names the next setting: dt=1 h=2;
        (?: [ (\[#]* | [\s,;|"]+ (?!\w+\s*[:=]) | [\s,;|(\[#]+ (?: in\s+ | (?i:units?)\s*[:=]\s* ))
        (?P<after> {UNIT_OR_NAME} | (?! (?:min|h) \s*[:=]\s* [-+.]?\d ) (?:{UNIT}) ) (?![\w/])
        # or the cell ends, or another setting starts, and no lone word ends the line;
      | (?= ["\s]* (?: $ | [;|\t] | ,(?!\d) ) | \s+\w+\s*[:=] ) (?! [\s,;|]+ [^\W\d]+ \s*$ )
        # or something else follows.
      | (?= [\s,;|]* (?P<unknown> .{{1,20}} ))
    )""",
    re.VERBOSE,
)
LARGEST_VALUE = 1e99  # within this of 1, a step and its inverse are both ordinary numbers
MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # 1,000 is one or a thousand


@dataclass(frozen=True)
class Setting:
    """A time step that a file states, or else the `fault` that keeps it from being used.

    If the setting has a unit then `step` is `in_seconds`.
    """

    name: str
    step: float = 0.0
    in_seconds: bool = False
    fault: str = ""


def agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=AGREEMENT)


def time_unit(heading: str) -> str | None:
    """The unit of time in a heading such as `ms`, `Time (µs)`, `t / s` or `time_ns`."""
    plain = normalize("NFKC", heading[:LONGEST_LINE])  # full-width brackets become ordinary ones
    if found := UNIT_IN_HEADING.search(plain):
        return next(unit for unit in SPELLINGS if re.fullmatch(SPELLINGS[unit], found[1], re.I))
    return None


def _key(name: str) -> str:
    """A setting's name in small letters, without the marks that part its words."""
    return re.sub("[ _/]", "", name).lower()


def stated_units(lines: Iterable[str]) -> dict[str, str]:
    """The units that are settings of their own, by what they belong to. The first one counts."""
    units: dict[str, str] = {}
    for line in lines:
        for found in UNIT_SETTING.finditer(line[:LONGEST_LINE]):
            owner = AXIS if AXIS_NAME.search(found["owner"]) else _key(found["owner"])
            units.setdefault(owner, found["unit"].strip())
    return units


def names_a_step(name: str) -> bool:
    """Whether this is the name of a step or a rate, with no value in it."""
    return bool(SETTING.fullmatch(f"{name}=1") and stated_steps(f"{name}=1", {}))


def must_not_change(name: str) -> bool:
    """Whether a setting of this name fixes the step, so that joined runs must agree on it."""
    return names_a_step(name) or AXIS in stated_units([f"{name}=s"])


def stated_steps(line: str, units: dict[str, str], decimal: str = ".") -> list[Setting]:
    """The settings in one line that state a step or a rate.

    `units` are from `stated_units`, and serve a setting that has no unit beside it.
    """
    settings = []
    for found in SETTING.finditer(line[:LONGEST_LINE]):
        name = found["name"].strip()
        key = _key(name)
        is_rate = bool(RATE.fullmatch(key))
        # In small letters ts is a time stamp.
        if not (is_rate or STEP.fullmatch(key) or name == "Ts"):
            continue
        unit = found["after"] or found["unknown"] or found["before"] or units.get(key, "")
        axis_unit = units.get(AXIS, "")
        # An x axis in metres is that of dx or an increment, but says nothing about dt.
        if not (unit or is_rate) and (re.search("x|increment", key) or time_unit(axis_unit)):
            unit = axis_unit
        try:
            step = _step(found["value"], decimal, unit.strip(), is_rate)
            settings.append(Setting(name, step, bool(unit)))
        except ValueError as error:
            settings.append(Setting(name, fault=str(error)))
    return settings


def _step(written: str, decimal: str, unit: str, is_rate: bool) -> float:
    """The step that a value and its unit give. The error says why they give none."""
    doubtful = MAYBE_THOUSANDS.fullmatch(written)
    if doubtful and doubtful[1] != decimal:
        raise ValueError(f"the mark in {written} could separate decimals or thousands")
    value = float(written.replace(",", "."))
    if not 1 / LARGEST_VALUE < value < LARGEST_VALUE:
        raise ValueError(f"it is {written}")
    if unit and not re.fullmatch(RATE_UNIT if is_rate else TIME_UNIT, unit):
        needed = "rate needs a unit such as Hz or kS/s" if is_rate else "step needs a unit of time"
        raise ValueError(f"a {needed}, not {unit!r}")
    length = seconds(time_unit(unit))  # also of the time in a rate, such as samples/min
    if is_rate:
        return length / (value * RATE_PREFIXES.get(unit[:1], 1))
    return without_rounding_noise(value * length)
