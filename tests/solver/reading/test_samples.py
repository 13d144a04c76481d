"""Every sample gives the same counts, however it is saved."""

import csv
import io
import random

import pytest

from tests.solver.reading.support import READABLE, days, read, sample, workbook

GRID = list(csv.reader(sample("day_by_interval.csv").decode().splitlines()))[1:]
COUNTS = {f"{date} 09:00": list(map(float, calls)) for date, *calls in GRID}
AMAZON = list(csv.DictReader(sample("amazon_connect.csv").decode().splitlines()))
HANDLE_TIMES = [float(row["AverageHandleTime"]) for row in AMAZON]


def table_of(name):
    """The rows above the records, and the records."""
    text = sample(name).decode("cp1252" if "european" in name else "utf-8-sig")
    mark = "|" if "asterisk" in name else ";" if "european" in name else ","
    rows = list(csv.reader(text.splitlines(), delimiter=mark))
    top = 3 if "european" in name else 0 if name.startswith(("asterisk", "calabrio")) else 1
    return rows[:top], rows[top:]


def saved(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


WAYS = {
    "utf-16 with tabs": lambda top, rows: saved(top + rows, "utf-16", delimiter="\t"),
    "utf-16 without a mark": lambda top, rows: saved(top + rows, "utf-16-be"),
    "quoted, with Mac line ends": lambda top, rows: saved(
        top + rows, quoting=csv.QUOTE_ALL, lineterminator="\r"
    ),
    "upper case": lambda top, rows: saved([[cell.upper() for cell in row] for row in top] + rows),
    "padded": lambda top, rows: saved(
        [[f" {cell} " for cell in row] + [""] for row in top + rows], delimiter=";"
    ),
    "shuffled": lambda top, rows: saved(top + random.Random(1).sample(rows, len(rows))),
    "titles and notes": lambda top, rows: saved(
        [
            ["Report"],
            ["Exported", "2026-04-01 10:12"],
            [],
            *top,
            *rows[:5],
            [],
            *top[-1:],
            *rows[5:],
            ["Page 1 of 1"],
        ]
    ),
    "workbook": lambda top, rows: workbook({"Calls": top + rows}, corner=(2, 1)),
}


def check(name, reading):
    assert days(reading) == COUNTS
    assert (reading.summary.total_calls, reading.summary.interval_minutes) == (419, 15)
    if name != "day_by_interval.csv":
        seconds = [each for day in reading.history().days for each in day.handle_time_seconds]
        assert seconds == pytest.approx(HANDLE_TIMES)
        assert reading.summary.mean_handle_time_seconds == pytest.approx(274.880668)


@pytest.mark.parametrize("name", READABLE)
def test_as_exported(name):
    check(name, read(sample(name)))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", READABLE)
def test_saved_another_way(name, way):
    check(name, read(WAYS[way](*table_of(name))))


def test_a_grid_the_other_way_round():
    top, rows = table_of("day_by_interval.csv")
    check("day_by_interval.csv", read(saved(zip(*top, *rows, strict=True))))
