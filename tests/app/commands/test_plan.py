import json
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.commands.plan import commands
from app.exceptions import SetupError
from solver.problem import Problem
from tests.support.histories import Centre, as_csv, day

HISTORY = Centre(calls=200, day_sd=0.1, hours=(9, 12)).history(28)


@pytest.fixture
def plan(tmp_path):
    def run(*flags, content=None, date=None):
        file = tmp_path / "history.csv"
        file.write_text(content or as_csv(HISTORY, handle_times=False))
        arguments = [str(file), "--date", date or str(day(28)), *flags]
        return CliRunner().invoke(commands, arguments, catch_exceptions=False).stdout

    return run


def test_the_invented_history_becomes_a_schedule(plan):
    script = Path(__file__).parents[3] / "examples" / "invent_history.py"
    invented = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout
    report = " ".join(plan(content=invented, date="2026-06-29").split())
    for words in (
        "08:00 to 20:00",
        "on Monday 2026-06-29",
        "Shifts of 4 to 8 hours",
        "at 20 an hour",
        "Schedule",
    ):
        assert words in report
    assert "A call takes" not in report


def test_what_is_assumed_is_stated_and_used(plan):
    answer = json.loads(plan("--json", "--wage-per-hour", "15", "--update-at", "10:00", "--target", "0.9"))
    problem, assumed = Problem.model_validate(answer["problem"]), " ".join(answer["assumed"])
    assert (problem.forecast.handle_time_seconds, problem.model.understaffing_cost_per_hour) == (300, 150)
    for words in ("A call takes 300 s", "90% of calls", "Shifts of 3 to 3 hours", "costs 150", "added at 18"):
        assert words in assumed
    result = answer["result"]
    assert result["expected"]["wages"] == 15 * 3 * sum(shift["agents"] for shift in result["schedule"]) > 0


def test_a_file_of_choices_replaces_the_assumptions(plan, tmp_path):
    choices = tmp_path / "choices.json"
    choices.write_text(json.dumps({"model": {"kind": "cover"}}))
    assert json.loads(plan("--json", "--choices", str(choices)))["problem"]["model"] == {"kind": "cover"}
    choices.write_text(json.dumps({"model": {"kind": "covr"}}))
    with pytest.raises(SetupError, match=r"choices.json: /model/kind"):
        plan("--choices", str(choices))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--date", "Monday"], "--date: .* YYYY-MM-DD"),
        (["--date", "2020-01-01"], "--date: The history is too short"),
        (["--target", "80"], "--target: 80.0 is too large"),
        (["--min-shift-hours", "9"], "--min-shift-hours"),
        (["--update-at", "15:00"], "--update-at: 15:00"),
        (["--queue", "Sales"], "--queue: "),
        (["--read", "dmy"], "NAME=VALUE"),
        (["--read", "date_order=ydm"], "--read: /date_order"),
    ],
)
def test_a_fault_is_named_by_its_flag(plan, flags, message):
    with pytest.raises(SetupError, match=message):
        plan(*flags)
