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

Packed = tuple[str, bytes]
"""A summary and its counts, as they are stored."""


def import_file(file: BinaryIO, options: ReadOptions) -> Packed:
    file.seek(0)
    head = file.read(SMALL_BYTES)
    if len(head) < SMALL_BYTES and not head.startswith(b"PK"):
        return _packed(head, options)
    # -P keeps a folder named `app` or `solver` in the working directory from shadowing ours.
    command = [sys.executable, "-P", "-m", __name__, options.model_dump_json()]
    if len(head) < SMALL_BYTES:  # It may be in memory only.
        child = subprocess.run(command, input=head, stdout=subprocess.PIPE)
    else:
        child = subprocess.run(command, stdin=file, stdout=subprocess.PIPE)
    if child.returncode < 0:
        refuse("", "The reader ran out of memory or crashed on this file. Export fewer days, as CSV.")
    child.check_returncode()
    outcome: Packed | str = pickle.loads(child.stdout)
    if isinstance(outcome, str):
        refuse("", outcome)
    return outcome


def _packed(data: bytes | BinaryIO, options: ReadOptions) -> Packed:
    reading = read_history(data, options)
    return pack(reading.summary), reading.counts.pack()


def _main() -> None:
    file = sys.stdin.buffer
    outcome: Packed | str
    try:
        outcome = _packed(
            file if file.seekable() else file.read(), ReadOptions.model_validate_json(sys.argv[1])
        )
    except ValidationError as error:
        outcome = faults_from(error.errors(), None)[0].detail
    sys.stdout.buffer.write(pickle.dumps(outcome))


if __name__ == "__main__":
    _main()
