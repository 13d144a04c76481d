"""Reads an upload in a process of its own, unless it is small.

Reading holds the interpreter's lock for seconds, which would slow every other request. A process also
gives its memory back, and a workbook that crashes the native reader takes nothing else with it.
"""

import pickle
import subprocess
import sys
from typing import BinaryIO

from pydantic import ValidationError

from app.documents import pack
from app.histories.options import ReadOptions
from app.histories.reading import read_history
from solver.problem.faults import faults_from, refuse

SMALL_BYTES = 1_000_000
CRASHED = "The reader ran out of memory or crashed on this file. Export fewer days, as CSV."

Packed = tuple[str, bytes]
"""A summary and its counts, as they are stored."""


def import_file(file: BinaryIO, options: ReadOptions) -> Packed:
    """`file` must be able to give a `fileno`, for the process to read."""
    file.seek(0)
    head = file.read(SMALL_BYTES)
    if len(head) < SMALL_BYTES and not head.startswith(b"PK"):
        return _packed(head, options)
    # -P keeps a folder named `app` or `solver` in the working directory from shadowing ours.
    command = [sys.executable, "-P", "-m", __name__, options.model_dump_json()]
    # In a session of its own, it finishes the import while Ctrl-C stops the server.
    child = subprocess.run(command, stdin=file, stdout=subprocess.PIPE, start_new_session=True)
    if child.returncode < 0:
        refuse("", CRASHED)
    child.check_returncode()
    outcome: Packed | str = pickle.loads(child.stdout)
    if isinstance(outcome, str):
        refuse("", outcome)
    return outcome


def _packed(data: bytes | BinaryIO, options: ReadOptions) -> Packed:
    reading = read_history(data, options)
    return pack(reading.summary), reading.counts.pack()


def _main() -> None:
    outcome: Packed | str
    try:
        outcome = _packed(sys.stdin.buffer, ReadOptions.model_validate_json(sys.argv[1]))
    except ValidationError as error:
        outcome = faults_from(error.errors(), None)[0].detail
    except MemoryError:
        outcome = CRASHED
    sys.stdout.buffer.write(pickle.dumps(outcome))


if __name__ == "__main__":
    _main()
