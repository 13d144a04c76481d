"""Runs the `shiftcast` command in a fork of a process that has already imported it.

Imports are most of a server's start. A fork is still a process of its own, with its own settings, signals
and children.
"""

import multiprocessing
import os
import subprocess
import sys
import zoneinfo
from importlib import import_module

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(["tests.support.preloaded"])


def _run(arguments, cwd, environment, stdout, stderr):
    for descriptor, path in enumerate([stdout, stderr], start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o644), descriptor)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    zoneinfo.reset_tzpath()
    sys.argv = ["shiftcast", *arguments]
    import_module("app.cli").main()


class Fork:
    """The part of `subprocess.Popen` that the tests use. Output is added to the files at the two paths."""

    def __init__(self, arguments, cwd, environment, stdout, stderr):
        for path in (stdout, stderr):
            path.touch()
        self._process = _context.Process(
            target=_run, args=(arguments, cwd, environment, stdout, stderr), daemon=True
        )
        self._process.start()
        self.pid = self._process.pid
        self.terminate, self.kill = self._process.terminate, self._process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("shiftcast", timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)
