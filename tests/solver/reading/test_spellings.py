"""Dates, times, numbers and headings as people write them."""

import pytest

from tests.solver.reading.support import days, lines, read, refusal, sample, warned

EXPECTED = {"2026-03-13 13:00": [5, 7]}


@pytest.mark.parametrize(
    "date",
    [
        *(
            "2026/3/13",
            "13.03.2026",
            "3/13/2026",
            "3/13/26",
            "20260313",
            "13-Mar-26",
            "March 13th, 2026",
            "46094",
        ),
        *("Fri 13/03/2026", "13. März 2026", "vendredi 13 mars 2026", "13 de marzo de 2026", "2026年3月13日"),
        "2026-03-13 00:00:00",
    ],
)
def test_dates(date):
    assert days(read(lines("Date;Time;Calls", f"{date};13:00;5", f"{date};13:30;7"))) == EXPECTED


@pytest.mark.parametrize(
    "times",
    [
        *(
            "1:00 PM|1:30 PM",
            "1 pm|1:30 p.m.",
            "13.00|13.30",
            "1300|1330",
            "13h00|13h30",
            "13:00 Uhr|13:30 Uhr",
        ),
        *("13:00 - 13:30|13:30 - 14:00", "13:00-13:29|13:30-13:59", "1:00 – 1:30 PM|1:30 – 2:00 PM"),
        *("1300-1330|1330-1400", "0.541666667|0.5625", "1899-12-30 13:00:00|1899-12-30 13:30:00"),
        *("13:00:00-13:29:59|13:30:00-13:59:59", "13.00-13.30|13.30-14.00", "13:00:01|13:29:59"),
    ],
)
def test_times(times):
    first, second = times.split("|")
    assert (
        days(read(lines("Day;Interval;Calls", f"2026-03-13;{first};5", f"2026-03-13;{second};7"))) == EXPECTED
    )


@pytest.mark.parametrize(
    "stamps",
    [
        *("1773406800|1773408600", "1773406800000|1773408600000", "46094.541666667|46094.5625"),
        *(
            "202603131300|202603131330",
            "20260313T130000Z|20260313T133000Z",
            "13.3.2026 13.00|13.3.2026 13.30",
        ),
        "2026-03-13T13:00-05:00|2026-03-13T13:30-05:00",
        "2026-03-13 13:00 - 13:30|2026-03-13 13:30 - 14:00",
        "Fri Mar 13 13:00:00 CET 2026|Fri Mar 13 13:30:00 CET 2026",
        "2026-03-13T13:00:00.000Z/2026-03-13T13:30:00.000Z|2026-03-13T13:30:00.000Z/2026-03-13T14:00:00.000Z",
    ],
)
def test_dates_with_times(stamps):
    first, second = stamps.split("|")
    assert days(read(lines("Timestamp;Calls", f"{first};5", f"{second};7"))) == EXPECTED


@pytest.mark.parametrize(
    "header",
    [
        "Datum;Uhrzeit;Warteschlange;Angenommene Anrufe;Eingehende Anrufe;Ø Bearbeitungszeit",
        "Date;Heure;File d'attente;Appels traités;Appels présentés;Durée moyenne de traitement",
        "Fecha;Hora;Cola;Llamadas atendidas;Llamadas recibidas;TMO",
        "Data;Ora;Coda;Chiamate risposte;Chiamate offerte;Tempo medio di gestione",
        "Datum;Tijd;Wachtrij;Beantwoord;Aangeboden;Gem. afhandeltijd",
        "Data;Hora;Fila;Chamadas atendidas;Chamadas recebidas;Tempo médio de atendimento",
        "row_date;starttime;split;acdcalls;callsoffered;avghandletime",
        "Day;Half hour;Skill;NCH;NCO;AHT",
    ],
)
def test_headings(header):
    reading = read(lines(header, "13.03.2026;13:00;A;4;5;100", "13.03.2026;13:30;A;6;7;200"))
    assert days(reading, ["A"]) == EXPECTED
    assert reading.summary.mean_handle_time_seconds == 160


@pytest.mark.parametrize(
    "cell", ["306", "306,0", "3.060E+02", "5:06", "00:05:06", "5m 6s", "306 s", "PT5M6S", "306000"]
)
def test_durations(cell):
    reading = read(lines("Start;Calls;AHT", f"2026-03-13 13:00;5;{cell}", f"2026-03-13 13:30;7;{cell}"))
    assert reading.summary.mean_handle_time_seconds == 306


@pytest.mark.parametrize("cell", ["1.234", "1,234", "1 234", "1'234", "1.234,0", "1,234.00"])
def test_thousands(cell):
    reading = read(lines("Start;Calls", "2026-03-13 13:00;980", f"2026-03-13 13:30;{cell}"))
    assert reading.summary.total_calls == 2214


def test_a_mark_that_nothing_settles():
    text = lines("Start;Calls", "2026-03-13 13:00;2.500", "2026-03-13 13:30;1.250")
    assert "decimal_mark" in refusal(text)
    assert read(text, decimal_mark="comma").summary.total_calls == 3750
    assert read(text, decimal_mark="point").summary.total_calls == 3.75


def test_ambiguous_dates():
    file = sample("ambiguous_dates.csv")
    assert "date_order" in refusal(file)
    assert list(days(read(file, date_order="dmy"))) == ["2026-04-03 09:00", "2026-04-04 09:00"]
    assert list(days(read(file, date_order="mdy"))) == ["2026-03-04 09:00", "2026-04-04 09:00"]
    assert read(sample("genesys.csv"), date_order="dmy").summary.first_date.month == 3


def test_another_code_page():
    file = lines("Queue,Start,Calls", "Сеть,2026-03-13 13:00,5", "Сеть,2026-03-13 13:30,7").encode("cp1251")
    assert "`encoding`" in warned(read(file), "encoding_assumed")
    assert read(file, encoding="cp1251").summary.queues == ["Сеть"]


@pytest.mark.parametrize(
    ("row", "named"),
    [
        ("2026-03-13,14:00,many,300", 'Row 4, column "Calls": "many"'),
        ("2026-03-13,14:00,-3,300", 'Row 4, column "Calls": "-3"'),
        ("2026-03-13,14:00,3,long", 'Row 4, column "AHT": "long"'),
        ("2026-02-30,14:00,3,300", 'Row 4, column "Date": "2026-02-30"'),
        ("soon,14:00,3,300", 'Row 4, column "Date": "soon"'),
        (",14:00,3,300", 'Row 4, column "Date": an empty cell'),
        ("2026-03-13,25:00,3,300", 'Row 4, column "Time": "25:00"'),
        ("2026-03-13,,3,300", 'Row 4, column "Time": an empty cell'),
        ("2026-03-13,14:07,3,300", 'Row 4, column "Time": "14:07"'),
        ("2026-03-13,14:00,3,300,5", "Row 4, column 5"),
        ("1826-03-13,14:00,3,300", 'Row 4, column "Date": "1826-03-13"'),
        ("2096-03-13,14:00,3,300", 'Row 4, column "Date": "2096-03-13"'),
        ('2026-03-13,"14:00,3,300', "Row 4 has a quotation mark"),
    ],
)
def test_a_bad_cell_is_named(row, named):
    good = [f"2026-03-13,{time},5,300" for time in ("13:00", "13:30", "14:30", "15:00", "15:30")]
    assert named in refusal(lines("Date,Time,Calls,AHT", *good[:2], row, *good[2:]))
