"""Files of unknown systems, whose headings mislead or say too little."""

import numpy as np
import pytest
from scipy import stats

from tests.solver.reading.invented import CALLS, check, clock, epoch, half_hours, hms, invent, log, table
from tests.solver.reading.support import days, lines, read, refusal, warned


def with_direction(heading, inbound, other, mark=","):
    def row(call, direction=inbound):
        return (call.start, direction, call.talk)

    return log(f"Start,{heading},Talk time", row, lambda call: row(call, other), mark)


def rung_phones(call, id=True):
    first = (call.id,) if id else (call.caller,)
    later = call.after(min(call.wait, 15)) if id else call.start
    return [
        (*first, call.start, "Desk 1", 0),
        (*first, later, "Desk 2", 0),
        (*first, later, "Desk 3", call.talk),
    ]


def events(call):
    middle = [(call.answer, call.id, "agent_connected", call.queue)] * bool(call.talk)
    last = (call.end, call.id, call.either("call_ended", "abandoned"), "")
    return [(call.start, call.id, "call_queued", call.queue), (call.start, "", "login", ""), *middle, last]


def bank(call):
    """Every call has an entry, but one that never queued or was never served has midnight there."""
    queued = (clock(call.start), clock(call.after(call.wait))) if call.id % 2 else ("0:00:00",) * 2
    served = (clock(call.answer, "0:00:00"), clock(call.either(call.end, None), "0:00:00"), call.talk)
    first = (f"AA0{call.id % 3}", call.id // 3 % 9, "PS", f"{call.start:%Y%m%d}")
    return (*first, *queued, call.wait, clock(call.start), 5, call.either("AGENT", "HANG"), *served)


LOGS = {
    **{
        f"direction under {heading}": with_direction(heading, *values)
        for heading, *values in [
            ("Type", "missed", "outgoing"),
            ("Dir", "I", "O"),
            ("Art", "Eingehend", "Ausgehend"),
            ("Sens", "E", "S"),
            ("Flow", "IN", "OUT"),
            ("Sentido", "Entrada", "Saída"),
            ("Call type", "Inbound", "Preview"),
            ("Is outbound", 0, 1),
            ("Internal", 0, 1),
            ("Inbound", "true", "false"),
        ]
    },
    "rung phones": log("Call ID,Start,Agent,Talk time", rung_phones),
    "rung phones without ids": log("Caller,Start,Agent,Talk time", lambda call: rung_phones(call, id=False)),
    "rung phones with only their start in common": log(
        "Start,Extension,Talk", lambda call: [(call.start, 201, 0), (call.start, 202, call.talk)]
    ),
    "the whole duration beside the talk": log(
        "Start,Duration A,Duration B", lambda call: (call.start, call.total, call.talk)
    ),
    "only the hour, with flags and ratings": log(
        "Date,Hour,Answered,Talk time,Rating",
        lambda call: (call.start.date(), call.start.hour, call.either(1, 0), call.talk, call.id % 5),
    ),
    "placeholders beside the entry into the menus": log(
        "date,start_time,ivr_time,talk_time",
        lambda call: (
            call.start.date(),
            clock(call.id % 2 and call.start, "0:00"),
            clock(call.start),
            call.talk,
        ),
    ),
    "both legs": log(
        "Session ID,Leg,Start,Talk time",
        lambda call: [(call.id, "A", call.start, call.talk), (call.id, "B", call.after(1), call.talk)],
    ),
    "legs without ids": log(
        "Leg,Start,Talk time", lambda call: [(1, call.start, call.talk), (2, call.after(9), 30)]
    ),
    "ids that start again each day": log(
        "Call ID,Start,Talk time", lambda call: (call.id % 7, call.start, call.talk)
    ),
    "a line as the channel": log(
        "Start,Channel,Talk time",
        lambda call: (
            call.start,
            "Local/6@call;2" if call.id % 9 == 0 else f"DAHDI/{call.id % 4}-1",
            call.talk,
        ),
    ),
    "a handle time that is a group": log(
        "Start,Talk time,Handling service time group", lambda call: (call.start, call.talk, 201 + call.id % 2)
    ),
    "talk that does not fit the stamps": log(
        "Start,End,Talk,Conversation duration",
        lambda call: (call.start, call.end, 3600 + call.id % 900, call.talk),
    ),
    "an empty talk time": log("Start,Talk time,Duration", lambda call: (call.start, 0, call.talk)),
    "durations under an unknown word": log("Start,Süre", lambda call: (call.start, hms(call.talk))),
    "a duration of lost calls": log(
        "Start,Status,Duration",
        lambda call: (call.start, call.either("Answered", "Missed"), call.talk or call.wait),
    ),
    "a time of export": log(
        "Date,Time,Kellonaika,Talk time",
        lambda call: (call.start.date(), "17:45:12", clock(call.start), call.talk),
    ),
    "an hour beside the time": log(
        "Date,Start hour,Time,Talk time",
        lambda call: (call.start.date(), call.start.hour, clock(call.start), call.talk),
    ),
    "only the hour": log(
        "Fecha,Hora,Agente,Duración", lambda call: (call.start.date(), call.start.hour, "Ana", call.talk)
    ),
    "six digits": log(
        "Date,Time,Talk time", lambda call: (f"{call.start:%y%m%d}", f"{call.start:%H%M%S}", call.talk)
    ),
    "dates and times in parts": log(
        "Jour,Mois,Année,Heure,Minute,Durée",
        lambda call: (call.start.day, "avril", 2026, call.start.hour, call.start.minute, call.talk),
        mark=";",
    ),
    "semicolons and pipes in cells": log(
        "Start,Tags,Talk time", lambda call: (call.start, "a;b;c;d|e", call.talk)
    ),
}
LOGS_WITH_WAITS = {
    "events": log("Time,Call ID,Step,Queue", events),
    "events under unknown words": log("Time,Viite,Tila,Queue", events),
    "an end and a wait": log("Start,End,Wait time", lambda call: (call.start, call.end, call.wait)),
    "placeholders at midnight": log(
        "line,call_id,type,date,q_start,q_exit,q_time,vru_entry,vru_time,outcome,ser_start,ser_exit,ser_time",
        bank,
    ),
    "stamps": log("Angenommen,Beendet,Eingang", lambda call: (call.answer, call.end, call.start)),
    "stamps under unknown words": log(
        "Loppu,Vastattu,Alku", lambda call: (call.end, call.answer, call.start)
    ),
    "Unix stamps": log(
        "started_at,answered_at,ended_at,duration",
        lambda call: (epoch(call.start), epoch(call.answer), epoch(call.end), call.total),
    ),
    "a duration with the wait": log(
        "Start,Wait,Duration,Abandoned",
        lambda call: (call.start, call.wait, call.total, call.either("No", "Yes")),
    ),
    "two durations": log(
        "Start,Duration,Agent duration,Wait time", lambda call: (call.start, call.total, call.talk, call.wait)
    ),
    "a speed of answer": log(
        "Start,Speed of answer,Time to abandon,Talk time",
        lambda call: (call.start, call.either(call.wait, ""), call.either("", call.wait), call.talk),
    ),
}


@pytest.mark.parametrize("name", LOGS | LOGS_WITH_WAITS)
def test_a_log(name):
    options = {"date_order": "ymd"} if name == "six digits" else {}
    reading = read((LOGS | LOGS_WITH_WAITS)[name], **options)
    check(reading, patience=name in LOGS_WITH_WAITS)
    assert "duplicates=first" not in reading.summary.model_dump_json()
    assert reading.summary.interval_minutes == (60 if name.startswith("only the hour") else 15)


def report(headings, row_of):
    return table(headings, (row_of(*each) for each in half_hours()))


REPORTS = {
    "a small count that is headed like offered calls": report(
        "Start,Calls queued,Answered,Abandoned,Total talk time",
        lambda start, offered, answered, talk: (start, answered // 3, answered, offered - answered, talk),
    ),
    "calls of some kinds": report(
        "Start,Consult calls,Assist calls,Answered,Abandoned,Total talk",
        lambda start, offered, answered, talk: (start, answered, 40, answered, offered - answered, talk),
    ),
    "a total over calls that include the lost": report(
        "Start,Calls,Lost,Total handle time",
        lambda start, offered, answered, talk: (start, offered, offered - answered, hms(talk)),
    ),
    "hold per held call": report(
        "Start,Offered,Handled,Avg talk,Calls held,Avg hold",
        lambda start, offered, answered, talk: (
            start,
            offered,
            answered,
            talk and (talk - 40) / answered,
            1,
            40,
        ),
    ),
    "a date in three columns": report(
        "Year,Month,Day,Time,Offered,Handled,Total handle time",
        lambda start, *rest: (26, start.month, start.day, f"{start:%H%M}", *rest),
    ),
    "columns for each queue": report(
        "Start,Sales - Offered,Sales - Handled,Sales - Total talk,Help desk - Offered",
        lambda start, offered, answered, talk: (start, answered, answered, talk, offered - answered),
    ),
}


@pytest.mark.parametrize("name", REPORTS)
def test_a_report(name):
    check(read(REPORTS[name]))


def test_a_column_for_each_queue():
    text = lines("Start,Orders,Repairs,Total", "2026-03-09 09:00,38,14,52", "2026-03-09 09:30,3,0,3")
    reading = read(text)
    assert (reading.summary.queues, days(reading, ["Repairs"])) == (
        ["Orders", "Repairs"],
        {"2026-03-09 09:00": [14, 0]},
    )
    assert read(text, calls_column="Total").summary.total_calls == 55


@pytest.mark.parametrize(
    "headings",
    ["Queue 1,Queue 2,Queue 3,SL %", "Vertrieb,Service,Technik,AHT", "Sales,Returns,Billing calls,Agents"],
)
def test_columns_of_queues_beside_other_measures(headings):
    reading = read(lines(f"Start,{headings}", "2026-03-09 09:00,38,14,2,280", "2026-03-09 09:30,3,9,5,290"))
    assert (len(reading.summary.queues), days(reading)) == (3, {"2026-03-09 09:00": [54, 17]})


def test_a_date_and_queue_above_each_block():
    block = "Queue: {}\nReport for 9 March 2026\nInterval,Calls\n09:00,{}\n09:30,6\n"
    reading = read("Printed 2026-03-11\n" + block.format("A", 8) + block.format("B", 1))
    assert days(reading, ["B"]) == {"2026-03-09 09:00": [1, 6]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_direction("Direction", 1, 2), "include=Direction:VALUE"),
        (
            log(
                "Start,Talk time",
                lambda call: (call.start if call.id % 2 else f"{call.start:%F} 00:00:00", 9),
            ),
            "midnight",
        ),
        (log("Date,Time", lambda call: (call.start.date(), hms(call.total))), "one time of day"),
        (
            log(
                "Start,Yksi,Kaksi",
                lambda call: (call.start, hms(60 + call.id % 300), hms(400 - call.id % 300)),
            ),
            "handle_time_column",
        ),
        (
            log("Start,Media", lambda call: (call.start, "Phone" if call.id % 9 == 0 else "Trunk")),
            "`channel`",
        ),
        (
            log("Date,Hour,Rating", lambda call: (call.start.date(), call.start.hour, call.id % 5)),
            "layout=calls",
        ),
        (
            report("Start,Gelen,Sure", lambda start, offered, *_: (start, offered, 300 + offered % 2)),
            "calls_column",
        ),
        ("From 2026-03-09 to 2026-03-13\nInterval,Calls\n09:00,8\n09:30,6", "No column of dates"),
    ],
    ids=lambda value: value[:24],
)
def test_what_cannot_be_read_right_is_refused(text, cause):
    assert cause in refusal(text)


def test_a_column_that_was_passed_over_is_named():
    assert '"Time"' in warned(read(LOGS["a time of export"]), "column_passed_over")


def test_a_transfer_is_a_call_of_its_own():
    text = lines("Call ID,Start,Talk time", "a,2026-03-09 09:01:11,100", "a,2026-03-09 09:02:55,200")
    assert read(text).summary.total_calls == 2
    assert read(text, duplicates="last").summary.mean_handle_time_seconds == 200
    assert read(text + "a,2026-03-10 09:02:55,200", duplicates="first").summary.total_calls == 2


def test_filters():
    text = log(
        "Start,Queue,Wait: s,Talk time", lambda call: (call.start, call.queue, call.wait % 3, call.talk)
    )
    wanted = sum(call.queue == "Orders" and call.wait % 3 > 0 for call in CALLS)
    assert read(text, include="queue:ORDERS", exclude=["Wait: s:0"]).summary.total_calls == wanted
    assert read(text, include=["2:Orders", "3:1", "3:2"]).summary.total_calls == wanted
    assert '"Queue"' in warned(read(text, exclude="Queue:Order"), "filter_unused")
    assert "every row" in refusal(text, include="Queue:Order")
    assert '"Talk time"' in refusal(text, exclude="Skill:Orders")
    check(read(with_direction("Direction", 1, 2), include="Direction:1"))


@pytest.mark.parametrize(
    "row",
    [
        "2026-04-31 09:00:07,5",
        "2026-04-20 09:00:07,soon",
        "2026-04-20 09:00:07,-5",
        "2026-04-20 25:00:07,5",
        "2026-04-20,5",
        "2026-04-20 09:00:07,5,5",
        '2026-04-20 09:00:07,"5',
        "2096-04-20 09:00:07,5",
    ],
)
def test_bad_rows_are_skipped_on_request(row):
    good = log("Start,Talk time", lambda call: (call.start, call.talk)).splitlines()
    text = lines(*good[:5], row, *good[5:9], row, *good[9:])
    assert "bad_rows=skip" in refusal(text)
    reading = read(text, bad_rows="skip")
    check(reading)
    assert "rows 6, 11" in warned(reading, "bad_rows")


def test_skipping_most_rows_is_no_reading():
    text = log("Start,Talk time", lambda call: (call.start, call.talk if call.id % 3 == 0 else "5 or 6"))
    assert "60 of 90 rows" in refusal(text, bad_rows="skip", handle_time_column="2")


def test_patience_allows_for_the_waits_that_an_answer_cut_short():
    calls = invent(4000, patience=200)
    reading = read(table("Start,Queue,Wait,Talk time", ((c.start, c.queue, c.wait, c.talk) for c in calls)))
    orders = [call for call in calls if call.queue == "Orders"]
    waits = stats.CensoredData.right_censored([c.wait for c in orders], [c.talk > 0 for c in orders])
    assert reading.history(["Orders"]).patience_seconds == pytest.approx(
        stats.expon.fit(waits, floc=0)[1], abs=0.1
    )
    assert reading.summary.patience_seconds == pytest.approx(200, rel=0.1)
    assert np.mean([call.wait for call in calls if not call.talk]) < 50


def test_no_patience_without_the_waits_of_lost_calls():
    text = log(
        "Start,Speed of answer,Talk time", lambda call: (call.start, call.either(call.wait, ""), call.talk)
    )
    assert read(text).summary.patience_seconds is None
