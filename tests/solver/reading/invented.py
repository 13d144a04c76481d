"""One invented list of calls to write in many layouts. Its counts are known without the reader."""

import csv
import datetime
import io
import random
from collections import Counter
from dataclasses import dataclass
from statistics import mean

import pytest


@dataclass
class Call:
    id: int
    start: datetime.datetime
    queue: str
    caller: str
    wait: int
    talk: int
    """0 if the caller hung up."""

    @property
    def answer(self):
        return self.after(self.wait) if self.talk else None

    @property
    def end(self):
        return self.after(self.wait + self.talk)

    @property
    def total(self):
        return self.wait + self.talk

    def after(self, seconds):
        return self.start + datetime.timedelta(seconds=seconds)

    def either(self, answered, lost):
        return answered if self.talk else lost


def invent(count=90, seed=0, first_id=7000, patience=150):
    rng = random.Random(seed)
    starts = sorted(rng.randrange(3) * 86_400 + rng.randrange(3 * 3600) for _ in range(count))
    calls = []
    for number, second in enumerate(starts, first_id):
        needed, allowed = (1 + round(rng.expovariate(1 / each)) for each in (50, patience))
        start = datetime.datetime(2026, 4, 20, 9) + datetime.timedelta(seconds=second)
        talk = rng.randint(60, 500) if needed <= allowed else 0
        queue, caller = rng.choice(["Orders", "Repairs"]), f"555{rng.randrange(10**4):04}"
        calls.append(Call(number, start, queue, caller, min(needed, allowed), talk))
    return calls


CALLS = invent()
OUTBOUND = invent(25, seed=1, first_id=9000)


def hms(seconds):
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def clock(moment, missing=""):
    return f"{moment:%H:%M:%S}" if moment else missing


def epoch(moment):
    return int(moment.replace(tzinfo=datetime.UTC).timestamp()) if moment else 0


def table(headings, rows, mark=","):
    text = io.StringIO()
    csv.writer(text, delimiter=mark).writerows([headings.split(",")] * bool(headings) + list(rows))
    return text.getvalue()


def log(headings, rows_of, others=None, mark=","):
    """`rows_of` gives a call's row, or a list of its rows. `others` does so for outbound calls."""
    written = [(call.start, rows_of(call)) for call in CALLS]
    written += [(call.start, others(call)) for call in OUTBOUND if others]
    written.sort(key=lambda each: each[0])
    return table(
        headings, (row for _, rows in written for row in (rows if type(rows) is list else [rows])), mark
    )


def half_hours():
    """For each half-hour: its start, and its offered calls, answered calls and total talk time."""
    found = {}
    for call in CALLS:
        start = call.start.replace(minute=call.start.minute // 30 * 30, second=0)
        found.setdefault(start, []).append(call.talk)
    return [(start, len(talks), sum(map(bool, talks)), sum(talks)) for start, talks in found.items()]


def check(reading, timed=True, patience=False):
    minutes = reading.summary.interval_minutes
    expected = Counter(
        (call.start.date(), (call.start.hour * 60 + call.start.minute) // minutes) for call in CALLS
    )
    found = {
        (day.date, slot): calls
        for day in reading.history().days
        for slot, calls in enumerate(day.calls, (int(day.start[:2]) * 60 + int(day.start[3:])) // minutes)
        if calls
    }
    assert found == expected
    talk = mean(call.talk for call in CALLS if call.talk)
    assert reading.summary.mean_handle_time_seconds == (pytest.approx(talk, abs=0.5) if timed else None)
    if patience:
        seconds = sum(call.wait for call in CALLS) / sum(not call.talk for call in CALLS)
        assert reading.summary.patience_seconds == pytest.approx(seconds, abs=0.1)
