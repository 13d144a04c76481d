"""The wheel, installed alone and beside other projects that have a package named `app` or `solver`."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support.api import TINY_RUN, TINY_RUN_COST

CHECKOUT = Path(__file__).parents[2]
FOREIGN_CODE = "print('foreign code ran')\ndef main(): pass\n"


def python(*arguments, cwd, path=()):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, path))}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)


def install(wheel, prefix):
    """Unlike --target, --prefix merges packages of one name, as a real environment does."""
    flags = ["--no-deps", "--no-index", "--no-compile", "--ignore-installed", "--prefix", prefix]
    ended = python("-m", "pip", "install", *flags, wheel, cwd=wheel.parent)
    assert ended.returncode == 0, ended.stderr


class Installation:
    def __init__(self, prefix):
        self.prefix = prefix
        self.site = next(prefix.rglob("shiftcast-*.dist-info")).parent

    def command(self, *arguments, before=()):
        script = self.prefix / "bin" / "shiftcast"
        return python(script, *arguments, cwd=self.prefix, path=[*before, self.site])


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    built = python("-m", "build", "--wheel", "--no-isolation", "--outdir", folder, CHECKOUT, cwd=folder)
    assert built.returncode == 0, built.stdout + built.stderr
    install(next(folder.glob("*.whl")), folder / "prefix")
    return Installation(folder / "prefix")


@pytest.fixture
def installed(clean, tmp_path):
    """A copy that the test may damage."""
    return Installation(shutil.copytree(clean.prefix, tmp_path / "prefix"))


def assert_refused(ended, *words):
    assert ended.returncode == 1
    assert ended.stdout == ""
    assert "Traceback" not in ended.stderr
    for word in words:
        assert word in ended.stderr


@pytest.mark.slow
def test_the_wheel_serves_and_solves_outside_the_checkout(clean, tmp_path, monkeypatch, start_server):
    assert "solve" in clean.command("--help").stdout
    assert (clean.site / "shiftcast" / "py.typed").exists()
    monkeypatch.setenv("PYTHONPATH", str(clean.site))
    found = python("-c", "import shiftcast; print(shiftcast.__file__)", cwd=tmp_path, path=[clean.site])
    assert found.stdout.startswith(str(clean.site))
    server = start_server(command=[sys.executable, clean.prefix / "bin" / "shiftcast"])
    assert server.succeeded(TINY_RUN)["result"]["objective"] == pytest.approx(TINY_RUN_COST)
    assert "no keys" in clean.command("keys", "list").stdout


def test_a_project_that_overwrites_our_files_stops_the_command(installed, tmp_path):
    wheel = tmp_path / "other-1-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("app/cli.py", FOREIGN_CODE)
        archive.writestr("other-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: other\nVersion: 1\n")
        archive.writestr("other-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr("other-1.dist-info/RECORD", "")
    install(wheel, installed.prefix)
    assert (installed.site / "app" / "cli.py").read_text() == FOREIGN_CODE
    assert_refused(installed.command("--help"), "app/cli.py", "pipx")
    (installed.site / "app" / "cli.py").unlink()  # As removing that project does.
    assert_refused(installed.command("--help"), "app/cli.py", "pipx")


def test_a_package_that_hides_one_of_our_modules_stops_the_command(installed):
    (installed.site / "app" / "cli").mkdir()
    (installed.site / "app" / "cli" / "__init__.py").write_text(FOREIGN_CODE)
    assert_refused(installed.command("--help"), "app/cli/__init__.py")


@pytest.mark.parametrize("file", ["app/__init__.py", "solver.py"])
def test_a_namesake_earlier_on_the_path_stops_the_command(clean, tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text(FOREIGN_CODE)
    assert_refused(clean.command("--help", before=[tmp_path]), str(tmp_path / file), "PYTHONPATH")
    assert_refused(python("-m", "shiftcast", cwd=tmp_path, path=[clean.site]), str(tmp_path / file))


@pytest.mark.slow
def test_the_library_minds_a_foreign_solver_but_no_foreign_app(clean, tmp_path):
    (tmp_path / "app.py").write_text(FOREIGN_CODE)
    script = "import shiftcast; print(shiftcast.solve.__name__)"
    assert python("-c", script, cwd=tmp_path, path=[clean.site]).stdout == "solve\n"
    (tmp_path / "solver.py").write_text(FOREIGN_CODE)
    assert "Another `solver`" in python("-c", script, cwd=tmp_path, path=[clean.site]).stderr
