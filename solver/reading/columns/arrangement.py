"""What a layout hands on: rows, and which of their cells to read."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from solver.problem.faults import shown
from solver.reading.files.text import Row

SAMPLE_ROWS = 1000
DURATIONS = ("handle", "talk", "hold", "wrap_up", "duration")
COUNTS = ("calls", "handled", "abandoned")


@dataclass
class Arrangement:
    layout: str
    rows: Iterator[Row]
    headings: list[str]
    """One for each column, empty where the file gives none."""
    columns: dict[str, int]
    """The column for each role: `date` (with or without the time), and any of `time`, `end`, `length`,
    `queue`, `channel`, `direction`, `zone`, `id`, `heading` (of a grid's cell), `COUNTS` and `DURATIONS`."""
    details: list[int] = field(default_factory=list)
    """Other columns that tell two rows of one interval apart, such as a language or a site."""
    header_row: int | None = None
    stamps_are_ends: bool = False

    @property
    def one_row_a_call(self) -> bool:
        return self.layout in ("calls", "asterisk")

    def heading(self, role: str) -> str:
        return self.headings[self.columns[role]] if role in self.columns else ""

    def column_name(self, index: int) -> str:
        return f"column {shown(self.headings[index]) if self.headings[index] else index + 1}"


def cell(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""
