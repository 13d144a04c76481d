"""The invented calls, as each known system would export them."""

import csv
import datetime

import pytest

from solver.reading.systems.profile import known_systems
from tests.solver.reading.invented import CALLS, check, epoch, half_hours, hms, log, table
from tests.solver.reading.support import read, sample


def asterisk_legs(call):
    """Two phones ring in vain, and each rung phone also has a channel of its own."""
    results = [
        ("NO ANSWER", call.wait, 3),
        ("BUSY", 0, 0),
        (call.either("ANSWERED", "NO ANSWER"), call.total, call.talk),
    ]
    own = f"{epoch(call.start)}.{call.id}"
    rows = [
        (
            call.start,
            call.caller,
            "ext-queues",
            f"SIP/trunk-{call.id}",
            "Queue",
            total,
            talk,
            result,
            own,
            own,
        )
        for result, total, talk in results
    ]
    leg = f"Local/201@from-queue-{call.id};2"
    return [
        *rows,
        (call.after(1), call.caller, "from-internal", leg, "Dial", 9, 0, "NO ANSWER", f"{own}1", own),
    ]


def master_csv(call, context="from-trunk"):
    """Without ids, as by default."""
    first = ("", call.caller, 600, context, f'"A; B" <{call.caller}>', f"SIP/trunk-{call.id}")
    rung = (
        *first,
        "SIP/201-1",
        "Dial",
        "",
        call.start,
        "",
        call.after(call.wait),
        call.wait,
        0,
        "NO ANSWER",
        3,
    )
    last = (call.start, call.answer, call.end, call.total, call.talk, call.either("ANSWERED", "NO ANSWER"), 3)
    return [rung, (*first, "SIP/202-1", "Dial", "", *last)]


def smdr(call, direction="I"):
    def row(talk, ring, goes_on, device, hold=0):
        start = f"{call.start:%Y/%m/%d %H:%M:%S}"
        parties = (device, "Desk", "T9001", "Line 1.1")
        return (
            start,
            hms(talk),
            ring,
            call.caller,
            direction,
            600,
            600,
            "",
            0,
            call.id,
            goes_on,
            *parties,
            hold,
            0,
            "",
        )

    if not call.talk:
        return row(0, call.wait, 0, "E201")
    return [row(20, call.wait, 1, "E201", 10), row(call.talk - 30, 4, 1, "E202"), row(15, 0, 0, "V9502")]


def uccx(call):
    times = [f"{each:%-m/%-d/%y %-I:%M:%S %p}" for each in (call.start, call.end)]
    queues = call.either(f"Overflow, {call.queue}*", call.queue)
    first = (f"1-{call.id}-0", *times, call.either(2, 1), queues, hms(call.wait))
    if not call.talk:
        return (*first, "", "", "")
    return [(*first, hms(12), hms(0), hms(0)), (*first, hms(4), hms(call.talk - 20), hms(20))]


def freeswitch(call, context="public", caller=None):
    times = (call.start, call.answer, call.end, call.total, call.talk)
    cause = call.either("NORMAL_CLEARING", "ORIGINATOR_CANCEL")
    return (
        "Name",
        caller or call.caller,
        600,
        context,
        *times,
        cause,
        f"a-{call.id}",
        "",
        "",
        "PCMU",
        "PCMU",
    )


def freeswitch_legs(call):
    row = freeswitch(call)
    return [(*row[:11], f"b-{call.id}", *row[12:]), (*row[:10], f"b-{call.id}", *row[11:])]


def three_cx(call, origin=None):
    times = (call.start, call.answer, call.end)
    talk = call.either(hms(call.talk), "")
    return (
        f"Call {call.id}",
        f"0001_{call.id}",
        talk,
        *times,
        "TerminatedBySrc",
        origin or call.caller,
        "Ext.800",
        1,
    )


def three_cx_report(call):
    rows = [(call.start.isoformat(), f"c-{call.id}", "Inbound Queue", "Waiting", hms(0), hms(call.wait))]
    if call.talk:
        rows.append((call.answer.isoformat(), f"c-{call.id}", "Inbound", "Answered", hms(3), hms(call.talk)))
    return rows


def five9(call, kind="Inbound"):
    start = f"{call.start:%a, %d %b %Y %H:%M:%S}"
    times = map(hms, (call.total + 8, 8, call.wait, call.talk))
    return (call.id, start, call.queue, kind, call.either("Done", "Abandon"), *times)


def talkdesk(call, kind=None):
    kind = kind or call.either("inbound", "abandoned" if call.id % 2 else "missed")
    return (
        f"i{call.id}",
        kind,
        call.start,
        call.end,
        "+15550100",
        hms(call.talk),
        hms(call.wait),
        call.queue,
    )


def aircall(call, direction="inbound"):
    reason = call.either("", "abandoned_in_classic")
    when = (call.start, "Europe/Paris", call.after(-7200))
    return (call.queue, *when, direction, call.either("Yes", "No"), reason, call.total, call.talk)


def cms_blocks():
    rows, date = [], None
    for start, offered, answered, talk in half_hours():
        if start.date() != date:
            date = start.date()
            rows += [("Date:", f"{date:%-m/%-d/%Y}"), ("Split/Skill:", "Orders")]
            rows += [
                ("Time", "", "", "ACD Calls", "Avg ACD Time", "Aban Calls", "Extn Out Calls"),
                ("Totals", "", "", 9, "4:10", 1, 2),
            ]
        end = start + datetime.timedelta(minutes=30)
        mean = f"{talk / answered:.2f}" if answered else ""
        rows.append((f"{start:%-I:%M}", "-", f"{end:%-I:%M%p}", answered, mean, offered - answered, 77))
    return table("", rows)


def queue_events(call):
    own = (f"{epoch(call.start)}.{call.id}", call.queue)
    rows = [(call.start, *own, "NONE", "ENTERQUEUE", "", call.caller, 1)]
    if not call.talk:
        return [*rows, (call.end, *own, "NONE", "ABANDON", 1, 1, call.wait)]
    rows.append((call.answer, *own, "SIP/201", "CONNECT", call.wait, "1.1", 3))
    endings = [("COMPLETEAGENT",), ("BLINDTRANSFER", 300, "default"), ("ATTENDEDTRANSFER", "LINK", "a", "b")]
    return [*rows, (call.end, *own, "SIP/201", *endings[call.id % 3], call.wait, call.talk, 1)]


def queue_log(headings, arranged, mark=","):
    return log(headings, lambda call: [arranged(*row) for row in queue_events(call)], mark=mark)


EXPORTS = {
    "aircall": log(
        "line,datetime (tz offset incl.),number timezone,datetime (utc),direction,answered,"
        "missed_call_reason,duration (total),duration (in call)",
        aircall,
        lambda call: aircall(call, "outbound"),
    ),
    "asterisk_call_records": log(
        "calldate,src,dcontext,channel,lastapp,duration,billsec,disposition,uniqueid,linkedid",
        asterisk_legs,
        lambda call: (
            call.start,
            201,
            "from-internal",
            "SIP/201-1",
            "Dial",
            99,
            90,
            "ANSWERED",
            call.id,
            call.id,
        ),
    ),
    "asterisk_call_records, without headings": log(
        "", master_csv, lambda call: master_csv(call, "from-internal")
    ),
    "asterisk_queue_log": queue_log("", lambda time, *rest: (epoch(time), *rest), "|"),
    "asterisk_queue_log, with a row and server id but no headings": queue_log(
        "", lambda time, call, queue, *rest: (1, time, call, queue, "pbx", *rest)
    ),
    "asterisk_queue_log, with a partition": queue_log(
        "partition,time_id,call_id,queue,agent,verb,data1,data2,data3,data4,data5,data6",
        lambda time, *rest: ("P001", epoch(time), *rest),
    ),
    "asterisk_queue_log, in another order": queue_log(
        "qevent,qname,uniqueid,datetime,data",
        lambda time, call, queue, _, event, *data: (
            event,
            queue,
            call,
            f"{time:%-d/%-m/%Y %-H:%M:%S}",
            "|".join(map(str, data)),
        ),
    ),
    "avaya_cms_report": cms_blocks(),
    "avaya_cms_table": table(
        "row_date,starttime,intrvl,acd,split,acdcalls,abncalls,acdtime,i_acdtime,holdcalls",
        (
            (
                start.toordinal() - datetime.date(1899, 12, 31).toordinal(),
                f"{start:%-H%M}",
                30,
                1,
                41,
                answered,
                offered - answered,
                talk,
                5,
                1,
            )
            for start, offered, answered, talk in half_hours()
        ),
    ),
    "avaya_ip_office": log("", smdr, lambda call: smdr(call, "O")),
    "cisco_uccx": log(
        "Node ID - Session ID - Sequence No,Call Start Time,Call End Time,Contact Disposition,CSQ Names,"
        "Queue Time,Ring Time,Talk Time,Work Time",
        uccx,
    ),
    "cisco_uccx_contacts": log(
        "Start Time,Contact Type,Contact Disposition,Originator Type,Application Name,Queue Time,Talk Time",
        lambda call: (call.start, 1, call.either(2, 1), 3, call.queue, hms(call.wait), hms(call.talk)),
        lambda call: (call.start, 2 + call.id % 2, 2, 1, "", "", hms(90)),
    ),
    "nice_cxone": log(
        "Contact_ID,Skill_Name,start_time,InQueue,Agent_Time,Hold_Time,Total_Time_Plus_Disposition,Abandon",
        lambda call: (call.id, call.queue, call.start, call.wait, call.talk, 9, 600, call.either("N", "Y")),
    ),
    "five9": log(
        "CALL ID,TIMESTAMP,CAMPAIGN,CALL TYPE,DISPOSITION,CALL TIME,IVR TIME,QUEUE WAIT TIME,TALK TIME",
        five9,
        lambda call: five9(call, ["Manual", "Preview", "3rd party conference", "Agent"][call.id % 4]),
    ),
    "freeswitch": log("", freeswitch, lambda call: freeswitch(call, "default", "1001")),
    "freeswitch, with both legs": log("", freeswitch_legs),
    "talkdesk": log(
        "Interaction ID,Call Type,Start Time,End Time,Talkdesk Phone Number,Talk Time,Waiting Time,"
        "Ring Groups",
        talkdesk,
        lambda call: talkdesk(call, "outbound_missed"),
    ),
    "3cx_call_records": log("", three_cx, lambda call: three_cx(call, "Ext.101")),
    "3cx_call_report": log(
        "Call Time,Call ID,Direction,Status,Ringing,Talking",
        three_cx_report,
        lambda call: (call.start.isoformat(), f"c-{call.id}", "Outbound", "Answered", hms(3), hms(90)),
    ),
}
WITHOUT_WAITS = ("avaya_cms_report", "avaya_cms_table", "3cx_call_report")
SAMPLED = ("amazon_connect", "calabrio", "genesys")


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export(name):
    reading = read(EXPORTS[name])
    assert reading.summary.read_as.system == known_systems()[name.partition(",")[0]].name
    check(reading, patience=name not in WITHOUT_WAITS)
    assert set(reading.summary.queues) <= {"Orders", "Repairs", "41"}


@pytest.mark.parametrize("name", SAMPLED)
def test_a_sample_is_recognised(name):
    assert read(sample(f"{name}.csv")).summary.read_as.system == known_systems()[name].name


def test_every_profile_is_tested():
    assert set(known_systems()) == {name.partition(",")[0] for name in EXPORTS} | set(SAMPLED)


def test_each_half_of_an_attended_transfer_ends_under_the_others_id():
    events = [
        (0, "1.1|Orders|NONE|ENTERQUEUE||5550162|1"),
        (397, "1.2|Repairs|NONE|ENTERQUEUE||201|1"),
        (398, "1.2|Orders|SIP/201|ATTENDEDTRANSFER|APP|Queue|78|320|1"),
        (1159, "1.1|Repairs|SIP/205|COMPLETEAGENT|7|755|1"),
    ]
    reading = read("".join(f"{1776675600 + second}|{rest}\n" for second, rest in events))
    assert [reading.history([name]).days[0].handle_time_seconds for name in ("Orders", "Repairs")] == [
        [320],
        [755],
    ]


def test_options_and_filters_come_before_a_profile():
    reading = read(
        EXPORTS["five9"], handle_time_column="IVR TIME", duration_unit="seconds", include="CALL TYPE:Agent"
    )
    assert reading.summary.mean_handle_time_seconds == 8
    orders = read(EXPORTS["asterisk_queue_log"], exclude="queuename:repairs").summary
    assert orders.total_calls == sum(call.queue == "Orders" for call in CALLS)


@pytest.mark.parametrize("name", ["avaya_cms_table", "cisco_uccx", "asterisk_queue_log, with a partition"])
def test_with_the_columns_reversed_and_whole_numbers_as_fractions(name):
    rows = list(csv.reader(EXPORTS[name].splitlines()))
    rows = [
        [f"{cell}.0" if cell.isdigit() else cell for cell in row] + [""] * (len(rows[0]) - len(row))
        for row in rows
    ]
    check(read(table("", (row[::-1] for row in rows))))
