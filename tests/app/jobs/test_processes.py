"""Child processes, with what Windows does differently imitated."""

import os
import shlex
import sys

import pytest

from app.jobs import processes
from app.jobs.processes import ChildProcess, crash


@pytest.mark.parametrize(("end", "status"), [(os._exit, 0), (sys.exit, 3)])
def test_an_end_without_an_answer_is_a_crash_whatever_its_status(end, status):
    with ChildProcess() as process:
        failure = process.begin(end, status).result()
    assert failure.code == "solver_crashed"
    assert f"(exit status {status})" in failure.detail


@pytest.mark.parametrize("access_violation", [3221225477, -1073741819])
def test_a_status_of_windows_is_shown_as_windows_documents_it(access_violation):
    assert "0xC0000005" in crash(access_violation).detail


@pytest.mark.slow
def test_memory_is_that_of_the_interpreter_behind_a_launcher(monkeypatch, tmp_path):
    launcher = tmp_path / "python"
    launcher.write_text(f'#!/bin/sh\n{shlex.quote(sys.executable)} "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    monkeypatch.setattr(processes, "IS_LAUNCHED", True)
    with ChildProcess() as process:
        process.begin(len, "").result()
        before = process.megabytes()
        process.begin(exec, "import sys; sys.ballast = b'x' * 100 * 2**20").result()
        assert process.megabytes() - before == pytest.approx(100, abs=10)
    assert process.megabytes() == 0
