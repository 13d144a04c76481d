"""What real exports hold beyond the samples."""

import pytest

from tests.solver.reading.support import days, lines, read, refusal, warned

NINE = "2026-03-09 09:00"


def test_queues_channels_and_skills():
    text = lines(
        "Interval Start,Queue,Media Type,Language,Offer,Answer,Answer %,Abandon,Total Handle",
        "2026-03-09 09:00,Sales,voice,en,10,8,80%,2,2400000",
        "2026-03-09 09:00,Sales,voice,fr,2,2,100%,,1200000",
        "2026-03-09 09:00,Sales,chat,en,50,50,100%,,9000000",
        "2026-03-09 09:00,Help,voice,en,4,4,100%,,400000",
        "2026-03-09 09:00,,voice,,16,14,88%,2,4000000",
        "2026-03-09 09:30,sales,voice,en,6,6,100%,,1800000",
        "2026-03-09 09:30,Help,voice,en,0,,,,",
    )
    reading = read(text)
    assert reading.summary.queues == ["Help", "Sales"]
    assert days(reading) == {NINE: [16, 6]}
    assert days(reading, ["help"]) == {NINE: [4, 0]}
    assert reading.history(["Sales"]).days[0].handle_time_seconds == [360, 300]
    assert reading.summary.mean_handle_time_seconds == 5800 / 20
    assert "chat" in warned(reading, "other_channels")
    assert "row 3" in warned(reading, "rows_added")
    assert "row 6" in warned(reading, "total_rows")
    assert "milliseconds" in warned(reading, "handle_time_assumed")
    assert read(text, channel="chat", interval_minutes=30).summary.total_calls == 50


def test_handled_and_abandoned_stand_in_for_offered():
    reading = read(
        lines(
            "Date,Time,Avg Speed Ans,ACD Calls,Aban Calls,Avg ACD Time,Avg Hold Time,Avg ACW Time",
            "2026-03-09,9:00AM,:12,8,2,3:20,:10,:30",
            "2026-03-09,9:30AM,:05,8,0,4:20,:10,:30",
        )
    )
    assert days(reading) == {NINE: [10, 8]}
    assert reading.summary.mean_handle_time_seconds == 270
    assert warned(reading, "no_offered_calls")


def test_wrap_up_alone_is_no_handle_time():
    reading = read(
        lines("A,20260309 09:00,20260309 09:15,8,,30,2", "A,20260309 09:15,20260309 09:30,2,200,30,1")
    )
    assert reading.history().days[0].handle_time_seconds == [None, 230]
    assert "row 1" in warned(reading, "missing_handle_times")


@pytest.mark.parametrize("total", [False, True])
def test_totals_are_told_from_averages(total):
    rows = [f"2026-03-09 {hour}:00,{hour * 2},{300 * (hour * 2 if total else 1)}" for hour in range(6, 20)]
    assert read(lines("Start,Calls,Handle Time", *rows)).summary.mean_handle_time_seconds == 300


def test_handle_times_that_are_unclear():
    text = lines("Start,Calls,Handle Time", "2026-03-09 09:00,4,600", "2026-03-09 09:30,4,1000")
    assert "handle_time_basis" in refusal(text)
    assert read(text, handle_time_basis="total").summary.mean_handle_time_seconds == 200
    minutes = lines("Start,Calls,AHT", "2026-03-09 09:00,4,5.5", "2026-03-09 09:30,4,4.5")
    assert "duration_unit" in refusal(minutes)
    assert read(minutes, duration_unit="minutes").summary.mean_handle_time_seconds == 300
    assert read(minutes.replace("AHT", "AHT (min)")).summary.mean_handle_time_seconds == 300


def test_a_call_log():
    reading = read(
        lines(
            "Call ID,Date,Wait Time,Time,Direction,Caller,Agent,Queue,Abandoned,Talk Time,Wrap Time",
            "a,2026-03-09,00:00:20,09:01:10,Inbound,+15550100,Agent Ash,Sales,0,00:04:00,00:00:30",
            "a,2026-03-09,00:00:20,09:01:10,Inbound,+15550100,Agent Ash,Sales,0,00:04:00,00:00:30",
            "b,2026-03-09,00:02:00,09:14:59,Inbound,+15550101,,Sales,1,,",
            "c,2026-03-09,00:00:00,09:20:00,Outbound,+15550102,Agent Ash,Sales,0,00:09:00,00:00:30",
            "d,2026-03-09,00:00:05,09:31:44,Inbound,+15550103,Agent Elm,Sales,0,00:02:00,00:00:30",
        )
    )
    assert days(reading) == {NINE: [2, 0, 1]}
    assert reading.summary.mean_handle_time_seconds == 210
    assert "row 3" in warned(reading, "duplicate_rows")
    assert "row 5" in warned(reading, "not_inbound")
    kept = reading.summary.model_dump_json() + repr(reading.counts)
    assert "1555" not in kept
    assert "Ash" not in kept


def test_calls_without_ids_may_be_alike():
    text = lines("Time", "2026-03-09 09:01", "2026-03-09 09:01", "2026-03-09 09:17")
    assert days(read(text)) == {NINE: [2, 1]}
    assert days(read(text, duplicates="first", interval_minutes=30)) == {NINE: [2]}


def test_asterisk_events():
    events = [
        (0, "NONE|NONE|NONE|QUEUESTART|"),
        (0, "0.9|sales|SIP/1|COMPLETEAGENT|1|999|1"),
        (1, '1.1|sales|NONE|ENTERQUEUE||"5550100|1'),
        (9, "1.1|sales|NONE|ABANDON|1|1|8"),
        (20, "1.2|sales|NONE|ENTERQUEUE||5550101|1"),
        (25, "1.2|sales|SIP/1|RINGNOANSWER|5000"),
        (30, "1.2|sales|SIP/2|CONNECT|10|1.3|2"),
        (130, "1.2|sales|SIP/2|BLINDTRANSFER|200|default|10|100|1"),
        (131, "1.2|help|NONE|ENTERQUEUE||5550101|1"),
        (440, "1.2|help|SIP/3|ATTENDEDTRANSFER|BRIDGE|b-1|9|300|1"),
        (800, "1.4|sales|NONE|ENTERQUEUE||5550102|1"),
        (890, "1.4|sales|NONE|EXITWITHTIMEOUT|1|1|90"),
        (905, "1.4|sales|NONE|ENTERQUEUE||5550102|1"),
        (1110, "1.4|sales|SIP/1|COMPLETEAGENT|5|200|1"),
    ]
    reading = read(
        lines(*(f"{1773046800 + second}|{rest}" for second, rest in events)), timezone="Europe/Paris"
    )
    assert days(reading, ["sales"]) == {"2026-03-09 10:00": [3, 1]}
    assert reading.history(["sales"]).days[0].handle_time_seconds == [100, 200]
    assert reading.history(["help"]).days[0].handle_time_seconds == [300, None]
    assert "1 call" in warned(reading, "calls_without_start")


def test_unknown_headings_never_make_intervals_into_single_calls():
    text = lines("Kun,Saat,Gelen,Sure", "2026-03-09,09:00,8,300", "2026-03-09,09:30,6,200")
    assert "calls_column" in refusal(text)
    reading = read(text, calls_column="gelen", handle_time_column="4", handle_time_basis="average")
    assert days(reading) == {NINE: [8, 6]}
    assert reading.history().days[0].handle_time_seconds == [300, 200]
    assert '"Gelen"' in refusal(text, calls_column="Calls")


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-09 09:00,8\n2026-03-09 09:30,6",
        "2026-03-09 09:00 8\n2026-03-09 09:30 6",
        "Date        Time   Calls Offered   AHT\n2026-03-09  09:00  8    300\n2026-03-09  09:30  6    300",
        "| Date | Time | Calls |\n|---|---|---|\n| 2026-03-09 | 09:00 | 8 |\n| 2026-03-09 | 09:30 | 6 |",
        "Date,Hour,Minute,Calls\n2026-03-09,9,0,8\n2026-03-09,9,30,6\n2 rows",
        "Date,Time,Calls,Calls\n,,Handled,Offered\n2026-03-09,09:00,3,8\n2026-03-09,09:30,2,6",
        "Start,Call Type,Calls\n2026-03-09 09:00,Internal IT,8\n2026-03-09 09:30,Sales,6",
        "ds,y\n2026-03-09 09:00,8\n2026-03-09 09:30,6",
        "Interval End,Calls\n2026-03-09 09:30,8\n2026-03-09 10:00,6",
        "Date,From,To,Forecast calls,Calls\n2026-03-09,09:00,09:30,1,8\n2026-03-09,09:30,10:00,1,6",
        "Date,Time,Calls\n2026-03-09,09:00,8\n,09:30,6\n,,14",
        "Date,Time,Calls\n2026-03-09,09:00,8\n2026-03-09,09:30,6\n2026-03-09,Total,14\nYhteensä,,14",
        "Start,Calls\n2026-03-09 09:00,8\n2026-03-09 09:30,6\n2026-03-09,14",
        "Queue,Start,Calls\nTotal TV,2026-03-09 09:00,8\nAll,2026-03-09 09:00,8\nTotal TV,2026-03-09 09:30,6",
        "Day,Date,09:00 - 09:30,09:30 - 10:00,Total\nMon,2026-03-09,8,6,14\nTotal,,8,6,14",
        "Date,Measure,09:00,09:30\n2026-03-09,Offered,8,6\n2026-03-09,AHT,300,280",
        "Date,Time,A,B\n46090,09:00,5,3\n46090,09:30,5,1",
        "Queue,Date,9:00 AM,9:30 AM\nA,2026-03-09,5,5\nB,2026-03-09,3,1",
    ],
)
def test_shapes(text):
    assert days(read(text)) == {NINE: [8, 6]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Date,Period,Calls\n2026-03-09,1,5\n2026-03-09,2,5", "number the intervals"),
        ("Start,Site,Calls\n2026-03-09 09:00,1,5\n2026-03-09 09:00,2,5", "`duplicates`"),
        ("Start,Unique calls,Peak calls\n2026-03-09 09:00,3,5\n2026-03-09 09:30,2,5", "`calls_column`"),
        ("Start,Calls,AHT\n2026-03-09 09:00,5,300\nStart,AHT,Calls\n2026-03-09 09:30,300,5", "another order"),
        ("Date Time Calls Offered AHT\n2026-03-09 09:00 5 300\n2026-03-09 09:30 5 300", "spaces"),
    ],
)
def test_shapes_that_could_be_misread_are_refused(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "Date,11:00,12:00,1:00\n2026-03-09,1,2,3",
        "Date,Time,,Calls\n2026-03-09,11:00,AM,1\n2026-03-09,12:00,PM,2\n2026-03-09,1:00,PM,3",
        "Start,Time Zone,Calls\n2026-03-09 10:00,UTC,1\n2026-03-09 11:00,UTC,2\n2026-03-09 12:00,UTC,3",
    ],
)
def test_times_that_need_their_context(text):
    assert days(read(text, timezone="Europe/Paris")) == {"2026-03-09 11:00": [1, 2, 3]}


def test_contacts_that_never_queued():
    reading = read(
        lines(
            "ContactId,InitiationTimestamp,EnqueueTimestamp,AgentInteractionDuration,AfterContactWorkDuration",
            "a,2026-03-09T08:59:51Z,2026-03-09T09:00:21Z,280,30",
            "b,2026-03-09T09:02:11Z,,,",
            "c,2026-03-09T09:21:11Z,2026-03-09T09:21:21Z,,",
        )
    )
    assert days(reading) == {NINE: [1, 1]}
    assert reading.summary.mean_handle_time_seconds == 310
    assert "row 3" in warned(reading, "never_queued")


def test_a_column_that_is_empty_in_the_first_rows():
    rows = [f"{number},2026-03-09 09:01:07,{300 if number > 1500 else ''}" for number in range(1600)]
    assert read(lines("Call ID,Start,Handle Time", *rows)).summary.mean_handle_time_seconds == 300


def test_hours_as_numbers():
    expected = {NINE: [8, 6, 7, 5]}
    assert days(read(lines("Date,9,10,11,12", "2026-03-09,8,6,7,5"))) == expected
    rows = [f"9,2026-03-09,{hour},{calls}" for hour, calls in enumerate(expected[NINE], 9)]
    assert days(read(lines("Day,Date,Hour,Calls", *rows))) == expected


def test_daily_totals_are_refused():
    assert "daily totals" in refusal(lines("Date,Calls", "2026-03-09,800", "2026-03-10,750"))


def test_a_total_that_differs_is_reported():
    reading = read(lines("Start,Calls", "2026-03-09 09:00,8", "2026-03-09 09:30,6", "Total,20"))
    assert "20 calls, but its rows add up to 14" in warned(reading, "total_differs")
