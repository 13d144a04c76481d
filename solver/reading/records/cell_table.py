"""Collects the needed cells. Each distinct text is kept once, so that a million rows take little room."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.problem.faults import shown
from solver.reading.cells.numbers import is_not_known, is_number
from solver.reading.cells.stamps import kind_of, split_stamp
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import COUNTS, Arrangement
from solver.reading.counts.interval_counts import Whole
from solver.reading.findings import Findings, UnreadableError, rows_named
from solver.reading.limits import read_limits

ABSENT = -(2**20)
"""Stands for a time or an offset that a row does not give."""


@dataclass
class Column:
    texts: list[str]
    codes: NDArray[np.int32]
    """For each row, the index of its text."""

    def spread(self, values: Sequence[Any], dtype: Any = None) -> NDArray[Any]:
        """From a value for each text to a value for each row."""
        return np.array(values, dtype)[self.codes]


@dataclass
class Table:
    arrangement: Arrangement
    numbers: Whole
    columns: dict[str, Column]
    """By role. That of `date` holds no times of day: those are in `clocks`."""
    clocks: NDArray[np.int32]
    """For each row, the fields of a `Clock`."""
    fingerprints: Whole
    """A hash of each whole row."""
    identities: Whole
    """A hash of each row's call id, or else of its detail columns; 0 if it has none."""
    totals: list[str] = field(default_factory=list)
    """The counts in the total rows."""

    def text(self, role: str, row: int) -> str:
        return str(self.columns[role].texts[self.columns[role].codes[row]])

    def bad_cell(self, role: str, row: int, fault: str) -> UnreadableError:
        name = self.arrangement.column_name(self.arrangement.columns[role])
        if role == "calls" and "heading" in self.columns:
            name = f"column {shown(self.text('heading', row))}"
        text = self.text(role, row)
        value = shown(text) if text else "an empty cell"
        return UnreadableError(f"Row {self.numbers[row]}, {name}: {value} {fault}")

    def bad_text(self, role: str, code: int, fault: str) -> UnreadableError:
        return self.bad_cell(role, int(np.argmax(self.columns[role].codes == code)), fault)


class _Codes(dict[str, int]):
    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def collect(arrangement: Arrangement, findings: Findings) -> Table:
    most, width = read_limits().max_records, len(arrangement.headings)
    date_at, time_at = arrangement.columns["date"], arrangement.columns.get("time")
    identifying = [arrangement.columns["id"]] if "id" in arrangement.columns else arrangement.details
    kept = {role: (_Codes(), array("i")) for role in arrangement.columns if role != "id"}
    plain = [
        (arrangement.columns[role], seen, codes.append)
        for role, (seen, codes) in kept.items()
        if role != "date"
    ]
    dates, date_codes = kept["date"]
    numbers, fingerprints, identities, clocks = array("q"), array("q"), array("q"), array("i")
    aside, spaced = _Aside(arrangement), findings.read_as.get("separator") == "space"
    for number, cells in arrangement.rows:
        if len(cells) != width:
            cells = _fitted(number, cells, arrangement, spaced)
        date, clock = split_stamp(cells[date_at])
        usual = _is_date(date) and (clock if time_at is None else cells[time_at][:1].isdigit())
        if not usual and aside.takes(number, cells):
            continue
        if not usual and time_at is not None and not cells[time_at] and not any(map(str.isdigit, date)):
            date = ""  # It may be a total in another language. Its count will tell.
        if len(numbers) == most:
            raise UnreadableError(
                f"The file has more than {most:,} records. Export fewer days, "
                "or raise SHIFTCAST_HISTORY_MAX_RECORDS."
            )
        numbers.append(number)
        date_codes.append(dates[date])
        second, offset, length = clock or (ABSENT, None, 0)
        clocks.extend((second, ABSENT if offset is None else offset, length))
        for index, seen, append in plain:
            append(seen[cells[index]])
        fingerprints.append(hash(tuple(cells)))
        identities.append(hash("\n".join([cells[index] for index in identifying])))
    aside.report(findings)
    if not numbers:
        raise UnreadableError("The table has no rows of calls. Check the export, or name the `date_column`.")
    return Table(
        arrangement,
        np.asarray(numbers),
        {role: Column(list(seen), np.asarray(codes)) for role, (seen, codes) in kept.items()},
        np.asarray(clocks).reshape(-1, 3),
        np.asarray(fingerprints),
        np.asarray(identities),
        aside.totals,
    )


def _fitted(number: int, cells: list[str], arrangement: Arrangement, spaced: bool) -> list[str]:
    width = len(arrangement.headings)
    if any(cells[width:]) and any(kind_of(text, numbers_too=True) for text in cells):
        raise UnreadableError(
            f"Row {number}, column {width + 1}: the row has more cells than the {width} of the table. "
            "Put quotation marks around any cell that holds the separator."
        )
    if spaced and any(arrangement.headings[len(cells) :]) and any(map(kind_of, cells)):
        raise UnreadableError(
            f"Row {number} has {len(cells)} cells under {width} headings, and spaces do not show which is "
            "which. Save the file with commas, semicolons or tabs."
        )
    return cells[:width] + [""] * (width - len(cells))


@lru_cache(maxsize=2**13)
def _is_date(text: str) -> bool:
    return kind_of(text, numbers_too=True) == "date" and not vocabulary.mentions(vocabulary.TOTAL_ROW, text)


class _Aside:
    """Takes the rows that are not records: totals, notes and repeated headings."""

    def __init__(self, arrangement: Arrangement) -> None:
        self.arrangement = plan
        self.total_rows: dict[int, None] = {}
        self.other_rows: dict[int, None] = {}
        self.unqueued_rows: list[int] = []
        self.totals: list[str] = []
        self.may_not_queue = arrangement.layout == "calls" and vocabulary.mentions(
            vocabulary.ENQUEUED, arrangement.heading("date")
        )

    def takes(self, number: int, cells: list[str]) -> bool:
        columns = self.arrangement.columns
        when = [cells[columns[role]] for role in ("date", "time") if role in columns]
        counts = [cells[columns[role]] for role in COUNTS if role in columns]
        grid = "heading" in columns
        is_total = any(vocabulary.mentions(vocabulary.TOTAL_ROW, text) for text in when)
        if is_total or (
            not all(when) and any(vocabulary.is_word(vocabulary.TOTAL_ROW, each) for each in cells)
        ):
            self.total_rows[number] = None
            self.totals += counts[:1]
        elif self.may_not_queue and not any(when) and any(map(kind_of, cells)):
            self.unqueued_rows.append(number)
        elif self._is_reordered_header(cells):
            raise UnreadableError(f"Row {number} heads the columns in another order. Upload the parts apart.")
        elif self._is_note(cells, when, counts, grid):
            self.other_rows[number] = None
        else:
            return False
        return True

    def _is_reordered_header(self, cells: list[str]) -> bool:
        return cells != self.arrangement.headings and sorted(cells) == sorted(self.arrangement.headings)

    def _is_note(self, cells: list[str], when: list[str], counts: list[str], grid: bool) -> bool:
        if grid:
            return is_not_known(counts[0]) or counts[0] == cells[self.arrangement.columns["heading"]]
        if not any(letter.isdigit() for text in cells for letter in text):
            return True
        if [text.casefold() for text in cells] == [text.casefold() for text in self.arrangement.headings]:
            return True
        # Such as "Page 1 of 3" or "Printed,2026-03-21": words first, and at most one cell after them.
        filled = sum(map(bool, cells))
        worded = (
            bool(cells[0])
            and not re.match("[0-9]+(?![0-9]| [A-Za-z]{4})", cells[0])
            and not kind_of(cells[0])
        )
        return worded and (filled == 1 or filled == 2 < len(cells)) and not any(map(_is_count, counts))

    def report(self, findings: Findings) -> None:
        if self.total_rows:
            findings.warn("total_rows", f"Totals and averages were left out: {rows_named(self.total_rows)}.")
        if self.unqueued_rows:
            rows = rows_named(self.unqueued_rows)
            findings.warn("never_queued", f"Calls that never entered a queue were left out: {rows}.")
        if self.other_rows:
            findings.warn("other_rows", f"Notes and headings were left out: {rows_named(self.other_rows)}.")


def _is_count(text: str) -> bool:
    return is_number(text) and not kind_of(text)
