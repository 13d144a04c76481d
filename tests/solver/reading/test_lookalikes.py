"""Columns and rows that look like one thing and are another."""

from datetime import timedelta

import pytest

from tests.solver.reading.invented import check, clock, epoch, half_hours, hms, log, table
from tests.solver.reading.support import days, lines, read, refusal, warned


def with_labels(heading, *labels, duration="Talk time"):
    return log(
        f"Start,{heading},{duration}", lambda call: (call.start, labels[call.id % len(labels)], call.talk)
    )


def with_direction(heading, inbound, other):
    return log(
        f"Start,{heading},Talk time",
        lambda call: (call.start, inbound, call.talk),
        lambda call: (call.start, other, call.talk),
    )


def with_segments(call):
    return [(call.start, 1, call.talk), (call.after(2), 2, 0)]


LOGS = {
    "numbers under From": log(
        "From,To,Date,Time,Talk time",
        lambda call: (f"020{call.caller}", 30201, call.start.date(), clock(call.start), call.talk),
    ),
    "extensions under From": log(
        "Date,Time,From,Talk time",
        lambda call: (call.start.date(), clock(call.start), 201 + call.id % 7, call.talk),
    ),
    "numbers beside Unix times": log(
        "Call from,timestamp,Talk time", lambda call: (f"171{call.caller}", epoch(call.start), call.talk)
    ),
    "numbers without headings": log("", lambda call: (f"312{call.caller}", call.start, hms(call.talk))),
    "a start that many calls lack": log(
        "Queue start,Call start,Talk time",
        lambda call: (call.after(2) if call.id % 2 else "", call.start, call.talk),
    ),
    **{
        f"{inbound} under {heading}": with_direction(heading, inbound, other)
        for heading, inbound, other in [
            ("Anrufart", "Kommend", "Gehend"),
            ("Tipo", "In entrata", "In uscita"),
            ("I/O", "I", "O"),
            ("Type", "IB", "OB"),
            ("Call Type", "Received call", "Placed call"),
            ("Kierunek", "przychodzące", "wychodzące"),
            ("Flow", "External incoming", "External outgoing"),
            ("Contact Type", "Incoming", "Outgoing"),
            ("Interaction type", "Inbound call", "Outbound call"),
        ]
    },
    "topics after a direction": with_labels("Call Type", "Incoming - moving out", "Incoming - billing"),
    "internal customers": with_labels("Customer type", "Internal", "External"),
    "customers' segments": with_labels("Segment", "Consumer", "Business", "VIP"),
    "numbered customers' segments": log(
        "Call ID,Start,Segment,Talk time", lambda call: (call.id, call.start, call.id % 3 + 1, call.talk)
    ),
    "segments of calls": log("Start,Segment,Talk time", with_segments),
    "topics like events": with_labels("Action", "New order", "Completed order", "Question"),
    "states like events": with_labels("Status", "New", "Completed"),
    "topics like outcomes": with_labels(
        "Reason", "Lost card", "Missed delivery", "Bill", duration="Duration"
    ),
    "voicemail": log(
        "Start,Result,Duration",
        lambda call: (call.start, call.either("Answered", "Voicemail"), call.talk or call.wait),
    ),
    "ids that each line counts up": log(
        "Line,Call ID,Start,Talk time", lambda call: (call.id % 3, call.id // 3, call.start, call.talk)
    ),
}


@pytest.mark.parametrize("name", LOGS)
def test_a_log(name):
    check(read(LOGS[name]))


def test_digits_under_from_may_be_times():
    text = lines("Date,From,To,Calls,Logged time", *(f"2026-03-09,{h}00,{h}59,8,1:2{h}:00" for h in (8, 9)))
    assert days(read(text)) == {"2026-03-09 08:00": [8, 8]}


def test_talk_that_is_the_whole_call_is_doubted():
    def records(billed):
        headings = "calldate,duration,billsec,disposition"
        return read(log(headings, lambda call: (call.start, call.total, billed(call), "ANSWERED")))

    assert "may include waiting" in warned(records(lambda call: call.total), "handle_time_assumed")
    assert not warned(records(lambda call: call.talk), "handle_time_assumed")


def test_a_total_that_includes_outbound_calls():
    rows = [
        (start, offered + 1, 1, answered, offered - answered, talk)
        for start, offered, answered, talk in half_hours()
    ]
    check(read(table("Start,Total calls,Outbound calls,Answered,Abandoned,Total talk time", rows)))


@pytest.mark.parametrize(
    ("heading", "cell_of"),
    [
        ("Emails answered", lambda start: 100 + start.minute),
        ("Missed chats", lambda start: 1 + start.hour % 2),
        ("Record ID", epoch),
        ("Last contact", lambda start: start - timedelta(seconds=start.hour * 7)),
    ],
)
def test_a_report_with_a_column_about_something_else(heading, cell_of):
    rows = [(start, cell_of(start), offered, 200 + offered) for start, offered, *_ in half_hours()]
    summary = read(table(f"Time,{heading},Calls,AHT", rows)).summary
    total = sum(calls for *_, calls, _ in rows)
    assert (summary.total_calls, summary.interval_minutes) == (total, 30)
    assert summary.mean_handle_time_seconds == pytest.approx(sum(row[2] * row[3] for row in rows) / total)


def test_rows_of_offered_and_of_answered_calls_are_not_added_up():
    rows = [
        (start, *each)
        for start, offered, answered, _ in half_hours()
        for each in (("Offered", offered), ("Answered", answered))
    ]
    text = table("Start,Type,Calls", rows)
    assert "`include=Type:Offered`" in refusal(text)
    check(read(text, include="Type:Offered"), timed=False)


@pytest.mark.parametrize(
    "headings",
    [",Orders,,Repairs,\nStart,Offered,AHT,Offered,AHT", "Start,8001 offered,8001 AHT,8002 offered,8002 AHT"],
)
def test_a_group_of_columns_for_each_queue(headings):
    reading = read(lines(headings, "2026-03-09 09:00,30,200,10,400", "2026-03-09 09:30,3,200,1,400"))
    assert days(reading, reading.summary.queues[1:]) == {"2026-03-09 09:00": [10, 1]}
    assert reading.summary.mean_handle_time_seconds == 250


def test_columns_headed_by_the_numbers_of_queues():
    reading = read(lines("Date,Time,8001,8002", "2026-03-09,09:00,38,14", "2026-03-09,09:30,3,9"))
    assert days(reading, ["8002"]) == {"2026-03-09 09:00": [14, 9]}


def test_six_digit_dates_that_lost_their_zero():
    text = lines("Date,Time,Calls", *(f"4{day}26,09:{m}0,5" for day in (13, 14) for m in (0, 3)))
    assert list(days(read(text))) == ["2026-04-13 09:00", "2026-04-14 09:00"]


@pytest.mark.parametrize(
    "title",
    ["Date: 2026-03-09,,Printed: 2026-03-11 08:01", "From:,2026-03-09 00:00,To:,2026-03-09 23:59"],
)
def test_a_title_with_times(title):
    assert days(read(lines(title, "Interval,Calls", "09:00,8", "09:30,6"))) == {"2026-03-09 09:00": [8, 6]}


def test_daily_reports_one_below_the_other():
    block = lines(
        "Date:,4/{}/2026",
        "Time,,,Avg Speed Ans,ACD Calls,Avg ACD Time,Avg ACW Time,Aban Calls,Flow In",
        "4:00,-,4:30PM,12,21,200,30,1,0",
        "4:30,-,5:00PM,12,11,200,30,2,0",
    )
    reading = read(block.format(13) + block.format(14))
    assert days(reading) == {"2026-04-13 16:00": [22, 13], "2026-04-14 16:00": [22, 13]}


@pytest.mark.parametrize(
    ("abandoned", "mean"),
    [
        ((4, 0), (6 * 200 + 2 * 500) / 8),
        ((4, 2), (6 * 200 + 1 * 500) / 7),
        ((2.5, 0.5), (10 * 200 + 2 * 500) / 12),
    ],
    ids=["counts", "as many as were offered", "rates"],
)
def test_abandoned_calls_have_no_share_in_the_mean_handle_time(abandoned, mean):
    rows = ("2026-03-09 09:00,10,{},200", "2026-03-09 09:30,2,{},500")
    reading = read(lines("Start,Offered,Abandoned,AHT", *rows).format(*abandoned))
    assert reading.summary.mean_handle_time_seconds == pytest.approx(mean)
    assert reading.history().days[0].handle_time_seconds == [200, 500]
