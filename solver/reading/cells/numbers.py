"""Numbers with either decimal mark, and durations such as 5:06, 00:05:06 and 5m 6s."""

import math
import re
import unicodedata

from solver.reading.options import DecimalMark

NOT_KNOWN = {"", "-", "--", "–", "—", "?", "n/a", "n.a.", "na", "nan", "null", "none", "nil", "\\n", "k.a."}
SECONDS_IN = {"milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
MARKS: tuple[DecimalMark, ...] = ("point", "comma")

_SPELLINGS = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.(\d*))?([eE][+-]?\d\d?)?", re.ASCII),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d*))?([eE][+-]?\d\d?)?", re.ASCII),
}
_CLOCKED = re.compile(r"(?:(\d{1,6})?:)??(\d{1,6})?:([0-5]\d(?:[.,]\d{1,9})?)", re.ASCII)
_PART = r"(\d{1,12}(?:[.,]\d{1,9})?) ?(ms|d|h|m|s)(?:ays?|ours?|rs?|inutes?|ins?|econds?|ecs?|ek)?\.? ?"
_SECONDS_OF = {"ms": 0.001, "s": 1, "m": 60, "h": 3600, "d": 86_400}


def is_not_known(text: str) -> bool:
    """Empty, a word for nothing, or a spreadsheet's error such as #DIV/0!."""
    return text.lower() in NOT_KNOWN or bool(re.fullmatch(r"#[A-Z/0]+[!?]?", text))


def number_readings(text: str) -> dict[DecimalMark, float]:
    """The value under each decimal mark that gives one. A negative number has none."""
    if len(text) > 30 or not any(map(str.isdigit, text)):
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(MARKS, float(text))
    text = unicodedata.normalize("NFKC", text).lstrip("+'")
    found = {}
    for mark in MARKS:
        parts = _SPELLINGS[mark].fullmatch(text)
        # A number with an exponent has no thousands marks.
        if parts and (parts[1] or parts[2]) and (parts[1].isdigit() or not parts[3]):
            found[mark] = float(f"{re.sub('[^0-9]', '', parts[1])}.{parts[2] or 0}{parts[3] or ''}")
    return found


def spelt_duration(text: str, two_parts_are_hours: bool = False) -> float | None:
    """Seconds, if the text shows its own unit."""
    if len(text) > 40:
        return None
    text = unicodedata.normalize("NFKC", text).lower()
    if parts := _CLOCKED.fullmatch(text):
        seconds = int(parts[1] or 0) * 3600 + int(parts[2] or 0) * 60 + float(parts[3].replace(",", "."))
        return seconds * 60 if two_parts_are_hours and text.count(":") == 1 else seconds
    text = re.sub(r"^p(\d+d)?t", r"\1", text)  # ISO 8601
    if not re.fullmatch(f"(?:{_PART})+", text):
        return None
    return sum(float(size.replace(",", ".")) * _SECONDS_OF[unit] for size, unit in re.findall(_PART, text))


def as_whole(text: str) -> str:
    """Programs that hold every number as a fraction write 900 as 900.0."""
    return text[:-2] if text[-2:] in (".0", ",0") and text[:-2].isdigit() else text


def amount_of(text: str) -> float:
    """A number that can be read in one way only, or a duration in seconds. NaN for anything else."""
    values = set(number_readings(text).values())
    if values:
        return values.pop() if len(values) == 1 else math.nan
    seconds = spelt_duration(text)
    return math.nan if seconds is None else seconds


def is_number(text: str) -> bool:
    return bool(number_readings(text.lstrip("-").rstrip("% "))) or spelt_duration(text) is not None
