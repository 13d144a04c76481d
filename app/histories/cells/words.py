"""Reduces text to plain words, so that case, accents and punctuation make no difference."""

import re
import unicodedata

_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "Ø": " avg "})


def words(text: str) -> list[str]:
    """`AvgHandleTime (s)` gives avg, handle, time and s."""
    plain = unicodedata.normalize("NFKD", text[:200].translate(_LETTERS))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    return re.findall(r"[^\W\d_]+|[0-9]+|%", plain.casefold())


def phrase(text: str) -> str:
    return " ".join(words(text))
