"""What a column holds, judged from the first rows."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.reading.cells.numbers import amount_of, is_not_known, is_number
from solver.reading.cells.stamps import DAY, kind_of, split_stamp
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import DURATIONS, SAMPLE_ROWS, RawTable, cell
from solver.reading.columns.vocabulary import DATE, END, KEY, LATER, START, TIME, mentions
from solver.reading.counts.interval_counts import Real

CELLS_JUDGED = 60


@dataclass(eq=False)
class ColumnSample:
    index: int
    heading: str
    cells: list[str]
    """One for each row of the sample."""
    texts: list[str]
    """The cells that hold something."""
    kind: str | None
    """`stamp`, `date`, `time`, `number` or `text`; None for an empty column."""
    measure: str | None
    names_a_time: bool

    @cached_property
    def amounts(self) -> Real:
        """For each row, its number or its duration in seconds; NaN for anything else."""
        return np.array([amount_of(text) for text in self.cells], float)

    @cached_property
    def seconds(self) -> Real:
        """For each row, its time of day; NaN if it has none. Systems write midnight for none, too."""
        clocks = (split_stamp(text)[1] for text in self.cells)
        return np.array([clock.second if clock and clock.second else np.nan for clock in clocks], float)

    def seconds_after(self, earlier: "ColumnSample") -> Real:
        """For each row, how long after the other column's time this one is, or before if negative."""
        return (self.seconds - earlier.seconds + DAY / 2) % DAY - DAY / 2


Roles = dict[str, ColumnSample]


def sample_columns(table: RawTable) -> list[ColumnSample]:
    return [
        _sampled(index, heading, [cell(cells, index) for _, cells in table.sample])
        for index, heading in enumerate(table.headings)
    ]


def _sampled(index: int, heading: str, cells: list[str]) -> ColumnSample:
    texts = [text for text in cells if not is_not_known(text)]
    measure = vocabulary.measure_of(heading)
    worded_as_time = any(mentions(pattern, heading) for pattern in (DATE, TIME, START, END))
    worded_as_time &= not mentions(KEY, heading)
    may_be_unix_time = not heading or mentions(LATER, heading)
    kind = _kind(texts, worded_as_time and not measure, may_be_unix_time)
    if kind is None and len(cells) > SAMPLE_ROWS * 0.9:  # Its values may begin further down.
        named = vocabulary.label_of(heading) in ("queue", "channel", "direction")
        kind = "number" if measure else "text" if named else None
    # "Received" may head a time of day, and so may "Talk start".
    is_a_moment = measure not in DURATIONS or mentions(START, heading) or mentions(END, heading)
    if kind == "stamp" or (kind == "time" and is_a_moment):
        measure = None
    names_a_time = worded_as_time and not measure
    if kind == "date" and vocabulary.label_of(heading) and not names_a_time:
        kind = "text"  # A queue may well be called "May 2026 offer 1".
    return ColumnSample(index, heading, cells, texts, kind, measure, names_a_time)


def _kind(texts: list[str], numbers_are_times: bool, may_be_unix_time: bool) -> str | None:
    kinds = Counter(
        kind_of(text, numbers_are_times or (may_be_unix_time and len(text) > 7))
        or ("number" if is_number(text) else "text")
        for text in texts[:: len(texts) // CELLS_JUDGED + 1]
    )
    if kinds["stamp"]:  # Midnight is often written as the bare date.
        kinds["stamp"] += kinds.pop("date", 0)
    kinds["text"] //= 2  # Subtotals and bad cells must not hide what the column is for.
    return max(kinds, key=lambda each: (kinds[each], each != "text")) if texts else None
