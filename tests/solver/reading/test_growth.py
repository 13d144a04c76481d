"""Files and days added to counts, checked against a plain dictionary and against one whole file."""

import datetime
import random

import numpy as np
import pytest

from solver.problem.history import HistoryDay
from solver.reading.counts.growth import with_day, with_file
from solver.reading.counts.totals import totals
from solver.reading.findings import Findings, UnreadableError
from solver.reading.options import ReadOptions
from solver.reading.precedent import Precedent
from solver.reading.reader import read_history
from tests.solver.reading.support import days, lines, read, sample

MONDAY = datetime.date(2026, 3, 9)
TWO_QUEUES = lines(
    "Queue,Start,Calls", *(f"{queue},2026-03-09 09:{minute:02},5" for queue in "AB" for minute in (0, 30))
)


def grown(first, *files):
    counts = first.counts
    for file in files:
        new = read_history(file.encode(), ReadOptions(), precedent=Precedent.of(first.summary))
        counts = with_file(counts, new.counts, new.summary.read_as.is_log, ReadOptions(), Findings())
    return counts


@pytest.mark.parametrize("seed", range(20))
def test_the_latest_row_of_each_queue_and_interval_holds(seed):
    rng = random.Random(seed)
    latest, files = {}, []
    for _ in range(4):
        first_day, first_hour = rng.randrange(9, 14), rng.randrange(8, 12)
        rows = {
            (queue, f"2026-03-{day:02}", f"{hour:02}:00"): rng.randrange(50)
            for queue in rng.sample("ABC", rng.randint(1, 3))
            for day in range(first_day, first_day + rng.randint(1, 3))
            for hour in range(first_hour, first_hour + rng.randint(2, 4))
        }
        latest |= rows
        files.append(lines("Queue,Date,Time,Calls", *(f"{','.join(key)},{n}" for key, n in rows.items())))
    counts = grown(read(files[0]), *files[1:], files[-1])
    found = {
        (counts.queues[queue], str(datetime.date.fromordinal(counts.dates[day])), counts.clock(slot)): calls
        for (queue, day, slot), calls in zip(counts.cells.T.tolist(), counts.calls.tolist(), strict=True)
        if calls >= 0
    }
    assert found == latest
    assert len(np.unique(counts.cells, axis=1).T) == len(counts.calls)


def test_a_log_added_day_by_day_is_the_whole_log():
    heading, *rows = sample("call_log.csv").decode().splitlines()
    by_day = {}
    for row in rows:
        by_day.setdefault(row.split(",")[1][:10], []).append(row)
    files = [lines(heading, *each) for each in by_day.values()]
    counts = grown(read(lines(heading, *rows[-200:])), *files)
    assert counts.history() == read(sample("call_log.csv")).history()


def test_a_log_replaces_the_intervals_between_its_calls_too():
    old = read(lines("Time", *(f"2026-03-09 09:{minute}:07" for minute in ("01", 16, 31, 46))))
    counts = grown(old, lines("Time", "2026-03-09 09:02:11", "2026-03-09 09:03:11", "2026-03-09 09:33:40"))
    assert days(counts) == {"2026-03-09 09:00": [2, 0, 1, 1]}


def test_a_log_that_was_cut_within_an_interval_is_reported():
    calls = [f"2026-03-09 09:{minute}:07" for minute in ("01", 16, 18, 20, 31)]

    def details(first, added):
        old, new = (read(lines("Time", *each)).counts for each in (first, added))
        findings = Findings()
        with_file(old, new, True, ReadOptions(), findings)
        return [each.detail for each in findings.warnings if each.code == "interval_replaced"]

    [detail] = details(calls[:2], calls[2:])
    assert "At 09:15 on 2026-03-09, the file's 2 calls replaced 1." in detail
    assert details(calls, calls[:2])
    assert details(calls, calls) == details(calls[:4], calls[4:]) == []


def test_a_day_cut_short_is_unknown_until_the_rest_comes():
    rows = [f"2026-03-{day} {hour}:00,20" for day in (10, 11, 12) for hour in (10, 11, 12, 13)]
    first = read(lines("Start,Calls", *rows))
    morning = lines("Start,Calls", "2026-03-13 10:00,7")
    assert days(grown(first, morning))["2026-03-13 10:00"] == [7, None, None, None]
    rest = lines("Start,Calls", "2026-03-13 10:00,n/a", "2026-03-13 12:00,8", "2026-03-13 13:00,9")
    assert days(grown(first, morning, rest))["2026-03-13 10:00"] == [7, None, 8, 9]


def test_intervals_must_add_up_to_the_historys():
    first = read(TWO_QUEUES)
    finer = lines("Queue,Start,Calls", "a,2026-03-09 09:00,1", "a,2026-03-09 09:15,2")
    assert days(grown(first, finer)) == {"2026-03-09 09:00": [8, 10]}
    hourly = lines("Queue,Start,Calls", *(f"A,2026-03-10 {hour}:00,12" for hour in (10, 11, 12)))
    with pytest.raises(UnreadableError, match="60 minutes long"):
        grown(first, hourly)
    with pytest.raises(UnreadableError, match="names none"):
        grown(first, lines("Start,Calls", "2026-03-10 09:00,1"))


def test_the_history_settles_the_order_of_dates_and_the_handle_time():
    first = read(
        lines("Start,Calls,Handle Time", "2026-04-02 09:00,4,20", "2026-04-02 09:30,2,8"),
        handle_time_basis="total",
        duration_unit="minutes",
    )
    day = grown(first, lines("Start,Calls,Handle Time", "03/04/2026 09:30,5,25")).history().days[-1]
    assert (str(day.date), day.calls[-1], day.handle_time_seconds[-1]) == ("2026-04-03", 5, 300)


def test_a_day_of_all_queues_gives_way_to_a_file():
    tuesday = HistoryDay(date="2026-03-10", start="09:00", calls=[3, 4, 5, 6], handle_time_seconds=[60] * 4)
    counts = with_day(read(TWO_QUEUES).counts, tuesday, 15, None)
    assert days(with_day(counts, tuesday, 15, None))["2026-03-10 09:00"] == [7, 11]
    assert days(counts, ["A"])["2026-03-10 09:00"] == [None, None]
    assert days(counts, ["A", "B"])["2026-03-10 09:00"] == [7, 11]
    file = read(TWO_QUEUES.replace("03-09", "03-10")).counts
    counts = with_day(with_file(counts, file, False, ReadOptions(), Findings()), tuesday, 15, None)
    assert (counts.queues, days(counts)["2026-03-10 09:00"]) == (["A", "B"], [10, 10])


def test_a_day_that_runs_past_midnight():
    night = HistoryDay(date="2026-03-10", start="23:30", calls=[3, 4, None])
    found = days(with_day(read(TWO_QUEUES).counts, night, 30, "B"), ["B"])
    assert (found["2026-03-10 23:30"], found["2026-03-11 00:00"]) == ([3], [4, None])


def test_totals_by_day_and_week():
    rows = [f"2026-03-{day} {hour}:00,{day},{day * 10}" for day in (14, 15, 16) for hour in (10, 11)]
    counts = read(lines("Start,Calls,AHT", *rows)).counts
    found = totals(counts, [datetime.date(2026, 3, 16)], first_weekday=6)
    assert [(day.total_calls, day.excluded) for day in found.days] == [(28, False), (30, False), (32, True)]
    assert [(week.first_date.day, week.days, week.total_calls) for week in found.weeks] == [
        (8, 1, 28),
        (15, 1, 30),
    ]
    week = totals(counts).weeks[0]
    assert (week.first_date, week.total_calls) == (MONDAY, 58)
    assert week.mean_handle_time_seconds == pytest.approx((28 * 140 + 30 * 150) / 58)
