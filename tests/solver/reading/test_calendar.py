"""Duplicates, gaps, closed days, interval lengths and time zones."""

import datetime
from zoneinfo import ZoneInfo

import pytest

from tests.solver.reading.support import days, lines, read, refusal, sample, warned

TIMES = ("09:00", "09:30", "10:00", "10:30")


def week(calls=40, without=(), more=()):
    stamps = [f"2026-03-{day:02} {time}" for day in range(9, 14) for time in TIMES]
    rows = [f"{stamp},{calls}" for stamp in stamps if not stamp.startswith(without)]
    return lines("Start,Calls", *rows, *more)


def test_duplicates():
    same = read(week(more=["2026-03-09 09:00,40"]))
    assert same.summary.total_calls == 800
    assert "row 22" in warned(same, "duplicate_rows")
    other = week(more=["2026-03-09 09:00,2"])
    assert "Rows 2 and 22" in refusal(other)
    totals = {way: read(other, duplicates=way).summary.total_calls for way in ("sum", "first", "last")}
    assert totals == {"sum": 802, "first": 800, "last": 762}


def test_a_gap_is_unknown_not_zero():
    text = week(without=("2026-03-10 09:30", "2026-03-11 09:00"))
    reading = read(text)
    assert days(reading)["2026-03-10 09:00"] == [40, None, 40, 40]
    assert days(reading)["2026-03-11 09:00"] == [None, 40, 40, 40]
    assert "2026-03-10 09:30 to 10:00" in warned(reading, "gaps")
    assert days(read(text, missing_intervals="zero"))["2026-03-10 09:00"] == [40, 0, 40, 40]
    hourly = read(text, interval_minutes=60)
    assert days(hourly)["2026-03-10 09:00"] == [None, 80]


def test_a_quiet_queue_leaves_out_its_empty_intervals():
    text = week(calls=1, without=("2026-03-10 09",))
    assert days(read(text))["2026-03-10 09:00"] == [0, 0, 1, 1]
    assert "2026-03-10 09:00 to 10:00" in warned(read(text), "empty_intervals")
    assert days(read(text, missing_intervals="unknown"))["2026-03-10 09:00"] == [None, None, 1, 1]


def test_a_gap_in_one_queue_is_a_gap_in_the_sum():
    rows = [f"{queue},{row}" for queue in "AB" for row in week().splitlines()[1:]]
    reading = read(lines("Queue,Start,Calls", *rows[:-1]))
    assert days(reading)["2026-03-13 09:00"] == [80, 80, 80, None]
    assert days(reading, ["A"])["2026-03-13 09:00"] == [40] * 4


def test_an_outage_in_a_call_log_is_a_gap():
    rows = [
        f"2026-03-{day:02} {hour:02}:{minute:02}:07"
        for day in range(9, 14)
        for hour in (9, 10, 11)
        for minute in range(60)
    ]
    reading = read(
        lines("Time", *(row for row in rows if not row.startswith("2026-03-11 10"))), interval_minutes=60
    )
    assert days(reading)["2026-03-11 09:00"] == [60, None, 60]


def test_closed_days_and_short_saturdays():
    reading = read(
        week(
            without=("2026-03-11",),
            more=["2026-03-14 09:30,9", "2026-03-14 10:00,9", "2026-03-16 09:30,9", "2026-03-16 10:00,9"],
        )
    )
    assert "2026-03-11" in warned(reading, "closed_days")
    assert "Sunday" in warned(reading, "closed_weekdays")
    assert days(reading)["2026-03-14 09:30"] == [9, 9]
    assert days(reading)["2026-03-16 09:00"] == [None, 9, 9, None]


def test_an_interval_length_that_changes():
    text = week(more=[f"2026-03-16 09:{minute:02},20" for minute in (0, 15, 30, 45)])
    assert "interval_minutes" in refusal(text)
    assert days(read(text, interval_minutes=30))["2026-03-16 09:00"] == [40, 40, None, None]
    assert "multiple of 15" in refusal(sample("amazon_connect.csv"), interval_minutes=5)


def test_utc_is_moved_to_the_centres_clock():
    assert warned(read(sample("genesys.csv")), "times_in_utc")
    starts = {
        "Asia/Kathmandu": "2026-03-09 14:45",
        "America/New_York": "2026-03-09 05:00",
        "Pacific/Pago_Pago": "2026-03-08 22:00",
    }
    for zone, start in starts.items():
        assert days(read(sample("genesys.csv"), timezone=zone))[start] == [8, 6, 6, 7, 2, 3, 8, 5]
    assert "2026-03-09 09:00" in days(read(week(), timezone="Europe/Paris"))
    assert "2026-03-09 10:00" in days(read(week(), timezone="Europe/Paris", file_timezone="UTC"))
    assert "2026-03-09 10:00" in days(read(week().replace("Start", "Start (UTC)"), timezone="Europe/Paris"))


@pytest.mark.parametrize(("date", "two_o_clock"), [("2026-03-29", None), ("2026-10-25", 20)])
@pytest.mark.parametrize("stamped", ["utc", "local"])
def test_daylight_saving_days(date, two_o_clock, stamped):
    first = datetime.datetime.fromisoformat(f"{date}T00:00Z") - datetime.timedelta(days=15)
    hours = [first + datetime.timedelta(hours=hour) for hour in range(24 * 17)]
    if stamped == "local":
        hours = [hour.astimezone(ZoneInfo("Europe/Paris")).replace(tzinfo=None) for hour in hours]
    options = {"timezone": "Europe/Paris"} if stamped == "utc" else {}
    reading = read(lines("Start,Calls", *(f"{hour.isoformat()},10" for hour in hours)), **options)
    assert days(reading)[f"{date} 00:00"] == [10, 10, two_o_clock] + [10] * 21
    assert reading.summary.total_calls == 10 * len(hours)
    assert warned(reading, "daylight_saving")
