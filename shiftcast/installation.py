"""Shiftcast installs packages named `app` and `solver`, as other projects do. This tells ours from theirs."""

import base64
import csv
import hashlib
from collections.abc import Iterator
from importlib.metadata import distributions
from importlib.util import find_spec
from pathlib import Path

HOME = Path(__file__).parent.parent
"""The folder that holds our three packages: site-packages, or a checkout."""
REINSTALL = "Install Shiftcast again in an environment of its own, such as with pipx or `uv tool install`."


class ForeignPackageError(ImportError):
    """One of our packages is hidden by another of its name, or has lost files to one."""


def require_ours(package: str) -> None:
    """Raise unless importing the package would run our code. It runs none of the package's."""
    ours, spec = HOME / package / "__init__.py", find_spec(package)
    if not ours.exists() or spec is None:
        raise ForeignPackageError(
            f"Shiftcast's package `{package}` is missing from {HOME}. Removing another project that has "
            f"a package of that name does this. {REINSTALL}"
        )
    if spec.origin is None or Path(spec.origin).resolve() != ours.resolve():
        raise ForeignPackageError(
            f"Another `{package}`, at {spec.origin}, hides Shiftcast's own in {HOME}. Rename it, or keep "
            "its folder off Python's path: check PYTHONPATH, and use `python -P` to leave out the working "
            f"directory. If another project installed it: {REINSTALL}"
        )
    if changed := next(_changed_files(package), None):
        raise ForeignPackageError(
            f"{changed} is not as Shiftcast installed it. Another project with a package named "
            f"`{package}` has probably overwritten or removed it. {REINSTALL}"
        )


def _changed_files(package: str) -> Iterator[Path]:
    """Modules that differ from the installer's record of them. A checkout has no such record."""
    for distribution in distributions(name="shiftcast", path=[str(HOME)]):
        # Not `distribution.files`, which leaves out those that are missing.
        for name, digest, _ in csv.reader((distribution.read_text("RECORD") or "").splitlines()):
            if not (name.startswith(f"{package}/") and name.endswith(".py") and digest):
                continue
            file = HOME / name
            if not _matches(file, digest):
                yield file
            if (hiding := file.with_suffix("") / "__init__.py").exists():
                yield hiding


def _matches(file: Path, recorded: str) -> bool:
    algorithm, _, wanted = recorded.partition("=")
    try:
        digest = hashlib.new(algorithm, file.read_bytes()).digest()
    except FileNotFoundError:
        return False
    return base64.urlsafe_b64encode(digest).decode().rstrip("=") == wanted
