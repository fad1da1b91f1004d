"""What people write about time: units in headings, and settings such as `Sample rate: 2 kHz`.

Each is found by a regular expression, in one line or heading at a time, so that what stands
around it cannot change its meaning. A setting that is in doubt is kept with the reason, which
the user is told; it is never guessed at.
"""

import re
from dataclasses import dataclass
from unicodedata import normalize

from ..units import SECONDS

LONGEST_LINE = 2000  # characters searched: settings are short, and the patterns slow on long lines

_SECOND = r"(?:s|secs?|seconde?s?|sek|sekunden?|segundos?)"
SPELLINGS = {
    "ps": f"(?:p|pico)[ -]?{_SECOND}",
    "ns": f"(?:n|nano)[ -]?{_SECOND}|nanos",
    "us": rf"(?:[uµμ]|\\?mu|mi[ck]ro)[ -]?{_SECOND}|micros",
    "ms": f"(?:m|milli)[ -]?{_SECOND}|millis",
    "s": _SECOND,
    "min": "mins?|minute[sn]?",
    "h": "h|hrs?|hours?|stunden?",
}
TIME_UNIT = f"(?i:{'|'.join(SPELLINGS.values())})"
# A small m is read only in mHz: mhz and msps could mean milli or mega.
RATE_UNIT = r"mHz|1/s|[kKMG]?(?i:hz|hertz|sps|(?:s|sa|samples)(?:/|\sper\s)s(?:ec|econd)?)"
RATE_PREFIXES = {"m": 1e-3, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
UNIT = f"{RATE_UNIT}|{TIME_UNIT}"

UNIT_IN_HEADING = re.compile(
    rf"""(?: (?<![^\s_(\[{{</,.:"-]) | (?<=[a-z])(?=[A-Z][a-z]) )  # a word starts: t_ms, timeMs
    (?<!\d\s) (?! (?<=/) \w+ [)\]] )                            # but not as in 10 ms, or (m/s)
    ({TIME_UNIT})
    (?= [\s_]* (?: $ | [)\]}}>."] | since | from | after | elapsed ))""",
    re.VERBOSE,
)
UNIT_SETTING = re.compile(
    r"""(?ix) (?<![a-z]) (?:x|t|time|horizontal) [ _-]? (?:axis[ _])? units? (?:_string)?
    [\s:=,;|"]+ ([^,;|"\t\n]+)"""
)

# Settings' names, in small letters and without spaces or underscores.
STEP = re.compile(
    r"dt|dx|delta[xt]|(x|wf)?increment|xspacing|[xt]incr?|t(ime)?(step|interval)"
    r"|sampl(e|ing)(interval|period)"
)
RATE = re.compile(r"fs|sr|srate|fsample|sampl(e|ing)(rate|freq|frequency)")
SETTING = re.compile(
    rf"""(?<![\w/.*-])
    # The last word of the setting before is no part of a short name: gain=3 dB dt=1, mode=AC fs=1.
    (?: (?: (?<=\d[ ]) | (?<==) ) \w+[ ]+ (?=\w\w\s*[:=]) )?
    (?P<name> [A-Za-z][A-Za-z_ ]{{0,30}}? )
    (?: (?:[ ]in)? [ _(\[/]+ (?P<before>{UNIT}) [)\]]? )?  # dt_ms, dt (ms), dt / ms
    [\s:=,;|"]+
    \+? (?P<value> (?> \d*[.,]?\d+ \.? (?:[eE][-+]?\d+)? ))
    (?:
        # A unit follows, perhaps in the next cell unless it is the name of the next setting;
        (?: [ (\[#]* | [\s,;|"]+ (?!\w+\s*[:=]) ) (?P<after>{UNIT}) (?![\w/])
        # or the cell ends, or another setting starts, and no lone word ends the line;
      | (?= ["\s]* (?: $ | [;|\t] | ,(?!\d) ) | \s+\w+\s*[:=] ) (?! [\s,;|]+ [^\W\d]+ \s*$ )
        # or something else follows.
      | (?= [\s,;|]* (?P<unknown> .{{1,20}} ))
    )""",
    re.VERBOSE,
)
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


def time_unit(heading: str) -> str | None:
    """The unit of time in a heading such as `ms`, `Time (µs)`, `t / s` or `time_ns`."""
    plain = normalize("NFKC", heading[:LONGEST_LINE])  # full-width brackets become ordinary ones
    if found := UNIT_IN_HEADING.search(plain):
        return next(unit for unit in SPELLINGS if re.fullmatch(SPELLINGS[unit], found[1], re.I))
    return None


def stated_unit(lines: list[str]) -> str:
    """The x axis's unit as the first setting such as `Horizontal Units,s` writes it, if any."""
    found = (UNIT_SETTING.search(line[:LONGEST_LINE]) for line in lines)
    return next((match[1].strip() for match in found if match), "")


def names_a_step(name: str) -> bool:
    """Whether this is the name of a step or a rate, with no value in it."""
    return bool(SETTING.fullmatch(f"{name}=1") and stated_steps(f"{name}=1"))


def stated_steps(line: str, decimal: str = ".", axis_unit: str = "") -> list[Setting]:
    """The settings in one line that state a step or a rate.

    `axis_unit` is from `stated_unit`, and serves a step that has no unit of its own.
    """
    settings = []
    for found in SETTING.finditer(line[:LONGEST_LINE]):
        name = found["name"].strip()
        key = re.sub("[ _]", "", name).lower()
        unit = found["after"] or found["unknown"] or found["before"] or ""
        is_rate = bool(RATE.fullmatch(key))
        # In small letters ts is a time stamp.
        if not (is_rate or STEP.fullmatch(key) or name == "Ts"):
            continue
        # An x axis in metres says nothing about a step that is called dt.
        if not (unit or is_rate) and ("x" in key or time_unit(axis_unit)):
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
    if not 1e-99 < value < 1e99:  # so that the step and its inverse are both ordinary numbers
        raise ValueError(f"it is {written}")
    if is_rate:
        if unit and not re.fullmatch(RATE_UNIT, unit):
            raise ValueError(f"a rate needs a unit such as Hz or kS/s, not {unit!r}")
        return 1 / (value * RATE_PREFIXES.get(unit[:1], 1))
    known = time_unit(unit) if re.fullmatch(TIME_UNIT, unit) else None
    # After a number, min and h may as well begin the next setting.
    if unit and known in (None, "min", "h"):
        raise ValueError(f"a step needs a unit from ps to s, not {unit!r}")
    return float(f"{value * SECONDS[known or 's']:.15g}")  # 15 digits drop the product's rounding
