"""Asterisk's queue_log: `time|call|queue|agent|event|data...`, with several events for each call.

A call is offered when it enters a queue, whether it is then answered, abandoned or timed out.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

from solver.reading.columns.arrangement import Arrangement, cell
from solver.reading.counts.interval_counts import name_key
from solver.reading.files.text import Row
from solver.reading.findings import Findings, UnreadableError, counted, rows_named

TALK_FIELD = {
    "COMPLETEAGENT": 2,
    "COMPLETECALLER": 2,
    "TRANSFER": 4,
    "BLINDTRANSFER": 4,
    "ATTENDEDTRANSFER": 4,
}
"""How far after the event's name its talk time stands."""
TELLING_EVENTS = {"ENTERQUEUE", "COMPLETEAGENT", "COMPLETECALLER", "QUEUESTART", "CONFIGRELOAD", "ADDMEMBER"}
TELLING_EVENTS |= {"RINGNOANSWER", "PAUSEALL", "UNPAUSEALL"}
FIELDS_BEFORE_EVENT = 4

_queue_key = lru_cache(maxsize=2**10)(name_key)


def asterisk_plan(sample: list[Row], rest: Iterator[Row], findings: Findings) -> Arrangement | None:
    for _, cells in sample:
        for event in range(FIELDS_BEFORE_EVENT, min(len(cells), FIELDS_BEFORE_EVENT + 2)):
            if cells[event] in TELLING_EVENTS:
                # A copy from Asterisk's database has a row id in front.
                calls = _calls(chain(sample, rest), event - FIELDS_BEFORE_EVENT, findings)
                headings = ["time", "callid", "queuename", "calltime (s)"]
                return Arrangement("asterisk", calls, headings, {"date": 0, "id": 1, "queue": 2, "talk": 3})
    return None


def _calls(rows: Iterator[Row], first: int, findings: Findings) -> Iterator[Row]:
    entries: list[tuple[int, str, str, str]] = []
    talks: dict[str, list[tuple[str, str]]] = defaultdict(list)
    broken = []
    for number, cells in rows:
        if len(cells) <= first + FIELDS_BEFORE_EVENT:
            broken.append(number)
            continue
        time, call, queue, _, event, *data = cells[first:]
        event, visit = event.upper(), f"{call}\n{_queue_key(queue)}"
        if event == "ENTERQUEUE":
            entries.append((number, time, visit, sys.intern(queue)))
        elif event in TALK_FIELD:
            # A transfer that links two channels names both of them.
            shift = event == "ATTENDEDTRANSFER" and cell(data, 0) == "LINK" and not cell(data, 2).isdigit()
            talks[visit].append((time, cell(data, TALK_FIELD[event] - 1 + shift)))
    if not entries:
        raise UnreadableError("This Asterisk log has no ENTERQUEUE event. Send one from days with calls.")
    if broken:
        findings.warn("other_rows", f"Lines that are not events were left out: {rows_named(broken)}.")
    # A call may enter a queue again. Latest first, each entry takes the talks that ended after it.
    entries.sort(key=lambda entry: entry[1], reverse=True)
    previous = ""
    seconds: dict[str, str] = {}  # Of this second, so that a repeated line stays an exact repeat.
    for number, time, visit, queue in entries:
        if time != previous:
            seconds = {}
        previous = time
        if visit not in seconds:
            ended = talks.pop(visit, [])
            seconds[visit] = min((talk for talk in ended if talk[0] >= time), default=("", ""))[1]
            if earlier := [talk for talk in ended if talk[0] < time]:
                talks[visit] = earlier
        yield number, [time, visit, queue, seconds[visit]]
    if talks:
        left = counted(len(talks), "call")
        findings.warn("calls_without_start", f"{left} ended but never entered a queue here; left out.")
