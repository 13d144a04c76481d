"""Compiling the simulator as a worker first starts, so that no run spends its time on that.

A process of its own does it, and ends. Solver processes read its cache only when they follow calls, so other
models never hold the compiler's memory.
"""

import os
import sys
from pathlib import Path

from app.jobs.processes import ChildProcess
from solver import simulator

_SOURCES = Path(simulator.__file__).parent / "compiled"


def compile_in_the_background() -> None:
    if not is_compiled():
        process = ChildProcess()
        process.begin(simulator.load).add_done_callback(lambda _: process.kill())


def is_compiled() -> bool:
    """It looks where numba would, as asking numba takes half a second. A wrong guess only costs time."""
    version = f"py{sys.version_info.major}{sys.version_info.minor}"
    sources = [each for each in _SOURCES.glob("*.py") if each.stem != "__init__"]
    return all(
        any(
            index.stat().st_mtime >= source.stat().st_mtime
            for index in _cache_folder().rglob(f"{source.stem}.*.{version}*.nbi")
        )
        for source in sources
    )


def _cache_folder() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    if os.access(_SOURCES, os.W_OK):
        return _SOURCES
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "numba")
