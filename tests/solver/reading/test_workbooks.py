import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from tests.solver.reading.formats import ERROR, ods, xls, xlsx
from tests.solver.reading.support import days, read, refusal, warned, workbook


def table(day, calls=8):
    return [["Start", "Calls"], [datetime(2026, 3, day, 9), calls], [datetime(2026, 3, day, 9, 30), 6]]


@pytest.mark.parametrize(
    ("duration", "style"),
    [(timedelta(seconds=306), "[h]:mm:ss"), (time(0, 5, 6), "mm:ss"), (time(5, 6), "h:mm"), (306.0, "0.000")],
)
def test_typed_cells(duration, style):
    rows = [
        ["Date", "Time", "Calls", "AHT"],
        *([date(2026, 3, 4), time(0, m), 8, duration] for m in (0, 20, 40)),
    ]
    reading = read(workbook({"A": rows}, formats=["dd/mm/yy", "h:mm AM/PM", None, style]))
    assert days(reading) == {"2026-03-04 00:00": [8, 8, 8]}
    assert reading.summary.mean_handle_time_seconds == 306


def test_midnight_and_rounded_fractions_of_a_day():
    rows = [["Start", "Calls"], *([46090 + step / 144, step] for step in range(144))]
    assert days(read(workbook({"A": rows}, formats=["yyyy-mm-dd hh:mm"]))) == {
        "2026-03-09 00:00": list(range(144))
    }


def test_a_grid_with_typed_headings():
    rows = [["", date(2026, 3, 9), date(2026, 3, 10), "Total"], [time(9), 8, 1, 9], [time(9, 30), 6, 0, 6]]
    file = workbook({"A": rows}, formats=["hh:mm"])
    assert days(read(file)) == {"2026-03-09 09:00": [8, 6], "2026-03-10 09:00": [1, 0]}


def test_sheets_of_different_days_are_read_together():
    daily = [["Date", "Calls"], [date(2026, 3, 9), 14], [date(2026, 3, 10), 14]]
    reading = read(
        workbook(
            {"About": [["Calls by half-hour"]], "Daily": daily, "Mon": table(9), "Tue": table(10), "New": []}
        )
    )
    assert (reading.summary.total_calls, reading.summary.read_as.sheets) == (28, ["Mon", "Tue"])
    assert '"About", "Daily"' in warned(reading, "skipped_sheets")


def test_sheets_of_the_same_days_need_a_choice():
    file = workbook({"Sales": table(9), "Help": table(9, calls=2)})
    assert "`sheet`" in refusal(file)
    assert read(file, sheet="help").summary.total_calls == 8
    assert days(read(file, sheet="*"), ["Sales"]) == {"2026-03-09 09:00": [8, 6]}
    assert '"Sales", "Help"' in refusal(file, sheet="Other")


def test_a_bad_cell_is_named_by_its_place_in_the_sheet():
    file = workbook({"March": table(9, calls="8 or 9")}, corner=(3, 2))
    assert 'Sheet "March": Row 5, column "Calls": "8 or 9"' in refusal(file)


def altered(part, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook({"A": table(9)}))) as source, zipfile.ZipFile(file, "w") as copy:
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return file.getvalue()


def test_a_tiny_workbook_with_a_huge_sheet_is_refused():
    assert "MAX_SHEET_CELLS" in refusal(altered("xl/worksheets/sheet1.xml", b'r="B3"', b'r="XFD1048576"'))
    assert "MAX_SHEET_CELLS" in refusal(
        altered("xl/sharedStrings.xml", b'uniqueCount="2"', b'uniqueCount="9999999999"')
    )


def test_a_claimed_size_alone_does_no_harm():
    assert read(altered("xl/worksheets/sheet1.xml", b"A1:B3", b"A1:XFD1048576")).summary.total_calls == 14


def test_other_files_are_named():
    assert "damaged" in refusal(workbook({"A": table(9)})[:-40])
    assert "damaged" in refusal(b"\xd0\xcf\x11\xe0" + bytes(600))
    assert "empty" in refusal(b"")


WRITERS = {"xlsx": xlsx, "xls": xls, "ods": ods}


@pytest.mark.parametrize("kind", WRITERS)
def test_an_error_cell_is_unknown_not_zero(kind):
    rows = [
        ["Start", "Calls"],
        *([f"2026-03-09 {10 + hour}:00", n] for hour, n in enumerate([1, ERROR, 4, ERROR])),
    ]
    assert days(read(WRITERS[kind](rows))) == {"2026-03-09 10:00": [1, None, 4, None]}


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("kind", WRITERS)
def test_durations_of_a_day_or_more(kind, from_1904):
    calls = [100, 288, 432, 20_000]
    rows = [[f"2026-03-09 {10 + hour}:00", n, timedelta(seconds=300 * n)] for hour, n in enumerate(calls)]
    reading = read(WRITERS[kind]([["Start", "Calls", "Total handle time"], *rows], from_1904))
    assert reading.history().days[0].handle_time_seconds == [300] * 4


def test_small_xls_and_ods_files_with_huge_sheets_are_refused():
    assert "MAX_SHEET_CELLS" in refusal(xls([["Calls"]], far=(65_535, 65_535)))
    assert "MAX_SHEET_CELLS" in refusal(ods([["Calls"] * 30], repeats=1_000_000))
