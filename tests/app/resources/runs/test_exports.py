import csv
import datetime
import io
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from tests.support.api import TINY_RUN, problem
from tests.support.plans import dated_days

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1+1", "early;=1+1"]
PLAIN = ["{=1+1}", "<r>a & b</r>", "http://example.invalid/", '<img src="x">', "007", "Früh, spät", "a-b"]
LUNCH = {"name": "=lunch", "minutes": 30, "after_minutes": 60, "latest_after_minutes": 150}
RUN = {
    "forecast": {
        "start": "22:00",
        "interval_minutes": 30,
        "calls": [30, 42, 51, 54, 50, 43, 39, 30],
        "handle_time_seconds": 300,
        "busyness": {"kind": "discrete", "values": [0.5, 1, 1.5], "probabilities": [0.3, 0.4, 0.3]},
    },
    "service": {"target": 0.8, "within_seconds": 20},
    "shift_catalog": {
        "shifts": [{"name": "night", "start": "22:00", "minutes": 240, "cost": 80, "breaks": [LUNCH]}]
    },
    "model": {"kind": "expected_cost", "understaffing_cost_per_hour": 100},
    "update": {"at": "23:00", "add_cost_per_hour": 24, "release_refund_per_hour": 10, "signal": "perfect"},
}


@pytest.fixture(scope="module")
def run(server):
    return server.succeeded(RUN)


@pytest.fixture(scope="module")
def oddly_named(server):
    shifts = [
        {"name": name, "start": "08:00", "minutes": 120, "cost": 1, "min_agents": 1}
        for name in FORMULAS + PLAIN
    ]
    return server.succeeded(TINY_RUN | {"shift_catalog": {"shifts": shifts}})


def export(http, run, suffix):
    response = http.get(f"/v1/runs/{run['id']}/schedule.{suffix}")
    assert response.status_code == 200, response.text
    dates = "2026-05-11_2026-05-18_" if run["result"]["intervals"][0]["date"] else ""
    assert response.headers["Content-Disposition"] == f'attachment; filename="{dates}{run["id"]}.{suffix}"'
    return response


def csv_rows(http, run):
    return list(csv.DictReader(io.StringIO(export(http, run, "csv").text)))


def sheets(http, run):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(export(http, run, "xlsx").content))
    tables = {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}
    return {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in tables.items()}


def test_the_csv_has_a_row_for_each_shift(http, run):
    [shift], [row] = run["result"]["schedule"], csv_rows(http, run)
    assert list(row.values())[:7] == ["night", "0", "22:00", "02:00", "240", str(shift["agents"]), "80.0"]
    assert list(row) == ["shift", "day", "start", "end", "minutes", "agents", "cost_per_agent", "breaks"]
    assert row["breaks"].startswith(f"'=lunch {shift['breaks'][0]['start']}-")
    assert row["breaks"].count("lunch") == len(shift["breaks"])


def test_the_workbook_holds_the_whole_plan(http, run):
    book, result = sheets(http, run), run["result"]
    [shift] = book["Schedule"]
    assert sum(row["agents"] for row in book["Breaks"]) == shift["agents"] == result["schedule"][0]["agents"]
    for row, interval in zip(book["Intervals"], result["intervals"], strict=True):
        assert row | {"date": None} == pytest.approx(interval)
        away = sum(pause["agents"] for pause in book["Breaks"] if pause["start"] == row["start"])
        assert row["agents"] == shift["agents"] - away
    for number, rule in enumerate(result["update_policy"]["rules"], start=1):
        rows = [row for row in book["Policy"] if row["rule"] == number]
        assert {row["calls_from"] for row in rows} == {rule["calls_from"]}
        for action in ("add", "release"):
            listed = [row["agents"] for row in rows if row["action"] == action]
            assert listed == [change["agents"] for change in rule[action]]
        pauses = [row["agents"] for row in book["Policy breaks"] if row["rule"] == number]
        assert pauses == [pause["agents"] for each in rule["breaks"] for pause in each["breaks"]]
    assert {row["action"] for row in book["Policy"]} >= {"add", "release"}
    summary = {row["figure"]: row["value"] for row in book["Summary"]}
    assert summary["expected_total_cost"] == pytest.approx(result["expected"]["total_cost"])


def test_a_dated_week_has_dates_and_every_days_policy(server, http):
    week = server.succeeded(dated_days(8, closed=[5, 6], update=True))
    book, result = sheets(http, week), week["result"]
    assert [row["date"] for row in csv_rows(http, week)] == [each["date"] for each in result["schedule"]]
    for row in (row for rows in book.values() for row in rows):
        for name in (name for name in row if name.endswith("day") and row[name] != ""):
            assert row[name.replace("day", "date")] == datetime.date(2026, 5, 11 + int(row[name]))
    rules = {(row["update_day"], row["rule"]) for row in book["Policy"]}
    assert rules == {(day, rule) for day in (0, 1, 2, 3, 4, 7) for rule in (1, 2, 3)}
    for name, periods in (("Days", result["by_day"]), ("Weeks", result["by_week"])):
        assert [row["total_cost"] for row in book[name]] == pytest.approx(
            [each["total_cost"] for each in periods]
        )


def test_the_csv_for_excel_begins_with_a_byte_order_mark(http, oddly_named):
    marked = http.get(f"/v1/runs/{oddly_named['id']}/schedule.csv?excel=true")
    assert marked.content == b"\xef\xbb\xbf" + export(http, oddly_named, "csv").content


def test_names_in_the_csv_never_begin_a_formula(http, oddly_named):
    defused = ["'=1+1", "'+1", "'-1", "'@SUM(A1)", "' =1+1", "early;'=1+1"]
    assert {row["shift"] for row in csv_rows(http, oddly_named)} == {*defused, *PLAIN}


def test_names_in_the_workbook_are_unchanged_text(http, oddly_named):
    book = sheets(http, oddly_named)
    assert {row["shift"] for row in book["Schedule"]} == {*FORMULAS, *PLAIN}
    assert book["Policy"] == book["Breaks"] == []
    with zipfile.ZipFile(io.BytesIO(export(http, oddly_named, "xlsx").content)) as archive:
        markup = archive.read("xl/worksheets/sheet1.xml").decode()
    assert "</f>" not in markup
    assert "<hyperlink" not in markup


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_only_a_run_that_succeeded_has_a_schedule(server, http, suffix):
    problem(http.get(f"/v1/runs/run_0/schedule.{suffix}"), 404)
    impossible = {
        "model": {"kind": "shortfall_limit", "max_shortfall_share": 0},
        "shift_catalog": RUN["shift_catalog"] | {"limits": {"max_agents": 1}},
    }
    failed = server.ended(server.submit(RUN | impossible))
    assert "failed" in problem(http.get(f"/v1/runs/{failed['id']}/schedule.{suffix}"), 409)["detail"]
