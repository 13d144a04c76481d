"""A program that ends while an engine is still running past its deadline."""

import subprocess
import sys

import pytest

LATE_ENGINE = """
import sys, threading
from solver.engine import Budget
from solver.engine.deadline import by_the_deadline
from solver.problem.problem import SolverOptions

may_end = threading.Event()

def engine():
    may_end.wait()
    print("engine ended")

print(by_the_deadline(engine, Budget.start(SolverOptions(time_limit_seconds=0.01))))
"""


def run(program):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120)


@pytest.mark.slow
def test_a_script_has_its_answer_first_and_ends_after_the_engine():
    ended = run(LATE_ENGINE + "timer = threading.Timer(0.2, may_end.set); timer.daemon = True; timer.start()")
    assert (ended.returncode, ended.stdout) == (0, "None\nengine ended\n")


@pytest.mark.slow
def test_the_command_leaves_with_its_output_and_status_and_does_not_wait():
    command = "import app.cli; sys.argv = ['shiftcast', 'no-such-command']; app.cli.main()"
    ended = run(LATE_ENGINE + command)
    assert (ended.returncode, ended.stdout) == (2, "None\n")
    assert "no-such-command" in ended.stderr
