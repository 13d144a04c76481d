import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.api import TINY_RUN, TINY_RUN_COST

CHECKOUT = Path(__file__).parents[2]


def python(*arguments, cwd):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_the_wheel_serves_and_solves_outside_the_checkout(tmp_path, monkeypatch, start_server):
    site = tmp_path / "site"
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, CHECKOUT, cwd=tmp_path)
    [wheel] = tmp_path.glob("*.whl")
    python(
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-compile",
        "--target",
        site,
        wheel,
        cwd=tmp_path,
    )
    monkeypatch.setenv("PYTHONPATH", str(site))
    assert python("-c", "import app; print(app.__file__)", cwd=tmp_path).startswith(str(site))
    assert "solve" in python(site / "bin" / "shiftcast", "--help", cwd=tmp_path)

    assert start_server().succeeded(TINY_RUN)["result"]["objective"] == pytest.approx(TINY_RUN_COST)
