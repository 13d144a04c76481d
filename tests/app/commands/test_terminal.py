import subprocess
import sys

import pytest

NOISY_SOLVE = """
import ctypes, os
from app.commands.terminal import progress_bar
print("before")
with progress_bar():
    ctypes.CDLL(None).printf(b"buffered by C\\n")
    os.write(1, b"written directly\\n")
print("after")
"""


@pytest.mark.slow
def test_what_native_code_prints_during_a_solve_stays_out_of_standard_output():
    ended = subprocess.run([sys.executable, "-c", NOISY_SOLVE], capture_output=True, text=True, check=True)
    assert ended.stdout.split() == ["before", "after"]
    assert "buffered by C" in ended.stderr
    assert "written directly" in ended.stderr
