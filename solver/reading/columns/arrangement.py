"""A table as it was found, and what each of its columns is for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from solver.problem.faults import shown
from solver.reading.files.text import Row
from solver.reading.systems.profile import UNKNOWN, System

SAMPLE_ROWS = 1000
DURATIONS = ("handle", "talk", "hold", "wrap_up", "duration")
TALK_ROLES = ("handle", "talk", "duration")
"""The durations that can stand for a handle time by themselves, best first."""
COUNTS = ("calls", "handled", "abandoned")
LATER_STAMPS = ("answered_at", "ended_at")
CALL_ROLES = (
    "id",
    "caller",
    "wait",
    "abandon_wait",
    "total",
    "outcome",
    "event",
    "leg",
    "other_leg",
    *LATER_STAMPS,
)
"""Only a log has these. A call's `total` time includes its wait, and its `duration` may."""


class RawTable:
    """Headings and rows. The first rows are also kept as a sample, to judge the columns by."""

    def __init__(self, headings: list[str], rows: Iterable[Row], header_row: int | None) -> None:
        rest = iter(rows)
        self.sample = list(islice(rest, SAMPLE_ROWS))
        self.rows = chain(self.sample, rest)
        self.headings = headings
        self.header_row = header_row

    def reshaped(self, rows: Iterable[Row], headings: list[str] | None = None) -> "RawTable":
        return RawTable(headings or self.headings, rows, self.header_row)

    def texts(self, index: int) -> list[str]:
        """The sample's cells in this column that are not empty."""
        return [text for _, cells in self.sample if (text := cell(cells, index))]


@dataclass
class Arrangement:
    layout: str
    rows: Iterator[Row]
    headings: list[str]
    """One for each column, empty where the file gives none."""
    columns: dict[str, int]
    """The column for each role: `date` (with or without the time), and any of `time`, `end`, `length`,
    `queue`, `channel`, `direction`, `zone`, `held` (calls), `heading` (of a grid's cell), `COUNTS`,
    `DURATIONS` and `CALL_ROLES`."""
    details: list[int] = field(default_factory=list)
    """Other columns that tell two rows of one interval apart, such as a language or a site. In a log without
    ids, those that the legs of a call share."""
    header_row: int | None = None
    stamps_are_ends: bool = False
    duration_includes_wait: bool = False
    system: System = UNKNOWN

    @property
    def one_row_a_call(self) -> bool:
        return self.layout in ("calls", "asterisk")

    @property
    def time_role(self) -> str:
        """The role of the column that has the time of day."""
        return "time" if "time" in self.columns else "date"

    def heading(self, role: str) -> str:
        return self.headings[self.columns[role]] if role in self.columns else ""

    def column_name(self, index: int) -> str:
        return f"column {shown(self.headings[index]) if self.headings[index] else index + 1}"

    def name_of(self, role: str) -> str:
        return self.column_name(self.columns[role])


def cell(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def mostly(truths: Iterable[object], share: float = 0.8) -> bool:
    """Whether there are any, and this share of them holds. Totals and bad cells must not hide a pattern."""
    found = [bool(each) for each in truths]
    return bool(found) and sum(found) >= share * len(found)
