"""Asterisk's queue log: `time|call|queue|agent|event|data...`, with several events for each call.

A call is offered when it enters a queue, whether it is then answered, abandoned or timed out.
"""

import re
import sys
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter

from solver.reading.cells.dates import readings
from solver.reading.cells.numbers import is_number
from solver.reading.cells.stamps import DAY, kind_of, split_stamp
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import Arrangement, RawTable, cell, mostly
from solver.reading.columns.filters import with_filters
from solver.reading.columns.naming import named_column
from solver.reading.columns.recognition import profiled_columns
from solver.reading.counts.interval_counts import name_key
from solver.reading.files.text import Row
from solver.reading.findings import Findings, UnreadableError, counted, rows_named
from solver.reading.limits import check_records
from solver.reading.options import ReadOptions
from solver.reading.systems.profile import known_systems

WAIT_FIELD = {
    "COMPLETEAGENT": 0,
    "COMPLETECALLER": 0,
    "TRANSFER": 2,
    "BLINDTRANSFER": 2,
    "ATTENDEDTRANSFER": 2,
    "ABANDON": 2,
    "EXITEMPTY": 2,
    "EXITWITHTIMEOUT": 2,
    "EXITWITHKEY": 3,
}
"""For each event that ends a stay in a queue: which of its details is the wait. Talk follows it."""
UNANSWERED = {"ABANDON": "abandoned"} | dict.fromkeys(
    ("EXITEMPTY", "EXITWITHTIMEOUT", "EXITWITHKEY"), "timeout"
)
TELLING_EVENTS = {"ENTERQUEUE", "COMPLETEAGENT", "COMPLETECALLER", "QUEUESTART", "CONFIGRELOAD", "ADDMEMBER"}
TELLING_EVENTS |= {"RINGNOANSWER", "PAUSEALL", "UNPAUSEALL"}
FIELDS_BEFORE_EVENT = 4
MATCH_SECONDS = 30
"""How far from where an ending's own wait and talk put it the call's entry may be."""

_queue_key = lru_cache(maxsize=2**10)(name_key)
_EVENT = re.compile("[A-Z_]{4,}")
_CALL_ID = re.compile(r"(.+-)?\d{9,10}\.\d+")
_NUMBERED_DETAIL = re.compile(r"(data|param|arg|info|parameter)[ _]?\d", re.IGNORECASE)


@dataclass
class _Columns:
    time: int
    call: int
    queue: int | None
    event: int
    details: list[int] | None
    """None if they are whatever follows the event."""
    talk: int | None = None
    wait: int | None = None


@dataclass(slots=True)
class _Entry:
    second: int
    row: int
    time: str
    visit: str
    """The call's id and its queue."""
    queue: str


@dataclass(slots=True)
class _Ending:
    second: int
    wait: str
    talk: str
    outcome: str


_NO_ENDING = _Ending(0, "", "", "")
_LOST = set(UNANSWERED.values())


def event_column(sample: list[Row], has_headings: bool) -> int | None:
    """The column with Asterisk's events, if this is its queue log."""
    # A report that was made from the log has a row for each call, with only the event that ended it.
    telling = TELLING_EVENTS - WAIT_FIELD.keys() if has_headings else TELLING_EVENTS
    found = Counter(index for _, cells in sample for index, text in enumerate(cells) if text in telling)
    for column, _ in found.most_common(1):
        if mostly((_EVENT.fullmatch(cell(cells, column)) for _, cells in sample), 0.3):
            return column
    return None


def arrange_queue_log(table: RawTable, event: int, options: ReadOptions, findings: Findings) -> Arrangement:
    system = known_systems()["asterisk_queue_log"]
    columns = _columns(table, event, profiled_columns(system, table.headings))
    if options.queue_column:
        columns.queue = named_column("queue_column", options.queue_column, table.headings)
    if table.header_row is None:
        names = {columns.time: "time", columns.call: "callid", columns.queue: "queuename", event: "event"}
        table = table.reshaped(table.rows, [names.get(index, "") for index in range(len(table.headings))])
    table = with_filters(table, options, findings)
    headings = [cell(table.headings, index) for index in (columns.time, columns.call, columns.queue)]
    headings += ["calltime (s)", "holdtime (s)", table.headings[event]]
    roles = {role: index for index, role in enumerate(("date", "id", "queue", "talk", "wait", "outcome"))}
    if columns.queue is None:
        del roles["queue"]
    if (options.handle_time_column or "").lower() == "none":
        del roles["talk"]
    calls = _calls(table.rows, columns, findings)
    return Arrangement("asterisk", calls, headings, roles, header_row=table.header_row, system=system)


def _columns(table: RawTable, event: int, headed: dict[str, int | None]) -> _Columns:
    """By their headings, or else by their values, or else by their place before the event."""
    rows = [cells for _, cells in table.sample if cell(cells, event).upper() == "ENTERQUEUE"][:50]
    indexes = range(len(table.headings))
    ids = [each for each in indexes if mostly(_CALL_ID.fullmatch(cell(cells, each)) for cells in rows)]
    call = _first(headed.get("id"), *reversed(ids), event - FIELDS_BEFORE_EVENT + 1)
    times = [
        each for each in indexes if each != call and mostly(_is_stamp(cell(cells, each)) for cells in rows)
    ]
    headed_time = headed.get("date") if headed.get("date") in times or not times else None
    time = _first(headed_time, *times, call - 1)
    labelled = [each for each in indexes if vocabulary.label_of(table.headings[each]) in ("queue", "group")]
    queue = _first(headed.get("queue"), *labelled, call + 1)
    if min(time, call, queue) < 0 or len({time, call, queue, event}) < 4:
        raise UnreadableError(
            "This Asterisk queue log lacks the time, the call id or the queue. Export all its columns."
        )
    details = [each for each in indexes if _NUMBERED_DETAIL.fullmatch(table.headings[each])]
    details.sort(key=lambda each: table.headings[each][-1])
    if not any(table.texts(each) for each in details):
        details = [each for each in indexes if table.headings[each].lower() in ("data", "args", "params")]
    return _Columns(time, call, queue, event, details or None, headed.get("talk"), headed.get("wait"))


def _is_stamp(text: str) -> bool:
    return kind_of(text, numbers_too=True) == "stamp"


def _first(*indexes: int | None) -> int:
    return next(index for index in indexes if index is not None)


def _second(time: str) -> int:
    """Only to put a call's events in order, for which any reading of the date will do."""
    if time.isdecimal() and len(time) <= 10:
        return int(time)
    date, clock = split_stamp(time)
    return _ordinal(date) * DAY + (clock.second if clock else 0)


@lru_cache(maxsize=2**12)
def _ordinal(date: str) -> int:
    return next(iter(readings(date).values()), 0)


def _ending(second: int, event: str, cells: list[str], columns: _Columns) -> _Ending:
    if columns.details is None:
        details = cells[columns.event + 1 :]
    else:
        details = [cell(cells, each) for each in columns.details]
    if details and "|" in details[0]:
        details = details[0].split("|")
    at = WAIT_FIELD[event]
    # A transfer that links two channels names both of them.
    if event == "ATTENDEDTRANSFER" and cell(details, 0) == "LINK" and not is_number(cell(details, 2)):
        at += 1
    wait = cell(details, at) if columns.wait is None else cell(cells, columns.wait)
    if event in UNANSWERED:
        return _Ending(second, sys.intern(wait), "", UNANSWERED[event])
    talk = cell(details, at + 1) if columns.talk is None else cell(cells, columns.talk)
    return _Ending(second, sys.intern(wait), sys.intern(talk), "answered")


def _calls(rows: Iterator[Row], columns: _Columns, findings: Findings) -> Iterator[Row]:
    entries: list[_Entry] = []
    endings: dict[str, list[_Ending]] = defaultdict(list)
    broken = []
    last_needed = max(columns.event, columns.time, columns.call, columns.queue or 0)
    for number, cells in rows:
        if len(cells) <= last_needed:
            broken.append(number)
            continue
        event = cells[columns.event].upper()
        if event == "ENTERQUEUE" or event in WAIT_FIELD:
            time, queue = cells[columns.time], "" if columns.queue is None else cells[columns.queue]
            visit = f"{cells[columns.call]}\n{_queue_key(queue)}"
            if event == "ENTERQUEUE":
                entries.append(_Entry(_second(time), number, time, visit, sys.intern(queue)))
            else:
                endings[visit].append(_ending(_second(time), event, cells, columns))
        if number % 1024 == 0:
            check_records(max(len(entries), len(endings)))
    if not entries:
        raise UnreadableError("This Asterisk log has no ENTERQUEUE event. Send one from days with calls.")
    if broken:
        findings.warn("other_rows", f"Lines that are not events were left out: {rows_named(broken)}.")
    entries.sort(key=attrgetter("second"))
    ended = _endings_by_id(entries, endings)
    unmatched = _add_endings_by_time(entries, ended, endings)
    for entry, ending in zip(entries, ended, strict=True):
        ending = ending or _NO_ENDING
        wait = _wait_until_lost(entry, ending) if ending.outcome in _LOST else ending.wait
        yield entry.row, [entry.time, entry.visit, entry.queue, ending.talk, wait, ending.outcome]
    if unmatched:
        left = counted(unmatched, "call")
        findings.warn("calls_without_start", f"{left} ended but never entered a queue here; left out.")


def _wait_until_lost(entry: _Entry, ending: _Ending) -> str:
    """Some tables do not keep the wait of a call that was not answered."""
    return str(max(ending.second - entry.second, 0)) if ending.wait in ("", "0") else ending.wait


def _endings_by_id(entries: list[_Entry], endings: dict[str, list[_Ending]]) -> list[_Ending | None]:
    """A call may enter a queue again. Latest first, each entry takes the endings that came after it."""
    ended: list[_Ending | None] = []
    second = None
    taken: dict[str, _Ending | None] = {}  # In this second, so that a repeated line stays an exact repeat.
    for entry in reversed(entries):
        if entry.second != second:
            second, taken = entry.second, {}
        if entry.visit not in taken:
            taken[entry.visit] = _take_ending(entry, endings)
        ended.append(taken[entry.visit])
    return ended[::-1]


def _take_ending(entry: _Entry, endings: dict[str, list[_Ending]]) -> _Ending | None:
    found = None
    for ending in endings.pop(entry.visit, ()):
        # A time-out is often followed by a new entry in the same second.
        if ending.second < entry.second or (ending.second == entry.second and ending.outcome == "timeout"):
            endings[entry.visit].append(ending)
        elif found is None or (not ending.talk, ending.second) < (not found.talk, found.second):
            found = ending
    return found


def _add_endings_by_time(
    entries: list[_Entry], ended: list[_Ending | None], endings: dict[str, list[_Ending]]
) -> int:
    """After an attended transfer, each half of a call ends under the other's id. Its wait and talk still
    say when it entered its queue. Returns the number of answered calls for which no entry is left."""
    waiting: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for index, entry in enumerate(entries):
        if ended[index] is None:
            waiting[_queue_key(entry.queue)].append((entry.second, index))
    unmatched = 0
    for visit, own in endings.items():
        candidates = waiting[visit.rpartition("\n")[2]]
        for ending in own:
            entered = ending.second - sum(
                int(each) for each in (ending.wait, ending.talk) if _is_seconds(each)
            )
            place = bisect_left(candidates, (entered, 0))
            near = range(max(place - 1, 0), min(place + 1, len(candidates)))
            nearest = min(near, key=lambda each: abs(candidates[each][0] - entered), default=None)
            if nearest is not None and abs(candidates[nearest][0] - entered) <= MATCH_SECONDS:
                ended[candidates.pop(nearest)[1]] = ending
            else:
                unmatched += bool(ending.talk)
    return unmatched


def _is_seconds(text: str) -> bool:
    return text.isdecimal() and len(text) < 9
