"""What a stored notebook keeps of its outputs, and when a fresh run agrees with them.

Processors round differently, so the last digits of a result are not reproducible. A figure is
stored as the outline that ``book.show`` attaches to it, and compared within a tolerance. Text must
match word for word, but each number in it has that tolerance too, or may be the neighbour of the
stored one: however small an error is, it will somewhere turn 0.124999 into 0.125001.
"""

import copy
import re
from decimal import Decimal
from typing import Any

import numpy as np

Output = dict[str, Any]

# Far above what rounding does to a search's result, and a fifth of the 1% that must be noticed.
TOLERANCE = 2e-3
# Where a curve crosses zero only its rounding error is left. This is a share of the curve's size.
FLOOR = 1e-6
# The book rounds to two digits or more, so the first zero of 100 counts and the second may not.
FEWEST_DIGITS = 2

NUMBER = re.compile(
    r"(?P<sign>[-−]?)(?:10\^\{(?P<bare_power>-?\d+)\}"
    r"|(?P<digits>\d+(?:,\d{3}(?!\d))*(?:\.\d+)?)"
    r"(?:(?:e|\\times10\^\{)(?P<power>[-+]?\d+)\}?)?)"
)


def strip(output: Output) -> None:
    """Leave only what is compared: text, and a figure's outline."""
    if "data" in output:
        outline = _record(output).get("outline")
        output["data"].pop("image/png", None)
        output["metadata"] = {"noisespec": {"outline": outline}} if outline else {}


def reconciled(fresh: list[Output], stored: list[Output]) -> list[Output]:
    """The fresh outputs, made fit for an exact comparison with the stored ones.

    Text that agrees is replaced by the stored text. A figure that differs says so in its text.
    """
    fresh = copy.deepcopy(fresh)
    for new, old in zip(fresh, stored, strict=False):
        record = _record(new)
        if record.get("role") == "parameters":  # inputs, which no rounding touches
            continue
        new_texts = new.get("data", new)
        old_texts = old.get("data", old)
        for kind in {"text", "text/plain", "text/markdown"} & new_texts.keys() & old_texts.keys():
            if texts_agree(new_texts[kind], old_texts[kind]):
                new_texts[kind] = old_texts[kind]
        if "outline" in record:
            for difference in outline_differences(record["outline"], _record(old).get("outline")):
                new_texts["text/plain"] += f"\n{difference}"
    return fresh


def _record(output: Output) -> dict[str, Any]:
    return output.get("metadata", {}).get("noisespec", {})


def outline_differences(fresh: dict[str, Any], stored: dict[str, Any] | None) -> list[str]:
    """One line for each curve that has moved, appeared or gone."""
    if not stored or stored["format"] != fresh["format"]:
        return ["The stored figure has no outline in today's format; run: make refresh"]
    differences = []
    for name in fresh["curves"] | stored["curves"]:
        new = fresh["curves"].get(name)
        old = stored["curves"].get(name)
        if not (new and old and _curves_agree(new, old)):
            differences.append(f"Curve {name} was {old} and is now {new}")
    return differences


def _curves_agree(fresh: str, stored: str) -> bool:
    new = np.array(fresh.split(), float)
    old = np.array(stored.split(), float)
    size = old[0]  # the root mean square
    return np.allclose(new, old, rtol=TOLERANCE, atol=FLOOR * size)


def texts_agree(fresh: str, stored: str) -> bool:
    """Whether the words are the same, and each number is within rounding of the stored one."""
    if _words(fresh) != _words(stored):
        return False
    pairs = zip(NUMBER.finditer(fresh), NUMBER.finditer(stored), strict=True)
    return all(_numbers_agree(new, old) for new, old in pairs)


def _words(text: str) -> list[list[str]]:
    """What lies between the numbers. A number's length moves spaces, and its size dollar signs."""
    between = NUMBER.split(text)[:: NUMBER.groups + 1]
    return [part.replace("$", "").split() for part in between]


def _numbers_agree(fresh: re.Match[str], stored: re.Match[str]) -> bool:
    new, new_step = _value_and_step(fresh)
    old, old_step = _value_and_step(stored)
    return abs(new - old) <= max(min(new_step, old_step), Decimal(TOLERANCE) * abs(old))


def _value_and_step(number: re.Match[str]) -> tuple[Decimal, Decimal]:
    """A printed number, and the worth of its last significant digit."""
    digits = (number["digits"] or "1").replace(",", "")
    power = int(number["power"] or number["bare_power"] or 0)
    whole, _, decimals = digits.partition(".")
    if decimals:
        last_place = -len(decimals)
    else:
        padding = whole[FEWEST_DIGITS:]
        last_place = len(padding) - len(padding.rstrip("0"))
    value = Decimal(digits).scaleb(power)
    return -value if number["sign"] else value, Decimal(1).scaleb(power + last_place)
