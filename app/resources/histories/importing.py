"""Reads an upload in a process of its own, unless it is small.

Reading holds the interpreter's lock for seconds, which would slow every other request. A process also
gives its memory back, and a workbook that crashes the native reader takes nothing else with it.
"""

from typing import BinaryIO

from app.jobs.outcomes import Failed
from app.jobs.processes import ChildProcess
from app.resources.histories.packing import PackedHistory, read_packed
from app.resources.histories.settings import HistorySettings
from solver.problem.faults import refuse
from solver.reading.options import ReadOptions
from solver.reading.precedent import NO_PRECEDENT, Precedent

SMALL_BYTES = 1_000_000
CRASHED = "The reader ran out of memory or crashed on this file. Export fewer days, as CSV."


def import_file(file: BinaryIO, options: ReadOptions, precedent: Precedent = NO_PRECEDENT) -> PackedHistory:
    limits = HistorySettings.current().read_limits
    file.seek(0)
    head = file.read(SMALL_BYTES)
    if len(head) < SMALL_BYTES and not head.startswith(b"PK"):
        return read_packed(file, options, limits, precedent)
    with ChildProcess() as process:
        outcome = process.begin(read_packed, file, options, limits, precedent).result()
    if isinstance(outcome, Failed):
        if outcome.code == "internal_error":
            raise RuntimeError(outcome.detail)
        refuse("", outcome.detail if outcome.code == "bad_input" else CRASHED)
    return outcome.value
