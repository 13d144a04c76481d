"""What a column holds, judged from the first rows."""

from collections import Counter
from dataclasses import dataclass

from solver.reading.cells.numbers import is_not_known, is_number
from solver.reading.cells.stamps import kind_of
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import SAMPLE_ROWS, cell
from solver.reading.files.text import Row

CELLS_JUDGED = 60


@dataclass
class ColumnSample:
    index: int
    heading: str
    texts: list[str]
    """The sample's cells that hold something."""
    kind: str | None
    """`stamp`, `date`, `time`, `figure` or `text`; None for an empty column."""
    measure: str | None
    names_a_time: bool


def profile(index: int, heading: str, sample: list[Row]) -> ColumnSample:
    texts = [text for _, cells in sample if not is_not_known(text := cell(cells, index))]
    measure = vocabulary.measure_of(heading)
    patterns = (vocabulary.DATE, vocabulary.TIME, vocabulary.START, vocabulary.END)
    names_a_time = not measure and any(vocabulary.mentions(pattern, heading) for pattern in patterns)
    names_a_time &= not vocabulary.mentions(vocabulary.KEY, heading)
    kinds = Counter(
        kind_of(text, names_a_time or (not heading and len(text) > 7))
        or ("number" if is_number(text) else "text")
        for text in texts[:: len(texts) // CELLS_JUDGED + 1]
    )
    if kinds["stamp"]:  # Midnight is often written as the bare date.
        kinds["stamp"] += kinds.pop("date", 0)
    kinds["text"] //= 2  # Subtotals and bad cells must not hide what the column is for.
    kind = max(kinds, key=lambda each: (kinds[each], each != "text")) if texts else None
    if kind is None and len(sample) > SAMPLE_ROWS * 0.9:  # Its values may begin further down.
        named = vocabulary.label_of(heading) in ("queue", "channel", "direction")
        kind = "number" if measure else "text" if named else None
    if kind == "date" and vocabulary.label_of(heading) and not names_a_time:
        kind = "text"  # A queue may well be called "May 2026 offer 1".
    return ColumnSample(index, heading, texts, kind, measure, names_a_time)
