"""Collects the needed cells. Each distinct text is kept once, so that a million rows take little room."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.problem.faults import shown
from solver.reading.cells.stamps import Clock, StampSplitter, kind_of, times_of_day
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import LATER_STAMPS, Arrangement
from solver.reading.counts.interval_counts import Mask, Whole
from solver.reading.findings import Findings, UnreadableError
from solver.reading.limits import check_records, read_limits
from solver.reading.options import ReadOptions
from solver.reading.records.aside import Aside

ABSENT = -(2**20)
"""Stands for a time or an offset that a row does not give."""
ROWS_SHOWN = 20
UNCODED = ("id", "caller", "other_leg", *LATER_STAMPS)
"""These differ from row to row, so their texts are not kept."""


class BadRowsError(UnreadableError):
    """Some rows cannot be read, and the others might be without them."""

    def __init__(self, fault: str, rows: Mask) -> None:
        super().__init__(fault)
        self.rows = rows


@dataclass
class Column:
    texts: list[str]
    codes: NDArray[np.int32]
    """For each row, the index of its text."""

    @cached_property
    def clocks(self) -> list[Clock | None]:
        """For each text, if they are times of day."""
        return times_of_day(self.texts)

    def spread(self, values: Sequence[Any], dtype: Any = None) -> NDArray[Any]:
        """From a value for each text to a value for each row."""
        return np.array(values, dtype)[self.codes]

    def only(self, rows: Mask) -> "Column":
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column([self.texts[code] for code in used], codes.astype(np.int32))


@dataclass
class Table:
    arrangement: Arrangement
    numbers: Whole
    columns: dict[str, Column]
    """By role. That of `date` holds no times of day: those are in `clocks`."""
    clocks: NDArray[np.int32]
    """For each row, the fields of a `Clock`."""
    later: dict[str, NDArray[np.int32]]
    """For each of the `LATER_STAMPS`, each row's second of the day, or `ABSENT`."""
    fingerprints: Whole
    """A hash of each whole row."""
    identities: Whole
    """A hash of each row's call id, or else of its caller or its detail columns; 0 if it has none."""
    other_legs: Whole
    """A hash of the id that each row names as its call's other leg. Empty if no column does."""
    totals: list[str]
    """The counts in the total rows."""
    first_rows: list[tuple[int, dict[str, str]]]
    """The numbers of the first rows, and their cells by role."""

    def text(self, role: str, row: int) -> str:
        return str(self.columns[role].texts[self.columns[role].codes[row]])

    def fault(self, role: str, row: int, fault: str) -> str:
        name = self.arrangement.name_of(role)
        if role == "calls" and "heading" in self.columns:
            name = f"column {shown(self.text('heading', row))}"
        text = self.text(role, row)
        return f"Row {self.numbers[row]}, {name}: {shown(text) if text else 'an empty cell'} {fault}"

    def bad_rows(self, role: str, rows: Mask, fault: str) -> BadRowsError:
        return BadRowsError(self.fault(role, int(np.argmax(rows)), fault), rows)

    def refuse_texts(self, role: str, bad: Sequence[bool], fault: str) -> None:
        """`bad` has a flag for each of the column's texts."""
        if any(bad):
            raise self.bad_rows(role, self.columns[role].spread(bad, bool), fault)

    def unclear_text(self, role: str, code: int, fault: str) -> UnreadableError:
        """For a cell that is sound, but needs an option."""
        return UnreadableError(self.fault(role, int(np.argmax(self.columns[role].codes == code)), fault))

    def only(self, rows: Mask) -> "Table":
        return replace(
            self,
            numbers=self.numbers[rows],
            columns={role: column.only(rows) for role, column in self.columns.items()},
            clocks=self.clocks[rows],
            later={role: seconds[rows] for role, seconds in self.later.items()},
            fingerprints=self.fingerprints[rows],
            identities=self.identities[rows],
            other_legs=self.other_legs[rows] if len(self.other_legs) else self.other_legs,
        )


class _Codes(dict[str, int]):
    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def collect(arrangement: Arrangement, options: ReadOptions, findings: Findings) -> Table:
    roles, width, most = arrangement.columns, len(arrangement.headings), read_limits().max_records
    date_at, time_at = roles["date"], roles.get("time")
    identifying = [roles[role] for role in ("id", "caller") if role in roles][:1] or arrangement.details
    identity_of = itemgetter(*identifying) if identifying else lambda _: ""
    coded = {role: (_Codes(), array("i")) for role in roles if role not in UNCODED}
    plain = [(roles[role], seen, codes.append) for role, (seen, codes) in coded.items() if role != "date"]
    dates, date_codes = coded["date"]
    later = {role: array("i") for role in LATER_STAMPS if role in roles}
    stamped = [(roles[role], seconds.append) for role, seconds in later.items()]
    numbers, fingerprints, identities, clocks = array("q"), array("q"), array("q"), array("i")
    other_leg_at, other_legs = roles.get("other_leg"), array("q")
    first_rows = []
    aside, split = Aside(arrangement), StampSplitter().split
    for number, cells in arrangement.rows:
        if len(cells) != width:
            if fault := _misfit(number, cells, arrangement, findings):
                findings.skip_or_refuse([number], fault, options)
                continue
            cells = cells[:width] + [""] * (width - len(cells))
        date, clock = split(cells[date_at])
        usual = _is_date(date) and (clock if time_at is None else cells[time_at][:1].isdigit())
        if not usual and aside.takes(number, cells):
            continue
        if not usual and time_at is not None and not cells[time_at] and not any(map(str.isdigit, date)):
            date = ""  # It may be a total in another language. Its count will tell.
        numbers.append(number)
        if len(numbers) <= ROWS_SHOWN:
            first_rows.append((number, {role: cells[index][:200] for role, index in roles.items()}))
        if len(numbers) > most:
            check_records(len(numbers))
        date_codes.append(dates[date])
        second, offset, length = clock or (ABSENT, None, 0)
        clocks.fromlist([second, ABSENT if offset is None else offset, length])
        for index, seen, append in plain:
            append(seen[cells[index]])
        for index, append in stamped:
            # Systems write midnight for a time that never came.
            clock = split(cells[index])[1]
            append(clock.second if clock and clock.second else ABSENT)
        fingerprints.append(hash(tuple(cells)))
        identities.append(hash(identity_of(cells)))
        if other_leg_at is not None:
            other_legs.append(hash(cells[other_leg_at]))
    aside.report(len(numbers), findings)
    if not numbers:
        raise UnreadableError("The table has no rows of calls. Check the export, or name the `date_column`.")
    return Table(
        arrangement,
        np.asarray(numbers),
        {role: Column(list(seen), np.asarray(codes)) for role, (seen, codes) in coded.items()},
        np.asarray(clocks).reshape(-1, 3),
        {role: np.asarray(seconds) for role, seconds in later.items()},
        np.asarray(fingerprints),
        np.asarray(identities),
        np.asarray(other_legs),
        aside.totals,
        first_rows,
    )


def _misfit(number: int, cells: list[str], arrangement: Arrangement, findings: Findings) -> str | None:
    """What is wrong with a row that is not as wide as the table, if anything."""
    width = len(arrangement.headings)
    if any(cells[width:]) and any(kind_of(text, numbers_too=True) for text in cells):
        return (
            f"Row {number}, column {width + 1}: the row has more cells than the {width} of the table. "
            "Put quotation marks around any cell that holds the separator."
        )
    is_spaced = findings.read_as.get("separator") == "space"
    if is_spaced and any(arrangement.headings[len(cells) :]) and any(map(kind_of, cells)):
        return (
            f"Row {number} has {len(cells)} cells under {width} headings, and spaces do not show which is "
            "which. Save the file with commas, semicolons or tabs."
        )
    return None


@lru_cache(maxsize=2**13)
def _is_date(text: str) -> bool:
    return kind_of(text, numbers_too=True) == "date" and not vocabulary.mentions(vocabulary.TOTAL_ROW, text)
