"""Reduces text to plain words, so that case, accents and punctuation make no difference."""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "Ø": " avg "})
# Databases write headings such as INCOMINGCONTACTVOLUME, which only a list of words can take apart.
_JOINED = re.compile(
    "abandoned|acw|after|agent|answered|arrival|average|avg|begin|calls|call|channel|contacts|contact|count|"
    "date|direction|duration|end|entered|handled|handle|handling|hold|id|inbound|incoming|interactions|"
    "interaction|interval|local|media|minutes|ms|name|number|num|offered|outbound|queued|queue|received|"
    "seconds|secs|sec|skill|stamp|start|talk|time|total|type|up|utc|volume|wait|work|wrap"
)
_WHOLE = re.compile(f"(?:{_JOINED.pattern})+")


def words(text: str) -> list[str]:
    """`AvgHandleTime (s)` gives avg, handle, time and s."""
    plain = unicodedata.normalize("NFKD", text[:200].translate(_LETTERS))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    return [part for word in re.findall(r"[^\W\d_]+|[0-9]+|%", plain.casefold()) for part in _apart(word)]


def _apart(word: str) -> list[str]:
    if len(word) > 50 or not _WHOLE.fullmatch(word):
        return [word]
    # The longest first part that leaves whole words: "handled" in HANDLEDCALLS, "handle" in HANDLEDURATION.
    for cut in range(len(word) - 1, 0, -1):
        if _JOINED.fullmatch(word[:cut]) and _WHOLE.fullmatch(word[cut:]):
            return [word[:cut], *_apart(word[cut:])]
    return [word]


def phrase(text: str) -> str:
    return _phrase(text[:200])


@lru_cache(maxsize=2**12)
def _phrase(text: str) -> str:
    return " ".join(words(text))
