import subprocess
import sys

import pytest

from tests.support.server import run_command


def test_help_loads_neither_the_solver_nor_the_server(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "app", "--help"]
    shown = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    for name in ("serve", "worker", "migrate", "solve"):
        assert name in shown.stdout
    imported = {line.split("|")[-1].strip() for line in shown.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"solver", "numpy", "fastapi", "sqlalchemy", "dbos"}


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        (["solve", "missing.json"], {}, "Cannot read missing.json"),
        (["migrate"], {"concurrent_jobs": "many"}, "SHIFTCAST_CONCURRENT_JOBS"),
        (["migrate"], {"database_url": "sqlite:///no/such/folder.db"}, "SHIFTCAST_DATABASE_URL"),
    ],
)
def test_mistakes_get_a_message_and_no_traceback(tmp_path, arguments, settings, message):
    ended = run_command(*arguments, cwd=tmp_path, **settings)
    assert ended.returncode == 1
    assert message in ended.stderr
    assert "Traceback" not in ended.stderr
