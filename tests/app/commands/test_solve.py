import json
import os
import pty
import subprocess
from contextlib import suppress

import pytest
from typer.testing import CliRunner

from app.commands.solve import commands
from app.exceptions import SetupError
from app.resources import samples
from tests.support.api import TINY_RUN, TINY_RUN_COST
from tests.support.server import SHIFTCAST


@pytest.fixture
def solve(tmp_path):
    def run(content, *flags, encoding="utf-8"):
        file = tmp_path / "request.json"
        file.write_text(content if isinstance(content, str) else json.dumps(content), encoding)
        return CliRunner().invoke(commands, [str(file), *flags], catch_exceptions=False).stdout

    return run


def test_the_report_has_the_schedule_the_figures_and_the_policy(solve):
    assert ["early", "08:00", "10:00", "3"] in [line.split() for line in solve(TINY_RUN).splitlines()]
    report = solve(samples.RUN)
    for words in ("Total cost", "Service level", "Update at 09:30", "    add ", "    release "):
        assert words in report


def test_an_own_schedule_is_solved_and_written_to_a_file(solve, tmp_path):
    own = [{"shift": "early", "start": "08:00", "minutes": 120, "agents": 5}]
    assert "objective 50.00" in solve(TINY_RUN | {"schedule": own}, "--output", str(tmp_path / "plan.csv"))
    assert (tmp_path / "plan.csv").read_text().splitlines()[1] == "early,0,08:00,10:00,120,5,10.0,"


def test_the_pay_of_a_roster_leaves_out_the_cost_of_unmet_wishes(solve):
    wish = {"date": "2030-03-04", "work": False, "cost": 1000}
    request = samples.ROSTER | {
        "team": samples.TEAM | {"agents": [{"id": "A1", "contract": "mornings", "wishes": [wish]}]},
        "assignments": [
            {"agent": "A1", "date": "2030-03-04", "shift": "day", "start": "08:00", "minutes": 240}
        ],
        "model": {"kind": "service_chance", "chance": 0.9},
        "update": None,
    }
    assert solve(request).startswith("For a pay of 80.00,")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_files_are_read_as_editors_save_them(solve, encoding):
    assert json.loads(solve(TINY_RUN, "--json", encoding=encoding))["objective"] == pytest.approx(
        TINY_RUN_COST
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "not valid JSON"),
        (TINY_RUN | {"model": {"kind": "covr"}}, "/model/kind"),
        (TINY_RUN | {"nme": "Monday"}, "Did you mean name"),
        ({"model": {"kind": "cover"}, "forecast_id": "x"}, "Give forecast in the file"),
    ],
)
def test_bad_files_are_explained(solve, content, message):
    with pytest.raises(SetupError, match=message):
        solve(content)


@pytest.mark.slow
def test_a_terminal_gets_a_bar_and_the_json_stays_clean(tmp_path):
    (tmp_path / "request.json").write_text(json.dumps(TINY_RUN))
    screen, terminal = pty.openpty()
    command = [*SHIFTCAST, "solve", "request.json", "--json"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
        os.close(screen)
        assert json.load(process.stdout)["outcome"] == "optimal"
    assert b"%" in shown
    assert [file.name for file in tmp_path.iterdir()] == ["request.json"]


@pytest.mark.slow
def test_redirected_output_is_utf8_under_a_windows_code_page(tmp_path):
    shift = TINY_RUN["shift_catalog"]["shifts"][0] | {"name": "Dzień"}
    (tmp_path / "request.json").write_text(json.dumps(TINY_RUN | {"shift_catalog": {"shifts": [shift]}}))
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "capture_output": True}
    assert "Dzień".encode() in subprocess.run([*SHIFTCAST, "solve", "request.json"], **options).stdout
    assert "Dzień".encode() in subprocess.run([*SHIFTCAST, "Dzień"], **options).stderr
